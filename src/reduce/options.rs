//! The options of `reduce`: what the user says of the apparatus and its uncertainties.
//!
//! Lengths are in mm, densities in kg/m³ and angles in degrees. A value that a column can also give
//! serves the rows that have none. Each group of flags has its own heading in `--help`.

use serde::Serialize;

use super::equation::Corrections;
use super::inputs::{Input, InputUncertainty};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::flags::{Given, OnByDefault, WindowFlags, one_line, parsed};
use crate::measurements::{Loaded, Loader, Need, ReadOptions};
use crate::progress::Progress;
use crate::units::{Salinity, Temperature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum RiseMethod {
    /// The whole column is at one temperature
    Absolute,
    /// A column at the measured temperature stands on one at the ambient temperature
    TwoZone,
    /// The change of height from a reference reading
    Relative,
}

// A doc comment here would replace the description of the command in `--help`.
#[derive(Clone, Debug, clap::Args)]
pub struct ReduceOptions {
    #[command(flatten)]
    given: Given<Self>,
    /// The equation [default: absolute]
    #[arg(long)]
    pub method: Option<RiseMethod>,
    /// The liquid, as a built-in id or a model file [default: water, or seawater with a salinity]
    #[arg(long)]
    pub model: Option<String>,
    /// The bore of the capillary, as in 0.364mm
    #[arg(long, value_name = "LENGTH", value_parser = value(Input::Diameter))]
    pub diameter: Option<f64>,
    /// The contact angle [default: 0]
    #[arg(long, value_name = "DEGREES", value_parser = value(Input::ContactAngle))]
    pub contact_angle: Option<f64>,
    /// The local gravity in m/s² [default: standard gravity]
    #[arg(long, value_name = "G", value_parser = value(Input::Gravity))]
    pub gravity: Option<f64>,
    /// The density of the liquid at one temperature, less that of the gas from 100 °C up: 1024.8 (kg/m³) or 1.0248g/cm3 [default: pure water's]
    #[arg(long, value_parser = value(Input::Density))]
    pub density: Option<f64>,
    /// The salinity of rows that state none: 35 (g/kg) or 35psu
    #[arg(long, value_name = "S", value_parser = parsed::<Salinity>)]
    pub salinity: Option<Salinity>,
    #[command(flatten)]
    pub window: WindowFlags,
    #[command(flatten)]
    pub ambient: AmbientOptions,
    #[command(flatten)]
    pub reference: ReferenceOptions,
    #[command(flatten)]
    pub corrections: CorrectionOptions,
    #[command(flatten)]
    pub uncertainties: UncertaintyOptions,
    #[command(flatten)]
    pub reading: ReadOptions,
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "The two-zone method")]
pub struct AmbientOptions {
    /// The height of the column below the chamber, as in 60mm
    #[arg(long, value_name = "LENGTH", value_parser = value(Input::AmbientHeight))]
    pub ambient_height: Option<f64>,
    /// Its temperature, as in 20C
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>)]
    pub ambient_temperature: Option<Temperature>,
    /// Its density [default: --density, or pure water's]
    #[arg(long, value_name = "DENSITY", value_parser = value(Input::Density))]
    pub ambient_density: Option<f64>,
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "The relative method")]
pub struct ReferenceOptions {
    /// The temperature of the reference reading, as in 0C
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>)]
    pub reference_temperature: Option<Temperature>,
    /// Its height, as in 24.87mm [default: the mean of each set's rows at that temperature]
    #[arg(long, value_name = "LENGTH", value_parser = value(Input::ReferenceHeight))]
    pub reference_height: Option<f64>,
    /// Its σ in mN/m [default: the model's]
    #[arg(long, value_name = "SIGMA", value_parser = value(Input::ReferenceSigma))]
    pub reference_sigma: Option<f64>,
    /// Its density [default: that of its rows, --density, or pure water's]
    #[arg(long, value_name = "DENSITY", value_parser = value(Input::Density))]
    pub reference_density: Option<f64>,
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Corrections, which are on unless =false")]
pub struct CorrectionOptions {
    /// Add the liquid in the meniscus: d/6 at a contact angle of 0
    #[arg(long, on_by_default())]
    pub meniscus: Option<bool>,
    /// Subtract the density of the air, or from 100 °C up that of the vapour
    #[arg(long, on_by_default())]
    pub air: Option<bool>,
    /// In the relative method, give the reference height its own density
    #[arg(long, on_by_default())]
    pub two_density: Option<bool>,
}

