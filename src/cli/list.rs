//! The arguments of `list`.

use super::options::{Format, OutputArgs, offer};
use super::output::emit;
use crate::base::error::Result;
use crate::catalogue::Catalogue;
use crate::commands::list::list;

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Csv])),
    after_help = "Examples:\n  tensio list\n  tensio list seawater"
)]
pub struct Args {
    /// A built-in id or a model file [default: every built-in model]
    model: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args, catalogue: &Catalogue) -> Result<bool> {
    let listing = match &args.model {
        Some(model) => list(vec![catalogue.find(model)?], true),
        None => list(catalogue.models()?, false),
    };
    emit(&listing, &args.output)
}
