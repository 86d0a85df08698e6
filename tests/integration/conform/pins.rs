//! `--allow` lets one known fault pass, and no other.

use tensio::{Conformance, Temperature};

use super::{
    Subject, TC, against, assert_constants, codes, finding, findings, graded, iapws_form, passes,
    seawater, water, with_tc,
};
use crate::support::{assert_near, has_note};

#[test]
fn a_gap_between_two_regions_is_a_refusal_that_can_be_pinned() {
    let refusing = |at: &'static [f64]| {
        move |kelvin, salinity| {
            if at.contains(&kelvin) {
                f64::NAN
            } else {
                seawater(kelvin, salinity)
            }
        }
    };
    let json = graded("seawater", |plain| plain, refusing(&[274.15]));
    assert_eq!(
        (&json["grade"], &json["passed"]),
        (&"exact".into(), &false.into())
    );
    assert_eq!(finding(&json, "refuses-valid-point")["temperature"], 274.15);

    let pinned = |at| {
        graded(
            "seawater",
            |options| options.allow("refuses-valid-point:1C"),
            refusing(at),
        )
    };
    assert_eq!(pinned(&[274.15])["passed"], true);
    assert_eq!(pinned(&[274.15, 293.15])["passed"], false);
    assert!(pinned(&[])["passed"] == true && has_note(&pinned(&[]), "pin-gone"));
}

#[test]
fn a_pin_allows_just_its_own_fault() {
    let pinned = |constants: [f64; 4]| {
        graded(
            "water",
            |options| options.allow("wrong-constant:Tc=647.15"),
            move |kelvin, _| iapws_form(kelvin, constants),
        )
    };
    let json = pinned([647.15, 235.8, -0.625, 1.256]);
    assert_eq!(
        (&json["passed"], &json["grade"], &json["grade_as_allowed"]),
        (&true.into(), &"uncertainty".into(), &"exact".into())
    );
    assert_eq!(pinned([647.151, 235.8, -0.625, 1.256])["passed"], false);
    assert_eq!(pinned([647.15, 235.801, -0.625, 1.256])["passed"], false);
    let mended = pinned([TC, 235.8, -0.625, 1.256]);
    assert!(mended["passed"] == true && has_note(&mended, "pin-gone"));
}

#[test]
fn every_finding_offers_a_pin_that_passes_and_hides_no_second_fault() {
    let subjects: [Subject; 7] = [
        |kelvin| with_tc(kelvin, 647.067),
        |kelvin| water(kelvin - 0.15),
        |kelvin| water(kelvin) / 1000.0,
        |kelvin| f64::from(water(kelvin) as f32),
        |kelvin| (water(kelvin) * 1e3).round() / 1e3,
        |kelvin| water(kelvin.min(600.0)),
        |kelvin| 215.1 * (1.0 - kelvin / TC).powf(1.233) - 130.6 * (1.0 - kelvin / TC).powf(2.471),
    ];
    for subject in subjects {
        let json = against("water", subject);
        let pin = findings(&json)[0]["allow"].as_str().unwrap();
        let pinned = graded(
            "water",
            |options| options.allow(pin),
            |kelvin, _| subject(kelvin),
        );
        assert_eq!(
            (&pinned["passed"], &findings(&pinned)[0]["allowed"]),
            (&true.into(), &true.into()),
            "{pin}"
        );
        let mended = graded(
            "water",
            |options| options.allow(pin),
            |kelvin, _| water(kelvin),
        );
        assert!(
            mended["passed"] == true
                && findings(&mended).is_empty()
                && has_note(&mended, "pin-gone"),
            "{pin}"
        );
        let worse = |kelvin| {
            subject(kelvin)
                * if (400.0..401.0).contains(&kelvin) {
                    1.001
                } else {
                    1.0
                }
        };
        assert!(!passes(|options| options.allow(pin), worse), "{pin}");
    }
}

#[test]
fn a_second_fault_is_stated_against_the_model_and_not_against_the_pin() {
    let pinned = |subject: Subject| {
        graded(
            "water",
            |options| options.allow("wrong-constant:Tc=647.3"),
            move |kelvin, _| subject(kelvin),
        )
    };
    let json = pinned(|kelvin| iapws_form(kelvin, [647.3, 235.8, -0.63, 1.256]));
    assert_constants(&json, &[("Tc", 647.3), ("b", -0.63)]);
    let allowed: Vec<bool> = findings(&json)
        .iter()
        .map(|finding| finding["allowed"] == true)
        .collect();
    assert_eq!(allowed, [true, false]);

    let json = pinned(|kelvin| (with_tc(kelvin, 647.3) * 1e4).round() / 1e4);
    assert_eq!(
        (codes(&json), &json["passed"]),
        (vec!["wrong-constant", "rounded"], &false.into())
    );
    assert!(!codes(&pinned(|_| f64::NAN)).contains(&"wrong-constant"));
}

