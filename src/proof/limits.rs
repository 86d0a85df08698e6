//! The values that σ must take at the edges: zero at Tc, and pure water's at zero salinity.

use super::evidence::Evidence;
use super::field::{ScalarField, budget};
use super::outcome::{Check, CheckMethod, Failure};
use super::patch::{Area, Patch};
use super::peak::{Difference, PeakSearch};
use crate::model::Model;
use crate::model::formula::{Inputs, Node};
use crate::numerics::scalar::{Dual, Interval, Scalar};
use crate::text::significant;
use crate::units::{Point, SigmaUnit, Span, describe_temperature};

/// Two values of σ this close, in mN/m, are equal. It is the last digit of the IAPWS check values.
const EQUAL: f64 = 1e-9;
/// The steps in salinity at which a solution is tried at Tc.
const SALINITY_STEPS: usize = 8;
/// The steps in temperature at which a solution is compared with pure water, besides the proof.
const TEMPERATURE_STEPS: usize = 500;

pub fn zero_at_critical(model: &Model, areas: &[Area]) -> Check {
    const NAME: &str = "zero-at-critical";
    if model.known_tc().is_none() {
        return Check::skipped(model, NAME, CheckMethod::Comparison, "the model has no Tc");
    }
    let steps = if model.is_saline() { SALINITY_STEPS } else { 0 };
    let points: Vec<Point> = (areas.iter())
        .filter(|area| area.temperature.high == model.tc())
        .flat_map(|area| area.salinity.grid(steps))
        .map(|salinity| Point::new(model.tc(), salinity))
        .collect();
    let failures = Vec::from_iter(worst_mismatch(model, &points, |_| 0.0));
    let mut notes = Vec::new();
    if points.is_empty() {
        notes.push("the range ends short of Tc".to_owned());
    }
    notes.extend(describe_other_critical(model));
    Check {
        note: (!notes.is_empty()).then(|| notes.join("; ")),
        ..Check::judged(model, NAME, CheckMethod::Comparison, points.len(), failures)
    }
}

/// Says so if the model's Tc is not that of its substance.
fn describe_other_critical(model: &Model) -> Option<String> {
    let accepted = model.substance.critical_temperature?;
    (accepted != model.tc()).then(|| {
        format!(
            "its Tc is {}, and that of {} is {} K",
            describe_temperature(model.tc()),
            model.substance.name,
            significant(accepted, 9)
        )
    })
}

pub fn pure_water_limit(model: &Model, pure: &Model, areas: &[Area]) -> Evidence {
    let lines = lines_without_salt(areas, pure.tc());
    let mut evidence = Evidence::default();
    for &line in &lines {
        if reduces_to_sigma_w(model, pure, line.patch()) {
            evidence.count += 1;
            continue;
        }
        let search = PeakSearch {
            difference: Difference {
                model,
                reference: pure,
            },
            scale: |_| 1.0,
            tolerance: EQUAL / 2.0,
            budget: budget(model) / lines.len(),
        };
        let peak = search.run(line);
        let grid = (line.temperature.grid(TEMPERATURE_STEPS)).map(|kelvin| Point::new(kelvin, 0.0));
        let points: Vec<Point> = grid.chain([peak.point]).collect();
        let mismatch = worst_mismatch(model, &points, |point| pure.value(point));
        if mismatch.is_none() && peak.bound > EQUAL {
            evidence.open.push(line.patch());
        }
        evidence.failures.extend(mismatch);
        evidence.count += peak.patches;
    }
    evidence.refuted = !evidence.failures.is_empty();
    evidence
}

/// The temperatures of `areas` up to `highest`, at zero salinity.
fn lines_without_salt(areas: &[Area], highest: f64) -> Vec<Area> {
    let lines = (areas.iter())
        .filter(|area| area.temperature.low <= highest)
        .map(|area| Area {
            temperature: Span {
                high: area.temperature.high.min(highest),
                ..area.temperature
            },
            salinity: Span::closed(0.0, 0.0),
        });
    Area::joined(lines.collect())
}

/// Whether the formula, as a function f of its `sigma_w` on `line`, is just that `sigma_w`.
/// This proves the usual σ_w·(1 + …) at once, where bisection takes thousands of patches.
fn reduces_to_sigma_w(model: &Model, pure: &Model, line: Patch) -> bool {
    let Some(formula) = with_sigma_w_as_variable(model, pure) else {
        return false;
    };
    let zero = Interval::constant(0.0);
    let sigma_w = pure.bounds(line).hull(zero);
    let at_zero = evaluate_on(&formula, model, line, zero);
    let throughout = evaluate_on(&formula, model, line, sigma_w);
    // By the mean value theorem, f(w) − w = f(0) + (f′ − 1)·w.
    let error = at_zero.value + (throughout.derivatives[0] - Interval::constant(1.0)) * sigma_w;
    throughout.value.is_known() && error.abs().high() <= EQUAL
}

/// The formula with a slot past its last in place of `sigma_w`, if that has the constants of `pure`.
fn with_sigma_w_as_variable(model: &Model, pure: &Model) -> Option<Node> {
    if pure.unit != SigmaUnit::MILLINEWTON_PER_METRE {
        return None;
    }
    let mut slots = Vec::new();
    for constant in &pure.constants {
        let slot = model.slot(&format!("{}.{}", pure.id, constant.name));
        slots.push(slot.filter(|slot| model.constants[*slot].value == constant.value)?);
    }
    let variable = Node::Slot(model.constants.len());
    Some((model.formula).replacing(&pure.formula.with_slots(&slots), &variable))
}

/// Bounds on that formula in mN/m, and on its slope with respect to `sigma_w`.
fn evaluate_on(formula: &Node, model: &Model, line: Patch, sigma_w: Interval) -> Dual<Interval> {
    let value = formula.evaluate(&Inputs {
        kelvin: Dual::fixed(line.temperature),
        salinity: Dual::fixed(line.salinity),
        slot: |slot: usize| match model.constants.get(slot) {
            Some(constant) => Dual::constant(constant.value),
            None => Dual::variable(sigma_w, 0),
        },
    });
    value * Dual::constant(model.unit.factor())
}

/// The point at which σ is furthest from what is expected, unless it is equal at all of them.
fn worst_mismatch(
    model: &Model,
    points: &[Point],
    expected: impl Fn(Point) -> f64,
) -> Option<Failure> {
    let (point, _) = (points.iter())
        .map(|&point| (point, (model.value(point) - expected(point)).abs()))
        .filter(|(_, gap)| *gap > EQUAL || gap.is_nan())
        .max_by(|(_, a), (_, b)| a.total_cmp(b))?;
    let (expected, actual) = (expected(point), model.value(point));
    let (wanted, found) = (significant(expected, 12), significant(actual, 12));
    let what = format!("expected {wanted}, actual {found}, tolerance {EQUAL:e} mN/m");
    let failure = Failure::at(model, point.kelvin, point.salinity, what);
    Some(failure.comparing(expected, actual, EQUAL))
}
