//! The command line: arguments, files, progress bars and exit codes. The only place that prints.

mod audit;
mod check;
mod compare;
mod completions;
mod conform;
pub mod embedded;
mod eval;
mod fit;
mod interrupt;
mod list;
mod negative;
mod options;
mod output;
pub mod page;
pub mod parsers;
mod progress;
mod reduce;
mod schema;
mod study;
mod validate;
mod vectors;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::catalogue::Catalogue;
use crate::error::{ErrorKind, Result};
use output::emit;

/// Verifies the surface tension of water, heavy water and seawater against the IAPWS standards.
#[derive(Debug, Parser)]
#[command(name = "tensio", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Use this folder in place of the embedded reference data
    #[arg(long, global = true, help_heading = crate::flags::LESS_USUAL, value_name = "DIR", display_order = 900)]
    reference_data: Option<PathBuf>,
}

const AFTER_HELP: &str = "\
Examples:
  tensio check
  tensio eval water 25C

Exit codes: 0 passed, 1 did not pass, 2 bad usage or input, 3 the subject could not be run.";

#[derive(Debug, Subcommand)]
enum Command {
    /// Do the equations reproduce the published tables and behave physically?
    Check(check::CheckArgs),
    /// Which models exist? For one: its formula, ranges, uncertainty and source
    List(list::ListArgs),
    /// What is σ here, how uncertain is it, and is the point in range?
    Eval(Box<eval::EvalArgs>),
    /// Does my code implement the model? If not, what is the bug?
    Conform(Box<conform::ConformArgs>),
    /// Which test vectors can I put in my own test suite?
    Vectors(vectors::VectorsArgs),
    /// Do my measurements agree with the model?
    Validate(Box<validate::ValidateArgs>),
    /// Was this table copied correctly?
    Audit(Box<audit::AuditArgs>),
    /// What σ do my capillary-rise readings give?
    Reduce(Box<reduce::ReduceArgs>),
    /// What are the best constants, and how well are they determined?
    Fit(Box<fit::FitArgs>),
    /// Which correlation is better, and is the difference real?
    Compare(Box<compare::CompareArgs>),
    /// Print the JSON Schema of model, suite or study files, for an editor
    Schema(schema::SchemaArgs),
    /// Print the completion script for a shell
    Completions(completions::CompletionsArgs),
}

/// Runs the `tensio` binary. The first argument is its name.
pub fn main(raw: impl Iterator<Item = OsString>) -> ExitCode {
    ExitCode::from(exit_code(raw))
}

/// The same, for a caller that ends the process itself.
pub fn exit_code(raw: impl Iterator<Item = OsString>) -> u8 {
    match prepared(raw).and_then(|arguments| run(Cli::parse_from(arguments))) {
        Ok(passed) => u8::from(!passed),
        Err(error) => {
            // With stderr closed there is nobody to tell, and the exit code still says it.
            let _ = writeln!(std::io::stderr(), "error: {error}");
            if error.kind() == ErrorKind::Subject {
                3
            } else {
                2
            }
        }
    }
}

/// The arguments as clap needs them, with the settings of any study file among them.
fn prepared(raw: impl Iterator<Item = OsString>) -> Result<Vec<OsString>> {
    study::with_settings(negative::protected(raw, &Cli::command()))
}

fn open_catalogue(folder: Option<PathBuf>) -> Result<Catalogue> {
    folder.map_or(Ok(Catalogue::embedded()), Catalogue::from_folder)
}

/// Whether the command passed.
fn run(cli: Cli) -> Result<bool> {
    let catalogue = &open_catalogue(cli.reference_data)?;
    match cli.command {
        Command::Check(args) => emit(check::report(&args, catalogue)?, &args.output),
        Command::List(args) => list::run(args, catalogue),
        Command::Eval(args) => eval::run(*args, catalogue),
        Command::Conform(args) => conform::run(*args, catalogue),
        Command::Vectors(args) => vectors::run(args, catalogue),
        Command::Validate(mut args) => emit(validate::report(&mut args, catalogue)?, &args.output),
        Command::Audit(args) => emit(audit::report(&args, catalogue)?, &args.output),
        Command::Reduce(args) => emit(reduce::report(&args, catalogue)?, &args.output),
        Command::Fit(args) => fit::run(*args, catalogue),
        Command::Compare(args) => {
            let output = args.output.clone();
            emit(compare::report(*args, catalogue)?, &output)
        }
        Command::Schema(args) => schema::run(&args),
        Command::Completions(args) => completions::run(&args),
    }
}
