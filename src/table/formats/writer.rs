//! Writes cells into a [`Sheet`], with merged cells resolved and the size of the result bounded.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::error::{Error, Result};
use crate::table::cell::Cell;
use crate::table::limits::{MAX_COLUMNS, MAX_ROWS, too_many_rows};
use crate::table::sheet::{Marks, Sheet, SheetKind};

/// The most bytes that a file may unpack to, and that its sheets may hold.
pub const MAX_UNPACKED: usize = 512 << 20;
/// The most bytes that merged and repeated cells may add. A few bytes of a file can ask for any number.
const MAX_REPEATED: usize = 32 << 20;
/// What a sheet spends on a cell, besides its text.
const CELL_BYTES: usize = 12;
/// A title may be merged over the whole width of a sheet. No heading covers more columns than this.
const MAX_COPIES: usize = 256;

/// A table of a document, and the lines that its markup takes.
pub struct Marked {
    pub sheet: Sheet,
    pub lines: RangeInclusive<usize>,
}

/// How much the sheets of one file have taken.
#[derive(Debug, Default)]
pub struct Budget {
    written: std::cell::Cell<usize>,
    repeated: std::cell::Cell<usize>,
}

impl Budget {
    fn write(&self, bytes: usize) -> Result<()> {
        self.written.update(|before| before.saturating_add(bytes));
        match self.written.get() > MAX_UNPACKED {
            true => Err(too_large()),
            false => Ok(()),
        }
    }

    /// Accounts for `times` further copies of `text`.
    pub fn repeat(&self, text: &str, times: usize) -> Result<()> {
        let bytes = (text.len() + 1).saturating_mul(times);
        self.repeated.update(|before| before.saturating_add(bytes));
        if self.repeated.get() > MAX_REPEATED {
            return Err(Error::limit(
                "what the file repeats, in merged cells, repeated cells or macros, is past the \
                 limit of 32 MiB",
            )
            .with_remedy("copy the table into a file of its own"));
        }
        Ok(())
    }
}

pub fn too_large() -> Error {
    Error::limit("the file is past the limit of 512 MiB unpacked")
        .with_remedy("save the table as CSV")
}

/// The damage of a table whose end is missing.
pub fn unclosed(line: usize) -> Error {
    Error::data("this table is never closed, so the file may have been cut short")
        .at_line(line)
        .with_remedy("get a whole copy of the file, or close the table")
}

/// The rows and columns that a cell covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellExtent {
    pub rows: usize,
    pub columns: usize,
}

impl CellExtent {
    pub const SINGLE: Self = Self {
        rows: 1,
        columns: 1,
    };
}

/// A cell that is held until its row is written.
#[derive(Clone, Debug)]
pub enum HeldCell {
    Text(String),
    Number(f64),
}

impl HeldCell {
    pub fn as_cell(&self) -> Cell<'_> {
        match self {
            Self::Text(text) => Cell::Text(text),
            Self::Number(value) => Cell::Number(*value),
        }
    }

    /// What a copy of it costs.
    pub fn text(&self) -> &str {
        match self {
            Self::Text(text) => text,
            Self::Number(_) => "number",
        }
    }
}

/// What a merged cell leaves in one column of the rows below it.
struct Carried {
    value: Option<HeldCell>,
    last_row: usize,
}

/// Takes the cells of a table row by row. Rows and columns count from 0.
///
/// A merged text stands in every cell that it covers. A merged number stands in its first column
/// only. In the rows below, both are marked as copies, so that one measurement can count once.
pub struct SheetWriter<'b> {
    pub sheet: Sheet,
    budget: &'b Budget,
    row: usize,
    cells: BTreeMap<usize, HeldCell>,
    carried: BTreeMap<usize, Carried>,
}

impl<'b> SheetWriter<'b> {
    pub fn new(kind: SheetKind, budget: &'b Budget) -> Self {
        Self {
            sheet: Sheet::new(kind),
            budget,
            row: 0,
            cells: BTreeMap::new(),
            carried: BTreeMap::new(),
        }
    }

    pub fn row(&self) -> usize {
        self.row
    }

    /// Whether a merged cell from a row above reaches into `column`.
    pub fn is_covered(&self, column: usize) -> bool {
        (self.carried.get(&column)).is_some_and(|carried| carried.last_row >= self.row)
    }

    /// Ends every merged cell, as the end of a group of rows does in HTML.
    pub fn end_merges(&mut self) {
        self.carried.clear();
    }

    pub fn put(&mut self, column: usize, value: &HeldCell, extent: CellExtent) -> Result<()> {
        if column >= MAX_COLUMNS {
            return Err(Error::limit("a row is past the limit of 16,384 columns")
                .with_remedy("copy the table into a file of its own"));
        }
        let end = (column.saturating_add(extent.columns.max(1))).min(MAX_COLUMNS);
        self.budget.repeat(value.text(), end - column - 1)?;
        let copies = match value.as_cell() {
            cell if cell.is_empty() => 0,
            cell if end == column + 1 || cell.is_number() => 1,
            _ => MAX_COPIES,
        };
        for covered in column..end {
            let shown = (covered - column < copies).then_some(value);
            self.cells
                .extend(shown.map(|value| (covered, value.clone())));
            if extent.rows > 1 {
                let last_row = self.row.saturating_add(extent.rows - 1);
                let value = shown.cloned();
                self.carried.insert(covered, Carried { value, last_row });
            }
        }
        Ok(())
    }

    /// Ends the current row, which starts on `line` of the file, and goes down to the row `next`. A
    /// row with nothing of its own stays blank, whatever is merged into it.
    pub fn end_row(&mut self, line: usize, next: usize) -> Result<()> {
        let (row, cells) = (
            std::mem::replace(&mut self.row, next),
            std::mem::take(&mut self.cells),
        );
        let Some(last) = cells.keys().next_back() else {
            return Ok(());
        };
        if row > MAX_ROWS {
            return Err(too_many_rows());
        }
        self.carried.retain(|_, carried| carried.last_row >= row);
        let last = *last.max(self.carried.keys().next_back().unwrap_or(&0));
        let text: usize = cells.values().map(|value| value.text().len()).sum();
        self.budget.write(text + CELL_BYTES * (last + 1))?;
        for column in 0..=last {
            let carried = self
                .carried
                .get(&column)
                .and_then(|carried| carried.value.as_ref());
            match (cells.get(&column), carried) {
                (Some(own), _) => self.sheet.push(own.as_cell()),
                (None, Some(copy)) => {
                    self.budget.repeat(copy.text(), 1)?;
                    self.sheet.push_copy(copy.as_cell());
                }
                (None, None) => self.sheet.push(Cell::EMPTY),
            }
        }
        self.sheet.end_line(Marks {
            ordinal: row as u32 + 1,
            ..Marks::of_line(line)
        });
        Ok(())
    }

    /// Ends the current row of a workbook, whose rows are its lines.
    pub fn go_to_row(&mut self, next: usize) -> Result<()> {
        self.end_row(self.row.saturating_add(1), next)
    }
}
