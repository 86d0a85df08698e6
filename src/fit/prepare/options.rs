//! The screening flags, and the [`ScreeningPlan`] that they ask for.

use super::plan::{Age, ProcedureStep, ScreeningPlan};
use super::reference::ReferenceValue;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::bins::Bins;
use crate::fit::weights::WeightingOptions;
use crate::flags::parsed;

// A doc comment here would become a heading of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Screening")]
pub struct ScreeningOptions {
    /// Leave out a data set; may be repeated
    #[arg(long, value_name = "NAME")]
    pub exclude_set: Vec<String>,
    /// Take all the steps below as a published procedure does: kalova-mares
    #[arg(long, value_name = "PROCEDURE")]
    pub screen: Option<String>,
    /// Leave out a step of that procedure; may be repeated
    #[arg(long, value_name = "STEP", value_delimiter = ',', requires = "screen")]
    pub skip_step: Vec<ProcedureStep>,
    /// Rescale relative measurements to a value (20C=72.85), a model, or `absolute` for a fit to
    /// the other rows; may be repeated
    #[arg(long, value_name = "REFERENCE")]
    pub rescale_to: Vec<String>,
    /// Drop each set that states no purity
    #[arg(long)]
    pub require_purity: bool,
    /// Drop each set that has a point further than this from the fit, in mN/m
    #[arg(long, value_name = "VALUE", value_parser = residual_limit, allow_negative_numbers = true)]
    pub max_residual: Option<f64>,
    /// Multiply the weight of the sets from before a year, as in 1920=0.5
    #[arg(long, value_name = "YEAR=WEIGHT", value_parser = parsed::<Age>)]
    pub weight_before: Option<Age>,
    /// Give the scatter in bins of this width in K, as in 10, or 10,100C,30 for wider ones above
    #[arg(long, value_name = "WIDTH[,T,WIDTH]", value_parser = parsed::<Bins>)]
    pub bins: Option<Bins>,
}

impl ScreeningOptions {
    /// The published procedure, if one is named. A step's own flag replaces that step of it.
    pub fn plan(
        &self,
        weighting: WeightingOptions,
        catalogue: &Catalogue,
    ) -> Result<ScreeningPlan> {
        let mut plan = match &self.screen {
            Some(name) => ScreeningPlan::procedure(name, catalogue)?,
            None => ScreeningPlan::default(),
        };
        if self.skips(ProcedureStep::Rescale) || !self.rescale_to.is_empty() {
            plan.departures.push(ProcedureStep::Rescale);
            plan.references = self.references(catalogue)?;
        }
        if self.skips(ProcedureStep::Purity) || (self.require_purity && !plan.require_purity) {
            plan.departures.push(ProcedureStep::Purity);
            plan.require_purity = self.require_purity;
        }
        if self.skips(ProcedureStep::Outliers) || self.max_residual.is_some() {
            plan.departures.push(ProcedureStep::Outliers);
            plan.max_residual = self.max_residual;
        }
        if self.skips(ProcedureStep::Age) || self.weight_before.is_some() {
            plan.departures.push(ProcedureStep::Age);
            plan.age = self.weight_before;
        }
        weighting.method()?;
        plan.weighting = weighting;
        plan.excluded.clone_from(&self.exclude_set);
        plan.bins = self.bins.or(plan.bins);
        Ok(plan)
    }

    fn skips(&self, step: ProcedureStep) -> bool {
        self.skip_step.contains(&step)
    }

    fn references(&self, catalogue: &Catalogue) -> Result<Vec<ReferenceValue>> {
        self.rescale_to
            .iter()
            .map(|text| ReferenceValue::parse(text, catalogue))
            .collect()
    }
}

fn residual_limit(text: &str) -> Result<f64, &'static str> {
    match text.parse::<f64>() {
        Ok(limit) if limit > 0.0 && limit.is_finite() => Ok(limit),
        _ => Err("give a number above 0, in mN/m"),
    }
}
