//! The third step: how well a fit has determined its parameters, and its figures of merit.

use serde::{Serialize, Serializer};

use super::bootstrap::{Bootstrap, Resampling};
use super::cross_validation::CrossValidation;
use super::diagnostics::{self, Criteria};
use super::precision::Precision;
use super::range::WantedRange;
use super::rounding::rounded;
use super::search::STARTS;
use super::set_errors::Miss;
use super::solve::FittedCurve;
use super::weights;
use crate::error::Result;
use crate::model::Model;
use crate::model::fit_record::{ErrorBasis, Scaling, SetErrors, Weights};
use crate::notes::Notes;

/// What may be asked for besides the usual figures.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extras {
    pub absolute_sigma: bool,
    pub bootstrap: Option<Resampling>,
    /// The range over which the constants are to be rounded.
    pub round_for: Option<WantedRange>,
}

#[derive(Debug, Serialize)]
pub struct FitAssessment {
    /// Whether the gradient of χ² is zero at the parameters.
    pub converged: bool,
    /// The parameters that the data cannot separate.
    pub undetermined: Vec<String>,
    pub starts: usize,
    pub starts_agreeing: usize,
    pub weights: Weights,
    pub covariance_scaling: Scaling,
    /// `bootstrap` if its percentiles have a part in the intervals, and otherwise `linear`.
    pub interval_method: &'static str,
    #[serde(serialize_with = "by_name")]
    pub parameters: Vec<FittedParameter>,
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
    pub cross_validation: CrossValidation,
    pub bootstrap: Option<Bootstrap>,
    /// The fitted model, with the range of the data.
    #[serde(skip)]
    pub model: Model,
    /// There is none unless the fit converged and determined every parameter.
    #[serde(skip)]
    pub precision: Option<Precision>,
    /// The warnings that bear on the constants themselves, and so go into their file.
    #[serde(skip)]
    pub caveats: Notes,
}

#[derive(Clone, Debug, Serialize)]
pub struct FittedParameter {
    #[serde(skip)]
    pub name: String,
    pub value: f64,
    pub standard_error: Option<f64>,
    /// At 95 %.
    pub interval: Option<[f64; 2]>,
    pub bootstrap_standard_error: Option<f64>,
    pub start: f64,
}

pub fn assess(fitted: &FittedCurve, extras: Extras) -> Result<FitAssessment> {
    let (problem, solution) = (&fitted.problem, fitted.solution());
    let scaling = weights::scaling(fitted.observations.weights, extras.absolute_sigma)?;
    let precision = fitted.precision(scaling);
    let bootstrap = (extras.bootstrap.filter(|_| precision.is_some()))
        .map(|request| Bootstrap::of(fitted, request));
    let rounding = extras.round_for.zip(precision.as_ref());
    let values = match rounding {
        Some((range, precision)) => {
            let mut exact = fitted.model_with(&solution.parameters);
            exact.domain = range.for_model(&exact)?;
            rounded(&exact, precision)
        }
        None => solution.parameters.clone(),
    };
    let (cross_validation, mut residuals) = rayon::join(
        || CrossValidation::of(fitted),
        || problem.residuals(&fitted.terms, &values),
    );
    for (residual, term) in residuals.iter_mut().zip(&fitted.terms) {
        *residual *= term.factor;
    }
    let chi_square = residuals.iter().map(|residual| residual * residual).sum();
    let freedom = residuals.len() - values.len();
    let shared = (fitted.shared.as_ref()).filter(|shared| shared.basis != ErrorBasis::ScatterAlone);
    let set_errors = shared.and_then(|shared| shared.set_errors);
    Ok(FitAssessment {
        converged: solution.converged,
        undetermined: problem.names(solution.linearisation.undetermined()),
        starts: STARTS,
        starts_agreeing: fitted.best.reached_by,
        weights: set_errors.map_or(fitted.observations.weights, |_| Weights::BySet),
        covariance_scaling: shared.map_or(scaling, |_| Scaling::Absolute),
        interval_method: if bootstrap.is_some() {
            "bootstrap"
        } else {
            "linear"
        },
        parameters: parameters(fitted, &values, precision.as_ref(), bootstrap.as_ref()),
        parameter_names: problem.names(0..values.len()),
        covariance: precision.as_ref().map(Precision::covariance),
        correlation: precision.as_ref().map(Precision::correlation),
        chi_square,
        degrees_of_freedom: freedom,
        reduced_chi_square: chi_square / freedom as f64,
        // The weights of several sets depend on the formula, so no criterion could compare two.
        criteria: match set_errors {
            Some(_) => Criteria::default(),
            None => Criteria::of(chi_square, residuals.len(), values.len(), scaling),
        },
        autocorrelation: diagnostics::autocorrelation(fitted, &residuals),
        error_basis: precision.as_ref().map(|precision| precision.basis),
        set_errors,
        set_offsets: set_errors.is_some(),
        rounded: rounding.is_some(),
        misses: shared.map_or(Vec::new(), |shared| shared.limits.misses.clone()),
        cross_validation,
        bootstrap,
        model: fitted.model_with(&values),
        precision,
        caveats: diagnostics::caveats(fitted),
    })
}

