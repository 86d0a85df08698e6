//! What a sheet says about its cells besides their values, and the text of a cell that follows.

use std::collections::{HashMap, HashSet};

use calamine::{Data, Dimensions};

use super::sheets::damaged;
use crate::error::Result;
use crate::table::formats::writer::{Budget, CellExtent, HeldCell, SheetWriter};
use crate::table::sheet::{Sheet, SheetKind};
use crate::text::significant;

/// The built-in number formats `0%` and `0.00%`.
const PERCENT_FORMATS: [u16; 2] = [9, 10];

/// The row and the column, both from 0, as calamine gives them.
pub type Position = (u32, u32);

#[derive(Debug, Default)]
pub struct SheetDetails {
    pub hidden_rows: HashSet<u32>,
    pub percentages: HashSet<Position>,
    /// The cells that show something other than their stored value.
    pub texts: HashMap<Position, String>,
}

/// Takes the values of one sheet from calamine, row by row.
pub struct CellSink<'b> {
    writer: SheetWriter<'b>,
    details: SheetDetails,
    /// By their first cell.
    merged: HashMap<Position, CellExtent>,
    last: Option<Position>,
}

impl<'b> CellSink<'b> {
    pub fn new(
        name: &str,
        details: SheetDetails,
        merged: Vec<Dimensions>,
        budget: &'b Budget,
    ) -> Self {
        let extents = merged.into_iter().map(|Dimensions { start, end }| {
            let rows = end.0.saturating_sub(start.0) as usize + 1;
            let columns = end.1.saturating_sub(start.1) as usize + 1;
            (start, CellExtent { rows, columns })
        });
        Self {
            writer: SheetWriter::new(SheetKind::Worksheet(name.to_owned()), budget),
            details,
            merged: extents.collect(),
            last: None,
        }
    }

    /// `is_percentage` is for a format that the details do not list.
    pub fn put(&mut self, at: Position, value: &Data, is_percentage: bool) -> Result<()> {
        let value = match self.details.texts.remove(&at) {
            Some(text) => HeldCell::Text(text),
            None => shown(
                value,
                is_percentage || self.details.percentages.contains(&at),
            ),
        };
        if value.as_cell().is_empty() {
            return Ok(());
        }
        if self.last.is_some_and(|last| at <= last) {
            return Err(damaged("its cells are out of order"));
        }
        let (row, column) = at;
        if self.last.is_none_or(|(last_row, _)| last_row < row) {
            self.writer.go_to_row(row as usize)?;
            if self.details.hidden_rows.contains(&row) {
                self.writer.sheet.about.hidden.push(row as usize + 1);
            }
        }
        self.last = Some(at);
        let extent = self.merged.get(&at).unwrap_or(&CellExtent::SINGLE);
        self.writer.put(column as usize, &value, *extent)
    }

    pub fn finish(mut self) -> Result<Sheet> {
        self.writer.go_to_row(self.writer.row() + 1)?;
        Ok(self.writer.sheet)
    }
}

fn shown(value: &Data, is_percentage: bool) -> HeldCell {
    HeldCell::Text(match value {
        Data::Float(value) if is_percentage => percentage(*value),
        Data::Int(value) if is_percentage => percentage(*value as f64),
        Data::Float(value) => return HeldCell::Number(*value),
        Data::Int(value) => return HeldCell::Number(*value as f64),
        Data::DateTime(serial) => {
            let (year, month, day, ..) = serial.to_ymd_hms_milli();
            date(&format!("{year}-{month:02}-{day:02}"))
        }
        Data::DateTimeIso(iso) => date(iso),
        value => value.to_string(),
    })
}

/// `0.7%` for 0.007, without the noise of the multiplication.
pub fn percentage(share: f64) -> String {
    format!("{}%", significant(share * 100.0, f64::DIGITS as usize))
}

/// Spreadsheets turn 25.1 into a date, which must not pass for a value.
pub fn date(iso: &str) -> String {
    format!("date {}", iso.split('T').next().unwrap_or_default())
}

/// Whether a number format shows 0.005 as 0.5 %. A sign that is quoted, escaped, or only there to
/// pad the cell, does not.
pub fn is_percentage(code: &str) -> bool {
    let mut characters = code.chars();
    while let Some(c) = characters.next() {
        match c {
            '%' => return true,
            '\\' | '_' | '*' => _ = characters.next(),
            '"' => _ = characters.find(|c| *c == '"'),
            '[' => _ = characters.find(|c| *c == ']'),
            _ => {}
        }
    }
    false
}

/// The number formats of a binary workbook.
#[derive(Debug, Default)]
pub struct Styles {
    /// For each format that the workbook defines, whether it shows a percentage.
    pub defined: HashMap<u16, bool>,
    /// The format of each style.
    pub formats: Vec<u16>,
}

impl Styles {
    pub fn is_percentage(&self, style: usize) -> Result<bool> {
        match self.formats.get(style) {
            Some(format) => {
                let defined = self.defined.get(format).copied();
                Ok(defined.unwrap_or(PERCENT_FORMATS.contains(format)))
            }
            None if style == 0 => Ok(false),
            None => Err(damaged(
                "a cell's format is missing, so it may or may not be a percentage",
            )),
        }
    }
}

/// The little-endian number of `size` bytes at `offset` of a binary record.
pub fn field(record: &[u8], offset: usize, size: usize) -> Result<u32> {
    let bytes = record.get(offset..offset + size);
    let bytes = bytes.ok_or_else(|| damaged("a record is cut short"))?;
    Ok((bytes.iter().rev()).fold(0, |number, byte| number << 8 | u32::from(*byte)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_bare_per_cent_sign_scales_a_cell() {
        for code in ["0%", "0.00 %", "\"±\"0.0%", "[Red]0.0%;-0.0%"] {
            assert!(is_percentage(code), "{code}");
        }
        for code in ["0.0", "0.0_%", "0.0\\%", "0.0\" %\"", "0*%", "0[$%-409]"] {
            assert!(!is_percentage(code), "{code}");
        }
    }
}
