//! Plain text as a sheet. One separator is chosen for the whole file.

mod aligned;
mod delimited;
mod line;

use itertools::Itertools;
use memchr::{memchr_iter, memrchr};

use crate::error::{Error, Result};
use crate::table::cell::{Cell, is_like_a_row};
use crate::table::heading::Heading;
use crate::table::limits::{MAX_ROWS, too_many_rows};
use crate::table::names::{MAIN_ROLES, has_role};
use crate::table::sheet::{Record, Separator, Sheet, SheetKind};

/// A longer line means that the file is no table.
const MAX_LINE: usize = 16 << 20;
/// The separator is chosen from this many lines at the start.
const SAMPLE_LINES: usize = 1000;
/// A header stands at most this many lines above its first row.
const HEADER_LINES: usize = 4;
/// In order of preference: a comma is also a decimal mark, and a space is everywhere.
const SEPARATORS: [Separator; 5] = [
    Separator::Tabs,
    Separator::Semicolons,
    Separator::Bars,
    Separator::Commas,
    Separator::Spaces,
];

/// `text` has `\n` at the end of every line.
pub fn sheet(text: &str) -> Result<Sheet> {
    let lines = count_lines(text)?;
    let filled = text.lines().filter(|line| !line.trim().is_empty());
    let sample = Vec::from_iter(filled.take(SAMPLE_LINES));
    let titles = sample.iter().take_while(|line| !is_like_a_row(line));
    if lines > MAX_ROWS + titles.count() {
        return Err(too_many_rows());
    }
    let mut sheet = Sheet::new(SheetKind::Text(separator(&(sample.join("\n") + "\n"))));
    sheet.reserve(lines, 0, text.len());
    Ok(split(text, sheet))
}

fn count_lines(text: &str) -> Result<usize> {
    let count = |text: &[u8]| memchr_iter(b'\n', text).count();
    let (bytes, mut start) = (text.as_bytes(), 0);
    while let Some(stretch) = bytes.get(start..=start + MAX_LINE) {
        let Some(last) = memrchr(b'\n', stretch) else {
            return Err(Error::limit("a row is past the limit of 16 MiB")
                .at_line(count(&bytes[..start]) + 1)
                .with_remedy("check that this is a table"));
        };
        start += last + 1;
    }
    Ok(count(bytes))
}

fn split(text: &str, mut sheet: Sheet) -> Sheet {
    match sheet.separator().unwrap_or(Separator::Spaces) {
        Separator::Spaces => aligned::split(text, &mut sheet),
        Separator::Bars => delimited::split_markdown(text, &mut sheet),
        other => delimited::split(text, other.symbol(), &mut sheet),
    }
    sheet
}

/// The first separator that gives a header with a row below it. Failing that, the first that gives
/// more than half as many rows as any other.
fn separator(sample: &str) -> Separator {
    let mut counts = Vec::new();
    for separator in SEPARATORS {
        if separator != Separator::Spaces && !sample.contains(separator.symbol()) {
            continue;
        }
        let sheet = split(sample, Sheet::new(SheetKind::Text(separator)));
        let least = if separator == Separator::Spaces { 1 } else { 2 };
        let rows = Vec::from_iter((0..sheet.len()).filter(|row| is_row(sheet.record(*row), least)));
        let floors = [0].into_iter().chain(rows.iter().map(|row| row + 1));
        let is_headed = rows.iter().zip(floors).any(|(row, floor)| {
            let floor = floor.max(row.saturating_sub(HEADER_LINES));
            (sheet.records(floor..*row)).any(|line| is_header(line, sheet.record(*row), least))
        });
        if is_headed {
            return separator;
        }
        counts.push((separator, rows.len()));
    }
    let most = counts.iter().map(|(_, rows)| *rows).max().unwrap_or(0);
    let first = counts
        .into_iter()
        .find(|(_, rows)| 2 * rows > most || most == 0);
    first.map_or(Separator::Spaces, |(separator, _)| separator)
}

/// Whether a line has `least` cells and a number, and no cell that is the halves of two numbers.
fn is_row(record: Record<'_>, least: usize) -> bool {
    let is_torn = |cell: Cell<'_>| {
        let text = cell.text();
        let mut pairs = text
            .split([' ', '\t', ';', '|'])
            .filter(|word| !word.is_empty())
            .tuple_windows();
        !cell.is_number()
            && pairs.any(|(a, b)| Cell::Text(a).is_number() && Cell::Text(b).is_number())
    };
    let numbers = record.numeric().count();
    record.len() >= least
        && record.has_number()
        && record.cells().filter(|cell| is_torn(*cell)).count() < numbers.div_ceil(2)
}

/// Whether `line` names a main column above a number of `row`, and has a role for another cell.
fn is_header(line: Record<'_>, row: Record<'_>, least: usize) -> bool {
    if line.len() < least || line.len().abs_diff(row.len()) > row.len() / 2 || line.has_number() {
        return false;
    }
    // Within one heading, a comma has a space after it, as in `σ, mN/m`.
    let is_joined = |text: &str| text.split(',').skip(1).any(|rest| !rest.starts_with(' '));
    if line.len() == 1 && is_joined(&line.cell(0).text()) {
        return false;
    }
    let headings = Vec::from_iter(line.cells().map(|cell| Heading::parse(&cell.text())));
    let is_main = |heading: &Heading| MAIN_ROLES.iter().any(|role| role.is_named_by(heading));
    let mut named = row.numeric().filter_map(|column| headings.get(column));
    named.any(is_main) && headings.iter().filter(|h| has_role(h)).count() >= line.len().min(2)
}
