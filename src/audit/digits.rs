//! How many digits a column is printed to, so that a cell which lost one is still held to it.

use std::cmp::Reverse;

use super::cells::{AuditCell, PrintedNumber};
use super::tally::commonest;
use crate::numerics::scalar::math::{log10, pow};
use crate::text::fixed;
use crate::units::SNAP;

/// A double holds no more decimals than this.
const MAX_DECIMALS: i32 = 15;
/// No table prints a temperature or a salinity to more decimals than this.
const MAX_AXIS_DECIMALS: usize = 9;

/// The rule by which a column is rounded: to some decimals, or to some significant digits.
#[derive(Clone, Copy, Debug, Default)]
pub struct Digits {
    /// The commonest place of the last digit.
    decimals: i32,
    /// The commonest count of significant digits, if more cells share that than `decimals`.
    significant: Option<i32>,
    /// Whether most cells keep to the rule.
    is_firm: bool,
    has_comma: bool,
}

impl Digits {
    /// Differences have one significant digit because they are small, and not by rule.
    pub fn of<'c>(cells: impl Iterator<Item = &'c AuditCell<'c>>, are_differences: bool) -> Self {
        let (mut readings, mut commas) = (Vec::new(), 0);
        for cell in cells {
            // A zero shows nothing once a spreadsheet has dropped its trailing digits.
            if let Some(reading) = cell.reading.filter(|r| r.value != 0.0 || r.decimals > 0) {
                readings.push(reading);
                commas += usize::from(cell.text.contains(','));
            }
        }
        // Reversed, so that a tie goes to more digits.
        let decimals = readings.iter().map(|reading| Reverse(reading.decimals));
        let significant = readings.iter().filter_map(significant_digits).map(Reverse);
        let (Reverse(decimals), by_decimals) = commonest(decimals).unwrap_or_default();
        let (Reverse(significant), by_significant) = commonest(significant).unwrap_or_default();
        let counts_significant = by_significant > by_decimals
            && !(are_differences && is_rule(by_decimals, readings.len()));
        Self {
            decimals,
            significant: counts_significant.then_some(significant),
            is_firm: is_rule(by_decimals.max(by_significant), readings.len()),
            has_comma: 2 * commas > readings.len(),
        }
    }

    /// The place of the last digit that `value` would have in this column.
    fn place(self, value: f64) -> i32 {
        match self.significant {
            Some(count) if value != 0.0 => count - 1 - exponent(value),
            _ => self.decimals,
        }
    }

    /// The unit of the last digit to which `reading` is held, where `expected` should stand.
    pub fn unit(self, reading: PrintedNumber, expected: f64) -> f64 {
        let mut decimals = reading.decimals;
        if self.is_firm {
            decimals = decimals.max(self.place(expected).min(self.decimals));
        }
        pow(10.0, f64::from(-decimals))
    }

    /// `value` as this column would print it.
    pub fn write(self, value: f64) -> String {
        let decimals = self.place(value).clamp(0, MAX_DECIMALS);
        self.localise(fixed(value, decimals as usize))
    }

    /// The same, with all the digits that `value` has.
    pub fn write_exactly(self, value: f64) -> String {
        let fewest = if self.is_firm { self.place(value) } else { 0 };
        let exact = (fewest.max(0) as usize..MAX_AXIS_DECIMALS)
            .map(|decimals| fixed(value, decimals))
            .find(|text| {
                text.parse()
                    .is_ok_and(|read: f64| (read - value).abs() < SNAP)
            });
        self.localise(exact.unwrap_or_else(|| fixed(value, MAX_AXIS_DECIMALS)))
    }

    fn localise(self, text: String) -> String {
        if self.has_comma {
            text.replace('.', ",")
        } else {
            text
        }
    }
}

/// A habit is a rule when two cells or more share it, and three fifths of all.
fn is_rule(sharing: usize, all: usize) -> bool {
    sharing >= 2 && 5 * sharing >= 3 * all
}

fn significant_digits(reading: &PrintedNumber) -> Option<i32> {
    (reading.value != 0.0).then(|| reading.decimals + exponent(reading.value) + 1)
}

fn exponent(value: f64) -> i32 {
    // The nudge keeps 0.001, whose double is a hair off, in its own decade.
    (log10(value.abs()) + 1e-12).floor().clamp(-400.0, 400.0) as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    fn digits(texts: &str) -> Digits {
        Digits::of(
            texts
                .split(' ')
                .map(AuditCell::new)
                .collect::<Vec<_>>()
                .iter(),
            false,
        )
    }

    #[test]
    fn a_short_cell_is_held_to_the_digits_of_its_column() {
        let short = PrintedNumber {
            value: 74.8,
            decimals: 1,
        };
        assert_eq!(digits("75.65 74.8 74.22 9.86").unit(short, 74.8), 0.01);
        assert_eq!(digits("76 74.8 74.22 9.864").unit(short, 74.8), 0.1);
    }

    #[test]
    fn a_repair_is_written_as_its_column_is() {
        assert_eq!(digits("75,65 74,22 9,86").write(0.388), "0,39");
        assert_eq!(digits("75.65 74.22 9.864").write(0.38822), "0.3882");
        assert_eq!(digits("0.01 5 10 15").write_exactly(210.0), "210");
        assert_eq!(digits("5.0 10.0 15.0").write_exactly(20.0), "20.0");
    }
}
