//! What a verdict covers: `--from` and `--to`, relative tolerances, and the stretches of a report.

use serde_json::{Value, json};
use tensio::{Conformance, Model, Temperature};

use super::{TC, against, graded, passes, seawater, water};
use crate::support::{Sandbox, assert_near, has_note, warns};

fn between(from: f64, to: f64, subject: impl Fn(f64) -> f64) -> Value {
    let [from, to] = [from, to].map(Temperature::from_celsius);
    graded(
        "water",
        |options| options.between(from, to),
        |kelvin, _| subject(kelvin),
    )
}

fn when_supercooled(value: impl Fn() -> f64) -> impl Fn(f64) -> f64 {
    move |kelvin| {
        if kelvin < 273.15 {
            value()
        } else {
            water(kelvin)
        }
    }
}

fn line(kelvin: f64) -> f64 {
    76.1 - 0.155 * (kelvin - 273.15)
}

#[test]
fn a_window_that_reaches_the_extrapolated_zone_has_it_graded() {
    let zero = when_supercooled(|| 0.0);
    assert_eq!(between(-20.0, 0.01, &zero)["passed"], false);
    let whole = against("water", &zero);
    assert!(whole["passed"] == true && whole["graded_range"] == json!([273.16, TC]));
    let sound = between(-20.0, 40.0, water);
    assert!(sound["passed"] == true && sound["graded_range"] == json!([253.15, 313.15]));
    assert_eq!(sound["warnings"], json!([]));
}

#[test]
fn a_refusal_or_an_abort_in_that_zone_is_a_warning() {
    let refusing = between(-20.0, 40.0, when_supercooled(|| f64::NAN));
    assert!(refusing["passed"] == true && has_note(&refusing, "refuses-extrapolated"));
    assert_eq!(refusing["graded_range"], json!([273.15, 313.15]));
    let aborting = between(-20.0, 40.0, when_supercooled(|| panic!("too cold")));
    assert!(aborting["passed"] == true && has_note(&aborting, "refuses-extrapolated"));
    let zero_then_abort = |kelvin| {
        assert!(kelvin >= 263.15);
        when_supercooled(|| 0.0)(kelvin)
    };
    let json = between(-20.0, 40.0, zero_then_abort);
    assert!(json["passed"] == false && json["graded_range"][0] == 263.15);
    assert_eq!(between(-20.0, -5.0, |_| f64::NAN)["passed"], false);

    let strictly_above = |kelvin| {
        if kelvin > 273.16 {
            water(kelvin)
        } else {
            f64::NAN
        }
    };
    assert_eq!(between(-20.0, 40.0, strictly_above)["passed"], true);
    assert!(!passes(
        |options| options.grade_extrapolated(),
        when_supercooled(|| f64::NAN)
    ));
}

#[test]
fn the_part_of_a_window_that_is_out_of_range_is_named() {
    let cold = between(-40.0, 40.0, when_supercooled(|| -3500.0));
    assert!(cold["passed"] == false && warns(&cold, "nothing below 248.15 K (-25 °C) was graded"));
    let hot = between(300.0, 500.0, water);
    assert!(hot["passed"] == true && warns(&hot, "nothing above 647.096 K"));
    assert!(between(400.0, 500.0, water)["graded_range"].is_null());
}

#[test]
fn a_tolerance_may_be_a_share_of_sigma() {
    let rippled = |share: f64| move |kelvin: f64| water(kelvin) * (1.0 + share * kelvin.sin());
    assert!(passes(
        |options| options.tolerance_percent(2.0),
        rippled(0.0199)
    ));
    assert!(!passes(
        |options| options.tolerance_percent(2.0),
        rippled(0.0201)
    ));
    // Near Tc, σ is smaller than this.
    assert!(!passes(
        |options| options.tolerance_percent(2.0),
        |kelvin| water(kelvin) + 0.01
    ));
    let json = graded(
        "water",
        |options| options.tolerance_percent(2.0),
        |kelvin, _| water(kelvin),
    );
    assert!(json["tolerance"].is_null() && json["tolerance_percent"] == 2.0);
}

#[test]
fn a_pass_gives_its_reason_and_its_range() {
    let model = Model::builtin("water").unwrap();
    let [from, to] = [0.01, 40.0].map(Temperature::from_celsius);
    let report = Conformance::to(&model)
        .between(from, to)
        .tolerance(0.5)
        .grade(line)
        .unwrap();
    let text = report.to_string();
    assert!(
        report.passed() && text.contains("by at most 0.5 mN/m") && text.contains("to 313.15 K"),
        "{text}"
    );
    assert_eq!(report.graded_range(), Some([from, to]));
    assert!((report.max_abs().unwrap() - 0.452).abs() < 5e-4);
}

#[test]
fn the_stretches_within_the_uncertainty_end_where_the_subject_leaves_it() {
    // The stated uncertainty is between 0.1 and 0.38 mN/m.
    let off = |kelvin: f64| {
        water(kelvin)
            + if (300.0..400.0).contains(&kelvin) {
                0.4
            } else {
                0.09
            }
    };
    let stretches = &against("water", off)["within_uncertainty"];
    assert_eq!(stretches.as_array().unwrap().len(), 2);
    assert!(stretches[0][0] == 273.16 && stretches[1][1] == TC);
    assert_near(&stretches[0][1], 299.875, 0.125);
    assert_near(&stretches[1][0], 400.125, 0.125);
    assert_eq!(against("water", |_| 100.0)["within_uncertainty"], json!([]));
}

#[test]
fn seawater_is_within_the_uncertainty_only_where_every_salinity_is() {
    let fresh_when_hot =
        |kelvin, salinity| seawater(kelvin, if kelvin > 320.0 { 0.0 } else { salinity });
    let stretches = &graded("seawater", |plain| plain, fresh_when_hot)["within_uncertainty"];
    assert_eq!(stretches.as_array().unwrap().len(), 1);
    assert_near(&stretches[0][1], 319.5, 0.5);
}

/// Water's equation, valid from 280 to 300 K and from 320 to 340 K, and extrapolated on to 360 K.
fn on_two_ranges(flags: &str) -> Value {
    let model = "substance = 'water'\nformula = 'sigma_w'\n\
        regions = [{ range = ['280 K', '300 K'] }, { range = ['320 K', '340 K'] }, \
        { range = ['340 K', '360 K'], ends = '(]', status = 'extrapolated' }]";
    let rows = (280..=360).map(|kelvin| format!("{kelvin},{}\n", water(kelvin.into())));
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", model);
    sandbox.write(
        "a.csv",
        "T (K),sigma (mN/m)\n".to_owned() + &String::from_iter(rows),
    );
    sandbox
        .run(&format!(
            "conform m.toml --values a.csv --format json {flags}"
        ))
        .json()
}

#[test]
fn a_window_that_starts_above_the_valid_range_has_the_zone_there_graded() {
    assert_eq!(
        on_two_ranges("--from 345K")["graded_range"],
        json!([345.0, 360.0])
    );
    assert_eq!(
        on_two_ranges("--from 330K")["graded_range"],
        json!([330.0, 340.0])
    );
}

#[test]
fn a_hole_in_the_range_is_named_if_the_window_reaches_into_it() {
    let hole = "nothing between 300 K";
    assert!(warns(&on_two_ranges("--from 290K --to 330K"), hole));
    assert!(!warns(&on_two_ranges("--from 280K --to 300K"), hole));
}
