//! Lines that start with a heading and go on with numbers: the header of a grid, or a table that
//! runs sideways. They are taken for that only where they cannot be rows of the table above.

use super::header::heading_of;
use crate::table::heading::Heading;
use crate::table::names::{heads_temperature, is_like_a_heading, names_exactly};
use crate::table::roles::Role;
use crate::table::sheet::{Record, Sheet};

/// A table has no more quantities than this.
const MAX_LINES: usize = 100;

/// The first column that `record` fills, if it has words there and two or more numbers after them.
fn labelled_column(record: Record<'_>) -> Option<usize> {
    let column = record.filled().next()?;
    (!record.cell(column).is_number() && record.numeric().nth(1).is_some()).then_some(column)
}

fn label(record: Record<'_>) -> Heading {
    heading_of(record.cell(record.filled().next().unwrap_or(0)))
}

/// Whether the line `index` heads a grid, as `t (°C), 0, 10, 20` does above rows of numbers. The corner
/// may be short or empty only where no header stands above it, since it could be a damaged cell.
pub fn heads_grid(sheet: &Sheet, index: usize, is_under_header: bool) -> bool {
    let record = sheet.record(index);
    let Some(below) = sheet.records(index + 1..sheet.len()).next() else {
        return false;
    };
    let Some(corner) = below.filled().next() else {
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

/// If a table runs sideways from the line `start`, the line after it. `row_above` is the last row of
/// the table that these lines would otherwise go on.
pub fn end_of_table(sheet: &Sheet, start: usize, row_above: Option<Record<'_>>) -> Option<usize> {
    let first = sheet.record(start);
    let column = labelled_column(first).filter(|_| !sheet.is_turned())?;
    // A label among labels may be any text at all. Only a line of another width is then in question.
    let among_labels = row_above.filter(|row| !row.cell(column).is_number());
    if among_labels.is_some_and(|row| row.len() == first.len() && row.numeric().eq(first.numeric()))
        || among_labels.is_some()
            && !first.follows_gap()
            && start > 0
            && sheet.record(start - 1).has_number()
    {
        return None;
    }
    let below = sheet.records(start + 1..sheet.len()).take(MAX_LINES);
    let end = start + 1 + below.take_while(|line| goes_on(first, *line)).count();

    let with_numbers = sheet.records(start..end).filter(|line| line.has_number());
    let labels = Vec::from_iter(with_numbers.map(label));
    let has_main = |role| labels.iter().any(|label| names_exactly(role, label));
    let is_headed = match row_above {
        _ if among_labels.is_some() => {
            let with_unit = labels
                .iter()
                .filter(|l| l.has_some_unit() && is_like_a_heading(l));
            with_unit.count() >= 2 && heads_temperature(&label(first))
        }
        Some(_) => end > start + 1 && labels.iter().any(heads_temperature),
        None => has_main(Role::Sigma) || end > start + 1 && labels.iter().any(heads_temperature),
    };
    (is_headed && end <= start + MAX_LINES).then_some(end)
}

/// Whether `line` is one more quantity of the sideways table that starts with `first`.
fn goes_on(first: Record<'_>, line: Record<'_>) -> bool {
    let column = first.filled().next().unwrap_or(0);
    let is_labelled = !line.cell(column).is_number() && line.filled().next() >= Some(column);
    let is_new_table = match line.has_number() {
        true => line.follows_gap() && heads_temperature(&label(line)),
        false => line.follows_gap() || line.filled().last() != first.filled().last(),
    };
    is_labelled && line.filled().count() > 1 && !line.marks().is_comment && !is_new_table
}
