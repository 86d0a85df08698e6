//! The arguments of `eval`.

use super::options::{Format, OutputArgs, offer, usual};
use super::output::emit;
use super::progress::with_progress;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::eval::{EvalOptions, eval};

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Csv])),
    mut_arg("uncertainty", |arg| arg.hide(true)),
    mut_arg("coverage_factor", |arg| arg.hide(true)),
    mut_arg("sigma_unit", |arg| arg.hide(true)),
    mut_args(usual(&["salinity", "from", "to", "step", "data"])),
    after_help = "Examples:\n  tensio eval water 25C -20C 373.15K\n  \
                  tensio eval seawater --salinity 35psu --from 0C --to 30C --step 5 --format csv\n  \
                  tensio eval water --data measurements.csv"
)]
pub struct EvalArgs {
    /// A built-in id or a model file
    model: String,
    #[command(flatten)]
    options: EvalOptions,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: EvalArgs, catalogue: &Catalogue) -> Result<bool> {
    let model = catalogue.find(&args.model)?;
    let report = with_progress("reading", |progress| {
        eval(model, &args.options, catalogue, progress)
    })?;
    emit(report, &args.output)
}
