//! The plots of `reduce`: σ, its deviation from the model, and its uncertainty budget.

use itertools::Itertools;
use strum::IntoEnumIterator;

use super::inputs::Input;
use super::report::Reduction;
use super::row::{Reduced, Worked};
use crate::report::figure::{Axis, Figure, Ink};
use crate::report::parts::{curve, uncertainty_band};
use crate::units::{Span, celsius};

/// More sets than this share one marker.
const MAX_SETS: usize = 8;
/// The plot of the budget has at most this many rows, evenly spread. Its points lie on smooth curves.
const MAX_BUDGETS: usize = 5000;
/// The model is drawn this share of the span past the rows, and at least so many kelvin.
const MARGIN_SHARE: f64 = 0.03;
const LEAST_MARGIN: f64 = 0.5;

pub fn figures(reduction: &Reduction) -> Vec<Figure> {
    let mut figures = vec![sigma(reduction)];
    figures.extend(deviation(reduction));
    figures.extend(budget(reduction));
    figures
}

/// The temperatures and the salinity at which the model is drawn. One line can stand for it only if
/// all the rows have one salinity.
fn model_line(reduction: &Reduction) -> Option<(Span, f64)> {
    let rows = reduction.rows.iter();
    let span = Span::covering(rows.clone().map(|row| row.temperature))?;
    let margin = (MARGIN_SHARE * span.width()).max(LEAST_MARGIN);
    let salinity = rows.map(|row| row.salinity).all_equal_value().ok()?;
    let span = Span::closed(span.low - margin, span.high + margin);
    Some((span, salinity.unwrap_or_default()))
}

fn add_sets(figure: &mut Figure, reduction: &Reduction, y: fn(&Reduced) -> Option<f64>) {
    let point = |row: &Reduced| {
        let bar = row.uncertainty.unwrap_or(0.0);
        Some([celsius(row.temperature), y(row)?, bar])
    };
    let sets = &reduction.sheet.data.sets;
    if sets.len() == 1 || sets.len() > MAX_SETS {
        let points = reduction.rows.iter().filter_map(point);
        return figure.points("readings", Ink::Series(0), points);
    }
    for (index, set) in sets.iter().enumerate() {
        let rows = reduction.rows.iter().filter(|row| row.set_index == index);
        figure.points(&set.name, Ink::Series(index), rows.filter_map(point));
    }
}

fn sigma(reduction: &Reduction) -> Figure {
    let model = &reduction.sheet.model;
    let title = format!(
        "Surface tension of {} by capillary rise",
        model.substance.name
    );
    let mut figure = Figure::new("sigma", title, Axis::celsius(), Axis::sigma());
    figure.caption = "The reduced readings. Any error bars are ±U, at k = 2.".to_owned();
    if let Some((span, salinity)) = model_line(reduction) {
        let line = curve(span, |kelvin| {
            let point = model.evaluate_in_range(model.domain.locate(kelvin, salinity));
            point.map_or(f64::NAN, |point| point.sigma)
        });
        figure.line(&model.name, Ink::Black, line);
    }
    add_sets(&mut figure, reduction, |row| Some(row.sigma));
    figure
}

fn deviation(reduction: &Reduction) -> Option<Figure> {
    reduction.rows.iter().find_map(|row| row.model_sigma)?;
    let model = &reduction.sheet.model;
    let (title, y) = (
        format!("Deviation from {}", model.name),
        Axis::new("σ − model / (mN/m)"),
    );
    let mut figure = Figure::new("deviation", title, Axis::celsius(), y);
    figure.caption =
        "The reduced readings minus the model. `tensio validate` judges the agreement.".to_owned();
    if let Some((span, salinity)) = model_line(reduction) {
        let band = uncertainty_band(model, span, salinity);
        if band.iter().any(|[_, _, high]| high.is_finite()) {
            figure.band("stated uncertainty of the model", Ink::Grey, band);
        }
    }
    figure.zero_line();
    add_sets(&mut figure, reduction, |row| {
        Some(row.sigma - row.model_sigma?)
    });
    Some(figure)
}

fn budget(reduction: &Reduction) -> Option<Figure> {
    if !reduction.has_uncertainty() {
        return None;
    }
    let y = Axis::new("Contribution to u(σ) / (mN/m)");
    let mut figure = Figure::new("budget", "Uncertainty budget", Axis::celsius(), y);
    figure.caption =
        "What each input contributes to the standard uncertainty of σ. They add in quadrature."
            .to_owned();
    figure.zero_line();
    let spread = reduction
        .rows
        .iter()
        .step_by(reduction.rows.len().div_ceil(MAX_BUDGETS));
    let rows: Vec<Worked> = spread.filter_map(|row| reduction.worked(row)).collect();
    let inputs = Input::iter();
    let uncertain = inputs.filter(|input| rows.iter().any(|row| row.term(*input).is_some()));
    for (series, input) in uncertain.enumerate() {
        let points = rows.iter().filter_map(|row| {
            Some([
                celsius(row.reduced.temperature),
                row.term(input)?.contribution,
                0.0,
            ])
        });
        figure.points(input.name(), Ink::Series(series), points);
    }
    Some(figure)
}
