//! The steps that commands share: importing data, running subjects, residuals and proofs.

#[cfg(feature = "cli")]
pub mod codegen;
#[cfg(feature = "cli")]
pub mod import;
pub mod outcome;
pub mod properties;
pub mod residuals;
pub mod subject;
