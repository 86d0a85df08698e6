use super::*;
use crate::numerics::scalar::{Dual, Scalar};

type TestNumber<const N: usize> = Dual<f64, N>;

fn solve_with<const N: usize>(
    solver: Solver,
    points: &[(f64, f64)],
    start: [f64; N],
    curve: impl Fn([TestNumber<N>; N], TestNumber<N>) -> TestNumber<N>,
) -> Option<Solution> {
    let observed: Vec<f64> = points.iter().map(|point| point.1).collect();
    solver.solve(&observed, &start, |parameters, predicted, jacobian| {
        let parameters = std::array::from_fn(|j| Dual::variable(parameters[j], j));
        for (row, point) in points.iter().enumerate() {
            let y = curve(parameters, Dual::fixed(point.0));
            predicted[row] = y.value;
            (0..N).for_each(|j| jacobian[(row, j)] = y.derivatives[j]);
        }
    })
}

fn solve<const N: usize>(
    points: &[(f64, f64)],
    start: [f64; N],
    curve: impl Fn([TestNumber<N>; N], TestNumber<N>) -> TestNumber<N>,
) -> Solution {
    solve_with(Solver::default(), points, start, curve).unwrap()
}

fn assert_close(actual: &[f64], expected: &[f64], relative: f64) {
    for (a, e) in actual.iter().zip(expected) {
        assert!((a - e).abs() <= relative * e.abs(), "{actual:?}");
    }
}

const LINE: [(f64, f64); 4] = [(0.0, 1.0), (1.0, 3.0), (2.0, 4.0), (3.0, 8.0)];

#[test]
fn straight_line_matches_the_normal_equations() {
    // XᵀX = [[4, 6], [6, 14]] and Xᵀy = [16, 35].
    let solution = solve(&LINE, [0.0, 0.0], |[a, b], x| a + b * x);
    assert!(solution.converged);
    assert_close(&solution.parameters, &[0.7, 2.2], 1e-14);
    assert_close(&[solution.sum_of_squares], &[1.8], 1e-14);
    let covariance = solution.linearisation.covariance().unwrap().concat();
    assert_close(&covariance, &[0.7, -0.3, -0.3, 0.2], 1e-14);
}

fn power_law() -> Vec<(f64, f64)> {
    let point = |i| {
        (
            f64::from(i) / 40.0,
            235.8 * (f64::from(i) / 40.0).pow(1.256),
        )
    };
    (0..25).map(point).collect()
}

#[test]
fn exact_data_are_solved_to_full_precision() {
    for start in [[50.0, 3.0], [0.0, 1.0], [1e6, 0.2], [235.8 + 1e-10, 1.256]] {
        let solution = solve(&power_law(), start, |[b, mu], x| b * x.pow(mu));
        assert!(solution.converged, "{start:?}");
        assert_close(&solution.parameters, &[235.8, 1.256], 2e-15);
    }
}

#[test]
fn backs_away_from_points_without_a_value() {
    // The first full step takes `a` below zero.
    let solution = solve(&[(1.0, 0.1), (2.0, 0.2)], [100.0], |[a], x| a.sqrt() * x);
    assert!(solution.converged);
    assert_close(&solution.parameters, &[0.01], 1e-14);
}

#[test]
fn start_without_a_value_has_no_solution() {
    assert!(solve_with(Solver::default(), &LINE, [-1.0], |[a], x| a.sqrt() * x).is_none());
}

#[test]
fn names_the_parameters_that_cannot_be_separated() {
    let curve = |[a, b, c, _]: [TestNumber<4>; 4], x| a + b * c * x;
    let solution = solve(&LINE, [1.0, 2.0, 3.0, 4.0], curve);
    assert!(solution.converged && solution.linearisation.covariance().is_none());
    assert_eq!(solution.linearisation.undetermined(), [1, 2, 3]);
    assert_close(&[solution.sum_of_squares], &[1.8], 1e-13);
}

#[test]
fn fewer_rows_than_parameters_are_undetermined() {
    let solution = solve(&LINE[1..2], [0.0, 0.0], |[a, b], x| a + b * x);
    assert_eq!(solution.linearisation.undetermined(), [0, 1]);
}

#[test]
fn running_out_of_evaluations_is_not_convergence() {
    let solver = Solver {
        max_evaluations: 3,
        ..Solver::default()
    };
    let solution = solve_with(solver, &power_law(), [1.0, 3.0], |[b, mu], x| b * x.pow(mu));
    assert!(!solution.unwrap().converged);
}

#[test]
fn a_minimum_at_infinity_or_beyond_a_wall_is_not_convergence() {
    let below_zero = [(1.0, -1.0), (2.0, -2.0)];
    assert!(!solve(&below_zero, [0.0], |[a], x| a.exp() * x).converged);
    assert!(!solve(&below_zero, [1.0], |[a], x| a.sqrt() * x).converged);
}