#[test]
fn two_faults_can_be_pinned_together() {
    let both = |kelvin: f64, _| water(kelvin.min(600.0) - 0.15);
    let json = graded(
        "water",
        |options| {
            options
                .allow("temperature-offset:-0.15")
                .allow("partial-range:600K")
        },
        both,
    );
    assert_eq!(
        (codes(&json), &json["passed"]),
        (vec!["temperature-offset", "partial-range"], &true.into())
    );
    assert_near(&finding(&json, "partial-range")["temperature"], 600.0, 1e-3);
}

#[test]
fn a_pin_with_no_figure_stands_for_the_digits_of_the_tables() {
    let rounded = |per_unit: f64| move |kelvin| (water(kelvin) * per_unit).round() / per_unit;
    assert!(passes(|options| options.allow("rounded"), rounded(100.0)));
    assert!(!passes(|options| options.allow("rounded"), rounded(10.0)));
    assert!(!passes(
        |options| options.allow("rounded:3"),
        rounded(100.0)
    ));
}

#[test]
fn a_printed_pin_says_whether_it_means_decimals_or_digits() {
    let decimals = |kelvin| (water(kelvin) * 1e4).round() / 1e4;
    let digits = |kelvin| format!("{:.3e}", water(kelvin)).parse().unwrap();
    let pin = |json: serde_json::Value| finding(&json, "rounded")["allow"].clone();
    assert_eq!(pin(against("water", decimals)), "rounded:4-decimals");
    assert_eq!(pin(against("water", digits)), "rounded:4-digits");
    assert!(passes(
        |options| options.allow("rounded:4-decimals"),
        decimals
    ));
    assert!(!passes(
        |options| options.allow("rounded:4-decimals"),
        digits
    ));
    assert!(passes(|options| options.allow("rounded:4-digits"), digits));
    assert!(!passes(
        |options| options.allow("rounded:4-digits"),
        decimals
    ));

    assert!(passes(|options| options.allow("rounded:4"), decimals));
    assert!(!passes(|options| options.allow("rounded:4"), digits));
}

#[test]
fn a_pinned_step_covers_no_wider_step_at_the_end_of_a_table() {
    let table = |last_row: f64| {
        move |kelvin: f64| {
            let low = (273.15 + 5.0 * ((kelvin - 273.15) / 5.0).floor()).min(last_row);
            let high = if low < last_row - 1.0 { low + 5.0 } else { TC };
            water(low) + (water(high) - water(low)) * (kelvin - low) / (high - low)
        }
    };
    assert!(passes(
        |options| options.allow("interpolated:5"),
        table(643.15)
    ));
    assert!(!passes(
        |options| options.allow("interpolated:5"),
        table(373.15)
    ));
}

#[test]
fn a_pinned_stretch_covers_the_formula_that_is_used_in_it() {
    let subject = |kelvin: f64| match kelvin < 373.15 {
        true => 76.1 - 0.155 * (kelvin - 273.15),
        false => water(kelvin),
    };
    let json = graded(
        "water",
        |options| options.allow("partial-range:100C"),
        |kelvin, _| subject(kelvin),
    );
    assert_eq!(finding(&json, "other-formula")["allowed"], true);
    assert!(json["passed"] == true && has_note(&json, "allowed-to-be-wrong"));
    assert!(!passes(
        |options| options.allow("partial-range:50C"),
        subject
    ));
}

/// The polynomial for −40 to 0 °C, which gives 2,217 mN/m at 40 °C.
fn pruppacher_klett(kelvin: f64, _: f64) -> f64 {
    let coefficients = [
        75.93, 0.115, 6.818e-2, 6.511e-3, 2.933e-4, 6.283e-6, 5.285e-8,
    ];
    (coefficients.iter().rev()).fold(0.0, |sum, next| sum * (kelvin - 273.15) + next)
}

