//! What every format and every data frame becomes: lines of cells, each of which knows its place.

use std::collections::BTreeSet;
use std::ops::Range;

use itertools::Itertools;

use super::cell::Cell;
use crate::error::Error;

/// A text file, a sheet of a workbook, one marked-up table of a document, or a data frame.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub about: About,
    /// The text of all cells, end to end.
    text: String,
    /// For each cell, where its text ends. A file has at most 1 GiB, or thrice that decoded.
    ends: Vec<u32>,
    /// For each cell up to the last stored number: that number, or NaN for a text.
    numbers: Vec<f64>,
    /// The cells that only repeat a merged cell above them.
    copies: BTreeSet<usize>,
    entries: Vec<StoredLine>,
    /// The ordinal of the last line that was not blank.
    last_ordinal: u32,
    /// For a sheet that was turned: the line of the file that each column was.
    column_lines: Vec<usize>,
}

/// What is known of a sheet besides its cells.
#[derive(Clone, Debug, Default)]
pub struct About {
    pub kind: SheetKind,
    pub caption: Option<String>,
    /// The lines of the file that are hidden from view, in rising order.
    pub hidden: Vec<usize>,
    /// Why a table of this sheet cannot be whole. It is the error of whoever reads one.
    pub damage: Option<Error>,
    /// The line on which its document includes another file, and whether that is a table.
    pub inclusion: Option<(usize, bool)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, strum::Display)]
pub enum SheetKind {
    #[strum(to_string = "cells separated by {0}")]
    Text(Separator),
    #[strum(to_string = "the sheet `{0}`")]
    Worksheet(String),
    /// A table of LaTeX or HTML, with its first line.
    #[strum(to_string = "the table at line {0}")]
    Markup(usize),
    #[default]
    #[strum(to_string = "columns in memory")]
    Frame,
}

/// What stands between the cells of a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Separator {
    Tabs,
    Semicolons,
    #[strum(serialize = "vertical bars")]
    Bars,
    Commas,
    Spaces,
}

/// Where a line of cells stood, and how it was written.
#[derive(Clone, Copy, Debug, Default)]
pub struct Marks {
    /// The line of the file, from 1; or, in a sheet that was turned, its column.
    pub line: u32,
    /// Its row as a spreadsheet would number it, from 1.
    pub ordinal: u32,
    /// How many places its cells were moved to the left.
    pub shift: u32,
    pub is_comment: bool,
    /// Whether it opens a quote that would swallow the lines below it.
    pub has_open_quote: bool,
}

#[derive(Clone, Copy, Debug)]
struct StoredLine {
    marks: Marks,
    /// The index of the cell after its last.
    end: u32,
    follows_gap: bool,
    has_number: bool,
    is_underlined: bool,
}

/// A cell of the file. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellLocation {
    pub line: usize,
    pub column: usize,
}

impl Separator {
    pub fn symbol(self) -> char {
        match self {
            Self::Tabs => '\t',
            Self::Semicolons => ';',
            Self::Bars => '|',
            Self::Commas => ',',
            Self::Spaces => ' ',
        }
    }
}

impl Marks {
    /// Those of a row whose line in the file is its ordinal.
    pub fn of_line(line: usize) -> Self {
        Self {
            line: line as u32,
            ordinal: line as u32,
            ..Self::default()
        }
    }
}

impl Sheet {
    pub fn new(kind: SheetKind) -> Self {
        let mut sheet = Self::default();
        sheet.about.kind = kind;
        sheet
    }

    /// Makes room for so many lines, stored numbers and bytes of text.
    pub fn reserve(&mut self, lines: usize, numbers: usize, bytes: usize) {
        self.ends.reserve_exact(numbers);
        self.numbers.reserve_exact(numbers);
        self.entries.reserve_exact(lines);
        self.text.reserve_exact(bytes);
    }

    /// Adds a cell to the line that is being written.
    #[inline(always)]
    pub fn push(&mut self, cell: Cell<'_>) {
        match cell {
            Cell::Text(text) => match text.as_bytes() {
                // This runs for every cell of a long file, and most are plain numbers.
                [b'!'..=b'~', .., b'!'..=b'~'] if text.is_ascii() => self.text.push_str(text),
                _ => self.push_tidied(text),
            },
            Cell::Number(value) if value.is_nan() => self.text.push_str("NaN"),
            Cell::Number(value) => {
                self.numbers.resize(self.ends.len(), f64::NAN);
                self.numbers.push(value);
            }
        }
        self.ends.push(self.text.len() as u32);
    }

    /// What cannot be seen must not make two cells differ.
    fn push_tidied(&mut self, text: &str) {
        let is_unseen = |c: char| c.is_whitespace() || "\u{200b}\u{feff}\u{1a}\0".contains(c);
        let seen = text.trim_matches(is_unseen).chars();
        (self.text).extend(seen.map(|c| if c == '\u{a0}' { ' ' } else { c }));
    }

