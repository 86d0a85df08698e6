//! The result of `reduce`.

use super::budget::COVERAGE_FACTOR;
use super::equation::{Corrections, Reading, Reference, Zone};
use super::inputs::Input;
use super::options::RiseMethod;
use super::readings::ReadingSheet;
use super::row::{Reduced, Worked};
use crate::notes::Notes;
use crate::table::Origin;

#[derive(Debug)]
pub struct Reduction {
    pub sheet: ReadingSheet,
    pub rows: Vec<Reduced>,
    pub warnings: Notes,
}

impl Reduction {
    pub fn file(&self) -> &Origin {
        &self.sheet.data.files[0]
    }

    pub fn method(&self) -> RiseMethod {
        self.sheet.options.method()
    }

    /// Which corrections are in σ.
    pub fn corrections(&self) -> Corrections<bool> {
        self.sheet.options.applied()
    }

    /// This and [`Self::reading`] repeat what gave `row`, and so always succeed.
    pub fn worked(&self, row: &Reduced) -> Option<Worked> {
        Worked::out(&self.sheet, row.index).ok()
    }

    pub fn reading(&self, row: &Reduced) -> Option<Reading> {
        self.sheet.reading(row.index).ok()
    }

    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        self.rows.iter().filter_map(|row| self.reading(row))
    }

    pub fn reference(&self, row: &Reduced) -> Option<Reference> {
        self.reading(row)?.reference()
    }

    /// Whether the reference σ of any row is the model's own value.
    pub fn is_anchored_to_model(&self) -> bool {
        self.method() == RiseMethod::Relative
            && self.sheet.options.reference.reference_sigma.is_none()
            && self
                .sheet
                .data
                .rows()
                .any(|row| row.reference_sigma.is_none())
    }

    pub fn has_uncertainty(&self) -> bool {
        self.rows.iter().any(|row| row.uncertainty.is_some())
    }

    /// The expanded uncertainty of the row's temperature, in K, if one is stated and U does not
    /// already have its whole effect.
    pub fn uncounted_temperature(&self, row: &Reduced) -> Option<f64> {
        let stated = self.sheet.uncertainty(row.index, Input::Temperature)?;
        let is_counted = self.sheet.options.includes_slope() && row.uncertainty.is_some();
        (!is_counted).then(|| COVERAGE_FACTOR * stated.of(row.temperature))
    }

    /// The zones of liquid whose densities enter any σ.
    pub fn zones(&self) -> impl Iterator<Item = Zone> {
        self.readings()
            .flat_map(|reading| reading.zones(self.corrections()))
    }
}
