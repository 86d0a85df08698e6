//! A few points that stand for many rows, so that a long search costs the same for any file.
//!
//! The range is cut into narrow cells, and the rows of each become the two points of its Gauss rule.
//! These have the weight of the rows, their first three moments in T, and their straight line in σ.
//! A smooth formula then has almost the same minima on the points as on the rows.

use super::curve::FitTerm;
use super::problem::FitProblem;
use crate::units::{Point, Span};

const TEMPERATURE_CELLS: usize = 100;
const SALINITY_CELLS: usize = 8;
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

/// A problem with about the same minima as `terms` of `problem`, and its own terms. There is none if
/// they are too few to gain by it.
pub fn condensed<'a, 't>(
    problem: &FitProblem<'a>,
    terms: impl Iterator<Item = &'t FitTerm>,
) -> Option<(FitProblem<'a>, Vec<FitTerm>)> {
    let (temperatures, salinities) = (problem.temperatures, problem.salinities);
    let layers = if salinities.width() > 0.0 {
        SALINITY_CELLS
    } else {
        1
    };
    let (mut cells, mut rows) = (vec![Moments::default(); TEMPERATURE_CELLS * layers], 0);
    for term in terms {
        let point = problem.curve.point(term.row);
        let cell = cell_of(point.kelvin, temperatures, TEMPERATURE_CELLS) * layers
            + cell_of(point.salinity, salinities, layers);
        cells[cell].add(point, problem.sigmas[term.row], term.factor * term.factor);
        rows += 1;
    }
    if rows <= 2 * cells.len() {
        return None;
    }
    let (mut points, mut terms) = (Vec::new(), Vec::new());
    for cell in cells.iter().filter(|cell| cell.powers[0] > 0.0) {
        for (point, sigma, weight) in cell.points() {
            terms.push(FitTerm::new(points.len(), weight));
            let kelvin = point.kelvin.clamp(temperatures.low, temperatures.high);
            let salinity = point.salinity.clamp(salinities.low, salinities.high);
            points.push((Point::new(kelvin, salinity), sigma));
        }
    }
    let few = FitProblem::new(problem.model, points.into_iter(), problem.progress);
    Some((few, terms))
}

#[inline]
fn cell_of(value: f64, span: Span, cells: usize) -> usize {
    (((value - span.low) / span.width() * cells as f64) as usize).min(cells - 1)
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
            let (few, few_terms) = condensed(&all, terms.iter()).unwrap();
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
