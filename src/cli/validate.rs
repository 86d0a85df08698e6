//! The arguments of `validate`.

use super::data_options::{DataArgs, checked_salinity, flag};
use super::files::Staged;
use super::options::{OutputArgs, WindowArgs, parsed};
use super::output::emit_with;
use super::progress::with_progress;
use crate::analysis::import::{self, Need, Options, Uncertainty};
use crate::base::error::Result;
use crate::base::units::{Salinity, Temperature};
use crate::catalogue::Catalogue;
use crate::commands::validate::{Allowance, Rule, validate};

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Examples:\n  tensio validate measurements.csv --out report\n  \
                        tensio validate run.xlsx --model heavy-water --uncertainty 0.5% --allow-outside 5%"
)]
pub struct Args {
    /// CSV, text in columns, workbooks or ThermoML; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<String>,
    /// A built-in id or a model file [default: water, or seawater where there is a salinity]
    #[arg(long)]
    model: Option<String>,
    /// The salinity of rows that state none: 35 (g/kg) or 35psu
    #[arg(long, value_name = "S", value_parser = parsed::<Salinity>, allow_hyphen_values = true)]
    salinity: Option<Salinity>,
    /// The model's expanded uncertainty at every row, in place of its own: 0.2 (mN/m) or 0.5%
    #[arg(long, value_name = "VALUE", value_parser = parsed::<Uncertainty>, allow_negative_numbers = true)]
    model_uncertainty: Option<Uncertainty>,
    /// Pass although this many rows fail: 3, or 5% of those judged
    #[arg(long, value_name = "N", value_parser = parsed::<Allowance>, allow_negative_numbers = true)]
    allow_outside: Option<Allowance>,
    /// Pass although some rows are out of range, or have no uncertainty to be judged by
    #[arg(long)]
    allow_partial: bool,
    #[command(flatten)]
    window: WindowArgs,
    #[command(flatten)]
    data: DataArgs,
    #[command(flatten)]
    output: OutputArgs,
}

pub fn run(args: Args, catalogue: &Catalogue) -> Result<bool> {
    let window = args.window.window()?;
    let mut model = match (&args.model, args.salinity) {
        (Some(model), _) => catalogue.find(model)?,
        (None, Some(_)) => catalogue.model("seawater")?,
        (None, None) => catalogue.model("water")?,
    };
    let options = Options {
        salinity: checked_salinity(&model, args.salinity)?,
        ..args.data.options(Need::Measurements)
    };
    let mut dataset = with_progress("reading", |progress| {
        import::read_any(&args.files, &options, &model, catalogue, progress)
    })?;
    if args.model.is_none() && dataset.has_salinity() {
        model = catalogue.model("seawater")?;
        if args.salinity.is_none() {
            let note = "The model is `seawater`, since the data have a salinity.";
            dataset.notes.push(note.to_owned());
        }
    }
    import::match_salinity(&mut dataset, &model)?;
    dataset.restrict(window);

    let rule = Rule {
        model_uncertainty: args.model_uncertainty,
        allow_outside: args.allow_outside,
        allow_partial: args.allow_partial,
    };
    let flags = [
        flag("model", args.model.as_ref().map(|_| &model.id)),
        flag("salinity", options.salinity),
        flag("model-uncertainty", rule.model_uncertainty),
        flag("allow-outside", rule.allow_outside),
        rule.allow_partial.then(|| "--allow-partial".to_owned()),
        flag("from", window.from.map(Temperature::from_kelvin)),
        flag("to", window.to.map(Temperature::from_kelvin)),
    ];
    let mut result = with_progress("judging", |progress| {
        validate(dataset, model, rule, catalogue, progress)
    })?;
    result.options = flags
        .into_iter()
        .flatten()
        .chain(args.data.flags())
        .collect();
    let inputs = args.files.iter().chain(&args.model);
    emit_with(&result, &args.output, Staged::sparing(inputs))
}
