//! The search for the least χ², from several starting points.
//!
//! Each start is first *scouted*: a short descent, on the few points that stand for the rows if those
//! are many. The lowest end, and the lowest that is sound, are then finished, and one is chosen.

use super::condense::{COARSE, FINE, condensed};
use super::curve::FitTerm;
use super::problem::{FitProblem, LOOK, each_of, is_sound};
use crate::error::{Error, Result};
use crate::numerics::random::Random;
use crate::numerics::scalar::math;
use crate::numerics::solver::{Solution, Solver};

/// The model's own values, and others that are the same in every run.
pub const STARTS: usize = 16;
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
    /// Whether the model's own values lead to another minimum.
    pub has_rival: bool,
}

pub fn search(problem: &FitProblem, terms: &[FitTerm]) -> Result<Best> {
    let few = condensed(problem, terms.iter(), COARSE);
    let (scouted, sample) = few
        .as_ref()
        .map_or((problem, terms), |(few, terms)| (few, terms));
    let ends = each_of(STARTS, problem.progress, |number| {
        scout(scouted, sample, start(problem, number), number)
    });
    let (found, on_sample) = (ends.iter().flatten(), Order::new(scouted, sample));
    let sound = on_sample.least(found.clone().filter(|end| is_sound(end)), |end| end);
    let mut chosen = Vec::from_iter(
        sound
            .into_iter()
            .chain(on_sample.least(found.clone(), |end| end)),
    );
    chosen.dedup_by(|a, b| a.parameters == b.parameters);
    let finished = chosen
        .into_iter()
        .filter_map(|end| Some((descend(problem, terms, &end.parameters)?, end)));
    let finished = Vec::from_iter(finished);

    let order = Order::new(problem, terms);
    let lowest =
        (order.least(&finished, |(end, _)| end)).ok_or_else(|| no_value(problem, terms))?;
    let credible = (finished.iter()).filter(|(end, _)| order.is_credible(end, &lowest.0));
    let (solution, origin) = order.least(credible, |(end, _)| end).unwrap_or(lowest);
    Ok(Best {
        solution: solution.clone(),
        reached_by: found.filter(|end| on_sample.same(end, origin)).count(),
        has_rival: (ends[0].as_ref())
            .is_some_and(|own| is_sound(own) && !on_sample.same(own, origin)),
    })
}

/// The minimum near `start`, to the last digit. Any long way to it is gone on the few points that
/// stand for the rows. If those lead to none, the rows would not either.
pub fn descend(problem: &FitProblem, terms: &[FitTerm], start: &[f64]) -> Option<Solution> {
    let polish = |problem: &FitProblem, terms: &[FitTerm], start: &[f64]| {
        let leap = problem.leap(terms, start).filter(is_sound);
        let near = leap.as_ref().map_or(start, |leap| &leap.parameters);
        problem.solve(Solver::default(), terms, near, &[])
    };
    let Some((few, few_terms)) = condensed(problem, terms.iter(), FINE) else {
        return polish(problem, terms, start);
    };
    let near = polish(&few, &few_terms, start)?;
    let solver = if near.converged {
        Solver::default()
    } else {
        LOOK
    };
    problem.solve(solver, terms, &near.parameters, &[])
}

/// Ranks solutions by χ², where a difference that is only rounding counts for nothing.
struct Order {
    rows: usize,
    rounding: f64,
}

impl Order {
    fn new(problem: &FitProblem, terms: &[FitTerm]) -> Self {
        let errors = (terms.iter()).map(|t| ROUNDING * t.factor * problem.sigmas[t.row]);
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
fn start(problem: &FitProblem, number: usize) -> Vec<f64> {
    let (mut values, hottest) = (problem.start(), problem.temperatures.high);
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
    problem: &FitProblem,
    terms: &[FitTerm],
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

fn no_value(problem: &FitProblem, terms: &[FitTerm]) -> Error {
    let start = problem.start();
    let undefined = terms.iter().find(|term| {
        let gradient = problem.curve.gradient(term.row, &start);
        !(problem.residual(term.row, &start) + gradient.iter().sum::<f64>()).is_finite()
    });
    let place = undefined.map_or("on these data".to_owned(), |term| {
        let point = problem.curve.point(term.row);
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
