//! What the correct rows of a table have in common, by which the others are judged.

use crate::audit::place::Place;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditRow, AuditTable};
use crate::audit::tally::Tally;
use crate::table::Unit;

const HALF: f64 = 0.5;
/// This share of rows makes a pattern, with room for a badly damaged table.
const NEARLY_ALL: f64 = 0.8;
/// A stated uncertainty is a bound on the residuals if it covers this share of them.
const COVERED: f64 = 0.9;
/// With fewer rows, a grid's column could be wrong in most cells by chance.
const MIN_ROWS_TO_DOUBT_HEADING: usize = 3;
/// Where no uncertainty is stated, a residual of this many mN/m is always credible.
const ALWAYS_CREDIBLE: f64 = 0.5;

#[derive(Debug)]
pub struct Patterns {
    /// Whether the equation confirms at least half of the rows.
    pub follows_equation: bool,
    pub columns: Vec<ColumnPattern>,
    /// Whether nearly every recommended σ is near the equation.
    pub stays_near: bool,
    /// Whether nearly every one is within its stated uncertainty of the equation.
    stays_within_uncertainty: bool,
    /// The largest distance of a correct one from the equation, in mN/m.
    largest_residual: f64,
}

#[derive(Debug)]
pub struct ColumnPattern {
    /// Whether at least half of its numbers pass their check. Only then is a cell that fails a
    /// slip, and not the work of some other equation.
    pub follows_equation: bool,
    /// Whether nearly every row fills it.
    pub is_full: bool,
    /// Whether nearly all that it holds is numbers.
    pub is_numeric: bool,
}

impl Patterns {
    /// `confirmed` has the place of each row that the equation confirms.
    pub fn of(table: &AuditTable<'_>, confirmed: &[Option<Place>]) -> Self {
        let mut covered = Vec::new();
        let mut largest_residual = 0.0_f64;
        for (row, place) in table.rows.iter().zip(confirmed) {
            let Some(residual) = place.and_then(|place| residual_size(table, row, place)) else {
                continue;
            };
            covered.extend(stated_uncertainty(table, row).map(|stated| residual <= stated));
            if table.balances(&row.cells, *place) == Some(true) {
                largest_residual = largest_residual.max(residual);
            }
        }
        let recommended = table.column(AuditRole::Recommended);
        let near = table
            .placed_rows()
            .filter_map(|(row, place)| table.is_near(recommended?, &row.cells, place));
        Self {
            follows_equation: Tally::of(confirmed.iter().map(Option::is_some)).reaches(HALF),
            columns: (0..table.columns.len())
                .map(|column| ColumnPattern::of(table, column))
                .collect(),
            stays_near: Tally::of(near).reaches(NEARLY_ALL),
            stays_within_uncertainty: Tally::of(covered).reaches(COVERED),
            largest_residual,
        }
    }

    /// The uncertainty of a row in mN/m, if in this table it bounds the residuals.
    pub fn uncertainty(&self, table: &AuditTable<'_>, row: &AuditRow<'_>) -> Option<f64> {
        stated_uncertainty(table, row).filter(|_| self.stays_within_uncertainty)
    }

    /// How far from the equation the recommended σ of a row can credibly be, in mN/m. It is
    /// generous, because a value beyond it is taken for damaged.
    pub fn credible_residual(&self, table: &AuditTable<'_>, row: &AuditRow<'_>) -> f64 {
        match self.uncertainty(table, row) {
            Some(stated) => stated.max(2.0 * self.largest_residual),
            None => (10.0 * self.largest_residual).max(ALWAYS_CREDIBLE),
        }
    }

    /// Whether a column of a grid is not that of its heading, though the rest of the grid is right.
    pub fn has_wrong_heading(&self, table: &AuditTable<'_>, column: usize) -> bool {
        !self.columns[column].follows_equation
            && table.columns[column].is_in_grid()
            && table.rows.len() >= MIN_ROWS_TO_DOUBT_HEADING
            && self.follows_equation
    }
}

impl ColumnPattern {
    fn of(table: &AuditTable<'_>, column: usize) -> Self {
        let role = table.columns[column].role;
        let checks = table.placed_rows().filter_map(|(row, place)| match role {
            AuditRole::Calculated | AuditRole::SecondTemperature => {
                table.agrees(column, &row.cells, place)
            }
            AuditRole::Difference => table.balances(&row.cells, Some(place)),
            _ => None,
        });
        let cells = table.rows.iter().map(|row| &row.cells[column]);
        let filled = cells.clone().filter(|cell| !cell.is_blank());
        Self {
            follows_equation: Tally::of(checks).reaches(HALF),
            is_full: Tally::of(cells.map(|cell| !cell.is_blank())).reaches(NEARLY_ALL),
            is_numeric: Tally::of(filled.map(|cell| cell.reading.is_some())).reaches(NEARLY_ALL),
        }
    }
}

/// The distance of a row's recommended σ from the equation, in mN/m.
fn residual_size(table: &AuditTable<'_>, row: &AuditRow<'_>, place: Place) -> Option<f64> {
    let recommended = table.column(AuditRole::Recommended)?;
    Some(table.residual(recommended, &row.cells, place)?.abs())
}

fn stated_uncertainty(table: &AuditTable<'_>, row: &AuditRow<'_>) -> Option<f64> {
    let column = table.column(AuditRole::Uncertainty)?;
    let recommended = table.column(AuditRole::Recommended)?;
    let mut size = table.converted(column, &row.cells)?;
    if table.columns[column].unit == Some(Unit::Percent) {
        size *= table.converted(recommended, &row.cells)?;
    }
    Some(size)
}
