//! Dates, replicates and the other columns of a logbook. Expected values were computed with Python.

use serde_json::Value;

use super::{codes, laboratory, sample, texts, validate, water};
use crate::support::{assert_near, warns};

const DAYS: [&str; 5] = [
    "2026-01-12",
    "2026-03-09",
    "2026-05-11",
    "2026-07-13",
    "2026-09-14",
];

/// The drifting logbook, with its five dates written in another way.
fn redated(dates: [&str; 5]) -> String {
    let mut text = laboratory().read("drift.csv");
    for (day, written) in DAYS.iter().zip(dates) {
        text = text.replace(day, &format!("\"{written}\""));
    }
    text
}

/// Rows of (date, residual) at 20 °C.
fn logbook<'a>(rows: impl IntoIterator<Item = (&'a str, f64)>) -> String {
    let rows = rows
        .into_iter()
        .map(|(date, residual)| format!("{date},20,{}\n", water(20.0) + residual));
    "Date,t (C),sigma (mN/m)\n".to_owned() + &rows.collect::<String>()
}

fn drift(result: &Value) -> Option<f64> {
    let mut findings = result["findings"].as_array().unwrap().iter();
    findings.find(|finding| finding["code"] == "drift")?["per_year"].as_f64()
}

#[test]
fn a_drifting_instrument_is_named_and_its_repeatability_given() {
    let sandbox = laboratory();
    let run = sandbox
        .run("validate drift.csv --format json --out r")
        .exits(0);
    let result = run.json();
    assert_near(&drift(&result).into(), -0.584_011, 1e-6);
    assert_near(&result["repeatability"], 0.015_453_166, 1e-8);
    let first = &result["replicates"][0];
    assert!(first["n"] == 3 && first["date"] == DAYS[0] && result["replicates"][5].is_null());
    assert_near(&first["mean"], 72.77, 1e-9);
    assert_near(&first["standard_deviation"], 0.020_798_225, 1e-8);
    assert_eq!(result["rows"][3]["labels"]["Operator"], "operator 2");

    let report = sandbox.read("r/report.md");
    for words in [
        "TEN-01",
        "Wilhelmy plate",
        "operator 2",
        // U is 0.15 with 0.2 K × 0.1514 mN/(m K) in quadrature.
        "| 20.00 | 72.68 | 0.153 |",
    ] {
        assert!(report.contains(words), "no `{words}` in:\n{report}");
    }
    assert!(!report.contains("steady") && !report.contains("g/kg"));
    assert!(sandbox.read("r/control-chart.svg").contains("2026-05-01"));
    assert!(!sandbox.path("r/deviation.svg").exists());
}

#[test]
fn dates_are_read_as_people_and_workbooks_write_them() {
    for dates in [
        [
            "12.01.2026",
            "9.3.2026",
            "11.05.2026",
            "13.07.2026",
            "14.09.2026",
        ],
        ["1/12/26 9:30 AM", "3/9/26", "5/11/26", "7/13/26", "9/14/26"],
        ["12/01/26", "09/03/26", "11/05/26", "13/07/26", "14/09/26"],
        [
            "12-Jan-26",
            "March 9, 2026",
            "11 May 2026",
            "20260713",
            "2026-09-14T08:00",
        ],
        ["46034", "46090", "46153.5", "46216", "46279"],
    ] {
        let result = validate(&redated(dates), "").exits(0).json();
        assert_near(&drift(&result).into(), -0.584_011, 1e-6);
        assert_eq!(result["rows"][3]["date"], DAYS[1], "{dates:?}");
    }
}

