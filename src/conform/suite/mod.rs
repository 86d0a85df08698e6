//! Several subjects in one file.
//!
//! Each `[[subject]]` of a [`file`] is the [`Description`] of one job. The whole file is checked
//! before any job runs, and every job runs even after one that cannot.

mod document;
mod file;
mod report;

pub use file::schema;

use std::path::Path;

use super::Description;
use super::job::Job;
use super::program::Interpreters;
use crate::catalogue::Catalogue;
use crate::error::{Error, ErrorKind, Result};
use crate::model::definition::Definition;
use crate::paths::report_name;
use crate::progress::Progress;
use crate::report::Report;
use file::Subject;
use report::SuiteReport;

/// The flags that the command line may give to every subject of a suite.
pub const SHARED_FLAGS: [&str; 2] = ["interpreter", "timeout"];

/// A job, and what the report says of it.
struct Entry {
    name: String,
    note: Option<String>,
    job: Job,
}

/// Runs the suite at `path`. `shared` has the flags of the command line.
pub fn run(
    path: &Path,
    shared: &Description,
    catalogue: &Catalogue,
    progress: Progress<'_>,
) -> Result<Report<SuiteReport>> {
    let file = Definition::read(path)?;
    let suite = file::read(&file)?;
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let entries = entries(&suite.subjects, &file, folder, shared, catalogue)?;

    let mut report = SuiteReport::new(suite.name.unwrap_or_else(|| report_name(path)));
    let mut inputs = vec![path.to_owned()];
    let mut interpreters = Interpreters::default();
    for (index, Entry { name, note, job }) in entries.iter().enumerate() {
        progress(index as u64, entries.len() as u64);
        let outcome = job.run(&mut interpreters, catalogue)?;
        inputs.extend(job.inputs(&outcome));
        report.add(name, note.clone(), outcome);
        let later = &entries[index + 1..];
        interpreters.keep(|launch| {
            later
                .iter()
                .any(|entry| entry.job.launch.as_ref() == Some(launch))
        });
    }
    Ok(Report::new(report, inputs))
}

fn entries(
    subjects: &[Subject],
    file: &Definition,
    folder: Option<&Path>,
    shared: &Description,
    catalogue: &Catalogue,
) -> Result<Vec<Entry>> {
    if subjects.is_empty() {
        return Err(Error::definition("the suite has no subjects")
            .in_file(&file.name)
            .with_remedy(
                "add a [[subject]] table with `model` and one of `command`, `python` and `values`",
            ));
    }
    let all = Vec::from_iter(subjects.iter().map(|subject| &subject.description));
    let mut entries: Vec<Entry> = Vec::new();
    for (subject, number) in subjects.iter().zip(1..) {
        let description = with_shared(subject.description.clone(), shared)?;
        let name =
            (subject.name.clone()).unwrap_or_else(|| format!("{} ({number})", description.label()));
        let job =
            Job::new(description, &all, folder, catalogue).map_err(|error| match error.kind() {
                ErrorKind::Usage => file.locate(error, subject.span.clone()),
                _ => error,
            })?;
        if entries.iter().any(|earlier| earlier.name == name) {
            let cause = format!("two subjects are named `{name}`");
            return Err(file.mistake(subject.span.clone(), cause, "give each its own name"));
        }
        entries.push(Entry {
            name,
            note: subject.note.clone(),
            job,
        });
    }
    Ok(entries)
}

/// Fills in the [`SHARED_FLAGS`] that a subject does not give itself.
fn with_shared(mut own: Description, shared: &Description) -> Result<Description> {
    if own.timeout.is_none() {
        own = own.with("timeout", shared.timeout)?;
    }
    if let Some(interpreter) = &shared.interpreter
        && own.python.is_some()
        && own.interpreter.is_none()
    {
        // The subjects run in the suite's folder, but this path starts from here.
        let path = match interpreter.components().count() {
            0 | 1 => interpreter.clone(),
            _ => std::path::absolute(interpreter)
                .map_err(|error| Error::io("find", interpreter.display(), &error))?,
        };
        own = own.with("interpreter", [path.display()])?;
    }
    Ok(own)
}
