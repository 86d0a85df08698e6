//! The public API: physical properties, units, and agreement with a high-precision oracle.

use std::sync::LazyLock;

use dashu_float::DBig;
use proptest::prelude::*;
use tensio::{ErrorKind, Model, RangeStatus, Salinity, Temperature};

use crate::support::seeded;

static SEAWATER: LazyLock<Model> = LazyLock::new(|| Model::builtin("seawater").unwrap());
/// Each pure liquid, with its lowest temperature and its Tc, B, b and μ as the release prints them.
static PURE: LazyLock<[(Model, f64, [&str; 4]); 2]> = LazyLock::new(|| {
    [
        (
            Model::builtin("water").unwrap(),
            248.15,
            ["647.096", "235.8", "-0.625", "1.256"],
        ),
        (
            Model::builtin("heavy-water").unwrap(),
            276.95,
            ["643.847", "238", "-0.639", "1.25"],
        ),
    ]
});

fn pure(model: &Model, kelvin: f64) -> f64 {
    model
        .evaluate(Temperature::from_kelvin(kelvin))
        .unwrap()
        .sigma
}

fn saline(kelvin: f64, salinity: f64) -> f64 {
    let salinity = Salinity::from_grams_per_kilogram(salinity);
    SEAWATER
        .evaluate_saline(Temperature::from_kelvin(kelvin), salinity)
        .unwrap()
        .sigma
}

fn big(text: &str) -> DBig {
    text.parse::<DBig>().unwrap().with_precision(40).value()
}

/// The IAPWS equation in 40 decimal digits.
fn oracle([tc, scale, b, mu]: [&str; 4], kelvin: f64) -> DBig {
    let tau = (big(tc) - big(&format!("{kelvin:.30}"))) / big(tc);
    big(scale) * (big(mu) * tau.ln()).exp() * (big("1") + big(b) * tau)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn pure_liquids_are_positive_and_decreasing(which in 0..2_usize, share in 0.0..0.999_f64, gap in 1e-6..0.3_f64) {
        let (model, low, _) = &PURE[which];
        let kelvin = low + share * (model.critical_temperature().kelvin() - low);
        prop_assert!(pure(model, kelvin) > pure(model, kelvin + gap));
        prop_assert!(pure(model, kelvin + gap) > 0.0);
    }

    #[test]
    fn pure_liquids_vanish_continuously_at_tc(which in 0..2_usize, halvings in 0..28_u32) {
        let (model, ..) = &PURE[which];
        let (tc, gap) = (model.critical_temperature().kelvin(), 1.0 / f64::from(1_u32 << halvings));
        // σ < Bτ, since μ > 1 and b < 0.
        prop_assert!(0.0 < pure(model, tc - gap) && pure(model, tc - gap) < 238.0 * gap / tc);
        prop_assert_eq!(pure(model, tc), 0.0);
    }

    #[test]
    fn seawater_rises_with_salinity_and_falls_with_temperature(kelvin in 248.15..365.0, salinity in 0.0..130.0, gap in 1e-6..0.15) {
        prop_assert!(saline(kelvin, salinity + gap) > saline(kelvin, salinity));
        prop_assert!(saline(kelvin, salinity) > saline(kelvin + gap, salinity));
        prop_assert!(saline(kelvin + gap, salinity) > 0.0);
        prop_assert_eq!(saline(kelvin, 0.0), pure(&PURE[0].0, kelvin));
    }

    #[test]
    fn units_round_trip(celsius in -273.0..400.0_f64, practical in 0.0..130.0_f64) {
        let temperature = Temperature::from_celsius(celsius);
        prop_assert!((temperature.celsius() - celsius).abs() < 1e-12);
        prop_assert!((Temperature::from_fahrenheit(celsius * 1.8 + 32.0).kelvin() - temperature.kelvin()).abs() < 1e-12);
        prop_assert_eq!(format!("{celsius}C").parse::<Temperature>().unwrap(), temperature);
        prop_assert!((Salinity::from_practical(practical).grams_per_kilogram() * 35.0 / 35.165_04 - practical).abs() < 1e-12);
    }

    #[test]
    fn pure_liquids_agree_with_the_oracle(which in 0..2_usize, share in 1e-3..1.0_f64, near_tc: bool) {
        let (model, low, constants) = &PURE[which];
        let tc = model.critical_temperature().kelvin();
        let kelvin = tc - share * if near_tc { 1e-3 } else { tc - low };
        prop_assert!((pure(model, kelvin) - oracle(*constants, kelvin).to_f64().value()).abs() < 1e-12);
    }

    #[test]
    fn seawater_agrees_with_the_oracle(kelvin in 248.15..365.15_f64, salinity in 0.0..131.0_f64) {
        let (t, s) = (big(&format!("{kelvin:.30}")) - big("273.15"), big(&format!("{salinity:.30}")));
        let exact = oracle(PURE[0].2, kelvin) * (big("1") + s * (big("3.766e-4") + big("2.347e-6") * t));
        prop_assert!((saline(kelvin, salinity) - exact.to_f64().value()).abs() < 1e-12);
    }
}

#[test]
fn nothing_is_clamped_and_nan_is_refused() {
    let water = &PURE[0].0;
    for kelvin in [248.0, 647.1, f64::NAN, f64::INFINITY, -1.0] {
        assert_eq!(
            water
                .evaluate(Temperature::from_kelvin(kelvin))
                .unwrap_err()
                .kind(),
            ErrorKind::OutOfRange
        );
    }
    let cold = Temperature::from_celsius(-20.0);
    assert_eq!(
        water.evaluate(cold).unwrap().range_status,
        RangeStatus::Extrapolated
    );
    assert_eq!(
        SEAWATER.evaluate(cold).unwrap_err().kind(),
        ErrorKind::Usage
    );
    assert_eq!(
        water
            .evaluate_saline(cold, Salinity::from_practical(35.0))
            .unwrap_err()
            .kind(),
        ErrorKind::OutOfRange
    );
}

#[test]
fn a_check_report_gives_its_checks_and_warnings() {
    let catalogue = tensio::Catalogue::embedded();
    // It falls below zero at 100 °C, which is past its range.
    let text = "substance = \"water\"\nformula = \"100 - t\"\nrange = [\"1 C\", \"50 C\"]\n";
    let report = catalogue
        .check(&catalogue.model_from_toml("line", text).unwrap())
        .unwrap();
    let failed = report
        .checks()
        .iter()
        .filter(|check| check.status() == tensio::CheckStatus::Fail);
    assert_eq!(
        failed.map(tensio::Check::id).collect::<Vec<_>>(),
        ["line/uncertainty"]
    );
    assert!(
        report.warnings()[0].contains("373.15 K"),
        "{:?}",
        report.warnings()
    );
}
