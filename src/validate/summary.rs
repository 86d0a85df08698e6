//! The counts and statistics of a group of rows: all of them, a data set, or a part of the range.

use std::f64::consts::SQRT_2;

use serde::Serialize;

use super::regression::Regression;
use super::rows::{JudgedRow, JudgedRows, RowVerdict, by_chunk, has_large_uncertainty};
use crate::model::domain::RangeStatus;
use crate::numerics::statistics::{Accumulator, EnBasis, Statistics};
use crate::numerics::student::coverage_factor;

/// An uncertainty is far larger than the model's when it is over this many times that.
const FAR_LARGER: f64 = 2.0;

/// Every row has passed, failed or is unjudged. The other counts cut across those.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Counts {
    pub rows: usize,
    pub passed: usize,
    pub failed: usize,
    pub unjudged: usize,
    pub extrapolated: usize,
    pub out_of_range: usize,
    /// The unjudged rows that agree only through a large uncertainty.
    #[serde(skip)]
    pub too_uncertain: usize,
    /// The failed rows that stand for a series which has not settled.
    #[serde(skip)]
    pub unsettled: usize,
}

impl Counts {
    pub fn judged(&self) -> usize {
        self.passed + self.failed
    }

    pub fn valid(&self) -> usize {
        self.rows - self.extrapolated - self.out_of_range
    }

    /// The rows in range that have no uncertainty on either side.
    pub fn without_uncertainty(&self) -> usize {
        self.unjudged - self.out_of_range - self.too_uncertain
    }
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub counts: Counts,
    /// Of the rows where the model has a value.
    pub statistics: Statistics,
    /// The index of the worst row.
    pub worst: Option<usize>,
    pub with_assumed_model_uncertainty: usize,
    pub without_data_uncertainty: usize,
    /// The rows whose uncertainty is so large that agreement says little.
    pub with_large_uncertainty: usize,
    /// The rows that agree only because their own uncertainty is far larger than the model's.
    pub agreeing_by_own_uncertainty: usize,
    /// The rows that have a calibration point.
    pub relative: usize,
    /// The sums of U over the rows where the model has a value.
    data_uncertainties: f64,
    model_uncertainties: f64,
    pub against_temperature: Regression,
    pub against_salinity: Regression,
}

impl Summary {
    /// Sums in the order given.
    pub fn of(rows: &JudgedRows, indices: impl Iterator<Item = usize>) -> Self {
        let (mut summary, sums) = Self::gather(rows, indices);
        summary.statistics = sums.finish(EnBasis::DataAndModel);
        summary
    }

    /// Of every row. Chunks of a fixed size are joined in order, so threads change no bit.
    pub fn of_all(rows: &JudgedRows) -> Self {
        let (mut summary, mut sums) = <(Self, Accumulator)>::default();
        for (chunk, chunk_sums) in by_chunk(rows.data.len(), |indices| Self::gather(rows, indices))
        {
            summary.append(&chunk, rows);
            sums.append(&chunk_sums);
        }
        summary.statistics = sums.finish(EnBasis::DataAndModel);
        summary
    }

    /// All but the statistics, and the sums that those come from.
    fn gather(rows: &JudgedRows, indices: impl Iterator<Item = usize>) -> (Self, Accumulator) {
        let mut summary = Self::default();
        let mut sums = Accumulator::default();
        let mut highest_severity = None;
        for index in indices {
            let row = rows.get(index);
            summary.count(&row);
            if let Some(residual) = row.residual {
                sums.add(row.data.sigma, residual, row.en);
                summary.data_uncertainties += row.data.uncertainty.unwrap_or(0.0);
                summary.model_uncertainties += row.model_uncertainty.unwrap_or(0.0);
                summary
                    .against_temperature
                    .add(row.data.temperature, residual);
                if let Some(salinity) = row.data.salinity {
                    summary.against_salinity.add(salinity, residual);
                }
            }
            if row.severity() > highest_severity {
                highest_severity = row.severity();
                summary.worst = Some(index);
            }
        }
        (summary, sums)
    }

