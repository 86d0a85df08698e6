//! Finds the header above a row. It may have several lines, and titles may stand around it.

use std::ops::Range;

use itertools::Itertools;

use super::stacking::{add_units, is_line_of_units, is_lower_row, stack};
use crate::table::cell::Cell;
use crate::table::formats::plain;
use crate::table::heading::Heading;
use crate::table::limits::MAX_COLUMNS;
use crate::table::names::{MAIN_ROLES, has_main_role, has_role, is_like_a_heading, is_name};
use crate::table::roles::Role;
use crate::table::sheet::{Record, Separator, Sheet};

/// A header is sought among this many lines above its rows, and as many below the rows before.
const REACH: usize = 40;
/// A header has at most this many lines: names, their parts, and units.
const MAX_LINES: usize = 3;

/// The lines that head some rows.
#[derive(Clone)]
pub struct Header {
    /// Indices into the sheet.
    pub lines: Range<usize>,
    pub headings: Vec<Heading>,
    /// The columns that have a main role. Every row with a label is held against them.
    pub main_columns: Vec<usize>,
}

/// How surely some lines are a header. The fields are in order of weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Strength {
    /// How many of the temperature and the value have a column, by its name or its unit.
    main_columns: usize,
    is_uncommented: bool,
    /// How many of those two have it by its name.
    named_columns: usize,
    is_known: bool,
    has_width_of_row: bool,
    /// How many numbers of the row have a heading.
    headed_numbers: usize,
}

impl Header {
    fn new(lines: Range<usize>, headings: Vec<Heading>) -> Self {
        Self {
            main_columns: headings.iter().positions(has_main_role).collect(),
            lines,
            headings,
        }
    }

    /// The strongest header that `is_sure` among the lines `above` the first row, and of equals the nearest.
    pub fn above(
        sheet: &Sheet,
        above: Range<usize>,
        row: Option<Record<'_>>,
        is_sure: impl Fn(&Self) -> bool,
    ) -> Option<Self> {
        let near = above.end.saturating_sub(REACH).max(above.start);
        let far = above.start..near.min(above.start + REACH);
        let candidate = |start| {
            let header = Self::starting_at(sheet, start, above.end, row).filter(&is_sure)?;
            Some((header.strength(sheet, row)?, header))
        };
        let candidates = far.chain(near..above.end).filter_map(candidate);
        let (strength, mut best) = candidates.max_by_key(|(strength, _)| *strength)?;
        // Two columns called σ, or a line of units, are explained by the line above.
        while best.leaves_doubt()
            && best.lines.start > above.start
            && let Some((of_taller, taller)) = candidate(best.lines.start - 1)
            && taller.lines.end == best.lines.end
            && of_taller.named_columns >= strength.named_columns
        {
            best = taller;
        }
        if best.lines.start > above.start && is_numbering(sheet.record(best.lines.start - 1)) {
            best.lines.start -= 1;
        }
        Some(best)
    }

    /// The header that is the one line `index`, although it has numbers: those that label a grid.
    pub fn of_grid(sheet: &Sheet, index: usize) -> Self {
        let headings = sheet.record(index).cells().map(heading_of);
        Self::new(index..index + 1, headings.collect())
    }

    /// Whether some heading has a role or a unit, so that it says what the table is about.
    pub fn is_known(&self) -> bool {
        (self.headings.iter()).any(|heading| has_role(heading) || heading.has_some_unit())
    }

    /// Whether it is known, and has several headings that reach over all of `row`.
    pub fn spans(&self, row: Record<'_>) -> bool {
        let filled = self.headings.iter().filter(|h| !h.text.is_empty());
        self.is_known()
            && self.headings.len() > row.filled().last().unwrap_or(0)
            && filled.count() > 1
    }

    /// Whether every line of `other` is a line of this header.
    pub fn is_repeated_by(&self, other: &Self, sheet: &Sheet) -> bool {
        let own = Vec::from_iter(sheet.records(self.lines.clone()).map(Record::words));
        (sheet.records(other.lines.clone())).all(|line| own.contains(&line.words()))
    }

    /// The header that starts on the line `start`, with the lines before `limit` that belong to it.
    fn starting_at(
        sheet: &Sheet,
        start: usize,
        limit: usize,
        row: Option<Record<'_>>,
    ) -> Option<Self> {
        let record = sheet.record(start);
        let needed = row.map_or(1, |row| row.filled().count().min(2));
        let can_be_names = record.len() <= MAX_COLUMNS
            && record.filled().count() >= needed
            && record.numeric().next().is_none()
            && !is_item_of_list(record)
            && record.cells().any(Cell::is_word);
        let mut headings = Vec::from_iter(can_be_names.then(|| record.cells().map(heading_of))?);
        let mut end = start + 1;
        while end < limit.min(start + MAX_LINES) && add_line(&mut headings, sheet, end) {
            end += 1;
        }
        if row.is_some_and(|row| has_row_name(row, headings.len(), sheet)) {
            headings.insert(0, Heading::default());
        }
        Some(Self::new(start..end, headings))
    }

