//! What the user can say about a table, beyond what its headings say.

use super::role::AuditRole;
use crate::flags::{Given, parsed};
use crate::measurements::Units;
use crate::table::{ColumnChoice, Selection};
use crate::units::Salinity;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct AuditOptions {
    #[command(flatten)]
    pub given: Given<Self>,
    /// A built-in id or a model file [default: water, or seawater if the table has salinities]
    #[arg(long)]
    pub model: Option<String>,
    /// The salinity of a table that states none: 35 (g/kg) or 35psu
    #[arg(long, value_name = "S", value_parser = parsed::<Salinity>, allow_hyphen_values = true)]
    pub salinity: Option<Salinity>,
    /// The rows may stand in any order, and with any gaps
    #[arg(long)]
    pub irregular: bool,
    /// σ was computed before the temperatures were rounded, as in a table by pressure
    #[arg(long)]
    pub rounded_temperatures: bool,
    #[command(flatten, next_help_heading = "Columns")]
    pub units: Units,
    /// Give a column its role: temperature, salinity, sigma, calculated, recommended, uncertainty or difference
    #[arg(id = "column", long, value_name = "ROLE=NAME_OR_NUMBER", value_parser = parsed::<ColumnChoice<AuditRole>>)]
    pub columns: Vec<ColumnChoice<AuditRole>>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "SHEET")]
    pub sheet: Option<String>,
    #[command(flatten)]
    pub selection: Selection,
}
