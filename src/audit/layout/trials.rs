//! Counts that show how well a trial layout fits the equation.

use crate::audit::cells::AuditCell;
use crate::audit::place::Place;
use crate::audit::table::AuditTable;

/// Columns are tried in pairs, so only this many are.
pub const MAX_TRIED: usize = 40;
/// With fewer rows, a fit to the equation could be chance.
pub const MIN_ROWS: usize = 3;

/// How many rows pass `test`.
pub fn rows_where(
    table: &AuditTable<'_>,
    test: impl Fn(&[AuditCell<'_>], Place) -> Option<bool>,
) -> usize {
    let rows = table.placed_rows();
    rows.filter(|(row, place)| test(&row.cells, *place) == Some(true))
        .count()
}

/// In how many rows `column` is right to its last digit.
pub fn agreeing(table: &AuditTable<'_>, column: usize) -> usize {
    rows_where(table, |cells, place| table.agrees(column, cells, place))
}

/// In how many rows `column` is near the equation's σ.
pub fn near(table: &AuditTable<'_>, column: usize) -> usize {
    rows_where(table, |cells, place| table.is_near(column, cells, place))
}

pub fn is_most(rows: usize, table: &AuditTable<'_>) -> bool {
    2 * rows > table.rows.len()
}
