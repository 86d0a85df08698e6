//! The notes of `conform` and `vectors`, in words.

use std::fmt;

use crate::notes::{NoteKind, Remedy};
use crate::text::{counted, shortest};

/// An `extent` or a `place` completes a sentence, as "at 248.15 K" does.
#[derive(Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ConformNote {
    // What was not graded.
    UndefinedPoints {
        count: usize,
        model: String,
    },
    /// It repeats the message of the finding.
    RefusesEndpoint {
        message: String,
    },
    NoValidPoint {
        model: String,
        range: String,
    },
    Untested {
        extent: String,
    },
    MoreUntested {
        count: usize,
    },

    // Pins.
    AllowedToBeWrong {
        extent: String,
    },
    AllowedToRefuse {
        extent: String,
    },
    PinGone {
        pin: String,
    },
    PinNotFound {
        pin: String,
    },
    PinnedModelOutOfRange {
        model: String,
    },

    // The subject and the options.
    /// `sentinel` is the value as the subject gave it, if that is a whole number.
    NegativeSigma {
        place: String,
        sentinel: Option<f64>,
    },
    TemperatureUnitUnused,
    OwnValues,
    NoVectors {
        model: String,
        range: String,
    },
}

impl NoteKind for ConformNote {
    fn remedy(&self) -> Option<Remedy> {
        match *self {
            Self::NegativeSigma {
                sentinel: Some(value),
                ..
            } => Some(Remedy::option(
                "sentinel",
                shortest(value),
                "take that value for a refusal",
            )),
            _ => None,
        }
    }
}

impl fmt::Display for ConformNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UndefinedPoints { count, model } => write!(
                f,
                "the formula of `{model}` has no value at {} of its range, which are not graded",
                counted(*count, "point")
            ),
            Self::RefusesEndpoint { message } => f.write_str(message),
            Self::NoValidPoint { model, range } => {
                write!(f, "there was no valid point to judge: `{model}` is {range}")
            }
            Self::Untested { extent } => write!(f, "nothing was tested {extent}"),
            Self::MoreUntested { count } => write!(f, "{count} more stretches were not tested"),
            Self::AllowedToBeWrong { extent } => {
                write!(f, "the answers {extent} are allowed to be wrong, by any amount")
            }
            Self::AllowedToRefuse { extent } => write!(
                f,
                "the points that the subject is allowed to refuse, {extent}, were not graded"
            ),
            Self::PinGone { pin } => write!(
                f,
                "the allowed fault `{pin}` is gone, so it need no longer be allowed"
            ),
            Self::PinNotFound { pin } => {
                write!(f, "the allowed fault `{pin}` is not among those found")
            }
            Self::PinnedModelOutOfRange { model } => write!(
                f,
                "`{model}` is allowed, but the subject also uses it outside its range"
            ),
            Self::NegativeSigma { place, .. } => write!(f, "σ is negative at {place}"),
            Self::TemperatureUnitUnused => f.write_str(
                "the unit of temperature has no effect on an expression, where T is always in K and t in °C",
            ),
            Self::OwnValues => f.write_str(
                "every σ in the file is tensio's own to the last bit; if it came from \
                 `tensio vectors`, check that the column `sigma` was replaced",
            ),
            Self::NoVectors { model, range } => {
                write!(f, "there is no point to give: `{model}` is {range}")
            }
        }
    }
}
