//! One command, run on the objects of Python.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use tensio::cli::embedded::{Call, Finished, FrameCells, FrameColumn, Keyword, MemoryTable};

use crate::error::raise;
use crate::model::Model;
use crate::numbers::Numbers;
use crate::report::Report;
use crate::waiting::interruptible;

/// A data frame, as the reader takes it.
#[pyclass(frozen, from_py_object, module = "tensio._tensio")]
#[derive(Clone)]
pub struct Frame(MemoryTable);

#[pymethods]
impl Frame {
    /// Each column has its headings, and then either its numbers or its texts.
    #[new]
    fn new(
        name: &str,
        columns: Vec<(Vec<String>, Option<Numbers<'_>>, Vec<String>)>,
    ) -> PyResult<Self> {
        let mut frame = Vec::new();
        for (headings, numbers, texts) in &columns {
            frame.push(FrameColumn {
                headings: headings.clone(),
                cells: match numbers {
                    Some(numbers) => FrameCells::Numbers(numbers.as_slice()?),
                    None => FrameCells::Texts(texts),
                },
            });
        }
        MemoryTable::of_frame(name, &frame).map(Self).map_err(raise)
    }
}

#[derive(FromPyObject)]
pub enum KeywordValue {
    Switch(bool),
    Words(Vec<String>),
}

impl From<KeywordValue> for Keyword {
    fn from(value: KeywordValue) -> Self {
        match value {
            KeywordValue::Switch(on) => Self::Switch(on),
            KeywordValue::Words(words) => Self::Words(words),
        }
    }
}

/// Runs one command. `subject` is the name and the function that `conform` grades.
#[pyfunction]
pub fn call(
    py: Python<'_>,
    command: String,
    arguments: Vec<String>,
    keywords: Vec<(String, KeywordValue)>,
    models: Vec<(String, PyRef<'_, Model>)>,
    frames: Vec<Frame>,
    subject: Option<(String, Py<PyAny>)>,
) -> PyResult<Report> {
    let models = (models.into_iter()).map(|(name, held)| (name, held.model.clone()));
    let keywords = keywords.into_iter().map(|(key, value)| (key, value.into()));
    let call = Call {
        command,
        arguments,
        keywords: keywords.collect(),
        models: models.collect(),
        tables: frames.into_iter().map(|frame| frame.0).collect(),
    };
    let finished = match subject {
        Some((name, function)) => grade(py, call, &name, &function)?,
        None => interruptible(py, || call.run())?,
    };
    Ok(Report(finished))
}

/// Grades a Python function. It is called on the caller's own thread, as its author expects.
fn grade(py: Python<'_>, call: Call, name: &str, function: &Py<PyAny>) -> PyResult<Finished> {
    let mut ask_python = |temperature, salinity| {
        Python::attach(|py| match ask(function.bind(py), temperature, salinity) {
            Ok(sigma) => Ok(sigma),
            Err(error) if error.is_instance_of::<PyException>(py) => Err(format!("raised {error}")),
            // KeyboardInterrupt and SystemExit are no refusals. They end the run.
            Err(error) => resume_unwind(Box::new(error)),
        })
    };
    let run = AssertUnwindSafe(|| py.detach(|| call.grade(name, &mut ask_python)));
    match catch_unwind(run).map_err(|payload| payload.downcast::<PyErr>()) {
        Ok(finished) => finished.map_err(raise),
        Err(Ok(interruption)) => Err(*interruption),
        Err(Err(panic)) => resume_unwind(panic),
    }
}

fn ask(function: &Bound<'_, PyAny>, temperature: f64, salinity: Option<f64>) -> PyResult<f64> {
    function.py().check_signals()?;
    let answer = match salinity {
        Some(salinity) => function.call1((temperature, salinity))?,
        None => function.call1((temperature,))?,
    };
    answer.extract()
}
