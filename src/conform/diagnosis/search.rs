//! Proposes hypotheses, simplest first: those with no fitted number, then one, two and more.

use super::evidence::Evidence;
use super::fitting::{Candidate, Fitter};
use super::hypothesis::{Hypothesis, Parameter, pound_force_units};
use super::precision::Arithmetic;
use super::roundoff::single;
use crate::conform::subject::Units;
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::numerics::scalar::math::{ln, log10};
use crate::units::{ICE_POINT, SalinityUnit, SigmaUnit, TemperatureUnit};

/// Up to this many constants are tried in single precision in every combination, which makes 256.
const MAX_SINGLE_CONSTANTS: usize = 8;

const NAMED_UNITS: [SigmaUnit; 3] = [
    SigmaUnit::MILLINEWTON_PER_METRE,
    SigmaUnit::NEWTON_PER_METRE,
    SigmaUnit::POUND_FORCE_PER_FOOT,
];
/// A named unit is tried if it brings the answers within e³, or 20 times, of the model. That leaves
/// room for a badly wrong constant beside it.
const NAMED_UNIT_LOG_REACH: f64 = 3.0;
/// Some power of ten is always near, so one is tried only if it brings the answers within 16 %.
const POWER_OF_TEN_LOG_REACH: f64 = 0.15;

/// Anything can match a few answers, so a fit needs this many different ones for each number…
const ANSWERS_PER_NUMBER: usize = 3;
/// …and this many more.
const SPARE_ANSWERS: usize = 2;
/// Up to this many parameters are also fitted from distant values. More would take too long.
const MAX_WITH_DISTANT_STARTS: usize = 2;
/// The distant values of a constant, as multiples of the right one: the wrong sign, less and more.
const DISTANT_FACTORS: [f64; 3] = [-1.0, 0.5, 5.0];
/// Every choice of up to this many parameters is tried. Larger choices are tried only if the
/// answers can be reached with all parameters free.
const MAX_ALWAYS_TRIED: usize = 3;

/// A parameter acts linearly if a step of this share to either side…
const LINEARITY_STEP: f64 = 0.01;
/// …bends the prediction by no more than this share of its change, which is rounding error.
const LINEARITY_TOLERANCE: f64 = 1e-6;
/// Every fourth of the few answers is enough to show a bend.
const LINEARITY_STRIDE: usize = 4;
/// A parameter has no effect if it can move this many times further with no change to the answers.
const RUNAWAY_FACTOR: f64 = 10.0;

pub struct Search<'a, 'm> {
    pub fitter: Fitter<'a>,
    /// The hypothesis that the subject has no fault.
    pub correct: &'a Hypothesis<'m>,
}

/// The model in one unit of σ, from which fits start.
struct Base<'m> {
    hypothesis: Hypothesis<'m>,
    /// Its fit with every parameter free, if that has been tried and reproduces the answers.
    all_free: Option<Hypothesis<'m>>,
}

impl<'a, 'm> Search<'a, 'm> {
    pub fn new(evidence: &'a Evidence, correct: &'a Hypothesis<'m>) -> Self {
        let fitter = Fitter::new(evidence, correct);
        Self { fitter, correct }
    }

