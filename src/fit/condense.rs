//! A few points that stand for many rows, so that a long search costs the same for any file.
//!
//! The range is cut into narrow cells, and the rows of each become the two points of its Gauss rule.
//! These have the weight of the rows, their first three moments in T, and their straight line in σ.
//! A smooth formula then has almost the same minima on the points as on the rows.

use super::curve::FitTerm;
use super::problem::FitProblem;
use crate::units::{Point, Span};

/// The steps in temperature that tell one minimum from another, and those that place it.
pub const COARSE: usize = 30;
pub const FINE: usize = 100;
const SALINITY_STEPS: usize = 8;
const FEW_ROWS: usize = 200;
const POINTS_PER_PARAMETER: usize = 6;
/// A variance this much smaller than the sum from which it is found is rounding error.
const CANCELLATION: f64 = 1e-10;

/// Weighted sums over the rows of one cell, in which x is T minus that of the first row.
#[derive(Clone, Copy, Default)]
struct Moments {
    origin: f64,
    /// Of 1, x, x² and x³.
    powers: [f64; 4],
    /// Of the quantity, and of x times it.
    sigma: [f64; 2],
    salinity: [f64; 2],
}

/// A problem with about the same minima as `terms` of `problem`, and its own terms. It has this many
/// `steps` in temperature. There is none if the terms are too few to gain by it.
pub fn condensed<'a, 't>(
    problem: &FitProblem<'a>,
    terms: impl Iterator<Item = &'t FitTerm> + Clone,
    steps: usize,
) -> Option<(FitProblem<'a>, Vec<FitTerm>)> {
    let (temperatures, salinities) = (problem.temperatures, problem.salinities);
    let layers = if salinities.width() > 0.0 {
        SALINITY_STEPS
    } else {
        1
    };
    let (step_of, layer_of) = (cutter(temperatures, steps), cutter(salinities, layers));
    let (mut cells, mut rows) = (vec![Moments::default(); steps * layers], 0);
    terms.clone().for_each(|term| {
        let point = problem.curve.point(term.row);
        let cell = &mut cells[step_of(point.kelvin) * layers + layer_of(point.salinity)];
        cell.add(point, problem.sigmas[term.row], term.factor * term.factor);
        rows += 1;
    });
    if rows <= FEW_ROWS {
        return None;
    }
    let points = Vec::from_iter(cells.iter().flat_map(Moments::points));
    // Rows that crowd into a few cells could determine more parameters than their points do.
    if points.len() < POINTS_PER_PARAMETER * problem.slots.len() && steps <= FINE {
        return condensed(problem, terms, steps * COARSE);
    }
    let measured = points.iter().map(|(point, sigma, _)| {
        let kelvin = point.kelvin.clamp(temperatures.low, temperatures.high);
        let salinity = point.salinity.clamp(salinities.low, salinities.high);
        (Point::new(kelvin, salinity), *sigma)
    });
    let few = FitProblem::new(problem.model, measured, problem.progress);
    Some((few, FitTerm::all(points.iter().map(|(.., weight)| *weight))))
}

/// Gives the index of a value among this many equal `parts` of `span`.
fn cutter(span: Span, parts: usize) -> impl Fn(f64) -> usize {
    let scale = parts as f64 / span.width();
    move |value| (((value - span.low) * scale) as usize).min(parts - 1)
}

impl Moments {
    #[inline]
    fn add(&mut self, point: Point, sigma: f64, weight: f64) {
        if self.powers[0] == 0.0 {
            self.origin = point.kelvin;
        }
        let x = point.kelvin - self.origin;
        let mut part = weight;
        for sum in &mut self.powers {
            *sum += part;
            part *= x;
        }
        for (sums, value) in [
            (&mut self.sigma, sigma),
            (&mut self.salinity, point.salinity),
        ] {
            sums[0] += weight * value;
            sums[1] += weight * value * x;
        }
    }

    /// Each with its σ and its weight. Rows of one temperature give one point.
    fn points(&self) -> Vec<(Point, f64, f64)> {
        let weight = self.powers[0];
        let [_, mean, square, cube] = self.powers.map(|sum| sum / weight);
        let variance = square - mean * mean;
        let point = |offset: f64, share: f64| {
            let on_line = |[sum, with_x]: [f64; 2]| match offset == 0.0 {
                true => sum / weight,
                false => (sum + offset * (with_x - mean * sum) / variance) / weight,
            };
            let point = Point::new(self.origin + mean + offset, on_line(self.salinity));
            (point, on_line(self.sigma), share * weight)
        };
        if weight == 0.0 {
            return Vec::new();
        }
        if variance <= CANCELLATION * square {
            return vec![point(0.0, 1.0)];
        }
        let lean = (cube - 3.0 * mean * variance - mean * mean * mean) / (2.0 * variance);
        // The two offsets have the sum 2·lean and the product −variance.
        let far = lean + (lean * lean + variance).sqrt().copysign(lean);
        let near = -variance / far;
        vec![
            point(near, far / (far - near)),
            point(far, near / (near - far)),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;
    use crate::numerics::random::Random;
    use crate::numerics::solver::{Solver, dot, norm};
    use crate::progress::UNWATCHED;

    #[test]
    fn the_points_give_the_curve_of_the_rows_to_a_small_share_of_its_error() {
        for (id, hottest, saltiest, share) in
            [("water", 647.0, 0.0, 0.02), ("seawater", 360.0, 120.0, 0.3)]
        {
            let (model, mut random) = (Model::builtin(id).unwrap(), Random::new(1, 0));
            let rows = Vec::from_iter((0..5000).map(|_| {
                let at = Point::new(
                    random.between(274.0, hottest),
                    random.between(0.0, saltiest),
                );
                (
                    at,
                    model.sigma(at.kelvin, at.salinity) + random.between(-0.1, 0.1),
                )
            }));
            let terms =
                Vec::from_iter((0..5000).map(|row| FitTerm::new(row, random.between(0.1, 2.0))));
            let all = FitProblem::new(&model, rows.into_iter(), UNWATCHED);
            let (few, few_terms) = condensed(&all, terms.iter(), FINE).unwrap();
            assert!(few_terms.len() <= 1600);
            let [exact, near] = [(&all, &terms), (&few, &few_terms)].map(|(problem, terms)| {
                problem
                    .solve(Solver::default(), terms, &all.start(), &[])
                    .unwrap()
            });
            let scatter = (exact.sum_of_squares / 5000.0).sqrt();
            for row in (0..5000).step_by(100) {
                let gradient = all.curve.gradient(row, &exact.parameters);
                let factors = exact.linearisation.covariance_factors();
                let error =
                    scatter * norm(&Vec::from_iter(factors.iter().map(|v| dot(v, &gradient))));
                let moved =
                    all.residual(row, &near.parameters) - all.residual(row, &exact.parameters);
                assert!(moved.abs() < share * error, "{id}: {moved} beside {error}");
            }
        }
    }
}
