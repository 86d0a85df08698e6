//! The notes of a study, in words.

use std::fmt;

use itertools::Itertools;

use crate::notes::NoteKind;
use crate::text::counted;

#[derive(Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case", prefix = "study-")]
pub enum StudyNote {
    KeysUnused {
        keys: Vec<String>,
    },
    /// Each of `sets` has its title and the reason.
    ExcludesRows {
        rows: usize,
        sets: Vec<(String, String)>,
    },
    SetAbsent {
        set: String,
    },
}

impl NoteKind for StudyNote {}

impl fmt::Display for StudyNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::KeysUnused { keys } => write!(
                f,
                "this command does not use `{}`, so its rows may differ from those of a fit",
                keys.join("`, `")
            ),
            Self::ExcludesRows { rows, sets } => {
                let mut sets = sets.iter().map(|(set, reason)| format!("{set} ({reason})"));
                write!(
                    f,
                    "the study excludes {}: {}",
                    counted(*rows, "row"),
                    sets.join("; ")
                )
            }
            Self::SetAbsent { set } => {
                write!(
                    f,
                    "the data have no set `{set}`, so its entry has no effect"
                )
            }
        }
    }
}
