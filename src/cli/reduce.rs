//! The arguments of `reduce`.

use super::options::{Format, OutputArgs, offer, usual};
use super::progress::with_progress;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::measurements::Loaded;
use crate::reduce::{ReduceOptions, Reduction, reduce};
use crate::report::Report;

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Csv])),
    mut_arg("uncertainty", |arg| arg.hide(true)),
    mut_arg("coverage_factor", |arg| arg.hide(true)),
    allow_negative_numbers = true,
    mut_args(usual(&["method", "model", "diameter", "out"])),
    after_help = "Examples:\n  \
        tensio reduce readings.csv --diameter 0.364mm --u-height 0.01mm --u-diameter 0.001mm\n  \
        tensio reduce cold.csv --method relative --diameter 0.364mm --reference-temperature 0C --format csv"
)]
pub struct ReduceArgs {
    /// The readings: a temperature and a height in each row. Heights are in mm unless the header says otherwise
    file: String,
    #[command(flatten)]
    pub options: ReduceOptions,
    #[command(flatten)]
    pub output: OutputArgs,
}

pub fn report(args: &ReduceArgs, catalogue: &Catalogue) -> Result<Report<Reduction>> {
    let Loaded { data, model } = with_progress("reading", |progress| {
        args.options.load(&args.file, catalogue, progress)
    })?;
    reduce(data, model, args.options.clone(), catalogue)
}
