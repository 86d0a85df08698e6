//! `--require-better-than`: every other model must beat the baseline, and be physically sound.

use std::slice;

use serde::Serialize;

use super::behaviour::Soundness;
use super::difference::{Difference, USUAL_LEVEL};
use super::notes::CompareNote;
use super::ranking::Criterion;
use super::report::Entry;
use crate::notes::Notes;
use crate::text::significant;

/// Scores this close, as a share, differ by rounding alone.
const TIE: f64 = 1e-9;
/// Those of refitted models also carry the tolerance of each fit.
const REFITTED_TIE: f64 = 1e-4;

#[derive(Debug, Serialize)]
pub struct Gate {
    pub baseline: String,
    /// The p-value that a candidate must be below, if the test by sets is to decide too.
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
        significance: Option<f64>,
        entries: &[Entry],
        criterion: Criterion,
        warnings: &mut Notes,
    ) -> Self {
        let mut candidates = Vec::new();
        if let Some(rival) = entries.iter().find(|entry| entry.id == baseline) {
            for entry in entries.iter().filter(|entry| entry.id != baseline) {
                let mut outcome = beats(entry, rival, criterion);
                match (&outcome, significance) {
                    (Ok(reason), Some(level)) => outcome = is_significant(entry, level, reason),
                    (Ok(_), None) => warnings.extend(doubt_about_pass(entry)),
                    (Err(_), _) => {}
                }
                candidates.push(Candidate {
                    id: entry.id.clone(),
                    passed: outcome.is_ok(),
                    reason: outcome.unwrap_or_else(|reason| reason),
                });
            }
        }
        Self {
            baseline: baseline.to_owned(),
            significance,
            candidates,
        }
    }
}

/// Adds the test by sets to the `reason` why a candidate has passed so far.
fn is_significant(candidate: &Entry, level: f64, reason: &str) -> Result<String, String> {
    let difference = candidate.against_baseline.as_ref();
    let test = difference.map_or("there is no test".to_owned(), Difference::describe);
    match difference.is_some_and(|difference| difference.is_real(level)) {
        true => Ok(format!(
            "{reason}; the difference is significant at {level} ({test})"
        )),
        false => Err(format!(
            "{reason}, but the difference is not significant at {level} ({test})"
        )),
    }
}

/// A lower score alone passes half of all the models that are only as good as the baseline.
fn doubt_about_pass(candidate: &Entry) -> Option<CompareNote<'_>> {
    let difference = candidate.against_baseline.as_ref()?;
    (!difference.is_real(USUAL_LEVEL)).then_some(CompareNote::NotSignificant {
        model: &candidate.id,
        difference,
    })
}

/// Why the candidate passes, or why it does not.
fn beats(candidate: &Entry, baseline: &Entry, criterion: Criterion) -> Result<String, String> {
    if let Some(reason) = &candidate.apart {
        return Err(format!("it is not ranked: {reason}"));
    }
    if let Some(reason) = &baseline.apart {
        return Err(format!("`{}` is not ranked: {reason}", baseline.id));
    }
    let scores = format!(
        "{} {} against {}",
        criterion.name(),
        significant(criterion.score(candidate), 5),
        significant(criterion.score(baseline), 5)
    );
    if !scores_lower(candidate, baseline, criterion) {
        return Err(format!("it is no better: {scores}"));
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
