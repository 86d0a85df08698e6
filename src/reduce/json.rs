//! The JSON of `reduce`. Rows are worked out as they are written, and take no memory.

use serde::{Serialize, Serializer};

use super::budget::{BudgetTerm, COVERAGE_FACTOR};
use super::equation::Corrections;
use super::options::RiseMethod;
use super::readings::ReadingSheet;
use super::report::Reduction;
use super::row::{Worked, correction_sizes};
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
    #[serde(serialize_with = "each_row")]
    rows: &'r Reduction,
}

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
            corrections: correction_sizes(sheet, row.index, &worked.reading),
            budget: worked.budget,
            model_sigma: row.model_sigma,
        }
    }
}

fn each_row<S: Serializer>(reduction: &Reduction, serializer: S) -> Result<S::Ok, S::Error> {
    let worked = reduction
        .rows
        .iter()
        .filter_map(|row| reduction.worked(row));
    serializer.collect_seq(worked.map(|row| ReducedRowJson::new(&reduction.sheet, row)))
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
            rows: self,
        };
        json.serialize(serializer)
    }
}
