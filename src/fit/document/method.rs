//! How a fit was made, in enough words to repeat it.

use crate::fit::outcome::FitOutcome;
use crate::measurements::Measurements;
use crate::model::fit_record::{ErrorBasis, Scaling, Weights};
use crate::report::document::{Document, ShownTable};
use crate::report::parts::{self, brief};
use crate::text::significant;

/// With more files, how each was read would swamp the method.
const FEW_FILES: usize = 3;
/// The most rows whose weights are listed.
const MOST_WEIGHTS: usize = 1000;

const SET_MODEL: &str = "The rows of a data set share an error with the variance v² = u² + ω² + e², and \
    each has the scatter s of its set. Here u = U/2, ω is what the sets differ by beyond their \
    statements, and e is 0 unless the set is discrepant. A row with no U has that of a usual set. The \
    weight of a row is 1/(m v² + s²), where m is about the size of its set. Relative sets are taken \
    as one. Cross-validation and the bootstrap hold these weights.";
const SHARED_ERRORS: &str = "The covariance carries the errors of the rows through the fit. The shared \
    errors of two rows of a set are correlated by exp(−|ΔT| / 0.5 Tc). The band is nowhere narrower \
    than the sources near that temperature allow, or than their mean residual there.";
const SCALED: &str = "The standard errors come from (JᵀWJ)⁻¹ times the reduced χ².";
const ABSOLUTE: &str =
    "The standard errors come from (JᵀWJ)⁻¹, so the scatter is taken to be what the rows state.";
const BOOTSTRAP: &str = "The bootstrap gives the 2.5th to the 97.5th percentile of refits to data drawn \
    with replacement. Any screening is not repeated for them.";
const BANDS: &str = "The confidence band is for the curve, and the prediction band for one new \
    measurement. Both hold point by point, and to first order.";
const CROSS_VALIDATION: &str = "For cross-validation, each fold is predicted by a fit to all the \
    others. The autocorrelation is that of weighted residuals which are neighbours in temperature \
    within a set.";
const PHYSICS: &str = "The physical checks cover the range of the fit, and go on to Tc if it ends \
    within 10 K of it. A proof covers every point, by interval arithmetic.";
const DIGITS: &str = "The table of the parameters shows the fewest digits that move the curve by less than \
    1 % of its uncertainty. The check values, the JSON and a saved model have all the digits.";
const ROUNDING: &str = "The constants are rounded to the fewest digits that move the curve by less \
    than 1 % of its uncertainty. The residuals, χ², the checks and the tables use the rounded constants.";

/// The steps that `data` have been through, without those that tell how one of many files was read.
pub fn common_steps(data: &Measurements) -> impl Iterator<Item = &str> {
    let is_of_one_file = |step: &str| data.files.iter().any(|file| step.starts_with(&file.name));
    let steps = data.notes.iter().map(String::as_str);
    steps.filter(move |step| data.files.len() <= FEW_FILES || !is_of_one_file(step))
}

pub fn add_method(document: &mut Document, fit: &FitOutcome) {
    let found = &fit.assessment;
    let search = format!(
        "Least squares minimises χ² = Σ weight × residual², where a residual is the measurement \
         minus the model. The weights are {}, times any from screening or from a column. The search is \
         Levenberg–Marquardt with exact derivatives, from {} starts. It has converged only if the \
         gradient of χ² is zero at its end.",
        match found.weights {
            Weights::InverseVariance => "1/u², with u = U/2",
            Weights::Equal => "equal",
            Weights::BySet => "such that each set counts as about one measurement",
        },
        found.starts
    );
    let mut steps = Vec::from_iter(common_steps(&fit.rows.data).chain([search.as_str()]));
    match (found.error_basis, found.covariance_scaling) {
        (Some(ErrorBasis::Sets), _) => steps.extend([SET_MODEL, SHARED_ERRORS]),
        (Some(ErrorBasis::StatedUncertainty), _) => steps.push(SHARED_ERRORS),
        (_, Scaling::ReducedChiSquare) => steps.push(SCALED),
        (_, Scaling::Absolute) => steps.push(ABSOLUTE),
    }
    steps.extend(found.error_basis.map(ErrorBasis::limit));
    steps.push(if found.rounded { ROUNDING } else { DIGITS });
    steps.extend([BANDS, CROSS_VALIDATION, PHYSICS]);
    steps.extend(found.bootstrap.as_ref().map(|_| BOOTSTRAP));
    document.heading("Method");
    document.bullets(steps);
    document.paragraph("This command repeats the fit, in a folder that holds its files:");
    document.code(&fit.command_line);
    document.paragraph(parts::colophon());
    add_weights(document, fit);
}

fn add_weights(document: &mut Document, fit: &FitOutcome) {
    document.subheading("The weights");
    if fit.statistics.n > MOST_WEIGHTS {
        return document.paragraph("--format csv gives the weight of each row.");
    }
    document.paragraph(
        "Weighted least squares with these rows and weights gives the constants of this fit.",
    );
    let table = ShownTable::over(fit.rows.used())
        .text("Set", |used| {
            brief(fit.rows.data.sets[used.row.set as usize].title())
        })
        .when(fit.sets.len() > 1)
        .number("T / K", |used| significant(used.row.temperature, 9))
        .number("S / (g/kg)", |used| {
            significant(used.row.point().salinity, 7)
        })
        .when(fit.model.is_saline())
        .number("σ / (mN/m)", |used| significant(used.row.sigma, 8))
        .number("Weight", |used| significant(used.weight, 6));
    document.table(table.build());
}
