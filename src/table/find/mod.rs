//! Finds every [`Table`] of a file, before any row is read.
//!
//! `beside` cuts a sheet into the blocks that stand side by side. `sweep` walks down each block, and
//! ends a table only at another `header`, or at lines that run `sideways`. `panels` then stacks the
//! parts of a table that are printed side by side. Every table that comes out has its headings on
//! top, and one row on each line.

mod beside;
mod header;
mod panels;
mod sideways;
mod stacking;
mod sweep;

use std::sync::Arc;

use super::selection::CellRange;
use super::sheet::Sheet;
use super::tables::Table;
use crate::error::Result;

/// What the user's flags say of where tables are.
#[derive(Clone, Copy, Debug, Default)]
pub struct TableBounds<'b> {
    /// Only these cells are searched, and a repeated header in them never starts another table.
    pub cells: Option<&'b CellRange>,
    /// Whether the user counts columns across the whole sheet, so that panels are not cut apart.
    pub keeps_width: bool,
}

/// The tables of `sheets`: sheet by sheet, from top to bottom, and then from left to right.
pub fn tables(
    sheets: impl IntoIterator<Item = impl Into<Arc<Sheet>>>,
    bounds: TableBounds<'_>,
) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    for mut sheet in sheets.into_iter().map(Into::into) {
        if let Some(cells) = bounds.cells {
            sheet = Arc::new(cropped(&sheet, cells));
        }
        let mut found = Vec::new();
        for (first_column, block) in beside::blocks(&sheet, bounds.keeps_width) {
            found.extend(sweep::sweep(&block, first_column, bounds.cells.is_some())?);
        }
        found.sort_by_key(|table| (table.line(), table.first_column));
        match bounds.keeps_width {
            true => tables.extend(found),
            false => tables.extend(panels::rearrange(found)),
        }
    }
    Ok(tables)
}

/// The rectangle `cells` of `sheet`, moved to the left edge.
fn cropped(sheet: &Sheet, cells: &CellRange) -> Sheet {
    let columns = *cells.columns.start()..cells.columns.end() + 1;
    let records = sheet.records(0..sheet.len());
    let inside = records.filter(|record| cells.rows.contains(&(record.marks().ordinal as usize)));
    sheet.cut(inside, &columns, 0)
}
