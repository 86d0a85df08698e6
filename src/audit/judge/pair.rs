//! The faults of a recommended σ, and of its difference from the equation.

use super::cells::CellJudge;
use crate::audit::cells::{AuditCell, PrintedNumber};
use crate::audit::finding::{AuditFinding, excerpt};
use crate::audit::place::Place;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditRow, Pair};
use crate::text::significant;

impl CellJudge<'_> {
    /// The two cells check each other, so only one can be rebuilt: the one that is not credible.
    /// It is repaired only if nothing else in the row is damaged.
    pub(super) fn unbalanced(
        &self,
        row: &AuditRow<'_>,
        pair: Pair,
        place: Place,
        is_only_fault: bool,
    ) -> Vec<AuditFinding> {
        let (table, cells) = (self.table, &row.cells);
        let both = [pair.recommended, pair.difference];
        let is_left_out = both.iter().all(|column| cells[*column].is_blank())
            && !self.patterns.columns[pair.recommended].is_full;
        if is_left_out || table.balances(cells, Some(place)) == Some(true) {
            return Vec::new();
        }
        if let Some(finding) = self.rebuilt(row, pair, place, is_only_fault) {
            return vec![finding];
        }
        if let Some(stated) = table.converted(pair.recommended, cells)
            && cells[pair.difference].reading.is_some()
        {
            let calculated = table.sigma(pair.recommended, place);
            let difference = table.difference_of(pair.difference, calculated, stated);
            let reason = format!(
                "with σ = {}, the equation gives a difference of {}",
                excerpt(&cells[pair.recommended].text),
                table.columns[pair.difference].digits.write(difference)
            );
            return vec![AuditFinding::of_either(table, row, &both, &reason)];
        }
        both.into_iter()
            .filter(|column| cells[*column].reading.is_none())
            .map(|column| AuditFinding::of_cell(table, row, column, ""))
            .collect()
    }

    /// Each cell gives a recommended σ. None unless exactly one of the two is credible.
    fn rebuilt(
        &self,
        row: &AuditRow<'_>,
        pair: Pair,
        place: Place,
        is_only_fault: bool,
    ) -> Option<AuditFinding> {
        let table = self.table;
        let calculated = table.sigma(pair.recommended, place);
        let bound = self.patterns.credible_residual(table, row);
        let stated = table
            .converted(pair.recommended, &row.cells)
            .filter(|sigma| (sigma - calculated).abs() <= bound);
        let difference = row.cells[pair.difference].value().filter(|cell| {
            let implied = table.recommended_from(pair.difference, calculated, *cell);
            (implied - calculated).abs() <= bound
        });
        // What the credible cell says that the other was, for some σ of the equation.
        let (column, source, value): (_, _, &dyn Fn(f64) -> f64) = match (stated, difference) {
            (None, Some(cell)) => (pair.recommended, "the difference", &move |sigma| {
                let implied = table.recommended_from(pair.difference, sigma, cell);
                table.columns[pair.recommended].express(implied)
            }),
            (Some(stated), None) => (pair.difference, "the recommended σ", &move |sigma| {
                table.difference_of(pair.difference, sigma, stated)
            }),
            _ => return None,
        };
        let written = table.columns[column].digits.write(value(calculated));
        let fault = format!("would be {written}, by the equation and {source}");
        let can_repair = is_only_fault && self.patterns.columns[pair.difference].follows_equation;
        let repair = self
            .unique_text(column, place, value)
            .filter(|text| can_repair && self.is_only_balance(row, column, text, place));
        Some(AuditFinding::of_cell(table, row, column, &fault).suggest(row, repair))
    }

    /// Whether `text` in `column` balances the row, and one unit more or less does not.
    fn is_only_balance(&self, row: &AuditRow<'_>, column: usize, text: &str, place: Place) -> bool {
        let mut cells = row.cells.clone();
        cells[column] = AuditCell::new(text.to_owned());
        let Some(reading) = cells[column].reading else {
            return false;
        };
        let digits = self.table.columns[column].digits;
        let unit = digits.unit(reading, reading.value);
        [-unit, 0.0, unit].into_iter().all(|shift| {
            cells[column].reading = Some(PrintedNumber {
                value: reading.value + shift,
                ..reading
            });
            self.table.balances(&cells, Some(place)) == Some(shift == 0.0)
        })
    }

    /// With no difference column, a recommended σ can only be seen to be far off.
    pub(super) fn far_recommended(&self, row: &AuditRow<'_>, place: Place) -> Option<AuditFinding> {
        let table = self.table;
        let column = table.column(AuditRole::Recommended)?;
        let Some(residual) = table.residual(column, &row.cells, place) else {
            let is_fault = !row.cells[column].is_blank() || self.patterns.columns[column].is_full;
            return is_fault.then(|| AuditFinding::of_cell(table, row, column, ""));
        };
        let distance = format!("{} mN/m from the equation", significant(residual.abs(), 3));
        if self.patterns.stays_near && table.is_near(column, &row.cells, place) == Some(false) {
            let fault = format!("is {distance}, far more than in other rows");
            return Some(AuditFinding::of_cell(table, row, column, &fault));
        }
        let uncertainty = self.patterns.uncertainty(table, row)?;
        let both = [column, table.column(AuditRole::Uncertainty)?];
        let reason = format!("σ is {distance}, over twice its uncertainty");
        (residual.abs() > 2.0 * uncertainty)
            .then(|| AuditFinding::of_either(table, row, &both, &reason))
    }
}
