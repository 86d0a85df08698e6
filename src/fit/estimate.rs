//! The parameters where the search ended, their uncertainty, and the figures of merit.

use serde::{Serialize, Serializer};

use super::bootstrap::Bootstrap;
use super::diagnostics::{self, Autocorrelation, Criteria};
use super::notes::FitNote;
use super::precision::{Precision, Scatter};
use super::problem::{Problem, Term};
use super::search::STARTS;
use super::solve::Solved;
use super::uncertainty::Uncertainty;
use crate::model::fit_record::{ErrorBasis, Scaling, SetErrors, Weights};
use crate::notes::Notes;

/// A bootstrap spread this many times the standard error shows that error to be too small.
const UNDERSTATED: f64 = 1.5;
/// A standard error below this share of its value is rounding error.
const ROUNDING: f64 = 1e-12;

#[derive(Debug, Serialize)]
pub struct Estimate {
    /// Whether the gradient of χ² is zero at the parameters.
    pub converged: bool,
    /// The parameters that the data cannot separate.
    pub undetermined: Vec<String>,
    pub starts: usize,
    pub starts_agreeing: usize,
    pub weights: Weights,
    pub covariance_scaling: Scaling,
    pub interval_method: IntervalMethod,
    #[serde(serialize_with = "by_name")]
    pub parameters: Vec<Parameter>,
    /// The order of the two matrices.
    pub parameter_names: Vec<String>,
    pub covariance: Option<Vec<Vec<f64>>>,
    pub correlation: Option<Vec<Vec<f64>>>,
    pub chi_square: f64,
    pub degrees_of_freedom: usize,
    pub reduced_chi_square: f64,
    #[serde(flatten)]
    pub criteria: Criteria,
    pub autocorrelation: Option<f64>,
    /// Which errors the bands and the saved model allow for.
    pub error_basis: Option<ErrorBasis>,
    /// There are none for a single set.
    pub set_errors: Option<SetErrors>,
    /// Whether the constants allow for an offset and a slope of each set.
    pub set_offsets: bool,
    /// Whether the constants were rounded.
    pub rounded: bool,
    /// There is none unless the fit converged and determined every parameter.
    #[serde(skip)]
    pub uncertainty: Option<Uncertainty>,
    /// The warnings that bear on the result itself, and so go into its file.
    #[serde(skip)]
    pub caveats: Notes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum IntervalMethod {
    /// The standard error times a coverage factor.
    Linear,
    /// Percentiles of the bootstrap samples.
    Bootstrap,
}

#[derive(Clone, Debug, Serialize)]
pub struct Parameter {
    #[serde(skip)]
    pub name: String,
    pub value: f64,
    pub standard_error: Option<f64>,
    /// At 95 %.
    pub interval: Option<[f64; 2]>,
    pub bootstrap_standard_error: Option<f64>,
    pub start: f64,
}

impl Estimate {
    pub fn new(problem: &Problem, terms: &[Term], solved: &Solved) -> Self {
        let solution = solved.solution();
        let mut caveats = solved.plain.warnings.clone();
        caveats.extend(diagnostics::shortcoming(problem, solution));
        let freedom = match solved.fitted_sets() {
            Some(sets) => sets.freedom(),
            None => terms.len() - solution.parameters.len(),
        };
        let scatter = Scatter::new(solution.sum_of_squares, freedom, solved.method.scaling);
        let local = Precision::independent(solution, scatter);
        if let Some(local) = &local {
            // This can explain why a search did not converge.
            caveats.extend(diagnostics::entanglement(problem, local));
        }
        let uncertainty = (local.filter(|_| solution.converged))
            .and_then(|independent| Uncertainty::of(problem, terms, solved, independent));
        let residuals = problem.weighted_residuals(terms, &solution.parameters);
        let autocorrelation = Autocorrelation::of(problem, terms, &residuals);

        let parameters = parameters(problem, &solution.parameters, uncertainty.as_ref());
        let undetermined = solution.linearisation.undetermined().into_iter();
        let mut estimate = Self {
            converged: solution.converged,
            undetermined: undetermined.map(|i| problem.name(i).to_owned()).collect(),
            starts: STARTS,
            starts_agreeing: solved.plain.reached_by,
            weights: problem.weights,
            covariance_scaling: solved.method.scaling,
            interval_method: IntervalMethod::Linear,
            parameter_names: parameters.iter().map(|p| p.name.clone()).collect(),
            parameters,
            covariance: uncertainty.as_ref().map(|u| u.reported.covariance()),
            correlation: uncertainty.as_ref().map(|u| u.reported.correlation()),
            chi_square: solution.sum_of_squares,
            degrees_of_freedom: freedom,
            reduced_chi_square: solution.sum_of_squares / freedom as f64,
            criteria: criteria(solved, terms.len(), solution.sum_of_squares),
            autocorrelation: autocorrelation.as_ref().map(|found| found.value),
            error_basis: uncertainty.as_ref().map(|u| u.basis),
            set_errors: solved.sets.as_ref().map(|sets| sets.errors()),
            set_offsets: solved.fitted_sets().is_some(),
            rounded: false,
            uncertainty,
            caveats,
        };
        estimate.add_doubts(problem, terms, solved, autocorrelation);
        estimate
    }

