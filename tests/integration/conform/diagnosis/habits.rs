//! What public code does: rounded factors and constants, confused inputs, and error values.

use crate::conform::{TC, against, assert_constants, codes, finding, graded, passes, water};
use crate::support::assert_near;

/// From the definitions of the pound, the standard gravity and the foot.
const TO_POUNDS_PER_FOOT: f64 = 0.3048 / (0.453_592_37 * 9.806_65);

#[test]
fn a_rounded_factor_of_a_unit_is_named_and_can_be_pinned() {
    for (unit, right, typed) in [
        ("lbf/ft", TO_POUNDS_PER_FOOT, 0.068_521_766),
        ("lbf/ft", TO_POUNDS_PER_FOOT, 1.0 / 14.59),
        ("lbf/in", TO_POUNDS_PER_FOOT / 12.0, 0.005_71),
    ] {
        let subject = |kelvin| water(kelvin) / 1000.0 * typed;
        let json = against("water", subject);
        assert_eq!(codes(&json), ["sigma-unit", "unit-factor"], "{typed}");
        assert_eq!(finding(&json, "sigma-unit")["unit"], unit);
        let found = finding(&json, "unit-factor");
        assert_near(&found["expected"], right, 1e-15);
        assert_near(&found["actual"], typed, 1e-11);
        let pins = [
            &format!("sigma-unit:{unit}"),
            found["allow"].as_str().unwrap(),
        ];
        let pinned = |share: f64| {
            passes(
                |options| options.allow(pins[0]).allow(pins[1]),
                |kelvin| share * subject(kelvin),
            )
        };
        assert!(pinned(1.0) && !pinned(1.000_001), "{pins:?}");
    }
}

#[test]
fn a_correlation_is_recognised_with_its_constants_as_they_are_cited() {
    let cited = |share: f64| {
        graded(
            "seawater",
            |plain| plain,
            move |kelvin, s| {
                let t = kelvin - 273.15;
                water(kelvin) * (1.0 + (0.000_226 * t + 0.009_46) * (1.0 + 0.0331 * s * share).ln())
            },
        )
    };
    for json in [cited(1.0), cited(1e-3)] {
        let found = finding(&json, "other-model");
        assert_eq!(found["model"], "sharqawy-2010");
        assert!(
            found["message"]
                .as_str()
                .unwrap()
                .contains("rounded to 3 digits")
        );
        assert_constants(
            &json,
            &[("a1", 0.000_226), ("a2", 0.009_46), ("a3", 0.0331)],
        );
    }
    assert!(!codes(&cited(1.0)).contains(&"salinity-unit"));
    let message = finding(&cited(1e-3), "salinity-unit")["message"].to_string();
    assert!(message.contains("1000 times too small"), "{message}");
}

#[test]
fn kelvin_in_a_term_that_wants_celsius_is_said_to_be_that() {
    let says_so = |zero: f64| {
        let json = graded(
            "seawater",
            |plain| plain,
            |kelvin, s| water(kelvin) * (1.0 + 3.766e-4 * s + 2.347e-6 * s * (kelvin - zero)),
        );
        finding(&json, "wrong-constant")["message"]
            .to_string()
            .contains("kelvin in place of °C")
    };
    assert!(says_so(0.0) && !says_so(100.0));
}

#[test]
fn an_error_value_above_the_critical_point_is_no_clamp() {
    let above = |value: f64| {
        let json = against(
            "water",
            |kelvin| if kelvin > TC { value } else { water(kelvin) },
        );
        let zones = json["outside"].as_array().unwrap();
        zones
            .iter()
            .find(|conduct| conduct["zone"] == "above-critical")
            .unwrap()["description"]
            .clone()
    };
    assert_eq!(above(2015.0), "gives 2015, which may be a sentinel");
    assert_eq!(above(1e-6), "clamps");
}

#[test]
fn a_slip_in_the_scale_is_not_taken_for_a_factor_of_the_unit() {
    let scaled = |factor: f64| {
        let in_pounds = move |kelvin, _| water(kelvin) / 1000.0 * factor;
        graded("water", |options| options.sigma_unit("lbf/ft"), in_pounds)
    };
    assert_eq!(
        codes(&scaled(TO_POUNDS_PER_FOOT * 235.9 / 235.8)),
        ["unexplained"]
    );
    for typed in [
        0.3048 / 4.448,
        0.3048 / (0.453_592_37 * 9.81),
        0.224_809 / 3.280_84,
    ] {
        assert_eq!(codes(&scaled(typed)), ["unit-factor"], "{typed}");
    }
}
