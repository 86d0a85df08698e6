//! The one error type: a kind, a cause, where it is, and what to do about it.

use std::fmt;
use std::ops::Range;

use crate::text::printable;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or an option is wrong, or missing.
    Usage,
    /// A file could not be read or written.
    Io,
    /// A model file, a suite file or the reference data has a mistake in it.
    Definition,
    /// A data file cannot be read, or cannot serve the job.
    Data,
    /// An input is past one of the documented limits.
    Limit,
    /// The point lies outside the model's range.
    OutOfRange,
    /// The formula has no finite value at the point.
    Undefined,
    /// The code under test could not be run, or broke the protocol.
    Subject,
}

/// An error. Its `Display` form gives the file, line, cause and remedy.
#[derive(Clone, Debug)]
pub struct Error(Box<ErrorDetails>);

#[derive(Clone, Debug)]
struct ErrorDetails {
    kind: ErrorKind,
    cause: String,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    excerpt: Option<Excerpt>,
    notes: Vec<String>,
    remedy: Option<String>,
}

/// The part of a line around a mistake, and the characters to underline.
#[derive(Clone, Debug)]
struct Excerpt {
    text: String,
    marked: Range<usize>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(ErrorDetails {
            kind,
            cause: cause.into(),
            file: None,
            line: None,
            column: None,
            excerpt: None,
            notes: Vec::new(),
            remedy: None,
        }))
    }

    pub(crate) fn usage(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    pub(crate) fn definition(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Definition, cause)
    }

    pub(crate) fn data(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Data, cause)
    }

    pub(crate) fn limit(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, cause)
    }

    /// A failure to `action` ("read", "write") a file.
    pub(crate) fn io(action: &str, file: impl fmt::Display, error: &std::io::Error) -> Self {
        use std::io::ErrorKind as Io;
        let remedy = match error.kind() {
            Io::NotFound => "check the spelling of the path",
            Io::IsADirectory => "name a file, not a folder",
            Io::NotADirectory | Io::AlreadyExists => "a file is in the way; choose another path",
            Io::StorageFull | Io::QuotaExceeded => "free some space, or write somewhere else",
            _ => "check the path and its permissions",
        };
        Self::new(ErrorKind::Io, format!("cannot {action} it: {error}"))
            .in_file(file)
            .with_remedy(remedy)
    }

    pub(crate) fn with_remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// Adds context, which may run over several lines.
    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    /// Names the file, unless a deeper caller has named one.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    pub(crate) fn at_column(mut self, column: usize) -> Self {
        self.0.column = Some(column);
        self
    }

    /// Points at the bytes `span` of `source`: sets the line, the column and the caret.
    pub(crate) fn at_span(mut self, source: &str, span: Range<usize>) -> Self {
        /// The characters shown on each side, which keeps a long line from filling the screen.
        const CONTEXT: usize = 48;
        let start = source.floor_char_boundary(span.start);
        let line_start = source[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = source[start..]
            .find(['\r', '\n'])
            .map_or(source.len(), |at| start + at);
        let end = source.floor_char_boundary(span.end.clamp(start, line_end));
        let before = source[line_start..start].chars().count();
        let width = source[start..end].chars().count().clamp(1, CONTEXT);
        let skipped = before.saturating_sub(CONTEXT);
        let line = source[line_start..line_end].chars();
        self.0.excerpt = Some(Excerpt {
            text: line.skip(skipped).take(2 * CONTEXT).collect(),
            marked: before - skipped..before - skipped + width,
        });
        self.at_line(source[..start].matches('\n').count() + 1)
            .at_column(before + 1)
    }

    /// Changes the words of the cause, the notes and the remedy, but not the place or the excerpt.
    pub(crate) fn reworded(mut self, change: impl Fn(&str) -> String) -> Self {
        let details = &mut *self.0;
        let rest = details.notes.iter_mut().chain(&mut details.remedy);
        for text in rest.chain([&mut details.cause]) {
            *text = change(text);
        }
        self
    }

    /// What sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the place or the remedy.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// The file that it is in.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line of the file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What to do about it.
    pub fn remedy(&self) -> Option<&str> {
        self.0.remedy.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &self.0;
        let place: Vec<String> = [
            details.file.as_deref().map(|file| printable(file).into()),
            details.line.map(|line| format!("line {line}")),
            details.column.map(|column| format!("column {column}")),
        ]
        .into_iter()
        .flatten()
        .collect();
        if !place.is_empty() {
            write!(f, "{}: ", place.join(", "))?;
        }
        f.write_str(&printable(&details.cause))?;
        if let (Some(Excerpt { text, marked }), Some(line)) = (&details.excerpt, details.line) {
            let gutter = " ".repeat(line.to_string().len());
            let (indent, carets) = (" ".repeat(marked.start), "^".repeat(marked.len()));
            write!(f, "\n  {line} | {}", printable(text))?;
            write!(f, "\n  {gutter} | {indent}{carets}")?;
        }
        for line in details.notes.iter().flat_map(|note| note.lines()) {
            write!(f, "\n  {}", printable(line))?;
        }
        match &details.remedy {
            Some(remedy) => write!(f, "\n  help: {}", printable(remedy)),
            None => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn caret_counts_characters_not_bytes() {
        let source = "a = 1\r\nσ = oops\r\n";
        let at = source.find("oops").unwrap();
        let error = Error::definition("bad value")
            .at_span(source, at..at + 4)
            .in_file("m.toml")
            .with_remedy("fix it");
        assert_eq!(
            error.to_string(),
            "m.toml, line 2, column 5: bad value\n  2 | σ = oops\n    |     ^^^^\n  help: fix it"
        );
    }

    #[test]
    fn span_past_the_end_points_at_the_end() {
        let error = Error::definition("x").at_span("é", 7..9);
        assert!(error.to_string().starts_with("line 1, column 2"));
    }
}
