//! The parameters where the search ended, their uncertainty, and the figures of merit.

use serde::{Serialize, Serializer};

use super::bootstrap::Bootstrap;
use super::diagnostics::{self, Criteria};
use super::precision::{Precision, Scatter};
use super::problem::Problem;
use super::search::STARTS;
use super::set_errors::Miss;
use super::solve::Solved;
use super::weights::Method;
use crate::model::fit_record::{ErrorBasis, Scaling, SetErrors, Weights};
use crate::notes::Notes;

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
    /// Whether the constants allow for the errors of several sets.
    pub set_offsets: bool,
    /// Whether the constants were rounded.
    pub rounded: bool,
    /// Where the curve misses the data by more than their uncertainty.
    pub misses: Vec<Miss>,
    /// There is none unless the fit converged and determined every parameter.
    #[serde(skip)]
    pub precision: Option<Precision>,
    /// The warnings that bear on the result itself, and so go into its file.
    #[serde(skip)]
    pub caveats: Notes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum IntervalMethod {
    /// The standard error times a coverage factor.
    Linear,
    /// Percentiles of the bootstrap samples. With shared errors, they can only widen an interval.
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
    /// `scaling` is that of plain least squares.
    pub fn new(problem: &Problem, solved: &Solved, scaling: Scaling) -> Self {
        let (terms, solution) = (&solved.terms, solved.solution());
        let values = &solution.parameters;
        let mut caveats = solved.best.warnings.clone();
        caveats.extend(diagnostics::shortcoming(problem, solution));
        let freedom = terms.len() - values.len();
        let plain = Precision::independent(
            solution,
            Scatter::new(solution.sum_of_squares, freedom, scaling),
        );
        // This can explain why a search did not converge.
        caveats.extend(
            plain
                .as_ref()
                .and_then(|plain| diagnostics::entanglement(problem, plain)),
        );

        let set_errors = (solved.errors.as_ref()).and_then(|errors| errors.model.set_errors());
        let shared = solved
            .errors
            .as_ref()
            .filter(|errors| !errors.model.is_blind());
        let basis = match (problem.method, shared, set_errors) {
            (Method::IndependentRows, ..) => ErrorBasis::IndependentRows,
            (_, None, _) => ErrorBasis::ScatterAlone,
            (_, _, None) => ErrorBasis::StatedUncertainty,
            _ => ErrorBasis::Sets,
        };
        let (precision, misses) = match shared.map(|errors| errors.precision(values)) {
            Some(Some((precision, limits))) => (Some(precision), limits.misses),
            Some(None) => (None, Vec::new()),
            None => (plain.filter(|_| solution.converged), Vec::new()),
        };
        if let Some(precision) = &precision {
            caveats.extend(diagnostics::loose_parameters(problem, values, precision));
        }
        let residuals = problem.weighted_residuals(terms, values);
        let parameters = parameters(problem, values, precision.as_ref());
        let undetermined = solution.linearisation.undetermined().into_iter();
        let mut estimate = Self {
            converged: solution.converged,
            undetermined: undetermined.map(|i| problem.name(i).to_owned()).collect(),
            starts: STARTS,
            starts_agreeing: solved.best.reached_by,
            weights: set_errors.map_or(problem.weights, |_| Weights::BySet),
            covariance_scaling: shared.map_or(scaling, |_| Scaling::Absolute),
            interval_method: IntervalMethod::Linear,
            parameter_names: parameters.iter().map(|p| p.name.clone()).collect(),
            parameters,
            covariance: precision.as_ref().map(Precision::covariance),
            correlation: precision.as_ref().map(Precision::correlation),
            chi_square: f64::NAN,
            degrees_of_freedom: freedom,
            reduced_chi_square: f64::NAN,
            criteria: Criteria::default(),
            autocorrelation: diagnostics::autocorrelation(problem, terms, &residuals),
            error_basis: precision.as_ref().map(|_| basis),
            set_errors,
            set_offsets: set_errors.is_some(),
            rounded: false,
            misses,
            precision,
            caveats,
        };
        estimate.set_chi_square(solution.sum_of_squares, scaling);
        estimate
    }

    fn set_chi_square(&mut self, chi_square: f64, scaling: Scaling) {
        self.chi_square = chi_square;
        self.reduced_chi_square = chi_square / self.degrees_of_freedom as f64;
        // The weights of several sets depend on the formula, so no criterion could compare two.
        if !self.set_offsets {
            let fitted = self.parameters.len();
            self.criteria = Criteria::of(
                chi_square,
                self.degrees_of_freedom + fitted,
                fitted,
                scaling,
            );
        }
    }

    pub fn values(&self) -> Vec<f64> {
        self.parameters.iter().map(|p| p.value).collect()
    }

    /// What gives the bands. The scatter of one set that states no uncertainty gives none.
    pub fn of_curve(&self) -> Option<&Precision> {
        (self.precision.as_ref()).filter(|_| self.error_basis != Some(ErrorBasis::ScatterAlone))
    }

    /// Puts rounded `values` in place of those at the minimum, with the χ² that they give.
    pub fn round_to(
        &mut self,
        values: &[f64],
        problem: &Problem,
        solved: &Solved,
        scaling: Scaling,
    ) {
        for (parameter, value) in self.parameters.iter_mut().zip(values) {
            parameter.value = *value;
        }
        let residuals = problem.weighted_residuals(&solved.terms, values);
        self.set_chi_square(residuals.iter().map(|r| r * r).sum(), scaling);
        self.rounded = true;
    }

    /// Resampling cannot see an error that the samples share, so it may only widen an interval. With
    /// independent rows it replaces each, by none if it found none.
    pub fn take_intervals_from(&mut self, bootstrap: &Bootstrap) {
        self.interval_method = IntervalMethod::Bootstrap;
        let replaces = self.error_basis == Some(ErrorBasis::IndependentRows);
        for (place, parameter) in self.parameters.iter_mut().enumerate() {
            let spread = bootstrap.spreads.as_ref().map(|spreads| spreads[place]);
            let own = parameter.interval.filter(|_| !replaces);
            let intervals = own.into_iter().chain(spread.map(|spread| spread.interval));
            parameter.interval = intervals.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
            parameter.bootstrap_standard_error = spread.and_then(|s| s.standard_deviation);
        }
    }
}

fn parameters(problem: &Problem, values: &[f64], precision: Option<&Precision>) -> Vec<Parameter> {
    let starts = problem.start().into_iter().enumerate();
    starts
        .map(|(place, start)| Parameter {
            name: problem.name(place).to_owned(),
            value: values[place],
            standard_error: precision.map(|precision| precision.standard_error(place)),
            interval: precision.map(|precision| precision.interval(place)),
            bootstrap_standard_error: None,
            start,
        })
        .collect()
}

fn by_name<S: Serializer>(parameters: &[Parameter], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parameters.iter().map(|p| (&p.name, p)))
}
