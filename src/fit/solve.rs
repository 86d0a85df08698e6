//! The second step: the constants of a formula for some observations, and the weights that gave them.

use rayon::prelude::*;

use super::curve::{BLOCK, FitTerm};
use super::observations::{Observations, locate};
use super::precision::Precision;
use super::problem::{FitProblem, is_sound};
use super::search::{Best, descend, search};
use super::set_errors::{ErrorModel, Linear, SharedErrors};
use super::symmetric::add_multiple;
use super::weights::ErrorMethod;
use crate::error::{Error, Result};
use crate::measurements::{Measurements, Row};
use crate::model::domain::Domain;
use crate::model::file::{Kind, Provenance};
use crate::model::fit_record::{ErrorBasis, Scaling};
use crate::model::{Model, TC};
use crate::numerics::solver::{Matrix, Solution};
use crate::progress::Progress;
use crate::text::{counted, significant};
use crate::units::{Point, SNAP, Span, describe_temperature};

/// A fit needs about 200 bytes for each row. This keeps it within 2 GB.
const MOST_ROWS: usize = 5_000_000;
/// A formula that is linear in any parameters needs two rounds, and others need a few.
const MOST_ROUNDS: usize = 10;

/// Where the search ended, which need not be a minimum.
pub struct FittedCurve<'a> {
    pub data: &'a Measurements,
    pub observations: &'a Observations,
    pub problem: FitProblem<'a>,
    /// One for each observation, with its weight in the fit.
    pub terms: Vec<FitTerm>,
    pub best: Best,
    /// There are none for plain least squares, or if the fit did not settle.
    pub shared: Option<SharedErrors>,
}

impl<'a> FittedCurve<'a> {
    /// `observations` are rows of `data`.
    pub fn find(
        model: &'a Model,
        data: &'a Measurements,
        observations: &'a Observations,
        progress: Progress<'a>,
    ) -> Result<Self> {
        Self::find_by(
            search,
            pose(model, data, observations, progress)?,
            data,
            observations,
        )
    }

    /// `search` finds the first minimum, from which the weights are then settled.
    pub fn find_by(
        search: fn(&FitProblem, &[FitTerm]) -> Result<Best>,
        problem: FitProblem<'a>,
        data: &'a Measurements,
        observations: &'a Observations,
    ) -> Result<Self> {
        let rows = &observations.rows;
        let errors = (observations.method == ErrorMethod::SharedErrors)
            .then(|| ErrorModel::new(rows, problem.model.known_tc()));
        let mut terms = match &errors {
            Some(errors) => FitTerm::all(errors.weights().iter().copied()),
            None => FitTerm::all(rows.iter().map(|row| row.plain_weight())),
        };
        let mut best = search(&problem, &terms)?;
        let shared = errors
            .filter(|_| is_sound(&best.solution))
            .and_then(|errors| {
                let shared = settle(&problem, errors, &mut terms, &mut best.solution);
                // A minimum for weights that have not settled is none.
                best.solution.converged &= shared.is_some() || !is_sound(&best.solution);
                shared
            });
        Ok(Self {
            data,
            observations,
            problem,
            terms,
            best,
            shared,
        })
    }

    pub fn solution(&self) -> &Solution {
        &self.best.solution
    }

    /// There is none unless the fit is a minimum that determines every parameter. `scaling` is that
    /// of plain least squares.
    pub fn precision(&self, scaling: Scaling) -> Option<Precision> {
        let (solution, rows) = (self.solution(), self.terms.len());
        let plain = |basis| Precision::independent(solution, rows, scaling, basis);
        match &self.shared {
            _ if !solution.converged => None,
            Some(shared) if shared.basis == ErrorBasis::ScatterAlone => plain(shared.basis),
            Some(shared) => Precision::shared(solution, shared),
            None => plain(ErrorBasis::IndependentRows),
        }
    }

    /// The model with these `parameters` and the range of the data, and without what was said of its
    /// old constants.
    pub fn model_with(&self, parameters: &[f64]) -> Model {
        let problem = &self.problem;
        let mut model = Model {
            kind: Kind::Correlation,
            source: Provenance::default(),
            uncertainty: Default::default(),
            tables: Vec::new(),
            fit: None,
            ..problem.model.clone()
        };
        for (slot, value) in problem.slots.iter().zip(parameters) {
            model.constants[*slot].value = *value;
        }
        let Span { low, high, .. } = problem.temperatures;
        let kelvin = Span::closed(low.min(model.tc()), high.min(model.tc()));
        model.domain = match problem.salinities.high > 0.0 {
            true => Domain::rectangle(kelvin, problem.salinities),
            false => Domain::rectangle(kelvin, model.domain.salinities()),
        };
        model
    }

    /// The weight of each row of the data, which is 0 if it was not fitted.
    pub fn weights_by_row(&self) -> Vec<f64> {
        let mut weights = vec![0.0; self.data.len()];
        for (row, term) in self.observations.rows.iter().zip(&self.terms) {
            weights[row.index as usize] = term.factor * term.factor;
        }
        weights
    }

    /// The terms of each data set that has any.
    pub fn by_set(&self) -> Vec<Vec<FitTerm>> {
        let mut sets = vec![Vec::new(); self.data.sets.len()];
        for (row, term) in self.observations.rows.iter().zip(&self.terms) {
            sets[row.set as usize].push(*term);
        }
        sets.retain(|set| !set.is_empty());
        sets
    }
}

