//! `--where`: the rows of a table that have some value.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::cell::Cell;
use super::limits::excerpt;
use super::number::plain_number;
use super::selector::Selector;
use super::sheet::Record;
use super::tables::Table;
use crate::error::{Error, Result};

/// `COLUMN=VALUE`.
#[derive(Clone, Debug)]
pub struct RowFilter {
    pub column: Selector,
    pub value: String,
}

impl RowFilter {
    /// Whether `cell` holds the value: as text in any letter case, or as the same number.
    fn matches(&self, cell: Cell<'_>) -> bool {
        let text = cell.text();
        let lower_case = text.chars().flat_map(char::to_lowercase);
        lower_case.eq(self.value.chars().flat_map(char::to_lowercase))
            || plain_number(&self.value).is_some_and(|value| plain_number(&text) == Some(value))
    }
}

impl FromStr for RowFilter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text.rsplit_once('=');
        let filter = parts.and_then(|(column, value)| {
            Some(Self {
                column: Selector::of_one_column(column)?,
                value: value.trim().to_owned(),
            })
        });
        filter.ok_or_else(|| {
            Error::usage(format!("cannot read the condition `{text}`"))
                .with_remedy("write it like Liquid=water, or 1=water for the first column")
        })
    }
}

impl fmt::Display for RowFilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.column, self.value)
    }
}

/// Every `--where` of a command, each with its column in one table.
#[derive(Default)]
pub struct Filters<'f>(Vec<(usize, &'f RowFilter)>);

impl<'f> Filters<'f> {
    pub fn new(filters: &'f [RowFilter], table: &Table) -> Result<Self> {
        let placed = filters.iter().map(|filter| {
            let fault = match filter.column.find(&table.headings)[..] {
                [column] => return Ok((column, filter)),
                [] => "no column",
                _ => "more than one column",
            };
            Err(table.ask(
                format!("the table has {fault} `{}` for --where", filter.column),
                "spell the name as in the header, or give the column's number",
            ))
        });
        placed.collect::<Result<_>>().map(Self)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|(column, _)| *column)
    }

    /// Whether `record` matches in every column. Of several values for one column, any will do.
    #[inline(always)]
    pub fn keeps(&self, record: Record<'_>) -> bool {
        self.0.is_empty()
            || self.columns().all(|column| {
                let mut of_column = self.0.iter().filter(|(other, _)| *other == column);
                of_column.any(|(_, filter)| filter.matches(record.cell(column)))
            })
    }

    /// The error for a table of which no row is kept.
    pub fn nothing_matches(&self, table: &Table) -> Error {
        let conditions = Vec::from_iter(self.0.iter().map(|(_, filter)| format!("`{filter}`")));
        let cells = self.columns().flat_map(|column| table.sample_of(column));
        let values = cells.map(|cell| format!("`{}`", excerpt(&cell.text())));
        table.ask(
            format!("no row has {}", conditions.join(" and ")),
            format!(
                "give --where a value as the table has it, such as {}",
                values.unique().take(5).join(", ")
            ),
        )
    }
}
