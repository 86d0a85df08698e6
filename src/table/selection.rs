//! How a user points to a part of a file: a table, a rectangle of cells, or some of the rows.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::filter::RowFilter;
use crate::error::{Error, Result};
use crate::flags::parsed;
use crate::units::Temperature;

// Flags of every command that reads a table. A doc comment here would become a heading of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Selection {
    /// The table to read, counting from 1, if the file has several
    #[arg(id = "table_number", long = "table", value_name = "N", value_parser = table_number)]
    pub table: Option<usize>,
    /// Read only this rectangle, as a spreadsheet names it; column numbers then count from its left edge
    #[arg(long, value_name = "A1:D10", value_parser = parsed::<CellRange>)]
    pub cells: Option<CellRange>,
    /// Read only the rows with this value, in any letter case, as in Liquid=water; may be repeated
    #[arg(id = "where", long = "where", value_name = "COLUMN=VALUE", value_parser = parsed::<RowFilter>)]
    pub filters: Vec<RowFilter>,
    /// The temperature of rows that state none, with its unit, as in 25C
    #[arg(id = "row_temperature", long = "temperature", value_name = "T", value_parser = parsed::<Temperature>, allow_negative_numbers = true)]
    pub temperature: Option<Temperature>,
}

pub fn table_number(text: &str) -> Result<usize, &'static str> {
    let number = text.trim().parse().ok().filter(|number| *number > 0);
    number.ok_or("give a whole number; tables count from 1")
}

/// A rectangle such as `A1:D10`, or whole columns such as `A:D`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellRange {
    /// From 1, as the lines of a file.
    pub rows: RangeInclusive<usize>,
    /// From 0, as the cells of a record.
    pub columns: RangeInclusive<usize>,
}

impl FromStr for CellRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = text.replace(['$', ' '], "");
        let corners = plain.split_once(':');
        let corners = corners.and_then(|(first, last)| corner(first).zip(corner(last)));
        let Some(((left, top), (right, bottom))) = corners else {
            return Err(Error::usage(format!("cannot read the cells `{text}`"))
                .with_remedy("name two corners, as in A1:D10, or whole columns, as in A:D"));
        };
        let (top, bottom) = (top.unwrap_or(1), bottom.unwrap_or(usize::MAX));
        Ok(Self {
            rows: top.min(bottom)..=top.max(bottom),
            columns: left.min(right)..=left.max(right),
        })
    }
}

/// The column of `D10`, from 0, and its row if it names one.
pub fn corner(name: &str) -> Option<(usize, Option<usize>)> {
    let digits = name.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let letters = &name[..name.len() - digits.len()];
    if !(1..=3).contains(&letters.len()) {
        return None;
    }
    let column = letters.bytes().fold(0, |column, letter| {
        26 * column + usize::from(letter.to_ascii_uppercase() - b'A') + 1
    });
    let row = match digits {
        "" => None,
        _ => Some(digits.parse().ok().filter(|row| *row > 0)?),
    };
    Some((column - 1, row))
}

/// What a spreadsheet calls the column `index`, from 0.
fn column_letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => last.to_string(),
        higher => format!("{}{last}", column_letters(higher - 1)),
    }
}

impl fmt::Display for CellRange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let left = column_letters(*self.columns.start());
        let right = column_letters(*self.columns.end());
        match (*self.rows.start(), *self.rows.end()) {
            (top, usize::MAX) => write!(f, "{left}{top}:{right}"),
            (top, bottom) => write!(f, "{left}{top}:{right}{bottom}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_range_is_named_as_in_a_spreadsheet() {
        for (text, rows, columns, shown) in [
            ("A1:D10", 1..=10, 0..=3, "A1:D10"),
            ("$ab$7:z2", 2..=7, 25..=27, "Z2:AB7"),
            ("B:C", 1..=usize::MAX, 1..=2, "B1:C"),
        ] {
            let range: CellRange = text.parse().unwrap();
            assert_eq!(range, CellRange { rows, columns });
            assert_eq!(range.to_string(), shown);
        }
        for text in ["A1", "A0:B2", "1:2", "A1:B2:C3", "ABCD1:A2", "é1:B2"] {
            assert!(text.parse::<CellRange>().is_err(), "{text}");
        }
    }
}
