//! The result of a fit, as the library gives it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::outcome::FitOutcome;
use super::record::published;
use crate::model::Model;
use crate::notes::Notes;
use crate::proof::outcome::Check;

/// What a [`Fit`](crate::Fit) found. It passes if the parameters are a minimum that the data determine, and the
/// curve behaves physically.
#[derive(Debug, Serialize)]
pub struct FitResult {
    /// The value of each fitted parameter, by name.
    #[serde(skip)]
    pub parameters: BTreeMap<String, f64>,
    /// The standard error of each, by name. It is empty if the fit did not settle.
    #[serde(skip)]
    pub standard_errors: BTreeMap<String, f64>,
    /// The names in the order of the model, which is that of `covariance`.
    #[serde(skip)]
    pub parameter_names: Vec<String>,
    /// The covariance of the parameters, row by row, if the fit settled.
    #[serde(skip)]
    pub covariance: Option<Vec<Vec<f64>>>,
    /// Σ weight × residual².
    #[serde(skip)]
    pub chi_square: f64,
    /// The model file that was written.
    pub(super) saved: Option<String>,
    #[serde(flatten)]
    pub(super) outcome: FitOutcome,
    #[serde(skip)]
    published: Model,
    #[serde(skip)]
    pub(super) warnings: Notes,
}

impl FitResult {
    /// `inputs` are the files that the fit read.
    pub(super) fn new(outcome: FitOutcome, warnings: Notes, inputs: &[PathBuf]) -> Self {
        let found = &outcome.assessment;
        let each = found.parameters.iter();
        Self {
            parameters: each.clone().map(|p| (p.name.clone(), p.value)).collect(),
            standard_errors: each
                .filter_map(|p| Some((p.name.clone(), p.standard_error?)))
                .collect(),
            parameter_names: found.parameter_names.clone(),
            covariance: found.covariance.clone(),
            chi_square: found.chi_square,
            saved: None,
            published: published(&outcome, inputs),
            outcome,
            warnings,
        }
    }

    /// The fitted model, with its range and its uncertainty. Its id ends in `-refit`.
    ///
    /// The model of a fit that has not passed is no result, and carries a warning that says so.
    pub fn model(&self) -> &Model {
        &self.published
    }

    /// The value of a fitted parameter.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.parameters.get(name).copied()
    }

    /// The 95 % interval of a fitted parameter, if the fit settled.
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        let mut parameters = self.outcome.assessment.parameters.iter();
        parameters
            .find(|parameter| parameter.name == name)?
            .interval
    }

    /// The root mean square of the residuals of the fitted rows, in mN/m.
    pub fn rms(&self) -> f64 {
        self.outcome.statistics.rms.unwrap_or(f64::NAN)
    }

    /// The physical checks of the fitted curve.
    pub fn checks(&self) -> &[Check] {
        &self.outcome.checks
    }
}
