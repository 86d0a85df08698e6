//! A header and every line under it, damaged or not. A table does not depend on the task.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use itertools::Itertools;

use super::cell::Cell;
use super::heading::Heading;
use super::limits::excerpt;
use super::names::has_role;
use super::preview::preview;
use super::roles::Role;
use super::sheet::{Record, Sheet, SheetKind};
use crate::error::{Error, Result};
use crate::text::{and_more, counted, first_few, shortened};

/// So many rows show what kind of thing a column holds.
const SAMPLE: usize = 20;
/// So many columns are named in one message.
const NAMED_COLUMNS: usize = 6;
/// So many tables are listed in an error.
const LISTED_TABLES: usize = 15;

/// Its columns keep the numbers that they have in the file. Those to its left are blank.
#[derive(Clone, Debug)]
pub struct Table {
    pub sheet: Arc<Sheet>,
    /// One for each column. They are all blank if it has no header.
    pub headings: Vec<Heading>,
    /// The last line of its header in the file, if it has one.
    pub header_line: Option<usize>,
    /// The text above its header, such as a title or a preamble, line by line.
    pub preface: Vec<String>,
    /// The lines of the file, from its header to its last row of numbers.
    pub lines: RangeInclusive<usize>,
    /// The records under its header, and under each repeat of that.
    pub pages: Vec<Range<usize>>,
    /// How many of those have a number.
    pub row_count: usize,
    pub first_column: usize,
    /// For a table that is printed in panels: how far to the right each further one stands.
    pub panel_offsets: Vec<usize>,
}

impl Table {
    pub fn has_header(&self) -> bool {
        self.header_line.is_some()
    }

    pub fn width(&self) -> usize {
        self.headings.len()
    }

    /// The line of the file on which it starts.
    pub fn line(&self) -> usize {
        *self.lines.start()
    }

    pub fn title(&self) -> Option<&str> {
        let title = self.preface.last().or(self.sheet.about.caption.as_ref());
        title.map(String::as_str)
    }

