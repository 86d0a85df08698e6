//! The compiled part of the Python package. It passes arguments on, and decides nothing.

mod call;
mod error;
mod model;
mod numbers;
mod report;
mod waiting;

use std::ffi::OsString;

use pyo3::prelude::*;
use tensio::Temperature;
use tensio::cli::embedded::{describe_keywords, set_host_interpreter};

use error::{Error, raise};

/// A temperature such as "25C", in K.
#[pyfunction]
fn kelvin(temperature: &str) -> PyResult<f64> {
    temperature.parse().map(Temperature::kelvin).map_err(raise)
}

/// The keywords of a command, as JSON.
#[pyfunction]
fn keywords(command: &str) -> String {
    describe_keywords(command)
}

/// Runs the command line, and gives its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    // The libraries that `conform --python` should see are those beside the wheel.
    let executable = py
        .import("sys")
        .and_then(|sys| sys.getattr("executable")?.extract::<OsString>());
    if let Some(executable) = executable.ok().filter(|path| !path.is_empty()) {
        set_host_interpreter(executable.into());
    }
    py.detach(|| tensio::cli::exit_code(arguments.into_iter()))
}

#[pymodule]
fn _tensio(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<Error>())?;
    module.add_class::<model::Model>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<call::Frame>()?;
    module.add_function(wrap_pyfunction!(call::call, module)?)?;
    module.add_function(wrap_pyfunction!(keywords, module)?)?;
    module.add_function(wrap_pyfunction!(kelvin, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
