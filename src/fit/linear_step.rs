//! One linear step of least squares from a fit that is already known.
//!
//! It needs only a few sums, which one pass over the rows gives with almost no memory. That serves
//! where the change is small: for the folds of a long file.

use rayon::prelude::*;

use super::curve::BLOCK;
use super::problem::{Problem, Term};
use super::symmetric::Symmetric;
use crate::numerics::solver::{Matrix, Solution, dot};

/// Sums that determine a direction less well than this, beside those of the whole fit, are not
/// trusted: normal equations lose twice the digits that the solver does.
const LEAST_PIVOT: f64 = 1e-4;

pub struct LinearStep<'a> {
    problem: &'a Problem<'a>,
    parameters: &'a [f64],
    /// Changes of the parameters in which the Jacobian of the whole fit is orthonormal.
    basis: Vec<Vec<f64>>,
}

impl<'a> LinearStep<'a> {
    pub fn new(problem: &'a Problem<'a>, fit: &'a Solution) -> Self {
        Self {
            problem,
            parameters: &fit.parameters,
            basis: fit.linearisation.covariance_factors(),
        }
    }

    /// The normal equations of `terms`. `target` gives what is to be fitted at a term, with its
    /// weight, from the weighted σ of the curve there.
    pub fn sums(&self, terms: &[Term], target: impl Fn(&Term, f64) -> f64 + Sync) -> Symmetric {
        let blocks: Vec<Symmetric> = (terms.par_chunks(BLOCK))
            .map(|block| self.sums_of_block(block, &target))
            .collect();
        self.total(&blocks)
    }

    fn sums_of_block(&self, terms: &[Term], target: impl Fn(&Term, f64) -> f64) -> Symmetric {
        let mut values = vec![0.0; terms.len()];
        let mut slopes = Matrix::zeros(terms.len(), self.parameters.len());
        (self.problem.curve).fill(terms, self.parameters, &mut values, &mut slopes);
        let mut columns = slopes_in_basis(&slopes, terms.len(), &self.basis);
        columns.push(
            (terms
                .iter()
                .zip(values)
                .map(|(term, value)| target(term, value)))
            .collect(),
        );
        Symmetric::from_fn(columns.len(), |i, j| dot(&columns[i], &columns[j]))
    }

    pub fn total<'s>(&self, parts: impl IntoIterator<Item = &'s Symmetric>) -> Symmetric {
        let mut total = Symmetric::from_fn(self.basis.len() + 1, |_, _| 0.0);
        parts.into_iter().for_each(|part| total.add(part));
        total
    }

    /// The change of the parameters that best fits the target of `sums`.
    pub fn change(&self, sums: Symmetric) -> Option<Vec<f64>> {
        let size = self.basis.len();
        let factor = sums.with_room_in_last().cholesky()?;
        if (0..size).any(|i| factor.diagonal(i) < LEAST_PIVOT) {
            return None;
        }
        let step = factor.solve_transposed(&factor.row(size)[..size]);
        Some(in_parameters(&self.basis, &step))
    }

    /// The weighted rms at `terms` of what a linear `change` misses of the formula.
    pub fn nonlinearity(&self, terms: &[Term], change: &[f64]) -> f64 {
        let (curve, moved) = (&self.problem.curve, self.moved_by(change));
        let misses = terms.iter().map(|term| {
            let actual = curve.value(term.row, &moved) - curve.value(term.row, self.parameters);
            term.factor * (actual - dot(&curve.gradient(term.row, self.parameters), change))
        });
        (misses.map(|miss| miss * miss).sum::<f64>() / terms.len() as f64).sqrt()
    }

    pub fn moved_by(&self, change: &[f64]) -> Vec<f64> {
        let mut moved = self.parameters.to_vec();
        add_multiple(&mut moved, 1.0, change);
        moved
    }
}

/// The columns of a Jacobian with this many `rows`, for each direction of `basis`.
pub fn slopes_in_basis(slopes: &Matrix, rows: usize, basis: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut columns = vec![vec![0.0; rows]; basis.len()];
    for (column, direction) in columns.iter_mut().zip(basis) {
        for (place, amount) in direction.iter().enumerate() {
            add_multiple(column, *amount, slopes.column(place));
        }
    }
    columns
}

/// The change of the parameters that has these `amounts` of each direction of `basis`.
pub fn in_parameters(basis: &[Vec<f64>], amounts: &[f64]) -> Vec<f64> {
    let mut change = vec![0.0; basis.first().map_or(0, Vec::len)];
    for (direction, amount) in basis.iter().zip(amounts) {
        add_multiple(&mut change, *amount, direction);
    }
    change
}

fn add_multiple(sum: &mut [f64], amount: f64, vector: &[f64]) {
    for (cell, part) in sum.iter_mut().zip(vector) {
        *cell += amount * part;
    }
}
