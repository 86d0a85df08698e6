//! Violations and unproved stretches, in words.

use std::fmt;

use super::claim::{Claim, Property};
use super::field::ScalarField;
use super::outcome::Failure;
use super::patch::Patch;
use super::sampled::Violation;
use crate::model::Model;
use crate::notes::NoteKind;
use crate::numerics::scalar::Interval;
use crate::text::{shortest, significant};
use crate::units::{Point, Span};

/// The most stretches that one sentence names.
const MAX_NAMED: usize = 4;
/// Temperatures this close, in K, read as one in a message.
const INDISTINCT: f64 = 1e-3;

/// What a proof warns of. Its place is the model.
#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ProofNote<'a> {
    NotProved {
        check: &'a str,
        place: &'a str,
    },
    ViolatedPastRange {
        check: &'a str,
        failure: &'a Failure,
    },
}

impl fmt::Display for ProofNote<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotProved { check, place } => write!(
                f,
                "`{check}` holds at every point sampled, but is not proved {place}"
            ),
            Self::ViolatedPastRange { check, failure } => write!(
                f,
                "between the end of its range and Tc, `{check}` is violated {}",
                failure.message
            ),
        }
    }
}

impl NoteKind for ProofNote<'_> {}

/// What stood in the way of a proof.
#[derive(Clone, Copy)]
pub enum Obstacle {
    /// The property fails, but only nearer Tc than any double.
    ViolatedInTheLimit,
    /// Interval arithmetic gives σ no bounds.
    Unbounded,
}

/// Where a property is unproved, and why, as in "from 300 K to Tc". `None` if nothing is `open`.
pub fn unproved(model: &Model, open: &[Patch], obstacle: Option<Obstacle>) -> Option<String> {
    let reason = match obstacle {
        Some(Obstacle::ViolatedInTheLimit) => {
            "; the formula does break it as T tends to Tc, but nearer than double precision can show"
        }
        Some(Obstacle::Unbounded) => {
            "; the formula may have a pole there, overflow, or be undefined"
        }
        None => "",
    };
    Some(place_of(model, open)? + reason)
}

/// The failure of a check that must be proved, and is open at `place` from `point` on.
pub fn no_proof(
    model: &Model,
    check: &str,
    place: &str,
    point: Point,
    has_faults: bool,
) -> Failure {
    let what = match has_faults {
        true => format!("apart from those faults, `{check}` is not proved {place}"),
        false => format!(
            "a proof is required, and {}",
            ProofNote::NotProved { check, place }
        ),
    };
    Failure {
        is_open: true,
        ..Failure::at(model, point.kelvin, point.salinity, what)
    }
}

/// The value at the worst point of a violation, and how far the violation reaches.
pub fn violation(claim: Claim<'_>, violation: &Violation) -> Failure {
    let (point, model) = (violation.point, claim.model);
    let (quantity, value, unit) = match claim.property {
        Property::Positive => ("σ", claim.value(point), "mN/m"),
        Property::Decreasing => ("∂σ/∂T", -claim.value(point), "mN/(m·K)"),
        Property::IncreasingWithSalinity => ("∂σ/∂S", claim.value(point), "mN/m per g/kg"),
    };
    // Adding zero turns −0 into 0.
    let actual = (!claim.is_undefined_at(point)).then_some(value + 0.0);
    let mut what = match actual {
        Some(value) => format!("{quantity} = {} {unit}", significant(value, 4)),
        None => "the formula has no finite value".to_owned(),
    };
    let below_critical = model.tc() - point.kelvin;
    if !violation.certain {
        what += ", to within rounding";
    } else if below_critical < INDISTINCT {
        what += &format!(", {} K below Tc", significant(below_critical, 2));
    }
    if violation.stretch.low != violation.stretch.high {
        what += &format!("; it fails {}", describe_stretch(model, violation.stretch));
    }
    Failure {
        actual,
        range: Some([violation.stretch.low, violation.stretch.high]),
        size: violation.size(claim),
        ..Failure::at(model, point.kelvin, point.salinity, what)
    }
}

pub fn jump(model: &Model, ends: [Point; 2]) -> Failure {
    let [before, after] = ends.map(|end| significant(model.value(end), 9));
    let what = format!("σ jumps from {before} to {after} mN/m, at a pole or a step");
    Failure::at(model, ends[0].kelvin, ends[0].salinity, what)
}

/// Where `patches` lie, as in "from 300 K to Tc, within 0 to 35 g/kg". `None` if there are none.
fn place_of(model: &Model, patches: &[Patch]) -> Option<String> {
    let salinities = (patches.iter().map(|patch| patch.salinity)).reduce(Interval::hull)?;
    let stretches: Vec<String> = (joined_temperatures(patches).into_iter())
        .map(|span| describe_stretch(model, span))
        .collect();
    let mut place = stretches.join(" and ");
    if model.is_saline() && salinities.high() > 0.0 {
        let [low, high] = [salinities.low(), salinities.high()].map(|s| significant(s, 6));
        place += &format!(", within {low} to {high} g/kg");
    }
    Some(place)
}

/// The temperatures of `patches` in order, as a few stretches. The last one takes in any rest.
fn joined_temperatures(patches: &[Patch]) -> Vec<Span> {
    let mut sides: Vec<Span> = (patches.iter())
        .map(|patch| Span::closed(patch.temperature.low(), patch.temperature.high()))
        .collect();
    sides.sort_by(|a, b| a.low.total_cmp(&b.low));
    let mut joined: Vec<Span> = Vec::new();
    for side in sides {
        let is_full = joined.len() == MAX_NAMED;
        match joined.last_mut() {
            Some(last) if is_full || side.low <= last.high + INDISTINCT => {
                *last = Span::hull([*last, side]);
            }
            _ => joined.push(side),
        }
    }
    joined
}

/// "from 417.552 K to Tc", with the digits that it takes to tell the ends apart.
pub fn describe_stretch(model: &Model, span: Span) -> String {
    let (from, to, tc) = (span.low, span.high, model.tc());
    if to == tc && span.width() < INDISTINCT {
        return format!("in the last {} K below Tc", significant(span.width(), 2));
    }
    let digits = (5..11).find(|digits| significant(from, *digits) != significant(to, *digits));
    match digits.map(|digits| [from, to].map(|end| significant(end, digits + 1))) {
        Some([from, _]) if to == tc => format!("from {from} K to Tc, {} K", shortest(tc)),
        Some([from, to]) => format!("from {from} K to {to} K"),
        None => format!("close to {} K", significant(from, 10)),
    }
}
