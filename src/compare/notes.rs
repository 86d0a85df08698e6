//! The notes of a comparison, and their words. Those of screening and of refits are `fit`'s.

use std::fmt;

use crate::notes::NoteKind;
use crate::text::counted;

#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum CompareNote {
    RowsLeftOut { rows: usize, total: usize },
}

impl NoteKind for CompareNote {}

impl fmt::Display for CompareNote {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::RowsLeftOut { rows, total } => write!(
                f,
                "the ranking leaves out {rows} of {}, which not every ranked model covers",
                counted(*total, "row")
            ),
        }
    }
}

/// "a, b and c".
pub fn list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    let items = Vec::from_iter(items.into_iter().map(|item| item.to_string()));
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}
