//! A covariance of the parameters, and the intervals and bands that follow from it to first order.

use super::curve::Curve;
use super::set_errors::SharedErrors;
use crate::model::Model;
use crate::model::fit_band::floor_at;
use crate::model::fit_record::{ErrorBasis, Scaling};
use crate::numerics::solver::{Solution, dot};
use crate::numerics::student::coverage_factor;
use crate::units::Point;

#[derive(Clone, Debug)]
pub struct Precision {
    pub basis: ErrorBasis,
    parameters: Vec<f64>,
    /// The covariance is `unit` times their sum of v·vᵀ. A variance that is found from these is a
    /// sum of squares, and so suffers no cancellation.
    factors: Vec<Vec<f64>>,
    unit: f64,
    /// The variance of a new measurement, unless that is `unit` over its weight.
    new_row: Option<f64>,
    /// The band is nowhere narrower than these pairs of T and U.
    pub floor: Vec<[f64; 2]>,
    /// What turns a standard uncertainty into 95 %.
    pub coverage: f64,
}

impl Precision {
    /// For this many `rows` with independent errors. There is none if a parameter is undetermined.
    pub fn independent(
        solution: &Solution,
        rows: usize,
        scaling: Scaling,
        basis: ErrorBasis,
    ) -> Option<Self> {
        let freedom = rows - solution.parameters.len();
        let (unit, freedom) = match scaling {
            Scaling::Absolute => (1.0, usize::MAX),
            Scaling::ReducedChiSquare => (solution.sum_of_squares / freedom as f64, freedom),
        };
        let precision = Self {
            basis,
            parameters: solution.parameters.clone(),
            factors: solution.linearisation.covariance_factors(),
            unit,
            new_row: None,
            floor: Vec::new(),
            coverage: coverage_factor(freedom),
        };
        precision.if_determined()
    }

    pub fn shared(solution: &Solution, errors: &SharedErrors) -> Option<Self> {
        let precision = Self {
            basis: errors.basis,
            parameters: solution.parameters.clone(),
            factors: errors.factors.clone(),
            unit: 1.0,
            new_row: Some(errors.new_row),
            floor: errors.limits.floor.clone(),
            coverage: 2.0,
        };
        precision.if_determined()
    }

    fn if_determined(self) -> Option<Self> {
        let is_finite = (self.covariance().iter().flatten()).all(|cell| cell.is_finite());
        (self.factors.len() == self.parameters.len() && is_finite).then_some(self)
    }

    fn unscaled(&self, i: usize, j: usize) -> f64 {
        self.factors.iter().map(|v| v[i] * v[j]).sum()
    }

    fn matrix(&self, cell: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
        let places = 0..self.parameters.len();
        (places.clone())
            .map(|i| places.clone().map(|j| cell(i, j)).collect())
            .collect()
    }

    pub fn covariance(&self) -> Vec<Vec<f64>> {
        self.matrix(|i, j| self.unit * self.unscaled(i, j))
    }

    pub fn correlation(&self) -> Vec<Vec<f64>> {
        self.matrix(|i, j| {
            let most = self.unscaled(i, i).sqrt() * self.unscaled(j, j).sqrt();
            match i == j {
                true => 1.0,
                false => (self.unscaled(i, j) / most).clamp(-1.0, 1.0),
            }
        })
    }

    pub fn standard_error(&self, place: usize) -> f64 {
        (self.unit * self.unscaled(place, place)).sqrt()
    }

    pub fn interval(&self, place: usize) -> [f64; 2] {
        let half = self.coverage * self.standard_error(place);
        [self.parameters[place] - half, self.parameters[place] + half]
    }

    /// The half-width of the confidence band of the fitted `model` at each point, in mN/m.
    pub fn confidence(&self, model: &Model, points: &[Point]) -> Vec<f64> {
        let curve = Curve::new(model, points.iter().copied());
        let widths = points.iter().enumerate().map(|(index, point)| {
            let gradient = curve.gradient(index, &self.parameters);
            let along = self.factors.iter().map(|factor| dot(factor, &gradient));
            let variance: f64 = along.map(|part| part * part).sum();
            let propagated = self.coverage * (self.unit * variance).sqrt();
            let least = floor_at(&self.floor, point.kelvin);
            // Unlike `max`, this keeps a NaN.
            if propagated < least {
                least
            } else {
                propagated
            }
        });
        widths.collect()
    }

    /// The half-width for one new measurement with this `weight`, where that of the curve is `confidence`.
    pub fn prediction(&self, confidence: f64, weight: f64) -> f64 {
        let own = self.new_row.unwrap_or(self.unit / weight);
        (confidence * confidence + self.coverage * self.coverage * own).sqrt()
    }
}
