//! The data on their way through the steps of a plan.

use super::decision::SetDecision;
use super::plan::ScreeningPlan;
use crate::error::Result;
use crate::fit::notes::ScreeningStep;
use crate::fit::observations::Observations;
use crate::measurements::{Measurements, Row, Series};
use crate::model::Model;
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::progress::Progress;

pub struct Screening<'a> {
    pub data: Measurements,
    pub plan: &'a ScreeningPlan,
    /// The formula of any fit that a step needs.
    pub form: &'a Model,
    pub progress: Progress<'a>,
    /// One for each set of the data.
    pub sets: Vec<SetDecision>,
    pub warnings: Notes,
}

impl<'a> Screening<'a> {
    pub fn new(
        data: Measurements,
        plan: &'a ScreeningPlan,
        form: &'a Model,
        progress: Progress<'a>,
    ) -> Self {
        Self {
            sets: data.sets.iter().map(SetDecision::keep).collect(),
            data,
            plan,
            form,
            progress,
            warnings: Notes::default(),
        }
    }

    /// For the method of the report.
    pub fn record(&mut self, step: ScreeningStep) {
        self.data.notes.push(step.to_string());
    }

    /// The rows of the sets kept so far, each after its index.
    pub fn kept_rows(&self) -> impl Iterator<Item = (usize, Row)> + Clone {
        SetDecision::kept_rows(&self.sets, &self.data)
    }

    /// The `chosen` ones of those rows, ready for a fit.
    pub fn observe(&self, chosen: impl Fn(&Row) -> bool) -> Result<Observations> {
        let rows = self.kept_rows().filter(|(_, row)| chosen(row));
        let set_weight = |set: u32| self.sets[set as usize].weight;
        Observations::of(&self.data, rows, set_weight, self.plan.weighting)
    }
}

/// The recommended values had no sample, and so have no purity or year.
pub fn is_measured(set: &Series) -> bool {
    set.name != Substance::RECOMMENDED
}
