//! Other people's files, against figures that were computed apart from tensio.

use std::fs;

use serde_json::Value;

use crate::support::{Run, assert_near, shared, tensio};

fn validate(file: &str, flags: &str) -> Run {
    let path = shared(&format!("public/{file}"));
    tensio(&format!(
        "validate '{}' --format json {flags}",
        path.display()
    ))
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn published_measurements() {
    for (file, rows, sets, bias, rms) in [
        ("vins-2017", 127, 1, 0.040_868, 0.076_739),
        ("patek-2016", 33, 1, -0.020_124, 0.042_755),
        ("other-laboratories", 208, 53, -0.091_482, 0.418_650),
    ] {
        let result = validate(&format!("measurements/{file}.csv"), "").json();
        assert_eq!(result["statistics"]["n"], rows);
        assert_eq!(result["sets"].as_array().unwrap().len(), sets);
        assert_near(&result["statistics"]["bias"], bias, 5e-7);
        assert_near(&result["statistics"]["rms"], rms, 5e-7);
    }
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn tables_as_their_owners_saved_them() {
    for (file, rows) in [
        ("nist-webbook", 38),
        ("us-units", 70),
        ("crc-handbook", 189),
    ] {
        let result = validate(&format!("as-found/{file}.csv"), "")
            .exits(0)
            .json();
        assert_eq!(result["counts"]["passed"], rows);
    }
    let bare = "as-found/no-header.csv";
    validate(bare, "").refuses(&["--column", "--temperature-unit", "--sigma-unit"]);
    let flags =
        "--column temperature=1 --column sigma=10 --temperature-unit C --sigma-unit '1e-4 N/m'";
    let result = validate(bare, flags).exits(1).json();
    // An older table: at 350 °C it has 3.816 where IAPWS has 3.67 ± 0.10.
    assert_eq!(
        [&result["counts"]["rows"], &result["worst"]["line"]],
        [38, 36]
    );
    assert_near(&result["statistics"]["max_abs"], 0.26, 0.005);
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn thermoml_files_yield_exactly_the_expected_points() {
    let expected = fs::read_to_string(shared("public/thermoml/expected.json")).unwrap();
    let expected: Value = serde_json::from_str(&expected).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 14);
    for (file, points) in expected.as_object().unwrap() {
        for model in ["water", "heavy-water"] {
            let run = validate(
                &format!("thermoml/{file}"),
                &format!("--model {model} --temperature-uncertainty 0"),
            );
            let points = points.as_array().unwrap().iter();
            let points: Vec<&Value> = points.filter(|point| point["substance"] == model).collect();
            if points.is_empty() {
                run.refuses(&["it holds"]);
                continue;
            }
            let result = run.json();
            let rows = result["rows"].as_array().unwrap().iter();
            assert_eq!(
                sorted(rows.map(|row| (row, row["uncertainty"].as_f64()))),
                sorted(points.into_iter().map(|point| (point, expanded(point)))),
                "{file}"
            );
        }
    }
}

fn expanded(point: &Value) -> Option<f64> {
    let stated = point["stated_uncertainty"].as_f64()?;
    let is_standard = !point["kind"].as_str()?.contains("expanded")
        || point["confidence"]
            .as_f64()
            .is_some_and(|level| level < 70.0);
    Some(if is_standard { 2.0 * stated } else { stated })
}

fn sorted<'v>(points: impl Iterator<Item = (&'v Value, Option<f64>)>) -> Vec<String> {
    let text = |(point, u): (&Value, _)| {
        format!(
            "{:.6?}",
            [point["temperature"].as_f64(), point["sigma"].as_f64(), u]
        )
    };
    let mut texts: Vec<String> = points.map(text).collect();
    texts.sort();
    texts
}
