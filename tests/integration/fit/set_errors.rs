//! The errors that the rows of a data set share.
//!
//! The expected figures are from a separate calculation with numpy and scipy, which
//! builds and inverts the full covariance matrix of the rows.

use super::*;
use crate::support::shared;

/// Numbers from −0.5 to 0.5 that look like noise.
fn saw(index: u32, period: u32) -> f64 {
    f64::from(index * 37 % period) / f64::from(period - 1) - 0.5
}

/// Synthetic sets of 4 to 9 rows, each with an offset, a slope, and unequal uncertainties. Those
/// from `first_relative` on are relative to 72.74 mN/m at 20 °C.
fn six_sets(first_relative: u32) -> String {
    let mut text = "set,T (K),sigma (mN/m),U (mN/m),\
                    reference_temperature (°C),reference_sigma (mN/m)\n"
        .to_owned();
    for (set, row) in (0..6).flat_map(|set| (0..4 + set).map(move |row| (set, row))) {
        let kelvin = f64::from(280 + 10 * set + 30 * row);
        let u = 0.1 + 0.05 * f64::from((set + row) % 3);
        let sigma = iapws(kelvin)
            + 0.6 * saw(set, 7)
            + 0.004 * saw(set + 2, 5) * (kelvin - 300.0)
            + u * saw(10 * set + row * row, 11);
        let reference = if set < first_relative {
            ","
        } else {
            "20,72.74"
        };
        text += &format!("s{set},{kelvin},{sigma:.4},{u:.2},{reference}\n");
    }
    text
}

fn with_data(data: String) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", data);
    sandbox
}

/// Fits, saves, and asserts σ and U of the saved model at one point.
#[track_caller]
fn assert_saved(sandbox: &Sandbox, fit: &str, at: &str, [sigma, u]: [f64; 2]) -> Value {
    let json = sandbox.fit(&format!("{fit} --save s.toml")).exits(0).json();
    let saved = sandbox.run(&format!("eval s.toml {at} --format json"));
    let point = &saved.exits(0).json()["points"][0];
    assert_near(&point["sigma"], sigma, 1e-3);
    assert_near(&point["uncertainty"], u, 1e-3);
    json
}

fn half_width(json: &Value, name: &str) -> f64 {
    let end = |side: usize| json["parameters"][name]["interval"][side].as_f64().unwrap();
    (end(1) - end(0)) / 2.0
}

/// A sandbox in which `sample(NAME)` is a file of synthetic data.
fn with_samples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/fits");
    sandbox
}

fn sample(name: &str) -> String {
    format!("tests/fixtures/fits/{name}.csv")
}

#[test]
fn six_sets_agree_with_the_calculation_by_dense_matrices() {
    for (first_relative, options, curve, [spread, error, weight]) in [
        (6, "", [71.84385, 0.34430], [0.237490, 11.79654, 4.634517]),
        (
            6,
            "--unweighted",
            [71.84518, 0.34946],
            [0.248654, 11.96488, 4.419517],
        ),
        (4, "", [71.83255, 0.28835], [0.167027, 12.29271, 8.662891]),
    ] {
        let sandbox = with_data(six_sets(first_relative));
        let json = assert_saved(
            &sandbox,
            &format!("wegner --data d.csv {options}"),
            "25C",
            curve,
        );
        assert_near(&json["set_errors"]["offset"], spread, 1e-4);
        assert!(json["set_errors"]["slope"].is_null());
        assert_each(&json, "standard_error", &[("B", error)], 1e-3);
        assert!((half_width(&json, "B") / error - 2.0).abs() < 2e-3);
        assert_near(&json["rows"][0]["weight"], weight, 1e-3 * weight);
    }
}

#[test]
fn the_reported_weights_give_the_constants_by_plain_least_squares() {
    let sandbox = with_data(six_sets(6));
    let json = sandbox.fit("water --data d.csv").exits(0).json();
    let mut text = "T (K),sigma (mN/m),weight\n".to_owned();
    for row in json["rows"].as_array().unwrap() {
        text += &format!(
            "{},{},{}\n",
            row["temperature"], row["sigma"], row["weight"]
        );
    }
    sandbox.write("weighted.csv", text);
    let plain = sandbox
        .fit("water --data weighted.csv --independent-errors")
        .json();
    let values =
        ["B", "b", "mu"].map(|name| (name, json["parameters"][name]["value"].as_f64().unwrap()));
    assert_each(&plain, "value", &values, 1e-6);
}

#[test]
fn the_band_is_tied_to_what_the_sets_state() {
    for (name, at, expected) in [
        ("hot-set", "200C", [37.924, 0.600]),
        ("one-lab-six-runs", "25C", [72.220, 0.300]),
        ("one-big-set", "25C", [71.943, 0.100]),
    ] {
        assert_saved(
            &with_samples(),
            &format!("wegner --data {}", sample(name)),
            at,
            expected,
        );
    }
}

#[test]
fn one_precise_laboratory_does_not_make_the_curve_run_away() {
    let fit = format!(
        "wegner --data @recommended {} --set-offsets",
        sample("runaway-lab")
    );
    let json = with_samples().fit(&fit).exits(0).json();
    assert_near(&json["rows"][5]["model_sigma"], 71.97, 0.1);
}

