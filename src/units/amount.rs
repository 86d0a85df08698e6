//! A value or a per cent, as an argument gives it.

use crate::text::shortest;

/// A size such as an uncertainty or a tolerance: `0.1` (mN/m) or `0.5%` (of σ).
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    Absolute(f64),
    Percent(f64),
}

impl Amount {
    /// Reads a finite amount that is 0 or more. A value may have any unit of surface tension.
    #[cfg(feature = "cli")]
    pub fn parse(text: &str) -> Option<Self> {
        /// Amounts are squared, and the square of this is still finite.
        const LARGEST: f64 = 1e100;

        let (value, unit) = super::split_quantity(text)?;
        if !(0.0..LARGEST).contains(&value) {
            return None;
        }
        match unit {
            "" => Some(Self::Absolute(value)),
            "%" => Some(Self::Percent(value)),
            unit => Some(Self::Absolute(
                value * unit.parse::<super::SigmaUnit>().ok()?.factor(),
            )),
        }
    }

    /// In mN/m, for this σ.
    pub fn of(self, sigma: f64) -> f64 {
        match self {
            Self::Absolute(value) => value,
            Self::Percent(percent) => sigma.abs() * percent / 100.0,
        }
    }

    /// "0.1 mN/m" or "0.5 % of σ".
    pub fn describe(self) -> String {
        match self {
            Self::Absolute(value) => format!("{} mN/m", shortest(value)),
            Self::Percent(percent) => format!("{} % of σ", shortest(percent)),
        }
    }
}
