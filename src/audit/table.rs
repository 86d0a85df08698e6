//! A table whose columns have their roles.
//!
//! An [`AuditTable`] has [`AuditColumn`]s, and [`AuditRow`]s with one cell for each. Its methods here
//! say what the table states. Those in `equation.rs` say what the model makes of that.

use std::collections::BTreeSet;
use std::num::NonZeroU32;
use std::ops::RangeInclusive;

use super::cells::AuditCell;
use super::digits::Digits;
use super::place::{PerAxis, Place, Variable};
use super::role::AuditRole;
use crate::model::Model;
use crate::table::{self, Heading, Number, Record, Unit};
use crate::units::{Point, describe_temperature};

#[derive(Clone, Debug, Default)]
pub struct AuditColumn {
    /// In the file, from 1. In a table that runs sideways, this is its line.
    pub number: usize,
    /// From 1, as `--column` counts.
    pub position: usize,
    pub heading: Heading,
    /// Once the column is in a table, only [`AuditTable::set_role`] may change it.
    pub role: AuditRole,
    pub unit: Option<Unit>,
    /// A temperature in K or a salinity in g/kg that holds for the whole column, as in a grid.
    pub fixed: PerAxis<Option<f64>>,
    pub digits: Digits,
}

impl AuditColumn {
    /// A value of this column in K, g/kg or mN/m.
    pub fn convert(&self, value: f64) -> f64 {
        self.unit.map_or(value, |unit| unit.convert(value))
    }

    /// The reverse of [`Self::convert`].
    pub fn express(&self, value: f64) -> f64 {
        match self.unit {
            Some(Unit::Temperature(unit)) => unit.express(value),
            _ => value / self.convert(1.0),
        }
    }

    /// Whether it is a column of σ in a grid, headed by its salinity or temperature.
    pub fn is_in_grid(&self) -> bool {
        self.role == AuditRole::Calculated && label(&self.heading).is_some()
    }
}

/// The salinity or the temperature that heads a column of a grid: `35`, `35 psu` or `σ (S = 35 g/kg)`.
pub fn label(heading: &Heading) -> Option<Number> {
    let text = heading.text.trim_end_matches([')', ']']);
    let text = match text.split_once('=') {
        Some((name, value)) if Heading::parse(name).mentions("s salinity t") => value.trim(),
        _ => text,
    };
    AuditCell::new(text).reading.and(Number::parse(text))
}

#[derive(Clone)]
pub struct AuditRow<'t> {
    pub record: Record<'t>,
    /// One for each column, once the row has been aligned.
    pub cells: Box<[AuditCell<'t>]>,
    /// How many cells the line has, if that is more than the table has columns.
    pub overfull: Option<NonZeroU32>,
    /// Whether its cells could as well belong to other columns.
    pub is_doubtful: bool,
    /// The line that holds the rest of it.
    pub continued: Option<Box<Record<'t>>>,
}

impl<'t> AuditRow<'t> {
    /// With the cells of `record`, up to the last that has something.
    pub fn new(record: Record<'t>) -> Self {
        Self::of_width(record, record.filled_width())
    }

    /// With those cells cut or padded to `width`.
    pub fn of_width(record: Record<'t>, width: usize) -> Self {
        Self {
            record,
            cells: (0..width)
                .map(|column| AuditCell::new(record.cell(column).text()))
                .collect(),
            overfull: None,
            is_doubtful: false,
            continued: None,
        }
    }

    /// Its line in the file; or its column, in a table that runs sideways.
    pub fn number(&self) -> usize {
        self.record.marks().line as usize
    }

    /// The cells that are not blank.
    pub fn filled(&self) -> impl Iterator<Item = &AuditCell<'t>> {
        self.cells.iter().filter(|cell| !cell.is_blank())
    }
}

/// How the difference column is defined.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Convention {
    /// Whether it is recommended minus calculated, and not the reverse.
    pub reversed: bool,
    /// For a percentage: whether it is of the recommended σ, and not of the calculated one.
    pub of_recommended: bool,
}

/// The columns of a recommended σ and of its difference from the equation, which check each other.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub recommended: usize,
    pub difference: usize,
}

#[derive(Clone)]
pub struct AuditTable<'t> {
    pub model: &'t Model,
    /// The last line of its header in the file.
    pub header_line: usize,
    pub columns: Vec<AuditColumn>,
    /// The columns that have each role. Every cell asks, and a grid may have thousands of columns.
    by_role: [BTreeSet<usize>; AuditRole::COUNT],
    /// Whether it runs sideways in the file. The number of a row's line is then that of its column.
    pub is_turned: bool,
    pub convention: Convention,
    pub rounded_temperatures: bool,
    pub rows: Vec<AuditRow<'t>>,
}

impl<'t> AuditTable<'t> {
    /// A table with no rows yet.
    pub fn new(source: &table::Table, columns: Vec<AuditColumn>, model: &'t Model) -> Self {
        let mut by_role: [BTreeSet<usize>; AuditRole::COUNT] = Default::default();
        for (index, column) in columns.iter().enumerate() {
            by_role[column.role as usize].insert(index);
        }
        Self {
            model,
            header_line: source.header_line.unwrap_or(source.line()),
            columns,
            by_role,
            is_turned: source.sheet.is_turned(),
            convention: Convention::default(),
            rounded_temperatures: false,
            rows: Vec::new(),
        }
    }

