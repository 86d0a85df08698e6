//! Intervals from refits to resampled data.
//!
//! A sample draws *units* with replacement: whole data sets if there are enough, and otherwise rows.
//! Its random numbers depend on the seed and its own number alone, and never on the threads.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use super::bins::mean_and_deviation;
use super::cross_validation::{ENOUGH_SETS, REFIT};
use super::notes::FitNote;
use super::problem::{Problem, Refitter, Term};
use super::search::is_sound;
use super::solve::Solved;
use crate::notes::Notes;
use crate::numerics::random::Random;
use crate::numerics::solver::{Solution, Solver};
use crate::progress::Progress;

pub const MAX_SAMPLES: usize = 1_000_000;
/// How near its own minimum a sample must come, in standard errors. Even a million samples leave
/// the ends of an interval less certain than this.
const NEARNESS: f64 = 1e-3;
/// The samples between two reports of progress.
const BATCH: usize = 32;
/// With fewer, each end of an interval rests on a handful of samples.
const FEW_SAMPLES: usize = 200;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Resampling {
    pub samples: usize,
    pub seed: u64,
}

/// What is drawn with replacement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Resampled {
    Rows,
    Sets,
}

#[derive(Clone, Debug, Serialize)]
pub struct Bootstrap {
    #[serde(flatten)]
    pub request: Resampling,
    pub resampled: Resampled,
    /// How many rows or sets there are to draw from.
    pub units: usize,
    /// The samples that did not converge, or did not determine every parameter.
    pub failed: usize,
    /// For each parameter. There are none if most samples failed.
    #[serde(skip)]
    pub spreads: Option<Vec<Spread>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Spread {
    pub interval: [f64; 2],
    pub standard_deviation: Option<f64>,
}

pub fn bootstrap(
    problem: &Problem,
    solved: &Solved,
    request: Resampling,
    progress: Progress<'_>,
) -> Bootstrap {
    let (terms, best) = (&solved.terms[..], &solved.solution().parameters);
    let sets = problem.by_set(terms);
    let (resampled, units): (_, Vec<&[Term]>) = match sets.len() >= ENOUGH_SETS {
        true => (Resampled::Sets, sets.iter().map(Vec::as_slice).collect()),
        false => (Resampled::Rows, terms.chunks(1).collect()),
    };
    let solver = Solver {
        tolerance: NEARNESS / (terms.len() as f64).sqrt(),
        ..REFIT
    };
    let refitter = Refitter::new(problem, solver, best);
    let refit = |sample: &[Term]| refitter.solve(sample);
    let done = AtomicU64::new(0);
    let firsts = (0..request.samples).into_par_iter().step_by(BATCH);
    let batches: Vec<Vec<f64>> = firsts
        .map(|first| {
            let numbers = first..request.samples.min(first + BATCH);
            let count = numbers.len() as u64;
            let values = refit_samples(refit, &units, request.seed, numbers);
            let done = done.fetch_add(count, Ordering::Relaxed) + count;
            progress(done, request.samples as u64);
            values
        })
        .collect();
    let settled = (batches.iter()).flat_map(|batch| batch.chunks(best.len()));
    let failed = request.samples - settled.clone().count();
    let spreads = (2 * failed < request.samples).then(|| {
        (0..best.len())
            .map(|place| spread(settled.clone().map(|values| values[place]).collect()))
            .collect()
    });
    Bootstrap {
        request,
        resampled,
        units: units.len(),
        failed,
        spreads,
    }
}

/// The parameters of each sample that settles them, one sample after another.
fn refit_samples(
    refit: impl Fn(&[Term]) -> Option<Solution>,
    units: &[&[Term]],
    seed: u64,
    numbers: Range<usize>,
) -> Vec<f64> {
    let mut values = Vec::new();
    for number in numbers {
        let sample = draw(units, Random::new(seed, number as u64));
        if let Some(solution) = refit(&sample).filter(is_sound) {
            values.extend(solution.parameters);
        }
    }
    values
}

/// A unit that is drawn n times enters once, with n times its weight.
fn draw(units: &[&[Term]], mut random: Random) -> Vec<Term> {
    let mut counts = vec![0_u32; units.len()];
    for _ in units {
        counts[random.below(units.len())] += 1;
    }
    let mut sample = Vec::with_capacity(units.len());
    for (unit, count) in units.iter().zip(counts).filter(|(_, count)| *count > 0) {
        sample.extend(unit.iter().map(|term| term.times(f64::from(count))));
    }
    sample
}

fn spread(mut values: Vec<f64>) -> Spread {
    values.sort_unstable_by(f64::total_cmp);
    Spread {
        interval: [0.025, 0.975].map(|share| percentile(&values, share)),
        standard_deviation: mean_and_deviation(&values).1,
    }
}

/// Linear between neighbours, as numpy's is, so that the two can be compared.
fn percentile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}

impl Bootstrap {
    pub fn unit_name(&self) -> &'static str {
        match self.resampled {
            Resampled::Rows => "rows",
            Resampled::Sets => "sets",
        }
    }

    pub fn warnings(&self) -> Notes {
        let (failed, samples) = (self.failed, self.request.samples);
        if self.spreads.is_none() {
            return Notes::from_iter([FitNote::NoIntervals { failed, samples }]);
        }
        let notes = [
            (failed > 0).then_some(FitNote::FailedSamples { failed, samples }),
            (samples < FEW_SAMPLES).then_some(FitNote::FewSamples { samples }),
        ];
        notes.into_iter().flatten().collect()
    }
}
