//! Fits lines to the columns of a table, when they have too few cells, too many, or only half.

use std::num::NonZeroU32;

use crate::audit::cells::AuditCell;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditRow, AuditTable};

/// A row that is this many cells off is not worth aligning.
const MAX_SHIFT: usize = 32;
/// A cell that is right to its digits is seldom so by chance. One that is wrong may be damaged,
/// so it weighs less.
const SCORE_RIGHT: i32 = 2;
const SCORE_WRONG: i32 = -1;

/// Gives every row one cell for each column.
pub fn align(table: &mut AuditTable<'_>) {
    table.measure_digits();
    // In place, since a table may have a million rows.
    let mut rows = std::mem::take(&mut table.rows);
    let (mut next, mut kept) = (0, 0);
    while next < rows.len() {
        rows.swap(kept, next);
        next += 1;
        if let Some(cells) = rows
            .get(next)
            .and_then(|rest| joined(table, &rows[kept], rest))
        {
            rows[kept].cells = cells.into();
            rows[kept].continued = Some(Box::new(rows[next].record));
            next += 1;
        } else {
            drop_remark(table, &mut rows[kept]);
            fit_to_width(table, &mut rows[kept]);
        }
        kept += 1;
    }
    rows.truncate(kept);
    table.rows = rows;
    table.measure_digits();
}

/// The cells of two lines that make one correct row, unless each is a row by itself.
fn joined<'t>(
    table: &AuditTable<'_>,
    first: &AuditRow<'t>,
    second: &AuditRow<'t>,
) -> Option<Vec<AuditCell<'t>>> {
    let width = table.columns.len();
    if first.filled().count() + second.filled().count() > width {
        return None;
    }
    let candidates = [
        overlaid(first, second, width),
        in_turn(table, first, second),
    ];
    let cells = (candidates.into_iter().flatten()).find(|cells| is_correct(table, cells))?;
    // In a wide table with many empty cells, a whole row must not swallow the next.
    let are_both_whole = is_whole(table, first) && is_whole(table, second);
    (!are_both_whole).then_some(cells)
}

/// The two lines with each cell in its own column, if no column has two.
fn overlaid<'t>(
    first: &AuditRow<'t>,
    second: &AuditRow<'t>,
    width: usize,
) -> Option<Vec<AuditCell<'t>>> {
    let mut cells = vec![AuditCell::default(); width];
    for row in [first, second] {
        for (column, cell) in row.cells.iter().enumerate() {
            let slot = cells.get_mut(column)?;
            if cell.is_blank() {
                continue;
            }
            if !slot.is_blank() {
                return None;
            }
            *slot = cell.clone();
        }
    }
    Some(cells)
}

/// The cells of the first line, and then those of the second.
fn in_turn<'t>(
    table: &AuditTable<'_>,
    first: &AuditRow<'t>,
    second: &AuditRow<'t>,
) -> Option<Vec<AuditCell<'t>>> {
    let width = table.columns.len();
    let mut cells: Vec<AuditCell<'t>> = first.filled().chain(second.filled()).cloned().collect();
    // A cell could slip unseen into a column that is not checked.
    if cells.len() < width && table.has(AuditRole::Other) {
        return None;
    }
    cells.resize_with(width, AuditCell::default);
    Some(cells)
}

fn is_correct(table: &AuditTable<'_>, cells: &[AuditCell<'_>]) -> bool {
    table.place(cells).is_some_and(|place| {
        table.is_confirmed(cells)
            && table.no_sigma_contradicts(cells, place)
            && (table.pair().is_none() || table.balances(cells, Some(place)) == Some(true))
    })
}

fn is_whole(table: &AuditTable<'_>, row: &AuditRow<'_>) -> bool {
    let mut cells = row.cells.to_vec();
    cells.resize_with(table.columns.len(), AuditCell::default);
    table.is_confirmed(&cells)
}

/// Words after the last column are a remark, unless they may be a cell that was pushed there.
fn drop_remark(table: &AuditTable<'_>, row: &mut AuditRow<'_>) {
    let width = table.columns.len();
    if row.cells.len() <= width || row.cells[width..].iter().any(|c| c.cell().is_figure()) {
        return;
    }
    if table.columns[width - 1].role == AuditRole::Other || table.is_confirmed(&row.cells[..width])
    {
        row.cells = row.cells[..width].into();
    }
}

/// Adds blank cells, or merges the surplus ones, at the column where that fits the equation best.
fn fit_to_width(table: &AuditTable<'_>, row: &mut AuditRow<'_>) {
    let (count, width) = (row.cells.len(), table.columns.len());
    if count == width {
        return;
    }
    row.overfull = NonZeroU32::new(count as u32).filter(|_| count > width);
    let last = count.min(width - 1);
    let is_too_wide = count.abs_diff(width) > MAX_SHIFT || width > 2 * MAX_SHIFT;
    let mut trials = Vec::new();
    for column in if is_too_wide { last } else { 0 }..=last {
        let cells = resized_at(&row.cells, column, width);
        trials.push((score(table, &cells), cells));
    }
    // The sort is stable, so among equals the change is made at the end of the row.
    trials.sort_by_key(|(score, _)| *score);
    if let Some((best, cells)) = trials.pop() {
        let has_rival = trials
            .iter()
            .any(|(score, other)| *score == best && differ_in_a_role(table, &cells, other));
        row.is_doubtful = has_rival && (best > 0 || count > width);
        row.cells = cells.into();
    }
}

fn resized_at<'t>(cells: &[AuditCell<'t>], column: usize, width: usize) -> Vec<AuditCell<'t>> {
    let count = cells.len();
    let mut cells = cells.to_vec();
    if count < width {
        cells.splice(column..column, (count..width).map(|_| AuditCell::default()));
    } else {
        let surplus = cells.drain(column..=column + count - width);
        let parts: Vec<_> = surplus.map(|cell| cell.text).collect();
        let merged = AuditCell {
            text: parts.join(" ").into(),
            reading: None,
        };
        cells.insert(column, merged);
    }
    cells
}

fn differ_in_a_role(table: &AuditTable<'_>, a: &[AuditCell<'_>], b: &[AuditCell<'_>]) -> bool {
    let mut columns = table.columns.iter().enumerate();
    columns.any(|(index, column)| column.role != AuditRole::Other && a[index].text != b[index].text)
}

/// How well the cells suit their columns.
fn score(table: &AuditTable<'_>, cells: &[AuditCell<'_>]) -> i32 {
    let place = table.place(cells);
    let mut score = 0;
    if table.balances(cells, place) == Some(true) {
        score += SCORE_RIGHT;
    }
    let Some(place) = place else {
        return score;
    };
    for column in table.with_role(AuditRole::Calculated) {
        score += match table.agrees(column, cells, place) {
            Some(true) => SCORE_RIGHT,
            Some(false) => SCORE_WRONG,
            None => 0,
        };
    }
    let recommended = table.column(AuditRole::Recommended);
    if recommended.and_then(|column| table.is_near(column, cells, place)) == Some(false) {
        score += SCORE_WRONG;
    }
    score
}