    pub fn evidence(&self) -> &'a Evidence {
        self.fitter.evidence
    }

    /// The fewest different answers to which `count` numbers are fitted.
    fn min_answers(count: usize) -> usize {
        ANSWERS_PER_NUMBER * count + SPARE_ANSWERS
    }

    /// The hypotheses with no fitted number that reproduce the answers: units and other models.
    pub fn without_fitting(&self, others: &'m [Model]) -> Vec<Candidate<'m>> {
        if let Some(right) = self.as_it_stands(self.correct) {
            return vec![right];
        }
        if self.evidence().distinct < 2 {
            return Vec::new();
        }
        let mut found = Vec::new();
        for model in [self.correct.model].into_iter().chain(others) {
            let declared = Hypothesis::new(model, self.correct.declared);
            let mut readings = self.with_sigma_units(&declared);
            readings.extend(self.with_other_input_units(&declared));
            found.extend(readings.iter().filter_map(|h| self.as_it_stands(h)));
        }
        found
    }

    /// The hypotheses that reproduce the answers with the fewest of `parameters` fitted, and at
    /// most `max_count`.
    pub fn by_fitting(&self, parameters: &[Parameter], max_count: usize) -> Vec<Candidate<'m>> {
        let mut bases: Vec<Base<'m>> = (self.with_sigma_units(self.correct).into_iter())
            .map(|hypothesis| Base {
                hypothesis,
                all_free: None,
            })
            .collect();
        for count in 1..=parameters.len().min(max_count) {
            if self.evidence().distinct < Self::min_answers(count) {
                break;
            }
            if count == MAX_WITH_DISTANT_STARTS + 1 {
                for base in &mut bases {
                    base.all_free = self.with_all_free(&base.hypothesis, parameters);
                }
            }
            if count > MAX_ALWAYS_TRIED {
                bases.retain(|base| base.all_free.is_some());
            }
            let Some(mut found) = self.fit_every_choice(&bases, parameters, count) else {
                break;
            };
            if count == 1 {
                found.extend(self.fit_one_in_other_input_units(parameters));
            }
            found.retain(|candidate| !self.has_runaway_parameter(candidate));
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    /// The hypotheses with `count` fitted constants that a fit from their right values reaches. It
    /// is a quicker search than [`Self::by_fitting`], for use on many models.
    pub fn near_the_right_values(&self, count: usize) -> Vec<Candidate<'m>> {
        let mut found = Vec::new();
        if self.evidence().distinct < Self::min_answers(count) {
            return found;
        }
        let constants: Vec<Parameter> = self.correct.constants().collect();
        let base = self.evidence().in_likely_sigma_unit(self.correct);
        for chosen in subsets(&constants, count) {
            found.extend(self.fit(std::slice::from_ref(&base), &chosen));
        }
        found.retain(|candidate| !self.has_runaway_parameter(candidate));
        found
    }

    /// The hypotheses that reproduce the answers with a fitted factor to lbf/ft or lbf/in.
    pub fn with_unit_factor(&self) -> Vec<Candidate<'m>> {
        if self.evidence().distinct < Self::min_answers(1) {
            return Vec::new();
        }
        let fits = pound_force_units().filter_map(|sigma| {
            let start = self.correct.in_units(Units {
                sigma,
                ..self.correct.units
            });
            self.fit(&[start], &[Parameter::UnitFactor])
        });
        fits.collect()
    }

    /// `hypothesis`, perhaps with constants in single precision, if that reproduces the answers.
    fn as_it_stands(&self, hypothesis: &Hypothesis<'m>) -> Option<Candidate<'m>> {
        if !self.fitter.is_close(hypothesis) {
            return None;
        }
        let variants = match self.evidence().arithmetic {
            Arithmetic::Double => with_any_constants_single(hypothesis),
            // The tolerance already has room for constants in single precision.
            Arithmetic::Single | Arithmetic::Hidden => vec![hypothesis.clone()],
        };
        let hypothesis =
            (variants.into_iter()).find(|variant| self.evidence().is_reproduced_by(variant))?;
        Some(Candidate {
            hypothesis,
            fitted: Vec::new(),
        })
    }

    /// Fits every choice of `count` parameters. `None` if the work ran out, since an unfinished
    /// round may have missed a rival.
    fn fit_every_choice(
        &self,
        bases: &[Base<'m>],
        parameters: &[Parameter],
        count: usize,
    ) -> Option<Vec<Candidate<'m>>> {
        let mut found = Vec::new();
        for base in bases {
            for chosen in subsets(parameters, count) {
                found.extend(self.fit(&self.starts(base, &chosen), &chosen));
                if self.fitter.is_exhausted() {
                    return None;
                }
            }
        }
        Some(found)
    }

    fn fit_one_in_other_input_units(&self, parameters: &[Parameter]) -> Vec<Candidate<'m>> {
        let mut found = Vec::new();
        for reading in self.with_other_input_units(self.correct) {
            for &parameter in parameters {
                found.extend(self.fit(std::slice::from_ref(&reading), &[parameter]));
            }
        }
        found
    }

    /// The offset is freed only if it must be, since the constants can often stand in for it.
    fn with_all_free(
        &self,
        base: &Hypothesis<'m>,
        parameters: &[Parameter],
    ) -> Option<Hypothesis<'m>> {
        let mut constants = parameters.to_vec();
        constants.retain(|parameter| *parameter != Parameter::Offset);
        let start = std::slice::from_ref(base);
        self.fit(start, &constants)
            .or_else(|| self.fit(start, parameters))
            .map(|candidate| candidate.hypothesis)
    }

    /// Fits `parameters` from the first of `starts` that leads near the answers.
    fn fit(&self, starts: &[Hypothesis<'m>], parameters: &[Parameter]) -> Option<Candidate<'m>> {
        let rough = (starts.iter()).find_map(|start| self.fitter.fit_roughly(start, parameters))?;
        let mut variants = vec![rough.clone()];
        if self.evidence().arithmetic == Arithmetic::Double {
            // Fortran puts the other constants into single precision unless they end in `d0`.
            let others = rough.constants().filter(|p| !parameters.contains(p));
            let in_single = rough.with_single(others);
            variants.push(in_single.clone());
            variants.push(in_single.with_single_ice_point());
        }
        (variants.iter()).find_map(|variant| self.fitter.refine(variant, parameters))
    }

    /// Where a fit of `parameters` starts: at the right values, and then at others.
    fn starts(&self, base: &Base<'m>, parameters: &[Parameter]) -> Vec<Hypothesis<'m>> {
        let right = &base.hypothesis;
        let mut starts = vec![right.clone()];
        if parameters.len() > MAX_WITH_DISTANT_STARTS {
            if let Some(all_free) = &base.all_free {
                let values: Vec<f64> = parameters.iter().map(|p| all_free.get(*p)).collect();
                let mut start = right.clone();
                start.set_all(parameters, &values);
                starts.push(start);
            }
            return starts;
        }
        // A parameter that acts linearly is found from any start.
        for &parameter in parameters.iter().filter(|p| !self.is_linear(right, **p)) {
            let distant = match parameter {
                Parameter::Offset => vec![ICE_POINT, -ICE_POINT],
                Parameter::Constant(_) | Parameter::UnitFactor => {
                    (DISTANT_FACTORS.map(|factor| factor * right.get(parameter))).to_vec()
                }
            };
            starts.extend(distant.iter().map(|value| right.with(parameter, *value)));
        }
        starts
    }

    fn is_linear(&self, base: &Hypothesis<'m>, parameter: Parameter) -> bool {
        let (value, step) = (base.get(parameter), LINEARITY_STEP * base.scale(parameter));
        let lower = base.with(parameter, value - step);
        let higher = base.with(parameter, value + step);
        let mut samples = self.fitter.few_samples().step_by(LINEARITY_STRIDE);
        samples.all(|sample| {
            let (below, above) = (lower.predict(sample), higher.predict(sample));
            let bend = below + above - 2.0 * base.predict(sample);
            bend.abs() <= LINEARITY_TOLERANCE * (above - below).abs()
        })
    }

    /// Whether a parameter has only been moved until its term vanished, as with a huge exponent.
    fn has_runaway_parameter(&self, candidate: &Candidate<'m>) -> bool {
        let hypothesis = &candidate.hypothesis;
        candidate.parameters().into_iter().any(|parameter| {
            let change = hypothesis.change(parameter);
            let further = hypothesis.get(parameter) + RUNAWAY_FACTOR * change;
            change.abs() > hypothesis.scale(parameter)
                && (self.evidence()).is_reproduced_by(&hypothesis.with(parameter, further))
        })
    }

    /// `base` in every other unit of T and S, each with its likely units of σ.
    pub fn with_other_input_units(&self, base: &Hypothesis<'m>) -> Vec<Hypothesis<'m>> {
        other_input_units(base.units, base.model.is_saline())
            .flat_map(|units| self.with_sigma_units(&base.in_units(units)))
            .collect()
    }

    /// `base`, and then the same in the units of σ that the size of the answers suggests.
    pub fn with_sigma_units(&self, base: &Hypothesis<'m>) -> Vec<Hypothesis<'m>> {
        let mut ratios: Vec<f64> = (self.fitter.few_samples())
            .map(|sample| (base.predict(sample) / sample.sigma).abs())
            .filter(|ratio| ratio.is_finite())
            .collect();
        let mut readings = vec![base.clone()];
        let Some(ratio) = median(&mut ratios).filter(|ratio| ratio.is_normal()) else {
            return readings;
        };
        for sigma in sigma_units_near(ratio * base.units.sigma.factor()) {
            if !(readings.iter()).any(|known| known.units.sigma.is_same_size(sigma)) {
                let mut reading = base.clone();
                reading.units.sigma = sigma;
                readings.push(reading);
            }
        }
        readings
    }
}

/// The units of σ that are about `size` mN/m large.
fn sigma_units_near(size: f64) -> Vec<SigmaUnit> {
    let mut units = NAMED_UNITS.to_vec();
    units.retain(|unit| ln(unit.factor() / size).abs() < NAMED_UNIT_LOG_REACH);
    if let Ok(power_of_ten) = format!("1e{} mN/m", log10(size).round()).parse::<SigmaUnit>()
        && ln(power_of_ten.factor() / size).abs() < POWER_OF_TEN_LOG_REACH
    {
        units.push(power_of_ten);
    }
    units
}

/// `hypothesis`, and then the same with each choice of its constants in single precision.
fn with_any_constants_single<'m>(hypothesis: &Hypothesis<'m>) -> Vec<Hypothesis<'m>> {
    let inexact: Vec<Parameter> = (hypothesis.constants())
        .filter(|constant| single(hypothesis.get(*constant)) != hypothesis.get(*constant))
        .collect();
    let choices: Vec<Vec<Parameter>> = if inexact.len() <= MAX_SINGLE_CONSTANTS {
        (0..=inexact.len())
            .flat_map(|count| subsets(&inexact, count))
            .collect()
    } else {
        vec![Vec::new(), inexact]
    };
    let mut variants = Vec::new();
    for base in [hypothesis.clone(), hypothesis.with_single_ice_point()] {
        for choice in &choices {
            variants.push(base.with_single(choice.iter().copied()));
        }
    }
    variants
}

/// Every choice of units for T and S but that of `units`.
pub fn other_input_units(units: Units, saline: bool) -> impl Iterator<Item = Units> {
    let mut choices = Vec::new();
    for temperature in TemperatureUnit::ALL {
        for salinity in SalinityUnit::ALL {
            let choice = Units {
                temperature,
                salinity,
                ..units
            };
            if choice != units && (saline || salinity == units.salinity) {
                choices.push(choice);
            }
        }
    }
    choices.into_iter()
}

/// Every choice of `count` of `parameters`, in order. They are made one at a time, since a model
/// with many constants has more choices than a search gets to try.
fn subsets(parameters: &[Parameter], count: usize) -> impl Iterator<Item = Vec<Parameter>> {
    let first: Option<Vec<usize>> = (count <= parameters.len()).then(|| (0..count).collect());
    std::iter::successors(first, |indices| next_subset(indices, parameters.len()))
        .map(|indices| indices.iter().map(|index| parameters[*index]).collect())
}

/// The rising indices below `total` that follow `indices`: 0 1 4 is followed by 0 2 3, of 5.
fn next_subset(indices: &[usize], total: usize) -> Option<Vec<usize>> {
    let count = indices.len();
    let movable = (0..count).rfind(|&place| indices[place] < total - count + place)?;
    let mut next = indices[..movable].to_vec();
    next.extend((indices[movable] + 1..).take(count - movable));
    Some(next)
}
