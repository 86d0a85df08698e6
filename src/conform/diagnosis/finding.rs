//! What is wrong with a subject, for programs and for people.
//!
//! A [`Fault`] holds the figures that go into the JSON. A [`Finding`] adds the message, and the
//! pin that would allow the fault.

use std::fmt;

use serde::Serialize;

use crate::text::{shortest, significant};
use crate::units::{Point, Span, celsius, describe_temperature};

/// A kind of fault, with its figures. The name of a variant is its `code`.
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr)]
#[serde(tag = "code", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Fault {
    OtherModel {
        model: String,
        /// The temperatures at which it is that model, if it is something else at others.
        #[serde(skip_serializing_if = "Option::is_none")]
        range: Option<[f64; 2]>,
    },
    OtherFormula {
        /// Of a polynomial in t (°C) that gives mN/m, lowest power first.
        coefficients: Vec<f64>,
        range: [f64; 2],
    },
    SigmaUnit {
        unit: String,
        flag: String,
    },
    TemperatureUnit {
        unit: String,
        flag: String,
    },
    SalinityUnit {
        unit: String,
        flag: String,
    },
    UnitFactor {
        /// What N/m must be multiplied by, to give the subject's unit.
        expected: f64,
        actual: f64,
        margin: f64,
    },
    TemperatureOffset {
        actual: f64,
        /// How far from `actual` the truth may be.
        margin: f64,
    },
    WrongConstant {
        parameter: String,
        expected: f64,
        actual: f64,
        margin: f64,
        /// The model whose constant it is, if that is not the one being graded against.
        #[serde(skip_serializing_if = "Option::is_none")]
        model: Option<String>,
    },
    SinglePrecision {
        constants_only: bool,
    },
    Rounded {
        decimals: Option<i32>,
        significant_digits: Option<i32>,
        /// What the last digit of a typical answer is worth, in mN/m.
        #[serde(skip)]
        last_digit: f64,
    },
    Interpolated {
        /// The widest step of the table, in K, among those that the answers show.
        step: f64,
    },
    PartialRange {
        /// Where the subject turns wrong: at a temperature, or else at a salinity.
        temperature: Option<f64>,
        salinity: Option<f64>,
        /// Whether it stays wrong to the end of the range.
        #[serde(rename = "one_sided")]
        is_one_sided: bool,
        #[serde(flatten)]
        extent: Extent,
    },
    Unexplained,
    OrderDependent {
        temperature: f64,
        salinity: Option<f64>,
        /// Two answers for that one point. `None` is a refusal.
        answers: [Option<f64>; 2],
    },
    RefusesValidPoint {
        temperature: f64,
        count: usize,
        #[serde(flatten)]
        extent: Extent,
    },
    RefusesEndpoint {
        temperature: f64,
        count: usize,
        #[serde(flatten)]
        extent: Extent,
    },
    AboveCritical {
        temperature: f64,
    },
}

/// The part of the range that a fault covers, in K and g/kg.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Extent {
    pub range: [f64; 2],
    pub salinity_range: Option<[f64; 2]>,
}

impl Fault {
    pub fn code(&self) -> &'static str {
        self.into()
    }

    /// The flag that declares the unit, if the fault is one of units.
    pub fn flag(&self) -> Option<&str> {
        match self {
            Self::SigmaUnit { flag, .. }
            | Self::TemperatureUnit { flag, .. }
            | Self::SalinityUnit { flag, .. } => Some(flag),
            _ => None,
        }
    }

    /// The temperatures at which the subject uses the formula that this fault describes.
    pub fn piece(&self) -> Option<[f64; 2]> {
        match self {
            Self::OtherFormula { range, .. } => Some(*range),
            Self::OtherModel { range, .. } => *range,
            _ => None,
        }
    }

    /// The argument of `--allow` that pins this fault, if one can.
    fn pin(&self) -> Option<String> {
        let detail = match self {
            Self::Unexplained
            | Self::AboveCritical { .. }
            | Self::OrderDependent { .. }
            | Self::OtherFormula { .. }
            | Self::OtherModel { range: Some(_), .. }
            | Self::WrongConstant { model: Some(_), .. } => return None,
            Self::SinglePrecision { .. } => return Some(self.code().to_owned()),
            Self::OtherModel { model, .. } => model.clone(),
            Self::SigmaUnit { unit, .. }
            | Self::TemperatureUnit { unit, .. }
            | Self::SalinityUnit { unit, .. } => unit.clone(),
            Self::TemperatureOffset { actual, .. } | Self::UnitFactor { actual, .. } => {
                shortest(*actual)
            }
            Self::WrongConstant {
                parameter, actual, ..
            } => format!("{parameter}={}", shortest(*actual)),
            Self::Rounded {
                decimals: Some(decimals),
                ..
            } => format!("{decimals}-decimals"),
            Self::Rounded {
                significant_digits, ..
            } => format!("{}-digits", (*significant_digits)?),
            Self::Interpolated { step } => shortest(*step),
            Self::PartialRange { extent, .. }
            | Self::RefusesValidPoint { extent, .. }
            | Self::RefusesEndpoint { extent, .. } => extent.pin(),
        };
        Some(format!("{}:{detail}", self.code()))
    }
}

