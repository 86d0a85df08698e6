//! The [`AnswerPrecision`] of a subject, and how the answers show it before any formula is tried.

use super::roundoff::{SINGLE, single};
use crate::conform::sample::SigmaSample;
use crate::numerics::scalar::math::{log10, pow};
use crate::units::SigmaUnit;

/// Answers with more digits than these are as good as unrounded.
const MAX_DIGITS: i32 = 13;
/// The relative error of a double that has been through a change of unit, with room to spare.
const CONVERSION_ERROR: f64 = 1e-14;
/// Half a last digit, and a little more for a tie.
const HALF_DIGIT: f64 = 0.501;
/// About so many answers are examined. More would show nothing new.
const MAX_EXAMINED: usize = 2000;
/// So many rounded answers cannot all look like single-precision numbers by chance.
const MIN_ROUNDED_ANSWERS: usize = 20;
/// An unrounded answer looks like one by chance only once in 2²⁹, so two are enough.
const MIN_UNROUNDED_ANSWERS: usize = 2;
/// An answer is long if its last digit is worth less than this share of a last bit in single
/// precision. Shorter numbers are nearly all the shortest form of some single-precision number.
const LONG_ANSWER: f64 = 0.6;

/// Temperatures this close, in K, are nearly always the same number in single precision.
const TWIN_GAP: f64 = 2e-6;
/// The slope beside such twins is taken over at least this many K, which single precision resolves.
const MIN_SLOPE_GAP: f64 = 100.0 * TWIN_GAP;
/// Twins are compared only if σ should differ between them by this many last digits…
const VISIBLE_DIGITS: f64 = 4.0;
/// …and by this share of σ, which is far above the noise of double precision.
const VISIBLE_SHARE: f64 = 1e-12;
/// σ stands still if it moves by less than this share of what its slope predicts.
const STILL_SHARE: f64 = 0.2;
/// Fewer twins than these prove nothing.
const MIN_TWINS: usize = 5;

#[derive(Clone, Copy, Debug)]
pub struct AnswerPrecision {
    /// `None` if the answers have all their digits.
    pub rounding: Option<Rounding>,
    pub arithmetic: Arithmetic,
}

impl AnswerPrecision {
    /// `samples` are in order of salinity and then temperature, and were given in `unit`.
    pub fn of(samples: &[SigmaSample], unit: SigmaUnit) -> Self {
        let rounding = Rounding::of(samples, unit);
        let arithmetic = Arithmetic::of(samples, rounding, unit);
        Self {
            rounding,
            arithmetic,
        }
    }
}

/// The most digits that any answer has, in the subject's own unit.
#[derive(Clone, Copy, Debug)]
pub struct Rounding {
    pub decimals: i32,
    /// Significant digits.
    pub digits: i32,
    /// Whether the number of decimals is fixed, and not that of significant digits.
    pub is_fixed: bool,
    unit: SigmaUnit,
}

impl Rounding {
    pub fn to_decimals(decimals: i32, unit: SigmaUnit) -> Self {
        Self {
            decimals,
            digits: i32::MAX,
            is_fixed: true,
            unit,
        }
    }

    pub fn to_digits(digits: i32, unit: SigmaUnit) -> Self {
        Self {
            decimals: i32::MAX,
            digits,
            is_fixed: false,
            unit,
        }
    }

    /// `None` if the answers are not rounded, or are all zero.
    fn of(samples: &[SigmaSample], unit: SigmaUnit) -> Option<Self> {
        let (mut decimals, mut digits, mut highest_exponent) = (i32::MIN, 0, i32::MIN);
        for sample in samples.iter().filter(|sample| sample.sigma != 0.0) {
            let WrittenNumber { count, exponent } =
                WrittenNumber::of(sample.sigma / unit.factor())?;
            if count > MAX_DIGITS {
                return None;
            }
            decimals = decimals.max(count - 1 - exponent);
            digits = digits.max(count);
            highest_exponent = highest_exponent.max(exponent);
        }
        (digits > 0).then(|| Self {
            decimals,
            digits,
            // The two kinds of rounding differ in whether the largest answers have all the decimals.
            is_fixed: digits - 1 - highest_exponent >= decimals,
            unit,
        })
    }

    /// One unit of the last digit of `sigma`, in mN/m.
    pub fn step(self, sigma: f64) -> f64 {
        let mut place = f64::from(-self.decimals);
        if !self.is_fixed && sigma != 0.0 {
            let exponent = (log10((sigma / self.unit.factor()).abs()) + CONVERSION_ERROR).floor();
            place = place.max(exponent + f64::from(1 - self.digits));
        }
        pow(10.0, place) * self.unit.factor()
    }
}

