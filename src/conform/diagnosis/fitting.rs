//! Adjusts the parameters of a hypothesis until it reproduces the answers, if it can.
//!
//! A search tries thousands of hypotheses, so the [`Fitter`] works in two stages. A
//! [rough fit](Fitter::fit_roughly) to a few answers dismisses nearly all of them. The rest are
//! [refined](Fitter::refine), and are kept if every answer is within its tolerance.

use std::cell::Cell;

use super::digits::shorten;
use super::evidence::FaultEvidence;
use crate::conform::explanation::{Change, Hypothesis, Parameter, ValueOrigin};
use crate::conform::sample::{SigmaSample, spread};
use crate::numerics::solver::{Matrix, Solution, Solver};

/// The work after which a search gives up, in nodes of the formula evaluated. It is a count and
/// not a time, so that every machine gives the same diagnosis.
const WORK_LIMIT: usize = 300_000_000;
/// The share of σ by which a rough fit may miss. It covers any kind of single precision.
const ROUGH_TOLERANCE: f64 = 2e-5;
/// A rough fit uses two answers for each constant and this many more, so that few pass by chance.
const SPARE_ROWS: usize = 12;
/// The answers that a refined fit uses, before it is held to all of them.
pub const WORKING_ROWS: usize = 160;

/// A refined fit takes in the answers that it misses, and tries again, up to this many times.
const MAX_CORRECTIONS: usize = 8;
/// The most missed answers that one correction takes in, which keeps it cheap.
const ROWS_PER_CORRECTION: usize = 40;
/// In a correction, a miss of this share of the tolerance costs nothing. It is just below 1, so
/// that the fit ends inside the tolerance and not on its edge.
const FREE_MISS: f64 = 0.998;
/// A correction that leaves a larger sum of squares has found no values that meet every answer.
const MAX_LEFT_OVER: f64 = 1e-4;

/// A margin in standard errors, if the tolerances were standard deviations. Rounding errors are
/// uniform, with a deviation of 1/√3 of their tolerance, so this is over four true standard errors.
const MARGIN_FACTOR: f64 = 2.5;
/// Two hypotheses that agree to this share of σ differ only by double-precision rounding.
const EQUIVALENT: f64 = 1e-12;

/// The step of a finite difference, as a share of the parameter: near the root of a double's precision.
const DIFFERENCE_STEP: f64 = 1e-7;
/// The solver may stop early, since a fit need only land within the tolerances.
const SOLVER_TOLERANCE: f64 = 1e-3;
/// A true hypothesis converges in a few steps for each parameter, so a long search is a false one.
const EVALUATIONS_PER_PARAMETER: usize = 20;

/// An answer, and by how much it may be missed.
#[derive(Clone, Copy)]
struct FitTarget {
    sample: SigmaSample,
    tolerance: f64,
}

pub struct Fitter<'e> {
    pub evidence: &'e FaultEvidence,
    /// The few answers of a rough fit.
    rough_rows: Vec<FitTarget>,
    work: Cell<usize>,
}

