//! Brings the bytes of a file to [`Sheet`]s. The content decides the format, and the name never does.
//!
//! Plain `text` is one sheet, and a `workbook` has its own. A document gives one for each of its
//! `latex` and `html` tables, and one for the text around them, which may hold tables too. A cell comes
//! out as a number, or as the plain text that its reader sees, such as `σ, 10^-3 N/m` or `0.5%`.

mod html;
mod inline;
mod latex;
#[cfg(test)]
mod tests;
mod text;
mod typeset;
mod unreadable;
mod workbook;
mod writer;

use std::borrow::Cow;

use memchr::memchr;

use super::sheet::Sheet;
use crate::decode::decode;
use crate::error::{Error, Result};
use crate::own_files::is_own_report;
pub use inline::plain;
use writer::{Budget, Marked};

/// A document shows its first table, or its class, within this many bytes.
const OPENING_BYTES: usize = 1 << 20;
/// What opens a marked-up table, or a document that may have one further down.
const MARKERS: [&str; 7] = [
    "<table",
    "<TABLE",
    "<tr>",
    "<tr ",
    "<TR>",
    "\\documentclass",
    "\\begin{",
];
/// A Markdown file may open with one of these too.
const HTML_OPENINGS: &str =
    "html head meta body title style script div p pre a img center details h1 h2 h3";

/// What a file holds.
pub enum Content {
    /// Its visible sheets or the one that is named, its marked-up tables, or its text.
    Sheets(Vec<Sheet>),
    ThermoMl(String),
    /// It is no data file. The error says what it is.
    Foreign(Error),
}

impl Content {
    /// `wanted` is a sheet of a workbook, by name or by number.
    pub fn of(bytes: &[u8], wanted: Option<&str>) -> Result<Self> {
        let budget = Budget::default();
        if let Some(error) = unreadable::binary(bytes) {
            return Ok(Self::Foreign(error));
        }
        if is_own_report(bytes) {
            return Ok(Self::Foreign(unreadable::own_report()));
        }
        if workbook::is_packed(bytes) {
            return workbook::sheets(bytes, wanted, &budget).map(Self::Sheets);
        }
        let text = with_unix_endings(decode(bytes));
        let opening = &text[..text.floor_char_boundary(OPENING_BYTES)];
        if let Some(error) = unreadable::text(opening) {
            return Ok(Self::Foreign(error));
        }
        let root = first_tag(opening);
        let is_html = root
            .is_some_and(|root| super::vocabulary::is_among(&root.to_lowercase(), HTML_OPENINGS));
        match root {
            Some("office:document") => workbook::sheets(bytes, wanted, &budget).map(Self::Sheets),
            _ if wanted.is_some() => Err(Error::data("this is not a workbook, and has no sheets")
                .with_remedy("remove --sheet")),
            Some(root) if root.ends_with("DataReport") => Ok(Self::ThermoMl(text.into_owned())),
            _ if is_html || has_marked_tables(opening) => document(&text, &budget),
            Some(root) => Ok(Self::Foreign(unreadable::xml(root))),
            None => Ok(Self::Sheets(vec![text::sheet(&text)?])),
        }
    }

    /// For a command that takes only tables.
    pub fn into_sheets(self) -> Result<Vec<Sheet>> {
        match self {
            Self::Sheets(sheets) => Ok(sheets),
            Self::ThermoMl(_) => Err(Error::data(
                "a ThermoML file holds measurements, and no table",
            )
            .with_remedy("give it to `validate`")),
            Self::Foreign(error) => Err(error),
        }
    }
}

/// `text` with `\n` at the end of every line.
fn with_unix_endings(mut text: Cow<'_, str>) -> Cow<'_, str> {
    if memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n").into();
    }
    if !text.ends_with('\n') {
        text.to_mut().push('\n');
    }
    text
}

/// Markup counts only on a line that starts with some, since a cell of a CSV file may hold any text.
fn has_marked_tables(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_start);
    text.contains(['<', '\\'])
        && lines.any(|line| {
            line.starts_with(['<', '\\', '{']) && MARKERS.iter().any(|marker| line.contains(marker))
                || latex::is_bare_row(line)
        })
}

/// The name of the element with which `text` opens, after any comments and declarations.
fn first_tag(mut text: &str) -> Option<&str> {
    text = text.trim_start();
    while text.starts_with("<!") || text.starts_with("<?") {
        let end = if text.starts_with("<!--") { "-->" } else { ">" };
        text = text.split_once(end)?.1.trim_start();
    }
    let tag = text
        .strip_prefix('<')
        .filter(|tag| tag.starts_with(char::is_alphabetic))?;
    tag.split(|c: char| c.is_whitespace() || "/>".contains(c))
        .next()
}

fn document(text: &str, budget: &Budget) -> Result<Content> {
    let html::FoundTables {
        mut tables,
        preformatted,
    } = html::read(text, budget)?;
    let is_page = preformatted.is_some();
    if !is_page {
        tables.extend(latex::tables(text, budget)?);
    }
    let rest = match preformatted {
        Some(preformatted) => preformatted,
        None if latex::is_whole_document(text) && !latex::has_verbatim_data(text) => String::new(),
        None => text_outside(text, &tables),
    };
    tables.sort_by_key(|table| *table.lines.start());
    let mut sheets = Vec::from_iter(tables.into_iter().map(|table| table.sheet));
    sheets.retain(|sheet| !sheet.is_empty());
    if rest.contains(|c: char| c.is_ascii_digit()) {
        sheets.push(text::sheet(&rest)?);
    }
    Ok(match sheets.is_empty() {
        true => Content::Foreign(unreadable::document(is_page)),
        false => Content::Sheets(sheets),
    })
}

/// `text` with the lines of the `tables` left blank, so that every other line keeps its number.
fn text_outside(text: &str, tables: &[Marked]) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    for table in tables {
        let end = lines.len().min(*table.lines.end());
        if let Some(taken) = lines.get_mut(table.lines.start() - 1..end) {
            taken.fill("");
        }
    }
    lines.join("\n") + "\n"
}
