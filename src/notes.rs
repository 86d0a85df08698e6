//! Notes: what a user should know besides the verdict.
//!
//! Each task has an enum of its notes, which one file words by implementing [`NoteKind`]. Its steps
//! return variants, and [`Notes`] collects them. A note never stands in for a verdict: whatever could
//! turn a pass into a failure is acted on, refused or left unjudged.

use std::fmt;
use std::ops::Deref;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::text::quoted;

/// An enum of notes. `Display` gives the statement, in sentences that name no flag, and
/// `strum::IntoStaticStr` gives the code.
pub trait NoteKind: fmt::Display {
    /// The option that answers the note, if one does.
    fn remedy(&self) -> Option<Remedy> {
        None
    }
}

/// An option to give, and what it would do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Remedy {
    /// The name of the flag, without its dashes.
    flag: &'static str,
    /// A switch has none.
    value: Option<String>,
    /// It completes "To …", as in "judge these rows".
    purpose: &'static str,
}

impl Remedy {
    pub fn switch(flag: &'static str, purpose: &'static str) -> Self {
        Self {
            flag,
            value: None,
            purpose,
        }
    }

    pub fn option(flag: &'static str, value: impl ToString, purpose: &'static str) -> Self {
        Self {
            flag,
            value: Some(value.to_string()),
            purpose,
        }
    }

    fn worded(&self, audience: Audience) -> Option<String> {
        let option = match (audience, self.value.as_deref()) {
            (Audience::Record, _) => return None,
            (Audience::Shell, Some("false")) => format!("--{}=false", self.flag),
            (Audience::Shell, None) => format!("--{}", self.flag),
            (Audience::Shell, Some(value)) => format!("--{} {}", self.flag, quoted(value)),
            (Audience::Python, value) => as_keyword(self.flag, value.unwrap_or("true")),
        };
        Some(format!("To {}, give {option}", self.purpose))
    }
}

/// The keyword of Python that stands for `flag`.
pub fn keyword_for(flag: &str) -> String {
    match flag {
        // `from` is a word of Python.
        "from" => "from_".to_owned(),
        flag => flag.replace('-', "_"),
    }
}

/// `--flag value`, as Python writes it.
pub fn as_keyword(flag: &str, value: &str) -> String {
    let keyword = keyword_for(flag);
    match value {
        "true" => format!("{keyword}=True"),
        "false" => format!("{keyword}=False"),
        _ if value.parse().is_ok_and(f64::is_finite) => format!("{keyword}={value}"),
        _ => format!("{keyword}={value:?}"),
    }
}

/// Who reads a note, which decides how its remedy is worded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Audience {
    /// The remedy is a flag.
    #[default]
    Shell,
    /// The remedy is a keyword.
    Python,
    /// A record that is signed gives no advice.
    Record,
}

/// Something that a user should know besides the verdict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    code: &'static str,
    /// Such as "run.csv, lines 3 and 5".
    place: Option<String>,
    statement: String,
    remedy: Option<Remedy>,
}

impl Note {
    /// The name of this kind of note, such as `rows-skipped`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// Says where it applies: a file and its lines, a data set or a model. A later place, such as the
    /// subject of a suite, goes before an earlier one.
    pub(crate) fn at(mut self, place: impl ToString) -> Self {
        let place = place.to_string();
        self.place = Some(match self.place {
            Some(inner) => format!("{place}: {inner}"),
            None => place,
        });
        self
    }

    pub(crate) fn worded(&self, audience: Audience) -> String {
        let statement = match &self.place {
            Some(place) => format!("{place}: {}", self.statement),
            None => self.statement.clone(),
        };
        match (self.remedy.as_ref()).and_then(|remedy| remedy.worded(audience)) {
            Some(remedy) => format!("{}. {remedy}", statement.trim_end_matches('.')),
            None => statement,
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Audience::Shell))
    }
}

impl Serialize for Note {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut note = serializer.serialize_struct("Note", 2)?;
        note.serialize_field("code", self.code)?;
        note.serialize_field("message", &self.to_string())?;
        note.end()
    }
}

impl<K: NoteKind> From<K> for Note
where
    for<'k> &'k K: Into<&'static str>,
{
    fn from(kind: K) -> Self {
        Self {
            code: (&kind).into(),
            place: None,
            statement: kind.to_string(),
            remedy: kind.remedy(),
        }
    }
}

impl From<&Note> for Note {
    fn from(note: &Note) -> Self {
        note.clone()
    }
}

/// Notes in the order in which they were found. A report shows each once, however often it was pushed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Notes(Vec<Note>);

impl Notes {
    pub fn push(&mut self, note: impl Into<Note>) {
        self.0.push(note.into());
    }

    /// Each as a shell user reads it.
    pub fn sentences(&self) -> Vec<String> {
        self.0.iter().map(Note::to_string).collect()
    }
}

impl Deref for Notes {
    type Target = [Note];

    fn deref(&self) -> &[Note] {
        &self.0
    }
}

impl<T: Into<Note>> Extend<T> for Notes {
    fn extend<I: IntoIterator<Item = T>>(&mut self, notes: I) {
        self.0.extend(notes.into_iter().map(Into::into));
    }
}

impl<T: Into<Note>> FromIterator<T> for Notes {
    fn from_iter<I: IntoIterator<Item = T>>(notes: I) -> Self {
        Self(notes.into_iter().map(Into::into).collect())
    }
}

impl IntoIterator for Notes {
    type Item = Note;
    type IntoIter = std::vec::IntoIter<Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'n> IntoIterator for &'n Notes {
    type Item = &'n Note;
    type IntoIter = std::slice::Iter<'n, Note>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}
