//! How near the answers are to a model: each has a [`GradedAnswer`], and together they earn a [`Grade`].

use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::sample::{EXACT, SigmaSample};
use crate::model::Model;
use crate::text::significant;
use crate::units::{Amount, Point, SNAP};

/// Half the last digit of the IAPWS tables, in mN/m.
pub const PRINTED: f64 = 0.005;
/// Room past [`PRINTED`]: a tie may be rounded either way, and its decimal is not exact in binary.
const TIE: f64 = 1e-12;

/// How near an implementation is to the model at every valid point. A better grade is greater.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, strum::Display,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Grade {
    /// None of the others, or a negative σ, or no answer at all.
    Fail,
    /// Within the stated uncertainty of the model, and of each recommended value.
    Uncertainty,
    /// Within 0.005 mN/m, half the last digit of the tables.
    Printed,
    /// Within 1e-9 mN/m.
    Exact,
}

/// An answer beside the model's.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct GradedAnswer {
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub sigma: f64,
    pub model_sigma: f64,
    pub residual: f64,
}

impl GradedAnswer {
    fn new(sample: &SigmaSample, model_sigma: f64, is_saline: bool) -> Self {
        let residual = sample.sigma - model_sigma;
        Self {
            temperature: sample.kelvin,
            salinity: is_saline.then_some(sample.salinity),
            sigma: sample.sigma,
            model_sigma,
            // No comparison may pass for want of a number.
            residual: if residual.is_finite() {
                residual
            } else {
                f64::MAX
            },
        }
    }

    pub fn point(&self) -> Point {
        Point::new(self.temperature, self.salinity.unwrap_or_default())
    }

    pub fn sample(&self) -> SigmaSample {
        SigmaSample {
            kelvin: self.temperature,
            salinity: self.salinity.unwrap_or_default(),
            sigma: self.sigma,
        }
    }

    pub fn is_negative(&self) -> bool {
        self.sigma < -EXACT
    }

    /// The grade of this one answer, with the uncertainties of `model`.
    pub fn grade(&self, model: &Model) -> Grade {
        match self.residual.abs() {
            _ if self.is_negative() => Grade::Fail,
            size if size <= EXACT => Grade::Exact,
            size if size <= PRINTED + TIE => Grade::Printed,
            _ if self.is_within_uncertainty(model) => Grade::Uncertainty,
            _ => Grade::Fail,
        }
    }

    pub fn describe_place(&self, model: &Model) -> String {
        let Point { kelvin, salinity } = self.point();
        model.describe_point(kelvin, salinity)
    }

    /// By how many mN/m it is past `tolerance`. A share of σ vanishes at Tc, but rounding does not.
    pub fn excess(&self, tolerance: Amount) -> f64 {
        let allowed = match tolerance {
            Amount::Absolute(allowed) => allowed,
            Amount::Percent(_) => tolerance.of(self.model_sigma).max(EXACT),
        };
        self.residual.abs() - allowed
    }

    fn is_within_uncertainty(&self, model: &Model) -> bool {
        let stated = stated_uncertainty(model, self.point()).unwrap_or(0.0);
        let mut rows = (model.substance.recommended.iter())
            .filter(|row| (row.kelvin - self.temperature).abs() <= SNAP);
        self.residual.abs() <= stated + EXACT
            && rows.all(|row| {
                // Where the model itself misses a row, an answer may miss it by as much.
                let of_model = (self.model_sigma - row.sigma.value()).abs();
                (self.sigma - row.sigma.value()).abs()
                    <= row.uncertainty.value().max(of_model) + EXACT
            })
    }
}

/// What every answer must meet. At least one of the two is set.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    pub grade: Option<Grade>,
    pub tolerance: Option<Amount>,
}

impl Demand {
    pub fn is_met(self, deviation: &GradedAnswer, model: &Model) -> bool {
        self.grade
            .is_none_or(|grade| deviation.grade(model) >= grade)
            && self
                .tolerance
                .is_none_or(|tolerance| deviation.excess(tolerance) <= 0.0)
    }

    /// Why `misses`, which do not meet it, fail a subject. `None` if there are none.
    pub fn shortfall(self, misses: &[GradedAnswer], model: &Model) -> Option<String> {
        let of_grade = self.grade.and_then(|required| {
            let mut below = misses.iter().filter(|miss| miss.grade(model) < required);
            let largest = below
                .clone()
                .map(|miss| miss.residual.abs())
                .reduce(f64::max)?;
            Some(match below.any(GradedAnswer::is_negative) {
                true => "σ is negative".to_owned(),
                false => format!(
                    "it deviates by up to {} mN/m where the grade `{required}` is required",
                    significant(largest, 3)
                ),
            })
        });
        let of_tolerance = self.tolerance.and_then(|tolerance| {
            let past = misses
                .iter()
                .rev()
                .filter(|miss| miss.excess(tolerance) > 0.0);
            let furthest =
                past.max_by(|a, b| a.excess(tolerance).total_cmp(&b.excess(tolerance)))?;
            Some(format!(
                "a deviation of {} mN/m at {} is past the tolerance of {}",
                significant(furthest.residual.abs(), 3),
                furthest.describe_place(model),
                tolerance.describe()
            ))
        });
        (!misses.is_empty()).then(|| of_grade.into_iter().chain(of_tolerance).join(", and "))
    }
}

/// The deviations of all the answers, and the grade that they earn.
#[derive(Clone, Debug)]
pub struct Grading {
    pub grade: Grade,
    /// The first of the largest.
    pub worst: Option<GradedAnswer>,
    /// A file may have millions of rows, so the gradings of one subject share its answers.
    samples: Arc<Vec<SigmaSample>>,
    /// The right σ for each.
    expected: Vec<f64>,
    is_saline: bool,
}

impl Grading {
    /// Grades `samples` against `model`.
    pub fn new(model: &Model, samples: &Arc<Vec<SigmaSample>>) -> Self {
        Self::against(model, samples, |sample| {
            model.sigma(sample.kelvin, sample.salinity)
        })
    }

    /// Grades `samples` against `expected`, with the uncertainties of `model`.
    pub fn against(
        model: &Model,
        samples: &Arc<Vec<SigmaSample>>,
        expected: impl Fn(&SigmaSample) -> f64,
    ) -> Self {
        let mut grading = Self {
            grade: Grade::Fail,
            worst: None,
            samples: Arc::clone(samples),
            expected: samples.iter().map(expected).collect(),
            is_saline: model.is_saline(),
        };
        grading.worst = (grading.deviations().rev())
            .max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()));
        let grades = grading.deviations().map(|deviation| deviation.grade(model));
        grading.grade = grades.min().unwrap_or(Grade::Fail);
        grading
    }

    pub fn deviations(&self) -> impl DoubleEndedIterator<Item = GradedAnswer> + Clone {
        (self.samples.iter().zip(&self.expected))
            .map(|(sample, expected)| GradedAnswer::new(sample, *expected, self.is_saline))
    }

    pub fn max_abs(&self) -> Option<f64> {
        self.worst.map(|worst| worst.residual.abs())
    }
}

/// Where the model is extrapolated, it is that of the nearest valid point.
pub fn stated_uncertainty(model: &Model, point: Point) -> Option<f64> {
    model.nearest_uncertainty(model.domain.locate(point.kelvin, point.salinity))
}
