//! The findings for a subject that is a model: which model, in which units, with which numbers.

use itertools::Itertools;

use super::limits::single_constants;
use crate::conform::diagnosis::acceptance::{Acceptance, accept};
use crate::conform::diagnosis::digits::shortest_within;
use crate::conform::diagnosis::evidence::FaultEvidence;
use crate::conform::diagnosis::search::FaultSearch;
use crate::conform::explanation::{Change, Hypothesis, Parameter, SINGLE, ValueOrigin, single};
use crate::conform::finding::{CodeFault, Finding, FoundUnit};
use crate::conform::sample::{RangePart, SigmaSample};
use crate::conform::subject::SubjectUnits;
use crate::model::Model;
use crate::model::formula::Node;
use crate::numerics::scalar::math::log10;
use crate::text::{quoted, shortest, significant};
use crate::units::{ICE_POINT, SNAP, SigmaUnit, describe_temperature};

/// A number that is known to this share of its size, about six digits, is shown with no margin.
const PRECISE: f64 = 2e-6;
/// A number that is shown with its margin has so many digits past the first that is in doubt.
const GUARD_DIGITS: f64 = 2.0;
/// The digits that a double always holds.
const MAX_DIGITS: f64 = 15.0;
/// The inverse of a factor is shown to at most so many digits.
const DIVISOR_DIGITS: usize = 11;
/// A constant can be seen to be in single precision only if it is known to a few last bits of that.
const MAX_SINGLE_MARGIN: f64 = 4.0 * SINGLE;
/// Using a model less than this many K past its range is not worth a remark.
const NOTABLE_EXTRAPOLATION: f64 = 5.0;
/// The grid on which two models are compared: 60 temperatures, with 7 salinities in turn. The
/// counts share no factor, so that salinity and temperature do not rise together.
const TEMPERATURE_STEPS: usize = 59;
const SALINITY_STEPS: usize = 6;

/// Every way in which `found` differs from `model`, precision aside.
pub fn of(found: &Hypothesis<'_>, model: &Model) -> Vec<Finding> {
    let mut findings = Vec::new();
    if !found.is_about(model) {
        let Model { id, name, .. } = found.model;
        let fault = CodeFault::OtherModel {
            model: id.clone(),
            range: None,
        };
        let mut finding = Finding::new(fault, format!("the subject is the model `{id}`: {name}"));
        // A pin compares the subject with that model as published, which it would not match.
        finding.allow = finding.allow.filter(|_| found.changes.is_empty());
        findings.push(finding);
    }
    findings.extend(wrong_units(found.units, found.declared));
    findings.extend(wrong_numbers(found, model));
    findings
}

