//! What is wrong with a subject, for programs and for people.
//!
//! A [`CodeFault`] holds the figures that go into the JSON. A [`Finding`] adds the message, and the
//! pin that would allow the fault.

use serde::Serialize;

use super::sample::RangePart;
use crate::text::shortest;

/// A kind of fault, with its figures. The name of a variant is its `code`.
#[derive(Clone, Debug, PartialEq, Serialize, strum::IntoStaticStr)]
#[serde(tag = "code", rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum CodeFault {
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
    SigmaUnit(FoundUnit),
    TemperatureUnit(FoundUnit),
    SalinityUnit(FoundUnit),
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
        one_sided: bool,
        #[serde(flatten)]
        extent: RangePart,
    },
    Unexplained,
    OrderDependent {
        temperature: f64,
        salinity: Option<f64>,
        /// Two answers for that one point. `None` is a refusal.
        answers: [Option<f64>; 2],
    },
    RefusesValidPoint(RefusedRun),
    RefusesEndpoint(RefusedRun),
    AboveCritical {
        temperature: f64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct FoundUnit {
    pub unit: String,
    /// The flag that declares it, with its value.
    pub flag: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct RefusedRun {
    pub temperature: f64,
    pub count: usize,
    #[serde(flatten)]
    pub extent: RangePart,
}

impl RefusedRun {
    /// Whether it covers more than one temperature.
    pub fn is_stretch(&self) -> bool {
        self.extent.range[0] < self.extent.range[1]
    }
}

impl CodeFault {
    pub fn code(&self) -> &'static str {
        self.into()
    }

    /// The subject's unit, if the fault is one of units. Its code is then the name of the option.
    pub fn unit(&self) -> Option<&FoundUnit> {
        match self {
            Self::SigmaUnit(found) | Self::TemperatureUnit(found) | Self::SalinityUnit(found) => {
                Some(found)
            }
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
            Self::SigmaUnit(found) | Self::TemperatureUnit(found) | Self::SalinityUnit(found) => {
                found.unit.clone()
            }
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
            Self::PartialRange { extent, .. } => extent.pin(),
            Self::RefusesValidPoint(run) | Self::RefusesEndpoint(run) => run.extent.pin(),
        };
        Some(format!("{}:{detail}", self.code()))
    }
}

/// One thing that is wrong with an implementation.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub(crate) fault: CodeFault,
    pub(crate) message: String,
    /// Whether `--allow` has pinned it.
    pub(crate) allowed: bool,
    /// The argument of `--allow` that would.
    pub(crate) allow: Option<String>,
    /// The stretch that it is about, if that need not be the whole range.
    #[serde(skip)]
    pub(crate) about: Option<RangePart>,
    /// The message as it was before advice on options was added to it.
    #[serde(skip)]
    without_advice: Option<String>,
}

impl Finding {
    pub(crate) fn new(fault: CodeFault, message: impl Into<String>) -> Self {
        Self {
            allow: fault.pin(),
            fault,
            message: message.into(),
            allowed: false,
            about: None,
            without_advice: None,
        }
    }

    pub(crate) fn allowed_if(self, allowed: bool) -> Self {
        Self { allowed, ..self }
    }

    pub(crate) fn about(self, extent: RangePart) -> Self {
        let about = Some(extent);
        Self { about, ..self }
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
