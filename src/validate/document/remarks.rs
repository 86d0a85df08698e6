//! The list under the statistics: the findings, and what was tested and gave none.

use strum::IntoEnumIterator;

use super::headline::by_number;
use crate::numerics::student::coverage_factor;
use crate::report::parts::brief;
use crate::text::{counted, first_few, significant};
use crate::validate::conformity::Statement;
use crate::validate::report::ValidationResult;

pub fn remarks(result: &ValidationResult, limit: usize) -> Vec<String> {
    let findings = result
        .findings
        .iter()
        .map(|finding| match &finding.set_title {
            Some(set) => format!("{}: {}", brief(set), finding.pattern),
            None => finding.pattern.to_string(),
        });
    let mut remarks = first_few(findings, limit, |hidden| {
        format!("--format json has {}.", counted(hidden, "more finding"))
    });
    remarks.extend(no_drift(result));
    remarks.extend(repeatability(result));
    if result.counts().judged() > 0 {
        remarks.push(match result.rule.tolerance {
            Some(_) => statements(result),
            None => outside_by_chance(result.counts().failed),
        });
    }
    remarks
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

fn repeatability(result: &ValidationResult) -> Option<String> {
    Some(format!(
        "The repeatability is {} mN/m: the pooled standard deviation of {} of replicates, with {} of freedom.",
        significant(result.repeatability()?, 3),
        counted(result.logbook.replicates.len(), "group"),
        counted(result.logbook.repeatability.freedom, "degree")
    ))
}

fn statements(result: &ValidationResult) -> String {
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
    match parts.is_empty() {
        true => "No row has a statement of conformity.".to_owned(),
        false => format!("The statement of conformity is {}.", parts.join(", ")),
    }
}

fn outside_by_chance(failed: usize) -> String {
    let outside = match failed {
        0 => "No row is".to_owned(),
        _ => format!(
            "{} {}",
            counted(failed, "row"),
            by_number(failed, "is", "are")
        ),
    };
    format!("{outside} outside the combined uncertainty. About 1 in 20 would be by chance.")
}
