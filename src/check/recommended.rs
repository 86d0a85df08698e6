//! The check `uncertainty`: the formula against the values that IAPWS recommends.

use crate::model::Model;
use crate::model::substance::Recommended;
use crate::numerics::residuals::normalised_error;
use crate::numerics::statistics::{Accumulator, EnBasis, within_uncertainty};
use crate::proof::outcome::{Check, CheckMethod, Failure};
use crate::text::fixed;
use crate::units::Window;

const NAME: &str = "uncertainty";

/// A recommended value beside the model's.
pub struct Residual<'a> {
    pub row: &'a Recommended,
    pub model_sigma: f64,
    /// Recommended minus model.
    pub residual: f64,
    pub en: f64,
}

impl Residual<'_> {
    pub fn agrees(&self) -> bool {
        within_uncertainty(self.en)
    }
}

/// One for each recommended value that is inside both `window` and the model's range.
pub fn compare(model: &Model, window: Window) -> Vec<Residual<'_>> {
    let mut residuals = Vec::new();
    for row in &model.substance.recommended {
        let at = model.domain.locate(row.kelvin, 0.0);
        if window.contains(row.kelvin) && at.region.is_some() {
            let model_sigma = model.sigma(at.kelvin, 0.0);
            let residual = row.sigma.value() - model_sigma;
            let en = normalised_error(residual, Some(row.uncertainty.value()), None);
            residuals.push(Residual {
                row,
                model_sigma,
                residual,
                en: en.unwrap_or(f64::NAN),
            });
        }
    }
    residuals
}

pub fn check(model: &Model, window: Window) -> Check {
    let residuals = compare(model, window);
    if residuals.is_empty() {
        let reason = match model.substance.recommended.is_empty() {
            true => "no recommended values exist",
            false => "no recommended value is in range",
        };
        return Check::skipped(model, NAME, CheckMethod::Comparison, reason);
    }
    let mut statistics = Accumulator::default();
    for point in &residuals {
        statistics.add(point.row.sigma.value(), point.residual, Some(point.en));
    }
    let outside = residuals.iter().filter(|point| !point.agrees());
    let failures = outside.map(|point| failure(model, point)).collect();
    Check {
        statistics: Some(statistics.finish(EnBasis::Data)),
        ..Check::judged(
            model,
            NAME,
            CheckMethod::Comparison,
            residuals.len(),
            failures,
        )
    }
}

fn failure(model: &Model, point: &Residual<'_>) -> Failure {
    let row = point.row;
    let what = format!(
        "expected {}, actual {}, tolerance {} mN/m",
        row.sigma,
        fixed(point.model_sigma, 4),
        row.uncertainty
    );
    let (expected, tolerance) = (row.sigma.value(), row.uncertainty.value());
    Failure {
        line: Some(row.line),
        ..Failure::at(model, row.kelvin, 0.0, what).comparing(
            expected,
            point.model_sigma,
            tolerance,
        )
    }
}
