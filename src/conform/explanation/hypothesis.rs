//! A guess at what a subject computes: a model, with other constants, units or a shifted T.
//!
//! A [`Hypothesis`] predicts each answer, and bounds what single precision could do to it. A fit
//! changes its [`Parameter`]s.

use std::cell::RefCell;

use super::roundoff::{ErrorBounded, single};
use crate::conform::sample::SigmaSample;
use crate::conform::subject::SubjectUnits;
use crate::model::formula::{Bindings, Node};
use crate::model::{Constant, Model, TC};
use crate::numerics::scalar::Scalar;
use crate::text::shortest;
use crate::units::{ICE_POINT, Point, SigmaUnit, TemperatureUnit};

/// How often each input may have been rounded. T is read, changes unit and is divided by Tc.
const TEMPERATURE_ROUNDINGS: f64 = 3.0;
/// S is read and changes unit.
const SALINITY_ROUNDINGS: f64 = 2.0;
/// σ is multiplied by a rounded factor to change its unit, and is then stored or printed.
const SIGMA_ROUNDINGS: f64 = 3.0;
/// Whole numbers up to this size, such as the 1 and 2 of `1 - Tr^2`, are the shape of a formula.
const MAX_STRUCTURAL_NUMBER: f64 = 10.0;

/// The units of σ that code is usually written in.
pub const USUAL_SIGMA_UNITS: [SigmaUnit; 2] = [
    SigmaUnit::MILLINEWTON_PER_METRE,
    SigmaUnit::NEWTON_PER_METRE,
];

/// A factor to a unit that is rounded to three digits, or made with g = 9.81, is within this share.
const UNIT_FACTOR_SLIP: f64 = 0.002;

/// The units of σ whose factor from N/m has more digits than people type.
pub fn pound_force_units() -> impl Iterator<Item = SigmaUnit> {
    ["lbf/ft", "lbf/in"]
        .into_iter()
        .filter_map(|name| name.parse().ok())
}

fn unit_factor(unit: SigmaUnit) -> f64 {
    SigmaUnit::NEWTON_PER_METRE.factor() / unit.factor()
}

/// Whether someone may have typed `factor` to convert N/m to `unit`.
pub fn is_near_unit_factor(factor: f64, unit: SigmaUnit) -> bool {
    pound_force_units().any(|known| known.is_same_size(unit))
        && (factor / unit_factor(unit) - 1.0).abs() <= UNIT_FACTOR_SLIP
}

/// A number that a hypothesis may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    /// A shift of the temperature.
    Offset,
    /// The constant in this slot of the model.
    Constant(usize),
    /// What the subject multiplies N/m by, to get its own unit of σ.
    UnitFactor,
}

/// A parameter that does not have its right value.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    pub parameter: Parameter,
    /// How far from its value the truth may be.
    pub margin: f64,
}

/// Where the changed values of a hypothesis come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueOrigin {
    /// There are none, or one that is a common slip.
    Guessed,
    /// The right ones, all rounded to so many digits.
    Cited {
        digits: usize,
    },
    Fitted,
    Pinned,
}

#[derive(Clone, Debug)]
pub struct Hypothesis<'m> {
    pub model: &'m Model,
    /// One for each of the model's constants.
    pub values: Vec<f64>,
    /// The subject gives the model's σ at T + `offset`.
    pub offset: f64,
    /// The units in which the subject was asked and understood.
    pub declared: SubjectUnits,
    /// The units in which it really works.
    pub units: SubjectUnits,
    /// Its figure for 0 °C.
    pub ice_point: f64,
    /// Its figure for [`Parameter::UnitFactor`], unless that is exact.
    unit_factor: Option<f64>,
    /// A constant that has changed without being listed here is in single precision.
    pub changes: Vec<Change>,
    pub origin: ValueOrigin,
    /// Whether it rules out single-precision arithmetic, though the answers may not.
    pub is_double: bool,
}

impl<'m> Hypothesis<'m> {
    /// The hypothesis that the subject is `model`, with no fault.
    pub fn new(model: &'m Model, declared: SubjectUnits) -> Self {
        Self {
            model,
            values: model
                .constants
                .iter()
                .map(|constant| constant.value)
                .collect(),
            offset: 0.0,
            declared,
            units: declared,
            ice_point: ICE_POINT,
            unit_factor: None,
            changes: Vec::new(),
            origin: ValueOrigin::Guessed,
            is_double: false,
        }
    }

