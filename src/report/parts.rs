//! Pieces that the documents of several commands share.

use crate::catalogue::Catalogue;
use crate::codegen;
use crate::model::Model;
use crate::numerics::statistics::Statistics;
use crate::proof::outcome::{Check, CheckStatus, DEFINITION};
use crate::report::document::{Case, CaseResult, Document, Fact, ShownCell, ShownTable, Tone};
use crate::text::{and_more_in_json, counted, first_few, fixed, shortened, shortest, significant};
use crate::units::{Span, celsius};

/// From this size on, a number is shown with an exponent.
const HUGE: f64 = 1e7;
/// The characters of a user's text that a cell or a legend has room for.
const BRIEF_LENGTH: usize = 80;
/// Steps of about three page units, at which a curve looks smooth.
const CURVE_STEPS: usize = 240;

/// A number to `decimals` places, or a dash where there is none.
pub fn number(value: impl Into<Option<f64>>, decimals: usize) -> String {
    match value.into() {
        Some(value) if value.abs() >= HUGE => significant(value, 4),
        Some(value) if value.is_finite() => fixed(value, decimals),
        _ => "–".to_owned(),
    }
}

/// A temperature in °C, with the digits that it has.
pub fn degrees(kelvin: f64) -> String {
    significant(celsius(kelvin), 9)
}

/// As much of a user's text, such as the name of a set, as a cell or a legend has room for.
pub fn brief(text: &str) -> String {
    shortened(text, BRIEF_LENGTH)
}

/// One row for each named group of residuals. `title` heads the names.
pub fn statistics_table<'a>(
    title: &str,
    groups: impl IntoIterator<Item = (String, &'a Statistics)>,
) -> ShownTable {
    ShownTable::over(groups)
        .text(title, |(name, _)| name.clone())
        .number("n", |(_, figures)| figures.n.to_string())
        .number("Bias", |(_, figures)| number(figures.bias, 4))
        .number("rms", |(_, figures)| number(figures.rms, 4))
        .number("AAD %", |(_, figures)| number(figures.aad_percent, 3))
        .number("Max |Eₙ|", |(_, figures)| number(figures.max_en, 3))
        .number("Outside", |(_, figures)| {
            number(figures.outside.map(|count| count as f64), 0)
        })
        .build()
}

/// What a report must say about a model to be cited: its equation, range and source.
pub fn model_facts(model: &Model) -> Vec<Fact> {
    let after_formula = [
        ("Constants", constants(model)),
        ("Range", Some(model.domain.to_string())),
        ("Uncertainty", Some(model.describe_uncertainty())),
    ];
    let name = match model.name == model.id {
        true => model.id.clone(),
        false => format!("{} ({})", model.id, model.name),
    };
    let mut facts = vec![
        Fact::from(("Model", name)),
        Fact::from(("Substance", &model.substance.name)),
        formula(model),
    ];
    for (label, text) in after_formula.into_iter().chain(model.source_facts()) {
        facts.extend(text.map(|text| Fact::from((label, text))));
    }
    facts
}

/// The formula as its file has it, and as mathematics.
pub fn formula(model: &Model) -> Fact {
    Fact {
        label: "Formula".to_owned(),
        text: format!("σ = {}, in {}", model.formula_text, model.unit),
        // The catalogue only lets pure water's formula be shown as σ_w. Any other is written out.
        equations: codegen::equations(model, &Catalogue::embedded()).unwrap_or_default(),
    }
}

/// The constants that the formula uses, if it uses any.
fn constants(model: &Model) -> Option<String> {
    let mut used = Vec::new();
    for (slot, constant) in model.constants.iter().enumerate() {
        if model.formula.uses_slot(slot) {
            used.push(format!("{} = {}", constant.name, shortest(constant.value)));
        }
    }
    (!used.is_empty()).then(|| used.join(", "))
}

/// (t in °C, `value` at T in K) across `span`, for a line.
pub fn curve(span: Span, value: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
    span.grid(CURVE_STEPS)
        .map(|kelvin| [celsius(kelvin), value(kelvin)])
        .collect()
}

/// The model's stated ±U about zero across `span`, for a band. It breaks where none is stated.
pub fn uncertainty_band(model: &Model, span: Span, salinity: f64) -> Vec<[f64; 3]> {
    let stated = |kelvin| {
        model
            .uncertainty_at(model.domain.locate(kelvin, salinity))
            .unwrap_or(f64::NAN)
    };
    curve(span, stated)
        .into_iter()
        .map(|[t, u]| [t, -u, u])
        .collect()
}

/// The tool and its version, which ends the method of every report.
pub fn colophon() -> String {
    format!(
        "Written by tensio {}, which is not affiliated with IAPWS.",
        env!("CARGO_PKG_VERSION")
    )
}

pub fn checks_table(checks: &[Check]) -> ShownTable {
    ShownTable::over(checks)
        .name("Check", |check| check.id.clone())
        .text("Result", |check| match check.status {
            CheckStatus::Skipped => ShownCell::toned("skipped", Tone::Muted),
            _ if check.known => ShownCell::toned("known", Tone::Muted),
            status => ShownCell::verdict(status == CheckStatus::Pass),
        })
        .text("Evidence", |check| evidence(check))
        .build()
}

fn evidence(check: &Check) -> String {
    let basis = match (check.range, &check.statistics) {
        _ if check.status == CheckStatus::Skipped => None,
        _ if check.name() == DEFINITION => Some(match check.status {
            CheckStatus::Pass => "it was read".to_owned(),
            _ => "it cannot be used".to_owned(),
        }),
        (Some([low, high]), _) => Some(format!(
            "{}, {} to {} °C",
            check.method,
            degrees(low),
            degrees(high)
        )),
        (None, Some(statistics)) if check.failures.is_empty() => Some(format!(
            "{}, max |Eₙ| {}",
            counted(check.count, "value"),
            number(statistics.max_en, 3)
        )),
        _ if check.failures.is_empty() => Some(counted(check.count, "value")),
        _ => Some(format!(
            "{} of {}",
            check.failures.len(),
            counted(check.count, "value")
        )),
    };
    basis
        .into_iter()
        .chain(check.note.clone())
        .collect::<Vec<_>>()
        .join("; ")
}

/// Lists the failures of each check, at most `limit` for one.
pub fn add_failures(document: &mut Document, checks: &[Check], limit: usize) {
    for check in checks.iter().filter(|check| !check.failures.is_empty()) {
        let known = if check.known { ", as is known" } else { "" };
        document.subheading(format!("{} fails{known}", check.id));
        let messages = check.failure_messages().map(str::to_owned);
        document.bullets(first_few(messages, limit, and_more_in_json));
    }
}

/// One JUnit case for each check.
pub fn add_cases(document: &mut Document, checks: &[Check]) {
    document.cases.extend(checks.iter().map(|check| {
        Case {
            suite: check
                .id
                .rsplit_once('/')
                .map_or("", |(model, _)| model)
                .to_owned(),
            name: check.id.clone(),
            result: match check.status {
                CheckStatus::Pass => CaseResult::Passed,
                CheckStatus::Fail if check.known => {
                    let first = check.failure_messages().next().unwrap_or_default();
                    CaseResult::Skipped(format!("a known failure, {first}"))
                }
                CheckStatus::Fail => {
                    CaseResult::Failed(check.failure_messages().map(str::to_owned).collect())
                }
                CheckStatus::Skipped => CaseResult::Skipped(check.note.clone().unwrap_or_default()),
            },
        }
    }));
}
