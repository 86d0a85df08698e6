//! Several subjects in one file.
//!
//! Each `[[subject]]` of a [`file`] is the [`Description`] of one job. The whole file is checked
//! before any job runs, and every job runs even after one that cannot.

mod document;
mod file;
mod report;

pub use file::schema;

use std::path::Path;

use super::description::Description;
use super::job::GradingJob;
use super::program::Interpreters;
use crate::catalogue::Catalogue;
use crate::error::{Error, ErrorKind, Result};
use crate::model::definition::Definition;
use crate::paths::report_name;
use crate::progress::Progress;
use crate::report::Report;
use report::SuiteReport;

/// The flags that the command line may give to every subject of a suite.
pub const SHARED_FLAGS: [&str; 2] = ["interpreter", "timeout"];

/// Runs the suite at `path`. `shared` has the flags of the command line.
pub fn run(
    path: &Path,
    shared: &Description,
    catalogue: &Catalogue,
    progress: Progress<'_>,
) -> Result<Report<SuiteReport>> {
    let file = Definition::read(path)?;
    let (name, subjects) = file::read(&file)?;
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let all = Vec::from_iter(subjects.iter().map(|subject| &subject.description));
    let mut jobs = Vec::new();
    for subject in &subjects {
        let description = with_shared(subject.description.clone(), shared)?;
        let job = GradingJob::new(description, &all, folder, catalogue);
        jobs.push(job.map_err(|error| match error.kind() {
            ErrorKind::Usage => file.locate(error, subject.span.clone()),
            _ => error,
        })?);
    }

    let mut report = SuiteReport {
        name: name.unwrap_or_else(|| report_name(path)),
        ..SuiteReport::default()
    };
    let mut inputs = vec![path.to_owned()];
    let mut interpreters = Interpreters::default();
    for (index, (subject, job)) in subjects.into_iter().zip(&jobs).enumerate() {
        progress(index as u64, jobs.len() as u64);
        let outcome = job.run(&mut interpreters, catalogue)?;
        inputs.extend(job.inputs(&outcome));
        report.add(&subject.name, subject.note, outcome);
        let later = &jobs[index + 1..];
        interpreters.keep(|launch| later.iter().any(|job| job.launch.as_ref() == Some(launch)));
    }
    Ok(Report::new(report, inputs))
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
