//! What the proposers share: the answers, the models, the likely units, and the search for the
//! fewest wrong numbers.

use itertools::Itertools;

use super::evidence::FaultEvidence;
use super::fitting::Fitter;
use crate::conform::explanation::{Arithmetic, Explanation, Formula, Hypothesis, Parameter};
use crate::conform::sample::SigmaSample;
use crate::conform::subject::SubjectUnits;
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::numerics::scalar::math::{ln, log10};
use crate::units::{ICE_POINT, Point, SigmaUnit};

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
/// A parameter has no effect if it can move this many times further with no change to the answers.
const RUNAWAY_FACTOR: f64 = 10.0;

/// Asks the subject about more points. It returns the answers that it gets, which may be none.
pub type Oracle<'a> = &'a dyn Fn(&[Point]) -> Vec<SigmaSample>;

pub struct FaultSearch<'a, 'm> {
    pub fitter: Fitter<'a>,
    /// The hypothesis that the subject has no fault.
    pub correct: &'a Hypothesis<'m>,
    /// The one that the pins describe, if that differs.
    pub pinned: Option<&'a Hypothesis<'m>>,
    /// The models that the subject may be instead.
    pub others: &'a [&'m Model],
    pub oracle: Oracle<'a>,
}

impl<'a, 'm> FaultSearch<'a, 'm> {
    /// A search in one model, with no more questions to the subject.
    pub fn new(evidence: &'a FaultEvidence, correct: &'a Hypothesis<'m>) -> Self {
        Self {
            fitter: Fitter::new(evidence, correct),
            correct,
            pinned: None,
            others: &[],
            oracle: &|_| Vec::new(),
        }
    }

    pub fn evidence(&self) -> &'a FaultEvidence {
        self.fitter.evidence
    }

    /// The model, and then each of the others, with no fault.
    pub fn all_models(&self) -> impl Iterator<Item = Hypothesis<'m>> {
        let models = [self.correct.model]
            .into_iter()
            .chain(self.others.iter().copied());
        models.map(|model| Hypothesis::new(model, self.correct.declared))
    }

    /// What a table or a piece may be of: the pinned formula, or the model in a likely unit of σ.
    pub fn bases(&self) -> Vec<Hypothesis<'m>> {
        let pinned = self.pinned.into_iter().cloned();
        pinned.chain(self.with_sigma_units(self.correct)).collect()
    }

    /// That the subject computes `formula` at every point, in `units`.
    pub fn everywhere(&self, units: SubjectUnits, formula: Formula<'m>) -> Explanation<'m> {
        Explanation::whole(
            formula,
            self.evidence().extent,
            units,
            self.evidence().precision,
        )
    }

    pub fn explanations(
        &self,
        models: impl IntoIterator<Item = Hypothesis<'m>>,
    ) -> Vec<Explanation<'m>> {
        let explain = |model: Hypothesis<'m>| self.everywhere(model.units, Formula::Model(model));
        models.into_iter().map(explain).collect()
    }

    /// The hypotheses that reproduce the answers with the fewest of `parameters` fitted, and at
    /// most `max_count`.
    pub fn by_fitting(&self, parameters: &[Parameter], max_count: usize) -> Vec<Hypothesis<'m>> {
        let bases = self.with_sigma_units(self.correct);
        for count in (1..=parameters.len().min(max_count)).take_while(|count| self.can_fit(*count))
        {
            let mut found = Vec::new();
            for base in &bases {
                for chosen in parameters.iter().copied().combinations(count) {
                    found.extend(self.fit(&starts(base, &chosen), &chosen));
                    // An unfinished round may have missed a rival.
                    if self.fitter.is_exhausted() {
                        return Vec::new();
                    }
                }
            }
            if count == 1 {
                let readings = self
                    .with_other_input_units(self.correct)
                    .cartesian_product(parameters);
                found.extend(
                    readings.filter_map(|(reading, chosen)| self.fit(&[reading], &[*chosen])),
                );
            }
            if !found.is_empty() {
                return found;
            }
        }
        Vec::new()
    }

    fn can_fit(&self, count: usize) -> bool {
        self.evidence().distinct >= ANSWERS_PER_NUMBER * count + SPARE_ANSWERS
    }

    /// Fits `parameters` from the first of `starts` that leads near the answers.
    pub fn fit(
        &self,
        starts: &[Hypothesis<'m>],
        parameters: &[Parameter],
    ) -> Option<Hypothesis<'m>> {
        if !self.can_fit(parameters.len()) {
            return None;
        }
        let rough = (starts.iter()).find_map(|start| self.fitter.fit_roughly(start, parameters))?;
        let mut variants = vec![rough.clone()];
        if self.evidence().precision.arithmetic == Arithmetic::Double {
            // Fortran puts the other constants into single precision unless they end in `d0`.
            let in_single =
                rough.with_single(rough.constants().filter(|p| !parameters.contains(p)));
            variants.extend([in_single.clone(), in_single.with_single_ice_point()]);
        }
        let fit = (variants.iter()).find_map(|variant| self.fitter.refine(variant, parameters));
        fit.filter(|fit| !self.has_runaway_parameter(fit))
    }

    /// Whether a parameter has only been moved until its term vanished, as with a huge exponent.
    fn has_runaway_parameter(&self, hypothesis: &Hypothesis<'m>) -> bool {
        hypothesis.changed().into_iter().any(|parameter| {
            let change = hypothesis.change(parameter);
            let further = hypothesis.get(parameter) + RUNAWAY_FACTOR * change;
            change.abs() > hypothesis.scale(parameter)
                && (self.evidence()).is_reproduced_by(&hypothesis.with(parameter, further))
        })
    }

    /// `base` in every unit of T and S, each with its likely units of σ.
    pub fn in_any_units(&self, base: &Hypothesis<'m>) -> Vec<Hypothesis<'m>> {
        let as_declared = self.with_sigma_units(base).into_iter();
        as_declared
            .chain(self.with_other_input_units(base))
            .collect()
    }

    fn with_other_input_units(
        &self,
        base: &Hypothesis<'m>,
    ) -> impl Iterator<Item = Hypothesis<'m>> {
        (base.units.with_other_inputs(base.model.is_saline()))
            .flat_map(|units| self.with_sigma_units(&base.in_units(units)))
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
                readings.push(base.in_sigma_unit(sigma));
            }
        }
        readings
    }
}

/// Where a fit of `parameters` starts: at the `right` values, and then at others.
fn starts<'m>(right: &Hypothesis<'m>, parameters: &[Parameter]) -> Vec<Hypothesis<'m>> {
    let mut starts = vec![right.clone()];
    if parameters.len() <= MAX_WITH_DISTANT_STARTS {
        for &parameter in parameters {
            let distant = match parameter {
                Parameter::Offset => vec![ICE_POINT, -ICE_POINT],
                _ => (DISTANT_FACTORS.map(|factor| factor * right.get(parameter))).to_vec(),
            };
            starts.extend(distant.iter().map(|value| right.with(parameter, *value)));
        }
    }
    starts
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
