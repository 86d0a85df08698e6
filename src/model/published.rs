//! Values of σ that were published with a model, and that its formula must reproduce.

use super::file::FigureCheck;
use crate::units::printed::Printed;

/// One table, or one check value of a model file.
#[derive(Clone, Debug)]
pub struct PublishedTable {
    pub check: FigureCheck,
    pub citation: String,
    pub file: String,
    pub rows: Vec<PublishedRow>,
}

#[derive(Clone, Debug)]
pub struct PublishedRow {
    pub line: usize,
    pub kelvin: f64,
    pub salinity: f64,
    pub calculated: Printed,
    pub difference: Option<PublishedDifference>,
}

/// The further cells of a table that sets the equation beside recommended values.
#[derive(Clone, Debug)]
pub struct PublishedDifference {
    pub recommended: Printed,
    /// Calculated minus recommended.
    pub printed: Printed,
}
