//! Excel's binary workbooks. The records are those of Microsoft's specification MS-XLSB.

use std::io::Cursor;

use calamine::{Reader, Xlsb};

use super::details::{CellSink, SheetDetails, Styles, field, is_percentage};
use super::package::{Package, linked};
use super::sheets::{choose, damaged, tabs_of};
use crate::error::Result;
use crate::table::formats::writer::Budget;
use crate::table::sheet::Sheet;

const ROW: u32 = 0x00;
/// The cells that state their column, and then their style.
const FIRST_CELL: u32 = 0x01;
const LAST_CELL: u32 = 0x0b;
/// The cells that follow the one before, and state only their style.
const FIRST_SHORT_CELL: u32 = 0x0c;
const LAST_SHORT_CELL: u32 = 0x12;
const FORMAT: u32 = 0x2c;
const STYLE: u32 = 0x2f;
const SHEET: u32 = 0x9c;
const BEGIN_CELL_STYLES: u32 = 0x269;
const END_CELL_STYLES: u32 = 0x26a;
/// In the twelfth byte of a row.
const HIDDEN: u32 = 0x10;

/// `main` is the part that lists the sheets.
pub fn sheets(
    bytes: &[u8],
    package: &mut Package<'_>,
    main: &str,
    wanted: Option<&str>,
    budget: &Budget,
) -> Result<Vec<Sheet>> {
    let mut book = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let tabs = tabs_of(book.sheets_metadata());
    let links = package.links(main)?;
    let sheet_links = sheet_links(&package.bytes(main)?)?;
    let styles = match links.iter().find(|link| link.kind == "styles") {
        Some(link) => styles(&package.bytes(&link.part)?)?,
        None => Styles::default(),
    };
    let mut sheets = Vec::new();
    for index in choose(&tabs, wanted)? {
        let part = linked(&links, sheet_links.get(index))?;
        let details = details(&package.bytes(part)?, &styles)?;
        let name = &tabs[index].name;
        let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let mut writer = CellSink::new(name, details, merged, budget);
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let value = cell.get_value().clone().into();
            writer.put(cell.get_position(), &value, false)?;
        }
        sheets.push(writer.finish()?);
    }
    Ok(sheets)
}

/// The id of the link to each sheet. A sheet with none is left out, as calamine leaves it out.
fn sheet_links(mut part: &[u8]) -> Result<Vec<String>> {
    let mut ids = Vec::new();
    while let Some((kind, record)) = next_record(&mut part)? {
        if kind == SHEET && field(record, 8, 4)? != u32::MAX {
            ids.push(text(record, 8)?);
        }
    }
    Ok(ids)
}

fn styles(mut part: &[u8]) -> Result<Styles> {
    let mut styles = Styles::default();
    let mut are_of_cells = false;
    while let Some((kind, record)) = next_record(&mut part)? {
        match kind {
            FORMAT => {
                let id = field(record, 0, 2)? as u16;
                styles.defined.insert(id, is_percentage(&text(record, 2)?));
            }
            BEGIN_CELL_STYLES | END_CELL_STYLES => are_of_cells = kind == BEGIN_CELL_STYLES,
            STYLE if are_of_cells => styles.formats.push(field(record, 2, 2)? as u16),
            _ => {}
        }
    }
    Ok(styles)
}

fn details(mut part: &[u8], styles: &Styles) -> Result<SheetDetails> {
    let mut details = SheetDetails::default();
    let (mut row, mut column) = (0, 0_u32);
    while let Some((kind, record)) = next_record(&mut part)? {
        let style = match kind {
            FIRST_CELL..=LAST_CELL => {
                column = field(record, 0, 4)?;
                field(record, 4, 3)?
            }
            FIRST_SHORT_CELL..=LAST_SHORT_CELL => field(record, 0, 3)?,
            ROW => {
                (row, column) = (field(record, 0, 4)?, 0);
                if field(record, 11, 1)? & HIDDEN != 0 {
                    details.hidden_rows.insert(row);
                }
                continue;
            }
            _ => continue,
        };
        if styles.is_percentage(style as usize)? {
            details.percentages.insert((row, column));
        }
        column = column.saturating_add(1);
    }
    Ok(details)
}

/// Takes the kind and the content of one record off the front of `part`.
fn next_record<'p>(part: &mut &'p [u8]) -> Result<Option<(u32, &'p [u8])>> {
    if part.is_empty() {
        return Ok(None);
    }
    let (kind, length) = (packed_number(part)?, packed_number(part)?);
    let record = part.split_off(..length as usize);
    let record = record.ok_or_else(|| damaged("a record is cut short"))?;
    Ok(Some((kind, record)))
}

/// Seven bits in each of up to four bytes. The eighth says that another byte follows.
fn packed_number(part: &mut &[u8]) -> Result<u32> {
    let mut number = 0;
    for shift in [0, 7, 14, 21] {
        let byte = field(part, 0, 1)?;
        *part = &part[1..];
        number |= (byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            break;
        }
    }
    Ok(number)
}

/// A count of characters, and then those in UTF-16.
fn text(record: &[u8], offset: usize) -> Result<String> {
    let count = field(record, offset, 4)? as usize;
    let units = record[offset + 4..].chunks_exact(2).take(count);
    let units: Vec<u16> = units.map(|b| u16::from_le_bytes([b[0], b[1]])).collect();
    Ok(String::from_utf16_lossy(&units))
}