impl FitAssessment {
    /// What gives the bands. The scatter of one set that states no uncertainty gives none.
    pub fn of_curve(&self) -> Option<&Precision> {
        (self.precision.as_ref()).filter(|precision| precision.basis != ErrorBasis::ScatterAlone)
    }

    /// What the refits of a settled fit have to remark.
    pub fn warnings(&self) -> Notes {
        let settled = self.precision.as_ref();
        let mut warnings = Notes::from_iter(settled.and(self.cross_validation.warning()));
        warnings.extend(self.bootstrap.iter().flat_map(Bootstrap::warnings));
        warnings
    }
}

/// Resampling cannot see an error that the samples share, so it may only widen an interval. With
/// independent rows it replaces each, by none if it found none.
fn parameters(
    fitted: &FittedCurve,
    values: &[f64],
    precision: Option<&Precision>,
    bootstrap: Option<&Bootstrap>,
) -> Vec<FittedParameter> {
    let linear =
        precision.filter(|found| bootstrap.is_none() || found.basis != ErrorBasis::IndependentRows);
    let (names, starts) = (
        fitted.problem.names(0..values.len()),
        fitted.problem.start(),
    );
    let parameters = names.into_iter().enumerate().map(|(place, name)| {
        let spread = bootstrap.and_then(|found| Some(found.spreads.as_ref()?[place]));
        let intervals = [
            linear.map(|own| own.interval(place)),
            spread.map(|s| s.interval),
        ];
        FittedParameter {
            name,
            value: values[place],
            standard_error: precision.map(|precision| precision.standard_error(place)),
            interval: (intervals.into_iter().flatten())
                .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            bootstrap_standard_error: spread.and_then(|spread| spread.standard_deviation),
            start: starts[place],
        }
    });
    parameters.collect()
}

fn by_name<S: Serializer>(
    parameters: &[FittedParameter],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(parameters.iter().map(|p| (&p.name, p)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::Catalogue;
    use crate::fit::prepare::{ScreeningPlan, prepare};
    use crate::measurements::Measurements;
    use crate::model::file::Kind;
    use crate::progress::UNWATCHED;
    use crate::units::Window;

    fn fit_to_table(form: &Model, plan: &ScreeningPlan) -> FitAssessment {
        let mut data = Measurements::recommended(&form.substance);
        let to = Some(form.domain.temperatures().high);
        data.restrict(Window { from: None, to });
        let prepared = prepare(data, plan, form, None, UNWATCHED).unwrap();
        assess(&prepared.fit(form, UNWATCHED).unwrap(), Extras::default()).unwrap()
    }

    /// The files' constants were fitted by scipy.
    #[test]
    #[ignore = "a long trial"]
    fn every_form_holds_its_own_fit_to_the_table() {
        let models = Catalogue::embedded().models().unwrap();
        let forms = Vec::from_iter(models.iter().filter(|model| model.kind == Kind::Form));
        assert_eq!(forms.len(), 10);
        for form in forms {
            let mut blank = form.clone();
            let fitted = blank.constants.iter_mut().filter(|c| c.fitted);
            // Three free exponents are too many to find from nothing, or from a part of the table.
            let is_easy = form.id != "mulero-three-term";
            if is_easy {
                fitted.for_each(|constant| constant.value = 0.0);
            }
            let refit = fit_to_table(&blank, &ScreeningPlan::default());
            assert!(refit.precision.is_some(), "{}", form.id);
            assert!(refit.cross_validation.error.is_some() || !is_easy);
            // Without a start to tell them apart, its two exponents may change places.
            for kelvin in [280.0, 320.0, 360.0] {
                let difference = refit.model.sigma(kelvin, 0.0) - form.sigma(kelvin, 0.0);
                assert!(difference.abs() < 1e-4, "{}: {difference}", form.id);
            }
        }
    }

    #[test]
    fn starts_folds_and_samples_each_report_their_progress() {
        let water = Model::builtin("water").unwrap();
        let finished = std::sync::Mutex::new(Vec::new());
        let progress = |done, total| {
            finished
                .lock()
                .unwrap()
                .extend((done == total).then_some(total))
        };
        let data = Measurements::recommended(&water.substance);
        let prepared = prepare(data, &ScreeningPlan::default(), &water, None, &progress).unwrap();
        let extras = Extras {
            bootstrap: Some(Resampling {
                samples: 7,
                seed: 0,
            }),
            ..Extras::default()
        };
        assess(&prepared.fit(&water, &progress).unwrap(), extras).unwrap();
        assert_eq!(*finished.lock().unwrap(), [16, 7, 10]);
    }

    #[test]
    fn a_model_with_nothing_to_fit_is_only_judged() {
        let mut water = Model::builtin("water").unwrap();
        (water.constants.iter_mut()).for_each(|constant| constant.fitted = false);
        let mut plan = ScreeningPlan::default();
        plan.weighting.unweighted = true;
        let refit = fit_to_table(&water, &plan);
        assert!(refit.precision.is_some() && refit.parameters.is_empty());
        assert!((refit.cross_validation.error.unwrap() - 0.026683).abs() < 5e-7);
    }
}
