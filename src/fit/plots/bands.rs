//! The bands of a fit along one axis of a plot.

use super::{Along, deviation};
use crate::fit::FitResult;
use crate::fit::precision::Bands;
use crate::fit::rows::predicted;
use crate::model::Model;
use crate::numerics::scalar::math;
use crate::text::significant;
use crate::units::{Point, Span};

/// The steps in which a band is drawn.
const STEPS: usize = 160;
/// For the prediction band, the weights of at most this many rows are averaged over about this
/// share of their range.
const SAMPLED_ROWS: usize = 2000;
const SMOOTHING: f64 = 0.12;

/// A line through the range of a fit, with the bands at each point. For seawater, the other
/// coordinate is the median of the rows.
pub struct Section<'a> {
    fit: &'a FitResult,
    along: Along,
    points: Vec<Point>,
    bands: Vec<Bands>,
}

impl<'a> Section<'a> {
    pub fn of(fit: &'a FitResult, along: Along) -> Self {
        let domain = &fit.model.domain;
        let points: Vec<Point> = match along {
            Along::Temperature => {
                let salinity = Along::Salinity.median(fit);
                let grid = domain.temperatures().grid(STEPS);
                grid.map(|kelvin| Point::new(kelvin, salinity)).collect()
            }
            Along::Salinity => {
                let kelvin = Along::Temperature.median(fit);
                let grid = domain.salinities().grid(STEPS);
                grid.map(|salinity| Point::new(kelvin, salinity)).collect()
            }
        };
        let weights = typical_weights(fit, along, &points);
        let precision = fit.estimate.of_curve();
        let bands =
            precision.map(|found| found.bands(&fit.model, points.iter().copied(), &weights));
        Self {
            fit,
            along,
            points,
            bands: bands.unwrap_or_default(),
        }
    }

    /// The fitted curve, as a deviation from `reference`.
    pub fn curve_about(&self, reference: &Model) -> Vec<[f64; 2]> {
        (self.points.iter())
            .map(|point| {
                let sigma = predicted(reference, *point);
                let [x, y, _] = self.edges(
                    *point,
                    sigma,
                    predicted(&self.fit.model, *point) - sigma,
                    0.0,
                );
                [x, y]
            })
            .collect()
    }

    /// One of the bands about the fitted curve, as a deviation from `reference`. It ends with the data.
    pub fn band_about(&self, reference: &Model, half_width: fn(&Bands) -> f64) -> Vec<[f64; 3]> {
        let data = &self.fit.data_domain;
        (self.points.iter().zip(&self.bands))
            .filter(|(point, _)| data.locate(point.kelvin, point.salinity).region.is_some())
            .map(|(point, bands)| {
                let sigma = predicted(reference, *point);
                let centre = predicted(&self.fit.model, *point) - sigma;
                self.edges(*point, sigma, centre, half_width(bands))
            })
            .collect()
    }

    /// The uncertainty that `model` states. The band breaks where it states none.
    pub fn stated_band(&self, model: &Model) -> Vec<[f64; 3]> {
        (self.points.iter())
            .map(|point| {
                let stated =
                    model.uncertainty_at(model.domain.locate(point.kelvin, point.salinity));
                self.edges(
                    *point,
                    predicted(model, *point),
                    0.0,
                    stated.unwrap_or(f64::NAN),
                )
            })
            .collect()
    }

    fn edges(&self, point: Point, sigma: f64, centre: f64, half_width: f64) -> [f64; 3] {
        let deviation = deviation(self.fit);
        [
            self.along.shown(point),
            deviation.of(centre - half_width, sigma),
            deviation.of(centre + half_width, sigma),
        ]
    }

    /// For a caption: where the section lies. A pure liquid has only one.
    pub fn describe_place(&self) -> String {
        let (value, unit) = match self.along {
            _ if !self.fit.model.is_saline() => return String::new(),
            Along::Temperature => (self.points[0].salinity, "g/kg"),
            Along::Salinity => (self.points[0].kelvin, "K"),
        };
        format!(" The bands are at {} {unit}.", significant(value, 5))
    }
}

/// The weight of a usual row at each point: a smooth geometric mean of those nearby.
fn typical_weights(fit: &FitResult, along: Along, points: &[Point]) -> Vec<f64> {
    let stride = fit.statistics.n.div_ceil(SAMPLED_ROWS);
    let sampled = fit.rows.used().step_by(stride);
    let rows =
        Vec::from_iter(sampled.map(|used| (along.of(used.row.point()), math::ln(used.weight))));
    let width = Span::covering(rows.iter().map(|(x, _)| *x)).map_or(0.0, Span::width);
    let reach = (SMOOTHING * width).max(1e-6);
    let mut weights = Vec::new();
    for point in points {
        let (mut sum, mut total) = (0.0, 0.0);
        for (at, logarithm) in &rows {
            let distance = (along.of(*point) - at) / reach;
            let spread = 1.0 + distance * distance;
            let nearness = 1.0 / (spread * spread * spread);
            sum += nearness * logarithm;
            total += nearness;
        }
        weights.push(math::exp(sum / total));
    }
    weights
}
