//! The `[fit]` section of a model file.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The fit that gave a model its parameters. Only the first six keys affect any value.
#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FitRecord {
    /// The names of the fitted values, in the order of `covariance`.
    pub parameters: Vec<String>,
    /// Their covariance matrix, from standard uncertainties.
    pub covariance: Vec<Vec<f64>>,
    /// What expands the standard uncertainty of the curve to about 95 %; 2 by default.
    pub coverage_factor: Option<f64>,
    /// The expanded uncertainty is nowhere below this, in mN/m: the least that a single source states.
    pub least_uncertainty: Option<f64>,
    /// The same for each temperature, as pairs of T in K and U in mN/m. It is linear between them.
    #[serde(default)]
    pub band_floor: Vec<[f64; 2]>,
    /// If this is false, the data could not show how far off the curve may be, and it has no uncertainty.
    pub states_uncertainty: Option<bool>,
    /// Which errors the covariance allows for.
    pub error_basis: Option<ErrorBasis>,
    /// The standard deviations that two or more data sets showed.
    pub set_errors: Option<SetErrors>,
    /// The lowest and the highest temperature that was fitted, in K.
    pub data_range: Option<[f64; 2]>,
    /// The same for the salinity, in g/kg.
    pub data_salinity_range: Option<[f64; 2]>,
    pub covariance_scaling: Option<Scaling>,
    pub weights: Option<Weights>,
    pub chi_square: Option<f64>,
    pub degrees_of_freedom: Option<usize>,
    /// The root mean square of the residuals, in mN/m.
    pub rms: Option<f64>,
    /// The program that made the fit, and its version.
    pub tool: Option<String>,
    /// The command that made the fit, without the folders of its files.
    pub command: Option<String>,
    /// The files that were read.
    #[serde(default)]
    pub data: Vec<DataFile>,
    /// How they were read, and what was done to the rows before the fit.
    #[serde(default)]
    pub steps: Vec<String>,
    /// The data sets.
    #[serde(default)]
    pub sets: Vec<SetRecord>,
    /// What a reader should know before relying on the constants or their uncertainty.
    #[serde(default)]
    pub caveats: Vec<String>,
}

/// Which errors the uncertainty of a fitted curve allows for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum ErrorBasis {
    /// The scatter of the rows, and the errors that the rows of each data set share.
    Sets,
    /// The scatter of one set, and its stated uncertainty as an error that all its rows share.
    StatedUncertainty,
    /// The scatter of one set that states no uncertainty.
    ScatterAlone,
    /// The scatter of the rows, as if they were independent.
    IndependentRows,
}

/// The standard deviations of the errors of a row.
#[derive(Clone, Copy, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetErrors {
    /// Of a row within a usual set, in mN/m. A weighted fit of version 0.2 gave it as a multiple of u.
    pub scatter: f64,
    /// Of the offsets of the sets beyond what they state, in mN/m.
    pub offset: f64,
    /// Of the slopes of the sets, in mN/(m·K). Only version 0.2 gave it.
    pub slope: Option<f64>,
}

impl ErrorBasis {
    /// What follows "It allows for".
    pub fn describe(self) -> &'static str {
        match self {
            Self::Sets => {
                "the scatter of the rows, and the errors that the rows of each data set share"
            }
            Self::StatedUncertainty => {
                "the scatter of the one data set, and its stated uncertainty as an error that all its rows share"
            }
            Self::ScatterAlone => "the scatter of the one data set alone",
            Self::IndependentRows => "the scatter of the rows alone, as if they were independent",
        }
    }

    /// What no figure of such a fit can hold.
    pub fn limit(self) -> &'static str {
        match self {
            Self::Sets => "No method can see an error that every data set shares.",
            Self::StatedUncertainty => "It leaves out any error that the source did not state.",
            Self::ScatterAlone | Self::IndependentRows => {
                "It leaves out any error that all the data share."
            }
        }
    }
}

/// How the rows were weighted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Weights {
    /// By 1/u², with u = U/2.
    InverseVariance,
    /// All alike.
    Equal,
    /// So that each data set counts as about one measurement.
    BySet,
}

/// Where the size of the covariance comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Scaling {
    /// The scatter of the rows: it is multiplied by the reduced χ².
    ReducedChiSquare,
    /// The stated uncertainties of the rows.
    Absolute,
}

/// A file of data.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DataFile {
    /// Its name, without the folder.
    pub file: String,
    /// The SHA-256 of its bytes.
    pub sha256: Option<String>,
}

/// A data set, and its part in the fit.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SetRecord {
    pub set: String,
    pub rows: usize,
    /// What multiplies the weights of its rows; 0 if it was dropped.
    pub weight: f64,
    pub reason: Option<String>,
    pub citation: Option<String>,
}

impl FitRecord {
    /// Version 0.1 took every row as independent, and did not record that.
    pub fn brought_up_to_date(mut self) -> Self {
        let sets = self.sets.iter().filter(|set| set.weight > 0.0).count();
        if self.error_basis.is_none() && sets > 1 {
            self.caveats.push(format!(
                "its uncertainty treats the rows of {sets} data sets as independent, and may be far too small; fit it again"
            ));
        }
        self.error_basis.get_or_insert(ErrorBasis::IndependentRows);
        self
    }

    /// For reports: what the uncertainty means, and any doubts about it.
    pub fn describe(&self) -> String {
        if self.states_uncertainty == Some(false) {
            return "None is stated, since it was fitted to one data set that states none."
                .to_owned();
        }
        let basis = self.error_basis.unwrap_or(ErrorBasis::IndependentRows);
        let caveats = (self.caveats.iter()).map(|caveat| format!(" Caution: {caveat}."));
        format!(
            "That of the fitted curve, at about 95 %. It allows for {}. {}{}",
            basis.describe(),
            basis.limit(),
            caveats.collect::<String>()
        )
    }
}
