//! Turns each command's result into a document. No verdict is computed here.

mod audit;
mod check;
mod check_figures;
mod compare;
mod conform;
mod eval;
mod fit;
mod list;
mod parts;
mod reduce;
mod validate;
mod vectors;

use std::io::{self, Write};

use serde::Serialize;

use crate::report::document::Document;

/// How much of a result a document holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// What fits a terminal, with no figures.
    Summary,
    /// The whole report: verdict, sources, method, plots and tables.
    Full,
}

/// The result of a command. What it serialises follows the keys common to all JSON output.
pub trait Present: Serialize {
    const COMMAND: &'static str;

    /// Whether the exit code is 0.
    fn passed(&self) -> bool;

    fn warnings(&self) -> &[String];

    /// The caller adds the warnings and `--meta`.
    fn document(&self, detail: Detail) -> Document;

    /// For the commands that offer `--format csv`.
    fn write_csv(&self, _out: &mut dyn Write) -> io::Result<()> {
        Err(io::Error::new(
            io::ErrorKind::Unsupported,
            "this command has no CSV output",
        ))
    }
}
