//! Figures of merit, and what keeps the data from settling the parameters.

use serde::Serialize;

use super::notes::FitNote;
use super::precision::Precision;
use super::solve::Fitted;
use crate::model::fit_record::{ErrorBasis, Scaling};
use crate::notes::Notes;
use crate::numerics::scalar::math;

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

/// The Pearson correlation of `weighted` residuals that are neighbours in temperature in one set.
pub fn autocorrelation(fitted: &Fitted, weighted: &[f64]) -> Option<f64> {
    let rows = &fitted.observations.rows;
    let pairs = || {
        let mut last_of_set = vec![None; fitted.data.sets.len()];
        rows.iter().zip(weighted).filter_map(move |(row, hotter)| {
            Some((last_of_set[row.set as usize].replace(*hotter)?, *hotter))
        })
    };
    let count = pairs().count();
    let mean =
        |of: &dyn Fn(f64, f64) -> f64| pairs().map(|(a, b)| of(a, b)).sum::<f64>() / count as f64;
    let (colder, hotter) = (mean(&|a, _| a), mean(&|_, b| b));
    let colder_deviation = mean(&|a, _| (a - colder) * (a - colder)).sqrt();
    let hotter_deviation = mean(&|_, b| (b - hotter) * (b - hotter)).sqrt();
    // Residuals that are only rounding error have no pattern worth a word.
    let sizes = (fitted.terms.iter().zip(rows)).map(|(term, row)| term.factor * row.sigma.abs());
    let rounding = ROUNDING * sizes.fold(0.0, f64::max);
    (count >= FEWEST_PAIRS && colder_deviation.min(hotter_deviation) > rounding)
        .then(|| mean(&|a, b| (a - colder) * (b - hotter)) / (colder_deviation * hotter_deviation))
}

/// What a reader should know before relying on the constants.
pub fn caveats(fitted: &Fitted) -> Notes {
    let undetermined = fitted.solution().linearisation.undetermined();
    let names = fitted
        .problem
        .names(undetermined.iter().copied())
        .join(", ");
    let shortcoming = match undetermined.len() {
        0 if fitted.solution().converged => None,
        0 => Some(FitNote::NotConverged),
        1 => Some(FitNote::Undetermined { names }),
        _ => Some(FitNote::Inseparable { names }),
    };
    let rival = fitted.best.has_rival.then_some(FitNote::SeveralMinima);
    [rival, shortcoming, entanglement(fitted)]
        .into_iter()
        .flatten()
        .collect()
}

/// Names the parameters that the data only just separate. This can explain why a search did not converge.
fn entanglement(fitted: &Fitted) -> Option<FitNote<'static>> {
    let (rows, basis) = (fitted.terms.len(), ErrorBasis::IndependentRows);
    let plain = Precision::independent(fitted.solution(), rows, Scaling::Absolute, basis)?;
    let correlation = plain.correlation();
    let entangled = (0..correlation.len()).filter(|place| {
        let mut correlations = correlation[*place].iter().enumerate();
        correlations.any(|(other, r)| other != *place && r.abs() > ENTANGLED)
    });
    let (names, beyond) = (fitted.problem.names(entangled).join(", "), ENTANGLED);
    (!names.is_empty()).then_some(FitNote::Entangled { names, beyond })
}
