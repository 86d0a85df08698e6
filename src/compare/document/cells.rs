//! The cells and columns that several tables of `compare` share.

use crate::compare::agreement::Agreement;
use crate::compare::behaviour::Soundness;
use crate::compare::report::Entry;
use crate::numerics::statistics::Statistics;
use crate::report::columns::Columns;
use crate::report::document::{Cell, Document, Table, Tone};
use crate::report::parts::number;

/// Marks a model that fails a physical check, wherever its id stands.
pub const UNSOUND: &str = "✗";

pub fn name(entry: &Entry) -> Cell {
    match entry.is_unsound() {
        true => Cell::toned(format!("{UNSOUND}{}", entry.id), Tone::Bad),
        false => entry.id.as_str().into(),
    }
}

pub fn soundness(soundness: Soundness) -> Cell {
    let word = soundness.word();
    match soundness {
        Soundness::Proved => Cell::toned(word, Tone::Good),
        Soundness::Unproved => Cell::toned("UNPROVED", Tone::Bad),
        Soundness::Violated => Cell::toned(word.to_uppercase(), Tone::Bad),
        Soundness::Sampled | Soundness::Unchecked => Cell::toned(word, Tone::Muted),
    }
}

pub fn chi_square(agreement: &Agreement) -> String {
    let is_small = agreement.chi_square.is_some_and(|value| value < 1e3);
    number(agreement.chi_square, if is_small { 2 } else { 0 })
}

/// Adds the bias, rms, AAD, largest |Eₙ| and rows outside.
pub fn with_statistics<'a, 'e, Rows: Iterator<Item = &'e Entry>>(
    columns: Columns<'a, Rows, Cell>,
    of: impl Fn(&Entry) -> &Statistics + Copy + Sync + 'a,
) -> Columns<'a, Rows, Cell> {
    columns
        .number("Bias", move |entry| number(of(entry).bias, 4))
        .number("rms", move |entry| number(of(entry).rms, 4))
        .number("AAD %", move |entry| number(of(entry).aad_percent, 3))
        .number("Max |Eₙ|", move |entry| number(of(entry).max_en, 3))
        .number("Outside", move |entry| {
            number(of(entry).outside.map(|rows| rows as f64), 0)
        })
}

/// Adds the columns that have a value, if there are any rows.
pub fn add_filled(document: &mut Document, mut table: Table) {
    let absent = number(None, 0);
    for index in (0..table.columns.len()).rev() {
        if table.rows.iter().all(|row| row[index].text == absent) {
            table.columns.remove(index);
            for row in &mut table.rows {
                row.remove(index);
            }
        }
    }
    if !table.rows.is_empty() {
        document.table(table);
    }
}
