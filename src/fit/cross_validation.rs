//! How well a form predicts rows that it was not fitted to.
//!
//! The rows are divided into folds, and each [`Fold`] is predicted by a fit to all the others.

use rayon::prelude::*;
use serde::Serialize;

use super::linear_step::LinearStep;
use super::notes::FitNote;
use super::order::Ranked;
use super::problem::{Problem, Term};
use super::search::{is_sound, search};
use super::solve::Solved;
use crate::measurements::store::Measurements;
use crate::numerics::solver::{Solution, Solver};

/// With this many data sets, the set is the unit that is left out or resampled.
pub const ENOUGH_SETS: usize = 5;
/// Otherwise the rows are cut into this many blocks of temperature.
const BLOCKS: usize = 10;
/// Sets share folds once the rows of all the refits together would pass this.
const MOST_ROWS: usize = 5_000_000;
/// More rows than this make a long file. One linear step serves for a fold of it if, at a sample of
/// the rows, that step misses the formula by less than this share of the scatter.
const LONG: usize = 20_000;
const TRIAL_ROWS: usize = 1000;
const NEARLY_LINEAR: f64 = 1e-4;
/// For a refit that starts from the best fit, and so is near its answer.
pub const REFIT: Solver = Solver {
    tolerance: 1e-6,
    max_evaluations: 500,
};

/// What is left out at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum LeftOut {
    Sets,
    TemperatureBlocks,
}

#[derive(Clone, Debug, Serialize)]
pub struct CrossValidation {
    pub left_out: LeftOut,
    /// √(Σ weight·residual²/n) over the rows left out. There is none if any fold has none.
    pub error: Option<f64>,
    /// The same with equal weights, in mN/m.
    pub rms: Option<f64>,
    pub folds: Vec<Fold>,
    /// For each row of the problem, its residual in mN/m when its fold is left out; NaN if it has none.
    #[serde(skip)]
    pub residuals: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Fold {
    /// The set left out, if it is just one.
    pub set: Option<String>,
    /// The temperatures left out, in K.
    pub range: [f64; 2],
    pub n: usize,
    /// There is none if the other rows do not settle the parameters.
    pub error: Option<f64>,
    pub rms: Option<f64>,
}

impl CrossValidation {
    /// Why there is no error, if so.
    pub fn warning(&self) -> Option<FitNote<'static>> {
        let failed = self.folds.iter().filter(|f| f.error.is_none()).count();
        let folds = self.folds.len();
        (failed > 0).then_some(FitNote::NoCrossValidation { failed, folds })
    }
}

/// The refits hold the weights of `solved`. The errors have those of the `plain` terms, which do not
/// depend on the formula, so that those of two formulas can be compared.
pub fn cross_validate(
    problem: &Problem,
    data: &Measurements,
    plain: &[Term],
    solved: &Solved,
) -> CrossValidation {
    let (terms, best) = (&solved.terms[..], solved.solution());
    let mut factors = vec![0.0; problem.rows.len()];
    plain
        .iter()
        .for_each(|term| factors[term.row] = term.factor);
    let (left_out, groups) = groups(problem, terms);
    let refits: Vec<Option<Vec<f64>>> = match terms.len() > LONG {
        false => (0..groups.len())
            .into_par_iter()
            .map(|index| refit(problem, &all_but(&groups, index), best))
            .collect(),
        true => refit_long(problem, terms, &groups, best),
    };
    let mut residuals = vec![f64::NAN; problem.rows.len()];
    let mut folds = Vec::new();
    for (held_out, parameters) in groups.iter().zip(&refits) {
        if let Some(parameters) = parameters {
            let found = problem.residuals(held_out, parameters);
            for (term, residual) in held_out.iter().zip(found) {
                residuals[term.row] = residual;
            }
        }
        let set = only_set(problem, held_out).filter(|_| left_out == LeftOut::Sets);
        let name = set.map(|set| data.sets[set].name.clone());
        folds.push(Fold::new(problem, held_out, name, &residuals, &factors));
    }
    CrossValidation {
        left_out,
        error: pooled(&folds, |fold| fold.error),
        rms: pooled(&folds, |fold| fold.rms),
        folds,
        residuals,
    }
}

fn all_but(groups: &[Vec<Term>], index: usize) -> Vec<Term> {
    let (before, after) = (&groups[..index], &groups[index + 1..]);
    Vec::from_iter(before.iter().chain(after).map(Vec::as_slice)).concat()
}

/// Leaving out a fold of a long file moves the parameters so little that one linear step usually
/// finds them. Any other fold is refitted in full, and one at a time, to bound the memory.
fn refit_long(
    problem: &Problem,
    terms: &[Term],
    groups: &[Vec<Term>],
    best: &Solution,
) -> Vec<Option<Vec<f64>>> {
    let mut refits = match is_sound(best) {
        true => linear_refits(problem, terms, groups, best),
        false => vec![None; groups.len()],
    };
    for (index, found) in refits.iter_mut().enumerate() {
        if found.is_none() {
            *found = refit(problem, &all_but(groups, index), best);
        }
    }
    refits
}

