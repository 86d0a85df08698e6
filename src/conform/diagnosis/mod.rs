//! Says what a subject computes: the model with the simplest plausible fault, or another formula.
//!
//! - [`FaultEvidence`] holds the answers. It reads their precision from the answers alone, which gives
//!   each one a tolerance.
//! - The [`PROPOSERS`] offer explanations, simplest first.
//! - [`accept`] takes one only if it reproduces every answer, if no rival is as simple, and if a
//!   person could have made its fault.
//! - [`wording`] turns the outcome into [`Finding`]s.
//!
//! `docs/diagnosis.md` describes the method for users.

mod acceptance;
mod digits;
mod evidence;
mod fitting;
mod models;
mod plausibility;
mod polynomials;
mod search;
mod segments;
mod tables;
mod wording;

pub use wording::wrong_units;

use super::explanation::{Explanation, Hypothesis};
use super::finding::Finding;
use super::sample::SigmaSample;
use crate::model::Model;
use crate::model::file::Kind;
use acceptance::accept;
use evidence::FaultEvidence;
use search::{FaultSearch, Oracle};

type Proposer = for<'m> fn(&FaultSearch<'_, 'm>) -> Vec<Explanation<'m>>;

/// The first that offers anything worth a mention decides the diagnosis.
const PROPOSERS: [Proposer; 8] = [
    models::with_nothing_fitted,
    models::with_unit_factor,
    models::with_one_rounded_constant,
    models::with_cited_constants,
    tables::propose,
    polynomials::propose,
    models::with_wrong_numbers,
    segments::propose,
];

/// What is wrong with answers that are not exactly those of `correct`. There is at least one finding.
/// The subject may be what the user has `pinned`, or one of the built-in `models`.
pub fn diagnose<'m>(
    correct: &Hypothesis<'m>,
    pinned: Option<&Hypothesis<'m>>,
    models: &'m [Model],
    samples: &[SigmaSample],
    oracle: Oracle<'_>,
) -> Vec<Finding> {
    let model = correct.model;
    // The constants of a form are only where a fit starts.
    let others = Vec::from_iter(models.iter().filter(|other| {
        other.kind != Kind::Form
            && other.id != model.id
            && (model.is_saline() || !other.is_saline())
    }));
    let evidence = FaultEvidence::new(samples.to_vec(), correct);
    let search = FaultSearch {
        others: &others,
        pinned,
        oracle,
        ..FaultSearch::new(&evidence, correct)
    };
    (PROPOSERS.iter())
        .find_map(|propose| accept(propose(&search), &search))
        .map(|judgement| wording::findings(judgement, &search))
        .filter(|findings| !findings.is_empty())
        .unwrap_or_else(|| vec![wording::unexplained(&evidence)])
}
