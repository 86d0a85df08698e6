//! The compiled part of the Python package. It passes arguments on, and decides nothing.

mod model;
mod report;
mod waiting;

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use pyo3::exceptions::{PyException, PyValueError};
use pyo3::prelude::*;
use tensio::Temperature;
use tensio::cli::embedded::{Call, Columns, Finished, Keyword};

use model::Model;
use report::Report;

pyo3::create_exception!(
    tensio,
    Error,
    PyValueError,
    "Bad input. The message has the place, the cause and the remedy."
);

fn raise(error: tensio::Error) -> PyErr {
    Error::new_err(error.to_string())
}

#[derive(FromPyObject)]
enum KeywordValue {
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

/// Runs one command. `function` is the subject of `conform`.
#[pyfunction]
fn call(
    py: Python<'_>,
    command: String,
    arguments: Vec<String>,
    keywords: Vec<(String, KeywordValue)>,
    models: Vec<(String, Model)>,
    tables: Vec<(String, Columns)>,
    function: Option<Bound<'_, PyAny>>,
) -> PyResult<Report> {
    let models = models.into_iter().map(|(name, model)| (name, model.0));
    let keywords = keywords.into_iter().map(|(key, value)| (key, value.into()));
    let call = Call {
        command,
        arguments,
        keywords: keywords.collect(),
        models: models.collect(),
        tables,
    };
    let finished = match function {
        Some(function) => grade(call, function)?,
        None => waiting::interruptible(py, || call.run())?.map_err(raise)?,
    };
    Ok(Report(finished))
}

/// Grades a Python function. It is called on the caller's own thread, as its author expects.
fn grade(call: Call, function: Bound<'_, PyAny>) -> PyResult<Finished> {
    let py = function.py();
    let name = match function.getattr("__qualname__") {
        Ok(name) => name.to_string(),
        Err(_) => function.get_type().qualname()?.to_string(),
    };
    let function = function.unbind();
    let mut ask_python = |temperature, salinity| {
        Python::attach(|py| match ask(function.bind(py), temperature, salinity) {
            Ok(sigma) => Ok(sigma),
            Err(error) if error.is_instance_of::<PyException>(py) => Err(format!("raised {error}")),
            // KeyboardInterrupt and SystemExit are no refusals. They end the run.
            Err(error) => resume_unwind(Box::new(error)),
        })
    };
    let run = AssertUnwindSafe(|| py.detach(|| call.grade(&name, &mut ask_python)));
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
    Ok(answer.extract::<Option<f64>>()?.unwrap_or(f64::NAN))
}

/// A temperature such as "25C", in K.
#[pyfunction]
fn kelvin(temperature: &str) -> PyResult<f64> {
    temperature.parse().map(Temperature::kelvin).map_err(raise)
}

/// Runs the command line, and gives its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    // The libraries that `conform --python` should see are those beside the wheel.
    let executable = py
        .import("sys")
        .and_then(|sys| sys.getattr("executable")?.extract::<OsString>());
    if let Some(executable) = executable.ok().filter(|path| !path.is_empty()) {
        tensio::cli::embedded::set_host_interpreter(executable.into());
    }
    py.detach(|| tensio::cli::exit_code(arguments.into_iter()))
}

#[pymodule]
fn _tensio(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<Model>()?;
    module.add_class::<Report>()?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(kelvin, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
