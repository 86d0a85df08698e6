//! The plots of `fit`.
//!
//! Each shows the rows (`markers`) along temperature or salinity, and most show the `bands` too.

mod bands;
mod markers;

use super::FitResult;
use super::rows::{FittedRow, predicted};
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::report::deviation::Deviation;
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::curve;
use crate::text::significant;
use crate::units::{Point, Span, celsius};
use bands::Section;
use markers::add_rows;

/// What runs along a plot.
#[derive(Clone, Copy, PartialEq)]
enum Along {
    Temperature,
    Salinity,
}

impl Along {
    /// In K or g/kg.
    fn of(self, point: Point) -> f64 {
        match self {
            Self::Temperature => point.kelvin,
            Self::Salinity => point.salinity,
        }
    }

    /// In °C or g/kg.
    fn shown(self, point: Point) -> f64 {
        match self {
            Self::Temperature => celsius(point.kelvin),
            Self::Salinity => point.salinity,
        }
    }

    fn median(self, fit: &FitResult) -> f64 {
        let mut values = Vec::from_iter(fit.rows.used().map(|used| self.of(used.row.point())));
        median(&mut values).unwrap_or(f64::NAN)
    }
}

pub fn figures(fit: &FitResult) -> Vec<Figure> {
    let mut figures = vec![before(fit), after(fit, Along::Temperature)];
    figures.extend((fit.model.is_saline()).then(|| after(fit, Along::Salinity)));
    figures.extend((fit.standard.as_deref()).and_then(|standard| against_iapws(fit, standard)));
    figures.push(sigma(fit));
    figures
}

fn deviation(fit: &FitResult) -> Deviation {
    fit.request.options.plots.deviation
}

/// A row's `residual` from some model, as it is plotted.
fn plotted(fit: &FitResult, fitted: &FittedRow, residual: f64) -> f64 {
    deviation(fit).of(residual, fitted.row.sigma - residual)
}

fn before(fit: &FitResult) -> Figure {
    let title = format!("Residuals before the fit: {}", fit.original().name);
    let y = deviation(fit).axis("Data − model");
    let mut figure = Figure::new("residuals-before", title, Axis::celsius(), y);
    figure.caption = "Each measurement minus the model, with the constants that it had.".to_owned();
    figure.zero_line();
    add_rows(&mut figure, fit, Along::Temperature, |row| {
        plotted(fit, row, row.before)
    });
    figure
}

fn after(fit: &FitResult, along: Along) -> Figure {
    let (name, x) = match along {
        Along::Temperature => ("residuals-after", Axis::celsius()),
        Along::Salinity => ("residuals-salinity", Axis::new("Salinity S / (g/kg)")),
    };
    let title = match fit.estimate.precision {
        Some(_) => "Residuals after the fit",
        None => "Residuals where the search ended, which is no result",
    };
    let mut figure = Figure::new(name, title, x, deviation(fit).axis("Data − fit"));
    figure.caption = "Each measurement minus the fitted curve.".to_owned();
    if fit.estimate.of_curve().is_some() {
        let section = Section::of(fit, along);
        let prediction = section.band_about(&fit.model, |bands| bands.prediction);
        figure.band("95 % prediction band", Ink::Series(5), prediction);
        let confidence = section.band_about(&fit.model, |bands| bands.confidence);
        figure.band("95 % confidence band", Ink::Series(1), confidence);
        figure.caption += " The confidence band is for the curve. The prediction band is for one \
                           new measurement like the others.";
        figure.caption += &section.describe_place();
    }
    figure.zero_line();
    add_rows(&mut figure, fit, along, |row| {
        plotted(fit, row, row.residual)
    });
    figure
}

/// The data, the fit and its band, each minus the IAPWS equation.
fn against_iapws(fit: &FitResult, standard: &Model) -> Option<Figure> {
    fit.estimate.precision.as_ref()?;
    let section = Section::of(fit, Along::Temperature);
    let title = format!(
        "The data and the fit against IAPWS: {}",
        standard.substance.name
    );
    let y = deviation(fit).axis("Deviation from IAPWS");
    let mut figure = Figure::new("against-iapws", title, Axis::celsius(), y);
    figure.caption = format!(
        "The measurements and the fitted curve, each minus the IAPWS equation ({}).{}",
        standard.id,
        section.describe_place()
    );
    figure.band(
        "IAPWS uncertainty",
        Ink::Grey,
        section.stated_band(standard),
    );
    let confidence = section.band_about(standard, |bands| bands.confidence);
    let line = section.curve_about(standard);
    figure.band("95 % confidence band", Ink::Series(1), confidence);
    figure.zero_line();
    add_rows(&mut figure, fit, Along::Temperature, |fitted| {
        let residual = fitted.row.sigma - predicted(standard, fitted.row.point());
        plotted(fit, fitted, residual)
    });
    figure.line("fit", Ink::Black, line);
    Some(figure)
}

fn sigma(fit: &FitResult) -> Figure {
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
    add_rows(&mut figure, fit, Along::Temperature, |fitted| {
        fitted.row.sigma
    });
    figure
}
