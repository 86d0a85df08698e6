//! [`Conformance`], the public builder, which grades a Rust closure.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::str::FromStr;

use super::grade::Grade;
use super::options::{AboveCritical, GradingOptions};
use super::report::ConformReport;
use super::run::conform;
use super::subject::{Question, Reply, Subject};
use crate::catalogue::Catalogue;
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;
use crate::units::{Amount, Salinity, Span, Temperature};

/// Grades a closure against a model and names its fault, as `tensio conform` does for a program.
///
/// ```
/// use tensio::{Conformance, Model};
///
/// fn surface_tension(kelvin: f64) -> f64 {
///     let tau = (647.15 - kelvin) / 647.15;
///     235.8 * tau.powf(1.256) * (1.0 - 0.625 * tau)
/// }
///
/// let report = Conformance::to(&Model::builtin("water")?).grade(surface_tension)?;
/// // In a test: assert!(report.passed(), "{report}");
/// assert!(!report.passed());
/// assert!(report.to_string().contains("Tc is 647.15, should be 647.096"));
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Conformance<'m> {
    model: &'m Model,
    options: GradingOptions,
    /// The first text that could not be read.
    error: Option<Error>,
}

impl<'m> Conformance<'m> {
    /// By default a closure must be [`Grade::Exact`] over the whole valid range of `model`.
    pub fn to(model: &'m Model) -> Self {
        Self {
            model,
            options: GradingOptions::default(),
            error: None,
        }
    }

    /// Passes at this grade. If a tolerance is given too, both must hold.
    pub fn require(mut self, grade: Grade) -> Self {
        self.options.require = Some(grade);
        self
    }

    /// Passes when every deviation is within so many mN/m.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = Some(Amount::Absolute(tolerance));
        self
    }

    /// Passes when every deviation is within so many per cent of the model's σ.
    pub fn tolerance_percent(mut self, percent: f64) -> Self {
        self.options.tolerance = Some(Amount::Percent(percent));
        self
    }

    /// Grades only these temperatures. Each must be answered, the ends and any extrapolated ones too.
    pub fn between(mut self, from: Temperature, to: Temperature) -> Self {
        self.options.window.from = Some(from.kelvin());
        self.options.window.to = Some(to.kelvin());
        self
    }

    /// Grades only these salinities.
    pub fn salinity_range(mut self, from: Salinity, to: Salinity) -> Self {
        let [low, high] = [from, to].map(Salinity::grams_per_kilogram);
        self.options.salinities = Some(Span::closed(low, high));
        self
    }

    /// Pins one known fault, as in `"wrong-constant:Tc=647.15"`. Any other still fails.
    pub fn allow(mut self, fault: &str) -> Self {
        let pin = self.read(fault);
        self.options.allow.extend::<Option<_>>(pin);
        self
    }

    /// The closure gives σ in this unit, such as `"N/m"`. Tolerances and reports stay in mN/m.
    pub fn sigma_unit(mut self, unit: &str) -> Self {
        self.options.units.sigma = self.read(unit).unwrap_or_default();
        self
    }

    /// The closure takes the temperature in this unit: `"K"`, `"C"` or `"F"`.
    pub fn temperature_unit(mut self, unit: &str) -> Self {
        self.options.units.temperature = self.read(unit).unwrap_or_default();
        self
    }

    /// The closure takes the salinity in this unit, such as `"kg/kg"` or `"psu"`.
    pub fn salinity_unit(mut self, unit: &str) -> Self {
        self.options.units.salinity = self.read(unit).unwrap_or_default();
        self
    }

    fn read<T: FromStr<Err = Error>>(&mut self, text: &str) -> Option<T> {
        (text.parse())
            .map_err(|error| self.error.get_or_insert(error))
            .ok()
    }

    /// Also grades where the model's source allows extrapolation, as for supercooled water.
    pub fn grade_extrapolated(mut self) -> Self {
        self.options.grade_extrapolated = true;
        self
    }

    /// Also says what the closure must do above the critical temperature.
    pub fn above_critical(mut self, duty: AboveCritical) -> Self {
        self.options.above_critical = Some(duty);
        self
    }

    /// Grades a function from T to σ, which are in K and mN/m unless other units are stated.
    /// NaN, an infinity or `None` refuses a point.
    /// It is called more than once for each point, and also out of range, where it may panic.
    ///
    /// # Errors
    ///
    /// If it panics at a valid point, an option makes no sense, or the model needs a salinity.
    pub fn grade<R: Into<Option<f64>>>(
        &self,
        mut sigma: impl FnMut(f64) -> R,
    ) -> Result<ConformReport> {
        if self.model.is_saline() {
            return Err(
                Error::usage(format!("`{}` needs a salinity", self.model.id))
                    .with_remedy("call `grade_saline`"),
            );
        }
        self.grade_saline(|kelvin, _| sigma(kelvin))
    }

    /// The same for a function of T and Reference Salinity, which is in g/kg by default.
    ///
    /// # Errors
    ///
    /// If it panics at a valid point, or an option makes no sense.
    pub fn grade_saline<R: Into<Option<f64>>>(
        &self,
        sigma: impl FnMut(f64, f64) -> R,
    ) -> Result<ConformReport> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        let sigma = RefCell::new(sigma);
        let call = |request: &Question| {
            let salinity = request.salinity.unwrap_or_default();
            match catch_unwind(AssertUnwindSafe(|| {
                sigma.borrow_mut()(request.temperature, salinity).into()
            })) {
                Ok(Some(value)) => Ok(Reply::of(value)),
                Ok(None) => Ok(Reply::Error("None".to_owned())),
                Err(_) => {
                    let cause = format!("the closure panics at {}", request.describe());
                    Err(Error::new(ErrorKind::Subject, cause)
                        .with_remedy("return NaN or `None` to refuse a point"))
                }
            }
        };
        let subject = Subject::Code(&|requests, _| requests.iter().map(call).collect());
        let mut report = conform(
            self.model,
            "a Rust closure",
            subject,
            &self.options,
            &Catalogue::embedded(),
        )?;
        report.advise_on_units(|code, found| {
            format!(
                "if that is meant, add .{}(\"{}\")",
                code.replace('-', "_"),
                found.unit
            )
        });
        Ok(report)
    }
}
