//! The units that a surface tension is written in.

use std::fmt;
use std::str::FromStr;

use super::spelling::{ratio, split_power_of_ten, split_quantity};
use crate::error::{Error, Result};

/// One pound-force per foot in mN/m, from the exact pound, foot and standard gravity.
const POUND_FORCE_PER_FOOT: f64 = 453.592_37 * 9.806_65 / 0.3048;

/// A unit of surface tension. Units of the same size, such as mN/m and dyn/cm, are equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SigmaUnit(f64);

impl SigmaUnit {
    pub const MILLINEWTON_PER_METRE: Self = Self(1.0);
    pub const NEWTON_PER_METRE: Self = Self(1000.0);
    pub const POUND_FORCE_PER_FOOT: Self = Self(POUND_FORCE_PER_FOOT);
    const POUND_FORCE_PER_INCH: Self = Self(12.0 * POUND_FORCE_PER_FOOT);

    /// How many mN/m one of this unit is.
    pub const fn factor(self) -> f64 {
        self.0
    }

    /// The unit of a column that holds `multiple` times σ in this unit, as in `10³ σ / (N/m)`.
    #[cfg(feature = "cli")]
    pub const fn per(self, multiple: f64) -> Self {
        Self(self.0 / multiple)
    }

    /// Whether the two differ by no more than the rounding of their scales.
    pub fn is_same_size(self, other: Self) -> bool {
        (self.0 / other.0 - 1.0).abs() < 1e-12
    }
}

impl Default for SigmaUnit {
    fn default() -> Self {
        Self::MILLINEWTON_PER_METRE
    }
}

impl FromStr for SigmaUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let unknown = || {
            Error::usage(format!("unknown unit of surface tension `{text}`")).with_remedy(
                "use mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale as in `1e-4 N/m`",
            )
        };
        let (scale, unit) = split_power_of_ten(text)
            .or_else(|| split_quantity(text))
            .unwrap_or((1.0, text));
        let base = match ratio(unit.trim_start_matches(['*', '×', '·'])).as_str() {
            "mn/m" | "mnm" | "dyn/cm" | "dyne/cm" | "dynes/cm" | "mj/m2" | "erg/cm2"
            | "ergs/cm2" => 1.0,
            "n/m" | "j/m2" | "kg/s2" => 1000.0,
            "µn/m" | "μn/m" | "un/m" => 0.001,
            "lbf/ft" | "lb/ft" => POUND_FORCE_PER_FOOT,
            "lbf/in" | "lb/in" => Self::POUND_FORCE_PER_INCH.0,
            _ => return Err(unknown()),
        };
        let factor = scale * base;
        (factor.is_normal() && factor > 0.0)
            .then_some(Self(factor))
            .ok_or_else(unknown)
    }
}

impl fmt::Display for SigmaUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::MILLINEWTON_PER_METRE => f.write_str("mN/m"),
            Self::NEWTON_PER_METRE => f.write_str("N/m"),
            Self::POUND_FORCE_PER_FOOT => f.write_str("lbf/ft"),
            Self::POUND_FORCE_PER_INCH => f.write_str("lbf/in"),
            Self(factor) => write!(f, "{:e} N/m", factor / 1000.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_units_of_surface_tension() {
        let factor = |text: &str| text.parse::<SigmaUnit>().unwrap().factor();
        for text in [
            "mN/m",
            "mN m-1",
            "mN·m⁻¹",
            "dyn/cm",
            "mJ/m²",
            "mJ m^-2",
            "1e-3 N/m",
            "10^-3 N/m",
            "×10⁻³ N·m⁻¹",
            "mN_m",
            "mNm-1",
        ] {
            assert_eq!(factor(text), 1.0, "{text}");
        }
        assert_eq!(factor("1e-4 N/m"), 0.1);
        // NIST SP 811 gives 1.459390e1 N/m.
        assert!((factor("lbf/ft") - 14_593.90).abs() < 0.005);
        // It gives 1.751268e2 N/m for the pound-force per inch.
        assert!((factor("lbf/in") - 175_126.8).abs() < 0.05);
        for text in ["0 N/m", "-1 N/m", "Pa", "5"] {
            assert!(text.parse::<SigmaUnit>().is_err(), "{text}");
        }
    }
}