impl<'e> Fitter<'e> {
    pub fn new(evidence: &'e FaultEvidence, correct: &Hypothesis<'_>) -> Self {
        let samples = spread(&evidence.samples, SPARE_ROWS + 2 * correct.values.len());
        let rows = samples.into_iter().map(|sample| FitTarget {
            sample,
            tolerance: evidence.rounding_error(&sample)
                + ROUGH_TOLERANCE * (sample.sigma.abs() + evidence.typical),
        });
        Self {
            evidence,
            rough_rows: rows.collect(),
            work: Cell::new(0),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work.get() > WORK_LIMIT
    }

    /// The few answers of a rough fit.
    pub fn few_samples(&self) -> impl Iterator<Item = &SigmaSample> {
        self.rough_rows.iter().map(|row| &row.sample)
    }

    /// Whether the hypothesis is right as it stands, apart from its precision.
    pub fn is_close(&self, hypothesis: &Hypothesis<'_>) -> bool {
        (self.rough_rows.iter())
            .all(|row| (hypothesis.predict(&row.sample) - row.sample.sigma).abs() <= row.tolerance)
    }

    /// A fit to a few answers, if it comes near enough to be worth refining.
    pub fn fit_roughly<'m>(
        &self,
        start: &Hypothesis<'m>,
        parameters: &[Parameter],
    ) -> Option<Hypothesis<'m>> {
        let (hypothesis, _) = self.fit_on_average(start, parameters, &self.rough_rows)?;
        Some(hypothesis)
    }

    /// Values near those of `rough` with which every answer is within its tolerance.
    pub fn refine<'m>(
        &self,
        rough: &Hypothesis<'m>,
        parameters: &[Parameter],
    ) -> Option<Hypothesis<'m>> {
        let samples = &self.evidence.samples;
        let few_rows = self.rows(rough, self.few_samples());
        let (nearer, _) = self.fit_on_average(rough, parameters, &few_rows)?;
        let mut rows = self.rows(rough, &spread(samples, WORKING_ROWS));
        let (mut hypothesis, solution) = self.fit_on_average(&nearer, parameters, &rows)?;
        let changes = self.with_margins(parameters, &solution, &rows);
        // Rounding errors have a hard limit, which a least-squares fit oversteps here and there.
        for _ in 0..MAX_CORRECTIONS {
            let missed: Vec<SigmaSample> = (samples.iter().copied())
                .filter(|sample| !self.evidence.agrees(&hypothesis, sample))
                .collect();
            self.count_work(&hypothesis, samples.len());
            if missed.is_empty() {
                (hypothesis.changes, hypothesis.origin) = (changes, ValueOrigin::Fitted);
                return Some(hypothesis);
            }
            rows.extend(self.rows(rough, &spread(&missed, ROWS_PER_CORRECTION)));
            let (corrected, solution) = self.solve(&hypothesis, parameters, &rows, FREE_MISS)?;
            if solution.sum_of_squares > MAX_LEFT_OVER {
                return None;
            }
            hypothesis = corrected;
        }
        None
    }

    /// Gives the fitted numbers as few digits as still reproduce the answers.
    pub fn shortened<'m>(&self, fit: Hypothesis<'m>) -> Hypothesis<'m> {
        let build = |short: &dyn Fn(f64, f64) -> f64| {
            let mut shorter = fit.clone();
            for (index, &Change { parameter, margin }) in fit.changes.iter().enumerate() {
                let value = short(fit.get(parameter), margin);
                shorter.set(parameter, value);
                shorter.changes[index].margin += (value - fit.get(parameter)).abs();
            }
            shorter
        };
        shorten(build, |shorter| self.evidence.is_reproduced_by(shorter)).unwrap_or(fit)
    }

    /// Whether `other` can give exactly the answers of `one`, so that nothing could tell them apart.
    pub fn are_equivalent(&self, one: &Hypothesis<'_>, other: &Hypothesis<'_>) -> bool {
        let mut rows = Vec::new();
        for sample in self.few_samples() {
            let sigma = one.predict(sample);
            rows.push(FitTarget {
                sample: SigmaSample { sigma, ..*sample },
                tolerance: EQUIVALENT * (sigma.abs() + self.evidence.typical),
            });
        }
        self.fit_on_average(other, &other.changed(), &rows)
            .is_some()
    }

    /// `samples`, with the tolerances of a subject like `hypothesis`.
    fn rows<'s>(
        &self,
        hypothesis: &Hypothesis<'_>,
        samples: impl IntoIterator<Item = &'s SigmaSample>,
    ) -> Vec<FitTarget> {
        let rows = samples.into_iter().map(|sample| FitTarget {
            sample: *sample,
            tolerance: self.evidence.tolerance(hypothesis, sample),
        });
        rows.collect()
    }

    /// Errors of printing average out over the rows. Those of arithmetic may all lean one way, so
    /// they widen the margins.
    fn with_margins(
        &self,
        parameters: &[Parameter],
        solution: &Solution,
        rows: &[FitTarget],
    ) -> Vec<Change> {
        let arithmetic_shares: f64 = (rows.iter())
            .map(|row| 1.0 - self.evidence.rounding_error(&row.sample) / row.tolerance)
            .sum();
        let factor = MARGIN_FACTOR + arithmetic_shares / (rows.len() as f64).sqrt();
        let covariance = solution.linearisation.covariance();
        let mut changes = Vec::new();
        for (index, &parameter) in parameters.iter().enumerate() {
            let variance = (covariance.as_ref()).map_or(f64::INFINITY, |c| c[index][index]);
            let margin = factor * variance.sqrt();
            changes.push(Change { parameter, margin });
        }
        changes
    }

    /// The least-squares fit, if it is within the tolerances on average. If it is not, no values
    /// are within every tolerance.
    fn fit_on_average<'m>(
        &self,
        start: &Hypothesis<'m>,
        parameters: &[Parameter],
        rows: &[FitTarget],
    ) -> Option<(Hypothesis<'m>, Solution)> {
        self.solve(start, parameters, rows, 0.0)
            .filter(|(_, solution)| solution.sum_of_squares <= rows.len() as f64)
    }

    /// Least squares on the misses, measured in tolerances. A miss up to `free_miss` costs nothing.
    fn solve<'m>(
        &self,
        start: &Hypothesis<'m>,
        parameters: &[Parameter],
        rows: &[FitTarget],
        free_miss: f64,
    ) -> Option<(Hypothesis<'m>, Solution)> {
        let mut trial = start.clone();
        let first_values: Vec<f64> = parameters.iter().map(|p| start.get(*p)).collect();
        let solver = Solver {
            tolerance: SOLVER_TOLERANCE,
            max_evaluations: EVALUATIONS_PER_PARAMETER * (parameters.len() + 1),
        };
        let no_misses = vec![0.0; rows.len()];
        let solution = solver.solve(&no_misses, &first_values, |values, misses, slopes| {
            self.count_work(start, rows.len() * (parameters.len() + 1));
            trial.set_all(parameters, values);
            fill_misses(&mut trial, parameters, rows, free_miss, misses, slopes);
        })?;
        trial.set_all(parameters, &solution.parameters);
        Some((trial, solution))
    }

    fn count_work(&self, hypothesis: &Hypothesis<'_>, evaluations: usize) {
        let nodes = evaluations * hypothesis.model.formula.size();
        self.work.set(self.work.get() + nodes);
    }
}

/// Writes each row's miss past `free_miss`, and its slopes along the parameters.
///
/// The slopes are finite differences. A prediction has a kink at its own Tc, and the true values
/// leave no residual, so exact slopes would gain nothing.
fn fill_misses(
    trial: &mut Hypothesis<'_>,
    parameters: &[Parameter],
    rows: &[FitTarget],
    free_miss: f64,
    misses: &mut [f64],
    slopes: &mut Matrix,
) {
    for (index, row) in rows.iter().enumerate() {
        let predicted = trial.predict(&row.sample);
        let miss = (predicted - row.sample.sigma) / row.tolerance;
        misses[index] = miss - miss.clamp(-free_miss, free_miss);
        for (column, &parameter) in parameters.iter().enumerate() {
            slopes[(index, column)] = 0.0;
            if miss.abs() >= free_miss {
                let value = trial.get(parameter);
                let step = DIFFERENCE_STEP * trial.scale(parameter).max(value.abs());
                trial.set(parameter, value + step);
                slopes[(index, column)] =
                    (trial.predict(&row.sample) - predicted) / (step * row.tolerance);
                trial.set(parameter, value);
            }
        }
    }
}
