//! The options of `eval`: where to evaluate.

use crate::flags::{Given, WindowFlags, parsed};
use crate::measurements::ReadOptions;
use crate::units::{Salinity, Temperature};

#[derive(Debug, clap::Args)]
pub struct EvalOptions {
    #[command(flatten)]
    pub reading_flags: Given<ReadOptions>,
    /// Temperatures, each with its unit: 25C, -20°C, 298.15K, 77F
    #[arg(value_name = "TEMPERATURE", value_parser = parsed::<Temperature>, allow_negative_numbers = true)]
    pub temperatures: Vec<Temperature>,
    /// Take the temperatures, and any salinities, from these files
    #[arg(long = "data", value_name = "FILE", num_args = 1.., conflicts_with_all = ["temperatures", "step"])]
    pub files: Vec<String>,
    /// For seawater: 35 (g/kg) or 35psu
    #[arg(long, value_name = "S", value_parser = parsed::<Salinity>, allow_hyphen_values = true)]
    pub salinity: Option<Salinity>,
    #[command(flatten)]
    pub window: WindowFlags,
    /// Print a grid with this spacing, from --from to --to [default: the valid range]
    #[arg(long, value_name = "KELVIN", conflicts_with = "temperatures", value_parser = step, allow_negative_numbers = true)]
    pub step: Option<f64>,
    /// Give the formula's value out of range too
    #[arg(long)]
    pub extrapolate: bool,
    #[command(flatten)]
    pub reading: ReadOptions,
}

fn step(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches(['K', 'k', ' ']);
    number
        .parse()
        .map_err(|_| "give a number of kelvin, as in 5")
}
