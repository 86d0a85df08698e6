//! What the user should know about a table, besides its faults.

use super::judge::Judgement;
use super::options::Options;
use super::place::{Axis, Place};
use super::role::Role;
use super::table::{Row, Table};
use super::tally::Tally;
use crate::catalogue::Catalogue;
use crate::notes::Notes;
use crate::units::describe_temperature;

/// About this many rows show whether another model or flag would explain a table.
const SAMPLE_ROWS: usize = 100;
/// Another model is named only if it confirms this many rows, and two thirds of all.
const MIN_CONFIRMED: usize = 3;

pub fn advice(
    table: &Table<'_>,
    judgement: &Judgement,
    options: &Options,
    catalogue: &Catalogue,
) -> Notes {
    let mut remarks = Notes::default();
    if !table.has_exact_check() {
        remarks.push(
            "it has neither a calculated σ nor a difference, so no digit can be checked; \
             `tensio validate` judges measured values",
        );
    }
    let has_both_axes = Axis::BOTH.into_iter().all(|axis| table.has_axis(axis));
    if !judgement.follows_equation {
        remarks.push(other_model(table, catalogue));
    } else if !judgement.is_ordered && !options.irregular && !has_both_axes {
        remarks.push("its rows are in no order, so a missing or misplaced one cannot be seen");
    }
    if rounding_explains_all(table, judgement) {
        remarks.push(
            "if its temperatures are rounded from those that σ was computed at, \
             --rounded-temperatures allows for that",
        );
    }
    let line = *table.lines().start();
    let mut warnings: Notes = remarks
        .iter()
        .map(|remark| format!("the table at line {line}: {remark}"))
        .collect();
    for (row, place) in table.rows.iter().zip(&judgement.places) {
        warnings.extend(place.and_then(|place| at_range_end(table, row, place)));
    }
    warnings
}

fn confirmed_rows(table: &Table<'_>) -> Tally {
    Tally::of(table.rows.iter().map(|row| table.is_confirmed(&row.cells)))
}

fn sample<'t>(table: &Table<'t>) -> Table<'t> {
    let stride = table.rows.len() / SAMPLE_ROWS + 1;
    table.with_rows(table.rows.iter().step_by(stride).cloned().collect())
}

/// Says that a table is not of this model, and names the built-in one that it follows, if any.
fn other_model(table: &Table<'_>, catalogue: &Catalogue) -> String {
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
    let remedy = match trials.max_by_key(|(_, rows)| rows.yes) {
        Some((model, rows)) if rows.yes >= MIN_CONFIRMED && 3 * rows.yes >= 2 * rows.all => {
            format!("they follow `{0}`; give --model {0}", model.id)
        }
        _ => "if they are measured or recommended values, use `tensio validate`; if not, check \
              --model and the units"
            .to_owned(),
    };
    format!(
        "most rows do not follow `{}` to their printed digits, so nothing is suggested; {remedy}",
        table.model.id
    )
}

/// Whether `--rounded-temperatures` would explain every row. Temperatures with a step are exact.
fn rounding_explains_all(table: &Table<'_>, judgement: &Judgement) -> bool {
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
fn at_range_end(table: &Table<'_>, row: &Row<'_>, place: Place) -> Option<String> {
    let column = table.column(Role::Calculated)?;
    let end = table.nearby_end(table.point(column, place).kelvin)?;
    let at_printed = table
        .expected_sigma(column, place)
        .map(|sigma| table.columns[column].express(sigma));
    let is_excused = table.agrees(column, &row.cells, place)?
        && !table.rounds_to(column, row.cells[column].reading?, at_printed);
    is_excused.then(|| {
        format!(
            "{}: σ is that at {}, an end of the range, for which {} is taken to stand",
            table.name_row(row),
            describe_temperature(end),
            table.describe_place(place)
        )
    })
}