    /// Whether it starts from `model`, and not from another one.
    pub fn is_about(&self, model: &Model) -> bool {
        std::ptr::eq(self.model, model)
    }

    pub fn get(&self, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::Offset => self.offset,
            Parameter::Constant(slot) => self.values[slot],
            Parameter::UnitFactor => self.unit_factor.unwrap_or_else(|| self.expected(parameter)),
        }
    }

    pub fn set(&mut self, parameter: Parameter, value: f64) {
        match parameter {
            Parameter::Offset => self.offset = value,
            Parameter::Constant(slot) => self.values[slot] = value,
            Parameter::UnitFactor => self.unit_factor = Some(value),
        }
    }

    /// Changes a parameter to a value that is known exactly.
    pub fn state(&mut self, parameter: Parameter, value: f64) {
        self.set(parameter, value);
        self.changes.push(Change {
            parameter,
            margin: 0.0,
        });
    }

    pub fn changed(&self) -> Vec<Parameter> {
        self.changes.iter().map(|change| change.parameter).collect()
    }

    pub fn set_all(&mut self, parameters: &[Parameter], values: &[f64]) {
        for (parameter, value) in parameters.iter().zip(values) {
            self.set(*parameter, *value);
        }
    }

    pub fn in_units(&self, units: SubjectUnits) -> Self {
        Self {
            units,
            ..self.clone()
        }
    }

    pub fn in_sigma_unit(&self, sigma: SigmaUnit) -> Self {
        self.in_units(SubjectUnits {
            sigma,
            ..self.units
        })
    }

    /// This hypothesis, and then the same in each usual unit of σ.
    pub fn with_usual_sigma_units(&self) -> impl Iterator<Item = Self> {
        let units = [self.units.sigma].into_iter().chain(USUAL_SIGMA_UNITS);
        units.map(|sigma| self.in_sigma_unit(sigma))
    }

    pub fn in_double_precision(&self) -> Self {
        Self {
            is_double: true,
            ..self.clone()
        }
    }

    pub fn with(&self, parameter: Parameter, value: f64) -> Self {
        let mut changed = self.clone();
        changed.set(parameter, value);
        changed
    }

    /// What the parameter should be.
    pub fn expected(&self, parameter: Parameter) -> f64 {
        match parameter {
            Parameter::Offset => 0.0,
            Parameter::Constant(slot) => self.model.constants[slot].value,
            Parameter::UnitFactor => unit_factor(self.units.sigma),
        }
    }

    /// The value of the parameter minus what it should be.
    pub fn change(&self, parameter: Parameter) -> f64 {
        self.get(parameter) - self.expected(parameter)
    }

    /// The size against which a change of the parameter is large or small.
    pub fn scale(&self, parameter: Parameter) -> f64 {
        match (parameter, self.expected(parameter)) {
            (Parameter::Offset, _) => {
                (self.model.known_tc()).unwrap_or_else(|| self.model.domain.temperatures().high)
            }
            (_, 0.0) => 1.0,
            (_, expected) => expected.abs(),
        }
    }

    pub fn name(&self, parameter: Parameter) -> &'m str {
        match parameter {
            Parameter::Offset => "the ice point",
            Parameter::Constant(slot) => &self.model.constants[slot].name,
            Parameter::UnitFactor => "the factor of the unit",
        }
    }

    /// The constants that the formula uses.
    pub fn constants(&self) -> impl Iterator<Item = Parameter> + use<'m> {
        let model = self.model;
        (0..model.constants.len())
            .filter(|slot| model.formula.uses_slot(*slot))
            .map(Parameter::Constant)
    }

    /// The same with these constants as single precision holds them.
    pub fn with_single(&self, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        let mut changed = self.clone();
        for parameter in parameters {
            changed.set(parameter, single(self.get(parameter)));
        }
        changed
    }

    /// The same with 273.15 as single precision holds it.
    pub fn with_single_ice_point(&self) -> Self {
        Self {
            ice_point: single(ICE_POINT),
            ..self.clone()
        }
    }

    /// The subject's answer, as it would be read in the declared unit. Past its own Tc there is
    /// nothing to be right about, and both usual answers count: zero, and the formula on |τ|.
    pub fn predict(&self, sample: &SigmaSample) -> f64 {
        let mut inputs = self.inputs(sample, |value, _| value);
        let past_critical = inputs.kelvin > self.values[TC];
        if past_critical && sample.sigma == 0.0 {
            return 0.0;
        }
        let mut sigma = self.model.sigma_bound(&inputs);
        if past_critical && sigma.is_nan() {
            inputs.mirrored = true;
            sigma = self.model.sigma_bound(&inputs);
        }
        sigma * self.sigma_scale()
    }

    /// The prediction where there is no answer. Past Tc it is zero.
    pub fn at(&self, Point { kelvin, salinity }: Point) -> f64 {
        self.predict(&SigmaSample {
            kelvin,
            salinity,
            sigma: 0.0,
        })
    }

    /// The most by which single-precision arithmetic could move the prediction.
    pub fn single_precision_error(&self, sample: &SigmaSample) -> f64 {
        let mut inputs = self.inputs(sample, ErrorBounded::input);
        // t is the difference of two large numbers, so it has the error of T.
        inputs.celsius.error = inputs.kelvin.error;
        inputs.mirrored = inputs.kelvin.value > self.values[TC];
        let sigma = self.model.sigma_bound(&inputs);
        let error = sigma.error + ErrorBounded::input(sigma.value, SIGMA_ROUNDINGS).error;
        match error.is_finite() {
            true => error * self.sigma_scale(),
            false => 0.0,
        }
    }

    /// How large an answer looks, in the declared unit, when the subject means 1 mN/m.
    pub fn sigma_scale(&self) -> f64 {
        let slip = (self.unit_factor).map_or(1.0, |factor| factor / unit_factor(self.units.sigma));
        slip * self.declared.sigma.factor() / self.units.sigma.factor()
    }

    /// The inputs as the subject understands them. `input` makes a scalar from a number and the
    /// count of roundings that it may have been through.
    fn inputs<S>(
        &self,
        sample: &SigmaSample,
        input: impl Fn(f64, f64) -> S,
    ) -> SubjectInputs<'_, S> {
        let point = self.units.understand(sample.point(), self.declared);
        let given = point.kelvin + self.offset;
        let (kelvin, celsius) = match self.units.temperature {
            TemperatureUnit::Kelvin => (given, given - self.ice_point),
            _ => (given + (self.ice_point - ICE_POINT), given - ICE_POINT),
        };
        SubjectInputs {
            kelvin: input(kelvin, TEMPERATURE_ROUNDINGS),
            celsius: input(celsius, TEMPERATURE_ROUNDINGS),
            salinity: input(point.salinity, SALINITY_ROUNDINGS),
            values: &self.values,
            mirrored: false,
        }
    }
}