/// The significant digits of a number, and the power of ten of the first.
struct WrittenNumber {
    count: i32,
    exponent: i32,
}

impl WrittenNumber {
    /// Only 15 digits are read, since the 16th would be the noise of a change of unit.
    fn of(value: f64) -> Option<Self> {
        let text = format!("{:.14e}", value.abs());
        let (mantissa, exponent) = text.split_once('e')?;
        Some(Self {
            count: (mantissa.trim_end_matches('0').len() - ".".len()) as i32,
            exponent: exponent.parse().ok()?,
        })
    }

    /// What one unit of the last digit is worth.
    fn last(&self) -> f64 {
        pow(10.0, f64::from(self.exponent + 1 - self.count))
    }
}

/// The precision in which the answers were computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Single,
    Double,
    /// Too few digits are printed to tell.
    Hidden,
}

impl Arithmetic {
    fn of(samples: &[SigmaSample], rounding: Option<Rounding>, unit: SigmaUnit) -> Self {
        let answers = distinct_sizes(samples);
        // Only an answer that is printed more finely than single precision can show it.
        let mut fine = answers.clone();
        fine.retain(|sigma| last_digit(rounding, *sigma) < 0.5 * SINGLE * sigma);
        let enough = match rounding {
            Some(_) => MIN_ROUNDED_ANSWERS,
            None => MIN_UNROUNDED_ANSWERS,
        };
        if (fine.len() >= enough && fine.iter().all(|sigma| is_single(*sigma, rounding, unit)))
            || (rounding.is_some() && are_shortest_singles(&answers, unit))
            || moves_in_steps(samples, rounding)
        {
            Self::Single
        } else if rounding.is_some() && fine.len() < MIN_ROUNDED_ANSWERS.max(answers.len() / 2) {
            Self::Hidden
        } else {
            Self::Double
        }
    }
}

fn last_digit(rounding: Option<Rounding>, sigma: f64) -> f64 {
    rounding.map_or(0.0, |rounding| rounding.step(sigma))
}

fn distinct_sizes(samples: &[SigmaSample]) -> Vec<f64> {
    let mut sizes: Vec<f64> = (samples.iter().step_by(samples.len() / MAX_EXAMINED + 1))
        .map(|sample| sample.sigma.abs())
        .filter(|size| *size > 0.0)
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    sizes
}

/// Whether a single-precision number would be printed as `sigma`.
fn is_single(sigma: f64, rounding: Option<Rounding>, unit: SigmaUnit) -> bool {
    let number = sigma / unit.factor();
    let printing = HALF_DIGIT * last_digit(rounding, sigma) / unit.factor();
    (single(number) - number).abs() <= printing + CONVERSION_ERROR * number
}

/// Rust and NumPy print the fewest digits that tell one single-precision number from the next.
fn are_shortest_singles(answers: &[f64], unit: SigmaUnit) -> bool {
    let mut long_answers = 0;
    for number in answers.iter().map(|sigma| sigma / unit.factor()) {
        let shortest = (number as f32).to_string().parse::<f64>();
        if !shortest.is_ok_and(|short| (short - number).abs() <= CONVERSION_ERROR * number) {
            return false;
        }
        let last_bit = f64::from((number as f32).next_up() - number as f32);
        if WrittenNumber::of(number).is_some_and(|digits| digits.last() < LONG_ANSWER * last_bit) {
            long_answers += 1;
        }
    }
    long_answers >= MIN_ROUNDED_ANSWERS
}

/// Whether σ stands still from one temperature to a very close one, though it has a slope there.
/// That shows single precision in T or τ, even when the result is a double.
fn moves_in_steps(samples: &[SigmaSample], rounding: Option<Rounding>) -> bool {
    let (mut twins, mut still) = (0, 0);
    for run in samples.windows(3) {
        let [first, twin, next] = [run[0], run[1], run[2]];
        let (gap, slope_gap) = (twin.kelvin - first.kelvin, next.kelvin - twin.kelvin);
        let are_twins = first.salinity == next.salinity && gap > 0.0 && gap < TWIN_GAP;
        if !are_twins || slope_gap <= MIN_SLOPE_GAP {
            continue;
        }
        let expected = (next.sigma - twin.sigma).abs() * gap / slope_gap;
        let visible =
            VISIBLE_DIGITS * last_digit(rounding, first.sigma) + VISIBLE_SHARE * first.sigma.abs();
        if expected > visible {
            twins += 1;
            still += usize::from((twin.sigma - first.sigma).abs() < STILL_SHARE * expected);
        }
    }
    // Some twins lie on either side of a step, so two in three are enough.
    twins >= MIN_TWINS && 3 * still >= 2 * twins
}
