//! `conform` and `vectors`. The subjects are written here, apart from the product's evaluator.

#![allow(
    clippy::disallowed_methods,
    reason = "subjects stand for other people's code"
)]

mod diagnosis;
mod grading;
mod languages;
mod monotonic;
mod order;
mod pins;
mod printed_code;
#[cfg(unix)]
mod programs;
#[cfg(unix)]
mod python;
mod random_faults;
#[cfg(unix)]
mod suites;
mod values;
mod windows;

use serde_json::Value;
use tensio::{Conformance, Model};

const TC: f64 = 647.096;

/// σ as a function of T.
type Subject = fn(f64) -> f64;

fn iapws_form(kelvin: f64, [tc, scale, b, mu]: [f64; 4]) -> f64 {
    let tau = (tc - kelvin) / tc;
    scale * tau.powf(mu) * (1.0 + b * tau)
}

fn water(kelvin: f64) -> f64 {
    iapws_form(kelvin, [TC, 235.8, -0.625, 1.256])
}

fn with_tc(kelvin: f64, tc: f64) -> f64 {
    iapws_form(kelvin, [tc, 235.8, -0.625, 1.256])
}

pub fn seawater(kelvin: f64, salinity: f64) -> f64 {
    water(kelvin) * (1.0 + 3.766e-4 * salinity + 2.347e-6 * salinity * (kelvin - 273.15))
}

/// A program for awk that prints `expression`, in which `T` is the request and `sigma` is water's.
#[cfg(unix)]
fn awk(expression: &str) -> String {
    format!(
        "{{ T = $1; S = $2; tau = (647.096 - T) / 647.096; \
         sigma = tau < 0 ? 0 : 235.8 * tau ^ 1.256 * (1 - 0.625 * tau); {expression} }}"
    )
}

/// The report on a closure as the command's JSON has it.
fn graded(
    model: &str,
    set_up: impl Fn(Conformance<'_>) -> Conformance<'_>,
    subject: impl Fn(f64, f64) -> f64,
) -> Value {
    let model = Model::builtin(model).unwrap();
    let report = set_up(Conformance::to(&model))
        .grade_saline(subject)
        .unwrap();
    let mut json = serde_json::to_value(&report).unwrap();
    json["passed"] = report.passed().into();
    json["warnings"] = report.warnings().into();
    json["notes"] = serde_json::to_value(Vec::from_iter(report.notes())).unwrap();
    json
}

fn against(model: &str, subject: impl Fn(f64) -> f64) -> Value {
    graded(model, |plain| plain, |kelvin, _| subject(kelvin))
}

fn passes(
    set_up: impl Fn(Conformance<'_>) -> Conformance<'_>,
    subject: impl Fn(f64) -> f64,
) -> bool {
    graded("water", set_up, |kelvin, _| subject(kelvin))["passed"] == true
}

fn findings(json: &Value) -> &[Value] {
    json["findings"].as_array().unwrap()
}

/// The codes of the findings, but for a refused end of the range.
fn codes(json: &Value) -> Vec<&str> {
    let codes = findings(json)
        .iter()
        .map(|finding| finding["code"].as_str().unwrap());
    codes.filter(|code| *code != "refuses-endpoint").collect()
}

#[track_caller]
fn finding<'j>(json: &'j Value, code: &str) -> &'j Value {
    let found = findings(json)
        .iter()
        .find(|finding| finding["code"] == code);
    found.unwrap_or_else(|| panic!("no {code} in {:#}", json["findings"]))
}

/// Asserts that these constants, and no others, are found wrong, each to six digits.
#[track_caller]
fn assert_constants(json: &Value, expected: &[(&str, f64)]) {
    let wrong: Vec<&Value> = findings(json)
        .iter()
        .filter(|finding| finding["code"] == "wrong-constant")
        .collect();
    assert_eq!(wrong.len(), expected.len(), "{:#}", json["findings"]);
    for (name, value) in expected {
        let found = wrong.iter().find(|finding| finding["parameter"] == *name);
        let found = found.unwrap_or_else(|| panic!("no {name} in {:#}", json["findings"]));
        crate::support::assert_near(&found["actual"], *value, 1e-6 * value.abs());
    }
}
