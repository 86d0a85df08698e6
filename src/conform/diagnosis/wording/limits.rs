//! The findings about the limits of a subject's precision: single precision, and few digits.

use crate::conform::diagnosis::evidence::{AT_SWITCH, FaultEvidence};
use crate::conform::explanation::{
    AnswerPrecision, Arithmetic, Explanation, Formula, FormulaPiece, Rounding, SINGLE,
};
use crate::conform::finding::{CodeFault, Finding};
use crate::conform::sample::SigmaSample;
use crate::text::counted;

/// Fewer answers than these, off by more than their last digit, show no pattern.
const MIN_EXCESSES: usize = 8;

/// `names` is empty if it is not known which constants they are.
pub fn single_constants(names: &[&str]) -> Finding {
    let which = match names {
        [] => String::new(),
        _ => format!(" ({})", names.join(", ")),
    };
    let constants_only = true;
    Finding::new(
        CodeFault::SinglePrecision { constants_only },
        format!("constants are in single precision{which}; in Fortran, write 1.256d0 for 1.256"),
    )
}

/// The limits of precision that it takes for `explanation` to reproduce the answers.
pub fn of(explanation: &Explanation<'_>, evidence: &FaultEvidence) -> Vec<Finding> {
    let AnswerPrecision {
        arithmetic,
        rounding,
    } = explanation.precision;
    let mut pieces = explanation.pieces.iter();
    let single = match arithmetic {
        Arithmetic::Single => Some(single_arithmetic()),
        Arithmetic::Hidden => pieces
            .clone()
            .find_map(|piece| hidden_single(piece, evidence)),
        Arithmetic::Double => None,
    };
    // A model's values never end by themselves, but a short polynomial may give short answers.
    let is_rounded = pieces.any(|piece| {
        let is_off =
            |each: &SigmaSample| (each.sigma - piece.formula.predict(each)).abs() > evidence.floor;
        piece.formula.underlying_model().is_some() || answers_of(piece, evidence).any(is_off)
    }) && (evidence.samples.iter())
        .any(|sample| loses_by_rounding(evidence, sample));
    let rounded = rounding
        .filter(|_| is_rounded)
        .map(|rounding| rounded(rounding, evidence.typical));
    single.into_iter().chain(rounded).collect()
}

fn single_arithmetic() -> Finding {
    let fault = CodeFault::SinglePrecision {
        constants_only: false,
    };
    Finding::new(fault, "the arithmetic is in single precision")
}

fn answers_of<'e>(
    piece: &FormulaPiece<'_>,
    evidence: &'e FaultEvidence,
) -> impl Iterator<Item = &'e SigmaSample> {
    (evidence.samples.iter()).filter(|each| {
        piece.extent.holds(each.point(), AT_SWITCH) && evidence.gives(&piece.formula, each)
    })
}

/// Single precision that shows only in the answers that are further off than their printing explains.
fn hidden_single(piece: &FormulaPiece<'_>, evidence: &FaultEvidence) -> Option<Finding> {
    let model = piece.formula.underlying_model()?;
    let excesses = |formula: &Formula<'_>| {
        Vec::from_iter(answers_of(piece, evidence).filter_map(|sample| {
            let miss = sample.sigma - formula.predict(sample);
            (miss.abs() > evidence.floor + evidence.rounding_error(sample)).then_some(miss)
        }))
    };
    let misses = excesses(&piece.formula);
    // Arithmetic scatters to both sides, whereas a slightly wrong number leans to one.
    let turns = (misses.windows(2)).filter(|pair| (pair[0] > 0.0) != (pair[1] > 0.0));
    if turns.count() >= MIN_EXCESSES {
        return Some(single_arithmetic());
    }
    let in_single = Formula::Model(model.with_single(model.constants()));
    (misses.len() >= MIN_EXCESSES && excesses(&in_single).is_empty()).then(|| single_constants(&[]))
}

/// Whether this is a large answer that has lost more by printing than by its arithmetic.
fn loses_by_rounding(evidence: &FaultEvidence, sample: &SigmaSample) -> bool {
    let last_bit = match evidence.precision.arithmetic {
        Arithmetic::Single => 2.0 * SINGLE * sample.sigma.abs(),
        Arithmetic::Double | Arithmetic::Hidden => 0.0,
    };
    sample.sigma.abs() >= evidence.typical
        && evidence.rounding_error(sample) > evidence.floor + last_bit
}

fn rounded(rounding: Rounding, typical: f64) -> Finding {
    let is_fixed = rounding.is_fixed && rounding.decimals >= 0;
    let length = if is_fixed {
        counted(rounding.decimals as usize, "decimal")
    } else {
        counted(rounding.digits as usize, "significant digit")
    };
    let fault = CodeFault::Rounded {
        decimals: is_fixed.then_some(rounding.decimals),
        significant_digits: (!is_fixed).then_some(rounding.digits),
        last_digit: rounding.step(typical),
    };
    let message = format!("the answers are rounded to {length}; print 17 significant digits");
    Finding::new(fault, message)
}
