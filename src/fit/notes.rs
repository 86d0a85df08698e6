//! The notes of a fit, and their words.

use std::fmt;

use crate::model::domain::Region;
use crate::model::fit_record::{ErrorBasis, Scaling};
use crate::notes::{NoteKind, Remedy};
use crate::report::parts::brief;
use crate::text::{counted, first_few, fixed, significant};

const MOST_PAIRS: usize = 12;

/// Why a fit does not pass.
pub enum Trouble<'a> {
    NotConverged,
    Undetermined(&'a [String]),
    /// The names of the physical checks that fail.
    Unphysical(Vec<&'a str>),
    Unchecked,
}

/// Two data sets, and how many points both hold.
pub struct Repeat<'a> {
    pub sets: [&'a str; 2],
    pub points: usize,
}

/// A list of parameters, as `names`, reads "B, b, mu".
#[derive(strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum FitNote<'a> {
    // The data and their screening.
    CriticalRow,
    UnusedWeights {
        heading: &'a str,
    },
    RepeatedSets(Vec<Repeat<'a>>),
    UndatedSets {
        sets: usize,
        before: i32,
    },
    ReferenceNotIndependent,

    // The search.
    SeveralMinima,
    NotConverged,
    Undetermined {
        names: String,
    },
    Inseparable {
        names: String,
    },
    Entangled {
        names: String,
        beyond: f64,
    },
    LooseParameters {
        names: String,
    },

    // The uncertainty.
    Autocorrelated {
        r: f64,
        basis: ErrorBasis,
    },
    UnexpectedScatter {
        ratio: f64,
        scaling: Scaling,
    },
    ScatterAlone,
    IndependentRows {
        sets: usize,
    },
    NotRescaled {
        sets: usize,
    },
    OneAbsoluteSet,
    NoAbsoluteSet,
    DominantSet {
        set: &'a str,
        share: f64,
        sets: usize,
    },
    OffsetsWithoutEffect,
    SetsDiffer {
        gain: f64,
    },

    // The refits.
    NoCrossValidation {
        failed: usize,
        folds: usize,
    },
    NoIntervals {
        failed: usize,
        samples: usize,
    },
    FailedSamples {
        failed: usize,
        samples: usize,
    },
    FewSamples {
        samples: usize,
    },
    RowsResampled {
        sets: usize,
    },
    FewUnits {
        units: usize,
        name: &'a str,
    },
    BootstrapWider {
        ratio: f64,
    },

    // The fitted model.
    BeyondData(&'a Region),
    UncertaintyLost,
    NoResult(Trouble<'a>),
    NotSaved(Trouble<'a>),
}

impl NoteKind for FitNote<'_> {
    fn remedy(&self) -> Option<Remedy> {
        Some(match self {
            Self::RepeatedSets(_) => {
                Remedy::option("exclude-set", "NAME", "leave out one of each pair")
            }
            Self::UnexpectedScatter { ratio, .. } if *ratio < 1.0 => {
                Remedy::switch("absolute-sigma", "take them from the stated uncertainties")
            }
            Self::ScatterAlone => {
                Remedy::option("uncertainty", "VALUE", "state the uncertainty of the rows")
            }
            Self::NotRescaled { .. } => {
                Remedy::option("rescale-to", "REFERENCE", "put them on one reference")
            }
            Self::OffsetsWithoutEffect => {
                Remedy::option("column", "set=NAME", "divide a file into its sets")
            }
            Self::SetsDiffer { .. } => Remedy::switch("set-offsets", "allow for it"),
            Self::FewSamples { .. } => Remedy::option("bootstrap", 1000, "take enough"),
            _ => return None,
        })
    }
}

impl fmt::Display for FitNote<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CriticalRow => f.write_str(
                "left out, because σ = 0 with no uncertainty is the definition of the critical point, and not a measurement",
            ),
            Self::UnusedWeights { heading } => write!(
                f,
                "the column `{}` is not used, since weights come from uncertainties; give each row a U in proportion to 1/√weight, in a column `U (mN/m)`",
                brief(heading)
            ),
            Self::RepeatedSets(pairs) => write!(
                f,
                "two sets hold the same points, which then count twice and as independent: {}",
                first_few(pairs.iter().map(Repeat::to_string), MOST_PAIRS, |rest| counted(rest, "more pair")).join(", ")
            ),
            Self::UndatedSets { sets, before } => write!(
                f,
                "no year is given for {}, taken to be from {before} or later; a `year` column gives it",
                counted(*sets, "set")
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
            Self::LooseParameters { names } => write!(
                f,
                "for {names}, the standard error is larger than the value: the data do not need such a parameter, or do not settle it"
            ),

            Self::Autocorrelated { r, basis } => write!(
                f,
                "the residuals are autocorrelated (r = {} between neighbours){}",
                fixed(*r, 2),
                effect_of_autocorrelation(*basis)
            ),
            Self::UnexpectedScatter { ratio, scaling } => write!(
                f,
                "the residuals are {} times the size that the stated uncertainties imply: {}",
                significant(*ratio, 2),
                effect_of_scatter(*ratio, *scaling)
            ),
            Self::ScatterAlone => f.write_str(
                "the uncertainty is the scatter of one data set alone, and leaves out any error of its calibration or its sample",
            ),
            Self::IndependentRows { sets } => write!(
                f,
                "the uncertainty treats the rows of {sets} data sets as independent, and is too small if the rows of a set share an error"
            ),
            Self::NotRescaled { sets } => write!(
                f,
                "the relative measurements of {} are taken as if they were absolute, so the uncertainty leaves out that of their reference values",
                counted(*sets, "set")
            ),
            Self::OneAbsoluteSet => f.write_str(
                "only one data set is absolute, so the data cannot show how far the level of the curve may be off; the uncertainty counts only what that set states",
            ),
            Self::NoAbsoluteSet => f.write_str(
                "the level of the curve rests on the reference values of the relative measurements, and the uncertainty leaves out theirs",
            ),
            Self::DominantSet { set, share, sets } => write!(
                f,
                "the set `{}` carries {} % of the weight of {sets} sets, so the fit mostly repeats it",
                brief(set),
                fixed(100.0 * share, 0)
            ),
            Self::OffsetsWithoutEffect => f.write_str("offsets have no effect on one data set"),
            Self::SetsDiffer { gain } => write!(
                f,
                "the data sets differ by more than their scatter; allowing for that in the fit would make the uncertainty of the curve about {} times smaller",
                significant(*gain, 2)
            ),

            Self::NoCrossValidation { failed, folds } => write!(
                f,
                "there is no cross-validated error: for {failed} of {folds} folds, the other rows do not settle the parameters"
            ),
            Self::NoIntervals { failed, samples } => write!(
                f,
                "there are no intervals: {failed} of {samples} bootstrap samples did not settle the parameters"
            ),
            Self::FailedSamples { failed, samples } => write!(
                f,
                "{failed} of {samples} bootstrap samples did not settle the parameters; the intervals leave them out"
            ),
            Self::FewSamples { samples } => {
                write!(f, "{samples} bootstrap samples are too few for 95 % intervals")
            }
            Self::RowsResampled { sets } => write!(
                f,
                "{sets} sets are too few to resample, so the bootstrap draws rows, and its intervals leave out the errors that the rows of a set share"
            ),
            Self::FewUnits { units, name } => write!(
                f,
                "with only {units} {name} to resample, the bootstrap intervals tend to be too narrow"
            ),
            Self::BootstrapWider { ratio } => write!(
                f,
                "the bootstrap spreads the parameters up to {} times as wide as their standard errors, so the covariance and the bands are optimistic",
                significant(*ratio, 2)
            ),

            Self::BeyondData(data) => write!(f, "the range goes beyond the data, which span {data}"),
            Self::UncertaintyLost => f.write_str(
                "the parameters are so correlated that rounding swamps the saved covariance, and `eval` will give no uncertainty; write the formula in a variable centred on the data",
            ),
            Self::NoResult(trouble) => write!(f, "this model is no result, since its fit {trouble}"),
            Self::NotSaved(trouble) => write!(f, "nothing is saved, since the fit {trouble}"),
        }
    }
}

/// It follows "the fit".
impl fmt::Display for Trouble<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotConverged => f.write_str("did not converge"),
            Self::Undetermined(names) => write!(f, "leaves {} undetermined", names.join(", ")),
            Self::Unphysical(checks) => write!(f, "fails `{}`", checks.join("`, `")),
            Self::Unchecked => f.write_str("could not be given any physical check"),
        }
    }
}

impl fmt::Display for Repeat<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b] = self.sets;
        write!(f, "`{a}` and `{b}` ({})", counted(self.points, "point"))
    }
}

fn effect_of_autocorrelation(basis: ErrorBasis) -> &'static str {
    match basis {
        ErrorBasis::Sets => {
            " even without each set's offset and slope, so the intervals and bands may be \
             optimistic: the data are smoothed, or the form misses a trend"
        }
        ErrorBasis::StatedUncertainty => {
            ", so the standard errors and intervals are optimistic: the data are smoothed, or \
             the form misses a trend"
        }
        ErrorBasis::IndependentRows | ErrorBasis::ScatterAlone => {
            ", so the standard errors and bands are optimistic: the data are smoothed, a set \
             has an offset, or the form misses a trend"
        }
    }
}

fn effect_of_scatter(ratio: f64, scaling: Scaling) -> &'static str {
    match scaling {
        Scaling::Absolute => "the standard errors are too small, since they are not scaled",
        _ if ratio > 1.0 => "the uncertainties are too small, or the form misses the data",
        _ => "the standard errors shrink with them",
    }
}
