//! Text in columns, where a space may separate two cells or stand inside one.
//!
//! A line is first split into words, which can be joined into cells in several ways. A header takes
//! the way that gives as many cells as the row below it, and a row the way that fits its header.

use std::ops::Range;

use itertools::Itertools;

use super::line::{end_line, is_comment, push};
use crate::table::cell::Cell;
use crate::table::heading::Heading;
use crate::table::names::{count_main_roles, has_role, is_like_a_heading};
use crate::table::number::{continues_groups, continues_with_spread, is_sign};
use crate::table::roles::Role;
use crate::table::sheet::Sheet;
use crate::table::unit::Unit;
use crate::table::vocabulary::{MEASURED, NOT_MEASURED, SURFACE, is_among};

/// A cell that is longer than this, in bytes, has a bracket that is never closed.
const MAX_LENGTH: usize = 200;
/// Words that go on with the name before them.
const SEQUELS: &str = "tension in superficielle superficial powierzchniowe";

/// The bytes of a line that each cell takes. An empty range is an empty cell.
type Cells = Vec<Range<usize>>;
/// Says whether the word `right` is part of the cell `left`, one space before it.
type Joint = fn(left: &str, right: &str) -> bool;

const WORDS: Joint = |_, _| false;
const GAPS: Joint = |_, _| true;
/// `25 °C`, `− 0.05`, or a heading.
const SENSE: Joint = |left, right| match is_number(left) {
    true => !right.starts_with(|c: char| c.is_ascii_digit()) && Unit::parse(right).is_some(),
    false if is_sign(left) => is_number(right),
    false => !is_number(right) && continues_heading(left, right),
};
/// `78.321 498` too.
const GROUPS: Joint = |left, right| SENSE(left, right) || continues_groups(left, right);
/// `σ measured` too.
const QUALIFIED: Joint = |left, right| {
    let is_qualifier = |list: &&str| is_among(right, list);
    SENSE(left, right) || NOT_MEASURED.iter().chain([&MEASURED]).any(is_qualifier)
};
/// In order of preference.
const WAYS_OF_A_ROW: [Joint; 4] = [WORDS, SENSE, GROUPS, GAPS];
const WAYS_OF_A_HEADER: [Joint; 3] = [GAPS, SENSE, QUALIFIED];

pub fn split(text: &str, sheet: &mut Sheet) {
    let lines = Vec::from_iter(text.lines());
    let mut layout = Alignment {
        headings: Vec::new(),
        figures: 2,
    };
    let mut next_row = 0;
    for (index, line) in lines.iter().enumerate() {
        let cells = if has_values(line) {
            layout.row(line)
        } else {
            while next_row < lines.len() && (next_row <= index || !is_surely_a_row(lines[next_row]))
            {
                next_row += 1;
            }
            layout.text(line, lines.get(next_row).unwrap_or(&""))
        };
        (cells.into_iter()).for_each(|cell| push(sheet, line[cell].trim_matches('"')));
        end_line(sheet, line, index + 1);
    }
}

/// What the lines so far say of the table that they are in.
struct Alignment {
    /// The characters that each heading stands on.
    headings: Vec<Range<usize>>,
    /// How many figures the last row had.
    figures: usize,
}

impl Alignment {
    /// The cells of a line that has a number.
    fn row(&mut self, line: &str) -> Cells {
        let fitting = |line: &str| {
            let ways = WAYS_OF_A_ROW.iter().map(|joint| join(line, *joint));
            ways.chain(std::iter::once_with(|| between_gaps(line)))
                .find(|cells| cells.len() == self.headings.len())
        };
        // A remark may follow a row, but `#12` and `#N/A` are cells, and so is all that has a number after it.
        let line = match line.split_once(" #") {
            Some((row, rest))
                if fitting(row).is_some() || rest.starts_with(' ') && !has_decimal(rest) =>
            {
                row
            }
            _ => line,
        };
        let cells = fitting(line).unwrap_or_else(|| most_likely(line));
        let figures = cells
            .iter()
            .filter(|cell| is_figure(&line[(*cell).clone()]))
            .count();
        if figures < cells.len() && self.is_prose(line, &cells, figures) {
            return one_cell(line);
        }
        self.figures = figures.max(1);
        self.under_headings(line, cells)
    }

