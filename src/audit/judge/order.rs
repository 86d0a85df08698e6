//! Rows that are out of order, and rows that are missing.

use std::collections::HashSet;

use super::sequence::{Placement, Sequence};
use super::steps;
use crate::audit::finding::{AuditFinding, FaultCode};
use crate::audit::place::{Place, key};
use crate::audit::table::AuditTable;
use crate::text::counted;

/// A gap is searched for at most this many of its places.
const MAX_MISSING: usize = 100_000;

pub struct OrderJudge<'a> {
    pub table: &'a AuditTable<'a>,
    pub sequence: &'a Sequence,
    pub placement: &'a Placement<'a>,
}

impl OrderJudge<'_> {
    pub fn findings(&self) -> Vec<AuditFinding> {
        let sequence = self.sequence;
        let mut findings = Vec::new();
        if sequence.len() == 0 {
            return findings;
        }
        for rank in 0..=sequence.len() {
            for row in sequence.rows_before(rank) {
                findings.extend(self.misplaced(row, rank));
            }
            findings.extend(self.missing(rank, sequence.left_out_before(rank).take(MAX_MISSING)));
        }
        findings.extend(self.missing_at_group_ends());
        findings.extend(self.missing_groups());
        findings
    }

    /// The faults in the order of a `row` that stands before `rank`, outside the sequence.
    fn misplaced(&self, row: usize, rank: usize) -> Vec<AuditFinding> {
        let sequence = self.sequence;
        let place = self.placement.place(row);
        let Some(place) = place.filter(|place| self.placement.holder(*place) == Some(row)) else {
            return Vec::new();
        };
        if sequence.confirmed[row].is_none() && sequence.belongs_before(rank, place) {
            return Vec::new();
        }
        let belongs_one_up = rank > 0
            && sequence.row(rank - 1) + 1 == row
            && sequence.belongs_before(rank - 1, place);
        let belongs_one_down = rank < sequence.len()
            && sequence.row(rank) == row + 1
            && sequence.belongs_before(rank + 1, place);
        match (belongs_one_up, belongs_one_down) {
            (true, false) => self.swapped(row - 1, row),
            (false, true) => self.swapped(row, row + 1),
            _ => vec![self.out_of_order(row, "is out of order")],
        }
    }

    /// When two neighbours have changed places, neither is more at fault.
    fn swapped(&self, upper: usize, lower: usize) -> Vec<AuditFinding> {
        let mut findings = Vec::new();
        for (row, other) in [(upper, lower), (lower, upper)] {
            let other = self.table.name_row(&self.table.rows[other]);
            findings.push(self.out_of_order(row, &format!("has changed places with {other}")));
        }
        findings
    }

    fn out_of_order(&self, row: usize, fault: &str) -> AuditFinding {
        let place = self.placement.place(row).unwrap_or_default();
        let message = format!("the row for {} {fault}", self.table.describe_place(place));
        AuditFinding::of_row(FaultCode::OutOfOrder, &self.table.rows[row], message)
    }

    /// The `expected` places before `rank` that no row holds, beyond those that the unidentified
    /// lines there may hold.
    fn missing(&self, rank: usize, expected: impl Iterator<Item = Place>) -> Option<AuditFinding> {
        let vacant: Vec<Place> = expected
            .filter(|place| self.placement.is_vacant(*place))
            .collect();
        let first = self.table.describe_place(*vacant.first()?);
        let last = self.table.describe_place(*vacant.last()?);
        let unidentified: Vec<usize> = (self.sequence.rows_before(rank))
            .filter(|row| self.placement.place(*row).is_none())
            .collect();
        let count = vacant.len().saturating_sub(unidentified.len());
        let line = self.table.row_word();
        let message = match (count, unidentified.len()) {
            (0, _) => return None,
            (1, 0) => format!("the row for {first} is missing before this {line}"),
            (_, 0) => {
                format!("{count} rows, for {first} to {last}, are missing before this {line}")
            }
            _ => format!(
                "of the rows for {first} to {last}, {} cannot be found here",
                counted(count, "row")
            ),
        };
        let row = match unidentified.first() {
            Some(row) => *row,
            None => self.sequence.row(rank),
        };
        Some(AuditFinding::missing_before(&self.table.rows[row], message))
    }

    /// A group lacks its first or last rows if the groups on both sides of it have them.
    fn missing_at_group_ends(&self) -> Vec<AuditFinding> {
        let sequence = self.sequence;
        let mut findings = Vec::new();
        for [previous, group, next] in sequence.groups.array_windows() {
            let in_next: HashSet<i64> = sequence.positions(next).iter().map(|p| key(*p)).collect();
            let own = sequence.positions(group);
            let (mut before, mut after) = (Vec::new(), Vec::new());
            for &position in sequence.positions(previous) {
                if !in_next.contains(&key(position)) {
                    continue;
                }
                if position < own[0] {
                    before.push(sequence.place_at(group.start, position));
                } else if position > own[own.len() - 1] {
                    after.push(sequence.place_at(group.start, position));
                }
            }
            findings.extend(self.missing(group.start, before.into_iter()));
            findings.extend(self.missing(group.end, after.into_iter()));
        }
        findings
    }

    /// Whole groups that the step between groups leaves out.
    fn missing_groups(&self) -> Vec<AuditFinding> {
        let sequence = self.sequence;
        let grouping = sequence.grouping();
        let values: Vec<f64> = (sequence.groups.iter())
            .map(|group| sequence.place(group.start)[grouping])
            .collect();
        let mut findings = Vec::new();
        if !values.is_sorted() {
            return findings;
        }
        for (index, group) in sequence.groups.iter().enumerate().skip(1) {
            if sequence.rows_before(group.start).is_empty()
                && let Some(absent) = steps::slots(&values, index).iter().next()
                && let Some(absent) = self.table.describe_value(grouping, absent)
            {
                let row = &self.table.rows[sequence.row(group.start)];
                let line = self.table.row_word();
                let message = format!("the rows for {absent} are missing before this {line}");
                findings.push(AuditFinding::missing_before(row, message));
            }
        }
        findings
    }
}
