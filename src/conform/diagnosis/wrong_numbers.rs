//! Looks for wrong constants and a shifted temperature, in the model or in another built-in one.

use std::ops::RangeInclusive;

use super::choice::{Choice, choose};
use super::evidence::Evidence;
use super::fitting::{Candidate, Fitted};
use super::hypothesis::{Hypothesis, Parameter};
use super::plausibility::{is_beyond_chance, objection};
use super::precision::Arithmetic;
use super::search::Search;
use crate::model::{Model, TC};
use crate::numerics::scalar::math::{log10, pow};
use crate::text::significant;
use crate::units::Span;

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

/// The simplest explanation with at most `max_count` fitted numbers.
pub fn find<'m>(
    search: &Search<'_, 'm>,
    others: &'m [Model],
    max_count: usize,
) -> Option<Choice<'m>> {
    let own = in_the_model(search, max_count);
    // Taking another model is itself a fault, so it must save more than one wrong number.
    let max_in_other = match own.as_ref().and_then(Choice::plausible_count) {
        Some(count) => count.saturating_sub(2),
        None => max_count,
    };
    (1..=max_in_other.min(MAX_IN_OTHER_MODEL))
        .find_map(|count| in_other_models(search, others, count))
        .or(own)
}

fn in_the_model<'m>(search: &Search<'_, 'm>, max_count: usize) -> Option<Choice<'m>> {
    let model = search.correct.model;
    let mut parameters = vec![Parameter::Offset];
    parameters.extend(search.correct.constants());
    let mut candidates = search.by_fitting(&parameters, max_count);
    if search.evidence().arithmetic != Arithmetic::Hidden {
        return choose(candidates, &search.fitter, model);
    }
    // Where the digits hide the arithmetic, the tolerance has room for single precision. With that
    // room, two fitted numbers could mimic almost any small error, so first try without it.
    let in_double = search.evidence().assuming_double_precision();
    let strict = Search::new(&in_double, search.correct);
    let refined = (candidates.iter())
        .filter_map(|loose| (strict.fitter).refine(&loose.hypothesis, &loose.parameters()))
        .collect();
    choose(refined, &strict.fitter, model).or_else(|| {
        candidates.retain(|candidate| candidate.fitted.len() == 1);
        choose(candidates, &search.fitter, model)
    })
}

/// Another model with `count` wrong constants, but only if that is beyond doubt.
fn in_other_models<'m>(
    search: &Search<'_, 'm>,
    others: &'m [Model],
    count: usize,
) -> Option<Choice<'m>> {
    let model = search.correct.model;
    let mut candidates = Vec::new();
    for other in others {
        let other = Hypothesis::new(other, search.correct.declared);
        candidates.extend(Search::new(search.evidence(), &other).near_the_right_values(count));
    }
    candidates.retain(|candidate| objection(candidate, model).is_none());
    choose(candidates, &search.fitter, model)
        .filter(|choice| matches!(choice, Choice::Clear { best, .. } if is_beyond_chance(best)))
}

/// A constant that was rounded or cut short, such as 647.1 for 647.096, if that alone reproduces
/// the answers and no other such slip does.
///
/// With few digits, the answers may be too coarse to fit a constant. These slips are so few and
/// so common that one of them still explains the answers better than any fitted number.
pub fn rounded_constant<'m>(search: &Search<'_, 'm>) -> Option<Candidate<'m>> {
    let evidence = search.evidence();
    let sigmas = Span::covering(evidence.samples.iter().map(|sample| sample.sigma))?;
    if evidence.arithmetic != Arithmetic::Hidden
        || evidence.distinct < MIN_DISTINCT_ANSWERS
        || sigmas.high < MIN_SIGMA_RATIO * sigmas.low
    {
        return None;
    }
    let mut found = Vec::new();
    for base in search.with_sigma_units(search.correct) {
        for parameter in base.constants().chain([Parameter::Offset]) {
            for value in roundings(&base, parameter) {
                let hypothesis = base.with(parameter, value);
                if search.fitter.is_close(&hypothesis) && evidence.is_reproduced_by(&hypothesis) {
                    let margin = margin(evidence, &hypothesis, parameter);
                    let fitted = vec![Fitted { parameter, margin }];
                    found.push(Candidate { hypothesis, fitted });
                }
            }
        }
    }
    let only = found.pop().filter(|_| found.is_empty())?;
    objection(&only, search.correct.model)
        .is_none()
        .then_some(only)
}

