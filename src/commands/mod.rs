//! One module for each command. Each judges its input into a plain result, and prints nothing.

#[cfg(feature = "cli")]
pub mod audit;
pub mod check;
#[cfg(feature = "cli")]
pub mod compare;
pub mod conform;
pub mod diagnose;
#[cfg(feature = "cli")]
pub mod eval;
#[cfg(feature = "cli")]
pub mod fit;
#[cfg(feature = "cli")]
pub mod list;
#[cfg(feature = "cli")]
pub mod reduce;
#[cfg(feature = "cli")]
pub mod validate;
#[cfg(feature = "cli")]
pub mod vectors;
