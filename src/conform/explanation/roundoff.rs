//! How far single precision could move a result.
//!
//! [`ErrorBounded`] is a number type for the evaluator. It carries a running bound on the rounding
//! errors of each step, so the bound suits any formula.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::numerics::scalar::Scalar;

/// The largest relative error of one rounding to single precision.
pub const SINGLE: f64 = f32::EPSILON as f64 / 2.0;

/// `value` as single precision holds it.
pub fn single(value: f64) -> f64 {
    f64::from(value as f32)
}

/// A value, and the most by which the same steps in single precision could miss it.
#[derive(Clone, Copy, Debug)]
pub struct ErrorBounded {
    pub value: f64,
    pub error: f64,
}

impl ErrorBounded {
    /// A value that has been rounded `times` on its way in.
    pub fn input(value: f64, times: f64) -> Self {
        Self {
            value,
            error: times * SINGLE * value.abs(),
        }
    }

    /// The result of one step: its operands' `inherited` error, and one more rounding.
    fn rounded(value: f64, inherited: f64) -> Self {
        Self {
            value,
            error: inherited + SINGLE * value.abs(),
        }
    }

    /// Applies `function` at both ends of the error, since a slope says nothing where it is
    /// infinite, as at τ = 0. A library function may be off by a whole last bit.
    fn apply(self, function: impl Fn(f64) -> f64) -> Self {
        let value = function(self.value);
        let (below, above) = (
            function(self.value - self.error),
            function(self.value + self.error),
        );
        let inherited = (above - value).abs().max((below - value).abs());
        Self::rounded(value, inherited + SINGLE * value.abs())
    }
}

impl Add for ErrorBounded {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }
}

impl Sub for ErrorBounded {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::rounded(self.value - other.value, self.error + other.error)
    }
}

impl Neg for ErrorBounded {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            value: -self.value,
            ..self
        }
    }
}

impl Mul for ErrorBounded {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let inherited =
            self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        Self::rounded(self.value * other.value, inherited)
    }
}

impl Div for ErrorBounded {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let value = self.value / other.value;
        Self::rounded(
            value,
            (self.error + other.error * value.abs()) / other.value.abs(),
        )
    }
}

impl Scalar for ErrorBounded {
    fn constant(value: f64) -> Self {
        Self::input(value, if single(value) == value { 0.0 } else { 1.0 })
    }

    fn is_zero(self) -> bool {
        self.value == 0.0 && self.error == 0.0
    }

    fn pow(self, exponent: Self) -> Self {
        let mut power = self.apply(|base| Scalar::pow(base, exponent.value));
        if power.value != 0.0 && exponent.error != 0.0 {
            power.error += (power.value * Scalar::ln(self.value.abs())).abs() * exponent.error;
        }
        power
    }

    fn exp(self) -> Self {
        self.apply(Scalar::exp)
    }

    fn ln(self) -> Self {
        self.apply(Scalar::ln)
    }

    fn log10(self) -> Self {
        self.apply(Scalar::log10)
    }

    fn sqrt(self) -> Self {
        self.apply(f64::sqrt)
    }

    fn abs(self) -> Self {
        Self {
            value: self.value.abs(),
            ..self
        }
    }

    fn tanh(self) -> Self {
        self.apply(Scalar::tanh)
    }
}
