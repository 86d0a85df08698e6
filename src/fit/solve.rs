//! The constants that a fit reports, and the weights that gave them.

use super::linear_step::{in_parameters, slopes_in_basis};
use super::precision::Precision;
use super::problem::{Problem, Term};
use super::search::{Best, is_sound, search};
use super::set_errors::{ErrorModel, Limits, Linear, Sample, source_of};
use super::weights::Method;
use crate::error::Result;
use crate::numerics::solver::{Matrix, Solution, Solver};

/// A formula that is linear in any parameters needs two rounds, and others need a few.
const MOST_ROUNDS: usize = 10;

pub struct Solved {
    pub best: Best,
    /// Those that were given, in their order, with the weights of the fit.
    pub terms: Vec<Term>,
    /// There is none for plain least squares, or if the fit did not settle.
    pub errors: Option<Errors>,
}

/// The errors of the sources, and the formula as it is at the fit.
pub struct Errors {
    pub model: ErrorModel,
    /// Changes of the parameters, one for each column of `linear`. They keep the sums well
    /// conditioned, however correlated the parameters are.
    basis: Vec<Vec<f64>>,
    linear: Linear,
}

impl Solved {
    /// `terms` have the weights of plain least squares.
    pub fn find(problem: &Problem, terms: &[Term]) -> Result<Self> {
        Self::find_by(problem, terms, search)
    }

    /// `search` finds the first minimum, from which the weights are then settled.
    pub fn find_by(
        problem: &Problem,
        terms: &[Term],
        search: fn(&Problem, &[Term]) -> Result<Best>,
    ) -> Result<Self> {
        if problem.method == Method::IndependentRows {
            return Ok(Self {
                best: search(problem, terms)?,
                terms: terms.to_vec(),
                errors: None,
            });
        }
        let mut model = ErrorModel::new(samples(problem, terms), problem.model.known_tc());
        let mut terms = with_weights(terms, &model);
        let (mut best, mut errors) = (search(problem, &terms)?, None);
        for round in 1..=MOST_ROUNDS {
            if !is_sound(&best.solution) {
                break;
            }
            let (basis, linear) = linearise(problem, &terms, &model, &best.solution);
            let has_moved = model.settle(&linear);
            best.solution.converged = has_moved.is_some();
            if model.source_count() > 1 && has_moved.is_some() {
                terms = with_weights(&terms, &model);
                match problem.descend(Solver::default(), &terms, &best.solution.parameters) {
                    Some(solution) => best.solution = solution,
                    None => best.solution.converged = false,
                }
            }
            if (has_moved == Some(false) || round == MOST_ROUNDS) && is_sound(&best.solution) {
                let (basis, linear) = match model.source_count() {
                    1 => (basis, linear),
                    _ => linearise(problem, &terms, &model, &best.solution),
                };
                errors = Some(Errors {
                    model,
                    basis,
                    linear,
                });
                break;
            }
        }
        Ok(Self {
            best,
            terms,
            errors,
        })
    }

    pub fn solution(&self) -> &Solution {
        &self.best.solution
    }
}

impl Errors {
    /// The precision of the `parameters` of the fit, and what its data allow.
    pub fn precision(&self, parameters: &[f64]) -> Option<(Precision, Limits)> {
        let fit = self.model.fit(&self.linear)?;
        let factors = self.model.covariance(&self.linear, &fit)?;
        let factors = factors
            .iter()
            .map(|factor| in_parameters(&self.basis, factor));
        let limits = self.model.limits(&self.linear.residuals);
        let new_row = self.model.variance_of_new_row();
        let precision = Precision::shared(parameters, factors.collect(), new_row, &limits.floor)?;
        Some((precision, limits))
    }
}

fn samples(problem: &Problem, terms: &[Term]) -> Vec<Sample> {
    let samples = terms.iter().zip(0..).map(|(term, index)| {
        let row = &problem.rows[term.row];
        let own = if row.stated > 0.0 {
            term.factor * row.stated
        } else {
            term.factor
        };
        Sample {
            index,
            source: source_of(row.set, &problem.relative_sets),
            kelvin: row.temperature,
            stated: row.stated,
            multiplier: own * own,
        }
    });
    samples.collect()
}

fn with_weights(terms: &[Term], model: &ErrorModel) -> Vec<Term> {
    let mut terms = terms.to_vec();
    for (sample, weight) in model.samples().iter().zip(model.weights()) {
        terms[sample.index as usize].factor = weight.sqrt();
    }
    terms
}

fn linearise(
    problem: &Problem,
    terms: &[Term],
    model: &ErrorModel,
    at: &Solution,
) -> (Vec<Vec<f64>>, Linear) {
    let in_order = Vec::from_iter(model.samples().iter().map(|sample| Term {
        row: terms[sample.index as usize].row,
        factor: 1.0,
    }));
    let mut residuals = vec![0.0; terms.len()];
    let mut slopes = Matrix::zeros(terms.len(), at.parameters.len());
    (problem.curve).fill(&in_order, &at.parameters, &mut residuals, &mut slopes);
    for (value, term) in residuals.iter_mut().zip(&in_order) {
        *value = problem.rows[term.row].sigma - *value;
    }
    let basis = at.linearisation.covariance_factors();
    let columns = slopes_in_basis(&slopes, terms.len(), &basis);
    (basis, Linear { columns, residuals })
}
