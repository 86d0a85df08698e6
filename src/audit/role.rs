//! What a column of a printed table holds.
//!
//! A file of measurements has one σ. A printed table may have several, which check each other, so
//! `audit` divides the reader's role of σ more finely.

use std::str::FromStr;

use serde::Serialize;
use strum::{Display, IntoStaticStr};

use super::place::Variable;
use crate::error::{Error, Result};
use crate::table;
use crate::text::suggest;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Display, IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum AuditRole {
    Temperature,
    /// The same temperature in another unit.
    SecondTemperature,
    Salinity,
    /// σ, until it is known whether it is calculated or recommended.
    Sigma,
    /// The equation's σ.
    Calculated,
    /// A σ that is only close to the equation's.
    Recommended,
    Uncertainty,
    /// The difference between the calculated and the recommended σ.
    Difference,
    #[default]
    Other,
}

impl AuditRole {
    pub const COUNT: usize = Self::Other as usize + 1;
    /// The roles that `--column` can give.
    const CHOOSABLE: [Self; 7] = [
        Self::Temperature,
        Self::Salinity,
        Self::Sigma,
        Self::Calculated,
        Self::Recommended,
        Self::Uncertainty,
        Self::Difference,
    ];

    pub fn of_axis(axis: Variable) -> Self {
        match axis {
            Variable::Temperature => Self::Temperature,
            Variable::Salinity => Self::Salinity,
        }
    }

    pub fn is_sigma(self) -> bool {
        matches!(self, Self::Sigma | Self::Calculated | Self::Recommended)
    }

    /// The reader's role for the same quantity, which knows its names and units.
    pub fn quantity(self) -> table::Role {
        match self {
            Self::Temperature | Self::SecondTemperature => table::Role::Temperature,
            Self::Salinity => table::Role::Salinity,
            Self::Uncertainty => table::Role::Uncertainty,
            _ => table::Role::Sigma,
        }
    }

    /// The name in a sentence.
    pub fn describe(self) -> &'static str {
        match self {
            Self::SecondTemperature => "temperature",
            Self::Sigma => "σ",
            Self::Calculated => "calculated σ",
            Self::Recommended => "recommended σ",
            role => role.into(),
        }
    }
}

impl FromStr for AuditRole {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let role = Self::CHOOSABLE
            .into_iter()
            .find(|role| role.to_string() == name);
        role.ok_or_else(|| {
            Error::usage(format!("unknown role `{name}`"))
                .with_remedy(suggest(&name, Self::CHOOSABLE.map(<&str>::from)))
        })
    }
}
