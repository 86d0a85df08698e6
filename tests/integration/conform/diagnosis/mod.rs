//! Each kind of fault is named, and nothing else is.

mod formulas;
mod habits;

use tensio::{Catalogue, Conformance};

use super::{
    Subject, TC, against, assert_constants, codes, finding, graded, iapws_form, seawater, water,
    with_tc,
};
use crate::support::{Sandbox, assert_near};

fn single(kelvin: f64, [tc, scale, b, mu]: [f32; 4]) -> f64 {
    let tau = (tc - kelvin as f32) / tc;
    f64::from(scale * tau.powf(mu) * (1.0 + b * tau))
}

/// The report on a file of values, which are printed with so many `decimals`.
fn in_a_file(
    temperatures: &[f64],
    decimals: usize,
    sigma: impl Fn(f64) -> f64,
) -> serde_json::Value {
    let rows: String = (temperatures.iter())
        .map(|kelvin| format!("{kelvin},{:.decimals$}\n", sigma(*kelvin)))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write("values.csv", format!("T (K),sigma (mN/m)\n{rows}"));
    sandbox
        .run("conform water --values values.csv --format json")
        .json()
}

#[test]
fn correct_code_has_no_finding_however_it_is_written() {
    let forms: [Subject; 4] = [
        water,
        |kelvin| 235.8 * (1.0 - kelvin / TC).powf(1.256) * (1.0 - 0.625 * (1.0 - kelvin / TC)),
        |kelvin| {
            1e3 * (0.2358 * (1.0 - kelvin / TC).powf(1.256)
                - 0.147_375 * (1.0 - kelvin / TC).powf(2.256))
        },
        |kelvin| {
            235.8
                * (1.256 * ((373.946 - (kelvin - 273.15)).max(0.0) / TC).ln()).exp()
                * (0.375 + 0.625 * kelvin / TC)
        },
    ];
    for form in forms {
        let json = against("water", form);
        assert_eq!(
            (&json["grade"], &json["passed"]),
            (&"exact".into(), &true.into())
        );
        assert_eq!(json["findings"], serde_json::json!([]));
    }
    assert_eq!(
        graded("seawater", |plain| plain, seawater)["findings"],
        serde_json::json!([])
    );
}

#[test]
fn an_old_critical_temperature_is_named_though_it_is_within_the_uncertainty() {
    for tc in [647.15, 647.3, 647.067] {
        let json = against("water", |kelvin| with_tc(kelvin, tc));
        assert_constants(&json, &[("Tc", tc)]);
        assert_eq!(
            (&json["grade"], &json["passed"]),
            (&"uncertainty".into(), &false.into())
        );
        assert_eq!(finding(&json, "wrong-constant")["expected"], TC);
    }
}

#[test]
fn signs_dropped_terms_and_several_constants_are_recovered() {
    let cases: [(_, &[(&str, f64)]); 6] = [
        ([TC, 235.8, 0.625, 1.256], &[("b", 0.625)]),
        ([TC, 235.8, 0.0, 1.256], &[("b", 0.0)]),
        ([TC, 253.8, -0.625, 1.265], &[("B", 253.8), ("mu", 1.265)]),
        (
            [TC, 235.9, -0.626, 1.257],
            &[("B", 235.9), ("b", -0.626), ("mu", 1.257)],
        ),
        (
            [647.2, 235.8, -0.63, 1.26],
            &[("Tc", 647.2), ("b", -0.63), ("mu", 1.26)],
        ),
        ([TC, 235.800_1, -0.625, 1.256], &[("B", 235.800_1)]),
    ];
    for (constants, expected) in cases {
        assert_constants(
            &against("water", |kelvin| iapws_form(kelvin, constants)),
            expected,
        );
    }
    let on_waters_tc = against("heavy-water", |kelvin| {
        iapws_form(kelvin, [TC, 238.0, -0.639, 1.25])
    });
    assert_constants(&on_waters_tc, &[("Tc", TC)]);
    let one_term = against("mulero-2012", |kelvin| {
        215.1 * (1.0 - kelvin / TC).powf(1.233)
    });
    assert_constants(&one_term, &[("a1", 0.0)]);
}

#[test]
fn seawater_faults_are_found_in_either_factor() {
    let salted = |a1: f64, a2: f64, tc: f64| {
        graded(
            "seawater",
            |plain| plain,
            |kelvin, s| with_tc(kelvin, tc) * (1.0 + a1 * s + a2 * s * (kelvin - 273.15)),
        )
    };
    assert_constants(&salted(-3.766e-4, 2.347e-6, TC), &[("a1", -3.766e-4)]);
    assert_constants(&salted(3.766e-4, 0.0, TC), &[("a2", 0.0)]);
    assert_constants(&salted(3.766e-4, 2.347e-6, 647.15), &[("Tc", 647.15)]);
    for (factor, unit) in [(1000.0, "kg/kg"), (35.16504 / 35.0, "psu"), (10.0, "%")] {
        let json = graded(
            "seawater",
            |plain| plain,
            |kelvin, s| seawater(kelvin, s * factor),
        );
        assert_eq!(codes(&json), ["salinity-unit"]);
        assert_eq!(finding(&json, "salinity-unit")["unit"], unit);
    }
}

