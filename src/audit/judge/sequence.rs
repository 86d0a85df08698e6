//! The rows that the equation confirms and that stand in order. They frame all the others.
//!
//! A row of the [`Sequence`] is known by its *rank* there, which is not its index in the table.
//! One axis *runs* from row to row. The other, if the table has it, is constant within a *group*
//! of rows. A *position* is a value on the running axis, with the sign that makes it rise.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use itertools::Itertools;

use super::steps::{self, Slots};
use crate::audit::cells::AuditCell;
use crate::audit::place::{Place, PlaceKey, Variable, key, same, value_of_key};
use crate::audit::role::AuditRole;
use crate::audit::table::AuditTable;

/// This many rows on each side of one show the step near it.
const NEAR_ROWS: usize = 4;
/// A longer cell is no number with one slip, and would be slow to compare.
const MAX_SLIPPED_LENGTH: usize = 40;

#[derive(Debug)]
pub struct Sequence {
    pub running: Variable,
    /// 1 if the running axis rises, and −1 if it falls.
    pub direction: f64,
    /// For each row of the table, the place that the equation confirms.
    pub confirmed: Vec<Option<Place>>,
    /// By rank, the index in the table. Empty if the table has no order.
    members: Vec<usize>,
    /// By rank.
    positions: Vec<f64>,
    /// The ranks of each group, in order.
    pub groups: Vec<Range<usize>>,
}

impl Sequence {
    pub fn new(table: &AuditTable<'_>, confirmed: Vec<Option<Place>>, ordered: bool) -> Self {
        let mut sequence = Self::longest(table, confirmed, ordered);
        let slipped: Vec<usize> = (0..sequence.len())
            .filter(|rank| sequence.is_off_step(table, *rank))
            .collect();
        if slipped.is_empty() {
            return sequence;
        }
        for rank in slipped {
            let row = sequence.row(rank);
            sequence.confirmed[row] = None;
        }
        Self::longest(table, sequence.confirmed, ordered)
    }