#[test]
fn no_pin_hides_a_model_that_has_broken_down_outside_its_range() {
    fn up_to(options: Conformance<'_>, celsius: f64) -> Conformance<'_> {
        options.between(
            Temperature::from_celsius(-25.0),
            Temperature::from_celsius(celsius),
        )
    }
    let pin = "other-model:pruppacher-klett";
    let inside = graded("water", |options| up_to(options, 0.0), pruppacher_klett);
    assert_eq!(finding(&inside, "other-model")["allow"], pin);
    let beyond = graded("water", |options| up_to(options, 40.0), pruppacher_klett);
    assert!(finding(&beyond, "other-model")["allow"].is_null());

    let pinned = |celsius| {
        graded(
            "water",
            |options| up_to(options, celsius).allow(pin),
            pruppacher_klett,
        )
    };
    assert_eq!(pinned(0.0)["passed"], true);
    assert!(pinned(3.0)["passed"] == true && has_note(&pinned(3.0), "pinned-model-out-of-range"));
    assert_eq!(pinned(40.0)["passed"], false);
}

#[test]
fn a_broken_model_matters_only_where_a_pin_vouches_for_it() {
    let [from, to] = [-25.0, 40.0].map(Temperature::from_celsius);
    assert!(passes(
        |options| options.between(from, to).tolerance(1e6),
        |kelvin| pruppacher_klett(kelvin, 0.0)
    ));
}

#[test]
fn an_end_of_the_window_that_the_user_gave_is_not_moved_to_suit_another_model() {
    let from = Temperature::from_celsius(-25.0);
    let json = graded(
        "water",
        |options| options.between(from, Temperature::from_celsius(0.5)),
        pruppacher_klett,
    );
    assert!(finding(&json, "other-model")["allow"].is_null());
}

#[test]
fn a_pin_of_an_input_unit_changes_how_the_subject_is_asked() {
    assert!(passes(
        |options| options.allow("temperature-unit:C"),
        |celsius| water(celsius + 273.15)
    ));
    let in_fractions = |kelvin, fraction| seawater(kelvin, 1000.0 * fraction);
    let json = graded(
        "seawater",
        |options| options.allow("salinity-unit:kg/kg"),
        in_fractions,
    );
    assert_eq!(json["passed"], true);
}

#[test]
fn a_subject_that_refuses_everything_is_blamed_on_a_unit_only_if_that_explains_it() {
    let in_celsius = |scale: f64| {
        move |celsius: f64| match celsius {
            ..=250.0 => iapws_form(celsius + 273.15, [TC, scale, -0.625, 1.256]),
            _ => f64::NAN,
        }
    };
    assert!(codes(&against("water", in_celsius(235.8))).contains(&"temperature-unit"));
    assert!(!codes(&against("water", in_celsius(250.0))).contains(&"temperature-unit"));
}

#[test]
fn a_pinned_stretch_is_left_out_of_what_the_report_claims() {
    let model = tensio::Model::builtin("water").unwrap();
    let pinned = |pin, subject: Subject| Conformance::to(&model).allow(pin).grade(subject).unwrap();
    let cold = pinned("partial-range:5C", |kelvin| {
        if kelvin <= 278.15 { water(kelvin) } else { 0.0 }
    });
    assert!(cold.passed(), "{cold}");
    assert_eq!(
        cold.graded_range().unwrap()[1],
        Temperature::from_celsius(5.0)
    );
    assert!(
        !cold.to_string().lines().next().unwrap().contains("647.096"),
        "{cold}"
    );

    let holed = pinned("partial-range:100C..120C", |kelvin| {
        water(kelvin) + f64::from((373.15..393.15).contains(&kelvin))
    });
    assert!(
        holed.passed() && holed.to_string().contains("but not from 373.15 K"),
        "{holed}"
    );
    assert!(!pinned("partial-range:0C..400C", |_| 1.0).passed());
    // The switch has gone, and a new fault must not take its place.
    assert!(!pinned("partial-range:300C", |kelvin| water(kelvin.max(293.15))).passed());
}

#[test]
fn no_pin_is_offered_that_would_not_pass() {
    let model = tensio::Model::builtin("water").unwrap();
    let offers_pin = |per_unit: f64| {
        let entry = |kelvin: f64| (water(kelvin) * per_unit).round() / per_unit;
        let report = Conformance::to(&model).grade(|kelvin| {
            let low = 273.15 + 5.0 * ((kelvin - 273.15) / 5.0).floor();
            let high = (low + 5.0).min(TC);
            entry(low) + (entry(high) - entry(low)) * (kelvin - low) / (high - low)
        });
        report
            .unwrap()
            .into_report()
            .to_string()
            .contains("--allow interpolated:5")
    };
    assert!(offers_pin(1e13) && !offers_pin(1e2));
}

#[test]
fn a_pinned_formula_is_named_beside_a_table_of_it_and_with_its_own_constants() {
    let old = |kelvin| with_tc(kelvin, 647.3);
    let json = graded(
        "water",
        |options| {
            options
                .allow("wrong-constant:Tc=647.3")
                .allow("interpolated:5")
        },
        |kelvin, _| {
            let low = 273.15 + 5.0 * ((kelvin - 273.15) / 5.0).floor();
            old(low) + (old((low + 5.0).min(647.3)) - old(low)) * (kelvin - low) / 5.0
        },
    );
    assert_eq!(codes(&json), ["wrong-constant", "interpolated"]);
    assert!(json["passed"] == true && json["warnings"] == serde_json::json!([]));

    let json = graded(
        "water",
        |options| {
            options
                .allow("other-model:patek-2016")
                .allow("wrong-constant:B=233.58")
        },
        |kelvin, _| iapws_form(kelvin, [TC, 233.58, -0.61594, 1.2527]),
    );
    assert!(json["passed"] == true && !has_note(&json, "pin-gone"));
}

#[test]
fn a_constant_of_another_model_is_excused_only_with_its_stretch() {
    let allowed = |pin: &'static str| {
        let [from, to] = [-25.0, 40.0].map(Temperature::from_celsius);
        let json = graded(
            "water",
            |options| options.between(from, to).allow(pin),
            |kelvin, _| match kelvin - 273.15 {
                t @ ..0.0 => pruppacher_klett(kelvin, 0.0) - 2e-3 * t * t,
                _ => water(kelvin),
            },
        );
        assert_eq!(
            codes(&json),
            ["partial-range", "other-model", "wrong-constant"]
        );
        finding(&json, "wrong-constant")["allowed"] == true
    };
    assert!(allowed("partial-range:0C") && !allowed("partial-range:30C..35C"));
}