    /// Adds a cell that only repeats a merged cell above it.
    pub fn push_copy(&mut self, cell: Cell<'_>) {
        self.copies.insert(self.ends.len());
        self.push(cell);
    }

    /// Ends the line that is being written. A blank one, or a rule such as `|---|:-:|`, is not kept.
    #[inline(always)]
    pub fn end_line(&mut self, marks: Marks) {
        let first = self.entries.last().map_or(0, |last| last.end as usize);
        let text_start = self.text_start(first);
        let text = &self.text[text_start..];
        let mut cells = (first..self.ends.len()).rev().map(|index| self.cell(index));
        // Most lines of a data frame end in a stored number, which is quick to see.
        let last_stored = self.numbers.last().filter(|_| self.numbers.len() > first);
        let has_number =
            last_stored.is_some_and(|value| value.is_finite()) || cells.any(Cell::is_number);
        let is_rule = |c| matches!(c, '-' | '=' | '_' | '+' | ':' | ' ' | '─'..='╿');
        if has_number
            || self.numbers.len() > first
            || !text.chars().all(is_rule)
            || marks.has_open_quote
        {
            self.entries.push(StoredLine {
                marks,
                end: self.ends.len() as u32,
                follows_gap: marks.ordinal > self.last_ordinal + 1,
                has_number: has_number && !marks.is_comment,
                is_underlined: false,
            });
            self.last_ordinal = marks.ordinal;
            return;
        }
        if !text.is_empty() && marks.ordinal == self.last_ordinal + 1 {
            self.last_ordinal = marks.ordinal;
            if let Some(above) = self.entries.last_mut() {
                above.is_underlined = true;
            }
        }
        self.text.truncate(text_start);
        self.ends.truncate(first);
        self.copies.split_off(&first);
    }

    /// Adds the lines of a text that goes on after the line with the marks `before`.
    pub fn append(&mut self, later: &Self, before: Marks) {
        let (bytes, cells, first) = (self.text.len() as u32, self.ends.len() as u32, self.len());
        self.text.push_str(&later.text);
        self.ends.extend(later.ends.iter().map(|end| bytes + end));
        self.entries.extend(later.entries.iter().map(|entry| {
            let mut entry = *entry;
            entry.end += cells;
            entry.marks.line += before.line;
            entry.marks.ordinal += before.ordinal;
            entry
        }));
        if let Some(entry) = self.entries.get_mut(first) {
            entry.follows_gap |= before.ordinal > self.last_ordinal;
            self.last_ordinal = before.ordinal + later.last_ordinal;
        }
    }

    #[inline]
    fn text_start(&self, cell: usize) -> usize {
        cell.checked_sub(1)
            .map_or(0, |before| self.ends[before] as usize)
    }

    #[inline(always)]
    fn cell(&self, index: usize) -> Cell<'_> {
        match self.numbers.get(index) {
            Some(value) if !value.is_nan() => Cell::Number(*value),
            _ => Cell::Text(&self.text[self.text_start(index)..self.ends[index] as usize]),
        }
    }

    /// The number of its lines that are not blank.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    #[inline]
    pub fn record(&self, index: usize) -> Record<'_> {
        let start = index.checked_sub(1).map_or(0, |at| self.entries[at].end);
        Record {
            sheet: self,
            entry: &self.entries[index],
            start: start as usize,
        }
    }

    pub fn get(&self, index: usize) -> Option<Record<'_>> {
        (index < self.len()).then(|| self.record(index))
    }

    pub fn records(
        &self,
        indices: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Record<'_>> + Clone {
        indices.map(|index| self.record(index))
    }

    /// The text of all its cells, with nothing between them. It serves to search for a word.
    pub fn all_text(&self) -> &str {
        &self.text
    }

    pub fn separator(&self) -> Option<Separator> {
        match self.about.kind {
            SheetKind::Text(separator) => Some(separator),
            _ => None,
        }
    }

    /// Its name, if it is a sheet of a workbook.
    pub fn name(&self) -> Option<&str> {
        match &self.about.kind {
            SheetKind::Worksheet(name) => Some(name),
            _ => None,
        }
    }

    /// Whether the lines of the file have become its columns.
    pub fn is_turned(&self) -> bool {
        !self.column_lines.is_empty()
    }

    /// An empty sheet in the same place, to be filled by [`Self::copy`].
    pub fn emptied(&self) -> Self {
        Self {
            about: self.about.clone(),
            column_lines: self.column_lines.clone(),
            ..Self::default()
        }
    }

    /// Adds the cells of `record` that are in `columns`, with the first of them in the column `at`.
    pub fn copy(&mut self, record: Record<'_>, columns: &Range<usize>, at: usize) {
        (0..at).for_each(|_| self.push(Cell::EMPTY));
        for column in columns.start..columns.end.min(record.len()) {
            match record.is_copy(column) {
                true => self.push_copy(record.cell(column)),
                false => self.push(record.cell(column)),
            }
        }
        let marks = record.marks();
        self.end_line(Marks {
            shift: marks.shift + (columns.start - at) as u32,
            ..marks
        });
    }

    /// The `columns` of some of its `records`, with the first of them in the column `at`.
    pub fn cut<'s>(
        &self,
        records: impl Iterator<Item = Record<'s>>,
        columns: &Range<usize>,
        at: usize,
    ) -> Self {
        let mut cut = self.emptied();
        records.for_each(|record| cut.copy(record, columns, at));
        cut
    }

    /// Some of its lines, as the columns of another sheet.
    pub fn turned(&self, indices: Range<usize>) -> Self {
        let records = Vec::from_iter(self.records(indices));
        let mut turned = self.emptied();
        turned.column_lines = records.iter().map(|record| record.line()).collect();
        for column in 0..records.iter().map(|r| r.len()).max().unwrap_or(0) {
            (records.iter()).for_each(|record| turned.push(record.cell(column)));
            turned.end_line(Marks {
                has_open_quote: records.iter().any(|record| record.marks().has_open_quote),
                ..Marks::of_line(records[0].locate(column).column)
            });
        }
        turned
    }
}

