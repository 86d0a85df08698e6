//! The record of which columns of a file were read, and as what.

use itertools::Itertools;
use serde::Serialize;

use crate::table::{Origin, Role, excerpt};
use crate::text::{and_more, counted, first_few};

/// So many unread columns are named in the line about a file.
const NAMED_COLUMNS: usize = 5;
/// So many lines are given about files that were read in different ways.
const NAMED_FILES: usize = 5;

/// One column of a table, as the JSON of a command lists it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ColumnRecord {
    /// From 1, as `--column` takes it.
    pub number: usize,
    pub heading: String,
    /// None for a column that was not read.
    pub role: Option<String>,
    pub unit: Option<String>,
}

impl ColumnRecord {
    /// What a message calls it.
    pub fn name(&self) -> String {
        match self.heading.as_str() {
            "" => format!("column {}", self.number),
            heading => format!("`{}`", excerpt(heading)),
        }
    }
}

/// How the table of one file was read.
#[derive(Clone, Debug, Default)]
pub struct TableRecord {
    /// Its place among the tables of the file, from 0.
    pub index: usize,
    /// The lines of text above it.
    pub preface: Vec<String>,
    pub columns: Vec<ColumnRecord>,
    /// The numbers of the columns that have no role, and yet select or describe rows.
    pub consulted: Vec<usize>,
    /// The most decimals that a role's cells have, once they are in our units.
    pub decimals: Vec<(Role, usize)>,
    /// The texts that say what the whole table is about, such as its title.
    pub descriptions: Vec<String>,
    /// Whether the uncertainty of σ is called combined, and so includes that of the temperature.
    pub is_combined: bool,
}

/// A sentence for each file that says which columns were read. Files that were read alike share one.
pub fn columns_read(files: &[Origin], tables: &[TableRecord]) -> Vec<String> {
    let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
    for (file, table) in files.iter().zip(tables) {
        if table.columns.is_empty() {
            continue;
        }
        let text = describe(table);
        match groups.iter_mut().find(|(known, _)| *known == text) {
            Some((_, names)) => names.push(&file.name),
            None => groups.push((text, vec![&file.name])),
        }
    }
    let sentences = groups.iter().map(|(text, names)| match names.len() - 1 {
        0 => format!("{}: {text}", names[0]),
        more => format!("{} and {}: {text}", names[0], counted(more, "more file")),
    });
    first_few(sentences, NAMED_FILES, |more| {
        format!("The JSON lists the columns of the other files, which have {more} more layouts.")
    })
}

/// "temperature is `t (°C)`, sigma is `γ`. Not read: `pH`."
fn describe(table: &TableRecord) -> String {
    let columns = || table.columns.iter();
    let roles = columns().filter_map(|column| column.role.as_deref());
    let mut read = roles.unique().map(|role| {
        let own = columns().filter(|column| column.role.as_deref() == Some(role));
        let names = own.map(ColumnRecord::name).unique().join(" and ");
        format!("{} is {names}", role.replace('_', " "))
    });
    let unread = columns().filter(|c| c.role.is_none() && !table.consulted.contains(&c.number));
    let unread = first_few(unread.map(ColumnRecord::name), NAMED_COLUMNS, and_more);
    let mut text = read.join(", ") + ".";
    if !unread.is_empty() {
        text += &format!(" Not read: {}.", unread.join(", "));
    }
    text
}
