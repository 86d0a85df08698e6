//! What a task must supply for its result to be rendered.

use serde::Serialize;

use crate::notes::Note;
use crate::report::columns::RowSet;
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
pub trait TaskResult: Serialize {
    /// The `command` of the JSON.
    const COMMAND: &'static str;

    /// How many warnings go to stderr. The JSON always has them all.
    const MAX_WARNINGS_SHOWN: usize = usize::MAX;

    /// Whether the exit code is 0.
    fn passed(&self) -> bool;

    /// What the user should know, besides the verdict.
    fn notes(&self) -> &[Note];

    /// Drops the advice on options that it holds outside its notes, since it is to be signed.
    fn withhold_advice(&mut self) {}

    /// The result in words, tables and plots. It reads the verdict, and never decides one.
    fn document(&self, detail: Detail) -> Document;

    /// For the commands that offer `--format csv`.
    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        None
    }
}