#[test]
fn units_and_a_shifted_temperature_go_before_constants() {
    let json = against("water", |kelvin| water(kelvin) / 1000.0);
    assert_eq!(codes(&json), ["sigma-unit"]);
    assert_eq!(finding(&json, "sigma-unit")["flag"], "--sigma-unit N/m");

    let json = against("water", |kelvin| water(kelvin - 273.15 + 273.0));
    assert_eq!(codes(&json), ["temperature-offset"]);
    assert_near(&finding(&json, "temperature-offset")["actual"], -0.15, 1e-7);

    let takes_celsius = |number: f64| water(number + 273.15);
    assert_near(&takes_celsius(298.15).into(), 14.78, 0.005);
    let json = against("water", takes_celsius);
    assert_eq!(finding(&json, "temperature-unit")["unit"], "C");
    assert!(!codes(&json).contains(&"wrong-constant") && json["passed"] == false);
}

#[test]
fn limits_of_precision_are_told_apart() {
    let json = against("water", |kelvin| {
        single(kelvin, [647.096, 235.8, -0.625, 1.256])
    });
    assert_eq!(
        (codes(&json), &json["grade"]),
        (vec!["single-precision"], &"printed".into())
    );
    assert_eq!(finding(&json, "single-precision")["constants_only"], false);

    let literals = [647.096_f32, 235.8, -0.625, 1.256].map(f64::from);
    let json = against("water", |kelvin| iapws_form(kelvin, literals));
    assert_eq!(codes(&json), ["single-precision"]);
    assert_eq!(finding(&json, "single-precision")["constants_only"], true);

    let json = against("water", |kelvin| {
        format!("{:.2}", water(kelvin)).parse().unwrap()
    });
    assert_eq!(
        (codes(&json), &json["grade"]),
        (vec!["rounded"], &"printed".into())
    );
    assert_eq!(finding(&json, "rounded")["decimals"], 2);

    let json = against("water", |kelvin| {
        format!("{:.5e}", water(kelvin)).parse().unwrap()
    });
    assert_eq!(finding(&json, "rounded")["significant_digits"], 6);
}

#[test]
fn a_wrong_constant_shows_through_single_precision_and_a_wrong_unit() {
    let json = against("water", |kelvin| {
        single(kelvin, [647.15, 235.8, -0.625, 1.256])
    });
    assert_constants(&json, &[("Tc", 647.15)]);
    assert!(codes(&json).contains(&"single-precision"));

    let json = against("water", |kelvin| {
        iapws_form(kelvin, [TC, 0.2358, -0.652, 1.256])
    });
    assert_eq!(codes(&json), ["sigma-unit", "wrong-constant"]);
    assert_constants(&json, &[("b", -0.652)]);
}

#[test]
fn interpolation_is_found_with_its_step() {
    for step in [1.0, 5.0, 7.3] {
        let json = against("water", |kelvin| {
            let below = 273.15 + ((kelvin - 273.15) / step).floor() * step;
            let above = (below + step).min(TC);
            water(below) + (water(above) - water(below)) * (kelvin - below) / (above - below)
        });
        assert_eq!(codes(&json), ["interpolated"], "{step}");
        assert_near(&finding(&json, "interpolated")["step"], step, 1e-5);
    }
}

#[test]
fn a_clamp_or_a_switch_is_found_where_it_starts() {
    let cases: [(Subject, f64); 4] = [
        (|kelvin| water(kelvin.min(0.9 * TC)), 0.9 * TC),
        (|kelvin| water(kelvin.max(283.15)), 283.15),
        (
            |kelvin| {
                if kelvin > 373.15 {
                    58.9 - 0.2 * (kelvin - 373.15)
                } else {
                    water(kelvin)
                }
                .max(0.0)
            },
            373.15,
        ),
        (
            |kelvin| {
                water(kelvin)
                    + if (401.3..402.3).contains(&kelvin) {
                        1e-6
                    } else {
                        0.0
                    }
            },
            401.3,
        ),
    ];
    for (subject, start) in cases {
        let json = against("water", subject);
        let mut expected = vec!["partial-range"];
        // Only the straight line is a formula of its own.
        expected.extend((start == 373.15).then_some("other-formula"));
        assert_eq!((codes(&json), &json["passed"]), (expected, &false.into()));
        assert_near(&finding(&json, "partial-range")["temperature"], start, 1e-3);
    }
}

