//! The base of the class `Model`: one number, and flat lists and arrays of them.

use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict, PyFloat, PyInt, PyString};
use tensio::cli::embedded::{Cancelled, ModelText, Points, open_model, own_threads};
use tensio::{Evaluation, RangeStatus};

use crate::error::{Error, raise};
use crate::numbers::Numbers;

/// The id, the text and the path of a model file.
type Pickled = (String, String, PathBuf);
type Evaluated<Values, Statuses> = (Values, Values, Values, Statuses);

#[pyclass(frozen, subclass, module = "tensio._tensio")]
pub struct Model {
    pub model: tensio::Model,
    /// A built-in model has none, since its id is enough. A fit that cannot be saved has the reason.
    pub text: tensio::Result<Option<ModelText>>,
}

/// What a model can be made from.
#[derive(FromPyObject)]
enum Origin<'py> {
    Fitted(PyRef<'py, Model>),
    Pickled(Pickled),
    Argument(PathBuf),
}

#[pymethods]
impl Model {
    #[new]
    fn new(model: &Bound<'_, PyAny>) -> PyResult<Self> {
        let refusal = "a model is a built-in id or a path\n  help: write Model(\"water\")";
        let origin = (model.extract()).map_err(|_| Error::new_err(refusal))?;
        let (model, text) = match origin {
            Origin::Fitted(other) => (other.model.clone(), other.text.clone()),
            Origin::Pickled((id, text, path)) => {
                let text = ModelText { id, text, path };
                (text.model().map_err(raise)?, Ok(Some(text)))
            }
            Origin::Argument(argument) => {
                let (model, text) = open_model(&argument.to_string_lossy()).map_err(raise)?;
                (model, Ok(text))
            }
        };
        Ok(Self { model, text })
    }

    fn _pickled(&self) -> PyResult<Option<Pickled>> {
        let text = self.text.clone().map_err(raise)?;
        Ok(text.map(|ModelText { id, text, path }| (id, text, path)))
    }

    /// The built-in id, or the stem of the file.
    #[getter]
    fn id(&self) -> &str {
        self.model.id()
    }

    /// The formula, as its model file has it.
    #[getter]
    fn formula(&self) -> &str {
        self.model.formula()
    }

    /// How to cite the model, if its file says.
    #[getter]
    fn citation(&self) -> Option<&str> {
        self.model.citation()
    }

