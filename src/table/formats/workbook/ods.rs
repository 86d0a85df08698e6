//! OpenDocument spreadsheets, packed or flat, read in one pass over their XML.

use std::collections::{HashMap, HashSet};
use std::io::BufRead;

use quick_xml::events::{BytesStart, Event};

use super::details::{date, percentage};
use super::package::{attribute, each_event, push_characters};
use super::sheets::{Tab, choose, damaged};
use crate::error::Result;
use crate::table::cell::UNSAVED_FORMULA;
use crate::table::formats::typeset::{Raised, push_run};
use crate::table::formats::writer::{Budget, CellExtent, HeldCell, SheetWriter};
use crate::table::number::plain_number;
use crate::table::sheet::{Sheet, SheetKind};

pub fn sheets(xml: impl BufRead, wanted: Option<&str>, budget: &Budget) -> Result<Vec<Sheet>> {
    let mut book = Book::default();
    each_event(xml, |event| book.take(event, budget))?;
    let chosen: HashSet<usize> = choose(&book.tabs, wanted)?.into_iter().collect();
    let writers = book.writers.into_iter().enumerate();
    let writers = writers.filter(|(index, _)| chosen.contains(index));
    Ok(writers.map(|(_, writer)| writer.sheet).collect())
}

#[derive(Default)]
struct Book<'b> {
    /// The name of the style that is being defined.
    style: String,
    /// The styles that hide a sheet.
    hidden_styles: HashSet<String>,
    /// The styles of superscripts and subscripts.
    raised_styles: HashMap<String, Raised>,
    tabs: Vec<Tab>,
    /// One for each sheet.
    writers: Vec<SheetWriter<'b>>,
    row: OdsRow,
    cell: Option<OdsCell>,
}

#[derive(Default)]
struct OdsRow {
    /// How many times it stands in the sheet.
    count: usize,
    is_hidden: bool,
    next_column: usize,
    /// Those that are not empty.
    cells: Vec<RepeatedCell>,
}

struct RepeatedCell {
    column: usize,
    /// How many times it stands in the row.
    count: usize,
    extent: CellExtent,
    value: HeldCell,
}

impl<'b> Book<'b> {
    fn take(&mut self, event: &Event<'_>, budget: &'b Budget) -> Result<()> {
        if let Some(cell) = &mut self.cell {
            if cell.take(event, &self.raised_styles) {
                return Ok(());
            }
            return self.end_cell();
        }
        match event {
            Event::Start(tag) => self.start(tag, budget),
            Event::End(tag) if tag.local_name().as_ref() == "table-row" => self.end_row(budget),
            _ => Ok(()),
        }
    }

    fn start(&mut self, tag: &BytesStart<'_>, budget: &'b Budget) -> Result<()> {
        match tag.name().as_ref() {
            "office:text" | "office:presentation" => {
                return Err(damaged("it is another kind of document"));
            }
            "style:text-properties" => {
                let raised = Raised::named(&attribute(tag, "text-position").unwrap_or_default());
                (self.raised_styles).extend(raised.map(|raised| (self.style.clone(), raised)));
            }
            "style:style" => self.style = attribute(tag, "name").unwrap_or_default().into(),
            "style:table-properties" if attribute(tag, "display").as_deref() == Some("false") => {
                self.hidden_styles.insert(self.style.clone());
            }
            "table:table" => {
                let name = attribute(tag, "name").unwrap_or_default().into_owned();
                let style = attribute(tag, "style-name").unwrap_or_default();
                let kind = SheetKind::Worksheet(name.clone());
                self.writers.push(SheetWriter::new(kind, budget));
                let is_visible = !self.hidden_styles.contains(&*style);
                self.tabs.push(Tab { name, is_visible });
            }
            "table:table-row" => {
                self.row = OdsRow {
                    count: count(tag, "number-rows-repeated"),
                    is_hidden: attribute(tag, "visibility").is_some_and(|state| state != "visible"),
                    ..OdsRow::default()
                };
            }
            "table:table-cell" | "table:covered-table-cell" => self.cell = Some(OdsCell::new(tag)),
            _ => {}
        }
        Ok(())
    }

    fn end_cell(&mut self) -> Result<()> {
        let Some(open) = self.cell.take() else {
            return Ok(());
        };
        let cell = RepeatedCell {
            column: self.row.next_column,
            count: open.count,
            extent: open.extent,
            value: open.into_value()?,
        };
        self.row.next_column = cell.column.saturating_add(cell.count);
        if !cell.value.as_cell().is_empty() {
            self.row.cells.push(cell);
        }
        Ok(())
    }

