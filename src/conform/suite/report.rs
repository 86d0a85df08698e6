//! The result of a suite. It passes when every subject was run and passes.

use serde::Serialize;

use crate::conform::job::JobOutcome;
use crate::error::{Error, ErrorKind};
use crate::notes::Notes;
use crate::report::task_result::TaskResult;

#[derive(Debug, Default, Serialize)]
pub struct SuiteReport {
    pub name: String,
    pub subjects: Vec<Member>,
    #[serde(skip)]
    pub warnings: Notes,
}

#[derive(Debug, Serialize)]
pub struct Member {
    pub name: String,
    pub note: Option<String>,
    pub passed: bool,
    #[serde(flatten)]
    pub outcome: JobOutcome,
}

impl SuiteReport {
    /// Records how `job` fared.
    pub fn add(&mut self, name: &str, note: Option<String>, outcome: JobOutcome) {
        let warnings = outcome.notes().iter();
        (self.warnings).extend(warnings.map(|warning| warning.clone().at(name)));
        self.subjects.push(Member {
            name: name.to_owned(),
            note,
            passed: outcome.passed(),
            outcome,
        });
    }

    pub fn passed(&self) -> bool {
        self.subjects.iter().all(|member| member.passed)
    }

    /// What is said, with exit 3, of the subjects that could not be run.
    pub fn error(&self) -> Option<Error> {
        let note = |member: &Member| Some(format!("{}: {}", member.name, member.outcome.error()?));
        let notes = Vec::from_iter(self.subjects.iter().filter_map(note));
        let (count, all) = (notes.len(), self.subjects.len());
        let cause = format!("{count} of {all} subjects could not be run");
        (count > 0).then(|| Error::new(ErrorKind::Subject, cause).with_note(notes.join("\n")))
    }
}
