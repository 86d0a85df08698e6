//! A finished task, in each form that Python shows.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};
use tensio::cli::embedded::{AnyReport, Finished, ModelText};
use tensio::{Field, FitResult};

use crate::error::{Error, raise};
use crate::model::Model;
use crate::waiting::interruptible;

#[pyclass(frozen, module = "tensio._tensio")]
pub struct Report(pub Finished);

#[pymethods]
impl Report {
    #[getter]
    fn passed(&self) -> bool {
        self.0.report.passed()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.report.warnings()
    }

    /// As JSON.
    fn findings(&self) -> String {
        self.0.findings.to_string()
    }

    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let columns = PyDict::new(py);
        for (mut heading, fields) in py.detach(|| self.0.report.rows()) {
            // A column of the user's text may have the name of one of ours.
            while columns.contains(&heading)? {
                heading.push('_');
            }
            let values = fields.into_iter().map(|field| match field {
                Field::Whole(number) => number.into_bound_py_any(py),
                Field::Number(number) => number.into_bound_py_any(py),
                Field::Text(text) if text.is_empty() => Ok(py.None().into_bound(py)),
                Field::Text(text) => Ok(PyString::new(py, &text).into_any()),
            });
            columns.set_item(heading, values.collect::<PyResult<Vec<_>>>()?)?;
        }
        Ok(columns)
    }

    fn json(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |report| report.json())
    }

    fn summary(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |report| Ok(report.summary()))
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |report| report.html())
    }

    fn write(&self, py: Python<'_>, folder: PathBuf) -> PyResult<()> {
        self.render(py, move |report| report.write(&folder))
    }

    fn model(&self) -> PyResult<Model> {
        let fit = self.fit()?;
        Ok(Model {
            model: fit.model().clone(),
            text: ModelText::of_fit(fit).map(Some),
        })
    }

    fn standard_errors(&self) -> PyResult<Vec<(&str, f64)>> {
        let fit = self.fit()?;
        Ok(in_order(&fit.parameter_names, &fit.standard_errors))
    }

    fn parameters(&self) -> PyResult<Vec<(&str, f64)>> {
        let fit = self.fit()?;
        Ok(in_order(&fit.parameter_names, &fit.parameters))
    }

    fn covariance(&self) -> PyResult<Option<Vec<Vec<f64>>>> {
        Ok(self.fit()?.covariance.clone())
    }

    fn chi_square(&self) -> PyResult<f64> {
        Ok(self.fit()?.chi_square)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.fit()?.save(path).map_err(raise)
    }
}

impl Report {
    fn render<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&dyn AnyReport) -> tensio::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let report = Arc::clone(&self.0.report);
        interruptible(py, move || work(&*report))
    }

    fn fit(&self) -> PyResult<&tensio::Report<FitResult>> {
        let fit = self.0.fit.as_deref();
        fit.ok_or_else(|| Error::new_err("only the report of a fit has a model"))
    }
}

fn in_order<'a>(names: &'a [String], values: &BTreeMap<String, f64>) -> Vec<(&'a str, f64)> {
    let named = |name: &'a String| Some((name.as_str(), *values.get(name)?));
    names.iter().filter_map(named).collect()
}
