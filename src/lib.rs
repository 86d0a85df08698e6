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

// The modules that are always built also hold what only the command line uses.
#![cfg_attr(any(not(feature = "cli"), target_family = "wasm"), allow(dead_code))]

// Each module uses only those in the groups above it. docs/contributing.md describes them.
mod decode;
mod error;
mod notes;
#[cfg(feature = "cli")]
mod parallel;
mod paths;
mod progress;
mod text;

mod units;

#[cfg(feature = "cli")]
mod flags;
#[cfg(feature = "cli")]
mod keys;

mod numerics;

mod model;

mod catalogue;

#[cfg(feature = "cli")]
mod codegen;
mod proof;

#[cfg(feature = "cli")]
mod own_files;
#[cfg(feature = "cli")]
mod table;

#[cfg(feature = "cli")]
mod measurements;
#[cfg(feature = "cli")]
mod study;

#[cfg(feature = "cli")]
mod report;

// The tasks.
#[cfg(feature = "cli")]
mod audit;
mod check;
#[cfg(feature = "cli")]
mod compare;
mod conform;
#[cfg(feature = "cli")]
mod eval;
#[cfg(feature = "cli")]
mod fit;
#[cfg(feature = "cli")]
mod list;
#[cfg(feature = "cli")]
mod reduce;
#[cfg(feature = "cli")]
mod validate;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use catalogue::Catalogue;
pub use check::CheckReport;
pub use conform::{AboveCritical, ConformReport, Conformance, Finding, Grade};
pub use error::{Error, ErrorKind, Result};
pub use model::domain::RangeStatus;
pub use model::{Evaluation, Model};
pub use notes::Note;
pub use proof::outcome::{Check, CheckStatus};
pub use units::{Salinity, Temperature};

#[cfg(feature = "cli")]
pub use {
    compare::{Comparison, ComparisonResult},
    fit::{Fit, FitResult},
    measurements::Measurements,
    report::{Report, csv::Field},
    validate::{Validation, ValidationFinding, ValidationResult},
};
