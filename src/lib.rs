//! The surface tension of water, heavy water and seawater, verified against the IAPWS standards.
//!
//! ```
//! use tensio::{Model, RangeStatus, Salinity, Temperature};
//!
//! let seawater = Model::builtin("seawater")?;
//! let point = seawater.evaluate_saline(
//!     Temperature::from_celsius(25.0),
//!     Salinity::from_grams_per_kilogram(35.0),
//! )?;
//! assert!((point.sigma - 73.068_674_787).abs() < 5e-10); // mN/m
//! assert_eq!(point.range_status, RangeStatus::Valid);
//! # Ok::<(), tensio::Error>(())
//! ```
//!
//! [`Conformance`] grades your own implementation inside a `#[test]`, and names its fault.
//!
//! The library never prints, and never panics on input. With `default-features = false` it
//! leaves out the command line and builds quickly.

// Much of what the lower layers offer is there for the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

// Each layer uses only those before it.
mod base;

mod data;

mod engine;

mod catalogue;

mod analysis;

mod commands;

#[cfg(feature = "cli")]
mod report;

#[cfg(feature = "cli")]
mod present;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use analysis::outcome::{Check, CheckStatus};
pub use base::error::{Error, ErrorKind, Result};
pub use base::units::{Salinity, Temperature};
pub use catalogue::Catalogue;
pub use commands::check::CheckReport;
pub use commands::conform::{AboveCritical, ConformReport, Conformance, Grade};
pub use commands::diagnose::Finding;
pub use data::domain::RangeStatus;
pub use engine::model::{Evaluation, Model};
