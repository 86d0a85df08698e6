//! Lines that start with a heading and go on with numbers: the header of a grid, or a table that
//! runs sideways. They are taken for that only where they cannot be rows of the table above.

use super::header::{Header, heading_of};
use crate::error::{Error, Result};
use crate::table::cell::Cell;
use crate::table::heading::Heading;
use crate::table::names::{
    count_main_roles, has_main_role, heads_temperature, is_like_a_heading, named_columns,
    names_exactly,
};
use crate::table::roles::Role;
use crate::table::sheet::{Record, Sheet};

/// A table has no more quantities than this.
const MAX_LINES: usize = 100;

/// Where the rows of a table have their figures. A line that fits is a row, whatever its label says.
pub struct RowShape {
    /// The main columns; or, with none in the header, those in which the row above has numbers.
    figures: Vec<usize>,
    width: usize,
    is_after_rows: bool,
}

impl RowShape {
    pub fn of(header: Option<&Header>, row_above: Option<Record<'_>>) -> Self {
        let mut figures = header.map_or(Vec::new(), |header| header.main_columns.clone());
        if let Some(row) = row_above.filter(|_| figures.is_empty()) {
            // The first column may hold labels, of which some are numbers.
            figures.extend(row.numeric().filter(|column| *column > 0 || row.len() < 3));
        }
        let named_width = header.map_or(0, |header| named_columns(&header.headings).end);
        Self {
            figures,
            width: named_width.max(row_above.map_or(0, Record::filled_width)),
            is_after_rows: row_above.is_some(),
        }
    }

    pub fn fits(&self, line: Record<'_>) -> bool {
        let mut cells = self.figures.iter().map(|column| line.cell(*column));
        cells.clone().any(Cell::is_figure)
            && cells.all(|cell| cell.is_figure() || cell.is_placeholder())
            && line.numeric().all(|column| column < self.width)
    }
}

fn label(record: Record<'_>) -> Heading {
    heading_of(record.cell(record.filled().next().unwrap_or(0)))
}

/// Whether the line `index` heads a grid, as `t (°C), 0, 10, 20` does above rows of numbers. The corner
/// may be short or empty only where no header stands above it, since it could be a damaged cell.
pub fn heads_grid(sheet: &Sheet, index: usize, is_under_header: bool) -> bool {
    let record = sheet.record(index);
    let below = sheet.get(index + 1);
    let Some((below, corner)) = below.zip(below.and_then(|below| below.filled().next())) else {
        return false;
    };
    if record.cell(corner).is_number()
        || !below.cell(corner).is_figure()
        || record.filled().next() < Some(corner)
    {
        return false;
    }
    let labels = Vec::from_iter(record.numeric().filter_map(|c| record.cell(c).value()));
    let heading = heading_of(record.cell(corner));
    let is_spelt_out = heading.text.chars().count() > 1;
    // A corner such as `t \ S` names both.
    let names_axis = (heading.words.first()).is_some_and(|word| word == "t" || word == "s")
        || heads_temperature(&heading)
        || Role::Salinity.is_named_by(&heading);
    match record.cell(corner).is_empty() {
        true => !is_under_header && labels.len() > 2 && labels.is_sorted(),
        false => {
            labels.len() >= 2
                && record.cell(corner).is_word()
                && names_axis
                && (is_spelt_out || !is_under_header)
        }
    }
}

/// If a table runs sideways from the line `start`, the line after it. None of its lines may have the
/// `shape` of a row of the table above.
pub fn end_of_table(sheet: &Sheet, start: usize, shape: &RowShape) -> Option<usize> {
    let first = sheet.record(start);
    let is_labelled = !first.cell(first.filled().next()?).is_number();
    if sheet.is_turned() || !is_labelled || first.numeric().count() < 2 {
        return None;
    }
    let below = sheet.records(start + 1..sheet.len()).take(MAX_LINES);
    let is_part = |line: &Record<'_>| goes_on(first, *line) && !shape.fits(*line);
    let end = start + 1 + below.take_while(is_part).count();

    let with_numbers = sheet.records(start..end).filter(|line| line.has_number());
    let labels = Vec::from_iter(with_numbers.map(label));
    let is_headed = end > start + 1 && labels.iter().any(heads_temperature)
        || !shape.is_after_rows && labels.iter().any(|label| names_exactly(Role::Sigma, label));
    (is_headed && end <= start + MAX_LINES).then_some(end)
}

/// Whether the lines from `start` on nearly all begin with a heading, of which two name main columns
/// with their units.
pub fn starts_with_headings(sheet: &Sheet, start: usize) -> bool {
    let first = sheet.record(start).line();
    let lines = sheet.records(start..sheet.len()).take(MAX_LINES);
    let run =
        lines.take_while(|line| line.has_number() && (!line.follows_gap() || line.line() == first));
    let labels = Vec::from_iter(run.map(label));
    let headings = labels.iter().filter(|label| is_like_a_heading(label));
    4 * headings.count() >= 3 * labels.len()
        && count_main_roles(&labels, |role, label| {
            role.is_named_by(label) && label.unit.is_some()
        }) > 1
}

/// The refusal of the lines from `start` on, which fit as rows, if they are as surely a table of some
/// other quantity that runs sideways.
pub fn refuse_if_both(sheet: &Sheet, start: usize) -> Result<()> {
    let first = sheet.record(start);
    let Some(second) = sheet.get(start + 1).filter(|_| first.follows_gap()) else {
        return Ok(());
    };
    let starts_table = |column: usize| {
        let [upper, lower] = [first, second].map(|line| heading_of(line.cell(column)));
        let is_foreign =
            lower.has_some_unit() && lower.text.ends_with([')', ']']) && !has_main_role(&lower);
        is_foreign && heads_temperature(&upper) && upper.unit.is_some()
    };
    let is_label =
        |column: &usize| first.cell(*column).is_word() && first.cell(column + 1).is_number();
    let is_both = first.filled().filter(is_label).any(starts_table);
    match is_both {
        true => Err(Error::data(
            "these lines could be more rows, or another table that runs sideways",
        )
        .at_line(first.line())
        .with_remedy("choose the rows that are meant, as in --cells A1:D10")),
        false => Ok(()),
    }
}

/// Whether `line` is one more quantity of the sideways table that starts with `first`.
fn goes_on(first: Record<'_>, line: Record<'_>) -> bool {
    let column = first.filled().next().unwrap_or(0);
    let is_labelled = !line.cell(column).is_number() && line.filled().next() >= Some(column);
    let is_new_table = match line.has_number() {
        true => line.follows_gap() && heads_temperature(&label(line)),
        false => line.follows_gap() || line.filled_width() != first.filled_width(),
    };
    is_labelled && line.filled().count() > 1 && !line.marks().is_comment && !is_new_table
}
