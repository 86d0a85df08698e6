//! Files that users stored keep opening, and results keep their keys.
//!
//! `tests/fixtures/format-1` was written by the first release, and each `release-*` has what a later
//! one added. Never edit them: a new release gets a folder of its own.

use serde_json::Value;

use crate::support::{Sandbox, assert_near, project};

/// Keys whose text is not promised.
const WORDING: [&str; 8] = [
    "tool_version",
    "warnings",
    "message",
    "assumptions",
    "rule",
    "source",
    "provenance",
    "steps",
];

fn with_fixtures(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/fixtures").join(folder)).unwrap() {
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

/// A wrong constant is no longer a condition of `conform`, for one subject or for those of a suite.
fn drop_criterion_of_constants(result: &mut Value) {
    if let Some(Value::Array(criteria)) = result.get_mut("criteria") {
        criteria.retain(|criterion| criterion["id"] != "constants");
    }
    if let Some(Value::Array(subjects)) = result.get_mut("subjects") {
        subjects.iter_mut().for_each(drop_criterion_of_constants);
    }
}

#[test]
fn a_saved_model_keeps_its_values_and_its_uncertainty() {
    let sandbox = with_fixtures("format-1");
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
fn a_baseline_that_names_a_model_by_its_absolute_path_still_applies() {
    let sandbox = Sandbox::new();
    sandbox.write("water.toml", "substance = 'water'\nformula = 'sigma_w + 5'");
    let path = sandbox.path("water.toml").display().to_string();
    let today = sandbox
        .run(&format!("check '{path}' --format json"))
        .exits(1)
        .stdout;
    let as_released = today.replace("\"water.toml/", &format!("\"{}/", path.escape_default()));
    assert_ne!(today, as_released);
    sandbox.write("known.json", as_released);
    sandbox
        .run(&format!("check '{path}' --baseline known.json"))
        .exits(0);
}

#[test]
fn the_result_of_every_command_keeps_every_key_and_its_verdict() {
    let sandbox = with_fixtures("format-1");
    for (stored, arguments) in [
        ("check", "check water"),
        ("list", "list water"),
        ("eval", "eval water 25C -20C"),
        ("conform", "conform --suite suite.toml"),
        (
            "conform-values",
            "conform water --values vectors.csv --allow-partial",
        ),
        ("vectors", "vectors water --from 25C --to 25.5C"),
        ("validate", "validate measurements.csv"),
        ("audit", "audit table.csv"),
        // These give the defaults of that release.
        (
            "reduce",
            "reduce readings.csv --diameter 0.364mm --u-height 0.02mm --u-diameter 0mm \
             --meniscus=false --air=false --two-density=false --include-slope=false",
        ),
        // The released bands took every row as independent, which made them too narrow.
        (
            "fit",
            "fit ferguson --data measurements.csv --independent-errors",
        ),
        (
            "compare",
            "compare water patek-2016 --data measurements.csv --require-better-than water \
             --significance 1",
        ),
    ] {
        let now = sandbox.run(&format!("{arguments} --format json")).json();
        let mut stored = serde_json::from_str(&sandbox.read(&format!("{stored}.json"))).unwrap();
        drop_criterion_of_constants(&mut stored);
        assert_keeps(&now, &stored);
    }
}

#[test]
fn a_model_keeps_the_floor_of_its_band_or_its_lack_of_an_uncertainty() {
    let sandbox = with_fixtures("release-0.3");
    let at = |arguments: &str| {
        let run = sandbox.run(&format!("eval {arguments} --format json"));
        run.exits(0).json()["points"][0].clone()
    };
    // Computed with Python. The covariance decides at 285 K, and the floor at 322 K.
    assert_near(&at("fit.toml 285K")["uncertainty"], 0.762_804, 1e-6);
    assert_near(&at("fit.toml 322K")["uncertainty"], 0.4697, 1e-6);
    let bare = at("bare.toml 25C");
    assert_near(&bare["sigma"], 71.919_289, 1e-6);
    assert!(bare["uncertainty"].is_null());
}

#[test]
fn series_logbooks_and_ranges_of_salinity_keep_their_keys() {
    let sandbox = with_fixtures("release-0.3");
    for (stored, arguments) in [
        ("series", "validate series.csv"),
        ("logbook", "validate logbook.csv --tolerance 1"),
        ("suite", "conform --suite suite.toml"),
    ] {
        let now = sandbox.run(&format!("{arguments} --format json")).json();
        let stored = serde_json::from_str(&sandbox.read(&format!("{stored}.json"))).unwrap();
        assert_keeps(&now, &stored);
    }
}
