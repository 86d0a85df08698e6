//! The plots of `fit`. Each shows the rows (`markers`) along temperature or salinity.

mod markers;

use super::outcome::FitOutcome;
use super::rows::{FittedRow, predicted};
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::report::deviation::Deviation;
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::curve;
use crate::text::significant;
use crate::units::{Point, Span, celsius};
pub use markers::short_label;
use markers::{Along, add_rows};

/// The steps in which a band is drawn.
const STEPS: usize = 160;

/// The main one comes first.
pub fn figures(fit: &FitOutcome) -> Vec<Figure> {
    let mut figures = vec![after(fit, Along::Temperature)];
    figures.extend((fit.model.is_saline()).then(|| after(fit, Along::Salinity)));
    let standard = fit
        .standard
        .as_ref()
        .filter(|_| fit.assessment.precision.is_some());
    figures.extend(standard.map(|standard| against_iapws(fit, standard)));
    figures.extend([before(fit), sigma(fit)]);
    figures
}

/// The uncertainty of the IAPWS equation about zero: as stated, and as assumed where it extrapolates.
pub fn add_iapws_bands(
    figure: &mut Figure,
    standard: &Model,
    span: Span,
    salinity: f64,
    deviation: Deviation,
) {
    for (label, ink, is_stated) in [
        ("IAPWS uncertainty", Ink::Series(5), true),
        ("assumed where extrapolated", Ink::Grey, false),
    ] {
        let widths = curve(span, |kelvin| {
            let at = standard.domain.locate(kelvin, salinity);
            let width = (standard.nearest_uncertainty(at))
                .filter(|_| standard.uncertainty_at(at).is_some() == is_stated);
            deviation.of(width.unwrap_or(f64::NAN), standard.sigma(kelvin, salinity))
        });
        if widths.iter().any(|[_, width]| width.is_finite()) {
            figure.band(
                label,
                ink,
                widths.into_iter().map(|[t, width]| [t, -width, width]),
            );
        }
    }
}

fn deviation(fit: &FitOutcome) -> Deviation {
    fit.request.options.plots.deviation
}

fn median_of(fit: &FitOutcome, value: fn(FittedRow) -> f64) -> f64 {
    median(&mut Vec::from_iter(fit.rows.used().map(value))).unwrap_or(f64::NAN)
}

/// Points across the data, and for a caption where they lie. For seawater, the other coordinate is
/// the median of the rows.
fn section(fit: &FitOutcome, along: Along) -> (Vec<Point>, String) {
    let data = &fit.assessment.model.domain;
    let place = |value: f64, unit: &str| match fit.model.is_saline() {
        true => format!(" The bands are at {} {unit}.", significant(value, 5)),
        false => String::new(),
    };
    match along {
        Along::Temperature => {
            let salinity = median_of(fit, |used| used.row.point().salinity);
            let points = data
                .temperatures()
                .grid(STEPS)
                .map(|kelvin| Point::new(kelvin, salinity));
            (points.collect(), place(salinity, "g/kg"))
        }
        Along::Salinity => {
            let kelvin = median_of(fit, |used| used.row.temperature);
            let points = data
                .salinities()
                .grid(STEPS)
                .map(|salinity| Point::new(kelvin, salinity));
            (points.collect(), place(kelvin, "K"))
        }
    }
}

/// A band with these half-`widths` about the fitted curve, as a deviation from `reference`.
fn band(
    fit: &FitOutcome,
    reference: &Model,
    along: Along,
    points: &[Point],
    widths: &[f64],
) -> Vec<[f64; 3]> {
    let edges = points.iter().zip(widths).map(|(point, width)| {
        let sigma = predicted(reference, *point);
        let centre = predicted(&fit.model, *point) - sigma;
        let [low, high] =
            [centre - width, centre + width].map(|edge| deviation(fit).of(edge, sigma));
        [along.shown(*point), low, high]
    });
    edges.collect()
}

/// Adds a zero line, and the rows with this `residual` from some model.
fn add_residuals(
    figure: &mut Figure,
    fit: &FitOutcome,
    along: Along,
    residual: impl Fn(&FittedRow) -> f64,
) {
    figure.zero_line();
    let in_percent = deviation(fit) == Deviation::Percent;
    add_rows(figure, fit, along, in_percent, |fitted| {
        let residual = residual(fitted);
        deviation(fit).of(residual, fitted.row.sigma - residual)
    });
}

