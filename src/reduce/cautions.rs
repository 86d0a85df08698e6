//! Finds what a user should know about a reduction. What would make σ wrong is refused elsewhere.

use strum::IntoEnumIterator;

use super::inputs::Input;
use super::notes::ReduceNote;
use super::readings::ReadingSheet;
use super::report::Reduction;
use super::row::{BudgetGap, Reduced};
use crate::measurements::{ColumnRecord, place};
use crate::notes::{Note, Notes};

/// No clean sample is this far from its model, as a fraction; a slip of a unit or of 2 is.
const FAR_FROM_MODEL: f64 = 0.2;

pub fn cautions(reduction: &Reduction) -> Notes {
    let mut warnings = Notes::default();
    let ReadingSheet { model, data, .. } = &reduction.sheet;
    warnings.extend(model.warnings.iter().chain(data.warnings.iter()));
    if let left_out @ 1.. = data.len() - reduction.rows.len() {
        warnings.push(ReduceNote::RowsOutsideWindow(left_out));
    }
    let unread = data
        .columns_of(0)
        .iter()
        .filter(|column| column.role.is_none());
    let names: Vec<String> = unread.map(ColumnRecord::name).collect();
    if !names.is_empty() {
        warnings.push(ReduceNote::ColumnsNotUsed(names));
    }
    warnings.extend(about_rows(reduction, |row| {
        let ratio = row.sigma / row.model_sigma?;
        ((ratio - 1.0).abs() > FAR_FROM_MODEL).then(|| ReduceNote::FarFromModel {
            ratio,
            model: model.id.clone(),
        })
    }));
    warnings.extend(
        overridden(&reduction.sheet)
            .into_iter()
            .map(ReduceNote::CellsOverrideOption),
    );
    for gap in [BudgetGap::Height, BudgetGap::Diameter, BudgetGap::Slope] {
        warnings.extend(about_rows(reduction, |row| {
            (row.gap == Some(gap)).then_some(ReduceNote::NoUncertainty(gap))
        }));
    }
    warnings
}

/// The caution of the first row that has one, placed at all of them.
fn about_rows(
    reduction: &Reduction,
    caution: impl Fn(&Reduced) -> Option<ReduceNote>,
) -> Option<Note> {
    let mut found = (reduction.rows.iter()).filter_map(|row| Some((row.line, caution(row)?)));
    let (line, first) = found.next()?;
    let place = place(&reduction.file().name, line as usize, 1 + found.count());
    Some(Note::from(first).at(place))
}

/// The quantities that both a flag and the file give.
fn overridden(sheet: &ReadingSheet) -> Vec<String> {
    let (data, given) = (&sheet.data, sheet.options.given());
    let is_given = |flag: &str| given.iter().any(|name| name == flag);
    let mut quantities = Vec::new();
    for input in Input::iter() {
        let Some(role) = input.role() else { continue };
        if is_given(input.flag()) && data.column(role).any() {
            quantities.push(input.name());
        }
        if sheet.options.uncertainties.of(input).is_some() && data.uncertainty_of(role).any() {
            quantities.push(format!("uncertainty of the {}", input.name()));
        }
    }
    if is_given("reference-temperature")
        && data.rows().any(|row| row.reference_temperature.is_some())
    {
        quantities.push("reference temperature".to_owned());
    }
    if is_given("reference-sigma") && data.rows().any(|row| row.reference_sigma.is_some()) {
        quantities.push(Input::ReferenceSigma.name());
    }
    quantities
}
