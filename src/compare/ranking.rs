//! The one number by which models are ranked, and the order that it gives them.

use rayon::prelude::*;
use serde::Serialize;

use super::difference::{Difference, Tester};
use super::regions::Region;
use super::report::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    ChiSquare,
    Rms,
    CrossValidation,
}

impl Criterion {
    pub fn choose(refit: bool, weighted: bool) -> Self {
        match (refit, weighted) {
            (true, _) => Self::CrossValidation,
            (false, true) => Self::ChiSquare,
            (false, false) => Self::Rms,
        }
    }

    /// The lower the better. A model that has no such number comes last.
    pub fn score(self, entry: &Entry) -> f64 {
        let score = match self {
            Self::ChiSquare => entry.agreement.chi_square,
            Self::Rms => entry.agreement.misfit(false),
            Self::CrossValidation => entry.cross_validated_error(),
        };
        score
            .filter(|score| !score.is_nan())
            .unwrap_or(f64::INFINITY)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::ChiSquare => "χ²",
            Self::Rms => "rms",
            Self::CrossValidation => "cross-validated error",
        }
    }
}

/// Puts the best first and those listed apart last. Of equals, the one named first stays first.
pub fn rank(entries: &mut Vec<Entry>, criterion: Criterion) {
    let apart = Vec::from_iter(entries.extract_if(.., |entry| entry.apart.is_some()));
    entries.sort_by(|a, b| criterion.score(a).total_cmp(&criterion.score(b)));
    for (index, entry) in entries.iter_mut().enumerate() {
        entry.rank = Some(index + 1);
    }
    entries.extend(apart);
}

/// Tests each ranked model against the one called `id` if that is ranked, or else against the best.
pub fn test_against_baseline(entries: &mut [Entry], id: Option<&str>, tester: &Tester) {
    let mut ranked = entries.iter().filter(|entry| entry.rank.is_some());
    let Some(baseline) = ranked
        .clone()
        .find(|entry| Some(&*entry.id) == id)
        .or(ranked.next())
    else {
        return;
    };
    let (id, theirs) = (baseline.id.clone(), baseline.predictions.clone());
    (entries.par_iter_mut())
        .filter(|entry| entry.rank.is_some() && entry.id != id)
        .for_each(|entry| {
            entry.against_baseline = Some(tester.test(&entry.predictions, &theirs, &id))
        });
}

/// Tests the best model against each of the other ranked ones.
pub fn test_lead(entries: &[Entry], tester: &Tester) -> Vec<Difference> {
    let [best, others @ ..] = entries else {
        return Vec::new();
    };
    (others.par_iter().filter(|other| other.rank.is_some()))
        .map(|other| tester.test(&best.predictions, &other.predictions, &other.id))
        .collect()
}

/// Finds the sound model that agrees best with the shared rows of each region.
pub fn name_best_in_each(regions: &mut [Region], entries: &[Entry], weighted: bool) {
    for (index, region) in regions.iter_mut().enumerate() {
        region.best = entries
            .iter()
            .filter(|entry| entry.rank.is_some() && !entry.is_unsound())
            .filter_map(|entry| Some((entry.regions[index].agreement.misfit(weighted)?, entry)))
            .min_by(|(a, _), (b, _)| a.total_cmp(b))
            .map(|(_, entry)| entry.id.clone());
    }
}
