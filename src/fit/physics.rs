//! The physical checks of a fitted curve, over its range.

use super::report::FitResult;
use crate::error::Result;
use crate::measurements::store::Row;
use crate::model::TC;
use crate::proof;
use crate::proof::outcome::{Check, Failure, Method};
use crate::text::significant;

impl FitResult {
    pub(super) fn check_physics(&mut self) -> Result<()> {
        if self.model.domain.temperatures().low < self.model.tc() {
            let options = proof::Options {
                require_proof: self.request.options.require_proof.unwrap_or(true),
                ..Default::default()
            };
            let found = proof::check(&self.model, &self.request.catalogue, options)?;
            self.checks = found.checks;
            self.warnings.extend(found.warnings);
        }
        if self.model.constants[TC].fitted {
            self.checks.push(self.data_below_critical());
        }
        Ok(())
    }

    /// A fitted Tc cannot lie below a row that measured a surface.
    fn data_below_critical(&self) -> Check {
        let scatter = 2.0 * self.statistics.rms.unwrap_or(0.0);
        let failures = (self.rows.used().map(|fitted| fitted.row))
            .filter(|row| row.temperature >= self.model.tc())
            .filter(|row| row.sigma > row.uncertainty.unwrap_or(scatter))
            .map(|row| self.surface_above_critical(&row));
        Check::judged(
            &self.model,
            "data-below-critical",
            Method::Comparison,
            self.statistics.n,
            failures.collect(),
        )
    }

    fn surface_above_critical(&self, row: &Row) -> Failure {
        let what = format!(
            "σ is {} mN/m, but the fitted Tc is {} K",
            significant(row.sigma, 6),
            significant(self.model.tc(), 9)
        );
        let point = row.point();
        Failure {
            file: Some(self.rows.data.files[row.file as usize].name.clone()),
            line: Some(row.line as usize),
            ..Failure::at(&self.model, point.kelvin, point.salinity, what)
        }
    }
}
