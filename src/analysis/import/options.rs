//! What the user can say about a data file, beyond what its header says.

use std::fmt;
use std::str::FromStr;

use super::roles::Role;
use super::scales::Scale;
use crate::base::error::{Error, Result};
use crate::base::text::shortest;
use crate::base::units::{SalinityUnit, SigmaUnit, TemperatureUnit, split_quantity};

/// What a command needs from a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Need {
    /// T and a finite σ.
    #[default]
    Measurements,
    /// T and what some code answered. A refusal is kept, as σ = NaN.
    Answers,
    /// T alone. σ is NaN.
    Temperatures,
    /// T and a capillary height. σ is NaN.
    Readings,
}

impl Need {
    /// The column without which a row has no value.
    pub(super) fn value_role(self) -> Role {
        match self {
            Self::Measurements | Self::Answers => Role::Sigma,
            Self::Temperatures => Role::Temperature,
            Self::Readings => Role::Height,
        }
    }

    pub(super) fn requires(self, role: Role) -> bool {
        role == Role::Temperature || role == self.value_role()
    }

    /// A column that the command does not use cannot stop it.
    pub(super) fn uses(self, role: Role) -> bool {
        use Role::*;
        match role {
            Temperature | Salinity | Scale => true,
            Sigma => matches!(self, Self::Measurements | Self::Answers),
            Uncertainty => self == Self::Measurements,
            Set | Year | Purity | ReferenceTemperature | ReferenceSigma => {
                matches!(self, Self::Measurements | Self::Readings)
            }
            Height | AmbientHeight | AmbientTemperature | Diameter | Density => {
                self == Self::Readings
            }
        }
    }
}

/// The units that flags give.
#[derive(Clone, Copy, Debug, Default)]
pub struct Units {
    pub temperature: Option<TemperatureUnit>,
    pub sigma: Option<SigmaUnit>,
    pub salinity: Option<SalinityUnit>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub need: Need,
    pub units: Units,
    pub columns: Vec<ColumnChoice>,
    pub sheet: Option<String>,
    /// For rows that state no scale.
    pub scale: Option<Scale>,
    /// For rows that state no uncertainty.
    pub uncertainty: Option<Uncertainty>,
    /// The coverage factor of the uncertainties as given, whatever the file says.
    pub coverage_factor: Option<f64>,
    /// In g/kg, for rows that state no salinity.
    pub salinity: Option<f64>,
    /// A σ, as written in the file, that stands for a refusal.
    pub sentinel: Option<f64>,
    /// Whether a file may lack an optional column that is chosen by name. Reading several sets this.
    pub lenient: bool,
}

impl Options {
    /// What `--column` says of `role`. The last mention counts.
    pub(super) fn choice(&self, role: Role) -> Option<&Selector> {
        let choice = self.columns.iter().rfind(|choice| choice.role == role);
        choice.map(|choice| &choice.selector)
    }

    /// The expanded uncertainty of a row that states none.
    pub(super) fn default_uncertainty(&self, sigma: f64) -> Option<f64> {
        Some(self.uncertainty?.of(sigma) * self.expansion(2.0))
    }

    /// What brings an uncertainty that the file states at `coverage` to k = 2.
    pub(super) fn expansion(&self, coverage: f64) -> f64 {
        2.0 / self.coverage_factor.unwrap_or(coverage)
    }
}

/// `ROLE=NAME_OR_NUMBER`.
#[derive(Clone, Debug)]
pub struct ColumnChoice {
    pub(super) role: Role,
    pub(super) selector: Selector,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Selector {
    Name(String),
    /// From 0.
    Index(usize),
    /// No column has this role, whatever the header says.
    Nothing,
}

impl FromStr for ColumnChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (role, column) = text.split_once('=').ok_or_else(|| malformed_choice(text))?;
        Ok(Self {
            selector: column.parse().map_err(|_| malformed_choice(text))?,
            role: role.parse()?,
        })
    }
}

impl FromStr for Selector {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match (text.trim(), text.trim().parse::<usize>()) {
            ("", _) | (_, Ok(0)) => Err(malformed_choice(text)),
            (_, Ok(number)) => Ok(Self::Index(number - 1)),
            ("none", _) => Ok(Self::Nothing),
            (name, _) => Ok(Self::Name(name.to_owned())),
        }
    }
}

fn malformed_choice(text: &str) -> Error {
    Error::usage(format!("cannot read the column choice `{text}`"))
        .with_remedy("write it like sigma=gamma or temperature=1; columns count from 1")
}

impl fmt::Display for ColumnChoice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.selector {
            Selector::Name(name) => write!(f, "{}={name}", self.role),
            Selector::Index(index) => write!(f, "{}={}", self.role, index + 1),
            Selector::Nothing => write!(f, "{}=none", self.role),
        }
    }
}

/// An uncertainty given as an argument: `0.1` (mN/m) or `0.5%`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Uncertainty {
    Absolute(f64),
    Percent(f64),
}

impl Uncertainty {
    /// In mN/m, for this σ.
    pub fn of(self, sigma: f64) -> f64 {
        match self {
            Self::Absolute(value) => value,
            Self::Percent(percent) => sigma.abs() * percent / 100.0,
        }
    }

    /// "0.1 mN/m" or "0.5 % of σ".
    pub fn describe(self) -> String {
        match self {
            Self::Absolute(value) => format!("{} mN/m", shortest(value)),
            Self::Percent(percent) => format!("{} % of σ", shortest(percent)),
        }
    }
}

impl fmt::Display for Uncertainty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absolute(value) => f.write_str(&shortest(*value)),
            Self::Percent(percent) => write!(f, "{}%", shortest(*percent)),
        }
    }
}

impl FromStr for Uncertainty {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let problem = || {
            Error::usage(format!("`{text}` is not an uncertainty"))
                .with_remedy("give a finite number, 0 or more, like 0.1 (mN/m) or 0.5%")
        };
        match split_quantity(text).filter(|(value, _)| (0.0..1e100).contains(value)) {
            Some((value, "")) => Ok(Self::Absolute(value)),
            Some((value, "%")) => Ok(Self::Percent(value)),
            Some((value, unit)) => {
                let unit: SigmaUnit = unit.parse().map_err(|_| problem())?;
                Ok(Self::Absolute(value * unit.factor()))
            }
            None => Err(problem()),
        }
    }
}
