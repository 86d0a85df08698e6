//! How well a model agrees with rows of data, overall and in each region of temperature.

use serde::Serialize;

use super::regions::TemperatureRegion;
use crate::fit::{SetDecision, UsualUncertainty};
use crate::measurements::Row;
use crate::numerics::residuals::normalised_error;
use crate::numerics::statistics::{Accumulator, EnBasis, Statistics};

/// Nothing beats a curve that passes this near the data, in mN/m.
const PERFECT_RMS: f64 = 1e-9;

#[derive(Clone, Debug, Serialize)]
pub struct Agreement {
    pub statistics: Statistics,
    /// Σ (residual/u)², with u = U/2, times any weights of the sets and the rows. Absent unless a row has a U.
    pub chi_square: Option<f64>,
    /// The rms with the weights of the sets, and of the rows, if any is not 1.
    pub weighted_rms: Option<f64>,
}

impl Agreement {
    /// Whether the residuals are more than rounding errors.
    pub fn has_room_to_improve(&self) -> bool {
        self.statistics.rms.is_some_and(|rms| rms > PERFECT_RMS)
    }

    /// χ² or the rms. Absent without rows.
    pub fn misfit(&self, weighted: bool) -> Option<f64> {
        if weighted {
            self.chi_square
        } else {
            self.weighted_rms.or(self.statistics.rms)
        }
    }
}

pub struct Agreements {
    pub overall: Agreement,
    pub by_region: Vec<Agreement>,
}

impl Agreements {
    /// Each row comes with its residual.
    pub fn of(
        rows: impl Iterator<Item = (Row, f64)>,
        sets: &[SetDecision],
        usual: UsualUncertainty,
        regions: &[TemperatureRegion],
    ) -> Self {
        let mut overall = Sums::default();
        let mut by_region = vec![Sums::default(); regions.len()];
        for (row, residual) in rows {
            let weight = sets[row.set as usize].weight * row.weight.unwrap_or(1.0);
            let standard = usual.standard(&row);
            overall.add(&row, residual, weight, standard);
            by_region[TemperatureRegion::index_of(regions, row.temperature)]
                .add(&row, residual, weight, standard);
        }
        Self {
            overall: overall.finish(),
            by_region: by_region.iter().map(Sums::finish).collect(),
        }
    }
}

#[derive(Clone, Default)]
struct Sums {
    statistics: Accumulator,
    chi_square: f64,
    lacks_uncertainty: bool,
    is_weighted: bool,
    weights: f64,
    weighted_squares: f64,
}

impl Sums {
    fn add(&mut self, row: &Row, residual: f64, weight: f64, standard: f64) {
        let en = normalised_error(residual, row.uncertainty, None);
        self.statistics.add(row.sigma, residual, en);
        self.weights += weight;
        self.weighted_squares += weight * residual * residual;
        self.is_weighted |= weight != 1.0;
        match standard > 0.0 {
            true => self.chi_square += weight * (residual / standard) * (residual / standard),
            false => self.lacks_uncertainty = true,
        }
    }

    fn finish(&self) -> Agreement {
        let statistics = self.statistics.finish(EnBasis::Data);
        Agreement {
            chi_square: (statistics.n > 0 && !self.lacks_uncertainty).then_some(self.chi_square),
            weighted_rms: self
                .is_weighted
                .then(|| (self.weighted_squares / self.weights).sqrt()),
            statistics,
        }
    }
}
