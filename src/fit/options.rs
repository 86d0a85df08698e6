//! The options of `fit`: [`FitOptions`] as the user gives them, and [`FitSettings`] once checked.

use std::path::{Path, PathBuf};

use super::assess::Extras;
use super::bootstrap::{MAX_SAMPLES, Resampling};
use super::constants::ConstantSetting;
use super::prepare::{ScreeningOptions, ScreeningPlan};
use super::range::{RangeEnd, WantedRange};
use super::weights::WeightingOptions;
use crate::catalogue::{Catalogue, LiquidOptions};
use crate::error::{Error, Result};
use crate::flags::{Given, OnByDefault, WindowFlags, parsed};
use crate::report::deviation::DeviationOption;
use crate::units::{Salinity, Span, Window};

/// A kilogram of solution holds no more than a kilogram of salt.
const MOST_SALINITY: f64 = 1000.0;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct FitOptions {
    #[command(flatten)]
    pub given: Given<Self>,
    /// Hold a parameter, at its own value or at this one; may be repeated
    #[arg(long, value_name = "NAME[=VALUE]", value_delimiter = ',', value_parser = parsed::<ConstantSetting>)]
    pub fix: Vec<ConstantSetting>,
    /// Fit a constant too, Tc included, from its own value or from this one; may be repeated
    #[arg(long, value_name = "NAME[=START]", value_delimiter = ',', value_parser = parsed::<ConstantSetting>)]
    pub free: Vec<ConstantSetting>,
    #[command(flatten, next_help_heading = "Method")]
    pub weighting: WeightingOptions,
    /// With --independent-errors, take the standard errors from the stated uncertainties, not scaled
    /// by the reduced χ²
    #[arg(long, conflicts_with = "unweighted")]
    pub absolute_sigma: bool,
    /// Widen the 95 % intervals to those of this many refits to resampled data
    #[arg(long, value_name = "N", value_parser = samples, allow_negative_numbers = true)]
    pub bootstrap: Option<usize>,
    /// The seed of the resampling [default: 0]
    #[arg(long, value_name = "S", requires = "bootstrap")]
    pub seed: Option<u64>,
    /// Fail a physical property that could only be sampled, and not proved; on unless =false
    #[arg(long, on_by_default())]
    pub require_proof: Option<bool>,
    #[command(flatten)]
    pub liquid: LiquidOptions,
    #[command(flatten)]
    pub window: WindowFlags,
    #[command(flatten)]
    pub plots: DeviationOption,
    #[command(flatten)]
    pub screening: ScreeningOptions,
    #[command(flatten)]
    pub result: ResultOptions,
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The fitted model")]
pub struct ResultOptions {
    /// Write the result as a model file, with its covariance and provenance
    #[arg(long, value_name = "FILE")]
    pub save: Option<PathBuf>,
    /// Round its constants to the fewest digits that move the curve by less than 1 % of its uncertainty
    #[arg(long)]
    pub round: bool,
    /// Its range, as in -25C Tc [default: that of the data]
    #[arg(long, value_names = ["FROM", "TO"], num_args = 1..=2, value_delimiter = ',', value_parser = parsed::<RangeEnd>)]
    pub range: Vec<RangeEnd>,
    /// Its salinities, as in 0 40 [default: those of the data]
    #[arg(long, value_names = ["FROM", "TO"], num_args = 1..=2, value_delimiter = ',', value_parser = parsed::<Salinity>)]
    pub salinity_range: Vec<Salinity>,
    /// Its name in reports
    #[arg(long, value_name = "TEXT", requires = "save")]
    pub name: Option<String>,
    /// How it is to be cited
    #[arg(long, value_name = "TEXT", requires = "save")]
    pub citation: Option<String>,
}

/// The options that had to be checked or looked up.
pub struct FitSettings {
    pub window: Window,
    pub plan: ScreeningPlan,
    pub range: WantedRange,
    pub extras: Extras,
}

impl FitOptions {
    pub(super) fn settings(&self, catalogue: &Catalogue) -> Result<FitSettings> {
        if self.result.save.as_deref() == Some(Path::new("-")) {
            return Err(
                Error::usage("--save needs a file, since stdout has the report")
                    .with_remedy("give a name such as refit.toml"),
            );
        }
        let range = WantedRange {
            temperatures: both_ends(&self.result.range, "--range 0C 100C")?,
            salinities: self.result.salinities()?,
        };
        let seed = self.seed.unwrap_or(0);
        Ok(FitSettings {
            window: self.window.window()?,
            plan: self.screening.plan(self.weighting, catalogue)?,
            range,
            extras: Extras {
                absolute_sigma: self.absolute_sigma,
                bootstrap: self.bootstrap.map(|samples| Resampling { samples, seed }),
                round_for: self.result.round.then_some(range),
            },
        })
    }
}

impl ResultOptions {
    fn salinities(&self) -> Result<Option<Span>> {
        let Some(ends) = both_ends(&self.salinity_range, "--salinity-range 0 40")? else {
            return Ok(None);
        };
        let [low, high] = ends.map(Salinity::grams_per_kilogram);
        if !(0.0 <= low && low <= high && 0.0 < high && high <= MOST_SALINITY) {
            return Err(Error::usage("--salinity-range is not a range of salinity")
                .with_remedy("give the low end and then the high end, as in 0 40"));
        }
        Ok(Some(Span::closed(low, high)))
    }
}

fn both_ends<T: Copy>(values: &[T], example: &str) -> Result<Option<[T; 2]>> {
    match *values {
        [] => Ok(None),
        [low, high] => Ok(Some([low, high])),
        _ => {
            Err(Error::usage("a range has two ends")
                .with_remedy(format!("write it like {example}")))
        }
    }
}

fn samples(text: &str) -> Result<usize, &'static str> {
    match text.parse() {
        Ok(count @ 1..=MAX_SAMPLES) => Ok(count),
        _ => Err("give a whole number from 1 to the limit of 1 million (1000000), such as 2000"),
    }
}
