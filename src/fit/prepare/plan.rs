//! What is to be done to the data before a fit, from flags or from a published procedure.

use std::str::FromStr;

use serde::Deserialize;

use super::reference::ReferenceValue;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::fit::bins::Bins;
use crate::fit::weights::WeightingOptions;

/// A smaller weight than this is an exclusion, and should be written as one.
const LEAST_WEIGHT: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub struct ScreeningPlan {
    /// The source of the procedure, if the plan follows one.
    pub citation: Option<String>,
    /// The steps of that procedure that are skipped or changed.
    pub departures: Vec<ProcedureStep>,
    /// The names of sets to leave out.
    pub excluded: Vec<String>,
    /// With none, relative measurements stay as they are.
    pub references: Vec<ReferenceValue>,
    pub require_purity: bool,
    /// In mN/m.
    pub max_residual: Option<f64>,
    pub age: Option<Age>,
    pub bins: Option<Bins>,
    pub weighting: WeightingOptions,
}

// A step of a procedure. Doc comments on these would be printed by `--help`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ProcedureStep {
    Rescale,
    Purity,
    Outliers,
    Age,
}

/// The weight of the sets from before a year.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Age {
    pub before: i32,
    pub weight: f64,
}

impl Age {
    fn is_valid(self) -> bool {
        (LEAST_WEIGHT..=1.0).contains(&self.weight)
    }

    fn parse(text: &str) -> Option<Self> {
        let (year, weight) = text.split_once('=')?;
        Some(Self {
            before: year.trim().parse().ok()?,
            weight: weight.trim().parse().ok()?,
        })
    }
}

impl FromStr for Age {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
            .filter(|age| age.is_valid())
            .ok_or_else(|| {
                Error::usage(format!("`{text}` is not a year and a weight"))
                    .with_remedy("write it like 1920=0.5, with a weight above 0 and up to 1")
            })
    }
}

/// A file under `procedures/` in the reference data.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProcedureFile {
    #[expect(dead_code, reason = "`Definition::parse` checks it")]
    format: Option<i64>,
    citation: String,
    #[serde(default)]
    rescale: bool,
    #[serde(default)]
    require_purity: bool,
    max_residual: Option<f64>,
    age: Option<Age>,
    bins: Option<Bins>,
}

impl ProcedureFile {
    fn is_valid(&self) -> bool {
        self.max_residual.is_none_or(|limit| limit > 0.0)
            && self.age.is_none_or(Age::is_valid)
            && self.bins.is_none_or(Bins::is_valid)
    }
}

impl ScreeningPlan {
    /// Whether a step fits a formula to the data.
    pub fn needs_fit(&self) -> bool {
        self.max_residual.is_some() || self.references.iter().any(ReferenceValue::needs_fit)
    }

    /// The procedure of this name in the reference data.
    pub fn procedure(name: &str, catalogue: &Catalogue) -> Result<Self> {
        let definition = catalogue.procedure(name)?;
        let file: ProcedureFile = definition.parse()?;
        if !file.is_valid() {
            return Err(
                Error::definition("a figure of the procedure is out of range")
                    .in_file(definition.name)
                    .with_remedy(
                        "give a limit and widths above 0, and a weight above 0 and up to 1",
                    ),
            );
        }
        Ok(Self {
            citation: Some(file.citation),
            references: Vec::from_iter(file.rescale.then_some(ReferenceValue::Absolute)),
            require_purity: file.require_purity,
            max_residual: file.max_residual,
            age: file.age,
            bins: file.bins,
            ..Self::default()
        })
    }
}
