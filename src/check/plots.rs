//! The plots of `check`.

use super::published::{self, ComparedRow};
use super::recommended::{self, Residual};
use crate::model::Model;
use crate::model::domain::{RangeStatus, Region};
use crate::model::file::FigureCheck;
use crate::proof::outcome::{Check, Failure};
use crate::report::figure::{Axis, Figure, Ink, Shape};
use crate::report::parts::curve;
use crate::text::shortest;
use crate::units::{Span, Window, celsius};

/// The salinities of the curves, in g/kg: pure water, the ocean, and two columns of the IAPWS table.
const SALINITIES: [f64; 4] = [0.0, 35.0, 80.0, 120.0];
/// The tints of the regions in turn. They leave out the colour of the check values.
const REGION_INKS: [usize; 4] = [0, 4, 2, 3];
/// Where a region's name stands, as shares of its width and height: clear of the table's points.
const NAME_ACROSS: f64 = 0.45;
const NAME_UP: f64 = 0.65;
/// The least stretch, in K, that a close-up shows on each side of a fault.
const LEAST_MARGIN: f64 = 1e-9;
/// A close-up that lies within this many K of Tc is drawn against the distance from Tc.
const NEAR_CRITICAL: f64 = 5.0;
const CLOSE_UP_STEPS: usize = 120;

/// Every plot of one model.
pub fn figures(model: &Model, checks: &[Check], window: Window) -> Vec<Figure> {
    let mut figures = overview(model, window);
    figures.extend(close_up(model, checks));
    figures
}

/// The one plot that best shows what is wrong with a model.
pub fn most_telling(model: &Model, checks: &[Check], window: Window) -> Option<Figure> {
    close_up(model, checks).or_else(|| overview(model, window).pop())
}

/// A fault that has no size, as where the formula has no value, counts as larger than any other.
/// The mere lack of a proof counts as smaller.
pub fn largest_failure(check: &Check) -> Option<&Failure> {
    let size = |failure: &Failure| match failure.is_open {
        true => f64::NEG_INFINITY,
        false => failure.size.unwrap_or(f64::INFINITY),
    };
    (check.failures.iter()).max_by(|a, b| size(a).total_cmp(&size(b)))
}

/// The curve around the stretch where it is negative or rises, which may be too small to see on the
/// plot of the whole range.
fn close_up(model: &Model, checks: &[Check]) -> Option<Figure> {
    let (check, failure, [low, high]) = checks.iter().find_map(|check| {
        let failure = largest_failure(check)?;
        Some((check, failure, failure.range?))
    })?;
    let ([coldest, hottest], salinity) = (check.range?, failure.salinity.unwrap_or(0.0));
    let margin = (high - low).max(LEAST_MARGIN);
    let shown = Span::closed((low - margin).max(coldest), (high + margin).min(hottest));
    // Next to Tc, the temperatures on an axis would differ only in their last digits.
    let (origin, x) = match model.tc() - shown.low < NEAR_CRITICAL {
        true => (model.tc(), "T − Tc / K"),
        false => (0.0, "Temperature T / K"),
    };
    let title = format!("The fault of {}", check.id());
    let name = format!("{}-fault", model.id);
    let mut figure = Figure::new(name, title, Axis::new(x), Axis::sigma());
    figure.caption = format!("The equation around its fault, {}.", failure.message);
    if check.name() == "positive" {
        figure.zero_line();
    }
    for (label, ink, span) in [
        ("equation", Ink::Black, Span::closed(shown.low, low)),
        ("where it fails", Ink::Series(1), Span::closed(low, high)),
        ("", Ink::Black, Span::closed(high, shown.high)),
    ] {
        let points = span
            .grid(CLOSE_UP_STEPS)
            .map(|t| [t - origin, model.sigma(t, salinity)]);
        figure.line(label, ink, points);
    }
    Some(figure)
}

fn overview(model: &Model, window: Window) -> Vec<Figure> {
    if model.is_saline() {
        let rows = published::compare(model, window);
        return vec![saline_sigma(model, &rows), regions(model, &rows)];
    }
    let points = recommended::compare(model, window);
    let mut figures = vec![sigma(model, &points)];
    if !points.is_empty() {
        figures.push(residuals(model, &points));
    }
    figures
}

fn sigma_axes(model: &Model) -> Figure {
    let (substance, name) = (&model.substance.name, &model.name);
    Figure::new(
        format!("{}-sigma", model.id),
        format!("Surface tension of {substance}: {name}"),
        Axis::celsius(),
        Axis::sigma(),
    )
}

