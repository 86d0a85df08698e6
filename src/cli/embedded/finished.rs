//! The report of a call, whichever task made it.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::keywords::reworded;
use crate::cli::options::OutputArgs;
use crate::cli::output::commit;
use crate::error::{Error, Result};
use crate::fit::FitResult;
use crate::notes::Audience;
use crate::progress::stop_if_cancelled;
use crate::report::csv::Field;
use crate::report::files::Staged;
use crate::report::task_result::{Detail, TaskResult};
use crate::report::{Report, terminal};

/// The report of any task.
pub trait AnyReport: Send + Sync {
    /// Whether the command would exit with 0.
    fn passed(&self) -> bool;
    /// What the command would write to stderr.
    fn warnings(&self) -> Vec<String>;
    /// What `--format json` would print.
    fn json(&self) -> Result<String>;
    /// What `--format csv` would print, by column.
    fn rows(&self) -> Vec<(String, Vec<Field<'_>>)>;
    /// What the command would print.
    fn summary(&self) -> String;
    /// The whole report, as a part of another page.
    fn html(&self) -> Result<String>;
    /// Writes what `--out` would write.
    fn write(&self, folder: &Path) -> Result<()>;
}

/// What a call gives.
#[derive(Clone)]
pub struct Finished {
    /// The result.
    pub report: Arc<dyn AnyReport>,
    /// The same, if it is that of `fit`.
    pub fit: Option<Arc<Report<FitResult>>>,
    /// The `findings` of its JSON, which are quick to get without its rows.
    pub findings: Value,
}

impl Finished {
    /// Also writes the files that `output` asks for.
    pub(super) fn new<T: TaskResult + Send + Sync + 'static>(
        report: Report<T>,
        output: &OutputArgs,
    ) -> Result<Self> {
        let staged = report.staging();
        Ok(Self::of(written(report, output, staged)?, None))
    }

    pub(super) fn of_fit(mut report: Report<FitResult>, output: &OutputArgs) -> Result<Self> {
        let model_file = report.stage_model()?;
        let report = written(report, output, model_file)?;
        Ok(Self::of(report.clone(), Some(report)))
    }

    pub(super) fn with_findings(self, mut findings: Value) -> Self {
        for finding in findings.as_array_mut().into_iter().flatten() {
            finding["message"] = reworded(finding["message"].as_str().unwrap_or_default()).into();
        }
        Self { findings, ..self }
    }

    fn of(report: Arc<dyn AnyReport>, fit: Option<Arc<Report<FitResult>>>) -> Self {
        Self {
            report,
            fit,
            findings: Value::Array(Vec::new()),
        }
    }
}

/// `report`, once its files and those in `staged` are in place.
fn written<T: TaskResult>(
    report: Report<T>,
    output: &OutputArgs,
    staged: Staged<'static>,
) -> Result<Arc<Report<T>>> {
    stop_if_cancelled();
    commit(report.read_by(Audience::Python), output, staged).map(Arc::new)
}

impl<T: TaskResult + Send + Sync> AnyReport for Report<T> {
    fn passed(&self) -> bool {
        Report::passed(self)
    }

    fn warnings(&self) -> Vec<String> {
        Report::warnings(self)
    }

    fn json(&self) -> Result<String> {
        serde_json::to_string(self).map_err(|error| Error::io("write", "JSON", &error.into()))
    }

    fn rows(&self) -> Vec<(String, Vec<Field<'_>>)> {
        Report::rows(self)
    }

    fn summary(&self) -> String {
        let mut document = self.document(Detail::Summary);
        document.reword(reworded);
        terminal::render(&document, false)
    }

    fn html(&self) -> Result<String> {
        self.html_page_and_fragment().map(|[_, fragment]| fragment)
    }

    fn write(&self, folder: &Path) -> Result<()> {
        Report::write(self, folder)
    }
}
