//! The strict CSV of reference tables: `#` comments, `# rows: N`, a header, and N rows.
//!
//! Nothing is guessed here, unlike in a user's data file: any damage is an error.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::model::definition::Definition;
use crate::units::TemperatureUnit;
use crate::units::printed::Printed;

const RESTORE: &str = "restore the table from its source";

/// A table that has all the rows it declares, and at least one.
pub struct ReferenceTable {
    file: Definition,
    header: ReferenceLine,
    rows: Vec<ReferenceLine>,
}

/// A line of the file that is neither blank nor a comment.
struct ReferenceLine {
    /// From 1.
    number: usize,
    /// The bytes of the file that each cell takes. There is at least one.
    cells: Vec<Range<usize>>,
}

impl ReferenceTable {
    pub fn parse(file: Definition) -> Result<Self> {
        let (mut rows, mut declared, mut start) = (Vec::new(), None, 0);
        for (line, number) in file.text.split('\n').zip(1..) {
            if let Some(comment) = line.trim_start().strip_prefix('#') {
                if let Some(count) = comment.trim().strip_prefix("rows:") {
                    let count = count.trim().parse::<usize>().ok();
                    declared = count.zip(Some(start..start + line.len()));
                }
            } else if !line.trim().is_empty() {
                let cells = split(line, start);
                rows.push(ReferenceLine { number, cells });
            }
            start += line.len() + 1;
        }
        if rows.len() < 2 {
            return Err(file.mistake(0..0, "the table has no rows", RESTORE));
        }
        let header = rows.remove(0);
        let Some((expected, span)) = declared else {
            let remedy = "add a line such as `# rows: 75`, so that a lost row is noticed";
            return Err(file.mistake(0..0, "the table does not declare its length", remedy));
        };
        if expected != rows.len() {
            let cause = format!("the table declares {expected} rows, but has {}", rows.len());
            return Err(file.mistake(span, cause, RESTORE));
        }
        let width = header.cells.len();
        if let Some(ReferenceLine { cells, .. }) = rows.iter().find(|row| row.cells.len() != width)
        {
            let cause = format!("this row has {} cells, and the header {width}", cells.len());
            return Err(file.mistake(cells[0].clone(), cause, RESTORE));
        }
        Ok(Self { file, header, rows })
    }

    pub fn rows(&self) -> impl Iterator<Item = ReferenceRow<'_>> {
        self.rows
            .iter()
            .map(|line| ReferenceRow { table: self, line })
    }

    pub fn has(&self, column: &str) -> bool {
        self.position(column).is_some()
    }

    fn position(&self, column: &str) -> Option<usize> {
        (self.header.cells.iter()).position(|cell| &self.file.text[cell.clone()] == column)
    }
}

/// One row, whose cells are read by the names of their columns.
#[derive(Clone, Copy)]
pub struct ReferenceRow<'a> {
    table: &'a ReferenceTable,
    line: &'a ReferenceLine,
}

impl<'a> ReferenceRow<'a> {
    /// Its line in the file, from 1.
    pub fn line(self) -> usize {
        self.line.number
    }

    pub fn text(self, column: &str) -> Result<&'a str> {
        Ok(&self.table.file.text[self.cell(column)?])
    }

    pub fn number(self, column: &str) -> Result<Printed> {
        let (file, cell) = (&self.table.file, self.cell(column)?);
        Printed::parse(&file.text[cell.clone()]).ok_or_else(|| {
            let cause = format!("`{column}` needs a finite number here");
            file.mistake(cell, cause, "write it as printed, like 71.97")
        })
    }

    /// The temperature, from `T_K` or else `t_C`.
    pub fn kelvin(self) -> Result<f64> {
        match self.table.has("T_K") {
            true => Ok(self.number("T_K")?.value()),
            false => Ok(TemperatureUnit::Celsius.to_kelvin(self.number("t_C")?.value())),
        }
    }

    /// An error about the whole row.
    pub fn mistake(self, cause: &str) -> Error {
        let cells = &self.line.cells;
        let span = cells[0].start..cells[cells.len() - 1].end;
        (self.table.file).mistake(span, cause, "restore the row from its source")
    }

    fn cell(self, column: &str) -> Result<Range<usize>> {
        match self.table.position(column) {
            Some(position) => Ok(self.line.cells[position].clone()),
            None => Err(self.table.file.mistake(
                self.table.header.cells[0].clone(),
                format!("the table has no column `{column}`"),
                "add it, or correct the header",
            )),
        }
    }
}

/// The trimmed cells of a line that begins at the byte `start` of its file.
fn split(line: &str, mut start: usize) -> Vec<Range<usize>> {
    let mut cells = Vec::new();
    for cell in line.split(',') {
        let first = start + cell.len() - cell.trim_start().len();
        cells.push(first..first + cell.trim().len());
        start += cell.len() + 1;
    }
    cells
}
