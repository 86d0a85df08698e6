//! What became of each data set, and the words for it.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};

use crate::measurements::{Measurements, Row, Series};
use crate::text::{fixed, shortest};
use crate::units::{Span, celsius};

#[derive(Clone, Debug, Serialize)]
pub struct SetDecision {
    pub set: String,
    /// What a study calls it.
    pub label: Option<String>,
    pub kept: bool,
    /// What multiplies the weights of its rows; 0 if it is dropped.
    pub weight: f64,
    #[serde(rename = "reason", serialize_with = "as_text")]
    pub reasons: Vec<SetReason>,
}

/// Residuals and their limits are in mN/m.
#[derive(Clone, Debug)]
pub enum SetReason {
    ExcludedByFlag,
    ExcludedByStudy(String),
    NoPurity,
    Repeats {
        title: String,
    },
    Old {
        year: i32,
        before: i32,
    },
    Rescaled {
        factors: Span,
    },
    Within {
        limit: f64,
    },
    Outlier {
        residual: f64,
        row: Row,
    },
    /// It is within the limit only of a fit that leaves it out.
    Unsteady {
        limit: f64,
    },
}

impl SetDecision {
    pub(super) fn keep(set: &Series) -> Self {
        Self {
            set: set.name.clone(),
            label: set.label.clone(),
            kept: true,
            weight: 1.0,
            reasons: Vec::new(),
        }
    }

    pub(super) fn drop_because(&mut self, reason: SetReason) {
        (self.kept, self.weight, self.reasons) = (false, 0.0, vec![reason]);
    }

    /// The rows of `data` whose `sets` are kept, each after its index.
    pub(super) fn kept_rows<'a>(
        sets: &'a [Self],
        data: &'a Measurements,
    ) -> impl Iterator<Item = (usize, Row)> + Clone {
        (data.rows().enumerate()).filter(|(_, row)| sets[row.set as usize].kept)
    }

    /// What a report calls the set.
    pub fn title(&self) -> &str {
        self.label.as_ref().unwrap_or(&self.set)
    }

    pub fn reason(&self) -> String {
        joined(&self.reasons)
    }
}

fn joined(reasons: &[SetReason]) -> String {
    match reasons {
        [] => "as given".to_owned(),
        reasons => reasons.iter().join("; "),
    }
}

fn as_text<S: Serializer>(reasons: &[SetReason], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&joined(reasons))
}

impl fmt::Display for SetReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ExcludedByFlag => f.write_str("left out by --exclude-set"),
            Self::ExcludedByStudy(reason) => write!(f, "excluded: {reason}"),
            Self::NoPurity => f.write_str("no stated purity"),
            Self::Repeats { title } => write!(f, "it repeats `{title}`"),
            Self::Old { year, before } => write!(f, "from {year}, before {before}"),
            Self::Rescaled { factors } => {
                let ends = [factors.low, factors.high].map(|factor| fixed(factor, 6));
                write!(f, "rescaled by {}", ends.iter().dedup().join(" to "))
            }
            Self::Within { limit } => write!(f, "within {} mN/m", shortest(*limit)),
            Self::Outlier { residual, row } => write!(
                f,
                "{} mN/m off at {} °C (line {})",
                fixed(*residual, 3),
                fixed(celsius(row.temperature), 2),
                row.line
            ),
            Self::Unsteady { limit } => {
                write!(f, "over {} mN/m off whenever it is kept", shortest(*limit))
            }
        }
    }
}
