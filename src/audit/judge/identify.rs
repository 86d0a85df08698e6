//! Finds out which row a damaged line is.
//!
//! Each cell that fits a place is a clue for it, and so is room for it among the neighbours. A
//! place is accepted when two clues agree on it and no other place has as many.

use std::cmp::Reverse;

use super::sequence::{Placement, Sequence, is_slip_of};
use crate::audit::cells::AuditCell;
use crate::audit::equation::extremes;
use crate::audit::place::{PerAxis, Place, Variable, key, same};
use crate::audit::role::AuditRole;
use crate::audit::table::AuditTable;
use crate::units::Span;

/// Each damaged line of a gap is tried at each of its vacant places, up to this many.
const MAX_TRIED: usize = 100;
/// How far past the model's range, in K or g/kg, the first or last row of a table may lie.
const OVERHANG: f64 = 60.0;
/// σ is smooth, so this many steps find its extremes between two rows.
const SAMPLE_STEPS: usize = 32;
/// One clue alone may itself be the damage.
const CLUES_NEEDED: usize = 2;

/// The place that the clues establish for a damaged row.
#[derive(Clone, Copy, Debug)]
pub struct ClaimedPlace {
    pub row: usize,
    pub place: Place,
    pub clues: usize,
}

/// The clues for one place.
#[derive(Clone, Copy, Debug, Default)]
struct Clues {
    total: usize,
    /// How many of them bear on each axis.
    by_axis: PerAxis<usize>,
    /// Whether the row's own cells give one for the running axis.
    has_own: bool,
}

impl Clues {
    fn add(&mut self, axes: impl IntoIterator<Item = Variable>) {
        self.total += 1;
        for axis in axes {
            self.by_axis[axis] += 1;
        }
    }
}

/// The lines between two rows of the sequence.
pub struct LinesBetween<'a> {
    table: &'a AuditTable<'a>,
    sequence: &'a Sequence,
    /// The rank that follows it. That of the last gap is one past the end.
    rank: usize,
    /// The places of the step that no confirmed row holds.
    vacant: Vec<Place>,
    /// Its rows that the equation does not confirm.
    damaged: Vec<usize>,
}

impl<'a> LinesBetween<'a> {
    /// None if it has no damaged line.
    pub fn before(
        rank: usize,
        table: &'a AuditTable<'a>,
        sequence: &'a Sequence,
        placement: &Placement<'_>,
    ) -> Option<Self> {
        let damaged: Vec<usize> = sequence
            .rows_before(rank)
            .filter(|row| sequence.confirmed[*row].is_none())
            .collect();
        if damaged.is_empty() {
            return None;
        }
        let left_out = sequence.left_out_before(rank);
        let vacant = left_out
            .take(MAX_TRIED + damaged.len())
            .filter(|place| placement.is_vacant(*place));
        Some(Self {
            table,
            sequence,
            rank,
            vacant: vacant.collect(),
            damaged,
        })
    }

    pub fn claims(&self) -> impl Iterator<Item = ClaimedPlace> {
        (0..self.damaged.len()).filter_map(|turn| self.identify(turn))
    }

    fn rank_before(&self) -> Option<usize> {
        self.rank.checked_sub(1)
    }

    fn rank_after(&self) -> Option<usize> {
        (self.rank < self.sequence.len()).then_some(self.rank)
    }

    /// The place of the damaged row that is number `turn` of the gap, from 0.
    fn identify(&self, turn: usize) -> Option<ClaimedPlace> {
        let row = self.damaged[turn];
        let cells = &self.table.rows[row].cells;
        let past_ends = self.places_past_the_ends(cells);
        let mut weighed = Vec::new();
        for place in self.candidates(turn, cells, &past_ends) {
            weighed.push((place, self.clues(turn, cells, place, &past_ends)));
        }
        weighed.sort_by_key(|(_, clues)| Reverse(clues.total));
        let (place, best) = *weighed.first()?;
        let is_tie = (weighed.get(1)).is_some_and(|(_, next)| next.total == best.total);
        let is_established = Variable::BOTH
            .into_iter()
            .all(|axis| !self.table.has_axis(axis) || best.by_axis[axis] >= CLUES_NEEDED);
        (!is_tie && best.has_own && is_established).then_some(ClaimedPlace {
            row,
            place,
            clues: best.total,
        })
    }

