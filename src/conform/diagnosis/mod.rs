//! Says what a subject computes: the model with the simplest plausible fault, or another formula.
//!
//! - [`Evidence`] holds the answers. It reads their precision from the answers alone, which gives
//!   each one a tolerance.
//! - A [`Hypothesis`] is a guess at what the subject computes: a model, perhaps with other
//!   constants, other units or a shifted temperature.
//! - [`Search`] proposes hypotheses, simplest first, and `fitting` adjusts their [`Parameter`]s.
//!   One that reproduces every answer is a [`Candidate`].
//! - [`choose`] accepts a candidate only if no rival is as simple, and if a person could have
//!   made its fault (`plausibility`).
//! - [`explain`] words the result as [`Finding`]s.
//!
//! Tables (`interpolation`), polynomials (`piece`), formulas in pieces (`piecewise`) and subjects
//! that are right in only part of the range (`partial`) have searches of their own.
//! `docs/diagnosis.md` describes the method for users.

mod axis;
mod choice;
mod evidence;
pub mod explain;
mod finding;
mod fitting;
mod hypothesis;
mod interpolation;
mod partial;
mod piece;
mod piecewise;
mod plausibility;
mod polynomial;
mod precision;
mod roundoff;
mod sample;
mod search;
mod wrong_numbers;

pub use finding::{Extent, Fault, Finding};
pub use hypothesis::{Hypothesis, Parameter, is_near_unit_factor, with_literals_named};
pub use sample::{EXACT, Oracle, Sample};
pub use search::other_input_units;

use crate::conform::subject::Units;
use crate::model::Model;
use crate::model::formula::Node;
use choice::{Choice, choose};
use evidence::Evidence;
use piece::WholePolynomial;
use piecewise::Piecewise;
use polynomial::PolynomialFit;
use search::Search;

/// The grid on which two models are compared: 60 temperatures, with 7 salinities in turn. The
/// counts share no factor, so that salinity and temperature do not rise together.
const TEMPERATURE_STEPS: usize = 59;
const SALINITY_STEPS: usize = 6;

/// What is wrong with answers that are not exactly those of `model`. There is at least one
/// finding. `model` has [its literals named](with_literals_named), and `others` are the models
/// that the subject may be instead.
pub fn diagnose(
    model: &Model,
    others: &[Model],
    declared: Units,
    samples: &[Sample],
    oracle: &mut Oracle<'_>,
) -> Vec<Finding> {
    let correct = Hypothesis::new(model, declared);
    let evidence = Evidence::new(samples.to_vec(), &correct);
    let search = Search::new(&evidence, &correct);
    let bases = search.with_sigma_units(&correct);
    choose(search.without_fitting(others), &search.fitter, model)
        .or_else(|| wrong_numbers::unit_factor(&search))
        .or_else(|| wrong_numbers::rounded_constant(&search).map(Choice::only))
        .map(|choice| findings(choice, &evidence, model))
        .or_else(|| with_rounded_constants(&search, others))
        .or_else(|| (bases.iter()).find_map(|base| interpolation::diagnose(&evidence, base)))
        .or_else(|| with_fitted_numbers(&search, others, oracle))
        .filter(|findings| !findings.is_empty())
        .unwrap_or_else(|| {
            let samples = evidence.by_temperature();
            let resembles_polynomial = PolynomialFit::lowest(&evidence, &samples).is_some();
            vec![explain::unexplained(&evidence, resembles_polynomial)]
        })
}

fn with_rounded_constants<'m>(
    search: &Search<'_, 'm>,
    others: &'m [Model],
) -> Option<Vec<Finding>> {
    let (best, digits) = wrong_numbers::rounded_model(search, others)?;
    let mut findings = findings(Choice::only(best), search.evidence(), search.correct.model);
    findings.first_mut()?.message += &format!(". Its constants are rounded to {digits} digits");
    Some(findings)
}

