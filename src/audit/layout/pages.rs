//! Turns runs of rows into tables. A table goes on over page breaks, with or without its header.

use std::ops::Range;

use super::infer::{has_roles, infer};
use super::{names, rows};
use crate::audit::options::Options;
use crate::audit::place::Axis;
use crate::audit::table::{Row, Table};
use crate::audit::text::{Block, Cell, Line, Splitter};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::notes::Notes;
use crate::numerics::quantile::median;

/// Rows that no header claims still belong to a table that ends this many lines above them.
const PAGE_BREAK: usize = 12;
/// About this many rows, spread over a table, decide its roles and units.
const SAMPLE_ROWS: usize = 80;
/// With no header and fewer rows than this, numbers among prose may be anything.
const MIN_UNHEADED_ROWS: usize = 3;
/// This many rows at each end of a page show which way it runs.
const END_ROWS: usize = 3;
/// As the end of a range of columns: all the cells that a line has.
const LINE_END: usize = usize::MAX;

#[derive(Debug, Default)]
pub struct Found<'t> {
    pub tables: Vec<Table<'t>>,
    /// The lines of the runs of numbers that are no table of σ.
    pub other_lines: Vec<usize>,
    pub warnings: Notes,
    /// If there is no table: why.
    pub no_table: Option<Error>,
}

/// The tables of σ among `blocks`.
pub fn tables<'t>(blocks: &[Block<'t>], model: &'t Model, options: &Options) -> Result<Found<'t>> {
    let mut search = Search {
        model,
        options,
        has_several_blocks: blocks.len() > 1,
        found: Found::default(),
        can_go_on: false,
        refusal: None,
    };
    for block in blocks {
        search.add(block)?;
    }
    if search.found.tables.is_empty() {
        let refusal = search.refusal.map(|refusal| refusal.error);
        search.found.no_table = Some(refusal.unwrap_or_else(|| no_table(blocks, model)));
    }
    for table in &mut search.found.tables {
        rows::align(table);
    }
    Ok(search.found)
}

/// Why a block with no header could not be a table.
struct Refusal {
    rows: usize,
    error: Error,
}

struct Search<'t, 'o> {
    model: &'t Model,
    options: &'o Options,
    has_several_blocks: bool,
    found: Found<'t>,
    /// Whether the last table can go on. One of several panels cannot, nor one that was rearranged.
    can_go_on: bool,
    /// That of the largest block. It is shown if no block is a table.
    refusal: Option<Refusal>,
}

impl<'t> Search<'t, '_> {
    fn add(&mut self, block: &Block<'t>) -> Result<()> {
        let has_header = self.is_headed(block);
        if !has_header
            && let Some(table) = self.open_table(block).filter(|table| goes_on(table, block))
        {
            let rows = read_rows(&block.rows, table.splitter, 0..LINE_END);
            table.rows.extend(rows);
            return Ok(());
        }
        let mut warnings = Notes::default();
        let panels = match self.panels(block, &mut warnings) {
            Ok(panels) => panels,
            Err(error) if has_header => return Err(error.at_line(block.top)),
            Err(error) => {
                self.remember_refusal(block, error);
                Vec::new()
            }
        };
        // Columns that are chosen by number fit any line with numbers, such as a reference.
        let may_be_stray =
            !has_header && self.has_several_blocks && block.rows.len() < MIN_UNHEADED_ROWS;
        if (panels.iter()).all(|panel| may_be_stray && !confirms_a_row(panel, block)) {
            self.found.other_lines.extend(block.lines());
        } else {
            self.keep(panels, block, &warnings);
        }
        Ok(())
    }

    fn open_table(&mut self, next: &Block<'_>) -> Option<&mut Table<'t>> {
        self.found
            .tables
            .last_mut()
            .filter(|_| self.can_go_on && !next.is_rearranged)
    }

    fn remember_refusal(&mut self, block: &Block<'_>, error: Error) {
        let rows = block.rows.len();
        if (self.refusal.as_ref()).is_none_or(|earlier| rows > earlier.rows) {
            let error = error.at_line(block.top);
            self.refusal = Some(Refusal { rows, error });
        }
    }

    /// Keeps the panels of a block as new tables, or as the next page of the last one.
    fn keep(&mut self, mut panels: Vec<Table<'t>>, block: &Block<'t>, warnings: &Notes) {
        if let [page] = &mut panels[..]
            && let Some(earlier) = self.open_table(block)
            && is_next_page(earlier, page)
        {
            earlier.rows.append(&mut page.rows);
            return;
        }
        let line = *block.lines().start();
        for warning in warnings {
            let located = format!("the table at line {line}: {warning}");
            self.found.warnings.push(located);
        }
        self.can_go_on = panels.len() == 1 && !block.is_rearranged;
        self.found.tables.extend(panels);
    }

    fn without_rows(
        &self,
        block: &Block<'t>,
        columns: Range<usize>,
        options: &Options,
    ) -> Result<Table<'t>> {
        let columns = names::columns(block, columns, options)?;
        let mut table = Table::new(block, columns, self.model);
        table.rounded_temperatures = options.rounded_temperatures;
        Ok(table)
    }

    /// Whether the headings alone make it a table of σ.
    fn is_headed(&self, block: &Block<'t>) -> bool {
        let mut options = Options::default();
        options.selection.temperature = self.options.selection.temperature;
        self.without_rows(block, 0..block.titles.len(), &options)
            .is_ok_and(|table| has_roles(&table))
    }

    /// The tables of σ that stand side by side in a block. Most blocks have one.
    fn panels(&self, block: &Block<'t>, warnings: &mut Notes) -> Result<Vec<Table<'t>>> {
        let mut tables = Vec::new();
        for panel in names::panels(block) {
            let mut table = self.without_rows(block, panel.clone(), self.options)?;
            let is_last = panel.end == block.titles.len();
            let end = if is_last { LINE_END } else { panel.end };
            let rows = read_rows(&block.rows, block.splitter, panel.start..end);
            table.rows = sample(&rows, panel.len());
            if !rows.is_empty() && infer(&mut table, self.options, warnings)? {
                table.rows = rows;
                tables.push(table);
            }
        }
        Ok(tables)
    }
}

