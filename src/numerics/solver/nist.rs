//! The 27 nonlinear regression problems of the NIST Statistical Reference Datasets.

use std::f64::consts::PI;
use std::path::PathBuf;
use std::{env, fs};

use serde::Deserialize;

use super::{Solution, Solver};
use crate::numerics::scalar::{Dual, Scalar, math};

/// ENSO has the most parameters.
type NistNumber = Dual<f64, 9>;

#[derive(Deserialize)]
struct NistProblem {
    name: String,
    model: String,
    response_transform: Option<String>,
    data_lines: [usize; 2],
    start1: Vec<f64>,
    start2: Vec<f64>,
    certified_values: Vec<f64>,
    certified_standard_deviations: Vec<f64>,
}

/// The formula language has no trigonometry, so these two curves are written out.
fn trigonometric(name: &str, b: &[NistNumber], x: NistNumber) -> NistNumber {
    let apply = |of: NistNumber, value: f64, slope: f64| NistNumber {
        value,
        derivatives: of.derivatives.map(|d| slope * d),
    };
    let wave = |period: NistNumber, even: NistNumber, odd: NistNumber| {
        let angle = NistNumber::fixed(2.0 * PI) * x / period;
        let (sin, cos) = (pxfm::f_sin(angle.value), pxfm::f_cos(angle.value));
        even * apply(angle, cos, -sin) + odd * apply(angle, sin, cos)
    };
    if name == "ENSO" {
        let year = wave(NistNumber::fixed(12.0), b[1], b[2]);
        return b[0] + year + wave(b[3], b[4], b[5]) + wave(b[6], b[7], b[8]);
    }
    let ratio = b[2] / (x - b[3]);
    let slope = 1.0 / (1.0 + ratio.value * ratio.value);
    b[0] - b[1] * x - apply(ratio, pxfm::f_atan(ratio.value), slope) / NistNumber::fixed(PI)
}

/// `rows` hold y, then the predictors.
fn solve(problem: &NistProblem, rows: &[Vec<f64>], start: &[f64]) -> Solution {
    use crate::model::formula::{Inputs, Node, parse};
    let predictors = [
        ("x", Node::Kelvin),
        ("x1", Node::Kelvin),
        ("x2", Node::Salinity),
    ];
    let mut names = Vec::from(predictors.map(|(name, node)| (name.to_owned(), node)));
    names.extend((0..start.len()).map(|j| (format!("b{}", j + 1), Node::Slot(j))));
    let formula = (!problem.model.contains("pi"))
        .then(|| parse(&problem.model, &names).map_err(|e| e.error).unwrap());
    let response = |row: &Vec<f64>| match problem.response_transform {
        Some(_) => math::ln(row[0]),
        None => row[0],
    };
    let observed: Vec<f64> = rows.iter().map(response).collect();
    let solution = Solver::default().solve(&observed, start, |b, predicted, jacobian| {
        let b: Vec<NistNumber> = (0..b.len()).map(|j| Dual::variable(b[j], j)).collect();
        for (i, row) in rows.iter().enumerate() {
            let y = match &formula {
                None => trigonometric(&problem.name, &b, NistNumber::constant(row[1])),
                Some(formula) => formula.evaluate(&Inputs {
                    kelvin: NistNumber::constant(row[1]),
                    salinity: NistNumber::constant(row[row.len() - 1]),
                    slot: |j: usize| b[j],
                }),
            };
            predicted[i] = y.value;
            (0..b.len()).for_each(|j| jacobian[(i, j)] = y.derivatives[j]);
        }
    });
    solution.unwrap()
}

/// The fewest significant digits to which two lists agree.
fn digits(actual: &[f64], certified: &[f64]) -> f64 {
    let agreeing = |(a, c): (&f64, &f64)| -math::log10(((a - c) / c).abs());
    let digits = actual.iter().zip(certified).map(agreeing);
    digits.fold(11.0, |least, d| if d.is_nan() { 0.0 } else { least.min(d) })
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn every_problem_is_solved_from_both_starts() {
    let folder = PathBuf::from(env::var_os("TENSIO_SHARED").expect("TENSIO_SHARED is set"));
    let read = |name: &str| fs::read_to_string(folder.join("public/nist-strd").join(name)).unwrap();
    let problems: Vec<NistProblem> = serde_json::from_str(&read("problems.json")).unwrap();
    assert_eq!(problems.len(), 27);
    let mut failures = Vec::new();
    for problem in &problems {
        let text = read(&format!("{}.dat", problem.name));
        let [first, last] = problem.data_lines;
        let rows: Vec<Vec<f64>> = (text.lines().take(last).skip(first - 1))
            .map(|line| (line.split_whitespace().map(|x| x.parse().unwrap())).collect())
            .collect();
        for (number, start) in [(1, &problem.start1), (2, &problem.start2)] {
            let solution = solve(problem, &rows, start);
            let variance = solution.sum_of_squares / (rows.len() - start.len()) as f64;
            let covariance = solution.linearisation.covariance();
            let errors: Vec<f64> = (0..start.len())
                .map(|j| (covariance.as_ref()).map_or(f64::NAN, |c| (variance * c[j][j]).sqrt()))
                .collect();
            let certified = &problem.certified_standard_deviations;
            let in_values = digits(&solution.parameters, &problem.certified_values);
            let in_errors = digits(&errors, certified);
            // The residuals of Lanczos1 are about 1e-13, so rounding its data to `f64` already
            // changes their third digit. Its standard errors, of about 1e-10, must be within 1e-12.
            let errors_agree = match problem.name.as_str() {
                "Lanczos1" => (errors.iter().zip(certified)).all(|(a, c)| (a - c).abs() < 1e-12),
                _ => in_errors >= 4.0,
            };
            let run = format!("{} from start {number}", problem.name);
            println!("{run}: {in_values:.1} digits, and {in_errors:.1} in the standard errors");
            if !(solution.converged && in_values >= 6.0 && errors_agree) {
                failures.push(run);
            }
        }
    }
    assert!(failures.is_empty(), "{failures:?}");
}
