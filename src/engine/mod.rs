//! Resolved models, least squares, and bytes to cells.

pub mod definition;
pub mod model;
pub mod solver;
#[cfg(feature = "cli")]
pub mod table;
