//! Gives the columns of a table their roles and units, and joins the pages of a table.
//!
//! `names` reads the headings and `--column`. What they leave open is inferred from how a sample of
//! the rows fits the equation: the roles in `infer`, the units in `units`, and the definition of the
//! difference in `difference`. `pages` puts the runs together, and `rows` fits each line to the columns.

mod difference;
mod infer;
mod names;
mod pages;
mod rows;
mod trials;
mod units;

pub use names::has_salt;
pub use pages::{FoundPages, tables};
