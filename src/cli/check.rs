//! The arguments of `check`.

use super::options::{Format, OutputArgs, offer, usual};
use super::progress::with_progress;
use crate::catalogue::Catalogue;
use crate::check::{self, CheckOptions, CheckReport};
use crate::error::Result;
use crate::report::Report;

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Junit])),
    mut_args(usual(&["each", "baseline", "out"])),
    after_help = "Examples:\n  tensio check --out report\n  tensio check heavy-water --format junit\n  tensio check models/ --baseline known.json\n  tensio check mulero-three-term --each fluids.csv"
)]
pub struct CheckArgs {
    #[command(flatten)]
    pub options: CheckOptions,
    #[command(flatten)]
    pub output: OutputArgs,
}

pub fn report(args: &CheckArgs, catalogue: &Catalogue) -> Result<Report<CheckReport>> {
    with_progress("checking", |progress| {
        check::run(&args.options, catalogue, progress)
    })
}
