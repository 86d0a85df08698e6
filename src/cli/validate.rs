//! The arguments of `validate`.

use super::options::{OutputArgs, usual};
use super::progress::with_progress;
use super::study::StudyFlag;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::measurements::Loaded;
use crate::report::Report;
use crate::validate::{ValidateOptions, ValidationResult, validate};

#[derive(Debug, clap::Args)]
#[command(
    mut_args(usual(&["model", "salinity", "tolerance", "uncertainty", "out"])),
    after_help = "Examples:\n  tensio validate measurements.csv --out report\n  \
                        tensio validate run.xlsx --model heavy-water --uncertainty 0.5% --allow-outside 5%"
)]
pub struct ValidateArgs {
    /// CSV, text in columns, workbooks or ThermoML; - is standard input
    #[arg(value_name = "FILE", required_unless_present = "study")]
    files: Vec<String>,
    #[command(flatten)]
    study: StudyFlag,
    #[command(flatten)]
    pub options: ValidateOptions,
    #[command(flatten)]
    pub output: OutputArgs,
}

pub fn report(args: &mut ValidateArgs, catalogue: &Catalogue) -> Result<Report<ValidationResult>> {
    let study = args
        .study
        .open("validate", &mut args.files, &mut args.options.reading)?;
    let Loaded { mut data, model } = with_progress("reading", |progress| {
        args.options.load(&args.files, catalogue, progress)
    })?;
    if let Some(study) = study {
        study.apply_and_exclude(&mut data)?;
    }
    with_progress("judging", |progress| {
        validate(data, &model, &args.options, catalogue, progress)
    })
}
