//! Every figure that was compared for one model.

use crate::check::published::{self, ComparedCell, ComparedRow};
use crate::check::recommended;
use crate::model::Model;
use crate::model::file::Kind;
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::parts::{degrees, number};
use crate::text::shortest;
use crate::units::Window;

/// One table for each citation, with a row for each point.
pub fn add_published(document: &mut Document, model: &Model, window: Window) {
    let rows = published::compare(model, window);
    for rows in rows.chunk_by(|a, b| a.table.citation == b.table.citation) {
        document.subheading(format!("{}: {}", model.id, rows[0].table.citation));
        document.table(published_table(model, rows));
    }
}

fn published_table(model: &Model, rows: &[ComparedRow<'_>]) -> ShownTable {
    let has_differences = rows.iter().any(|row| row.difference.is_some());
    ShownTable::over(rows)
        .number("t / °C", |row| degrees(row.point.kelvin))
        .number("S / (g/kg)", |row| shortest(row.point.salinity))
        .when(model.is_saline())
        .number("Published σ", |row| printed(row.sigma))
        .number("Equation", |row| computed(row.sigma))
        .number("Published difference", |row| {
            row.difference.map(printed).unwrap_or_default()
        })
        .when(has_differences)
        .number("Equation − recommended", |row| {
            row.difference.map(computed).unwrap_or_default()
        })
        .when(has_differences)
        .number("Tolerance", |row| shortest(row.sigma.printed.tolerance()))
        .text("Result", |row| {
            ShownCell::verdict(row.cells().all(ComparedCell::agrees))
        })
        .build()
}

fn printed(cell: ComparedCell<'_>) -> String {
    cell.printed.to_string()
}

fn computed(cell: ComparedCell<'_>) -> String {
    number(cell.actual, cell.decimals())
}

pub fn add_recommended(document: &mut Document, model: &Model, window: Window) {
    let points = recommended::compare(model, window);
    if points.is_empty() {
        return;
    }
    document.subheading(format!("{}: recommended values", model.id));
    let table = ShownTable::over(&points)
        .number("t / °C", |point| degrees(point.row.kelvin))
        .number("Recommended σ", |point| point.row.sigma.to_string())
        .number("Δσ", |point| point.row.uncertainty.to_string())
        .number("Equation", |point| number(point.model_sigma, 4))
        .number("Residual", |point| number(point.residual, 4))
        .number("Eₙ", |point| number(point.en, 3))
        .text("Result", |point| ShownCell::verdict(point.agrees()))
        .text("Cell", |point| repair_note(model, point.row.kelvin))
        .when(!model.substance.repairs.is_empty());
    document.table(table.build());
}

fn repair_note(model: &Model, kelvin: f64) -> ShownCell {
    let repairs = (model.substance.repairs.iter()).filter(|repair| repair.temperature == kelvin);
    let note = match repairs.map(|repair| repair.confirmed).min() {
        Some(true) => "repaired",
        Some(false) => "not confirmed",
        None => "",
    };
    ShownCell::toned(note, Tone::Muted)
}

pub fn add_repairs(document: &mut Document, model: &Model) {
    if model.substance.repairs.is_empty() {
        return;
    }
    document.subheading(format!("{}: repairs to our copy of the table", model.id));
    let circular = match model.kind {
        Kind::Standard => " A cell rebuilt from the equation is no independent test of it.",
        _ => "",
    };
    document.paragraph(format!(
        "Our copy was damaged by character recognition. These cells were rebuilt or were in doubt, and each has its basis beside it.{circular}"
    ));
    let table = ShownTable::over(&model.substance.repairs)
        .number("t / °C", |repair| degrees(repair.temperature))
        .text("Column", |repair| &repair.column)
        .text("Our copy", |repair| &repair.our_copy)
        .number("Adopted", |repair| &repair.adopted)
        .text("Confirmed", |r| if r.confirmed { "yes" } else { "no" })
        .text("Basis", |repair| &repair.basis);
    document.table(table.build());
}
