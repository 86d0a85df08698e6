//! `fit`: the best constants of a formula, and how well the data determine them.

mod cross_validation;
mod curve;
mod problem;
mod random;
mod refit;
mod search;
mod student;

pub use cross_validation::{CrossValidation, LeftOut};
pub use refit::{Refit, refit};
