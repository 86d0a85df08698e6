//! The words for what `check` warns of. Those of the proofs are in `proof::wording`.

use std::fmt;

use crate::notes::NoteKind;
use crate::text::{and_more, first_few, significant};
use crate::units::{Span, Window};

/// The most ids that one warning lists.
const MAX_LISTED: usize = 10;

#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum CheckNote {
    RangeNotInWindow(Window),
    /// More temperatures were asked for than were `checked`.
    RangeShorterThanWindow {
        checked: Span,
        lacks_tc: bool,
    },
    /// The headings of a table of constants that name none.
    ColumnsNotRead(Vec<String>),
    /// The constants of the model that no column of that table gives.
    ConstantsKept(Vec<String>),
    KnownFailureGone {
        check: String,
    },
    KnownFailuresNotRun {
        checks: Vec<String>,
    },
}

impl fmt::Display for CheckNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RangeNotInWindow(window) => write!(
                f,
                "none of its range is {window}, so no physical property was checked"
            ),
            Self::RangeShorterThanWindow { checked, lacks_tc } => {
                let [low, high] = [checked.low, checked.high].map(|kelvin| significant(kelvin, 9));
                let reason = match lacks_tc {
                    true => ", and it has no Tc to extrapolate to",
                    false => "",
                };
                write!(
                    f,
                    "it was checked only from {low} K to {high} K, since its range allows no more{reason}"
                )
            }
            Self::ColumnsNotRead(headings) => {
                write!(f, "these columns are not read: `{}`", headings.join("`, `"))
            }
            Self::ConstantsKept(names) => {
                let names = names.join("`, `");
                write!(
                    f,
                    "no column gives `{names}`, so every row keeps the model's own value"
                )
            }
            Self::KnownFailureGone { check } => write!(
                f,
                "{check} failed in the baseline, and that failure has gone; write the baseline \
                 again, so that it cannot come back unnoticed"
            ),
            Self::KnownFailuresNotRun { checks } => write!(
                f,
                "these checks failed in the baseline, and were skipped or not run now: {}",
                first_few(checks.clone(), MAX_LISTED, and_more).join(", ")
            ),
        }
    }
}

impl NoteKind for CheckNote {}
