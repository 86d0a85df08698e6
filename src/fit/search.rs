//! The search for the least χ², from several starting points.
//!
//! Each start is first *scouted*: a short descent, on a sample of the rows if they are many. The
//! lowest end, and the lowest that is sound, are then finished on all the rows, and one is chosen.

use rayon::prelude::*;

use super::notes::FitNote;
use super::problem::{Problem, Term};
use crate::error::{Error, Result};
use crate::notes::Notes;
use crate::numerics::random::Random;
use crate::numerics::scalar::math;
use crate::numerics::solver::{Solution, Solver};

/// The model's own values, and others that are the same in every run.
pub const STARTS: usize = 16;
/// Longer data are thinned to about this many rows until the best start is known.
const SCOUTED_ROWS: usize = 200;
/// Thinning sorts the rows. Of more than this many, it sorts a seeded random sample.
const SORTED_ROWS: usize = 20_000;
/// Enough to tell one minimum from another.
const SCOUT: Solver = Solver {
    tolerance: 1e-9,
    max_evaluations: 100,
};
/// A minimum is no answer if a search that did not settle found a χ² lower by this many times the
/// variance of a row. The minimum then lies outside the 95 % interval of that better fit.
const DISCREDITING: f64 = 4.0;
/// Two ends whose χ² differ by less than this share have found one minimum.
const SAME_MINIMUM: f64 = 1e-7;
/// A residual below this share of σ is rounding error.
const ROUNDING: f64 = 1e-12;

pub struct Best {
    pub solution: Solution,
    /// How many of the starts led to this χ².
    pub reached_by: usize,
    pub warnings: Notes,
}

/// Whether a solution is a minimum at which every parameter is determined.
pub fn is_sound(solution: &Solution) -> bool {
    solution.converged && solution.linearisation.undetermined().is_empty()
}

/// A descent on all the rows, and the scouted end from which it began.
struct Finished<'a> {
    solution: Solution,
    scouted: &'a Solution,
}

pub fn search(problem: &Problem, terms: &[Term]) -> Result<Best> {
    let sample = thinned(problem, terms);
    let hottest = problem.temperatures(terms).high;
    let ends: Vec<Option<Solution>> = (0..STARTS)
        .into_par_iter()
        .map(|number| scout(problem, &sample, start(problem, number, hottest), number))
        .collect();
    let on_sample = Order::new(problem, &sample);
    let finished = finish_lowest(problem, terms, &ends, &on_sample);

    let order = Order::new(problem, terms);
    let lowest =
        (order.least(&finished, |end| &end.solution)).ok_or_else(|| no_value(problem, terms))?;
    let credible =
        (finished.iter()).filter(|end| order.is_credible(&end.solution, &lowest.solution));
    let best = order.least(credible, |end| &end.solution).unwrap_or(lowest);

    let mut warnings = Notes::default();
    if let Some(own) = &ends[0]
        && is_sound(own)
        && !on_sample.same(own, best.scouted)
    {
        warnings.push(FitNote::SeveralMinima);
    }
    let agreeing = (ends.iter().flatten()).filter(|end| on_sample.same(end, best.scouted));
    Ok(Best {
        reached_by: agreeing.count(),
        solution: best.solution.clone(),
        warnings,
    })
}

/// `terms`, or about [`SCOUTED_ROWS`] of them that cover the same range.
fn thinned(problem: &Problem, terms: &[Term]) -> Vec<Term> {
    if terms.len() > SORTED_ROWS {
        let mut random = Random::new(0, 0);
        let drawn = (0..SORTED_ROWS).map(|_| terms[random.below(terms.len())]);
        return thinned(problem, &Vec::from_iter(drawn));
    }
    match terms.len().div_ceil(SCOUTED_ROWS) {
        0 | 1 => terms.to_vec(),
        stride => {
            let chosen = problem.order(terms, |_| 0).into_iter().step_by(stride);
            chosen.map(|ranked| terms[ranked.index()]).collect()
        }
    }
}

/// Descends on all the `terms` from the lowest sound end, and from the lowest of all.
fn finish_lowest<'a>(
    problem: &Problem,
    terms: &[Term],
    ends: &'a [Option<Solution>],
    order: &Order,
) -> Vec<Finished<'a>> {
    let found = ends.iter().flatten();
    let sound = order.least(found.clone().filter(|end| is_sound(end)), |end| end);
    let lowest = order.least(found, |end| end);
    let mut chosen = Vec::from_iter(sound.into_iter().chain(lowest));
    chosen.dedup_by(|a, b| a.parameters == b.parameters);
    let mut finished = Vec::new();
    for scouted in chosen {
        if let Some(solution) = finish(problem, terms, &scouted.parameters) {
            finished.push(Finished { solution, scouted });
        }
    }
    finished
}

