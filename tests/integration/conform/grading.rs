//! What passes and what does not: grades, refusals, pins and the conduct out of range.

use serde_json::Value;
use tensio::{AboveCritical, Catalogue, Conformance, ErrorKind, Grade, Model, Temperature};

use super::{Subject, TC, against, codes, finding, graded, passes, water, with_tc};
use crate::support::{Sandbox, assert_near, has_note};

/// Water, with `by` added in a stretch that holds no table row.
fn bumped(by: f64) -> impl Fn(f64) -> f64 {
    move |kelvin| {
        water(kelvin)
            + if (299.0..302.0).contains(&kelvin) {
                by
            } else {
                0.0
            }
    }
}

#[test]
fn each_grade_ends_at_its_figure() {
    // The stated uncertainty there is 0.36 mN/m.
    let edges = [
        (0.9e-9, "exact"),
        (1.1e-9, "printed"),
        (0.0049, "printed"),
        (0.0051, "uncertainty"),
        (0.359, "uncertainty"),
        (0.361, "fail"),
    ];
    for (by, grade) in edges {
        for by in [by, -by] {
            let json = against("water", bumped(by));
            assert_eq!(
                (&json["grade"], &json["passed"]),
                (&grade.into(), &(grade == "exact").into()),
                "{by}"
            );
            assert_near(&json["max_abs"], by.abs(), 1e-12);
        }
    }
}

#[test]
fn the_grade_uncertainty_also_needs_the_recommended_values() {
    // At 370 °C the table has 0.45 ± 0.10, and the equation gives 0.388.
    let at_370 = |by: f64| {
        against("water", move |kelvin| {
            water(kelvin)
                + if (kelvin - 643.15).abs() < 0.5 {
                    by
                } else {
                    0.0
                }
        })
    };
    assert_eq!(at_370(0.05)["grade"], "uncertainty");
    assert_eq!(at_370(-0.03)["grade"], "uncertainty");
    assert_eq!(at_370(-0.05)["grade"], "fail");
}

#[test]
fn a_negative_sigma_or_no_answer_is_the_grade_fail() {
    assert_eq!(
        against("water", |kelvin| water(kelvin) - 1e-8)["grade"],
        "fail"
    );
    assert_eq!(
        against("water", |kelvin| water(kelvin) - 1e-10)["grade"],
        "exact"
    );
    let silent = graded("water", |options| options.tolerance(1e9), |_, _| f64::NAN);
    assert_eq!(
        (&silent["grade"], &silent["passed"], &silent["max_abs"]),
        (&"fail".into(), &false.into(), &Value::Null)
    );
}

#[test]
fn a_grade_or_a_tolerance_may_be_asked_for() {
    assert!(passes(
        |options| options.require(Grade::Printed),
        bumped(0.004)
    ));
    assert!(!passes(
        |options| options.require(Grade::Printed),
        bumped(0.006)
    ));
    assert!(passes(|options| options.tolerance(0.01), bumped(0.009)));
    assert!(!passes(|options| options.tolerance(0.01), bumped(0.011)));
    assert!(!passes(|options| options.tolerance(1e-11), bumped(1e-10)));
    let low = |options: Conformance<'_>| {
        options
            .between(
                Temperature::from_celsius(0.0),
                Temperature::from_celsius(25.0),
            )
            .grade(bumped(5.0))
            .unwrap()
            .passed()
    };
    assert!(low(Conformance::to(&Model::builtin("water").unwrap())));
}

#[test]
fn a_wrong_number_passes_whatever_requirement_its_answers_meet() {
    let subjects: [Subject; 2] = [
        |kelvin| with_tc(kelvin, 647.097),
        |kelvin| water(kelvin - 0.01),
    ];
    for subject in subjects {
        assert_eq!(against("water", subject)["grade"], "printed");
        assert!(!passes(|plain| plain, subject));
        assert!(passes(|options| options.require(Grade::Printed), subject));
        assert!(passes(|options| options.tolerance(1.0), subject));
        assert!(passes(
            |options| options.require(Grade::Uncertainty),
            subject
        ));
    }
}

#[test]
fn a_refusal_fails_inside_the_range_and_warns_at_its_end() {
    let json = against("water", |kelvin| {
        if (kelvin - 300.0).abs() < 0.3 {
            f64::INFINITY
        } else {
            water(kelvin)
        }
    });
    assert_eq!(
        (&json["grade"], &json["passed"]),
        (&"exact".into(), &false.into())
    );
    assert_near(
        &finding(&json, "refuses-valid-point")["temperature"],
        300.0,
        0.3,
    );

    let json = against("water", |kelvin| {
        if kelvin >= TC {
            f64::NAN
        } else {
            water(kelvin)
        }
    });
    assert_eq!(
        (
            &json["passed"],
            &finding(&json, "refuses-endpoint")["temperature"]
        ),
        (&true.into(), &TC.into())
    );
    assert!(has_note(&json, "refuses-endpoint"));
    assert!(!passes(
        |plain| plain,
        |kelvin| if kelvin > 647.09 {
            f64::NAN
        } else {
            water(kelvin)
        }
    ));
}

