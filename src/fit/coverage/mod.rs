//! How often the band holds the true curve, and how often the test calls a model better, in seeded
//! simulations. The data are synthetic. docs/evidence.md has the tables that these print.

mod designs;

use rayon::prelude::*;

use super::curve::FitTerm;
use super::observations::Observations;
use super::precision::Precision;
use super::problem::FitProblem;
use super::search::{self, Best};
use super::solve::{FittedCurve, pose};
use super::weights::WeightingOptions;
use crate::compare::difference::{Predictions, Tester};
use crate::error::Result;
use crate::measurements::Measurements;
use crate::model::Model;
use crate::model::fit_record::Scaling;
use crate::progress::UNWATCHED;
use crate::units::{Point, Span};
use designs::{Design, Laboratories};

/// The band is judged at this many steps across the data.
const STEPS: usize = 20;

fn runs() -> u64 {
    std::env::var("TENSIO_COVERAGE_RUNS").map_or(20, |text| text.parse().unwrap())
}

/// By how many points chance can move a share of about `percent`: three standard deviations.
fn slack(percent: f64, runs: u64) -> f64 {
    3.0 * (percent * (100.0 - percent) / runs as f64).sqrt()
}

/// The true constants are the start, so one descent finds the minimum.
fn descend(problem: &FitProblem, terms: &[FitTerm]) -> Result<Best> {
    Ok(Best {
        solution: search::descend(problem, terms, &problem.start()).unwrap(),
        reached_by: 1,
        has_rival: false,
    })
}

fn observe(data: &Measurements) -> Observations {
    Observations::of(
        data,
        data.rows().enumerate(),
        |_| 1.0,
        WeightingOptions::default(),
    )
    .unwrap()
}

fn fit(truth: &Model, data: &Measurements) -> (Model, Precision) {
    let rows = observe(data);
    let problem = pose(truth, data, &rows, UNWATCHED).unwrap();
    let fitted = FittedCurve::find_by(descend, problem, data, &rows).unwrap();
    let precision = fitted.precision(Scaling::ReducedChiSquare).unwrap();
    (fitted.model_with(&fitted.solution().parameters), precision)
}

/// The error of the curve and its band at each step, and whether each interval holds its constant.
struct Simulation {
    points: Vec<[f64; 2]>,
    intervals: Vec<bool>,
}

fn simulate(design: Design, truth: &Model, number: u64) -> Simulation {
    let (model, precision) = fit(truth, &Laboratories::draw(truth, number, design));
    // Seawater is judged from cold and fresh to hot and salt.
    let salinities = model.domain.salinities().grid(STEPS);
    let points = model.domain.temperatures().grid(STEPS).zip(salinities);
    let points = Vec::from_iter(points.map(|(kelvin, salinity)| Point::new(kelvin, salinity)));
    let bands = precision.confidence(&model, &points);
    let error =
        |at: &Point| model.sigma(at.kelvin, at.salinity) - truth.sigma(at.kelvin, at.salinity);
    let constants = truth.constants.iter().filter(|constant| constant.fitted);
    let intervals = constants.enumerate().map(|(place, constant)| {
        let [low, high] = precision.interval(place);
        Span::closed(low, high).contains(constant.value)
    });
    Simulation {
        points: points
            .iter()
            .zip(bands)
            .map(|(at, band)| [error(at), band])
            .collect(),
        intervals: intervals.collect(),
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

fn percent(outcomes: impl Iterator<Item = bool>) -> f64 {
    100.0 * mean(outcomes.map(f64::from))
}

#[test]
fn the_band_holds_the_truth_in_every_design() {
    let (count, mut short) = (runs(), Vec::new());
    let holds = |[error, band]: &[f64; 2]| error.abs() <= *band;
    let mut all = Vec::new();
    for (name, truth, design) in designs::of_fits() {
        let runs: Vec<Simulation> = (0..count)
            .into_par_iter()
            .map(|n| simulate(design, &truth, n))
            .collect();
        let points = || runs.iter().flat_map(|run| &run.points);
        let held = percent(points().map(holds));
        let at_steps =
            (0..=STEPS).map(|step| percent(runs.iter().map(|run| holds(&run.points[step]))));
        let mut bands = Vec::from_iter(
            runs.iter()
                .map(|run| mean(run.points.iter().map(|[_, band]| *band))),
        );
        println!(
            "| {name} | {held:.0} | {:.0} | {:.0} | {:.3} | {:.3} |",
            at_steps.fold(100.0, f64::min),
            percent(runs.iter().flat_map(|run| run.intervals.clone())),
            super::weights::midpoint(&mut bands).unwrap(),
            mean(points().map(|[error, _]| error * error)).sqrt()
        );
        // The full table must reach 90 % outright.
        let least = if count >= 400 {
            90.0
        } else {
            93.0 - slack(93.0, count)
        };
        short.extend((held < least).then_some(name));
        all.push(held);
    }
    assert!(short.is_empty(), "{short:?}");
    assert!(mean(all.into_iter()) > 93.0);
}

/// The p-value of the model with the `second` factor on the truth, against that with the `first`.
/// With no second factor, the candidate is a fit to the data.
fn p_value(truth: &Model, data: &Measurements, first: f64, second: Option<f64>) -> f64 {
    let residuals = |model: &Model, factor: f64| {
        Vec::from_iter(
            data.rows()
                .map(|row| row.sigma - factor * model.sigma(row.temperature, 0.0)),
        )
    };
    let (own, fitted) = match second {
        Some(factor) => (residuals(truth, factor), 0),
        None => (residuals(&fit(truth, data).0, 1.0), 3),
    };
    let (other, rows) = (residuals(truth, first), observe(data));
    let [own, other] =
        [(&own, fitted), (&other, 0)].map(|(residuals, fitted)| Predictions { residuals, fitted });
    Tester::new(&rows, truth.known_tc())
        .test(own, other, "")
        .p_value
        .unwrap()
}

#[test]
fn the_test_keeps_its_level_and_finds_a_better_model() {
    let (truth, count) = (designs::wegner(), runs().max(100));
    for (name, design, first, second) in designs::of_tests() {
        let p = |number| {
            p_value(
                &truth,
                &Laboratories::draw(&truth, number, design),
                first,
                second,
            )
        };
        let found = percent((0..count).map(|number| p(number) < 0.05));
        println!("| {name} | {found:.0} |");
        match second {
            Some(1.0) => assert!(found > 93.0 - slack(93.0, count), "{name}"),
            _ => assert!(found < 5.0 + slack(5.0, count), "{name}"),
        }
    }
}
