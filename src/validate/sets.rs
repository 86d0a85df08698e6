//! Which rows belong to which data set.
//!
//! A file may give each of a million rows a set of its own. So [`Sets`] keeps only indices, and
//! computes the summary of a set when it is asked for.

use std::cmp::Reverse;

use itertools::Itertools;

use super::rows::JudgedRows;
use super::summary::Summary;
use crate::measurements::Measurements;

#[derive(Clone, Debug)]
pub struct Sets {
    /// The summary of all the rows together.
    pub all: Summary,
    /// Where the rows of each set begin in `indices`, and where those of the last end.
    starts: Vec<u32>,
    /// The indices of the rows, set by set. Empty when there is one set.
    indices: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct SetSummary {
    /// An index into [`Measurements::sets`].
    pub set: usize,
    pub summary: Summary,
}

impl Sets {
    pub fn of(rows: &JudgedRows) -> Self {
        let mut sets = Self {
            all: Summary::of_all(rows),
            starts: vec![0, rows.data.len() as u32],
            indices: Vec::new(),
        };
        if rows.data.sets.len() != 1 {
            sets.sort_by_set(&rows.data);
        }
        sets
    }

    /// A counting sort, which keeps the rows of a set in the order of the files.
    fn sort_by_set(&mut self, data: &Measurements) {
        let mut ends = vec![0; data.sets.len() + 1];
        for row in data.rows() {
            ends[row.set as usize] += 1;
        }
        for set in 1..ends.len() {
            ends[set] += ends[set - 1];
        }
        // Each set is filled from its end, which leaves that mark at its start.
        self.starts = ends;
        self.indices = vec![0; data.len()];
        for index in (0..data.len()).rev() {
            let start = &mut self.starts[data.row(index).set as usize];
            *start -= 1;
            self.indices[*start as usize] = index as u32;
        }
    }

    /// The indices of the rows of `set`.
    pub fn members(&self, set: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let places = self.starts[set]..self.starts[set + 1];
        places.map(|place| *self.indices.get(place as usize).unwrap_or(&place) as usize)
    }

    /// `--from` and `--to` may have left some sets with no rows.
    fn with_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.starts.len() - 1).filter(|set| self.starts[*set] < self.starts[set + 1])
    }

    /// The number of sets that have rows.
    pub fn count(&self) -> usize {
        self.with_rows().count()
    }

    /// Each set that has rows, in the order of the files.
    pub fn summaries(&self, rows: &JudgedRows) -> impl Iterator<Item = SetSummary> {
        self.with_rows().map(|set| {
            let members = self.members(set);
            let summary = match members.len() == self.all.counts.rows {
                true => self.all.clone(),
                false => Summary::of(rows, members),
            };
            SetSummary { set, summary }
        })
    }

    /// At most `limit` sets, in the order of the files. Those that fail are chosen first, and then
    /// those with unjudged rows.
    pub fn worst(&self, rows: &JudgedRows, limit: usize) -> Vec<SetSummary> {
        let worst = self
            .summaries(rows)
            .k_smallest_by_key(limit, |SetSummary { set, summary }| {
                let severity = summary.worst.map(|index| rows.get(index).severity());
                let counts = summary.counts;
                (
                    Reverse((counts.failed > 0, counts.unjudged > 0, severity)),
                    *set,
                )
            });
        worst.sorted_by_key(|entry| entry.set).collect()
    }
}