#[test]
fn day_and_month_are_never_guessed() {
    let swappable = redated([
        "12/01/2026",
        "09/03/2026",
        "11/05/2026",
        "03/07/2026",
        "04/09/2026",
    ]);
    let result = validate(&swappable, "").exits(0).json();
    assert!(codes(&result) == ["date-order-unknown"] && drift(&result).is_none());
    assert!(result["rows"][0]["date"].is_null());
    // Rows with the same text are still of one day.
    assert_near(&result["repeatability"], 0.015_453_166, 1e-8);
    for (order, date) in [("dmy", "2026-01-12"), ("mdy", "2026-12-01")] {
        let result = validate(&swappable, &format!("--date-order {order}")).json();
        assert!(result["rows"][0]["date"] == date && codes(&result).is_empty());
    }
    for (dates, code) in [
        (
            ["26-01-12", "26-03-09", "26-05-11", "26-07-13", "26-09-14"],
            "date-order-unknown",
        ),
        (
            [
                "12/01/2026",
                "09/03/2026",
                "11/05/2026",
                "13/07/2026",
                "09/14/2026",
            ],
            "date-order-mixed",
        ),
    ] {
        let result = validate(&redated(dates), "").exits(0).json();
        assert!(
            codes(&result) == [code] && drift(&result).is_none(),
            "{dates:?}"
        );
    }
}

#[test]
fn a_date_that_cannot_be_read_is_a_warning_and_its_row_is_still_judged() {
    let text = redated([DAYS[0], "2026-02-30", DAYS[2], DAYS[3], ""]);
    let result = validate(&text, "").exits(0).json();
    assert_eq!(codes(&result), ["date-unreadable", "date-empty"]);
    assert!(warns(&result, "line 5 and 2 more rows: `2026-02-30`"));
    assert!(warns(&result, "line 14 and 2 more rows: the date is empty"));
    assert_eq!(result["counts"]["passed"], 15);
}

#[test]
fn scatter_from_day_to_day_is_no_drift_however_many_replicates_show_it() {
    let means = [0.10, -0.05, 0.08, -0.12, -0.06];
    let days = DAYS.into_iter().zip(means);
    let rows = days.flat_map(|(day, mean)| {
        [-0.01, 0.01]
            .repeat(20)
            .into_iter()
            .map(move |e| (day, mean + e))
    });
    let sandbox = laboratory();
    sandbox.write("a.csv", logbook(rows));
    assert!(
        sandbox
            .run("validate a.csv")
            .stdout
            .contains("No significant drift")
    );

    let two_days = [
        (DAYS[0], 0.1),
        (DAYS[0], 0.11),
        (DAYS[4], -0.2),
        (DAYS[4], -0.21),
    ];
    sandbox.write("a.csv", logbook(two_days));
    assert!(
        sandbox
            .run("validate a.csv")
            .stdout
            .contains("Drift is not tested")
    );
}

#[test]
fn replicates_share_a_set_and_a_temperature() {
    let rows = [
        ("A", 20.0, 0.1),
        ("B", 20.0, 0.3),
        ("A", 20.1, -0.1),
        ("A", 20.25, 0.3),
    ];
    let rows = rows.map(|(set, t, residual)| format!("{set},{t},{}\n", water(t) + residual));
    let result = validate(&format!("set,t (C),sigma (mN/m)\n{}", rows.concat()), "").json();
    assert_near(&result["repeatability"], 0.02_f64.sqrt(), 1e-9);
    assert_eq!(result["replicates"][0]["lines"], serde_json::json!([2, 4]));
    assert!(result["sets"][1]["repeatability"].is_null());
    assert!(
        validate(&logbook([(DAYS[0], 0.0), (DAYS[1], 0.1)]), "").json()["repeatability"].is_null()
    );
}

