//! What the residuals show beyond the verdict. No [`ValidationFinding`] changes it.
//!
//! [`lookalike`] asks whether rows that disagree are in another unit or of another liquid.
//! [`patterns`] looks for drifts, trends and offsets, and [`weak_evidence`] for agreement that says
//! little. [`finding`] has the words for all of them.

mod finding;
mod lookalike;
mod patterns;
mod weak_evidence;

pub use finding::ValidationFinding;

use super::logbook::{History, Logbook};
use super::reference::ReferenceModel;
use super::rows::JudgedRows;
use super::sets::{SetSummary, Sets};
use crate::measurements::{Row, Series};
use crate::notes::Audience;
use finding::Pattern;

/// Only this many data sets are searched. All published sets come to a few hundred.
pub const SETS_SEARCHED: usize = 1000;
/// At most this many rows of a set, evenly spread, are tried in other units.
const ROWS_SAMPLED: usize = 200;

/// The findings of all the rows together, and then of each set. `others` are the standards of the
/// other substances.
pub fn search(
    rows: &JudgedRows,
    sets: &Sets,
    logbook: &Logbook,
    others: &[ReferenceModel],
) -> Vec<ValidationFinding> {
    let has_several = sets.count() > 1;
    let mut overall = Vec::from_iter(tolerance_too_tight(rows));
    if has_several {
        overall.extend(patterns::find(&sets.all, &logbook.history));
    }
    let finding = |pattern: Pattern, series: Option<&Series>| ValidationFinding {
        pattern,
        audience: Audience::Shell,
        set: series.map(|series| series.name.clone()),
        set_title: series.map(|series| series.title().to_owned()),
    };
    let mut findings = Vec::from_iter(overall.into_iter().map(|pattern| finding(pattern, None)));
    for entry in sets.summaries(rows).take(SETS_SEARCHED) {
        let members = sets.members(entry.set).map(|index| rows.get(index));
        let history = History::of(members, &logbook.dates, |row| row.residual);
        let series = has_several.then(|| &rows.data.sets[entry.set]);
        let patterns = search_set(rows, sets, &entry, &history, others);
        findings.extend(patterns.into_iter().map(|pattern| finding(pattern, series)));
    }
    // A drift bears on the next measurement too, and so comes first.
    findings.sort_by_key(|finding| finding.per_year().is_none());
    findings
}

/// Whether the uncertainty alone uses up the tolerance in any row.
fn tolerance_too_tight(rows: &JudgedRows) -> Option<Pattern> {
    rows.tolerance?;
    let mut affected = rows.iter().filter(|row| row.leaves_no_room());
    let first = affected.next()?;
    Some(Pattern::ToleranceTooTight {
        rows: 1 + affected.count(),
        line: first.data.line,
        assessment: first.assessment?,
        of_model: first.model_uncertainty.unwrap_or(0.0),
    })
}

fn search_set(
    rows: &JudgedRows,
    sets: &Sets,
    SetSummary { set, summary }: &SetSummary,
    history: &History,
    others: &[ReferenceModel],
) -> Vec<Pattern> {
    let members = sets.members(*set);
    let stride = members.len().div_ceil(ROWS_SAMPLED).max(1);
    let sampled = members.clone().step_by(stride);
    let sample: Vec<Row> = sampled.map(|index| rows.get(index).data).collect();

    let mut findings = Vec::from_iter(lookalike::explain(&sample, &rows.reference, others));
    // The offset that a wrong unit causes says nothing more.
    let has_wrong_unit = matches!(
        findings[..],
        [Pattern::SigmaUnit { .. }
            | Pattern::TemperatureUnit { .. }
            | Pattern::SalinityUnit { .. }]
    );
    if !has_wrong_unit {
        findings.extend(patterns::find(summary, history));
    }
    let data = members.map(|index| rows.data.row(index));
    findings.extend(weak_evidence::relative(data, summary, &rows.reference));
    findings.extend(weak_evidence::large_uncertainty(summary));
    findings
}
