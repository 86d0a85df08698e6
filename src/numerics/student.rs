//! Student's t at 95 % and the normal tail, from our own transcendentals so that their bits are the
//! same everywhere.

use std::f64::consts::{FRAC_2_PI, TAU};

use super::scalar::math;

/// The limit for many degrees of freedom.
const NORMAL: f64 = 1.959_963_984_540_054;
/// More than the largest factor, which is 12.7 for one degree of freedom.
const ABOVE_ALL: f64 = 13.0;
/// Enough to narrow the search to the last bit.
const BISECTIONS: usize = 55;
/// Beyond this many degrees of freedom, a series in 1/n is good to nine digits.
const MANY: usize = 500;

/// The t for which ±t holds 95 %.
pub fn coverage_factor(freedom: usize) -> f64 {
    if freedom > MANY {
        // Abramowitz and Stegun 26.7.5.
        let (x, n) = (NORMAL * NORMAL, freedom as f64);
        let first = (x + 1.0) / 4.0;
        let second = ((5.0 * x + 16.0) * x + 3.0) / 96.0;
        let third = (((3.0 * x + 19.0) * x + 17.0) * x - 15.0) / 384.0;
        return NORMAL * (1.0 + (first + (second + third / n) / n) / n);
    }
    let (mut low, mut high) = (NORMAL, ABOVE_ALL);
    for _ in 0..BISECTIONS {
        let middle = 0.5 * (low + high);
        match probability_within(middle, freedom) < 0.95 {
            true => low = middle,
            false => high = middle,
        }
    }
    high
}

/// The same for any number of degrees of freedom from 1 on. Its logarithm is so smooth in 1/n that a
/// cubic through four whole numbers gives three digits or more.
pub fn fractional_coverage_factor(freedom: f64) -> f64 {
    let first = (freedom as usize).max(2) - 1;
    let nodes = first..first + 4;
    let logarithm = nodes.clone().map(|node| {
        let others = nodes.clone().filter(|other| *other != node);
        let shares = others.map(|other| {
            (1.0 / freedom - 1.0 / other as f64) / (1.0 / node as f64 - 1.0 / other as f64)
        });
        shares.product::<f64>() * math::ln(coverage_factor(node))
    });
    math::exp(logarithm.sum())
}

/// The chance that a standard normal deviate exceeds `x`, by Abramowitz and Stegun 26.2.11 near the
/// middle and 26.2.14 in the tails.
pub fn normal_above(x: f64) -> f64 {
    const TAIL: f64 = 3.0;
    const TERMS: u32 = 80;
    let (size, steps) = (x.abs(), (1..=TERMS).rev().map(f64::from));
    let density = math::exp(-0.5 * x * x) / TAU.sqrt();
    let above = match size < TAIL {
        true => {
            0.5 - density * size * steps.fold(1.0, |sum, n| 1.0 + sum * x * x / (2.0 * n + 1.0))
        }
        false => density / steps.fold(size, |rest, n| size + n / rest),
    };
    if x < 0.0 { 1.0 - above } else { above }
}

/// Abramowitz and Stegun 26.7.3 and 26.7.4.
fn probability_within(t: f64, freedom: usize) -> f64 {
    let tangent = t / (freedom as f64).sqrt();
    let cosine_squared = 1.0 / (1.0 + tangent * tangent);
    let (mut sum, mut term) = (0.0, 1.0);
    for step in (2 + freedom % 2..=freedom).step_by(2) {
        sum += term;
        term *= cosine_squared * (step - 1) as f64 / step as f64;
    }
    match freedom % 2 {
        0 => tangent * cosine_squared.sqrt() * sum,
        _ => FRAC_2_PI * (pxfm::f_atan(tangent) + tangent * cosine_squared * sum),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_normal_tail_and_fractional_freedom_agree_with_scipy() {
        for (x, expected) in [
            (0.0, 0.5),
            (-1.0, 0.841344746069),
            (2.9, 0.00186581330038),
            (5.0, 2.86651571879e-7),
        ] {
            assert!(
                (super::normal_above(x) / expected - 1.0).abs() < 1e-10,
                "{x}"
            );
        }
        for (freedom, expected) in [(1.0, 12.70620), (1.5, 6.01666), (2.5, 3.57465)] {
            assert!((super::fractional_coverage_factor(freedom) / expected - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn agrees_with_scipy() {
        for (freedom, expected) in [
            (1, 12.7062047362),
            (2, 4.3026527297),
            (3, 3.1824463053),
            (8, 2.3060041352),
            (71, 1.9939433678),
            (500, 1.9647198375),
            (501, 1.9647103222),
            (1000000, 1.9599663568),
        ] {
            assert!(
                (super::coverage_factor(freedom) - expected).abs() < 1e-9,
                "{freedom}"
            );
        }
    }
}
