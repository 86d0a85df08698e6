//! How often the 95 % band holds the true curve, in seeded simulations of several designs.
//!
//! The data are synthetic: the curve of `wegner`, with an offset and a slope for each set, and
//! scatter. docs/fit.md has the table that the long form prints.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::estimate::Estimate;
use super::screening::{Screening, ScreeningOptions};
use super::solve::{Method, Sharing, Solved};
use super::{refit, search};
use crate::catalogue::Catalogue;
use crate::measurements::{Loader, Measurements, ReadOptions, Row, Series};
use crate::model::Model;
use crate::model::fit_record::Scaling;
use crate::numerics::random::Random;
use crate::numerics::scalar::math;
use crate::progress::UNWATCHED;
use crate::units::{ICE_POINT, Point, Span};

const SEED: u64 = 1976;
/// The band is judged at this many steps across the range of the data.
const STEPS: usize = 20;
/// A band is needlessly wide if it claims more than this many times the true error.
const WIDEST: f64 = 1.3;
const METHODS: [Sharing; 3] = [Sharing::Ignored, Sharing::InUncertainty, Sharing::InFit];

/// How the data of one simulation come about. Errors are standard deviations, in mN/m.
#[derive(Clone)]
struct Design {
    name: &'static str,
    sets: Vec<Layout>,
    offset: f64,
    /// Per K.
    slope: f64,
    scatter: f64,
    /// Whether errors have Student's distribution for 3 degrees of freedom, and each set a scatter
    /// from a third to three times the usual.
    is_rough: bool,
    /// Whether each set states a U of its own, which is mostly that of its offset.
    states_uncertainty: bool,
}

#[derive(Clone)]
enum Layout {
    /// This many rows, evenly over a random stretch of 20 K or more between the two temperatures in °C.
    Random(usize, f64, f64),
    /// The same, measured against the first row with a reference value that is off by 0.5 mN/m.
    Relative(usize, f64, f64),
    /// At these temperatures, in K.
    Given(Vec<f64>),
}

fn designs() -> Vec<Design> {
    let usual = Design {
        name: "20 sets of 10 rows",
        sets: vec![Layout::Random(10, 0.0, 100.0); 20],
        offset: 0.15,
        slope: 0.0,
        scatter: 0.05,
        is_rough: false,
        states_uncertainty: false,
    };
    let with_sets = |name, parts: &[(usize, Layout)]| Design {
        name,
        sets: (parts
            .iter()
            .flat_map(|(count, set)| vec![set.clone(); *count]))
        .collect(),
        ..usual.clone()
    };
    let evenly = |rows: usize, low: f64, high: f64| {
        let span = Span::closed(ICE_POINT + low, ICE_POINT + high);
        Layout::Given(span.grid(rows - 1).collect())
    };
    vec![
        Design {
            name: "20 sets of 10 rows, no offsets",
            offset: 0.0,
            ..usual.clone()
        },
        usual.clone(),
        Design {
            name: "The same, with slopes, heavy tails and unequal scatter",
            slope: 0.003,
            is_rough: true,
            ..usual.clone()
        },
        with_sets(
            "One set of 300 rows and 20 of 3",
            &[
                (1, evenly(300, 0.0, 100.0)),
                (20, Layout::Random(3, 0.0, 100.0)),
            ],
        ),
        with_sets("4 sets of 25 rows", &[(4, Layout::Random(25, 0.0, 100.0))]),
        with_sets(
            "10 cold sets, and one alone above 100 °C",
            &[
                (10, Layout::Random(10, 0.0, 100.0)),
                (1, evenly(30, 80.0, 350.0)),
            ],
        ),
        Design {
            name: "20 sets whose stated U is mostly systematic",
            states_uncertainty: true,
            ..usual.clone()
        },
        with_sets(
            "3 absolute and 12 relative sets",
            &[
                (3, evenly(10, 0.0, 100.0)),
                (12, Layout::Relative(10, 0.0, 100.0)),
            ],
        ),
    ]
}

