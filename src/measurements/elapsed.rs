//! The time that has passed in a series of readings.

use crate::table::roles::seconds_in;
use crate::table::vocabulary::{TIME_UNITS, is_among};
use crate::table::{Cell, Table, plain_number};

/// In s. A clock that starts later than this shows the time of day.
const LATEST_START: f64 = 600.0;

/// The number in `cell`, and the seconds in its own unit if it has one, as `30 s` and `0:00:30` do.
pub fn written(cell: Cell<'_>) -> Option<(f64, Option<f64>)> {
    if let Some(number) = cell.number() {
        return number.unit.is_none().then_some((number.value, None));
    }
    let text = cell.text();
    if let [hours, minutes, seconds] = Vec::from_iter(text.split(':'))[..] {
        let minutes = 60.0 * plain_number(hours)? + plain_number(minutes)?;
        return Some((60.0 * minutes + plain_number(seconds)?, Some(1.0)));
    }
    let digits = text.trim_end_matches(char::is_alphabetic);
    let is_named = |(names, _): &&(&str, f64)| is_among(&text[digits.len()..], names);
    Some((
        plain_number(digits.trim_end())?,
        Some(TIME_UNITS.iter().find(is_named)?.1),
    ))
}

/// The seconds in the unit of `column`, if its heading or its cells give one.
pub fn unit_of(table: &Table, column: usize) -> Option<f64> {
    let in_cells = || table.sample_of(column).find_map(|cell| written(cell)?.1);
    seconds_in(&table.headings[column]).or_else(in_cells)
}

/// Whether the cells of `column` are durations, and not times of day.
pub fn fills(table: &Table, column: usize) -> bool {
    let mut cells = table.sample_of(column);
    let first = cells.find_map(|cell| Some((written(cell)?.0, cell.text().contains(':'))));
    first.is_some_and(|(value, is_clock)| !is_clock || value <= LATEST_START)
}
