//! Intervals from refits to resampled data.
//!
//! A sample draws *units* with replacement: whole data sets if there are enough, and otherwise rows.
//! Its random numbers depend on the seed and its own number alone, and never on the threads.

use serde::Serialize;

use super::cross_validation::ENOUGH_SETS;
use super::curve::FitTerm;
use super::notes::FitNote;
use super::problem::{REFIT, each_of, is_sound};
use super::solve::FittedCurve;
use crate::notes::Notes;
use crate::numerics::random::Random;
use crate::numerics::sample::Sample;
use crate::numerics::solver::Solver;

pub const MAX_SAMPLES: usize = 1_000_000;
/// How near its own minimum a sample must come, in standard errors. Even a million samples leave
/// the ends of an interval less certain than this.
const NEARNESS: f64 = 1e-3;
/// With fewer, each end of an interval rests on a handful of samples.
const FEW_SAMPLES: usize = 200;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Resampling {
    pub samples: usize,
    pub seed: u64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Bootstrap {
    #[serde(flatten)]
    pub request: Resampling,
    /// What is drawn with replacement: `rows` or `sets`.
    pub resampled: &'static str,
    /// How many rows or sets there are to draw from.
    pub units: usize,
    /// The samples that did not converge, or did not determine every parameter.
    pub failed: usize,
    /// For each parameter. There are none if most samples failed.
    #[serde(skip)]
    pub spreads: Option<Vec<BootstrapSpread>>,
}

#[derive(Clone, Copy, Debug)]
pub struct BootstrapSpread {
    pub interval: [f64; 2],
    pub standard_deviation: Option<f64>,
}

/// A unit that is drawn n times enters once, with n times its weight.
fn draw(units: &[&[FitTerm]], mut random: Random) -> Vec<FitTerm> {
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

fn spread(mut values: Vec<f64>) -> BootstrapSpread {
    values.sort_unstable_by(f64::total_cmp);
    BootstrapSpread {
        interval: [0.025, 0.975].map(|share| percentile(&values, share)),
        standard_deviation: (values.len() > 1)
            .then(|| Sample::from_iter(values).standard_deviation()),
    }
}

/// Linear between neighbours, as numpy's is, so that the two can be compared.
fn percentile(sorted: &[f64], share: f64) -> f64 {
    let rank = share * (sorted.len() - 1) as f64;
    let (below, above) = (sorted[rank as usize], sorted[rank.ceil() as usize]);
    below + (above - below) * rank.fract()
}

impl Bootstrap {
    pub fn of(fitted: &FittedCurve, request: Resampling) -> Self {
        let (problem, best, sets) = (
            &fitted.problem,
            &fitted.solution().parameters,
            fitted.by_set(),
        );
        let (resampled, units): (_, Vec<&[FitTerm]>) = match sets.len() >= ENOUGH_SETS {
            true => ("sets", sets.iter().map(Vec::as_slice).collect()),
            false => ("rows", fitted.terms.chunks(1).collect()),
        };
        let solver = Solver {
            tolerance: NEARNESS / (fitted.terms.len() as f64).sqrt(),
            ..REFIT
        };
        let refits = each_of(request.samples, problem.progress, |number| {
            let sample = draw(&units, Random::new(request.seed, number as u64));
            Some(
                problem
                    .solve(solver, &sample, best, &[])
                    .filter(is_sound)?
                    .parameters,
            )
        });
        let failed = refits.iter().filter(|refit| refit.is_none()).count();
        let spread_of = |place| {
            spread(
                refits
                    .iter()
                    .flatten()
                    .map(|values| values[place])
                    .collect(),
            )
        };
        Self {
            request,
            resampled,
            units: units.len(),
            failed,
            spreads: (2 * failed < request.samples)
                .then(|| (0..best.len()).map(spread_of).collect()),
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
