//! The densities of water, its vapour and air, from `density.toml` of the reference data.

use serde::Deserialize;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::numerics::scalar::Scalar;
use crate::units::{ICE_POINT, celsius};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Densities {
    pub water: Water,
    pub air: Air,
    pub vapour: Vapour,
    pub gravity: Gravity,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Water {
    pub source: String,
    /// In °C.
    pub range: [f64; 2],
    numerator: Vec<f64>,
    denominator: Vec<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Air {
    pub source: String,
    pressure: f64,
    molar_mass: f64,
    gas_constant: f64,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Vapour {
    pub source: String,
    /// In K. Water that is hotter is not under air at 1 atm.
    pub boiling_point: f64,
    critical_temperature: f64,
    critical_density: f64,
    coefficients: Vec<f64>,
    sixths: Vec<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gravity {
    pub standard: f64,
}

impl Densities {
    pub fn load(catalogue: &Catalogue) -> Result<Self> {
        catalogue.file("density.toml")?.parse()
    }
}

impl Water {
    pub fn covers(&self, kelvin: f64) -> bool {
        (self.range[0]..=self.range[1]).contains(&celsius(kelvin))
    }

    /// In kg/m³.
    pub fn at<S: Scalar>(&self, kelvin: S) -> S {
        let t = kelvin - S::constant(ICE_POINT);
        polynomial(&self.numerator, t) / polynomial(&self.denominator, t)
    }
}

/// By Horner's rule. The lowest power comes first.
fn polynomial<S: Scalar>(coefficients: &[f64], x: S) -> S {
    let mut sum = S::constant(0.0);
    for coefficient in coefficients.iter().rev() {
        sum = sum * x + S::constant(*coefficient);
    }
    sum
}

impl Air {
    /// In kg/m³.
    pub fn at<S: Scalar>(&self, kelvin: S) -> S {
        S::constant(self.pressure * self.molar_mass / self.gas_constant) / kelvin
    }
}

impl Vapour {
    /// In kg/m³.
    pub fn at<S: Scalar>(&self, kelvin: S) -> S {
        let tau = S::constant(1.0) - kelvin / S::constant(self.critical_temperature);
        let mut sum = S::constant(0.0);
        for (coefficient, sixths) in self.coefficients.iter().zip(&self.sixths) {
            sum = sum + S::constant(*coefficient) * tau.pow(S::constant(sixths / 6.0));
        }
        S::constant(self.critical_density) * sum.exp()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn densities_are_the_known_ones() {
        let densities = Densities::load(&Catalogue::embedded()).unwrap();
        assert!((densities.water.at(293.15) - 998.2041).abs() < 5e-5);
        assert!((densities.water.at(261.15) - 997.4763).abs() < 5e-5);
        // The standard atmosphere has 1.2250 kg/m³ at 15 °C.
        assert!((densities.air.at(288.15) - 1.2250).abs() < 5e-5);
        // Steam tables have 1.672 and 0.3925 m³/kg for the saturated vapour at 100 and 150 °C.
        assert!((1.0 / densities.vapour.at(373.15) - 1.672).abs() < 5e-4);
        assert!((1.0 / densities.vapour.at(423.15) - 0.3925).abs() < 1e-4);
    }
}
