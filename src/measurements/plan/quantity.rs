//! Reads one field of a row in our units, and its uncertainty, however the file gives that.

use crate::error::{Error, Result};
use crate::table::{
    Cell, Dimension, Number, Record, Role, Spread, UNSAVED_FORMULA, Unit, after_plus_minus, excerpt,
};

/// Beyond this, squares overflow, and a verdict could rest on infinity.
pub const LARGEST: f64 = 1e100;
/// A relative uncertainty with no per cent sign is surely a fraction up to this value.
const SURE_FRACTION: f64 = 0.05;

/// How the cells of one field are read.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub role: Role,
    pub dimension: Dimension,
    /// That of a cell which has none of its own.
    pub unit: Unit,
    /// Whether a heading or a flag gives the unit, so that no cell may say otherwise.
    pub is_stated: bool,
    /// The coverage factor of an uncertainty that is written as `± 0.05` beside a value.
    pub coverage: f64,
    pub spread: Option<SpreadColumn>,
    /// Whether the next column has no other heading, so that a `± 0.05` in it goes with this one.
    pub owns_next_column: bool,
}

/// The column that holds the uncertainty of a quantity.
#[derive(Clone, Copy, Debug)]
pub struct SpreadColumn {
    pub column: usize,
    /// That of a cell which has none of its own. Without one, it is that of the row's value.
    pub unit: Option<Unit>,
    pub is_stated: bool,
    /// Whether its heading calls it relative, with no per cent sign, as journals print a fraction.
    pub is_fraction: bool,
    pub coverage: f64,
}

/// One cell of a quantity.
#[derive(Clone, Copy)]
pub struct QuantityCell {
    /// In K, g/kg, mN/m, mm, kg/m³ or degrees.
    pub value: f64,
    /// The unit that the cell, and any spread in it, is written in.
    pub unit: Unit,
    pub spread: Option<Spread>,
}

/// An uncertainty as the file states it, in our unit of its quantity.
#[derive(Clone, Copy)]
pub struct StatedSpread {
    pub size: f64,
    pub coverage: f64,
}

impl Quantity {
    pub fn unit_of_spread(&self) -> Option<Unit> {
        self.spread.map(|spread| match spread.is_fraction {
            true => Unit::Percent,
            false => spread.unit.unwrap_or(self.unit),
        })
    }

    /// The value in `column`, unless the cell says that there is none.
    #[inline(always)]
    pub fn read(&self, record: Record<'_>, column: usize) -> Result<Option<QuantityCell>> {
        let cell = record.cell(column);
        let fail = |error| Err(record.blame(column, error));
        let Some(number) = cell.number() else {
            return no_number(record, column, self.role);
        };
        let unit = match number.unit.map(|unit| self.dimension.read(unit)) {
            None => self.unit,
            Some(Some(unit)) if !self.is_stated || unit.is_same_size(self.unit) => unit,
            Some(Some(unit)) => return fail(in_other_unit(cell, unit, self.unit)),
            Some(None) => return fail(unreadable(cell, self.role)),
        };
        let (value, spread) = (unit.convert(number.value), number.spread);
        match value.abs() <= LARGEST {
            true => Ok(Some(QuantityCell {
                value,
                unit,
                spread,
            })),
            false => fail(unreadable(cell, self.role)),
        }
    }

    /// The uncertainty of the `reading` in `column`: from its own column, or else from beside the value.
    #[inline(always)]
    pub fn uncertainty(
        &self,
        record: Record<'_>,
        column: usize,
        reading: QuantityCell,
    ) -> Result<Option<StatedSpread>> {
        let (stated, source) = match self.spread {
            Some(own) if let Some(size) = self.in_own_column(own, record, reading)? => {
                let coverage = own.coverage;
                (StatedSpread { size, coverage }, own.column)
            }
            _ => {
                let beside = match reading.spread {
                    None if self.owns_next_column => spread_in_next_cell(record, column)?,
                    spread => spread,
                };
                let Some(spread) = beside else {
                    return Ok(None);
                };
                let size = spread.size * reading.unit.step();
                let coverage = if spread.is_concise {
                    1.0
                } else {
                    self.coverage
                };
                (StatedSpread { size, coverage }, column)
            }
        };
        match stated.size <= LARGEST {
            true => Ok(Some(stated)),
            false => Err(record.blame(source, unreadable(record.cell(source), Role::Uncertainty))),
        }
    }

