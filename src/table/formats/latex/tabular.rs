//! One `tabular`, or one of its kin: its body is split into rows and cells, and written as a sheet.

use super::columns::ColumnSuffixes;
use super::scanner::{Scanner, Token};
use super::text::plain_text;
use crate::error::{Error, Result};
use crate::table::formats::writer::{Budget, CellExtent, HeldCell, Marked, SheetWriter};
use crate::table::limits::{MAX_COLUMNS, MAX_DEPTH, too_deep};
use crate::table::sheet::SheetKind;
use crate::table::vocabulary::is_among;

const ENVIRONMENTS: &str = "tabular longtable longtable* supertabular xtabular array tblr longtblr \
                            talltblr tabu longtabu NiceTabular";
/// These take a width before the columns.
const SIZED_ENVIRONMENTS: &str = "tabular* tabularx tabulary xltabular supertabular* NiceTabularX";

/// What these hold is not typeset as LaTeX.
pub const UNPRINTED: &str = "comment verbatim lstlisting minted";

pub fn is_table(environment: &str) -> bool {
    is_among(environment, ENVIRONMENTS) || is_among(environment, SIZED_ENVIRONMENTS)
}

/// The source of each cell of a row.
#[derive(Debug, Default)]
struct SourceRow {
    cells: Vec<String>,
    /// The line of its first `&`, which unlike its start is past the rules above it.
    line: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Tabular {
    first_line: usize,
    last_line: usize,
    columns: ColumnSuffixes,
    caption: Option<String>,
    rows: Vec<SourceRow>,
    /// How many of the rows are the heads of a `longtable`, as far as it has been read.
    head_rows: usize,
    has_first_head: bool,
    /// The last foot of a `longtable`, which is written above its rows and printed below them.
    foot: Vec<SourceRow>,
    /// Tables of several columns that stand inside its cells.
    nested: Vec<Tabular>,
    /// Why it cannot be whole.
    pub damage: Option<Error>,
}

impl Tabular {
    /// `body` is all between `\begin{environment}`, which is on `line`, and its `\end`.
    pub fn parse(environment: &str, body: &str, line: usize, depth: usize) -> Result<Self> {
        if depth >= MAX_DEPTH {
            return Err(too_deep("LaTeX").at_line(line));
        }
        let mut scanner = Scanner::new(body, line);
        if environment.ends_with("tabu") {
            scanner.advance(scanner.rest.find('{').unwrap_or(0));
        }
        scanner.skip_arguments(usize::from(is_among(environment, SIZED_ENVIRONMENTS)));
        scanner.option();
        let mut table = Self::starting_at(line);
        let specification = scanner.argument();
        // That of tabularray is a list of settings.
        if !environment.ends_with("tblr") {
            table.columns = ColumnSuffixes::parse(specification);
        }
        table.read_rows(scanner, depth)?;
        Ok(table)
    }

    pub fn starting_at(line: usize) -> Self {
        Self {
            first_line: line,
            ..Self::default()
        }
    }