    /// Adds what was gathered from later rows.
    fn append(&mut self, later: &Self, rows: &JudgedRows) {
        self.counts.rows += later.counts.rows;
        self.counts.passed += later.counts.passed;
        self.counts.failed += later.counts.failed;
        self.counts.unjudged += later.counts.unjudged;
        self.counts.extrapolated += later.counts.extrapolated;
        self.counts.out_of_range += later.counts.out_of_range;
        self.counts.too_uncertain += later.counts.too_uncertain;
        self.counts.unsettled += later.counts.unsettled;
        self.data_uncertainties += later.data_uncertainties;
        self.model_uncertainties += later.model_uncertainties;
        self.with_assumed_model_uncertainty += later.with_assumed_model_uncertainty;
        self.without_data_uncertainty += later.without_data_uncertainty;
        self.with_large_uncertainty += later.with_large_uncertainty;
        self.agreeing_by_own_uncertainty += later.agreeing_by_own_uncertainty;
        self.relative += later.relative;
        self.against_temperature.append(&later.against_temperature);
        self.against_salinity.append(&later.against_salinity);
        let [so_far, of_later] = [self.worst, later.worst]
            .map(|worst| worst.and_then(|index| rows.get(index).severity()));
        if of_later > so_far {
            self.worst = later.worst;
        }
    }

    /// The summary of those rows that have `status`, where this one is of all the `rows`.
    pub fn part(&self, rows: &JudgedRows, status: RangeStatus) -> Self {
        let count = match status {
            RangeStatus::Valid => self.counts.valid(),
            RangeStatus::Extrapolated => self.counts.extrapolated,
            RangeStatus::OutOfRange => self.counts.out_of_range,
        };
        match count {
            0 => Self::default(),
            _ if count == self.counts.rows => self.clone(),
            _ => {
                let indices = (0..self.counts.rows).filter(|i| rows.get(*i).range_status == status);
                Self::of(rows, indices)
            }
        }
    }

    /// The expanded uncertainty of the mean residual. What the data and the model state is taken to be
    /// common to all rows, so only the scatter averages out.
    pub fn bias_uncertainty(&self) -> Option<f64> {
        let Statistics { n, bias, rms, .. } = self.statistics;
        let (bias, rms) = (bias?, rms?);
        let scatter = match n {
            1 => 0.0,
            _ => {
                coverage_factor(n - 1)
                    * ((rms * rms - bias * bias).max(0.0) / (n - 1) as f64).sqrt()
            }
        };
        let [data, model] =
            [self.data_uncertainties, self.model_uncertainties].map(|sum| sum / n as f64);
        Some((data * data + model * model + scatter * scatter).sqrt()).filter(|u| *u > 0.0)
    }

    #[inline]
    fn count(&mut self, row: &JudgedRow) {
        let counts = &mut self.counts;
        counts.rows += 1;
        counts.passed += usize::from(row.verdict == RowVerdict::Pass);
        counts.failed += usize::from(row.verdict == RowVerdict::Fail);
        counts.unjudged += usize::from(row.verdict == RowVerdict::Unjudged);
        counts.extrapolated += usize::from(row.range_status == RangeStatus::Extrapolated);
        counts.out_of_range += usize::from(row.range_status == RangeStatus::OutOfRange);
        counts.too_uncertain += usize::from(row.is_too_uncertain());
        counts.unsettled += usize::from(row.is_unsettled);
        self.with_assumed_model_uncertainty += usize::from(row.model_uncertainty_is_assumed);
        self.without_data_uncertainty += usize::from(row.data.uncertainty.is_none());
        self.with_large_uncertainty += usize::from(has_large_uncertainty(&row.data));
        self.agreeing_by_own_uncertainty += usize::from(agrees_by_own_uncertainty(row));
        self.relative += usize::from(row.data.is_relative());
    }
}

/// With a U only as large as the model's, the combined one would be √2 times that.
#[inline]
fn agrees_by_own_uncertainty(row: &JudgedRow) -> bool {
    let (Some(own), Some(model @ f64::MIN_POSITIVE..)) =
        (row.data.uncertainty, row.model_uncertainty)
    else {
        return false;
    };
    own > FAR_LARGER * model
        && row.assessment.is_none()
        && row.verdict == RowVerdict::Pass
        && row
            .residual
            .is_some_and(|residual| residual.abs() > SQRT_2 * model)
}
