//! The first step: which rows enter a fit or a comparison, and with what weight.
//!
//! [`ScreeningOptions`] are the flags, and they make a [`ScreeningPlan`]. [`prepare`] takes the steps
//! of that plan in this order, and keeps a [`SetDecision`] for each set:
//!
//! 1. `selection` leaves out the sets that the user excludes, those that state no purity, and
//!    `repeats`. It gives old sets less weight.
//! 2. `rescale` puts relative measurements on a new `reference` value.
//! 3. `outliers` drops each set that has a point far from the fit.
//! 4. It refuses to go on without the user's own data, or with data that lack `plausibility`.

mod decision;
mod options;
mod outliers;
mod plan;
mod plausibility;
mod reference;
mod repeats;
mod rescale;
mod screening;
mod selection;

pub use decision::SetDecision;
pub use options::ScreeningOptions;
pub use plan::ScreeningPlan;

use super::notes::FitNote;
use super::observations::Observations;
use super::solve::FittedCurve;
use super::weights::is_critical_point;
use crate::error::Result;
use crate::measurements::{Measurements, Row};
use crate::model::Model;
use crate::model::fit_record::Weights;
use crate::notes::{Note, Notes};
use crate::progress::Progress;
use screening::Screening;

/// Data that any formula can now be fitted to.
pub struct Prepared {
    /// With the rows of dropped sets, and with relative measurements rescaled. Its notes end with a
    /// sentence on each step that was taken.
    pub data: Measurements,
    /// One for each set of the data.
    pub sets: Vec<SetDecision>,
    /// Whether the plan has done anything.
    pub is_screened: bool,
    pub observations: Observations,
    pub warnings: Notes,
}

/// The steps that need a fit use the formula of `form`. `standard` is the IAPWS equation for its
/// substance, if there is one.
pub fn prepare(
    data: Measurements,
    plan: &ScreeningPlan,
    form: &Model,
    standard: Option<&Model>,
    progress: Progress<'_>,
) -> Result<Prepared> {
    let steps_before = data.notes.len();
    let mut screening = Screening::new(data, plan, form, progress);
    if !screening.data.is_empty() {
        let own_sets = screening.select_sets()?;
        screening.rescale()?;
        screening.drop_outliers()?;
        screening.require_any_of(&own_sets)?;
    }
    let observations = screening.observe(|_| true)?;
    let Screening {
        data,
        sets,
        mut warnings,
        ..
    } = screening;
    let weighed = || {
        let rows = SetDecision::kept_rows(&sets, &data).map(|(_, row)| row);
        rows.filter(|row| row.weight != Some(0.0))
    };
    plausibility::check(&data, weighed(), form, standard)?;
    if observations.weights == Weights::InverseVariance {
        warnings.extend(weighed().filter(is_critical_point).map(|row| {
            let place = format!("{}, line {}", data.files[row.file as usize].name, row.line);
            Note::from(FitNote::CriticalRow).at(place)
        }));
    }
    Ok(Prepared {
        is_screened: data.notes.len() > steps_before || sets.iter().any(|set| !set.kept),
        data,
        sets,
        observations,
        warnings,
    })
}

impl Prepared {
    pub fn fit<'a>(&'a self, model: &'a Model, progress: Progress<'a>) -> Result<FittedCurve<'a>> {
        FittedCurve::find(model, &self.data, &self.observations, progress)
    }

    /// The rows of the sets that are kept, each after its index in the data.
    pub fn kept_rows(&self) -> impl Iterator<Item = (usize, Row)> + Clone {
        SetDecision::kept_rows(&self.sets, &self.data)
    }
}
