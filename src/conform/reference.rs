//! What a subject is compared with: the model, with those pinned faults that it still has.
//!
//! A [`Reference`] is made from the answers, the requirement and the pins, and from no diagnosis.

use std::sync::Arc;

use super::allowance::{self, Excused};
use super::diagnosis::{
    EXACT, Extent, Finding, Hypothesis, Parameter, Sample, explain, is_near_unit_factor,
    with_literals_named,
};
use super::examiner::Examiner;
use super::grade::{Deviation, Grading};
use super::pin::{Pin, Pinned};
use super::subject::Units;
use crate::error::Result;
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::units::Point;

/// Up to this many pins of the formula are tried in every combination.
const MAX_COMBINED: usize = 6;
/// Two values of a constant that differ by less than this share are the same.
const SAME_CONSTANT: f64 = 1e-9;

pub struct Reference<'a> {
    /// With the pinned constants.
    pub model: Model,
    /// The pinned shift of the temperature, in K.
    pub offset: f64,
    /// The answers outside the excused stretches, graded against this reference.
    pub grading: Grading,
    /// Those of them that miss the requirement by more than the pins of precision allow.
    pub misses: Vec<Deviation>,
    /// The pinned stretches in which the subject is still wrong.
    pub excused: Vec<(&'a Pin, Excused)>,
    /// The pins of the formula.
    pins: Vec<&'a Pin>,
}

impl<'a> Reference<'a> {
    /// The choice of pins that is nearest to the answers. A pinned fault may have been mended.
    pub fn nearest(examiner: Examiner<'a>, samples: &Arc<Vec<Sample>>) -> Result<Self> {
        let pins: Vec<&Pin> = (examiner.options.allow.iter())
            .filter(|pin| pin.fault.is_of_formula())
            .collect();
        let distance = |each: &Self| (!each.misses.is_empty(), each.grading.max_abs());
        let mut best = Self::new(examiner, pins.clone(), samples)?;
        for fewer in smaller_choices(&pins) {
            let other = Self::new(examiner, fewer, samples)?;
            if distance(&other) < distance(&best) {
                best = other;
            }
        }
        Ok(best)
    }

    fn new(examiner: Examiner<'a>, pins: Vec<&'a Pin>, samples: &Arc<Vec<Sample>>) -> Result<Self> {
        let Examiner { options, units, .. } = examiner;
        let model = with_pinned_formula(examiner, &pins)?;
        let mut formula = Hypothesis::new(&model, units);
        for pin in &pins {
            match pin.fault {
                Pinned::Offset(offset) => formula.set(Parameter::Offset, offset),
                // The factor belongs to the pinned unit, and the declared one is tried too.
                Pinned::Factor(factor) if is_near_unit_factor(factor, units.sigma) => {
                    formula.set(Parameter::UnitFactor, factor);
                }
                _ => {}
            }
        }
        let grade = |samples: &Arc<Vec<Sample>>| match pins.is_empty() {
            true => Grading::new(examiner.model, samples),
            false => Grading::against(examiner.model, samples, |sample| formula.predict(sample)),
        };
        let is_miss = |deviation: &Deviation| {
            !options.requirement().is_met(deviation, examiner.model)
                && !allowance::covers(&options.allow, &formula, deviation)
        };
        let mut grading = grade(samples);
        let mut misses: Vec<Deviation> = grading.deviations().filter(is_miss).collect();
        let excused = excused_stretches(examiner, samples, &misses);
        if !excused.is_empty() {
            let is_graded = |deviation: &Deviation| {
                let (point, is_miss) = (deviation.point(), is_miss(deviation));
                !excused
                    .iter()
                    .any(|(_, stretch)| stretch.excuses(point, is_miss))
            };
            misses.retain(is_graded);
            let graded = grading.deviations().filter(is_graded);
            grading = grade(&Arc::new(graded.map(|each| each.sample()).collect()));
        }
        Ok(Self {
            offset: formula.offset,
            model,
            grading,
            misses,
            excused,
            pins,
        })
    }

    /// Whether the pinned constants, shift and model leave nothing to explain.
    pub fn explains_every_answer(&self) -> bool {
        self.grading.max_abs() <= Some(EXACT)
            && self.excused.is_empty()
            && !(self.pins.iter()).any(|pin| matches!(pin.fault, Pinned::Factor(_)))
    }

