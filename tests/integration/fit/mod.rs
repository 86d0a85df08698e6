//! `fit`. Figures that no source gives were computed apart from tensio, with scipy 1.17.

mod builder;
mod figures;
mod hard_cases;
mod paper;
mod saving;
mod screening;
mod set_errors;
mod verdicts;

use serde_json::Value;

use crate::support::{Run, Sandbox, assert_near, has_note, project, warns};

const TC: f64 = 647.096;

fn iapws(kelvin: f64) -> f64 {
    let tau = (TC - kelvin) / TC;
    235.8 * pxfm::f_pow(tau, 1.256) * (1.0 - 0.625 * tau)
}

/// The IAPWS table for water as a data file, with `more` rows after it.
fn water_table(more: &str) -> String {
    let table = std::fs::read_to_string(project("reference-data/tables/water.csv")).unwrap();
    let rows = (table.lines()).filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
    let rows = rows.map(|line| Vec::from_iter(line.split(',').take(3)).join(",") + "\n");
    format!(
        "t (°C),sigma (mN/m),U (mN/m)\n{}{more}",
        String::from_iter(rows)
    )
}

/// A model of water, with parameters such as `A = 1, B = 2`.
fn model(formula: &str, parameters: &str) -> String {
    format!("substance = 'water'\nformula = '{formula}'\nparameters = {{ {parameters} }}")
}

/// Exact values of the IAPWS equation for seawater.
fn seawater_table() -> String {
    let mut text = "t (°C),S (g/kg),sigma (mN/m)\n".to_owned();
    for t in [5.0, 25.0, 45.0, 65.0, 85.0] {
        for s in [10.0, 35.0, 70.0, 120.0] {
            let sigma = iapws(t + 273.15) * (1.0 + 3.766e-4 * s + 2.347e-6 * s * t);
            text += &format!("{t},{s},{sigma}\n");
        }
    }
    text
}

trait Fitting {
    /// `tensio fit` with JSON output.
    fn fit(&self, arguments: &str) -> Run;
}

impl Fitting for Sandbox {
    fn fit(&self, arguments: &str) -> Run {
        self.run(&format!("fit {arguments} --format json"))
    }
}

/// The JSON of a fit that passes, with the project's examples at hand.
#[track_caller]
fn fit(arguments: &str) -> Value {
    Sandbox::new()
        .copy("examples")
        .fit(arguments)
        .exits(0)
        .json()
}

/// Asserts one key of several parameters, each within a share of its expected size.
#[track_caller]
fn assert_each(json: &Value, key: &str, expected: &[(&str, f64)], share: f64) {
    for (name, value) in expected {
        assert_near(&json["parameters"][name][key], *value, share * value.abs());
    }
}

/// The message of the note with this code, if there is one.
pub fn note<'a>(json: &'a Value, code: &str) -> Option<&'a str> {
    let mut notes = json["notes"].as_array().unwrap().iter();
    notes.find(|note| note["code"] == code)?["message"].as_str()
}

fn failing(json: &Value) -> Vec<&str> {
    let checks = json["checks"].as_array().unwrap().iter();
    let failed = checks.filter(|check| check["status"] == "fail");
    failed.map(|check| check["id"].as_str().unwrap()).collect()
}

const TABLE_FIT: [(&str, f64); 3] = [("B", 237.351086), ("b", -0.63026389), ("mu", 1.2598217)];
