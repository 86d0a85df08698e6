//! One JUnit case for each data set. A set fails only if the verdict of the run blames its rows.

use super::headline::why_unjudged;
use super::rows::verdict_cell;
use crate::report::document::{Case, CaseResult};
use crate::report::parts::{brief, degrees, number};
use crate::text::{and_more_in_json, significant};
use crate::validate::report::ValidationResult;
use crate::validate::rows::{JudgedRow, RowVerdict};
use crate::validate::sets::SetSummary;

/// CI servers slow down on more cases than this.
const MAX_CASES: usize = 1000;
/// The most rows that one case lists.
const MAX_FAULTS: usize = 20;

pub fn cases(result: &ValidationResult) -> Vec<Case> {
    let sets = result.sets.worst(&result.rows, MAX_CASES);
    sets.iter().map(|entry| case(result, entry)).collect()
}

fn case(result: &ValidationResult, entry: &SetSummary) -> Case {
    let counts = &entry.summary.counts;
    let outcome = match result.verdict.blamed_among(counts) {
        0 if counts.judged() == 0 => {
            CaseResult::Skipped(format!("not judged: {}", why_unjudged(counts)))
        }
        0 => CaseResult::Passed,
        blamed => CaseResult::Failed(faults(result, entry.set, blamed)),
    };
    Case {
        suite: result.rows.model().id.clone(),
        name: brief(&result.rows.data.sets[entry.set].name),
        result: outcome,
    }
}

/// The count of the `blamed` rows is known, so a long set is not searched to its end.
fn faults(result: &ValidationResult, set: usize, blamed: usize) -> Vec<String> {
    let rows = result.sets.members(set).map(|index| result.rows.get(index));
    let mut lines: Vec<String> = rows
        .filter(|row| result.verdict.blames(row))
        .take(blamed.min(MAX_FAULTS))
        .map(|row| fault(result, &row))
        .collect();
    if let hidden @ 1.. = blamed - lines.len() {
        lines.push(and_more_in_json(hidden));
    }
    lines
}

fn fault(result: &ValidationResult, row: &JudgedRow) -> String {
    let why = match (row.en, row.residual) {
        _ if row.is_unsettled => "the series has not settled".to_owned(),
        _ if let Some(assessment) = row.assessment => format!(
            "residual {} mN/m, U {}, tolerance {}: {}",
            number(row.residual, 4),
            number(assessment.uncertainty, 4),
            significant(assessment.tolerance, 4),
            verdict_cell(row).text
        ),
        _ if row.is_too_uncertain() => "not judged, since its uncertainty is too large".to_owned(),
        (Some(en), residual) => format!(
            "residual {} mN/m, Eₙ {}",
            number(residual, 4),
            number(en, 3)
        ),
        (None, Some(_)) => "not judged, since it has no uncertainty".to_owned(),
        (None, None) if row.verdict == RowVerdict::Fail => "the formula has no value".to_owned(),
        (None, None) => "out of range".to_owned(),
    };
    format!(
        "{}, line {}: {} mN/m at {} °C: {why}",
        brief(result.rows.file_name(row)),
        row.data.line,
        significant(row.data.sigma, 7),
        degrees(row.data.temperature),
    )
}
