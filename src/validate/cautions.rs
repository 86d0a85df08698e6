//! What a validation took for granted, what it did not count, and the rows that it could not judge.

use super::ValidationResult;
use super::findings::SETS_SEARCHED;
use super::logbook::MOST_UNDATED_ROWS;
use super::rows::{JudgedRow, JudgedRows, RowVerdict};
use super::thermometer::TemperatureUncertainty;
use crate::measurements::place;
use crate::model::domain::RangeStatus;
use crate::notes::Notes;
use crate::table::Role;
use crate::text::{counted, significant};
use crate::units::Span;

pub fn assumptions(result: &ValidationResult) -> Vec<String> {
    let reference = &result.rows.reference;
    let mut assumptions = result.rows.data.notes.clone();
    assumptions.extend(result.logbook.dates.notes.iter().cloned());
    assumptions.push(match reference.given_uncertainty {
        Some(given) => format!(
            "U_model is {} for every row, by --model-uncertainty.",
            given.describe()
        ),
        None => format!("U_model: {}", reference.model.describe_uncertainty()),
    });
    assumptions.extend(assumed_model_uncertainty(result).map(|text| format!("In {text}.")));
    if let count @ 1.. = result.sets.all.without_data_uncertainty {
        assumptions.push(format!(
            "The data state no uncertainty for {}, where U_data is taken as 0.",
            counted(count, "row")
        ));
    }
    assumptions.push(errors_and_temperature(result.rows.temperature_uncertainty));
    assumptions
        .push("A temperature up to 0.01 K past an end of the range counts as that end.".to_owned());
    if !result.logbook.replicates_were_sought {
        assumptions.push(format!(
            "Replicates are not sought among more than {MOST_UNDATED_ROWS} rows that have no dates."
        ));
    }
    assumptions
}

fn errors_and_temperature(counted: Option<TemperatureUncertainty>) -> String {
    let independent = "The errors of data and model are taken to be independent";
    let size = match counted {
        None => {
            return format!(
                "{independent}, and U_data to include the effect of any error in temperature."
            );
        }
        Some(TemperatureUncertainty::Given(kelvins)) => format!("{} K", significant(kelvins, 6)),
        Some(TemperatureUncertainty::Column) => "the U(T) of the row".to_owned(),
    };
    format!("{independent}. U_data is the stated U with |∂σ/∂T| × {size} added in quadrature.")
}

pub fn warnings(result: &ValidationResult) -> Notes {
    let mut warnings = Notes::default();
    warnings.extend(result.rows.model().warnings.iter());
    warnings.extend(result.rows.data.warnings.iter());
    warnings.extend(result.logbook.dates.warnings.iter());
    warnings.extend(uncounted_temperature(&result.rows));
    warnings.extend(narrow_guard_band(result));
    if let Some(text) = assumed_model_uncertainty(result) {
        warnings.push(format!("in {text}; --model-uncertainty overrides that"));
    }
    warnings.extend(out_of_range(result));
    warnings.extend(without_uncertainty(result));
    warnings.extend(without_model_value(result));
    if result.sets.count() > SETS_SEARCHED {
        warnings.push(format!(
            "only the first {SETS_SEARCHED} data sets are searched for findings"
        ));
    }
    warnings
}

/// The rest of a sentence that begins with "in".
fn assumed_model_uncertainty(result: &ValidationResult) -> Option<String> {
    let count = result.sets.all.with_assumed_model_uncertainty;
    if count == 0 {
        return None;
    }
    let rows = result.rows.iter();
    let assumed = rows.filter(|row| row.model_uncertainty_is_assumed);
    let span = Span::covering(assumed.filter_map(|row| row.model_uncertainty))?;
    let mut figures = vec![significant(span.low, 3), significant(span.high, 3)];
    figures.dedup();
    Some(format!(
        "the extrapolated zone ({}) the source states no uncertainty, so the nearest stated one is assumed: {} mN/m",
        counted(count, "row"),
        figures.join(" to ")
    ))
}

fn uncounted_temperature(rows: &JudgedRows) -> Option<String> {
    let stated = rows.data.uncertainty_of(Role::Temperature);
    if !stated.any() {
        return None;
    }
    match rows.temperature_uncertainty {
        None => Some(
            "the data state an uncertainty of the temperature, U(T), which is not counted; unless U \
             already includes its effect, add --temperature-uncertainty column"
                .to_owned(),
        ),
        Some(TemperatureUncertainty::Given(_)) => Some(
            "the U(T) that the data state is not counted, since --temperature-uncertainty gives one \
             value for every row; --temperature-uncertainty column counts it"
                .to_owned(),
        ),
        Some(TemperatureUncertainty::Column) => {
            let mut lacking = (0..rows.data.len()).filter(|index| stated.get(*index).is_none());
            let first = rows.get(lacking.next()?);
            let place = place(rows.file_name(&first), first.data.line as usize, 1 + lacking.count());
            Some(format!("{place}: no uncertainty of the temperature is stated, so none is counted"))
        }
    }
}

/// Against a tolerance, a missing uncertainty makes a pass easier, and not harder as it does for Eₙ.
fn narrow_guard_band(result: &ValidationResult) -> Option<String> {
    result.rule.tolerance?;
    let rows = &result.rows;
    let mut affected = rows.iter().enumerate().filter(|(index, row)| {
        row.assessment.is_some() && rows.data.row(*index).uncertainty.is_none()
    });
    let (_, first) = affected.next()?;
    Some(format!(
        "{}: the measurement states no uncertainty, so its conformity looks more certain than it is; give --uncertainty",
        place(
            rows.file_name(&first),
            first.data.line as usize,
            1 + affected.count()
        )
    ))
}

fn out_of_range(result: &ValidationResult) -> Option<String> {
    let place = place_of(&result.rows, result.counts().out_of_range, |row| {
        row.range_status == RangeStatus::OutOfRange
    })?;
    let model = result.rows.model();
    Some(format!(
        "{place}: out of range, and not judged; `{}` is {}",
        model.id, model.domain
    ))
}

fn without_uncertainty(result: &ValidationResult) -> Option<String> {
    let place = place_of(&result.rows, result.counts().without_uncertainty(), |row| {
        row.verdict == RowVerdict::Unjudged && row.residual.is_some()
    })?;
    Some(format!(
        "{place}: not judged, since neither data nor model has an uncertainty; give --uncertainty or \
         --model-uncertainty"
    ))
}

fn without_model_value(result: &ValidationResult) -> Option<String> {
    let counts = result.counts();
    let count = counts.rows - counts.out_of_range - result.sets.all.statistics.n;
    let place = place_of(&result.rows, count, |row| {
        row.verdict == RowVerdict::Fail && row.residual.is_none()
    })?;
    Some(format!(
        "{place}: failed, since the formula of `{}` has no finite value there",
        result.rows.model().id
    ))
}

/// Where the `count` rows that are `chosen` begin. With a count of 0, no row is looked at.
fn place_of(rows: &JudgedRows, count: usize, chosen: fn(&JudgedRow) -> bool) -> Option<String> {
    if count == 0 {
        return None;
    }
    let first = rows.iter().find(chosen)?;
    Some(place(
        rows.file_name(&first),
        first.data.line as usize,
        count,
    ))
}