#[test]
fn options_that_make_no_sense_are_errors() {
    let model = Model::builtin("water").unwrap();
    let to = || Conformance::to(&model);
    let options = [
        to().allow("unexplained"),
        to().allow("wrong-constant"),
        to().allow("wrong-constant:Tcc=647"),
        to().allow("wrong-constant:Tc=647.096"),
        to().allow("other-model:water"),
        to().allow("unit-factor:0.0685"),
        to().allow("interpolated:0"),
        to().require(Grade::Fail),
        to().tolerance(f64::NAN),
        to().tolerance(-1.0),
    ];
    for options in options {
        assert_eq!(
            options.grade(water).unwrap_err().kind(),
            ErrorKind::Usage,
            "{options:?}"
        );
    }
    assert!(
        Conformance::to(&Model::builtin("seawater").unwrap())
            .grade(water)
            .is_err()
    );
}

#[test]
fn conduct_out_of_range_is_described_and_graded_only_on_request() {
    let above = |value: Subject| {
        move |kelvin: f64| {
            if kelvin > TC {
                value(kelvin)
            } else {
                water(kelvin)
            }
        }
    };
    let behaviour = |json: &Value, zone: &str| {
        let zones = json["outside"].as_array().unwrap();
        zones
            .iter()
            .find(|conduct| conduct["zone"] == zone)
            .unwrap()["behaviours"][0]
            .clone()
    };
    let cases: [(Subject, &str, [bool; 2]); 4] = [
        (|_| f64::NAN, "nan", [true, false]),
        (|_| 0.0, "zero", [false, true]),
        (|_| -9999.0, "sentinel", [false, false]),
        (|kelvin| water(2.0 * TC - kelvin), "mirrors", [false, false]),
    ];
    for (value, word, verdicts) in cases {
        let json = against("water", above(value));
        assert_eq!(
            (&json["passed"], behaviour(&json, "above-critical")),
            (&true.into(), word.into())
        );
        let duties = [AboveCritical::Refuse, AboveCritical::Zero];
        assert_eq!(
            duties.map(|duty| passes(|options| options.above_critical(duty), above(value))),
            verdicts
        );
    }
    let clamped = |kelvin: f64| water(kelvin.max(273.16));
    assert_eq!(
        behaviour(&against("water", clamped), "extrapolated"),
        "clamps"
    );
    assert_eq!(
        behaviour(&against("water", water), "extrapolated"),
        "carries-on"
    );
    assert!(passes(|plain| plain, clamped));
    let strict = graded(
        "water",
        |options| options.grade_extrapolated(),
        |kelvin, _| clamped(kelvin),
    );
    assert_eq!(
        (codes(&strict), &strict["passed"]),
        (vec!["partial-range"], &false.into())
    );
}

#[test]
fn a_closure_may_panic_only_out_of_range() {
    let model = Model::builtin("water").unwrap();
    let up_to = |limit: f64| {
        Conformance::to(&model).grade(move |kelvin| {
            assert!(kelvin <= limit);
            water(kelvin)
        })
    };
    assert!(up_to(TC).unwrap().passed());
    assert_eq!(up_to(600.0).unwrap_err().kind(), ErrorKind::Subject);
}

#[test]
fn the_points_that_are_refused_or_not_graded_are_counted() {
    let sound = against("water", water);
    let json = against("water", |kelvin| {
        if [323.15, 373.15].contains(&kelvin) {
            f64::NAN
        } else {
            water(kelvin)
        }
    });
    assert_eq!(
        (&sound["refused"], &json["refused"]),
        (&0.into(), &2.into())
    );
    assert_eq!(sound["warnings"], serde_json::json!([]));

    let sandbox = Sandbox::new();
    sandbox.write(
        "holed.toml",
        "substance = \"water\"\nformula = \"sigma_w + 0 / (t - 50)\"\n",
    );
    let model = Catalogue::embedded()
        .model_from_file(sandbox.path("holed.toml"))
        .unwrap();
    let report = Conformance::to(&model).grade(water).unwrap();
    assert!(
        report.warnings()[0].contains("no value at 1 point"),
        "{report}"
    );
}

#[test]
fn a_tie_of_the_last_printed_digit_is_still_printed() {
    assert_eq!(
        against("water", |kelvin| water(kelvin) + 0.005)["grade"],
        "printed"
    );
}

#[test]
fn a_closure_may_work_in_units_of_its_own() {
    let model = Model::builtin("seawater").unwrap();
    let in_si = |celsius: f64, share: f64| super::seawater(celsius + 273.15, 1e3 * share) / 1e3;
    let inputs = Conformance::to(&model)
        .temperature_unit("C")
        .salinity_unit("kg/kg");
    let report = inputs.grade_saline(in_si).unwrap();
    assert!(
        !report.passed() && report.to_string().contains(".sigma_unit(\"N/m\")"),
        "{report}"
    );
    let report = inputs
        .clone()
        .sigma_unit("N/m")
        .grade_saline(in_si)
        .unwrap();
    assert!(report.passed() && report.findings().is_empty(), "{report}");
    assert!(inputs.sigma_unit("furlong").grade_saline(in_si).is_err());
}
