//! Finds the data sets that only repeat another, as when a paper is in two files.

use crate::measurements::Row;

/// Values that agree to this many parts of their unit are the same, whatever unit the file had.
const RESOLUTION: f64 = 1e4;
/// Laboratories that round alike may share a point or two by chance.
const LEAST_POINTS: usize = 3;
/// A set is looked for in this many others, so that the work stays linear.
const MOST_HOLDERS: usize = 16;

type Point = [i64; 3];

/// Each set whose points all stand in another, with that other. Of equal sets, the first is kept.
pub fn repeats(rows: impl Iterator<Item = Row>, set_count: usize) -> Vec<(usize, usize)> {
    let mut points = Vec::from_iter(rows.map(|row| (rounded(&row), row.set as usize)));
    points.sort_unstable();
    points.dedup();
    // For each point of each set, the sets that hold it.
    let mut holders = vec![Vec::new(); set_count];
    for same in points.chunk_by(|(a, _), (b, _)| a == b) {
        same.iter().for_each(|(_, set)| holders[*set].push(same));
    }
    let mut found = Vec::new();
    for (set, own) in holders.iter().enumerate() {
        let rarest = own.iter().min_by_key(|same| same.len());
        let Some(rarest) = rarest.filter(|_| own.len() >= LEAST_POINTS) else {
            continue;
        };
        let holds_all = |other: &usize| {
            (own.iter()).all(|same| same.binary_search_by_key(other, |(_, set)| *set).is_ok())
        };
        let mut others = (rarest.iter().take(MOST_HOLDERS).map(|(_, other)| *other))
            .filter(|other| holders[*other].len() > own.len() || *other < set);
        found.extend(others.find(holds_all).map(|other| (set, other)));
    }
    found
}

fn rounded(row: &Row) -> Point {
    let point = row.point();
    [point.kelvin, point.salinity, row.sigma].map(|value| (value * RESOLUTION).round() as i64)
}
