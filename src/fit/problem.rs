//! The least-squares problem that a model and some rows pose.
//!
//! A [`Problem`] holds the rows once. The fit, each fold of the cross-validation and each bootstrap
//! sample then choose their own list of [`Term`]s, which are rows with weights.

pub use super::curve::Term;

use rayon::prelude::*;

use super::curve::{BLOCK, Curve, fitted_slots};
use super::notes::FitNote;
use super::weights::{self, Method, Stated, WeightingOptions};
use crate::error::{Error, Result};
use crate::measurements::store::{Measurements, Row};
use crate::model::domain::{Domain, RangeStatus, Region};
use crate::model::fit_record::Weights;
use crate::model::{Model, TC};
use crate::notes::{Note, Notes};
use crate::numerics::solver::{Matrix, Solution, Solver};
use crate::text::{counted, significant};
use crate::units::{Point, Span, describe_temperature};

/// A fit needs about 200 bytes for each row, and a little more with several sets. This keeps it
/// within 2 GB.
const MOST_ROWS: usize = 5_000_000;
/// More rows than this are solved block by block, on all threads.
const CONDENSED_ROWS: usize = 4 * BLOCK;
/// Full steps reach the minimum in two if the formula is linear in products of its parameters.
const MOST_LEAPS: usize = 6;
/// A row further below Tc than this, in K, is not within rounding of it.
const CLEAR_OF_CRITICAL: f64 = 1e-6;

/// What a fit needs of a row. It is less than half the size, which matters for a million of them.
#[derive(Clone, Copy)]
pub struct Observation {
    pub temperature: f64,
    salinity: f64,
    pub sigma: f64,
    /// The standard uncertainty by which it is weighted, or 0.
    pub stated: f64,
    /// Its index among the measurements.
    pub index: u32,
    pub set: u32,
}

impl Observation {
    fn of(index: usize, row: &Row, stated: Stated) -> Self {
        Self {
            temperature: row.temperature,
            salinity: row.point().salinity,
            sigma: row.sigma,
            stated: stated.standard(row),
            index: index as u32,
            set: row.set,
        }
    }

    #[inline]
    fn point(&self) -> Point {
        Point::new(self.temperature, self.salinity)
    }
}

/// A model and the rows that it may be fitted to. Each use chooses its own terms.
pub struct Problem<'a> {
    pub model: &'a Model,
    pub rows: Vec<Observation>,
    pub curve: Curve,
    /// The slot of each parameter among the constants of the model.
    pub slots: Vec<usize>,
    /// The number of sets of the measurements, whether they have rows here or not.
    pub set_count: usize,
    /// For each set, whether any of its rows here is a relative measurement.
    pub relative_sets: Vec<bool>,
    pub weights: Weights,
    pub method: Method,
    pub warnings: Notes,
}

impl<'a> Problem<'a> {
    /// The problem, and a term for each row that can be fitted, with the weight that it has in plain
    /// least squares. `rows` are some of those of `data`, each after its index there.
    pub fn new(
        model: &'a Model,
        data: &Measurements,
        rows: impl Iterator<Item = (usize, Row)> + Clone,
        weighting: WeightingOptions,
    ) -> Result<(Self, Vec<Term>)> {
        if data.len() > MOST_ROWS {
            check_count(rows.clone().count())?;
        }
        let count = data.len().min(MOST_ROWS);
        let stated = Stated::of(rows.clone().map(|(_, row)| row), weighting.unweighted);
        let (mut observations, mut terms) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut relative_sets = vec![false; data.sets.len()];
        let mut warnings = Notes::default();
        for (index, mut row) in rows {
            let factor = stated
                .factor(&row)
                .map_err(|error| locate(error, data, &row))?;
            if factor == 0.0 {
                if weights::is_critical_point(&row) {
                    let place =
                        format!("{}, line {}", data.files[row.file as usize].name, row.line);
                    warnings.push(Note::from(FitNote::CriticalRow).at(place));
                }
                continue;
            }
            row.temperature = liquid_temperature(model, &row)
                .ok_or_else(|| locate(above_critical(model, &row), data, &row))?;
            relative_sets[row.set as usize] |= row.is_relative();
            terms.push(Term {
                row: observations.len(),
                factor,
            });
            observations.push(Observation::of(index, &row, stated));
        }
        let problem = Self {
            curve: Curve::new(model, observations.iter().map(Observation::point)),
            slots: fitted_slots(model),
            set_count: data.sets.len(),
            relative_sets,
            model,
            rows: observations,
            weights: stated.weights(),
            method: weighting.method()?,
            warnings,
        };
        Ok((problem, terms))
    }

