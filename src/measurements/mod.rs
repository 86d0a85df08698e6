//! From data files to [`Measurements`]: rows in K, g/kg and mN/m, with what was said in reading them.
//!
//! A [`Loader`] reads the files of one command, and chooses the model for them. A `Job` holds what is
//! the same for every file, and its [`Need`] declares the fields. For each `file`, `choice` picks the
//! one table that has those, a `Plan` says how each is read, and `rows` reads them. `doubts` refuses
//! what could let a bad row pass. `Gathered` joins the files, and `notes` words what is said of them.

mod choice;
mod doubts;
mod elapsed;
mod file;
mod gathered;
mod job;
mod labels;
mod load;
mod memory;
mod need;
mod notes;
mod options;
mod part;
mod plan;
mod record;
mod rivals;
mod rows;
mod scales;
mod slices;
pub mod store;
mod survey;
mod tally;
mod thermoml;

pub use crate::table::ColumnChoice;
pub use doubts::LEAST_READINGS;
pub use load::{Loaded, Loader, checked_salinity, default_model, holds_data};
pub use memory::{FrameCells, FrameColumn, MemoryTable};
pub use need::Need;
pub use notes::{ReadingNote, place};
pub use options::{ReadOptions, Units};
pub use plan::{SIGMA_UNITS, TEMPERATURE_UNITS};
pub use record::ColumnRecord;
pub use store::{Measurements, Row, Series, TextColumn};
pub use survey::{Survey, TableView};
