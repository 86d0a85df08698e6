//! People type short numbers. All that the diagnosis rounds or shortens goes through here.

use crate::numerics::scalar::math::{log10, pow};
use crate::text::significant;

/// Short numbers are sought within their margins, and then within ever smaller shares of them.
const ATTEMPTS: usize = 8;
const DIVISOR: f64 = 3.0;
/// So many digits tell any two doubles apart.
const ALL_DIGITS: usize = 17;

pub fn to_digits(value: f64, digits: usize) -> f64 {
    significant(value, digits).parse().unwrap_or(value)
}

/// What one unit of the last of `digits` is worth: 0.001 for four digits of 1.256.
pub fn last_digit(value: f64, digits: usize) -> f64 {
    pow(10.0, log10(value.abs()).floor() + 1.0 - digits as f64)
}

/// The fewest significant digits that give `value` to within `margin`.
pub fn digits_within(value: f64, margin: f64) -> usize {
    (1..ALL_DIGITS)
        .find(|digits| (to_digits(value, *digits) - value).abs() <= margin)
        .unwrap_or(ALL_DIGITS)
}

/// The number with the fewest digits that is within `margin` of `value`.
pub fn shortest_within(value: f64, margin: f64) -> f64 {
    match value.abs() <= margin {
        true => 0.0,
        false => to_digits(value, digits_within(value, margin)),
    }
}

/// The shortest numbers that still `hold`. `build` is given a function that shortens one value
/// within its margin, and makes the whole formula with it.
pub fn shorten<T>(
    build: impl Fn(&dyn Fn(f64, f64) -> f64) -> T,
    hold: impl Fn(&T) -> bool,
) -> Option<T> {
    std::iter::successors(Some(1.0), |share| Some(share / DIVISOR))
        .take(ATTEMPTS)
        .map(|share| build(&|value, margin| shortest_within(value, share * margin)))
        .find(hold)
}
