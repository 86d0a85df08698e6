//! The model that rows are judged by, and what it expects at a point.

use std::ops::Range;

use crate::model::Model;
use crate::model::domain::{Location, RangeStatus};
use crate::units::{Amount, Point};

/// A model, with the uncertainty that the user gives it.
#[derive(Clone, Debug)]
pub struct ReferenceModel {
    pub model: Model,
    /// Replaces the model's own, wherever the model has a value.
    pub given_uncertainty: Option<Amount>,
}

/// What the model says at a point. NaN stands for no value, which keeps a million of these small.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    pub sigma: f64,
    pub uncertainty: f64,
    pub status: RangeStatus,
    /// Whether the source states no uncertainty here, so that the nearest stated one is used.
    pub uncertainty_is_assumed: bool,
}

impl ReferenceModel {
    pub fn new(model: Model, given_uncertainty: Option<Amount>) -> Self {
        Self {
            model,
            given_uncertainty,
        }
    }

    pub fn at(&self, point: Point) -> Expected {
        let at = self.model.domain.locate_row(point.kelvin, point.salinity);
        // Adding zero turns −0 into 0.
        let sigma = at
            .region
            .map(|_| self.model.sigma(at.kelvin, at.salinity) + 0.0);
        self.expected(at, sigma.unwrap_or(f64::NAN))
    }

    /// The same at the `point` of each of `indices`, and faster.
    pub fn at_each(&self, indices: Range<usize>, point: impl Fn(usize) -> Point) -> Vec<Expected> {
        let mut all = Vec::with_capacity(indices.len());
        let locate = |index| {
            let Point { kelvin, salinity } = point(index);
            self.model.domain.locate_row(kelvin, salinity)
        };
        (self.model).for_each_sigma(indices, locate, |_, at, sigma| {
            all.push(self.expected(at, sigma))
        });
        all
    }

    #[inline(always)]
    fn expected(&self, at: Location<'_>, sigma: f64) -> Expected {
        let stated = match self.given_uncertainty {
            Some(given) => at.region.map(|_| given.of(sigma)),
            None => self.model.uncertainty_at(at),
        };
        let uncertainty = stated.or_else(|| self.model.nearest_uncertainty(at));
        Expected {
            sigma,
            uncertainty: uncertainty.unwrap_or(f64::NAN),
            status: at.status(),
            uncertainty_is_assumed: stated.is_none() && uncertainty.is_some(),
        }
    }
}
