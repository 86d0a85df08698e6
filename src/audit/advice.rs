//! What the user should know about a table, besides its faults.

use super::judge::Judgement;
use super::notes::AuditNote;
use super::options::AuditOptions;
use super::place::{Place, Variable};
use super::role::AuditRole;
use super::table::{AuditRow, AuditTable};
use super::tally::Tally;
use crate::catalogue::Catalogue;

/// About this many rows show whether another model or flag would explain a table.
const SAMPLE_ROWS: usize = 100;
/// Another model is named only if it confirms this many rows, and two thirds of all.
const MIN_CONFIRMED: usize = 3;

/// Each note, with its place.
pub fn advice(
    table: &AuditTable<'_>,
    judgement: &Judgement,
    options: &AuditOptions,
    catalogue: &Catalogue,
) -> Vec<(String, AuditNote)> {
    let mut remarks = Vec::new();
    if !table.has_exact_check() {
        remarks.push(AuditNote::NoExactCheck);
    }
    let has_both_axes = Variable::BOTH.into_iter().all(|axis| table.has_axis(axis));
    if !judgement.follows_equation {
        remarks.push(other_model(table, catalogue));
    } else if !judgement.is_ordered && !options.irregular && !has_both_axes {
        remarks.push(AuditNote::Unordered);
    }
    if rounding_explains_all(table, judgement) {
        remarks.push(AuditNote::RoundedTemperatures);
    }
    let line = *table.lines().start();
    let mut notes = Vec::from_iter(
        remarks
            .into_iter()
            .map(|note| (format!("the table at line {line}"), note)),
    );
    for (row, place) in table.rows.iter().zip(&judgement.places) {
        let note = place.and_then(|place| at_range_end(table, row, place));
        notes.extend(note.map(|note| (table.name_row(row), note)));
    }
    notes
}

fn confirmed_rows(table: &AuditTable<'_>) -> Tally {
    Tally::of(table.rows.iter().map(|row| table.is_confirmed(&row.cells)))
}

fn sample<'t>(table: &AuditTable<'t>) -> AuditTable<'t> {
    let stride = table.rows.len() / SAMPLE_ROWS + 1;
    table.with_rows(table.rows.iter().step_by(stride).cloned().collect())
}

/// Says that a table is not of this model, and names the built-in one that it follows, if any.
fn other_model(table: &AuditTable<'_>, catalogue: &Catalogue) -> AuditNote {
    let models = catalogue.models().unwrap_or_default();
    let alike = models
        .iter()
        .filter(|model| model.is_saline() == table.model.is_saline());
    // Reversed, so that a tie goes to the first.
    let trials = alike.rev().map(|model| {
        let mut trial = sample(table);
        trial.model = model;
        (model, confirmed_rows(&trial))
    });
    let best = trials.max_by_key(|(_, rows)| rows.yes);
    let best = best.filter(|(_, rows)| rows.yes >= MIN_CONFIRMED && 3 * rows.yes >= 2 * rows.all);
    AuditNote::OtherModel {
        model: table.model.id.clone(),
        followed: best.map(|(model, _)| model.id.clone()),
    }
}

/// Whether `--rounded-temperatures` would explain every row. Temperatures with a step are exact.
fn rounding_explains_all(table: &AuditTable<'_>, judgement: &Judgement) -> bool {
    if judgement.step.is_some() || table.rounded_temperatures || judgement.findings.len() < 2 {
        return false;
    }
    let mut trial = sample(table);
    let without = confirmed_rows(&trial);
    trial.rounded_temperatures = true;
    let with = confirmed_rows(&trial);
    without.yes < without.all && with.yes == with.all
}

/// The warning for a row that passes only as the value at an end of the range.
fn at_range_end(table: &AuditTable<'_>, row: &AuditRow<'_>, place: Place) -> Option<AuditNote> {
    let column = table.column(AuditRole::Calculated)?;
    let end = table.nearby_end(table.point(column, place).kelvin)?;
    let at_printed = table
        .expected_sigma(column, place)
        .map(|sigma| table.columns[column].express(sigma));
    let is_excused = table.agrees(column, &row.cells, place)?
        && !table.rounds_to(column, row.cells[column].reading?, at_printed);
    is_excused.then(|| AuditNote::RangeEnd {
        printed: table.describe_place(place),
        kelvin: end,
    })
}
