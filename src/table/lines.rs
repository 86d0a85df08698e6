//! Says what a line under a header is, in the same way for every command.
//!
//! A line with a number is a row, which is read or is an error. The exceptions are a comment, a row
//! whose value is empty, and a footnote or a total that has no temperature.

use super::cell::{Cell, is_like_a_row};
use super::heading::Heading;
use super::sheet::{Record, Separator};
use super::tables::Table;
use super::vocabulary::{FILLERS, REGRESSION, SUMMARIES, is_among};
use crate::error::{Error, Result};

/// A cell with more words than this is a remark, and no damaged temperature.
const MAX_WORDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    /// It may be damaged.
    Row,
    /// A row with no value.
    Empty,
    /// A footnote or a total.
    Note,
    Comment,
}

/// The columns by which the rows of a table are known.
#[derive(Clone, Debug)]
pub struct RowRule<'t> {
    pub table: &'t Table,
    pub temperature: Option<usize>,
    /// Whether a row with no temperature of its own is given one.
    pub has_default_temperature: bool,
    pub values: Vec<usize>,
}

impl RowRule<'_> {
    #[inline(always)]
    pub fn kind(&self, record: Record<'_>) -> LineKind {
        let temperature = (self.temperature).map_or(Cell::EMPTY, |column| record.cell(column));
        let mut values = self.values.iter().map(|column| record.cell(*column));
        if record.has_number()
            && temperature.is_in_digits()
            && values.clone().any(Cell::is_in_digits)
        {
            LineKind::Row
        } else if record.marks().is_comment || self.is_commented_figure(record) {
            LineKind::Comment
        } else if values.clone().all(Cell::is_placeholder) {
            match record.cells().any(|cell| is_unsplit_row(cell, record)) {
                true => LineKind::Row,
                false if temperature.is_number() || temperature.is_placeholder() => LineKind::Empty,
                false => LineKind::Note,
            }
        } else if temperature.is_number() {
            LineKind::Row
        } else if temperature.is_figure() || values.any(|cell| cell.is_figure() && !cell.is_date())
        {
            match self.is_total(record, temperature) {
                true => LineKind::Note,
                false => LineKind::Row,
            }
        } else if record.has_number() && (self.temperature.is_none() || self.hides_header(record)) {
            LineKind::Row
        } else {
            LineKind::Note
        }
    }

    /// Whether the main columns of a line with numbers hold the header of another table. To skip it
    /// would turn the numbers below it into rows.
    fn hides_header(&self, record: Record<'_>) -> bool {
        let mut columns = self.temperature.iter().chain(self.values.first());
        columns.all(|column| Heading::parse(&record.cell(*column).text()).has_some_unit())
    }

    /// `#12` is a label in a column of labels, and a comment where a value should stand.
    #[inline]
    pub fn is_commented_figure(&self, record: Record<'_>) -> bool {
        let first = self.table.first_column;
        matches!(record.cell(first), Cell::Text(text) if matches!(text.as_bytes(), [b'#', b'0'..=b'9', ..]))
            && (self.temperature == Some(first) || self.values.contains(&first))
    }

    /// Whether a line that states no temperature is labelled as a total, or as a remark.
    fn is_total(&self, record: Record<'_>, temperature: Cell<'_>) -> bool {
        let Some(column) = record.filled().next() else {
            return false;
        };
        let label = record.cell(column).text().to_lowercase();
        let mut words = label.split([' ', '.', ':']).filter(|word| !word.is_empty());
        let is_summary = |word| is_among(word, SUMMARIES) || is_among(word, REGRESSION);
        let starts_as_summary = words.next().is_some_and(is_summary);
        // In a column of labels, `STD` may be a sample and `Max Planck` a laboratory.
        let is_among_numbers = self.temperature == Some(column)
            || self.table.sample_of(column).take(1).any(Cell::is_number);
        if !is_among_numbers {
            return !self.has_default_temperature
                && temperature.is_placeholder()
                && starts_as_summary
                && words.all(|word| is_among(word, FILLERS));
        }
        // With a figure in it, a long cell may be a temperature that was written in words.
        let is_remark = label.contains(':') || label.split(' ').count() > MAX_WORDS;
        starts_as_summary || is_remark && !label.contains(|c: char| c.is_ascii_digit())
    }
}

/// Whether `cell` holds all the values of a row, in quotes or with another separator between them.
fn is_unsplit_row(cell: Cell<'_>, record: Record<'_>) -> bool {
    !cell.is_number() && is_like_a_row(&cell.text()) && !record.has_number()
}

impl Table {
    /// Refuses a line whose cells may not be those that its writer meant.
    #[inline]
    pub fn check_cells(&self, record: Record<'_>) -> Result<()> {
        match record.len() == self.width() && !record.marks().has_open_quote {
            true => Ok(()),
            false => {
                (self.fault_of_cells(record)).map_or(Ok(()), |e| Err(e.at_line(record.line())))
            }
        }
    }

    fn fault_of_cells(&self, record: Record<'_>) -> Option<Error> {
        let separator = self.sheet.separator()?;
        if record.marks().has_open_quote {
            let error = Error::data("a quote opens here and is not closed on this row");
            return Some(error.with_remedy("close it, or remove it"));
        }
        if let Some(cell) = record.cells().find(|cell| is_unsplit_row(*cell, record)) {
            let cause = format!(
                "`{}` is one cell, but the cells of this table are separated by {separator}",
                super::limits::excerpt(&cell.text())
            );
            return Some(Error::data(cause).with_remedy("use one separator in the whole table"));
        }
        // A spread may follow the last column, as `±` and a number in cells of their own.
        let is_stray = |column: usize| {
            record.cell(column).is_number() && record.cell(column - 1) != Cell::Text("±")
        };
        if !(self.width().max(1)..record.len()).any(is_stray) {
            return None;
        }
        let (cells, width) = (record.len(), self.width());
        let cause = format!("the row has {cells} cells, but the table has {width} columns");
        Some(Error::data(cause).with_remedy(match separator {
            Separator::Commas => {
                "if it has decimal commas, quote them or separate the cells by semicolons; \
                 otherwise give every column a heading"
            }
            _ => "give every column a heading, and quote any text that holds the separator",
        }))
    }
}
