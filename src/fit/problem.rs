//! The least-squares problem that a formula and some points pose.
//!
//! A [`FitProblem`] holds the points once. The fit, each fold of the cross-validation and each
//! bootstrap sample then choose their own list of [`FitTerm`]s, which are points with weights.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::curve::{BLOCK, Curve, FitTerm, fitted_slots};
use crate::model::Model;
use crate::numerics::solver::{Matrix, Solution, Solver};
use crate::progress::Progress;
use crate::units::{Point, Span};

/// More rows than this are solved block by block, on all threads.
const BLOCKWISE_ROWS: usize = 4 * BLOCK;
/// Full steps reach the minimum in two if the formula is linear in products of its parameters.
const MOST_LEAPS: usize = 6;
/// It only evaluates its start.
pub const LOOK: Solver = Solver {
    tolerance: 0.0,
    max_evaluations: 1,
};
/// For a refit that starts from the best fit, and so is near its answer.
pub const REFIT: Solver = Solver {
    tolerance: 1e-6,
    max_evaluations: 500,
};

pub struct FitProblem<'a> {
    pub model: &'a Model,
    pub curve: Curve,
    /// The measured σ at each point of the curve.
    pub sigmas: Vec<f64>,
    /// The slot of each parameter among the constants of the model.
    pub slots: Vec<usize>,
    pub temperatures: Span,
    pub salinities: Span,
    /// It follows each loop of starts, folds or samples.
    pub progress: Progress<'a>,
}

impl<'a> FitProblem<'a> {
    /// Each point comes with its measured σ.
    pub fn new(
        model: &'a Model,
        rows: impl ExactSizeIterator<Item = (Point, f64)> + Clone,
        progress: Progress<'a>,
    ) -> Self {
        let points = rows.clone().map(|(point, _)| point);
        let span = |along: fn(Point) -> f64| {
            Span::covering(points.clone().map(along)).unwrap_or(Span::closed(0.0, 0.0))
        };
        Self {
            model,
            temperatures: span(|point| point.kelvin),
            salinities: span(|point| point.salinity),
            curve: Curve::new(model, points),
            sigmas: rows.map(|(_, sigma)| sigma).collect(),
            slots: fitted_slots(model),
            progress,
        }
    }

    /// The model's own values of the parameters.
    pub fn start(&self) -> Vec<f64> {
        let values = self.slots.iter().map(|s| self.model.constants[*s].value);
        values.collect()
    }

    /// The names of the parameters in these places.
    pub fn names(&self, places: impl IntoIterator<Item = usize>) -> Vec<String> {
        let name = |place: usize| self.model.constants[self.slots[place]].name.clone();
        places.into_iter().map(name).collect()
    }

    pub fn residual(&self, row: usize, parameters: &[f64]) -> f64 {
        self.sigmas[row] - self.curve.value(row, parameters)
    }

    /// The residual of each term, without its weight.
    pub fn residuals(&self, terms: &[FitTerm], parameters: &[f64]) -> Vec<f64> {
        let terms = terms.par_iter().with_min_len(BLOCK);
        terms
            .map(|term| self.residual(term.row, parameters))
            .collect()
    }

    /// Descends from `start`, and leaves the parameters in the places `held` as they are.
    pub fn solve(
        &self,
        solver: Solver,
        terms: &[FitTerm],
        start: &[f64],
        held: &[usize],
    ) -> Option<Solution> {
        let fill =
            |terms: &[FitTerm], parameters: &[f64], values: &mut [f64], slopes: &mut Matrix| {
                self.curve.fill(terms, parameters, values, slopes);
                (held.iter()).for_each(|place| slopes.column_mut(*place).fill(0.0));
            };
        let observed = Vec::from_iter(terms.iter().map(|term| term.factor * self.sigmas[term.row]));
        if terms.len() <= BLOCKWISE_ROWS {
            return solver.solve(&observed, start, |parameters, values, slopes| {
                fill(terms, parameters, values, slopes);
            });
        }
        solver.solve_in_blocks(
            &observed,
            BLOCK,
            start,
            |rows, parameters, values, slopes| {
                fill(&terms[rows], parameters, values, slopes);
            },
        )
    }

    /// The minimum that a few full Gauss–Newton steps reach, if it is no higher than `start`. They may
    /// pass through worse points, and so cross a curved valley along which a descent would crawl.
    pub fn leap(&self, terms: &[FitTerm], start: &[f64]) -> Option<Solution> {
        let mut at = self.solve(LOOK, terms, start, &[])?;
        let highest = at.sum_of_squares;
        for _ in 0..MOST_LEAPS {
            if at.converged {
                break;
            }
            let steps = at.parameters.iter().zip(at.linearisation.full_step());
            let moved = Vec::from_iter(steps.map(|(x, step)| x + step));
            at = self.solve(LOOK, terms, &moved, &[])?;
        }
        (at.converged && at.sum_of_squares <= highest).then_some(at)
    }
}

/// Whether a solution is a minimum at which every parameter is determined.
pub fn is_sound(solution: &Solution) -> bool {
    solution.converged && solution.linearisation.undetermined().is_empty()
}

/// The result of `work` for each number below `count`, found on all threads.
pub fn each_of<T: Send>(
    count: usize,
    progress: Progress<'_>,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let done = AtomicU64::new(0);
    let results = (0..count).into_par_iter().map(|number| {
        let result = work(number);
        progress(done.fetch_add(1, Ordering::Relaxed) + 1, count as u64);
        result
    });
    results.collect()
}
