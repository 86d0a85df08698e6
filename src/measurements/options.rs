//! What the user can say about a data file, beyond what its header says.

use std::path::PathBuf;

use super::memory::MemoryTable;
use super::need::Need;
use crate::error::{Error, Result};
use crate::flags::{self, Given, parsed};
use crate::table::{ColumnChoice, Role, Scale, Selection, Unit};
use crate::units::{Amount, SalinityUnit, SigmaUnit, TemperatureUnit};

// The units that flags give.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct Units {
    /// K, C or F
    #[arg(id = "temperature_unit", long = "temperature-unit", value_name = "UNIT", value_parser = parsed::<TemperatureUnit>)]
    pub temperature: Option<TemperatureUnit>,
    /// mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
    #[arg(id = "sigma_unit", long = "sigma-unit", value_name = "UNIT", value_parser = parsed::<SigmaUnit>)]
    pub sigma: Option<SigmaUnit>,
    /// g/kg (Reference Salinity), kg/kg, % or ppm by mass, or psu (Practical Salinity)
    #[arg(id = "salinity_unit", long = "salinity-unit", value_name = "UNIT", value_parser = parsed::<SalinityUnit>)]
    pub salinity: Option<SalinityUnit>,
}

impl Units {
    /// The unit that a flag gives to `role`.
    pub fn of(&self, role: Role) -> Option<Unit> {
        match role {
            Role::Temperature => self.temperature.map(Unit::Temperature),
            Role::Sigma => self.sigma.map(Unit::Sigma),
            Role::Salinity => self.salinity.map(Unit::Salinity),
            _ => None,
        }
    }

    /// The unit that the file gives to `name`, or else the flag for its `role`. They must not differ.
    pub fn stated(&self, role: Role, name: &str, in_file: Option<Unit>) -> Result<Option<Unit>> {
        match (in_file, self.of(role), unit_flag(role)) {
            (Some(stated), Some(given), Some((flag, _))) if !stated.is_same_size(given) => Err(
                Error::data(format!("{name} is in {stated}, but --{flag} says {given}"))
                    .with_remedy(format!("remove --{flag}, or correct the file")),
            ),
            (stated, given, _) => Ok(stated.or(given)),
        }
    }
}

/// The flag that gives the unit of `role`, and an example of its value.
pub(super) fn unit_flag(role: Role) -> Option<(&'static str, &'static str)> {
    match role {
        Role::Temperature => Some(("temperature-unit", "C")),
        Role::Sigma => Some(("sigma-unit", "mN/m")),
        Role::Salinity => Some(("salinity-unit", "g/kg")),
        _ => None,
    }
}

// The options of every command that reads a data file.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Data files")]
pub struct ReadOptions {
    #[command(flatten)]
    pub given: Given<Self>,
    #[command(flatten)]
    pub units: Units,
    /// Give a column its role, as in sigma=gamma, temperature=1, salinity=none, or sigma=2,3,4 for replicates; may be repeated
    #[arg(id = "column", long, value_name = "ROLE=NAME_OR_NUMBER", value_parser = parsed::<ColumnChoice>)]
    pub columns: Vec<ColumnChoice>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "SHEET")]
    pub sheet: Option<String>,
    #[command(flatten)]
    pub selection: Selection,
    /// The temperature scale of rows that state none: ITS-90 (default), IPTS-68 or IPTS-48
    #[arg(long, value_parser = parsed::<Scale>)]
    pub scale: Option<Scale>,
    /// The expanded uncertainty of rows that state none: 0.1 (mN/m) or 0.5%
    #[arg(long, value_name = "VALUE", value_parser = flags::uncertainty, allow_negative_numbers = true)]
    pub uncertainty: Option<Amount>,
    /// The coverage factor of the uncertainties as given: 1 if standard, 2 if expanded
    #[arg(long, value_name = "K", value_parser = coverage_factor, allow_negative_numbers = true)]
    pub coverage_factor: Option<f64>,
    #[arg(skip)]
    pub need: Need,
    /// In g/kg, for rows that state no salinity.
    #[arg(skip)]
    pub salinity: Option<f64>,
    /// The values of σ, as written in the file, that stand for a refusal.
    #[arg(skip)]
    pub sentinels: Vec<f64>,
    /// Whether to keep the dates of the rows, and their other text, such as the operator.
    #[arg(skip)]
    pub keep_text: bool,
    /// The folder from which relative paths are opened. Reports still name files as they were given.
    #[arg(skip)]
    pub folder: Option<PathBuf>,
    /// Tables in memory. A file that has the name of one is not opened, and that table is read.
    #[arg(skip)]
    pub tables: Vec<MemoryTable>,
}

/// No uncertainty is stated with a coverage factor outside these.
pub(super) const COVERAGE_FACTORS: std::ops::RangeInclusive<f64> = 0.5..=20.0;

fn coverage_factor(text: &str) -> Result<f64, &'static str> {
    let factor = text
        .trim()
        .parse()
        .ok()
        .filter(|factor| COVERAGE_FACTORS.contains(factor));
    factor
        .ok_or("give a number from 0.5 to 20: 1 for a standard uncertainty, 2 for an expanded one")
}

impl ReadOptions {
    pub(super) fn table_called(&self, name: &str) -> Option<&MemoryTable> {
        self.tables.iter().find(|table| table.name == name)
    }

    /// The expanded uncertainty of a row that states none.
    pub(super) fn default_uncertainty(&self, sigma: f64) -> Option<f64> {
        Some(self.uncertainty?.of(sigma) * self.expansion(2.0))
    }

    /// What brings an uncertainty that the file states at `coverage` to k = 2.
    pub(super) fn expansion(&self, coverage: f64) -> f64 {
        2.0 / self.coverage_factor.unwrap_or(coverage)
    }
}