struct SubjectInputs<'a, S> {
    kelvin: S,
    celsius: S,
    salinity: S,
    values: &'a [f64],
    /// Whether |τ| stands for τ.
    mirrored: bool,
}

impl<S: Scalar> Bindings<S> for SubjectInputs<'_, S> {
    fn kelvin(&self) -> S {
        self.kelvin
    }

    fn celsius(&self) -> S {
        self.celsius
    }

    fn salinity(&self) -> S {
        self.salinity
    }

    fn slot(&self, index: usize) -> S {
        S::constant(self.values[index])
    }

    fn tau(&self, critical: usize) -> S {
        let tau = (self.slot(critical) - self.kelvin) / self.slot(critical);
        if self.mirrored { tau.abs() } else { tau }
    }
}

/// `model` with each number in its formula made a constant, named by its own digits, so that it
/// too can be found wrong. Small whole numbers stay as they are.
pub fn with_literals_named(model: &Model) -> Model {
    let constants = RefCell::new(model.constants.clone());
    let formula = model.formula.rewrite(&|node| match node {
        Node::Number(value) if value.fract() != 0.0 || value.abs() > MAX_STRUCTURAL_NUMBER => {
            let (name, mut constants) = (shortest(value), constants.borrow_mut());
            let known = constants.iter().position(|constant| constant.name == name);
            Node::Slot(known.unwrap_or_else(|| {
                constants.push(Constant {
                    name,
                    value,
                    fitted: false,
                });
                constants.len() - 1
            }))
        }
        other => other,
    });
    Model {
        formula,
        constants: constants.into_inner(),
        ..model.clone()
    }
}
