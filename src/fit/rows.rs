//! Each row and each set beside the fit: a [`FittedRow`] for every row that was read, and a
//! [`SetOutcome`] for every set.

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::curve::BLOCK;
use super::estimate::Estimate;
use super::precision::{Bands, Precision};
use super::problem::Problem;
use super::screening::Decision;
use super::solve::Solved;
use crate::measurements::{ColumnRecord, Measurements, Row};
use crate::model::Model;
use crate::model::fit_record::DataFile;
use crate::numerics::residuals::normalised_error;
use crate::numerics::statistics::{Accumulator, EnBasis, Statistics};
use crate::units::Point;

/// Every row that was read, those of dropped sets included.
#[derive(Debug)]
pub struct Rows {
    /// With any relative measurements rescaled.
    pub data: Measurements,
    /// Of each row in χ².
    weights: Vec<f64>,
    set_parts: Vec<SetPart>,
    before: Vec<f64>,
    residuals: Vec<f64>,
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

/// A file that was read, as the JSON gives it.
#[derive(Clone, Debug, Serialize)]
pub struct FileRead {
    #[serde(flatten)]
    pub origin: DataFile,
    pub columns: Vec<ColumnRecord>,
}

/// A row as JSON and CSV give it.
#[derive(Serialize)]
pub struct Record<'a> {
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

/// What became of a data set.
#[derive(Clone, Debug, Serialize)]
pub struct SetOutcome {
    pub set: String,
    pub kept: bool,
    /// Whether its uncertainty was enlarged, because it is far from the others.
    pub discrepant: bool,
    pub weight: f64,
    pub reason: String,
    pub statistics: Statistics,
    /// Its weighted mean residual, in mN/m. There is none for a single set, or one that was dropped.
    pub offset: Option<f64>,
    pub weight_share: f64,
    /// Whether screening had anything to say about it.
    #[serde(skip)]
    pub is_screened: bool,
    /// Its index among the sets of the measurements.
    #[serde(skip)]
    pub index: usize,
}

/// The part that each row and each set has in a fit, by its index.
pub struct Parts {
    weights: Vec<f64>,
    sets: Vec<SetPart>,
}

#[derive(Clone, Copy, Debug, Default)]
struct SetPart {
    share: f64,
    offset: Option<f64>,
    discrepant: bool,
}

impl Parts {
    /// `rows` counts the measurements.
    pub(super) fn of(problem: &Problem, solved: &Solved, rows: usize) -> Self {
        let (mut weights, mut sets) =
            (vec![0.0; rows], vec![SetPart::default(); problem.set_count]);
        let total: f64 = solved.terms.iter().map(|t| t.factor * t.factor).sum();
        for term in &solved.terms {
            let (row, weight) = (&problem.rows[term.row], term.factor * term.factor);
            weights[row.index as usize] = weight;
            sets[row.set as usize].share += weight / total;
        }
        for (term, offset, discrepant) in solved.errors.iter().flat_map(|e| e.model.offsets()) {
            let set = &mut sets[problem.set_of(&solved.terms[term])];
            (set.offset, set.discrepant) = (Some(offset), discrepant);
        }
        Self { weights, sets }
    }
}

impl SetOutcome {
    /// The reason, with what the fit then found.
    pub fn finding(&self) -> String {
        const DISCREPANT: &str = "discrepant, so its uncertainty is enlarged";
        match (self.discrepant, self.is_screened) {
            (false, _) => self.reason.clone(),
            (true, false) => DISCREPANT.to_owned(),
            (true, true) => format!("{}; {DISCREPANT}", self.reason),
        }
    }
}

impl FittedRow {
    pub fn is_used(&self) -> bool {
        self.weight > 0.0
    }
}

/// σ, where a surface that has vanished has none.
pub fn predicted(model: &Model, point: Point) -> f64 {
    let point = at_most_critical(model, point);
    model.sigma(point.kelvin, point.salinity)
}

fn at_most_critical(model: &Model, point: Point) -> Point {
    Point::new(point.kelvin.min(model.tc()), point.salinity)
}

fn residuals(data: &Measurements, model: &Model) -> Vec<f64> {
    ((0..data.len()).into_par_iter().with_min_len(BLOCK))
        .map(|index| data.row(index))
        .map(|row| row.sigma - predicted(model, row.point()))
        .collect()
}

#[inline(always)]
fn add(statistics: &mut Accumulator, row: &Row, residual: f64) {
    let en = normalised_error(residual, row.uncertainty, None);
    statistics.add(row.sigma, residual, en);
}

impl Rows {
    /// Sets each row of `data` beside the model as it was `given`, and as it was `fitted`.
    pub(super) fn new(
        data: Measurements,
        parts: Parts,
        estimate: &Estimate,
        given: &Model,
        fitted: &Model,
    ) -> Self {
        Self {
            weights: parts.weights,
            set_parts: parts.sets,
            before: residuals(&data, given),
            residuals: residuals(&data, fitted),
            fitted: fitted.clone(),
            precision: estimate.of_curve().cloned(),
            data,
        }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> FittedRow {
        let row = self.data.row(index);
        FittedRow {
            weight: self.weights[index],
            before: self.before[index],
            residual: self.residuals[index],
            row,
        }
    }

    pub fn all(&self) -> impl Iterator<Item = FittedRow> + Clone {
        (0..self.data.len()).map(|index| self.get(index))
    }

    pub fn used(&self) -> impl Iterator<Item = FittedRow> + Clone {
        self.all().filter(FittedRow::is_used)
    }

    /// Of the rows that were fitted: against the fit, and against the model as it was given.
    pub(super) fn statistics(&self) -> (Statistics, Statistics) {
        let (mut after, mut before) = <(Accumulator, Accumulator)>::default();
        for fitted in self.used() {
            add(&mut after, &fitted.row, fitted.residual);
            add(&mut before, &fitted.row, fitted.before);
        }
        (after.finish(EnBasis::Data), before.finish(EnBasis::Data))
    }

    /// The sets that have rows, in the order of the files.
    pub(super) fn sets(&self, decisions: &[Decision]) -> Vec<SetOutcome> {
        let mut statistics = vec![Accumulator::default(); decisions.len()];
        for FittedRow { row, residual, .. } in self.all() {
            add(&mut statistics[row.set as usize], &row, residual);
        }
        let mut outcomes = Vec::new();
        for (index, decision) in decisions.iter().enumerate() {
            outcomes.push(SetOutcome {
                set: self.data.sets[index].name.clone(),
                kept: decision.is_kept(),
                weight: decision.weight,
                reason: decision.reason(),
                statistics: statistics[index].finish(EnBasis::Data),
                offset: self.set_parts[index].offset,
                discrepant: self.set_parts[index].discrepant,
                weight_share: self.set_parts[index].share,
                is_screened: !decision.reasons.is_empty(),
                index,
            });
        }
        outcomes.retain(|set| set.statistics.n > 0);
        outcomes
    }

    /// The temperature and the residual of each row that was fitted.
    pub fn residuals(&self) -> impl Iterator<Item = (f64, f64)> {
        (self.used()).map(|fitted| (fitted.row.temperature, fitted.residual))
    }

    pub fn files(&self) -> Vec<FileRead> {
        (self.data.files.iter().enumerate())
            .map(|(index, file)| FileRead {
                origin: DataFile {
                    file: file.name.clone(),
                    sha256: file.sha256.clone(),
                },
                columns: self.data.columns_of(index).to_vec(),
            })
            .collect()
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        let starts = (0..self.data.len()).step_by(BLOCK);
        starts.flat_map(|start| self.block_of_records(start))
    }

    fn block_of_records(&self, start: usize) -> Vec<Record<'_>> {
        let indices = start..self.data.len().min(start + BLOCK);
        let rows = Vec::from_iter(indices.map(|index| self.get(index)));
        let weights = Vec::from_iter(rows.iter().map(|fitted| fitted.weight));
        let points = (rows.iter()).map(|fitted| at_most_critical(&self.fitted, fitted.row.point()));
        let bands = match &self.precision {
            Some(precision) => precision.bands(&self.fitted, points, &weights),
            None => Vec::new(),
        };
        (rows.iter().enumerate())
            .map(|(index, fitted)| self.record(fitted, bands.get(index)))
            .collect()
    }

    fn record(&self, fitted: &FittedRow, bands: Option<&Bands>) -> Record<'_> {
        let row = &fitted.row;
        Record {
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
            confidence: bands.map(|bands| bands.confidence),
            prediction: bands.map(|bands| bands.prediction),
        }
    }
}

impl Serialize for Rows {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.records())
    }
}
