//! Measurements, stored by column.

use std::path::PathBuf;

use super::notes::ReadingNote;
use super::record::{self, ColumnRecord, TableRecord};
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::table::{Origin, Role};
use crate::units::{Point, Window};

/// A column in which any row may have no value. It takes no memory until one has.
#[derive(Clone, Debug, Default)]
pub struct OptionalColumn(Vec<f64>);

impl OptionalColumn {
    #[inline]
    pub fn get(&self, row: usize) -> Option<f64> {
        self.0.get(row).copied().filter(|value| !value.is_nan())
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, value: Option<f64>) {
        if let Some(cell) = self.0.get_mut(row) {
            *cell = value.unwrap_or(f64::NAN);
        } else if let Some(value) = value {
            if row > self.0.len() {
                self.0.resize(row, f64::NAN);
            }
            self.0.push(value);
        }
    }

    /// Whether any row from `first` on has a value above `limit`.
    pub fn exceeds(&self, first: usize, limit: f64) -> bool {
        self.0.iter().skip(first).any(|value| *value > limit)
    }

    /// Whether any row has a value.
    pub fn any(&self) -> bool {
        self.0.iter().any(|value| !value.is_nan())
    }

    /// Puts the rows of `other` after the first `rows`.
    fn append(&mut self, rows: usize, other: &Self) {
        if !other.0.is_empty() {
            self.0.resize(rows, f64::NAN);
            self.0.extend(&other.0);
        }
    }
}

impl From<&[f64]> for OptionalColumn {
    fn from(values: &[f64]) -> Self {
        Self(values.to_vec())
    }
}

/// A column of text, in which any row may have none. It takes no memory until one has.
#[derive(Clone, Debug, Default)]
pub struct TextColumn {
    pub heading: String,
    /// The cells, end to end.
    text: String,
    ends: Vec<usize>,
}

impl TextColumn {
    pub fn get(&self, row: usize) -> Option<&str> {
        let end = *self.ends.get(row)?;
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start..end]).filter(|cell| !cell.is_empty())
    }

    /// Whether any row has text.
    pub fn any(&self) -> bool {
        !self.text.is_empty()
    }

    /// Gives `row` its text. It must come after every row that has some.
    pub fn push(&mut self, row: usize, cell: &str) {
        if !cell.is_empty() {
            self.ends.resize(row, self.text.len());
            self.text.push_str(cell);
            self.ends.push(self.text.len());
        }
    }

    /// Puts the rows of `other` after the first `rows`.
    fn append(&mut self, rows: usize, other: &Self) {
        if other.any() {
            if self.heading.is_empty() {
                self.heading.clone_from(&other.heading);
            }
            let length = self.text.len();
            self.ends.resize(rows, length);
            self.ends.extend(other.ends.iter().map(|end| length + end));
            self.text.push_str(&other.text);
        }
    }

    fn retain(&mut self, kept: &[bool]) {
        let mut retained = Self {
            heading: self.heading.clone(),
            ..Self::default()
        };
        let rows = (0..self.ends.len()).filter(|row| kept[*row]);
        for (new_row, row) in rows.enumerate() {
            retained.push(new_row, self.get(row).unwrap_or_default());
        }
        *self = retained;
    }
}

/// Rows that were measured together.
#[derive(Clone, Debug, Default)]
pub struct Series {
    pub name: String,
    pub year: Option<i32>,
    /// The purity of the sample, in the words of the file.
    pub purity: Option<String>,
    pub citation: Option<String>,
    pub author: Option<String>,
    /// How it was measured, in the words of the file.
    pub method: Option<String>,
    /// What a study calls it.
    pub label: Option<String>,
    /// Why a study leaves it out.
    pub excluded: Option<String>,
}

impl Series {
    /// What a report calls it.
    pub fn title(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.name)
    }

    pub fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..Self::default()
        }
    }
}

/// One measurement, in K (ITS-90), g/kg and mN/m.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Row {
    /// An index into [`Measurements::files`].
    pub file: u32,
    /// An index into [`Measurements::sets`].
    pub set: u32,
    pub line: u32,
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub sigma: f64,
    /// Expanded, at about 95 %.
    pub uncertainty: Option<f64>,
    /// The calibration point of a relative measurement.
    pub reference_temperature: Option<f64>,
    pub reference_sigma: Option<f64>,
    /// What multiplies its weight in a fit or a ranking.
    pub weight: Option<f64>,
}

impl Row {
    /// Only a task that uses the weights refuses such a cell, as it does any below zero.
    pub const UNREADABLE_WEIGHT: f64 = -1.0;

    /// Where it was measured. A pure liquid has a salinity of zero.
    #[inline]
    pub fn point(&self) -> Point {
        Point::new(self.temperature, self.salinity.unwrap_or(0.0))
    }

    /// Whether it was measured against a calibration point.
    #[inline]
    pub fn is_relative(&self) -> bool {
        self.reference_temperature.is_some() || self.reference_sigma.is_some()
    }
}

