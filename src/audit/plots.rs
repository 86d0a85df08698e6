//! The plots of `audit`.

use super::report::Audit;
use super::role::AuditRole;
use crate::report::figure::{Axis, Figure, Ink};
use crate::units::{Span, celsius};

/// In units of the last digit. A cell further off is marked at the edge.
const DIGITS_SHOWN: f64 = 3.0;
/// The room above and below the rows, as a share of their range of temperature.
const MARGIN: f64 = 0.08;

pub fn figures(audit: &Audit) -> Vec<Figure> {
    [cells(audit), rows(audit)].into_iter().flatten().collect()
}

/// How far each cell is from the equation.
fn cells(audit: &Audit) -> Option<Figure> {
    let deviations = audit.tables.iter().flat_map(|table| &table.deviations);
    let range = Span::covering(deviations.clone().map(|cell| celsius(cell.kelvin)))?;
    let mut y = Axis::new("Printed − equation, in last digits");
    if audit.tables.iter().all(|table| table.follows_equation) {
        y = y.between(-DIGITS_SHOWN, DIGITS_SHOWN);
    }
    let title = format!("Printed cells against {}", audit.model.name);
    let mut figure = Figure::new("cells", title, Axis::celsius(), y);
    figure.caption =
        "Each cell minus what the equation gives at the printed temperature. Rounding \
                      accounts for half a digit; a cell beyond the plot is marked at its edge."
            .to_owned();
    let band = [range.low, range.high].map(|t| [t, -0.5, 0.5]);
    figure.band("rounding", Ink::Grey, band);
    // In a correct row the two coincide, so the smaller mark goes on top.
    for (role, ink) in [
        (AuditRole::Difference, Ink::Series(1)),
        (AuditRole::Calculated, Ink::Series(0)),
    ] {
        let chosen = deviations.clone().filter(|cell| cell.role == role);
        let points = chosen.map(|cell| [celsius(cell.kelvin), cell.digits.into(), 0.0]);
        figure.points(role.describe(), ink, points);
    }
    Some(figure)
}

/// Which rows have faults.
fn rows(audit: &Audit) -> Option<Figure> {
    // The lines of several files or sheets cannot share an axis.
    if audit.findings.is_empty() || audit.skipped.len() > 1 {
        return None;
    }
    let rows = audit.tables.iter().flat_map(|table| &table.temperatures);
    // A lost decimal point must not flatten the rest.
    let correct = rows.clone().filter(|row| !row.has_fault);
    let range = Span::covering(correct.map(|row| celsius(row.kelvin)))?;
    let margin = MARGIN * range.width().max(1.0);
    let x = Axis::new("Line of the file");
    let y = Axis::celsius().between(range.low - margin, range.high + margin);
    let mut figure = Figure::new("rows", "Where the faults are", x, y);
    figure.caption =
        "The temperature of each row as printed, or else as the table determines it.".to_owned();
    for (has_fault, label, ink) in [
        (false, "no fault", Ink::Grey),
        (true, "fault", Ink::Series(1)),
    ] {
        let chosen = rows.clone().filter(|row| row.has_fault == has_fault);
        let points = chosen.map(|row| [row.line.into(), celsius(row.kelvin), 0.0]);
        figure.points(label, ink, points);
    }
    Some(figure)
}
