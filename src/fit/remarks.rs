//! What a reader must know about the data sets behind a fit, and what would improve it.

use super::problem::{Problem, Term};
use super::solve::{Sharing, Solved};
use crate::measurements::Measurements;
use crate::model::fit_record::ErrorBasis;
use crate::notes::Notes;
use crate::report::parts::brief;
use crate::text::{counted, fixed, significant};

/// `--set-offsets` is suggested when it would make the band this many times narrower.
const WORTHWHILE_GAIN: f64 = 1.25;
/// A set carries most of the weight above this share. One of two sets always has half, so a set
/// must also have this many times its equal share.
const MOST: f64 = 0.5;
const TIMES_EQUAL_SHARE: f64 = 1.5;

const SCATTER_ALONE: &str = "the uncertainty is the scatter of one data set alone, and leaves out \
    any error of its calibration or its sample; state the rows' uncertainty in a column or with \
    --uncertainty, or name their data sets with --column set=NAME";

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
            (ErrorBasis::ScatterAlone, _) => caveats.push(SCATTER_ALONE),
            (ErrorBasis::IndependentRows, Some(sets)) => caveats.push(format!(
                "the uncertainty treats the rows of {} data sets as independent, and is too small if the rows of a set share an error",
                sets.sets()
            )),
            _ => {}
        }
        if self.basis != ErrorBasis::IndependentRows {
            caveats.extend(self.relative_sets());
        }
        caveats.extend(self.dominant_set(data, shares));
        caveats
    }

    fn relative_sets(&self) -> Option<String> {
        let mut is_relative = vec![false; self.problem.set_count];
        for term in self.terms {
            let set = self.problem.set_of(term);
            is_relative[set] = self.problem.relative_sets[set];
        }
        let count = is_relative.iter().filter(|relative| **relative).count();
        let absolute = self.solved.sets.as_ref().map(|sets| sets.absolute_sets);
        match (count, self.solved.method.rescaled, absolute) {
            (0, ..) | (_, true, Some(2..)) => None,
            (_, false, _) => Some(format!(
                "the relative measurements of {} are taken as if they were absolute, so the uncertainty leaves out that of their reference values; --rescale-to puts them on one reference",
                counted(count, "set")
            )),
            (_, true, Some(1)) => Some(
                "only one data set is absolute, so the data cannot show how far the level of the curve may be off; the uncertainty counts only what that set states"
                    .to_owned(),
            ),
            (_, true, _) => Some(
                "the level of the curve rests on the reference values of the relative measurements, and the uncertainty leaves out theirs"
                    .to_owned(),
            ),
        }
    }

    fn dominant_set(&self, data: &Measurements, shares: &[f64]) -> Option<String> {
        let sets = self.solved.sets.as_ref()?;
        let counted_sets = shares.iter().filter(|share| **share > 0.0).count();
        let limit = MOST.max(TIMES_EQUAL_SHARE / counted_sets as f64);
        let set = shares.iter().position(|share| *share > limit)?;
        Some(format!(
            "the set `{}` carries {} % of the weight of {} sets, so the fit mostly repeats it",
            brief(data.sets[set].title()),
            fixed(100.0 * shares[set], 0),
            sets.sets()
        ))
    }

    /// What `--set-offsets` would do, or has not done.
    pub fn advice(&self) -> Option<String> {
        match (self.solved.method.sharing, &self.solved.sets) {
            (Sharing::InFit, None) => Some(
                "--set-offsets has no effect on one data set; --column set=NAME divides a file into its sets"
                    .to_owned(),
            ),
            (Sharing::InUncertainty, Some(sets)) => {
                let gain = sets.gain().filter(|gain| *gain >= WORTHWHILE_GAIN)?;
                Some(format!(
                    "the data sets differ by more than their scatter; --set-offsets allows for that in the fit, and would make the uncertainty of the curve about {} times smaller",
                    significant(gain, 2)
                ))
            }
            _ => None,
        }
    }
}
