//! Blocks that stand side by side, with an empty column between them.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use super::header::heading_of;
use crate::table::cell::Cell;
use crate::table::names::{heads_temperature, is_unmistakable};
use crate::table::sheet::{Record, Separator, Sheet};

/// No page holds more blocks or panels, and each costs a pass over the rows.
pub const MAX_BLOCKS: usize = 64;
/// The headings that show a block to be a table of its own are sought in this many lines.
const SEARCHED_LINES: usize = 200;

/// Each block as a sheet, with its first column. Most sheets are one block.
///
/// People also leave a column empty to set σ or a remark apart. So a block stands alone only if it
/// has its own temperature, or has numbers beside the header of a block that has.
pub fn blocks(sheet: &Arc<Sheet>, keeps_width: bool) -> Vec<(usize, Arc<Sheet>)> {
    let starts = starts_of_bands(sheet);
    let band_of = |column: usize| starts.partition_point(|start| *start <= column).max(1) - 1;
    let mut own = BTreeSet::new();
    for index in (0..sheet.len().min(SEARCHED_LINES)).filter(|_| starts.len() > 1) {
        let (temperatures, mut numbers) = signs_of_tables(sheet, index);
        let record = sheet.record(index);
        numbers.extend(ranges_from(&starts).filter_map(|band| header_beside_numbers(record, band)));
        if !keeps_width || !numbers.is_empty() {
            own.extend((temperatures.into_iter().chain(numbers)).map(|c| starts[band_of(c)]));
        }
    }
    if !(2..=MAX_BLOCKS).contains(&own.len()) {
        return vec![(0, Arc::clone(sheet))];
    }
    let block = |columns: Range<usize>| {
        let block = sheet.cut(sheet.records(0..sheet.len()), &columns, columns.start);
        (columns.start, Arc::new(block))
    };
    ranges_from(&Vec::from_iter(own)).map(block).collect()
}

/// The ranges of columns that start at `starts`. The first takes in all to its left, and the last all
/// to its right.
pub fn ranges_from(starts: &[usize]) -> impl Iterator<Item = Range<usize>> + use<> {
    let cuts = Vec::from_iter(starts.iter().skip(1).copied());
    let firsts = [0].into_iter().chain(cuts.clone());
    (firsts.zip(cuts.into_iter().chain([usize::MAX]))).map(|(first, end)| first..end)
}

/// The first column of each run of columns in which some line with a number has something.
fn starts_of_bands(sheet: &Sheet) -> Vec<usize> {
    if sheet.separator() == Some(Separator::Spaces) {
        return Vec::new();
    }
    let (mut is_filled, mut filled_up_to) = (Vec::new(), 0);
    for record in sheet.records(0..sheet.len()) {
        if record.len() <= filled_up_to {
            continue;
        }
        is_filled.resize(is_filled.len().max(record.len()), false);
        let fills = |column: usize| {
            is_filled.get(column) == Some(&false) && !record.cell(column).is_empty()
        };
        if (0..record.len()).any(fills) && record.has_number() {
            record.filled().for_each(|column| is_filled[column] = true);
            filled_up_to = is_filled.iter().take_while(|is_filled| **is_filled).count();
        }
    }
    let starts_band =
        |column: &usize| is_filled[*column] && (*column == 0 || !is_filled[column - 1]);
    (0..is_filled.len()).filter(starts_band).collect()
}

/// The first column of `band`, if that holds a header on a line that has numbers to its left.
fn header_beside_numbers(record: Record<'_>, band: Range<usize>) -> Option<usize> {
    let cells = || (band.start..band.end.min(record.len())).map(|column| record.cell(column));
    let is_header = !cells().any(Cell::is_number)
        && record.numeric().next()? < band.start
        && is_unmistakable(&Vec::from_iter(cells().map(heading_of)));
    is_header.then_some(band.start)
}

/// The columns in which the line `index` heads a temperature; and, if temperatures stand below that
/// heading, those that have numbers beside the header.
fn signs_of_tables(sheet: &Sheet, index: usize) -> (Vec<usize>, Vec<usize>) {
    let record = sheet.record(index);
    if record.marks().is_comment || record.filled().count() < 2 {
        return Default::default();
    }
    // A line of units may stand between the heading and its numbers.
    let below = sheet.records(index + 1..sheet.len().min(index + 3));
    let is_above_number = |column: usize| below.clone().any(|row| row.cell(column).is_number());
    let temperatures = Vec::from_iter(record.filled().filter(|column| {
        let cell = record.cell(*column);
        cell.is_word()
            && (is_above_number(*column) || record.cell(column + 1).is_number())
            && heads_temperature(&heading_of(cell))
    }));
    let headed = temperatures.iter().find(|column| is_above_number(**column));
    let header = headed.into_iter().flat_map(|column| {
        (sheet.records(index..sheet.len())).take_while(|line| !line.cell(*column).is_figure())
    });
    let numbers = header.flat_map(|line| line.numeric()).collect();
    (temperatures, numbers)
}
