//! Readings against time, of which each series is one measurement.

use serde_json::Value;

use super::{laboratory, validate, water};
use crate::support::assert_near;

const HEADER: &str = "Time (s),t (C),sigma (mN/m)\n";

/// Rows at `celsius`, from (time, σ − the equation).
fn readings(celsius: f64, rows: impl IntoIterator<Item = (u32, f64)>) -> String {
    let row =
        |(time, residual): (u32, f64)| format!("{time},{celsius},{}\n", water(celsius) + residual);
    rows.into_iter().map(row).collect()
}

fn level(
    times: std::ops::Range<u32>,
    residual: f64,
) -> impl DoubleEndedIterator<Item = (u32, f64)> {
    times.map(move |time| (time, residual))
}

fn verdicts(entries: &Value) -> Vec<&str> {
    let entries = entries.as_array().unwrap().iter();
    entries
        .map(|entry| entry["verdict"].as_str().unwrap())
        .collect()
}

/// The figures were calculated apart, with the statistics module of Python.
#[test]
fn a_series_is_judged_by_the_blocks_of_its_later_half() {
    for (file, verdict, period, [residual, uncertainty, change]) in [
        (
            "ageing-blank",
            "fail",
            [300.0, 600.0],
            [-0.168_868, 0.126_45, -0.306_033],
        ),
        (
            "equilibrating",
            "pass",
            [75.0, 145.0],
            [-0.015_539, 0.010_14, -0.015_556],
        ),
        (
            "scatter-series",
            "pass",
            [30.0, 59.0],
            [-0.040_539, 0.197_70, 0.203],
        ),
    ] {
        let run = laboratory().run(&format!("validate {file}.csv --format json"));
        let json = run.exits(i32::from(verdict == "fail")).json();
        let series = &json["series"][0];
        assert_near(&series["residual"], residual, 1e-6);
        assert_near(&series["uncertainty"], uncertainty, 1e-5);
        assert_near(&series["change"], change, 1e-6);
        assert_eq!(
            [series["from"].as_f64(), series["to"].as_f64()],
            period.map(Some)
        );
        assert_eq!(series["settled"], verdict == "pass");
        let n = series["n"].as_u64().unwrap() as usize;
        assert_eq!(verdicts(&json["rows"]), vec![verdict; n], "{file}");
        assert_eq!(
            (&json["counts"]["rows"], &json["warnings"][0]),
            (&1.into(), &Value::Null)
        );
    }
}

#[test]
fn without_its_time_each_row_is_judged_alone() {
    let run = laboratory().run("validate scatter-series.csv --column time=none --format json");
    assert_eq!(run.exits(1).json()["counts"]["failed"], 16);
}

#[test]
fn a_series_that_has_not_settled_fails_any_tolerance() {
    let run = laboratory().run("validate ageing-blank.csv --tolerance 5 --format json");
    assert_eq!(run.exits(1).json()["rows"][0]["conformity"], Value::Null);
}

#[test]
fn a_bad_run_is_not_hidden_in_the_earlier_half_of_a_good_one() {
    let (bad, good) = (
        readings(20.0, level(0..12, -2.0)),
        readings(20.0, level(0..30, 0.0)),
    );
    let restarted = format!("{HEADER}{bad}{good}");
    let colder = format!("{HEADER}{bad}{}", readings(25.0, level(12..40, 0.0)));
    let named = |name: &str, rows: &str| {
        String::from_iter(rows.lines().map(|row| format!("{name},{row}\n")))
    };
    let later = readings(20.0, level(12..40, 0.0));
    let other_sample = format!("Sample,{HEADER}{}{}", named("A", &bad), named("B", &later));
    for text in [restarted, colder, other_sample] {
        let json = validate(&text, "").exits(1).json();
        assert_eq!(verdicts(&json["series"]), ["fail", "pass"]);
        validate(&text, "--allow-outside 1").exits(0);
    }
}

#[test]
fn nine_readings_a_ramp_and_one_time_are_no_series() {
    let first_is_bad = |time: u32| (time, if time == 0 { -2.0 } else { 0.0 });
    let ramp = (0..30).map(|time| readings(20.0 + 0.1 * f64::from(time), [first_is_bad(time)]));
    for rows in [
        readings(20.0, (0..9).map(first_is_bad)),
        ramp.collect(),
        readings(20.0, (0..30).map(|time| (60, first_is_bad(time).1))),
    ] {
        let json = validate(&format!("{HEADER}{rows}"), "").exits(1).json();
        assert!(verdicts(&json["series"]).is_empty());
    }
}

#[test]
fn the_order_of_the_rows_and_the_unit_of_time_are_allowed_for() {
    let rows = readings(20.0, level(0..11, 0.0).rev());
    for (unit, seconds) in [("ms", 0.001), ("min", 60.0), ("h", 3600.0)] {
        let text = format!("t ({unit}),T (°C),sigma (mN/m)\n{rows}");
        let json = validate(&text, "").exits(0).json();
        assert_near(&json["series"][0]["from"], 5.0 * seconds, 1e-9);
    }
    for (form, from) in [("@ min", 300.0), ("0:00:@", 5.0), ("14:@:00", f64::NAN)] {
        let cells =
            (0..11).map(|time| format!("{},20,72.7\n", form.replace('@', &format!("{time:02}"))));
        let text = format!("Time,T (°C),sigma (mN/m)\n{}", String::from_iter(cells));
        let found = validate(&text, "").json()["series"][0]["from"].as_f64();
        assert_eq!(found, Some(from).filter(|from| from.is_finite()), "{form}");
    }
    let bare = format!("Time,T (°C),sigma (mN/m)\n{rows}");
    validate(&bare, "").refuses(&["--column time=1", "--column time=none"]);
    assert_eq!(
        validate(&bare, "--column time=1").json()["series"][0]["n"],
        11
    );
}

#[test]
fn times_in_growing_steps_still_fill_five_blocks() {
    let rows = readings(20.0, (0..12).map(|step| (1 << step, 0.0)));
    let json = validate(&format!("{HEADER}{rows}"), "").exits(0).json();
    assert_eq!(json["series"][0]["from"], 128.0);
}

#[test]
fn a_series_cannot_agree_through_the_scatter_of_a_jump() {
    // The last block is 5 mN/m low, so the mean is −1 and its U is 2.78.
    let rows = readings(20.0, level(0..18, 0.0).chain(level(18..20, -5.0)));
    let json = validate(&format!("{HEADER}{rows}"), "").exits(1).json();
    assert_eq!(verdicts(&json["series"]), ["unjudged"]);
}

#[test]
fn the_stated_uncertainty_is_added_and_the_csv_gives_the_same_verdict() {
    let rows = readings(20.0, level(0..10, 0.6)).replace('\n', ",0.5\n");
    let text = format!("Time (s),t (C),sigma (mN/m),U (mN/m)\n{rows}");
    assert_near(
        &validate(&text, "").exits(0).json()["series"][0]["uncertainty"],
        0.5,
        1e-9,
    );
    let csv = laboratory()
        .run("validate ageing-blank.csv --format csv")
        .stdout;
    assert_eq!(
        validate(&csv, "").exits(1).json()["series"][0]["settled"],
        false
    );
}
