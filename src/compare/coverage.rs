//! Which rows the models are ranked on, and which models cover too few to take part.
//!
//! Figures can be set side by side only if they are for the same rows. [`Coverage`] finds the rows
//! that the ranked models share, and [`SharedRows`] describes them for the report.

use std::cmp::Reverse;

use serde::Serialize;

use super::agreement::{locate, residual};
use super::lineup::Lineup;
use super::notes::CompareNote;
use super::refit::Contender;
use crate::measurements::{ColumnRecord, Measurements, Row};
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::text::counted;
use crate::units::Span;

/// The least part of the rows, in per cent, that a model must leave to the ranking.
const PERCENT_IF_NAMED: usize = 50;
/// One that the user did not ask for may cost fewer of their rows.
const PERCENT_IF_UNNAMED: usize = 90;

pub struct Coverage<'d> {
    data: &'d Measurements,
    /// One for each contender.
    models: Vec<Reach>,
    shared: Selection,
}

/// What one model covers.
struct Reach {
    /// The rows in its valid or extrapolated range.
    rows: Selection,
    /// Why it is listed apart, if it is.
    apart: Option<String>,
}

/// For each row of the data, whether it is selected.
#[derive(Clone, PartialEq)]
struct Selection(Vec<bool>);

/// The rows that the ranking rests on.
#[derive(Debug, Serialize)]
pub struct SharedRows {
    pub files: Vec<File>,
    /// All the rows of the data, between `--from` and `--to`.
    pub total: usize,
    /// Those that every ranked model covers.
    pub shared: usize,
    /// The lowest and highest temperature among them.
    pub range: Option<[f64; 2]>,
    /// How many of them each ranked model reaches only by extrapolation, where there are any.
    pub extrapolated: Vec<Extrapolated>,
    /// The rows that are not shared.
    pub left_out: Vec<Lines>,
    /// The ranked models that miss a row which another one covers.
    pub limited_by: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct File {
    pub name: String,
    pub sha256: Option<String>,
    pub columns: Vec<ColumnRecord>,
}

#[derive(Debug, Serialize)]
pub struct Extrapolated {
    pub model: String,
    pub rows: usize,
}

/// Rows that follow each other in one file.
#[derive(Debug, Serialize)]
pub struct Lines {
    /// An index into `files`.
    pub file: u32,
    pub first: u32,
    pub last: u32,
}

impl<'d> Coverage<'d> {
    /// Models join in order of the rows they cover, for as long as the rows that they share are
    /// enough of what the widest one covers.
    pub fn of(contenders: &[Contender], data: &'d Measurements, lineup: &Lineup) -> Self {
        let mut models = Vec::from_iter(contenders.iter().map(|each| Reach::of(each, data)));
        if let (Some(baseline), [own, candidates @ ..]) = (lineup.baseline(), &mut models[..]) {
            for candidate in candidates {
                candidate.require_rows_of(own, &baseline.id);
            }
        }
        let mut widest_first = Vec::from_iter(models.iter_mut().filter(|m| m.apart.is_none()));
        widest_first.sort_by_cached_key(|model| Reverse(model.rows.count()));
        let mut shared = match widest_first.first() {
            Some(widest) => widest.rows.clone(),
            None => Selection(vec![false; data.len()]),
        };
        let percent = match lineup.is_named {
            true => PERCENT_IF_NAMED,
            false => PERCENT_IF_UNNAMED,
        };
        let needed = (percent * shared.count()).div_ceil(100);
        for model in widest_first {
            let both = shared.and(&model.rows);
            let (alone, together) = (model.rows.count(), both.count());
            if together >= needed {
                shared = both;
                continue;
            }
            let mut reason = format!("its range covers {alone} of {}", counted(data.len(), "row"));
            if alone >= needed {
                reason += &format!(", and {together} of the shared ones");
            }
            model.apart = Some(reason);
        }
        Self {
            data,
            models,
            shared,
        }
    }

    pub fn why_apart(&self, contender: usize) -> Option<String> {
        self.models[contender].apart.clone()
    }

    pub fn shared_rows(&self) -> impl Iterator<Item = Row> + Clone {
        self.shared.rows(self.data)
    }

    pub fn is_shared(&self, row: usize) -> bool {
        self.shared.0[row]
    }

    /// The shared rows for a ranked model, and its own for one listed apart.
    pub fn judged_rows(&self, contender: usize) -> impl Iterator<Item = Row> {
        let model = &self.models[contender];
        match model.apart {
            None => self.shared.rows(self.data),
            Some(_) => model.rows.rows(self.data),
        }
    }