fn finish(problem: &Problem, terms: &[Term], start: &[f64]) -> Option<Solution> {
    let leap = problem
        .leap(Solver::default(), terms, start)
        .filter(is_sound);
    let near = leap.as_ref().map_or(start, |leap| &leap.parameters);
    problem.solve(Solver::default(), terms, near, &[])
}

/// Ranks solutions by χ², where a difference that is only rounding counts for nothing.
struct Order {
    rows: usize,
    rounding: f64,
}

impl Order {
    fn new(problem: &Problem, terms: &[Term]) -> Self {
        let errors = (terms.iter()).map(|t| ROUNDING * t.factor * problem.rows[t.row].sigma);
        Self {
            rows: terms.len(),
            rounding: errors.map(|error| error * error).sum(),
        }
    }

    fn same(&self, a: &Solution, b: &Solution) -> bool {
        let (a, b) = (a.sum_of_squares, b.sum_of_squares);
        (a - b).abs() <= SAME_MINIMUM * a.min(b) + self.rounding
    }

    /// Whether `solution` is sound, and not discredited by the `lowest` that was found.
    fn is_credible(&self, solution: &Solution, lowest: &Solution) -> bool {
        let variance = lowest.sum_of_squares / self.rows as f64;
        let excess = solution.sum_of_squares - lowest.sum_of_squares;
        is_sound(solution) && excess <= DISCREDITING * variance + self.rounding
    }

    /// A tie goes to the earlier start, so that interchangeable terms keep the model's order.
    fn least<'a, T>(
        &self,
        all: impl IntoIterator<Item = &'a T>,
        solution: fn(&T) -> &Solution,
    ) -> Option<&'a T> {
        all.into_iter().reduce(|best, next| {
            let (old, new) = (solution(best), solution(next));
            let better = new.sum_of_squares < old.sum_of_squares && !self.same(old, new);
            if better { next } else { best }
        })
    }
}

/// The start with this number. The first is the model's own values.
fn start(problem: &Problem, number: usize, hottest: f64) -> Vec<f64> {
    let mut values = problem.start();
    if number == 0 {
        return values;
    }
    // Half of the starts scatter about the model's values. A quarter are plain numbers near 1, and
    // a quarter are of either sign and of any small size.
    let (near_own, plain) = (number % 2 == 1, number % 4 == 2);
    let (mut random, curve) = (Random::new(0, number as u64), &problem.curve);
    for (place, value) in values.iter_mut().enumerate() {
        let is_critical = curve.critical == Some(place);
        *value = if is_critical && near_own {
            value.max(hottest) * random.between(1.0, 1.01)
        } else if is_critical {
            // From a thousandth above the hottest row to twice its temperature.
            hottest * (1.0 + math::exp(random.between(-7.0, 0.0)))
        } else if near_own && *value != 0.0 {
            *value * math::exp(random.between(-1.0, 1.0))
        } else if plain && curve.nonlinear.contains(&place) {
            // Where the exponents of surface tension lie.
            random.between(0.5, 2.5)
        } else if plain {
            random.between(0.1, 1.0)
        } else {
            random.between(-1.0, 1.0) * math::exp(random.between(-6.0, 0.0))
        };
    }
    values
}

/// With the exponents held, the other parameters find their size whatever they start from.
fn scout(
    problem: &Problem,
    terms: &[Term],
    mut start: Vec<f64>,
    number: usize,
) -> Option<Solution> {
    let held = &problem.curve.nonlinear;
    if number > 0 && (1..start.len()).contains(&held.len()) {
        start = problem.solve(SCOUT, terms, &start, held)?.parameters;
    }
    let solver = if number == 0 {
        Solver::default()
    } else {
        SCOUT
    };
    problem.solve(solver, terms, &start, &[])
}

fn no_value(problem: &Problem, terms: &[Term]) -> Error {
    let start = problem.start();
    let undefined = terms.iter().find(|term| {
        let gradient = problem.curve.gradient(term.row, &start);
        !(problem.residual(term.row, &start) + gradient.iter().sum::<f64>()).is_finite()
    });
    let place = undefined.map_or("on these data".to_owned(), |term| {
        let point = problem.point_of(term);
        format!(
            "at {}",
            problem.model.describe_point(point.kelvin, point.salinity)
        )
    });
    Error::data(format!(
        "the formula of `{}` has no finite value or derivative {place}, from any of {STARTS} starts",
        problem.model.id
    ))
    .with_remedy("give its parameters values near their true ones, or leave rows out with --from and --to")
}
