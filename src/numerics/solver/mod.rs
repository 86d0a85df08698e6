//! Least squares on closures: Levenberg–Marquardt with a trust region, on Householder QR.
//!
//! [`Solver::solve`] moves from one `Iterate` to the next. At each, a [`Linearisation`] of the
//! problem gives the best step inside a trusted radius, which grows while steps do as well as
//! predicted and shrinks when they do not. The [`Solution`] keeps the last linearisation, from which
//! the covariance comes. [`Matrix`] has the decompositions.
//!
//! It uses only `+ − × ÷ √` in a fixed order, so it gives the same bits on every machine.

#[cfg(feature = "cli")]
mod blocks;
mod linear;
mod matrix;
#[cfg(all(test, feature = "cli"))]
mod nist;
#[cfg(test)]
mod tests;

pub use linear::Linearisation;
pub use matrix::{Matrix, dot, norm};

use crate::progress::stop_if_cancelled;

/// The largest gradient, as a share of the residuals' length, that counts as convergence.
const ACCEPTED_GRADIENT: f64 = 1e-6;
/// A step that shrinks a column of the Jacobian this much has run onto a plateau.
const COLLAPSE: f64 = 1e-6;
/// The longest first step of each of the two searches, as a multiple of the parameters' own size.
const CAUTIOUS_FIRST_STEP: f64 = 0.1;
const BOLD_FIRST_STEP: f64 = 10.0;
/// Parameters whose effect is below this share of the residuals are too near zero to scale a step.
const NEGLIGIBLE_REACH: f64 = 1e-6;
/// The roundings that a residual is taken to have been through.
const RESIDUAL_ROUNDINGS: f64 = 4.0;

// A step is judged by its gain, as a share of the gain that the linearisation predicted. The
// limits are the usual ones of trust-region methods.
/// Any real gain is kept.
const ACCEPTED_AGREEMENT: f64 = 1e-4;
/// Below this, the radius shrinks to half the step.
const FAIR_AGREEMENT: f64 = 0.25;
/// From this on, the radius grows to twice the step.
const GOOD_AGREEMENT: f64 = 0.75;
/// After a step to where the model has no value, the radius is only this share of that step.
const RETREAT: f64 = 0.25;

/// How hard to try.
#[derive(Clone, Copy, Debug)]
pub struct Solver {
    /// Stop once the gradient is this share of the residuals' length. The parameters are then
    /// within about `tolerance`·√rows standard errors of the minimum.
    pub tolerance: f64,
    /// For each of the two searches that `solve` may make.
    pub max_evaluations: usize,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            tolerance: 1e-12,
            max_evaluations: 2000,
        }
    }
}

/// Where the search ended.
#[derive(Clone, Debug)]
pub struct Solution {
    pub parameters: Vec<f64>,
    pub sum_of_squares: f64,
    /// Whether the gradient at `parameters` is negligible, or as small as rounding allows. Why
    /// the search stopped plays no part. Some parameters may still be undetermined.
    pub converged: bool,
    /// The problem at `parameters`, for the covariance and the undetermined parameters.
    pub linearisation: Linearisation,
}

impl Solver {
    /// Minimises Σ(observed − predicted)² from `start`. For weights, multiply both by 1/u.
    ///
    /// `model(parameters, predicted, jacobian)` must fill in every `predicted[row]`, and every
    /// `jacobian[(row, parameter)]` with its derivative. The search backs away from a point where
    /// any is not finite, and there is no solution if `start` is such a point.
    pub fn solve(
        self,
        observed: &[f64],
        start: &[f64],
        model: impl FnMut(&[f64], &mut [f64], &mut Matrix),
    ) -> Option<Solution> {
        let mut problem = Problem::new(observed, start.len(), model);
        let cautious = self.descend(&mut problem, start, CAUTIOUS_FIRST_STEP)?;
        if cautious.converged || self.max_evaluations < 2 {
            return Some(cautious);
        }
        // Short steps can lead into a long valley that a bold first step jumps over.
        let bold = self.descend(&mut problem, start, BOLD_FIRST_STEP)?;
        let better = bold.sum_of_squares <= cautious.sum_of_squares;
        Some(if better { bold } else { cautious })
    }

