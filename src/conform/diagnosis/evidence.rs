//! The answers, and how closely a formula must reproduce each of them.

use std::ops::Range;

use itertools::Itertools;

use crate::conform::explanation::{
    AnswerPrecision, Arithmetic, Explanation, Formula, Hypothesis, SINGLE,
};
use crate::conform::sample::{Direction, EXACT, RangePart, SigmaSample, spread};
use crate::numerics::quantile::median;

/// Rounding errors in double precision, as a share of those in single. The true share is 2⁻²⁹,
/// and the rest leaves room for a formula that is written in another way.
const DOUBLE_PRECISION_SHARE: f64 = 1.0 / (1 << 26) as f64;
/// Half a last digit, and a little more, so that a fit has room to land in.
const HALF_DIGIT: f64 = 0.502;
/// The roundings that a polynomial may have been through. It is generous, since terms may cancel, as
/// they do when it is written in T.
const POLYNOMIAL_ROUNDINGS: f64 = 64.0;
/// A least-squares polynomial oversteps the hard limit of rounding errors, but by less than this factor.
pub const OVERSTEP: f64 = 1.5;
/// An answer so near to a switch, in K or g/kg, may belong to either piece.
pub const AT_SWITCH: f64 = 5e-4;
/// Enough answers to compare their size with the model's.
const SCALE_SAMPLES: usize = 101;
/// Answers that are within these factors of the model are taken to be in the declared unit.
const RIGHT_SIZE: Range<f64> = 0.5..2.0;
/// About so many answers are tested first, since a wrong hypothesis nearly always fails on them.
const QUICK_SAMPLES: usize = 40;
const ROOM_TEMPERATURE: f64 = 293.15;
/// A unit of σ suits a formula that it brings within these factors of the model, near room
/// temperature. The usual units differ by 1000, and the nearest rare one by 15.
const SUITABLE_SIZE: Range<f64> = 0.3..3.0;

#[derive(Clone, Debug)]
pub struct FaultEvidence {
    /// In order of salinity and then temperature.
    pub samples: Vec<SigmaSample>,
    pub extent: RangePart,
    pub precision: AnswerPrecision,
    /// The median size of the answers.
    pub typical: f64,
    /// How many different answers there are, zero aside.
    pub distinct: usize,
    /// The answer, other than zero, that is nearest to 20 °C. Simple formulas are meant to hold there.
    pub near_room_temperature: SigmaSample,
    /// What the grade `exact` allows, on the scale of the answers.
    pub floor: f64,
}

impl FaultEvidence {
    /// `correct` is the hypothesis that the subject has no fault.
    pub fn new(mut samples: Vec<SigmaSample>, correct: &Hypothesis<'_>) -> Self {
        samples.sort_by(|a, b| a.point().order(b.point()));
        let typical = median(&mut sizes(&samples)).unwrap_or(0.0);
        Self {
            extent: RangePart::covering(
                samples.iter().map(SigmaSample::point),
                correct.model.is_saline(),
            ),
            precision: AnswerPrecision::of(&samples, correct.declared.sigma),
            floor: EXACT * scale_of_answers(&samples, typical, correct),
            distinct: count_distinct(&samples),
            near_room_temperature: near_room_temperature(&samples),
            samples,
            typical,
        }
    }

    /// Some of the answers, with the precision that all of them show.
    pub fn restricted_to(&self, samples: &[SigmaSample]) -> Self {
        let mut samples = samples.to_vec();
        samples.sort_by(|a, b| a.point().order(b.point()));
        Self {
            distinct: count_distinct(&samples),
            near_room_temperature: near_room_temperature(&samples),
            samples,
            ..*self
        }
    }

    /// The answers in order of their place in `direction`.
    pub fn along(&self, direction: Direction) -> Vec<SigmaSample> {
        let place = |sample: &SigmaSample| direction.place(sample.point());
        let mut samples = self.samples.clone();
        samples.sort_by(|a, b| place(a).total_cmp(&place(b)));
        samples
    }

