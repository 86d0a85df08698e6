//! The limits on the size of a data file, and the errors that name them.

use crate::error::Error;

/// The most rows that a data file may have.
pub const MAX_ROWS: usize = 10_000_000;
/// The width of a sheet in today's spreadsheets.
pub const MAX_COLUMNS: usize = 16_384;
/// How deeply markup may be nested.
pub const MAX_DEPTH: usize = 256;

pub fn too_many_rows() -> Error {
    Error::limit("the file is past the limit of 10 million rows").with_remedy("split it")
}

pub fn too_deep(format: &str) -> Error {
    Error::limit(format!(
        "the {format} is past the limit of {MAX_DEPTH} levels deep"
    ))
    .with_remedy("copy the table into a file of its own")
}

/// As much of a cell as a message needs.
pub fn excerpt(text: &str) -> String {
    crate::text::shortened(text, 60)
}