/// The model in lbf/ft or lbf/in, with a factor that is rounded or slightly off.
pub fn unit_factor<'m>(search: &Search<'_, 'm>) -> Option<Choice<'m>> {
    let model = search.correct.model;
    let mut candidates = search.with_unit_factor();
    candidates.retain(|candidate| objection(candidate, model).is_none());
    choose(candidates, &search.fitter, model)
        .filter(|choice| matches!(choice, Choice::Clear { .. }))
}

/// A model whose own constants are all rounded to the same number of digits, as papers and code
/// often cite them. It gives that number too. Nothing is fitted, so any units may be tried beside it.
pub fn rounded_model<'m>(
    search: &Search<'_, 'm>,
    others: &'m [Model],
) -> Option<(Candidate<'m>, usize)> {
    let evidence = search.evidence();
    if evidence.distinct < MIN_DISTINCT_ANSWERS {
        return None;
    }
    let mut found = Vec::new();
    for model in [search.correct.model].into_iter().chain(others) {
        let published = Hypothesis::new(model, search.correct.declared);
        let mut roundings = Vec::from_iter(
            ROUNDED_DIGITS.map(|digits| (with_rounded_constants(&published, digits), digits)),
        );
        roundings.dedup_by(|(a, _), (b, _)| a.values == b.values);
        for (rounded, digits) in roundings {
            let changed = Vec::from_iter(
                rounded
                    .constants()
                    .filter(|each| rounded.change(*each) != 0.0),
            );
            if changed.len() < MIN_ROUNDED_TOGETHER {
                continue;
            }
            let readings = [
                search.with_sigma_units(&rounded),
                search.with_other_input_units(&rounded),
            ];
            for hypothesis in readings.into_iter().flatten() {
                let is_seen = |each: &Parameter| {
                    !evidence.is_reproduced_by(&hypothesis.with(*each, hypothesis.expected(*each)))
                };
                if search.fitter.is_close(&hypothesis)
                    && evidence.is_reproduced_by(&hypothesis)
                    && changed.iter().all(is_seen)
                {
                    let fitted = Vec::from_iter(changed.iter().map(|&parameter| Fitted {
                        parameter,
                        margin: 0.0,
                    }));
                    found.push((Candidate { hypothesis, fitted }, digits));
                }
            }
        }
    }
    found.pop().filter(|_| found.is_empty())
}

/// Tc and the constants of pure water come from other sources, and are left as they are.
fn with_rounded_constants<'m>(published: &Hypothesis<'m>, digits: usize) -> Hypothesis<'m> {
    let mut rounded = published.clone();
    for constant in published.constants() {
        if constant != Parameter::Constant(TC) && !published.name(constant).starts_with("water.") {
            let value = published.get(constant);
            rounded.set(
                constant,
                significant(value, digits).parse().unwrap_or(value),
            );
        }
    }
    rounded
}

/// The wrong values that the parameter takes when its figure is rounded or cut short.
fn roundings(base: &Hypothesis<'_>, parameter: Parameter) -> Vec<f64> {
    if parameter == Parameter::Offset {
        return ICE_POINT_SLIPS.to_vec();
    }
    let right = base.expected(parameter);
    let mut values = Vec::new();
    for digits in ROUNDED_DIGITS {
        let last_digit = pow(10.0, log10(right.abs()).floor() + 1.0 - digits as f64);
        for figure in [right, right - UNDER_HALF * last_digit.copysign(right)] {
            values.extend(significant(figure, digits).parse::<f64>());
        }
    }
    values.retain(|value| *value != right);
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

/// A distance from the parameter's value at which the answers are missed on both sides.
fn margin(evidence: &Evidence, hypothesis: &Hypothesis<'_>, parameter: Parameter) -> f64 {
    let (value, change) = (
        hypothesis.get(parameter),
        hypothesis.change(parameter).abs(),
    );
    let mut margins = (-MARGIN_DOUBLINGS..MARGIN_DOUBLINGS).map(|k| change * pow(2.0, k.into()));
    let first_miss = margins.find(|margin| {
        [value - margin, value + margin]
            .iter()
            .all(|moved| !evidence.is_reproduced_by(&hypothesis.with(parameter, *moved)))
    });
    first_miss.unwrap_or(hypothesis.scale(parameter))
}
