//! A covariance of the parameters, and the intervals and bands that follow from it to first order.

use super::curve::Curve;
use crate::model::Model;
use crate::model::fit_record::{Scaling, floor_at};
use crate::numerics::solver::{Solution, dot};
use crate::numerics::student::coverage_factor;
use crate::units::Point;

#[derive(Clone, Debug)]
pub struct Precision {
    parameters: Vec<f64>,
    /// The covariance is `unit` times their sum of v·vᵀ. A variance that is found from these is a
    /// sum of squares, and so suffers no cancellation.
    factors: Vec<Vec<f64>>,
    unit: f64,
    /// What a new measurement adds to the variance of the curve, in multiples of `unit`: one
    /// part that is divided by its weight, and one that is not.
    new_row: f64,
    new_set: f64,
    /// The band is nowhere narrower than these pairs of T and U.
    pub floor: Vec<[f64; 2]>,
    /// What turns a standard uncertainty into 95 %.
    pub coverage: f64,
}

/// Half-widths at 95 %, in mN/m.
#[derive(Clone, Copy, Debug)]
pub struct Bands {
    /// For the curve.
    pub confidence: f64,
    /// For one new measurement.
    pub prediction: f64,
}

/// The variance of a row of weight 1, and what turns its root into 95 %.
#[derive(Clone, Copy)]
pub struct Scatter {
    pub variance: f64,
    pub coverage: f64,
}

impl Scatter {
    pub fn new(sum_of_squares: f64, freedom: usize, scaling: Scaling) -> Self {
        match scaling {
            Scaling::Absolute => Self {
                variance: 1.0,
                coverage: coverage_factor(usize::MAX),
            },
            Scaling::ReducedChiSquare => Self {
                variance: sum_of_squares / freedom as f64,
                coverage: coverage_factor(freedom),
            },
        }
    }
}

impl Precision {
    /// For rows with independent errors. There is none if a parameter is undetermined.
    pub fn independent(solution: &Solution, scatter: Scatter) -> Option<Self> {
        let precision = Self {
            parameters: solution.parameters.clone(),
            factors: solution.linearisation.covariance_factors(),
            unit: scatter.variance,
            new_row: 1.0,
            new_set: 0.0,
            floor: Vec::new(),
            coverage: scatter.coverage,
        };
        precision.if_determined()
    }

    /// For rows that share errors. `new_row` is the variance that one more adds to that of the curve.
    pub fn shared(
        parameters: &[f64],
        factors: Vec<Vec<f64>>,
        new_row: f64,
        floor: &[[f64; 2]],
    ) -> Option<Self> {
        let precision = Self {
            parameters: parameters.to_vec(),
            factors,
            unit: 1.0,
            new_row: 0.0,
            new_set: new_row,
            floor: floor.to_vec(),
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

    /// The bands of the fitted `model` at each point, for a measurement with the given weight.
    pub fn bands(
        &self,
        model: &Model,
        points: impl ExactSizeIterator<Item = Point> + Clone,
        weights: &[f64],
    ) -> Vec<Bands> {
        let curve = Curve::new(model, points.clone());
        let mut bands = Vec::with_capacity(weights.len());
        for (index, (point, weight)) in points.zip(weights).enumerate() {
            let gradient = curve.gradient(index, &self.parameters);
            let along = self.factors.iter().map(|factor| dot(factor, &gradient));
            let mut variance: f64 = along.map(|part| part * part).sum();
            // `unit` is 1 wherever there is a floor.
            let least = floor_at(&self.floor, point.kelvin) / self.coverage;
            if variance < least * least {
                variance = least * least;
            }
            let own = if self.new_row > 0.0 {
                self.new_row / weight
            } else {
                0.0
            };
            bands.push(Bands {
                confidence: self.expanded(variance),
                prediction: self.expanded(variance + self.new_set + own),
            });
        }
        bands
    }

    /// The half-width of the confidence band at each point.
    pub fn confidence(&self, model: &Model, points: &[Point]) -> Vec<f64> {
        let bands = self.bands(model, points.iter().copied(), &vec![1.0; points.len()]);
        bands.iter().map(|bands| bands.confidence).collect()
    }

    /// The half-width at 95 % for a variance in multiples of `unit`.
    fn expanded(&self, variance: f64) -> f64 {
        self.coverage * (self.unit * variance).sqrt()
    }
}
