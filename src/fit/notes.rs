//! The notes of a fit, and their words.

use std::fmt;

use crate::notes::{NoteKind, Remedy};
use crate::text::{counted, shortest};
use crate::units::Window;

pub const NO_RELATIVE_ROW: &str = "no row has a `reference_temperature` and a `reference_sigma`";

/// Why a fit does not pass.
pub enum FitTrouble<'a> {
    NotConverged,
    Undetermined(&'a [String]),
    /// The names of the physical checks that fail.
    Unphysical(Vec<&'a str>),
    Unchecked,
}

/// A list of parameters, as `names`, reads "B, b, mu".
#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum FitNote<'a> {
    // The data and their screening.
    CriticalRow,
    ReferenceNotIndependent,

    // The search.
    SeveralMinima,
    NotConverged,
    Undetermined { names: String },
    Inseparable { names: String },
    Entangled { names: String, beyond: f64 },

    // The refits.
    NoCrossValidation { failed: usize, folds: usize },
    NoIntervals { failed: usize, samples: usize },
    FailedSamples { failed: usize, samples: usize },
    FewSamples { samples: usize },

    // The fitted model.
    UncertaintyLost,
    NoResult(FitTrouble<'a>),
    NotSaved(FitTrouble<'a>),
}

impl NoteKind for FitNote<'_> {
    fn remedy(&self) -> Option<Remedy> {
        matches!(self, Self::FewSamples { .. })
            .then(|| Remedy::option("bootstrap", 1000, "take enough"))
    }
}

impl fmt::Display for FitNote<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CriticalRow => f.write_str(
                "left out, because σ = 0 with no uncertainty is the definition of the critical point, and not a measurement",
            ),
            Self::ReferenceNotIndependent => f.write_str(
                "the new reference values rest partly on @recommended, and so are not independent of IAPWS",
            ),

            Self::SeveralMinima => f.write_str(
                "χ² has several minima: the model's own values lead to a poorer one than this",
            ),
            Self::NotConverged => f.write_str(
                "the fit did not converge: the gradient of χ² is not zero where the search ended; hold a constant, or choose a simpler form",
            ),
            Self::Undetermined { names } => write!(
                f,
                "the data cannot determine {names}, which has no effect on them; hold it"
            ),
            Self::Inseparable { names } => write!(
                f,
                "the data cannot separate {names}; hold one, or add data over a wider range"
            ),
            Self::Entangled { names, beyond } => write!(
                f,
                "the data can hardly separate {names}, with correlations beyond {beyond}: their values mean little apart, and must not be rounded by hand"
            ),

            Self::NoCrossValidation { failed, folds } => write!(
                f,
                "there is no cross-validated error: for {failed} of {folds} folds, the other rows do not settle the parameters"
            ),
            Self::NoIntervals { failed, samples } => write!(
                f,
                "the bootstrap gives no intervals: {failed} of {samples} bootstrap samples did not settle the parameters"
            ),
            Self::FailedSamples { failed, samples } => write!(
                f,
                "{failed} of {samples} bootstrap samples did not settle the parameters; the intervals leave them out"
            ),
            Self::FewSamples { samples } => {
                write!(f, "{samples} bootstrap samples are too few for 95 % intervals")
            }

            Self::UncertaintyLost => f.write_str(
                "the parameters are so correlated that rounding swamps the saved covariance, and `eval` will give no uncertainty; write the formula in a variable centred on the data",
            ),
            Self::NoResult(trouble) => write!(f, "this model is no result, since its fit {trouble}"),
            Self::NotSaved(trouble) => write!(f, "nothing is saved, since the fit {trouble}"),
        }
    }
}

/// It follows "the fit".
impl fmt::Display for FitTrouble<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotConverged => f.write_str("did not converge"),
            Self::Undetermined(names) => write!(f, "leaves {} undetermined", names.join(", ")),
            Self::Unphysical(checks) => write!(f, "fails `{}`", checks.join("`, `")),
            Self::Unchecked => f.write_str("could not be given any physical check"),
        }
    }
}

/// What was done to the data, for the method of a report.
pub enum ScreeningStep<'a> {
    Window(Window),
    Procedure {
        citation: &'a str,
        departures: Vec<&'a str>,
    },
    Purity,
    Age {
        before: i32,
        weight: f64,
    },
    Undated {
        sets: usize,
    },
    Rescale {
        rows: usize,
        references: Vec<String>,
    },
    NothingRescaled,
    Outliers {
        limit: f64,
    },
    Form {
        id: &'a str,
    },
}

impl fmt::Display for ScreeningStep<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Window(window) => write!(f, "Only the rows {window} are taken."),
            Self::Procedure {
                citation,
                departures,
            } => {
                write!(f, "The data are screened by the procedure of {citation}")?;
                match &departures[..] {
                    [] => f.write_str("."),
                    steps => write!(
                        f,
                        ", with these steps skipped or changed: {}.",
                        steps.join(", ")
                    ),
                }
            }
            Self::Purity => f.write_str("A set that states no purity is dropped."),
            Self::Age { before, weight } => write!(
                f,
                "A set from before {before} has its weight multiplied by {weight}."
            ),
            Self::Undated { sets } => write!(
                f,
                "No year is given for {}, so no weight is changed there.",
                counted(*sets, "set")
            ),
            Self::Rescale { rows, references } => write!(
                f,
                "The σ and U of {} of relative measurements are multiplied by a new reference value \
                 over the one that they assumed. It comes from {}.",
                counted(*rows, "row"),
                references.join(", or else ")
            ),
            Self::NothingRescaled => write!(f, "Nothing is rescaled: {NO_RELATIVE_ROW}."),
            Self::Outliers { limit } => write!(
                f,
                "A set with a point more than {} mN/m from the fit is dropped. The first fit minimises \
                 the sum of the sets' mean absolute residuals; then least squares and the judging of \
                 every set alternate until nothing changes.",
                shortest(*limit)
            ),
            Self::Form { id } => write!(f, "The fits of the screening use the formula of {id}."),
        }
    }
}