#[test]
fn the_uncertainty_of_the_temperature_is_counted() {
    sample("validate", "ut-not-counted.csv", "--tolerance 1").exits(1);
    sample(
        "validate",
        "ut-not-counted.csv",
        "--tolerance 1 --temperature-uncertainty 0",
    )
    .exits(0);
    let sandbox = laboratory();
    let command = "validate temperature-u.csv --format json";
    for value in [None, Some("column"), Some("3"), Some("3000mK")] {
        let flag = value.map(|value| format!("--temperature-uncertainty {value}"));
        let run = sandbox.run(&format!("{command} {}", flag.unwrap_or_default()));
        let row = &run.exits(0).json()["rows"][0];
        assert_near(&row["en"], -0.835_814, 1e-6);
        assert_near(&row["uncertainty"], 0.456_839, 1e-6);
        assert_near(&row["temperature_uncertainty"], 3.0, 1e-12);
    }
    sandbox
        .run("validate tolerance.csv --temperature-uncertainty column")
        .refuses(&["U(T)"]);
    sandbox
        .run("validate tolerance.csv --temperature-uncertainty -1")
        .refuses(&["in K"]);
    let gap = "t (C),U(T) (K),sigma (mN/m)\n20,0.2,72.7\n20,,72.7\n";
    assert_eq!(
        codes(&validate(gap, "").json()),
        ["temperature-uncertainty-missing"]
    );
}

#[test]
fn a_combined_uncertainty_already_has_that_of_the_temperature() {
    for heading in ["Uc", "U_c", "combined uncertainty"] {
        let text = format!("t (C),U(T) (K),sigma (mN/m),{heading} (mN/m)\n20,3,72.7,0.05\n");
        let result = validate(&text, "").exits(0).json();
        assert_near(&result["rows"][0]["uncertainty"], 0.05, 1e-12);
        let forced = validate(&text, "--temperature-uncertainty column").json();
        assert_near(&forced["rows"][0]["uncertainty"], 0.456_839, 1e-6);
    }
}

#[test]
fn an_uncertainty_of_the_temperature_over_ten_kelvin_is_refused() {
    let text = |kelvins| format!("t (C),U(T) (K),sigma (mN/m)\n20,1,72.7\n20,{kelvins},72.7\n");
    validate(&text(10.0), "").exits(0);
    validate(&text(10.1), "").refuses(&["a.csv, line 3", "10.1 K"]);
    validate(&text(10.1), "--temperature-uncertainty 0").exits(0);
    validate(&text(1.0), "--temperature-uncertainty 10.1").refuses(&["in K"]);
}

#[test]
fn the_csv_is_read_back_without_counting_anything_twice() {
    let sandbox = laboratory();
    for arguments in ["temperature-u.csv", "sd.csv --column count=n"] {
        let first = sandbox
            .run(&format!("validate {arguments} --format json"))
            .json();
        let csv = sandbox.run(&format!("validate {arguments} --format csv"));
        let again = validate(&csv.stdout, "").json();
        assert_eq!(
            again["rows"][0]["uncertainty"],
            first["rows"][0]["uncertainty"]
        );
    }
}

#[test]
fn the_number_of_readings_counts() {
    let sandbox = laboratory();
    sandbox.run("validate sd.csv --column count=none").exits(0);
    let result = sandbox.run("validate sd.csv --format json").exits(1).json();
    // Student's t is 2.0639 for 24 degrees of freedom.
    assert_near(&result["rows"][0]["uncertainty"], 2.0639 * 0.5 / 5.0, 1e-5);
    assert_near(&result["rows"][0]["en"], -2.015, 1e-3);
}

#[test]
fn a_remark_stays_text_and_does_not_widen_the_table_of_rows() {
    let sandbox = laboratory();
    let remark = "<b>ring cleaned</b> again after the first reading";
    sandbox.write(
        "a.csv",
        format!("t (C),sigma (mN/m),Remark\n20,72.7,{remark}\n25,72.0,=1+1\n"),
    );
    let csv = sandbox
        .run("validate a.csv --format csv --out r")
        .exits(0)
        .stdout;
    assert!(csv.ends_with(",'=1+1\n"));
    let html = sandbox.read("r/report.html");
    let line = html
        .lines()
        .find(|line| line.contains("&lt;b&gt;ring"))
        .unwrap();
    assert!(!line.contains("72.7"));
    let again = sandbox
        .write("b.csv", csv)
        .run("validate b.csv --format json")
        .exits(0)
        .json();
    assert_eq!(texts(&again["rows"], "verdict"), ["pass", "pass"]);
}
