//! Everything that one fit found, and its verdict.

use std::path::PathBuf;

use serde::{Serialize, Serializer};

use super::bins::Bin;
use super::bootstrap::Bootstrap;
use super::cross_validation::CrossValidation;
use super::estimate::{Estimate, Parameter};
use super::notes::{FitNote, Trouble};
use super::range;
use super::request::FitRequest;
use super::rows::{FileRead, Rows, SetOutcome};
use crate::model::Model;
use crate::model::domain::Domain;
use crate::notes::{Note, Notes};
use crate::numerics::statistics::Statistics;
use crate::proof::outcome::{Check, CheckStatus};

/// What a [`Fit`](crate::Fit) found. It passes if the parameters are a minimum that the data determine, and the
/// curve behaves physically.
#[derive(Debug, Serialize)]
pub struct FitResult {
    /// The fitted model, under the id of the one that was given.
    #[serde(serialize_with = "describe")]
    pub(crate) model: Model,
    #[serde(flatten)]
    pub(crate) estimate: Estimate,
    pub(crate) statistics: Statistics,
    /// The same rows against the model as it was given.
    pub(crate) statistics_before: Statistics,
    pub(crate) cross_validation: Option<CrossValidation>,
    pub(crate) bootstrap: Option<Bootstrap>,
    pub(crate) checks: Vec<Check>,
    pub(crate) files: Vec<FileRead>,
    /// How the data were read and screened.
    pub(crate) steps: Vec<String>,
    pub(crate) screening: Vec<SetOutcome>,
    pub(crate) bins: Option<Vec<Bin>>,
    /// The command that repeats the fit, with no folders in it.
    #[serde(rename = "command_line")]
    pub(crate) command: String,
    /// The model file that was written.
    pub(crate) saved: Option<String>,
    pub(crate) rows: Rows,
    /// The model as it was given, and the options.
    #[serde(skip)]
    pub(crate) request: FitRequest,
    /// The IAPWS equation for the substance, if there is one.
    #[serde(skip)]
    pub(crate) standard: Option<Box<Model>>,
    /// The temperatures and salinities of the rows that were fitted.
    #[serde(skip)]
    pub(crate) data_domain: Domain,
    /// The fitted model under a name of its own, with its uncertainty. `finish` makes it.
    #[serde(skip)]
    pub(crate) published: Option<Box<Model>>,
    #[serde(skip)]
    pub(crate) warnings: Notes,
}

impl FitResult {
    /// The fitted model, with its range and its uncertainty. Its id ends in `-refit`.
    ///
    /// The model of a fit that has not passed is no result, and carries a warning that says so.
    pub fn model(&self) -> &Model {
        self.published.as_deref().unwrap_or(&self.model)
    }

    /// The value of a fitted parameter.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        Some(self.named(name)?.value)
    }

    /// The 95 % interval of a fitted parameter, if the fit settled.
    pub fn interval(&self, name: &str) -> Option<[f64; 2]> {
        self.named(name)?.interval
    }

    /// The root mean square of the residuals of the fitted rows, in mN/m.
    pub fn rms(&self) -> f64 {
        self.statistics.rms.unwrap_or(f64::NAN)
    }

    /// The physical checks of the fitted curve.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    fn named(&self, name: &str) -> Option<&Parameter> {
        self.estimate.parameters.iter().find(|p| p.name == name)
    }

    pub(crate) fn original(&self) -> &Model {
        &self.request.model
    }

    /// The verdict: why the fit does not pass, if it does not.
    pub(crate) fn trouble(&self) -> Option<Trouble<'_>> {
        let with_status = |status| self.checks.iter().filter(move |c| c.status == status);
        let failed = Vec::from_iter(with_status(CheckStatus::Fail).map(Check::name));
        match (&self.estimate.precision, &self.estimate.undetermined[..]) {
            (None, []) => Some(Trouble::NotConverged),
            (None, names) => Some(Trouble::Undetermined(names)),
            _ if !failed.is_empty() => Some(Trouble::Unphysical(failed)),
            _ if with_status(CheckStatus::Pass).count() == 0 => Some(Trouble::Unchecked),
            _ => None,
        }
    }

    /// The last step of a fit, once the caveats are all known. `inputs` are the files that it read.
    pub(super) fn finish(&mut self, inputs: &[PathBuf]) {
        self.warnings.extend(&self.estimate.caveats);
        let mut model = Model {
            id: format!("{}-refit", self.model.id),
            name: self.name(),
            source: self.source(),
            fit: self.record(),
            domain: range::zoned(&self.model.domain, &self.data_domain),
            paths: inputs.to_vec(),
            ..self.model.clone()
        };
        if let Some(trouble) = self.trouble() {
            let note = Note::from(FitNote::NoResult(trouble)).at(&model.id);
            model.warnings.push(note);
        }
        self.published = Some(Box::new(model));
    }
}

/// The names and values of the constants that were fitted, or of those that were not.
pub(super) fn values(model: &Model, fitted: bool) -> serde_json::Map<String, serde_json::Value> {
    let chosen = model.constants.iter().filter(|c| c.fitted == fitted);
    // A formula without a Tc has an infinite one.
    let chosen = chosen.filter(|c| c.value.is_finite());
    chosen.map(|c| (c.name.clone(), c.value.into())).collect()
}

fn describe<S: Serializer>(model: &Model, serializer: S) -> Result<S::Ok, S::Error> {
    let (kelvin, salinity) = (model.domain.temperatures(), model.domain.salinities());
    let description = serde_json::json!({
        "id": model.id,
        "substance": model.substance.id,
        "formula": model.formula_text,
        "unit": model.unit.to_string(),
        "constants": values(model, false),
        "range": [kelvin.low, kelvin.high],
        "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
    });
    description.serialize(serializer)
}
