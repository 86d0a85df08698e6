//! Errors, quantities and number types. Depends on nothing else in the crate.

pub mod error;
pub mod printed;
pub mod progress;
pub mod scalar;
pub mod text;
pub mod units;
