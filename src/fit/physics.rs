//! The physical checks of a fitted curve, over its range.

use super::request::FitRequest;
use super::rows::FittedRows;
use crate::error::Result;
use crate::measurements::Row;
use crate::model::{Model, TC};
use crate::notes::Notes;
use crate::proof;
use crate::proof::outcome::{Check, CheckMethod, Failure};
use crate::text::significant;

/// `rms` is that of the residuals of the fitted `model`.
pub fn check(
    request: &FitRequest,
    model: &Model,
    rows: &FittedRows,
    rms: f64,
    warnings: &mut Notes,
) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    if model.domain.temperatures().low < model.tc() {
        let options = proof::ProofOptions {
            require_proof: request.options.require_proof.unwrap_or(true),
            ..Default::default()
        };
        let found = proof::check(model, &request.catalogue, options)?;
        checks = found.checks;
        warnings.extend(found.warnings);
    }
    checks.extend(
        model.constants[TC]
            .fitted
            .then(|| data_below_critical(model, rows, rms)),
    );
    Ok(checks)
}

/// A fitted Tc cannot lie below a row that measured a surface.
fn data_below_critical(model: &Model, rows: &FittedRows, rms: f64) -> Check {
    let failure = |row: Row| {
        let (sigma, tc) = (significant(row.sigma, 6), significant(model.tc(), 9));
        let what = format!("σ is {sigma} mN/m, but the fitted Tc is {tc} K");
        Failure {
            file: Some(rows.data.files[row.file as usize].name.clone()),
            line: Some(row.line as usize),
            ..Failure::at(model, row.temperature, row.point().salinity, what)
        }
    };
    let failures = (rows.used().map(|fitted| fitted.row)).filter(|row| {
        row.temperature >= model.tc() && row.sigma > row.uncertainty.unwrap_or(2.0 * rms)
    });
    let (name, count) = ("data-below-critical", rows.used().count());
    Check::judged(
        model,
        name,
        CheckMethod::Comparison,
        count,
        failures.map(failure).collect(),
    )
}
