//! `check --baseline`.

use serde_json::Value;

use super::{SULFUR_DIOXIDE, find};
use crate::support::{Sandbox, assert_near};
use crate::validate::codes;

const AGAIN: &str = "check models --baseline known.json --format json";

/// A folder with this one model, and its result as the baseline.
fn recorded(model: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("models/m.toml", model);
    let result = sandbox.run("check models --format json").exits(1).stdout;
    sandbox.write("known.json", result);
    sandbox
}

#[test]
fn a_known_failure_is_shown_and_does_not_fail_the_run() {
    let sandbox = recorded(SULFUR_DIOXIDE);
    let run = sandbox.run(AGAIN).exits(0);
    let json = run.json();
    let check = find(&json, "m/positive");
    assert_eq!(
        (&check["status"], &check["known"]),
        (&"fail".into(), &true.into())
    );
    let text = sandbox.run("check models --baseline known.json").stdout;
    assert!(
        text.starts_with("PASS") && text.contains("fails, as is known"),
        "{text}"
    );
    let junit = sandbox
        .run("check models --baseline known.json --format junit")
        .stdout;
    assert!(junit.contains("a known failure") && !junit.contains("<failure"));
    // Such a result is a baseline in its turn.
    sandbox.write("known.json", run.stdout).run(AGAIN).exits(0);
}

#[test]
fn a_larger_wider_or_new_failure_fails_and_a_smaller_one_does_not() {
    let sandbox = recorded(SULFUR_DIOXIDE);
    for (from, to, code) in [
        ("-0.0114", "-0.0113", 0),
        ("-0.0114", "-0.01141", 1),
        // The same stretch, but deeper.
        ("\"N/m\"", "\"1.001 N/m\"", 1),
        // Shallower, but moved.
        ("430.64", "430.5", 1),
        ("a0 *", "a0 * *", 1),
    ] {
        sandbox.write("models/m.toml", SULFUR_DIOXIDE.replace(from, to));
        assert_eq!(sandbox.run(AGAIN).code, code, "{to}");
    }
    sandbox
        .write("models/m.toml", SULFUR_DIOXIDE)
        .write("models/new.toml", SULFUR_DIOXIDE);
    let json = sandbox.run(AGAIN).exits(1).json();
    assert_eq!(find(&json, "new/positive")["known"], false);
}

#[test]
fn a_property_is_proved_outside_its_known_stretches() {
    let oil = include_str!("../../fixtures/verdicts/oil.toml");
    let with = |term: &str| oil.replace("30 - ", &format!("30 + {term} - "));
    let sandbox = recorded(oil);
    sandbox.run(AGAIN).exits(0);
    for celsius in [5.05, 150.05] {
        let spiked = with(&format!("10*exp(-((t-{celsius})/0.005)^2)"));
        let json = sandbox
            .write("models/m.toml", &spiked)
            .run(AGAIN)
            .exits(1)
            .json();
        let failures = find(&json, "m/decreasing")["failures"].as_array().unwrap();
        assert_eq!(failures.len(), 2);
        let spike = failures.iter().find(|f| f["size"].as_f64() > Some(9.9));
        assert_near(&spike.unwrap()["range"][1], celsius + 273.15, 1e-4);
        // A run with no baseline finds both faults too, so its result can serve as one.
        recorded(&spiked).run(AGAIN).exits(0);
    }
    // This term is zero, but no interval shows that, so the rest can only be sampled.
    sandbox.write("models/m.toml", with("1e9*(exp(t/50) - exp(t/50))"));
    let json = sandbox.run(AGAIN).exits(1).json();
    assert_eq!(find(&json, "m/decreasing")["known"], false);
    assert!(
        find(&json, "m/decreasing")["note"]
            .to_string()
            .contains("not proved")
    );
}

#[test]
fn a_comparison_is_known_only_at_its_own_points_and_size() {
    let model = |factor: f64| format!("substance = 'water'\nformula = '{factor} * sigma_w'");
    let sandbox = recorded(&model(1.01));
    for (factor, code) in [(1.01, 0), (1.009, 0), (1.0101, 1)] {
        sandbox
            .write("models/m.toml", model(factor))
            .run(AGAIN)
            .exits(code);
    }
}

#[test]
fn a_failure_that_has_gone_is_a_warning() {
    let sandbox = recorded(SULFUR_DIOXIDE);
    sandbox.write("models/m.toml", SULFUR_DIOXIDE.replace("-0.0114", "0.0114"));
    assert!(codes(&sandbox.run(AGAIN).exits(0).json()).contains(&"known-failure-gone".to_owned()));
    let other = sandbox.run("check water --baseline known.json --format json");
    assert_eq!(codes(&other.exits(0).json()), ["known-failures-not-run"]);
}

#[test]
fn a_known_bad_file_may_move_its_mistake_but_not_change_it() {
    let sandbox = recorded("substance = 'water'\nformula = 'x'");
    sandbox
        .write("models/m.toml", "\nsubstance = 'water'\nformula = 'x'")
        .run(AGAIN)
        .exits(0);
    sandbox
        .write("models/m.toml", "substance = 'water'")
        .run(AGAIN)
        .exits(1);
}

#[test]
fn a_result_of_the_first_release_serves_as_a_baseline() {
    let sandbox = recorded(SULFUR_DIOXIDE);
    let mut old: Value = serde_json::from_str(&sandbox.read("known.json")).unwrap();
    for check in old["checks"].as_array_mut().unwrap() {
        for failure in check["failures"].as_array_mut().unwrap() {
            let keys = failure.as_object_mut().unwrap();
            keys.retain(|key, _| key != "range" && key != "size");
        }
    }
    sandbox
        .write("known.json", old.to_string())
        .run(AGAIN)
        .exits(0);
    sandbox.write(
        "models/m.toml",
        SULFUR_DIOXIDE.replace("-0.0114", "-0.0115"),
    );
    sandbox.run(AGAIN).exits(1);
}

#[test]
fn a_baseline_must_be_a_result_of_check_and_is_never_overwritten() {
    let sandbox = recorded(SULFUR_DIOXIDE);
    sandbox.write("out/report.json", sandbox.read("known.json"));
    sandbox
        .run("check models --baseline out/report.json --out out")
        .refuses(&["an input"]);
    sandbox.write("known.json", sandbox.run("list --format json").stdout);
    sandbox.run(AGAIN).refuses(&["known.json", "`list`"]);
    sandbox
        .write("known.json", "")
        .run(AGAIN)
        .refuses(&["known.json", "not a JSON result"]);
    sandbox
        .run("check --baseline absent.json")
        .refuses(&["absent.json"]);
}

#[test]
fn a_stored_form_table_and_baseline_still_open() {
    let sandbox = Sandbox::new();
    let folder = "tests/fixtures/release-0.2/library";
    let run = sandbox.copy(folder).run(&format!(
        "check {folder}/form.toml --each {folder}/rows.csv --baseline {folder}/baseline.json --format json"
    ));
    assert_eq!(
        super::failing(&run.exits(0).json()),
        [
            "negative/positive",
            "negative/decreasing",
            "other-tc/critical-temperature",
            "broken/definition"
        ]
    );
}
