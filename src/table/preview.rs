//! The first rows of a table as they were split, small enough to fit on a screen.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::heading::Heading;
use super::sheet::Record;
use crate::text::{first_few, printable, shortened};

const ROWS: usize = 3;
/// In characters.
const SCREEN_WIDTH: usize = 96;
const HEADING_WIDTH: usize = 36;
const CELL_WIDTH: usize = 14;
/// A table that is too wide gets a line for each of this many columns.
const LISTED_COLUMNS: usize = 18;

/// The number and the heading of each column from `first` on, above the first of `rows`.
pub fn preview(headings: &[Heading], first: usize, rows: &[Record<'_>]) -> String {
    let rows = &rows[..rows.len().min(ROWS)];
    let has_header = headings.iter().any(|heading| !heading.text.is_empty());
    let width = (rows.iter().map(|row| row.len())).fold(headings.len(), usize::max);

    let mut labels = vec!["column".to_owned()];
    labels.extend(has_header.then(|| "heading".to_owned()));
    labels.extend((1..=rows.len()).map(|row| format!("row {row}")));
    let mut columns = vec![labels];
    for column in first..width {
        let heading = headings.get(column).map_or("", |heading| &heading.text);
        let mut cells = vec![(column + 1).to_string()];
        cells.extend(has_header.then(|| shown(heading, HEADING_WIDTH)));
        cells.extend((rows.iter()).map(|row| shown(&row.cell(column).text(), CELL_WIDTH)));
        if cells[1..].iter().any(|cell| !cell.is_empty()) {
            columns.push(cells);
        }
    }

    let upright = aligned(&transposed(&columns));
    if upright.iter().all(|line| line.width() <= SCREEN_WIDTH) {
        return upright.join("\n");
    }
    let rest = |more| format!("and {more} more columns");
    first_few(aligned(&columns), LISTED_COLUMNS + 1, rest).join("\n")
}

fn shown(text: &str, width: usize) -> String {
    printable(&shortened(text, width)).into_owned()
}

fn transposed(lines: &[Vec<String>]) -> Vec<Vec<String>> {
    let line = |index: usize| lines.iter().map(|line| line[index].clone()).collect();
    (0..lines[0].len()).map(line).collect()
}

/// Each of `lines` with its cells padded to the width of their columns.
fn aligned(lines: &[Vec<String>]) -> Vec<String> {
    let widest = |index: usize| lines.iter().map(|line| line[index].width()).max();
    let widths = Vec::from_iter((0..lines[0].len()).filter_map(widest));
    let pad = |(cell, width): (&String, &usize)| cell.clone() + &" ".repeat(width - cell.width());
    let join = |line: &Vec<String>| line.iter().zip(&widths).map(pad).join(" | ");
    (lines.iter().map(|line| join(line).trim_end().to_owned())).collect()
}
