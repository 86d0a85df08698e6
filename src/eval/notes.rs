//! The notes of `eval`, in words.

use std::fmt;

use crate::notes::{NoteKind, Remedy};
use crate::text::counted;

/// A variant with `others` describes the first such point, and counts the rest.
#[derive(Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum EvalNote {
    OutsideWindow {
        count: usize,
    },
    OutOfRange {
        cause: String,
        others: usize,
    },
    Extrapolated {
        cause: String,
        others: usize,
    },
    Undefined {
        cause: String,
        others: usize,
    },
    BeyondFittedData {
        point: String,
        model: String,
        data: String,
        others: usize,
    },
    FitCaveat {
        model: String,
        caveat: String,
    },
}

impl NoteKind for EvalNote {
    fn remedy(&self) -> Option<Remedy> {
        matches!(self, Self::OutOfRange { .. })
            .then(|| Remedy::switch("extrapolate", "get the formula's value there"))
    }
}

impl fmt::Display for EvalNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideWindow { count } => {
                write!(
                    f,
                    "the window of temperatures leaves out {}",
                    counted(*count, "point")
                )
            }
            Self::OutOfRange { cause, others } | Self::Undefined { cause, others } => {
                write!(f, "{cause}.{}", same_for(*others))
            }
            Self::Extrapolated { cause, others } => write!(
                f,
                "{cause}.{} The source does not vouch for the value.",
                same_for(*others)
            ),
            Self::BeyondFittedData {
                point,
                model,
                data,
                others,
            } => write!(
                f,
                "{point} lies beyond the data that `{model}` was fitted to, which span {data}.{}",
                same_for(*others)
            ),
            Self::FitCaveat { model, caveat } => write!(f, "the fit of `{model}`: {caveat}"),
        }
    }
}

fn same_for(others: usize) -> String {
    match others {
        0 => String::new(),
        more => format!(" The same holds for {}.", counted(more, "more point")),
    }
}
