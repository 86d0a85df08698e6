//! A table that a program holds in memory, such as a data frame. It is read as a file would be.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::table::{Cell, MAX_ROWS, Marks, Sheet, too_many_rows};
use crate::text::counted;

/// Headings and cells, with a name that stands for them in a list of files: see `ReadOptions::tables`.
/// As in a CSV file, the lines are counted from the first of the header.
#[derive(Clone, Debug)]
pub struct MemoryTable {
    pub(super) name: String,
    pub(super) content: Held,
}

#[derive(Clone, Debug)]
pub(super) enum Held {
    Cells(Arc<Sheet>),
    /// The bytes of a file, in any format.
    File(Arc<[u8]>),
}

/// One column of a data frame.
pub struct FrameColumn<'a> {
    /// One for each line of the header, as a name and then a unit.
    pub headings: Vec<String>,
    /// One for each row.
    pub cells: FrameCells<'a>,
}

/// The values of a column.
pub enum FrameCells<'a> {
    /// NaN is a missing value.
    Numbers(&'a [f64]),
    /// A missing value is empty.
    Texts(&'a [String]),
}

impl MemoryTable {
    /// The bytes of a file, in any format.
    pub fn of_file(name: &str, bytes: &[u8]) -> Self {
        Self {
            name: name.to_owned(),
            content: Held::File(bytes.into()),
        }
    }

    /// A data frame.
    ///
    /// # Errors
    ///
    /// If its columns differ in length, or are too long.
    pub fn of_frame(name: &str, columns: &[FrameColumn<'_>]) -> Result<Self> {
        let rows = columns.first().map_or(0, |first| first.cells.len());
        if let Some(odd) = columns.iter().find(|column| column.cells.len() != rows) {
            return Err(Error::data(format!(
                "the column `{}` has {}, but the first has {rows}",
                odd.headings.join(" "),
                counted(odd.cells.len(), "value")
            ))
            .in_file(name)
            .with_remedy("give every column one value for each row"));
        }
        if rows > MAX_ROWS {
            return Err(too_many_rows().in_file(name));
        }
        let mut sheet = Sheet::default();
        let levels = columns.iter().map(|column| column.headings.len()).max();
        let levels = levels.unwrap_or(0);
        sheet.reserve(levels + rows, (levels + rows) * columns.len(), 0);
        for level in 0..levels {
            for column in columns {
                let heading = column.headings.get(level).map_or("", String::as_str);
                // A frame with no names numbers its columns, and those numbers must not pass for a row.
                match Cell::Text(heading).is_number() {
                    true => sheet.push(Cell::Text(&format!("column {heading}"))),
                    false => sheet.push(Cell::Text(heading)),
                }
            }
            sheet.end_line(Marks::of_line(level + 1));
        }
        for row in 0..rows {
            (columns.iter()).for_each(|column| sheet.push(column.cells.get(row)));
            sheet.end_line(Marks::of_line(levels + row + 1));
        }
        Ok(Self {
            name: name.to_owned(),
            content: Held::Cells(Arc::new(sheet)),
        })
    }
}

impl FrameCells<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    #[inline]
    fn get(&self, row: usize) -> Cell<'_> {
        match self {
            Self::Numbers(numbers) if numbers[row].is_nan() => Cell::EMPTY,
            Self::Numbers(numbers) => Cell::Number(numbers[row]),
            Self::Texts(texts) => Cell::Text(&texts[row]),
        }
    }
}
