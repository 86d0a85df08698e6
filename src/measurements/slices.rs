//! Measurements that a program holds in memory, checked as the cells of a file are.

use super::part::SetIndex;
use super::plan::LARGEST;
use super::store::{Measurements, Row};
use crate::error::{Error, Result};
use crate::table::{MAX_ROWS, Role, too_many_rows};
use crate::text::counted;

/// What reports call the rows, in place of a file name. A row's line is its position, from 1.
pub(super) const NAME: &str = "data";

impl Measurements {
    /// One data set, from temperatures in K on ITS-90 and surface tensions in mN/m.
    ///
    /// Reports call it `data`, and give the position of a row, from 1, as its line.
    ///
    /// # Errors
    /// If the slices are empty or differ in length, a value is not finite, or a temperature is
    /// negative.
    pub fn new(temperatures: &[f64], sigmas: &[f64]) -> Result<Self> {
        if temperatures.is_empty() {
            return Err(Error::data("there are no measurements").with_remedy("give at least one"));
        }
        if temperatures.len() > MAX_ROWS {
            return Err(too_many_rows());
        }
        check_length("surface tension", sigmas.len(), temperatures.len())?;
        check_values("temperature", temperatures, 0.0)?;
        check_values("surface tension", sigmas, -LARGEST)?;

        let mut data = Self::named(NAME);
        for (line, (&temperature, &sigma)) in (1..).zip(temperatures.iter().zip(sigmas)) {
            data.push(Row {
                line,
                temperature,
                sigma,
                ..Row::default()
            });
        }
        Ok(data)
    }

    /// Gives each row its expanded uncertainty (k = 2), in mN/m.
    ///
    /// # Errors
    /// Unless there is one finite value, 0 or more, for each row.
    pub fn with_uncertainties(self, uncertainties: &[f64]) -> Result<Self> {
        self.with_column(Role::Uncertainty, uncertainties)
    }

    /// Gives each row its Reference Salinity, in g/kg.
    ///
    /// # Errors
    /// Unless there is one finite value, 0 or more, for each row.
    pub fn with_salinities(self, salinities: &[f64]) -> Result<Self> {
        self.with_column(Role::Salinity, salinities)
    }

    fn with_column(mut self, role: Role, values: &[f64]) -> Result<Self> {
        check_length(&role.to_string(), values.len(), self.len())?;
        check_values(&role.to_string(), values, 0.0)?;
        *self.column_mut(role) = values.into();
        Ok(self)
    }

    /// Names the data set of each row, such as its laboratory. This replaces any earlier sets.
    ///
    /// # Errors
    /// Unless there is one name for each row.
    pub fn with_sets(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        check_length("set", names.len(), self.len())?;
        self.sets.clear();
        let mut index = SetIndex::default();
        for (set, name) in self.set.iter_mut().zip(names) {
            *set = index.find(&mut self.sets, name.as_ref()) as u32;
        }
        Ok(self)
    }
}

fn check_length(quantity: &str, given: usize, rows: usize) -> Result<()> {
    if given == rows {
        return Ok(());
    }
    Err(Error::data(format!(
        "the {quantity} has {}, but the data has {}",
        counted(given, "value"),
        counted(rows, "row")
    ))
    .with_remedy("give one value for each row"))
}

fn check_values(quantity: &str, values: &[f64], least: f64) -> Result<()> {
    let allowed = least..=LARGEST;
    let Some(index) = values.iter().position(|value| !allowed.contains(value)) else {
        return Ok(());
    };
    let value = values[index];
    let fault = match value.abs() <= LARGEST {
        true => "is negative",
        false => "is not a finite number of usable size",
    };
    Err(Error::data(format!("the {quantity} {value:?} {fault}"))
        .in_file(NAME)
        .at_line(index + 1)
        .with_remedy("correct the value, or remove the row"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_keep_their_values_and_sets() {
        let data = Measurements::new(&[280.0, 290.0, 300.0], &[74.0, 73.0, 72.0])
            .and_then(|data| data.with_uncertainties(&[0.1, 0.2, 0.3]))
            .and_then(|data| data.with_salinities(&[35.0, 0.0, 20.0]))
            .and_then(|data| data.with_sets(&["a", "b", "a"]))
            .unwrap();
        let last = Row {
            line: 3,
            temperature: 300.0,
            sigma: 72.0,
            uncertainty: Some(0.3),
            salinity: Some(20.0),
            ..Row::default()
        };
        assert_eq!(data.row(2), last);
        assert_eq!(data.sets[data.row(1).set as usize].name, "b");
    }

    #[test]
    fn bad_values_are_refused_with_their_row() {
        let line = |result: Result<Measurements>| result.unwrap_err().line();
        let good = Measurements::new(&[280.0, 290.0], &[74.0, 73.0]).unwrap();
        assert_eq!(line(Measurements::new(&[], &[])), None);
        assert_eq!(line(Measurements::new(&[280.0], &[74.0, 73.0])), None);
        assert_eq!(line(Measurements::new(&[-5.0], &[74.0])), Some(1));
        assert_eq!(line(Measurements::new(&[280.0], &[f64::NAN])), Some(1));
        assert_eq!(line(good.clone().with_uncertainties(&[0.1, -0.1])), Some(2));
        assert_eq!(line(good.with_salinities(&[35.0])), None);
    }
}
