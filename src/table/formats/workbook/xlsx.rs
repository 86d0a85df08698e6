//! Excel's XML workbooks.

use std::collections::HashMap;
use std::io::{BufRead, Cursor};

use calamine::{Reader, Xlsx};
use quick_xml::events::{BytesStart, Event};

use super::details::{CellSink, Position, SheetDetails, is_percentage};
use super::package::{Package, attribute, each_event, is_set, linked, push_characters};
use super::sheets::{choose, damaged, tabs_of};
use crate::error::Result;
use crate::table::cell::UNSAVED_FORMULA;
use crate::table::formats::typeset::{Raised, push_run};
use crate::table::formats::writer::Budget;
use crate::table::selection::corner;
use crate::table::sheet::Sheet;

/// `main` is the part that lists the sheets.
pub fn sheets(
    bytes: &[u8],
    package: &mut Package<'_>,
    main: &str,
    wanted: Option<&str>,
    budget: &Budget,
) -> Result<Vec<Sheet>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let tabs = tabs_of(book.sheets_metadata());
    let mut outline = Outline::read(package.reader(main)?)?;
    let links = package.links(main)?;
    if let Some(link) = links.iter().find(|link| link.kind == "sharedStrings") {
        outline.read_rich_texts(package.reader(&link.part)?)?;
    }
    let mut sheets = Vec::new();
    for index in choose(&tabs, wanted)? {
        let part = linked(&links, outline.sheet_links.get(index))?;
        let details = details(package.reader(part)?, &outline)?;
        let name = &tabs[index].name;
        let merged = book.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let mut writer = CellSink::new(name, details, merged, budget);
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let format = (cells.styles().get(style)).and_then(|style| style.number_format.as_ref());
            writer.put(
                cell.get_position(),
                &cell.get_value().clone().into(),
                format.is_some_and(|format| is_percentage(&format.format_code)),
            )?;
        }
        sheets.push(writer.finish()?);
    }
    Ok(sheets)
}

#[derive(Default)]
struct Outline {
    /// The id of the link to each sheet.
    sheet_links: Vec<String>,
    /// Libraries that write formulas ask for this, and some give each the value 0 meanwhile.
    was_never_calculated: bool,
    /// The shared strings that have a superscript or a subscript, by their index.
    rich_texts: HashMap<String, String>,
}

impl Outline {
    fn read(xml: impl BufRead) -> Result<Self> {
        let mut outline = Self::default();
        each_event(xml, |event| {
            if let Event::Start(tag) = event {
                match tag.local_name().as_ref() {
                    "sheet" => outline
                        .sheet_links
                        .extend(attribute(tag, "id").map(Into::into)),
                    "calcPr" => outline.was_never_calculated = is_set(tag, "fullCalcOnLoad"),
                    _ => {}
                }
            }
            Ok(())
        })?;
        Ok(outline)
    }

    fn read_rich_texts(&mut self, xml: impl BufRead) -> Result<()> {
        let (mut index, mut text) = (0, RichText::default());
        each_event(xml, |event| {
            text.take(event);
            if matches!(event, Event::End(tag) if tag.local_name().as_ref() == "si") {
                let rich = std::mem::take(&mut text).finish();
                self.rich_texts
                    .extend(rich.map(|text| (index.to_string(), text)));
                index += 1;
            }
            Ok(())
        })
    }
}

/// A text in runs. calamine joins them, and so would make `10³` into 103.
#[derive(Default)]
struct RichText {
    text: String,
    run: String,
    raised: Option<Raised>,
    is_in_text: bool,
    is_rich: bool,
}

impl RichText {
    fn take(&mut self, event: &Event<'_>) {
        match event {
            Event::Start(tag) if tag.local_name().as_ref() == "vertAlign" => {
                self.raised = Raised::named(&attribute(tag, "val").unwrap_or_default());
                self.is_rich |= self.raised.is_some();
            }
            Event::Start(tag) => self.is_in_text = tag.local_name().as_ref() == "t",
            Event::End(tag) if tag.local_name().as_ref() == "r" => {
                push_run(
                    &mut self.text,
                    &std::mem::take(&mut self.run),
                    self.raised.take(),
                );
            }
            Event::End(_) => self.is_in_text = false,
            _ if self.is_in_text => push_characters(&mut self.run, event),
            _ => {}
        }
    }

    /// None if no run is raised or lowered.
    fn finish(self) -> Option<String> {
        self.is_rich.then_some(self.text)
    }
}

/// The cell that is being read.
#[derive(Default)]
struct XlsxCell {
    has_formula: bool,
    /// The value of a formula may be an empty text.
    is_text: bool,
    is_shared: bool,
    is_in_value: bool,
    value: String,
    inline: RichText,
}

impl XlsxCell {
    fn new(tag: &BytesStart<'_>) -> Self {
        let kind = attribute(tag, "t");
        Self {
            is_text: matches!(kind.as_deref(), Some("str" | "inlineStr")),
            is_shared: kind.as_deref() == Some("s"),
            ..Self::default()
        }
    }

    /// What it shows, if that is not its stored value.
    fn shown(self, outline: &Outline) -> Option<String> {
        let is_missing = self.value.is_empty() && !self.is_text;
        if self.has_formula && (is_missing || outline.was_never_calculated && self.value == "0") {
            return Some(UNSAVED_FORMULA.to_owned());
        }
        let shared = outline
            .rich_texts
            .get(&self.value)
            .filter(|_| self.is_shared);
        shared.cloned().or(self.inline.finish())
    }
}

/// A row or a cell that does not state its place follows the one before.
fn details(xml: impl BufRead, outline: &Outline) -> Result<SheetDetails> {
    let mut details = SheetDetails::default();
    let (mut row, mut column) = (0_u32, 0_u32);
    let mut cell = XlsxCell::default();
    each_event(xml, |event| {
        cell.inline.take(event);
        match event {
            Event::Start(tag) => match tag.local_name().as_ref() {
                "row" => {
                    let number = attribute(tag, "r").and_then(|r| r.parse::<u32>().ok());
                    row = number.map_or(row, |number| number.saturating_sub(1));
                    details
                        .hidden_rows
                        .extend(is_set(tag, "hidden").then_some(row));
                }
                "c" => {
                    (row, column) = position(tag).unwrap_or((row, column));
                    cell = XlsxCell::new(tag);
                }
                "f" => cell.has_formula = true,
                "v" => cell.is_in_value = true,
                _ => {}
            },
            Event::Text(text) if cell.is_in_value => cell.value.push_str(text),
            Event::End(tag) => match tag.local_name().as_ref() {
                "v" => cell.is_in_value = false,
                "c" => {
                    let shown = std::mem::take(&mut cell).shown(outline);
                    details
                        .texts
                        .extend(shown.map(|text| ((row, column), text)));
                    column = column.saturating_add(1);
                }
                "row" => (row, column) = (row.saturating_add(1), 0),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    })?;
    Ok(details)
}

/// The position of a cell that states one, such as `C12`.
fn position(tag: &BytesStart<'_>) -> Option<Position> {
    let (column, row) = corner(&attribute(tag, "r")?)?;
    Some((u32::try_from(row? - 1).ok()?, column as u32))
}
