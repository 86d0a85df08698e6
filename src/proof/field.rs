//! Functions of temperature and salinity, and bounds on them over a whole patch.
//!
//! A [`ScalarField`] is σ of a model, or something built from it, such as a [`Slope`]. It is written once
//! for any number type: on `f64` it gives a value, on intervals a bound, and on expansions its sign
//! next to Tc.

use super::patch::{Patch, PatchAxis};
use crate::model::Model;
use crate::numerics::scalar::{Dual, Expansion, Interval, Scalar};
use crate::units::Point;

/// A τ at which the leading power of any sensible formula has taken over.
const VANISHING_TAU: f64 = 1e-250;
/// Below this τ, doubles of T are too coarse to split a patch as finely as a proof may need.
const COARSE_TAU: f64 = 1e-9;
/// The most stretches of τ that are tried for one patch below that.
const TAU_STRETCHES: usize = 200;
/// The work allowed for one search, in visits to a node of the formula.
const NODE_VISITS: usize = 1_000_000;
/// Even the longest formula gets enough patches for an easy proof.
const MIN_PATCHES: usize = 200;
/// A search that needs more patches than this is closing in on something that it cannot decide.
const MAX_PATCHES: usize = 10_000;

/// A function that can be evaluated on any number type.
pub trait ScalarField: Sized {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S;

    fn value(&self, point: Point) -> f64 {
        self.at(point.kelvin, point.salinity)
    }

    /// Plain interval arithmetic, whose excess width is in proportion to that of the patch.
    fn bounds(&self, patch: Patch) -> Interval {
        self.at(patch.temperature, patch.salinity)
    }

    /// Narrowed by the mean value theorem, so that the excess falls as the square of the width.
    fn centred_bounds(&self, patch: Patch) -> Interval {
        mean_value(self, patch, |axis| Slope(self, axis).bounds(patch))
    }

    /// The same with centred slopes, so that it falls as the cube.
    fn twice_centred_bounds(&self, patch: Patch) -> Interval {
        mean_value(self, patch, |axis| Slope(self, axis).centred_bounds(patch))
    }

    /// In powers of τ, for τ above zero in `tau`.
    fn near_critical(&self, tc: f64, tau: Interval, salinity: Interval) -> Expansion {
        let tc = Expansion::constant(tc);
        self.at(tc - tc * Expansion::within(tau), Expansion::fixed(salinity))
    }

    /// The same in the limit at `tc`.
    fn at_critical(&self, tc: f64, salinity: Interval) -> Expansion {
        self.near_critical(tc, Interval::new(0.0, VANISHING_TAU), salinity)
    }

    /// Whether it is proved to be defined and above zero on all of `patch` below `tc`.
    fn is_positive(&self, patch: Patch, tc: f64) -> bool {
        self.bounds(patch).low() > 0.0
            || self.centred_bounds(patch).low() > 0.0
            || self.is_positive_near_critical(patch, tc)
    }

    /// The same next to `tc`, where σ tends to zero and no interval in T can show its sign.
    fn is_positive_near_critical(&self, patch: Patch, tc: f64) -> bool {
        let critical = Interval::constant(tc);
        let tau = (critical - patch.temperature) / critical;
        if tau.high() <= COARSE_TAU {
            return self.is_positive_by_splitting(tc, tau, patch.salinity);
        }
        patch.temperature.high() == tc && self.near_critical(tc, tau, patch.salinity).is_positive()
    }

    /// Splits `tau` on a logarithmic scale, far below what T can resolve. In a sum such as
    /// τ^0.62 − 2.1·τ^0.64 + …, the leading term takes over only there.
    fn is_positive_by_splitting(&self, tc: f64, tau: Interval, salinity: Interval) -> bool {
        let mut waiting = vec![tau];
        for _ in 0..TAU_STRETCHES {
            let Some(tau) = waiting.pop() else {
                return true;
            };
            if self.near_critical(tc, tau, salinity).is_positive() {
                continue;
            }
            let middle = match tau.low() {
                0.0 => (tau.high() * tau.high()).max(VANISHING_TAU),
                low => low.sqrt() * tau.high().sqrt(),
            };
            let at_middle = self.near_critical(tc, Interval::constant(middle), salinity);
            if !(tau.low() < middle && middle < tau.high() && at_middle.is_positive()) {
                return false;
            }
            waiting.push(Interval::new(middle, tau.high()));
            waiting.push(Interval::new(tau.low(), middle));
        }
        false
    }
}

/// The value at the centre, plus `slope` times the distance from it along each axis.
fn mean_value(
    field: &impl ScalarField,
    patch: Patch,
    slope: impl Fn(PatchAxis) -> Interval,
) -> Interval {
    let plain = field.bounds(patch);
    if !plain.is_known() {
        return plain;
    }
    let centre = Patch::at(patch.centre());
    let centred = patch.wide_axes().fold(field.bounds(centre), |sum, axis| {
        sum + slope(axis) * (patch.side(axis) - centre.side(axis))
    });
    plain.narrowed(centred)
}

impl ScalarField for Model {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        self.sigma_of(kelvin, salinity)
    }
}

/// The partial derivative along an axis.
pub struct Slope<'a, F>(pub &'a F, pub PatchAxis);

impl<F: ScalarField> ScalarField for Slope<'_, F> {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        let dual: Dual<S> = match self.1 {
            PatchAxis::Temperature => self.0.at(Dual::variable(kelvin, 0), Dual::fixed(salinity)),
            PatchAxis::Salinity => self.0.at(Dual::fixed(kelvin), Dual::variable(salinity, 0)),
        };
        // The rules give ln(−x) a slope. The product with zero leaves none where there is no value.
        dual.derivatives[0] + S::constant(0.0) * dual.value
    }
}

/// A field with the opposite sign.
pub struct Negated<'a, F>(pub &'a F);

impl<F: ScalarField> ScalarField for Negated<'_, F> {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        -self.0.at(kelvin, salinity)
    }
}

/// How many patches a search may examine: fewer for a long formula, so that the work is bounded.
pub fn budget(model: &Model) -> usize {
    (NODE_VISITS / model.formula.size()).clamp(MIN_PATCHES, MAX_PATCHES)
}
