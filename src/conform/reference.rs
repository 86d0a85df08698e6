//! What a subject is graded against: the [`Explanation`] that its pins build.
//!
//! A pin of the formula takes the model's place. A pin of precision allows each answer the error that
//! its fault could cause, and a pin of a stretch adds a piece in which any answer passes. No
//! diagnosis has a part in this.

use std::sync::Arc;

use itertools::Itertools;

use super::examiner::Examiner;
use super::explanation::{
    AnswerPrecision, Arithmetic, Entries, Explanation, Formula, FormulaPiece, Hypothesis,
    Parameter, ValueOrigin, is_near_unit_factor,
};
use super::grade::{GradedAnswer, Grading};
use super::pin::{NEAR, Pin, Pinned};
use super::sample::{EXACT, RangePart, SigmaSample};
use crate::model::domain::RangeStatus;
use crate::model::{Model, TC};
use crate::units::{Point, SNAP, Span};

/// Up to this many pins of the formula are tried in every combination.
const MAX_COMBINED: usize = 6;
/// A temperature is tried at so many places within one step of a table…
const PLACES_IN_STEP: usize = 8;
/// …and the worst place may lie between two of them, where the error is larger by up to this factor.
const BETWEEN_PLACES: f64 = 1.05;
/// The answers within so many K of a pinned switch show which side of it is wrong. A file of values
/// may have no nearer row.
const BESIDE_SWITCH: f64 = 10.0;

pub struct GradingReference<'a> {
    /// Its first piece is the formula, and the others are the pinned stretches that hold a miss.
    pub explanation: Explanation<'a>,
    /// The pins of those stretches.
    pub stretch_pins: Vec<&'a Pin>,
    /// The answers outside them, graded against the formula.
    pub grading: Grading,
    /// How they miss the requirement, if by more than the pins of precision allow.
    pub shortfall: Option<String>,
    /// Whether they pass only by those pins.
    pub rests_on_precision: bool,
}

impl<'a> GradingReference<'a> {
    /// A pinned fault may have been mended, so the formula has those that bring it nearest to the answers.
    pub fn nearest(
        examiner: Examiner<'a>,
        pins: &'a [Pin],
        samples: &Arc<Vec<SigmaSample>>,
    ) -> Self {
        let faults = pins.iter().map(|pin| &pin.fault);
        let all = faults.filter(|fault| fault.is_of_formula()).collect_vec();
        let sizes = if all.len() > MAX_COMBINED {
            0..1
        } else {
            0..all.len()
        };
        let fewer = sizes
            .rev()
            .flat_map(|size| all.iter().copied().combinations(size));
        let with =
            |chosen: &[&Pinned]| Self::new(examiner, formula(examiner, chosen), pins, samples);
        let distance = |each: &Self| (each.shortfall.is_some(), each.grading.max_abs());
        fewer
            .map(|chosen| with(&chosen))
            .fold(with(&all), |best, other| {
                if distance(&other) < distance(&best) {
                    other
                } else {
                    best
                }
            })
    }

    fn new(
        examiner: Examiner<'a>,
        formula: Hypothesis<'a>,
        pins: &'a [Pin],
        samples: &Arc<Vec<SigmaSample>>,
    ) -> Self {
        let (model, requirement) = (examiner.model, examiner.options.requirement());
        let whole = RangePart::covering(samples.iter().map(SigmaSample::point), model.is_saline());
        let precision = precision(examiner, pins);
        let mut explanation = Explanation::whole(
            Formula::Model(formula.clone()),
            whole,
            examiner.units,
            precision,
        );
        let grade = |samples: &Arc<Vec<SigmaSample>>| match formula.origin {
            ValueOrigin::Pinned => {
                Grading::against(model, samples, |sample| formula.predict(sample))
            }
            _ => Grading::new(model, samples),
        };
        let is_miss = |each: &GradedAnswer| {
            !requirement.is_met(each, model)
                && allowance(&formula, precision, pins, each)
                    .is_none_or(|most| each.residual.abs() > most)
        };
        let mut grading = grade(samples);
        let mut misses = grading.deviations().filter(is_miss).collect_vec();

        let mut stretch_pins = Vec::new();
        for pin in pins {
            if let Some(extent) = excused_stretch(&pin.fault, whole, &misses) {
                let formula = Formula::Unknown;
                explanation.pieces.push(FormulaPiece { extent, formula });
                stretch_pins.push(pin);
            }
        }
        if !stretch_pins.is_empty() {
            // A switch is pinned only to `NEAR`, so a right answer at its edge is still graded.
            let is_graded = |each: &GradedAnswer| {
                let room = if is_miss(each) { NEAR } else { -SNAP };
                !(explanation.unknown_stretches())
                    .any(|stretch| opened(stretch, whole).holds(each.point(), room))
            };
            misses.retain(is_graded);
            let graded = grading.deviations().filter(is_graded);
            grading = grade(&Arc::new(graded.map(|each| each.sample()).collect()));
        }
        Self {
            shortfall: requirement.shortfall(&misses, model),
            rests_on_precision: misses.is_empty()
                && !grading
                    .deviations()
                    .all(|each| requirement.is_met(&each, model)),
            explanation,
            stretch_pins,
            grading,
        }
    }

