//! The arguments of `vectors`.

use super::options::{Format, OutputArgs, offer};
use super::output::emit;
use crate::catalogue::Catalogue;
use crate::conform::subject::SubjectUnits;
use crate::conform::vectors::vectors;
use crate::error::{Error, Result};
use crate::flags::WindowFlags;
use crate::measurements::Units as UnitFlags;

#[derive(Debug, clap::Args)]
#[command(
    mut_arg("format", offer(&[Format::Table, Format::Json, Format::Markdown, Format::Csv])),
    after_help = "Examples:\n  tensio vectors water --format csv > water.csv\n  \
        tensio vectors seawater --format csv --sigma-unit N/m --salinity-unit kg/kg\n\n\
        With its σ column replaced by your answers, the file goes to `tensio conform --values`."
)]
pub struct VectorsArgs {
    /// A built-in id or a model file
    model: String,
    #[command(flatten)]
    window: WindowFlags,
    #[command(flatten, next_help_heading = "Units of the CSV")]
    units: UnitFlags,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: VectorsArgs, catalogue: &Catalogue) -> Result<bool> {
    let units = SubjectUnits {
        temperature: args.units.temperature.unwrap_or_default(),
        salinity: args.units.salinity.unwrap_or_default(),
        sigma: args.units.sigma.unwrap_or_default(),
    };
    if units != SubjectUnits::default() && args.output.format != Format::Csv {
        return Err(
            Error::usage("only the CSV can be in other units than K, g/kg and mN/m")
                .with_remedy("add --format csv"),
        );
    }
    let model = catalogue.find(&args.model)?;
    emit(vectors(model, args.window.window()?, units), &args.output)
}