    /// Empty rows and cells are only counted, so that a distant cell costs nothing.
    fn end_row(&mut self, budget: &Budget) -> Result<()> {
        let row = std::mem::take(&mut self.row);
        let Some(writer) = self.writers.last_mut() else {
            return Ok(());
        };
        if row.cells.is_empty() {
            return writer.go_to_row(writer.row().saturating_add(row.count));
        }
        for cell in &row.cells {
            let times = cell.count.saturating_mul(row.count);
            budget.repeat(cell.value.text(), times.saturating_sub(1))?;
        }
        for _ in 0..row.count {
            for cell in &row.cells {
                for offset in 0..cell.count {
                    writer.put(cell.column.saturating_add(offset), &cell.value, cell.extent)?;
                }
            }
            let next = writer.row().saturating_add(1);
            if row.is_hidden {
                writer.sheet.about.hidden.push(next);
            }
            writer.go_to_row(next)?;
        }
        Ok(())
    }
}

struct OdsCell {
    count: usize,
    extent: CellExtent,
    kind: String,
    /// The value that its attributes give.
    value: Option<String>,
    has_formula: bool,
    is_error: bool,
    /// The text of its paragraphs.
    shown: String,
    /// How many elements are open inside it.
    depth: usize,
    /// Whether the open child is a paragraph, and not a comment or a drawing.
    is_in_paragraph: bool,
    /// Where the open span stands.
    raised: Option<Raised>,
}

impl OdsCell {
    fn new(tag: &BytesStart<'_>) -> Self {
        // LibreOffice gives the type twice, and only its own attribute knows errors.
        let mut attributes = tag.attributes();
        let is_error = (attributes.with_checks(false).flatten())
            .any(|a| a.key.local_name().as_ref() == "value-type" && a.value == "error");
        let names = [
            "value",
            "date-value",
            "time-value",
            "boolean-value",
            "string-value",
        ];
        let value = names.into_iter().find_map(|name| attribute(tag, name));
        Self {
            count: count(tag, "number-columns-repeated"),
            extent: CellExtent {
                rows: count(tag, "number-rows-spanned"),
                columns: count(tag, "number-columns-spanned"),
            },
            kind: attribute(tag, "value-type").unwrap_or_default().into(),
            value: value.map(Into::into),
            has_formula: attribute(tag, "formula").is_some(),
            is_error,
            shown: String::new(),
            depth: 0,
            is_in_paragraph: false,
            raised: None,
        }
    }

    /// False at the end of the cell.
    fn take(&mut self, event: &Event<'_>, raised_styles: &HashMap<String, Raised>) -> bool {
        match event {
            Event::End(_) if self.depth == 0 => return false,
            Event::End(_) => {
                self.depth -= 1;
                self.raised = None;
                self.is_in_paragraph &= self.depth > 0;
            }
            Event::Start(tag) => {
                let name = tag.local_name();
                self.is_in_paragraph |= self.depth == 0 && name.as_ref() == "p";
                self.depth += 1;
                let style = attribute(tag, "style-name").filter(|_| name.as_ref() == "span");
                self.raised = style.and_then(|style| raised_styles.get(&*style).copied());
                if self.is_in_paragraph && matches!(name.as_ref(), "p" | "s" | "tab" | "line-break")
                {
                    self.shown.push(' ');
                }
            }
            _ if self.is_in_paragraph => {
                let mut run = String::new();
                push_characters(&mut run, event);
                push_run(&mut self.shown, &run, self.raised);
            }
            _ => {}
        }
        true
    }

    fn into_value(self) -> Result<HeldCell> {
        let shown = self.shown.trim();
        Ok(HeldCell::Text(match (self.kind.as_str(), self.value) {
            _ if self.is_error && shown.starts_with('#') => shown.to_owned(),
            _ if self.is_error => "#VALUE!".to_owned(),
            ("float" | "currency" | "percentage", Some(value)) => {
                let value: f64 = (value.trim().parse())
                    .map_err(|_| damaged("the value of a numeric cell is not a number"))?;
                match self.kind == "percentage" || is_shown_as_percentage(value, shown) {
                    true => percentage(value),
                    false => return Ok(HeldCell::Number(value)),
                }
            }
            ("date", Some(value)) => date(&value),
            (_, Some(value)) => value,
            (kind, None) if self.has_formula && shown.is_empty() && kind != "string" => {
                UNSAVED_FORMULA.to_owned()
            }
            (_, None) => shown.to_owned(),
        }))
    }
}

/// Some programs give a plain number a per-cent style. A `%` that is only a label scales nothing.
fn is_shown_as_percentage(value: f64, shown: &str) -> bool {
    let shown = shown.strip_suffix('%').and_then(plain_number);
    shown.is_some_and(|shown| (shown - 100.0 * value).abs() < (shown - value).abs())
}

/// An attribute that counts rows or columns, and is 1 if it is absent.
fn count(tag: &BytesStart<'_>, name: &str) -> usize {
    let count = attribute(tag, name).and_then(|count| count.parse().ok());
    count.unwrap_or(1).max(1)
}