    /// The most confirmed rows that stand in order.
    fn longest(table: &AuditTable<'_>, confirmed: Vec<Option<Place>>, ordered: bool) -> Self {
        let places = Places(&confirmed);
        let all = Vec::from_iter((0..confirmed.len()).filter(|row| confirmed[*row].is_some()));
        let running = running_axis(table, places, &all);
        let grouping = running.other();
        let middles = middle_row_of_each_group(places, &all, grouping);
        // Groups need a third of the rows to repeat the one before, and an order needs half.
        let is_scattered =
            table.has_axis(grouping) && 3 * repeats(places, &all, grouping) < all.len();
        let candidates = without_faulty_copies(table, places, all);
        let [rising, falling] = [1.0, -1.0].map(|direction| {
            // The most rows that keep to their groups, and run in this direction within each.
            longest_rising(&candidates, |row| {
                let place = places.of(row);
                (
                    middles[&key(place[grouping])],
                    key(direction * place[running]),
                )
            })
        });
        let (direction, mut members) = match falling.len() > rising.len() {
            true => (-1.0, falling),
            false => (1.0, rising),
        };
        if !ordered || is_scattered || 2 * members.len() < candidates.len() {
            members.clear();
        }
        let mut groups: Vec<Range<usize>> = Vec::new();
        for group in members.chunk_by(|a, b| same(places.of(*a)[grouping], places.of(*b)[grouping]))
        {
            let start = groups.last().map_or(0, |last| last.end);
            groups.push(start..start + group.len());
        }
        let positions = members
            .iter()
            .map(|row| direction * places.of(*row)[running]);
        Self {
            running,
            direction,
            positions: positions.collect(),
            confirmed,
            members,
            groups,
        }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn grouping(&self) -> Variable {
        self.running.other()
    }

    /// The index in the table.
    pub fn row(&self, rank: usize) -> usize {
        self.members[rank]
    }

    pub fn place(&self, rank: usize) -> Place {
        Places(&self.confirmed).of(self.row(rank))
    }

    pub fn position(&self, place: Place) -> f64 {
        self.direction * place[self.running]
    }

    pub fn positions(&self, ranks: &Range<usize>) -> &[f64] {
        &self.positions[ranks.clone()]
    }

    /// The place at `position` in the group of `rank`.
    pub fn place_at(&self, rank: usize, position: f64) -> Place {
        let value = value_of_key(key(self.direction * position));
        self.place(rank).with(self.running, value)
    }

    /// The rows of the table between `rank` and the rank before. `rank` may be one past the last.
    pub fn rows_before(&self, rank: usize) -> Range<usize> {
        let start = rank.checked_sub(1).map_or(0, |before| self.row(before) + 1);
        let next = self.members.get(rank);
        start..next.copied().unwrap_or(self.confirmed.len())
    }

    /// The places just before and at `rank`, as far as they are in the group of `place`.
    pub fn bounds(&self, rank: usize, place: Place) -> [Option<Place>; 2] {
        [rank.checked_sub(1), Some(rank)].map(|rank| {
            let neighbour = self.confirmed[*self.members.get(rank?)?]?;
            same(neighbour[self.grouping()], place[self.grouping()]).then_some(neighbour)
        })
    }

    /// Whether `place` would be in order just before `rank`.
    pub fn belongs_before(&self, rank: usize, place: Place) -> bool {
        let [before, after] = self.bounds(rank, place);
        let position = self.position(place);
        before.is_none_or(|before| self.position(before) < position)
            && after.is_none_or(|after| position < self.position(after))
    }

    fn group_of(&self, rank: usize) -> Option<&Range<usize>> {
        let index = self.groups.partition_point(|group| group.end <= rank);
        self.groups.get(index)
    }

    /// The places that the step leaves out just before `rank`.
    pub fn left_out_before(&self, rank: usize) -> impl Iterator<Item = Place> {
        let slots = match self.group_of(rank) {
            Some(group) if rank > group.start => {
                steps::slots(self.positions(group), rank - group.start)
            }
            _ => Slots::default(),
        };
        slots.iter().map(move |slot| self.place_at(rank, slot))
    }

    /// The usual step around `rank`, if there is one.
    pub fn step_near(&self, rank: usize) -> Option<f64> {
        let group = self.group_of(rank)?;
        let start = group.start.max(rank.saturating_sub(NEAR_ROWS));
        let end = group.end.min(rank + NEAR_ROWS + 1);
        let (step, count) = steps::usual_step(&self.positions[start..end])?;
        (count >= 2).then_some(step)
    }

    /// The commonest step, if at least a third of the gaps have it.
    pub fn usual_step(&self) -> Option<f64> {
        let (size, count) = steps::usual_step(&self.positions)?;
        (count >= 2 && 3 * count >= self.len()).then_some(size)
    }

    /// Whether a row is one character away from its place in a regular step, and its σ is too
    /// coarse to tell: 298.16 K between 293.15 and 303.15.
    fn is_off_step(&self, table: &AuditTable<'_>, rank: usize) -> bool {
        let group = self.group_of(rank);
        if group.is_none_or(|group| rank == group.start || rank + 1 == group.end) {
            return false;
        }
        let (before, after) = (self.positions[rank - 1], self.positions[rank + 1]);
        let (middle, step) = ((before + after) / 2.0, (after - before) / 2.0);
        if same(middle, self.positions[rank])
            || self.step_near(rank).is_none_or(|near| !same(near, step))
        {
            return false;
        }
        let cells = &table.rows[self.row(rank)].cells;
        let regular = self.place_at(rank, middle);
        table.has(AuditRole::Calculated)
            && table.no_sigma_contradicts(cells, regular)
            && is_slip_of(table, cells, self.running, regular)
            && !table.is_range_end(self.place(rank))
    }
}

/// Which row stands for which place. Any other row with a place than its holder is a copy.
#[derive(Debug)]
pub struct Placement<'s> {
    /// Its rows hold their own places. They are most rows, and are looked up there to save memory.
    sequence: &'s Sequence,
    /// The index of each of its groups, by the key of its value.
    groups: HashMap<i64, usize>,
    /// The places of the damaged rows that have been identified.
    pub identified: HashMap<usize, Place>,
    /// For each other place, the row with the best claim to it.
    holders: HashMap<PlaceKey, usize>,
}

impl<'s> Placement<'s> {
    /// Places the confirmed rows.
    pub fn of(sequence: &'s Sequence) -> Self {
        let firsts = (sequence.groups.iter()).map(|group| sequence.place(group.start));
        let keys = firsts.map(|place| key(place[sequence.grouping()]));
        let mut placement = Self {
            sequence,
            groups: keys.zip(0..).collect(),
            identified: HashMap::new(),
            holders: HashMap::new(),
        };
        for (row, place) in sequence.confirmed.iter().enumerate() {
            if let Some(place) = place {
                placement.claim(row, *place);
            }
        }
        placement
    }

    /// Places a damaged row.
    pub fn put(&mut self, row: usize, place: Place) {
        self.identified.insert(row, place);
        self.claim(row, place);
    }

    fn claim(&mut self, row: usize, place: Place) {
        if self.is_vacant(place) {
            self.holders.insert(place.key(), row);
        }
    }