fn before(fit: &FitOutcome) -> Figure {
    let title = format!("Residuals before the fit: {}", fit.request.model.name);
    let y = deviation(fit).axis("Data − model");
    let mut figure = Figure::new("residuals-before", title, Axis::celsius(), y);
    figure.caption = "Each measurement minus the model, with the constants that it had.".to_owned();
    add_residuals(&mut figure, fit, Along::Temperature, |row| row.before);
    figure
}

fn after(fit: &FitOutcome, along: Along) -> Figure {
    let (name, x) = match along {
        Along::Temperature => ("residuals-after", Axis::celsius()),
        Along::Salinity => ("residuals-salinity", Axis::new("Salinity S / (g/kg)")),
    };
    let title = match fit.assessment.precision {
        Some(_) => "Residuals after the fit",
        None => "Residuals where the search ended, which is no result",
    };
    let mut figure = Figure::new(name, title, x, deviation(fit).axis("Data − fit"));
    figure.caption = "Each measurement minus the fitted curve.".to_owned();
    if let Some(precision) = fit.assessment.of_curve() {
        let (points, place) = section(fit, along);
        let weight = median_of(fit, |used| used.weight);
        let confidence = precision.confidence(&fit.model, &points);
        let prediction = Vec::from_iter(
            confidence
                .iter()
                .map(|own| precision.prediction(*own, weight)),
        );
        for (label, ink, widths) in [
            ("95 % prediction band", Ink::Series(5), prediction),
            ("95 % confidence band", Ink::Series(1), confidence),
        ] {
            figure.band(label, ink, band(fit, &fit.model, along, &points, &widths));
        }
        figure.caption += " The confidence band is for the curve. The prediction band is for one \
                           new measurement of the usual quality.";
        figure.caption += &place;
    }
    add_residuals(&mut figure, fit, along, |row| row.residual);
    figure
}

/// The data, the fit and its band, each minus the IAPWS equation.
fn against_iapws(fit: &FitOutcome, standard: &Model) -> Figure {
    let (along, range) = (Along::Temperature, fit.model.domain.temperatures());
    let (points, place) = section(fit, along);
    let salinity = points[0].salinity;
    let title = format!(
        "The data and the fit against IAPWS: {}",
        standard.substance.name
    );
    let y = deviation(fit).axis("Deviation from IAPWS");
    let mut figure = Figure::new("against-iapws", title, Axis::celsius(), y);
    figure.caption = format!(
        "The measurements and the fitted curve, each minus the IAPWS equation ({}).{place}",
        standard.id
    );
    add_iapws_bands(&mut figure, standard, range, salinity, deviation(fit));
    if let Some(precision) = fit.assessment.of_curve() {
        let widths = precision.confidence(&fit.model, &points);
        figure.band(
            "95 % confidence band",
            Ink::Series(1),
            band(fit, standard, along, &points, &widths),
        );
    }
    let line = range.grid(STEPS).map(|kelvin| {
        let [own, theirs] =
            [&fit.model, standard].map(|model| predicted(model, Point::new(kelvin, salinity)));
        [celsius(kelvin), deviation(fit).of(own - theirs, theirs)]
    });
    add_residuals(&mut figure, fit, along, |FittedRow { row, .. }| {
        row.sigma - predicted(standard, row.point())
    });
    figure.line("fit", Ink::Black, line);
    figure
}

fn sigma(fit: &FitOutcome) -> Figure {
    let model = &fit.model;
    let title = format!("Surface tension of {}", model.substance.name);
    let mut figure = Figure::new("sigma", title, Axis::celsius(), Axis::sigma());
    figure.caption = "The data, and the fitted curve over its range.".to_owned();
    let Span { low, high, .. } = model.domain.salinities();
    let mut lines = vec![(high, Ink::Black), (low, Ink::Grey)];
    lines.dedup_by_key(|(salinity, _)| *salinity);
    for (salinity, ink) in lines {
        let label = match model.is_saline() {
            true => format!("fit at {} g/kg", significant(salinity, 5)),
            false => "fit".to_owned(),
        };
        let line = curve(model.domain.temperatures(), |kelvin| {
            predicted(model, Point::new(kelvin, salinity))
        });
        figure.line(label, ink, line);
    }
    add_rows(&mut figure, fit, Along::Temperature, false, |fitted| {
        fitted.row.sigma
    });
    figure
}