    /// The formula, if a pin has changed it.
    pub fn pinned(&self) -> Option<&Hypothesis<'a>> {
        (self.explanation.pieces[0].formula.as_model())
            .filter(|formula| formula.origin == ValueOrigin::Pinned)
    }

    /// The pinned model, if that is another than `graded`.
    pub fn other_model(&self, graded: &Model) -> Option<&'a Model> {
        Some(
            self.pinned()
                .filter(|formula| !formula.is_about(graded))?
                .model,
        )
    }

    /// Whether it differs from the model itself, in its formula or its range.
    pub fn differs(&self) -> bool {
        self.pinned().is_some() || !self.stretch_pins.is_empty()
    }

    /// The temperature at which the pinned formula reaches its critical point.
    pub fn tc(&self) -> Option<f64> {
        self.pinned()
            .map(|formula| formula.values[TC] - formula.offset)
    }

    /// Whether the pinned faults take `point` out of the range, so that a refusal is part of them.
    pub fn excuses_refusal(&self, graded: &Model, point: Point) -> bool {
        let offset = self.pinned().map_or(0.0, |formula| formula.offset);
        let shifted = graded.domain.locate(point.kelvin + offset, point.salinity);
        self.tc().is_some_and(|tc| point.kelvin >= tc)
            || (offset != 0.0 && shifted.status() != RangeStatus::Valid)
    }
}

/// The model with these `faults`. Beside another model, a pinned constant only says how that differs.
fn formula<'a>(examiner: Examiner<'a>, faults: &[&Pinned]) -> Hypothesis<'a> {
    let is_pinned = |model: &&Model| faults.contains(&&Pinned::Model(model.id.clone()));
    let other = examiner.models.iter().find(is_pinned);
    let mut formula = Hypothesis::new(other.unwrap_or(examiner.model), examiner.units);
    for fault in faults {
        formula.origin = ValueOrigin::Pinned;
        match **fault {
            Pinned::Constant(ref name, value) if other.is_none() => {
                if let Some(slot) = examiner.model.slot(name) {
                    formula.state(Parameter::Constant(slot), value);
                }
            }
            Pinned::Offset(offset) => formula.state(Parameter::Offset, offset),
            // The factor belongs to the pinned unit, and the declared one is tried too.
            Pinned::Factor(factor) if is_near_unit_factor(factor, examiner.units.sigma) => {
                formula.state(Parameter::UnitFactor, factor);
            }
            _ => {}
        }
    }
    formula
}

fn precision(examiner: Examiner<'_>, pins: &[Pin]) -> AnswerPrecision {
    let is_single = pins.iter().any(|pin| pin.fault == Pinned::Single);
    AnswerPrecision {
        rounding: pins
            .iter()
            .find_map(|pin| pin.fault.rounding(examiner.units.sigma)),
        arithmetic: if is_single {
            Arithmetic::Single
        } else {
            Arithmetic::Double
        },
    }
}

/// How far the pinned loss of precision could take `formula` off at this answer, if any is pinned.
fn allowance(
    formula: &Hypothesis<'_>,
    precision: AnswerPrecision,
    pins: &[Pin],
    answer: &GradedAnswer,
) -> Option<f64> {
    let single = (precision.arithmetic == Arithmetic::Single)
        .then(|| formula.single_precision_error(&answer.sample()));
    let rounded = (precision.rounding).map(|rounding| 0.5 * rounding.step(answer.model_sigma));
    let interpolated = pins.iter().find_map(|pin| match pin.fault {
        Pinned::Interpolated(step) => Some(interpolation_error(formula, step, answer.point())),
        _ => None,
    });
    let sum = [single, rounded, interpolated]
        .into_iter()
        .flatten()
        .sum1::<f64>();
    sum.filter(|_| !answer.is_negative())
        .map(|error| error.max(0.0) + EXACT)
}

/// The most by which a straight line between two rows, `step` apart, misses `formula` at `point`.
fn interpolation_error(formula: &Hypothesis<'_>, step: f64, point: Point) -> f64 {
    let right = formula.at(point);
    let errors = Span::closed(0.0, step).grid(PLACES_IN_STEP).map(|back| {
        let row = point.kelvin - back;
        (Entries::Exact.interpolate(formula, [row, row + step], point) - right).abs()
    });
    BETWEEN_PLACES * errors.fold(0.0, f64::max)
}

/// The stretch that a pin stands for among the answers of `whole`, if one of `misses` is in it.
/// One temperature stands for that side of it where the answers beside it miss by more.
fn excused_stretch(fault: &Pinned, whole: RangePart, misses: &[GradedAnswer]) -> Option<RangePart> {
    let Pinned::Partial(mut stretch) = *fault else {
        return None;
    };
    let [switch, end] = stretch.range;
    if switch == end {
        let worst = (misses.iter())
            .filter(|miss| (NEAR..=BESIDE_SWITCH).contains(&(miss.temperature - switch).abs()))
            .max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()))?;
        let side = usize::from(worst.temperature > switch);
        stretch.range[side] = whole.range[side];
    }
    let is_needed = (misses.iter()).any(|miss| stretch.holds(miss.point(), NEAR));
    is_needed.then_some(stretch)
}

/// `stretch`, but endless on each side where no answer of `whole` lies beyond it.
fn opened(stretch: RangePart, whole: RangePart) -> RangePart {
    let open = |([low, high], [first, last]): ([f64; 2], [f64; 2])| {
        [
            if low <= first + NEAR { f64::MIN } else { low },
            if high >= last - NEAR { f64::MAX } else { high },
        ]
    };
    RangePart {
        range: open((stretch.range, whole.range)),
        salinity_range: stretch.salinity_range.zip(whole.salinity_range).map(open),
    }
}
