//! What a verdict covers: `--from` and `--to`, relative tolerances, and the stretches of a report.

use serde_json::{Value, json};
use tensio::{Conformance, ErrorKind, Model, Salinity, Temperature};

use super::{TC, against, graded, passes, seawater, water};
use crate::support::{Run, Sandbox, assert_near, tensio};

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
fn every_point_of_a_window_must_be_answered_or_pinned() {
    let refusing = when_supercooled(|| f64::NAN);
    assert_eq!(between(-20.0, 1.0, &refusing)["passed"], false);
    let [from, to] = [-20.0, 1.0].map(Temperature::from_celsius);
    let pin = "refuses-valid-point:-20C..0C";
    assert!(passes(
        |options| options.between(from, to).allow(pin),
        &refusing
    ));
    assert!(!passes(|options| options.grade_extrapolated(), &refusing));

    let model = Model::builtin("water").unwrap();
    let aborting =
        (Conformance::to(&model).between(from, to)).grade(when_supercooled(|| panic!("too cold")));
    assert_eq!(aborting.unwrap_err().kind(), ErrorKind::Subject);
}

#[test]
fn the_end_of_the_range_must_be_answered_if_the_window_names_it() {
    let open = |kelvin| if kelvin < TC { water(kelvin) } else { f64::NAN };
    let [from, to] = [600.0, TC].map(Temperature::from_kelvin);
    assert!(passes(|plain| plain, open));
    assert!(!passes(|options| options.between(from, to), open));
    assert!(passes(
        |options| options.between(from, to).allow("refuses-endpoint"),
        open
    ));
}

#[test]
fn a_window_that_is_partly_out_of_range_is_refused() {
    tensio("conform water --from -40C --python 1").refuses(&["below 248.15 K (-25 °C)"]);
    tensio("conform water --to 500C --python 1").refuses(&["above 647.096 K"]);
}

#[test]
fn a_range_of_salinities_is_all_that_is_graded() {
    let ocean = |limit: f64| {
        let [from, to] = [0.0, 42.0].map(Salinity::from_grams_per_kilogram);
        graded(
            "seawater",
            |options| options.salinity_range(from, to),
            move |kelvin, salinity| seawater(kelvin, salinity.min(limit)),
        )
    };
    let json = ocean(42.0);
    assert!(json["passed"] == true && json["salinity_range"] == json!([0.0, 42.0]));
    assert_eq!(ocean(41.99)["passed"], false);

    let rows = (275..=365).step_by(5).map(f64::from).flat_map(|kelvin| {
        [10.0, 25.0, 40.0].map(|s| format!("{kelvin},{s},{}\n", seawater(kelvin, s)))
    });
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.csv",
        format!(
            "T (K),S (g/kg),sigma (mN/m)\n{}300,90,1\n",
            String::from_iter(rows)
        ),
    );
    let run = |flags: &str| {
        sandbox.run(&format!(
            "conform seawater --values a.csv --from 1C {flags}"
        ))
    };
    run("--salinity-range 0 40").exits(0);
    let cold = sandbox.run("conform seawater --values a.csv --salinity-range 0 40 --allow-partial");
    assert!(!cold.exits(0).stdout.contains("but not"));
    let model = Model::builtin("seawater").unwrap();
    let [from, to] = [0.0, 42.0].map(Salinity::from_grams_per_kilogram);
    let report = (Conformance::to(&model).salinity_range(from, to)).grade_saline(seawater);
    let headline = report.unwrap().to_string();
    assert!(
        headline.contains("but not from 248.15 K (-25 °C) to 274.15 K (1 °C), at 38 to 42 g/kg"),
        "{headline}"
    );
    run("--salinity-range 0 89").exits(1);
    run("--salinity-range 0 200").refuses(&["131 g/kg"]);
    run("--salinity-range 40 0").refuses(&["the lower first"]);
    run("--salinity-range 40").refuses(&["two salinities"]);
    tensio("conform water --salinity-range 0 40 --python 1").refuses(&["no salinity"]);
    let suite = "[[subject]]\nmodel = 'seawater'\nvalues = 'a.csv'\nfrom = '1C'\nsalinity-range = [0, 40]\n";
    sandbox
        .write("suite.toml", suite)
        .run("conform --suite suite.toml")
        .exits(0);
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
fn on_two_ranges(flags: &str) -> Run {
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
    sandbox.run(&format!(
        "conform m.toml --values a.csv --format json {flags}"
    ))
}

#[test]
fn a_window_that_starts_above_the_valid_range_has_the_zone_there_graded() {
    assert_eq!(
        on_two_ranges("--from 345K").json()["graded_range"],
        json!([345.0, 360.0])
    );
    assert_eq!(
        on_two_ranges("--from 330K").json()["graded_range"],
        json!([330.0, 340.0])
    );
}

#[test]
fn a_hole_in_the_range_is_refused_if_the_window_reaches_into_it() {
    let hole = "nothing between 300 K";
    on_two_ranges("--from 290K --to 330K").refuses(&[hole]);
    on_two_ranges("--from 280K --to 300K").exits(0);
}
