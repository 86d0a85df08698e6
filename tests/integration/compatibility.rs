//! Files that users stored keep opening, and results keep their keys.
//!
//! `tests/fixtures/format-1` was written by the first release. Never edit it: a new format gets a
//! folder of its own.

use serde_json::Value;

use crate::support::{Sandbox, assert_near, project};

/// Keys whose text is not promised.
const WORDING: [&str; 6] = [
    "tool_version",
    "warnings",
    "message",
    "assumptions",
    "rule",
    "source",
];

fn with_fixtures() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/fixtures/format-1")).unwrap() {
        let entry = entry.unwrap();
        sandbox.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    sandbox
}

/// `now` has all that `stored` has. It may have more keys.
fn assert_keeps(now: &Value, stored: &Value) {
    match stored {
        Value::Object(keys) => {
            for (key, stored) in keys {
                let now = now.get(key).unwrap_or_else(|| panic!("`{key}` is gone"));
                if !WORDING.contains(&key.as_str()) {
                    assert_keeps(now, stored);
                }
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().unwrap().len(), items.len(), "{now}");
            (0..items.len()).for_each(|index| assert_keeps(&now[index], &items[index]));
        }
        Value::Number(number) => assert_near(now, number.as_f64().unwrap(), 1e-6),
        _ => assert_eq!(now, stored),
    }
}

#[test]
fn a_saved_model_keeps_its_values_and_its_uncertainty() {
    let sandbox = with_fixtures();
    sandbox.run("check model.toml").exits(0);
    let point = &sandbox
        .run("eval model.toml 25C --format json")
        .exits(0)
        .json()["points"][0];
    // From the constants, covariance and coverage factor in the file, computed with Python.
    assert_near(&point["sigma"], 71.991_591, 1e-6);
    assert_near(&point["uncertainty"], 0.091_539, 1e-6);
}

#[test]
fn a_suite_and_its_vectors_still_run_and_results_keep_every_key() {
    let sandbox = with_fixtures();
    for (arguments, stored) in [
        ("conform --suite suite.toml", "conform.json"),
        ("validate measurements.csv", "validate.json"),
    ] {
        let now = sandbox
            .run(&format!("{arguments} --format json"))
            .exits(0)
            .json();
        assert_keeps(&now, &serde_json::from_str(&sandbox.read(stored)).unwrap());
    }
}
