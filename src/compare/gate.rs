//! `--require-better-than`: every other model must beat the baseline, and be physically sound.

use std::slice;

use serde::Serialize;

use super::behaviour::Soundness;
use super::difference::Difference;
use super::options::NO_TEST;
use super::ranking::Criterion;
use super::report::Entry;
use crate::text::significant;

/// Scores this close, as a share, differ by rounding alone.
const TIE: f64 = 1e-9;
/// Those of refitted models also carry the tolerance of each fit.
const REFITTED_TIE: f64 = 1e-4;

#[derive(Debug, Serialize)]
pub struct Gate {
    pub baseline: String,
    /// The p-value that a candidate must be below. Without one, the lower score decides.
    pub significance: Option<f64>,
    pub candidates: Vec<Candidate>,
}

#[derive(Debug, Serialize)]
pub struct Candidate {
    pub id: String,
    pub passed: bool,
    pub reason: String,
}

impl Gate {
    pub fn judge(
        baseline: &str,
        significance: f64,
        entries: &[Entry],
        criterion: Criterion,
    ) -> Self {
        let mut candidates = Vec::new();
        if let Some(rival) = entries.iter().find(|entry| entry.id == baseline) {
            for entry in entries.iter().filter(|entry| entry.id != baseline) {
                let outcome = beats(entry, rival, criterion, significance);
                candidates.push(Candidate {
                    id: entry.id.clone(),
                    passed: outcome.is_ok(),
                    reason: outcome.unwrap_or_else(|reason| reason),
                });
            }
        }
        Self {
            baseline: baseline.to_owned(),
            significance: Some(significance).filter(|level| *level != NO_TEST),
            candidates,
        }
    }
}

/// Why the candidate passes, or why it does not.
fn beats(
    candidate: &Entry,
    baseline: &Entry,
    criterion: Criterion,
    level: f64,
) -> Result<String, String> {
    if let Some(reason) = &candidate.apart {
        return Err(format!("it is not ranked: {reason}"));
    }
    if let Some(reason) = &baseline.apart {
        return Err(format!("`{}` is not ranked: {reason}", baseline.id));
    }
    let mut scores = format!(
        "{} {} against {}",
        criterion.name(),
        significant(criterion.score(candidate), 5),
        significant(criterion.score(baseline), 5)
    );
    if level == NO_TEST {
        if !scores_lower(candidate, baseline, criterion) {
            return Err(format!("it is no better: {scores}"));
        }
    } else {
        let difference = candidate.against_baseline.as_ref();
        let test = difference.map_or("there is no test".to_owned(), Difference::describe);
        if !difference.is_some_and(|difference| difference.is_real(level)) {
            return Err(format!(
                "it is not significantly better at {level} ({test}); {scores}"
            ));
        }
        scores = format!("it is significantly better at {level} ({test}); {scores}");
    }
    match candidate.behaviour.soundness {
        Soundness::Proved => Ok(format!("{scores}, and proved sound")),
        Soundness::Sampled => Ok(format!("{scores}, and sound wherever it was sampled")),
        Soundness::Unproved => Err(format!(
            "{scores}, but it fails `{}`, which could only be sampled",
            decisive_checks(candidate).join("`, `")
        )),
        Soundness::Violated => Err(format!(
            "{scores}, but it fails `{}`",
            decisive_checks(candidate).join("`, `")
        )),
        Soundness::Unchecked => Err(format!("{scores}, but no physical check could be run")),
    }
}

/// Whether the candidate's score is the lower one, by more than rounding.
fn scores_lower(candidate: &Entry, baseline: &Entry, criterion: Criterion) -> bool {
    let tie = match criterion {
        Criterion::CrossValidation => REFITTED_TIE,
        Criterion::ChiSquare | Criterion::Rms => TIE,
    };
    baseline.agreement.has_room_to_improve()
        && criterion.score(candidate) < criterion.score(baseline) * (1.0 - tie)
}

/// The checks that give the entry its soundness: a violation is named before the lack of a proof.
fn decisive_checks(entry: &Entry) -> Vec<&str> {
    let behaviour = &entry.behaviour;
    (behaviour.checks.iter())
        .filter(|check| Soundness::of(slice::from_ref(check)) == behaviour.soundness)
        .map(|check| check.name())
        .collect()
}