    #[inline(always)]
    fn in_own_column(
        &self,
        own: SpreadColumn,
        record: Record<'_>,
        reading: QuantityCell,
    ) -> Result<Option<f64>> {
        let cell = record.cell(own.column);
        let fail = |error| Err(record.blame(own.column, error));
        let without_sign = || Number::parse(after_plus_minus(&cell.text())?);
        let number = match cell.number() {
            None => without_sign(),
            number => number,
        };
        let Some(number) = number.filter(|number| number.spread.is_none()) else {
            return no_number(record, own.column, Role::Uncertainty);
        };
        if number.value < 0.0 {
            return fail(unfit_for(Role::Uncertainty, "the uncertainty is negative"));
        }
        let unit = match (
            number.unit.map(|unit| self.dimension.read_for_spread(unit)),
            own.unit,
        ) {
            (Some(None), _) => return fail(unreadable(cell, Role::Uncertainty)),
            (Some(Some(unit)), Some(headed))
                if own.is_stated && unit != Unit::Percent && !unit.is_same_size(headed) =>
            {
                return fail(in_other_unit(cell, unit, headed));
            }
            (None, _) if own.is_fraction && number.value > SURE_FRACTION => {
                let error =
                    Error::data("this relative uncertainty could be a fraction or a percentage");
                return fail(error.with_remedy("give it in per cent, with (%) in the heading"));
            }
            (None, _) if own.is_fraction => return Ok(Some(number.value * reading.value.abs())),
            (written, headed) => written.flatten().or(headed).unwrap_or(reading.unit),
        };
        Ok(Some(match unit {
            Unit::Percent => number.value / 100.0 * reading.value.abs(),
            unit => number.value * unit.step(),
        }))
    }
}

/// A table pasted from a paper often has `± 0.05`, or `±` and `0.05`, in cells of their own.
#[inline]
fn spread_in_next_cell(record: Record<'_>, column: usize) -> Result<Option<Spread>> {
    let Cell::Text(next) = record.cell(column + 1) else {
        return Ok(None);
    };
    let (figure, place) = match after_plus_minus(next) {
        None => return Ok(None),
        Some("") => (record.cell(column + 2), column + 2),
        Some(figure) => (Cell::Text(figure), column + 1),
    };
    let whole = Number::parse(&format!("{}±{}", record.cell(column).text(), figure.text()));
    match whole {
        None if !figure.is_placeholder() => {
            Err(record.blame(place, unreadable(figure, Role::Uncertainty)))
        }
        _ => Ok(whole.and_then(|whole| whole.spread)),
    }
}

/// A cell that is no number says that there is none, or is an error.
#[inline]
fn no_number<T>(record: Record<'_>, column: usize, role: Role) -> Result<Option<T>> {
    match record.cell(column) {
        cell if cell.is_placeholder() => Ok(None),
        cell => Err(record.blame(column, unreadable(cell, role))),
    }
}

#[cold]
pub fn unreadable(cell: Cell<'_>, role: Role) -> Error {
    if cell == Cell::Text(UNSAVED_FORMULA) {
        return Error::data(format!("the formula for {role} has no saved value"))
            .with_remedy("open the workbook in a spreadsheet, and save it again");
    }
    let text = excerpt(&cell.text());
    Error::data(format!(
        "cannot read `{text}` as a finite number for {role}"
    ))
    .with_remedy("correct the cell, or leave it empty if there is no value")
}

/// The error for a number that `role` cannot have, so that its column may be something else.
#[cold]
pub fn unfit_for(role: Role, cause: impl Into<String>) -> Error {
    let remedy =
        format!("correct the cell; if this column is something else, add --column {role}=none");
    Error::data(cause).with_remedy(remedy)
}

#[cold]
fn in_other_unit(cell: Cell<'_>, unit: Unit, of_column: Unit) -> Error {
    let text = excerpt(&cell.text());
    Error::data(format!(
        "`{text}` is in {unit}, but its column is in {of_column}"
    ))
    .with_remedy("write the whole column in one unit")
}
