//! The grading of one subject.
//!
//! A [`Job`] is a [`Description`] that has been checked, with its model found. Running it grades the
//! program or the file that it names, and adds `advice` on what to type next.

mod advice;
mod function;
mod outcome;

pub use function::{Function, run_function};
pub use outcome::{NotRun, Outcome};

use std::path::{Path, PathBuf};

use super::notes::ConformNote;
use super::program::{Interpreters, Launch, Program};
use super::values::Values;
use super::{ConformReport, Description, Options, conform};
use crate::catalogue::Catalogue;
use crate::error::{ErrorKind, Result};
use crate::model::Model;
use crate::report::Report;
use crate::units::TemperatureUnit;

#[derive(Debug)]
pub struct Job {
    pub model: Model,
    pub description: Description,
    /// The folder of the suite, from which its paths start.
    folder: Option<PathBuf>,
    /// For an expression.
    pub launch: Option<Launch>,
}

/// Grades the one subject of `description`.
pub fn run(description: Description, catalogue: &Catalogue) -> Result<Report<Outcome>> {
    let job = Job::new(description, &[], None, catalogue)?;
    let outcome = job.run(&mut Interpreters::default(), catalogue)?;
    let inputs = job.inputs(&outcome);
    Ok(Report::new(outcome, inputs))
}

impl Job {
    /// Finds every mistake in the description that can be found without running the subject.
    /// `others` are the subjects of the same suite.
    pub fn new(
        description: Description,
        others: &[&Description],
        folder: Option<&Path>,
        catalogue: &Catalogue,
    ) -> Result<Self> {
        description.check_subject()?;
        let model = find_model(
            description.model.as_deref().unwrap_or_default(),
            folder,
            catalogue,
        )?;
        description.options().check_grading(&model, catalogue)?;
        Ok(Self {
            model,
            launch: (description.python.is_some())
                .then(|| Launch::new(&description, others, folder)),
            description,
            folder: folder.map(Path::to_owned),
        })
    }

    /// The files that it has read, which no output may replace.
    pub fn inputs(&self, outcome: &Outcome) -> Vec<PathBuf> {
        let mut inputs = self.model.paths.clone();
        inputs.extend(self.values_path().map(PathBuf::from));
        if let Some(report) = outcome.report() {
            inputs.extend_from_slice(&report.reading.paths);
        }
        inputs
    }

    /// A subject that cannot be run is an outcome too. Only a mistake in our own input is an error.
    pub fn run(&self, interpreters: &mut Interpreters, catalogue: &Catalogue) -> Result<Outcome> {
        let mut report = match self.attempt(
            &self.model,
            &self.description,
            false,
            interpreters,
            catalogue,
        ) {
            Ok(report) => report,
            Err(error) if error.kind() == ErrorKind::Subject => {
                return Ok(Outcome::NotRun(NotRun::new(self, error)));
            }
            Err(error) => return Err(error),
        };
        if self.description.python.is_some()
            && (self.description.units.temperature)
                .is_some_and(|unit| unit != TemperatureUnit::Kelvin)
        {
            report.warnings.push(ConformNote::TemperatureUnitUnused);
        }
        advice::add_remedies(&mut report, &self.description);
        report.passing_command = advice::passing_command(self, &report, interpreters, catalogue);
        report.replacement_command = advice::replacement_command(&report, &self.description);
        Ok(Outcome::Graded(Box::new(report)))
    }

    /// Grades the subject against `model` and by `description`, which need not be the job's own.
    fn attempt(
        &self,
        model: &Model,
        description: &Description,
        order_is_checked: bool,
        interpreters: &mut Interpreters,
        catalogue: &Catalogue,
    ) -> Result<ConformReport> {
        let options = Options {
            order_is_checked,
            ..description.options()
        };
        let Some(path) = self.values_path() else {
            let interpreter = self.launch.as_ref().map(|launch| interpreters.get(launch));
            let mut program = Program::new(description, self.folder.as_deref(), interpreter);
            return conform(model, &mut program, &options, catalogue);
        };
        let mut values = Values::read(&path, description, model, catalogue)?;
        let mut report = conform(model, &mut values, &options, catalogue)?;
        report.reading = values.reading;
        report.warnings = values.warnings.into_iter().chain(report.warnings).collect();
        Ok(report)
    }

    fn values_path(&self) -> Option<String> {
        let file = self.description.values.as_ref()?;
        Some(match &self.folder {
            Some(folder) if !file.starts_with('@') => {
                folder.join(file).to_string_lossy().into_owned()
            }
            _ => file.clone(),
        })
    }
}

/// A built-in model, or else a file beside the suite, or else a file here.
fn find_model(name: &str, folder: Option<&Path>, catalogue: &Catalogue) -> Result<Model> {
    match folder.map(|folder| folder.join(name)) {
        Some(path) if path.is_file() && catalogue.model(name).is_err() => {
            catalogue.model_from_file(path)
        }
        _ => catalogue.find(name),
    }
}
