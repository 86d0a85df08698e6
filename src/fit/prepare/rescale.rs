//! Puts relative measurements on a reference value that does not come from a standard's equation.
//!
//! A relative measurement is a ratio to σ at a calibration point, times the value that its authors
//! assumed there, which was usually that of IAPWS. Each such row is multiplied by the value that a
//! [`ReferenceValue`] gives at that point, over the assumed one.

use super::decision::SetReason;
use super::plan::ProcedureStep;
use super::reference::{GIVE_A_REFERENCE, ReferenceValue, factor};
use super::screening::{Screening, is_measured};
use crate::error::{Error, Result};
use crate::fit::curve::fitted_slots;
use crate::fit::notes::{FitNote, NO_RELATIVE_ROW, ScreeningStep};
use crate::fit::observations::locate;
use crate::fit::solve::FittedCurve;
use crate::measurements::Row;
use crate::model::Model;
use crate::units::Span;

/// How far past the absolute measurements their fit is trusted, in K.
const REACH: f64 = 5.0;

impl Screening<'_> {
    pub fn rescale(&mut self) -> Result<()> {
        let planned = &self.plan.references;
        if planned.is_empty() {
            return Ok(());
        }
        let relative = Vec::from_iter(self.kept_rows().filter(|(_, row)| row.is_relative()));
        if relative.is_empty() {
            return self.nothing_to_rescale();
        }
        let mut references = planned.clone();
        for reference in references.iter_mut().filter(|each| each.needs_fit()) {
            *reference = ReferenceValue::Model(Box::new(self.absolute_fit()?));
            let mut sets = self.data.sets.iter().zip(&self.sets);
            if sets.any(|(set, decision)| decision.kept && !is_measured(set)) {
                self.warnings.push(FitNote::ReferenceNotIndependent);
            }
        }
        let mut factors_by_set = vec![Vec::new(); self.sets.len()];
        for &(index, mut row) in &relative {
            let factor = factor(&row, &references).map_err(|e| locate(e, &self.data, &row))?;
            row.sigma *= factor;
            row.uncertainty = row.uncertainty.map(|uncertainty| uncertainty * factor);
            factors_by_set[row.set as usize].push(factor);
            self.data.set_row(index, row);
        }
        for (set, factors) in self.sets.iter_mut().zip(factors_by_set) {
            set.reasons
                .extend(Span::covering(factors).map(|factors| SetReason::Rescaled { factors }));
        }
        self.record(ScreeningStep::Rescale {
            rows: relative.len(),
            references: planned.iter().map(ReferenceValue::describe).collect(),
        });
        Ok(())
    }

    /// A procedure takes any data. Whoever asks for the step itself expects relative rows, so if
    /// there are none, their columns were not recognised.
    fn nothing_to_rescale(&mut self) -> Result<()> {
        let has_own_flag = self.plan.departures.contains(&ProcedureStep::Rescale);
        if has_own_flag && !self.data.rows().any(|row| row.is_relative()) {
            return Err(
                Error::data(format!("there is nothing to rescale: {NO_RELATIVE_ROW}"))
                    .with_remedy("name those columns with --column, or leave out --rescale-to"),
            );
        }
        self.record(ScreeningStep::NothingRescaled);
        Ok(())
    }

    /// The formula fitted to the other rows, with a range a little wider than theirs.
    fn absolute_fit(&self) -> Result<Model> {
        let absolute = self.kept_rows().filter(|(_, row)| !row.is_relative());
        if absolute.count() <= fitted_slots(self.form).len() {
            return Err(Error::data(
                "there are too few absolute measurements to give the relative ones a reference value",
            )
            .with_remedy(GIVE_A_REFERENCE));
        }
        let mut model = self.fit_absolute_rows().map_err(|error| {
            error.with_note("in the fit to the absolute measurements, which gives the relative ones their reference")
        })?;
        for region in &mut model.domain.regions {
            // An apparatus for a solution is calibrated with the pure liquid.
            region.salinity.low = 0.0;
            region.temperature.low -= REACH;
            region.temperature.high += REACH;
        }
        Ok(model)
    }

    fn fit_absolute_rows(&self) -> Result<Model> {
        let is_absolute = |row: &Row| !row.is_relative();
        let verdicts = self.judge_sets(is_absolute)?;
        let rows = self.observe(|row| {
            is_absolute(row) && verdicts.get(&row.set).is_none_or(|verdict| verdict.kept)
        })?;
        let fitted = FittedCurve::find(self.form, &self.data, &rows, self.progress)?;
        match fitted.solution().converged {
            true => Ok(fitted.model_with(&fitted.solution().parameters)),
            false => Err(Error::data("the fit did not converge").with_remedy(GIVE_A_REFERENCE)),
        }
    }
}
