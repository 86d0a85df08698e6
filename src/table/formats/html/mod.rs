//! Finds the tables of an HTML page, or of a text that has some HTML in it.
//!
//! The tokenizer of html5ever gives tags and text, with entities resolved and lines counted. A
//! [`Page`] hands them to the innermost [`OpenTable`], and that to the [`CellText`] of its open cell.
//! No tree of the page is built, so that memory does not grow with what surrounds the tables.

mod cell;
mod table;
mod tags;

use std::cell::RefCell;

use html5ever::tendril::StrTendril;
use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{
    BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts,
};

use super::writer::{Budget, Marked};
use crate::error::Result;
use crate::table::limits::{MAX_DEPTH, too_deep};
use cell::CellText;
use table::OpenTable;

pub(super) struct FoundTables {
    pub tables: Vec<Marked>,
    /// For a whole page: its `<pre>` text, on the lines that it has in the file.
    pub preformatted: Option<String>,
}

pub(super) fn read(text: &str, budget: &Budget) -> Result<FoundTables> {
    let mut page = Page {
        budget,
        open: Vec::new(),
        tables: Vec::new(),
        is_whole: false,
        is_preformatted: false,
        preformatted: String::new(),
        preformatted_lines: 0,
    };
    let mut outcome = Ok(());
    let mut last_line = 1;
    tokenize(text, |token, line| {
        if outcome.is_ok() {
            last_line = line;
            outcome = page.take(token, line).map_err(|error| error.at_line(line));
        }
    });
    outcome?;
    while let Some(table) = page.open.last_mut() {
        table.mark_as_unclosed();
        page.end_table(last_line)?;
    }
    Ok(FoundTables {
        tables: page.tables,
        preformatted: page.is_whole.then_some(page.preformatted + "\n"),
    })
}

/// The text that a piece of inline HTML shows.
pub fn inline_text(source: &str) -> String {
    let mut text = CellText::default();
    tokenize(source, |token, _| match token {
        Token::TagToken(tag) => text.tag(&tag),
        Token::CharacterTokens(characters) => text.push(&characters),
        _ => {}
    });
    text.finish()
}

struct Page<'b> {
    budget: &'b Budget,
    /// Tables may stand inside the cells of others. The innermost is last.
    open: Vec<OpenTable<'b>>,
    tables: Vec<Marked>,
    /// Whether it is a page, and not a text with some tags.
    is_whole: bool,
    is_preformatted: bool,
    preformatted: String,
    preformatted_lines: usize,
}

impl Page<'_> {
    fn take(&mut self, token: Token, line: usize) -> Result<()> {
        match token {
            Token::DoctypeToken(_) => self.is_whole = true,
            Token::TagToken(tag) => self.tag(&tag, line)?,
            Token::CharacterTokens(characters) if self.is_preformatted => {
                self.preformatted_lines += characters.matches('\n').count();
                self.preformatted.push_str(&characters);
            }
            Token::CharacterTokens(characters) => {
                if let Some(text) = self.open.last_mut().and_then(OpenTable::text) {
                    text.push(&characters);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn tag(&mut self, tag: &Tag, line: usize) -> Result<()> {
        let starts = tag.kind == TagKind::StartTag;
        match &*tag.name {
            "html" | "body" if starts => self.is_whole = true,
            "html" | "body" => {
                while !self.open.is_empty() {
                    self.end_table(line)?;
                }
            }
            "pre" if self.open.is_empty() => self.switch_preformatted(starts, line),
            "table" if starts => self.start_table(line, true)?,
            "table" => self.end_table(line)?,
            "tr" if starts && self.open.is_empty() => self.start_table(line, false)?,
            _ => {}
        }
        let Some(table) = self.open.last_mut() else {
            return Ok(());
        };
        match &*tag.name {
            "table" => {}
            "caption" if starts => table.start_caption()?,
            "tr" if starts => table.start_row(tag)?,
            "td" | "th" if starts => table.start_cell(tag, line)?,
            "td" | "th" | "caption" => table.end_cell()?,
            "tr" => table.end_row()?,
            "thead" | "tbody" | "tfoot" => table.end_group()?,
            _ => match table.text() {
                Some(text) if text.is_too_deep() => return Err(too_deep("HTML")),
                Some(text) => text.tag(tag),
                None => {}
            },
        }
        Ok(())
    }

    fn switch_preformatted(&mut self, on: bool, line: usize) {
        self.is_preformatted = on;
        while on && self.preformatted_lines + 1 < line {
            self.preformatted.push('\n');
            self.preformatted_lines += 1;
        }
    }

    /// A table that starts outside any cell ends the one before it.
    fn start_table(&mut self, line: usize, is_declared: bool) -> Result<()> {
        if self.open.last_mut().and_then(OpenTable::text).is_none() {
            self.end_table(line)?;
        }
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep("HTML"));
        }
        self.is_preformatted = false;
        self.open
            .push(OpenTable::new(line, is_declared, self.budget));
        Ok(())
    }

    fn end_table(&mut self, line: usize) -> Result<()> {
        if let Some(table) = self.open.pop() {
            let table = table.finish(line)?;
            // Prose may mention the tag, and then it has no rows.
            if !table.sheet.is_empty() {
                self.tables.push(table);
            }
        }
        Ok(())
    }
}

/// Gives each token of `text` to `take`, with its line.
fn tokenize(text: &str, take: impl FnMut(Token, usize)) {
    let input = BufferQueue::default();
    input.push_back(StrTendril::from_slice(text));
    let tokenizer = Tokenizer::new(Sink(RefCell::new(take)), TokenizerOpts::default());
    // It stops early only to run a script, which our sink never asks for.
    let _ = tokenizer.feed(&input);
    tokenizer.end();
}

struct Sink<F>(RefCell<F>);

impl<F: FnMut(Token, usize)> TokenSink for Sink<F> {
    type Handle = ();

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<()> {
        // What stands in these is not markup, and the tokenizer must be told so.
        let raw = match &token {
            Token::TagToken(tag) if tag.kind == TagKind::StartTag && !tag.self_closing => {
                match &*tag.name {
                    "script" => Some(RawKind::ScriptData),
                    "style" => Some(RawKind::Rawtext),
                    "textarea" => Some(RawKind::Rcdata),
                    _ => None,
                }
            }
            _ => None,
        };
        (self.0.borrow_mut())(token, line as usize);
        raw.map_or(TokenSinkResult::Continue, TokenSinkResult::RawData)
    }
}
