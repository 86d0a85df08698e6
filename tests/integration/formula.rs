//! The formula language.

use proptest::prelude::*;
use tensio::{Catalogue, ErrorKind, Evaluation, Model, Temperature};

use crate::support::seeded;

fn model(formula: &str) -> tensio::Result<Model> {
    let quoted = serde_json::to_string(formula).unwrap();
    Catalogue::embedded().model_from_toml("m", &format!("substance = 'water'\nformula = {quoted}"))
}

fn at(model: &Model, kelvin: f64) -> Evaluation {
    model.evaluate(Temperature::from_kelvin(kelvin)).unwrap()
}

#[test]
fn precedence_and_functions() {
    for (formula, expected) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2**3**2", 512.0),
        ("2^-1 * 4", 2.0),
        ("(-2)^3", -8.0),
        ("8 / 4 / 2", 1.0),
        ("8 - 4 - 2 + +1", 3.0),
        ("1 + 2 * 3 − .5e1", 2.0),
        ("2^(1/2)^2", 1.189_207_115_002_721),
        (
            "ln(exp(2)) + log10(1000) + sqrt(16) + abs(-1) + tanh(0)",
            10.0,
        ),
        ("T - t", 273.15),
        ("tau + Tr", 1.0),
        ("Tr * Tc", 300.0),
    ] {
        assert!(
            (at(&model(formula).unwrap(), 300.0).sigma - expected).abs() < 1e-12,
            "{formula}"
        );
    }
}

#[test]
fn an_undefined_part_is_not_hidden() {
    for formula in ["sqrt(-1)^0", "1^ln(-1)", "0 * ln(-1)", "1 / (T - 300)"] {
        let error = model(formula)
            .unwrap()
            .evaluate(Temperature::from_kelvin(300.0))
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Undefined, "{formula}");
    }
}

#[test]
fn limits_are_exact() {
    let nested = |depth: usize| format!("{}T{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(at(&model(&nested(64)).unwrap(), 300.0).sigma, 300.0);
    assert_eq!(
        at(&model(&format!("{}11", "1+".repeat(2047))).unwrap(), 300.0).sigma,
        2058.0
    );
    for formula in [
        nested(65),
        "-".repeat(4000) + "1",
        "1^".repeat(2000) + "1",
        "1+".repeat(2048) + "1",
    ] {
        assert_eq!(model(&formula).unwrap_err().kind(), ErrorKind::Limit);
    }
}

/// Formulas that are smooth, and of moderate size, at every temperature.
fn smooth() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["tau", "Tr", "(t / 400)", "(T / 500)", "0.7", "1.5"])
        .prop_map(String::from);
    leaf.prop_recursive(3, 12, 2, |inner| {
        let shapes = vec![
            "(A + B)",
            "(A - B)",
            "(A * B)",
            "(A / (2 + (B)^2))",
            "((1 + (A)^2)^tanh(B))",
            "(-A)",
            "exp(tanh(A))",
            "ln(1 + (A)^2)",
            "log10(2 + (A)^2)",
            "sqrt(1 + (A)^2)",
            "abs(-1 - (A)^2)",
        ];
        (prop::sample::select(shapes), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_text_gives_a_model_or_a_located_error(text in "([-+*/^()., eE0-9]|tau|T|ln|\\*\\*|σ|−|\\PC){0,30}") {
        if let Err(error) = model(&text) {
            prop_assert_eq!(error.line(), Some(2));
            prop_assert!(error.remedy().is_some());
        }
    }

    #[test]
    fn slopes_match_finite_differences(formula in smooth(), kelvin in 280.0..640.0) {
        let (model, step) = (model(&formula).unwrap(), 1e-3);
        let difference = (at(&model, kelvin + step).sigma - at(&model, kelvin - step).sigma) / (2.0 * step);
        prop_assert!((at(&model, kelvin).slope.unwrap() - difference).abs() < 1e-9, "{}", formula);
    }
}