    /// Every place that the row might have, once each.
    fn candidates(&self, turn: usize, cells: &[AuditCell<'_>], past_ends: &[Place]) -> Vec<Place> {
        let near = self.vacant.iter().skip(turn.saturating_sub(MAX_TRIED / 2));
        let mut candidates: Vec<Place> = near.take(MAX_TRIED).chain(past_ends).copied().collect();
        candidates.extend(self.table.place(cells));
        let ranks = self.rank_before().into_iter().chain(self.rank_after());
        let neighbours = ranks.map(|rank| self.sequence.place(rank));
        // The row may be in a neighbour's group, or be a copy of that neighbour.
        let running = self.sequence.running;
        let column = self.table.axis_column(running);
        if let Some(stated) = column.and_then(|column| cells[column].value()) {
            candidates.extend(neighbours.clone().map(|place| place.with(running, stated)));
        }
        candidates.extend(neighbours);
        candidates.sort_by_key(|place| place.key());
        candidates.dedup_by_key(|place| place.key());
        candidates
    }

    fn clues(
        &self,
        turn: usize,
        cells: &[AuditCell<'_>],
        place: Place,
        past_ends: &[Place],
    ) -> Clues {
        let (running, grouping) = (self.sequence.running, self.sequence.grouping());
        let mut clues = self.clues_in_cells(cells, place);
        clues.has_own = clues.by_axis[running] > 0;
        if self.is_vacant(place)
            || past_ends.iter().any(|other| other.key() == place.key())
            || self.can_be_nowhere_else(cells, place)
        {
            clues.add([running]);
        }
        // With as many damaged lines as vacant places, each is likely to be the next in turn.
        if self.vacant.len() == self.damaged.len() && self.vacant[turn].key() == place.key() {
            clues.add([running]);
        }
        if self.table.has_axis(grouping) && self.lies_in_group(place) {
            clues.add([grouping]);
        }
        clues
    }

    fn clues_in_cells(&self, cells: &[AuditCell<'_>], place: Place) -> Clues {
        let table = self.table;
        let mut clues = Clues::default();
        for axis in Variable::BOTH {
            let stated = table.axis_column(axis).and_then(|c| cells[c].value());
            if stated.is_some_and(|value| same(value, place[axis])) {
                clues.add([axis]);
            }
        }
        for column in table.with_role(AuditRole::SecondTemperature) {
            if table.agrees(column, cells, place) == Some(true) {
                clues.add([Variable::Temperature]);
            }
        }
        for column in table.with_role(AuditRole::Calculated) {
            if table.agrees(column, cells, place) == Some(true) {
                let fixed = table.columns[column].fixed;
                clues.add(
                    Variable::BOTH
                        .into_iter()
                        .filter(|axis| fixed[*axis].is_none()),
                );
            }
        }
        if table.balances(cells, Some(place)) == Some(true) {
            clues.add(Variable::BOTH);
        }
        clues
    }

    fn is_vacant(&self, place: Place) -> bool {
        let position = key(self.sequence.position(place));
        self.vacant
            .binary_search_by_key(&position, |other| key(self.sequence.position(*other)))
            .is_ok_and(|index| self.vacant[index].key() == place.key())
    }

    /// Whether `place` would be in order, beside a neighbour of its own group.
    fn lies_in_group(&self, place: Place) -> bool {
        let [before, after] = self.sequence.bounds(self.rank, place);
        before.or(after).is_some() && self.sequence.belongs_before(self.rank, place)
    }

    /// Whether the row states `place`, in a gap with no step, and a calculated σ fits no other
    /// place that it could have in the order. That σ is then wrong in any case, and there is no
    /// cause to doubt the place as well.
    fn can_be_nowhere_else(&self, cells: &[AuditCell<'_>], place: Place) -> bool {
        let table = self.table;
        let is_stated = table.place(cells).map(Place::key) == Some(place.key());
        if !(self.vacant.is_empty() && is_stated && self.lies_in_group(place)) {
            return false;
        }
        let others = self.other_places_in_order(place);
        !others.is_empty()
            && table.with_role(AuditRole::Calculated).any(|column| {
                let Some(reading) = cells[column].reading else {
                    return !cells[column].is_blank();
                };
                let sigmas = others
                    .iter()
                    .map(|other| table.columns[column].express(table.sigma(column, *other)));
                !table.rounds_to(column, reading, extremes(sigmas))
            })
    }

    /// Places spread over all the room that a row at `place` has between its neighbours.
    fn other_places_in_order(&self, place: Place) -> Vec<Place> {
        let (table, running) = (self.table, self.sequence.running);
        let Some(column) = table.axis_column(running).map(|c| &table.columns[c]) else {
            return Vec::new();
        };
        let range = match running {
            Variable::Temperature => table.model.domain.temperatures(),
            Variable::Salinity => table.model.domain.salinities(),
        };
        let mut first = column.express(range.low - OVERHANG);
        let mut last = column.express(range.high + OVERHANG);
        if self.sequence.direction < 0.0 {
            std::mem::swap(&mut first, &mut last);
        }
        let [before, after] = self.sequence.bounds(self.rank, place);
        let from = before.map_or(first, |before| before[running]);
        let to = after.map_or(last, |after| after[running]);
        let room = Span::closed(from.min(to), from.max(to));
        // σ has its least value at the critical point, and none beyond.
        let critical = Some(column.express(range.high)).filter(|end| room.contains(*end));
        let values = room.grid(SAMPLE_STEPS).chain(critical);
        values.map(|value| place.with(running, value)).collect()
    }

    /// The next places of the step past the end of a group, on either side of the gap.
    fn places_past_the_ends(&self, cells: &[AuditCell<'_>]) -> Vec<Place> {
        let sequence = self.sequence;
        // A group ends here unless it has a row on both sides of the gap.
        let is_end = |rank: &usize| {
            sequence
                .bounds(self.rank, sequence.place(*rank))
                .contains(&None)
        };
        [(self.rank_before(), 1.0), (self.rank_after(), -1.0)]
            .into_iter()
            .filter_map(|(rank, steps)| self.slipped_step_from(rank.filter(is_end)?, steps, cells))
            .collect()
    }

    /// The place `steps` from `rank`. Tables often end off their step, so it counts only if the
    /// cell is a slip of it, and is not merely equal to it.
    fn slipped_step_from(&self, rank: usize, steps: f64, cells: &[AuditCell<'_>]) -> Option<Place> {
        let (table, sequence) = (self.table, self.sequence);
        let running = sequence.running;
        let position =
            sequence.position(sequence.place(rank)) + steps * sequence.step_near(rank)?;
        let place = sequence.place_at(rank, position);
        let is_stated = cells[table.axis_column(running)?].value() == Some(place[running]);
        (is_slip_of(table, cells, running, place) && !is_stated && !table.is_range_end(place))
            .then_some(place)
    }
}
