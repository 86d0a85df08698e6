//! The one reader, seen through `validate`: files as people save them, and files it must refuse.

mod columns;
mod documents;
mod faults;
mod layouts;
#[cfg(target_os = "linux")]
mod limits;
mod misreads;
mod pointing;
mod public;
mod samples;
mod tables;
mod text;
mod thermoml;
pub mod workbooks;

use serde_json::Value;

use crate::support::{Run, Sandbox, has_note, warns};

fn run(content: impl AsRef<[u8]>, flags: &str) -> Run {
    (Sandbox::new().write("a.csv", content)).run(&format!("validate a.csv --format json {flags}"))
}

/// The result for a file that can be read, whether or not it passes.
#[track_caller]
fn read(content: impl AsRef<[u8]>, flags: &str) -> Value {
    let run = run(&content, flags);
    let content = String::from_utf8_lossy(content.as_ref());
    assert!(run.code < 2, "{}\n{content}", run.stderr);
    run.json()
}

/// One key of every row, to nine decimals. NaN stands for `null`.
fn column(result: &Value, key: &str) -> Vec<f64> {
    let rows = result["rows"].as_array().unwrap().iter();
    rows.map(|row| {
        row[key]
            .as_f64()
            .map_or(f64::NAN, |value| (value * 1e9).round() / 1e9)
    })
    .collect()
}

/// Asserts the two rows that every spelling in these tests stands for.
#[track_caller]
fn assert_standard_rows(content: impl AsRef<[u8]>, flags: &str) -> Value {
    let result = read(&content, &format!("{flags} --temperature-uncertainty 0"));
    let found = ["temperature", "sigma", "uncertainty"].map(|key| column(&result, key));
    let expected = [[267.65, 298.15], [76.41, 71.97], [0.2, 0.1]];
    assert_eq!(
        found,
        expected,
        "{}",
        String::from_utf8_lossy(content.as_ref())
    );
    result
}
