//! The notes of a comparison, and their words. Those of screening and of refits are `fit`'s.

use std::fmt;

use super::difference::{Difference, Dominant, USUAL_LEVEL};
use crate::notes::{NoteKind, Remedy};
use crate::text::{counted, fixed};

#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum CompareNote<'a> {
    RowsLeftOut {
        rows: usize,
        total: usize,
    },
    MissingUncertainties {
        stated: usize,
        total: usize,
    },
    FittedToData {
        model: &'a str,
        file: &'a str,
    },
    DominantData {
        model: &'a str,
        dominant: Dominant<'a>,
        weighted: bool,
    },
    NotSignificant {
        model: &'a str,
        difference: &'a Difference,
    },
}

impl NoteKind for CompareNote<'_> {
    fn remedy(&self) -> Option<Remedy> {
        Some(match self {
            Self::MissingUncertainties { .. } => {
                Remedy::option("uncertainty", "VALUE", "weight them")
            }
            Self::FittedToData { .. } => Remedy::switch("refit", "rank it by cross-validation"),
            Self::NotSignificant { .. } => {
                Remedy::option("significance", USUAL_LEVEL, "require the test too")
            }
            Self::RowsLeftOut { .. } | Self::DominantData { .. } => return None,
        })
    }
}

impl fmt::Display for CompareNote<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RowsLeftOut { rows, total } => write!(
                f,
                "the ranking leaves out {rows} of {}, which not every ranked model covers",
                counted(*total, "row")
            ),
            Self::MissingUncertainties { stated, total } => write!(
                f,
                "only {stated} of {} have an uncertainty, so all count equally, and Eₙ is for those alone",
                counted(*total, "row")
            ),
            Self::FittedToData { model, file } => {
                write!(f, "`{model}` was fitted to {file}, which favours it")
            }
            Self::DominantData {
                model,
                dominant,
                weighted,
            } => {
                let (part, share) = match dominant {
                    Dominant::Row { file, line, share } => {
                        (format!("one row ({file}, line {line})"), share)
                    }
                    Dominant::Set { title, share } => (format!("one set (`{title}`)"), share),
                };
                let sum = match weighted {
                    true => "χ²",
                    false => "the sum of squared residuals",
                };
                write!(
                    f,
                    "{part} makes up {} % of {sum} for `{model}`, so the ranking rests mostly on it",
                    fixed(100.0 * share, 0)
                )
            }
            Self::NotSignificant { model, difference } => {
                let doubt = match difference.p_value {
                    Some(_) => "chance could explain",
                    None => "nothing tests",
                };
                write!(
                    f,
                    "`{model}` passes on its score, but {doubt} its difference from `{}` ({})",
                    difference.model,
                    difference.describe()
                )
            }
        }
    }
}
