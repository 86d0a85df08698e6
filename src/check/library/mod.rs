//! The models that the arguments of `check` name: one by one, by the folder, or by the row.
//!
//! A model that is named by itself must be readable. In a library, which is a folder or the rows of
//! `--each`, a file or row that cannot be used becomes a failed check, and the rest still run.

mod columns;
mod rows;
mod search;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::CheckOptions;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::definition::report_name;
use crate::notes::Notes;
use crate::proof::outcome::Failure;
use crate::table::Source;
use crate::text::counted;

/// All that was named, in order, with ids that differ.
#[derive(Default)]
pub struct Library {
    pub entries: Vec<Entry>,
    /// The files that were read, besides those that each model knows of.
    pub inputs: Vec<PathBuf>,
    pub warnings: Notes,
    ids: HashSet<String>,
}

/// One model, or what should have been one.
pub enum Entry {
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
    pub fn gather(options: &CheckOptions, catalogue: &Catalogue) -> Result<Self> {
        let mut library = Self::default();
        match (&options.models[..], &options.each) {
            ([model], Some(path)) => {
                let template = catalogue.template(model)?;
                rows::add(&mut library, &template, path, options)
                    .map_err(|error| error.in_file(Source::label(path)))?;
            }
            (_, Some(_)) => {
                return Err(Error::usage("--each needs exactly one model")
                    .with_remedy("write it as `tensio check MODEL --each FILE`"));
            }
            ([], None) => library.add_named(catalogue.standards()?),
            (arguments, None) => library.add_arguments(arguments, catalogue)?,
        }
        Ok(library)
    }

    fn add_arguments(&mut self, arguments: &[String], catalogue: &Catalogue) -> Result<()> {
        let (mut folders, mut others) = (Vec::new(), Vec::new());
        for argument in arguments {
            let path = Path::new(argument);
            if !path.is_dir() || catalogue.has_model(argument)? {
                others.push(argument.clone());
            } else if !folders.contains(&path) {
                folders.push(path);
            }
        }
        self.add_named(catalogue.find_all(&others)?);
        (folders.into_iter()).try_for_each(|folder| self.add_folder(folder, catalogue))
    }

    fn add_named(&mut self, models: Vec<Model>) {
        self.ids.extend(models.iter().map(|model| model.id.clone()));
        self.entries.extend(models.into_iter().map(Entry::Named));
    }

    fn add_folder(&mut self, folder: &Path, catalogue: &Catalogue) -> Result<()> {
        let (folders, others): (Vec<PathBuf>, _) = contents(folder)?
            .into_iter()
            .partition(|path| path.is_dir());
        let files: Vec<PathBuf> = others.into_iter().filter(|p| is_model_file(p)).collect();
        if files.is_empty() {
            return Err(Error::usage("this folder has no model file")
                .in_file(folder.display())
                .with_remedy("name the folder that holds the .toml files itself"));
        }
        self.warn_of_subfolders(&folders);
        for path in files {
            let own = catalogue.id_of_file(&path)?;
            let id = match self.ids.contains(&own) {
                true => self.claim(&path.display().to_string()),
                false => self.claim(&own),
            };
            self.add_member(id, catalogue.model_from_file(&path), &path);
            self.inputs.push(path);
        }
        Ok(())
    }

    /// Their models are not checked, and a pass must not seem to cover them.
    fn warn_of_subfolders(&mut self, folders: &[PathBuf]) {
        for folder in folders {
            let paths = contents(folder).unwrap_or_default();
            let count = paths.iter().filter(|path| is_model_file(path)).count();
            if count > 0 {
                self.warnings.push(format!(
                    "the subfolder {} has {}, and was not checked; name it as well to check it",
                    report_name(folder),
                    counted(count, ".toml file")
                ));
            }
        }
    }

    /// `id`, with a number after it if an earlier entry has taken it.
    fn claim(&mut self, id: &str) -> String {
        let mut candidate = id.to_owned();
        for number in 2.. {
            if self.ids.insert(candidate.clone()) {
                break;
            }
            candidate = format!("{id}#{number}");
        }
        candidate
    }

    fn add_member(&mut self, id: String, model: Result<Model>, file: &Path) {
        self.entries.push(match model {
            Ok(model) => Entry::Member(Model { id, ..model }),
            Err(error) => Entry::Unusable {
                id,
                failure: failure(&error, file),
            },
        });
    }
}

/// What is in a folder, in name order and without hidden files.
fn contents(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut paths: Vec<PathBuf> = (entries.map_err(|e| Error::io("read", folder.display(), &e))?)
        .into_iter()
        .filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'))
        .map(|entry| entry.path())
        .collect();
    paths.sort();
    Ok(paths)
}

fn is_model_file(path: &Path) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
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
