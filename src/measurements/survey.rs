//! The tables of a file as the reader splits them, for a person who is to point at their columns.

use std::collections::HashMap;

use serde::Serialize;

use super::choice::likeliest;
use super::need::Need;
use super::record::ColumnRecord;
use super::store::Measurements;
use crate::table::find::{self, TableBounds};
use crate::table::{Content, Role, Table, assign, excerpt};

/// So many rows of each table are shown.
const SHOWN_ROWS: usize = 30;

pub struct Survey {
    pub tables: Vec<TableView>,
    /// The index of the table that is read, or is likeliest to be.
    pub chosen: usize,
}

#[derive(Serialize)]
pub struct TableView {
    description: String,
    /// Until the table has been read, they have only the roles that their headings settle.
    columns: Vec<ColumnRecord>,
    rows: Vec<RowView>,
    row_count: usize,
}

#[derive(Serialize)]
struct RowView {
    line: usize,
    cells: Vec<String>,
}

impl Survey {
    /// `number` is that of `--table`. A file that has no tables, or cannot be read, gives none.
    pub fn of(bytes: &[u8], number: Option<usize>) -> Self {
        let sheets = Content::of(bytes, None).and_then(Content::into_sheets);
        let tables = sheets.and_then(|sheets| find::tables(sheets, TableBounds::default()));
        let tables = tables.unwrap_or_default();
        Self {
            chosen: number.map_or(likeliest(&tables), |number| number.saturating_sub(1)),
            tables: tables.iter().map(TableView::of).collect(),
        }
    }

    /// Takes the table, and the role and unit of its columns, from the `data` that the file gave.
    pub fn mark_as_read(&mut self, data: &Measurements) {
        let Some(record) = data.tables.first() else {
            return;
        };
        self.chosen = record.index;
        let view = self.tables.get_mut(record.index);
        for column in view.into_iter().flat_map(|view| &mut view.columns) {
            let mut read = record.columns.iter();
            if let Some(read) = read.find(|read| read.number == column.number) {
                column.clone_from(read);
            }
        }
    }
}

impl TableView {
    fn of(table: &Table) -> Self {
        let records = Vec::from_iter(table.records().take(SHOWN_ROWS));
        let columns = Vec::from_iter((table.first_column..table.width()).filter(|column| {
            !table.headings[*column].text.is_empty()
                || records
                    .iter()
                    .any(|record| !record.cell(*column).is_empty())
        }));
        let roles = named_roles(table);
        let column = |index: &usize| ColumnRecord {
            number: index + 1,
            heading: table.headings[*index].text.clone(),
            role: roles.get(index).map(Role::to_string),
            unit: table.headings[*index].unit.map(|unit| unit.to_string()),
        };
        let rows = records.iter().map(|record| RowView {
            line: record.line(),
            cells: Vec::from_iter(
                columns
                    .iter()
                    .map(|column| excerpt(&record.cell(*column).text())),
            ),
        });
        Self {
            description: table.describe(),
            columns: columns.iter().map(column).collect(),
            rows: rows.collect(),
            row_count: table.row_count,
        }
    }
}

/// By column. Each field is sought alone, so that a doubt about one does not hide the others.
fn named_roles(table: &Table) -> HashMap<usize, Role> {
    let mut roles = HashMap::new();
    for field in Need::Measurements.fields(true) {
        let role = field.role;
        for columns in assign(table, &[field], &[]).iter() {
            columns
                .all(&role)
                .for_each(|column| _ = roles.entry(column).or_insert(role));
        }
    }
    roles
}
