//! Finds the data sets that only repeat another, as when a paper is in two files.

use crate::measurements::{Row, Series};

/// Values that agree to this many parts of their unit are the same, whatever unit the file had.
const RESOLUTION: f64 = 1e4;
/// Laboratories that round alike may share a point or two by chance.
const LEAST_POINTS: usize = 3;
/// A set is looked for in this many others, so that the work stays linear.
const MOST_HOLDERS: usize = 16;

type RoundedPoint = [i64; 3];

/// Each set whose points all stand in another, with that other. Of equal sets, the first is kept.
pub fn repeats(rows: impl Iterator<Item = Row>, sets: &[Series]) -> Vec<(usize, usize)> {
    let mut points = Vec::from_iter(rows.map(|row| (rounded(&row), row.set as usize)));
    points.sort_unstable();
    points.dedup();
    // For each point of each set, the sets that hold it.
    let mut holders = vec![Vec::new(); sets.len()];
    for same in points.chunk_by(|(a, _), (b, _)| a == b) {
        same.iter().for_each(|(_, set)| holders[*set].push(same));
    }
    let mut found = Vec::new();
    for (set, own) in holders.iter().enumerate() {
        let Some(rarest) = own.iter().min_by_key(|same| same.len()) else {
            continue;
        };
        let holds_all = |other: &usize| {
            (own.iter()).all(|same| same.binary_search_by_key(other, |(_, set)| *set).is_ok())
        };
        let mut others = (rarest.iter().take(MOST_HOLDERS).map(|(_, other)| *other))
            .filter(|other| holders[*other].len() > own.len() || *other < set)
            .filter(|other| own.len() >= LEAST_POINTS || is_one_article(&sets[set], &sets[*other]));
        found.extend(others.find(holds_all).map(|other| (set, other)));
    }
    found
}

/// Whether a table names one of the sets by the DOI of the other, which is an archived article.
fn is_one_article(a: &Series, b: &Series) -> bool {
    [(a, b), (b, a)].iter().any(|(set, article)| {
        let cited = (article.citation.as_deref()).and_then(|text| text.rsplit_once("doi:"));
        cited.is_some_and(|(_, doi)| {
            !doi.is_empty() && set.name.to_lowercase().ends_with(&doi.to_lowercase())
        })
    })
}

fn rounded(row: &Row) -> RoundedPoint {
    let point = row.point();
    [point.kelvin, point.salinity, row.sigma].map(|value| (value * RESOLUTION).round() as i64)
}
