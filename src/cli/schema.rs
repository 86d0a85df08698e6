//! JSON Schemas of the files that users write, generated from the types that read them.

use super::output::print;
use crate::conform::suite;
use crate::error::Result;
use crate::model::file::ModelFile;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  tensio schema model > model.schema.json")]
pub struct SchemaArgs {
    /// The kind of file
    kind: FileKind,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum FileKind {
    Model,
    Suite,
    Study,
}

pub fn run(args: &SchemaArgs) -> Result<bool> {
    let schema = match args.kind {
        FileKind::Model => schemars::schema_for!(ModelFile).to_value(),
        FileKind::Suite => suite::schema(),
        FileKind::Study => super::study::schema(),
    };
    print(|out| {
        serde_json::to_writer_pretty(&mut *out, &schema)?;
        writeln!(out)
    })?;
    Ok(true)
}
