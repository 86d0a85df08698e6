//! Which rows the models are ranked on, and which models cover too few to take part.
//!
//! Figures can be set side by side only if they are for the same rows. [`share_rows`] finds those
//! that the ranked models share, and [`SharedRows`] describes them for the report.

use std::cmp::Reverse;

use itertools::Itertools;
use serde::Serialize;

use super::contender::{Contender, locate};
use super::lineup::Lineup;
use super::notes::CompareNote;
use crate::fit::Prepared;
use crate::measurements::ColumnRecord;
use crate::model::domain::RangeStatus;
use crate::text::counted;
use crate::units::Span;

/// The least part of the rows, in per cent, that a model must leave to the ranking.
const PERCENT_IF_NAMED: usize = 50;
/// One that the user did not ask for may cost fewer of their rows.
const PERCENT_IF_UNNAMED: usize = 90;

/// The rows that the ranking rests on.
#[derive(Debug, Serialize)]
pub struct SharedRows {
    pub files: Vec<ComparedFile>,
    /// All the rows that screening keeps, between `--from` and `--to`.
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
pub struct ComparedFile {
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

/// For each row of the data, whether it is shared. Models join in order of the rows they cover, for
/// as long as the rows that they share are enough of what the widest one covers. The rest are set apart.
pub fn share_rows(contenders: &mut [Contender], lineup: &Lineup, prepared: &Prepared) -> Vec<bool> {
    // Or else a candidate could pass a gate by leaving out the rows on which it, or another, is worse.
    if let (Some(baseline), [own, candidates @ ..]) = (lineup.baseline(), &mut *contenders) {
        for candidate in candidates.iter_mut().filter(|each| each.apart.is_none()) {
            let missed = count(&own.covers) - count(&both(&own.covers, &candidate.covers));
            candidate.apart = (missed > 0).then(|| {
                format!(
                    "its range leaves out {} that `{}` covers",
                    counted(missed, "row"),
                    baseline.id
                )
            });
        }
    }
    let mut widest_first =
        Vec::from_iter(contenders.iter_mut().filter(|each| each.apart.is_none()));
    widest_first.sort_by_cached_key(|each| Reverse(count(&each.covers)));
    let mut shared = match widest_first.first() {
        Some(widest) => widest.covers.clone(),
        None => vec![false; prepared.data.len()],
    };
    let percent = if lineup.is_named {
        PERCENT_IF_NAMED
    } else {
        PERCENT_IF_UNNAMED
    };
    let needed = (percent * count(&shared)).div_ceil(100);
    for contender in widest_first {
        let joint = both(&shared, &contender.covers);
        let (alone, together) = (count(&contender.covers), count(&joint));
        if together >= needed {
            shared = joint;
            continue;
        }
        let mut reason = format!(
            "its range covers {alone} of {}",
            counted(prepared.kept_rows().count(), "row")
        );
        if alone >= needed {
            reason += &format!(", and {together} of the shared ones");
        }
        contender.apart = Some(reason);
    }
    shared
}

fn count(rows: &[bool]) -> usize {
    rows.iter().filter(|&&selected| selected).count()
}

fn both(a: &[bool], b: &[bool]) -> Vec<bool> {
    a.iter().zip(b).map(|(a, b)| *a && *b).collect()
}

impl SharedRows {
    pub fn new(shared: &[bool], contenders: &[Contender], prepared: &Prepared) -> Self {
        let data = &prepared.data;
        let rows = prepared
            .kept_rows()
            .filter_map(|(index, row)| shared[index].then_some(row));
        let ranked = contenders.iter().filter(|each| each.apart.is_none());
        let is_covered = |row: &usize| ranked.clone().any(|each| each.covers[*row]);
        let covered_by_any = (0..data.len()).filter(is_covered).count();
        let extrapolated = ranked.clone().map(|Contender { model, .. }| Extrapolated {
            model: model.id.clone(),
            rows: (rows
                .clone()
                .filter(|row| locate(model, row).status() == RangeStatus::Extrapolated))
            .count(),
        });
        let files = data
            .files
            .iter()
            .enumerate()
            .map(|(index, origin)| ComparedFile {
                name: origin.name.clone(),
                sha256: origin.sha256.clone(),
                columns: data.columns_of(index).to_vec(),
            });
        let runs = prepared
            .kept_rows()
            .chunk_by(|(index, row)| (shared[*index], row.file));
        let left_out = runs
            .into_iter()
            .filter(|((is_shared, _), _)| !is_shared)
            .filter_map(|((_, file), run)| {
                let (first, last) = run.map(|(_, row)| row.line).minmax().into_option()?;
                Some(Lines { file, first, last })
            });
        let limiting = ranked
            .clone()
            .filter(|each| count(&each.covers) < covered_by_any);
        Self {
            files: files.collect(),
            total: prepared.kept_rows().count(),
            shared: count(shared),
            range: Span::covering(rows.clone().map(|row| row.temperature))
                .map(|span| [span.low, span.high]),
            extrapolated: extrapolated.filter(|part| part.rows > 0).collect(),
            left_out: left_out.collect(),
            limited_by: limiting.map(|each| each.model.id.clone()).collect(),
        }
    }

    pub fn warning(&self) -> Option<CompareNote> {
        let (rows, total) = (self.total - self.shared, self.total);
        (rows > 0).then_some(CompareNote::RowsLeftOut { rows, total })
    }
}