    /// The id of the other model that the subject is pinned to be.
    pub fn other_model(&self) -> Option<&str> {
        self.pins.iter().find_map(|pin| match &pin.fault {
            Pinned::Model(id) => Some(id.as_str()),
            _ => None,
        })
    }

    /// Whether it differs from the model itself, in its formula or its range.
    pub fn differs(&self) -> bool {
        self.has_pins() || !self.excused.is_empty()
    }

    pub fn has_pins(&self) -> bool {
        !self.pins.is_empty()
    }

    /// The grading against `model` itself.
    pub fn grading_without_pins(&self, model: &Model, samples: &Arc<Vec<Sample>>) -> Grading {
        match self.differs() {
            true => Grading::new(model, samples),
            false => self.grading.clone(),
        }
    }

    /// The temperature at which the subject, with these faults, reaches its critical point.
    pub fn tc(&self) -> f64 {
        self.model.tc() - self.offset
    }

    /// Whether these faults take `point` out of the range, so that a refusal is part of them.
    pub fn excuses_refusal(&self, point: Point) -> bool {
        let shifted = (self.model.domain).locate(point.kelvin + self.offset, point.salinity);
        let is_shifted_out = self.offset != 0.0 && shifted.status() != RangeStatus::Valid;
        self.has_pins() && (point.kelvin >= self.tc() || is_shifted_out)
    }

    /// The pinned faults, as changes to `model`.
    pub fn findings(&self, model: &Model) -> Vec<Finding> {
        let findings = self.pins.iter().filter_map(|pin| self.finding(pin, model));
        findings.map(|finding| finding.allowed_if(true)).collect()
    }

    fn finding(&self, pin: &Pin, model: &Model) -> Option<Finding> {
        let sound = Hypothesis::new(model, Units::default());
        match &pin.fault {
            Pinned::Offset(offset) => {
                Some(explain::changed(&sound, Parameter::Offset, *offset, 0.0))
            }
            Pinned::Constant(name, value) => {
                let in_use = self.model.constants[self.model.slot(name)?].value;
                let constant = Parameter::Constant(model.slot(name)?);
                ((in_use - value).abs() <= SAME_CONSTANT * value.abs())
                    .then(|| explain::changed(&sound, constant, *value, 0.0))
            }
            Pinned::Model(_) => Some(explain::other_model(&self.model)),
            _ => None,
        }
    }
}

fn excused_stretches<'a>(
    examiner: Examiner<'a>,
    samples: &[Sample],
    misses: &[Deviation],
) -> Vec<(&'a Pin, Excused)> {
    let stretches = examiner.options.allow.iter().filter_map(|pin| {
        let Pinned::Partial(pinned) = pin.fault else {
            return None;
        };
        let whole = Extent::covering(
            samples.iter().map(Sample::point),
            examiner.model.is_saline(),
        );
        Some((pin, Excused::find(pinned, whole, misses)?))
    });
    stretches.collect()
}

/// The pinned model on the range of the graded one, or else that one with the pinned constants.
/// Beside another model, a pinned constant only says how that one differs.
fn with_pinned_formula(examiner: Examiner<'_>, pins: &[&Pin]) -> Result<Model> {
    let mut model = examiner.model.clone();
    for pin in pins {
        match &pin.fault {
            Pinned::Model(id) => {
                let mut other = with_literals_named(&examiner.catalogue.model(id)?);
                other.domain = model.domain;
                return Ok(other);
            }
            Pinned::Constant(name, value) => {
                if let Some(slot) = model.slot(name) {
                    model.constants[slot].value = *value;
                }
            }
            _ => {}
        }
    }
    Ok(model)
}

/// Every way to leave out some of `pins`, the empty choice last. Of many pins, only that one.
fn smaller_choices<'a>(pins: &[&'a Pin]) -> Vec<Vec<&'a Pin>> {
    let mut choices = vec![Vec::new()];
    if pins.len() > MAX_COMBINED {
        return choices;
    }
    for pin in pins {
        for mut choice in choices.clone() {
            choice.push(*pin);
            choices.push(choice);
        }
    }
    choices.pop();
    choices.reverse();
    choices
}
