//! Measurements, stored by column.

/// A column in which any row may have no value. It takes no memory until one has.
#[derive(Clone, Debug, Default)]
pub struct OptionalColumn(Vec<f64>);

impl OptionalColumn {
    pub fn get(&self, row: usize) -> Option<f64> {
        self.0.get(row).copied().filter(|value| !value.is_nan())
    }

    pub fn set(&mut self, row: usize, value: Option<f64>) {
        if value.is_some() && row >= self.0.len() {
            self.0.resize(row + 1, f64::NAN);
        }
        if let Some(cell) = self.0.get_mut(row) {
            *cell = value.unwrap_or(f64::NAN);
        }
    }

    /// Whether any row has a value.
    pub fn any(&self) -> bool {
        self.0.iter().any(|value| !value.is_nan())
    }
}

/// A file that rows came from.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The name to show: never an absolute path.
    pub name: String,
    /// The SHA-256 of its bytes, in hexadecimal.
    pub sha256: Option<String>,
}

/// Rows that were measured together.
#[derive(Clone, Debug, Default)]
pub struct DataSet {
    pub name: String,
    pub year: Option<i32>,
    /// The purity of the sample, in the words of the file.
    pub purity: Option<String>,
    pub citation: Option<String>,
}

/// One measurement, in K (ITS-90), g/kg and mN/m.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Row {
    /// An index into [`Dataset::files`].
    pub file: u32,
    /// An index into [`Dataset::sets`].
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
}

/// Rows from any number of files, and what had to be said about reading them.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    pub files: Vec<Origin>,
    pub sets: Vec<DataSet>,
    /// Skipped rows, inferred units, doubled uncertainties and the like.
    pub warnings: Vec<String>,
    file: Vec<u32>,
    set: Vec<u32>,
    line: Vec<u32>,
    temperature: Vec<f64>,
    sigma: Vec<f64>,
    salinity: OptionalColumn,
    uncertainty: OptionalColumn,
    reference_temperature: OptionalColumn,
    reference_sigma: OptionalColumn,
}

impl Dataset {
    pub fn len(&self) -> usize {
        self.temperature.len()
    }

    pub fn is_empty(&self) -> bool {
        self.temperature.is_empty()
    }

    pub fn has_salinity(&self) -> bool {
        self.salinity.any()
    }

    pub fn push(&mut self, row: Row) {
        let index = self.len();
        self.file.push(row.file);
        self.set.push(row.set);
        self.line.push(row.line);
        self.temperature.push(row.temperature);
        self.sigma.push(row.sigma);
        self.salinity.set(index, row.salinity);
        self.uncertainty.set(index, row.uncertainty);
        self.reference_temperature
            .set(index, row.reference_temperature);
        self.reference_sigma.set(index, row.reference_sigma);
    }

    pub fn row(&self, index: usize) -> Row {
        Row {
            file: self.file[index],
            set: self.set[index],
            line: self.line[index],
            temperature: self.temperature[index],
            salinity: self.salinity.get(index),
            sigma: self.sigma[index],
            uncertainty: self.uncertainty.get(index),
            reference_temperature: self.reference_temperature.get(index),
            reference_sigma: self.reference_sigma.get(index),
        }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row> + Clone {
        (0..self.len()).map(|index| self.row(index))
    }
}
