//! The workbooks of Excel 5 to 2003. The records are those of Microsoft's specification MS-XLS.

use std::collections::BTreeSet;
use std::io::{self, Cursor, Read, Write};
use std::panic::catch_unwind;

use calamine::{Reader, Xls, XlsError, XlsOptions};
use cfb::{CompoundFile, Version};

use super::details::{CellSink, SheetDetails, Styles, field, is_percentage};
use super::sheets::{choose, damaged, tabs_of};
use crate::error::Result;
use crate::table::cell::UNSAVED_FORMULA;
use crate::table::formats::writer::{Budget, MAX_UNPACKED, too_large};
use crate::table::sheet::Sheet;

/// calamine holds every cell of a row up to the most distant column. This many take about 512 MiB.
const MAX_CELLS: usize = 1 << 24;

const FORMULA: u32 = 0x006;
const END: u32 = 0x00a;
const SHEET: u32 = 0x085;
const SHORT_NUMBERS: u32 = 0x0bd;
const STYLED_TEXT: u32 = 0x0d6;
const STYLE: u32 = 0x0e0;
const SHARED_TEXT: u32 = 0x0fd;
const CALCULATED_BY: u32 = 0x1c1;
const NUMBER: u32 = 0x203;
const ROW: u32 = 0x208;
const TEXT: u32 = 0x204;
const TRUTH_OR_ERROR: u32 = 0x205;
const SHORT_NUMBER: u32 = 0x27e;
const FORMAT: u32 = 0x41e;
const BEGIN: u32 = 0x809;
/// The records that hold the values of cells. Each starts with its row.
const CELLS: [u32; 8] = [
    FORMULA,
    NUMBER,
    SHORT_NUMBER,
    SHORT_NUMBERS,
    TEXT,
    STYLED_TEXT,
    SHARED_TEXT,
    TRUTH_OR_ERROR,
];
/// The version, in a `BEGIN`, of Excel 97 and later.
const UNICODE_VERSION: u32 = 0x600;
/// In the thirteenth byte of a row.
const HIDDEN: u32 = 0x20;

pub fn sheets(bytes: &[u8], wanted: Option<&str>, budget: &Budget) -> Result<Vec<Sheet>> {
    let stream = workbook_stream(bytes)?;
    let (compact, rows) = without_empty_rows(&stream)?;
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    // A damaged record on which it panics must still end as an error.
    let opened = catch_unwind(|| Xls::new_with_options(Cursor::new(compact), options));
    let opened = opened.map_err(|_| damaged("one of its records is damaged"))?;
    let mut book = opened.map_err(|e| match e {
        XlsError::CellLimitExceeded { .. } => too_large()
            .with_remedy("delete any cell that is far from the table, or save it as .xlsx or CSV"),
        other => damaged(other),
    })?;
    let tabs = tabs_of(book.sheets_metadata());
    let globals = globals(&stream)?;
    let mut sheets = Vec::new();
    for index in choose(&tabs, wanted)? {
        let name = &tabs[index].name;
        let records = globals
            .sheet_starts
            .get(index)
            .and_then(|start| stream.get(*start..));
        let details = details(records.unwrap_or_default(), &globals)?;
        let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let mut writer = CellSink::new(name, details, merged, budget);
        let range = book.worksheet_range(name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            let row = rows.get(top as usize + row);
            let row = row.ok_or_else(|| damaged("a sheet starts inside a record"))?;
            writer.put((*row, left + column as u32), value, false)?;
        }
        sheets.push(writer.finish()?);
    }
    Ok(sheets)
}

fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    let Some(name) = ["Workbook", "Book"].into_iter().find(|n| file.is_stream(n)) else {
        return Err(damaged("it has a password, or is a Word document"));
    };
    let mut stream = Vec::new();
    let reader = file.open_stream(name).map_err(damaged)?;
    (reader.take(MAX_UNPACKED as u64).read_to_end(&mut stream)).map_err(damaged)?;
    Ok(stream)
}

/// A workbook whose rows are numbered without gaps, and the true number of each. One distant cell
/// would otherwise make calamine hold all the empty rows above it.
fn without_empty_rows(stream: &[u8]) -> Result<(Vec<u8>, Vec<u32>)> {
    let (mut rest, mut cells) = (stream, Vec::new());
    while let Some((kind, record)) = next_record(&mut rest) {
        if CELLS.contains(&kind) {
            cells.push((
                stream.len() - rest.len() - record.len(),
                field(record, 0, 2)?,
            ));
        }
    }
    let rows = Vec::from_iter(BTreeSet::from_iter(cells.iter().map(|(_, row)| *row)));
    let mut compact = stream.to_vec();
    for (offset, row) in cells {
        let rank = rows.partition_point(|other| *other < row) as u16;
        compact[offset..offset + 2].copy_from_slice(&rank.to_le_bytes());
    }
    Ok((compound_file(&compact).map_err(damaged)?, rows))
}

