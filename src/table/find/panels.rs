//! Panels: parts of one table that are printed side by side, each with its own temperatures.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::beside::{MAX_BLOCKS, ranges_from};
use crate::table::heading::Heading;
use crate::table::names::{has_value, heads_temperature, named_columns};
use crate::table::sheet::Sheet;
use crate::table::tables::Table;

/// Cuts each table into its panels, and joins those that have the same headings, one below another.
pub fn rearrange(tables: Vec<Table>) -> Vec<Table> {
    let panels = Vec::from_iter(tables.into_iter().flat_map(split));
    panels.chunk_by(is_same_table).map(join).collect()
}

/// The column at which each panel starts.
fn panel_starts(headings: &[Heading]) -> Vec<usize> {
    let named = named_columns(headings);
    let own = &headings[named.clone()];
    let temperatures = Vec::from_iter(named.clone().filter(|c| heads_temperature(&headings[*c])));
    // Temperatures next to each other are one temperature in several units.
    let starts = Vec::from_iter(temperatures.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]));
    let [first, second, ..] = starts[..] else {
        return Vec::new();
    };
    let width = second - first;
    if (width..own.len()).all(|column| own[column].text == own[column - width].text) {
        return named.step_by(width).collect();
    }
    // Otherwise a temperature starts a panel if it repeats the first, or if a value follows each.
    let has_own_value =
        |panel: Range<usize>| has_value(&headings[panel.start..panel.end.min(headings.len())]);
    let is_repeated = starts.iter().map(|at| &headings[*at].text).all_equal();
    match is_repeated || ranges_from(&starts).all(has_own_value) {
        true => starts,
        false => Vec::new(),
    }
}

fn split(table: Table) -> Vec<Table> {
    let starts = panel_starts(&table.headings);
    if !(2..=MAX_BLOCKS).contains(&starts.len()) {
        return vec![table];
    }
    let panel = |mut columns: Range<usize>| {
        columns.start = columns.start.max(table.first_column);
        let sheet = table.sheet.cut(table.records(), &columns, columns.start);
        let mut panel = with_rows(table.clone(), sheet);
        panel.first_column = columns.start;
        panel.headings.truncate(columns.end);
        panel.headings[..columns.start].fill(Heading::default());
        panel
    };
    ranges_from(&starts).map(panel).collect()
}

fn is_same_table(left: &Table, right: &Table) -> bool {
    let [ours, theirs] = [left, right].map(|table| named_columns(&table.headings));
    let texts = |table: &Table, columns: Range<usize>| {
        Vec::from_iter(table.headings[columns].iter().map(|h| h.text.clone()))
    };
    left.line() == right.line()
        && ours.start < theirs.start
        && (right.preface.is_empty() || left.preface == right.preface)
        && texts(left, ours) == texts(right, theirs)
}

/// The first of `panels`, with the rows of the others below its own.
fn join(panels: &[Table]) -> Table {
    let mut table = panels[0].clone();
    if panels.len() == 1 {
        return table;
    }
    let own = named_columns(&table.headings);
    table.headings.truncate(own.end);
    let mut sheet = table.sheet.emptied();
    for panel in panels {
        let start = named_columns(&panel.headings).start;
        (panel.records()).for_each(|record| sheet.copy(record, &(start..usize::MAX), own.start));
        table
            .panel_offsets
            .extend((start > own.start).then(|| start - own.start));
        table.lines = table.line()..=*table.lines.end().max(panel.lines.end());
    }
    with_rows(table, sheet)
}

/// `table`, with the lines of `sheet` for its rows.
fn with_rows(table: Table, sheet: Sheet) -> Table {
    let all = 0..sheet.len();
    Table {
        row_count: (sheet.records(all.clone()).filter(|row| row.has_number())).count(),
        pages: vec![all],
        sheet: Arc::new(sheet),
        ..table
    }
}
