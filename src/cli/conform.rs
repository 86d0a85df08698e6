//! The arguments of `conform`.

use std::path::PathBuf;

use clap::{Arg, Id};

use super::interrupt;
use super::options::{Format, OutputArgs, offer};
use super::output::{commit, emit};
use super::progress::with_progress;
use crate::catalogue::Catalogue;
use crate::conform::{Description, job, suite};
use crate::error::Result;
use crate::flags::command_of;

const AFTER_HELP: &str = "\
A command reads lines of T, or of T and S, until its input ends, and prints σ for each.

Examples:
  tensio conform water -- ./my-adapter
  tensio conform water --import iapws --python 'iapws._iapws._Tension(T)' --sigma-unit N/m
  tensio conform seawater --values table.csv --require printed
  tensio conform --suite suite.toml --format junit";

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Junit])),
    mut_arg("model", |model| model.required_unless_present("suite")),
    after_help = AFTER_HELP
)]
pub struct ConformArgs {
    #[command(flatten)]
    pub options: Description,
    /// Grade every [[subject]] of a TOML file
    #[arg(long, value_name = "FILE", conflicts_with_all = flags_of_one_subject(), help_heading = "Subject")]
    pub suite: Option<PathBuf>,
    #[command(flatten)]
    pub output: OutputArgs,
}

/// The flags that a suite gives for each of its subjects.
fn flags_of_one_subject() -> Vec<Id> {
    let all = command_of::<Description>();
    (all.get_arguments().map(Arg::get_id))
        .filter(|id| !suite::SHARED_FLAGS.contains(&id.as_str()))
        .cloned()
        .collect()
}

pub fn run(
    ConformArgs {
        options,
        suite,
        output,
    }: ConformArgs,
    catalogue: &Catalogue,
) -> Result<bool> {
    if options.values.is_none() {
        // A subject has a process group of its own, which the terminal's Ctrl-C does not reach.
        interrupt::watch()?;
    }
    match &suite {
        Some(path) => {
            let report = with_progress("subjects", |progress| {
                suite::run(path, &options, catalogue, progress)
            })?;
            let error = report.error();
            let passed = emit(report, &output)?;
            error.map_or(Ok(passed), Err)
        }
        None => run_one(options, &output, catalogue),
    }
}

/// CI needs its files and its JUnit most when the subject crashes. Other formats then print nothing.
fn run_one(options: Description, output: &OutputArgs, catalogue: &Catalogue) -> Result<bool> {
    let report = job::run(options, catalogue)?;
    let Some(error) = report.error().cloned() else {
        return emit(report, output);
    };
    if output.format == Format::Junit {
        emit(report, output)?;
    } else {
        let staged = report.staging();
        commit(report, output, staged)?;
    }
    Err(error)
}
