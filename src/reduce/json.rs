//! The JSON of `reduce`. Rows are worked out as they are written, and take no memory.

use serde::{Serialize, Serializer};

use super::budget::{BudgetTerm, COVERAGE_FACTOR};
use super::equation::{Correction, Corrections};
use super::options::RiseMethod;
use super::readings::ReadingSheet;
use super::report::Reduction;
use super::row::{Worked, correction_size};
use crate::measurements::ColumnRecord;

#[derive(Serialize)]
struct ReductionJson<'r> {
    file: &'r str,
    sha256: Option<&'r str>,
    columns: &'r [ColumnRecord],
    model: &'r str,
    method: RiseMethod,
    coverage_factor: f64,
    /// Which corrections are in σ.
    corrections: Corrections<bool>,
    rows: AllReducedRows<'r>,
}

struct AllReducedRows<'r>(&'r Reduction);

#[derive(Serialize)]
struct ReducedRowJson<'r> {
    line: u32,
    set: &'r str,
    temperature: f64,
    salinity: Option<f64>,
    sigma: f64,
    uncertainty: Option<f64>,
    /// In mm. Where the file has two readings, it is their difference.
    height: f64,
    reference_temperature: Option<f64>,
    reference_sigma: Option<f64>,
    corrections: Corrections<Option<f64>>,
    budget: Vec<BudgetTerm>,
    model_sigma: Option<f64>,
}

impl<'r> ReducedRowJson<'r> {
    fn new(sheet: &'r ReadingSheet, worked: Worked) -> Self {
        let (row, reference) = (worked.reduced, worked.reading.reference());
        Self {
            line: row.line,
            set: &sheet.data.sets[row.set_index].name,
            temperature: row.temperature,
            salinity: row.salinity,
            sigma: row.sigma,
            uncertainty: row.uncertainty,
            height: worked.reading.zone.height,
            reference_temperature: reference.map(|reference| reference.zone.kelvin),
            reference_sigma: reference.map(|reference| reference.sigma),
            corrections: Corrections {
                meniscus: correction_size(sheet, row.index, Correction::Meniscus),
                air: correction_size(sheet, row.index, Correction::Air),
                two_density: correction_size(sheet, row.index, Correction::TwoDensity),
            },
            budget: worked.budget,
            model_sigma: row.model_sigma,
        }
    }
}

impl Serialize for AllReducedRows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let worked = self.0.rows.iter().filter_map(|row| self.0.worked(row));
        serializer.collect_seq(worked.map(|row| ReducedRowJson::new(&self.0.sheet, row)))
    }
}

impl Serialize for Reduction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = ReductionJson {
            file: &self.file().name,
            sha256: self.file().sha256.as_deref(),
            columns: self.sheet.data.columns_of(0),
            model: &self.sheet.model.id,
            method: self.method(),
            coverage_factor: COVERAGE_FACTOR,
            corrections: self.corrections(),
            rows: AllReducedRows(self),
        };
        json.serialize(serializer)
    }
}
