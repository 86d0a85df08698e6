//! How a comparison ranks its models, and what it requires of them.

use crate::catalogue::LiquidOptions;
use crate::error::Result;
use crate::fit::{ScreeningOptions, WeightingOptions};
use crate::flags::{OnByDefault, WindowFlags};
use crate::proof;
use crate::report::deviation::DeviationOption;

/// At a higher level, a candidate that is worse set by set could pass.
const HIGHEST_LEVEL: f64 = 0.5;
/// The level that turns the test off.
pub const NO_TEST: f64 = 1.0;

// A doc comment here would become a heading of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct CompareOptions {
    /// Fit each model to the data first, and rank by cross-validated error
    #[arg(long)]
    pub refit: bool,
    /// Exit 1 unless every other model named is better than this one, and physically sound
    #[arg(long, value_name = "MODEL")]
    pub require_better_than: Option<String>,
    /// The p-value that the test must be below; with 1, the lower score alone decides [default: 0.05]
    #[arg(
        long,
        value_name = "LEVEL",
        value_parser = level,
        requires = "require_better_than",
        allow_negative_numbers = true
    )]
    pub significance: Option<f64>,
    #[command(flatten, next_help_heading = "Method")]
    pub weighting: WeightingOptions,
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
}

impl CompareOptions {
    /// How the physical properties of each model are checked.
    pub fn proofs(&self) -> Result<proof::ProofOptions> {
        Ok(proof::ProofOptions {
            window: self.window.window()?,
            require_proof: self.require_proof.unwrap_or(true),
        })
    }
}

fn level(text: &str) -> Result<f64, String> {
    match text.parse() {
        Ok(level) if 0.0 < level && level <= HIGHEST_LEVEL || level == NO_TEST => Ok(level),
        _ => Err(format!(
            "a level of significance is a share above 0 and up to {HIGHEST_LEVEL}, as in 0.05 for 5 %, or 1 for no test"
        )),
    }
}
