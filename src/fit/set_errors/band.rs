//! What the sources near each temperature allow the band to be, whatever the covariance says.

use itertools::Itertools;

use super::model::ErrorModel;
use crate::fit::observations::Observation;
use crate::numerics::interpolation::linear;
use crate::numerics::scalar::math;
use crate::text::significant;
use crate::units::Span;

/// The steps across the data at which the limits are found.
const STEPS: usize = 200;
/// This far outside a source, its uncertainty has doubled. As a share of Tc.
const REACH: f64 = 0.04;
/// Residuals are averaged over about this share of Tc to each side.
const MISFIT_WIDTH: f64 = 0.01;

pub struct BandLimits {
    /// The least half-width of the band, as pairs of T and U from cold to hot.
    pub floor: Vec<[f64; 2]>,
    /// Where the curve misses the data by more than their uncertainty.
    pub misses: Vec<Miss>,
}

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Miss {
    /// In K.
    pub range: [f64; 2],
    /// The largest size of the mean residual there, in mN/m.
    pub size: f64,
}

/// Sums over the rows near one temperature, each times its weight and its nearness.
#[derive(Clone, Copy, Default)]
struct Near {
    weight: f64,
    residual: f64,
    uncertainty: f64,
}

impl Near {
    fn add(&mut self, other: Self, nearness: f64) {
        self.weight += nearness * other.weight;
        self.residual += nearness * other.residual;
        self.uncertainty += nearness * other.uncertainty;
    }
}

impl ErrorModel<'_> {
    /// `residuals` are those of the fit, in the order of the rows.
    pub fn limits(&self, residuals: &[f64]) -> BandLimits {
        let temperatures = Span::covering(self.rows.iter().map(|row| row.kelvin));
        let span = temperatures.unwrap_or(Span::closed(0.0, 0.0));
        let grid = Vec::from_iter(span.grid(STEPS));
        let (near, nearest_rows) = self.near(&grid, residuals);
        let spread = self.widened_spread();
        let (mut floor, mut misses) = (Vec::new(), Vec::<Miss>::new());
        let mut is_missing = false;
        for ((kelvin, near), rows) in grid.into_iter().zip(near).zip(nearest_rows) {
            let size = (near.residual / near.weight).abs();
            let least = self.allowed_by_sources(kelvin, spread).max(size);
            // The floor goes into the model file, which people read.
            floor.push([with_digits(kelvin, 7), with_digits(least, 4)]);
            let Some(rows) = rows else { continue };
            let was_missing = is_missing;
            is_missing = near.residual.abs() > near.uncertainty;
            match misses.last_mut() {
                _ if !is_missing => {}
                Some(last) if was_missing => {
                    (last.range[1], last.size) = (rows.high, last.size.max(size))
                }
                _ => misses.push(Miss {
                    range: [rows.low, rows.high],
                    size,
                }),
            }
        }
        floor.dedup_by_key(|[kelvin, _]| *kelvin);
        BandLimits {
            floor: without_flat_stretches(&floor),
            misses,
        }
    }

    /// A fit is no better than its best source at `kelvin`, or than the mean of those that are there.
    fn allowed_by_sources(&self, kelvin: f64, spread: f64) -> f64 {
        let (mut best, mut information) = (f64::INFINITY, 0.0);
        for source in &self.sources {
            let rows = &self.rows[source.rows.clone()];
            let span = Span::closed(rows[0].kelvin, rows[rows.len() - 1].kelvin);
            let distance = span.distance(kelvin) / (REACH * self.scale);
            let growth = (1.0 + distance * distance) * (1.0 + distance * distance);
            let stated = stated_at(rows, kelvin);
            let own = stated * stated + source.extra;
            let of_mean = source.scatter * source.scatter / rows.len() as f64;
            best = best.min(own * growth);
            information += 1.0 / ((own + spread * spread + of_mean) * growth);
        }
        2.0 * best.max(1.0 / information).sqrt()
    }

    /// The sums at each point of an even `grid`, and the span of the rows that are nearest to it.
    fn near(&self, grid: &[f64], residuals: &[f64]) -> (Vec<Near>, Vec<Option<Span>>) {
        let (width, step) = (MISFIT_WIDTH * self.scale, grid[1] - grid[0]);
        let link = math::exp(-step / width);
        // What reaches each point from the cold side, and from the hot side.
        let mut from_cold = vec![Near::default(); grid.len()];
        let mut from_hot = from_cold.clone();
        let mut nearest_rows = vec![None; grid.len()];
        for source in &self.sources {
            for index in source.rows.clone() {
                let (row, weight) = (&self.rows[index], self.weights()[index]);
                // Only where nothing is stated does the scatter show what the rows are worth.
                let own = if row.stated > 0.0 {
                    row.stated
                } else {
                    source.scatter
                };
                let sums = Near {
                    weight,
                    residual: weight * residuals[index],
                    uncertainty: weight
                        * 2.0
                        * (own * own + self.spread * self.spread + source.extra).sqrt(),
                };
                let place = (row.kelvin - grid[0]) / step;
                let below = (place as usize).min(grid.len() - 2);
                let nearness = math::exp((grid[below] - row.kelvin) / width);
                from_hot[below].add(sums, nearness);
                from_cold[below + 1].add(sums, link / nearness);
                let span: &mut Option<Span> =
                    &mut nearest_rows[((place + 0.5) as usize).min(below + 1)];
                let here = Span::closed(row.kelvin, row.kelvin);
                *span = Some(Span::hull([span.unwrap_or(here), here]));
            }
        }
        for point in 1..grid.len() {
            let mirrored = grid.len() - 1 - point;
            let (colder, hotter) = (from_cold[point - 1], from_hot[mirrored + 1]);
            from_cold[point].add(colder, link);
            from_hot[mirrored].add(hotter, link);
        }
        for (cold, hot) in from_cold.iter_mut().zip(from_hot) {
            cold.add(hot, 1.0);
        }
        (from_cold, nearest_rows)
    }
}

/// Linear between the rows, and constant beyond them.
fn stated_at(rows: &[Observation], kelvin: f64) -> f64 {
    let (colder, hotter) = rows.split_at(rows.partition_point(|row| row.kelvin <= kelvin));
    let pair = |row: &Observation| [row.kelvin, row.stated];
    linear(colder.last().map(pair), hotter.first().map(pair), kelvin).unwrap_or(0.0)
}

/// Only the ends of a stretch with one height are needed.
fn without_flat_stretches(floor: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let stretches = floor.chunk_by(|[_, a], [_, b]| a == b);
    let ends = stretches.flat_map(|flat| [flat[0], flat[flat.len() - 1]]);
    ends.dedup().collect()
}

/// `value` rounded to significant `digits`.
pub fn with_digits(value: f64, digits: usize) -> f64 {
    significant(value, digits).parse().unwrap_or(value)
}
