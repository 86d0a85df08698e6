//! The largest difference between two models on an area, by branch and bound.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::field::ScalarField;
use super::patch::{Area, Patch, PatchAxis};
use crate::model::Model;
use crate::numerics::scalar::{Interval, Scalar};
use crate::progress::stop_if_cancelled;
use crate::units::Point;

/// A search ends when its bound exceeds a value that it has seen by no more than this share.
const RELATIVE_TOLERANCE: f64 = 1e-5;

/// One model minus another.
#[derive(Clone, Copy)]
pub struct Difference<'a> {
    pub model: &'a Model,
    pub reference: &'a Model,
}

impl ScalarField for Difference<'_> {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        self.model.at(kelvin, salinity) - self.reference.at(kelvin, salinity)
    }
}

/// The largest value that a search has seen, and a bound on those that it has not.
#[derive(Clone, Copy)]
pub struct Peak {
    pub point: Point,
    /// The value at `point`. It is infinite where a formula has no value.
    pub found: f64,
    pub bound: f64,
    pub patches: usize,
}

/// A search for the largest |difference| / scale.
pub struct PeakSearch<'a, Scale> {
    pub difference: Difference<'a>,
    /// A lower bound on the divisor over a patch.
    pub scale: Scale,
    /// The search also ends when its bound exceeds a value that it has seen by no more than this.
    pub tolerance: f64,
    /// The most patches to make.
    pub budget: usize,
}

/// The order of the patches that wait: the highest bound is greatest, and of equals the oldest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    /// The bits of a double that is not negative sort as it does.
    bound_bits: u64,
    serial: Reverse<usize>,
}

impl<Scale: Fn(Patch) -> f64> PeakSearch<'_, Scale> {
    pub fn run(&self, area: Area) -> Peak {
        let whole = area.patch();
        let mut peak = Peak {
            point: whole.centre(),
            found: 0.0,
            bound: 0.0,
            patches: 1,
        };
        let mut waiting = BTreeMap::from([(self.priority(whole, peak.patches), whole)]);
        while let Some((priority, patch)) = waiting.pop_last() {
            stop_if_cancelled();
            self.try_points(area, patch, &mut peak);
            peak.bound = f64::from_bits(priority.bound_bits).max(peak.found);
            let slack = self.tolerance.max(RELATIVE_TOLERANCE * peak.found);
            if peak.bound <= peak.found + slack || peak.patches > self.budget {
                break;
            }
            let axis = match patch.is_wide_both_ways() && peak.bound.is_finite() {
                true => self.looser_axis(patch),
                false => patch.longer_axis(whole),
            };
            let Some(halves) = patch.halves(axis) else {
                break;
            };
            for half in halves {
                peak.patches += 1;
                waiting.insert(self.priority(half, peak.patches), half);
            }
        }
        peak
    }

    /// Raises `peak` to any larger value at the corners of `patch`, or at a point inside it.
    fn try_points(&self, area: Area, patch: Patch, peak: &mut Peak) {
        let points = patch.corners().into_iter().chain([patch.roundest()]);
        for point in points.filter(|point| area.contains(*point)) {
            let scale = (self.scale)(Patch::at(point));
            let size = infinite_if_undefined(self.difference.value(point).abs() / scale);
            if size > peak.found {
                (peak.point, peak.found) = (point, size);
            }
        }
    }

    fn upper_bound(&self, patch: Patch) -> f64 {
        let size = self.difference.twice_centred_bounds(patch).abs();
        infinite_if_undefined((size / Interval::constant((self.scale)(patch))).high())
    }

    fn priority(&self, patch: Patch, serial: usize) -> Priority {
        Priority {
            bound_bits: self.upper_bound(patch).abs().to_bits(),
            serial: Reverse(serial),
        }
    }

    /// The axis whose width adds more to the bound.
    fn looser_axis(&self, patch: Patch) -> PatchAxis {
        let without_salinity = self.upper_bound(patch.flattened(PatchAxis::Salinity));
        match without_salinity < self.upper_bound(patch.flattened(PatchAxis::Temperature)) {
            true => PatchAxis::Salinity,
            false => PatchAxis::Temperature,
        }
    }
}

fn infinite_if_undefined(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value }
}