    /// Whether a line is a title or a sentence that happens to have a number. In doubt, it is a row.
    fn is_prose(&self, line: &str, cells: &Cells, figures: usize) -> bool {
        let texts = cells.iter().map(|cell| &line[cell.clone()]);
        let words = line
            .split(' ')
            .filter(|word| Cell::Text(word).is_word())
            .count();
        let has_decimal = texts
            .clone()
            .any(|text| is_figure(text) && text.contains(['.', ',']));
        let has_all_figures = figures >= self.figures;
        let starts_with_figure = texts.clone().next().is_some_and(is_figure);
        let is_row = texts
            .tuple_windows()
            .any(|(a, b)| is_figure(a) && is_figure(b))
            || has_decimal && (has_all_figures || cells.len() <= self.headings.len())
            || cells.len() == self.headings.len() && (has_all_figures || starts_with_figure);
        words > 0 && (!is_row || line.contains(" = ") && figures < 2)
    }

    /// The cells of a line that has no number, above the line `row`.
    fn text(&mut self, line: &str, row: &str) -> Cells {
        let line = &uncommented(line);
        let units = join(line, WORDS);
        let is_unit = |cell: &Range<usize>| {
            Unit::parse(line[cell.clone()].trim_matches(['(', ')', '[', ']'])).is_some()
        };
        let are_units = units.first().is_some_and(is_unit) && units.len() <= self.headings.len();
        if are_units {
            return self.under_headings(line, units);
        }
        let ways = WAYS_OF_A_HEADER.map(|joint| join(line, joint));
        let widths = WAYS_OF_A_ROW.map(|joint| join(row, joint).len());
        let has_row_name = row.starts_with("\"1\"")
            || line.starts_with("  ") && ["0 ", "1 "].iter().any(|name| row.starts_with(name));
        let fitting = |extra: usize| {
            let fits =
                |cells: &&Cells| !cells.is_empty() && widths.contains(&(cells.len() + extra));
            // One cell for a whole line is no evidence, unless the rows have one word too.
            (ways.iter().filter(fits))
                .find(|cells| cells.len() > 1 || widths[1] == 1 && !names_two_columns(line))
        };
        let (cells, fits) = match (fitting(0), fitting(1).filter(|_| has_row_name)) {
            (Some(cells), _) => (cells.clone(), true),
            (None, Some(cells)) => ([one_cell(""), cells.clone()].concat(), true),
            // Such a mark starts a footnote, or a setting of some program.
            (None, None) if line.trim_start().starts_with(['*', '@']) => {
                return one_cell(line);
            }
            (None, None) => (most_likely(line), false),
        };
        let headings = Vec::from_iter(cells.iter().map(|cell| Heading::parse(&line[cell.clone()])));
        let likely = headings
            .iter()
            .filter(|heading| is_like_a_heading(heading))
            .count();
        if fits && (self.headings.is_empty() || likely > 0)
            || 2 * likely > cells.len() && headings.iter().filter(|h| has_role(h)).count() > 1
        {
            self.headings = places(line, &cells);
            self.figures = cells.len().min(2);
        }
        cells
    }

    /// Puts each cell of a short line under its heading, if its place on the line shows which that is.
    fn under_headings(&self, line: &str, cells: Cells) -> Cells {
        /// The narrowest cell, and the space after it.
        const ROOM: usize = 2;
        if cells.len() >= self.headings.len() {
            return cells;
        }
        let (mut placed, mut free_from) = (Cells::new(), 0);
        for (cell, place) in cells.iter().zip(places(line, &cells)) {
            let column = self
                .headings
                .partition_point(|heading| heading.end <= place.start);
            let after = self
                .headings
                .partition_point(|heading| heading.start < place.end);
            let skipped = column.checked_sub(placed.len());
            if after != column + 1
                || skipped.is_none_or(|count| place.start < free_from + ROOM * count)
            {
                return cells;
            }
            placed.resize(column, 0..0);
            placed.push(cell.clone());
            free_from = place.end + 1;
        }
        placed.resize(self.headings.len(), 0..0);
        placed
    }
}

fn names_two_columns(line: &str) -> bool {
    let cells = join(line, SENSE).into_iter();
    let headings = Vec::from_iter(cells.map(|cell| Heading::parse(&line[cell])));
    count_main_roles(&headings, Role::is_named_by) > 1
}

fn one_cell(line: &str) -> Cells {
    std::iter::once(0..line.len()).collect()
}

fn is_number(text: &str) -> bool {
    Cell::Text(text).is_number()
}

/// A number that ends a clause, as in `Table 2.` or `page 3,`, is a word of its sentence.
fn is_figure(text: &str) -> bool {
    Cell::Text(text).is_figure() && !text.ends_with([',', ';', ':'])
}

