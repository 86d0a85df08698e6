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
        let mut details = details(package.reader(part)?, &outline)?;
        let name = &tabs[index].name;
        details.merge(book.merge_cells_by_sheet_name(name).map_err(damaged)?);
        let mut writer = CellSink::new(name, details, budget);
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let format = (cells.styles().get(style)).and_then(|style| style.number_format.as_ref());
            writer.put(
                cell.get_position().into(),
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

fn details(xml: impl BufRead, outline: &Outline) -> Result<SheetDetails> {
    let mut details = SheetDetails::default();
    let mut at = Position { row: 0, column: 0 };
    let mut cell = XlsxCell::default();
    each_event(xml, |event| {
        cell.inline.take(event);
        match event {
            Event::Start(tag) => start(tag, &mut at, &mut cell, &mut details),
            Event::Text(text) if cell.is_in_value => cell.value.push_str(text),
            Event::End(tag) => match tag.local_name().as_ref() {
                "v" => cell.is_in_value = false,
                "c" => {
                    let shown = std::mem::take(&mut cell).shown(outline);
                    details.texts.extend(shown.map(|text| (at, text)));
                    at.column = at.column.saturating_add(1);
                }
                "row" => at = (at.row.saturating_add(1), 0).into(),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    })?;
    Ok(details)
}

/// A row or a cell that does not state its place follows the one before.
fn start(tag: &BytesStart<'_>, at: &mut Position, cell: &mut XlsxCell, details: &mut SheetDetails) {
    match tag.local_name().as_ref() {
        "row" => {
            let number = attribute(tag, "r").and_then(|number| number.parse::<u32>().ok());
            at.row = number.map_or(at.row, |number| number.saturating_sub(1));
            if is_set(tag, "hidden") {
                details.hidden_rows.insert(at.row);
            }
        }
        "c" => {
            *at = attribute(tag, "r")
                .and_then(|name| position(&name))
                .unwrap_or(*at);
            let kind = attribute(tag, "t");
            *cell = XlsxCell {
                is_text: matches!(kind.as_deref(), Some("str" | "inlineStr")),
                is_shared: kind.as_deref() == Some("s"),
                ..XlsxCell::default()
            };
        }
        "f" => cell.has_formula = true,
        "v" => cell.is_in_value = true,
        _ => {}
    }
}

/// The position of a cell such as `C12`.
fn position(name: &str) -> Option<Position> {
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let mut column = 0_u32;
    for letter in letters.chars() {
        // In base 36, A is 10.
        column = column
            .checked_mul(26)?
            .checked_add(letter.to_digit(36)? - 9)?;
    }
    Some(Position {
        row: digits.parse::<u32>().ok()?.checked_sub(1)?,
        column: column.checked_sub(1)?,
    })
}
