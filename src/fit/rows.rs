//! Each row and each set beside the fit: a [`FittedRow`] for every row that was read, and a
//! [`FittedSet`] for every set.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::assess::FitAssessment;
use super::curve::BLOCK;
use super::precision::Precision;
use super::prepare::SetDecision;
use crate::measurements::{Measurements, Row};
use crate::model::Model;
use crate::numerics::residuals::normalised_error;
use crate::numerics::statistics::{Accumulator, EnBasis, Statistics};
use crate::units::Point;

/// Every row that was read, those of dropped sets included.
#[derive(Debug)]
pub struct FittedRows {
    /// With any relative measurements rescaled.
    pub data: Measurements,
    /// For each row: its weight in χ², and its residual from the model as given and from the fit.
    weights: Vec<f64>,
    residuals: Vec<[f64; 2]>,
    /// For the bands, which only JSON and CSV need at every row.
    fitted: Model,
    precision: Option<Precision>,
}

#[derive(Clone, Debug)]
pub struct FittedRow {
    pub row: Row,
    /// Its weight in χ²; 0 if it was not fitted.
    pub weight: f64,
    /// Its residual from the model as given, and from the fit. NaN where there is none.
    pub before: f64,
    pub residual: f64,
}

/// A row as JSON and CSV give it.
#[derive(Serialize)]
pub struct RowRecord<'a> {
    pub file: &'a str,
    pub line: u32,
    pub set: &'a str,
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub sigma: f64,
    pub uncertainty: Option<f64>,
    pub weight: f64,
    pub model_sigma: f64,
    pub residual: f64,
    pub residual_before: f64,
    pub confidence: Option<f64>,
    pub prediction: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct FittedSet {
    #[serde(flatten)]
    pub decision: SetDecision,
    /// Whether its uncertainty was enlarged, because it is far from the others.
    pub discrepant: bool,
    pub statistics: Statistics,
    /// Its weighted mean residual, in mN/m. There is none for a single set, or one that was dropped.
    pub offset: Option<f64>,
    pub weight_share: f64,
    /// Its index among the sets of the measurements.
    #[serde(skip)]
    pub index: usize,
}

impl FittedSet {
    /// The reason of the screening, with what the fit then found.
    pub fn finding(&self) -> String {
        const DISCREPANT: &str = "discrepant, so its uncertainty is enlarged";
        match (self.discrepant, self.decision.reasons.is_empty()) {
            (false, _) => self.decision.reason(),
            (true, true) => DISCREPANT.to_owned(),
            (true, false) => format!("{}; {DISCREPANT}", self.decision.reason()),
        }
    }
}

impl FittedRow {
    pub fn is_used(&self) -> bool {
        self.weight > 0.0
    }

    #[inline(always)]
    fn add_to(&self, statistics: &mut Accumulator, residual: f64) {
        let en = normalised_error(residual, self.row.uncertainty, None);
        statistics.add(self.row.sigma, residual, en);
    }
}

/// σ, where a surface that has vanished has none.
pub fn predicted(model: &Model, point: Point) -> f64 {
    model.sigma(point.kelvin.min(model.tc()), point.salinity)
}

impl FittedRows {
    /// Sets each row of `data` beside the model as it was `given`, and as it was fitted.
    pub fn new(data: Measurements, weights: Vec<f64>, given: &Model, fit: &FitAssessment) -> Self {
        let residuals = ((0..data.len()).into_par_iter().with_min_len(BLOCK))
            .map(|index| data.row(index))
            .map(|row| [given, &fit.model].map(|model| row.sigma - predicted(model, row.point())));
        Self {
            weights,
            residuals: residuals.collect(),
            fitted: fit.model.clone(),
            precision: fit.of_curve().cloned(),
            data,
        }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> FittedRow {
        let [before, residual] = self.residuals[index];
        FittedRow {
            row: self.data.row(index),
            weight: self.weights[index],
            before,
            residual,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = FittedRow> + Clone {
        (0..self.data.len()).map(|index| self.get(index))
    }

    pub fn used(&self) -> impl Iterator<Item = FittedRow> + Clone {
        self.all().filter(FittedRow::is_used)
    }

    /// Of the rows that were fitted: against the fit, and against the model as it was given.
    pub fn statistics(&self) -> (Statistics, Statistics) {
        let (mut after, mut before) = <(Accumulator, Accumulator)>::default();
        for fitted in self.used() {
            fitted.add_to(&mut after, fitted.residual);
            fitted.add_to(&mut before, fitted.before);
        }
        (after.finish(EnBasis::Data), before.finish(EnBasis::Data))
    }

    /// The sets that have rows, in the order of the files. `offsets` are those of the error model.
    pub fn sets(
        &self,
        decisions: Vec<SetDecision>,
        offsets: &BTreeMap<u32, (f64, bool)>,
    ) -> Vec<FittedSet> {
        let mut sums = vec![(Accumulator::default(), 0.0); decisions.len()];
        for fitted in self.all() {
            let (statistics, weight) = &mut sums[fitted.row.set as usize];
            fitted.add_to(statistics, fitted.residual);
            *weight += fitted.weight;
        }
        let total: f64 = sums.iter().map(|(_, weight)| weight).sum();
        let sets = decisions.into_iter().enumerate().map(|(index, decision)| {
            let (offset, discrepant) = offsets.get(&(index as u32)).copied().unzip();
            FittedSet {
                decision,
                discrepant: discrepant == Some(true),
                statistics: sums[index].0.finish(EnBasis::Data),
                offset,
                weight_share: sums[index].1 / total,
                index,
            }
        });
        sets.filter(|set| set.statistics.n > 0).collect()
    }

    pub fn records(&self) -> impl Iterator<Item = RowRecord<'_>> {
        (0..self.data.len()).step_by(BLOCK).flat_map(move |start| {
            let rows = Vec::from_iter(
                (start..self.data.len())
                    .take(BLOCK)
                    .map(|index| self.get(index)),
            );
            let points = Vec::from_iter(rows.iter().map(|FittedRow { row, .. }| {
                Point::new(row.temperature.min(self.fitted.tc()), row.point().salinity)
            }));
            let band =
                (self.precision.as_ref()).map(|found| found.confidence(&self.fitted, &points));
            let rows = rows.into_iter().enumerate();
            rows.map(move |(index, row)| self.record(&row, band.as_ref().map(|band| band[index])))
        })
    }

    fn record(&self, fitted: &FittedRow, confidence: Option<f64>) -> RowRecord<'_> {
        let row = &fitted.row;
        RowRecord {
            file: &self.data.files[row.file as usize].name,
            line: row.line,
            set: &self.data.sets[row.set as usize].name,
            temperature: row.temperature,
            salinity: row.salinity,
            sigma: row.sigma,
            uncertainty: row.uncertainty,
            weight: fitted.weight,
            model_sigma: row.sigma - fitted.residual,
            residual: fitted.residual,
            residual_before: fitted.before,
            confidence,
            prediction: (self.precision.as_ref().zip(confidence))
                .map(|(precision, confidence)| precision.prediction(confidence, fitted.weight)),
        }
    }
}

impl Serialize for FittedRows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.records())
    }
}
