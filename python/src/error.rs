//! The one exception of the package.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use tensio::cli::embedded::in_keywords;

pyo3::create_exception!(
    tensio,
    Error,
    PyValueError,
    "Bad input. The message has the place, the cause and the remedy."
);

pub fn raise(error: tensio::Error) -> PyErr {
    Error::new_err(in_keywords(error).to_string())
}
