//! The errors that the rows of one source share, and the weights that follow from them.
//!
//! Each row has the scatter s of its source, and an error with the standard deviation
//! v = √(u² + τ² + e²), which is correlated with that of the other rows. Here u is what the row
//! states, τ is what sources differ by beyond their statements, and e is 0 unless the source is
//! discrepant. docs/fit.md has the whole method.
//!
//! An [`ErrorModel`] knows no formula. It works on a [`Linear`] problem, which is a fit near its
//! answer, or the test between two models.

mod band;
mod source;

pub use band::{Limits, Miss};
pub use source::{Sample, source_of};

use rayon::prelude::*;

use super::symmetric::{Cholesky, Symmetric};
use super::weights::midpoint;
use crate::model::fit_record::SetErrors;
use crate::numerics::solver::dot;
use crate::numerics::student::fractional_coverage_factor;
use source::{Bias, Source};

/// A source counts for at most this square of a normal deviate in τ, and [`CLIPPED_MEAN`] is the
/// mean of a square that is cut off there.
const CLIP: f64 = 1.5 * 1.5;
const CLIPPED_MEAN: f64 = 0.778_465;
/// Where τ starts, in mN/m.
const FIRST_SPREAD: f64 = 0.1;
/// Exact data would otherwise have infinite weights. In mN/m.
const LEAST_SCATTER: f64 = 1e-9;
/// The weights have settled when none changes by this share.
const SETTLED: f64 = 1e-4;
const MOST_ROUNDS: usize = 200;
/// Enough to find τ to twelve digits of its upper limit.
const BISECTIONS: usize = 40;
/// Errors that are shared almost wholly leave a direction with no variance but rounding error.
const RIDGE: f64 = 1e-12;

/// Residuals, and the columns by which they are to be fitted. They are in the order of
/// [`ErrorModel::samples`], and have no weights.
pub struct Linear {
    pub columns: Vec<Vec<f64>>,
    pub residuals: Vec<f64>,
}

/// The weighted fit of a [`Linear`] problem.
pub struct LinearFit {
    /// One for each column.
    pub amounts: Vec<f64>,
    residuals: Vec<f64>,
    /// The factor of H = JᵀWJ.
    normal: Cholesky,
}

#[derive(Clone)]
pub struct ErrorModel {
    /// By source, and then from cold to hot.
    samples: Vec<Sample>,
    weights: Vec<f64>,
    sources: Vec<Source>,
    /// Tc, of which every length in temperature is a share.
    scale: f64,
    /// τ, and the degrees of freedom with which it is known.
    spread: f64,
    freedom: f64,
    /// The scatter of a usual source.
    scatter: f64,
}