/// The temperatures of the sets of the NIST ThermoML Archive that screening keeps.
fn real_design(truth: &Model) -> Design {
    let shared = std::env::var("TENSIO_SHARED").expect("set TENSIO_SHARED");
    let files = ["vins-2017", "patek-2016", "other-laboratories"]
        .map(|name| format!("{shared}/public/measurements/{name}.csv"));
    let catalogue = Catalogue::embedded();
    let options = ReadOptions {
        columns: vec!["set=doi".parse().unwrap()],
        ..ReadOptions::default()
    };
    let loader = Loader {
        options: &options,
        catalogue: &catalogue,
        progress: UNWATCHED,
    };
    let data = loader.read_for(&files, truth).unwrap();
    let screening = ScreeningOptions {
        max_residual: Some(1.0),
        ..ScreeningOptions::default()
    };
    let plan = screening.plan(&catalogue).unwrap();
    let (problem, terms) = Screening::new(truth, &data, &plan, true).run().unwrap();
    let sets: Vec<Layout> = (problem.by_set(&terms).iter())
        .map(|set| Layout::Given(set.iter().map(|t| problem.point_of(t).kelvin).collect()))
        .collect();
    assert_eq!(sets.len(), 49);
    Design {
        name: "The temperatures of 49 real sets; offsets 0.17, scatter 0.08",
        sets,
        offset: 0.17,
        slope: 0.0,
        scatter: 0.08,
        is_rough: false,
        states_uncertainty: false,
    }
}

/// By the method of Box and Muller.
fn normal(random: &mut Random) -> f64 {
    let radius = (-2.0 * math::ln(1.0 - random.between(0.0, 1.0))).sqrt();
    radius * pxfm::f_cos(random.between(0.0, TAU))
}

impl Layout {
    fn temperatures(&self, random: &mut Random) -> Vec<f64> {
        match *self {
            Self::Given(ref temperatures) => temperatures.clone(),
            Self::Random(rows, low, high) | Self::Relative(rows, low, high) => {
                let width = random.between(20.0, high - low);
                let from = ICE_POINT + random.between(low, high - width);
                Span::closed(from, from + width).grid(rows - 1).collect()
            }
        }
    }
}

impl Design {
    /// An error with a standard deviation of 1.
    fn error(&self, random: &mut Random) -> f64 {
        if !self.is_rough {
            return normal(random);
        }
        let squares: f64 = (0..3).map(|_| normal(random)).map(|x| x * x).sum();
        normal(random) / squares.sqrt()
    }

    fn draw(&self, truth: &Model, random: &mut Random) -> Measurements {
        let mut data = Measurements::default();
        data.files.push(Default::default());
        for layout in &self.sets {
            let set = data.sets.len() as u32;
            data.sets.push(Series::named(&set.to_string()));
            let mut rows = self.draw_set(truth, &layout.temperatures(random), random);
            if matches!(layout, Layout::Relative(..)) {
                make_relative(&mut rows, truth, random);
            }
            for row in rows {
                data.push(Row { set, ..row });
            }
        }
        data
    }

    fn draw_set(&self, truth: &Model, temperatures: &[f64], random: &mut Random) -> Vec<Row> {
        let factor = math::pow(3.0, random.between(-1.0, 1.0));
        let (mut offset, mut scatter, mut uncertainty) = (self.offset, self.scatter, None);
        if self.is_rough {
            scatter *= factor;
        }
        if self.states_uncertainty {
            offset *= factor;
            scatter *= factor;
            uncertainty = Some(2.0 * (offset * offset + scatter * scatter).sqrt());
        }
        let offset = offset * self.error(random);
        let slope = self.slope * self.error(random);
        let mean = temperatures.iter().sum::<f64>() / temperatures.len() as f64;
        (temperatures.iter())
            .map(|kelvin| Row {
                temperature: *kelvin,
                sigma: truth.sigma(*kelvin, 0.0)
                    + offset
                    + slope * (kelvin - mean)
                    + scatter * self.error(random),
                uncertainty,
                ..Row::default()
            })
            .collect()
    }
}

fn make_relative(rows: &mut [Row], truth: &Model, random: &mut Random) {
    let Row {
        temperature, sigma, ..
    } = rows[0];
    let right = truth.sigma(temperature, 0.0);
    // A reference value that is 2 % off is refused.
    let assumed = right + (0.5 * normal(random)).clamp(-0.019 * right, 0.019 * right);
    for row in rows {
        row.sigma *= assumed / sigma;
        row.reference_temperature = Some(temperature);
        row.reference_sigma = Some(assumed);
    }
}

/// Sums over the points at which bands were judged.
#[derive(Clone, Copy, Default)]
struct Tally {
    points: f64,
    covered: f64,
    squared_errors: f64,
    squared_deviations: f64,
}

impl Tally {
    fn and(self, other: Self) -> Self {
        Self {
            points: self.points + other.points,
            covered: self.covered + other.covered,
            squared_errors: self.squared_errors + other.squared_errors,
            squared_deviations: self.squared_deviations + other.squared_deviations,
        }
    }

    fn percent(self) -> f64 {
        100.0 * self.covered / self.points
    }

    fn rms_error(self) -> f64 {
        (self.squared_errors / self.points).sqrt()
    }

    /// The standard uncertainty that the bands claim, over the true error. Ideally it is 1.
    fn width(self) -> f64 {
        (self.squared_deviations / self.squared_errors).sqrt()
    }
}

