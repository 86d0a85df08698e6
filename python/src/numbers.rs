//! Numbers that come from Python, as a list or as a NumPy array.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyList;

/// NumPy is not touched for a list, and so need not be installed.
pub enum Numbers<'py> {
    List(Vec<f64>),
    Array(PyReadonlyArray1<'py, f64>),
}

impl<'py> FromPyObject<'_, 'py> for Numbers<'py> {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        match object.is_instance_of::<PyList>() {
            true => Ok(Self::List(object.extract()?)),
            false => Ok(Self::Array(object.extract()?)),
        }
    }
}

impl Numbers<'_> {
    pub fn as_slice(&self) -> PyResult<&[f64]> {
        match self {
            Self::List(numbers) => Ok(numbers),
            Self::Array(array) => Ok(array.as_slice()?),
        }
    }
}
