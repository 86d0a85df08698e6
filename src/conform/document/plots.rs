//! The plots of `conform`.

use crate::conform::ConformReport;
use crate::conform::grade::{PRINTED, stated_uncertainty};
use crate::conform::sample::{Direction, EXACT};
use crate::model::Model;
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::curve;
use crate::units::{Point, Span, celsius};

/// Where a logarithmic axis shows a deviation of zero, in mN/m.
const FLOOR: f64 = 1e-16;
/// No axis reaches past this, in mN/m, whatever a subject answers.
const CEILING: f64 = 1e12;

/// The deviation with its sign, if there is one to speak of, and then against the three grades.
pub fn figures(report: &ConformReport) -> Vec<Figure> {
    let temperatures = report.grading.deviations().map(|point| point.temperature);
    let (Some(span), Some(largest)) = (Span::covering(temperatures), report.max_abs) else {
        return Vec::new();
    };
    let mut figures = Vec::new();
    if largest > EXACT {
        figures.push(with_sign(report, Direction::Temperature));
        figures.extend((report.model.is_saline()).then(|| with_sign(report, Direction::Salinity)));
    }
    figures.push(against_grades(report, span, largest));
    figures
}

fn against_grades(report: &ConformReport, span: Span, largest: f64) -> Figure {
    let size = Axis {
        logarithmic: true,
        ..Axis::new("|Subject − model| / (mN/m)")
    };
    let mut figure = Figure::new(
        "grades",
        format!("Deviation from {}, against the grades", report.model_id),
        Axis::celsius(),
        size.between(0.1 * FLOOR, largest.clamp(1.0, CEILING) * 10.0),
    );
    figure.caption =
        "Each grade reaches up to its line. A deviation of zero is drawn at 1e-16.".to_owned();
    add_subject(&mut figure, report, Direction::Temperature, |residual| {
        residual.abs().max(FLOOR)
    });
    let uncertainty = curve(span, |kelvin| uncertainty_line(&report.model, kelvin));
    if uncertainty.iter().any(|[_, stated]| stated.is_finite()) {
        figure.line("uncertainty", Ink::Series(1), uncertainty);
    }
    figure.line("printed", Ink::Series(2), curve(span, |_| PRINTED));
    figure.line("exact", Ink::Series(3), curve(span, |_| EXACT));
    if let Some(tolerance) = report.tolerance {
        let salinity = report.model.domain.salinities().low;
        let allowed = curve(span, |kelvin| {
            tolerance
                .of(report.model.sigma(kelvin, salinity))
                .max(FLOOR)
        });
        figure.line("tolerance", Ink::Series(4), allowed);
    }
    figure
}

fn with_sign(report: &ConformReport, direction: Direction) -> Figure {
    let (name, across) = match direction {
        Direction::Temperature => ("deviation", Axis::celsius()),
        Direction::Salinity => ("salinity", Axis::new("Salinity S / (g/kg)")),
    };
    let title = format!("Deviation from {}", report.model_id);
    let mut figure = Figure::new(name, title, across, Axis::new("(Subject − model) / (mN/m)"));
    figure.caption = "The shape of the deviation often shows its cause.".to_owned();
    figure.zero_line();
    add_subject(&mut figure, report, direction, |residual| {
        residual.clamp(-CEILING, CEILING)
    });
    figure
}

/// Draws every answer, at its place in `direction` and at the `height` of its residual.
fn add_subject(
    figure: &mut Figure,
    report: &ConformReport,
    direction: Direction,
    height: fn(f64) -> f64,
) {
    let points = report.grading.deviations().map(|each| match direction {
        Direction::Temperature => [celsius(each.temperature), height(each.residual), 0.0],
        Direction::Salinity => [each.point().salinity, height(each.residual), 0.0],
    });
    figure.points("subject", Ink::Series(0), points);
}

/// NaN, which breaks the line, where the model states none.
fn uncertainty_line(model: &Model, kelvin: f64) -> f64 {
    let stated = stated_uncertainty(model, Point::new(kelvin, model.domain.salinities().low));
    stated.filter(|stated| *stated > 0.0).unwrap_or(f64::NAN)
}