    /// The place of a row, if that is established.
    pub fn place(&self, row: usize) -> Option<Place> {
        self.sequence.confirmed[row].or_else(|| self.identified.get(&row).copied())
    }

    pub fn holder(&self, place: Place) -> Option<usize> {
        (self.holder_in_sequence(place)).or_else(|| self.holders.get(&place.key()).copied())
    }

    fn holder_in_sequence(&self, place: Place) -> Option<usize> {
        let sequence = self.sequence;
        let group = &sequence.groups[*self.groups.get(&key(place[sequence.grouping()]))?];
        let wanted = key(sequence.position(place));
        let found = (sequence.positions(group)).binary_search_by_key(&wanted, |p| key(*p));
        Some(sequence.row(group.start + found.ok()?))
    }

    pub fn is_vacant(&self, place: Place) -> bool {
        self.holder(place).is_none()
    }
}

/// The places of the rows that the equation confirms.
#[derive(Clone, Copy)]
struct Places<'p>(&'p [Option<Place>]);

impl Places<'_> {
    fn of(self, row: usize) -> Place {
        self.0[row].unwrap_or_default()
    }
}

/// The axis that repeats less often from one row to the next.
fn running_axis(table: &AuditTable<'_>, places: Places<'_>, rows: &[usize]) -> Variable {
    let salinity_runs = !table.has_axis(Variable::Temperature)
        || table.has_axis(Variable::Salinity)
            && repeats(places, rows, Variable::Temperature)
                > repeats(places, rows, Variable::Salinity);
    match salinity_runs {
        true => Variable::Salinity,
        false => Variable::Temperature,
    }
}

fn repeats(places: Places<'_>, rows: &[usize], axis: Variable) -> usize {
    let pairs = rows.windows(2);
    pairs
        .filter(|pair| places.of(pair[0])[axis] == places.of(pair[1])[axis])
        .count()
}

/// Of two rows with one place, one whose difference is wrong is the copy.
fn without_faulty_copies(
    table: &AuditTable<'_>,
    places: Places<'_>,
    mut rows: Vec<usize>,
) -> Vec<usize> {
    if table.pair().is_none() {
        return rows;
    }
    let is_clean =
        |row: usize| table.balances(&table.rows[row].cells, Some(places.of(row))) != Some(false);
    let clean = rows.iter().filter(|row| is_clean(**row));
    let clean: HashSet<PlaceKey> = clean.map(|row| places.of(*row).key()).collect();
    rows.retain(|row| !clean.contains(&places.of(*row).key()) || is_clean(*row));
    rows
}

/// Groups may stand in any order, so each is known by the row in its middle.
fn middle_row_of_each_group(
    places: Places<'_>,
    rows: &[usize],
    grouping: Variable,
) -> BTreeMap<i64, usize> {
    let groups = rows
        .iter()
        .into_group_map_by(|row| key(places.of(**row)[grouping]));
    groups
        .into_iter()
        .map(|(group, rows)| (group, *rows[rows.len() / 2]))
        .collect()
}

/// Whether a change of one character would turn the cell of `axis` into that of `place`.
pub fn is_slip_of(
    table: &AuditTable<'_>,
    cells: &[AuditCell<'_>],
    axis: Variable,
    place: Place,
) -> bool {
    table.axis_column(axis).is_some_and(|column| {
        let found = &cells[column].text;
        let written = table.columns[column].digits.write_exactly(place[axis]);
        found.len() < MAX_SLIPPED_LENGTH && strsim::levenshtein(found, &written) <= 1
    })
}

/// The most `rows` whose `value` strictly rises. Of equal values it takes the first.
fn longest_rising<V: Ord>(rows: &[usize], value: impl Fn(usize) -> V) -> Vec<usize> {
    // `tails[n]` is the least last element of a rising subsequence of n + 1 elements.
    let mut tails = Vec::<u32>::new();
    let mut previous = vec![None; rows.len()];
    let value_at = |index: u32| value(rows[index as usize]);
    for index in 0..rows.len() as u32 {
        let own = value_at(index);
        let length = match tails.last() {
            Some(last) if value_at(*last) < own => tails.len(),
            _ => tails.partition_point(|tail| value_at(*tail) < own),
        };
        previous[index as usize] = length.checked_sub(1).map(|shorter| tails[shorter]);
        match tails.get_mut(length) {
            None => tails.push(index),
            Some(tail) if value_at(*tail) != own => *tail = index,
            Some(_) => {}
        }
    }
    let indices = std::iter::successors(tails.last().copied(), |index| previous[*index as usize]);
    let mut chosen = Vec::from_iter(indices.map(|index| rows[index as usize]));
    chosen.reverse();
    chosen
}
