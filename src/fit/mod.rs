//! `fit`: the best constants of a formula, and how well the data determine them.
//!
//! [`Fit`] collects flags. A `request` holds them parsed, with the model, and takes three `steps`,
//! which `compare` shares:
//!
//! 1. `prepare` decides which data sets enter, and puts their rows in order as `observations`.
//! 2. `solve` finds the constants. It poses a `problem`, whose `curve` evaluates the formula quickly;
//!    `search` finds the least χ², and `set_errors` what the rows of each data set share.
//! 3. `assess` gives their `precision` and `diagnostics`, with `cross_validation` and any `bootstrap`.
//!
//! The `outcome` adds the `rows` and the checks of `physics`, and decides the verdict. `document` shows
//! it, and `save` writes one that has passed as a model file. `notes` words what the steps remark.

mod assess;
mod bins;
mod bootstrap;
mod builder;
mod condense;
mod constants;
#[cfg(test)]
mod coverage;
mod cross_validation;
mod curve;
mod diagnostics;
mod document;
mod model_text;
mod notes;
mod observations;
mod options;
mod outcome;
mod physics;
mod plots;
mod precision;
mod prepare;
mod problem;
mod range;
mod record;
mod reference_table;
mod report;
mod request;
mod rounding;
mod rows;
mod save;
mod search;
mod set_errors;
mod solve;
mod steps;
mod symmetric;
mod toml_text;
mod weights;

pub(crate) use assess::{Extras, assess};
pub(crate) use builder::shared_options;
pub(crate) use cross_validation::{CrossValidation, LeftOut};
pub(crate) use document::common_steps;
pub(crate) use notes::ScreeningStep;
pub(crate) use observations::{Observation, Observations};
pub(crate) use options::FitOptions;
pub(crate) use outcome::constants_of;
pub(crate) use plots::add_iapws_bands;
pub(crate) use prepare::{Prepared, ScreeningOptions, SetDecision, prepare};
pub use report::FitResult;
pub(crate) use request::{FitRequest, standard_for};
pub(crate) use set_errors::{ErrorModel, Linear};
pub(crate) use weights::{UsualUncertainty, WeightingOptions, is_critical_point};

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
/// assert!((fit.parameters["B"] - 237.415).abs() < 1e-3);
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

    shared_options!();

    /// Holds a parameter at `value`.
    pub fn fix(self, name: &str, value: f64) -> Self {
        self.option("fix", format!("{name}={value}"))
    }

    /// Fits a constant too, such as `Tc`.
    pub fn free(self, name: &str) -> Self {
        self.option("free", name)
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

    /// Gives the fitted model this range, in place of that of the data.
    pub fn range(mut self, from: Temperature, to: Temperature) -> Self {
        self.flags = self.flags.without(&["range"]);
        self.option("range", format!("{from},{to}"))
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
