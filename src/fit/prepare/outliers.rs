//! Drops each set that has a point far from the fit, without letting it drag others along.
//!
//! A least-squares fit bends towards a bad set, and good sets would then be dropped for being far
//! from it. So the first [`SetVerdict`] on each set is against a robust fit. After that, least squares
//! on the kept sets and new verdicts on all of them alternate until nothing changes.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::decision::SetReason;
use super::screening::Screening;
use crate::error::{Error, Result};
use crate::fit::curve::FitTerm;
use crate::fit::notes::ScreeningStep;
use crate::fit::observations::Observation;
use crate::fit::problem::{FitProblem, REFIT};
use crate::fit::search::search;
use crate::fit::solve::{FittedCurve, pose};
use crate::measurements::Row;
use crate::text::shortest;

/// After this many rounds a dropped set stays out, so that the judging must end.
const OPEN_ROUNDS: usize = 20;
/// The robust fit stops after this many passes, or when one gains less than this share.
const ROBUST_PASSES: usize = 200;
const LEAST_GAIN: f64 = 1e-7;
/// It counts a residual as at least this share of the limit, since it divides by each one.
const LEAST_RESIDUAL: f64 = 1e-4;

/// One set against one fit.
pub struct SetVerdict {
    pub kept: bool,
    /// The index among the measurements of the row that is furthest off, and its residual.
    index: u32,
    residual: f64,
}

/// By the index of the set.
type SetVerdicts = BTreeMap<u32, SetVerdict>;

impl Screening<'_> {
    pub fn drop_outliers(&mut self) -> Result<()> {
        let Some(limit) = self.plan.max_residual else {
            return Ok(());
        };
        self.record(ScreeningStep::Outliers { limit });
        for (
            set,
            SetVerdict {
                kept,
                index,
                residual,
            },
        ) in self.judge_sets(|_| true)?
        {
            let (set, row) = (&mut self.sets[set as usize], self.data.row(index as usize));
            match (kept, residual.abs() <= limit) {
                (true, _) => set.reasons.push(SetReason::Within { limit }),
                (false, true) => set.drop_because(SetReason::Unsteady { limit }),
                (false, false) => set.drop_because(SetReason::Outlier { residual, row }),
            }
        }
        Ok(())
    }

    /// Judges the sets by their `chosen` rows, if the plan has a limit on residuals.
    pub fn judge_sets(&self, chosen: impl Fn(&Row) -> bool) -> Result<SetVerdicts> {
        let Some(limit) = self.plan.max_residual else {
            return Ok(SetVerdicts::new());
        };
        let all = self.observe(&chosen)?;
        let problem = pose(self.form, &self.data, &all, self.progress)?;
        let robust = robust_fit(&problem, &all.rows, limit)?;
        let mut current = verdicts(&problem, &all.rows, &robust, limit);
        for round in 1.. {
            let is_kept = |row: &Row| current.get(&row.set).is_some_and(|verdict| verdict.kept);
            let kept = self.observe(|row| chosen(row) && is_kept(row))?;
            let fitted = FittedCurve::find(self.form, &self.data, &kept, self.progress)
                .map_err(|error| blame_screening(error, &current, limit))?;
            let mut next = verdicts(&problem, &all.rows, &fitted.solution().parameters, limit);
            let mut has_changed = false;
            for (next, current) in next.values_mut().zip(current.values()) {
                next.kept &= current.kept || round <= OPEN_ROUNDS;
                has_changed |= next.kept != current.kept;
            }
            current = next;
            if !has_changed {
                break;
            }
        }
        require_majority(&current, limit)?;
        Ok(current)
    }
}

fn verdicts(
    problem: &FitProblem,
    rows: &[Observation],
    parameters: &[f64],
    limit: f64,
) -> SetVerdicts {
    let mut verdicts = SetVerdicts::new();
    for (point, row) in rows.iter().enumerate() {
        let (index, residual) = (row.index, problem.residual(point, parameters));
        let worst = verdicts.get(&row.set).map(|worst| worst.residual.abs());
        if worst.is_none_or(|worst| residual.abs().total_cmp(&worst).is_ge()) {
            let kept = residual.abs() <= limit;
            verdicts.insert(
                row.set,
                SetVerdict {
                    kept,
                    index,
                    residual,
                },
            );
        }
    }
    verdicts
}

fn count_dropped(verdicts: &SetVerdicts) -> usize {
    verdicts.values().filter(|verdict| !verdict.kept).count()
}

fn blame_screening(error: Error, verdicts: &SetVerdicts, limit: f64) -> Error {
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
fn require_majority(verdicts: &SetVerdicts, limit: f64) -> Result<()> {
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
fn robust_fit(problem: &FitProblem, rows: &[Observation], limit: f64) -> Result<Vec<f64>> {
    let sizes = rows.iter().map(|row| row.set).counts();
    let equal_sets = FitTerm::all(rows.iter().map(|row| 1.0 / sizes[&row.set] as f64));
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
