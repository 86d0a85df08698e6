//! `validate --tolerance`. Expected probabilities are from Python's `statistics.NormalDist`.

use super::{codes, laboratory, table, texts, validate};
use crate::support::{Sandbox, assert_near};

#[test]
fn a_row_inside_the_guard_band_passes_only_by_simple_acceptance() {
    let sandbox = laboratory();
    sandbox.run("validate tolerance.csv").exits(0);
    for (rule, code, verdict) in [("", 1, "fail"), ("--decision-rule simple", 0, "pass")] {
        let command = format!("validate tolerance.csv --tolerance 0.5 {rule} --format json");
        let result = sandbox.run(&command).exits(code).json();
        let row = &result["rows"][0];
        assert_eq!(
            [&row["conformity"], &row["verdict"]],
            ["conditional-pass", verdict]
        );
        assert_near(&row["conformance_probability"], 0.607_366_602, 1e-8);
        assert!(result["rule"].as_str().unwrap().contains("ILAC-G8"));
    }
}

#[test]
fn the_four_statements_change_at_their_limits() {
    // U_model is 0.36 at 25 °C, so with 0.27 the combined U is 0.45.
    let residuals = [0.5499, -0.5501, 0.9999, -1.0001, 1.4499, -1.4501];
    let text = table(residuals.map(|residual| (25.0, residual)), "0.27");
    let statements = [
        "pass",
        "conditional-pass",
        "conditional-pass",
        "conditional-fail",
        "conditional-fail",
        "fail",
    ];
    for (rule, passed) in [("guard-band", 1), ("simple", 3)] {
        let flags = format!("--tolerance 1 --decision-rule {rule}");
        let result = validate(&text, &flags).exits(1).json();
        assert_eq!(texts(&result["rows"], "conformity"), statements);
        assert_eq!(result["counts"]["passed"], passed);
        assert_eq!(
            [
                &result["conformity"]["conditional_fail"],
                &result["worst"]["line"]
            ],
            [2, 7]
        );
        assert_near(
            &result["rows"][0]["conformance_probability"],
            0.977_25,
            1e-4,
        );
        validate(&text, &format!("{flags} --allow-outside {}", 6 - passed)).exits(0);
        validate(&text, &format!("{flags} --allow-outside {}", 5 - passed)).exits(1);
    }
}

#[test]
fn a_per_cent_is_of_the_model_and_not_of_the_reading() {
    // 10 % of the model is 7.197, and of the reading 7.947.
    let flags = "--tolerance 10% --decision-rule simple";
    validate(&table([(25.0, 7.5)], "0.1"), flags).exits(1);
    validate(&table([(25.0, -7.1)], "0.1"), flags).exits(0);
}

#[test]
fn a_worse_instrument_agrees_more_easily_but_conforms_less_easily() {
    let (good, poor) = (table([(25.0, 0.6)], "0.05"), table([(25.0, 0.6)], "0.9"));
    validate(&good, "").exits(1);
    let findings = &validate(&poor, "").exits(0).json()["findings"];
    assert_eq!(texts(findings, "code"), ["large-uncertainty"]);
    assert!(findings.to_string().contains("--tolerance"));
    validate(&good, "--tolerance 1").exits(0);
    validate(&poor, "--tolerance 1").exits(1);

    let close = validate(&table([(25.0, 0.1)], "0.9"), "").exits(0).json();
    assert!(texts(&close["findings"], "code").is_empty());
}

#[test]
fn a_tolerance_that_nothing_could_meet_is_explained() {
    let text = table([(25.0, 0.0)], "0.27");
    // 0.36² / 0.45² is 64 %, and √(0.4² − 0.36²) is 0.17.
    for (tolerance, remedy) in [(0.4, "a U below 0.17 mN/m"), (0.3, "no instrument")] {
        let result = validate(&text, &format!("--tolerance {tolerance}"))
            .exits(1)
            .json();
        assert_eq!(texts(&result["findings"], "code"), ["tolerance-too-tight"]);
        let message = &texts(&result["findings"], "message")[0];
        assert!(
            message.contains("0.36 mN/m, which makes 64 %") && message.contains(remedy),
            "{message}"
        );
    }
    assert!(
        texts(
            &validate(&text, "--tolerance 0.46").exits(0).json()["findings"],
            "code"
        )
        .is_empty()
    );
}

#[test]
fn a_missing_uncertainty_never_passes_in_silence() {
    let text = table([(25.0, 0.1)], "");
    let result = validate(&text, "--tolerance 1").exits(0).json();
    assert_eq!(codes(&result), ["data-uncertainty-missing"]);
    let bare = "--tolerance 1 --model-uncertainty 0";
    let row = &validate(&text, bare).exits(1).json()["rows"][0];
    assert!(row["verdict"] == "unjudged" && row["conformity"].is_null());
    let simple = validate(&text, &format!("{bare} --decision-rule simple"))
        .exits(0)
        .json();
    assert!(simple["rows"][0]["conformance_probability"].is_null());
    validate(
        &table([(-40.0, 0.0)], "0.1"),
        "--tolerance 100 --decision-rule simple",
    )
    .exits(1);
}

#[test]
fn a_senseless_tolerance_is_refused() {
    let text = table([(25.0, 0.0)], "0.1");
    for flags in [
        "--tolerance 0",
        "--tolerance -1",
        "--tolerance nan",
        "--decision-rule simple",
    ] {
        validate(&text, flags).refuses(&["--tolerance"]);
    }
}

#[test]
fn every_output_shows_the_tolerance() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", table([(25.0, 0.7), (30.0, 0.0)], "0.27"));
    for (format, words) in [
        ("table", "FAIL: in guard band"),
        ("junit", "FAIL: in guard band"),
        ("csv", ",fail,conditional-pass,0.90"),
    ] {
        let run = sandbox.run(&format!(
            "validate a.csv --tolerance 1 --format {format} --out r"
        ));
        assert!(run.exits(1).stdout.contains(words), "{format}");
    }
    let plot = sandbox.read("r/deviation.svg");
    assert!(plot.contains("guard band") && plot.contains("tolerance"));
    sandbox
        .run("validate a.csv --deviation percent --out r")
        .exits(1);
    assert!(sandbox.read("r/deviation.svg").contains("model / %"));
}
