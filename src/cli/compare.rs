//! The arguments of `compare`.

use super::options::{OutputArgs, data_needs_flag, usual};
use super::progress::with_progress;
use super::study::StudyFlag;
use crate::catalogue::Catalogue;
use crate::compare::{CompareOptions, CompareRequest, ComparisonResult};
use crate::error::Result;
use crate::measurements::{Loader, ReadOptions, holds_data};
use crate::report::Report;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tensio compare --out report
  tensio compare water kalova-mares-2018 --data measurements.csv
  tensio compare --refit water wegner ferguson
  tensio compare candidate.toml --require-better-than water
  tensio compare refit.toml --study study.toml --require-better-than water")]
// The bins belong to the report of a fit.
#[command(
    mut_arg("bins", |flag| flag.hide(true)),
    mut_args(usual(&["data", "study", "refit", "require-better-than", "out"]))
)]
pub struct CompareArgs {
    /// Built-in ids or model files [default: every correlation for water, or for seawater when
    /// the data has salinities; with --refit, every form]
    #[arg(value_name = "MODEL")]
    models: Vec<String>,
    /// Measurements to rank on; @recommended is the IAPWS values [default: @recommended]
    #[arg(long, value_name = "FILE", num_args = 1..)]
    data: Vec<String>,
    #[command(flatten)]
    study: StudyFlag,
    #[command(flatten)]
    options: CompareOptions,
    #[command(flatten)]
    pub reading: ReadOptions,
    #[command(flatten)]
    pub output: OutputArgs,
}

pub fn report(mut args: CompareArgs, catalogue: &Catalogue) -> Result<Report<ComparisonResult>> {
    let study = args
        .study
        .open("compare", &mut args.data, &mut args.reading)?;
    let (comparison, mut data) = with_progress("reading", |progress| {
        let loader = Loader {
            options: &args.reading,
            catalogue,
            progress,
        };
        CompareRequest::load(&args.models, &args.data, args.options, &loader)
    })
    .map_err(|error| match error.file() {
        Some(file) if args.models.iter().any(|model| model == file) && holds_data(file) => {
            data_needs_flag(file)
        }
        _ => error,
    })?;
    if let Some(study) = study {
        study.apply(&mut data)?;
    }
    with_progress("fitting", |progress| comparison.run(data, progress))
}