/// The rows that have something in these `columns`.
fn read_rows<'t>(lines: &[Line<'t>], splitter: Splitter, columns: Range<usize>) -> Vec<Row<'t>> {
    let mut rows = Vec::new();
    for line in lines {
        let mut cells = splitter.cells(line.text);
        cells.truncate(columns.end);
        cells.drain(..columns.start.min(cells.len()));
        if !cells.iter().all(Cell::is_blank) {
            rows.push(Row::new(*line, cells));
        }
    }
    rows
}

/// Some rows from all parts of a table, each cut or padded to its width.
fn sample<'t>(rows: &[Row<'t>], width: usize) -> Vec<Row<'t>> {
    let stride = rows.len() / SAMPLE_ROWS + 1;
    let mut sample: Vec<Row<'t>> = rows.iter().step_by(stride).cloned().collect();
    for row in &mut sample {
        let mut cells = row.cells.to_vec();
        cells.resize_with(width, Cell::default);
        row.cells = cells.into();
    }
    sample
}

/// Whether the equation confirms some row of `block`, when it is read with the columns of `table`.
fn confirms_a_row(table: &Table<'_>, block: &Block<'_>) -> bool {
    block.sample().into_iter().any(|text| {
        let mut cells = table.splitter.cells(text);
        cells.resize_with(table.columns.len(), Cell::default);
        table.is_confirmed(&cells)
    })
}

/// Whether rows with no header of σ are more rows of `table`.
fn goes_on(table: &Table<'_>, block: &Block<'_>) -> bool {
    let last_row = table.rows.last();
    let is_close = last_row.is_some_and(|row| block.top <= row.line.number + PAGE_BREAK);
    let has_other_header =
        (block.titles.iter()).any(|title| title.heading.unit.is_some() || title.is_named());
    let has_same_shape = block.titles.len() == table.columns.len()
        && block.splitter.dialect == table.splitter.dialect;
    confirms_a_row(table, block) || is_close && has_same_shape && !has_other_header
}

/// Whether `next` has the columns of `earlier`, and takes up where that leaves off.
fn is_next_page(earlier: &Table<'_>, next: &Table<'_>) -> bool {
    let mut pairs = earlier.columns.iter().zip(&next.columns);
    let has_same_columns = earlier.columns.len() == next.columns.len()
        && pairs.all(|(a, b)| a.role == b.role && a.unit == b.unit && a.fixed == b.fixed);
    if !has_same_columns {
        return false;
    }
    // With both axes, either may start again on a new page.
    let ([Some(column), None] | [None, Some(column)]) =
        Axis::BOTH.map(|axis| earlier.axis_column(axis))
    else {
        return true;
    };
    let rows = &earlier.rows;
    let count = rows.len().div_ceil(2).min(END_ROWS);
    let start = typical_value(&rows[..count], column);
    let end = typical_value(&rows[rows.len() - count..], column);
    (typical_value(&next.rows, column) - end) * (end - start) >= 0.0
}

/// The median, because any one cell may be damaged. NaN if there is no number.
fn typical_value(rows: &[Row<'_>], column: usize) -> f64 {
    let values = rows.iter().filter_map(|row| row.cells.get(column)?.value());
    median(&mut values.collect::<Vec<_>>()).unwrap_or(f64::NAN)
}

fn no_table(blocks: &[Block<'_>], model: &Model) -> Error {
    let Some(largest) = blocks.iter().rev().max_by_key(|block| block.rows.len()) else {
        return Error::data("there is no row of numbers to audit")
            .with_remedy("give a table as text, CSV, Markdown, LaTeX, HTML or a workbook");
    };
    Error::data(format!(
        "no heading names a temperature and a σ, and no two columns follow the equation of `{}`",
        model.id
    ))
    .with_remedy(
        "give --column temperature=NAME_OR_NUMBER --column sigma=NAME_OR_NUMBER, with \
         --temperature-unit and --sigma-unit; for another liquid, give --model",
    )
    .at_line(largest.top)
}