    /// `base` in the usual unit of σ that suits the size of the answers, or else as it is. Only room
    /// temperature counts, since a simple formula may be far off elsewhere.
    pub fn in_likely_sigma_unit<'m>(&self, base: &Hypothesis<'m>) -> Hypothesis<'m> {
        let sample = &self.near_room_temperature;
        base.with_usual_sigma_units()
            .find(|reading| SUITABLE_SIZE.contains(&(sample.sigma / reading.predict(sample))))
            .unwrap_or_else(|| base.clone())
    }

    /// The most by which printing may have changed this answer.
    pub fn rounding_error(&self, sample: &SigmaSample) -> f64 {
        self.precision
            .rounding
            .map_or(0.0, |rounding| HALF_DIGIT * rounding.step(sample.sigma))
    }

    /// The most by which the answer may differ from what `hypothesis` predicts.
    pub fn tolerance(&self, hypothesis: &Hypothesis<'_>, sample: &SigmaSample) -> f64 {
        self.tolerance_with(
            sample,
            hypothesis.single_precision_error(sample),
            hypothesis.is_double,
        )
    }

    /// The same for a polynomial.
    pub fn polynomial_tolerance(&self, sample: &SigmaSample) -> f64 {
        let size = sample.sigma.abs() + self.near_room_temperature.sigma.abs();
        self.tolerance_with(sample, POLYNOMIAL_ROUNDINGS * SINGLE * size, false)
    }

    fn tolerance_with(
        &self,
        sample: &SigmaSample,
        single_precision_error: f64,
        is_double: bool,
    ) -> f64 {
        let share = match is_double || self.precision.arithmetic == Arithmetic::Double {
            true => DOUBLE_PRECISION_SHARE,
            false => 1.0,
        };
        self.floor + self.rounding_error(sample) + share * single_precision_error
    }

    /// By how many tolerances `formula` misses `sample`. Where it has no value, that is infinite.
    pub fn miss(&self, formula: &Formula<'_>, sample: &SigmaSample) -> f64 {
        let tolerance = match formula.underlying_model() {
            Some(model) => self.tolerance(model, sample),
            None => OVERSTEP * self.polynomial_tolerance(sample),
        };
        ((sample.sigma - formula.predict(sample)).abs() / tolerance).min(f64::INFINITY)
    }

    pub fn gives(&self, formula: &Formula<'_>, sample: &SigmaSample) -> bool {
        match (formula, formula.underlying_model()) {
            (Formula::Unknown, _) => true,
            (_, Some(model)) => self.accepts(model, sample, formula.predict(sample)),
            (_, None) => self.miss(formula, sample) <= 1.0,
        }
    }

    pub fn is_explained_by(&self, explanation: &Explanation<'_>) -> bool {
        self.all(|sample| {
            (explanation.pieces.iter()).any(|piece| {
                piece.extent.holds(sample.point(), AT_SWITCH) && self.gives(&piece.formula, sample)
            })
        })
    }

    /// Whether the answer is `predicted`, to the precision of a subject like `hypothesis`.
    pub fn accepts(
        &self,
        hypothesis: &Hypothesis<'_>,
        sample: &SigmaSample,
        predicted: f64,
    ) -> bool {
        // The first two bounds are cheap, and decide most cases.
        let miss = (sample.sigma - predicted).abs();
        miss <= self.floor
            || miss <= self.rounding_error(sample)
            || miss <= self.tolerance(hypothesis, sample)
    }

    pub fn agrees(&self, hypothesis: &Hypothesis<'_>, sample: &SigmaSample) -> bool {
        self.accepts(hypothesis, sample, hypothesis.predict(sample))
    }

    /// Whether `test` holds for every answer. A few from all over the range go first, to fail early.
    pub fn all(&self, test: impl Fn(&SigmaSample) -> bool) -> bool {
        let odd_stride = (self.samples.len() / QUICK_SAMPLES) | 1;
        self.samples.iter().step_by(odd_stride).all(&test) && self.samples.iter().all(&test)
    }

    pub fn is_reproduced_by(&self, hypothesis: &Hypothesis<'_>) -> bool {
        self.all(|sample| self.agrees(hypothesis, sample))
    }
}

/// The sizes of the answers, zero aside.
fn sizes(samples: &[SigmaSample]) -> Vec<f64> {
    let sizes = samples.iter().map(|sample| sample.sigma.abs());
    sizes
        .filter(|size| size.is_finite() && *size > 0.0)
        .collect()
}

fn count_distinct(samples: &[SigmaSample]) -> usize {
    sizes(samples)
        .into_iter()
        .sorted_by(f64::total_cmp)
        .dedup()
        .count()
}

fn near_room_temperature(samples: &[SigmaSample]) -> SigmaSample {
    let nearest = (samples.iter().filter(|sample| sample.sigma != 0.0)).min_by(|a, b| {
        let [a, b] = [a, b].map(|sample| (sample.kelvin - ROOM_TEMPERATURE).abs());
        a.total_cmp(&b)
    });
    nearest.copied().unwrap_or(SigmaSample {
        kelvin: ROOM_TEMPERATURE,
        salinity: 0.0,
        sigma: 0.0,
    })
}

/// How many times larger the answers are than the model's. It is 1 if they have about the right
/// size, so that they are held to the same figure as in the grade.
fn scale_of_answers(samples: &[SigmaSample], typical: f64, correct: &Hypothesis<'_>) -> f64 {
    let mut expected: Vec<f64> = (spread(samples, SCALE_SAMPLES).iter())
        .map(|sample| correct.predict(sample).abs())
        .filter(|size| size.is_finite())
        .collect();
    let scale = typical / median(&mut expected).unwrap_or(1.0);
    if RIGHT_SIZE.contains(&scale) || !scale.is_normal() {
        1.0
    } else {
        scale
    }
}
