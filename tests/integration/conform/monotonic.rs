//! The verdict rests on the answers alone, so a worse answer never helps.

use proptest::prelude::RngExt;
use proptest::prelude::prop::test_runner::{RngAlgorithm, TestRng};
use tensio::{Conformance, Grade, Temperature};

use super::{TC, finding, graded, iapws_form, passes, water, with_tc};

/// `sigma`, interpolated in a table with a row every `step` K.
fn tabulated(sigma: impl Fn(f64) -> f64, step: f64) -> impl Fn(f64) -> f64 {
    move |kelvin| {
        let low = 273.15 + step * ((kelvin - 273.15) / step).floor();
        let high = (low + step).min(TC);
        sigma(low) + (sigma(high) - sigma(low)) * (kelvin - low) / (high - low)
    }
}

#[test]
fn a_fault_that_can_be_named_is_judged_like_one_that_cannot() {
    let old = |kelvin| with_tc(kelvin, 647.3);
    let json = graded(
        "water",
        |options| options.tolerance(0.1),
        |kelvin, _| old(kelvin),
    );
    assert_eq!(json["passed"], true);
    assert_eq!(finding(&json, "wrong-constant")["parameter"], "Tc");
    assert!(passes(
        |options| options.tolerance(0.1),
        tabulated(old, 5.0)
    ));
    assert!(!passes(|options| options.tolerance(0.01), old));
}

#[test]
fn a_grade_and_a_tolerance_must_both_hold() {
    // This B is 0.26 mN/m off at the triple point, where the uncertainty is 0.38.
    let low = |kelvin| iapws_form(kelvin, [TC, 235.0, -0.625, 1.256]);
    let both =
        |grade, tolerance| passes(|options| options.require(grade).tolerance(tolerance), low);
    assert!(both(Grade::Uncertainty, 0.3));
    assert!(!both(Grade::Uncertainty, 1e-4) && !both(Grade::Printed, 0.3));
}

fn with_demand(options: Conformance<'_>, demand: usize) -> Conformance<'_> {
    let [from, to] = [20.0, 30.0].map(Temperature::from_celsius);
    let options = options.between(from, to);
    match demand {
        0 => options.require(Grade::Printed),
        1 => options.require(Grade::Uncertainty),
        2 => options.tolerance(0.02),
        3 => options.tolerance_percent(0.1),
        4 => options.allow("rounded:2"),
        5 => options.allow("interpolated:10").allow("single-precision"),
        _ => options.tolerance(0.01).allow("partial-range:22C..24C"),
    }
}

#[test]
fn moving_answers_further_from_the_model_never_turns_a_failure_into_a_pass() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[22; 32]);
    let mut verdicts = [0; 2];
    for case in 0..42 {
        let size = 10_f64.powf(rng.random_range(-3.5..0.5));
        let (kind, place) = (rng.random_range(0..3), rng.random_range(293.0..303.0));
        // Faults that the diagnosis names, and then growths of them that it cannot name.
        let residual = |kelvin: f64| match kind {
            0 => with_tc(kelvin, TC + 10.0 * size) - water(kelvin),
            1 => water(kelvin + 5.0 * size) - water(kelvin),
            _ => size * f64::from(kelvin > place),
        };
        let (growth, reach) = (rng.random_range(0.0..1.0), rng.random_range(0.3..10.0));
        let grown = |kelvin: f64| {
            let is_moved = (kelvin - place).abs() < reach;
            residual(kelvin) * (1.0 + growth * kelvin.sin().abs() * f64::from(is_moved))
        };
        let verdict = |residual: &dyn Fn(f64) -> f64| {
            passes(
                |options| with_demand(options, case % 7),
                |kelvin| water(kelvin) + residual(kelvin),
            )
        };
        let nearer = verdict(&residual);
        assert!(nearer || !verdict(&grown), "case {case}");
        verdicts[usize::from(nearer)] += 1;
    }
    assert!(verdicts.iter().all(|count| *count >= 8), "{verdicts:?}");
}

#[test]
fn a_pin_of_precision_hides_no_old_constant() {
    let old = |kelvin| with_tc(kelvin, 647.15);
    assert!(!passes(
        |options| options.allow("interpolated:5"),
        tabulated(old, 5.0)
    ));
    assert!(!passes(|options| options.allow("single-precision"), old));
    assert!(!passes(|options| options.allow("rounded:2"), old));
}

/// A pinned formula takes the model's place, so it is from there that a worse answer never helps.
#[test]
fn under_a_pin_of_the_formula_answers_are_measured_from_that_formula() {
    let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[23; 32]);
    let old = |kelvin| with_tc(kelvin, 647.3);
    let verdict = |subject: &dyn Fn(f64) -> f64| {
        let [from, to] = [290.0, 300.0].map(Temperature::from_celsius);
        let pin = "wrong-constant:Tc=647.3";
        passes(
            |options| options.between(from, to).tolerance(0.002).allow(pin),
            subject,
        )
    };
    // Here the pinned formula is 0.041 mN/m above the model, and no answer comes near the model.
    for _ in 0..12 {
        let size = 10_f64.powf(rng.random_range(-3.5..-1.7)) * [-1.0, 1.0][rng.random_range(0..2)];
        let place = rng.random_range(565.0..571.0);
        let moved = |kelvin: f64| old(kelvin) + size * f64::from(kelvin > place);
        assert_eq!(verdict(&moved), size.abs() <= 0.002, "{size}");
    }
    // What lies between the two is a fault that nobody has pinned.
    assert!(verdict(&old) && verdict(&water));
    assert!(!verdict(&|kelvin| with_tc(kelvin, 647.15)));
    assert!(!verdict(&|kelvin| if kelvin < 568.0 {
        water(kelvin)
    } else {
        old(kelvin)
    }));
}
