//! The result of one check on one model.

use std::fmt;

use serde::Serialize;

use crate::model::Model;
use crate::numerics::statistics::Statistics;

/// The name of the check that a file or row of a library can be used as a model.
pub const DEFINITION: &str = "definition";

/// How a check ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CheckStatus {
    /// It held everywhere that it was tried.
    Pass,
    /// It did not.
    Fail,
    /// It does not apply, or had nothing to try.
    Skipped,
}

/// What a verdict rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum CheckMethod {
    Comparison,
    Sampled,
    Proof,
}

/// One check on one model.
#[derive(Clone, Debug, Serialize)]
pub struct Check {
    pub(crate) id: String,
    pub(crate) status: CheckStatus,
    /// Whether it fails only as it did in a baseline, and so does not fail the run.
    pub(crate) known: bool,
    pub(crate) method: CheckMethod,
    /// The cells compared, points sampled or boxes proved.
    pub(crate) count: usize,
    pub(crate) failures: Vec<Failure>,
    pub(crate) statistics: Option<Statistics>,
    /// The temperatures covered, in K.
    pub(crate) range: Option<[f64; 2]>,
    /// Why it was skipped, or what else a reader should know.
    pub(crate) note: Option<String>,
}

/// A point at which a check fails.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Failure {
    /// NaN, and null in JSON, for a file or row that cannot be used.
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub expected: Option<f64>,
    pub actual: Option<f64>,
    pub tolerance: Option<f64>,
    /// The stretch of temperature over which a property fails, in K.
    pub range: Option<[f64; 2]>,
    /// How large the fault is: how far σ is off, goes below zero or rises, in mN/m; or Tc, in K.
    pub size: Option<f64>,
    pub file: Option<String>,
    pub line: Option<usize>,
    /// Whether it is only the lack of a proof, and no fault that was seen.
    #[serde(skip)]
    pub is_open: bool,
    /// All of the above in one sentence.
    pub message: String,
}

impl Failure {
    /// A failure of `model` at a point, whose message names the point and then says `what`.
    pub fn at(model: &Model, kelvin: f64, salinity: f64, what: impl fmt::Display) -> Self {
        Self {
            temperature: kelvin,
            salinity: model.is_saline().then_some(salinity),
            message: format!("at {}: {what}", model.describe_point(kelvin, salinity)),
            ..Self::default()
        }
    }

    /// With the figures of a comparison.
    pub fn comparing(self, expected: f64, actual: f64, tolerance: f64) -> Self {
        Self {
            expected: Some(expected),
            actual: Some(actual),
            tolerance: Some(tolerance),
            size: Some((actual - expected).abs()).filter(|size| size.is_finite()),
            ..self
        }
    }
}

impl Check {
    /// A check that tried `count` things. One that tried nothing is skipped, never passed.
    pub(crate) fn judged(
        model: &Model,
        name: &str,
        method: CheckMethod,
        count: usize,
        failures: Vec<Failure>,
    ) -> Self {
        Self::of_id(&model.id, name, method, count, failures)
    }

    /// The same, where there is only the id of a model.
    pub(crate) fn of_id(
        id: &str,
        name: &str,
        method: CheckMethod,
        count: usize,
        failures: Vec<Failure>,
    ) -> Self {
        let status = match (count, failures.is_empty()) {
            (_, false) => CheckStatus::Fail,
            (0, true) => CheckStatus::Skipped,
            (_, true) => CheckStatus::Pass,
        };
        Self {
            id: format!("{id}/{name}"),
            status,
            known: false,
            method,
            count,
            failures,
            statistics: None,
            range: None,
            note: None,
        }
    }

    pub(crate) fn skipped(
        model: &Model,
        name: &str,
        method: CheckMethod,
        reason: impl Into<String>,
    ) -> Self {
        Self {
            note: Some(reason.into()),
            ..Self::judged(model, name, method, 0, Vec::new())
        }
    }

    /// `<model>/<name>`, such as `water/table`.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether it passed, failed or was skipped.
    pub fn status(&self) -> CheckStatus {
        self.status
    }

    /// One sentence for each point at which it fails.
    pub fn failure_messages(&self) -> impl Iterator<Item = &str> {
        self.failures.iter().map(|failure| failure.message.as_str())
    }

    /// The part of the id after the model, such as `table`.
    pub fn name(&self) -> &str {
        self.id.rsplit('/').next().unwrap_or_default()
    }
}
