//! Each measurement set against the model.
//!
//! [`JudgedRow::new`] is the one place where a row passes or fails. [`JudgedRows`] holds only the
//! data and the model's values, and judges a row again whenever it is asked for one: that is quicker
//! than to store a million results.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;
use rayon::prelude::*;
use serde::Serialize;

use super::conformity::{Assessment, Tolerance};
use super::reference::{Expected, ReferenceModel};
use super::thermometer::TemperatureUncertainty;
use crate::error::Result;
use crate::measurements::{Measurements, Row};
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::numerics::residuals::{combined_uncertainty, normalised_error};
use crate::numerics::statistics::within_uncertainty;
use crate::progress::Progress;

/// The rows that one thread evaluates at a time. Fewer than this start no thread.
const CHUNK: usize = 1 << 14;

/// An uncertainty is large when it is over this share of σ. Routine methods reach 1 %.
const LARGE_SHARE: f64 = 0.1;
/// It must also be over this many mN/m. σ vanishes at the critical point, where no uncertainty
/// can be a small share of it.
const LARGE_UNCERTAINTY: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum RowVerdict {
    Pass,
    Fail,
    Unjudged,
}

/// Orders rows from good to bad: by |Eₙ| or the share of the tolerance that they take up, and below
/// all of those the unjudged, by |residual|.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Severity {
    is_judged: bool,
    /// The bits of a positive double are in the order of its values.
    size: u64,
}

impl Severity {
    #[inline]
    fn new(is_judged: bool, size: f64) -> Self {
        Self {
            is_judged,
            size: size.abs().to_bits(),
        }
    }
}

/// A measurement, the model beside it, and the verdict.
#[derive(Clone, Copy, Debug)]
pub struct JudgedRow {
    /// Its place among the rows that are judged with it.
    pub index: usize,
    pub data: Row,
    pub model_sigma: Option<f64>,
    pub model_uncertainty: Option<f64>,
    pub model_uncertainty_is_assumed: bool,
    pub residual: Option<f64>,
    pub en: Option<f64>,
    /// Only with a tolerance.
    pub assessment: Option<Assessment>,
    pub range_status: RangeStatus,
    pub verdict: RowVerdict,
    /// Whether it fails since σ of its series still changes.
    pub is_unsettled: bool,
}

/// A verdict that does not follow from the row alone.
#[derive(Clone, Copy, Debug)]
struct Ruling {
    verdict: RowVerdict,
    assessment: Option<Assessment>,
    is_unsettled: bool,
}

impl JudgedRow {
    /// Judged by Eₙ alone.
    pub fn against(reference: &ReferenceModel, index: usize, data: Row) -> Self {
        Self::new(index, data, reference.at(data.point()), None)
    }

    #[inline(always)]
    fn new(index: usize, data: Row, expected: Expected, tolerance: Option<Tolerance>) -> Self {
        let model_sigma = finite(expected.sigma);
        let model_uncertainty = finite(expected.uncertainty);
        let residual = model_sigma.map(|sigma| data.sigma - sigma);
        let en = residual.and_then(|r| normalised_error(r, data.uncertainty, model_uncertainty));
        let assessment = tolerance.and_then(|tolerance| {
            let uncertainty = combined_uncertainty(data.uncertainty, model_uncertainty);
            tolerance.assess(residual?, model_sigma?, uncertainty)
        });
        let is_accepted = match tolerance {
            Some(_) => assessment.as_ref().map(Assessment::is_accepted),
            None => en.map(within_uncertainty),
        };
        let verdict = match (is_accepted, residual) {
            // Nearly any liquid would agree with such a U, so the row must agree without it.
            (Some(true), Some(residual))
                if tolerance.is_none()
                    && has_large_uncertainty(&data)
                    && residual.abs() > model_uncertainty.unwrap_or(0.0) =>
            {
                RowVerdict::Unjudged
            }
            (Some(true), _) => RowVerdict::Pass,
            (Some(false), _) => RowVerdict::Fail,
            // A formula with no value inside its own range agrees with nothing.
            (None, None) if expected.status != RangeStatus::OutOfRange => RowVerdict::Fail,
            (None, _) => RowVerdict::Unjudged,
        };
        Self {
            index,
            data,
            model_sigma,
            model_uncertainty,
            model_uncertainty_is_assumed: expected.uncertainty_is_assumed,
            residual,
            en,
            assessment,
            range_status: expected.status,
            verdict,
            is_unsettled: false,
        }
    }

    /// Whether it is unjudged because it agrees only through a large uncertainty.
    #[inline]
    pub fn is_too_uncertain(&self) -> bool {
        self.verdict == RowVerdict::Unjudged && self.en.is_some()
    }

    /// Whether its uncertainty is larger than the tolerance.
    pub fn leaves_no_room(&self) -> bool {
        self.assessment
            .as_ref()
            .is_some_and(Assessment::leaves_no_room)
    }

    /// A row out of range has none, and one where the formula has no value has the highest.
    #[inline]
    pub fn severity(&self) -> Option<Severity> {
        let share = self.assessment.as_ref().map(Assessment::share_of_tolerance);
        match (share.or(self.en), self.residual) {
            _ if self.is_unsettled => Some(Severity::new(true, f64::INFINITY)),
            (Some(size), _) if !self.is_too_uncertain() => Some(Severity::new(true, size)),
            (_, Some(residual)) => Some(Severity::new(false, residual)),
            (_, None) => (self.verdict == RowVerdict::Fail).then_some(Severity {
                is_judged: true,
                size: u64::MAX,
            }),
        }
    }
}

