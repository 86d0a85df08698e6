//! The notes of a model, in words. Every report that uses the model repeats them.

use std::fmt;

use crate::notes::NoteKind;
use crate::text::significant;

#[derive(Clone, Debug, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum ModelNote {
    ReferenceDataDiffers { files: Vec<&'static str> },
    UnknownSubstance { name: String, similar: String },
    UnusedConstants { names: Vec<String> },
    RangePastCritical { tc: f64, end: f64 },
}

impl NoteKind for ModelNote {}

impl fmt::Display for ModelNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::ReferenceDataDiffers { files } => write!(
                f,
                "the reference data differs from tensio's own in {}",
                files.join(", ")
            ),
            Self::UnknownSubstance { name, similar } => write!(
                f,
                "the substance `{name}` has no reference values to check against; did you mean `{similar}`?"
            ),
            Self::UnusedConstants { names } => {
                write!(f, "its formula does not use {}", names.join(", "))
            }
            Self::RangePastCritical { tc, end } => write!(
                f,
                "its range is taken to end at its Tc, {} K, and not at {} K, where there is no liquid",
                significant(*tc, 12),
                significant(*end, 12)
            ),
        }
    }
}