    /// The model's own values of the parameters.
    pub fn start(&self) -> Vec<f64> {
        let values = self.slots.iter().map(|s| self.model.constants[*s].value);
        values.collect()
    }

    /// The name of the parameter in this place.
    pub fn name(&self, place: usize) -> &'a str {
        &self.model.constants[self.slots[place]].name
    }

    /// "B, b, mu".
    pub fn names(&self, places: impl IntoIterator<Item = usize>) -> String {
        let names: Vec<&str> = places.into_iter().map(|place| self.name(place)).collect();
        names.join(", ")
    }

    pub fn residual(&self, row: usize, parameters: &[f64]) -> f64 {
        self.rows[row].sigma - self.curve.value(row, parameters)
    }

    /// The residual of each term, without its weight.
    pub fn residuals(&self, terms: &[Term], parameters: &[f64]) -> Vec<f64> {
        let mut residuals = vec![0.0; terms.len()];
        let blocks = terms.par_chunks(BLOCK).zip(residuals.par_chunks_mut(BLOCK));
        blocks.for_each(|(terms, residuals)| {
            self.curve.fill_values(terms, parameters, residuals);
            for (residual, term) in residuals.iter_mut().zip(terms) {
                *residual = self.rows[term.row].sigma - *residual;
            }
        });
        residuals
    }

    pub fn weighted_residuals(&self, terms: &[Term], parameters: &[f64]) -> Vec<f64> {
        let mut residuals = self.residuals(terms, parameters);
        for (residual, term) in residuals.iter_mut().zip(terms) {
            *residual *= term.factor;
        }
        residuals
    }

    /// Descends from `start`, and leaves the parameters in the places `held` as they are.
    pub fn solve(
        &self,
        solver: Solver,
        terms: &[Term],
        start: &[f64],
        held: &[usize],
    ) -> Option<Solution> {
        let fill = |terms: &[Term], parameters: &[f64], values: &mut [f64], slopes: &mut Matrix| {
            self.curve.fill(terms, parameters, values, slopes);
            (held.iter()).for_each(|place| slopes.column_mut(*place).fill(0.0));
        };
        let observed = self.observed(terms);
        if terms.len() <= CONDENSED_ROWS {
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

    /// Finds the minimum near `start`: by full Gauss–Newton steps, or else by a cautious descent.
    pub fn descend(&self, solver: Solver, terms: &[Term], start: &[f64]) -> Option<Solution> {
        (self.leap(solver, terms, start)).or_else(|| self.solve(solver, terms, start, &[]))
    }

    /// The minimum that a few full steps reach, if it is no higher than `start`. They may pass through
    /// worse points, and so cross a curved valley along which a descent would crawl.
    pub fn leap(&self, solver: Solver, terms: &[Term], start: &[f64]) -> Option<Solution> {
        let look = Solver {
            max_evaluations: 1,
            ..solver
        };
        let mut at = self.solve(look, terms, start, &[])?;
        let highest = at.sum_of_squares;
        for _ in 0..MOST_LEAPS {
            if at.converged {
                break;
            }
            let moved = at.parameters.iter().zip(at.linearisation.full_step());
            at = self.solve(
                look,
                terms,
                &Vec::from_iter(moved.map(|(x, step)| x + step)),
                &[],
            )?;
        }
        (at.converged && at.sum_of_squares <= highest).then_some(at)
    }

    /// The weighted σ of each term.
    pub fn observed(&self, terms: &[Term]) -> Vec<f64> {
        (terms.iter())
            .map(|term| term.factor * self.rows[term.row].sigma)
            .collect()
    }

    /// A row with σ = 0 at a Tc that is held is met whatever the parameters are.
    fn is_informative(&self, term: &Term) -> bool {
        let row = &self.rows[term.row];
        self.curve.critical.is_some() || row.temperature < self.model.tc() || row.sigma != 0.0
    }

    /// Refuses terms that leave no scatter to judge a fit by.
    pub fn require_enough(&self, terms: &[Term]) -> Result<()> {
        let rows = terms.iter().filter(|t| self.is_informative(t)).count();
        let count = self.slots.len();
        if rows > count {
            return Ok(());
        }
        let cause = format!(
            "too few rows: {} ({}) need at least {}, and the data have {rows}{}",
            counted(count, "parameter"),
            self.names(0..count),
            counted(count + 1, "row"),
            if rows < terms.len() { " below Tc" } else { "" },
        );
        Err(Error::data(cause).with_remedy(
            "add data, or hold some constants (with `fit --fix NAME`, or under [constants])",
        ))
    }

    /// The index of the data set of `term`.
    pub fn set_of(&self, term: &Term) -> usize {
        self.rows[term.row].set as usize
    }

    pub fn point_of(&self, term: &Term) -> Point {
        self.rows[term.row].point()
    }

    /// The data sets of `terms`, each as its terms.
    pub fn by_set(&self, terms: &[Term]) -> Vec<Vec<Term>> {
        let mut sizes = vec![0; self.set_count];
        terms.iter().for_each(|term| sizes[self.set_of(term)] += 1);
        let mut sets: Vec<Vec<Term>> = sizes.into_iter().map(Vec::with_capacity).collect();
        terms
            .iter()
            .for_each(|term| sets[self.set_of(term)].push(*term));
        sets.retain(|set| !set.is_empty());
        sets
    }

    pub fn temperatures(&self, terms: &[Term]) -> Span {
        self.span(terms, |point| point.kelvin)
    }

    pub fn salinities(&self, terms: &[Term]) -> Span {
        self.span(terms, |point| point.salinity)
    }

    fn span(&self, terms: &[Term], coordinate: fn(Point) -> f64) -> Span {
        let values = terms.iter().map(|term| coordinate(self.point_of(term)));
        Span::covering(values).unwrap_or(Span::hull([]))
    }
}

/// Refits many lists of terms from one start, at which the curve is evaluated only once.
pub struct Refitter<'a> {
    problem: &'a Problem<'a>,
    solver: Solver,
    start: &'a [f64],
    /// σ and its derivatives at the start, for each row, without weights.
    values: Vec<f64>,
    slopes: Matrix,
}

