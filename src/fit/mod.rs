//! `fit`: the best constants of a formula, and how well the data determine them.
//!
//! [`Fit`] collects flags. A `request` holds them parsed, with the model, and takes these `steps`:
//!
//! 1. `constants` marks which constants are held and which are fitted.
//! 2. `screening` decides which data sets enter. It poses a [`Problem`](problem::Problem): the rows,
//!    and a [`Curve`](curve::Curve) that evaluates the formula on them quickly. `plausibility`
//!    refuses rows in a wrong unit.
//! 3. `solve` finds the constants: `search` the least χ², and `set_errors` what the rows of each data
//!    set share. `estimate` says how well they are known.
//! 4. `cross_validation` and `bootstrap` refit to parts of the data.
//! 5. `range` and `physics` give the fitted model its range, and check the curve there.
//!
//! The [`FitResult`] decides the verdict. `document` shows it, and `save` writes one that has
//! passed as a model file. `notes` words what the steps have to remark.

mod bins;
mod bootstrap;
mod constants;
#[cfg(test)]
mod coverage;
mod cross_validation;
mod curve;
mod diagnostics;
mod document;
mod estimate;
mod labels;
mod linear_step;
mod notes;
mod options;
mod order;
mod physics;
pub(crate) mod plausibility;
mod plots;
mod precision;
mod problem;
mod range;
mod reference_table;
mod refit;
mod report;
mod request;
mod rounding;
mod rows;
mod save;
pub(crate) mod screening;
mod search;
pub(crate) mod set_errors;
mod solve;
mod steps;
mod symmetric;
mod toml_text;
pub(crate) mod weights;

pub(crate) use cross_validation::{CrossValidation, LeftOut};
pub(crate) use document::common_steps;
pub(crate) use options::FitOptions;
pub(crate) use problem::{locate, rectangle};
pub(crate) use refit::{Refit, refit_with};
pub use report::FitResult;
pub(crate) use request::FitRequest;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::flags::Flags;
use crate::measurements::Measurements;
use crate::model::Model;
use crate::report::Report;
use crate::units::Temperature;

/// Fits the `[parameters]` of a model to measurements, as `tensio fit` does.
///
/// ```
/// use tensio::{Fit, Measurements, Model, Temperature};
///
/// let water = Model::builtin("water")?;
/// let data = Measurements::read(["@recommended"], &water)?;
/// let fit = Fit::of(&water).fix("mu", 1.26).unweighted().run(&data)?;
/// assert!(fit.passed());
/// assert!((fit.parameter("B").unwrap() - 237.415).abs() < 1e-3);
///
/// let point = fit.model().evaluate(Temperature::from_celsius(25.0))?;
/// assert!((point.sigma - 71.98).abs() < 0.1);
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fit {
    model: Model,
    flags: Flags,
}

impl Fit {
    /// Starts from the formula and the constants of `model`.
    pub fn of(model: &Model) -> Self {
        Self {
            model: model.clone(),
            flags: Flags::default(),
        }
    }

    fn switch(mut self, name: &str) -> Self {
        self.flags = self.flags.switch(name, true);
        self
    }

    fn option(mut self, name: &str, value: impl ToString) -> Self {
        self.flags = self.flags.value(name, [value]);
        self
    }

    /// Holds a parameter at `value`.
    pub fn fix(self, name: &str, value: f64) -> Self {
        self.option("fix", format!("{name}={value}"))
    }

    /// Fits a constant too, such as `Tc`.
    pub fn free(self, name: &str) -> Self {
        self.option("free", name)
    }

    /// Uses the formula as a form for this liquid, such as `"ethanol"`.
    pub fn substance(self, name: &str) -> Self {
        self.option("substance", name)
    }

    /// The critical temperature of that liquid. A built-in substance needs none.
    pub fn critical_temperature(self, temperature: Temperature) -> Self {
        self.option("critical-temperature", temperature)
    }

    /// Ignores the uncertainties that the rows state.
    pub fn unweighted(self) -> Self {
        self.switch("unweighted")
    }

    /// Allows for the error that the rows of each data set share. This is the default.
    pub fn set_offsets(self) -> Self {
        self.switch("set-offsets")
    }

    /// Fits by plain least squares, as other software does, with every row as independent.
    pub fn independent_errors(self) -> Self {
        self.switch("independent-errors")
    }

    /// Rounds the constants to the fewest digits that move the curve by less than 1 % of its
    /// uncertainty.
    pub fn round(self) -> Self {
        self.switch("round")
    }

    /// Widens the intervals to those of `samples` refits to resampled data. The same seed gives the same
    /// intervals.
    pub fn bootstrap(self, samples: usize, seed: u64) -> Self {
        self.option("bootstrap", samples).option("seed", seed)
    }

    /// Screens the data sets by a published procedure: `"kalova-mares"`.
    pub fn screen(self, procedure: &str) -> Self {
        self.option("screen", procedure)
    }

    /// Fits only the rows between these temperatures.
    pub fn between(self, from: Temperature, to: Temperature) -> Self {
        self.option("from", from).option("to", to)
    }

    /// Gives the fitted model this range, in place of that of the data.
    pub fn range(mut self, from: Temperature, to: Temperature) -> Self {
        self.flags = self.flags.without(&["range"]);
        self.option("range", format!("{from},{to}"))
    }

    /// Accepts a physical property that could only be sampled, and not proved.
    pub fn accept_sampled(self) -> Self {
        self.option("require-proof", false)
    }

    /// Fits the model to `data`. A fit that does not converge, or whose curve is not physical, is
    /// a report that has not passed.
    ///
    /// # Errors
    ///
    /// If an option does not suit the model, or the rows are too few, cannot be weighted, or are
    /// in an implausible unit.
    pub fn run(&self, data: impl Into<Measurements>) -> Result<Report<FitResult>> {
        let options = self.flags.parse()?;
        FitRequest::new(self.model.clone(), options, &Catalogue::embedded())?.run(data.into())
    }
}
