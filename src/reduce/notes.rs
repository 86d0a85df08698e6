//! The words for what a reduction warns of.

use std::fmt;

use super::row::BudgetGap;
use crate::notes::{NoteKind, Remedy};
use crate::text::{counted, significant};

#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ReduceNote {
    RowsOutsideWindow(usize),
    ColumnsNotUsed(Vec<String>),
    FarFromModel {
        ratio: f64,
        model: String,
    },
    /// The file has its own values of this quantity.
    CellsOverrideOption(String),
    NoUncertainty(BudgetGap),
}

impl fmt::Display for ReduceNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RowsOutsideWindow(rows) => write!(
                f,
                "the temperatures that were asked for leave out {}",
                counted(*rows, "row")
            ),
            Self::ColumnsNotUsed(names) => write!(f, "σ is computed without {}", names.join(", ")),
            Self::FarFromModel { ratio, model } => write!(
                f,
                "σ is {} times that of `{model}`; check the method, the unit of the height, and \
                 that the diameter is not a radius",
                significant(*ratio, 3)
            ),
            Self::CellsOverrideOption(quantity) => write!(
                f,
                "the file has its own values of the {quantity}, so the one that was given counts \
                 only where a cell is empty"
            ),
            Self::NoUncertainty(gap) => {
                let reason = match gap {
                    BudgetGap::Height => {
                        "the height has none, and U needs those of the height and the diameter"
                    }
                    BudgetGap::Diameter => "the diameter has none",
                    BudgetGap::Slope => {
                        "the model has no slope there, through which that of the temperature would act"
                    }
                };
                write!(f, "σ has no uncertainty, because {reason}")
            }
        }
    }
}

impl NoteKind for ReduceNote {
    fn remedy(&self) -> Option<Remedy> {
        let Self::NoUncertainty(gap) = self else {
            return None;
        };
        Some(match gap {
            BudgetGap::Height => Remedy::option("u-height", "LENGTH", "state that of the height"),
            BudgetGap::Diameter => Remedy::option("u-diameter", "LENGTH", "state it"),
            BudgetGap::Slope => Remedy::option("model", "MODEL", "use a model that has one"),
        })
    }
}
