//! Everything that one fit found, and its verdict.

use serde::{Serialize, Serializer};

use super::assess::FitAssessment;
use super::bins::Bin;
use super::notes::FitTrouble;
use super::request::FitRequest;
use super::rows::{FittedRows, FittedSet};
use crate::measurements::ColumnRecord;
use crate::model::Model;
use crate::model::fit_record::DataFile;
use crate::numerics::statistics::Statistics;
use crate::proof::outcome::{Check, CheckStatus};

#[derive(Debug, Serialize)]
pub struct FitOutcome {
    /// The fitted model with the range of the result, under the id of the one that was given.
    #[serde(serialize_with = "describe")]
    pub model: Model,
    #[serde(flatten)]
    pub assessment: FitAssessment,
    pub statistics: Statistics,
    /// The same rows against the model as it was given.
    pub statistics_before: Statistics,
    pub checks: Vec<Check>,
    pub files: Vec<FileRead>,
    /// How the data were read and screened.
    pub steps: Vec<String>,
    #[serde(rename = "screening")]
    pub sets: Vec<FittedSet>,
    pub bins: Option<Vec<Bin>>,
    /// The command that repeats the fit, with no folders in it.
    pub command_line: String,
    pub rows: FittedRows,
    /// The model as it was given, and the options.
    #[serde(skip)]
    pub request: FitRequest,
    /// The IAPWS equation for the substance, if there is one.
    #[serde(skip)]
    pub standard: Option<Model>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FileRead {
    #[serde(flatten)]
    pub origin: DataFile,
    pub columns: Vec<ColumnRecord>,
}

impl FitOutcome {
    /// The verdict: why the fit does not pass, if it does not.
    pub fn trouble(&self) -> Option<FitTrouble<'_>> {
        let with_status = |status| self.checks.iter().filter(move |c| c.status == status);
        let failed = Vec::from_iter(with_status(CheckStatus::Fail).map(Check::name));
        match (
            &self.assessment.precision,
            &self.assessment.undetermined[..],
        ) {
            (None, []) => Some(FitTrouble::NotConverged),
            (None, names) => Some(FitTrouble::Undetermined(names)),
            _ if !failed.is_empty() => Some(FitTrouble::Unphysical(failed)),
            _ if with_status(CheckStatus::Pass).count() == 0 => Some(FitTrouble::Unchecked),
            _ => None,
        }
    }
}

/// The names and values of the constants that were fitted, or of those that were not.
pub fn constants_of(model: &Model, fitted: bool) -> serde_json::Map<String, serde_json::Value> {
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
        "constants": constants_of(model, false),
        "range": [kelvin.low, kelvin.high],
        "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
    });
    description.serialize(serializer)
}