#[inline]
pub fn has_large_uncertainty(row: &Row) -> bool {
    row.uncertainty
        .is_some_and(|u| u > LARGE_UNCERTAINTY && u > LARGE_SHARE * row.sigma.abs())
}

#[inline(always)]
fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// All the rows of a run.
#[derive(Clone, Debug)]
pub struct JudgedRows {
    pub data: Measurements,
    pub reference: ReferenceModel,
    pub tolerance: Option<Tolerance>,
    pub temperature_uncertainty: TemperatureUncertainty,
    /// The U of each row with that of its temperature counted in. Empty if no row has one.
    widened: Vec<Option<f64>>,
    /// In chunks of [`CHUNK`], as the threads made them.
    expected: Vec<Vec<Expected>>,
    /// By row. Empty if no row has one.
    rulings: Vec<Option<Ruling>>,
}

impl JudgedRows {
    /// No row depends on another, so the number of threads changes no digit.
    pub fn new(
        data: Measurements,
        reference: ReferenceModel,
        tolerance: Option<Tolerance>,
        temperature_uncertainty: TemperatureUncertainty,
        progress: Progress<'_>,
    ) -> Result<Self> {
        let widened = temperature_uncertainty.widen(&data, &reference.model)?;
        let started = AtomicU64::new(0);
        let expected = by_chunk(data.len(), |indices| {
            let done = started.fetch_add(indices.len() as u64, Ordering::Relaxed);
            progress(done, data.len() as u64);
            reference.at_each(indices, |index| data.row(index).point())
        });
        Ok(Self {
            data,
            reference,
            tolerance,
            temperature_uncertainty,
            widened,
            expected,
            rulings: Vec::new(),
        })
    }

    pub fn model(&self) -> &Model {
        &self.reference.model
    }

    /// Whether an uncertainty of the temperature is counted in any row.
    pub fn counts_temperature(&self) -> bool {
        !self.widened.is_empty()
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> JudgedRow {
        let mut data = self.data.row(index);
        if let Some(uncertainty) = self.widened.get(index) {
            data.uncertainty = *uncertainty;
        }
        let expected = self.expected[index / CHUNK][index % CHUNK];
        let mut row = JudgedRow::new(index, data, expected, self.tolerance);
        if let Some(Some(ruling)) = self.rulings.get(index) {
            row.verdict = ruling.verdict;
            row.assessment = ruling.assessment;
            row.is_unsettled = ruling.is_unsettled;
        }
        row
    }

    /// Applies to the row `index` what only its series can show.
    pub fn rule_on_series(&mut self, index: usize, is_settled: bool, scatter: f64) {
        let mut row = self.get(index);
        let needs_own_uncertainty = row.residual.map(f64::abs) > row.model_uncertainty;
        if !is_settled {
            // A σ that still changes is no result, and so has no statement of conformity.
            (row.verdict, row.assessment, row.is_unsettled) = (RowVerdict::Fail, None, true);
        } else if row.verdict == RowVerdict::Pass
            && self.tolerance.is_none()
            && scatter > LARGE_UNCERTAINTY
            && needs_own_uncertainty
        {
            // A jump widens U by more than it moves the mean, and so would always agree.
            row.verdict = RowVerdict::Unjudged;
        }
        self.adopt_verdict(&[index], &row);
    }

    /// Gives the rows `indices` the verdict of `whole`, of which they are parts.
    pub fn adopt_verdict(&mut self, indices: &[usize], whole: &JudgedRow) {
        self.rulings.resize(self.data.len(), None);
        for index in indices {
            self.rulings[*index] = Some(Ruling {
                verdict: whole.verdict,
                assessment: whole.assessment,
                is_unsettled: whole.is_unsettled,
            });
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = JudgedRow> + Clone {
        (0..self.data.len()).map(|index| self.get(index))
    }

    pub fn file_name(&self, row: &JudgedRow) -> &str {
        &self.data.files[row.data.file as usize].name
    }

    pub fn set_name(&self, row: &JudgedRow) -> &str {
        &self.data.sets[row.data.set as usize].name
    }

    /// What a report calls the set of `row`: the label that a study gives it, or else its name.
    pub fn set_title(&self, row: &JudgedRow) -> &str {
        self.data.sets[row.data.set as usize].title()
    }

    /// The indices of the worst `count` rows, worst first, and of equal rows the earlier.
    pub fn worst(&self, count: usize) -> Vec<usize> {
        let ranked = |index: usize| Some((Reverse(self.get(index).severity()?), index));
        let by_thread = by_chunk(self.data.len(), |indices| {
            indices.filter_map(ranked).k_smallest(count)
        });
        let worst = by_thread.into_iter().flatten().k_smallest(count);
        worst.map(|(_, index)| index).collect()
    }
}

/// What `work` makes of each chunk of `rows` rows, in order.
pub fn by_chunk<T: Send>(rows: usize, work: impl Fn(Range<usize>) -> T + Sync) -> Vec<T> {
    if rows <= CHUNK {
        return vec![work(0..rows)];
    }
    let chunks = (0..rows.div_ceil(CHUNK)).into_par_iter();
    chunks
        .map(|chunk| work(chunk * CHUNK..rows.min((chunk + 1) * CHUNK)))
        .collect()
}