    /// None if it is only a title, a sentence or a note.
    fn strength(&self, sheet: &Sheet, row: Option<Record<'_>>) -> Option<Strength> {
        let strength = Strength {
            main_columns: self.count_found(Role::fits),
            is_uncommented: !sheet.record(self.lines.start).marks().is_comment,
            named_columns: self.count_found(Role::is_named_by),
            is_known: self.is_known(),
            has_width_of_row: row.is_some_and(|row| row.len() == self.headings.len()),
            headed_numbers: row.map_or(0, |row| self.names_above(row)),
        };
        // Any sentence can be split at its spaces.
        let like_headings = self.headings.iter().filter(|h| is_like_a_heading(h));
        let is_sentence = sheet.separator() == Some(Separator::Spaces)
            && !strength.has_width_of_row
            && 2 * like_headings.count() < self.headings.len();
        let is_header = match strength.is_uncommented {
            true => strength.is_known || row.is_some_and(|row| self.stands_over(row)),
            false => strength.main_columns > 0,
        };
        (is_header && !is_sentence).then_some(strength)
    }

    /// Whether names stand above the numbers of `row`: above two of them, or above its only one.
    fn stands_over(&self, row: Record<'_>) -> bool {
        self.names_above(row) >= row.numeric().count().clamp(1, 2)
    }

    pub fn names_an_axis_or_value(&self) -> bool {
        !self.main_columns.is_empty() || Role::Salinity.is_among(&self.headings)
    }

    /// Whether `row` has several numbers, and each has a name above it.
    pub fn names_all(&self, row: Record<'_>) -> bool {
        self.names_above(row) >= row.numeric().count().max(2)
    }

    fn names_above(&self, row: Record<'_>) -> usize {
        let is_named = |column: &usize| self.headings.get(*column).is_some_and(is_name);
        row.numeric().filter(is_named).count()
    }

    /// For how many of the temperature and the value some heading `fits`.
    fn count_found(&self, fits: fn(Role, &Heading) -> bool) -> usize {
        let has = |role: Role| self.headings.iter().any(|heading| fits(role, heading));
        usize::from(has(Role::Temperature)) + usize::from(has(Role::Sigma) || has(Role::Height))
    }

    /// Whether a main column has a rival, or has no name.
    fn leaves_doubt(&self) -> bool {
        let has_rival = |role: &Role| self.headings.iter().filter(|h| role.fits(h)).count() > 1;
        MAIN_ROLES.iter().any(has_rival) || self.count_found(Role::is_named_by) < 2
    }
}

/// Whether a line is one of a list, as `- Liquid` is, or `Operator:` with a name beside it.
fn is_item_of_list(record: Record<'_>) -> bool {
    let [first, second] = [0, 1].map(|column| record.cell(column).text());
    first.starts_with("- ") || first.ends_with(':') && !second.ends_with(':')
}

/// A cell as a heading, without its markup and the mark of a comment.
pub fn heading_of(cell: Cell<'_>) -> Heading {
    let text = cell.text();
    let bare = text.trim_start_matches(['#', '!', '/', '*', ' ']);
    let bare = bare.strip_prefix("% ").unwrap_or(bare);
    Heading::parse(&plain(if bare.is_empty() { &text } else { bare }))
}

/// Joins the line `index` to the `headings` above it, if it is part of the same header.
fn add_line(headings: &mut Vec<Heading>, sheet: &Sheet, index: usize) -> bool {
    let (record, above) = (sheet.record(index), sheet.record(index - 1));
    if is_numbering(record) && !record.cell(0).is_empty() {
        return true;
    }
    if record.len() > MAX_COLUMNS || record.numeric().next().is_some() && !is_numbering(record) {
        return false;
    }
    let lower = Vec::from_iter(record.cells().map(heading_of));
    if is_line_of_units(&lower) {
        add_units(headings, &lower);
        return true;
    }
    let belongs = sheet.separator() != Some(Separator::Spaces)
        && record.marks().is_comment == above.marks().is_comment
        && is_lower_row(headings, &lower);
    if belongs {
        *headings = stack(headings, lower);
    }
    belongs
}

/// Whether a line only counts 1, 2, 3: the columns of a table, or the replicates under one heading.
pub fn is_numbering(record: Record<'_>) -> bool {
    let least = if record.cell(0).is_empty() { 2 } else { 3 };
    let mut cells = record.filled().zip(1_usize..);
    cells.all(|(column, number)| {
        let text = record.cell(column).text();
        text.trim_matches(['(', ')']).parse() == Ok(number)
    }) && record.filled().count() >= least
}

/// R numbers the rows that it writes, and gives that column no heading. A row that is too wide
/// because of a decimal comma has no decimal point.
fn has_row_name(row: Record<'_>, headings: usize, sheet: &Sheet) -> bool {
    sheet.separator().is_some()
        && row.len() == headings + 1
        && row.cell(0) == Cell::Text("1")
        && row.cells().any(|cell| cell.text().contains('.'))
}
