//! What a reader must know about the data sets behind a fit, and what would improve it.

use super::notes::FitNote;
use super::problem::{Problem, Term};
use super::solve::{Sharing, Solved};
use crate::measurements::Measurements;
use crate::model::fit_record::ErrorBasis;
use crate::notes::Notes;

/// `--set-offsets` is suggested when it would make the band this many times narrower.
const WORTHWHILE_GAIN: f64 = 1.25;
/// A set carries most of the weight above this share. One of two sets always has half, so a set
/// must also have this many times its equal share.
const MOST: f64 = 0.5;
const TIMES_EQUAL_SHARE: f64 = 1.5;

/// A settled fit, as far as its sets are concerned.
pub struct SetRemarks<'a> {
    pub problem: &'a Problem<'a>,
    pub terms: &'a [Term],
    pub solved: &'a Solved,
    pub basis: ErrorBasis,
}

impl SetRemarks<'_> {
    /// The remarks that bear on the result. `shares` are those of the sets of `data` in the weight.
    pub fn caveats(&self, data: &Measurements, shares: &[f64]) -> Notes {
        let mut caveats = Notes::default();
        match (self.basis, &self.solved.sets) {
            (ErrorBasis::ScatterAlone, _) => caveats.push(FitNote::ScatterAlone),
            (ErrorBasis::IndependentRows, Some(sets)) => {
                caveats.push(FitNote::IndependentRows { sets: sets.sets() })
            }
            _ => {}
        }
        if self.basis != ErrorBasis::IndependentRows {
            caveats.extend(self.relative_sets());
        }
        caveats.extend(self.dominant_set(data, shares));
        caveats
    }

    fn relative_sets(&self) -> Option<FitNote<'static>> {
        let mut is_relative = vec![false; self.problem.set_count];
        for term in self.terms {
            let set = self.problem.set_of(term);
            is_relative[set] = self.problem.relative_sets[set];
        }
        let count = is_relative.iter().filter(|relative| **relative).count();
        let absolute = self.solved.sets.as_ref().map(|sets| sets.absolute_sets);
        match (count, self.solved.method.rescaled, absolute) {
            (0, ..) | (_, true, Some(2..)) => None,
            (sets, false, _) => Some(FitNote::NotRescaled { sets }),
            (_, true, Some(1)) => Some(FitNote::OneAbsoluteSet),
            (_, true, _) => Some(FitNote::NoAbsoluteSet),
        }
    }

    fn dominant_set<'d>(&self, data: &'d Measurements, shares: &[f64]) -> Option<FitNote<'d>> {
        let sets = self.solved.sets.as_ref()?;
        let counted_sets = shares.iter().filter(|share| **share > 0.0).count();
        let limit = MOST.max(TIMES_EQUAL_SHARE / counted_sets as f64);
        let set = shares.iter().position(|share| *share > limit)?;
        Some(FitNote::DominantSet {
            set: data.sets[set].title(),
            share: shares[set],
            sets: sets.sets(),
        })
    }

    /// What `--set-offsets` would do, or has not done.
    pub fn advice(&self) -> Option<FitNote<'static>> {
        match (self.solved.method.sharing, &self.solved.sets) {
            (Sharing::InFit, None) => Some(FitNote::OffsetsWithoutEffect),
            (Sharing::InUncertainty, Some(sets)) => {
                let gain = sets.gain().filter(|gain| *gain >= WORTHWHILE_GAIN)?;
                Some(FitNote::SetsDiffer { gain })
            }
            _ => None,
        }
    }
}
