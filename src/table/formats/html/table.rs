//! One `<table>`, as it is read. A row or a cell ends where the next begins, as in a browser.

use html5ever::tokenizer::Tag;

use super::cell::CellText;
use super::tags::{attribute, is_hidden};
use crate::error::Result;
use crate::table::formats::writer::{Budget, CellExtent, HeldCell, Marked, SheetWriter, unclosed};
use crate::table::sheet::SheetKind;

/// The widest cell that HTML allows.
const MAX_COLSPAN: usize = 1000;

struct OpenRow {
    /// The line of its first cell.
    line: Option<usize>,
    next_column: usize,
    is_hidden: bool,
}

/// What the text that is being read belongs to.
enum Target {
    Cell(CellExtent),
    Caption,
}

pub struct OpenTable<'b> {
    writer: SheetWriter<'b>,
    first_line: usize,
    row: Option<OpenRow>,
    text: Option<(Target, CellText)>,
    /// Whether it has a `<table>` tag. Rows may have been copied without one.
    is_declared: bool,
}

impl<'b> OpenTable<'b> {
    pub fn new(line: usize, is_declared: bool, budget: &'b Budget) -> Self {
        Self {
            writer: SheetWriter::new(SheetKind::Markup(line), budget),
            first_line: line,
            row: None,
            text: None,
            is_declared,
        }
    }

    /// The cell or caption that is open.
    pub fn text(&mut self) -> Option<&mut CellText> {
        self.text.as_mut().map(|(_, text)| text)
    }

    pub fn start_caption(&mut self) -> Result<()> {
        self.end_row()?;
        self.text = Some((Target::Caption, CellText::default()));
        Ok(())
    }

    pub fn start_row(&mut self, tag: &Tag) -> Result<()> {
        self.end_row()?;
        self.row = Some(OpenRow {
            line: None,
            next_column: 0,
            is_hidden: is_hidden(tag),
        });
        Ok(())
    }

    pub fn start_cell(&mut self, tag: &Tag, line: usize) -> Result<()> {
        self.end_cell()?;
        if self.row.is_none() {
            self.start_row(tag)?;
        }
        if let Some(row) = &mut self.row {
            row.line.get_or_insert(line);
        }
        let extent = CellExtent {
            // Zero stands for all the rows that are left in the group.
            rows: count(tag, "rowspan").map_or(1, |rows| if rows == 0 { usize::MAX } else { rows }),
            columns: count(tag, "colspan").unwrap_or(1).clamp(1, MAX_COLSPAN),
        };
        self.text = Some((Target::Cell(extent), CellText::default()));
        Ok(())
    }

    pub fn end_cell(&mut self) -> Result<()> {
        match (self.text.take(), &mut self.row) {
            (Some((Target::Caption, text)), _) => {
                self.writer.sheet.about.caption = Some(text.finish())
            }
            (Some((Target::Cell(extent), text)), Some(row)) => {
                while self.writer.is_covered(row.next_column) {
                    row.next_column += 1;
                }
                self.writer
                    .put(row.next_column, &HeldCell::Text(text.finish()), extent)?;
                row.next_column += extent.columns;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn end_row(&mut self) -> Result<()> {
        self.end_cell()?;
        match self.row.take() {
            Some(OpenRow {
                line: Some(line),
                is_hidden,
                ..
            }) => {
                if is_hidden {
                    self.writer.sheet.about.hidden.push(line);
                }
                self.writer.end_row(line, self.writer.row() + 1)
            }
            // A row with no cell of its own still counts for the merged cells above it.
            Some(_) => self.writer.go_to_row(self.writer.row() + 1),
            None => Ok(()),
        }
    }

    /// Ends a `<thead>`, `<tbody>` or `<tfoot>`.
    pub fn end_group(&mut self) -> Result<()> {
        self.end_row()?;
        self.writer.end_merges();
        Ok(())
    }

    pub fn mark_as_unclosed(&mut self) {
        self.writer.sheet.about.damage = self.is_declared.then(|| unclosed(self.first_line));
    }

    pub fn finish(mut self, last_line: usize) -> Result<Marked> {
        self.end_row()?;
        Ok(Marked {
            sheet: self.writer.sheet,
            lines: self.first_line..=last_line,
        })
    }
}

fn count(tag: &Tag, name: &str) -> Option<usize> {
    attribute(tag, name)?.trim().parse().ok()
}
