//! Finds data sets that repeat each other.

use std::collections::BTreeMap;

use super::Decision;
use crate::fit::notes::{FitNote, Repeat};
use crate::measurements::{Measurements, Row, Series};

/// Values that agree to this many parts of their unit are the same, whatever unit the file had.
const RESOLUTION: f64 = 1e4;
/// Laboratories that round alike may share a point or two by chance.
const LEAST_SHARED: usize = 3;
/// A point is set against this many of the earlier sets that hold it, so that the work stays linear.
const MOST_HOLDERS: usize = 16;

/// A warning if at least half of one kept set is also in another, as when a paper is in two files.
pub fn repeated_sets<'d>(data: &'d Measurements, decisions: &[Decision]) -> Option<FitNote<'d>> {
    if decisions.iter().filter(|each| each.is_kept()).count() < 2 {
        return None;
    }
    let kept = data
        .rows()
        .filter(|row| decisions[row.set as usize].is_kept());
    let mut points = Vec::from_iter(kept.map(|row| (rounded(&row), row.set as usize)));
    points.sort_unstable();
    points.dedup();
    let mut sizes = vec![0; decisions.len()];
    let mut shared: BTreeMap<(usize, usize), usize> = BTreeMap::new();
    for holders in points.chunk_by(|(a, _), (b, _)| a == b) {
        for (place, &(_, later)) in holders.iter().enumerate() {
            sizes[later] += 1;
            for &(_, earlier) in &holders[..place.min(MOST_HOLDERS)] {
                *shared.entry((earlier, later)).or_default() += 1;
            }
        }
    }
    let mut pairs = Vec::new();
    for ((a, b), count) in shared {
        let is_most = count >= LEAST_SHARED && 2 * count >= sizes[a].min(sizes[b]);
        let (a, b) = (&data.sets[a], &data.sets[b]);
        if is_most || is_named_by_doi_of(a, b) || is_named_by_doi_of(b, a) {
            pairs.push(Repeat {
                sets: [&a.name, &b.name],
                points: count,
            });
        }
    }
    (!pairs.is_empty()).then_some(FitNote::RepeatedSets(pairs))
}

/// Whether a table names `set` by the DOI of the archived `article`. One shared point is then enough.
fn is_named_by_doi_of(set: &Series, article: &Series) -> bool {
    let cited = (article.citation.as_deref()).and_then(|text| text.rsplit_once("doi:"));
    cited.is_some_and(|(_, doi)| {
        !doi.is_empty() && set.name.to_lowercase().ends_with(&doi.to_lowercase())
    })
}

fn rounded(row: &Row) -> [i64; 3] {
    let point = row.point();
    [point.kelvin, point.salinity, row.sigma].map(|value| (value * RESOLUTION).round() as i64)
}