impl Extent {
    /// The smallest extent that holds all of `points`. Of none, it holds nothing.
    pub fn covering(points: impl IntoIterator<Item = Point>, saline: bool) -> Self {
        let points: Vec<Point> = points.into_iter().collect();
        let temperatures = Span::hull(points.iter().map(|p| Span::closed(p.kelvin, p.kelvin)));
        let salinities = Span::hull(points.iter().map(|p| Span::closed(p.salinity, p.salinity)));
        Self {
            range: [temperatures.low, temperatures.high],
            salinity_range: saline.then_some([salinities.low, salinities.high]),
        }
    }

    /// Whether `point` is inside, when every side is moved outwards by `room`.
    pub fn holds(&self, point: Point, room: f64) -> bool {
        let holds = |[low, high]: [f64; 2], value| (low - room..=high + room).contains(&value);
        holds(self.range, point.kelvin)
            && self
                .salinity_range
                .is_none_or(|range| holds(range, point.salinity))
    }

    /// "1C", "0C..4C" or "0C..4C@0..38", as `--allow` reads it.
    fn pin(&self) -> String {
        let temperatures = pin_range(self.range.map(celsius), "C");
        match self.salinity_range {
            Some(salinities) => format!("{temperatures}@{}", pin_range(salinities, "")),
            None => temperatures,
        }
    }
}

fn pin_range([low, high]: [f64; 2], unit: &str) -> String {
    if low == high {
        format!("{}{unit}", shortest(low))
    } else {
        format!("{}{unit}..{}{unit}", shortest(low), shortest(high))
    }
}

/// "at 274.15 K (1 °C)", or "from … to …", with the salinities.
impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.range.map(describe_temperature) {
            [low, high] if low == high => write!(f, "at {low}")?,
            [low, high] => write!(f, "from {low} to {high}")?,
        }
        match self
            .salinity_range
            .map(|range| range.map(|s| significant(s, 7)))
        {
            Some([low, high]) if low == high => write!(f, ", at {low} g/kg"),
            Some([low, high]) => write!(f, ", at {low} to {high} g/kg"),
            None => Ok(()),
        }
    }
}

/// One thing that is wrong with an implementation.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub(crate) fault: Fault,
    pub(crate) message: String,
    /// Whether `--allow` has pinned it.
    pub(crate) allowed: bool,
    /// The argument of `--allow` that would.
    pub(crate) allow: Option<String>,
    /// The message as it was before advice on options was added to it.
    #[serde(skip)]
    without_advice: Option<String>,
}

impl Finding {
    pub(crate) fn new(fault: Fault, message: impl Into<String>) -> Self {
        Self {
            allow: fault.pin(),
            fault,
            message: message.into(),
            allowed: false,
            without_advice: None,
        }
    }

    pub(crate) fn allowed_if(self, allowed: bool) -> Self {
        Self { allowed, ..self }
    }

    pub(crate) fn advise(&mut self, advice: &str) {
        self.without_advice
            .get_or_insert_with(|| self.message.clone());
        self.message += &format!("; {advice}");
    }

    pub(crate) fn withhold_advice(&mut self) {
        if let Some(message) = self.without_advice.take() {
            self.message = message;
        }
    }

    /// The kind of fault, such as `wrong-constant` or `unexplained`. Codes do not change.
    pub fn code(&self) -> &'static str {
        self.fault.code()
    }

    /// The fault in words, such as "Tc is 647.15, should be 647.096". The wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }
}
