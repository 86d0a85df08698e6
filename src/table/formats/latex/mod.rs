//! Finds the tables of a LaTeX document, or of rows that were copied out of one.
//!
//! A [`Scanner`] walks the document for definitions, captions and tables. The body of each table
//! has its [`Macros`] expanded and becomes a [`Tabular`], whose cells `text` turns into what they print.

mod columns;
mod macros;
mod scanner;
mod symbols;
mod tabular;
mod text;

pub use text::{plain_text, with_plain_maths};

use super::writer::{Budget, Marked, unclosed};
use crate::error::Result;
use crate::table::cell::Cell;
use crate::table::vocabulary::is_among;
use macros::Macros;
use scanner::{Scanner, Token, without_comment};
use tabular::{Tabular, UNPRINTED, is_table};

/// The environments whose caption is that of a table.
const FLOATS: &str = "table table* sidewaystable wraptable subtable";
/// These print another file, which may hold a table.
const INCLUSIONS: &str = "input include subfile";
/// These print another file as a table.
const TABLE_INCLUSIONS: &str = "csvautotabular csvreader pgfplotstabletypeset";

pub fn is_whole_document(text: &str) -> bool {
    text.contains("\\begin{document}")
}

/// Whether a document may hold a table as plain text.
pub fn has_verbatim_data(text: &str) -> bool {
    text.contains("\\begin{verbatim") || text.contains("\\begin{filecontents")
}

pub(super) fn tables(text: &str, budget: &Budget) -> Result<Vec<Marked>> {
    let lines: Vec<&str> = text.lines().map(without_comment).collect();
    let source = lines.join("\n");
    let mut search = TabularSearch {
        budget,
        macros: Macros::default(),
        tables: Vec::new(),
        float_start: None,
        caption: None,
        inclusion: None,
    };
    search.read(Scanner::new(&source, 1))?;
    if search.tables.is_empty() && !is_whole_document(text) {
        return bare_rows(text, budget);
    }
    (search.tables.iter_mut()).for_each(|table| table.sheet.about.inclusion = search.inclusion);
    Ok(search.tables)
}

struct TabularSearch<'t, 'b> {
    budget: &'b Budget,
    macros: Macros<'t>,
    tables: Vec<Marked>,
    /// Inside a float: how many tables came before it, or before its last caption.
    float_start: Option<usize>,
    /// One that stands above its table.
    caption: Option<String>,
    /// A line after the preamble that includes another file, and whether that is a table.
    inclusion: Option<(usize, bool)>,
}

impl<'t> TabularSearch<'t, '_> {
    fn read(&mut self, mut scanner: Scanner<'t>) -> Result<()> {
        while let Some(token) = scanner.token() {
            match token {
                Token::Command("begin") => self.begin(scanner.argument(), &mut scanner)?,
                Token::Command("end") => match scanner.argument() {
                    "document" => break,
                    name if is_among(name, FLOATS) => {
                        (self.float_start, self.caption) = (None, None)
                    }
                    _ => {}
                },
                Token::Command("caption") => self.caption(&mut scanner),
                Token::Command(name) if is_among(name, TABLE_INCLUSIONS) => {
                    self.inclusion = Some((scanner.line, true));
                }
                Token::Command(name) if is_among(name, INCLUSIONS) => match self.float_start {
                    Some(_) => self.inclusion = Some((scanner.line, true)),
                    None => _ = self.inclusion.get_or_insert((scanner.line, false)),
                },
                Token::Command("iffalse") => scanner.skip_false_branch(),
                Token::Command(name) if Macros::is_definition(name) => {
                    self.macros.define(&mut scanner);
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn begin(&mut self, name: &str, scanner: &mut Scanner<'t>) -> Result<()> {
        if name == "document" {
            self.inclusion = None;
        } else if is_among(name, FLOATS) {
            self.float_start = Some(self.tables.len());
        } else if is_among(name, UNPRINTED) {
            scanner.environment(name);
        } else if is_table(name) {
            let line = scanner.line;
            let (body, is_closed) = scanner.environment(name);
            let body = (self.macros.expand(body, 0, self.budget)).map_err(|e| e.at_line(line))?;
            let mut table = Tabular::parse(name, &body, line, 0)?;
            if !is_closed {
                table.damage = Some(unclosed(line));
            }
            let first = self.tables.len();
            table.write(self.budget, &mut self.tables)?;
            if let Some(caption) = self.caption.take() {
                self.tables[first].sheet.about.caption = Some(caption);
                self.float_start = Some(self.tables.len());
            }
        }
        Ok(())
    }

    /// A caption belongs to the table above it in its float, if that has none, or else to the next.
    fn caption(&mut self, scanner: &mut Scanner<'t>) {
        let Some(start) = self.float_start else {
            return;
        };
        scanner.skip_arguments(0);
        scanner.option();
        let caption = Some(plain_text(scanner.argument()));
        match self.tables.get_mut(start) {
            Some(above) => above.sheet.about.caption = caption,
            None => self.caption = caption,
        }
        self.float_start = Some(self.tables.len());
    }
}

/// Rows with no environment around them. Each line is one row, and a `%` before its `\\` is a per-cent sign.
fn bare_rows(text: &str, budget: &Budget) -> Result<Vec<Marked>> {
    let mut tables = Vec::new();
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines()).collect();
    for run in lines.split(|(_, line)| !may_be_among_rows(line)) {
        let Some((first, _)) = run.iter().find(|(_, line)| line.contains('&')) else {
            continue;
        };
        if !run.iter().any(|(_, line)| is_bare_row(line)) {
            continue;
        }
        let mut table = Tabular::starting_at(*first);
        for (number, line) in run.iter().filter(|(number, _)| number >= first) {
            let row = match line.split_once("\\\\") {
                Some((row, _)) if !line.trim_start().starts_with('%') => row,
                _ => without_comment(line),
            };
            table.read_rows(Scanner::new(row, *number), 0)?;
            let more = line.get(row.len()..).unwrap_or_default();
            table.read_rows(Scanner::new(without_comment(more), *number), 0)?;
        }
        table.write(budget, &mut tables)?;
    }
    Ok(tables)
}

/// Whether a line has a number among its cells, and prints nothing after its last `\\`. A path such as `\\server` does.
pub fn is_bare_row(line: &str) -> bool {
    line.rsplit_once("\\\\").is_some_and(|(row, rest)| {
        let rest = rest.trim_start();
        let has_number = || {
            row.split('&')
                .any(|cell| Cell::Text(&plain_text(cell)).is_number())
        };
        row.contains('&')
            && has_number()
            && (rest.starts_with('[') || plain_text(without_comment(rest)).is_empty())
    })
}

/// Whether a line has cells, ends a row, or prints nothing.
fn may_be_among_rows(line: &str) -> bool {
    line.contains('&') || line.contains("\\\\") || plain_text(without_comment(line)).is_empty()
}
