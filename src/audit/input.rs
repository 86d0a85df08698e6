//! Brings a file to the runs of rows that are audited.
//!
//! [`find`] gives the tables of every format, as it does for measurements: where each starts, and
//! which run sideways or stand side by side. [`text`] then looks at the lines of each again, because
//! a row may be too damaged for `find` to count it as one.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::text::{self, Block, Line, Splitter};
use crate::error::{Error, Result};
use crate::notes::Notes;
use crate::table::{
    self, CellRange, Filters, Grid, Origin, Request, RowFilter, Selection, Source, find,
};
use crate::text::counted;

/// Every cell of a table is held with its text, so these limits keep a table under 2 GB.
const MAX_LINES: usize = 2_000_000;
const MAX_CELLS: usize = 8_000_000;
/// This many lines show the separator of a text that is cropped.
const SAMPLE_LINES: usize = 200;

pub struct File {
    /// What an error calls it.
    pub label: String,
    pub origin: Origin,
    pieces: Vec<Piece>,
}

/// A part of a file that is to be audited.
enum Piece {
    /// The lines of a grid that are `within` these lines of the file, and in no `taken` range.
    Lines {
        grid: Arc<Grid>,
        within: RangeInclusive<usize>,
        taken: Vec<RangeInclusive<usize>>,
        /// The line on which each table starts, in rising order.
        starts: Vec<usize>,
    },
    /// A table that had to be turned, or cut from those beside it.
    Rearranged(table::Table),
}

/// A sheet, or all of a document. Only inside one can a table go on from one run of rows to the next.
#[derive(Default)]
pub struct Section<'t> {
    pub sheet: Option<&'t str>,
    pub blocks: Vec<Block<'t>>,
    /// The lines with something on them that are in no block.
    pub prose: Vec<Line<'t>>,
    /// The lines that a spreadsheet hides.
    pub hidden: Vec<usize>,
    pub warnings: Notes,
}

impl File {
    pub fn read(path: &str, sheet: Option<&str>, selection: &Selection) -> Result<Self> {
        let label = Source::label(path);
        let mut source = Source::open(path).map_err(|error| error.in_file(label))?;
        let pieces = table::grids(&mut source, sheet).and_then(|grids| pieces(grids, selection));
        Ok(Self {
            pieces: pieces.map_err(|error| error.in_file(label))?,
            label: label.to_owned(),
            origin: source.finish(),
        })
    }

    /// Its sections, with only the rows that pass the `filters`.
    pub fn sections(&self, filters: &[RowFilter]) -> Result<Vec<Section<'_>>> {
        let mut sections = Vec::new();
        for pieces in (self.pieces).chunk_by(|a, b| a.grid().sheet == b.grid().sheet) {
            let mut section = Section::default();
            for piece in pieces {
                section.add(piece);
            }
            let cells = section.blocks.iter().map(|b| b.rows.len() * b.titles.len());
            if cells.sum::<usize>() > MAX_CELLS {
                return Err(too_large().in_file(&self.label));
            }
            section.blocks.sort_by_key(|block| block.top);
            sections.push(section);
        }
        if !filters.is_empty() {
            keep_matching(&mut sections, filters).map_err(|error| error.in_file(&self.label))?;
        }
        Ok(sections)
    }
}

impl Piece {
    fn grid(&self) -> &Grid {
        match self {
            Self::Lines { grid, .. } => grid,
            Self::Rearranged(table) => &table.grid,
        }
    }
}

impl<'t> Section<'t> {
    fn add(&mut self, piece: &'t Piece) {
        let grid = piece.grid();
        self.sheet = grid.sheet.as_deref();
        self.hidden.extend(&grid.hidden);
        self.warnings.extend(grid.warnings.iter().cloned());
        let (blocks, prose) = match piece {
            Piece::Rearranged(table) => text::blocks_of_table(table),
            Piece::Lines {
                within,
                taken,
                starts,
                ..
            } => {
                let mut lines = Vec::new();
                for (number, text) in grid.rows().filter(|(line, _)| within.contains(line)) {
                    let is_taken = taken.iter().any(|range| range.contains(&number));
                    let text = if is_taken { "" } else { text };
                    lines.push(Line { number, text });
                }
                text::blocks(lines, starts, grid)
            }
        };
        self.blocks.extend(blocks);
        self.prose.extend(prose);
    }
}

