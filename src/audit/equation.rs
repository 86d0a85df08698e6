//! What the model's equation says about the cells of an [`AuditTable`].
//!
//! A test here gives `None` when a cell that it needs is not a number.

use super::cells::{AuditCell, PrintedNumber};
use super::place::{Place, Variable};
use super::role::AuditRole;
use super::table::{AuditTable, Pair};
use super::tally::Tally;
use crate::table::Unit;
use crate::units::{SNAP, Span};

/// Digits finer than this, in mN/m, only show whose arithmetic made the table.
const ARITHMETIC_NOISE: f64 = 1e-9;
/// A tie may be rounded either way, and its decimal is not exact in binary.
const TIE_ALLOWANCE: f64 = 1.0 + 1e-9;
/// A row this near an end of the range, in K, may hold the value at that end. It is the distance
/// from 0 °C to the triple point.
const END_SLACK: f64 = 0.01 + SNAP;
/// Any table of the same liquid is within this share of the equation's σ, plus [`NEAR_FLOOR`].
const NEAR_SHARE: f64 = 0.05;
/// In mN/m. It matters near the critical point, where σ goes to zero.
const NEAR_FLOOR: f64 = 0.3;

/// The two extremes of what a correct cell may have been rounded from, in either order. They are
/// NaN where the equation has no value.
pub type Extremes = [f64; 2];

/// The least and the greatest of `values`, NaN aside.
pub fn extremes(values: impl IntoIterator<Item = f64>) -> Extremes {
    Span::covering(values).map_or([f64::NAN; 2], |span| [span.low, span.high])
}

