//! The residuals day by day: their drift, and the limits of a control chart.
//!
//! The rows of one day share that day's sample, cleaning and calibration. So each day counts once,
//! by its mean. Taken as independent, a hundred readings on each of two days would prove a drift.

use std::collections::BTreeMap;

use jiff::civil::{Date, date};

use super::dates::Dates;
use crate::numerics::sample::Sample;
use crate::validate::regression::{Coefficient, Regression};
use crate::validate::rows::JudgedRow;

const DAYS_PER_YEAR: f64 = 365.25;
/// A line through two days leaves no scatter to test it by.
const LEAST_DAYS: usize = 3;
/// Three rounded readings often lie on a line by chance.
const LEAST_ROWS: usize = 4;
/// Shewhart's limits lie three standard deviations from the mean, and the mean range of two normal
/// values is 1.128 standard deviations.
const LIMIT_IN_MOVING_RANGES: f64 = 3.0 / 1.128;

/// A value for each day, such as the residual, averaged over the rows of that day.
#[derive(Clone, Debug, Default)]
pub struct History {
    days: BTreeMap<Date, Sample>,
}

pub struct ControlLimits {
    pub centre: f64,
    pub half_width: f64,
}

impl History {
    /// Of those `rows` that have a date and a `value`.
    pub fn of(
        rows: impl Iterator<Item = JudgedRow>,
        dates: &Dates,
        value: impl Fn(&JudgedRow) -> Option<f64>,
    ) -> Self {
        let mut history = Self::default();
        if dates.any() {
            for row in rows {
                if let (Some(date), Some(value)) = (dates.date(row.index), value(&row)) {
                    history.days.entry(date).or_default().add(value);
                }
            }
        }
        history
    }

    pub fn day_count(&self) -> usize {
        self.days.len()
    }

    /// The first day and the last.
    pub fn period(&self) -> Option<(Date, Date)> {
        Some((
            *self.days.first_key_value()?.0,
            *self.days.last_key_value()?.0,
        ))
    }

    /// In the order of time.
    pub fn means(&self) -> impl Iterator<Item = (Date, f64)> {
        self.days
            .iter()
            .map(|(date, sample)| (*date, sample.mean()))
    }

    /// The slope of the means per year, if there are enough of them to test it.
    pub fn slope(&self) -> Option<Coefficient> {
        let rows: usize = self.days.values().map(Sample::count).sum();
        if self.day_count() < LEAST_DAYS || rows < LEAST_ROWS {
            return None;
        }
        let mut line = Regression::default();
        for (date, mean) in self.means() {
            line.add(day_number(date) / DAYS_PER_YEAR, mean);
        }
        Some(line.slope())
    }

    /// Those of a chart of individual values, from the moving ranges of the means.
    pub fn control_limits(&self) -> Option<ControlLimits> {
        if self.day_count() < LEAST_DAYS {
            return None;
        }
        let means: Vec<f64> = self.means().map(|(_, mean)| mean).collect();
        let ranges: Sample = means
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .collect();
        Some(ControlLimits {
            centre: Sample::from_iter(means).mean(),
            half_width: LIMIT_IN_MOVING_RANGES * ranges.mean(),
        })
    }
}

/// The days since the start of 2000.
pub fn day_number(day: Date) -> f64 {
    day.duration_since(date(2000, 1, 1)).as_hours() as f64 / 24.0
}
