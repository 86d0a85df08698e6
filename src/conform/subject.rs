//! The code under test, as something that can be asked for σ.
//!
//! A [`Subject`] takes [`Question`]s, which hold numbers in its own [`SubjectUnits`], and gives one
//! [`Reply`] to each.

use std::fmt;

use itertools::Itertools;

use super::sample::SigmaSample;
use crate::error::Result;
use crate::text::significant;
use crate::units::{Point, SalinityUnit, SigmaUnit, TemperatureUnit, describe_temperature};

/// In mN/m. A huge answer stays a wrong answer, and does not overflow into a refusal.
const LARGEST_ANSWER: f64 = 1e300;

#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Code(Ask<'a>),
    /// A file chooses its own points, and cannot be asked for more.
    File(&'a [Answer]),
}

/// Gives one reply for each request, from one run.
pub type Ask<'a> = &'a dyn Fn(&[Question], Intent) -> Result<Vec<Reply>>;

/// The units in which a subject works.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SubjectUnits {
    pub temperature: TemperatureUnit,
    pub salinity: SalinityUnit,
    pub sigma: SigmaUnit,
}

impl SubjectUnits {
    /// The point that a subject in these units understands, when `point` is sent in `sent`.
    pub fn understand(self, point: Point, sent: Self) -> Point {
        let mut understood = point;
        if self.temperature != sent.temperature {
            let number = sent.temperature.express(point.kelvin);
            understood.kelvin = self.temperature.to_kelvin(number);
        }
        if self.salinity != sent.salinity {
            let number = sent.salinity.express(point.salinity);
            understood.salinity = self.salinity.to_grams_per_kilogram(number);
        }
        understood
    }

    /// Every other choice of units for T, and for S if there is one.
    pub fn with_other_inputs(self, saline: bool) -> impl Iterator<Item = Self> {
        (TemperatureUnit::ALL
            .into_iter()
            .cartesian_product(SalinityUnit::ALL))
        .map(move |(temperature, salinity)| Self {
            temperature,
            salinity,
            ..self
        })
        .filter(move |choice| *choice != self && (saline || choice.salinity == self.salinity))
    }
}

/// A point, and the numbers that stand for it in the subject's units.
#[derive(Clone, Copy, Debug)]
pub struct Question {
    point: Point,
    pub temperature: f64,
    pub salinity: Option<f64>,
}

impl Question {
    pub fn new(point: Point, units: SubjectUnits, saline: bool) -> Self {
        Self {
            point,
            temperature: units.temperature.express(point.kelvin),
            salinity: saline.then(|| units.salinity.express(point.salinity)),
        }
    }

    pub fn describe(&self) -> String {
        let temperature = describe_temperature(self.point.kelvin);
        match self.salinity {
            Some(_) => format!(
                "{temperature} and {} g/kg",
                significant(self.point.salinity, 9)
            ),
            None => temperature,
        }
    }
}

/// The line that a program reads. Each number has a decimal point, without which Fortran's
/// formatted input would put one where its format says.
impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ending = |number: f64| if number.fract() == 0.0 { ".0" } else { "" };
        write!(f, "{}{}", self.temperature, ending(self.temperature))?;
        match self.salinity {
            Some(salinity) => write!(f, " {salinity}{}", ending(salinity)),
            None => Ok(()),
        }
    }
}

/// What a subject says to one request.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// A finite number.
    Value(f64),
    /// An error, in the subject's words.
    Error(String),
    /// NaN, an infinity or the like.
    NotANumber,
    /// The number that the user declared to mean a refusal.
    Sentinel,
}

impl Reply {
    pub fn of(value: f64) -> Self {
        match value.is_finite() {
            true => Self::Value(value),
            false => Self::NotANumber,
        }
    }

    /// The same in another unit.
    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Value(value) => {
                Self::Value((value * factor).clamp(-LARGEST_ANSWER, LARGEST_ANSWER))
            }
            refusal => refusal,
        }
    }

    pub fn value(&self) -> Option<f64> {
        match self {
            Self::Value(value) => Some(*value),
            _ => None,
        }
    }
}

/// Why a subject is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// For the grade, from a fresh start. A failure ends the job, and so is looked into.
    Grading,
    /// Out of range, or to settle a diagnosis. The subject may well fail.
    Exploring,
}

/// A reply in mN/m, and the point that it is for.
#[derive(Clone, Debug)]
pub struct Answer {
    pub point: Point,
    pub reply: Reply,
}

impl Answer {
    /// The answer, unless it is a refusal.
    pub fn sample(&self) -> Option<SigmaSample> {
        let (Point { kelvin, salinity }, sigma) = (self.point, self.reply.value()?);
        Some(SigmaSample {
            kelvin,
            salinity,
            sigma,
        })
    }

    pub fn is_refusal(&self) -> bool {
        self.reply.value().is_none()
    }
}