    /// The constants that `fit` adjusts, by name.
    #[getter]
    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.model.parameters().into_py_dict(py)
    }

    /// The surface tension in mN/m, at a temperature in K and, for seawater, a salinity in g/kg.
    ///
    /// A number gives a float, and a list gives a list. A NumPy array or a column of a data frame
    /// gives a NumPy array. One temperature may also be a string with its unit, such as "25C".
    /// A point outside the model's range raises `Error`.
    #[pyo3(signature = (temperature, salinity = None))]
    fn sigma<'py>(
        this: &Bound<'py, Self>,
        temperature: &Bound<'py, PyAny>,
        salinity: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        // One point is answered here, since a call through Python would take longer than the formula.
        if !(is_plain(temperature) && salinity.is_none_or(is_plain)) {
            return this.call_method1("_sigma_of_any", (temperature, salinity));
        }
        let kelvin = [temperature.extract()?];
        let salinity = salinity.map(|value| value.extract()).transpose()?;
        let salinities = salinity.as_ref().map(std::slice::from_ref);
        let points = Points::new(&this.get().model, &kelvin, salinities);
        let sigma = points.and_then(|points| points.sigma(0)).map_err(raise)?;
        Ok(PyFloat::new(this.py(), sigma).into_any())
    }

    #[pyo3(signature = (kelvins, salinities = None))]
    fn _sigma_list(
        &self,
        py: Python<'_>,
        kelvins: Vec<f64>,
        salinities: Option<Vec<f64>>,
    ) -> PyResult<Vec<f64>> {
        let mut sigmas = vec![0.0; kelvins.len()];
        let points = Points::new(&self.model, &kelvins, salinities.as_deref()).map_err(raise)?;
        fill(py, points, &mut sigmas).map(|()| sigmas)
    }

    /// NumPy makes the array, since it asks the system for large pages.
    #[pyo3(signature = (sigmas, kelvins, salinities = None))]
    fn _sigma_array(
        &self,
        py: Python<'_>,
        mut sigmas: PyReadwriteArray1<'_, f64>,
        kelvins: Numbers<'_>,
        salinities: Option<Numbers<'_>>,
    ) -> PyResult<()> {
        fill(
            py,
            self.points(&kelvins, &salinities)?,
            sigmas.as_slice_mut()?,
        )
    }

    #[pyo3(signature = (kelvins, salinities = None))]
    #[expect(clippy::type_complexity, reason = "it is a tuple of lists")]
    fn _evaluate_list<'py>(
        &self,
        py: Python<'py>,
        kelvins: Numbers<'_>,
        salinities: Option<Numbers<'_>>,
    ) -> PyResult<Evaluated<Vec<Option<f64>>, Vec<Bound<'py, PyString>>>> {
        let all = evaluate(py, self.points(&kelvins, &salinities)?)?;
        let each = |value: fn(&Evaluation) -> Option<f64>| all.iter().map(value).collect();
        let status = |point: &Evaluation| PyString::intern(py, &point.range_status.to_string());
        Ok((
            each(|point| Some(point.sigma)),
            each(|point| point.uncertainty),
            each(|point| point.slope),
            all.iter().map(status).collect(),
        ))
    }

    /// The last array says which points are valid. The others are extrapolated.
    #[expect(clippy::type_complexity, reason = "it is a tuple of arrays")]
    #[pyo3(signature = (kelvins, salinities = None))]
    fn _evaluate_array<'py>(
        &self,
        py: Python<'py>,
        kelvins: Numbers<'_>,
        salinities: Option<Numbers<'_>>,
    ) -> PyResult<Evaluated<Bound<'py, PyArray1<f64>>, Bound<'py, PyArray1<bool>>>> {
        let all = evaluate(py, self.points(&kelvins, &salinities)?)?;
        let each = |value: fn(&Evaluation) -> Option<f64>| {
            let values = all.iter().map(|point| value(point).unwrap_or(f64::NAN));
            Vec::from_iter(values).into_pyarray(py)
        };
        let is_valid = all
            .iter()
            .map(|point| point.range_status == RangeStatus::Valid);
        Ok((
            each(|point| Some(point.sigma)),
            each(|point| point.uncertainty),
            each(|point| point.slope),
            Vec::from_iter(is_valid).into_pyarray(py),
        ))
    }
}

impl Model {
    fn points<'a>(
        &'a self,
        kelvins: &'a Numbers<'_>,
        salinities: &'a Option<Numbers<'_>>,
    ) -> PyResult<Points<'a>> {
        let salinities = salinities.as_ref().map(Numbers::as_slice).transpose()?;
        Points::new(&self.model, kelvins.as_slice()?, salinities).map_err(raise)
    }
}

/// Whether it is a number that can carry no unit and no mask.
fn is_plain(value: &Bound<'_, PyAny>) -> bool {
    value.is_exact_instance_of::<PyFloat>() || value.is_exact_instance_of::<PyInt>()
}

fn fill(py: Python<'_>, points: Points<'_>, sigmas: &mut [f64]) -> PyResult<()> {
    on_threads(py, points, || points.fill(sigmas))
}

fn evaluate(py: Python<'_>, points: Points<'_>) -> PyResult<Vec<Evaluation>> {
    on_threads(py, points, || points.evaluate())
}

fn on_threads<T: Send>(
    py: Python<'_>,
    points: Points<'_>,
    work: impl FnOnce() -> tensio::Result<T> + Send,
) -> PyResult<T> {
    let result = match points.takes_threads() {
        true => py.detach(|| own_threads(Cancelled::default())?.install(work)),
        false => work(),
    };
    result.map_err(raise)
}
