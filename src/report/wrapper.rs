//! The public face of every result: its verdict, its JSON and its report folder.

use std::collections::HashSet;
use std::fmt;
use std::io::{self, BufWriter, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use super::csv::Field;
use super::document::{Document, Fact};
use super::files::Staged;
use super::plot::PlotFormat;
use super::task_result::{Detail, TaskResult};
use super::{terminal, terms};
use crate::error::Result;
use crate::notes::{Audience, Note};

const SCHEMA_VERSION: u32 = 1;

/// The result of a task, with all that its command can print or write.
///
/// It dereferences to the result, which has the figures of that task. It serialises as the JSON of
/// the command, and displays as the summary that the command prints.
#[derive(Clone, Debug)]
pub struct Report<T> {
    result: T,
    inputs: Vec<PathBuf>,
    title: Option<String>,
    meta: Vec<(String, String)>,
    signatures: Vec<String>,
    audience: Audience,
    pub(crate) plot_format: PlotFormat,
}

impl<T: TaskResult> Report<T> {
    /// `inputs` are the files that the task read. No output may replace one of them.
    pub(crate) fn new(result: T, inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            result,
            inputs: inputs.into_iter().map(Into::into).collect(),
            title: None,
            meta: Vec::new(),
            signatures: Vec::new(),
            audience: Audience::Shell,
            plot_format: PlotFormat::Svg,
        }
    }

    /// Whether the command would exit with 0.
    pub fn passed(&self) -> bool {
        self.result.passed()
    }

    /// What the user should know, besides the verdict.
    pub fn warnings(&self) -> Vec<String> {
        self.worded_notes(self.audience)
    }

    /// The same, each with its code.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        // Several models or files may have raised the same one.
        let mut seen = HashSet::new();
        (self.result.notes().iter()).filter(move |note| seen.insert(*note))
    }

    /// The table that `--format csv` prints, by column. Each heading is without its unit, which is K,
    /// g/kg or mN/m. A command with no such table gives no columns.
    pub fn rows(&self) -> Vec<(String, Vec<Field<'_>>)> {
        (self.result.rows()).map_or(Vec::new(), |rows| rows.into_columns())
    }

    /// Adds a line to the heading of the report, as `--meta` does.
    #[must_use]
    pub fn with_meta(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.meta.push((key.into(), value.into()));
        self
    }

    /// Replaces the title of the report, as `--title` does.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// Adds a line for the name, date and signature of whoever has this role, as `--sign` does.
    #[must_use]
    pub fn with_signature(mut self, role: impl Into<String>) -> Self {
        self.signatures.push(role.into());
        self.result.withhold_advice();
        self
    }

    /// Writes `report.md`, `report.json`, `report.html` and the plots, as `--out` does.
    ///
    /// # Errors
    ///
    /// If a file cannot be written, is one that the task read, or is there already and was not written
    /// by tensio. The folder is then unchanged.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<()> {
        let mut staged = self.staging();
        self.stage(folder.as_ref(), &mut staged)?;
        staged.commit()
    }

    /// An empty set of new files, which refuses to replace the task's inputs.
    pub(crate) fn staging<'a>(&self) -> Staged<'a> {
        Staged::protecting(&self.inputs)
    }

    pub(crate) fn read_by(self, audience: Audience) -> Self {
        Self { audience, ..self }
    }

    /// A report is the same whoever ran the task, and one that is signed holds no advice.
    fn audience_of_record(&self) -> Audience {
        match self.signatures.is_empty() {
            true => Audience::Shell,
            false => Audience::Record,
        }
    }

    fn worded_notes(&self, audience: Audience) -> Vec<String> {
        self.notes().map(|note| note.worded(audience)).collect()
    }

    pub(crate) fn result_mut(&mut self) -> &mut T {
        &mut self.result
    }

    pub(crate) fn document(&self, detail: Detail) -> Document {
        let mut document = self.result.document(detail);
        document.user_title.clone_from(&self.title);
        document.meta = self.meta.iter().cloned().map(Fact::from).collect();
        document.warnings = self.worded_notes(match document.is_record {
            true => Audience::Record,
            false => self.audience_of_record(),
        });
        if detail == Detail::Full {
            document.signatures.clone_from(&self.signatures);
            terms::define_at_first_use(&mut document);
        }
        document
    }

    pub(crate) fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        // serde_json makes many small writes, which are slow through `dyn Write`.
        let mut out = BufWriter::with_capacity(1 << 16, out);
        serde_json::to_writer_pretty(&mut out, self)?;
        out.write_all(b"\n")?;
        out.flush()
    }

    /// JSON has each key once, so the values of a repeated key are joined.
    fn meta_by_key(&self) -> serde_json::Map<String, serde_json::Value> {
        let mut by_key = serde_json::Map::new();
        for (key, value) in &self.meta {
            let joined = match by_key.get(key).and_then(|text| text.as_str()) {
                Some(earlier) => format!("{earlier}; {value}"),
                None => value.clone(),
            };
            by_key.insert(key.clone(), joined.into());
        }
        by_key
    }
}

impl<T> Deref for Report<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.result
    }
}

impl<T: TaskResult> fmt::Display for Report<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&terminal::render(&self.document(Detail::Summary), false))
    }
}

impl<T: TaskResult> Serialize for Report<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct ResultJson<'a, T> {
            schema_version: u32,
            tool_version: &'a str,
            command: &'a str,
            passed: bool,
            warnings: &'a [String],
            notes: Vec<serde_json::Value>,
            #[serde(skip_serializing_if = "Option::is_none")]
            title: Option<&'a str>,
            meta: serde_json::Map<String, serde_json::Value>,
            #[serde(flatten)]
            result: &'a T,
        }
        let warnings = self.worded_notes(self.audience_of_record());
        let notes = (self.notes().zip(&warnings))
            .map(|(note, message)| serde_json::json!({ "code": note.code(), "message": message }));
        let json = ResultJson {
            schema_version: SCHEMA_VERSION,
            tool_version: env!("CARGO_PKG_VERSION"),
            command: T::COMMAND,
            passed: self.passed(),
            warnings: &warnings,
            notes: notes.collect(),
            title: self.title.as_deref(),
            meta: self.meta_by_key(),
            result: &self.result,
        };
        json.serialize(serializer)
    }
}
