//! The synthetic data of the simulations. Temperatures are in °C here, and errors in mN/m.

use std::f64::consts::TAU;

use crate::catalogue::Catalogue;
use crate::measurements::{Measurements, Row, Series};
use crate::model::Model;
use crate::numerics::random::Random;
use crate::numerics::scalar::math;
use crate::units::{ICE_POINT, Span};

const SEED: u64 = 2027;

pub type Design = fn(&mut Laboratories);

pub struct Laboratories<'a> {
    truth: &'a Model,
    random: Random,
    data: Measurements,
}

/// How one set is measured.
#[derive(Clone, Copy)]
struct SimulatedSet {
    rows: usize,
    /// Standard deviations. The slope is per K, and the scale a share of σ.
    offset: f64,
    slope: f64,
    scale: f64,
    scatter: f64,
    /// An error that is not drawn.
    shift: f64,
    stated: Option<f64>,
    is_relative: bool,
}

const USUAL: SimulatedSet = SimulatedSet {
    rows: 10,
    offset: 0.15,
    slope: 0.0,
    scale: 0.0,
    scatter: 0.05,
    shift: 0.0,
    stated: None,
    is_relative: false,
};

impl SimulatedSet {
    /// Its U is that of its offset.
    fn honest(rows: usize, expanded: f64, scatter: f64) -> Self {
        Self {
            rows,
            offset: expanded / 2.0,
            scatter,
            stated: Some(expanded),
            ..USUAL
        }
    }
}

impl Laboratories<'_> {
    pub fn draw(truth: &Model, number: u64, design: Design) -> Measurements {
        let mut drawn = Laboratories {
            truth,
            random: Random::new(SEED, number),
            data: Measurements::default(),
        };
        drawn.data.files.push(Default::default());
        design(&mut drawn);
        drawn.data
    }

    /// By the method of Box and Muller.
    fn normal(&mut self, deviation: f64) -> f64 {
        let radius = (-2.0 * math::ln(1.0 - self.random.between(0.0, 1.0))).sqrt();
        deviation * radius * pxfm::f_cos(self.random.between(0.0, TAU))
    }

    fn new_set(&mut self) -> u32 {
        self.data.sets.push(Series::default());
        self.data.sets.len() as u32 - 1
    }

    fn measure(&mut self, low: f64, high: f64, set: SimulatedSet) {
        let index = self.new_set();
        let [offset, slope, scale] =
            [set.offset, set.slope, set.scale].map(|size| self.normal(size));
        for celsius in Span::closed(low, high).grid(set.rows - 1) {
            let salinity = self
                .truth
                .is_saline()
                .then(|| self.random.between(5.0, 120.0));
            let sigma = self
                .truth
                .sigma(ICE_POINT + celsius, salinity.unwrap_or(0.0));
            let error = set.shift
                + offset
                + slope * (celsius - low.midpoint(high))
                + self.normal(set.scatter);
            self.data.push(Row {
                set: index,
                temperature: ICE_POINT + celsius,
                salinity,
                sigma: sigma * (1.0 + scale) + error,
                uncertainty: set.stated,
                reference_sigma: set.is_relative.then_some(sigma),
                ..Row::default()
            });
        }
    }

    fn several(&mut self, count: usize, low: f64, high: f64, set: SimulatedSet) {
        (0..count).for_each(|_| self.measure(low, high, set));
    }

    /// Each over a random stretch of 15 to 40 K between 0 and 100 °C.
    fn cold(&mut self, count: usize, set: SimulatedSet) {
        for _ in 0..count {
            let (low, width) = (
                self.random.between(0.0, 60.0),
                self.random.between(15.0, 40.0),
            );
            self.measure(low, low + width, set);
        }
    }

    fn honest(&mut self, count: usize, expanded: f64) {
        self.several(
            count,
            10.0,
            50.0,
            SimulatedSet::honest(5, expanded, expanded / 6.0),
        );
    }

    fn honest_and_unequal(&mut self) {
        for _ in 0..20 {
            let expanded = math::pow(0.03, self.random.between(0.0, 1.0));
            self.honest(1, expanded);
        }
    }

    /// Like that of IAPWS, with an error that is smooth over about 100 K.
    fn smoothed_table(&mut self) {
        let index = self.new_set();
        let waves = [(); 12].map(|()| (self.normal(0.01), self.random.between(0.0, TAU)));
        for celsius in Span::closed(0.0, 370.0).grid(74) {
            let (kelvin, expanded) = (ICE_POINT + celsius, 0.38 - 0.00075 * celsius);
            let smooth: f64 = waves
                .iter()
                .map(|(rate, phase)| pxfm::f_cos(rate * celsius + phase))
                .sum();
            let size = expanded / 2.0 * ((self.truth.tc() - kelvin) / 30.0).min(1.0);
            let sigma =
                self.truth.sigma(kelvin, 0.0) + size * smooth / 6.0_f64.sqrt() + self.normal(0.005);
            self.data.push(Row {
                set: index,
                temperature: kelvin,
                sigma,
                uncertainty: Some(expanded),
                ..Row::default()
            });
        }
    }

    fn contaminated(&mut self, count: usize) {
        for _ in 0..count {
            let is_dirty = self.random.below(5) == 0;
            let shift = f64::from(is_dirty) * math::ln(1.0 - self.random.between(0.0, 1.0));
            self.measure(
                10.0,
                60.0,
                SimulatedSet {
                    rows: 5,
                    offset: 0.08,
                    shift,
                    ..USUAL
                },
            );
        }
    }

    /// The relative sets are put on the level of the absolute ones.
    fn relative(&mut self) {
        self.several(3, 10.0, 60.0, SimulatedSet { rows: 8, ..USUAL });
        let (kelvin, (absolute, _)) = (ICE_POINT + 20.0, super::fit(self.truth, &self.data));
        let shift = absolute.sigma(kelvin, 0.0) - self.truth.sigma(kelvin, 0.0);
        for _ in 0..12 {
            let low = self.random.between(-25.0, -5.0);
            self.measure(
                low,
                20.0,
                SimulatedSet {
                    rows: 8,
                    offset: 0.0,
                    shift,
                    is_relative: true,
                    ..USUAL
                },
            );
        }
    }
}

