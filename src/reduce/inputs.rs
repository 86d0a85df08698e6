//! The quantities that enter the equations, and how an argument gives one.

use std::ops::{Index, IndexMut, Range};

use serde::Serialize;
use strum::EnumCount;

use crate::error::{Error, Result};
use crate::table::Role;
use crate::units::{SigmaUnit, kilograms_per_cubic_metre_in, millimetres_in, split_quantity};
use crate::validate::kelvins_in_interval;

/// No liquid is lighter or heavier, in kg/m³. A figure in g/cm³ falls outside.
const PLAUSIBLE_DENSITY: Range<f64> = 50.0..25_000.0;
/// In m/s². A figure in cm/s² falls outside.
const LARGEST_GRAVITY: f64 = 100.0;
/// No input and no σ is this large in its unit, and products of smaller ones stay finite.
pub const LARGEST: f64 = 1e9;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, EnumCount, strum::EnumIter, strum::IntoStaticStr,
)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "kebab-case")]
pub enum Input {
    Height,
    Diameter,
    ContactAngle,
    Gravity,
    Density,
    Temperature,
    AmbientHeight,
    AmbientTemperature,
    ReferenceHeight,
    ReferenceSigma,
}

impl Input {
    /// The flag that gives it, without the dashes. That of its uncertainty has `u-` before this.
    pub fn flag(self) -> &'static str {
        self.into()
    }

    pub fn name(self) -> String {
        self.flag().replace('-', " ")
    }

    /// The column that can give it.
    pub fn role(self) -> Option<Role> {
        match self {
            Self::Height => Some(Role::Height),
            Self::Diameter => Some(Role::Diameter),
            Self::ContactAngle => Some(Role::ContactAngle),
            Self::Density => Some(Role::Density),
            Self::Temperature => Some(Role::Temperature),
            Self::AmbientHeight => Some(Role::AmbientHeight),
            Self::AmbientTemperature => Some(Role::AmbientTemperature),
            Self::Gravity | Self::ReferenceHeight | Self::ReferenceSigma => None,
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Height | Self::Diameter | Self::AmbientHeight | Self::ReferenceHeight => "mm",
            Self::ContactAngle => "°",
            Self::Gravity => "m/s²",
            Self::Density => "kg/m³",
            Self::Temperature | Self::AmbientTemperature => "K",
            Self::ReferenceSigma => "mN/m",
        }
    }

    /// How many of [`Self::unit`] one `written` is. A length always carries its unit.
    fn factor(self, written: &str) -> Option<f64> {
        match (self, written) {
            _ if self.unit() == "mm" => millimetres_in(written),
            (_, "")
            | (Self::ContactAngle, "°" | "deg" | "degree" | "degrees")
            | (Self::Gravity, "m/s2" | "m/s²" | "m/s^2") => Some(1.0),
            (Self::Density, _) => kilograms_per_cubic_metre_in(written),
            (Self::Temperature | Self::AmbientTemperature, _) => kelvins_in_interval(written),
            (Self::ReferenceSigma, _) => written.parse().ok().map(SigmaUnit::factor),
            _ => None,
        }
    }

    fn parse_amount(self, text: &str) -> Option<f64> {
        let (number, unit) = split_quantity(text)?;
        Some(number * self.factor(unit)?).filter(|value| value.abs() < LARGEST)
    }

    pub fn is_possible(self, value: f64) -> bool {
        match self {
            Self::Diameter | Self::ReferenceSigma => value > 0.0,
            Self::ContactAngle => (0.0..=180.0).contains(&value) && value != 90.0,
            Self::Gravity => value > 0.0 && value < LARGEST_GRAVITY,
            Self::Density => PLAUSIBLE_DENSITY.contains(&value),
            _ => true,
        }
    }

    /// The value in an argument such as `0.364mm`.
    pub fn parse_value(self, text: &str) -> Result<f64> {
        if let Some(value) = self
            .parse_amount(text)
            .filter(|value| self.is_possible(*value))
        {
            return Ok(value);
        }
        let wanted = match self {
            Self::Diameter => "a length above 0 with its unit, as in 0.364mm",
            Self::ContactAngle => "degrees from 0 to 180, but not 90, where no liquid rises",
            Self::Gravity => "it in m/s², as in 9.81",
            Self::Density => "it in kg/m³, as in 1024.8, or with its unit, as in 1.0248g/cm3",
            Self::ReferenceSigma => "it in mN/m, as in 75.65",
            _ => "a length with its unit, as in 24.87mm",
        };
        Err(
            Error::usage(format!("`{text}` cannot be the {}", self.name()))
                .with_remedy(format!("give {wanted}")),
        )
    }

    /// The standard uncertainty in an argument such as `0.01mm` or `0.3%`.
    pub fn parse_uncertainty(self, text: &str) -> Result<InputUncertainty> {
        // A temperature or an angle has an arbitrary zero, so a share of it means nothing.
        let takes_share = !["K", "°"].contains(&self.unit());
        if takes_share && let Some((percent @ 0.0..=100.0, "%")) = split_quantity(text) {
            return Ok(InputUncertainty::Share(percent / 100.0));
        }
        if let Some(uncertainty @ 0.0..) = self.parse_amount(text) {
            return Ok(InputUncertainty::Absolute(uncertainty));
        }
        let cause = format!("`{text}` cannot be the uncertainty of the {}", self.name());
        let share = if takes_share { " or 0.3%" } else { "" };
        Err(Error::usage(cause).with_remedy(format!(
            "give 0 or more with its unit, as in 0.01{}{share}",
            self.unit()
        )))
    }
}

/// A standard uncertainty.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InputUncertainty {
    Absolute(f64),
    /// A fraction of the value.
    Share(f64),
}

impl InputUncertainty {
    pub fn is_zero(self) -> bool {
        self.of(1.0) == 0.0
    }

    pub fn of(self, value: f64) -> f64 {
        match self {
            Self::Absolute(uncertainty) => uncertainty,
            Self::Share(share) => share * value.abs(),
        }
    }
}

/// One `T` for each input.
#[derive(Clone, Copy, Debug)]
pub struct PerInput<T>([T; Input::COUNT]);

impl<T: Copy> PerInput<T> {
    pub fn all(value: T) -> Self {
        Self([value; Input::COUNT])
    }
}

impl<T> Index<Input> for PerInput<T> {
    type Output = T;

    fn index(&self, input: Input) -> &T {
        &self.0[input as usize]
    }
}

impl<T> IndexMut<Input> for PerInput<T> {
    fn index_mut(&mut self, input: Input) -> &mut T {
        &mut self.0[input as usize]
    }
}
