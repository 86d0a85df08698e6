//! The rows of one source, and the sums over them.
//!
//! The shared errors of two rows are correlated by K = exp(−|ΔT| / length). Over rows in order of
//! temperature, any sum with K is therefore one running sum.

use std::ops::Range;

use rayon::prelude::*;

use crate::fit::curve::BLOCK;
use crate::fit::observations::Observation;
use crate::fit::symmetric::Symmetric;
use crate::numerics::scalar::math;
use crate::numerics::solver::dot;

/// As a share of Tc.
const CORRELATION_LENGTH: f64 = 0.5;
/// A source is discrepant if the square of its bias is more than this many times its variance.
const DISCREPANT: f64 = 4.0;
/// Where the scatter starts, in mN/m.
const FIRST_SCATTER: f64 = 0.05;

#[derive(Clone)]
pub struct ErrorSource {
    /// Its place among the rows.
    pub rows: Range<usize>,
    /// K between each row and the one before it.
    links: Vec<f64>,
    /// The mean row sum of K: how many rows are worth one measurement.
    redundancy: f64,
    pub scatter: f64,
    /// e², the variance that it gains by being discrepant.
    pub extra: f64,
    /// Its weighted mean residual.
    pub offset: f64,
}

/// The weighted mean residual of a source, whose variance is `own` + `coherence`·ω².
pub struct Bias {
    pub mean: f64,
    own: f64,
    coherence: f64,
}

impl Bias {
    fn variance(&self, spread: f64) -> f64 {
        self.own + self.coherence * spread * spread
    }

    pub fn squared_deviate(&self, spread: f64) -> f64 {
        self.mean * self.mean / self.variance(spread)
    }

    pub fn extra_variance(&self, spread: f64) -> f64 {
        let excess = self.squared_deviate(spread) / DISCREPANT;
        (self.variance(spread) * (excess * excess - 1.0) / self.coherence).max(0.0)
    }
}

impl ErrorSource {
    /// `rows` are by source, and then from cold to hot. `scale` is Tc.
    pub fn all(rows: &[Observation], scale: f64) -> Vec<Self> {
        let (mut sources, length) = (Vec::new(), CORRELATION_LENGTH * scale);
        for own in rows.chunk_by(|a, b| a.source == b.source) {
            let start = sources.last().map_or(0, |last: &Self| last.rows.end);
            let links = ((0..own.len()).into_par_iter().with_min_len(BLOCK))
                .map(|i| math::exp((own[i.saturating_sub(1)].kelvin - own[i].kelvin) / length));
            let mut source = Self {
                rows: start..start + own.len(),
                links: links.collect(),
                redundancy: 0.0,
                scatter: FIRST_SCATTER,
                extra: 0.0,
                offset: 0.0,
            };
            source.redundancy =
                source.correlated_square(own.iter().map(|_| 1.0)) / own.len() as f64;
            sources.push(source);
        }
        sources
    }

    /// xᵀKx.
    fn correlated_square(&self, values: impl Iterator<Item = f64>) -> f64 {
        let (mut sum, mut running) = (0.0, 0.0);
        for (value, link) in values.zip(&self.links) {
            running *= link;
            sum += value * (value + 2.0 * running);
            running += value;
        }
        sum
    }

    /// v², for the spread ω between the sources.
    fn shared_variance(&self, row: &Observation, spread: f64) -> f64 {
        row.stated * row.stated + spread * spread + self.extra
    }

    /// With the inverse of this as each weight, the source counts as about one measurement.
    pub fn weighting_variance(&self, row: &Observation, spread: f64) -> f64 {
        self.redundancy * self.shared_variance(row, spread) + self.scatter * self.scatter
    }

    /// The arguments are those of its own rows.
    pub fn bias(&self, rows: &[Observation], weights: &[f64], residuals: &[f64]) -> Bias {
        let total: f64 = weights.iter().sum();
        let coherence = self.correlated_square(weights.iter().copied()) / (total * total);
        let stated = rows.iter().zip(weights).map(|(row, w)| w * row.stated);
        let stated = stated.sum::<f64>() / total;
        let scatter = self.scatter * self.scatter * dot(weights, weights) / (total * total);
        Bias {
            mean: dot(weights, residuals) / total,
            own: coherence * stated * stated + scatter,
            coherence,
        }
    }

    /// Adds its part of JᵀW Σ W J to `sum`.
    ///
    /// Each row renews the share 1 − K² of the shared error, which then fades from row to row. So the
    /// sum is one of squares, with one for each renewal and one for each row's scatter.
    pub fn add_covariance(
        &self,
        sum: &mut Symmetric,
        rows: &[Observation],
        weights: &[f64],
        columns: &[Vec<f64>],
        spread: f64,
    ) {
        let mut slopes = vec![0.0; columns.len()];
        let mut running = slopes.clone();
        for (row, link) in self.rows.clone().zip(&self.links).rev() {
            let shared = self.shared_variance(&rows[row], spread).sqrt();
            for ((slope, running), column) in slopes.iter_mut().zip(&mut running).zip(columns) {
                *slope = weights[row] * column[row];
                *running += shared * *slope;
            }
            let renewed = if row == self.rows.start {
                1.0
            } else {
                1.0 - link * link
            };
            sum.add_square(renewed, &running);
            sum.add_square(self.scatter * self.scatter, &slopes);
            running.iter_mut().for_each(|part| *part *= link);
        }
    }
}
