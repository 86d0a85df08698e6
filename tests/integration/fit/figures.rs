//! The figures of a report.

use super::*;
use crate::support::{finish, tensio};

#[test]
fn weighted_fit_to_the_water_table() {
    let json = fit("water --independent-errors");
    assert_eq!(json["converged"], true);
    assert_each(&json, "value", &TABLE_FIT, 5e-8);
    let errors = [("B", 0.292436), ("b", 0.0011757), ("mu", 0.00061582)];
    assert_each(&json, "standard_error", &errors, 2e-5);
    assert_near(&json["chi_square"], 5.049421, 5e-7);
    assert_eq!(json["degrees_of_freedom"], 72);
    assert_eq!(json["covariance_scaling"], "reduced-chi-square");
    assert_near(&json["covariance"][0][1], -3.3622434840e-4, 1e-11);
    assert_near(&json["correlation"][2][1], -0.9243123115, 1e-8);
    assert_near(
        &json["parameters"]["B"]["interval"][0],
        236.7681255739,
        1e-6,
    );
    assert_near(&json["parameters"]["mu"]["interval"][1], 1.2610493268, 1e-8);
    assert_near(&json["aicc"], -193.794654016, 1e-7);
    assert_near(&json["bic"], -185.096130133, 1e-7);
    assert_near(&json["statistics_before"]["rms"], 0.026683, 5e-7);
    assert_near(&json["cross_validation"]["error"], 0.30333085, 1e-6);
    assert_near(&json["cross_validation"]["rms"], 0.02711701, 1e-7);
    assert_eq!(json["cross_validation"]["left_out"], "temperature-blocks");
    assert_near(&json["autocorrelation"], 0.895951937, 1e-7);
    for (row, confidence, prediction) in [
        (5, 0.024571598, 0.098149935),
        (74, 0.001496365, 0.026438061),
    ] {
        assert_near(&json["rows"][row]["confidence"], confidence, 2e-9);
        assert_near(&json["rows"][row]["prediction"], prediction, 2e-9);
    }
}

#[test]
fn absolute_sigma_leaves_the_covariance_unscaled() {
    let json = fit("water --absolute-sigma --independent-errors");
    let errors = [("B", 1.10427), ("b", 0.0044396), ("mu", 0.0023254)];
    assert_each(&json, "standard_error", &errors, 3e-5);
    assert_eq!(json["covariance_scaling"], "absolute");
    assert_near(&json["rows"][5]["confidence"], 0.091225999, 2e-9);
    assert_near(&json["aicc"], 11.387449653, 1e-7);
    assert_near(&json["bic"], 18.001885824, 1e-7);
}

#[test]
fn unweighted_fits_with_a_free_and_a_fixed_exponent() {
    let json = fit("water --unweighted");
    let values = [("B", 237.206815), ("b", -0.62970508), ("mu", 1.2595156)];
    assert_each(&json, "value", &values, 5e-8);
    let errors = [("B", 0.215018), ("b", 0.00078886), ("mu", 0.00049140)];
    assert_each(&json, "standard_error", &errors, 2e-5);
    assert_near(&json["chi_square"], 0.029554, 5e-7);
    for arguments in ["water --fix mu=1.26", "fixed-exponent"] {
        let json = fit(&format!("{arguments} --unweighted"));
        assert_each(
            &json,
            "value",
            &[("B", 237.415293), ("b", -0.63044056)],
            1e-8,
        );
        assert_each(
            &json,
            "standard_error",
            &[("B", 0.039185), ("b", 0.00025487)],
            3e-5,
        );
        assert_eq!(json["parameter_names"], serde_json::json!(["B", "b"]));
    }
}

#[test]
fn bootstrap_agrees_with_scipy_and_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    let run = |threads: &str, arguments: &str| {
        let mut command = sandbox.command(&format!(
            "fit water --independent-errors --format json {arguments}"
        ));
        finish(command.env("RAYON_NUM_THREADS", threads)).exits(0)
    };
    let json = run("2", "--bootstrap 1500 --seed 1").json();
    assert_eq!(json["bootstrap"]["resampled"], "rows");
    assert_eq!(json["bootstrap"]["failed"], 0);
    // From 40,000 samples. With 1500, an end scatters by about 0.02 and the spread by 2 %.
    assert_near(&json["parameters"]["B"]["interval"][0], 236.814, 0.06);
    assert_near(&json["parameters"]["B"]["interval"][1], 237.802, 0.06);
    let spreads = [("B", 0.25036), ("b", 0.00093252), ("mu", 0.00057054)];
    assert_each(&json, "bootstrap_standard_error", &spreads, 0.07);

    let one = run("1", "--bootstrap 100 --seed 7");
    assert_eq!(one.stdout, run("5", "--bootstrap 100 --seed 7").stdout);
    let other = run("1", "--bootstrap 100 --seed 8").json();
    assert_ne!(one.json()["parameters"], other["parameters"]);
}

