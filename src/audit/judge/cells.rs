//! The faults in the cells of one row.

use std::ops::Range;

use super::patterns::Patterns;
use crate::audit::cells::AuditCell;
use crate::audit::finding::{AuditFinding, FaultCode};
use crate::audit::place::{Place, Variable, same};
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditRow, AuditTable};
use crate::model::domain::RangeStatus;
use crate::text::counted;

pub struct CellJudge<'a> {
    pub table: &'a AuditTable<'a>,
    pub patterns: &'a Patterns,
}

impl CellJudge<'_> {
    /// The faults of a row whose place is known.
    pub fn at(&self, row: &AuditRow<'_>, place: Place) -> Vec<AuditFinding> {
        let table = self.table;
        let mut findings = Vec::new();
        for axis in Variable::BOTH {
            findings.extend(self.wrong_coordinate(row, axis, place));
        }
        let filled = filled_sigmas(table, row);
        for role in [AuditRole::Calculated, AuditRole::SecondTemperature] {
            for column in table.with_role(role) {
                // A blank cell of a grid with values on both sides cannot be past the end of its row.
                let may_be_blank = !filled.contains(&column);
                findings.extend(self.wrong_derived_value(row, column, place, may_be_blank));
            }
        }
        for (column, cell) in row.cells.iter().enumerate() {
            let fault = self.fault_of_form(column, cell);
            findings.extend(fault.map(|fault| AuditFinding::of_cell(table, row, column, fault)));
        }
        let is_only_fault = findings.is_empty();
        match table.pair() {
            Some(pair) => findings.extend(self.unbalanced(row, pair, place, is_only_fault)),
            None => findings.extend(self.far_recommended(row, place)),
        }
        if let Some(count) = row.overfull.filter(|_| findings.is_empty()) {
            findings.push(self.malformed(row, count.get() as usize));
        }
        findings
    }

    /// The fault of a row whose place is not established.
    pub fn unplaced(&self, row: &AuditRow<'_>) -> AuditFinding {
        let table = self.table;
        let filled = row.filled().count();
        if row.overfull.is_some() || filled <= 1 {
            return self.malformed(
                row,
                row.overfull.map_or(filled, |count| count.get() as usize),
            );
        }
        if let Some(place) = table.place(&row.cells) {
            return self.contradiction(row, place);
        }
        let mut axes = self.axis_columns();
        match axes.find(|column| row.cells[*column].reading.is_none()) {
            Some(column) => {
                AuditFinding::of_cell(table, row, column, "the table does not show what it was")
            }
            None => self.malformed(row, filled),
        }
    }

    fn axis_columns(&self) -> impl Iterator<Item = usize> {
        Variable::BOTH
            .into_iter()
            .filter_map(|axis| self.table.axis_column(axis))
    }

    /// The fault of a row whose σ does not fit the place that it states, when either may be wrong.
    fn contradiction(&self, row: &AuditRow<'_>, place: Place) -> AuditFinding {
        let (table, cells) = (self.table, &row.cells);
        let suspects: Vec<usize> = (0..cells.len())
            .filter(|column| self.is_suspect(row, *column, place))
            .collect();
        let Some(&first) = suspects.first() else {
            let message = "the row has no σ, or does not fit the step of the table";
            return AuditFinding::of_row(FaultCode::MalformedRow, row, message);
        };
        let at = table.describe_place(place);
        let column = &table.columns[first];
        let expected = column.express(table.sigma(first, place));
        let reason = match expected.is_finite() {
            true => format!(
                "at {at} the equation gives {}",
                column.digits.write(expected)
            ),
            false => format!("at {at} the equation has no value"),
        };
        if !self.patterns.follows_equation && cells[first].reading.is_some() {
            AuditFinding::of_cell(table, row, first, &format!("differs: {reason}"))
        } else if suspects.iter().all(|c| cells[*c].reading.is_none()) {
            AuditFinding::of_cell(table, row, first, &reason)
        } else {
            let columns: Vec<usize> = self.axis_columns().chain(suspects).collect();
            AuditFinding::of_either(table, row, &columns, &reason)
        }
    }

    /// Whether a cell may be the reason why the equation does not confirm `place`.
    fn is_suspect(&self, row: &AuditRow<'_>, column: usize, place: Place) -> bool {
        match self.table.columns[column].role {
            AuditRole::Calculated => {
                self.table.agrees(column, &row.cells, place) != Some(true)
                    && !self.is_rightly_blank(row, column, place)
            }
            AuditRole::Recommended | AuditRole::Difference => {
                !self.table.has(AuditRole::Calculated)
            }
            _ => false,
        }
    }

    fn malformed(&self, row: &AuditRow<'_>, count: usize) -> AuditFinding {
        let (cells, width) = (counted(count, "cell"), self.table.columns.len());
        let line = self.table.row_word();
        let message = format!("the {line} has {cells}, where a row has {width}");
        AuditFinding::of_row(FaultCode::MalformedRow, row, message)
    }

    /// A temperature or a salinity that is not that of the row's place.
    fn wrong_coordinate(
        &self,
        row: &AuditRow<'_>,
        axis: Variable,
        place: Place,
    ) -> Option<AuditFinding> {
        let table = self.table;
        let column = table.axis_column(axis)?;
        let stated = row.cells[column].value();
        if stated.is_some_and(|value| same(value, place[axis])) {
            return None;
        }
        let value = table.describe_value(axis, place[axis])?;
        let fault = format!("should be {value}, by σ and the rows around it");
        let repair = table.columns[column].digits.write_exactly(place[axis]);
        Some(AuditFinding::of_cell(table, row, column, &fault).suggest(row, Some(repair)))
    }

    /// A table may leave out the points for which the model is not valid.
    fn is_rightly_blank(&self, row: &AuditRow<'_>, column: usize, place: Place) -> bool {
        let point = self.table.point(column, place);
        let domain = &self.table.model.domain;
        row.cells[column].is_blank()
            && domain.locate_row(point.kelvin, point.salinity).status() != RangeStatus::Valid
    }

    /// What `column` would print for the `value` that follows from σ at `place`, if that is the
    /// same text for every acceptable σ.
    pub(super) fn unique_text(
        &self,
        column: usize,
        place: Place,
        value: impl Fn(f64) -> f64,
    ) -> Option<String> {
        let digits = self.table.columns[column].digits;
        let sigmas = self.table.acceptable_sigmas(column, place);
        let mut values = sigmas.flatten().map(value);
        let text = digits.write(values.next().filter(|first| first.is_finite())?);
        values
            .all(|other| digits.write(other) == text)
            .then_some(text)
    }

    /// A calculated σ, or the temperature in a second unit, that is not that of the row's place.
    fn wrong_derived_value(
        &self,
        row: &AuditRow<'_>,
        column: usize,
        place: Place,
        may_be_blank: bool,
    ) -> Option<AuditFinding> {
        let table = self.table;
        let is_excused = match table.agrees(column, &row.cells, place) {
            Some(agrees) => agrees || self.patterns.has_wrong_heading(table, column),
            None => may_be_blank && self.is_rightly_blank(row, column, place),
        };
        if is_excused {
            return None;
        }
        let own = &table.columns[column];
        let (expected, source, repair);
        if own.role == AuditRole::SecondTemperature {
            expected = own.express(table.point(column, place).kelvin);
            source = "the other temperature";
            repair = (!table.rounded_temperatures).then(|| own.digits.write(expected));
        } else {
            expected = own.express(table.sigma(column, place));
            source = "the equation";
            repair = self.unique_text(column, place, |sigma| own.express(sigma));
        }
        let fault = match expected.is_finite() {
            true => format!("should be {}, by {source}", own.digits.write(expected)),
            false => "stands where the equation has no value".to_owned(),
        };
        let repair = repair.filter(|_| self.patterns.columns[column].follows_equation);
        Some(AuditFinding::of_cell(table, row, column, &fault).suggest(row, repair))
    }

    /// A cell whose value cannot be checked must still be written as a number. The fault is empty
    /// where it is only that the cell is not one.
    fn fault_of_form(&self, column: usize, cell: &AuditCell<'_>) -> Option<&'static str> {
        let pattern = &self.patterns.columns[column];
        let has_leading_zero = matches!(cell.text.as_bytes(), [b'0', b'0'..=b'9', ..]);
        match (self.table.columns[column].role, cell.value()) {
            (AuditRole::Uncertainty, None) if cell.is_blank() && !pattern.is_full => None,
            (AuditRole::Uncertainty, None) if pattern.is_numeric => Some(""),
            (AuditRole::Uncertainty, Some(..0.0)) => Some("is negative"),
            (AuditRole::Uncertainty, Some(_)) if has_leading_zero => {
                Some("has lost its decimal point")
            }
            (AuditRole::Other, None) if pattern.is_numeric && cell.cell().is_misspelt_number() => {
                Some("")
            }
            _ => None,
        }
    }
}

/// The columns from the first calculated σ that a row has, up to its last.
fn filled_sigmas(table: &AuditTable<'_>, row: &AuditRow<'_>) -> Range<usize> {
    let mut filled = table
        .with_role(AuditRole::Calculated)
        .filter(|column| !row.cells[*column].is_blank());
    filled.next().unwrap_or(0)..filled.next_back().unwrap_or(0)
}
