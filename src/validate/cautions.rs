//! States what a validation took for granted, and finds the rows that it could not judge.

use super::findings::SETS_SEARCHED;
use super::logbook::MOST_UNDATED_ROWS;
use super::notes::{ValidateNote, extrapolated_zone};
use super::report::ValidationResult;
use super::rows::{JudgedRow, RowVerdict};
use super::thermometer::TemperatureUncertainty;
use crate::model::domain::RangeStatus;
use crate::notes::{Note, Notes};
use crate::text::{counted, significant};
use crate::units::Span;

const INDEPENDENT_ERRORS: &str = "The errors of data and model are taken to be independent. In the mean \
    deviation, only the scatter averages out.";

/// The lines of the method, as a report records them.
pub fn assumptions(result: &ValidationResult) -> Vec<String> {
    let rows = &result.rows;
    let mut lines = [&rows.data.notes[..], &result.logbook.dates.notes].concat();
    lines.push(match rows.reference.given_uncertainty {
        Some(given) => format!("U_model is given as {} for every row.", given.describe()),
        None => format!("U_model: {}", rows.model().describe_uncertainty()),
    });
    if let Some((count, sizes)) = assumed_model_uncertainty(result) {
        lines.push(format!("In {}.", extrapolated_zone(count, sizes)));
    }
    if let count @ 1.. = result.sets.all.without_data_uncertainty {
        lines.push(format!(
            "The data state no uncertainty for {}, where U_data is taken as 0.",
            counted(count, "row")
        ));
    }
    lines.push(INDEPENDENT_ERRORS.to_owned());
    lines.push(match rows.temperature_uncertainty {
        TemperatureUncertainty::Given(kelvins) => format!(
            "U_data is the stated U with |∂σ/∂T| × {} K added in quadrature. That figure \
             replaces any U(T) that the data state.",
            significant(kelvins, 6)
        ),
        _ if rows.counts_temperature() => {
            "U_data is the stated U with |∂σ/∂T| × the U(T) of the row added in quadrature.".into()
        }
        _ => "U_data is taken to include the effect of any error in temperature.".into(),
    });
    let range = rows.model().domain.temperatures();
    let temperatures = Span::covering(rows.data.temperatures().iter().copied());
    if temperatures.is_some_and(|span| span.low < range.low || span.high > range.high) {
        lines
            .push("A temperature up to 0.01 K past an end of the range counts as that end.".into());
    }
    if !result.logbook.replicates_were_sought {
        lines.push(format!(
            "Replicates are not sought among more than {MOST_UNDATED_ROWS} rows that have no dates."
        ));
    }
    lines
}

pub fn warnings(result: &ValidationResult) -> Notes {
    let mut warnings = Notes::default();
    warnings.extend(&result.rows.model().warnings);
    warnings.extend(&result.rows.data.warnings);
    warnings.extend(&result.logbook.dates.warnings);
    warnings.extend(missing_uncertainties(result));
    if let Some((rows, sizes)) = assumed_model_uncertainty(result) {
        warnings.push(ValidateNote::ModelUncertaintyAssumed { rows, sizes });
    }
    warnings.extend(rows_without_judgement(result));
    if result.sets.count() > SETS_SEARCHED {
        let searched = SETS_SEARCHED;
        warnings.push(ValidateNote::SetsNotSearched { searched });
    }
    warnings
}

/// How many rows take the nearest stated uncertainty of the model, and its least and greatest size.
fn assumed_model_uncertainty(result: &ValidationResult) -> Option<(usize, Span)> {
    let count = result.sets.all.with_assumed_model_uncertainty;
    let assumed = (result.rows.iter()).filter(|row| row.model_uncertainty_is_assumed);
    let sizes = Span::covering(assumed.take(count).filter_map(|row| row.model_uncertainty))?;
    Some((count, sizes))
}

fn missing_uncertainties(result: &ValidationResult) -> Vec<Note> {
    let (rows, data) = (&result.rows, &result.rows.data);
    let mut notes = Vec::new();
    if rows.counts_temperature() {
        let lacking = (0..data.len()).filter(|i| rows.temperature_uncertainty.is_missing(data, *i));
        notes.extend(ValidateNote::TemperatureUncertaintyMissing.about(data, lacking));
    }
    // Against a tolerance, a missing uncertainty makes a pass easier, and not harder as for Eₙ.
    if rows.tolerance.is_some() {
        let (rows, _) = result.every_row();
        let data = &rows.data;
        let lacking = (0..data.len())
            .filter(|i| data.row(*i).uncertainty.is_none() && rows.get(*i).assessment.is_some());
        notes.extend(ValidateNote::DataUncertaintyMissing.about(data, lacking));
    }
    notes
}

/// The rows that are unjudged, and those that fail with no value of the model to compare with.
fn rows_without_judgement(result: &ValidationResult) -> impl Iterator<Item = Note> {
    let (rows, counts, model) = (&result.rows, result.counts(), result.rows.model());
    // The counts are known, so no row is looked at for a case that does not occur.
    let note = |caution: ValidateNote, count: usize, is_chosen: fn(&JudgedRow) -> bool| {
        let chosen = (0..counts.rows).filter(|index| is_chosen(&rows.get(*index)));
        caution.about(&rows.data, chosen.take(count))
    };
    let out_of_range = ValidateNote::OutOfRange {
        model: model.id.clone(),
        range: model.domain.to_string(),
    };
    let no_value = ValidateNote::NoModelValue {
        model: model.id.clone(),
    };
    let without_value = counts.rows - counts.out_of_range - result.sets.all.statistics.n;
    let notes = [
        note(out_of_range, counts.out_of_range, |row| {
            row.range_status == RangeStatus::OutOfRange
        }),
        note(
            ValidateNote::NoUncertainty,
            counts.without_uncertainty(),
            |row| row.verdict == RowVerdict::Unjudged && row.residual.is_some() && row.en.is_none(),
        ),
        note(
            ValidateNote::UncertaintyTooLarge,
            counts.too_uncertain,
            JudgedRow::is_too_uncertain,
        ),
        note(no_value, without_value, |row| {
            row.verdict == RowVerdict::Fail && row.residual.is_none()
        }),
    ];
    notes.into_iter().flatten()
}