    pub fn read_rows(&mut self, mut scanner: Scanner<'_>, depth: usize) -> Result<()> {
        let (mut row, mut cell) = (SourceRow::default(), String::new());
        // The line of each brace that is open.
        let mut braces: Vec<usize> = Vec::new();
        loop {
            let (start, line) = (scanner.rest, scanner.line);
            let Some(token) = scanner.token() else { break };
            match token {
                Token::Character('&') if braces.is_empty() => {
                    row.line.get_or_insert(line);
                    row.cells.push(std::mem::take(&mut cell));
                }
                Token::Command("\\" | "tabularnewline" | "cr") if braces.is_empty() => {
                    skip_row_spacing(&mut scanner);
                    self.end_row(&mut row, &mut cell, line);
                }
                Token::Command("kill") => (row, cell) = Default::default(),
                Token::Command(name @ ("endfirsthead" | "endhead" | "endfoot" | "endlastfoot")) => {
                    self.end_row(&mut row, &mut cell, line);
                    self.end_longtable_part(name);
                }
                Token::Command("caption") => {
                    scanner.skip_arguments(0);
                    scanner.option();
                    let caption = plain_text(scanner.argument());
                    self.caption.get_or_insert(caption);
                }
                Token::Command("input" | "csvreader" | "DTLforeach") => {
                    let error = Error::data("the table takes rows from another file here");
                    let error = error.with_remedy("copy those rows into the table");
                    self.damage = Some(error.at_line(line));
                    scanner.skip_arguments(1);
                }
                Token::Command("iffalse") => scanner.skip_false_branch(),
                Token::Command("begin") => self.read_environment(&mut scanner, &mut cell, depth)?,
                Token::Command("end") => scanner.skip_arguments(1),
                _ => {
                    match token {
                        Token::Character('{') if depth + braces.len() >= MAX_DEPTH => {
                            return Err(too_deep("LaTeX").at_line(line));
                        }
                        Token::Character('{') => braces.push(line),
                        Token::Character('}') => _ = braces.pop(),
                        _ => {}
                    }
                    cell.push_str(scanner.since(start));
                }
            }
        }
        if let Some(line) = braces.first() {
            return Err(Error::data("a `{` in this table is never closed")
                .at_line(*line)
                .with_remedy("close it; without that, the rows after it would be one cell"));
        }
        self.end_row(&mut row, &mut cell, scanner.line);
        self.last_line = scanner.line;
        Ok(())
    }

    /// A table of one column inside a cell only breaks the cell's text into lines.
    fn read_environment(
        &mut self,
        scanner: &mut Scanner<'_>,
        cell: &mut String,
        depth: usize,
    ) -> Result<()> {
        let name = scanner.argument();
        if is_among(name, UNPRINTED) {
            scanner.environment(name);
            return Ok(());
        }
        if !is_table(name) {
            scanner.skip_arguments(usize::from(name == "minipage"));
            return Ok(());
        }
        let line = scanner.line;
        let inner = Self::parse(name, scanner.environment(name).0, line, depth + 1)?;
        if inner.nested.is_empty() && inner.rows.iter().all(|row| row.cells.len() == 1) {
            for row in &inner.rows {
                cell.extend([row.cells[0].as_str(), " "]);
            }
        } else {
            self.nested.push(inner);
        }
        Ok(())
    }

    fn end_row(&mut self, row: &mut SourceRow, cell: &mut String, line: usize) {
        let (mut row, cell) = (std::mem::take(row), std::mem::take(cell));
        // What is left after the last `\\` is most often only a rule.
        if !row.cells.is_empty() || !plain_text(&cell).is_empty() {
            row.line.get_or_insert(line);
            row.cells.push(cell);
            self.rows.push(row);
        }
    }

    /// Only the first head and the last foot are kept. The others repeat them on each page.
    fn end_longtable_part(&mut self, command: &str) {
        match command {
            "endfirsthead" => self.has_first_head = true,
            "endhead" if !self.has_first_head => {}
            "endlastfoot" => self.foot = self.rows.split_off(self.head_rows),
            _ => self.rows.truncate(self.head_rows),
        }
        self.head_rows = self.rows.len();
    }