/// Measured surface tensions, from files or from slices, in K (ITS-90), g/kg and mN/m.
///
/// ```
/// use tensio::{Measurements, Model};
///
/// let water = Model::builtin("water")?;
/// let from_file = Measurements::read(["examples/measurements.csv"], &water)?;
/// for warning in from_file.warnings() {
///     eprintln!("{warning}");
/// }
///
/// let from_slices = Measurements::new(&[293.15, 298.15], &[72.75, 71.99])?
///     .with_uncertainties(&[0.10, 0.10])?;
/// assert_eq!(from_slices.len(), 2);
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Measurements {
    pub(crate) files: Vec<Origin>,
    pub(crate) sets: Vec<Series>,
    /// Skipped rows, inferred units, doubled uncertainties and the like.
    pub(crate) warnings: Notes,
    /// How each file was read, for the method of a report.
    pub(crate) notes: Vec<String>,
    /// The rows of the files that had no value, and so are not here.
    pub(crate) skipped: usize,
    /// When each row was measured, as the file writes it. Kept only with `ReadOptions::keep_text`.
    pub(crate) dates: TextColumn,
    /// Other text, such as the operator, by heading. Kept only with `ReadOptions::keep_text`.
    pub(crate) labels: Vec<TextColumn>,
    /// The study file that named the files, if one did.
    pub(crate) study: Option<PathBuf>,
    /// The files that were read and gave no row.
    pub(super) unused_files: Vec<PathBuf>,
    /// For each of `files`, how its table was read.
    pub(super) tables: Vec<TableRecord>,
    /// By role: the quantities that a row may lack.
    pub(super) optional: [OptionalColumn; Role::COUNT],
    /// By role: the uncertainties of quantities other than σ.
    pub(super) other_uncertainties: [OptionalColumn; Role::COUNT],
    file: Vec<u32>,
    pub(super) set: Vec<u32>,
    line: Vec<u32>,
    temperature: Vec<f64>,
    sigma: Vec<f64>,
}

impl Measurements {
    /// No rows yet, of one file and one set that are both called `name`.
    pub(super) fn named(name: &str) -> Self {
        let file = Origin {
            name: name.to_owned(),
            ..Origin::default()
        };
        Self {
            files: vec![file],
            sets: vec![Series::named(name)],
            ..Self::default()
        }
    }

    /// The recommended values as measurements, with Δσ as their expanded uncertainty.
    pub(crate) fn recommended(substance: &Substance) -> Self {
        let mut data = Self::named(Substance::RECOMMENDED);
        for row in &substance.recommended {
            data.push(Row {
                line: row.line as u32,
                temperature: row.kelvin,
                sigma: row.sigma.value(),
                uncertainty: Some(row.uncertainty.value()),
                ..Row::default()
            });
        }
        data
    }

