//! What `list` can be asked.

use crate::measurements::Units;

// The model to describe, and how. A doc comment here would become a heading of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct ListOptions {
    /// A built-in id or a model file [default: every built-in model]
    pub model: Option<String>,
    /// Print the model as source code, with full-precision constants and its source
    #[arg(long, value_name = "LANGUAGE", requires = "model", ignore_case = true, conflicts_with_all = ["format", "out", "meta"])]
    pub code: Option<CodeLanguage>,
    #[command(flatten, next_help_heading = "Units of the code")]
    pub units: Units,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum CodeLanguage {
    C,
    Fortran,
    Python,
    Rust,
    Latex,
}
