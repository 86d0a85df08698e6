//! The physical properties, as `check` proves and refutes them.

use proptest::prelude::*;
use serde_json::Value;
use tensio::{Catalogue, CheckStatus};

use crate::support::{Sandbox, assert_near, seeded, tensio};
use crate::validate::{codes, sample};

const TC: f64 = 647.096;

/// The JSON of `check` on a model file with this substance, formula and further lines.
fn check_with(substance: &str, formula: &str, rest: &str, flags: &str) -> Value {
    let file = format!("substance = \"{substance}\"\nformula = \"{formula}\"\n{rest}");
    Sandbox::new()
        .write("m.toml", file)
        .run(&format!("check m.toml --format json {flags}"))
        .json()
}

fn check(formula: &str) -> Value {
    check_with("water", formula, "", "")
}

/// The same, where a property that is only sampled may pass.
fn check_by_sampling(formula: &str) -> Value {
    check_with("water", formula, "", "--require-proof=false")
}

fn named<'a>(json: &'a Value, name: &str) -> &'a Value {
    let ends = |check: &&Value| check["id"].as_str().unwrap().ends_with(&format!("/{name}"));
    json["checks"]
        .as_array()
        .unwrap()
        .iter()
        .find(ends)
        .unwrap()
}

/// "pass proof", "fail sampled" and so on.
fn verdict(json: &Value, name: &str) -> String {
    let check = named(json, name);
    ["status", "method"]
        .map(|key| check[key].as_str().unwrap())
        .join(" ")
}

#[track_caller]
fn witness(json: &Value, name: &str) -> f64 {
    assert_eq!(verdict(json, name), "fail proof", "{:#}", named(json, name));
    named(json, name)["failures"][0]["temperature"]
        .as_f64()
        .unwrap()
}

#[test]
fn every_built_in_model_but_one_is_proved_and_reproduces_its_check_values() {
    let listed = tensio("list --format json").json();
    let models = listed["models"].as_array().unwrap().iter();
    let ids: Vec<&str> = models
        .filter(|m| m["kind"] != "form")
        .map(|m| m["id"].as_str().unwrap())
        .collect();
    assert!(ids.len() >= 17);
    let json = tensio(&format!(
        "check {} --require-proof --format json",
        ids.join(" ")
    ))
    .json();
    for check in json["checks"].as_array().unwrap() {
        let id = check["id"].as_str().unwrap();
        match id.split_once('/').unwrap() {
            ("pruppacher-klett", "decreasing") => assert_eq!(check["status"], "fail"),
            ("heavy-water", "check-values") | (_, "table" | "uncertainty") => {}
            (_, "zero-at-critical") => assert_ne!(check["status"], "fail", "{id}"),
            (_, "check-values") => assert_eq!(check["status"], "pass", "{id}"),
            _ => assert!(
                check["status"] == "pass" && check["method"] == "proof",
                "{check}"
            ),
        }
    }
    assert_eq!(named(&json, "positive")["range"][1], TC);
}

#[test]
fn pruppacher_klett_rises_just_below_the_ice_point() {
    let run = tensio("check pruppacher-klett --format json").exits(1);
    assert!((272.179..=273.15).contains(&witness(&run.json(), "decreasing")));
    assert!(run.stdout.contains("it fails from 272.179 K to 273.15 K"));
}

#[test]
fn sound_formulas_are_proved_however_they_are_written() {
    for formula in [
        "235.8 * (1 - T/Tc)^1.256 * (1 - 0.625 * (1 - Tr))",
        "0.07 * (647.096 - T)^(11/9)",
        "100 * (1 - T/647.096)^1.5",
        "100 * (1 - Tr^2)^1.26",
        "100 * ln(Tc/T)^1.26",
        "100 * (exp(tau) - 1)",
        "100 * tanh(tau) * sqrt(tau)",
        "100 * tau^60",
        "sigma_w * (1 + 1e-4 * abs(T - 300.1))",
        "sigma_w * (1 + 1e-9 * exp(-((T - 300.1) / 0.001)^2))",
    ] {
        let json = check(formula);
        for name in ["positive", "decreasing"] {
            assert_eq!(verdict(&json, name), "pass proof", "{formula}: {name}");
        }
    }
}

