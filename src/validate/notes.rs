//! The words for what a validation warns of.

use std::fmt;

use crate::measurements::{Measurements, place};
use crate::notes::{Note, NoteKind, Remedy};
use crate::report::parts::brief;
use crate::text::{counted, significant};
use crate::units::Span;

#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ValidateNote {
    DateUnreadable(String),
    DateEmpty,
    /// The orders that fit every date of a file.
    DateOrderUnknown(Vec<&'static str>),
    DateOrderMixed,
    TemperatureUncertaintyMissing,
    DataUncertaintyMissing,
    ModelUncertaintyAssumed {
        rows: usize,
        sizes: Span,
    },
    OutOfRange {
        model: String,
        range: String,
    },
    NoUncertainty,
    UncertaintyTooLarge,
    NoModelValue {
        model: String,
    },
    SetsNotSearched {
        searched: usize,
    },
}

impl ValidateNote {
    /// The note about the rows `indices`, if there are any.
    pub fn about(
        self,
        data: &Measurements,
        mut indices: impl Iterator<Item = usize>,
    ) -> Option<Note> {
        let first = data.row(indices.next()?);
        let file = &data.files[first.file as usize].name;
        Some(Note::from(self).at(place(file, first.line as usize, 1 + indices.count())))
    }
}

impl fmt::Display for ValidateNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DateUnreadable(text) => write!(
                f,
                "`{}` cannot be read as a date, so the test for drift leaves it out; write dates \
                 like 2026-03-09",
                brief(text)
            ),
            Self::DateEmpty => f.write_str(
                "the date is empty; a row with no date is left out of the replicates and of the \
                 test for drift",
            ),
            Self::DateOrderUnknown(orders) => write!(
                f,
                "its dates could be in the order {}, so they are not tested for drift",
                orders.join(" or ")
            ),
            Self::DateOrderMixed => f.write_str(
                "its dates do not all have day and month in the same order, so they are not tested \
                 for drift; write them like 2026-03-09",
            ),
            Self::TemperatureUncertaintyMissing => {
                f.write_str("no uncertainty of the temperature is stated, so none is counted")
            }
            Self::DataUncertaintyMissing => f.write_str(
                "the measurement states no uncertainty, so it is judged without one of its own",
            ),
            Self::ModelUncertaintyAssumed { rows, sizes } => {
                write!(f, "in {}", extrapolated_zone(*rows, *sizes))
            }
            Self::OutOfRange { model, range } => {
                write!(f, "out of range, and not judged; `{model}` is {range}")
            }
            Self::NoUncertainty => {
                f.write_str("not judged, since neither data nor model has an uncertainty")
            }
            Self::UncertaintyTooLarge => f.write_str(
                "not judged, since σ agrees only through an uncertainty that is over 1 mN/m and \
                 over 10 % of σ, or the scatter of a series that is over 1 mN/m; check the unit of that \
                 uncertainty, or the readings",
            ),
            Self::NoModelValue { model } => write!(
                f,
                "failed, since the formula of `{model}` has no finite value there"
            ),
            Self::SetsNotSearched { searched } => write!(
                f,
                "only the first {searched} data sets are searched for findings"
            ),
        }
    }
}

impl NoteKind for ValidateNote {
    fn remedy(&self) -> Option<Remedy> {
        match self {
            Self::DateOrderUnknown(orders) => Some(Remedy::option(
                "date-order",
                orders.first()?,
                "read them in the first of these orders",
            )),
            Self::NoUncertainty => Some(Remedy::option(
                "uncertainty",
                "VALUE",
                "state that of the data",
            )),
            Self::OutOfRange { .. } | Self::UncertaintyTooLarge => {
                Some(Remedy::switch("allow-partial", "accept unjudged rows"))
            }
            _ => None,
        }
    }
}

/// The rest of a sentence that begins with "in".
pub fn extrapolated_zone(rows: usize, sizes: Span) -> String {
    let mut figures = vec![significant(sizes.low, 3), significant(sizes.high, 3)];
    figures.dedup();
    format!(
        "the extrapolated zone ({}) the source states no uncertainty, so the nearest stated one is \
         assumed: {} mN/m",
        counted(rows, "row"),
        figures.join(" to ")
    )
}
