//! Chooses among hypotheses that all reproduce the answers, or declines to choose.

use super::evidence::Evidence;
use super::fitting::{Candidate, Fitted, Fitter, WORKING_ROWS};
use super::hypothesis::{Hypothesis, Parameter};
use super::plausibility::{Objection, objection};
use super::precision::Arithmetic;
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

pub enum Choice<'m> {
    Clear {
        best: Candidate<'m>,
        /// Other explanations that give exactly the same answers.
        equivalents: Vec<Candidate<'m>>,
    },
    /// The answers do not tell these apart, or fix their numbers too poorly.
    Doubtful(Vec<Candidate<'m>>),
    /// The answers clearly fit this, but it is no likely mistake.
    Implausible(Candidate<'m>, Objection),
}

impl<'m> Choice<'m> {
    pub fn only(best: Candidate<'m>) -> Self {
        let equivalents = Vec::new();
        Self::Clear { best, equivalents }
    }

    /// How many fitted numbers the explanation has, if it is plausible.
    pub fn plausible_count(&self) -> Option<usize> {
        match self {
            Self::Clear { best, .. } => Some(best.fitted.len()),
            Self::Doubtful(candidates) => candidates.first().map(|first| first.fitted.len()),
            Self::Implausible(..) => None,
        }
    }
}

/// All `candidates` have the same count of fitted numbers. `None` if none is worth a mention.
pub fn choose<'m>(
    mut candidates: Vec<Candidate<'m>>,
    fitter: &Fitter<'_>,
    model: &Model,
) -> Option<Choice<'m>> {
    candidates.sort_by(|a, b| penalty(a, model).total_cmp(&penalty(b, model)));
    let (best, rivals) = candidates.split_first()?;
    let is_clear = is_determined(best, fitter.evidence)
        && shows_its_shape(best, fitter.evidence)
        && (rivals.iter()).all(|rival| fitter.are_equivalent(best, rival));
    if !is_clear {
        candidates.retain(|candidate| objection(candidate, model).is_none());
    }
    candidates.truncate(MAX_MENTIONED);
    for candidate in &mut candidates {
        fitter.shorten(candidate);
    }
    if !is_clear {
        return (!candidates.is_empty()).then_some(Choice::Doubtful(candidates));
    }
    let best = candidates.remove(0);
    if let Some(objection) = objection(&best, model) {
        return Some(Choice::Implausible(best, objection));
    }
    // Another unit with a constant that undoes it is not worth a mention.
    candidates.retain(|rival| {
        rival.hypothesis.units == best.hypothesis.units
            && !rival.fitted.is_empty()
            && objection(rival, model).is_none()
    });
    Some(Choice::Clear {
        best,
        equivalents: candidates,
    })
}

/// Whether the answers fix every fitted number well enough to say that it is wrong.
fn is_determined(Candidate { hypothesis, fitted }: &Candidate<'_>, evidence: &Evidence) -> bool {
    // A margin comes from the working rows alone. A single number also had to meet the last digit
    // of every other answer, so it is known better than its margin says.
    let gain = match (fitted.len(), evidence.arithmetic) {
        (1, Arithmetic::Double | Arithmetic::Hidden) => {
            let more_rows = evidence.samples.len() as f64 / WORKING_ROWS as f64;
            more_rows.sqrt().clamp(1.0, SIGNIFICANCE)
        }
        _ => 1.0,
    };
    fitted.iter().all(|&Fitted { parameter, margin }| {
        let is_significant = SIGNIFICANCE * margin <= gain * hypothesis.change(parameter).abs();
        let is_precise = margin <= WELL_DETERMINED * hypothesis.scale(parameter);
        is_significant && (fitted.len() < MANY_NUMBERS || is_precise)
    })
}

/// Whether the answers show how the fault varies. If the model plus a constant would reproduce them
/// too, they show only its size, and a wrong number can be found for any size.
fn shows_its_shape(Candidate { hypothesis, fitted }: &Candidate<'_>, evidence: &Evidence) -> bool {
    if fitted.is_empty() {
        return true;
    }
    let mut right = hypothesis.clone();
    for Fitted { parameter, .. } in fitted {
        right.set(*parameter, hypothesis.expected(*parameter));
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
fn penalty(Candidate { hypothesis, fitted }: &Candidate<'_>, model: &Model) -> f64 {
    let (units, declared) = (hypothesis.units, hypothesis.declared);
    let departures = usize::from(units.temperature != declared.temperature)
        + usize::from(units.salinity != declared.salinity)
        + usize::from(units.sigma != declared.sigma)
        + usize::from(hypothesis.model.id != model.id);
    let changes = (fitted.iter()).map(|fitted| penalty_of_change(hypothesis, fitted.parameter));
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
