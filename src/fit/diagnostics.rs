//! Figures of merit, and what keeps the data from settling the parameters.

use serde::Serialize;

use super::notes::FitNote;
use super::precision::Precision;
use super::solve::FittedCurve;
use super::symmetric::add_multiple;
use crate::model::fit_record::{ErrorBasis, Scaling};
use crate::notes::Notes;
use crate::numerics::scalar::math;

/// Fewer pairs of neighbours give no autocorrelation worth reporting.
const FEWEST_PAIRS: f64 = 8.0;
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
pub fn autocorrelation(fitted: &FittedCurve, weighted: &[f64]) -> Option<f64> {
    let rows = &fitted.observations.rows;
    let mut last_of_set = vec![None; fitted.data.sets.len()];
    // The sums of 1, a, b, a², b² and ab over the pairs. Counting from one residual keeps their digits.
    let (mut sums, mut largest) = ([0.0; 6], 0.0_f64);
    for ((row, term), residual) in rows.iter().zip(&fitted.terms).zip(weighted) {
        let b = residual - weighted[0];
        if let Some(a) = last_of_set[row.set as usize].replace(b) {
            add_multiple(&mut sums, 1.0, &[1.0, a, b, a * a, b * b, a * b]);
        }
        largest = largest.max(term.factor * row.sigma.abs());
    }
    let [_, a, b, aa, bb, ab] = sums.map(|sum| sum / sums[0]);
    let (colder, hotter) = ((aa - a * a).sqrt(), (bb - b * b).sqrt());
    // Residuals that are only rounding error have no pattern worth a word.
    let is_real = colder > ROUNDING * largest && hotter > ROUNDING * largest;
    (sums[0] >= FEWEST_PAIRS && is_real).then(|| (ab - a * b) / (colder * hotter))
}

/// What a reader should know before relying on the constants.
pub fn caveats(fitted: &FittedCurve) -> Notes {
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
fn entanglement(fitted: &FittedCurve) -> Option<FitNote<'static>> {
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
