//! A liquid, and the values that IAPWS recommends for it.

use serde::Serialize;

use crate::units::Span;
use crate::units::printed::Printed;

/// A liquid. One that the reference data does not know has only its `id` and `name`.
#[derive(Clone, Debug, Default)]
pub struct Substance {
    pub id: String,
    pub name: String,
    /// Whether it is in the reference data, and so has a standard model under the same id.
    pub known: bool,
    /// For a solution, the id of the pure liquid that it tends to at zero salinity.
    pub solvent: Option<String>,
    pub critical_temperature: Option<f64>,
    pub triple_point: Option<f64>,
    pub salinities: Option<Span>,
    /// In order of temperature.
    pub recommended: Vec<Recommended>,
    pub repairs: Vec<Repair>,
}

/// A row of a substance's table.
#[derive(Clone, Debug)]
pub struct Recommended {
    pub line: usize,
    pub kelvin: f64,
    pub sigma: Printed,
    pub uncertainty: Printed,
}

/// A cell of the table that was rebuilt from a damaged copy, or is in doubt.
#[derive(Clone, Debug, Serialize)]
pub struct Repair {
    pub temperature: f64,
    pub column: String,
    pub our_copy: String,
    pub adopted: String,
    pub confirmed: bool,
    pub basis: String,
}

impl Substance {
    /// The name of the recommended values where a data file is expected.
    pub const RECOMMENDED: &str = "@recommended";
}