fn sigma(model: &Model, points: &[Residual<'_>]) -> Figure {
    let mut figure = sigma_axes(model);
    figure.caption = "The equation over its range, with any recommended values.".to_owned();
    let recommended = (points.iter()).map(|r| [celsius(r.row.kelvin), r.row.sigma.value(), 0.0]);
    figure.points("recommended values", Ink::Series(0), recommended);
    figure.line("equation", Ink::Black, equation(model, RangeStatus::Valid));
    let extrapolated = equation(model, RangeStatus::Extrapolated);
    figure.line("equation, extrapolated", Ink::Series(7), extrapolated);
    figure
}

/// The curve over each region of one status, with a break between them.
fn equation(model: &Model, status: RangeStatus) -> Vec<[f64; 2]> {
    let pieces: Vec<_> = (model.domain.regions.iter())
        .filter(|region| region.status == status)
        .map(|region| curve(region.temperature, |kelvin| model.sigma(kelvin, 0.0)))
        .collect();
    pieces.join(&[f64::NAN; 2])
}

fn residuals(model: &Model, points: &[Residual<'_>]) -> Figure {
    let title = format!("Residuals for {}: {}", model.substance.name, model.name);
    let y = Axis::new("Recommended − equation / (mN/m)");
    let mut figure = Figure::new(format!("{}-residuals", model.id), title, Axis::celsius(), y);
    figure.caption =
        "Each recommended value minus the equation, and the uncertainty that IAPWS states for it."
            .to_owned();
    let band = points.iter().map(|point| {
        let uncertainty = point.row.uncertainty.value();
        [celsius(point.row.kelvin), -uncertainty, uncertainty]
    });
    figure.band("stated uncertainty ±Δσ", Ink::Series(5), band);
    figure.zero_line();
    for (agrees, label, ink) in [
        (true, "within Δσ", Ink::Series(0)),
        (false, "outside Δσ", Ink::Series(1)),
    ] {
        let chosen = points.iter().filter(|point| point.agrees() == agrees);
        let marks = chosen.map(|point| [celsius(point.row.kelvin), point.residual, 0.0]);
        figure.points(label, ink, marks);
    }
    figure
}

fn saline_sigma(model: &Model, rows: &[ComparedRow<'_>]) -> Figure {
    let mut figure = sigma_axes(model);
    figure.caption = "The equation over its range (lines), with any published values at the same \
                      salinities (points)."
        .to_owned();
    for (index, salinity) in salinities(model).into_iter().enumerate() {
        let line = curve(model.domain.temperatures(), |kelvin| {
            let region = model.domain.locate(kelvin, salinity).region;
            region.map_or(f64::NAN, |_| model.sigma(kelvin, salinity))
        });
        figure.line("", Ink::Series(index), line);
        let published = (rows.iter().filter(|row| row.point.salinity == salinity))
            .map(|row| [celsius(row.point.kelvin), row.sigma.printed.value(), 0.0]);
        figure.points("", Ink::Series(index), published);
        // One entry in the legend: for the points if there are any, and else for the line.
        if let Some(last) = figure.layers.last_mut() {
            last.label = format!("S = {} g/kg", shortest(salinity));
        }
    }
    figure
}

/// The usual salinities that are in range, or the ends of a range that has too few of them.
fn salinities(model: &Model) -> Vec<f64> {
    let range = model.domain.salinities();
    let usual: Vec<f64> = (SALINITIES.into_iter().filter(|s| range.contains(*s))).collect();
    match usual.len() {
        0 | 1 => vec![range.low, range.high],
        _ => usual,
    }
}

fn regions(model: &Model, rows: &[ComparedRow<'_>]) -> Figure {
    let title = format!("Regions of {}, and the points checked", model.name);
    let y = Axis::new("Salinity S / (g/kg)");
    let mut figure = Figure::new(format!("{}-regions", model.id), title, Axis::celsius(), y);
    figure.caption = "Where the equation holds, with its expanded uncertainty U, and where its \
                      published values lie."
        .to_owned();
    for (region, ink) in (model.domain.regions.iter()).zip(REGION_INKS.into_iter().cycle()) {
        shade(&mut figure, region, Ink::Series(ink));
    }
    // Names as well as tints, for readers who cannot tell the tints apart.
    for region in model.domain.valid_regions() {
        if let Some(name) = &region.name {
            let across = celsius(part_way(region.temperature, NAME_ACROSS));
            let at = [across, part_way(region.salinity, NAME_UP)];
            figure.layer("", Ink::Black, Shape::Text(at, name.clone()));
        }
    }
    mark_published_points(&mut figure, rows);
    figure
}

fn part_way(span: Span, share: f64) -> f64 {
    (1.0 - share) * span.low + share * span.high
}

fn shade(figure: &mut Figure, region: &Region, ink: Ink) {
    let edges = [region.temperature.low, region.temperature.high]
        .map(|kelvin| [celsius(kelvin), region.salinity.low, region.salinity.high]);
    if region.status != RangeStatus::Valid {
        return figure.band("extrapolated", Ink::Grey, edges);
    }
    let mut label = match &region.name {
        Some(name) => format!("region {name}"),
        None => "valid".to_owned(),
    };
    if let Some(uncertainty) = region.uncertainty {
        label += &format!(", U = {} mN/m", shortest(uncertainty));
    }
    figure.band(label, ink, edges);
}

fn mark_published_points(figure: &mut Figure, rows: &[ComparedRow<'_>]) {
    let check_values: Vec<&ComparedRow> = (rows.iter())
        .filter(|row| row.table.check == FigureCheck::CheckValues)
        .collect();
    let others = (rows.iter()).filter(|row| check_values.iter().all(|c| c.point != row.point));
    let wrong = (rows.iter()).filter(|row| !row.cells().all(|cell| cell.agrees()));
    figure.points("table cells", Ink::Grey, others.map(place));
    let marks = check_values.into_iter().map(place);
    figure.points("check values", Ink::Series(1), marks);
    figure.points("not reproduced", Ink::Black, wrong.map(place));
}

fn place(row: &ComparedRow<'_>) -> [f64; 3] {
    [celsius(row.point.kelvin), row.point.salinity, 0.0]
}
