//! The arguments of `fit`.

use super::interrupt;
use super::options::{OutputArgs, data_needs_flag, usual};
use super::output::emit_with;
use super::progress::with_progress;
use super::study::StudyFlag;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::{FitOptions, FitRequest, FitResult};
use crate::measurements::ReadOptions;
use crate::report::Report;

const EXAMPLES: &str = "\
Examples:
  tensio fit wegner --data @recommended measurements.csv --save refit.toml --out report
  tensio fit water --fix mu=1.26 --bootstrap 2000 --seed 1
  tensio fit wegner --data laboratories.csv --screen kalova-mares --round
  tensio fit wegner --study study.toml --save refit.toml";

#[derive(Debug, clap::Args)]
#[command(
    mut_args(usual(&["data", "study", "fix", "free", "save", "out"])),
    after_help = EXAMPLES
)]
pub struct FitArgs {
    /// A built-in id or a model file; its [parameters] are fitted
    model: String,
    /// Only to say that data take a flag here, unlike in `validate`.
    #[arg(hide = true)]
    misplaced: Vec<String>,
    /// Data files, and @recommended for the IAPWS values [default: @recommended]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    data: Vec<String>,
    #[command(flatten)]
    study: StudyFlag,
    #[command(flatten)]
    options: FitOptions,
    #[command(flatten)]
    pub reading: ReadOptions,
    #[command(flatten)]
    pub output: OutputArgs,
}

pub fn run(args: FitArgs, catalogue: &Catalogue) -> Result<bool> {
    let output = args.output.clone();
    let mut report = report(args, catalogue)?;
    interrupt::watch()?;
    let model_file = report.stage_model()?;
    emit_with(report, &output, model_file)
}

pub fn report(mut args: FitArgs, catalogue: &Catalogue) -> Result<Report<FitResult>> {
    if let Some(file) = args.misplaced.first() {
        return Err(data_needs_flag(file));
    }
    let study = args.study.open("fit", &mut args.data, &mut args.reading)?;
    let fit = FitRequest::new(catalogue.find(&args.model)?, args.options, catalogue)?;
    with_progress("fitting", |progress| {
        fit.run_on_files(&args.data, &args.reading, study.as_ref(), progress)
    })
}
