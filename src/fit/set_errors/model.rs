//! Estimates s, ω and e from the residuals, and the weights from those.

use super::source::{Bias, ErrorSource};
use crate::fit::observations::Observation;
use crate::fit::symmetric::{Cholesky, Symmetric, add_multiple};
use crate::fit::weights::midpoint;
use crate::numerics::solver::dot;
use crate::numerics::student::fractional_coverage_factor;

/// A source counts for at most this square of a normal deviate in ω, and [`CLIPPED_MEAN`] is the
/// mean of a square that is cut off there.
const CLIP: f64 = 1.5 * 1.5;
const CLIPPED_MEAN: f64 = 0.778_465;
/// Where ω starts, in mN/m.
const FIRST_SPREAD: f64 = 0.1;
/// Exact data would otherwise have infinite weights. In mN/m.
const LEAST_SCATTER: f64 = 1e-9;
/// The weights have settled when none changes by this share.
const SETTLED: f64 = 1e-4;
const MOST_ROUNDS: usize = 200;
/// Enough to find ω to twelve digits of its upper limit.
const BISECTIONS: usize = 40;
/// Errors that are shared almost wholly leave a direction with no variance but rounding error.
const RIDGE: f64 = 1e-12;

/// Residuals, and the columns by which they are to be fitted. They are in the order of
/// [`ErrorModel::rows`], and have no weights.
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
pub struct ErrorModel<'a> {
    /// By source, and then from cold to hot.
    pub rows: &'a [Observation],
    weights: Vec<f64>,
    pub(super) sources: Vec<ErrorSource>,
    /// Tc, of which every length in temperature is a share.
    pub(super) scale: f64,
    /// ω, and the degrees of freedom with which it is known.
    pub(super) spread: f64,
    freedom: f64,
    /// The scatter of a usual source.
    pub(super) scatter: f64,
}

impl<'a> ErrorModel<'a> {
    /// For a formula with no `critical` temperature, twice that of the hottest row stands in.
    pub fn new(rows: &'a [Observation], critical: Option<f64>) -> Self {
        let hottest = rows.iter().map(|row| row.kelvin).fold(1.0, f64::max);
        let scale = critical.map_or(2.0 * hottest, |tc| tc.max(hottest));
        let sources = ErrorSource::all(rows, scale);
        let mut model = Self {
            spread: if sources.len() > 1 { FIRST_SPREAD } else { 0.0 },
            weights: vec![0.0; rows.len()],
            freedom: 0.0,
            scatter: 0.0,
            rows,
            sources,
            scale,
        };
        model.reweigh();
        model
    }

    /// One for each of the rows.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    pub fn source_count(&self) -> usize {
        self.sources.len()
    }

    /// One source that states no uncertainty says nothing of how far off it may be.
    pub fn is_blind(&self) -> bool {
        self.sources.len() < 2 && self.rows.iter().all(|row| row.stated == 0.0)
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
            add_multiple(&mut residuals, -amount, column);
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

    /// Finds ω, and then which sources are discrepant.
    fn estimate_spread(&mut self, linear: &Linear, fit: &LinearFit) {
        let (mut biases, mut freedom) = (Vec::with_capacity(self.sources.len()), 0.0);
        for source in &self.sources {
            let (rows, weights) = (source.rows.clone(), &self.weights[source.rows.clone()]);
            let sums = (linear.columns.iter()).map(|column| dot(weights, &column[rows.clone()]));
            let sums = Vec::from_iter(sums);
            freedom += 1.0 - dot(&sums, &fit.normal.solve(&sums)) / weights.iter().sum::<f64>();
            biases.push(source.bias(&self.rows[rows.clone()], weights, &fit.residuals[rows]));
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
            for (row, weight) in self.rows[rows.clone()].iter().zip(&mut self.weights[rows]) {
                let new = match self.sources.len() {
                    1 => row.plain_weight(),
                    _ => row.multiplier / source.weighting_variance(row, self.spread),
                };
                let before = std::mem::replace(weight, new);
                change = change.max((before / *weight - 1.0).abs());
            }
        }
        change
    }

    /// ω, enlarged because few sources tell little about it.
    pub(super) fn widened_spread(&self) -> f64 {
        self.spread * fractional_coverage_factor(self.freedom.max(1.0)) / 2.0
    }

    /// Vectors v whose sum of v·vᵀ is H⁻¹ (JᵀW Σ W J) H⁻¹, the covariance of the amounts of `fit`.
    pub fn covariance(&self, linear: &Linear, fit: &LinearFit) -> Option<Vec<Vec<f64>>> {
        let (size, spread) = (linear.columns.len(), self.widened_spread());
        let mut middle = Symmetric::from_fn(size, |_, _| 0.0);
        for source in &self.sources {
            source.add_covariance(
                &mut middle,
                self.rows,
                &self.weights,
                &linear.columns,
                spread,
            );
        }
        let middle = middle.with_ridge(RIDGE).cholesky()?;
        Some(Vec::from_iter(
            (0..size).map(|j| fit.normal.solve(&middle.column(j))),
        ))
    }
}

/// The least ω at which the clipped squares of the biases add up to no more than `expected`.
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