/// The parameters without each group, where the formula is linear enough between the two fits.
fn linear_refits(
    problem: &Problem,
    terms: &[Term],
    groups: &[Vec<Term>],
    best: &Solution,
) -> Vec<Option<Vec<f64>>> {
    let step = LinearStep::new(problem, best);
    let sums = Vec::from_iter(groups.iter().map(|group| {
        step.sums(group, |term, value| {
            term.factor * problem.rows[term.row].sigma - value
        })
    }));
    let trials = Vec::from_iter(
        terms
            .iter()
            .copied()
            .step_by(terms.len().div_ceil(TRIAL_ROWS)),
    );
    let limit = NEARLY_LINEAR * (best.sum_of_squares / terms.len() as f64).sqrt();
    (0..groups.len())
        .map(|index| {
            let change = step.change(step.total(sums[..index].iter().chain(&sums[index + 1..])))?;
            (step.nonlinearity(&trials, &change) <= limit).then(|| step.moved_by(&change))
        })
        .collect()
}

impl Fold {
    /// `residuals` and the `factors` that weight them are by row.
    fn new(
        problem: &Problem,
        held_out: &[Term],
        set: Option<String>,
        residuals: &[f64],
        factors: &[f64],
    ) -> Self {
        let span = problem.temperatures(held_out);
        Self {
            set,
            range: [span.low, span.high],
            n: held_out.len(),
            error: root_mean_square(held_out.iter().map(|t| residuals[t.row] * factors[t.row])),
            rms: root_mean_square(held_out.iter().map(|term| residuals[term.row])),
        }
    }
}

fn root_mean_square(values: impl ExactSizeIterator<Item = f64>) -> Option<f64> {
    let count = values.len() as f64;
    let sum: f64 = values.map(|value| value * value).sum();
    Some((sum / count).sqrt()).filter(|rms| rms.is_finite())
}

/// The root mean square over the rows of all the folds.
fn pooled(folds: &[Fold], rms_of: fn(&Fold) -> Option<f64>) -> Option<f64> {
    let (mut sum, mut rows) = (0.0, 0);
    for fold in folds {
        let rms = rms_of(fold)?;
        sum += rms * rms * fold.n as f64;
        rows += fold.n;
    }
    Some((sum / rows as f64).sqrt())
}

fn only_set(problem: &Problem, terms: &[Term]) -> Option<usize> {
    let first = problem.set_of(terms.first()?);
    (terms.iter().all(|term| problem.set_of(term) == first)).then_some(first)
}

/// The folds depend on the data alone, so that the errors of two forms can be compared.
fn groups(problem: &Problem, terms: &[Term]) -> (LeftOut, Vec<Vec<Term>>) {
    let mut has_rows = vec![false; problem.set_count];
    terms
        .iter()
        .for_each(|term| has_rows[problem.set_of(term)] = true);
    if has_rows.iter().filter(|has| **has).count() >= ENOUGH_SETS {
        let sets = problem.by_set(terms);
        let count = sets.len().min(BLOCKS.max(MOST_ROWS / terms.len()));
        let mut groups = vec![Vec::new(); count];
        for (index, set) in sets.into_iter().enumerate() {
            groups[index % count].extend(set);
        }
        return (LeftOut::Sets, groups);
    }
    // Repeats at one temperature stay together, or each would give the other away.
    let (mut block_of, mut before) = (vec![0_u8; terms.len()], 0);
    for repeats in problem.order(terms, |_| 0).chunk_by(Ranked::is_repeat_of) {
        for ranked in repeats {
            block_of[ranked.index()] = (before * BLOCKS / terms.len()) as u8;
        }
        before += repeats.len();
    }
    // Each block keeps the order of the file, in which the rows are quickest to visit.
    let mut blocks = vec![Vec::new(); BLOCKS];
    for (term, block) in terms.iter().zip(block_of) {
        blocks[usize::from(block)].push(*term);
    }
    blocks.retain(|block| !block.is_empty());
    (LeftOut::TemperatureBlocks, blocks)
}

/// The parameters, if `terms` settle as many of them as all the data do.
fn refit(problem: &Problem, terms: &[Term], best: &Solution) -> Option<Vec<f64>> {
    let rank = best.linearisation.rank();
    let near = problem.descend(REFIT, terms, &best.parameters);
    if let Some(near) = near.filter(|near| settles(near, rank)) {
        return Some(near.parameters);
    }
    if !best.converged || terms.len() < rank {
        return None;
    }
    let afresh = search(problem, terms).ok()?.solution;
    settles(&afresh, rank).then_some(afresh.parameters)
}

fn settles(solution: &Solution, rank: usize) -> bool {
    solution.converged && solution.linearisation.rank() >= rank
}
