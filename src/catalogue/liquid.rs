//! `--substance` and `--critical-temperature`: a model's formula, as a form for another liquid.

use super::Catalogue;
use super::constants::is_critical_temperature;
use crate::error::{Error, Result};
use crate::flags::parsed;
use crate::model::domain::Domain;
use crate::model::file::Kind;
use crate::model::substance::Substance;
use crate::model::{Model, TC};
use crate::units::{Span, Temperature};

// The liquid that was measured. A doc comment here would become a heading of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct LiquidOptions {
    /// Use the formulas as forms for this liquid, such as ethanol
    #[arg(long, value_name = "NAME")]
    pub substance: Option<String>,
    /// Its critical temperature, as in 514.71K; not needed for a built-in substance
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>, allow_negative_numbers = true)]
    pub critical_temperature: Option<Temperature>,
}

impl LiquidOptions {
    /// `model` for the liquid that the options name.
    ///
    /// A model of another liquid becomes a form: it keeps its formula, and its constants are only a
    /// start for a fit. One of this liquid stays as it is, except that a form takes the given Tc.
    pub fn apply(&self, model: Model, catalogue: &Catalogue) -> Result<Model> {
        let Some(name) = self.substance.as_deref().filter(|n| !n.trim().is_empty()) else {
            return match (&self.substance, self.critical_temperature) {
                (None, None) => Ok(model),
                _ => Err(Error::usage("the liquid has no name").with_remedy(
                    "give one, as in --substance ethanol --critical-temperature 514.71K",
                )),
            };
        };
        let substance = catalogue.substance(name)?;
        let is_same = substance.id.to_lowercase() == model.substance.id.to_lowercase();
        if is_same && (model.kind != Kind::Form || self.critical_temperature.is_none()) {
            return Ok(model);
        }
        refuse_solutions(&model, &substance)?;
        let tc = self.tc(&model, &substance, catalogue)?;
        Ok(as_form(model, substance, tc))
    }

    /// The Tc to use. Only a formula without one can do without.
    fn tc(&self, model: &Model, liquid: &Substance, catalogue: &Catalogue) -> Result<Option<f64>> {
        let given = self.critical_temperature.map(Temperature::kelvin);
        let lowest = liquid.triple_point.unwrap_or(0.0);
        match given.or(liquid.critical_temperature) {
            Some(tc) if is_critical_temperature(tc) && tc > lowest => Ok(Some(tc)),
            Some(tc) => Err(Error::usage(format!(
                "{} cannot be the critical temperature of `{}`",
                Temperature::from_kelvin(tc),
                liquid.id
            ))
            .with_remedy("check the number and its unit")),
            None if !model.formula.uses_slot(TC) => Ok(None),
            None => {
                let mut remedy = "give it, as in --critical-temperature 514.71K".to_owned();
                if let Some(similar) = catalogue.similar_substance(&liquid.id)? {
                    remedy += &format!("; or did you mean `{similar}`?");
                }
                let cause = format!("the critical temperature of `{}` is not known", liquid.id);
                Err(Error::usage(cause).with_remedy(remedy))
            }
        }
    }
}

fn refuse_solutions(model: &Model, substance: &Substance) -> Result<()> {
    let (id, liquid) = (&model.id, &substance.id);
    let cause = if model.is_saline() || model.slot("water.Tc").is_some() {
        format!("`{id}` is built on water or salinity, so it cannot serve for `{liquid}`")
    } else if substance.salinities.is_some() {
        format!("`{id}` has no salinity, so it cannot serve for `{liquid}`")
    } else {
        return Ok(());
    };
    Err(Error::usage(cause)
        .with_remedy("leave out --substance, or write a model file for this liquid"))
}

/// Drops all that was said of the original liquid: its range, uncertainty and published values.
fn as_form(mut model: Model, mut substance: Substance, tc: Option<f64>) -> Model {
    let highest = tc.unwrap_or(model.domain.temperatures().high);
    let temperatures = Span::closed(substance.triple_point.unwrap_or(0.0), highest);
    model.constants[TC].value = tc.unwrap_or(f64::INFINITY);
    model.constants[TC].fitted &= tc.is_some();
    model.source.provenance = Some(format!(
        "Only the formula is that of the source. The constants are those for {}, and only a start \
         for a fit to {}.",
        model.substance.name, substance.name
    ));
    substance.critical_temperature = substance.critical_temperature.or(tc);
    Model {
        kind: Kind::Form,
        substance,
        domain: Domain::rectangle(temperatures, Span::closed(0.0, 0.0)),
        uncertainty: Default::default(),
        accepted_tc: None,
        tables: Vec::new(),
        fit: None,
        ..model
    }
}
