//! The findings about the limits of a subject's precision: single precision, and few digits.

use crate::conform::diagnosis::evidence::Evidence;
use crate::conform::diagnosis::finding::{Fault, Finding};
use crate::conform::diagnosis::hypothesis::Hypothesis;
use crate::conform::diagnosis::precision::{Arithmetic, Rounding};
use crate::conform::diagnosis::roundoff::SINGLE;
use crate::conform::diagnosis::sample::Sample;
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
        Fault::SinglePrecision { constants_only },
        format!("constants are in single precision{which}; in Fortran, write 1.256d0 for 1.256"),
    )
}

fn single_arithmetic() -> Finding {
    let constants_only = false;
    Finding::new(
        Fault::SinglePrecision { constants_only },
        "the arithmetic is in single precision",
    )
}

/// The limits of precision that it takes for `predict` to reproduce `samples`.
pub fn precision<'m>(
    evidence: &Evidence,
    samples: &[Sample],
    hypothesis: &Hypothesis<'m>,
    predict: impl Fn(&Hypothesis<'m>, &Sample) -> f64,
) -> Vec<Finding> {
    let mut findings = Vec::new();
    if evidence.arithmetic == Arithmetic::Hidden {
        let misses = excesses(evidence, samples, |sample| predict(hypothesis, sample));
        // Arithmetic scatters to both sides, whereas a slightly wrong number leans to one.
        let turns = (misses.windows(2)).filter(|pair| (pair[0] > 0.0) != (pair[1] > 0.0));
        if turns.count() >= MIN_EXCESSES {
            findings.push(single_arithmetic());
        } else if misses.len() >= MIN_EXCESSES {
            let in_single = hypothesis.with_single(hypothesis.constants());
            if excesses(evidence, samples, |sample| predict(&in_single, sample)).is_empty() {
                findings.push(single_constants(&[]));
            }
        }
    }
    // A model's values never end by themselves, so if they are short they have been rounded.
    findings.extend(evident_precision(evidence, true));
    findings
}

/// The limits of precision that the answers show by themselves. Few digits are reported only if
/// the answers are known to be rounded.
pub fn evident_precision(evidence: &Evidence, is_rounded: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    if evidence.arithmetic == Arithmetic::Single {
        findings.push(single_arithmetic());
    }
    if is_rounded && (evidence.samples.iter()).any(|sample| loses_by_rounding(evidence, sample)) {
        findings.extend(
            evidence
                .rounding
                .map(|rounding| rounded(rounding, evidence.typical)),
        );
    }
    findings
}

/// Answer minus prediction, for the answers that are further off than their printing explains.
fn excesses(evidence: &Evidence, samples: &[Sample], predict: impl Fn(&Sample) -> f64) -> Vec<f64> {
    let mut misses = Vec::new();
    for sample in samples {
        let miss = sample.sigma - predict(sample);
        if miss.abs() > evidence.floor + evidence.rounding_error(sample) {
            misses.push(miss);
        }
    }
    misses
}

/// Whether this is a large answer that has lost more by printing than by its arithmetic.
fn loses_by_rounding(evidence: &Evidence, sample: &Sample) -> bool {
    let last_bit = match evidence.arithmetic {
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
    let fault = Fault::Rounded {
        decimals: is_fixed.then_some(rounding.decimals),
        significant_digits: (!is_fixed).then_some(rounding.digits),
        last_digit: rounding.step(typical),
    };
    let message = format!("the answers are rounded to {length}; print 17 significant digits");
    Finding::new(fault, message)
}