/// The problem of fitting `model` to `observations`, if they leave some scatter to judge it by.
pub fn pose<'a>(
    model: &'a Model,
    data: &Measurements,
    observations: &Observations,
    progress: Progress<'a>,
) -> Result<FitProblem<'a>> {
    let rows = &observations.rows;
    if rows.len() > MOST_ROWS {
        return Err(too_many_rows(rows.len()));
    }
    // A model's range belongs to its old constants, so only a Tc that is held bounds the rows.
    let hottest = if model.constants[TC].fitted {
        f64::INFINITY
    } else {
        model.tc()
    };
    let liquid = Domain::rectangle(Span::closed(0.0, hottest), Span::closed(0.0, 0.0));
    let above = (rows.iter().filter(|row| row.kelvin > hottest))
        .filter(|row| liquid.locate_row(row.kelvin, 0.0).region.is_none());
    if let Some(index) = above.map(|row| row.index).min() {
        let row = data.row(index as usize);
        return Err(locate(above_critical(model, &row), data, &row));
    }
    let points = rows.iter().map(|row| {
        let kelvin = if row.kelvin > hottest - SNAP {
            hottest
        } else {
            row.kelvin
        };
        (Point::new(kelvin, row.point().salinity), row.sigma)
    });
    // A row with σ = 0 at a Tc that is held is met whatever the parameters are.
    let informative = points
        .clone()
        .filter(|(at, sigma)| at.kelvin < hottest || *sigma != 0.0)
        .count();
    let problem = FitProblem::new(model, points, progress);
    match informative > problem.slots.len() {
        true => Ok(problem),
        false => Err(too_few_rows(&problem, informative)),
    }
}

/// Estimates the errors and refits in turn, until the weights of `terms` have settled.
fn settle(
    problem: &FitProblem,
    mut errors: ErrorModel,
    terms: &mut Vec<FitTerm>,
    solution: &mut Solution,
) -> Option<SharedErrors> {
    let mut has_moved = true;
    for round in 0.. {
        if !is_sound(solution) {
            break;
        }
        // In these directions the sums are well conditioned, however correlated the parameters are.
        let directions = solution.linearisation.covariance_factors();
        let linear = linearise(problem, &solution.parameters, &directions);
        if !has_moved || round == MOST_ROUNDS {
            return errors.conclude(&linear, &directions);
        }
        has_moved = errors.settle(&linear)?;
        if errors.source_count() == 1 {
            return errors.conclude(&linear, &directions);
        }
        *terms = FitTerm::all(errors.weights().iter().copied());
        *solution = descend(problem, terms, &solution.parameters)?;
    }
    None
}

/// The residuals at `parameters`, and the slopes of the curve along each of the `directions`.
fn linearise(problem: &FitProblem, parameters: &[f64], directions: &[Vec<f64>]) -> Linear {
    let mut residuals = vec![0.0; problem.sigmas.len()];
    let mut columns = Vec::from_iter(directions.iter().map(|_| vec![0.0; residuals.len()]));
    // For each block of rows, its part of every column.
    let mut parts = Vec::from_iter(residuals.chunks_mut(BLOCK).map(|block| (block, Vec::new())));
    for column in &mut columns {
        (parts.iter_mut().zip(column.chunks_mut(BLOCK)))
            .for_each(|((_, all), part)| all.push(part));
    }
    parts
        .into_par_iter()
        .enumerate()
        .for_each(|(block, (residuals, columns))| {
            let rows = (block * BLOCK..).take(residuals.len());
            let terms = Vec::from_iter(rows.map(|row| FitTerm::new(row, 1.0)));
            let mut slopes = Matrix::zeros(terms.len(), parameters.len());
            problem
                .curve
                .fill(&terms, parameters, residuals, &mut slopes);
            for (value, term) in residuals.iter_mut().zip(&terms) {
                *value = problem.sigmas[term.row] - *value;
            }
            for (column, direction) in columns.into_iter().zip(directions) {
                for (place, amount) in direction.iter().enumerate() {
                    add_multiple(column, *amount, slopes.column(place));
                }
            }
        });
    Linear { columns, residuals }
}

fn too_many_rows(count: usize) -> Error {
    Error::limit(format!(
        "{count} rows are past the limit of 5 million for a fit"
    ))
    .with_remedy("average the readings at each temperature, or leave rows out with --from and --to")
}

fn too_few_rows(problem: &FitProblem, rows: usize) -> Error {
    let count = problem.slots.len();
    Error::data(format!(
        "too few rows: {} ({}) need at least {}, and the data have {rows}{}",
        counted(count, "parameter"),
        problem.names(0..count).join(", "),
        counted(count + 1, "row"),
        if rows < problem.sigmas.len() {
            " below Tc"
        } else {
            ""
        },
    ))
    .with_remedy("add data, or hold some constants (with `fit --fix NAME`, or under [constants])")
}

fn above_critical(model: &Model, row: &Row) -> Error {
    Error::data(format!(
        "{} is above the critical temperature of `{}`, {} K",
        describe_temperature(row.temperature),
        model.id,
        significant(model.tc(), 9)
    ))
    .with_remedy(
        "check the cell and its unit; --to leaves the row out, and `fit --free Tc` fits Tc",
    )
}
