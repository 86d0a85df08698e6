//! Words what `audit` says of a table, besides its faults.

use std::fmt;

use crate::notes::{NoteKind, Remedy};
use crate::units::describe_temperature;

#[derive(Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum AuditNote {
    NoExactCheck,
    /// `followed` is the built-in model that the rows follow in place of `model`.
    OtherModel {
        model: String,
        followed: Option<String>,
    },
    Unordered,
    RoundedTemperatures,
    /// The row for `printed` has the σ of the end of the range at `kelvin`.
    RangeEnd {
        printed: String,
        kelvin: f64,
    },
    ColumnsByEquation {
        temperature: String,
        sigma: String,
    },
    DifferenceByValues {
        recommended: String,
        difference: String,
    },
    /// Each quantity, with the unit in which it is read.
    InferredUnit {
        readings: Vec<String>,
    },
    OwnTemperatures,
    NoSigma,
    LinesNotRows,
}

impl fmt::Display for AuditNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoExactCheck => f.write_str(
                "it has neither a calculated σ nor a difference, so no digit can be checked; `tensio \
                 validate` judges measured values",
            ),
            Self::OtherModel { model, followed } => {
                write!(f, "most rows do not follow `{model}` to their printed digits, so nothing is suggested; ")?;
                match followed {
                    Some(other) => write!(f, "they follow `{other}`"),
                    None => f.write_str(
                        "if they are measured or recommended values, use `tensio validate`; if not, \
                         check the model and the units",
                    ),
                }
            }
            Self::Unordered => f.write_str("its rows are in no order, so a missing or misplaced one cannot be seen"),
            Self::RoundedTemperatures => f.write_str("its temperatures may be rounded from those that σ was computed at"),
            Self::RangeEnd { printed, kelvin } => {
                let end = describe_temperature(*kelvin);
                write!(f, "σ is that at {end}, an end of the range, for which {printed} is taken to stand")
            }
            Self::ColumnsByEquation { temperature, sigma } => write!(
                f,
                "no heading names them, but the equation links {temperature} as the temperature with {sigma} as σ"
            ),
            Self::DifferenceByValues { recommended, difference } => write!(
                f,
                "by their values, {recommended} is taken for a recommended σ and {difference} for its \
                 difference from the equation"
            ),
            Self::InferredUnit { readings } => {
                write!(f, "no heading gives the unit; {}, which fits the equation", readings.join(" and "))
            }
            Self::OwnTemperatures => f.write_str("it has its own temperatures, so the one that was given does not apply to it"),
            Self::NoSigma => f.write_str("not audited, since no σ is found among the numbers there"),
            Self::LinesNotRows => f.write_str("read as text, and not as a row"),
        }
    }
}

impl NoteKind for AuditNote {
    fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::OtherModel {
                followed: Some(id), ..
            } => Some(Remedy::option("model", id, "audit against that")),
            Self::RoundedTemperatures => {
                Some(Remedy::switch("rounded-temperatures", "allow for that"))
            }
            _ => None,
        }
    }
}