/// Wrong numbers in a model, or else a polynomial, or else pieces.
fn with_fitted_numbers<'m>(
    search: &Search<'_, 'm>,
    others: &'m [Model],
    oracle: &mut Oracle<'_>,
) -> Option<Vec<Finding>> {
    let (model, evidence) = (search.correct.model, search.evidence());
    let polynomial = WholePolynomial::find(evidence, search.correct);
    // Wrong numbers are the simpler explanation only if they are fewer than the coefficients.
    let max_count = (polynomial.as_ref()).map_or(usize::MAX, WholePolynomial::degree);
    match (wrong_numbers::find(search, others, max_count), polynomial) {
        (Some(choice @ Choice::Clear { .. }), _) | (Some(choice), None) => {
            Some(findings(choice, evidence, model))
        }
        (_, Some(polynomial)) => Some(polynomial.findings(evidence)),
        (None, None) => in_parts(search, others, oracle),
    }
}

/// Where the subject is the model, and what it computes elsewhere. Either may be known alone.
fn in_parts<'m>(
    search: &Search<'_, 'm>,
    others: &'m [Model],
    oracle: &mut Oracle<'_>,
) -> Option<Vec<Finding>> {
    let evidence = search.evidence();
    let bases = search.with_sigma_units(search.correct);
    let partial = (bases.iter()).find_map(|base| partial::diagnose(evidence, base, oracle));
    let piecewise = Piecewise::find(evidence, search.correct, others, oracle);
    let Some(mut findings) = partial else {
        return Some(piecewise?.findings(evidence));
    };
    if let Some(piecewise) = piecewise {
        findings.extend(piecewise.findings_beside_partial_range(evidence));
    }
    Some(findings)
}

fn findings(choice: Choice<'_>, evidence: &Evidence, model: &Model) -> Vec<Finding> {
    let (best, equivalents) = match choice {
        Choice::Clear { best, equivalents } => (best, equivalents),
        Choice::Doubtful(candidates) => return vec![explain::doubt(&candidates, model)],
        Choice::Implausible(fit, objection) => return vec![explain::mere_fit(&fit, objection)],
    };
    let hypothesis = &best.hypothesis;
    let mut findings = explain::choice(&best, &equivalents, model, evidence);
    if let Some(last) = findings.last_mut()
        && !best.fitted.is_empty()
        && has_kelvin_for_celsius(hypothesis, evidence)
    {
        last.message += ". That is what comes of kelvin in place of °C: the formula needs t, not T";
    }
    if !hypothesis.is_about(model) && best.fitted.is_empty() {
        findings.extend(differing_constants(model, hypothesis.model));
    }
    findings.extend(explain::precision(
        evidence,
        &evidence.samples,
        hypothesis,
        Hypothesis::predict,
    ));
    findings
}

/// Whether the right constants reproduce the answers too, once T stands where the formula has t.
fn has_kelvin_for_celsius(hypothesis: &Hypothesis<'_>, evidence: &Evidence) -> bool {
    let formula = &hypothesis.model.formula;
    let confused = Model {
        formula: formula.replacing(&Node::Celsius, &Node::Kelvin),
        ..hypothesis.model.clone()
    };
    let confused = Hypothesis::new(&confused, hypothesis.declared).in_units(hypothesis.units);
    confused.model.formula != *formula && evidence.is_reproduced_by(&confused)
}

/// The constants in which `other` differs from `model`, if it differs in nothing else.
fn differing_constants(model: &Model, other: &Model) -> Vec<Finding> {
    let temperatures = model.domain.valid_temperatures().grid(TEMPERATURE_STEPS);
    let salinities = model.domain.salinities().grid(SALINITY_STEPS).cycle();
    let samples = (temperatures.zip(salinities))
        .map(|(kelvin, salinity)| Sample {
            kelvin,
            salinity,
            sigma: other.sigma(kelvin, salinity),
        })
        .filter(|sample| sample.sigma.is_finite());
    let correct = Hypothesis::new(model, Units::default());
    let evidence = Evidence::new(samples.collect(), &correct);
    let search = Search::new(&evidence, &correct);
    let mut candidates = search.by_fitting(&correct.constants().collect::<Vec<_>>(), usize::MAX);
    candidates.retain(|candidate| candidate.hypothesis.units == correct.units);
    match choose(candidates, &search.fitter, model) {
        // These are facts about two models, so they need not be likely mistakes.
        Some(Choice::Clear { best, .. } | Choice::Implausible(best, _)) => explain::changes(&best),
        _ => Vec::new(),
    }
}
