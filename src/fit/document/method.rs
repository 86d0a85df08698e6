//! How a fit was made, in enough words to repeat it.

use super::weights;
use crate::fit::FitResult;
use crate::measurements::Measurements;
use crate::model::fit_record::{ErrorBasis, Scaling};

/// With more files, how each was read would swamp the method.
const FEW_FILES: usize = 3;

const SET_MODEL: &str = "The rows of a data set share an error with the variance v² = u² + τ² + e², and \
    each has the scatter s of its set. Here u = U/2, τ is what the sets differ by beyond their \
    statements, and e is 0 unless the set is discrepant. A row with no U has that of a usual set. The \
    weight of a row is 1/(m v² + s²), where m is about the size of its set. Relative sets are taken \
    as one. Cross-validation and the bootstrap hold these weights.";
const SHARED_ERRORS: &str = "The covariance carries the errors of the rows through the fit. The shared \
    errors of two rows of a set are correlated by exp(−|ΔT| / 0.5 Tc). The band is nowhere narrower \
    than the sources near that temperature allow, or than their mean residual there.";
const BANDS: &str = "The confidence band is for the curve, and the prediction band for one new \
    measurement. Both hold point by point, and to first order.";
const CROSS_VALIDATION: &str = "For cross-validation, each fold is predicted by a fit to all the \
    others. The autocorrelation is that of weighted residuals which are neighbours in temperature \
    within a set.";
const PHYSICS: &str = "The physical checks cover the range of the fit, and go on to Tc if it ends \
    within 10 K of it. A proof covers every point, by interval arithmetic.";
const ROUNDING: &str = "The constants are rounded to the fewest digits that move the curve by less \
    than 1 % of its uncertainty. The residuals, χ², the checks and the tables use the rounded constants.";

/// `steps`, without those that tell how one of many files was read.
pub fn common_steps(steps: &[String], data: &Measurements) -> Vec<String> {
    let is_of_one_file = |step: &str| data.files.iter().any(|file| step.starts_with(&file.name));
    let shown =
        (steps.iter()).filter(|step| data.files.len() <= FEW_FILES || !is_of_one_file(step));
    shown.cloned().collect()
}

pub fn method(fit: &FitResult) -> Vec<String> {
    let estimate = &fit.estimate;
    let mut method = common_steps(&fit.steps, &fit.rows.data);
    method.push(format!(
        "Least squares minimises χ² = Σ weight × residual², where a residual is the measurement \
         minus the model and the weights are {}. The search is Levenberg–Marquardt with exact \
         derivatives, from {} starts. It has converged only if the gradient of χ² is zero at its end.",
        weights(fit),
        estimate.starts
    ));
    let mut steps = match (estimate.error_basis, estimate.covariance_scaling) {
        (Some(ErrorBasis::Sets), _) => vec![SET_MODEL, SHARED_ERRORS],
        (Some(ErrorBasis::StatedUncertainty), _) => vec![SHARED_ERRORS],
        (_, Scaling::ReducedChiSquare) => {
            vec!["The standard errors come from (JᵀWJ)⁻¹ times the reduced χ²."]
        }
        (_, Scaling::Absolute) => vec![
            "The standard errors come from (JᵀWJ)⁻¹, so the scatter is taken to be what the rows state.",
        ],
    };
    steps.extend(estimate.rounded.then_some(ROUNDING));
    steps.extend([BANDS, CROSS_VALIDATION, PHYSICS]);
    method.extend(steps.into_iter().map(str::to_owned));
    method.extend(fit.bootstrap.iter().map(|bootstrap| {
        format!(
            "The bootstrap gives the 2.5th to the 97.5th percentile of refits to {} drawn with \
             replacement. Any screening is not repeated for them.",
            bootstrap.unit_name()
        )
    }));
    method
}