/// Whether a line has a number, other than in headings such as `σ 1` and `σ 2`.
fn has_values(line: &str) -> bool {
    let starts_cell =
        |cell: &Range<usize>| line[cell.clone()].split(' ').next().is_some_and(is_number);
    let by_gaps = || join(line, GAPS);
    !is_comment(line)
        && line.split_whitespace().any(is_number)
        && (is_number(line.split_whitespace().next().unwrap_or_default())
            || by_gaps().len() == 1
            || by_gaps().iter().any(starts_cell)
            || has_decimal(line))
}

fn has_decimal(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words.any(|word| is_number(word) && word.trim_end_matches(['.', ',']).contains(['.', ',']))
}

fn is_surely_a_row(line: &str) -> bool {
    has_values(line)
        && (has_decimal(line)
            || line.split_whitespace().take(2).all(is_number)
            || join(line, GAPS).len() > 1)
}

/// The cells of a line with no header to fit: by its gaps if it has any that divide it well.
fn most_likely(line: &str) -> Cells {
    let by_gaps = join(line, GAPS);
    let has_two_numbers = |cell: &Range<usize>| {
        let text = &line[cell.clone()];
        !is_number(text) && text.split(' ').filter(|word| is_number(word)).count() > 1
    };
    match by_gaps.len() > 1 && !by_gaps.iter().any(has_two_numbers) {
        true => by_gaps,
        false => join(line, SENSE),
    }
}

fn continues_heading(left: &str, right: &str) -> bool {
    is_among(&right.to_lowercase(), SEQUELS)
        || is_among(&left.to_lowercase(), SURFACE)
        || left.ends_with(" in")
        || right.starts_with(['(', '[', '{'])
        || Unit::parse(right).is_some()
}

/// Whether `right` is the rest of a value, a unit or a bracket that `left` has begun.
fn is_unfinished(left: &str, right: &str) -> bool {
    if left.ends_with(|c: char| c.is_ascii_digit())
        && right.starts_with(|c: char| c.is_ascii_digit())
    {
        return false;
    }
    if is_number(left.split([' ', '±']).next().unwrap_or_default()) {
        return continues_with_spread(left, right) || right == "%";
    }
    let is_open = left.matches(['(', '[', '{']).count() > left.matches([')', ']', '}']).count();
    let is_divisor = !is_number(right) && (right.ends_with("-1") || right.ends_with("⁻¹"));
    let is_degree = left.ends_with('°') || left.ends_with("deg");
    left.len() < MAX_LENGTH
        && (is_open && !has_decimal(right)
            || is_divisor
            || is_degree
            || left.ends_with('/')
            || right.starts_with('/'))
}

/// The line with spaces for its comment marks, so that the rest keeps its place.
fn uncommented(line: &str) -> String {
    let rest = line.trim_start_matches(['#', '%', '!', '/', '>', ' ']);
    " ".repeat(line.len() - rest.len()) + rest
}

/// The words of `line`, each added to the cell before it where it must be, or where `joint` says so.
fn join(line: &str, joint: Joint) -> Cells {
    let (mut cells, mut from) = (Cells::new(), 0);
    while let Some(word) = next_word(line, from) {
        from = word.end;
        if let Some(last) = cells.last_mut() {
            let (left, right) = (&line[last.clone()], &line[word.clone()]);
            let is_close = &line[last.end..word.start] == " " && left.len() < MAX_LENGTH;
            if is_unfinished(left, right) || is_close && joint(left, right) {
                last.end = word.end;
                continue;
            }
        }
        cells.push(word);
    }
    cells
}

/// The cells that two or more spaces set apart, even where `15` and `±` could be one.
fn between_gaps(line: &str) -> Cells {
    let words = std::iter::successors(next_word(line, 0), |word| next_word(line, word.end));
    let joined = words.coalesce(|left, right| match right.start - left.end {
        ..2 => Ok(left.start..right.end),
        _ => Err((left, right)),
    });
    joined.collect()
}

/// Quoted text is one word.
fn next_word(line: &str, from: usize) -> Option<Range<usize>> {
    let start = from + line[from..].find(|c: char| !c.is_whitespace())?;
    let quoted = line[start..]
        .strip_prefix('"')
        .and_then(|rest| rest.find('"'));
    let unquoted = start + quoted.map_or(0, |length| length + 1);
    let length = line[unquoted..].find(char::is_whitespace);
    Some(start..length.map_or(line.len(), |length| unquoted + length))
}

/// The characters of `line` that each of `cells` stands on.
fn places(line: &str, cells: &Cells) -> Vec<Range<usize>> {
    let (mut bytes, mut characters) = (0, 0);
    let place = |cell: &Range<usize>| {
        let start = characters + line[bytes..cell.start].chars().count();
        (bytes, characters) = (cell.end, start + line[cell.clone()].chars().count());
        start..characters
    };
    cells.iter().map(place).collect()
}
