//! The uncertainty of the temperature, and what it adds to that of σ.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::measurements::{Measurements, Row};
use crate::model::Model;
use crate::table::Role;
use crate::text::significant;
use crate::units::{TemperatureUnit, split_quantity};

/// In K. No thermometer is worse, and a larger figure is in another unit, or is a temperature.
const LARGEST: f64 = 10.0;

/// Which uncertainty of the temperature is added to the U of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TemperatureUncertainty {
    /// The row's own, unless its U is called combined and so includes it.
    #[default]
    UnlessCombined,
    /// The row's own, whatever its U is called.
    Column,
    /// Expanded, in K, for every row.
    Given(f64),
}

impl TemperatureUncertainty {
    pub fn of_row(self, data: &Measurements, index: usize) -> Option<f64> {
        let stated = data.uncertainty_of(Role::Temperature).get(index);
        match self {
            Self::UnlessCombined => stated.filter(|_| !is_combined(data, index)),
            Self::Column => stated,
            Self::Given(kelvins) => Some(kelvins),
        }
    }

    /// Whether the row's own would be counted, but it states none.
    pub fn is_missing(self, data: &Measurements, index: usize) -> bool {
        self.of_row(data, index).is_none() && !is_combined(data, index)
    }

    /// The U of each row, with |∂σ/∂T| × U(T) added in quadrature. Empty if no row has one to add.
    pub fn widen(self, data: &Measurements, model: &Model) -> Result<Vec<Option<f64>>> {
        if (0..data.len()).any(|index| self.of_row(data, index).is_some()) {
            let widened = data.rows().enumerate().map(|(index, row)| {
                widened(row, self.of_row(data, index), model).map_err(|error| {
                    let file = &data.files[row.file as usize].name;
                    error.in_file(file).at_line(row.line as usize)
                })
            });
            return widened.collect();
        }
        if self == Self::Column && !data.is_empty() {
            return Err(Error::data("the data state no uncertainty of the temperature").with_remedy(
                "head its column `U(T) (K)`, or give one value, as in --temperature-uncertainty 0.2",
            ));
        }
        Ok(Vec::new())
    }
}

/// Whether the file calls the uncertainty of this row's σ a combined one.
fn is_combined(data: &Measurements, index: usize) -> bool {
    let row = data.row(index);
    row.uncertainty.is_some() && data.is_combined(row.file as usize)
}

fn widened(row: Row, kelvins: Option<f64>, model: &Model) -> Result<Option<f64>> {
    let Some(kelvins) = kelvins.filter(|kelvins| *kelvins > 0.0) else {
        return Ok(row.uncertainty);
    };
    if kelvins > LARGEST {
        let size = significant(kelvins, 6);
        let cause = format!("the uncertainty of the temperature, {size} K, is over {LARGEST} K");
        return Err(Error::data(cause).with_remedy(
            "check the cell and its unit; to leave it out, give --temperature-uncertainty 0",
        ));
    }
    let point = row.point();
    let at = model.domain.locate_row(point.kelvin, point.salinity);
    let Ok(expected) = model.evaluate_in_range(at) else {
        return Ok(row.uncertainty);
    };
    let Some(slope) = expected.slope else {
        let cause = format!(
            "`{}` has no slope at this point, so U(T) cannot be counted",
            model.id
        );
        return Err(Error::data(cause)
            .with_remedy("give --temperature-uncertainty 0, or leave the row out with --to"));
    };
    let (own, effect) = (row.uncertainty.unwrap_or(0.0), slope * kelvins);
    Ok(Some((own * own + effect * effect).sqrt()))
}

/// The kelvins in a temperature difference of one `unit`.
pub fn kelvins_in_interval(unit: &str) -> Option<f64> {
    match unit.parse() {
        Ok(TemperatureUnit::Fahrenheit) => Some(1.0 / 1.8),
        Ok(_) => Some(1.0),
        Err(_) => (unit == "mK").then_some(0.001),
    }
}

impl FromStr for TemperatureUncertainty {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("column") {
            return Ok(Self::Column);
        }
        let kelvins = split_quantity(text).and_then(|(number, unit)| match unit {
            "" => Some(number),
            unit => Some(number * kelvins_in_interval(unit)?),
        });
        match kelvins {
            Some(kelvins @ 0.0..=LARGEST) => Ok(Self::Given(kelvins)),
            _ => Err(Error::usage(format!(
                "`{text}` cannot be the uncertainty of a temperature"
            ))
            .with_remedy("give it in K, from 0 to 10, or give `column` to take it from the file")),
        }
    }
}