fn compound_file(workbook_stream: &[u8]) -> io::Result<Vec<u8>> {
    let mut file = CompoundFile::create_with_version(Version::V3, Cursor::new(Vec::new()))?;
    file.create_stream("Workbook")?.write_all(workbook_stream)?;
    file.flush()?;
    Ok(file.into_inner().into_inner())
}

/// What holds for all sheets.
#[derive(Default)]
struct Globals {
    styles: Styles,
    /// Where in the stream each sheet starts.
    sheet_starts: Vec<usize>,
    /// Whether it names the version of Excel that calculated its formulas.
    was_calculated: bool,
}

fn globals(mut stream: &[u8]) -> Result<Globals> {
    let mut globals = Globals::default();
    let mut is_unicode = true;
    while let Some((kind, record)) = next_record(&mut stream) {
        match kind {
            BEGIN => is_unicode = field(record, 0, 2)? >= UNICODE_VERSION,
            FORMAT => {
                let id = field(record, 0, 2)? as u16;
                let code = format_code(record, is_unicode)?;
                globals.styles.defined.insert(id, is_percentage(&code));
            }
            STYLE => globals.styles.formats.push(field(record, 2, 2)? as u16),
            CALCULATED_BY => globals.was_calculated = true,
            SHEET => globals.sheet_starts.push(field(record, 0, 4)? as usize),
            END => break,
            _ => {}
        }
    }
    Ok(globals)
}

/// Only its ASCII characters matter, so the code page does not.
fn format_code(record: &[u8], is_unicode: bool) -> Result<String> {
    let is_wide = is_unicode && field(record, 4, 1)? & 1 != 0;
    let characters = record.get(if is_unicode { 5 } else { 3 }..);
    let units = (characters.unwrap_or_default()).chunks_exact(if is_wide { 2 } else { 1 });
    let code = units.map(|unit| match unit {
        [byte] | [byte, 0] => char::from(*byte),
        _ => char::REPLACEMENT_CHARACTER,
    });
    Ok(code.collect())
}

fn details(mut stream: &[u8], globals: &Globals) -> Result<SheetDetails> {
    let (mut details, styles) = (SheetDetails::default(), &globals.styles);
    // A library that cannot calculate gives every formula an empty text.
    let mut was_calculated = globals.was_calculated;
    // A chart in the sheet has a beginning and an end of its own.
    let mut depth = 0;
    while let Some((kind, record)) = next_record(&mut stream) {
        match kind {
            BEGIN => depth += 1,
            END if depth <= 1 => break,
            END => depth -= 1,
            _ if depth > 1 => {}
            ROW if field(record, 12, 1)? & HIDDEN != 0 => {
                details.hidden_rows.insert(field(record, 0, 2)?);
            }
            FORMULA if has_empty_text(record) => {
                let at = (field(record, 0, 2)?, field(record, 2, 2)?);
                details.texts.insert(at, UNSAVED_FORMULA.to_owned());
            }
            FORMULA => {
                was_calculated = true;
                add_percentages(record, 1, styles, &mut details)?;
            }
            NUMBER | SHORT_NUMBER => add_percentages(record, 1, styles, &mut details)?,
            SHORT_NUMBERS => {
                let count = record.len().saturating_sub(6) / 6;
                add_percentages(record, count, styles, &mut details)?;
            }
            _ => {}
        }
    }
    if was_calculated {
        details.texts.clear();
    }
    Ok(details)
}

/// The value of a formula is eight bytes. If the last two are all ones, the first says what it is.
fn has_empty_text(formula: &[u8]) -> bool {
    matches!(formula.get(6..14), Some([3, .., 0xff, 0xff]))
}

/// A record of `count` numbers has their row and first column, and then a style every six bytes.
fn add_percentages(
    record: &[u8],
    count: usize,
    styles: &Styles,
    details: &mut SheetDetails,
) -> Result<()> {
    let (row, first) = (field(record, 0, 2)?, field(record, 2, 2)?);
    for index in 0..count {
        if styles.is_percentage(field(record, 4 + 6 * index, 2)? as usize)? {
            details.percentages.insert((row, first + index as u32));
        }
    }
    Ok(())
}

/// Takes the kind and the content of one record off the front of `stream`.
fn next_record<'s>(stream: &mut &'s [u8]) -> Option<(u32, &'s [u8])> {
    let head = stream.split_off(..4)?;
    let length = field(head, 2, 2).ok()? as usize;
    Some((field(head, 0, 2).ok()?, stream.split_off(..length)?))
}