/// One simulation, judged for each of [`METHODS`].
fn simulate(design: &Design, truth: &Model, number: u64) -> [Tally; 3] {
    let data = design.draw(truth, &mut Random::new(SEED, number));
    let has_relative = data.rows().any(|row| row.reference_sigma.is_some());
    let screening = ScreeningOptions {
        rescale_to: Vec::from_iter(has_relative.then(|| "absolute".to_owned())),
        ..ScreeningOptions::default()
    };
    let plan = screening.plan(&Catalogue::embedded()).unwrap();
    let (problem, terms) = Screening::new(truth, &data, &plan, false).run().unwrap();
    // The formula is linear in B, B·b1 and B·b2, so one start finds the only minimum.
    let plain = problem.solve(Default::default(), &terms, &problem.start(), &[]);
    let best = search::Best {
        solution: plain.unwrap(),
        reached_by: 1,
        warnings: Default::default(),
    };
    let method = Method {
        sharing: Sharing::InFit,
        scaling: Scaling::ReducedChiSquare,
        rescaled: true,
    };
    let mut solved = Solved::after(&problem, &terms, best, method);
    let grid = problem.temperatures(&terms).grid(STEPS);
    let points = Vec::from_iter(grid.map(|kelvin| Point::new(kelvin, 0.0)));
    METHODS.map(|sharing| {
        solved.method.sharing = sharing;
        let estimate = Estimate::new(&problem, &terms, &solved);
        let model = refit::fitted_model(&problem, &terms, &estimate.values());
        let precision = estimate.of_curve().unwrap();
        let mut tally = Tally::default();
        for (point, band) in points.iter().zip(precision.confidence(&model, &points)) {
            let error = model.sigma(point.kelvin, 0.0) - truth.sigma(point.kelvin, 0.0);
            tally = tally.and(Tally {
                points: 1.0,
                covered: f64::from(error.abs() <= band),
                squared_errors: error * error,
                squared_deviations: (band / precision.coverage) * (band / precision.coverage),
            });
        }
        tally
    })
}

/// What `count` simulations of a design gave, for each method.
struct Outcome {
    independent: Tally,
    plain: Tally,
    offsets: Tally,
}

impl Outcome {
    fn of(design: &Design, truth: &Model, count: u64) -> Self {
        let runs: Vec<[Tally; 3]> = (0..count)
            .into_par_iter()
            .map(|number| simulate(design, truth, number))
            .collect();
        let [independent, plain, offsets] = [0, 1, 2]
            .map(|method| (runs.iter()).fold(Tally::default(), |sum, run| sum.and(run[method])));
        Self {
            independent,
            plain,
            offsets,
        }
    }

    /// Both methods that allow for the sets must cover `percent`, without needless width.
    fn assert_honest(&self, design: &Design, percent: f64) {
        let row = self.row(design);
        assert!(
            self.plain.percent().min(self.offsets.percent()) >= percent,
            "{row}"
        );
        assert!(self.offsets.width() <= WIDEST, "{row}");
        // The weights already favour the sets with small offsets, which one ω cannot know.
        let widest = if design.states_uncertainty {
            3.0
        } else {
            WIDEST
        };
        assert!(self.plain.width() <= widest, "{row}");
    }

    fn row(&self, design: &Design) -> String {
        format!(
            "| {} | {:.0} | {:.0} | {:.0} | {:.2}, {:.2} | {:.3} → {:.3} |",
            design.name,
            self.independent.percent(),
            self.plain.percent(),
            self.offsets.percent(),
            self.plain.width(),
            self.offsets.width(),
            self.plain.rms_error(),
            self.offsets.rms_error()
        )
    }
}

/// With 40 simulations, chance moves a coverage by about 4 points.
#[test]
#[ignore = "a long trial"]
fn the_band_holds_the_truth_in_every_design() {
    let truth = Model::builtin("wegner").unwrap();
    for design in designs() {
        let outcome = Outcome::of(&design, &truth, 40);
        outcome.assert_honest(&design, 85.0);
        // The designs must be hard enough to defeat a band that ignores the sets.
        assert!(design.offset == 0.0 || outcome.independent.percent() < 75.0);
    }
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn coverage_table() {
    let truth = Model::builtin("wegner").unwrap();
    let mut designs = designs();
    designs.push(real_design(&truth));
    let outcomes = Vec::from_iter(designs.iter().map(|d| Outcome::of(d, &truth, 300)));
    for (design, outcome) in designs.iter().zip(&outcomes) {
        println!("{}", outcome.row(design));
    }
    for (design, outcome) in designs.iter().zip(&outcomes) {
        outcome.assert_honest(design, 90.0);
    }
}
