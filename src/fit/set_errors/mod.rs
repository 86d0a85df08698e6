//! The errors that the rows of one source share, and the weights that follow from them.
//!
//! Row i has the scatter s of its source, and an error with the standard deviation
//! vᵢ = √(uᵢ² + ω² + e²), which is correlated with that of row j by Kᵢⱼ = exp(−|Tᵢ − Tⱼ| / 0.5 Tc). Here u is
//! what the row states, ω is what sources differ by beyond their statements, and e is 0 unless the
//! source is discrepant. These steps are repeated until the weights settle:
//!
//! 1. Fit with the weights wᵢ = 1/(m vᵢ² + s²), where m is the mean row sum of K. A single source has
//!    the weights 1/u², or equal ones.
//! 2. Take s² = (SS + 2p)/(n + 1). SS is the sum of squares of the source's residuals r about their mean,
//!    and p is the median of SS/(n − 1) over the sources. A single source has s² = Σr²/(n − k).
//! 3. With aᵢ = wᵢ/Σw, a source has the bias b = Σaᵢrᵢ, whose variance is V = ρ(ū² + ω²) + s²Σaᵢ². Here
//!    ρ = aᵀKa and ū = Σaᵢuᵢ. Choose ω ≥ 0 so that Σ min(b²/V, 1.5²) = 0.7785 max(ν, 1). The degrees of
//!    freedom are ν = Σ(1 − Σw · jᵀH⁻¹j), with j = ΣaᵢJᵢ, the Jacobian J and H = JᵀWJ.
//! 4. A source with z² = b²/V over 4 is discrepant, and gets e² = V((z²/4)² − 1)/ρ.
//!
//! Then ω is multiplied by t/2, with Student's t at 95 % for max(ν, 1). The covariance is
//! H⁻¹(JᵀW Σ W J)H⁻¹, where Σ is that of the rows. The band is twice the propagated uncertainty, or the
//! largest of three figures if that is more:
//!
//! - The least 2√(u² + e²) of any source, and 2 (Σ 1/(u² + ω² + e² + s²/n))^−½ over the sources. At a
//!   distance d outside a source, its uncertainty grows by the factor 1 + (d / 0.04 Tc)².
//! - The size of the mean residual, with the weights w exp(−|T − Tᵢ| / 0.01 Tc).
//!
//! An [`ErrorModel`] knows no formula. It works on a [`Linear`] problem, which is a fit near its
//! answer, or the test between two models.

mod band;
mod model;
mod source;

pub use band::{Miss, with_digits};
pub use model::{ErrorModel, Linear};

use std::collections::BTreeMap;

use super::symmetric::add_multiple;
use super::weights::midpoint;
use crate::model::fit_record::{ErrorBasis, SetErrors};
use band::BandLimits;

/// What a settled [`ErrorModel`] says of a fit.
pub struct SharedErrors {
    pub basis: ErrorBasis,
    /// Vectors v whose sum of v·vᵀ is the covariance of the parameters.
    pub factors: Vec<Vec<f64>>,
    pub limits: BandLimits,
    /// The variance that a new row adds to that of the curve. With several sources, it comes from a
    /// new one that states the usual uncertainty.
    pub new_row: f64,
    /// This and the next are only for several sources.
    pub set_errors: Option<SetErrors>,
    /// By the index of the set: the weighted mean residual of its source, and whether that is discrepant.
    pub offsets: BTreeMap<u32, (f64, bool)>,
}

impl ErrorModel<'_> {
    /// Each column of `linear` belongs to one of the `directions` in which the parameters can change.
    pub fn conclude(&self, linear: &Linear, directions: &[Vec<f64>]) -> Option<SharedErrors> {
        let (factors, limits) = rayon::join(
            || self.covariance(linear, &self.fit(linear)?),
            || self.limits(&linear.residuals),
        );
        let in_parameters = |amounts: &Vec<f64>| {
            let mut change = vec![0.0; directions.len()];
            for (direction, amount) in directions.iter().zip(amounts) {
                add_multiple(&mut change, *amount, direction);
            }
            change
        };
        let mut errors = SharedErrors {
            basis: if self.is_blind() {
                ErrorBasis::ScatterAlone
            } else {
                ErrorBasis::StatedUncertainty
            },
            factors: factors?.iter().map(in_parameters).collect(),
            limits,
            new_row: self.scatter * self.scatter,
            set_errors: None,
            offsets: BTreeMap::new(),
        };
        if self.sources.len() > 1 {
            let mut stated = Vec::new();
            for source in &self.sources {
                let rows = &self.rows[source.rows.clone()];
                stated.push(rows[rows.len() / 2].stated);
                errors.offsets.extend(
                    rows.iter()
                        .map(|row| (row.set, (source.offset, source.extra > 0.0))),
                );
            }
            let (usual, spread) = (midpoint(&mut stated)?, self.widened_spread());
            errors.new_row += usual * usual + spread * spread;
            errors.basis = ErrorBasis::Sets;
            errors.set_errors = Some(SetErrors {
                scatter: self.scatter,
                offset: self.spread,
                slope: None,
            });
        }
        Some(errors)
    }
}