impl AuditTable<'_> {
    /// The equation's σ for a cell, in mN/m, in range or not. It is NaN where there is none.
    pub fn sigma(&self, column: usize, place: Place) -> f64 {
        let point = self.point(column, place);
        let tc = self.model.tc();
        // Tables print Tc as 373.95 °C, or as 374.
        let is_critical =
            point.kelvin > tc && point.kelvin - tc <= END_SLACK.max(self.rounding(place));
        let kelvin = if is_critical { tc } else { point.kelvin };
        self.model.sigma(kelvin, point.salinity)
    }

    /// Half of the last digit of the temperature, in K.
    fn rounding(&self, place: Place) -> f64 {
        let Some(index) = self.axis_column(Variable::Temperature) else {
            return 0.0;
        };
        let column = &self.columns[index];
        let written = AuditCell::new(column.digits.write_exactly(place.temperature));
        let last_digit = written
            .reading
            .map_or(0.0, |reading| column.digits.unit(reading, reading.value));
        0.5 * last_digit * column.unit.map_or(1.0, Unit::step)
    }

    /// The end of the range for which `kelvin` may stand, as 0 °C does for the triple point.
    pub fn nearby_end(&self, kelvin: f64) -> Option<f64> {
        let regions = self.model.domain.regions.iter();
        let mut ends = regions.flat_map(|region| [region.temperature.low, region.temperature.high]);
        ends.find(|end| (end - kelvin).abs() <= END_SLACK)
    }

    /// Whether a row is at an end of the range. Tables break their step to give those points.
    pub fn is_range_end(&self, place: Place) -> bool {
        self.axis_column(Variable::Temperature)
            .is_some_and(|column| {
                let kelvin = self.columns[column].convert(place.temperature);
                self.nearby_end(kelvin).is_some()
            })
    }

    /// The σ of a correct cell at the printed temperature, in mN/m.
    pub fn expected_sigma(&self, column: usize, place: Place) -> Extremes {
        let sigma = self.sigma(column, place);
        if !self.rounded_temperatures {
            return [sigma; 2];
        }
        let (point, rounding) = (self.point(column, place), self.rounding(place));
        extremes([
            sigma,
            self.model.sigma(point.kelvin - rounding, point.salinity),
            self.model.sigma(point.kelvin + rounding, point.salinity),
        ])
    }

    /// The same, and then the σ at an end of the range if the temperature may stand for that.
    pub fn acceptable_sigmas(&self, column: usize, place: Place) -> impl Iterator<Item = Extremes> {
        let point = self.point(column, place);
        let at_end = self
            .nearby_end(point.kelvin)
            .map(|end| [self.model.sigma(end, point.salinity); 2]);
        std::iter::once(self.expected_sigma(column, place)).chain(at_end)
    }

    /// Half of the last digit of a cell, where `expected` should stand.
    pub fn tolerance(&self, column: usize, reading: PrintedNumber, expected: f64) -> f64 {
        let column = &self.columns[column];
        let floor = match column.role {
            AuditRole::SecondTemperature => ARITHMETIC_NOISE,
            _ => column.express(ARITHMETIC_NOISE),
        };
        (0.5 * column.digits.unit(reading, expected) * TIE_ALLOWANCE).max(floor)
    }

    /// Whether `column` would print `reading` for some `expected` value, in its own unit.
    pub fn rounds_to(&self, column: usize, reading: PrintedNumber, expected: Extremes) -> bool {
        let [from, to] = expected;
        let (printed, tolerance) = (reading.value, self.tolerance(column, reading, from));
        from.is_finite()
            && to.is_finite()
            && (from.min(to) - tolerance..=from.max(to) + tolerance).contains(&printed)
    }

    /// Whether a calculated σ or a second temperature is that of `place`.
    pub fn agrees(&self, column: usize, cells: &[AuditCell<'_>], place: Place) -> Option<bool> {
        let own = &self.columns[column];
        if own.role == AuditRole::SecondTemperature {
            return self.temperatures_agree(column, cells, place);
        }
        let reading = cells[column].reading?;
        let mut sigmas = self.acceptable_sigmas(column, place);
        Some(sigmas.any(|sigma| self.rounds_to(column, reading, sigma.map(|s| own.express(s)))))
    }

    fn temperatures_agree(
        &self,
        second: usize,
        cells: &[AuditCell<'_>],
        place: Place,
    ) -> Option<bool> {
        let reading = cells[second].reading?;
        let first = cells[self.axis_column(Variable::Temperature)?].reading;
        // Either column may be the rounded one.
        let first_is_rounded = reading.decimals > first.map_or(0, |first| first.decimals);
        let slack = match self.rounded_temperatures && first_is_rounded {
            true => self.rounding(place),
            false => 0.0,
        };
        let kelvin = self.point(second, place).kelvin;
        let expected =
            [kelvin - slack, kelvin + slack].map(|end| self.columns[second].express(end));
        Some(self.rounds_to(second, reading, expected))
    }

    /// The cell of the `difference` column for these two σ, which are in mN/m.
    pub fn difference_of(&self, difference: usize, calculated: f64, recommended: f64) -> f64 {
        let column = &self.columns[difference];
        let base = match column.unit {
            Some(Unit::Percent) if self.convention.of_recommended => recommended,
            Some(Unit::Percent) => calculated,
            _ => 1.0,
        };
        column.express(self.signed(calculated - recommended) / base)
    }

    /// The reverse: the recommended σ, in mN/m, that would give `cell` as the difference.
    pub fn recommended_from(&self, difference: usize, calculated: f64, cell: f64) -> f64 {
        let column = &self.columns[difference];
        let gap = column.convert(self.signed(cell));
        match column.unit {
            Some(Unit::Percent) if self.convention.of_recommended => calculated / (1.0 + gap),
            Some(Unit::Percent) => calculated * (1.0 - gap),
            _ => calculated - gap,
        }
    }

    fn signed(&self, gap: f64) -> f64 {
        if self.convention.reversed { -gap } else { gap }
    }

    /// Whether the difference is that between the recommended σ and the equation at `place`. It
    /// may also have been taken from the printed calculated σ, if that is correct or no place is
    /// given.
    pub fn balances(&self, cells: &[AuditCell<'_>], place: Option<Place>) -> Option<bool> {
        let Pair {
            recommended,
            difference,
        } = self.pair()?;
        let sigma = self.converted(recommended, cells)?;
        let reading = cells[difference].reading?;
        let from_equation = place
            .into_iter()
            .flat_map(|place| self.acceptable_sigmas(recommended, place));
        let from_cell = std::iter::once_with(|| self.printed_calculated(cells, place)).flatten();
        Some(from_equation.chain(from_cell).any(|calculated| {
            let expected = calculated.map(|value| self.difference_of(difference, value, sigma));
            self.rounds_to(difference, reading, expected)
        }))
    }

    fn printed_calculated(
        &self,
        cells: &[AuditCell<'_>],
        place: Option<Place>,
    ) -> Option<Extremes> {
        let column = self.column(AuditRole::Calculated)?;
        let is_correct = place.is_none_or(|place| self.agrees(column, cells, place) == Some(true));
        let sigma = self.converted(column, cells).filter(|_| is_correct)?;
        Some([sigma; 2])
    }

    /// The σ in a cell minus the equation's, in mN/m.
    pub fn residual(&self, column: usize, cells: &[AuditCell<'_>], place: Place) -> Option<f64> {
        Some(self.converted(column, cells)? - self.sigma(column, place))
    }

    /// Whether a σ is as near to the equation as any table of this liquid would be.
    pub fn is_near(&self, column: usize, cells: &[AuditCell<'_>], place: Place) -> Option<bool> {
        let residual = self.residual(column, cells, place)?;
        Some(residual.abs() <= NEAR_SHARE * self.sigma(column, place).abs() + NEAR_FLOOR)
    }

    /// Whether the equation confirms the place that a row states, by the best test that the
    /// columns allow.
    pub fn is_confirmed(&self, cells: &[AuditCell<'_>]) -> bool {
        let Some(place) = self.place(cells) else {
            return false;
        };
        if self.has(AuditRole::Calculated) {
            let calculated = self.with_role(AuditRole::Calculated);
            Tally::of(calculated.filter_map(|column| self.agrees(column, cells, place)))
                .is_majority()
        } else if self.pair().is_some() {
            self.balances(cells, Some(place)) == Some(true)
        } else {
            self.column(AuditRole::Recommended)
                .is_some_and(|column| self.is_near(column, cells, place) == Some(true))
        }
    }

    /// Whether every calculated σ that is a number is that of `place`.
    pub fn no_sigma_contradicts(&self, cells: &[AuditCell<'_>], place: Place) -> bool {
        self.with_role(AuditRole::Calculated)
            .all(|column| self.agrees(column, cells, place) != Some(false))
    }
}
