//! Figures of merit, and what keeps the data from settling the parameters.

use serde::Serialize;

use super::bins::mean_and_deviation;
use super::notes::FitNote;
use super::precision::Precision;
use super::problem::{Problem, Term};
use crate::model::fit_record::Scaling;
use crate::numerics::scalar::math;
use crate::numerics::solver::Solution;

/// Fewer pairs of neighbours give no autocorrelation worth reporting.
const FEWEST_PAIRS: usize = 8;
/// Two parameters with a correlation beyond this are nearly one.
pub const ENTANGLED: f64 = 0.9999;
/// Residuals below this share of σ are rounding error.
const ROUNDING: f64 = 1e-12;

/// AICc and BIC, without the constant that is the same for all fits to the same weighted data.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Criteria {
    pub aicc: Option<f64>,
    pub bic: Option<f64>,
}

impl Criteria {
    /// `fitted` counts the parameters.
    pub fn of(chi_square: f64, rows: usize, fitted: usize, scaling: Scaling) -> Self {
        let n = rows as f64;
        let (misfit, k) = match scaling {
            Scaling::Absolute => (chi_square, fitted as f64),
            // The size of the scatter is one more thing that has been fitted.
            Scaling::ReducedChiSquare => (n * math::ln(chi_square / n), fitted as f64 + 1.0),
        };
        let aicc = misfit + 2.0 * k * n / (n - k - 1.0);
        let bic = misfit + k * math::ln(n);
        Self {
            aicc: (n > k + 1.0 && aicc.is_finite()).then_some(aicc),
            bic: bic.is_finite().then_some(bic),
        }
    }
}

/// The Pearson correlation of weighted residuals that are neighbours in temperature in one set.
pub fn autocorrelation(problem: &Problem, terms: &[Term], weighted: &[f64]) -> Option<f64> {
    let order = problem.order(terms, |term| problem.rows[term.row].set);
    let in_order = Vec::from_iter(order.iter().map(|ranked| weighted[ranked.index()]));
    let (mut colder, mut hotter) = (Vec::new(), Vec::new());
    let mut rest = &in_order[..];
    let sizes = Vec::from_iter(
        order
            .chunk_by(|a, b| a.group() == b.group())
            .map(<[_]>::len),
    );
    drop(order);
    for size in sizes {
        let set = rest.split_off(..size)?;
        colder.extend_from_slice(&set[..size - 1]);
        hotter.extend_from_slice(&set[1..]);
    }
    let pairs = colder.len();
    if pairs < FEWEST_PAIRS {
        return None;
    }
    let (colder_mean, colder_deviation) = mean_and_deviation(&colder);
    let (hotter_mean, hotter_deviation) = mean_and_deviation(&hotter);
    let (colder_deviation, hotter_deviation) = (colder_deviation?, hotter_deviation?);
    let products =
        (colder.iter().zip(&hotter)).map(|(cold, hot)| (cold - colder_mean) * (hot - hotter_mean));
    let value = products.sum::<f64>() / ((pairs - 1) as f64 * colder_deviation * hotter_deviation);
    // Residuals that are only rounding error have no pattern worth a word.
    let sizes = (terms.iter()).map(|term| term.factor * problem.rows[term.row].sigma.abs());
    let rounding = ROUNDING * sizes.fold(0.0, f64::max);
    (colder_deviation.min(hotter_deviation) > rounding).then_some(value)
}

/// Why `solution` is not a minimum that determines every parameter, if it is not.
pub fn shortcoming(problem: &Problem, solution: &Solution) -> Option<FitNote<'static>> {
    let undetermined = solution.linearisation.undetermined();
    let names = problem.names(undetermined.iter().copied());
    match undetermined.len() {
        0 if solution.converged => None,
        0 => Some(FitNote::NotConverged),
        1 => Some(FitNote::Undetermined { names }),
        _ => Some(FitNote::Inseparable { names }),
    }
}

/// Names the parameters that the data do not tell from zero.
pub fn loose_parameters(
    problem: &Problem,
    values: &[f64],
    precision: &Precision,
) -> Option<FitNote<'static>> {
    let loose = (0..values.len()).filter(|i| precision.standard_error(*i) > values[*i].abs());
    let names = problem.names(loose);
    (!names.is_empty()).then_some(FitNote::LooseParameters { names })
}

/// Names the parameters that the data only just separate.
pub fn entanglement(problem: &Problem, precision: &Precision) -> Option<FitNote<'static>> {
    let correlation = precision.correlation();
    let entangled = (0..correlation.len()).filter(|place| {
        let mut correlations = correlation[*place].iter().enumerate();
        correlations.any(|(other, r)| other != *place && r.abs() > ENTANGLED)
    });
    let names = problem.names(entangled);
    (!names.is_empty()).then_some(FitNote::Entangled {
        names,
        beyond: ENTANGLED,
    })
}