pub fn wegner() -> Model {
    Model::builtin("wegner").unwrap()
}

/// About like argon.
fn cryogenic() -> Model {
    let text = "substance = 'cold'\nformula = 'B * tau^mu'\nrange = ['84 K', 'Tc']\n\
                constants = { Tc = 150.7 }\nparameters = { B = 37.0, mu = 1.25 }";
    Catalogue::embedded().model_from_toml("cold", text).unwrap()
}

pub fn of_fits() -> Vec<(&'static str, Model, Design)> {
    let of_water: [(_, Design); 16] = [
        ("One set to 360 °C, whose U = 0.3 is an offset", |l| {
            l.measure(0.0, 360.0, SimulatedSet::honest(30, 0.3, 0.03))
        }),
        ("One laboratory, entered as six sets", |l| {
            let shift = l.normal(0.15);
            l.several(
                6,
                5.0,
                90.0,
                SimulatedSet {
                    offset: 0.01,
                    shift,
                    ..SimulatedSet::honest(10, 0.3, 0.03)
                },
            );
        }),
        ("3 sets with no U", |l| {
            l.cold(3, SimulatedSet { rows: 15, ..USUAL })
        }),
        ("5 sets whose U is 3 times too small", |l| {
            l.cold(
                5,
                SimulatedSet {
                    stated: Some(0.1),
                    ..USUAL
                },
            )
        }),
        ("20 sets with no offsets", |l| {
            l.cold(
                20,
                SimulatedSet {
                    offset: 0.0,
                    ..USUAL
                },
            )
        }),
        ("20 sets with no U", |l| l.cold(20, USUAL)),
        ("20 sets with slopes of 0.012 per K", |l| {
            l.cold(
                20,
                SimulatedSet {
                    offset: 0.2,
                    scatter: 0.07,
                    slope: 0.012,
                    ..USUAL
                },
            )
        }),
        ("20 sets with honest U from 0.03 to 1", |l| {
            l.honest_and_unequal()
        }),
        ("One set of 150 rows and 20 of 3", |l| {
            l.measure(0.0, 100.0, SimulatedSet { rows: 150, ..USUAL });
            l.cold(20, SimulatedSet { rows: 3, ..USUAL });
        }),
        ("A smoothed table and one precise laboratory", |l| {
            l.smoothed_table();
            l.measure(0.0, 70.0, SimulatedSet::honest(40, 0.03, 0.01));
        }),
        ("A smoothed table and 8 cold sets", |l| {
            l.smoothed_table();
            l.cold(
                8,
                SimulatedSet {
                    offset: 0.05,
                    ..SimulatedSet::honest(8, 0.12, 0.04)
                },
            );
        }),
        ("One hot set with U = 0.6 and 10 precise cold ones", |l| {
            l.measure(100.0, 340.0, SimulatedSet::honest(25, 0.6, 0.05));
            l.cold(
                10,
                SimulatedSet {
                    offset: 0.03,
                    ..SimulatedSet::honest(8, 0.08, 0.03)
                },
            );
        }),
        ("Two hot sets with errors of scale, and 8 cold ones", |l| {
            l.several(
                2,
                20.0,
                350.0,
                SimulatedSet {
                    rows: 20,
                    offset: 0.0,
                    scale: 0.003,
                    scatter: 0.03,
                    ..USUAL
                },
            );
            l.cold(
                8,
                SimulatedSet {
                    rows: 8,
                    offset: 0.2,
                    ..USUAL
                },
            );
        }),
        ("3 absolute and 12 relative sets", |l| l.relative()),
        ("20 sets, a fifth of them contaminated", |l| {
            l.contaminated(20)
        }),
        ("60 sets, a fifth of them contaminated", |l| {
            l.contaminated(60)
        }),
    ];
    let builtin = |id| Model::builtin(id).unwrap();
    let of_others: [(_, _, Design); 4] = [
        ("`seawater`: 8 sets with no U", builtin("seawater"), |l| {
            l.cold(8, USUAL)
        }),
        (
            "`seawater`: 3 sets with honest U = 0.3",
            builtin("seawater"),
            |l| l.cold(3, SimulatedSet::honest(20, 0.3, 0.05)),
        ),
        (
            "`water`, with a free exponent: 3 hot sets and 8 cold ones",
            builtin("water"),
            |l| {
                l.several(
                    3,
                    20.0,
                    360.0,
                    SimulatedSet {
                        rows: 20,
                        offset: 0.05,
                        scale: 0.002,
                        ..USUAL
                    },
                );
                l.cold(8, USUAL);
            },
        ),
        (
            "B τ^μ with Tc = 150.7 K: 6 sets with no U",
            cryogenic(),
            |l| {
                for _ in 0..6 {
                    let low = l.random.between(-189.0, -155.0);
                    l.measure(
                        low,
                        low + 25.0,
                        SimulatedSet {
                            offset: 0.05,
                            slope: 0.002,
                            scatter: 0.02,
                            ..USUAL
                        },
                    );
                }
            },
        ),
    ];
    let of_water = of_water.map(|(name, design)| (name, wegner(), design));
    of_water.into_iter().chain(of_others).collect()
}

/// Each has the factors on the truth of its baseline and of its candidate.
pub fn of_tests() -> [(&'static str, Design, f64, Option<f64>); 6] {
    let eight: Design = |l| l.cold(8, SimulatedSet { rows: 8, ..USUAL });
    [
        (
            "Equally good models; 8 sets with no U",
            eight,
            0.999,
            Some(1.001),
        ),
        (
            "Equally good models; 20 sets with U from 0.03 to 1",
            |l| l.honest_and_unequal(),
            0.999,
            Some(1.001),
        ),
        (
            "Equally good models; one set with U",
            |l| l.honest(1, 0.3),
            0.999,
            Some(1.001),
        ),
        (
            "A fit to these very data, against the truth; 8 sets",
            eight,
            1.0,
            None,
        ),
        (
            "The truth against a model 0.2 % off; 20 sets with U = 0.2",
            |l| l.honest(20, 0.2),
            0.998,
            Some(1.0),
        ),
        (
            "The same, where one set has U = 0.02",
            |l| {
                l.honest(1, 0.02);
                l.honest(19, 0.2);
            },
            0.998,
            Some(1.0),
        ),
    ]
}
