//! What is the same for a line of text, whatever separates its cells.

use crate::table::cell::{Cell, starts_with_error};
use crate::table::formats::inline::plain;
use crate::table::sheet::{Marks, Sheet};

/// Whether a line starts with `#`, `%`, `!` or `//`. A spreadsheet's error is no comment, and
/// neither is a label such as `#12`.
#[inline]
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_ascii_start();
    match line.as_bytes() {
        [b'#', b'0'..=b'9', ..] => {
            let rest = line[1..].trim_start_matches(|c: char| c.is_ascii_digit());
            !rest.starts_with([',', ';', '\t', ' '])
        }
        [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..] => !starts_with_error(line),
        _ => false,
    }
}

/// Adds a cell. A number may have been copied with its markup, but any other text stays as it is.
#[inline]
pub fn push(sheet: &mut Sheet, text: &str) {
    if text.ends_with(['$', '>', '*']) && Cell::Text(plain(text).trim()).is_number() {
        sheet.push(Cell::Text(&plain(text)));
    } else {
        sheet.push(Cell::Text(text));
    }
}

/// Ends the cells of `line`, which has this `number` in the file.
#[inline]
pub fn end_line(sheet: &mut Sheet, line: &str, number: usize) {
    sheet.end_line(Marks {
        is_comment: is_comment(line),
        ..Marks::of_line(number)
    });
}