    /// Gives each column the number that it has in the file, where `row` is one of the rows.
    pub fn number_columns(&mut self, row: Record<'_>) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            let location = row.locate(index);
            column.number = if self.is_turned {
                location.line
            } else {
                location.column
            };
        }
    }

    pub fn set_role(&mut self, index: usize, role: AuditRole) {
        let old = std::mem::replace(&mut self.columns[index].role, role);
        self.by_role[old as usize].remove(&index);
        self.by_role[role as usize].insert(index);
    }

    pub fn with_role(&self, role: AuditRole) -> impl DoubleEndedIterator<Item = usize> + Clone {
        self.by_role[role as usize].iter().copied()
    }

    /// The columns of any kind of σ.
    pub fn sigma_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(|index| self.columns[*index].role.is_sigma())
    }

    /// The first column with `role`.
    pub fn column(&self, role: AuditRole) -> Option<usize> {
        self.with_role(role).next()
    }

    pub fn has(&self, role: AuditRole) -> bool {
        self.column(role).is_some()
    }

    pub fn axis_column(&self, axis: Variable) -> Option<usize> {
        self.column(AuditRole::of_axis(axis))
    }

    pub fn has_axis(&self, axis: Variable) -> bool {
        self.axis_column(axis).is_some()
    }

    pub fn pair(&self) -> Option<Pair> {
        Some(Pair {
            recommended: self.column(AuditRole::Recommended)?,
            difference: self.column(AuditRole::Difference)?,
        })
    }

    /// Whether any column can be checked to its last digit.
    pub fn has_exact_check(&self) -> bool {
        self.has(AuditRole::Calculated) || self.pair().is_some()
    }

    /// The place that a row states, if it can be read.
    pub fn place(&self, cells: &[AuditCell<'_>]) -> Option<Place> {
        let mut place = Place::default();
        for axis in Variable::BOTH {
            if let Some(column) = self.axis_column(axis) {
                place[axis] = cells[column].value()?;
            }
        }
        Some(place)
    }

    /// The rows whose place can be read, each with that place.
    pub fn placed_rows(&self) -> impl Iterator<Item = (&AuditRow<'t>, Place)> {
        self.rows
            .iter()
            .filter_map(|row| Some((row, self.place(&row.cells)?)))
    }

    /// The temperature and salinity of the cell in `column` of the row at `place`.
    pub fn point(&self, column: usize, place: Place) -> Point {
        Point::new(
            self.coordinate(column, place, Variable::Temperature),
            self.coordinate(column, place, Variable::Salinity),
        )
    }

    fn coordinate(&self, column: usize, place: Place, axis: Variable) -> f64 {
        if let Some(fixed) = self.columns[column].fixed[axis] {
            return fixed;
        }
        self.axis_column(axis)
            .map_or(0.0, |stated| self.columns[stated].convert(place[axis]))
    }

    /// The number in a cell, in K, g/kg or mN/m.
    pub fn converted(&self, column: usize, cells: &[AuditCell<'_>]) -> Option<f64> {
        Some(self.columns[column].convert(cells[column].value()?))
    }

    /// Sets the digits of each column from the rows.
    pub fn measure_digits(&mut self) {
        let width = self.columns.len();
        for (index, column) in self.columns.iter_mut().enumerate() {
            let whole = self.rows.iter().filter(|row| row.cells.len() <= width);
            let cells = whole.filter_map(|row| row.cells.get(index));
            column.digits = Digits::of(cells, column.role == AuditRole::Difference);
        }
    }

    /// The same columns with other rows.
    pub fn with_rows(&self, rows: Vec<AuditRow<'t>>) -> Self {
        Self {
            columns: self.columns.clone(),
            by_role: self.by_role.clone(),
            rows,
            ..*self
        }
    }

    /// What a row of the table is in the file.
    pub fn row_word(&self) -> &'static str {
        if self.is_turned { "column" } else { "line" }
    }

    /// "line 7", for messages.
    pub fn name_row(&self, row: &AuditRow<'_>) -> String {
        format!("{} {}", self.row_word(), row.number())
    }

    /// "column 4".
    pub fn name_column(&self, index: usize) -> String {
        let word = if self.is_turned { "line" } else { "column" };
        format!("{word} {}", self.columns[index].number)
    }

    /// "the calculated σ (column 4)".
    pub fn describe_column(&self, index: usize) -> String {
        match self.columns[index].role {
            AuditRole::Other => self.name_column(index),
            role => format!("the {} ({})", role.describe(), self.name_column(index)),
        }
    }

    /// The lines of the file that its rows take.
    pub fn lines(&self) -> RangeInclusive<usize> {
        if self.is_turned {
            let lines = self.columns.iter().map(|column| column.number);
            return lines.clone().min().unwrap_or(0)..=lines.max().unwrap_or(0);
        }
        let first = self.rows.first().map_or(0, |row| row.number());
        first..=(self.rows.last()).map_or(0, |row| {
            row.continued.as_deref().unwrap_or(&row.record).line()
        })
    }

    /// "210 °C", or "20 °C and 35 g/kg".
    pub fn describe_place(&self, place: Place) -> String {
        let parts = Variable::BOTH.map(|axis| self.describe_value(axis, place[axis]));
        let parts = Vec::from_iter(parts.into_iter().flatten());
        let given = self
            .columns
            .iter()
            .find_map(|column| column.fixed.temperature);
        match given.filter(|_| parts.is_empty()) {
            Some(kelvin) => describe_temperature(kelvin),
            None => parts.join(" and "),
        }
    }

    pub fn describe_value(&self, axis: Variable, value: f64) -> Option<String> {
        let column = &self.columns[self.axis_column(axis)?];
        let number = column.digits.write_exactly(value);
        Some(format!("{number} {}", column.unit?))
    }
}
