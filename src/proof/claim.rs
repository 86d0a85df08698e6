//! A physical property of a model, restated as a function that must be positive.

use super::field::{Negated, ScalarField, Slope};
use super::patch::{Patch, PatchAxis};
use crate::model::Model;
use crate::numerics::scalar::{Expansion, Interval, Scalar};
use crate::units::Point;

/// What must hold of σ below Tc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Property {
    Positive,
    Decreasing,
    IncreasingWithSalinity,
}

impl Property {
    /// The name of its check.
    pub fn name(self) -> &'static str {
        match self {
            Self::Positive => "positive",
            Self::Decreasing => "decreasing",
            Self::IncreasingWithSalinity => "increasing-with-salinity",
        }
    }

    /// The axis of the slope that it is about, if it is about a slope.
    pub fn axis(self) -> Option<PatchAxis> {
        match self {
            Self::Positive => None,
            Self::Decreasing => Some(PatchAxis::Temperature),
            Self::IncreasingWithSalinity => Some(PatchAxis::Salinity),
        }
    }
}

/// That a model has a property. As a [`ScalarField`] it is σ, −∂σ/∂T or ∂σ/∂S, and so is positive
/// wherever the property holds.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub model: &'a Model,
    pub property: Property,
}

impl ScalarField for Claim<'_> {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        match self.property.axis() {
            None => self.model.at(kelvin, salinity),
            Some(axis @ PatchAxis::Temperature) => -Slope(self.model, axis).at(kelvin, salinity),
            Some(axis @ PatchAxis::Salinity) => Slope(self.model, axis).at(kelvin, salinity),
        }
    }
}

impl Claim<'_> {
    /// Whether it is proved at every point of `patch` below Tc.
    pub fn holds_on(self, patch: Patch) -> bool {
        let patch = self.widened(patch);
        self.is_positive(patch, self.model.tc()) || self.rises_from_pure_water(patch)
    }

    /// Whether it looks violated in ordinary arithmetic, which rounding may have misled.
    pub fn seems_violated_at(self, point: Point) -> bool {
        point.kelvin < self.model.tc() && (self.value(point) <= 0.0 || self.is_undefined_at(point))
    }

    /// Whether it is violated beyond any doubt from rounding.
    pub fn is_violated_at(self, point: Point) -> bool {
        self.seems_violated_at(point)
            && (self.is_undefined_at(point)
                || self.bounds(self.widened(Patch::at(point))).high() <= 0.0)
    }

    pub fn is_undefined_at(self, point: Point) -> bool {
        !self.model.value(point).is_finite()
    }

    /// Whether the formula breaks it in the limit at Tc, if only nearer than any double.
    pub fn is_violated_in_the_limit(self, salinity: Interval) -> bool {
        Negated(&self)
            .at_critical(self.model.tc(), salinity)
            .is_positive()
    }

    /// A slope of zero at one point does not make a curve flat, so a slope is judged over a width.
    fn widened(self, patch: Patch) -> Patch {
        match self.property.axis() {
            Some(axis) => patch.widened(axis),
            None => patch,
        }
    }

    /// At S = 0, √S has no slope and S² has none above zero. Both still rise, since they are
    /// continuous there and have a positive slope for every S > 0.
    fn rises_from_pure_water(self, patch: Patch) -> bool {
        let (kelvin, salinity) = (Expansion::fixed(patch.temperature), patch.salinity);
        self.property == Property::IncreasingWithSalinity
            && salinity.low() == 0.0
            && self.model.bounds(patch).is_known()
            && self
                .at(kelvin, Expansion::variable(salinity.high()))
                .is_positive()
    }
}
