//! The grading of one subject.
//!
//! A [`GradingJob`] is a [`Description`] that has been checked, with its model found. Running it grades the
//! program or the file that it names, and adds `advice` on what to type next.

mod advice;
mod function;
mod outcome;

pub use function::{GradedFunction, run_function};
pub use outcome::{JobOutcome, NotRun};

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::description::Description;
use super::notes::ConformNote;
use super::program::{Interpreters, Launch, Program};
use super::report::ConformReport;
use super::run::conform;
use super::subject::Subject;
use super::values::ValuesFile;
use super::verdict::PassCondition;
use crate::catalogue::Catalogue;
use crate::error::{ErrorKind, Result};
use crate::model::Model;
use crate::report::Report;
use crate::units::TemperatureUnit;

#[derive(Debug)]
pub struct GradingJob {
    pub model: Model,
    pub description: Description,
    /// The folder of the suite, from which its paths start.
    folder: Option<PathBuf>,
    /// For an expression.
    pub launch: Option<Launch>,
}

/// Grades the one subject of `description`.
pub fn run(description: Description, catalogue: &Catalogue) -> Result<Report<JobOutcome>> {
    let job = GradingJob::new(description, &[], None, catalogue)?;
    let outcome = job.run(&mut Interpreters::default(), catalogue)?;
    let inputs = job.inputs(&outcome);
    Ok(Report::new(outcome, inputs))
}

impl GradingJob {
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
    pub fn inputs(&self, outcome: &JobOutcome) -> Vec<PathBuf> {
        let mut inputs = self.model.paths.clone();
        inputs.extend(self.values_path().map(PathBuf::from));
        if let Some(report) = outcome.report() {
            inputs.extend_from_slice(&report.reading.paths);
        }
        inputs
    }

    /// A subject that cannot be run is an outcome too. Only a mistake in our own input is an error.
    pub fn run(
        &self,
        interpreters: &mut Interpreters,
        catalogue: &Catalogue,
    ) -> Result<JobOutcome> {
        let Self {
            model, description, ..
        } = self;
        let mut report = match self.attempt(model, description, false, interpreters, catalogue) {
            Err(error) if error.kind() == ErrorKind::Subject => {
                return Ok(JobOutcome::NotRun(NotRun::new(
                    description.label(),
                    model,
                    error,
                )));
            }
            result => result?,
        };
        if self.description.python.is_some()
            && (self.description.units.temperature)
                .is_some_and(|unit| unit != TemperatureUnit::Kelvin)
        {
            report.warnings.push(ConformNote::TemperatureUnitUnused);
        }
        report.advise_on_units(|code, found| advice::remedy(code, found, description));
        let inputs = |each: &Description| (each.units.temperature, each.units.salinity);
        report.passing_command =
            advice::passing_command(&report, description, catalogue, |model, trial| {
                let is_ordered = inputs(trial) == inputs(description)
                    && !report.verdict.fails(PassCondition::Order);
                self.attempt(model, trial, is_ordered, interpreters, catalogue)
                    .ok()
            });
        report.replacement_command = advice::replacement_command(&report, &self.description);
        Ok(JobOutcome::Graded(Box::new(report)))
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
        let (label, mut options) = (description.label(), description.options());
        options.order_is_checked = order_is_checked;
        let grade = |subject: Subject<'_>| conform(model, &label, subject, &options, catalogue);
        let Some(path) = self.values_path() else {
            let interpreter = self.launch.as_ref().map(|launch| interpreters.get(launch));
            let program = RefCell::new(Program::new(
                description,
                self.folder.as_deref(),
                interpreter,
            ));
            return grade(Subject::Code(&|requests, purpose| {
                program.borrow_mut().ask(requests, purpose)
            }));
        };
        let values = ValuesFile::read(&path, description, model, catalogue)?;
        let mut report = grade(Subject::File(&values.rows))?;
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