#[test]
fn a_narrow_bump_or_dip_is_found() {
    let bump = check("sigma_w + 0.01 * exp(-((T - 412.3456) / 0.0005)^2)");
    assert!((412.3436..412.3456).contains(&witness(&bump, "decreasing")));
    assert_eq!(verdict(&bump, "positive"), "pass proof");
    let dip = check("sigma_w - 99 * exp(-((T - 412.3456789) / 1e-7)^2)");
    assert!((witness(&dip, "positive") - 412.3456789).abs() < 1e-7);
}

#[test]
fn a_pole_or_a_step_is_found_and_never_proved() {
    for term in [
        "1e-9 / (t - 26.85)",
        "1e-30 / (T - 300)^2",
        "1e-20 / (t - 26.85)",
        "1e-6 * abs(t - 26.85) / (t - 26.85)",
    ] {
        let json = check(&format!("sigma_w + {term}"));
        assert!(
            (witness(&json, "decreasing") - 300.0).abs() < 1e-3,
            "{term}"
        );
        assert_ne!(verdict(&json, "positive"), "pass proof", "{term}");
    }
}

#[test]
fn an_undefined_stretch_is_found_even_where_it_is_multiplied_away() {
    let gap = "((T - 400.1234)^2 - 1e-8)";
    for term in [
        "0 * sqrt(GAP)",
        "0 * ln(GAP)",
        "sqrt(GAP)^0 - 1",
        "1^ln(GAP) - 1",
        "1e-12 * GAP^1.5",
    ] {
        let json = check(&format!("sigma_w + ({})", term.replace("GAP", gap)));
        for name in ["positive", "decreasing"] {
            assert!((witness(&json, name) - 400.1234).abs() < 1e-4, "{term}");
        }
    }
}

#[test]
fn a_second_critical_temperature_is_its_own() {
    let lower = check_with("water", "sigma_w", "[constants]\nwater.Tc = 647.0959", "");
    assert!(witness(&lower, "positive") >= 647.0959);
    let higher = check_with("water", "sigma_w", "[constants]\nwater.Tc = 647.2", "");
    assert_eq!(verdict(&higher, "decreasing"), "pass proof");
    assert_eq!(verdict(&higher, "zero-at-critical"), "fail comparison");
}

#[test]
fn a_fault_nearer_tc_than_any_double_is_left_open_and_named() {
    let formula = "sigma_w - 0.001 * tau";
    let json = check_by_sampling(formula);
    assert_eq!(verdict(&json, "positive"), "pass sampled");
    let warning = json["warnings"][0].as_str().unwrap();
    assert!(
        warning.contains("K below Tc") && warning.contains("does break it"),
        "{warning}"
    );
    assert_eq!(verdict(&check(formula), "positive"), "fail sampled");
    // 235.8 τ^0.256 = 1 at τ = 5.4e-10.
    assert!(TC - witness(&check("sigma_w - tau"), "positive") < 5.5e-10 * TC);
}

#[test]
fn flat_and_zero_formulas_fail() {
    for (formula, name) in [
        ("72", "decreasing"),
        ("0 * tau", "positive"),
        ("abs(300 - T) + 300 - T + 1", "decreasing"),
        ("tau^1.3 - tau^1.3", "positive"),
    ] {
        assert_eq!(named(&check(formula), name)["status"], "fail", "{formula}");
    }
    // One point with no slope does not make a curve flat.
    assert_eq!(
        verdict(&check_by_sampling("50 - 1e-6 * (T - 400)^3"), "decreasing"),
        "pass sampled"
    );
}

#[test]
fn a_published_fit_that_is_negative_near_tc_fails_or_warns_by_its_range() {
    // Mulero, Cachadiña and Parra (2012), as CoolProp 8.1.0 holds it.
    let formula = "80.3 * tau^0.928 + 13.9 * tau^1.57 - 11.4 * tau^0.364";
    let up_to = |end| {
        let rest = format!("range = [\"200 K\", \"{end} K\"]\n[constants]\nTc = 430.64");
        check_with("sulfur dioxide", formula, &rest, "")
    };
    let near = up_to(421);
    assert!((417.6..430.64).contains(&witness(&near, "positive")));
    assert_eq!(named(&near, "positive")["range"][1], 430.64);
    let short = up_to(373);
    assert_eq!(short["passed"], true);
    assert_eq!(codes(&short), ["violated-past-range"; 2]);
    let warning = short["warnings"][0].as_str().unwrap();
    assert!(
        warning.contains("from 417.5") && warning.contains("to Tc"),
        "{warning}"
    );
}

