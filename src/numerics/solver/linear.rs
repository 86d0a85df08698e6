//! The problem linearised at one point: its steps, its rank and its covariance.

use super::matrix::{Matrix, SingularValues, dot, norm};

/// A singular value this much smaller than the largest is taken for rounding error.
const RANK_TOLERANCE: f64 = 1e-12;
/// A step may be this many times the radius. The radius is itself a guess, so more care gains nothing.
const RADIUS_SLACK: f64 = 1.1;
/// The damping is found in a few iterations. The limit only guards against NaN.
const MAX_DAMPING_ITERATIONS: usize = 50;

/// The Jacobian and residuals at one point, in parameters multiplied by `scale`.
#[derive(Clone, Debug)]
pub struct Linearisation {
    scale: Vec<f64>,
    decomposition: SingularValues,
    /// The residuals along each left singular vector; zero along those that rounding hides.
    components: Vec<f64>,
    /// Singular values up to this are rounding error.
    cutoff: f64,
}

/// A change of the parameters.
pub(super) struct Step {
    pub change: Vec<f64>,
    /// In scaled parameters.
    pub length: f64,
    /// The fall in the sum of squares, were the problem linear.
    pub expected_gain: f64,
}

impl Linearisation {
    /// From R and Qᵀ·residuals. A `scale` of zero marks a parameter that has no effect.
    pub(super) fn new(triangle: &Matrix, projected: &[f64], scale: &[f64]) -> Self {
        let scale: Vec<f64> = (scale.iter().map(|&s| if s > 0.0 { s } else { 1.0 })).collect();
        let decomposition = triangle.singular_values(&scale);
        let cutoff = RANK_TOLERANCE * decomposition.values.iter().copied().fold(0.0, f64::max);
        let components = (decomposition.values.iter().enumerate())
            .map(|(k, &value)| match value > cutoff {
                true => dot(decomposition.scaled_left.column(k), projected) / value,
                false => 0.0,
            })
            .collect();
        Self {
            scale,
            decomposition,
            components,
            cutoff,
        }
    }

    /// The index and singular value of each direction that the data determine.
    fn determined(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.decomposition.values.iter().copied().enumerate();
        values.filter(|&(_, value)| value > self.cutoff)
    }

    /// The length of the part of the residuals that a change of parameters could remove. It is
    /// the gradient in the natural metric of the problem, and zero at a minimum.
    pub(super) fn gradient(&self) -> f64 {
        norm(&self.components)
    }

    /// The best step that is no longer than about `radius`.
    pub(super) fn step(&self, radius: f64) -> Step {
        let damping = self.damping(radius);
        let mut change = vec![0.0; self.scale.len()];
        let mut expected_gain = 0.0;
        for (k, value) in self.determined() {
            let along = value * self.components[k] / (value * value + damping);
            expected_gain += value * along * (2.0 * self.components[k] - value * along);
            let direction = self.decomposition.right.column(k);
            for (change, share) in change.iter_mut().zip(direction) {
                *change += along * share;
            }
        }
        let length = norm(&change);
        for (change, scale) in change.iter_mut().zip(&self.scale) {
            *change /= scale;
        }
        Step {
            change,
            length,
            expected_gain,
        }
    }

    /// The damping that shortens the step to `radius`, by Newton's method on 1/length. From zero
    /// it rises steadily to the answer.
    fn damping(&self, radius: f64) -> f64 {
        let mut damping = 0.0;
        for _ in 0..MAX_DAMPING_ITERATIONS {
            let (mut squared, mut slope) = (0.0, 0.0);
            for (k, value) in self.determined() {
                let divisor = value * value + damping;
                let along = value * self.components[k] / divisor;
                squared += along * along;
                slope += along * along / divisor;
            }
            if squared.sqrt() <= RADIUS_SLACK * radius {
                break;
            }
            damping += (squared.sqrt() / radius - 1.0) * squared / slope;
        }
        damping
    }

    /// Vectors v whose sum of v·vᵀ is (JᵀJ)⁻¹, or a generalised inverse if there is none. A
    /// variance found from these is a sum of squares, and so suffers no cancellation.
    pub fn covariance_factors(&self) -> Vec<Vec<f64>> {
        let mut factors = Vec::new();
        for (k, value) in self.determined() {
            let direction = self.decomposition.right.column(k).iter().zip(&self.scale);
            factors.push(direction.map(|(v, scale)| v / (scale * value)).collect());
        }
        factors
    }

    /// (JᵀJ)⁻¹, not scaled by the reduced χ². There is none if a parameter is undetermined.
    pub fn covariance(&self) -> Option<Vec<Vec<f64>>> {
        let (size, factors) = (self.scale.len(), self.covariance_factors());
        if factors.len() < size {
            return None;
        }
        let mut rows = Vec::with_capacity(size);
        for i in 0..size {
            let row = (0..size).map(|j| factors.iter().map(|v| v[i] * v[j]).sum());
            rows.push(row.collect());
        }
        Some(rows)
    }
}

/// What only the fitting of correlations asks.
#[cfg(any(test, feature = "cli"))]
impl Linearisation {
    /// A parameter is undetermined if it has more than this share in a direction that has no effect.
    const UNDETERMINED_SHARE: f64 = 1e-4;

    /// The change of the parameters that would reach the minimum, were the problem linear.
    pub fn full_step(&self) -> Vec<f64> {
        self.step(f64::INFINITY).change
    }

    /// The parameters that have no effect, or whose effect others can cancel.
    pub fn undetermined(&self) -> Vec<usize> {
        let SingularValues { values, right, .. } = &self.decomposition;
        let without_effect: Vec<&[f64]> = (0..values.len())
            .filter(|&k| values[k] <= self.cutoff)
            .map(|k| right.column(k))
            .collect();
        (0..values.len())
            .filter(|&j| {
                (without_effect.iter())
                    .any(|direction| direction[j].abs() > Self::UNDETERMINED_SHARE)
            })
            .collect()
    }
}