    /// The files that the rows came from, which no output may replace.
    pub(crate) fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let files = self.files.iter().filter_map(|file| file.path.clone());
        files
            .chain(self.unused_files.clone())
            .chain(self.study.clone())
    }

    /// A quantity that a row may lack, such as a count, a time in s, or a reading of a capillary in mm, K,
    /// kg/m³ or degrees. A radius is stored as a diameter.
    #[inline(always)]
    pub(crate) fn column(&self, role: Role) -> &OptionalColumn {
        &self.optional[role as usize]
    }

    #[inline(always)]
    pub(super) fn column_mut(&mut self, role: Role) -> &mut OptionalColumn {
        &mut self.optional[role as usize]
    }

    /// The expanded uncertainty of the temperature, or of a reading, in the unit of that quantity.
    pub(crate) fn uncertainty_of(&self, role: Role) -> &OptionalColumn {
        &self.other_uncertainties[role as usize]
    }

    /// The columns of `files[file]`. ThermoML, slices and `@recommended` have none.
    pub(crate) fn columns_of(&self, file: usize) -> &[ColumnRecord] {
        self.tables.get(file).map_or(&[], |table| &table.columns)
    }

    /// The lines of text above the table of `files[file]`.
    pub(crate) fn preface_of(&self, file: usize) -> &[String] {
        self.tables.get(file).map_or(&[], |table| &table.preface)
    }

    /// The decimals to which `files[file]` gives `role`, in K, mN/m or mm.
    pub(crate) fn decimals(&self, file: usize, role: Role) -> Option<usize> {
        let mut known = self.tables.get(file)?.decimals.iter();
        known.find_map(|(of, decimals)| (*of == role).then_some(*decimals))
    }

    /// A sentence for each file that says which columns were read.
    pub(crate) fn columns_read(&self) -> Vec<String> {
        record::columns_read(&self.files, &self.tables)
    }

    /// Whether `files[file]` calls the uncertainty of σ combined.
    pub(crate) fn is_combined(&self, file: usize) -> bool {
        self.tables.get(file).is_some_and(|table| table.is_combined)
    }

    /// Whether any row has a salinity above zero. A column of zeros describes pure water.
    pub(crate) fn has_salt(&self) -> bool {
        self.column(Role::Salinity).exceeds(0, 0.0)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.temperature.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.temperature.is_empty()
    }

    /// The temperature of each row, in K on ITS-90.
    pub fn temperatures(&self) -> &[f64] {
        &self.temperature
    }

    /// The surface tension of each row, in mN/m.
    pub fn sigmas(&self) -> &[f64] {
        &self.sigma
    }

    /// What was skipped, inferred or converted in reading the files. Reports repeat these.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.sentences()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, row: Row) {
        let index = self.len();
        self.file.push(row.file);
        self.set.push(row.set);
        self.line.push(row.line);
        self.temperature.push(row.temperature);
        self.sigma.push(row.sigma);
        self.column_mut(Role::Salinity).set(index, row.salinity);
        self.column_mut(Role::Uncertainty)
            .set(index, row.uncertainty);
        self.column_mut(Role::ReferenceTemperature)
            .set(index, row.reference_temperature);
        self.column_mut(Role::ReferenceSigma)
            .set(index, row.reference_sigma);
        self.column_mut(Role::Weight).set(index, row.weight);
    }

    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> Row {
        Row {
            file: self.file[index],
            set: self.set[index],
            line: self.line[index],
            temperature: self.temperature[index],
            salinity: self.column(Role::Salinity).get(index),
            sigma: self.sigma[index],
            uncertainty: self.column(Role::Uncertainty).get(index),
            reference_temperature: self.column(Role::ReferenceTemperature).get(index),
            reference_sigma: self.column(Role::ReferenceSigma).get(index),
            weight: self.column(Role::Weight).get(index),
        }
    }

    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row> + Clone {
        (0..self.len()).map(|index| self.row(index))
    }

    /// Makes room for so many more rows.
    pub(super) fn reserve(&mut self, rows: usize) {
        for column in [&mut self.file, &mut self.set, &mut self.line] {
            column.reserve(rows);
        }
        self.temperature.reserve(rows);
        self.sigma.reserve(rows);
    }

    /// Adds the rows of `other`, whose set `i` is `sets[i]` here. Nothing else of it is taken.
    pub(crate) fn append(&mut self, mut other: Self, sets: &[u32]) {
        let rows = self.len();
        self.file.extend(&other.file);
        self.set
            .extend(other.set.iter().map(|set| sets[*set as usize]));
        self.line.extend(&other.line);
        self.temperature.extend(&other.temperature);
        self.sigma.extend(&other.sigma);
        for (ours, theirs) in self.optional_columns().zip(other.optional_columns()) {
            ours.append(rows, theirs);
        }
        self.dates.append(rows, &other.dates);
        for theirs in other.labels.iter().filter(|label| label.any()) {
            let mut known = self.labels.iter().map(|ours| &ours.heading);
            let index = known.position(|ours| ours.eq_ignore_ascii_case(&theirs.heading));
            let index = index.unwrap_or_else(|| {
                self.labels.push(TextColumn::default());
                self.labels.len() - 1
            });
            self.labels[index].append(rows, theirs);
        }
    }

    /// Drops the rows outside `window`, with a warning that counts them.
    pub(crate) fn restrict(&mut self, window: Window) {
        if window.is_everything() {
            return;
        }
        let before = self.len();
        self.retain(|row| window.contains(row.temperature));
        if self.len() < before {
            let count = before - self.len();
            self.warnings.push(ReadingNote::OutsideWindow { count });
        }
    }

    /// Gives the row `index` the temperature, the σ and the uncertainty of `row`.
    pub(crate) fn set_row(&mut self, index: usize, row: Row) {
        self.temperature[index] = row.temperature;
        self.sigma[index] = row.sigma;
        self.column_mut(Role::Uncertainty)
            .set(index, row.uncertainty);
    }

    /// Drops the rows that fail `keep`.
    pub(crate) fn retain(&mut self, keep: impl Fn(&Row) -> bool) {
        let kept: Vec<bool> = self.rows().map(|row| keep(&row)).collect();
        self.retain_marked(&kept);
    }

    /// Drops each row whose place in `kept` is false.
    pub(crate) fn retain_marked(&mut self, kept: &[bool]) {
        for column in [&mut self.file, &mut self.set, &mut self.line] {
            retain(column, kept);
        }
        retain(&mut self.temperature, kept);
        retain(&mut self.sigma, kept);
        for column in self.optional_columns() {
            retain(&mut column.0, kept);
        }
        for column in self.labels.iter_mut().chain([&mut self.dates]) {
            column.retain(kept);
        }
    }

    fn optional_columns(&mut self) -> impl Iterator<Item = &mut OptionalColumn> {
        self.optional
            .iter_mut()
            .chain(&mut self.other_uncertainties)
    }
}

/// Lets a task take `&data`, and leave the rows with the caller.
impl From<&Measurements> for Measurements {
    fn from(data: &Measurements) -> Self {
        data.clone()
    }
}

fn retain<T>(column: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    column.retain(|_| kept.next() == Some(&true));
}