#[test]
fn a_window_limits_the_proof() {
    let run = tensio("check pruppacher-klett --to -1C --format json").exits(0);
    assert_eq!(verdict(&run.json(), "decreasing"), "pass proof");
    let at_tc = tensio("check water --from 647.096K --format json").json();
    assert_eq!(named(&at_tc, "positive")["status"], "skipped");
}

#[test]
fn seawater_is_proved_and_refuted_over_salinity() {
    const RISING: &str = "increasing-with-salinity";
    let check = |formula: &str| check_with("seawater", formula, "range = [\"0 C\", \"40 C\"]", "");
    for term in ["0.01 * sqrt(S)", "1e-5 * S^2", "1e-3 * S^1.5"] {
        assert_eq!(
            verdict(&check(&format!("sigma_w + {term}")), RISING),
            "pass proof",
            "{term}"
        );
    }
    assert_eq!(verdict(&check("sigma_w"), RISING), "fail proof");
    let spot =
        check("sigma_w + 0.03 * S + exp(-((S - 77.777) / 0.001)^2 - ((t - 12.345) / 0.001)^2)");
    assert!((witness(&spot, RISING) - 285.495).abs() < 0.01);
    assert_near(
        &named(&spot, RISING)["failures"][0]["salinity"],
        77.777,
        0.01,
    );
}

#[test]
fn the_pure_water_limit_is_proved_between_the_samples_too() {
    const LIMIT: &str = "pure-water-limit";
    let check = |formula: &str| check_with("seawater", formula, "range = [\"0 C\", \"40 C\"]", "");
    let spelt_out = check("235.8 * tau^1.256 * (1 - 0.625 * tau) * (1 + 4e-4 * S)");
    assert_eq!(verdict(&spelt_out, LIMIT), "pass proof");
    let bump = check("sigma_w * (1 + 4e-4 * S) + 1e-6 * exp(-((T - 290.0123) / 1e-4)^2)");
    assert!((witness(&bump, LIMIT) - 290.0123).abs() < 1e-3);
    assert_eq!(
        verdict(&check("sigma_w * (1.000001 + 4e-4 * S)"), LIMIT),
        "fail proof"
    );
}

#[test]
fn a_formula_that_defeats_intervals_ends_with_its_open_stretch() {
    let json = check_by_sampling("sigma_w + 1e9 * (exp(Tr) - exp(Tr))");
    assert_eq!(verdict(&json, "decreasing"), "pass sampled");
    let warning = json["warnings"][0].as_str().unwrap();
    assert!(
        warning.contains("not proved from") && warning.contains("K to Tc"),
        "{warning}"
    );
    assert!(!warning.contains("does break it"), "{warning}");
}

#[test]
fn a_property_that_is_only_sampled_does_not_pass() {
    let json = sample("check", "sampled.toml", "").exits(1).json();
    assert_eq!(verdict(&json, "decreasing"), "fail sampled");
    let lenient = sample("check", "sampled.toml", "--require-proof=false");
    assert!(codes(&lenient.exits(0).json()).contains(&"not-proved".to_owned()));
    let catalogue = Catalogue::embedded();
    let text = include_str!("../fixtures/verdicts/sampled.toml");
    let model = catalogue.model_from_toml("m", text).unwrap();
    assert!(!catalogue.check(&model).unwrap().passed());
}

#[test]
fn underflow_is_no_violation() {
    assert_eq!(
        verdict(&check_by_sampling("exp(-1 / tau)"), "positive"),
        "pass sampled"
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    /// τ^μ·(1 + bτ) is positive while 1 + bτ > 0, and falls with T while μ + b(μ + 1)τ > 0.
    #[test]
    fn verdicts_agree_with_the_closed_form(mu in 0.3..3.0_f64, b in -2.5..0.5_f64) {
        let catalogue = Catalogue::embedded();
        let text = format!("substance = \"water\"\nformula = \"200 * tau^{mu} * (1 + {b} * tau)\"");
        let report = catalogue.check(&catalogue.model_from_toml("m", &text).unwrap()).unwrap();
        let passes = |id| report.checks().iter().any(|c| c.id() == id && c.status() == CheckStatus::Pass);
        let coldest = (TC - 273.16) / TC;
        prop_assert_eq!(passes("m/positive"), 1.0 + b * coldest > 0.0);
        prop_assert_eq!(passes("m/decreasing"), mu + b * (mu + 1.0) * coldest > 0.0);
        prop_assert!(report.warnings().is_empty());
    }
}