    /// Adds this table to `tables`, and then those inside it.
    pub fn write(self, budget: &Budget, tables: &mut Vec<Marked>) -> Result<()> {
        let mut rows: Vec<PrintedRow> = (self.rows.iter().chain(&self.foot))
            .map(|row| PrintedRow::new(row, &self.columns))
            .collect();
        lift_merged_cells(&mut rows);
        let mut writer = SheetWriter::new(SheetKind::Markup(self.first_line), budget);
        writer.sheet.about.caption = self.caption;
        writer.sheet.about.damage = self.damage;
        for row in rows {
            for cell in row.cells {
                (writer.put(cell.column, &HeldCell::Text(cell.text), cell.extent))
                    .map_err(|error| error.at_line(row.line))?;
            }
            writer.end_row(row.line, writer.row() + 1)?;
        }
        tables.push(Marked {
            sheet: writer.sheet,
            lines: self.first_line..=self.last_line,
        });
        for inner in self.nested {
            inner.write(budget, tables)?;
        }
        Ok(())
    }
}

/// Passes over what may follow `\\`, as in `\\*` or `\\[2pt]`. A cell such as `[K]` stays.
fn skip_row_spacing(scanner: &mut Scanner<'_>) {
    scanner.take('*');
    let inside = scanner.rest.trim_start_matches(' ').strip_prefix('[');
    if inside.is_some_and(|length| length.starts_with(|c: char| "0123456789+-.\\".contains(c))) {
        scanner.option();
    }
}

struct PrintedRow {
    line: usize,
    cells: Vec<PrintedCell>,
}

struct PrintedCell {
    column: usize,
    text: String,
    extent: CellExtent,
    /// Whether it covers the rows above it, as `\multirow` does with a negative count.
    reaches_up: bool,
}

impl PrintedRow {
    fn new(row: &SourceRow, columns: &ColumnSuffixes) -> Self {
        let mut cells: Vec<PrintedCell> = Vec::new();
        let (mut source_column, mut column) = (0, 0);
        // What joins the next cell to the last, if they are parts of one number.
        let mut joint: Option<&str> = None;
        for source in &row.cells {
            let mut cell = PrintedCell::new(source, column);
            let covered = source_column..source_column + cell.extent.columns;
            source_column = covered.end;
            let last = covered.end - 1;
            cell.extent.columns = columns.visible(covered);
            if !columns.joins_next(last) && cell.text.ends_with(|c: char| c.is_ascii_digit()) {
                cell.text.push_str(columns.after(last));
            }
            column += cell.extent.columns;
            match (joint, cells.last_mut()) {
                (Some(joint), Some(first_part)) => {
                    column -= 1;
                    if !cell.text.is_empty() {
                        first_part.text.extend([joint, &cell.text]);
                    }
                }
                _ => cells.push(cell),
            }
            joint = columns.joins_next(last).then(|| columns.after(last));
        }
        Self {
            line: row.line.unwrap_or(1),
            cells,
        }
    }
}

impl PrintedCell {
    /// Takes `\multicolumn` and `\multirow` out of the source, and leaves their text.
    fn new(source: &str, column: usize) -> Self {
        let (mut extent, mut reaches_up) = (CellExtent::SINGLE, false);
        let mut rest = String::new();
        let mut scanner = Scanner::new(source, 1);
        loop {
            let start = scanner.rest;
            match scanner.token() {
                None => break,
                Some(Token::Command("multicolumn")) => {
                    let count = scanner.argument().trim().parse().unwrap_or(1);
                    extent.columns = usize::clamp(count, 1, MAX_COLUMNS);
                    scanner.argument();
                }
                Some(Token::Command("multirow")) => {
                    scanner.option();
                    // A count such as 2.5 only moves the text within its rows.
                    let count: f64 = scanner.argument().trim().parse().unwrap_or(1.0);
                    (extent.rows, reaches_up) = ((count.abs() as usize).max(1), count < 0.0);
                    scanner.option();
                    scanner.argument();
                    scanner.option();
                }
                Some(_) => rest.push_str(scanner.since(start)),
            }
        }
        Self {
            column,
            text: plain_text(&rest),
            extent,
            reaches_up,
        }
    }
}

/// Moves each cell that reaches up to the first row that it covers, where the writer expects it.
fn lift_merged_cells(rows: &mut [PrintedRow]) {
    for index in 0..rows.len() {
        let (above, below) = rows.split_at_mut(index);
        for cell in below[0].cells.iter_mut().filter(|cell| cell.reaches_up) {
            let extent = std::mem::replace(&mut cell.extent, CellExtent::SINGLE);
            if let Some(top) = index.checked_sub(extent.rows - 1)
                && let Some(row) = above.get_mut(top)
                && let Ok(found) = row.cells.binary_search_by_key(&cell.column, |c| c.column)
                && row.cells[found].text.is_empty()
            {
                row.cells[found].text = std::mem::take(&mut cell.text);
                row.cells[found].extent = extent;
            }
        }
    }
}
