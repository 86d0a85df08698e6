//! `check`: does a model reproduce its published figures, and behave physically?
//!
//! Each model gets four kinds of [`Check`]:
//!
//! - [`published`] compares its formula with the tables and check values of its own source;
//! - [`recommended`] compares it with the values that IAPWS recommends for its substance;
//! - [`proof`] proves or refutes its physical properties;
//! - [`critical`] compares its Tc with the accepted one.
//!
//! A [`CheckReport`] holds the checks of all the models, and decides the verdict. For the command,
//! `run` gathers a `library` of models, examines each, and marks the failures of any `baseline`.

#[cfg(feature = "cli")]
mod baseline;
mod critical;
#[cfg(feature = "cli")]
mod document;
#[cfg(feature = "cli")]
mod library;
mod notes;
#[cfg(feature = "cli")]
mod options;
#[cfg(feature = "cli")]
mod plots;
mod published;
mod recommended;
mod report;
#[cfg(feature = "cli")]
mod run;
#[cfg(test)]
mod tests;

pub use report::CheckReport;
#[cfg(feature = "cli")]
pub use {options::CheckOptions, run::run};

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::notes::Note;
use crate::proof::outcome::{Check, CheckMethod, DEFINITION, Failure};
use crate::proof::{self, Properties, Reach};
use crate::units::{SNAP, Span, Window};
use notes::CheckNote;
use report::{Findings, Settings};

impl Catalogue {
    /// Runs every check on a model, as `tensio check` does.
    ///
    /// ```
    /// let catalogue = tensio::Catalogue::embedded();
    /// assert!(catalogue.check(&catalogue.model("heavy-water")?)?.passed());
    /// # Ok::<(), tensio::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the reference data has a mistake. A check that fails is not an error.
    pub fn check(&self, model: &Model) -> Result<CheckReport> {
        let settings = Settings::default();
        let physical = proof::check(model, self, settings.properties)?;
        let mut report = CheckReport::new(settings);
        report.add(examine(model.clone(), physical, settings));
        Ok(report)
    }
}

/// Every check on one model: its `physical` ones, and the comparisons.
fn examine(model: Model, physical: Properties, settings: Settings) -> Findings {
    let mut checks = Vec::from_iter(misspelt_substance(&model));
    checks.extend(comparisons(&model, settings.properties.window));
    checks.extend(physical.checks);
    checks.extend(critical::check(&model));
    let mut warnings = model.warnings.clone();
    warnings.extend(physical.warnings);
    if let Some(caution) = shortfall(&model, physical.checked, settings) {
        warnings.push(Note::from(caution).at(&model.id));
    }
    Findings {
        id: model.id.clone(),
        model: Some(model),
        checks,
        warnings,
    }
}

/// A slip in the name of the substance would spare a model the comparison with its values.
fn misspelt_substance(model: &Model) -> Option<Check> {
    let note = (model.warnings.iter()).find(|note| note.code() == "unknown-substance")?;
    let failure = Failure {
        temperature: f64::NAN,
        message: format!("{note} If it is another liquid, give it a name that is less alike"),
        ..Failure::default()
    };
    Some(Check::judged(
        model,
        DEFINITION,
        CheckMethod::Comparison,
        1,
        vec![failure],
    ))
}

/// Whether more temperatures were asked for than the physical checks could cover.
fn shortfall(model: &Model, checked: Option<Span>, settings: Settings) -> Option<CheckNote> {
    let (window, has_no_tc) = (settings.properties.window, model.known_tc().is_none());
    let Some(checked) = checked else {
        return Some(CheckNote::RangeNotInWindow(window));
    };
    let starts_late = window.from.is_some_and(|from| from < checked.low - SNAP);
    let ends_early = match window.to {
        Some(to) => to > checked.high + SNAP,
        None => settings.reach == Reach::Critical && has_no_tc,
    };
    let lacks_tc = ends_early && has_no_tc;
    (starts_late || ends_early).then_some(CheckNote::RangeShorterThanWindow { checked, lacks_tc })
}

/// The checks that compare the formula with printed figures.
fn comparisons(model: &Model, window: Window) -> [Check; 3] {
    let [table, check_values] = published::checks(model, window);
    [table, check_values, recommended::check(model, window)]
}
