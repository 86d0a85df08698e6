//! The arguments of `audit`.

use super::options::{Format, OutputArgs, offer, usual};
use crate::audit::{Audit, AuditOptions, audit};
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::report::Report;

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Csv, Format::Junit])),
    mut_args(usual(&["model", "salinity", "out"])),
    after_help = "Examples:\n  tensio audit release.txt --model heavy-water --out report\n  \
                  tensio audit table.csv --column temperature=1 --column sigma=10 --sigma-unit N/m"
)]
pub struct AuditArgs {
    /// A document with a table of the model's values: text, CSV, Markdown, LaTeX, HTML or a workbook; or a folder of them
    file: String,
    #[command(flatten)]
    options: AuditOptions,
    #[command(flatten)]
    pub output: OutputArgs,
}

pub fn report(args: &AuditArgs, catalogue: &Catalogue) -> Result<Report<Audit>> {
    audit(&args.file, args.options.clone(), catalogue)
}
