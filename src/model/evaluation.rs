//! A model's answer at one point, with its range checked.

use super::Model;
use crate::error::{Error, ErrorKind, Result};
use crate::model::domain::{Location, RangeStatus};
use crate::text::significant;
use crate::units::{Salinity, Temperature, describe_temperature};

/// Surface tension at a point in a model's range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// σ in mN/m. It is always finite.
    pub sigma: f64,
    /// The expanded uncertainty (about 95 %) in mN/m, where the source states one.
    pub uncertainty: Option<f64>,
    /// ∂σ/∂T in mN/(m·K), where it is finite.
    pub slope: Option<f64>,
    /// Whether the point is valid or extrapolated.
    pub range_status: RangeStatus,
}

impl Model {
    /// Evaluates the model of a pure liquid.
    ///
    /// # Errors
    ///
    /// If the temperature is out of range, the formula has no value there, or the model needs
    /// a salinity. Nothing is ever clamped.
    pub fn evaluate(&self, temperature: Temperature) -> Result<Evaluation> {
        if self.is_saline() {
            return Err(Error::usage(format!("`{}` needs a salinity", self.id))
                .with_remedy("call `evaluate_saline`"));
        }
        self.evaluate_in_range(self.domain.locate(temperature.kelvin(), 0.0))
    }

    /// Evaluates a model of seawater.
    ///
    /// # Errors
    ///
    /// If the point is out of range, or the formula has no value there. For a pure liquid,
    /// every salinity but zero is out of range.
    pub fn evaluate_saline(
        &self,
        temperature: Temperature,
        salinity: Salinity,
    ) -> Result<Evaluation> {
        let at = self
            .domain
            .locate(temperature.kelvin(), salinity.grams_per_kilogram());
        self.evaluate_in_range(at)
    }

    pub(crate) fn evaluate_in_range(&self, at: Location<'_>) -> Result<Evaluation> {
        self.evaluate_anywhere(self.in_range(at)?)
    }

    /// σ alone, without the cost of its slope and its uncertainty.
    pub(crate) fn sigma_in_range(&self, kelvin: f64, salinity: f64) -> Result<f64> {
        self.finite_sigma(self.in_range(self.domain.locate(kelvin, salinity))?)
    }

    fn in_range<'a>(&self, at: Location<'a>) -> Result<Location<'a>> {
        if at.region.is_none() {
            let point = self.describe_point(at.kelvin, at.salinity);
            let cause = format!("{point} is out of range: `{}` is {}", self.id, self.domain);
            return Err(Error::new(ErrorKind::OutOfRange, cause));
        }
        Ok(at)
    }

    fn finite_sigma(&self, at: Location<'_>) -> Result<f64> {
        let sigma = self.sigma(at.kelvin, at.salinity);
        if !sigma.is_finite() {
            let point = self.describe_point(at.kelvin, at.salinity);
            let cause = format!(
                "the formula of `{}` has no finite value at {point}",
                self.id
            );
            return Err(Error::new(ErrorKind::Undefined, cause));
        }
        // Adding zero turns −0 into 0.
        Ok(sigma + 0.0)
    }

    /// The formula's value, in range or not.
    pub(crate) fn evaluate_anywhere(&self, at: Location<'_>) -> Result<Evaluation> {
        Ok(Evaluation {
            sigma: self.finite_sigma(at)?,
            uncertainty: self.uncertainty_at(at),
            slope: self.slope(at.kelvin, at.salinity),
            range_status: at.status(),
        })
    }

    /// "298.15 K (25 °C)", with the salinity where it matters.
    pub(crate) fn describe_point(&self, kelvin: f64, salinity: f64) -> String {
        let temperature = describe_temperature(kelvin);
        match self.is_saline() || salinity != 0.0 {
            true => format!("{temperature} and {} g/kg", significant(salinity, 9)),
            false => temperature,
        }
    }
}