/// The same, with all else that can be said of a subject that is `found` at every point.
pub fn in_full(
    found: &Hypothesis<'_>,
    equivalents: &[Hypothesis<'_>],
    model: &Model,
    evidence: &FaultEvidence,
) -> Vec<Finding> {
    let mut findings = of(found, model);
    let Some(first) = findings.first_mut() else {
        return findings;
    };
    // In another unit of temperature, the subject was not asked what it seems to have been.
    if !found.is_about(model) && found.units.temperature == found.declared.temperature {
        first.message += &past_its_range(found.model, evidence.extent);
    }
    if let ValueOrigin::Cited { digits } = found.origin {
        first.message += &format!(". Its constants are rounded to {digits} digits");
    }
    let last = findings.len() - 1;
    if !equivalents.is_empty() {
        findings[last].message += &format!(
            ". The same answers would come from {}",
            alternatives(equivalents, model)
        );
    }
    if !found.changes.is_empty() && has_kelvin_for_celsius(found, evidence) {
        findings[last].message +=
            ". That is what comes of kelvin in place of °C: the formula needs t, not T";
    }
    if !found.is_about(model) && found.changes.is_empty() && found.origin != ValueOrigin::Pinned {
        findings.extend(differing_constants(model, found.model));
    }
    findings
}

/// The findings for a model that gives the answers in `extent` only. Units are left out.
pub fn within(extent: RangePart, found: &Hypothesis<'_>, model: &Model) -> Vec<Finding> {
    let Model { id, name, .. } = found.model;
    let other = (!found.is_about(model)).then(|| {
        let remark = past_its_range(found.model, extent);
        let fault = CodeFault::OtherModel {
            model: id.clone(),
            range: Some(extent.range),
        };
        Finding::new(
            fault,
            format!("{extent} the subject is the model `{id}`: {name}{remark}"),
        )
    });
    let mut numbers = wrong_numbers(found, model);
    for finding in numbers.iter_mut().filter(|_| other.is_none()) {
        finding.message = format!("{extent}, {}", finding.message);
    }
    other.into_iter().chain(numbers).collect()
}

/// "(Tc is …; B is …) or (the temperature is shifted: …)".
pub fn alternatives(rivals: &[Hypothesis<'_>], model: &Model) -> String {
    let describe = |rival| {
        format!(
            "({})",
            of(rival, model).iter().map(Finding::message).join("; ")
        )
    };
    rivals.iter().map(describe).join(" or ")
}

/// A sentence to append if `used` reaches well outside the range of `model`, or else nothing.
fn past_its_range(model: &Model, used: RangePart) -> String {
    let (range, [from, to]) = (model.domain.temperatures(), used.range);
    if range.distance(from).max(range.distance(to)) < NOTABLE_EXTRAPOLATION {
        return String::new();
    }
    let [from, to, low, high] = [from, to, range.low, range.high].map(describe_temperature);
    format!(". It is used from {from} to {to}, but its range is only {low} to {high}")
}

/// Whether the right constants reproduce the answers too, once T stands where the formula has t.
fn has_kelvin_for_celsius(found: &Hypothesis<'_>, evidence: &FaultEvidence) -> bool {
    let formula = &found.model.formula;
    let confused = Model {
        formula: formula.replacing(&Node::Celsius, &Node::Kelvin),
        ..found.model.clone()
    };
    let confused = Hypothesis::new(&confused, found.declared).in_units(found.units);
    confused.model.formula != *formula && evidence.is_reproduced_by(&confused)
}

/// The constants in which `other` differs from `model`, if it differs in nothing else.
fn differing_constants(model: &Model, other: &Model) -> Vec<Finding> {
    let temperatures = model.domain.valid_temperatures().grid(TEMPERATURE_STEPS);
    let salinities = model.domain.salinities().grid(SALINITY_STEPS).cycle();
    let samples = (temperatures.zip(salinities))
        .map(|(kelvin, salinity)| SigmaSample {
            kelvin,
            salinity,
            sigma: other.sigma(kelvin, salinity),
        })
        .filter(|sample| sample.sigma.is_finite());
    let correct = Hypothesis::new(model, SubjectUnits::default());
    let evidence = FaultEvidence::new(samples.collect(), &correct);
    let search = FaultSearch::new(&evidence, &correct);
    let mut fits = search.by_fitting(&correct.constants().collect_vec(), usize::MAX);
    fits.retain(|fit| fit.units == correct.units);
    let found = match accept(search.explanations(fits), &search) {
        // These are facts about two models, so they need not be likely mistakes.
        Some(Acceptance::Implausible(fit, _)) => Some(fit),
        judgement => judgement.and_then(Acceptance::into_clear_model),
    };
    found.map(|fit| changes(&fit)).unwrap_or_default()
}

/// The changed numbers of `found`. Those of another model than `graded` say whose they are.
fn wrong_numbers(found: &Hypothesis<'_>, graded: &Model) -> Vec<Finding> {
    let mut findings = changes(found);
    for finding in findings.iter_mut().filter(|_| !found.is_about(graded)) {
        if let CodeFault::WrongConstant { model, .. } = &mut finding.fault {
            *model = Some(found.model.id.clone());
            finding.message = format!("in `{}`, {}", found.model.id, finding.message);
            finding.allow = None;
        }
    }
    findings
}

/// One finding for each unit in which the subject works, but was not `declared` to.
pub fn wrong_units(actual: SubjectUnits, declared: SubjectUnits) -> Vec<Finding> {
    let names = |units: SubjectUnits| {
        [
            units.sigma.to_string(),
            units.temperature.to_string(),
            units.salinity.to_string(),
        ]
    };
    let kinds = [
        (CodeFault::SigmaUnit as fn(_) -> _, "sigma", "gives σ"),
        (
            CodeFault::TemperatureUnit,
            "temperature",
            "takes the temperature",
        ),
        (CodeFault::SalinityUnit, "salinity", "takes the salinity"),
    ];
    let ratio =
        declared.salinity.to_grams_per_kilogram(1.0) / actual.salinity.to_grams_per_kilogram(1.0);
    let mut findings = Vec::new();
    for ((fault, quantity, does), unit, assumed) in
        itertools::izip!(kinds, names(actual), names(declared))
    {
        let mut message = format!("the subject {does} in {unit}, not {assumed}");
        if quantity == "salinity" && ratio.round() == 1000.0 {
            message += ", so the salinity in its formula is 1000 times too small";
        }
        let flag = format!("--{quantity}-unit {}", quoted(&unit));
        if unit != assumed {
            findings.push(Finding::new(fault(FoundUnit { unit, flag }), message));
        }
    }
    findings
}

/// The finding that `parameter` is `actual`, give or take `margin`.
fn changed(hypothesis: &Hypothesis<'_>, parameter: Parameter, actual: f64, margin: f64) -> Finding {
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
        return Finding::new(CodeFault::TemperatureOffset { actual, margin }, message);
    }
    let (name, expected) = (hypothesis.name(parameter), hypothesis.expected(parameter));
    if parameter == Parameter::UnitFactor {
        let divisor = shortest_within(1.0 / actual, margin / (actual * actual));
        let message = format!(
            "the subject converts N/m to {} with the factor {}, or divides by {}; the factor should be {}",
            hypothesis.units.sigma,
            with_margin(actual, shown_margin),
            significant(divisor, DIVISOR_DIGITS),
            shortest(expected)
        );
        let fault = CodeFault::UnitFactor {
            expected,
            actual,
            margin,
        };
        return Finding::new(fault, message);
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
    let fault = CodeFault::WrongConstant {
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

/// What `hypothesis` changes in the numbers of its model.
fn changes(hypothesis: &Hypothesis<'_>) -> Vec<Finding> {
    let listed = hypothesis.changed();
    let mut findings = Vec::new();
    let mut in_single: Vec<Parameter> = (hypothesis.constants())
        .filter(|constant| !listed.contains(constant) && hypothesis.change(*constant) != 0.0)
        .collect();
    let others_are_single = !in_single.is_empty();
    for &Change { parameter, margin } in &hypothesis.changes {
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
