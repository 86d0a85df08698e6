//! Drops each set that has a point far from the fit, without letting it drag others along.
//!
//! A least-squares fit bends towards a bad set, and good sets would then be dropped for being far
//! from it. So the first [`Verdict`] on each set is against a robust fit. After that, least squares
//! on the kept sets and new verdicts on all of them alternate until nothing changes.

use crate::error::{Error, Result};
use crate::fit::cross_validation::REFIT;
use crate::fit::problem::{Problem, Term};
use crate::fit::search::search;
use crate::fit::solve::Solved;
use crate::measurements::Measurements;
use crate::text::{fixed, shortest};
use crate::units::celsius;

/// After this many rounds a dropped set stays out, so that the judging must end.
const OPEN_ROUNDS: usize = 20;
/// The robust fit stops after this many passes, or when one gains less than this share.
const ROBUST_PASSES: usize = 200;
const LEAST_GAIN: f64 = 1e-7;
/// It counts a residual as at least this share of the limit, since it divides by each one.
const LEAST_RESIDUAL: f64 = 1e-4;

pub struct Judged {
    pub verdicts: Vec<Verdict>,
    /// Those of the sets that are kept.
    pub terms: Vec<Term>,
}

/// One set against one fit.
pub struct Verdict {
    pub set: usize,
    pub kept: bool,
    /// The index among the measurements of the row that is furthest off, and its residual.
    worst_row: usize,
    worst_residual: f64,
}

impl Verdict {
    fn of(problem: &Problem, set: &[Term], parameters: &[f64], limit: f64) -> Self {
        let (worst_row, worst_residual) = set
            .iter()
            .map(|term| (term.row, problem.residual(term.row, parameters)))
            .max_by(|(_, a), (_, b)| a.abs().total_cmp(&b.abs()))
            .unwrap_or_default();
        Self {
            set: problem.rows[worst_row].set as usize,
            kept: worst_residual.abs() <= limit,
            worst_row: problem.rows[worst_row].index as usize,
            worst_residual,
        }
    }

    pub fn reason(&self, data: &Measurements, limit: f64) -> String {
        let row = data.row(self.worst_row);
        match (self.kept, self.worst_residual.abs() <= limit) {
            (true, _) => format!("within {} mN/m", shortest(limit)),
            (false, true) => format!("over {} mN/m off whenever it is kept", shortest(limit)),
            (false, false) => format!(
                "{} mN/m off at {} °C (line {})",
                fixed(self.worst_residual, 3),
                fixed(celsius(row.temperature), 2),
                row.line
            ),
        }
    }
}

/// `limit` is the largest residual that a kept set may have, in mN/m.
pub fn judge(problem: &Problem, terms: &[Term], limit: f64) -> Result<Judged> {
    let sets = problem.by_set(terms);
    let mut current = verdicts(problem, &sets, &robust_fit(problem, &sets, limit)?, limit);
    let mut round = 0;
    loop {
        round += 1;
        let terms = kept_terms(&sets, &current);
        problem
            .require_enough(&terms)
            .map_err(|error| blame_screening(error, &current, limit))?;
        let fit = Solved::find(problem, &terms)?.best.solution;
        let mut next = verdicts(problem, &sets, &fit.parameters, limit);
        if round > OPEN_ROUNDS {
            for (next, current) in next.iter_mut().zip(&current) {
                next.kept &= current.kept;
            }
        }
        if next.iter().zip(&current).all(|(a, b)| a.kept == b.kept) {
            require_majority(&next, limit)?;
            return Ok(Judged {
                verdicts: next,
                terms,
            });
        }
        current = next;
    }
}

fn verdicts(problem: &Problem, sets: &[Vec<Term>], parameters: &[f64], limit: f64) -> Vec<Verdict> {
    sets.iter()
        .map(|set| Verdict::of(problem, set, parameters, limit))
        .collect()
}

/// In the order of the files, so that the last fit here is the very one that is then reported.
fn kept_terms(sets: &[Vec<Term>], verdicts: &[Verdict]) -> Vec<Term> {
    let kept = sets
        .iter()
        .zip(verdicts)
        .filter(|(_, verdict)| verdict.kept);
    let mut terms: Vec<Term> = kept.flat_map(|(set, _)| set).copied().collect();
    terms.sort_by_key(|term| term.row);
    terms
}

fn count_dropped(verdicts: &[Verdict]) -> usize {
    verdicts.iter().filter(|verdict| !verdict.kept).count()
}

fn blame_screening(error: Error, verdicts: &[Verdict], limit: f64) -> Error {
    error
        .with_note(format!(
            "screening dropped {} of {} sets, each for a point more than {} mN/m off",
            count_dropped(verdicts),
            verdicts.len(),
            shortest(limit)
        ))
        .with_remedy(
            "divide a mixed file into its sets with --column set=NAME, choose a form that can \
             follow the data, or raise --max-residual",
        )
}

/// Without a majority, nothing says that the sets which are kept are the sound ones.
fn require_majority(verdicts: &[Verdict], limit: f64) -> Result<()> {
    if 2 * count_dropped(verdicts) < verdicts.len() {
        return Ok(());
    }
    let error =
        Error::data("the sets that screening keeps are no majority, so they may be the wrong ones");
    Err(blame_screening(error, verdicts, limit).with_remedy(
        "leave out the sets that you distrust with --exclude-set, choose a form that can follow \
         the data, or raise --max-residual",
    ))
}

/// Minimises the sum of the sets' mean |residual|, by reweighted least squares. Neither many rows
/// nor a small stated uncertainty gives a bad set more say.
fn robust_fit(problem: &Problem, sets: &[Vec<Term>], limit: f64) -> Result<Vec<f64>> {
    let mut equal_sets = Vec::new();
    for set in sets {
        let factor = (1.0 / set.len() as f64).sqrt();
        equal_sets.extend(set.iter().map(|term| Term { factor, ..*term }));
    }
    let least_residual = LEAST_RESIDUAL * limit.min(1.0);
    let mut parameters = search(problem, &equal_sets)?.solution.parameters;
    let mut last_sum = f64::INFINITY;
    for _ in 0..ROBUST_PASSES {
        let (mut sum, mut reweighted) = (0.0, Vec::with_capacity(equal_sets.len()));
        for term in &equal_sets {
            let distance = problem.residual(term.row, &parameters).abs();
            sum += term.factor * term.factor * distance;
            reweighted.push(term.times(1.0 / distance.max(least_residual)));
        }
        let has_gained = sum < last_sum * (1.0 - LEAST_GAIN);
        match problem.solve(REFIT, &reweighted, &parameters, &[]) {
            Some(next) if has_gained => (parameters, last_sum) = (next.parameters, sum),
            _ => break,
        }
    }
    Ok(parameters)
}
