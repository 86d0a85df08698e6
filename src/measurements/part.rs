//! The rows of one block, and how the data sets of many blocks are joined.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};

use super::store::{Measurements, Series};
use super::tally::RowTally;

/// Finds a data set by its name, without a second copy of every name.
#[derive(Clone, Debug, Default)]
pub(super) struct SetIndex {
    hasher: RandomState,
    by_hash: HashMap<u32, u32>,
    last: usize,
    /// The first set whose rows disagree on their year or purity.
    pub mixed: Option<String>,
}

impl SetIndex {
    /// The index of the set called `name`, which is added if it is new.
    #[inline]
    pub fn find(&mut self, sets: &mut Vec<Series>, name: &str) -> usize {
        // Some processors take a slow fault when `memcmp` is given two empty strings.
        let is_last = sets
            .get(self.last)
            .is_some_and(|set| match name.is_empty() {
                true => set.name.is_empty(),
                false => set.name == name,
            });
        if !is_last {
            let mut key = self.hasher.hash_one(name) as u32;
            self.last = loop {
                let index = *self.by_hash.entry(key).or_insert(sets.len() as u32) as usize;
                if index == sets.len() {
                    sets.push(Series::named(name));
                }
                if sets[index].name == name {
                    break index;
                }
                key = key.wrapping_add(1);
            };
        }
        self.last
    }

    /// A set has the earliest year of its rows, and the first purity.
    fn describe(&mut self, set: &mut Series, year: Option<i32>, purity: Option<&str>) {
        let other_year = set.year.zip(year).is_some_and(|(a, b)| a != b);
        let other_purity = set
            .purity
            .as_deref()
            .zip(purity)
            .is_some_and(|(a, b)| a != b);
        if other_year || other_purity {
            self.mixed.get_or_insert_with(|| set.name.clone());
        }
        set.year = set.year.into_iter().chain(year).min();
        if set.purity.is_none() {
            set.purity = purity.map(str::to_owned);
        }
    }

    /// Moves the rows of `part` into `data`. A set with no name takes that of the `file`.
    pub fn gather(&mut self, data: &mut Measurements, mut part: Part, file: &str) -> RowTally {
        self.mixed = self
            .mixed
            .take()
            .or(part.index.mixed.map(|name| or_file(&name, file).to_owned()));
        let mut indices = Vec::with_capacity(part.data.sets.len());
        for set in std::mem::take(&mut part.data.sets) {
            let index = self.find(&mut data.sets, or_file(&set.name, file));
            self.describe(&mut data.sets[index], set.year, set.purity.as_deref());
            let known = &mut data.sets[index];
            known.citation = set.citation.or(known.citation.take());
            known.author = known.author.take().or(set.author);
            known.method = known.method.take().or(set.method);
            indices.push(index as u32);
        }
        data.append(part.data, &indices);
        part.tally
    }
}

/// Rows whose sets are numbered among themselves.
#[derive(Debug, Default)]
pub(super) struct Part {
    pub data: Measurements,
    pub tally: RowTally,
    index: SetIndex,
}

impl Part {
    /// The set that the cells of a row name and describe.
    #[inline]
    pub fn set(&mut self, name: &str, year: &str, purity: &str) -> u32 {
        let index = self.index.find(&mut self.data.sets, unguarded(name));
        if !(year.is_empty() && purity.is_empty()) {
            let purity = Some(unguarded(purity)).filter(|purity| !purity.is_empty());
            self.index
                .describe(&mut self.data.sets[index], year_in(year), purity);
        }
        index as u32
    }

    /// Gives `set` its author and its method, unless it has them or they are empty.
    #[inline]
    pub fn describe_source(&mut self, set: u32, author: &str, method: &str) {
        let set = &mut self.data.sets[set as usize];
        for (field, cell) in [(&mut set.author, author), (&mut set.method, method)] {
            if field.is_none() && !cell.is_empty() {
                *field = Some(unguarded(cell).to_owned());
            }
        }
    }
}

fn or_file<'n>(name: &'n str, file: &'n str) -> &'n str {
    if name.is_empty() { file } else { name }
}

/// Text without the apostrophe that keeps a spreadsheet from running it as a formula.
fn unguarded(text: &str) -> &str {
    let guarded = text.strip_prefix('\'');
    guarded
        .filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']))
        .unwrap_or(text)
}

/// The year in `1974`, `1974a` or `2016-03-01`.
fn year_in(cell: &str) -> Option<i32> {
    cell.split(|c: char| !c.is_ascii_digit())
        .find(|digits| digits.len() == 4)?
        .parse()
        .ok()
}
