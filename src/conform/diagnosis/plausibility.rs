//! Whether a person could have made a fault. A fit is not a cause: with enough free numbers, the
//! model's formula also reproduces code that was never meant to be the model.

use super::digits::{digits_within, last_digit};
use crate::conform::explanation::{Change, Hypothesis, Parameter, USUAL_SIGMA_UNITS, ValueOrigin};
use crate::model::Model;
use crate::numerics::scalar::math::{log10, pow};
use crate::units::{ICE_POINT, TemperatureUnit};

/// Up to this many numbers of the model may be wrong by any amount. More must all be slips.
const MAX_GROSS_CHANGES: usize = 2;
/// A mistyped digit past the first, or a constant from another edition, is off by less than this share.
const SLIP: f64 = 0.05;
/// Beside other faults, a shift of more than this many K is no slip in the ice point or the scale.
const MAX_SHIFT: f64 = 5.0;
/// Another model is recognised only if so many of its constants are right.
const MIN_RIGHT_IN_OTHER: usize = 2;
/// Its wrong constants may be gross only if it has more than this many constants for each of them.
const CONSTANTS_PER_GROSS_CHANGE: usize = 3;
/// A number is seen to be typed if its last digit is worth this many margins. One in 25 is by chance.
const MARGINS_PER_LAST_DIGIT: f64 = 50.0;
/// A fit that fixes a number to this share is no coincidence, however many were tried.
const BEYOND_CHANCE: f64 = 1e-7;

/// A factor of a unit has at most so many digits where it is typed…
const TYPED_DIGITS: usize = 7;
/// …or else is right to this share, which is finer than any slip in a published constant.
const FINE_FACTOR: f64 = 1e-5;
/// By definition, in kg and m/s².
const POUND: f64 = 0.453_592_37;
const GRAVITY: f64 = 9.806_65;

/// Why a fit is not taken for the cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    /// It needs a rare unit as well as wrong numbers.
    RareUnit,
    /// A wrong factor of the unit is no likelier than a wrong scale.
    ScaleOrFactor,
    /// It changes too many numbers, or by too much.
    TooManyChanges,
}

/// What speaks against `hypothesis` as a faulty copy of `model`, or of the other model that it names.
pub fn objection(hypothesis: &Hypothesis<'_>, model: &Model) -> Option<Objection> {
    let changed = hypothesis.changed();
    if hypothesis.origin != ValueOrigin::Fitted {
        return None;
    }
    if changed == [Parameter::UnitFactor] {
        return (!is_typed_factor(hypothesis)).then_some(Objection::ScaleOrFactor);
    }
    if has_rare_unit(hypothesis) {
        return Some(Objection::RareUnit);
    }
    let (count, constants) = (changed.len(), hypothesis.constants().count());
    let are_slips = changed.iter().all(|p| is_slip(hypothesis, *p));
    let is_plausible = if !hypothesis.is_about(model) {
        count + MIN_RIGHT_IN_OTHER <= constants
            && (are_slips || CONSTANTS_PER_GROSS_CHANGE * count < constants)
    } else if count > MAX_GROSS_CHANGES {
        are_slips && count < constants
    } else {
        count == 1 || is_slip(hypothesis, Parameter::Offset)
    };
    (!is_plausible).then_some(Objection::TooManyChanges)
}

/// Whether the factor of a unit is made of short figures. Any other would as well be a slip in the
/// constant that scales the formula, which gives the very same answers.
fn is_typed_factor(hypothesis: &Hypothesis<'_>) -> bool {
    let Change { parameter, margin } = hypothesis.changes[0];
    let (factor, right) = (hypothesis.get(parameter), hypothesis.expected(parameter));
    // The right factor is a foot or an inch, over a pound times g. Each may be exact, and the rest typed.
    let exact_parts = [1.0, right * POUND * GRAVITY, right * GRAVITY];
    let mut figures = exact_parts
        .into_iter()
        .flat_map(|part| [factor / part, part / factor]);
    (factor / right - 1.0).abs() <= FINE_FACTOR
        || figures.any(|figure| digits_within(figure, figure * margin / factor) <= TYPED_DIGITS)
}

pub fn has_rare_unit(
    Hypothesis {
        units, declared, ..
    }: &Hypothesis<'_>,
) -> bool {
    let mut usual = USUAL_SIGMA_UNITS.iter().chain([&declared.sigma]);
    !usual.any(|unit| unit.is_same_size(units.sigma))
        || (units.temperature == TemperatureUnit::Fahrenheit
            && declared.temperature != TemperatureUnit::Fahrenheit)
}

/// Whether the parameter is nearly right, apart from its sign or its power of ten.
fn is_slip(hypothesis: &Hypothesis<'_>, parameter: Parameter) -> bool {
    let actual = hypothesis.get(parameter).abs();
    match parameter {
        Parameter::Offset => actual.min((actual - ICE_POINT).abs()) <= MAX_SHIFT,
        Parameter::Constant(_) | Parameter::UnitFactor => {
            let factor = actual / hypothesis.scale(parameter);
            (factor / pow(10.0, log10(factor).round()) - 1.0).abs() <= SLIP
        }
    }
}

/// Whether the answers fix each number so well that the match is no coincidence. Hundreds of
/// changes to other models are tried, and with few digits one of them would fit almost anything.
pub fn is_beyond_chance(hypothesis: &Hypothesis<'_>) -> bool {
    hypothesis
        .changes
        .iter()
        .all(|&Change { parameter, margin }| {
            let value = hypothesis.get(parameter);
            let last_digit = match value {
                0.0 => hypothesis.scale(parameter) / 10.0,
                _ => last_digit(value, digits_within(value, 0.0)),
            };
            margin <= BEYOND_CHANCE * hypothesis.scale(parameter)
                || MARGINS_PER_LAST_DIGIT * margin <= last_digit
        })
}
