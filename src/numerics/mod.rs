//! Arithmetic that knows nothing of surface tension.
//!
//! - [`scalar`] has the number types that a formula is evaluated on: duals give slopes, and
//!   intervals give proofs.
//! - [`solver`] is nonlinear least squares, and [`orthogonal`] fits polynomials.
//! - [`interpolation`] reads between the points of a table.
//! - [`statistics`], [`quantile`] and `student` summarise residuals.
//!
//! Every function here gives the same bits on every machine.

pub mod interpolation;
pub mod orthogonal;
pub mod quantile;
#[cfg(feature = "cli")]
pub mod random;
pub mod residuals;
#[cfg(feature = "cli")]
pub mod sample;
pub mod scalar;
pub mod solver;
pub mod statistics;
#[cfg(feature = "cli")]
pub mod student;
