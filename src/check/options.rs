//! What `check` can be asked.

use super::report::Settings;
use crate::error::Result;
use crate::flags::{OnByDefault, WindowFlags, parsed};
use crate::proof::{self, Reach};
use crate::table::{CellRange, RowFilter, table_number};

// The models to check, and how. A doc comment here would become a heading of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct CheckOptions {
    /// Built-in ids, model files, or folders of them [default: the three IAPWS models]
    #[arg(value_name = "MODEL")]
    pub models: Vec<String>,
    /// Check one model for each row of this table, whose columns replace the constants of MODEL
    #[arg(long, value_name = "FILE")]
    pub each: Option<String>,
    /// The sheet of that file, by name or number, if it is a workbook
    #[arg(long, value_name = "NAME", requires = "each")]
    pub sheet: Option<String>,
    /// The table of that file, counting from 1, if it has several
    #[arg(long, value_name = "N", requires = "each", value_parser = table_number)]
    pub table: Option<usize>,
    /// Read only this rectangle of that file, as a spreadsheet names it
    #[arg(long, value_name = "A1:D10", requires = "each", value_parser = parsed::<CellRange>)]
    pub cells: Option<CellRange>,
    /// Check only the rows with this value, in any letter case, as in substance=water; may be repeated
    #[arg(id = "where", long = "where", value_name = "COLUMN=VALUE", requires = "each", value_parser = parsed::<RowFilter>)]
    pub filters: Vec<RowFilter>,
    /// An earlier JSON result of check; only a new or worse failure then fails the run
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<String>,
    /// Check the physical properties on to Tc, past the end of a model's range
    #[arg(long)]
    pub extrapolate: bool,
    /// Fail a physical property that could only be sampled, and not proved; on unless =false
    #[arg(long, on_by_default())]
    pub require_proof: Option<bool>,
    #[command(flatten)]
    pub window: WindowFlags,
}

impl CheckOptions {
    pub(super) fn settings(&self) -> Result<Settings> {
        Ok(Settings {
            properties: proof::ProofOptions {
                window: self.window.window()?,
                require_proof: self.require_proof.unwrap_or(true),
            },
            reach: match self.extrapolate {
                true => Reach::Critical,
                false => Reach::Range,
            },
        })
    }
}
