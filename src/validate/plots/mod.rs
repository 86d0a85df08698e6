//! The plots of `validate`: the residuals, closer views of them where those help, and σ itself.
//!
//! [`limits`] draws what the residuals are judged by, and [`control`] plots them against the date.
//! [`time`] shows a series of readings.

mod control;
mod limits;
mod rows;
mod time;

use super::report::ValidationResult;
use crate::numerics::quantile::quantile;
use crate::report::figure::{Axis, Figure, Ink, Shape};
use crate::report::parts::curve;
use crate::text::significant;
use crate::units::{Span, Window, celsius};
use limits::Limits;
use rows::Plots;

/// How far the plot of the supercooled region reaches past the triple point, in K.
const PAST_TRIPLE_POINT: f64 = 3.0;
/// The usual size of a residual with its bar is that which this share of the rows keep within.
const USUAL_SHARE: f64 = 0.8;
/// A few residuals this many times the usual size flatten the plot, and call for a second one.
const FLATTENING: f64 = 8.0;
/// The model is drawn this share of the span past the rows, and at least so many kelvin.
const MARGIN_SHARE: f64 = 0.02;
const LEAST_MARGIN: f64 = 0.5;
/// Up to this many rows, each has its number on the axis.
const NUMBERED_ROWS: usize = 12;

/// The most telling come first.
pub fn figures(result: &ValidationResult) -> Vec<Figure> {
    let plots = Plots::new(result);
    let mut figures = time::figures(&plots);
    if result.series().len() == 1 && result.counts().rows == 1 {
        return figures;
    }
    if let Some(chart) = control::chart(&plots) {
        figures.insert(0, chart);
        if plots.one_temperature().is_some() && plots.control_chart_has_every_row() {
            return figures;
        }
    }
    if let Some(span) = plots.temperatures(|row| row.residual.is_some()) {
        let main = match plots.one_temperature() {
            Some(kelvin) => plots.deviation_in_order(kelvin),
            None => plots.deviation("deviation", "Deviation from", span),
        };
        let detail = plots.detail(&main);
        figures.push(main);
        figures.extend(detail);
        figures.extend(plots.supercooled(span));
    }
    figures.extend(plots.temperatures(|_| true).map(|span| plots.sigma(span)));
    figures
}

impl Plots<'_> {
    /// A plot of the residuals against `x`, with nothing drawn yet.
    fn frame_for_residuals(&self, name: &str, title: &str, x: Axis, limits: &Limits<'_>) -> Figure {
        let title = format!("{title} {}", self.result.rows.model().name);
        let mut figure = Figure::new(name, title, x, self.result.deviation.axis("Data − model"));
        figure.caption = format!(
            "Each measurement minus the model. A bar is the expanded uncertainty of the measurement. {}",
            limits.caption()
        );
        figure
    }

    /// For rows at one temperature, which would hide each other in a plot against it.
    fn deviation_in_order(&self, kelvin: f64) -> Figure {
        let count = self.result.counts().rows;
        let across = Span::closed(0.5, count as f64 + 0.5);
        let label = format!("Measurement, at {} °C", significant(celsius(kelvin), 3));
        let mut x = Axis::new(label).between(across.low, across.high);
        if count <= NUMBERED_ROWS {
            x.ticks = Vec::from_iter((1..=count).map(|number| (number as f64, number.to_string())));
        }
        let limits = Limits::new(self);
        let mut figure = self.frame_for_residuals("deviation", "Deviation from", x, &limits);
        limits.draw_level(&mut figure, kelvin, across);
        figure.zero_line();
        self.add_rows(&mut figure, |row| {
            self.residual_point(row.index as f64 + 1.0, &row)
        });
        figure
    }

    fn deviation(&self, name: &str, title: &str, span: Span) -> Figure {
        let limits = Limits::new(self);
        let mut figure = self.frame_for_residuals(name, title, Axis::celsius(), &limits);
        limits.draw_against_temperature(&mut figure, with_margin(span));
        figure.zero_line();
        self.add_rows(&mut figure, |row| {
            let kelvin = row.data.temperature;
            self.residual_point(celsius(kelvin), &row)
                .filter(|_| span.contains(kelvin))
        });
        figure
    }

    fn detail(&self, main: &Figure) -> Option<Figure> {
        let rows = self.result.rows.iter();
        let mut heights: Vec<f64> = rows.filter_map(|row| self.plotted_height(&row)).collect();
        let usual = quantile(&mut heights, USUAL_SHARE).filter(|usual| *usual > 0.0)?;
        if Span::covering(heights)?.high <= FLATTENING * usual {
            return None;
        }
        let mut figure = Figure {
            name: "deviation-detail".to_owned(),
            title: format!(
                "The smaller deviations from {}",
                self.result.rows.model().name
            ),
            ..main.clone()
        };
        figure.y = figure.y.between(-2.0 * usual, 2.0 * usual);
        figure.caption = "The same on a finer scale. A cross marks a point beyond it.".to_owned();
        Some(figure)
    }

    fn supercooled(&self, span: Span) -> Option<Figure> {
        let model = self.result.rows.model();
        let triple_point = model.substance.triple_point.filter(|t| span.low < *t)?;
        // Salt lowers the freezing point, so cold seawater need not be supercooled.
        let title = match model.is_saline() {
            true => "The cold region: deviation from",
            false => "The supercooled region: deviation from",
        };
        let cold = Span::closed(span.low, triple_point + PAST_TRIPLE_POINT);
        let mut figure = self.deviation("supercooled", title, cold);
        figure.layer("", Ink::Grey, Shape::Vertical(celsius(triple_point)));
        figure.caption = format!(
            "The deviations below the triple point of the pure liquid, which the upright line marks at {} °C.",
            significant(celsius(triple_point), 6)
        );
        Some(figure)
    }

    fn sigma(&self, span: Span) -> Figure {
        let model = self.result.rows.model();
        let title = format!("Surface tension of {}", model.substance.name);
        let mut figure = Figure::new("sigma", title, Axis::celsius(), Axis::sigma());
        figure.caption = format!("All the measurements, and the model{}.", self.at_salinity());
        self.add_rows(&mut figure, |row| {
            Some([celsius(row.data.temperature), row.data.sigma, 0.0])
        });
        if let Some(span) = with_margin(span).clip(model.domain.temperatures()) {
            let line = curve(span, |kelvin| self.model_at(kelvin).sigma);
            figure.line(&model.name, Ink::Black, line);
        }
        figure
    }
}

/// A little more than `span`, so that the model shows beside a single temperature too.
fn with_margin(span: Span) -> Window {
    let margin = (MARGIN_SHARE * span.width()).max(LEAST_MARGIN);
    Window {
        from: Some(span.low - margin),
        to: Some(span.high + margin),
    }
}
