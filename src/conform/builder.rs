//! [`Conformance`], the public builder, which grades a Rust closure.

use super::subject::Closure;
use super::{AboveCritical, ConformReport, Grade, Options, conform};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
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
    options: Options,
    allowed: Vec<String>,
}

impl<'m> Conformance<'m> {
    /// By default a closure must be [`Grade::Exact`] over the whole valid range of `model`.
    pub fn to(model: &'m Model) -> Self {
        Self {
            model,
            options: Options::default(),
            allowed: Vec::new(),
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
        self.options.from = Some(from);
        self.options.to = Some(to);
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
        self.allowed.push(fault.to_owned());
        self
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

    /// Grades a function from T in K to σ in mN/m. NaN, an infinity or `None` refuses a point.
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

    /// The same for a function of T in K and Reference Salinity in g/kg.
    ///
    /// # Errors
    ///
    /// If it panics at a valid point, or an option makes no sense.
    pub fn grade_saline<R: Into<Option<f64>>>(
        &self,
        mut sigma: impl FnMut(f64, f64) -> R,
    ) -> Result<ConformReport> {
        let options = Options {
            allow: self
                .allowed
                .iter()
                .map(|fault| fault.parse())
                .collect::<Result<_>>()?,
            ..self.options.clone()
        };
        let mut closure = Closure(|kelvin, salinity| sigma(kelvin, salinity).into());
        conform(self.model, &mut closure, &options, &Catalogue::embedded())
    }
}
