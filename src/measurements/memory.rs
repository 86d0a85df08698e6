//! A table that a program holds in memory, such as a data frame. It is read as a file would be.

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::table::{Cell, MAX_ROWS, Marks, Sheet, too_many_rows};
use crate::text::counted;

/// Headings and cells, with a name that stands for them in a list of files: see `ReadOptions::tables`.
/// As in a CSV file, the headings are line 1 and the first row is line 2.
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

impl MemoryTable {
    pub fn of_file(name: &str, bytes: &[u8]) -> Self {
        Self {
            name: name.to_owned(),
            content: Held::File(bytes.into()),
        }
    }

    /// Each of `columns` is a heading and its cells. A missing value is an empty cell.
    pub fn new(name: &str, columns: &[(String, Vec<String>)]) -> Result<Self> {
        let rows = columns.first().map_or(0, |(_, cells)| cells.len());
        if let Some((heading, cells)) = columns.iter().find(|(_, cells)| cells.len() != rows) {
            return Err(Error::data(format!(
                "the column `{heading}` has {}, but the first has {rows}",
                counted(cells.len(), "value")
            ))
            .in_file(name)
            .with_remedy("give every column one value for each row"));
        }
        if rows > MAX_ROWS {
            return Err(too_many_rows().in_file(name));
        }
        let mut sheet = Sheet::default();
        // A frame with no names numbers its columns, and those numbers must not pass for a row.
        for (heading, _) in columns {
            match Cell::Text(heading).is_number() {
                true => sheet.push(Cell::Text(&format!("column {heading}"))),
                false => sheet.push(Cell::Text(heading)),
            }
        }
        sheet.end_line(Marks::of_line(1));
        for row in 0..rows {
            (columns.iter()).for_each(|(_, cells)| sheet.push(Cell::Text(&cells[row])));
            sheet.end_line(Marks::of_line(row + 2));
        }
        Ok(Self {
            name: name.to_owned(),
            content: Held::Cells(Arc::new(sheet)),
        })
    }
}
