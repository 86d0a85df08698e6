//! The `[fit]` section of a model file, and the uncertainty that follows from it.

use serde::{Deserialize, Serialize};

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::scalar::{Dual, Scalar};

/// The fit that gave a model its parameters.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct FitRecord {
    /// The names of the fitted values, in the order of `covariance`.
    pub parameters: Vec<String>,
    /// Their covariance matrix, from standard uncertainties.
    pub covariance: Vec<Vec<f64>>,
}

impl FitRecord {
    /// Checks that the record belongs to `model`.
    pub fn verify(&self, model: &Model) -> Result<()> {
        let size = self.parameters.len();
        let square = self.covariance.len() == size
            && (self.covariance.iter())
                .all(|row| row.len() == size && row.iter().all(|x| x.is_finite()));
        if !square
            || self
                .parameters
                .iter()
                .any(|name| model.slot(name).is_none())
        {
            return Err(
                Error::definition("the covariance does not match the model's parameters")
                    .with_remedy("save the fit again, or remove the [fit] section"),
            );
        }
        Ok(())
    }

    /// The expanded uncertainty (k = 2) of the fitted curve at a point.
    pub fn uncertainty(&self, model: &Model, kelvin: f64, salinity: f64) -> Option<f64> {
        let derivative = |name: &String| {
            let wanted = model.slot(name)?;
            let (kelvin, salinity) = (Dual::constant(kelvin), Dual::constant(salinity));
            let sigma: Dual<f64> = model.sigma_with(kelvin, salinity, |slot| {
                let value = model.constants[slot].value;
                if slot == wanted {
                    Dual::variable(value, 0)
                } else {
                    Dual::fixed(value)
                }
            });
            Some(sigma.derivatives[0])
        };
        let gradient: Vec<f64> = self
            .parameters
            .iter()
            .map(derivative)
            .collect::<Option<_>>()?;
        let dot = |row: &Vec<f64>| row.iter().zip(&gradient).map(|(c, g)| c * g).sum::<f64>();
        let variance: f64 = self
            .covariance
            .iter()
            .zip(&gradient)
            .map(|(row, g)| g * dot(row))
            .sum();
        Some(2.0 * variance.sqrt()).filter(|u| u.is_finite())
    }
}
