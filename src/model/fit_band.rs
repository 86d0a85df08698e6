//! The uncertainty that follows from the `[fit]` section of a model file.

use super::Model;
use super::fit_record::FitRecord;
use crate::error::{Error, Result};
use crate::numerics::interpolation::linear;
use crate::numerics::scalar::{Dual, Scalar};

/// A variance this much smaller than its terms has lost all but two digits to rounding.
const CANCELLATION: f64 = 1e-13;
/// How far rounding may have moved a correlation.
const SLACK: f64 = 1e-9;

impl FitRecord {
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
