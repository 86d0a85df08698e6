//! Accepts one of the proposed explanations, or says why none can be trusted.

use super::evidence::FaultEvidence;
use super::fitting::WORKING_ROWS;
use super::plausibility::{Objection, objection};
use super::search::FaultSearch;
use crate::conform::explanation::{
    Arithmetic, Change, Explanation, Formula, Hypothesis, Parameter, ValueOrigin,
};
use crate::model::Model;
use crate::numerics::scalar::math::ln;

/// A change must be this many times its own margin, to be told from other changes that look alike.
const SIGNIFICANCE: f64 = 4.0;
/// This many free numbers can mimic many other formulas…
const MANY_NUMBERS: usize = 3;
/// …unless the answers fix each of them to this share of its size.
const WELL_DETERMINED: f64 = 1e-4;
/// With n answers, the constant gets 1 + this/n tolerances: a few answers may rule it out by luck.
const ROOM_FOR_FEW_ANSWERS: f64 = 10.0;
/// A message with more explanations than these is no longer read.
const MAX_MENTIONED: usize = 4;

// Penalties rank explanations that give the same answers. A changed constant costs 1, plus the
// logarithm of the factor by which it is wrong.
/// A shift of less than 100 K is likelier than a changed constant.
const KELVINS_PER_PENALTY: f64 = 100.0;
/// Another unit or model is likelier than a constant that is wrong by more than a factor of e².
const UNIT_OR_MODEL_PENALTY: f64 = 2.0;
/// Keeps the penalty of a constant that has become zero finite.
const MAX_LOG_FACTOR: f64 = 20.0;

pub enum Acceptance<'m> {
    Clear {
        best: Explanation<'m>,
        /// Other faults that give exactly the same answers.
        equivalents: Vec<Hypothesis<'m>>,
    },
    /// The answers do not tell these apart, or fix their numbers too poorly.
    Doubtful(Vec<Hypothesis<'m>>),
    /// The answers clearly fit this, but it is no likely mistake.
    Implausible(Hypothesis<'m>, Objection),
}

impl<'m> Acceptance<'m> {
    pub fn into_clear_model(self) -> Option<Hypothesis<'m>> {
        match self {
            Self::Clear { best, .. } => best.as_model().cloned(),
            _ => None,
        }
    }
}

/// All `proposals` are equally simple, and only models have rivals. `None` if none is worth a mention.
pub fn accept<'m>(
    mut proposals: Vec<Explanation<'m>>,
    search: &FaultSearch<'_, 'm>,
) -> Option<Acceptance<'m>> {
    let (model, evidence, fitter) = (search.correct.model, search.evidence(), &search.fitter);
    proposals.retain(|proposal| evidence.is_explained_by(proposal));
    let mut rivals = Vec::from_iter(proposals.iter().filter_map(Explanation::as_model).cloned());
    rivals.sort_by(|a, b| penalty(a, model).total_cmp(&penalty(b, model)));
    let Some((best, others)) = rivals.split_first() else {
        let (best, equivalents) = (proposals.pop()?, Vec::new());
        return Some(Acceptance::Clear { best, equivalents });
    };
    let is_fitted = best.origin == ValueOrigin::Fitted;
    let is_clear = (!is_fitted
        || (is_determined(best, evidence) && shows_its_shape(best, evidence)))
        && others
            .iter()
            .all(|other| fitter.are_equivalent(best, other));
    let is_plausible = |rival: &Hypothesis<'m>| objection(rival, model).is_none();
    rivals.retain(|rival| is_clear || is_plausible(rival));
    rivals.truncate(MAX_MENTIONED);
    if is_fitted {
        rivals = rivals
            .into_iter()
            .map(|fit| fitter.shortened(fit))
            .collect();
    }
    if !is_clear {
        return (!rivals.is_empty()).then_some(Acceptance::Doubtful(rivals));
    }
    let best = rivals.remove(0);
    if let Some(objection) = objection(&best, model) {
        return Some(Acceptance::Implausible(best, objection));
    }
    // Another unit with a constant that undoes it is not worth a mention.
    rivals.retain(|rival| is_fitted && rival.units == best.units && is_plausible(rival));
    Some(Acceptance::Clear {
        best: search.everywhere(best.units, Formula::Model(best)),
        equivalents: rivals,
    })
}

/// Whether the answers fix every fitted number well enough to say that it is wrong.
fn is_determined(hypothesis: &Hypothesis<'_>, evidence: &FaultEvidence) -> bool {
    // A margin comes from the working rows alone. A single number also had to meet the last digit
    // of every other answer, so it is known better than its margin says.
    let gain = match (hypothesis.changes.len(), evidence.precision.arithmetic) {
        (1, Arithmetic::Double | Arithmetic::Hidden) => {
            let more_rows = evidence.samples.len() as f64 / WORKING_ROWS as f64;
            more_rows.sqrt().clamp(1.0, SIGNIFICANCE)
        }
        _ => 1.0,
    };
    hypothesis
        .changes
        .iter()
        .all(|&Change { parameter, margin }| {
            let is_significant = SIGNIFICANCE * margin <= gain * hypothesis.change(parameter).abs();
            let is_precise = margin <= WELL_DETERMINED * hypothesis.scale(parameter);
            is_significant && (hypothesis.changes.len() < MANY_NUMBERS || is_precise)
        })
}

/// Whether the answers show how the fault varies. If the model plus a constant would reproduce them
/// too, they show only its size, and a wrong number can be found for any size.
fn shows_its_shape(hypothesis: &Hypothesis<'_>, evidence: &FaultEvidence) -> bool {
    let mut right = hypothesis.clone();
    for parameter in hypothesis.changed() {
        right.set(parameter, hypothesis.expected(parameter));
    }
    let room = 1.0 + ROOM_FOR_FEW_ANSWERS / evidence.samples.len() as f64;
    let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
    evidence.samples.iter().any(|sample| {
        let miss = sample.sigma - right.predict(sample);
        let tolerance = room * evidence.tolerance(hypothesis, sample);
        (least, most) = (least.max(miss - tolerance), most.min(miss + tolerance));
        least > most
    })
}

/// How unlikely an explanation is. The lowest is reported.
fn penalty(hypothesis: &Hypothesis<'_>, model: &Model) -> f64 {
    let (units, declared) = (hypothesis.units, hypothesis.declared);
    let departures = usize::from(units.temperature != declared.temperature)
        + usize::from(units.salinity != declared.salinity)
        + usize::from(units.sigma != declared.sigma)
        + usize::from(hypothesis.model.id != model.id);
    let changes =
        (hypothesis.changes.iter()).map(|change| penalty_of_change(hypothesis, change.parameter));
    UNIT_OR_MODEL_PENALTY * departures as f64 + changes.sum::<f64>()
}

fn penalty_of_change(hypothesis: &Hypothesis<'_>, parameter: Parameter) -> f64 {
    match parameter {
        Parameter::Offset => hypothesis.offset.abs() / KELVINS_PER_PENALTY,
        Parameter::Constant(_) | Parameter::UnitFactor => {
            let factor = (hypothesis.get(parameter) / hypothesis.scale(parameter)).abs();
            1.0 + ln(factor).abs().min(MAX_LOG_FACTOR)
        }
    }
}
