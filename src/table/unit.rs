//! The units that a column can be in.

use std::borrow::Cow;

use crate::units::{
    SalinityUnit, SigmaUnit, TemperatureUnit, kilograms_per_cubic_metre_in, millimetres_in,
};

/// Russian symbols of units, each before any that it contains.
const CYRILLIC: [(&str, &str); 15] = [
    // A Latin letter is often typed for the Cyrillic one that looks the same.
    ("H/м", "N/m"),
    ("Па", "Pa"),
    ("град", "deg"),
    ("дин", "dyn"),
    ("эрг", "erg"),
    ("Дж", "J"),
    ("см", "cm"),
    ("кг", "kg"),
    ("м", "m"),
    ("Н", "N"),
    ("н", "N"),
    ("г", "g"),
    ("К", "K"),
    ("С", "C"),
    ("о", "o"),
];

/// A unit that a heading, a cell or a flag gives.
#[derive(Clone, Copy, Debug, PartialEq)]
// Every cell copies one, and a tag of one byte makes those copies stall.
#[repr(u64)]
pub enum Unit {
    Temperature(TemperatureUnit),
    Sigma(SigmaUnit),
    Salinity(SalinityUnit),
    /// In mm.
    Length(f64),
    /// In kg/m³.
    Density(f64),
    Percent,
    /// In degrees. In a heading, a bare `°` may as well begin a temperature, so only a cell has it.
    Angle(f64),
    /// Only the uncertainty of a temperature is in this.
    Millikelvin,
}

/// The kind of quantity that a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dimension {
    Temperature,
    Sigma,
    Salinity,
    Length,
    Density,
    Angle,
}

impl Dimension {
    /// What `unit` means for this quantity, if the quantity can be in it.
    pub fn read(self, unit: Unit) -> Option<Unit> {
        match (self, unit) {
            (Self::Salinity, Unit::Percent) => Some(Unit::Salinity(SalinityUnit::PerCent)),
            (Self::Temperature, Unit::Temperature(_))
            | (Self::Sigma, Unit::Sigma(_))
            | (Self::Salinity, Unit::Salinity(_))
            | (Self::Length, Unit::Length(_))
            | (Self::Density, Unit::Density(_))
            | (Self::Angle, Unit::Angle(_)) => Some(unit),
            _ => None,
        }
    }

    /// The same for an uncertainty of this quantity, which may be a share of it.
    pub fn read_for_spread(self, unit: Unit) -> Option<Unit> {
        match (self, unit) {
            (Self::Temperature, Unit::Millikelvin) => Some(unit),
            (Self::Temperature, Unit::Percent) => None,
            (_, Unit::Percent) => Some(unit),
            _ => self.read(unit),
        }
    }
}

impl Unit {
    pub fn parse(text: &str) -> Option<Self> {
        let text = narrowed(text);
        let text = latin(&text);
        let text = text.trim();
        // In `sigma 2 mN/m` the digit belongs to the name.
        let scaled = ["1e", "1E", "10", "0."]
            .iter()
            .any(|scale| text.starts_with(scale) && !text.starts_with("10 "));
        if text.starts_with(|c: char| c.is_ascii_digit()) && !scaled {
            return None;
        }
        // A salinity may be in per cent too, but only its column can tell: see `Dimension::read`.
        if ["%", "percent", "pct"].contains(&text.to_lowercase().as_str()) {
            return Some(Self::Percent);
        }
        if text == "mK" {
            return Some(Self::Millikelvin);
        }
        // A pascal times a metre is a newton per metre.
        let text = match text
            .split_once(['·', '⋅', '*'])
            .map(|(a, b)| (a.trim(), b.trim()))
        {
            Some(("mPa", "m")) => "mN/m",
            Some(("Pa", "m")) => "N/m",
            _ => text,
        };
        (text.parse().ok().map(Self::Temperature))
            .or_else(|| text.parse().ok().map(Self::Sigma))
            .or_else(|| text.parse().ok().map(Self::Salinity))
            .or_else(|| millimetres_in(text).map(Self::Length))
            .or_else(|| kilograms_per_cubic_metre_in(text).map(Self::Density))
    }

    /// The size of one step of this unit, which converts a difference or an uncertainty.
    #[inline(always)]
    pub fn step(self) -> f64 {
        match self {
            Self::Temperature(TemperatureUnit::Fahrenheit) => 1.0 / 1.8,
            Self::Temperature(_) => 1.0,
            unit => unit.convert(1.0),
        }
    }

    pub fn is_same_size(self, other: Self) -> bool {
        match (self, other) {
            (Self::Sigma(a), Self::Sigma(b)) => a.is_same_size(b),
            _ => self == other,
        }
    }

    /// `value` in K, mN/m, g/kg, mm or kg/m³. A percentage becomes a fraction.
    #[inline(always)]
    pub fn convert(self, value: f64) -> f64 {
        match self {
            Self::Temperature(unit) => unit.to_kelvin(value),
            Self::Sigma(unit) => value * unit.factor(),
            Self::Salinity(unit) => unit.to_grams_per_kilogram(value),
            Self::Length(factor) | Self::Density(factor) | Self::Angle(factor) => value * factor,
            Self::Percent => value / 100.0,
            Self::Millikelvin => value / 1000.0,
        }
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Temperature(TemperatureUnit::Kelvin) => f.write_str("K"),
            Self::Temperature(unit) => write!(f, "°{unit}"),
            Self::Sigma(unit) => unit.fmt(f),
            Self::Salinity(unit) => unit.fmt(f),
            Self::Length(1.0) => f.write_str("mm"),
            Self::Length(factor) => write!(f, "{factor} mm"),
            Self::Density(1.0) => f.write_str("kg/m³"),
            Self::Density(_) => f.write_str("g/cm³"),
            Self::Percent => f.write_str("%"),
            Self::Millikelvin => f.write_str("mK"),
            Self::Angle(1.0) => f.write_str("°"),
            Self::Angle(_) => f.write_str("rad"),
        }
    }
}

/// `text` with the international symbols for Russian ones.
fn latin(text: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(text);
    for (russian, symbol) in CYRILLIC {
        if !text.is_ascii() && text.contains(russian) {
            text = text.replace(russian, symbol).into();
        }
    }
    text
}

/// `text` with ASCII for the full-width forms that East Asian keyboards type.
pub fn narrowed(text: &str) -> Cow<'_, str> {
    let narrow = |c| match c {
        '！'..='～' => char::from((u32::from(c) - u32::from('！')) as u8 + b'!'),
        _ => c,
    };
    match text.contains(|c| narrow(c) != c) {
        true => text.chars().map(narrow).collect(),
        false => text.into(),
    }
}
