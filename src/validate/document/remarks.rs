//! The list under the statistics: the findings, and what was tested and gave none.

use strum::IntoEnumIterator;

use super::headline::by_number;
use crate::notes::Audience;
use crate::numerics::student::coverage_factor;
use crate::report::document::Document;
use crate::report::parts::brief;
use crate::text::{counted, first_few, significant};
use crate::validate::conformity::{DecisionRule, Statement};
use crate::validate::report::ValidationResult;

/// At most `limit` findings, and then what helps to weigh the verdict.
pub fn add(document: &mut Document, result: &ValidationResult, limit: usize) {
    let findings = result.findings.iter().map(|finding| {
        let message = match document.is_record {
            true => finding.worded(Audience::Record),
            false => finding.message(),
        };
        match &finding.set_title {
            Some(set) => format!("{}: {message}", brief(set)),
            None => message,
        }
    });
    let mut remarks = first_few(findings, limit, |hidden| {
        format!("The JSON has {}.", counted(hidden, "more finding"))
    });
    remarks.extend(no_drift(result));
    remarks.extend(
        match result.rule.tolerance.map(|tolerance| tolerance.rule) {
            None => outside_by_chance(result.counts().failed - result.counts().unsettled),
            Some(DecisionRule::Simple) => statements(result),
            // The rule leaves nothing conditional.
            Some(DecisionRule::GuardBand) => None,
        },
    );
    document.bullets(remarks);
}

/// A test that finds nothing must say how large a drift it could have missed.
fn no_drift(result: &ValidationResult) -> Option<String> {
    let history = &result.logbook.history;
    let days = history.day_count();
    if days < 2
        || result
            .findings
            .iter()
            .any(|finding| finding.per_year().is_some())
    {
        return None;
    }
    let Some(slope) = history.slope() else {
        return Some(
            "Drift is not tested, since that takes at least 4 rows on 3 dates.".to_owned(),
        );
    };
    let slope = slope.estimate();
    Some(format!(
        "No significant drift is found over {days} dates. The slope is {} ± {} mN/m per year, at 95 %.",
        significant(slope.size, 2),
        significant(coverage_factor(days - 2) * slope.standard_error, 2)
    ))
}

fn statements(result: &ValidationResult) -> Option<String> {
    let mut parts = Vec::new();
    for statement in Statement::iter() {
        if let count @ 1.. = result.count_of(statement) {
            parts.push(format!(
                "{} for {}",
                statement.in_words(),
                counted(count, "row")
            ));
        }
    }
    (!parts.is_empty()).then(|| format!("The statement of conformity is {}.", parts.join(", ")))
}

fn outside_by_chance(failed: usize) -> Option<String> {
    let (rows, are) = (counted(failed, "row"), by_number(failed, "is", "are"));
    (failed > 0).then(|| {
        format!("{rows} {are} outside the combined uncertainty. About 1 in 20 would be by chance.")
    })
}