impl<'a> Refitter<'a> {
    pub fn new(problem: &'a Problem<'a>, solver: Solver, start: &'a [f64]) -> Self {
        let all = Vec::from_iter((0..problem.rows.len()).map(|row| Term { row, factor: 1.0 }));
        let mut values = vec![0.0; all.len()];
        let mut slopes = Matrix::zeros(all.len(), start.len());
        problem.curve.fill(&all, start, &mut values, &mut slopes);
        Self {
            problem,
            solver,
            start,
            values,
            slopes,
        }
    }

    pub fn solve(&self, terms: &[Term]) -> Option<Solution> {
        let observed = self.problem.observed(terms);
        (self.solver).solve(&observed, self.start, |parameters, values, slopes| {
            if parameters != self.start {
                return self.problem.curve.fill(terms, parameters, values, slopes);
            }
            copy_weighted(&self.values, terms, values);
            for place in 0..parameters.len() {
                copy_weighted(self.slopes.column(place), terms, slopes.column_mut(place));
            }
        })
    }
}

#[inline]
fn copy_weighted(by_row: &[f64], terms: &[Term], by_term: &mut [f64]) {
    for (cell, term) in by_term.iter_mut().zip(terms) {
        *cell = term.factor * by_row[term.row];
    }
}

/// Points `error` at the file and line of `row`.
pub fn locate(error: Error, data: &Measurements, row: &Row) -> Error {
    let error = error.in_file(&data.files[row.file as usize].name);
    error.at_line(row.line as usize)
}

/// One valid region.
pub fn rectangle(temperature: Span, salinity: Span) -> Domain {
    let region = Region {
        name: None,
        temperature,
        salinity,
        status: RangeStatus::Valid,
        uncertainty: None,
        uncertainty_percent: None,
    };
    Domain {
        regions: vec![region],
    }
}

fn check_count(count: usize) -> Result<()> {
    if count > MOST_ROWS {
        return Err(Error::limit(format!(
            "{count} rows are past the limit of 5 million for a fit"
        ))
        .with_remedy(
            "average the readings at each temperature, or leave rows out with --from and --to",
        ));
    }
    Ok(())
}

/// The temperature of `row`, moved onto Tc if it is within rounding of it; or none above Tc. A
/// model's range belongs to its old constants, so only a Tc that is held bounds what may be fitted.
#[inline]
fn liquid_temperature(model: &Model, row: &Row) -> Option<f64> {
    if model.constants[TC].fitted || row.temperature < model.tc() - CLEAR_OF_CRITICAL {
        return Some(row.temperature);
    }
    let liquid = rectangle(Span::closed(0.0, model.tc()), Span::closed(0.0, 0.0));
    let at = liquid.locate_row(row.temperature, 0.0);
    at.region.map(|_| at.kelvin)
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