#[test]
fn whole_sets_are_resampled_and_left_out_when_there_are_enough() {
    // With a constant as the model, each figure follows from the 20 offsets of ±0.5.
    let mut data = "set,T (K),sigma (mN/m)\n".to_owned();
    for (set, row) in (0..20).flat_map(|set| (0..10).map(move |row| (set, row))) {
        data += &format!("s{set},{},{}\n", 300 + row, 70.5 - f64::from(set % 2));
    }
    let sandbox = Sandbox::new();
    sandbox
        .write("d.csv", data)
        .write("m.toml", model("c - 1e-9 * t", "c = 1"));
    let json = sandbox
        .fit("m.toml --data d.csv --bootstrap 1000 --independent-errors")
        .exits(0)
        .json();
    assert_eq!(json["bootstrap"]["resampled"], "sets");
    assert_each(
        &json,
        "bootstrap_standard_error",
        &[("c", 0.5 / 20_f64.sqrt())],
        0.08,
    );
    assert_each(
        &json,
        "standard_error",
        &[("c", 0.5 / 199_f64.sqrt())],
        1e-6,
    );
    assert_eq!(json["cross_validation"]["left_out"], "sets");
    assert_near(&json["cross_validation"]["error"], 0.5 * 20.0 / 19.0, 1e-7);
}

#[test]
fn bootstrap_samples_that_fail_are_counted() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        "T (K),sigma (mN/m)\n280,74.7\n300,71.6\n320,68.5\n",
    );
    sandbox.write("m.toml", model("a + b * t", "a = 1, b = 1"));
    let json = sandbox
        .fit("m.toml --data d.csv --bootstrap 900")
        .exits(0)
        .json();
    // One sample in nine is the same row three times, which gives no slope.
    assert_near(&json["bootstrap"]["failed"], 100.0, 30.0);
    assert!(has_note(&json, "failed-samples"));
}

#[test]
fn independent_noise_raises_no_warning_and_widens_the_band_of_too_small_a_u() {
    let noise = [
        3, 1, -4, 1, -5, 9, -2, -6, 5, 3, -5, 8, -9, -7, 9, 3, -2, 3, -8, 4,
    ];
    let mut data = "T (K),sigma (mN/m)\n".to_owned();
    for (row, noise) in (0..).zip(noise) {
        let kelvin = 280.0 + 18.0 * f64::from(row);
        data += &format!("{kelvin},{}\n", iapws(kelvin) + 0.01 * f64::from(noise));
    }
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", data);
    let run = |options| {
        sandbox
            .fit(&format!("water --data d.csv {options}"))
            .exits(0)
    };
    assert_eq!(run("--uncertainty 0.11").stderr, "");
    // The scatter is about 0.06, so the mean of 20 rows is good to about 0.026 at 95 %.
    let json = run("--uncertainty 0.002").json();
    assert!(json["rows"][10]["confidence"].as_f64().unwrap() > 0.024);
}

#[test]
fn the_report_names_its_bands_and_its_convention() {
    let sandbox = Sandbox::new();
    let table = sandbox.run("fit water --out r").exits(0).stdout;
    assert!(
        table
            .replace("\n            ", "")
            .contains("as an error that all its rows share")
    );
    assert!(table.lines().all(|line| line.chars().count() <= 80));
    let plot = sandbox.read("r/residuals-after.svg");
    assert!(plot.contains("95 % confidence band") && plot.contains("95 % prediction band"));
    assert!(sandbox.read("r/report.md").contains("residuals-before.svg"));
    assert_eq!(
        tensio("fit water --format csv")
            .exits(0)
            .stdout
            .lines()
            .count(),
        76
    );
    assert!(
        tensio("fit cubic --format junit")
            .exits(1)
            .stdout
            .contains("<failure")
    );
}

/// A long file is evaluated in blocks, and its folds are fitted to a few points for all the rows. Copies of the
/// same rows have the same best fit and the same folds as those rows alone.
#[test]
fn a_long_file_gives_the_figures_of_its_distinct_rows() {
    let rows = String::from_iter((0..100).map(|row| {
        let kelvin = f64::from(280 + 3 * row);
        let error = 0.01 * f64::from(row * 37 % 11 - 5);
        format!("{kelvin},{:.4},0.1\n", iapws(kelvin) + error)
    }));
    let [short, long] = [1, 210].map(|copies| {
        let sandbox = Sandbox::new();
        sandbox.write(
            "d.csv",
            format!("T (K),sigma (mN/m),U (mN/m)\n{}", rows.repeat(copies)),
        );
        sandbox.fit("water --data d.csv").exits(0).json()
    });
    for (pointer, share) in [
        ("/parameters/B/value", 1e-9),
        ("/parameters/mu/value", 1e-9),
        ("/cross_validation/error", 1e-4),
        ("/rows/99/residual", 1e-6),
    ] {
        let expected = short.pointer(pointer).unwrap().as_f64().unwrap();
        assert_near(
            long.pointer(pointer).unwrap(),
            expected,
            share * expected.abs(),
        );
    }
    assert_eq!(
        long["rows"][20999]["confidence"],
        long["rows"][99]["confidence"]
    );
}

/// The search is on a few points that stand for the rows, and most of these rows are in one cell.
#[test]
fn rows_that_crowd_together_still_determine_every_parameter() {
    let mut data = format!("T (K),sigma (mN/m)\n600,{}\n", iapws(600.0));
    for row in 0..1200 {
        let kelvin = 290.0 + 0.002 * f64::from(row);
        data += &format!("{kelvin:.3},{}\n", iapws(kelvin));
    }
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", data);
    let json = sandbox.fit("water --data d.csv").exits(0).json();
    assert_each(
        &json,
        "value",
        &[("B", 235.8), ("b", -0.625), ("mu", 1.256)],
        1e-6,
    );
    assert!(json["cross_validation"]["rms"].as_f64().unwrap() < 0.01);
}