/// One line of a sheet.
#[derive(Clone, Copy)]
pub struct Record<'s> {
    sheet: &'s Sheet,
    entry: &'s StoredLine,
    /// The index of its first cell.
    start: usize,
}

impl<'s> Record<'s> {
    /// The number of its cells, empty ones included.
    #[inline]
    pub fn len(self) -> usize {
        self.entry.end as usize - self.start
    }

    /// The cell in `column`, from 0. A short line ends in empty cells.
    #[inline(always)]
    pub fn cell(self, column: usize) -> Cell<'s> {
        if column >= self.len() {
            return Cell::EMPTY;
        }
        self.sheet.cell(self.start + column)
    }

    pub fn cells(self) -> impl DoubleEndedIterator<Item = Cell<'s>> + Clone {
        (0..self.len()).map(move |column| self.cell(column))
    }

    /// The columns in which it has something.
    pub fn filled(self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        (0..self.len()).filter(move |column| !self.cell(*column).is_empty())
    }

    /// How many columns it has, up to the last that has something.
    pub fn filled_width(self) -> usize {
        self.filled().next_back().map_or(0, |last| last + 1)
    }

    /// The columns in which it has a number.
    pub fn numeric(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.len()).filter(move |column| self.cell(*column).is_number())
    }

    /// Whether it has a number, and is no comment.
    #[inline]
    pub fn has_number(self) -> bool {
        self.entry.has_number
    }

    /// Whether the cell only repeats a merged cell above it.
    #[inline]
    pub fn is_copy(self, column: usize) -> bool {
        column < self.len() && self.sheet.copies.contains(&(self.start + column))
    }

    #[inline]
    pub fn marks(self) -> Marks {
        self.entry.marks
    }

    /// Whether it has no number, and stands between a blank line and a rule, as a header of Markdown does.
    pub fn is_set_as_header(self) -> bool {
        self.entry.follows_gap && self.entry.is_underlined && !self.has_number()
    }

    /// Whether a blank line stands before it.
    pub fn follows_gap(self) -> bool {
        self.entry.follows_gap
    }

    /// Where in the file the cell of `column` stood.
    #[inline]
    pub fn locate(self, column: usize) -> CellLocation {
        let (marks, lines) = (self.marks(), &self.sheet.column_lines);
        let (number, column) = (marks.line as usize, column + marks.shift as usize);
        match lines.get(column).or(lines.last()) {
            Some(&line) => CellLocation {
                line,
                column: number,
            },
            None => CellLocation {
                line: number,
                column: column + 1,
            },
        }
    }

    /// The line of the file that holds its first cell.
    pub fn line(self) -> usize {
        self.locate(0).line
    }

    /// Places `error` at the cell of `column`.
    #[cold]
    pub fn blame(self, column: usize, error: Error) -> Error {
        let CellLocation { line, column } = self.locate(column);
        error.at_line(line).at_column(column)
    }

    /// Its cells, with their separator between them.
    pub fn text(self) -> String {
        let separator = match self.sheet.separator() {
            Some(Separator::Commas) => ",",
            Some(Separator::Semicolons) => ";",
            _ => " ",
        };
        self.cells().map(Cell::text).join(separator)
    }

    /// Its cells that have something, as the words of a title. A merged cell counts once.
    pub fn words(self) -> String {
        let texts = self.filled().map(|column| self.cell(column).text());
        let text = texts.dedup().join(" ");
        text.trim_matches(['#', '%', '*', ' ']).to_owned()
    }
}