impl ErrorModel {
    /// For a formula with no `critical` temperature, twice that of the hottest row stands in.
    pub fn new(mut samples: Vec<Sample>, critical: Option<f64>) -> Self {
        samples.par_sort_unstable_by_key(|row| (row.source, row.kelvin.to_bits(), row.index));
        let hottest = samples.iter().map(|row| row.kelvin).fold(1.0, f64::max);
        let scale = critical.map_or(2.0 * hottest, |tc| tc.max(hottest));
        let sources = Source::all(&samples, scale);
        let mut model = Self {
            spread: if sources.len() > 1 { FIRST_SPREAD } else { 0.0 },
            weights: vec![0.0; samples.len()],
            freedom: 0.0,
            scatter: 0.0,
            samples,
            sources,
            scale,
        };
        model.reweigh();
        model
    }

    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// One for each of the samples.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn source_count(&self) -> usize {
        self.sources.len()
    }

    /// One source that states no uncertainty says nothing of how far off it may be.
    pub fn is_blind(&self) -> bool {
        self.sources.len() < 2 && self.samples.iter().all(|row| row.stated == 0.0)
    }

    /// Fits and estimates the errors in turn, until the weights settle. It says whether they have
    /// moved, and gives nothing if the columns cannot be told apart.
    pub fn settle(&mut self, linear: &Linear) -> Option<bool> {
        for round in 0..MOST_ROUNDS {
            let fit = self.fit(linear)?;
            if let [only] = &mut self.sources[..] {
                let freedom = (fit.residuals.len().saturating_sub(fit.amounts.len())).max(1);
                self.scatter = (dot(&fit.residuals, &fit.residuals) / freedom as f64).sqrt();
                only.scatter = self.scatter.max(LEAST_SCATTER);
                return Some(false);
            }
            self.estimate_scatter(&fit.residuals);
            self.estimate_spread(linear, &fit);
            if self.reweigh() <= SETTLED {
                return Some(round > 0);
            }
        }
        // A source on the edge of being discrepant can keep the weights swinging. Any weights serve,
        // since the covariance is that of the ones in use.
        Some(false)
    }

    pub fn fit(&self, linear: &Linear) -> Option<LinearFit> {
        let (columns, weights) = (&linear.columns, &self.weights);
        let weighted = |a: &[f64], b: &[f64]| -> f64 {
            (a.iter().zip(b).zip(weights).map(|((a, b), w)| a * b * w)).sum()
        };
        let normal = Symmetric::from_fn(columns.len(), |i, j| weighted(&columns[i], &columns[j]));
        let normal = normal.cholesky()?;
        let right = Vec::from_iter(columns.iter().map(|c| weighted(c, &linear.residuals)));
        let amounts = normal.solve(&right);
        let mut residuals = linear.residuals.clone();
        for (column, amount) in columns.iter().zip(&amounts) {
            for (residual, slope) in residuals.iter_mut().zip(column) {
                *residual -= amount * slope;
            }
        }
        Some(LinearFit {
            amounts,
            residuals,
            normal,
        })
    }

    /// A source with few rows borrows from the usual scatter, which counts as two more.
    fn estimate_scatter(&mut self, residuals: &[f64]) {
        let sums = Vec::from_iter(self.sources.iter().map(|source| {
            let own = &residuals[source.rows.clone()];
            let mean = own.iter().sum::<f64>() / own.len() as f64;
            let squares: f64 = own.iter().map(|r| (r - mean) * (r - mean)).sum();
            (squares, own.len() as f64)
        }));
        let variances = (sums.iter().filter(|(_, n)| *n > 1.0)).map(|(sum, n)| sum / (n - 1.0));
        let usual = midpoint(&mut Vec::from_iter(variances)).unwrap_or(0.0);
        self.scatter = usual.sqrt();
        for (source, (squares, n)) in self.sources.iter_mut().zip(sums) {
            source.scatter = (((squares + 2.0 * usual) / (n + 1.0)).sqrt()).max(LEAST_SCATTER);
        }
    }

    /// Finds τ, and then which sources are discrepant.
    fn estimate_spread(&mut self, linear: &Linear, fit: &LinearFit) {
        let (mut biases, mut freedom) = (Vec::with_capacity(self.sources.len()), 0.0);
        for source in &self.sources {
            let (rows, weights) = (source.rows.clone(), &self.weights[source.rows.clone()]);
            let sums = (linear.columns.iter()).map(|column| dot(weights, &column[rows.clone()]));
            let sums = Vec::from_iter(sums);
            freedom += 1.0 - dot(&sums, &fit.normal.solve(&sums)) / weights.iter().sum::<f64>();
            biases.push(source.bias(&self.samples[rows.clone()], weights, &fit.residuals[rows]));
        }
        self.freedom = f64::max(freedom, 1.0);
        self.spread = spread_of(&biases, CLIPPED_MEAN * self.freedom);
        for (source, bias) in self.sources.iter_mut().zip(&biases) {
            source.offset = bias.mean;
            source.extra = bias.extra_variance(self.spread);
        }
    }

    /// Gives the largest change of a weight, as a share of it.
    fn reweigh(&mut self) -> f64 {
        let mut change = 0.0_f64;
        for source in &self.sources {
            let rows = source.rows.clone();
            for (row, weight) in self.samples[rows.clone()]
                .iter()
                .zip(&mut self.weights[rows])
            {
                let variance = match (self.sources.len(), row.stated) {
                    (1, 0.0) => 1.0,
                    (1, stated) => stated * stated,
                    _ => source.weighting_variance(row, self.spread),
                };
                let before = std::mem::replace(weight, row.multiplier / variance);
                change = change.max((before / *weight - 1.0).abs());
            }
        }
        change
    }

    /// τ, enlarged because few sources tell little about it.
    fn widened_spread(&self) -> f64 {
        self.spread * fractional_coverage_factor(self.freedom.max(1.0)) / 2.0
    }

    /// Vectors v whose sum of v·vᵀ is H⁻¹ (JᵀW Σ W J) H⁻¹, the covariance of the amounts of `fit`.
    pub fn covariance(&self, linear: &Linear, fit: &LinearFit) -> Option<Vec<Vec<f64>>> {
        let (size, spread) = (linear.columns.len(), self.widened_spread());
        let mut middle = Symmetric::from_fn(size, |_, _| 0.0);
        for source in &self.sources {
            source.add_covariance(&mut middle, &self.samples, &self.weights, linear, spread);
        }
        let middle = middle.with_ridge(RIDGE).cholesky()?;
        Some(Vec::from_iter(
            (0..size).map(|j| fit.normal.solve(&middle.column(j))),
        ))
    }

    /// There are none for a single source.
    pub fn set_errors(&self) -> Option<SetErrors> {
        (self.sources.len() > 1).then_some(SetErrors {
            scatter: self.scatter,
            offset: self.spread,
            slope: None,
        })
    }

    /// The variance that a new row adds to that of the curve. With several sources, it comes from a
    /// new one that states the usual uncertainty.
    pub fn variance_of_new_row(&self) -> f64 {
        let mut variance = self.scatter * self.scatter;
        if self.sources.len() > 1 {
            let middles = self
                .sources
                .iter()
                .map(|source| source.rows.start.midpoint(source.rows.end));
            let mut stated = Vec::from_iter(middles.map(|row| self.samples[row].stated));
            let (usual, spread) = (midpoint(&mut stated).unwrap_or(0.0), self.widened_spread());
            variance += usual * usual + spread * spread;
        }
        variance
    }

    /// The index that each sample was given, with the weighted mean residual of its source, and
    /// whether that source is discrepant. There are none for a single source.
    pub fn offsets(&self) -> impl Iterator<Item = (usize, f64, bool)> {
        let several = self.sources.iter().filter(|_| self.sources.len() > 1);
        several.flat_map(|source| {
            let rows = self.samples[source.rows.clone()].iter();
            rows.map(|row| (row.index as usize, source.offset, source.extra > 0.0))
        })
    }
}

/// The least τ at which the clipped squares of the biases add up to no more than `expected`.
fn spread_of(biases: &[Bias], expected: f64) -> f64 {
    let is_too_small = |spread: f64| {
        let squares = biases
            .iter()
            .map(|bias| bias.squared_deviate(spread).min(CLIP));
        squares.sum::<f64>() > expected
    };
    if !is_too_small(0.0) {
        return 0.0;
    }
    let mut high = LEAST_SCATTER;
    while high.is_finite() && is_too_small(high) {
        high *= 2.0;
    }
    let mut low = 0.0;
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        match is_too_small(middle) {
            true => low = middle,
            false => high = middle,
        }
    }
    high
}
