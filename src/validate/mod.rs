//! `validate`: whether measurements agree with a model, within the uncertainties of both, or
//! conform to a tolerance about it.
//!
//! [`Validation`] is the builder, and [`validate`] has the steps:
//!
//! 1. [`rows`] sets each measurement against the [`reference`] model, and judges it: by Eₙ, or by its
//!    [`conformity`] with a tolerance. [`thermometer`] may first widen its uncertainty, and
//!    [`series`] makes one measurement of readings against time.
//! 2. [`summary`] counts and averages the rows: all of them, each part of the range, and each set.
//!    [`logbook`] reads their dates and groups their replicates.
//! 3. [`report`] decides the verdict of the run from those counts, by the [`rule`].
//! 4. [`findings`] looks for patterns in the residuals, and [`cautions`] lists what was assumed or
//!    left unjudged, with the warnings of [`notes`]. Neither changes the verdict.
//!
//! [`document`], [`plots`] and [`json`] only present the [`ValidationResult`].

mod cautions;
mod conformity;
mod digits;
mod document;
mod findings;
mod json;
mod logbook;
mod notes;
mod options;
mod plots;
mod reference;
mod regression;
mod report;
mod rows;
mod rule;
mod series;
mod sets;
mod summary;
mod thermometer;

pub(crate) use digits::as_in_file;
pub use findings::ValidationFinding;
pub(crate) use logbook::{Dates, MOST_UNDATED_ROWS, Replicates};
pub(crate) use options::ValidateOptions;
pub use report::ValidationResult;
pub(crate) use thermometer::kelvins_in_interval;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::flags::Flags;
use crate::measurements::{Measurements, checked_salinity};
use crate::model::Model;
use crate::progress::{Progress, UNWATCHED};
use crate::report::Report;
use crate::units::Temperature;
use reference::ReferenceModel;
use rows::JudgedRows;

/// Judges measurements against a model, as `tensio validate` does.
///
/// ```
/// use tensio::{Measurements, Model, Validation};
///
/// let water = Model::builtin("water")?;
/// let data = Measurements::read(["examples/measurements.csv"], &water)?;
/// assert!(Validation::against(&water).run(&data)?.passed());
///
/// // With no uncertainty on the side of the model, some rows are outside their own.
/// let strict = Validation::against(&water).model_uncertainty(0.0);
/// assert!(!strict.run(&data)?.passed());
/// assert!(strict.allow_outside(3).run(&data)?.passed());
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Validation<'m> {
    model: &'m Model,
    flags: Flags,
}

impl<'m> Validation<'m> {
    /// By default every row must be in the range of `model`, and agree with it: |Eₙ| ≤ 1.
    pub fn against(model: &'m Model) -> Self {
        let flags = Flags::default();
        Self { model, flags }
    }

    /// Passes although this many rows fail.
    pub fn allow_outside(mut self, rows: usize) -> Self {
        self.flags = self.flags.value("allow-outside", [rows]);
        self
    }

    /// Passes although some rows are unjudged: out of range, with no uncertainty, or in agreement
    /// only through one that is over 1 mN/m and over 10 % of σ.
    pub fn allow_partial(mut self) -> Self {
        self.flags = self.flags.switch("allow-partial", true);
        self
    }

    /// Replaces the model's expanded uncertainty at every row with so many mN/m.
    pub fn model_uncertainty(mut self, uncertainty: f64) -> Self {
        self.flags = self.flags.value("model-uncertainty", [uncertainty]);
        self
    }

    /// Judges conformity with a tolerance of so many mN/m, in place of agreement by Eₙ. A row passes
    /// when its residual is within the tolerance by at least the combined uncertainty.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.flags = self.flags.value("tolerance", [tolerance]);
        self
    }

    /// Passes any row within the [tolerance](Self::tolerance), with no guard band.
    pub fn simple_acceptance(mut self) -> Self {
        self.flags = self.flags.value("decision-rule", ["simple"]);
        self
    }

    /// Adds the effect of this expanded uncertainty of the temperature, in K, to each row's U, in
    /// place of any that the data state. With 0, none is added.
    pub fn temperature_uncertainty(mut self, kelvins: f64) -> Self {
        self.flags = self.flags.value("temperature-uncertainty", [kelvins]);
        self
    }

    /// Judges only the rows at these temperatures.
    pub fn between(mut self, from: Temperature, to: Temperature) -> Self {
        self.flags = self.flags.value("from", [from]).value("to", [to]);
        self
    }

    /// Judges `data`. Rows that disagree are no error: they give a report that has not passed.
    ///
    /// # Errors
    ///
    /// If an option makes no sense, or only one of the data and the model has a salinity.
    pub fn run(&self, data: impl Into<Measurements>) -> Result<Report<ValidationResult>> {
        let (options, catalogue) = (self.flags.parse()?, Catalogue::embedded());
        validate(data.into(), self.model, &options, &catalogue, UNWATCHED)
    }
}

pub(crate) fn validate(
    mut data: Measurements,
    model: &Model,
    options: &ValidateOptions,
    catalogue: &Catalogue,
    progress: Progress<'_>,
) -> Result<Report<ValidationResult>> {
    options.check()?;
    data.match_salinity(model)?;
    checked_salinity(model, options.salinity)?;
    data.restrict(options.window.window()?);
    let inputs: Vec<_> = data.paths().chain(model.paths.clone()).collect();

    let judge = |data| {
        JudgedRows::new(
            data,
            ReferenceModel::new(model.clone(), options.model_uncertainty),
            options.tolerance(),
            options.temperature_uncertainty.unwrap_or_default(),
            progress,
        )
    };
    let (rows, readings) = series::combine(judge(data)?, options.date_order, judge)?;
    let mut result = ValidationResult::new(rows, readings, options);
    let others = other_standards(model, catalogue)?;
    result.findings = findings::search(&result.rows, &result.sets, &result.logbook, &others);
    result.assumptions = cautions::assumptions(&result);
    result.warnings = cautions::warnings(&result);
    Ok(Report::new(result, inputs))
}

/// The standards of the other substances, which the data may resemble more.
fn other_standards(model: &Model, catalogue: &Catalogue) -> Result<Vec<ReferenceModel>> {
    let standards = catalogue.standards()?.into_iter();
    Ok(standards
        .filter(|other| other.substance.id != model.substance.id)
        .map(|other| ReferenceModel::new(other, None))
        .collect())
}
