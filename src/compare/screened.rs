//! The rows that are left to rank on after the screening of `fit`, and the weight of each set.

use serde::Serialize;

use crate::error::Result;
use crate::fit::screening::{Plan, Screening};
use crate::fit::weights::WeightingOptions;
use crate::measurements::Measurements;
use crate::model::Model;
use crate::notes::Notes;

/// What screening did to the data.
#[derive(Debug, Default)]
pub struct Screened {
    /// What multiplies the weight of each set's rows, by the index of the set.
    pub set_weights: Vec<f64>,
    /// Every set that had rows, or none if there was no screening.
    pub outcomes: Vec<SetOutcome>,
}

#[derive(Debug, Serialize)]
pub struct SetOutcome {
    pub set: String,
    pub label: Option<String>,
    pub kept: bool,
    pub weight: f64,
    pub reason: String,
}

impl Screened {
    /// Removes the dropped sets from `data`, and rescales its relative rows. The steps that need a
    /// fit use the formula of `form`.
    pub fn apply(
        plan: &Plan,
        form: &Model,
        weighting: WeightingOptions,
        data: &mut Measurements,
        warnings: &mut Notes,
    ) -> Result<Self> {
        if data.is_empty() {
            return Ok(Self::default());
        }
        let mut screening = Screening::new(form, data, plan, weighting);
        screening.decide()?;
        let Screening {
            rescaled,
            decisions,
            steps,
            warnings: doubts,
            ..
        } = screening;
        warnings.extend(doubts);
        let mut screened = Self {
            set_weights: decisions.iter().map(|decision| decision.weight).collect(),
            ..Self::default()
        };
        if steps.is_empty() && decisions.iter().all(|decision| decision.is_kept()) {
            return Ok(screened);
        }
        data.notes.extend(steps);
        if plan.needs_fit() {
            data.notes.push(format!(
                "The fits of the screening use the formula of {}.",
                form.id
            ));
        }
        let mut has_rows = vec![false; decisions.len()];
        for row in data.rows() {
            has_rows[row.set as usize] = true;
        }
        for (index, row) in rescaled {
            data.set_row(index, row);
        }
        data.retain(|row| decisions[row.set as usize].is_kept());
        for (index, decision) in decisions
            .iter()
            .enumerate()
            .filter(|(index, _)| has_rows[*index])
        {
            screened.outcomes.push(SetOutcome {
                set: data.sets[index].name.clone(),
                label: data.sets[index].label.clone(),
                kept: decision.is_kept(),
                weight: decision.weight,
                reason: decision.reason(),
            });
        }
        Ok(screened)
    }
}
