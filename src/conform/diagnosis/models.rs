//! Proposes that the subject is a model: as it stands, with rounded numbers, or with wrong ones.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::acceptance::{Acceptance, accept};
use super::digits::{last_digit, to_digits};
use super::evidence::FaultEvidence;
use super::plausibility::{has_rare_unit, is_beyond_chance, objection};
use super::search::FaultSearch;
use crate::conform::explanation::{
    Arithmetic, Change, Explanation, Hypothesis, Parameter, ValueOrigin, is_near_unit_factor,
    pound_force_units, single,
};
use crate::model::TC;
use crate::numerics::scalar::math::pow;
use crate::units::Span;

/// Up to this many constants are tried in single precision in every combination, which makes 256.
const MAX_SINGLE_CONSTANTS: usize = 8;
/// At most this many constants of another model are fitted.
const MAX_IN_OTHER_MODEL: usize = 2;
/// The significant digits to which a constant may have been rounded. With fewer, the slip is large
/// enough to be fitted, and published constants have no more.
const ROUNDED_DIGITS: RangeInclusive<usize> = 3..=7;
/// Rounded constants are tried only if σ varies by this factor. On a narrower window, all small
/// faults look alike.
const MIN_SIGMA_RATIO: f64 = 2.0;
/// They also need so many different answers, since about 30 of them are tried.
const MIN_DISTINCT_ANSWERS: usize = 30;
/// One constant with fewer digits is a slip of its own, and no habit of citing.
const MIN_ROUNDED_TOGETHER: usize = 2;
/// The shifts, in K, that come from 273, 273.16 or 273.2 in place of 273.15.
const ICE_POINT_SLIPS: [f64; 6] = [-0.15, 0.15, -0.01, 0.01, -0.05, 0.05];
/// Taking off this share of the last digit turns rounding into cutting short.
const UNDER_HALF: f64 = 0.499_999;
/// The margin of a rounded constant is sought from 2⁻¹² of its change upward, by doubling.
const MARGIN_DOUBLINGS: i32 = 12;

/// What was pinned, or else the model itself, or else any model in any units.
pub fn with_nothing_fitted<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let mut expected = search.pinned.into_iter().chain([search.correct]);
    if let Some(found) = expected.find_map(|hypothesis| as_it_stands(search, hypothesis)) {
        return search.explanations([found]);
    }
    if search.evidence().distinct < 2 {
        return Vec::new();
    }
    let readings = search
        .all_models()
        .flat_map(|model| search.in_any_units(&model));
    search.explanations(readings.filter_map(|reading| as_it_stands(search, &reading)))
}

/// `hypothesis`, perhaps with constants in single precision, if that reproduces the answers.
fn as_it_stands<'m>(
    search: &FaultSearch<'_, 'm>,
    hypothesis: &Hypothesis<'m>,
) -> Option<Hypothesis<'m>> {
    let evidence = search.evidence();
    if !search.fitter.is_close(hypothesis) {
        return None;
    }
    // In any other arithmetic, the tolerance already has room for constants in single precision.
    if evidence.precision.arithmetic != Arithmetic::Double {
        return evidence
            .is_reproduced_by(hypothesis)
            .then(|| hypothesis.clone());
    }
    let is_inexact =
        |constant: &Parameter| single(hypothesis.get(*constant)) != hypothesis.get(*constant);
    let inexact = hypothesis.constants().filter(is_inexact).collect_vec();
    let choices = match inexact.len() <= MAX_SINGLE_CONSTANTS {
        true => inexact.into_iter().powerset().collect(),
        false => vec![Vec::new(), inexact],
    };
    [hypothesis.clone(), hypothesis.with_single_ice_point()]
        .into_iter()
        .cartesian_product(choices)
        .map(|(base, choice)| base.with_single(choice))
        .find(|variant| evidence.is_reproduced_by(variant))
}

