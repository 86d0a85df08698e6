//! Words the result of a search as [`Finding`]s.

mod limits;

pub(super) use limits::{evident_precision, precision, single_constants};

use super::evidence::Evidence;
use super::finding::{Fault, Finding};
use super::fitting::{Candidate, Fitted, shortest_within};
use super::hypothesis::{Hypothesis, Parameter};
use super::plausibility::Objection;
use super::roundoff::{SINGLE, single};
use crate::conform::subject::Units;
use crate::model::Model;
use crate::numerics::scalar::math::log10;
use crate::text::{shortest, significant};
use crate::units::{ICE_POINT, SNAP, SigmaUnit, Span, describe_temperature};

/// A number that is known to this share of its size, about six digits, is shown with no margin.
const PRECISE: f64 = 2e-6;
/// A number that is shown with its margin has so many digits past the first that is in doubt.
const GUARD_DIGITS: f64 = 2.0;
/// The digits that a double always holds.
const MAX_DIGITS: f64 = 15.0;
/// A constant can be seen to be in single precision only if it is known to a few last bits of that.
const MAX_SINGLE_MARGIN: f64 = 4.0 * SINGLE;
/// Using a model less than this many K past its range is not worth a remark.
const NOTABLE_EXTRAPOLATION: f64 = 5.0;

