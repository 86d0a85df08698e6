//! How a job ended: with a report, or with a subject that could not be run.

use serde::Serialize;

use crate::conform::{ConformReport, Grade};
use crate::error::Error;
use crate::model::Model;
use crate::paths::without_folders;

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum JobOutcome {
    Graded(Box<ConformReport>),
    NotRun(NotRun),
}

/// It has the main keys of a graded subject, so that a script need not look first.
#[derive(Debug, Serialize)]
pub struct NotRun {
    pub subject: String,
    pub model: String,
    grade: Grade,
    max_abs: Option<f64>,
    graded_range: Option<[f64; 2]>,
    findings: [(); 0],
    /// The error, as a report may hold it.
    #[serde(rename = "error")]
    pub reason: String,
    #[serde(skip)]
    pub error: Error,
}

impl NotRun {
    pub(super) fn new(subject: String, model: &Model, error: Error) -> Self {
        Self {
            subject,
            model: model.id.clone(),
            grade: Grade::Fail,
            max_abs: None,
            graded_range: None,
            findings: [],
            reason: without_folders(&error.to_string()),
            error,
        }
    }
}

impl JobOutcome {
    pub fn report(&self) -> Option<&ConformReport> {
        match self {
            Self::Graded(report) => Some(report),
            Self::NotRun(_) => None,
        }
    }

    /// Why the subject could not be run.
    pub fn error(&self) -> Option<&Error> {
        match self {
            Self::Graded(_) => None,
            Self::NotRun(not_run) => Some(&not_run.error),
        }
    }

    pub fn model_id(&self) -> &str {
        match self {
            Self::Graded(report) => &report.model_id,
            Self::NotRun(not_run) => &not_run.model,
        }
    }
}
