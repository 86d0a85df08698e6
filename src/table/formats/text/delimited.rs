//! Text with a character between its cells: CSV and its kin, and the tables of Markdown.

use std::convert::Infallible;
use std::iter::successors;

use csv::{ReaderBuilder, StringRecord};
use itertools::Itertools;
use memchr::{memchr, memchr_iter, memchr2_iter, memrchr};

use super::line::{end_line, is_comment, push};
use crate::parallel::in_order;
use crate::table::cell::Cell;
use crate::table::formats::inline::plain;
use crate::table::sheet::{Marks, Sheet};

/// A thread splits about this many bytes at a time.
const PIECE: usize = 1 << 18;

pub fn split(text: &str, delimiter: char, sheet: &mut Sheet) {
    // Only in quotes can a cell go on past the end of its line.
    let unquoted_from = memrchr(b'"', text.as_bytes()).map_or(0, |last| end_of_line(text, last));
    if text.len() - unquoted_from < 4 * PIECE {
        split_in_turn(text, delimiter, sheet);
        return;
    }
    let mut before = split_in_turn(&text[..unquoted_from], delimiter, sheet);
    let starts = successors(Some(unquoted_from), |start| {
        (*start < text.len()).then(|| end_of_line(text, start + PIECE))
    });
    let pieces = Vec::from_iter(starts.tuple_windows().map(|(start, end)| &text[start..end]));
    let split_piece = |piece: &&str| split_unquoted(piece, delimiter);
    let Ok(()) = in_order(&pieces, split_piece, |(part, lines)| {
        sheet.append(&part, before);
        before.line += lines;
        before.ordinal += lines;
        Ok::<(), Infallible>(())
    });
}

/// The cells of a text that has no quotes, and so needs no parser; and the number of its lines.
fn split_unquoted(text: &str, delimiter: char) -> (Sheet, u32) {
    let mut sheet = Sheet::default();
    sheet.reserve(memchr_iter(b'\n', text.as_bytes()).count(), 0, text.len());
    let (mut lines, mut line_start, mut cell_start) = (0, 0, 0);
    for end in memchr2_iter(delimiter as u8, b'\n', text.as_bytes()) {
        push(&mut sheet, &text[cell_start..end]);
        cell_start = end + 1;
        if text.as_bytes()[end] == b'\n' {
            lines += 1;
            end_line(&mut sheet, &text[line_start..end], lines);
            line_start = end + 1;
        }
    }
    (sheet, lines as u32)
}

/// Where the line after the byte `from` starts.
fn end_of_line(text: &str, from: usize) -> usize {
    let rest = text.as_bytes().get(from..).unwrap_or_default();
    memchr(b'\n', rest).map_or(text.len(), |length| from + length + 1)
}

/// Returns the marks of the last line of `text`.
fn split_in_turn(text: &str, delimiter: char, sheet: &mut Sheet) -> Marks {
    let mut splitter = Splitter {
        delimiter,
        sheet,
        marks: Marks::of_line(1),
    };
    let mut rest = text;
    // A stray quote must not swallow the lines below it, so its line is split without quotes.
    while let Some((line, after)) = splitter.read(rest).split_once('\n') {
        line.split(delimiter)
            .for_each(|cell| push(splitter.sheet, cell));
        splitter.end_line(line, 1, !is_comment(line));
        rest = after;
    }
    // The reader passes over blank lines, and so has not counted those at the end.
    let lines = memchr_iter(b'\n', text.as_bytes()).count() as u32;
    Marks {
        line: lines,
        ordinal: lines + splitter.marks.ordinal - splitter.marks.line,
        ..Marks::default()
    }
}

struct Splitter<'s> {
    delimiter: char,
    sheet: &'s mut Sheet,
    /// Those of the next line.
    marks: Marks,
}

impl Splitter<'_> {
    /// Reads records up to one with a stray quote, and returns the text from there on.
    fn read<'t>(&mut self, text: &'t str) -> &'t str {
        let mut reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(self.delimiter as u8)
            .from_reader(text.as_bytes());
        let (mut record, mut start) = (StringRecord::new(), 0);
        // The text is UTF-8 and is in memory, so reading cannot fail.
        while reader.read_record(&mut record).unwrap_or(false) {
            let end = reader.position().byte() as usize;
            let written = text[start..end].trim_start_matches('\n');
            let blank_lines = (end - start - written.len()) as u32;
            self.marks.line += blank_lines;
            self.marks.ordinal += blank_lines;
            let mut lines = 1;
            if memchr(b'\n', record.as_slice().as_bytes()).is_some() {
                if self.has_stray_quote(&record, written) {
                    return &text[end - written.len()..];
                }
                lines = memchr_iter(b'\n', written.as_bytes()).count();
            }
            record
                .iter()
                .for_each(|cell| push(self.sheet, unquoted(cell)));
            self.end_line(written, lines, false);
            start = end;
        }
        ""
    }

    #[inline]
    fn end_line(&mut self, written: &str, lines: usize, has_open_quote: bool) {
        self.sheet.end_line(Marks {
            is_comment: is_comment(written),
            has_open_quote,
            ..self.marks
        });
        self.marks.line += lines as u32;
        self.marks.ordinal += 1;
    }

    /// Whether a record of several lines is never closed, or holds the cells of other rows in one of its own.
    fn has_stray_quote(&self, record: &StringRecord, written: &str) -> bool {
        let holds_cells = |cell: &str| {
            let mut parts = cell.split([self.delimiter, '\n']);
            cell.contains('\n')
                && cell.contains(self.delimiter)
                && parts.any(|part| Cell::Text(part.trim()).is_number())
        };
        is_comment(written)
            || written.matches('"').count() % 2 == 1
            || record.iter().any(holds_cells)
    }
}

/// CSV has no space before a quote, but people write one.
#[inline]
fn unquoted(cell: &str) -> &str {
    let inside = cell
        .strip_prefix(" \"")
        .and_then(|rest| rest.trim_end().strip_suffix('"'));
    inside.unwrap_or(cell)
}

/// The cells of each line as they are shown. `\|` is a bar inside a cell.
pub fn split_markdown(text: &str, sheet: &mut Sheet) {
    for (number, line) in (1..).zip(text.lines()) {
        let row = line.trim();
        let mut is_escaped = false;
        let is_bar = |c: char| !std::mem::replace(&mut is_escaped, c == '\\') && c == '|';
        for cell in row
            .strip_prefix('|')
            .unwrap_or(row)
            .split_terminator(is_bar)
        {
            let cell = cell.replace("\\|", "|");
            sheet.push(Cell::Text(&plain(cell.trim().trim_matches('`'))));
        }
        end_line(sheet, line, number);
    }
}