/// The model in lbf/ft or lbf/in, with a factor that is rounded or slightly off.
pub fn with_unit_factor<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let starts = pound_force_units().map(|unit| search.correct.in_sigma_unit(unit));
    let fits = starts.filter_map(|start| search.fit(&[start], &[Parameter::UnitFactor]));
    let found = search.explanations(
        fits.filter(|fit| is_near_unit_factor(fit.get(Parameter::UnitFactor), fit.units.sigma)),
    );
    // A factor that the answers fix too poorly may be right, beside another fault.
    match accept(found.clone(), search) {
        Some(Acceptance::Doubtful(_)) => Vec::new(),
        _ => found,
    }
}

/// A constant that was rounded or cut short, such as 647.1 for 647.096, if no other such slip
/// reproduces the answers.
///
/// With few digits, the answers may be too coarse to fit a constant. These slips are so few and
/// so common that one of them still explains the answers better than any fitted number.
pub fn with_one_rounded_constant<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let evidence = search.evidence();
    let sigmas = Span::covering(evidence.samples.iter().map(|sample| sample.sigma));
    if evidence.precision.arithmetic != Arithmetic::Hidden
        || evidence.distinct < MIN_DISTINCT_ANSWERS
        || sigmas.is_none_or(|sigmas| sigmas.high < MIN_SIGMA_RATIO * sigmas.low)
    {
        return Vec::new();
    }
    let mut found = Vec::new();
    for base in search.with_sigma_units(search.correct) {
        for parameter in base.constants().chain([Parameter::Offset]) {
            for value in roundings(&base, parameter) {
                let mut guess = base.with(parameter, value);
                if search.fitter.is_close(&guess) && evidence.is_reproduced_by(&guess) {
                    let margin = margin(evidence, &guess, parameter);
                    guess.changes.push(Change { parameter, margin });
                    found.push(guess);
                }
            }
        }
    }
    let only = found.into_iter().exactly_one().ok();
    search.explanations(only.filter(|guess| !has_rare_unit(guess)))
}

/// The wrong values that the parameter takes when its figure is rounded or cut short.
fn roundings(base: &Hypothesis<'_>, parameter: Parameter) -> Vec<f64> {
    if parameter == Parameter::Offset {
        return ICE_POINT_SLIPS.to_vec();
    }
    let right = base.expected(parameter);
    let values = ROUNDED_DIGITS.flat_map(|digits| {
        let cut = right - UNDER_HALF * last_digit(right, digits).copysign(right);
        [right, cut].map(|figure| to_digits(figure, digits))
    });
    let wrong = values.filter(|value| *value != right);
    wrong.sorted_by(f64::total_cmp).dedup().collect()
}

/// A distance from the parameter's value at which the answers are missed on both sides.
fn margin(evidence: &FaultEvidence, hypothesis: &Hypothesis<'_>, parameter: Parameter) -> f64 {
    let value = hypothesis.get(parameter);
    let misses = |moved: f64| !evidence.is_reproduced_by(&hypothesis.with(parameter, moved));
    (-MARGIN_DOUBLINGS..MARGIN_DOUBLINGS)
        .map(|doublings| hypothesis.change(parameter).abs() * pow(2.0, doublings.into()))
        .find(|margin| misses(value - margin) && misses(value + margin))
        .unwrap_or(hypothesis.scale(parameter))
}

/// A model whose own constants are all rounded to the same number of digits, as papers and code
/// often cite them. Nothing is fitted, so any units may be tried beside it.
pub fn with_cited_constants<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    let evidence = search.evidence();
    if evidence.distinct < MIN_DISTINCT_ANSWERS {
        return Vec::new();
    }
    let shows_every_change = |guess: &Hypothesis<'m>| {
        (guess.changed().into_iter())
            .all(|each| !evidence.is_reproduced_by(&guess.with(each, guess.expected(each))))
    };
    let found = (search.all_models().cartesian_product(ROUNDED_DIGITS))
        .map(|(published, digits)| cited(published, digits))
        .dedup_by(|a, b| a.is_about(b.model) && a.values == b.values)
        .filter(|guess| guess.changes.len() >= MIN_ROUNDED_TOGETHER)
        .flat_map(|guess| search.in_any_units(&guess))
        .filter(|guess| search.fitter.is_close(guess) && evidence.is_reproduced_by(guess))
        .filter(shows_every_change);
    search.explanations(found.exactly_one().ok())
}