#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Standard uncertainties")]
pub struct UncertaintyOptions {
    /// Of one reading, as in 0.01mm
    #[arg(long, value_name = "U", value_parser = stated(Input::Height))]
    pub u_height: Option<InputUncertainty>,
    /// As in 0.001mm or 0.3%
    #[arg(long, value_name = "U", value_parser = stated(Input::Diameter))]
    pub u_diameter: Option<InputUncertainty>,
    /// In degrees
    #[arg(long, value_name = "U", value_parser = stated(Input::ContactAngle))]
    pub u_contact_angle: Option<InputUncertainty>,
    /// In m/s², or in %
    #[arg(long, value_name = "U", value_parser = stated(Input::Gravity))]
    pub u_gravity: Option<InputUncertainty>,
    /// In kg/m³, or in %
    #[arg(long, value_name = "U", value_parser = stated(Input::Density))]
    pub u_density: Option<InputUncertainty>,
    /// As in 0.02K
    #[arg(long, value_name = "U", value_parser = stated(Input::Temperature))]
    pub u_temperature: Option<InputUncertainty>,
    /// Let --u-temperature also act through the model's ∂σ/∂T, for σ at the stated temperature; on unless =false
    #[arg(long, on_by_default())]
    pub include_slope: Option<bool>,
    /// [default: --u-height]
    #[arg(long, value_name = "U", value_parser = stated(Input::AmbientHeight))]
    pub u_ambient_height: Option<InputUncertainty>,
    /// As in 0.5K
    #[arg(long, value_name = "U", value_parser = stated(Input::AmbientTemperature))]
    pub u_ambient_temperature: Option<InputUncertainty>,
    /// Of one reading [default: --u-height]
    #[arg(long, value_name = "U", value_parser = stated(Input::ReferenceHeight))]
    pub u_reference_height: Option<InputUncertainty>,
    /// In mN/m, or in %
    #[arg(long, value_name = "U", value_parser = stated(Input::ReferenceSigma))]
    pub u_reference_sigma: Option<InputUncertainty>,
}

impl ReduceOptions {
    /// Reads the readings in `file`, and chooses the model for them if `--model` names none.
    pub fn load(
        &self,
        file: &str,
        catalogue: &Catalogue,
        progress: Progress<'_>,
    ) -> Result<Loaded> {
        // A mistake in the flags is reported before a long file is read.
        self.window.window()?;
        if self.reading.uncertainty.is_some() || self.reading.coverage_factor.is_some() {
            return Err(Error::usage("`reduce` computes the uncertainty of σ, at k = 2")
                .with_remedy("in place of --uncertainty and --coverage-factor, give --u-height, --u-diameter and the like"));
        }
        let named = self.model.as_ref().map(|id| catalogue.find(id));
        let reading = ReadOptions {
            salinity: self.salinity.map(Salinity::grams_per_kilogram),
            need: Need::Readings,
            keep_text: true,
            ..self.reading.clone()
        };
        let loader = Loader {
            options: &reading,
            catalogue,
            progress,
        };
        loader.load(&[file.to_owned()], named.transpose()?)
    }

    pub(super) fn method(&self) -> RiseMethod {
        self.method.unwrap_or(RiseMethod::Absolute)
    }

    /// Which corrections are in σ.
    pub(super) fn applied(&self) -> Corrections<bool> {
        let switches = self.corrections;
        Corrections {
            meniscus: switches.meniscus.unwrap_or(true),
            air: switches.air.unwrap_or(true),
            two_density: switches.two_density.unwrap_or(true)
                && self.method() == RiseMethod::Relative,
        }
    }

    pub(super) fn includes_slope(&self) -> bool {
        self.uncertainties.include_slope.unwrap_or(true)
    }

    /// The names of the flags that were given, but for switches that were turned off.
    pub(super) fn given(&self) -> Vec<String> {
        let on = (self.given.arguments()).filter(|argument| !argument.ends_with("=false"));
        on.filter_map(|argument| Some(argument.strip_prefix("--")?.split('=').next()?.to_owned()))
            .collect()
    }
}

impl UncertaintyOptions {
    pub(super) fn of(&self, input: Input) -> Option<InputUncertainty> {
        match input {
            Input::Height => self.u_height,
            Input::Diameter => self.u_diameter,
            Input::ContactAngle => self.u_contact_angle,
            Input::Gravity => self.u_gravity,
            Input::Density => self.u_density,
            Input::Temperature => self.u_temperature,
            Input::AmbientHeight => self.u_ambient_height,
            Input::AmbientTemperature => self.u_ambient_temperature,
            Input::ReferenceHeight => self.u_reference_height,
            Input::ReferenceSigma => self.u_reference_sigma,
        }
    }
}

/// A clap parser for the value of `input`.
fn value(input: Input) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| input.parse_value(text).map_err(one_line)
}

/// A clap parser for its standard uncertainty.
fn stated(input: Input) -> impl Fn(&str) -> Result<InputUncertainty, String> + Clone {
    move |text| input.parse_uncertainty(text).map_err(one_line)
}