    pub fn describe(&self, contenders: &[Contender]) -> SharedRows {
        let (mut extrapolated, mut limited_by) = (Vec::new(), Vec::new());
        let covered_by_any = self.covered_by_any();
        for (Contender { model, .. }, reach) in contenders.iter().zip(&self.models) {
            if reach.apart.is_some() {
                continue;
            }
            extrapolated.extend(self.extrapolated(model));
            if reach.rows != covered_by_any {
                limited_by.push(model.id.clone());
            }
        }
        let files = self
            .data
            .files
            .iter()
            .enumerate()
            .map(|(index, origin)| File {
                name: origin.name.clone(),
                sha256: origin.sha256.clone(),
                columns: self.data.columns_of(index).to_vec(),
            });
        let range = Span::covering(self.shared_rows().map(|row| row.temperature));
        SharedRows {
            files: files.collect(),
            total: self.data.len(),
            shared: self.shared.count(),
            range: range.map(|span| [span.low, span.high]),
            extrapolated,
            left_out: self.left_out(),
            limited_by,
        }
    }

    /// The rows in the range of at least one ranked model.
    fn covered_by_any(&self) -> Selection {
        let ranked = self.models.iter().filter(|model| model.apart.is_none());
        let rows = (0..self.data.len()).map(|row| ranked.clone().any(|model| model.rows.0[row]));
        Selection(rows.collect())
    }

    fn extrapolated(&self, model: &Model) -> Option<Extrapolated> {
        let rows = self
            .shared_rows()
            .filter(|row| locate(model, row).status() == RangeStatus::Extrapolated)
            .count();
        (rows > 0).then(|| Extrapolated {
            model: model.id.clone(),
            rows,
        })
    }

    fn left_out(&self) -> Vec<Lines> {
        let mut runs: Vec<Lines> = Vec::new();
        let mut is_in_run = false;
        for (row, &is_shared) in self.data.rows().zip(&self.shared.0) {
            match runs.last_mut() {
                _ if is_shared => {}
                Some(run) if is_in_run && run.file == row.file => run.last = row.line,
                _ => runs.push(Lines {
                    file: row.file,
                    first: row.line,
                    last: row.line,
                }),
            }
            is_in_run = !is_shared;
        }
        runs
    }
}

impl SharedRows {
    pub fn warning(&self) -> Option<CompareNote> {
        let (rows, total) = (self.total - self.shared, self.total);
        (rows > 0).then_some(CompareNote::RowsLeftOut { rows, total })
    }
}

impl Reach {
    fn of(contender: &Contender, data: &Measurements) -> Self {
        let model = &contender.model;
        let in_range = data
            .rows()
            .map(|row| locate(model, &row).status() != RangeStatus::OutOfRange);
        let rows = Selection(in_range.collect());
        let apart = (contender.apart.clone()).or_else(|| why_unusable(model, &rows, data));
        Self { rows, apart }
    }

    /// Or else a candidate could pass a gate by leaving out the rows on which it, or another, is worse.
    fn require_rows_of(&mut self, baseline: &Self, id: &str) {
        let missed = baseline.rows.count() - baseline.rows.and(&self.rows).count();
        if missed > 0 && self.apart.is_none() {
            let missed = counted(missed, "row");
            self.apart = Some(format!("its range leaves out {missed} that `{id}` covers"));
        }
    }
}

/// Why a model cannot be ranked, whatever the others cover.
fn why_unusable(model: &Model, covered: &Selection, data: &Measurements) -> Option<String> {
    if covered.count() == 0 {
        return Some("its range covers no row".to_owned());
    }
    let row = covered
        .rows(data)
        .find(|row| !residual(model, row).is_some_and(f64::is_finite))?;
    let point = row.point();
    Some(format!(
        "its formula has no value at {} ({}, line {})",
        model.describe_point(point.kelvin, point.salinity),
        data.files[row.file as usize].name,
        row.line
    ))
}

impl Selection {
    fn count(&self) -> usize {
        self.0.iter().filter(|&&selected| selected).count()
    }

    fn and(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| *a && *b).collect())
    }

    fn rows<'a>(&'a self, data: &'a Measurements) -> impl Iterator<Item = Row> + Clone + 'a {
        data.rows()
            .zip(&self.0)
            .filter_map(|(row, selected)| selected.then_some(row))
    }
}
