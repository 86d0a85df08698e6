//! The options of `validate`, which clap parses for the command and for the builder.

use super::conformity::{DecisionRule, Tolerance};
use super::logbook::DateOrder;
use super::rule::{Allowance, Rule};
use super::thermometer::TemperatureUncertainty;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::flags::{self, Flags, Given, WindowFlags, parsed};
use crate::measurements::{Loaded, Loader, ReadOptions};
use crate::model::Model;
use crate::progress::Progress;
use crate::report::deviation::DeviationOption;
use crate::units::{Amount, Salinity};

// A doc comment here would replace the description of the command in `--help`.
#[derive(Clone, Debug, clap::Args)]
pub struct ValidateOptions {
    #[command(flatten)]
    pub given: Given<Self>,
    /// A built-in id or a model file [default: water, or seawater where there is a salinity]
    #[arg(long)]
    pub model: Option<String>,
    /// The salinity of rows that state none: 35 (g/kg) or 35psu
    #[arg(long, value_name = "S", value_parser = parsed::<Salinity>, allow_hyphen_values = true)]
    pub salinity: Option<Salinity>,
    /// The model's expanded uncertainty at every row, in place of its own: 0.2 (mN/m) or 0.5%
    #[arg(long, value_name = "VALUE", value_parser = flags::uncertainty, allow_negative_numbers = true)]
    pub model_uncertainty: Option<Amount>,
    /// Judge conformity with this tolerance, in place of agreement by Eₙ: 0.5 (mN/m), or 1% of the model's σ
    #[arg(long, value_name = "VALUE", value_parser = tolerance, allow_negative_numbers = true)]
    pub tolerance: Option<Amount>,
    /// How the combined uncertainty U counts against the tolerance [default: guard-band]
    #[arg(long, value_name = "RULE")]
    pub decision_rule: Option<DecisionRule>,
    /// Add the effect of this expanded uncertainty of the temperature to each U: 0.2 (K), 0 for none, or `column` for the file's own [default: the file's own, unless U is called combined]
    #[arg(long, value_name = "VALUE", value_parser = parsed::<TemperatureUncertainty>, allow_negative_numbers = true)]
    pub temperature_uncertainty: Option<TemperatureUncertainty>,
    /// How to read dates like 03/04/2026 [default: the only order that fits them all]
    #[arg(long, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// Pass although this many rows fail: 3, or 5% of those judged
    #[arg(long, value_name = "N", value_parser = parsed::<Allowance>, allow_negative_numbers = true)]
    pub allow_outside: Option<Allowance>,
    /// Pass although some rows are unjudged: out of range, or with no uncertainty or too large a one
    #[arg(long)]
    pub allow_partial: bool,
    #[command(flatten)]
    pub plots: DeviationOption,
    #[command(flatten)]
    pub window: WindowFlags,
    #[command(flatten)]
    pub reading: ReadOptions,
}

impl ValidateOptions {
    /// Reads `files`, and chooses the model for them if `--model` names none.
    pub fn load(
        &self,
        files: &[String],
        catalogue: &Catalogue,
        progress: Progress<'_>,
    ) -> Result<Loaded> {
        // A mistake in the flags is reported before a long file is read.
        self.check()?;
        let named = self.model.as_ref().map(|id| catalogue.find(id));
        let reading = ReadOptions {
            salinity: self.salinity.map(Salinity::grams_per_kilogram),
            keep_text: true,
            ..self.reading.clone()
        };
        let loader = Loader {
            options: &reading,
            catalogue,
            progress,
        };
        let mut loaded = loader.load(files, named.transpose()?)?;
        if self.model.is_none() && self.salinity.is_none() && loaded.model.is_saline() {
            let note = "The model is `seawater`, since the data have a salinity.";
            loaded.data.notes.push(note.to_owned());
        }
        Ok(loaded)
    }

    /// What the parser of a single flag cannot see.
    pub(super) fn check(&self) -> Result<()> {
        self.window.window()?;
        if self.decision_rule.is_some() && self.tolerance.is_none() {
            return Err(Error::usage("a decision rule needs a tolerance")
                .with_remedy("add --tolerance, as in --tolerance 0.5"));
        }
        Ok(())
    }

    pub(super) fn tolerance(&self) -> Option<Tolerance> {
        Some(Tolerance {
            amount: self.tolerance?,
            rule: self.decision_rule.unwrap_or_default(),
        })
    }

    pub(super) fn rule(&self, has_series: bool) -> Rule {
        Rule {
            tolerance: self.tolerance(),
            allow_outside: self.allow_outside,
            allow_partial: self.allow_partial,
            has_series,
        }
    }

    /// The flags that bear on the result. A model file is recorded by its id, and not by its path.
    pub(super) fn recorded(&self, model: &Model) -> Flags {
        let flags = self.given.to_flags().without(&["deviation"]);
        flags.map("model", |_| model.id.clone())
    }
}

fn tolerance(text: &str) -> Result<Amount, String> {
    match Amount::parse(text) {
        Some(amount @ (Amount::Absolute(size) | Amount::Percent(size))) if size > 0.0 => Ok(amount),
        _ => Err(format!(
            "`{text}` is not a tolerance; give a number above 0, like 0.5 (mN/m) or 1%"
        )),
    }
}