#[test]
fn a_clamp_of_the_salinity_is_not_taken_for_one_of_the_temperature() {
    let json = graded(
        "seawater",
        |plain| plain,
        |kelvin, s| seawater(kelvin, s.min(40.0)),
    );
    assert_near(&finding(&json, "partial-range")["salinity"], 40.0, 1e-3);
}

#[test]
fn a_rounded_critical_temperature_shows_through_two_decimals() {
    for factor in [1e2, 1e3] {
        let json = against("water", |kelvin| {
            (with_tc(kelvin, 647.1) * factor).round() / factor
        });
        assert_eq!(codes(&json), ["wrong-constant", "rounded"]);
        assert_constants(&json, &[("Tc", 647.1)]);
    }
}

#[test]
fn rows_at_round_temperatures_are_no_sign_of_interpolation() {
    let rows: Vec<f64> = (275..650)
        .step_by(5)
        .map(f64::from)
        .chain([273.16, TC])
        .collect();
    let json = in_a_file(&rows, 2, |kelvin| with_tc(kelvin, 647.1));
    assert_eq!(codes(&json), ["wrong-constant", "rounded"]);
    assert_constants(&json, &[("Tc", 647.1)]);

    let rounded_twice = in_a_file(&rows, 2, |kelvin| {
        (water(kelvin) * 1e3).round() / 1e3 + 1e-9
    });
    assert!(!codes(&rounded_twice).contains(&"interpolated"));
}

#[test]
fn coarse_rows_that_show_only_the_size_of_a_fault_name_no_constant() {
    let rows = |step: f64, count| -> Vec<f64> {
        (1..=count)
            .map(|row| 273.15 + step * f64::from(row))
            .collect()
    };
    let reports = [
        in_a_file(&rows(5.0, 19), 1, |kelvin| water(kelvin) + 0.3),
        in_a_file(&rows(1.0, 40), 0, |kelvin| water(kelvin).floor()),
        in_a_file(&rows(5.0, 5), 1, |kelvin| 76.1 - 0.155 * (kelvin - 273.15)),
    ];
    for json in reports {
        assert_eq!(codes(&json), ["unexplained"], "{:#}", json["findings"]);
    }
}

#[test]
fn a_line_with_four_decimals_is_not_taken_for_single_precision() {
    let rows: Vec<f64> = (275..650).step_by(5).map(f64::from).collect();
    let json = in_a_file(&rows, 4, |kelvin| 75.64 - 0.1477 * (kelvin - 273.15));
    assert_eq!(codes(&json), ["other-formula"]);
}

#[test]
fn the_step_of_a_table_is_its_widest_even_at_the_end() {
    let json = against("water", |kelvin| {
        let below = (273.15 + ((kelvin - 273.15) / 5.0).floor() * 5.0).min(373.15);
        let above = if kelvin < 373.15 { below + 5.0 } else { TC };
        water(below) + (water(above) - water(below)) * (kelvin - below) / (above - below)
    });
    assert_near(&finding(&json, "interpolated")["step"], TC - 373.15, 1e-3);
}

#[test]
#[ignore = "a long trial"]
fn a_fault_of_one_kelvin_is_found_anywhere_in_seawater() {
    for (from, salinity) in [(273.4, 3.0), (300.2, 35.0), (363.7, 120.0)] {
        let is_faulty = |kelvin: f64, s: f64| {
            (from..from + 1.0).contains(&kelvin) && (s - salinity).abs() < 2.0
        };
        let json = graded(
            "seawater",
            |plain| plain,
            |kelvin, s| seawater(kelvin, s) + 0.001 * f64::from(is_faulty(kelvin, s)),
        );
        assert_eq!(json["passed"], false, "{from}");
    }
}

#[test]
fn every_correlation_for_water_is_recognised() {
    let reduced = |kelvin: f64| 1.0 - kelvin / TC;
    let mulero = |kelvin| 215.1 * reduced(kelvin).powf(1.233) - 130.6 * reduced(kelvin).powf(2.471);
    let json = against("water", mulero);
    assert_eq!(codes(&json), ["other-model"]);
    assert_eq!(finding(&json, "other-model")["model"], "mulero-2012");

    let json = against("water", |kelvin| {
        iapws_form(kelvin, [TC, 233.58, -0.61594, 1.2527])
    });
    assert_eq!(finding(&json, "other-model")["model"], "patek-2016");
    assert_constants(&json, &[("B", 233.58), ("b", -0.61594), ("mu", 1.2527)]);

    let ids = [
        "kalova-mares-2018",
        "somayajulu-1988",
        "iaps-1976",
        "straub-1980",
        "grigull-bach",
        "brock-bird",
        "dippr-106",
        "openfoam",
        "vdi-ppds",
        "heavy-water",
        "mulero-2012-heavy-water",
    ];
    for id in ids {
        let other = tensio::Model::builtin(id).unwrap();
        let json = against("water", |kelvin| {
            (other.evaluate(tensio::Temperature::from_kelvin(kelvin)))
                .map_or(f64::NAN, |point| point.sigma)
        });
        assert_eq!(finding(&json, "other-model")["model"], id);
    }
}

