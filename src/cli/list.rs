//! The arguments of `list`.

use super::options::{Format, OutputArgs, offer};
use super::output::{emit, print, warn};
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::list::{self, ListOptions, Listed};

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Csv])),
    after_help = "Examples:\n  tensio list\n  tensio list seawater\n  tensio list water --code fortran"
)]
pub struct ListArgs {
    #[command(flatten)]
    options: ListOptions,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: ListArgs, catalogue: &Catalogue) -> Result<bool> {
    match list::run(&args.options, catalogue)? {
        Listed::Models(report) => emit(report, &args.output),
        Listed::Code { text, warnings } => {
            warn(&warnings.sentences());
            print(|out| out.write_all(text.as_bytes()))?;
            Ok(true)
        }
    }
}