    /// The signs that a settled fit is less certain than it says.
    fn add_doubts(
        &mut self,
        problem: &Problem,
        terms: &[Term],
        solved: &Solved,
        mut autocorrelation: Option<Autocorrelation>,
    ) {
        let Some(uncertainty) = &self.uncertainty else {
            return;
        };
        let values = self.values();
        (self.caveats).extend(diagnostics::loose_parameters(
            problem,
            &values,
            &uncertainty.reported,
        ));
        // Once the offsets are fitted, a stated U that is mostly systematic leaves a small χ².
        let is_explained = self.set_offsets && self.reduced_chi_square < 1.0;
        if self.weights == Weights::InverseVariance && !is_explained {
            self.caveats.extend(diagnostics::scatter_caveat(
                self.chi_square,
                self.degrees_of_freedom,
                self.covariance_scaling,
            ));
        }
        if let (Some(sets), ErrorBasis::Sets) = (&solved.sets, uncertainty.basis) {
            autocorrelation =
                Autocorrelation::of(problem, terms, &sets.own_residuals(problem, terms));
        }
        (self.caveats).extend(autocorrelation.and_then(|found| found.caveat(uncertainty.basis)));
    }

    pub fn values(&self) -> Vec<f64> {
        self.parameters.iter().map(|p| p.value).collect()
    }

    /// What gives the bands and the saved uncertainty, if the fit settled.
    pub fn of_curve(&self) -> Option<&Precision> {
        Some(&self.uncertainty.as_ref()?.curve)
    }

    /// Puts rounded `values` in place of those at the minimum, with the χ² that they give.
    pub fn round_to(&mut self, values: &[f64], problem: &Problem, terms: &[Term], solved: &Solved) {
        for (parameter, value) in self.parameters.iter_mut().zip(values) {
            parameter.value = *value;
        }
        self.chi_square = solved.sum_of_squares(problem, terms, values);
        self.reduced_chi_square = self.chi_square / self.degrees_of_freedom as f64;
        self.criteria = criteria(solved, terms.len(), self.chi_square);
        self.rounded = true;
    }

    /// Replaces the intervals by those of the bootstrap, or by none if it found none.
    pub fn take_intervals_from(&mut self, bootstrap: &Bootstrap) {
        self.interval_method = IntervalMethod::Bootstrap;
        for (place, parameter) in self.parameters.iter_mut().enumerate() {
            let spread = bootstrap.spreads.as_ref().map(|spreads| spreads[place]);
            parameter.interval = spread.map(|spread| spread.interval);
            parameter.bootstrap_standard_error = spread.and_then(|s| s.standard_deviation);
        }
        let widest = self.bootstrap_excess().unwrap_or(0.0);
        if widest > UNDERSTATED {
            self.caveats.push(FitNote::BootstrapWider { ratio: widest });
        }
    }

    /// The most by which the bootstrap's standard deviation exceeds the one behind the bands.
    fn bootstrap_excess(&self) -> Option<f64> {
        let precision = &self.uncertainty.as_ref()?.intervals;
        let mut widest = 0.0_f64;
        for (place, parameter) in self.parameters.iter().enumerate() {
            let error = precision.standard_error(place);
            if error > ROUNDING * parameter.value.abs() {
                widest = widest.max(parameter.bootstrap_standard_error? / error);
            }
        }
        Some(widest)
    }
}

fn criteria(solved: &Solved, rows: usize, chi_square: f64) -> Criteria {
    let parameters = solved.solution().parameters.len();
    let (log_determinant, fitted) = match solved.fitted_sets() {
        // The variances of the offsets and of the slopes are two more.
        Some(sets) => (
            sets.log_determinant(),
            parameters + sets.model.free_offsets() + 2,
        ),
        None => (0.0, parameters),
    };
    Criteria::of(
        chi_square,
        log_determinant,
        rows,
        fitted,
        solved.method.scaling,
    )
}

fn parameters(
    problem: &Problem,
    values: &[f64],
    uncertainty: Option<&Uncertainty>,
) -> Vec<Parameter> {
    let starts = problem.start().into_iter().enumerate();
    starts
        .map(|(place, start)| Parameter {
            name: problem.name(place).to_owned(),
            value: values[place],
            standard_error: uncertainty.map(|u| u.reported.standard_error(place)),
            interval: uncertainty.map(|u| u.intervals.interval(place)),
            bootstrap_standard_error: None,
            start,
        })
        .collect()
}

fn by_name<S: Serializer>(parameters: &[Parameter], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parameters.iter().map(|p| (&p.name, p)))
}