/// Tc and the constants of pure water come from other sources, and are left as they are.
fn cited(mut model: Hypothesis<'_>, digits: usize) -> Hypothesis<'_> {
    for parameter in model.constants() {
        let is_own =
            parameter != Parameter::Constant(TC) && !model.name(parameter).starts_with("water.");
        let value = to_digits(model.get(parameter), digits);
        if is_own && value != model.get(parameter) {
            model.state(parameter, value);
        }
    }
    model.origin = ValueOrigin::Cited { digits };
    model
}

/// Wrong constants or a shifted temperature, in the model or in another built-in one.
pub fn with_wrong_numbers<'m>(search: &FaultSearch<'_, 'm>) -> Vec<Explanation<'m>> {
    with_at_most(search, usize::MAX)
}

/// The model that clearly gives the answers, with at most `max_count` wrong numbers.
pub fn identify<'m>(search: &FaultSearch<'_, 'm>, max_count: usize) -> Option<Hypothesis<'m>> {
    accept(with_nothing_fitted(search), search)
        .or_else(|| accept(with_at_most(search, max_count), search))?
        .into_clear_model()
}

fn with_at_most<'m>(search: &FaultSearch<'_, 'm>, max_count: usize) -> Vec<Explanation<'m>> {
    let own = in_the_model(search, max_count);
    // Taking another model is itself a fault, so it must save more than one wrong number.
    let max_in_other = (own.iter())
        .find(|fit| objection(fit, search.correct.model).is_none())
        .map_or(max_count, |fit| fit.changes.len().saturating_sub(2));
    (1..=max_in_other.min(MAX_IN_OTHER_MODEL))
        .find_map(|count| in_other_models(search, count))
        .unwrap_or_else(|| search.explanations(own))
}

fn in_the_model<'m>(search: &FaultSearch<'_, 'm>, max_count: usize) -> Vec<Hypothesis<'m>> {
    let parameters = [Parameter::Offset]
        .into_iter()
        .chain(search.correct.constants());
    let mut fits = search.by_fitting(&parameters.collect_vec(), max_count);
    if search.evidence().precision.arithmetic != Arithmetic::Hidden {
        return fits;
    }
    // Where the digits hide the arithmetic, the tolerance has room for single precision. With that
    // room, two fitted numbers could mimic almost any small error, so first try without it.
    let strict = (fits.iter())
        .filter_map(|loose| {
            search
                .fitter
                .refine(&loose.in_double_precision(), &loose.changed())
        })
        .collect_vec();
    fits.retain(|loose| loose.changes.len() == 1);
    if strict.is_empty() { fits } else { strict }
}

/// Another model with `count` wrong constants, but only if that is beyond doubt. There are many
/// models, so each fit starts only from the right values.
fn in_other_models<'m>(search: &FaultSearch<'_, 'm>, count: usize) -> Option<Vec<Explanation<'m>>> {
    let mut fits = Vec::new();
    for other in search.all_models().skip(1) {
        let start = [search.evidence().in_likely_sigma_unit(&other)];
        let of_other = FaultSearch::new(search.evidence(), &other);
        let choices = other.constants().combinations(count);
        fits.extend(choices.filter_map(|chosen| of_other.fit(&start, &chosen)));
    }
    fits.retain(|fit| objection(fit, search.correct.model).is_none());
    let found = search.explanations(fits);
    let best = accept(found.clone(), search)?.into_clear_model()?;
    is_beyond_chance(&best).then_some(found)
}