#[test]
fn copies_of_a_set_count_once() {
    let json = with_samples()
        .fit(&format!("wegner --data {}", sample("duplicate-sets")))
        .json();
    assert_eq!(json["statistics"]["n"], 8);
    assert!(
        json["screening"][2]["kept"] == false
            && json["rows"][1]["confidence"].as_f64() >= Some(0.5)
    );
}

#[test]
fn a_row_of_weight_zero_does_not_count_and_a_bad_weight_is_refused() {
    let sandbox = with_samples();
    let json = sandbox
        .fit(&format!("ferguson --data {}", sample("weights")))
        .json();
    assert_near(&json["rows"][3]["model_sigma"], 69.469113, 1e-6);
    for cell in ["-1", "heavy", ""] {
        sandbox.write(
            "d.csv",
            format!("t (°C),sigma (mN/m),weight\n20,72.74,1\n30,71.19,{cell}\n40,69.6,1\n"),
        );
        for command in ["fit guggenheim", "compare water"] {
            (sandbox.run(&format!("{command} --data d.csv"))).refuses(&["line 3", "weight=none"]);
        }
        sandbox.run("validate d.csv").exits(0);
    }
}

#[test]
fn a_linear_problem_on_a_narrow_range_converges() {
    with_samples()
        .fit(&format!("wegner --data {}", sample("narrow")))
        .exits(0);
}

#[test]
fn the_bootstrap_never_narrows_an_interval() {
    let (sandbox, fit) = (
        with_samples(),
        format!("ferguson --data {}", sample("two-sets")),
    );
    let resampled = sandbox.fit(&format!("{fit} --bootstrap 200")).json();
    assert!(half_width(&resampled, "B") >= half_width(&sandbox.fit(&fit).json(), "B"));
}

#[test]
fn the_headline_says_where_the_curve_misses_its_data() {
    let sandbox = Sandbox::new();
    let says = |form| {
        sandbox
            .run(&format!("fit {form} --format markdown"))
            .stdout
            .contains("misses the data")
    };
    assert!(says("guggenheim") && !says("water"));
}

#[test]
fn no_discrepant_set_is_hidden_among_many() {
    let mut data = "set,T (K),sigma (mN/m)\n".to_owned();
    for (set, row) in (0..40).flat_map(|set| (0..3).map(move |row| (set, row))) {
        let kelvin = f64::from(280 + set + 15 * row);
        let error = 0.1 * saw(set, 7) + 0.05 * saw(row + set, 11) - 3.0 * f64::from(set == 39);
        data += &format!("s{set},{kelvin},{}\n", iapws(kelvin) + error);
    }
    let sandbox = with_data(data);
    assert_eq!(
        sandbox.fit("wegner --data d.csv").json()["screening"][39]["discrepant"],
        true
    );
    assert!(
        sandbox
            .run("fit wegner --data d.csv")
            .stdout
            .contains("s39 is discrepant")
    );
}

#[test]
fn a_flag_for_the_method_overrides_that_of_a_study() {
    let sandbox = with_data(six_sets(6));
    sandbox.write(
        "s.toml",
        "format = 1\ndata = ['d.csv']\nindependent-errors = true",
    );
    for (flag, basis) in [
        ("", "independent-rows"),
        ("--set-offsets", "sets"),
        ("--set-offsets=false", "independent-rows"),
    ] {
        assert_eq!(
            sandbox.fit(&format!("wegner --study s.toml {flag}")).json()["error_basis"],
            basis
        );
    }
    (sandbox.fit("water --set-offsets --independent-errors")).refuses(&["--set-offsets"]);
}

#[test]
fn exact_data_and_sets_of_one_row_are_fitted() {
    for rows_in_set in [1, 4] {
        let mut data = "set,T (K),sigma (mN/m)\n".to_owned();
        for row in 0..24 {
            let kelvin = f64::from(280 + 15 * row);
            data += &format!("s{},{kelvin},{}\n", row / rows_in_set, iapws(kelvin));
        }
        let run = with_data(data).fit("water --data d.csv --set-offsets --round");
        assert_each(
            &run.exits(0).json(),
            "value",
            &[("B", 235.8), ("mu", 1.256)],
            1e-9,
        );
    }
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn real_sets_need_no_flags() {
    let sandbox = Sandbox::new();
    let fit = |name| format!("wegner --data @recommended '{}'", shared(name).display());
    let precise = fit("public/measurements/patek-2016.csv");
    assert_saved(&sandbox, &precise, "25C", [71.955, 0.030]);
    assert_saved(&sandbox, &precise, "250C", [26.014, 0.220]);
    let all = fit("public/measurements") + " --column set=doi";
    for (at, expected) in [
        ("-20C", [78.435, 0.200]),
        ("25C", [71.931, 0.054]),
        ("250C", [26.061, 0.419]),
    ] {
        let json = assert_saved(&sandbox, &all, at, expected);
        assert_near(&json["set_errors"]["offset"], 0.156, 1e-3);
    }
    sandbox
        .fit(&(fit("public/thermoml") + " --save archive.toml"))
        .exits(0);
}
