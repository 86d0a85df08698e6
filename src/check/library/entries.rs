//! The models that `check` is given, with ids that differ.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::notes::Notes;
use crate::paths::report_name;
use crate::proof::outcome::Failure;

/// All that was named, in order.
#[derive(Default)]
pub struct Library {
    pub entries: Vec<LibraryEntry>,
    /// The files that were read, besides those that each model knows of.
    pub inputs: Vec<PathBuf>,
    pub warnings: Notes,
    /// Each id that is taken, with the last number that was tried after it.
    ids: HashMap<String, usize>,
}

/// One model, or what should have been one.
pub enum LibraryEntry {
    /// One that an argument names.
    Named(Model),
    /// One of a folder or a table.
    Member(Model),
    Unusable {
        id: String,
        failure: Failure,
    },
}

impl Library {
    pub(super) fn add_named(&mut self, models: Vec<Model>) {
        self.ids
            .extend(models.iter().map(|model| (model.id.clone(), 1)));
        self.entries
            .extend(models.into_iter().map(LibraryEntry::Named));
    }

    pub(super) fn has(&self, id: &str) -> bool {
        self.ids.contains_key(id)
    }

    /// `id`, with a number after it if an earlier entry has taken it.
    pub(super) fn claim(&mut self, id: &str) -> String {
        let mut candidate = id.to_owned();
        while self.has(&candidate) {
            let number = self.ids.entry(id.to_owned()).or_default();
            *number += 1;
            candidate = format!("{id}#{number}");
        }
        self.ids.insert(candidate.clone(), 1);
        candidate
    }

    pub(super) fn add_member(&mut self, id: String, model: Result<Model>, file: &Path) {
        self.entries.push(match model {
            Ok(model) => LibraryEntry::Member(Model { id, ..model }),
            Err(error) => LibraryEntry::Unusable {
                id,
                failure: failure(&error, file),
            },
        });
    }
}

/// An error as the failure of the check `definition`.
fn failure(error: &Error, file: &Path) -> Failure {
    // The mistake may be in a table that the model file names.
    let file = report_name(error.file().map_or(file, Path::new));
    let line = error.line().map(|line| format!(", line {line}"));
    let remedy = error.remedy().map(|remedy| format!("; {remedy}"));
    Failure {
        temperature: f64::NAN,
        message: format!(
            "in {file}{}: {}{}",
            line.unwrap_or_default(),
            error.cause(),
            remedy.unwrap_or_default()
        ),
        file: Some(file),
        line: error.line(),
        ..Failure::default()
    }
}