    /// Every line under its header.
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        (self.pages.iter()).flat_map(|page| self.sheet.records(page.clone()))
    }

    /// Its first lines that have a number.
    pub fn sample(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        let rows = self.records().filter(|record| record.has_number());
        rows.take(SAMPLE.min(self.row_count))
    }

    /// The cells of `column` in those lines.
    pub fn sample_of(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.sample().map(move |record| record.cell(column))
    }

    /// The numbers among those cells, as they are written.
    pub fn values_of(&self, column: usize) -> impl Iterator<Item = f64> {
        self.sample_of(column).filter_map(Cell::value)
    }

    pub fn has_numbers_in(&self, column: usize) -> bool {
        self.sample_of(column).any(Cell::is_number)
    }

    pub fn has_text_in(&self, column: usize) -> bool {
        let is_text = |cell: Cell<'_>| cell.text().contains(char::is_alphabetic);
        let mut cells = self.sample_of(column).filter(|cell| !cell.is_placeholder());
        cells.any(is_text) && !self.has_numbers_in(column)
    }

    /// Refuses a table of which a part may be missing.
    pub fn check_is_whole(&self) -> Result<()> {
        self.sheet.about.damage.clone().map_or(Ok(()), Err)
    }

    /// Refuses a table whose document takes another from some other file. That one may be meant.
    pub fn check_none_is_included(&self) -> Result<()> {
        match self.sheet.about.inclusion {
            Some((line, true)) => Err(Error::data(
                "the document takes a table from another file here",
            )
            .at_line(line)
            .with_remedy("give that file, or choose a table of this one, as in --table 1")),
            _ => Ok(()),
        }
    }

    /// Whether it is more than the settings or the code that any text may have.
    pub fn may_be_data(&self) -> bool {
        let is_of_numbers = |row: Record<'_>| {
            let numbers = row.numeric().count();
            numbers > 1 && 2 * numbers > row.filled().count()
        };
        let is_named = |column: usize| {
            let heading = &self.headings[column];
            let is_sigma = heading.unit.is_some() && Role::Sigma.is_named_by(heading);
            is_sigma
                || has_role(heading)
                    && self.has_numbers_in(column)
                    && self.sample().any(is_of_numbers)
        };
        (0..self.width()).any(is_named) || self.row_count > 1 && self.sample().all(is_of_numbers)
    }

    /// An error that shows the table, for a question that only the user can answer.
    pub fn ask(&self, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        let rows = match self.row_count {
            0 => Vec::from_iter(self.records().take(SAMPLE)),
            _ => self.sample().collect(),
        };
        Error::data(cause)
            .at_line(self.line())
            .with_note(preview(&self.headings, self.first_column, &rows))
            .with_remedy(remedy)
    }

    /// Says which sheet of a workbook `error` is in.
    pub fn in_place(&self, error: Error) -> Error {
        match &self.sheet.about.kind {
            kind @ SheetKind::Worksheet(_) => error.with_note(format!("in {kind}")),
            _ => error,
        }
    }

    /// "column 2 (`sigma`)"
    pub fn name_column(&self, column: usize) -> String {
        let heading = self.headings.get(column);
        match heading.map_or("", |heading| &heading.text) {
            "" => format!("column {}", column + 1),
            text => format!("column {} (`{}`)", column + 1, excerpt(text)),
        }
    }

    pub fn name_columns(&self, columns: &[usize]) -> String {
        let names = columns.iter().map(|column| self.name_column(*column));
        first_few(names, NAMED_COLUMNS, and_more).join(", ")
    }

    /// "the sheet `Data`, lines 7 to 10, from column 4"
    pub fn place(&self) -> String {
        let sheet = self.sheet.name().map(|_| self.sheet.about.kind.to_string());
        let lines = match (self.lines.start(), self.lines.end()) {
            (first, last) if first == last => format!("line {first}"),
            (first, last) => format!("lines {first} to {last}"),
        };
        let column = (self.first_column > 0 && !self.sheet.is_turned())
            .then(|| format!("from column {}", self.first_column + 1));
        [sheet, Some(lines), column]
            .into_iter()
            .flatten()
            .join(", ")
    }

    /// "lines 7 to 10, “Ring check”: 2 rows of `mass`, `force`"
    pub fn describe(&self) -> String {
        let title = (self.title()).map(|title| format!(", “{}”", shortened(title, 30)));
        let filled = self.headings.iter().filter(|h| !h.text.is_empty());
        let names = filled.map(|heading| format!("`{}`", shortened(&heading.text, 24)));
        let headings = match self.has_header() {
            true => format!("of {}", first_few(names, 3, |_| "…".to_owned()).join(", ")),
            false => "with no header".to_owned(),
        };
        let rows = counted(self.row_count, "row");
        let (place, title) = (self.place(), title.unwrap_or_default());
        format!("{place}{title}: {rows} {headings}")
    }
}

/// The index of the table that `--table` names. Tables count from 1.
pub fn numbered(tables: &[Table], number: usize) -> Result<usize> {
    if (1..=tables.len()).contains(&number) {
        return Ok(number - 1);
    }
    let count = counted(tables.len(), "table");
    Err(
        Error::usage(format!("there is no table {number}: the file has {count}"))
            .with_note(list(tables, 0..tables.len()))
            .with_remedy("give --table one of these numbers"),
    )
}

/// The error for a file in which each of the tables `indices` could be the one that is meant.
pub fn several(tables: &[Table], indices: &[usize]) -> Error {
    let sheets = Vec::from_iter(indices.iter().filter_map(|i| tables[*i].sheet.name()));
    let example = match sheets.len() == indices.len() && sheets.iter().all_unique() {
        true => format!("--sheet {}", crate::text::quoted(sheets[0])),
        false => format!("--table {}", indices[0] + 1),
    };
    let count = indices.len();
    Error::data(format!("the file has {count} tables that could be read"))
        .with_note(list(tables, indices.iter().copied()))
        .with_remedy(format!(
            "choose one, as in {example}; --cells joins tables that have the same header"
        ))
}

/// A line for each of the `tables` that has one of the `indices`.
pub fn list(tables: &[Table], indices: impl Iterator<Item = usize>) -> String {
    let lines = indices.map(|index| format!("table {}, {}", index + 1, tables[index].describe()));
    first_few(lines, LISTED_TABLES, and_more).join("\n")
}