#[test]
fn what_no_hypothesis_reproduces_is_unexplained() {
    let subjects: [Subject; 2] = [
        |kelvin| water(kelvin) * (1.0 + 1e-4 * (kelvin / 7.0).sin()),
        |kelvin| water(kelvin) + 0.01,
    ];
    for (index, subject) in subjects.into_iter().enumerate() {
        let json = against("water", subject);
        assert_eq!(json["passed"], false);
        assert_eq!(codes(&json), ["unexplained"], "{index}");
    }
}

#[test]
fn any_model_file_can_be_diagnosed_even_in_its_bare_numbers() {
    let sandbox = Sandbox::new();
    let text = "substance = \"ethanol\"\nformula = \"k * tau^0.95 * exp(c * Tr)\"\nrange = [\"200 K\", \"500 K\"]\n[constants]\nTc = 513.9\nk = 50\nc = 0.05\n";
    sandbox.write("ethanol.toml", text);
    let model = Catalogue::embedded()
        .model_from_file(sandbox.path("ethanol.toml"))
        .unwrap();
    let subject =
        |kelvin: f64| 50.0 * (1.0 - kelvin / 513.9).powf(0.952) * (0.057 * kelvin / 513.9).exp();
    let json = serde_json::to_value(Conformance::to(&model).grade(subject).unwrap()).unwrap();
    assert_constants(&json, &[("c", 0.057), ("0.95", 0.952)]);
}

#[test]
fn a_model_with_no_critical_temperature_can_be_diagnosed() {
    let sandbox = Sandbox::new();
    let text =
        "substance = \"oil\"\nformula = \"32.5 * exp(-0.002 * t)\"\nrange = [\"10 C\", \"80 C\"]\n";
    sandbox.write("oil.toml", text);
    let model = Catalogue::embedded()
        .model_from_file(sandbox.path("oil.toml"))
        .unwrap();
    let subject = |kelvin: f64| 32.5 * (-0.002 * (kelvin - 273.0)).exp();
    let json = serde_json::to_value(Conformance::to(&model).grade(subject).unwrap()).unwrap();
    assert_near(&finding(&json, "temperature-offset")["actual"], 0.15, 1e-7);
}

#[test]
fn a_subject_that_refuses_all_kelvins_is_tried_in_celsius() {
    let in_celsius = |up_to: f64, factor: f64| {
        let subject = move |t: f64, s: f64| {
            if t <= up_to {
                factor * seawater(t + 273.15, s)
            } else {
                f64::NAN
            }
        };
        graded("seawater", |plain| plain, subject)
    };
    assert_eq!(
        codes(&in_celsius(92.0, 1.0)),
        ["temperature-unit", "refuses-valid-point"]
    );
    assert_eq!(
        codes(&in_celsius(92.0, 1e-3)),
        ["temperature-unit", "sigma-unit", "refuses-valid-point"]
    );
    // Wrong answers, or too few, are no evidence of the unit.
    assert_eq!(codes(&in_celsius(92.0, 1.1)), ["refuses-valid-point"]);
    assert_eq!(codes(&in_celsius(15.0, 1.0)), ["refuses-valid-point"]);
}

#[test]
fn a_form_is_not_named_as_another_model() {
    let form = tensio::Model::builtin("ferguson").unwrap();
    let json = against("water", |kelvin| {
        (form.evaluate(tensio::Temperature::from_kelvin(kelvin)))
            .map_or(f64::NAN, |point| point.sigma)
    });
    assert_eq!(codes(&json), ["unexplained"]);
}

#[test]
fn coarse_digits_neither_hide_constants_nor_invent_them() {
    let six_digits = |sigma: f64| format!("{sigma:.5e}").parse().unwrap();
    let json = against("water", |kelvin| {
        six_digits(iapws_form(kelvin, [TC, 235.9, -0.626, 1.257]))
    });
    assert_constants(&json, &[("B", 235.9), ("b", -0.626), ("mu", 1.257)]);
    let json = against("water", |kelvin| {
        six_digits(single(kelvin, [647.3, 235.8, -0.625, 1.256]))
    });
    assert_constants(&json, &[("Tc", 647.3)]);

    let slipped = |kelvin: f64, s: f64| {
        let sigma = water(kelvin) * (1.0 + 3.766e-4 * s + 2.330_09e-6 * s * (kelvin - 273.15));
        (1e4 * sigma).round() / 1e4
    };
    assert_eq!(
        codes(&graded("seawater", |plain| plain, slipped)),
        ["wrong-constant", "rounded"]
    );
}
