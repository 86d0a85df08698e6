//! Brings a file to its tables, and keeps those that the user points to.

use std::sync::Arc;

use super::options::AuditOptions;
use crate::error::{Error, Result};
use crate::table::find::{self, TableBounds};
use crate::table::{self, Content, Origin, Sheet, Source};

/// Every cell of a table is held with its text, so these limits keep a table under 2 GB.
const MAX_LINES: usize = 2_000_000;
const MAX_CELLS: usize = 8_000_000;

pub struct AuditFile {
    pub source: Source,
    pub origin: Origin,
    pub tables: Vec<table::Table>,
    pub has_several_sheets: bool,
}

impl AuditFile {
    /// None for a file of a folder that holds no table of data.
    pub fn read(source: Source, options: &AuditOptions) -> Result<Option<Self>> {
        let bytes = source.read()?;
        let origin = source.origin(&bytes);
        let sheets = match Content::of(&bytes, options.sheet.as_deref())? {
            Content::Foreign(_) if source.is_in_folder => return Ok(None),
            content => content.into_sheets()?,
        };
        drop(bytes);
        sheets.iter().try_for_each(check_size)?;
        let has_several_sheets = sheets.iter().filter_map(Sheet::name).count() > 1;
        let bounds = TableBounds {
            cells: options.selection.cells.as_ref(),
            keeps_width: false,
        };
        let mut tables = find::tables(sheets.into_iter().map(Arc::new), bounds)?;
        if source.is_in_folder && !tables.iter().any(table::Table::may_be_data) {
            return Ok(None);
        }
        match options.selection.table {
            Some(number) => tables = vec![tables.swap_remove(table::numbered(&tables, number)?)],
            None => tables
                .iter()
                .try_for_each(table::Table::check_none_is_included)?,
        }
        Ok(Some(Self {
            source,
            origin,
            tables,
            has_several_sheets,
        }))
    }
}

fn check_size(sheet: &Sheet) -> Result<()> {
    let cells = sheet.records(0..sheet.len()).map(|record| record.len());
    if sheet.len() <= MAX_LINES && cells.sum::<usize>() <= MAX_CELLS {
        return Ok(());
    }
    Err(
        Error::limit("the table is past audit's limit of 2 million lines and 8 million cells")
            .with_remedy("split it, or keep only the columns that are to be audited"),
    )
}
