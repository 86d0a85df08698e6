//! The checks `table` and `check-values`: the formula against the figures of its own source.

use crate::model::file::FigureCheck;
use crate::model::{Model, PublishedRow, PublishedTable};
use crate::proof::outcome::{Check, CheckMethod, Failure};
use crate::text::{fixed, shortest};
use crate::units::printed::Printed;
use crate::units::{Point, Window};

/// A computed value is shown with this many more decimals than the figure beside it.
const EXTRA_DECIMALS: i32 = 2;

/// A published row beside the model's values for it.
pub struct ComparedRow<'a> {
    pub table: &'a PublishedTable,
    pub line: usize,
    pub point: Point,
    pub sigma: ComparedCell<'a>,
    /// The equation minus the recommended value, where the table prints that.
    pub difference: Option<ComparedCell<'a>>,
}

/// A published figure beside the model's value for it.
#[derive(Clone, Copy)]
pub struct ComparedCell<'a> {
    /// What a message calls it.
    quantity: &'static str,
    pub printed: &'a Printed,
    pub actual: f64,
}

impl<'a> ComparedRow<'a> {
    fn new(model: &Model, table: &'a PublishedTable, row: &'a PublishedRow) -> Self {
        let at = model.domain.locate_row(row.kelvin, row.salinity);
        let sigma = model.sigma(at.kelvin, at.salinity);
        Self {
            table,
            line: row.line,
            point: Point::new(row.kelvin, row.salinity),
            sigma: ComparedCell {
                quantity: "σ",
                printed: &row.calculated,
                actual: sigma,
            },
            difference: row.difference.as_ref().map(|difference| ComparedCell {
                quantity: "difference",
                printed: &difference.printed,
                actual: sigma - difference.recommended.value(),
            }),
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = ComparedCell<'a>> + use<'a> {
        [self.sigma].into_iter().chain(self.difference)
    }
}

impl ComparedCell<'_> {
    pub fn agrees(self) -> bool {
        self.printed.matches(self.actual)
    }

    /// The decimals with which to show the model's value.
    pub fn decimals(self) -> usize {
        usize::try_from(self.printed.decimals() + EXTRA_DECIMALS).unwrap_or(0)
    }
}

/// Every published row inside `window`, even one that lies outside the model's range.
pub fn compare(model: &Model, window: Window) -> Vec<ComparedRow<'_>> {
    let mut rows = Vec::new();
    for table in &model.tables {
        let inside = table.rows.iter().filter(|row| window.contains(row.kelvin));
        rows.extend(inside.map(|row| ComparedRow::new(model, table, row)));
    }
    rows
}

/// `table` and `check-values`.
pub fn checks(model: &Model, window: Window) -> [Check; 2] {
    let rows = compare(model, window);
    [FigureCheck::Table, FigureCheck::CheckValues].map(|kind| check(model, &rows, kind))
}

fn check(model: &Model, rows: &[ComparedRow<'_>], kind: FigureCheck) -> Check {
    let name = match kind {
        FigureCheck::Table => "table",
        FigureCheck::CheckValues => "check-values",
    };
    let (mut count, mut failures) = (0, Vec::new());
    for row in rows.iter().filter(|row| row.table.check == kind) {
        count += row.cells().count();
        let wrong = row.cells().filter(|cell| !cell.agrees());
        failures.extend(wrong.map(|cell| failure(model, row, cell)));
    }
    if count > 0 {
        return Check::judged(model, name, CheckMethod::Comparison, count, failures);
    }
    let reason = match model.tables.iter().any(|table| table.check == kind) {
        true => "none in these temperatures",
        false => "the model has none",
    };
    Check::skipped(model, name, CheckMethod::Comparison, reason)
}

fn failure(model: &Model, row: &ComparedRow<'_>, cell: ComparedCell<'_>) -> Failure {
    let (file, line, tolerance) = (&row.table.file, row.line, cell.printed.tolerance());
    let what = format!(
        "{} expected {}, actual {}, tolerance {} mN/m ({file}, line {line})",
        cell.quantity,
        cell.printed,
        fixed(cell.actual, cell.decimals()),
        shortest(tolerance),
    );
    let failure = Failure::at(model, row.point.kelvin, row.point.salinity, what);
    Failure {
        file: Some(file.clone()),
        line: Some(line),
        ..failure.comparing(cell.printed.value(), cell.actual, tolerance)
    }
}
