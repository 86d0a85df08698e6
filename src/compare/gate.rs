//! `--require-better-than`: every other model must beat the baseline, and be physically sound.

use serde::Serialize;

use super::behaviour::Soundness;
use super::difference::PairTest;
use super::options::NO_TEST;
use super::ranking::RankedBy;
use super::standing::ModelStanding;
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
    pub candidates: Vec<GateResult>,
}

#[derive(Debug, Serialize)]
pub struct GateResult {
    pub id: String,
    pub passed: bool,
    pub reason: String,
}

impl Gate {
    pub fn judge(
        baseline: &str,
        significance: f64,
        entries: &[ModelStanding],
        criterion: RankedBy,
    ) -> Self {
        let mut candidates = Vec::new();
        if let Some(rival) = entries.iter().find(|entry| entry.id == baseline) {
            for entry in entries.iter().filter(|entry| entry.id != baseline) {
                let outcome = beats(entry, rival, criterion, significance);
                candidates.push(GateResult {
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
    candidate: &ModelStanding,
    baseline: &ModelStanding,
    criterion: RankedBy,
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
        significant(candidate.score, 5),
        significant(baseline.score, 5)
    );
    if level == NO_TEST {
        if !scores_lower(candidate, baseline, criterion) {
            return Err(format!("it is no better: {scores}"));
        }
    } else {
        let difference = candidate.against_baseline.as_ref();
        let test = difference.map_or("there is no test".to_owned(), PairTest::describe);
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
            "{scores}, but it fails {}, which could only be sampled",
            candidate.failed_checks()
        )),
        Soundness::Violated => Err(format!(
            "{scores}, but it fails {}",
            candidate.failed_checks()
        )),
        Soundness::Unchecked => Err(format!("{scores}, but no physical check could be run")),
    }
}

/// Whether the candidate's score is the lower one, by more than rounding.
fn scores_lower(candidate: &ModelStanding, baseline: &ModelStanding, criterion: RankedBy) -> bool {
    let tie = match criterion {
        RankedBy::CrossValidation => REFITTED_TIE,
        RankedBy::ChiSquare | RankedBy::Rms => TIE,
    };
    baseline.agreement.has_room_to_improve() && candidate.score < baseline.score * (1.0 - tie)
}