/// The findings for `best`. The last one also names the `equivalents`.
pub(super) fn choice(
    best: &Candidate<'_>,
    equivalents: &[Candidate<'_>],
    model: &Model,
    evidence: &Evidence,
) -> Vec<Finding> {
    let mut findings = departures(best, model);
    let temperatures = Span::covering(evidence.samples.iter().map(|sample| sample.kelvin));
    // In another unit of temperature, the subject was not asked what it seems to have been.
    if let Some(used) = temperatures
        && !best.hypothesis.is_about(model)
        && best.hypothesis.units.temperature == best.hypothesis.declared.temperature
    {
        findings[0].message += &past_its_range(best.hypothesis.model, used);
    }
    if let Some(last) = findings.last_mut().filter(|_| !equivalents.is_empty()) {
        let others = alternatives(equivalents, model);
        last.message += &format!(". The same answers would come from {others}");
    }
    findings
}

/// The findings for a model that gives the answers in `range` only. Units are left out.
pub(super) fn piece(candidate: &Candidate<'_>, model: &Model, range: [f64; 2]) -> Vec<Finding> {
    let mut findings = Vec::new();
    let [from, to] = range.map(describe_temperature);
    let other = candidate.hypothesis.model;
    if !candidate.hypothesis.is_about(model) {
        let remark = past_its_range(other, Span::closed(range[0], range[1]));
        let message = format!(
            "from {from} to {to} the subject is the model `{}`: {}{remark}",
            other.id, other.name
        );
        let (model, range) = (other.id.clone(), Some(range));
        findings.push(Finding::new(Fault::OtherModel { model, range }, message));
    }
    findings.extend(wrong_numbers(candidate, model));
    findings
}

/// A sentence to append if `used` reaches well outside the range of `model`, or else nothing.
fn past_its_range(model: &Model, used: Span) -> String {
    let range = model.domain.temperatures();
    if range.distance(used.low).max(range.distance(used.high)) < NOTABLE_EXTRAPOLATION {
        return String::new();
    }
    let [from, to, low, high] =
        [used.low, used.high, range.low, range.high].map(describe_temperature);
    format!(". It is used from {from} to {to}, but its range is only {low} to {high}")
}

/// The finding for answers that clearly fit a change that nobody is likely to have made.
pub(super) fn mere_fit(fit: &Candidate<'_>, objection: Objection) -> Finding {
    let hypothesis = &fit.hypothesis;
    let mut message = "no likely mistake reproduces the answers. ".to_owned();
    match objection {
        Objection::RareUnit => {
            message += "Check that the subject works in the units that it is asked in"
        }
        Objection::TooManyChanges => {
            let mut values = Vec::new();
            for parameter in fit.parameters() {
                let value = shortest(hypothesis.get(parameter));
                values.push(match parameter {
                    Parameter::Offset => format!("a shift of {value} K"),
                    _ => format!("{} = {value}", hypothesis.name(parameter)),
                });
            }
            message += &format!(
                "They fit the model's formula with {}, which looks more like another correlation",
                values.join(", ")
            );
        }
    }
    Finding::new(Fault::Unexplained, message)
}

/// The finding for answers that several `candidates` fit, or that fix one too poorly.
pub(super) fn doubt(candidates: &[Candidate<'_>], model: &Model) -> Finding {
    let message = format!(
        "the answers are too few or too coarse to be sure of the fault; they would fit {}",
        alternatives(candidates, model)
    );
    Finding::new(Fault::Unexplained, message)
}

/// The finding for answers that nothing explains. `resembles_polynomial` says whether one would fit.
pub(super) fn unexplained(evidence: &Evidence, resembles_polynomial: bool) -> Finding {
    let message = match &evidence.samples[..] {
        [first, rest @ ..]
            if !rest.is_empty() && rest.iter().all(|sample| sample.sigma == first.sigma) =>
        {
            let sigma = significant(first.sigma, 9);
            format!("the subject gives {sigma} mN/m at every point")
        }
        _ if resembles_polynomial => "no likely mistake was found. A polynomial fits the answers, \
            but so would any smooth curve; a wider range or more digits may tell them apart"
            .to_owned(),
        _ => "no likely mistake and no simple formula was found that reproduces the answers; \
              a plot of the deviations may show a pattern"
            .to_owned(),
    };
    Finding::new(Fault::Unexplained, message)
}

/// "(Tc is …; B is …) or (the temperature is shifted: …)".
fn alternatives(candidates: &[Candidate<'_>], model: &Model) -> String {
    let mut alternatives = Vec::new();
    for candidate in candidates {
        let findings = departures(candidate, model);
        let messages: Vec<&str> = findings.iter().map(Finding::message).collect();
        alternatives.push(format!("({})", messages.join("; ")));
    }
    alternatives.join(" or ")
}

/// Every way in which `candidate` differs from `model`, precision aside.
fn departures(candidate: &Candidate<'_>, model: &Model) -> Vec<Finding> {
    let hypothesis = &candidate.hypothesis;
    let mut findings = Vec::new();
    if !hypothesis.is_about(model) {
        let mut finding = other_model(hypothesis.model);
        // A pin compares the subject with that model as published, which it would not match.
        finding.allow = finding.allow.filter(|_| candidate.fitted.is_empty());
        findings.push(finding);
    }
    findings.extend(units(hypothesis.units, hypothesis.declared));
    findings.extend(wrong_numbers(candidate, model));
    findings
}

/// The changed numbers of `candidate`. Those of another model than `graded` say whose they are.
fn wrong_numbers(candidate: &Candidate<'_>, graded: &Model) -> Vec<Finding> {
    let mut findings = changes(candidate);
    if candidate.hypothesis.is_about(graded) {
        return findings;
    }
    let id = &candidate.hypothesis.model.id;
    for finding in &mut findings {
        if let Fault::WrongConstant { model, .. } = &mut finding.fault {
            *model = Some(id.clone());
            *finding = Finding::new(
                finding.fault.clone(),
                format!("in `{id}`, {}", finding.message),
            );
        }
    }
    findings
}

pub fn other_model(model: &Model) -> Finding {
    let message = format!("the subject is the model `{}`: {}", model.id, model.name);
    let model = model.id.clone();
    Finding::new(Fault::OtherModel { model, range: None }, message)
}

/// One finding for each unit in which the subject works, but was not `declared` to.
pub fn units(actual: Units, declared: Units) -> Vec<Finding> {
    let mut findings = Vec::new();
    let (unit, assumed) = (actual.sigma.to_string(), declared.sigma.to_string());
    if unit != assumed {
        let message = format!("the subject gives σ in {unit}, not {assumed}");
        let flag = unit_flag("sigma", &unit);
        findings.push(Finding::new(Fault::SigmaUnit { unit, flag }, message));
    }
    if actual.temperature != declared.temperature {
        let (unit, assumed) = (actual.temperature.to_string(), declared.temperature);
        let message = format!("the subject takes the temperature in {unit}, not {assumed}");
        let flag = unit_flag("temperature", &unit);
        findings.push(Finding::new(Fault::TemperatureUnit { unit, flag }, message));
    }
    if actual.salinity != declared.salinity {
        let (unit, assumed) = (actual.salinity.to_string(), declared.salinity);
        let mut message = format!("the subject takes the salinity in {unit}, not {assumed}");
        let ratio = assumed.to_grams_per_kilogram(1.0) / actual.salinity.to_grams_per_kilogram(1.0);
        if ratio.round() == 1000.0 {
            message += ", so the salinity in its formula is 1000 times too small";
        }
        let flag = unit_flag("salinity", &unit);
        findings.push(Finding::new(Fault::SalinityUnit { unit, flag }, message));
    }
    findings
}

fn unit_flag(quantity: &str, unit: &str) -> String {
    let quote = if unit.contains(' ') { "'" } else { "" };
    format!("--{quantity}-unit {quote}{unit}{quote}")
}

/// The finding that `parameter` is `actual`, give or take `margin`.
pub fn changed(
    hypothesis: &Hypothesis<'_>,
    parameter: Parameter,
    actual: f64,
    margin: f64,
) -> Finding {
    let is_precise = margin <= PRECISE * hypothesis.scale(parameter).max(actual.abs());
    let shown_margin = (!is_precise).then_some(margin);
    if parameter == Parameter::Offset {
        let sign = if actual < 0.0 { '−' } else { '+' };
        let shift = with_margin(actual.abs(), shown_margin);
        let mut message =
            format!("the temperature is shifted: the subject gives σ(T {sign} {shift} K)");
        if (actual.abs() - ICE_POINT.fract()).abs() <= margin + SNAP {
            message += &format!(", as when {} stands for {ICE_POINT}", ICE_POINT.trunc());
        }
        return Finding::new(Fault::TemperatureOffset { actual, margin }, message);
    }
    let (name, expected) = (hypothesis.name(parameter), hypothesis.expected(parameter));
    if parameter == Parameter::UnitFactor {
        let message = format!(
            "the subject converts N/m to {} with the factor {}, or divides by {}; the factor should be {}",
            hypothesis.units.sigma,
            with_margin(actual, shown_margin),
            with_margin(
                shortest_within(1.0 / actual, margin / (actual * actual)),
                None
            ),
            shortest(expected)
        );
        return Finding::new(
            Fault::UnitFactor {
                expected,
                actual,
                margin,
            },
            message,
        );
    }
    let is_bare_number = name.starts_with(|c: char| c.is_ascii_digit());
    let owner = if is_bare_number { "the formula's " } else { "" };
    let hint = match actual {
        0.0 => ": its term is missing",
        _ if (actual + expected).abs() <= margin => ": the sign is wrong",
        _ => "",
    };
    let message = format!(
        "{owner}{name} is {}, should be {}{hint}",
        with_margin(actual, shown_margin),
        shortest(expected)
    );
    let fault = Fault::WrongConstant {
        parameter: name.to_owned(),
        expected,
        actual,
        margin,
        model: None,
    };
    Finding::new(fault, message)
}

/// "647.15", or "647.15 ± 0.02".
fn with_margin(value: f64, margin: Option<f64>) -> String {
    let Some(margin) = margin else {
        return shortest(value);
    };
    let digits = (log10(value.abs() / margin).ceil() + GUARD_DIGITS).clamp(1.0, MAX_DIGITS);
    let value = significant(value, digits as usize);
    format!("{value} ± {}", significant(margin, 1))
}

/// What `candidate` changes in the numbers of its model.
pub(super) fn changes(candidate: &Candidate<'_>) -> Vec<Finding> {
    let (hypothesis, fitted) = (&candidate.hypothesis, candidate.parameters());
    let mut findings = Vec::new();
    // A constant that has changed without being fitted was put into single precision.
    let mut in_single: Vec<Parameter> = (hypothesis.constants())
        .filter(|constant| !fitted.contains(constant) && hypothesis.change(*constant) != 0.0)
        .collect();
    let others_are_single = !in_single.is_empty();
    for &Fitted { parameter, margin } in &candidate.fitted {
        let actual = hypothesis.get(parameter);
        if is_right_in_single_precision(hypothesis, parameter, margin) {
            in_single.push(parameter);
        } else if others_are_single && (single(actual) - actual).abs() <= margin {
            // Report the figure that was typed, and not what single precision made of it.
            let typed = (actual as f32).to_string().parse().unwrap_or(actual);
            let margin = margin + SINGLE * actual.abs();
            findings.push(changed(hypothesis, parameter, typed, margin));
        } else {
            findings.push(changed(hypothesis, parameter, actual, margin));
        }
    }
    if hypothesis.ice_point != ICE_POINT {
        in_single.push(Parameter::Offset);
    }
    if !in_single.is_empty() {
        let names: Vec<&str> = in_single.iter().map(|p| hypothesis.name(*p)).collect();
        findings.push(single_constants(&names));
    }
    findings
}

/// Whether a fitted number is the right one in single precision, perhaps as written for N/m.
fn is_right_in_single_precision(
    hypothesis: &Hypothesis<'_>,
    parameter: Parameter,
    margin: f64,
) -> bool {
    let (actual, expected) = (hypothesis.get(parameter), hypothesis.expected(parameter));
    let kilo = SigmaUnit::NEWTON_PER_METRE.factor();
    let forms = match parameter {
        Parameter::Offset => vec![single(ICE_POINT) - ICE_POINT, ICE_POINT - single(ICE_POINT)],
        Parameter::UnitFactor => Vec::new(),
        Parameter::Constant(_) => vec![
            single(expected),
            single(expected / kilo) * kilo,
            expected * single(1.0 / kilo) * kilo,
            single(expected) * single(1.0 / kilo) * kilo,
        ],
    };
    // A margin that is wide beside the effect of single precision would take in any small slip.
    let is_fine = margin <= MAX_SINGLE_MARGIN * hypothesis.scale(parameter);
    is_fine && forms.iter().any(|form| (form - actual).abs() <= margin)
}