fn pieces(grids: Vec<Grid>, selection: &Selection) -> Result<Vec<Piece>> {
    let request = Request {
        has_temperature: selection.temperature.is_some(),
        ..Request::default()
    };
    let mut searched = Vec::new();
    for mut grid in grids {
        if grid.text().lines().count() > MAX_LINES {
            return Err(too_large());
        }
        if let Some(cells) = &selection.cells {
            grid = cropped(&grid, cells)?;
        }
        let grid = Arc::new(grid);
        let tables = match find::tables(&grid, &request) {
            Ok(found) => found.tables,
            Err(error) if selection.table.is_some() => return Err(error),
            // What stops the reader, such as a stray quote, is for us to find as a fault.
            Err(_) => Vec::new(),
        };
        searched.push(Searched { grid, tables });
    }
    match selection.table {
        Some(number) => Ok(vec![numbered_table(&searched, number)?]),
        None => Ok(searched.iter().flat_map(Searched::pieces).collect()),
    }
}

fn too_large() -> Error {
    Error::limit("the table is past audit's limit of 2 million lines and 8 million cells")
        .with_remedy("split it, or keep only the columns that are to be audited")
}

fn cropped(grid: &Grid, cells: &CellRange) -> Result<Grid> {
    let lines = grid.text().lines().skip(cells.rows.start() - 1);
    let count = (cells.rows.end() - cells.rows.start()).min(SAMPLE_LINES) + 1;
    let sample: Vec<&str> = lines.take(count).filter(|line| !line.is_empty()).collect();
    let dialect = match grid.dialects() {
        [only] => *only,
        _ => Splitter::best(&sample).dialect,
    };
    find::crop(grid, dialect, cells)
}

/// A grid, and the tables that the reader of measurements sees in it.
struct Searched {
    grid: Arc<Grid>,
    tables: Vec<table::Table>,
}

impl Searched {
    /// Whether a table cannot be taken from the lines of the grid as they stand.
    fn is_rearranged(&self, table: &table::Table) -> bool {
        table.grid.is_turned()
            || self.tables.iter().any(|other| {
                other.first_column != table.first_column
                    && other.lines.start() <= table.lines.end()
                    && table.lines.start() <= other.lines.end()
            })
    }

    fn pieces(&self) -> Vec<Piece> {
        let rearranged = self.tables.iter().filter(|table| self.is_rearranged(table));
        let rest = Piece::Lines {
            grid: self.grid.clone(),
            within: 1..=usize::MAX,
            taken: rearranged.clone().map(|t| t.lines.clone()).collect(),
            starts: self.tables.iter().map(table::Table::line).collect(),
        };
        let mut pieces = vec![rest];
        pieces.extend(rearranged.cloned().map(Piece::Rearranged));
        pieces
    }

    /// A table reaches down to the next, since its last rows may be damaged past recognition.
    fn piece(&self, table: &table::Table) -> Piece {
        if self.is_rearranged(table) {
            return Piece::Rearranged(table.clone());
        }
        let starts = self.tables.iter().map(|other| *other.lines.start());
        let next = starts.filter(|start| start > table.lines.end()).min();
        Piece::Lines {
            grid: self.grid.clone(),
            within: *table.lines.start()..=next.map_or(usize::MAX, |next| next - 1),
            taken: Vec::new(),
            starts: Vec::new(),
        }
    }
}

fn numbered_table(searched: &[Searched], number: usize) -> Result<Piece> {
    let (mut grids, mut tables) = (Vec::new(), Vec::new());
    for grid in searched {
        grids.extend(grid.tables.iter().map(|_| grid));
        tables.extend_from_slice(&grid.tables);
    }
    let table = find::numbered(&tables, number)?;
    Ok(grids[number - 1].piece(table))
}

/// Applies `--where` to each table that has its columns. A page with no header is as the one before.
fn keep_matching(sections: &mut [Section<'_>], conditions: &[RowFilter]) -> Result<()> {
    let (mut refusal, mut kept) = (None, 0);
    for section in sections {
        let (mut filters, mut left_out) = (None, 0);
        for block in &mut section.blocks {
            if block.has_header() || filters.is_none() {
                let found = Filters::new(conditions, &block.headings());
                filters = found.map_err(|error| _ = refusal.get_or_insert(error)).ok();
            }
            let Some(filters) = &filters else { continue };
            let (splitter, before) = (block.splitter, block.rows.len());
            block
                .rows
                .retain(|line| filters.keeps(&splitter.record(line.text)));
            refusal = Some(filters.nothing_matches());
            kept += block.rows.len();
            left_out += before - block.rows.len();
        }
        section.blocks.retain(|block| !block.rows.is_empty());
        if left_out > 0 {
            let rows = counted(left_out, "row");
            (section.warnings).push(format!("--where leaves out {rows}"));
        }
    }
    refusal.filter(|_| kept == 0).map_or(Ok(()), Err)
}
