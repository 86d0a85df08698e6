//! Formulas, ranges, measurements and their statistics.

pub mod dataset;
pub mod domain;
pub mod formula;
pub mod statistics;
