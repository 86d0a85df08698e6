//! The `[fit]` section of a model file, and the uncertainty that follows from it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Model;
use crate::error::{Error, Result};
use crate::numerics::interpolation::linear;
use crate::numerics::scalar::{Dual, Scalar};

/// A variance this much smaller than its terms has lost all but two digits to rounding.
const CANCELLATION: f64 = 1e-13;
/// How far rounding may have moved a correlation.
const SLACK: f64 = 1e-9;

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

    /// Checks that the record belongs to `model`, and that its matrix can be a covariance.
    pub fn verify(&self, model: &Model) -> Result<()> {
        let cause = if !self.matches(model) {
            "the covariance does not match the model's parameters"
        } else if !is_covariance(&self.covariance) {
            "this is not a covariance: it must be symmetric, with variances of 0 or more and correlations within ±1"
        } else if !(1.0..=1e3).contains(&self.coverage()) {
            "the coverage factor is not a number from 1 to 1000"
        } else if !(0.0..f64::INFINITY).contains(&self.least_uncertainty.unwrap_or(0.0)) {
            "the least uncertainty is not a finite number of 0 or more"
        } else if !is_floor(&self.band_floor) {
            "the floor of the band must go from cold to hot, with finite figures of 0 or more"
        } else if !(self.data_range.iter().chain(&self.data_salinity_range))
            .all(|[low, high]| low <= high)
        {
            "the range of the data does not go from low to high"
        } else {
            return Ok(());
        };
        Err(Error::definition(cause).with_remedy("save the fit again, or remove the [fit] section"))
    }

    /// Whether each name is that of a different constant of `model`, with its row and column.
    fn matches(&self, model: &Model) -> bool {
        let (names, size) = (&self.parameters, self.parameters.len());
        let is_square =
            self.covariance.len() == size && self.covariance.iter().all(|row| row.len() == size);
        let are_constants = (names.iter().enumerate())
            .all(|(i, name)| model.slot(name).is_some() && !names[..i].contains(name));
        size > 0 && is_square && are_constants
    }

    fn coverage(&self) -> f64 {
        self.coverage_factor.unwrap_or(2.0)
    }

    /// The expanded uncertainty of the fitted curve at a point, unless rounding has swamped it.
    pub fn uncertainty(&self, model: &Model, kelvin: f64, salinity: f64) -> Option<f64> {
        if self.states_uncertainty == Some(false) {
            return None;
        }
        let least = floor_at(&self.band_floor, kelvin).max(self.least_uncertainty.unwrap_or(0.0));
        let mut gradient = Vec::with_capacity(self.parameters.len());
        for name in &self.parameters {
            gradient.push(model.sensitivity(model.slot(name)?, kelvin, salinity));
        }
        let (mut variance, mut size) = (0.0, 0.0);
        for (row, left) in self.covariance.iter().zip(&gradient) {
            for (cell, right) in row.iter().zip(&gradient) {
                variance += left * cell * right;
                size += (left * cell * right).abs();
            }
        }
        (size.is_finite() && variance >= CANCELLATION * size)
            .then(|| (self.coverage() * variance.sqrt()).max(least))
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

/// The least uncertainty that pairs of T and U give at `kelvin`: linear between them, constant beyond
/// them, and 0 if there are none.
pub fn floor_at(floor: &[[f64; 2]], kelvin: f64) -> f64 {
    let (colder, hotter) = floor.split_at(floor.partition_point(|[at, _]| *at <= kelvin));
    linear(colder.last().copied(), hotter.first().copied(), kelvin).unwrap_or(0.0)
}

fn is_floor(floor: &[[f64; 2]]) -> bool {
    floor.is_sorted_by(|[cold, _], [hot, _]| cold < hot)
        && (floor.as_flattened().iter()).all(|figure| (0.0..f64::INFINITY).contains(figure))
}

/// Whether a square matrix is symmetric, with correlations within ±1.
fn is_covariance(matrix: &[Vec<f64>]) -> bool {
    let mut cells = (0..matrix.len()).flat_map(|i| (0..=i).map(move |j| (i, j)));
    cells.all(|(i, j)| {
        let most = matrix[i][i].sqrt() * matrix[j][j].sqrt();
        (matrix[i][j] - matrix[j][i]).abs() <= SLACK * most
            && matrix[i][j].abs() <= (1.0 + SLACK) * most
    })
}

impl Model {
    /// ∂σ/∂c for the constant c in `slot`.
    pub(crate) fn sensitivity(&self, slot: usize, kelvin: f64, salinity: f64) -> f64 {
        let (kelvin, salinity) = (Dual::constant(kelvin), Dual::constant(salinity));
        let sigma: Dual<f64> = self.sigma_with(kelvin, salinity, |other| {
            let value = self.constants[other].value;
            match other == slot {
                true => Dual::variable(value, 0),
                false => Dual::fixed(value),
            }
        });
        sigma.derivatives[0]
    }
}
