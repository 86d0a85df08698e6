//! The errors that the rows of a data set share.
//!
//! The expected figures for `six_sets` are from a separate calculation with numpy and scipy, which
//! builds and inverts the full covariance matrix of the rows.

use super::*;
use crate::support::shared;

/// Numbers from −0.5 to 0.5 that look like noise.
fn saw(index: u32, period: u32) -> f64 {
    f64::from(index * 37 % period) / f64::from(period - 1) - 0.5
}

/// Synthetic sets of 4 to 9 rows, each with an offset, a slope, and unequal uncertainties. Those
/// from `first_relative` on are relative to 72.74 mN/m at 20 °C.
fn six_sets(is_seawater: bool, first_relative: u32) -> String {
    let mut text = "set,T (K),S (g/kg),sigma (mN/m),U (mN/m),\
                    reference_temperature (°C),reference_sigma (mN/m)\n"
        .to_owned();
    for (set, row) in (0..6).flat_map(|set| (0..4 + set).map(move |row| (set, row))) {
        let (step, salinity) = match is_seawater {
            true => (4, f64::from(10 + 15 * ((row * 3 + set) % 7))),
            false => (30, 0.0),
        };
        let kelvin = f64::from(280 + 10 * set + step * row);
        let u = 0.1 + 0.05 * f64::from((set + row) % 3);
        let salt = 1.0 + 3.766e-4 * salinity + 2.347e-6 * salinity * (kelvin - 273.15);
        let sigma = iapws(kelvin) * salt
            + 0.6 * saw(set, 7)
            + 0.004 * saw(set + 2, 5) * (kelvin - 300.0)
            + u * saw(10 * set + row * row, 11);
        let reference = if set < first_relative {
            ","
        } else {
            "20,72.74"
        };
        text += &format!("s{set},{kelvin},{salinity},{sigma:.4},{u:.2},{reference}\n");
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
    assert_near(&point["sigma"], sigma, 1e-4);
    assert_near(&point["uncertainty"], u, 1e-4);
    json
}

#[track_caller]
fn assert_errors(json: &Value, expected: [f64; 3]) {
    for (key, value) in ["scatter", "offset", "slope"].into_iter().zip(expected) {
        assert_near(&json["set_errors"][key], value, 2e-4 * value);
    }
}

fn half_width(json: &Value, name: &str) -> f64 {
    let end = |side: usize| json["parameters"][name]["interval"][side].as_f64().unwrap();
    (end(1) - end(0)) / 2.0
}

#[test]
fn by_default_only_the_uncertainty_allows_for_the_sets() {
    let sandbox = with_data(six_sets(false, 6));
    let json = assert_saved(&sandbox, "water --data d.csv", "25C", [71.895987, 0.317665]);
    assert_errors(&json, [0.630355, 0.222513, 0.00169493]);
    assert!((half_width(&json, "B") - 15.23095).abs() < 3e-3);
    assert!(has_note(&json, "sets-differ") && json["error_basis"] == "sets");

    let plain = sandbox
        .fit("water --data d.csv --independent-errors")
        .json();
    assert_each(
        &plain,
        "value",
        &[("B", 232.11356), ("mu", 1.2439244)],
        1e-7,
    );
    assert_eq!(json["covariance"], plain["covariance"]);
    for key in ["value", "standard_error"] {
        assert_eq!(json["parameters"]["B"][key], plain["parameters"]["B"][key]);
    }
    assert!(has_note(&plain, "independent-rows"));
}

#[test]
fn set_offsets_fits_a_formula_that_is_not_linear() {
    let sandbox = with_data(six_sets(false, 6));
    let fit = "water --data d.csv --set-offsets";
    let json = assert_saved(&sandbox, fit, "25C", [71.917270, 0.280556]);
    assert_errors(&json, [0.630355, 0.222513, 0.00169493]);
    let values = [("B", 235.160822), ("b", -0.62357747), ("mu", 1.2547137)];
    assert_each(&json, "value", &values, 1e-6);
    assert_each(
        &json,
        "standard_error",
        &[("B", 2.349058), ("mu", 0.00728888)],
        2e-4,
    );
    assert_near(&json["cross_validation"]["rms"], 0.261611, 1e-5);
    let offsets = [
        -0.227250, -0.104950, 0.217230, 0.128110, -0.158150, 0.308827,
    ];
    for (set, offset) in offsets.into_iter().enumerate() {
        assert_near(&json["screening"][set]["offset"], offset, 1e-5);
    }
}

#[test]
fn absolute_sigma_holds_the_scatter_at_the_stated_uncertainty() {
    let sandbox = with_data(six_sets(false, 6));
    let fit = "water --data d.csv --set-offsets --absolute-sigma";
    let json = assert_saved(&sandbox, fit, "25C", [71.914554, 0.281272]);
    assert_errors(&json, [1.0, 0.218043, 0.00170016]);
}

#[test]
fn seawater_has_the_same_errors() {
    let sandbox = with_data(six_sets(true, 6));
    let at = "25C --salinity 35";
    assert_saved(&sandbox, "seawater --data d.csv", at, [73.044421, 0.162296]);
    let fit = "seawater --data d.csv --set-offsets";
    let json = assert_saved(&sandbox, fit, at, [73.079532, 0.030699]);
    assert_errors(&json, [0.612309, 0.209165, 0.00219599]);
}

#[test]
fn a_rescaled_set_has_a_free_offset() {
    let sandbox = with_data(six_sets(false, 4));
    let fit = "water --data d.csv --rescale-to 20C=72.74";
    let json = assert_saved(
        &sandbox,
        &format!("{fit} --set-offsets"),
        "25C",
        [71.895442, 0.360468],
    );
    assert_errors(&json, [0.629380, 0.207099, 0.00168562]);
    assert_eq!(json["screening"][5]["weight_share"], 0.0);

    // With or without --set-offsets, the band is about that of the absolute sets alone.
    let band = |options: &str| {
        let json = sandbox.fit(&format!("{fit} {options}")).json();
        json["rows"][1]["confidence"].as_f64().unwrap()
    };
    let absolute_alone = band("--exclude-set s4 --exclude-set s5 --set-offsets");
    assert!(band("") > 0.95 * absolute_alone && band("--set-offsets") > 0.95 * absolute_alone);
    assert!(has_note(
        &sandbox.fit("water --data d.csv").json(),
        "not-rescaled"
    ));
}

#[test]
fn with_one_absolute_set_or_none_the_stated_uncertainty_limits_the_band() {
    for (absolute, caveat) in [(1, "one-absolute-set"), (0, "no-absolute-set")] {
        let sandbox = with_data(six_sets(false, absolute));
        for option in ["", "--set-offsets"] {
            let run = sandbox.fit(&format!(
                "water --data d.csv --rescale-to 20C=72.74 {option}"
            ));
            let json = run.exits(0).json();
            assert!(has_note(&json, caveat));
            assert!(json["rows"][1]["confidence"].as_f64().unwrap() >= 0.1);
        }
    }
}

#[test]
fn one_set_is_never_better_than_it_claims_to_be() {
    let sandbox = Sandbox::new();
    let json = sandbox
        .fit("water --set-offsets --save s.toml")
        .exits(0)
        .json();
    assert!(json["set_errors"].is_null() && json["screening"][0]["offset"].is_null());
    assert!(has_note(&json, "offsets-without-effect"));
    assert_eq!(
        json["parameters"],
        fit("water --independent-errors")["parameters"]
    );
    // The last is the least U of the table: near Tc the formula cannot follow a shared error.
    for (row, at, band) in [
        (5, "25C", 0.379831),
        (40, "200C", 0.229399),
        (74, "370C", 0.1),
    ] {
        assert_near(&json["rows"][row]["confidence"], band, 1e-6);
        let saved = sandbox
            .run(&format!("eval s.toml {at} --format json"))
            .json();
        // A saved coverage factor is at least 2, and Student's t is 1.993 here.
        assert_near(&saved["points"][0]["uncertainty"], band, 0.004 * band);
    }
}

/// 20 sets at 70 ± 0.5 with hardly any scatter, so every figure follows from those offsets.
#[test]
fn sets_without_scatter_give_the_interval_of_their_means() {
    let mut data = "set,T (K),sigma (mN/m)\n".to_owned();
    for (set, row) in (0..20).flat_map(|set| (0..10).map(move |row| (set, row))) {
        data += &format!("s{set},{},{}\n", 300 + row, 70.5 - f64::from(set % 2));
    }
    let sandbox = with_data(data);
    sandbox.write("m.toml", model("c - 1e-9 * t", "c = 1"));
    let deviation = 0.5 * (20.0_f64 / 19.0).sqrt();
    for option in ["", "--set-offsets"] {
        let json = sandbox
            .fit(&format!("m.toml --data d.csv {option}"))
            .exits(0)
            .json();
        assert_near(&json["set_errors"]["offset"], deviation, 1e-3);
        let expected = 2.093024 * deviation / 20_f64.sqrt();
        assert!((half_width(&json, "c") - expected).abs() < 1e-3);
        assert_near(&json["screening"][0]["offset"], 0.5, 1e-4);
        assert_near(&json["screening"][0]["weight_share"], 0.05, 1e-12);
    }
    let json = sandbox
        .fit("m.toml --data d.csv --set-offsets --bootstrap 400")
        .json();
    assert_each(
        &json,
        "bootstrap_standard_error",
        &[("c", 0.5 / 20_f64.sqrt())],
        0.1,
    );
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
fn a_set_that_carries_most_of_the_weight_is_named() {
    let mut data = "set,T (K),sigma (mN/m)\n".to_owned();
    for row in 0..40 {
        let (set, kelvin) = (if row < 30 { 0 } else { row / 2 }, f64::from(280 + 2 * row));
        let error = 0.4 * saw(set, 7) + 0.05 * saw(row, 11);
        data += &format!("s{set},{kelvin},{}\n", iapws(kelvin) + error);
    }
    let sandbox = with_data(data);
    let json = sandbox.fit("fixed-exponent --data d.csv").json();
    assert_near(&json["screening"][0]["weight_share"], 0.75, 1e-12);
    assert!(note(&json, "dominant-set").unwrap().contains("75 %"));
    assert!(!has_note(
        &sandbox
            .fit("fixed-exponent --data d.csv --set-offsets")
            .json(),
        "dominant-set"
    ));
    (sandbox.fit("water --set-offsets --independent-errors")).refuses(&["--set-offsets"]);
}

/// The variances and the constants are those of statsmodels' MixedLM.
#[test]
#[ignore = "needs TENSIO_SHARED"]
fn the_real_sets_give_the_figures_of_a_mixed_model() {
    let files = ["vins-2017", "patek-2016", "other-laboratories"].map(|name| {
        format!(
            "'{}'",
            shared(&format!("public/measurements/{name}.csv")).display()
        )
    });
    let sandbox = Sandbox::new();
    for (screening, errors, [scale, b1, b2], curve, plain) in [
        (
            "",
            [0.18751, 0.45395, 0.003923],
            [323.61, -0.7507, 0.0644],
            [[78.5212, 0.2651], [71.8499, 0.1290], [62.6548, 0.2305]],
            [71.8810, 0.2172],
        ),
        (
            "--max-residual 1",
            [0.070965, 0.20990, 0.015312],
            [309.44, -0.6620, -0.0148],
            [[78.5659, 0.2406], [71.8965, 0.0647], [62.6409, 0.2435]],
            [71.9397, 0.1738],
        ),
    ] {
        let data = files.join(" ");
        let fit = format!("wegner --data {data} --column set=doi --unweighted {screening}");
        assert_errors(&assert_saved(&sandbox, &fit, "25C", plain), errors);
        for (at, expected) in ["-20C", "25C", "80C"].into_iter().zip(curve) {
            let json = assert_saved(&sandbox, &format!("{fit} --set-offsets"), at, expected);
            assert_near(&json["parameters"]["B"]["value"], scale, 5e-3);
            assert_near(&json["parameters"]["b1"]["value"], b1, 5e-5);
            assert_near(&json["parameters"]["b2"]["value"], b2, 5e-5);
        }
    }
}