    /// `first_step` is the longest first step, as a multiple of the parameters' own size.
    fn descend(
        self,
        problem: &mut Problem<'_, impl FnMut(&[f64], &mut [f64], &mut Matrix)>,
        start: &[f64],
        first_step: f64,
    ) -> Option<Solution> {
        let mut point = problem.evaluate(start.to_vec())?;
        let mut scale = point.column_norms.clone();
        let mut linear = point.linearise(&scale);
        let mut radius = point.first_radius(first_step);
        for _ in 1..self.max_evaluations {
            stop_if_cancelled();
            if linear.gradient() <= self.tolerance * point.sum_of_squares.sqrt() {
                break;
            }
            let step = linear.step(radius);
            let moved = point.parameters.iter().zip(&step.change);
            let moved: Vec<f64> = moved.map(|(x, change)| x + change).collect();
            if moved == point.parameters {
                break;
            }
            let trial = problem.evaluate(moved);
            let Some(trial) = trial.filter(|trial| !trial.has_collapsed_from(&point)) else {
                radius = RETREAT * step.length;
                continue;
            };
            let gain = point.sum_of_squares - trial.sum_of_squares;
            if step.expected_gain.max(-gain) <= point.resolution() {
                // The sum of squares can no longer rank the two points, but the gradient can.
                let next = trial.linearise(&scale);
                if next.gradient() >= linear.gradient() {
                    break;
                }
                (point, linear) = (trial, next);
                continue;
            }
            let agreement = gain / step.expected_gain;
            radius = next_radius(radius, step.length, agreement);
            if agreement > ACCEPTED_AGREEMENT {
                for (scale, norm) in scale.iter_mut().zip(&trial.column_norms) {
                    *scale = scale.max(*norm);
                }
                linear = trial.linearise(&scale);
                point = trial;
            }
        }
        Some(point.into_solution(self.tolerance.max(ACCEPTED_GRADIENT)))
    }
}

/// `agreement` is the gain of the last step as a share of the expected gain.
fn next_radius(radius: f64, step: f64, agreement: f64) -> f64 {
    match agreement {
        GOOD_AGREEMENT.. => radius.max(2.0 * step),
        FAIR_AGREEMENT.. => radius,
        _ => 0.5 * step,
    }
}

/// The caller's closure, and room for its answers.
struct Problem<'a, F> {
    observed: &'a [f64],
    model: F,
    residuals: Vec<f64>,
    jacobian: Matrix,
}

impl<'a, F: FnMut(&[f64], &mut [f64], &mut Matrix)> Problem<'a, F> {
    fn new(observed: &'a [f64], parameters: usize, model: F) -> Self {
        Self {
            observed,
            model,
            residuals: vec![0.0; observed.len()],
            jacobian: Matrix::zeros(observed.len(), parameters),
        }
    }

    fn evaluate(&mut self, parameters: Vec<f64>) -> Option<Iterate> {
        (self.model)(&parameters, &mut self.residuals, &mut self.jacobian);
        // The closure has written its predictions here.
        for (residual, observed) in self.residuals.iter_mut().zip(self.observed) {
            *residual = observed - *residual;
        }
        let sum_of_squares = dot(&self.residuals, &self.residuals);
        let column_norms = self.jacobian.column_norms();
        let reach: f64 = (column_norms.iter().zip(&parameters))
            .map(|(column, x)| column * x.abs())
            .sum();
        (sum_of_squares.is_finite() && reach.is_finite()).then(|| {
            let (triangle, projected) = self.jacobian.triangulate(&mut self.residuals);
            Iterate {
                parameters,
                sum_of_squares,
                column_norms,
                triangle,
                projected,
                reach,
                rounding: RESIDUAL_ROUNDINGS * f64::EPSILON * (norm(self.observed) + reach),
            }
        })
    }
}

/// One point of the search, at which everything is finite.
struct Iterate {
    parameters: Vec<f64>,
    sum_of_squares: f64,
    column_norms: Vec<f64>,
    /// R of the Jacobian's decomposition Q·R.
    triangle: Matrix,
    /// Qᵀ·residuals.
    projected: Vec<f64>,
    /// How far the predictions would move if each parameter changed by its own size.
    reach: f64,
    /// The length of the rounding error in the residuals.
    rounding: f64,
}

impl Iterate {
    fn linearise(&self, scale: &[f64]) -> Linearisation {
        Linearisation::new(&self.triangle, &self.projected, scale)
    }

    fn first_radius(&self, first_step: f64) -> f64 {
        let residuals = self.sum_of_squares.sqrt();
        if self.reach > NEGLIGIBLE_REACH * residuals {
            first_step * self.reach
        } else {
            residuals
        }
    }

    /// The smallest change in the sum of squares that is not rounding error.
    fn resolution(&self) -> f64 {
        self.rounding * (self.rounding + 2.0 * self.sum_of_squares.sqrt())
    }

    /// Whether a parameter has lost its effect while the residuals have not gone with it.
    fn has_collapsed_from(&self, before: &Self) -> bool {
        self.sum_of_squares > COLLAPSE * before.sum_of_squares
            && (self.column_norms.iter().zip(&before.column_norms))
                .any(|(now, before)| *now < COLLAPSE * before)
    }

    /// Scales afresh, so that a parameter whose effect has faded on the way still counts in full.
    fn into_solution(self, tolerance: f64) -> Solution {
        let linearisation = self.linearise(&self.column_norms);
        let limit = tolerance * self.sum_of_squares.sqrt() + self.rounding;
        Solution {
            converged: linearisation.gradient() <= limit,
            parameters: self.parameters,
            sum_of_squares: self.sum_of_squares,
            linearisation,
        }
    }
}
