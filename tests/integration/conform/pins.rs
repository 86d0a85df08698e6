//! `--allow` lets one known fault pass, and no other.

use super::{
    Subject, TC, against, assert_constants, codes, finding, findings, graded, iapws_form, passes,
    seawater, water, with_tc,
};
use crate::support::{assert_near, warns};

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
    assert!(pinned(&[])["passed"] == true && warns(&pinned(&[]), "is gone"));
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
    assert!(mended["passed"] == true && warns(&mended, "is gone"));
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
            mended["passed"] == true && findings(&mended).is_empty() && warns(&mended, "is gone"),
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
                .allow("partial-range:599.85K")
        },
        both,
    );
    assert_eq!(
        (codes(&json), &json["passed"]),
        (vec!["temperature-offset", "partial-range"], &true.into())
    );
    assert_near(
        &finding(&json, "partial-range")["temperature"],
        599.85,
        1e-3,
    );
}

#[test]
fn a_pin_with_no_figure_reaches_only_as_far_as_the_uncertainty() {
    let rounded = |per_unit: f64| move |kelvin| (water(kelvin) * per_unit).round() / per_unit;
    assert!(passes(|options| options.allow("rounded"), rounded(10.0)));
    assert!(!passes(|options| options.allow("rounded"), rounded(1.0)));
    assert!(!passes(
        |options| options.allow("rounded:3"),
        rounded(100.0)
    ));
}
