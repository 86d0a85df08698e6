//! Small synthetic files, each restating a fault that was met in real use.

use serde_json::Value;

use super::column;
use crate::support::{Run, note_codes, project, tensio};

fn validate(arguments: &str) -> Run {
    let folder = project("tests/fixtures/tables");
    tensio(&format!(
        "validate --format json '{}'/{arguments}",
        folder.display()
    ))
}

fn celsius(result: &Value) -> Vec<f64> {
    let kelvins = column(result, "temperature").into_iter();
    kelvins
        .map(|kelvin| ((kelvin - 273.15) * 1e6).round() / 1e6)
        .collect()
}

#[test]
fn each_gives_its_rows_and_its_verdict() {
    let numbered = "first-row-units.csv --column temperature=1 --column sigma=2 --temperature-unit C --sigma-unit mN/m";
    let cases: [(&str, i32, &[f64], &[f64]); 17] = [
        ("this-work.csv", 1, &[20.0, 25.0], &[60.0, 60.0]),
        ("merged-header.xlsx", 1, &[20.0, 25.0], &[60.0, 60.0]),
        ("air-temperature.csv", 1, &[60.0, 70.0], &[72.45, 72.44]),
        ("tsat.csv", 0, &[20.0, 30.0], &[72.74, 71.19]),
        ("sd-of-angle.csv", 1, &[20.0, 25.0], &[72.74, 69.0]),
        (numbered, 1, &[20.0, 25.0, 30.0], &[60.1, 71.97, 71.2]),
        ("second-table.md", 0, &[10.0, 20.0], &[74.22, 72.74]),
        (
            "two-tables.xlsx",
            0,
            &[20.0, 30.0, 40.0],
            &[72.7, 71.2, 69.6],
        ),
        (
            "second-table-pass.csv --allow-outside 10%",
            1,
            &[20.0],
            &[70.1],
        ),
        (
            "side-by-side.xlsx --table 2 --temperature-unit C",
            1,
            &[20.0, 30.0, 40.0],
            &[66.8, 65.7, 64.8],
        ),
        ("sideways.csv", 0, &[20.0, 30.0, 40.0], &[72.7, 71.2, 69.6]),
        (
            "panels.csv",
            0,
            &[10.0, 20.0, 30.0, 40.0],
            &[74.22, 72.74, 71.19, 69.6],
        ),
        (
            "replicates.csv",
            0,
            &[20.0, 20.0, 20.0, 25.0, 25.0, 25.0],
            &[72.7, 72.75, 72.78, 71.9, 71.99, 72.01],
        ),
        (
            "one-temperature.csv --temperature 25C",
            0,
            &[25.0; 3],
            &[72.1, 72.0, 71.9],
        ),
        (
            "liquids.csv --where Liquid=water",
            0,
            &[20.0, 25.0],
            &[72.8, 72.0],
        ),
        (
            "comma-spaces.csv --column sigma='ring mean' --temperature 20C",
            0,
            &[20.0],
            &[72.7],
        ),
        ("sal-ppm.csv", 0, &[25.0], &[72.2]),
    ];
    for (arguments, code, temperatures, sigmas) in cases {
        let result = validate(arguments).exits(code).json();
        assert_eq!(celsius(&result), temperatures, "{arguments}");
        assert_eq!(column(&result, "sigma"), sigmas, "{arguments}");
    }
    assert_eq!(column(&validate("sal-ppm.csv").json(), "salinity"), [7.0]);
}

#[test]
fn each_gives_its_uncertainties() {
    let cases: [(&str, i32, &[f64]); 4] = [
        ("unit-by-row.csv", 1, &[0.1; 3]),
        ("merged-sd.csv", 0, &[0.2; 2]),
        ("u-p95.csv", 0, &[0.8]),
        ("u-t-factor.csv", 0, &[0.9]),
    ];
    for (file, code, expected) in cases {
        assert_eq!(
            column(&validate(file).exits(code).json(), "uncertainty"),
            expected,
            "{file}"
        );
    }
}

#[test]
fn a_damaged_row_or_a_choice_of_tables_is_refused() {
    validate("one-decimal-comma.csv").refuses(&["line 3", "decimal comma"]);
    validate("error-row.csv").refuses(&["line 3", "#DIV/0!"]);
    validate("other-delimiter.csv").refuses(&["line 3", "one separator"]);
    validate("side-by-side.xlsx").refuses(&[
        "table 1, ",
        "1 row of `T, C`",
        "table 2, ",
        "3 rows",
        "--table 1",
    ]);
    validate("side-by-side.csv").refuses(&["column 5 has no heading"]);
    // Numbers with no header of their own are rows, even after a blank line.
    assert_eq!(validate("stacked.csv").exits(1).json()["counts"]["rows"], 6);
}

#[test]
fn what_is_left_is_named_and_nothing_else() {
    for (arguments, codes) in [
        ("two-tables.xlsx", &["other-tables"][..]),
        ("liquids.csv", &["several-liquids"]),
        ("liquids.csv --where Liquid=water", &["rows-filtered"]),
        ("russian.csv", &[]),
        ("drop-volume.csv", &[]),
    ] {
        assert_eq!(
            note_codes(&validate(arguments).json()),
            codes,
            "{arguments}"
        );
    }
}
