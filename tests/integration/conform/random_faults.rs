//! Seeded random faults, and how often each kind is diagnosed rightly. docs/diagnosis.md has the rates.

use proptest::prelude::{
    RngExt,
    prop::test_runner::{RngAlgorithm, TestRng},
};
use serde_json::Value;

use super::{TC, findings, graded};

/// A model as someone else's code has it.
struct Formula {
    id: &'static str,
    constants: &'static [(&'static str, f64)],
    range: [f64; 2],
    double: fn(&[f64], f64, f64) -> f64,
    single: fn(&[f32], f32, f32) -> f32,
}

/// One expression, in both precisions. The first constant is Tc, above which σ is 0.
macro_rules! formula {
    ($id:literal, $range:expr, $constants:expr, |$c:ident, $tau:ident, $kelvin:ident, $s:ident| $sigma:expr) => {
        Formula {
            id: $id,
            constants: $constants,
            range: $range,
            double: |$c, $kelvin, $s| {
                let $tau = (($c[0] - $kelvin) / $c[0]).max(0.0);
                $sigma
            },
            single: |$c, $kelvin, $s| {
                let $tau = (($c[0] - $kelvin) / $c[0]).max(0.0);
                $sigma
            },
        }
    };
}

const FORMULAS: [Formula; 5] = [
    formula!(
        "water",
        [273.16, TC],
        &[("Tc", TC), ("B", 235.8), ("b", -0.625), ("mu", 1.256)],
        |c, tau, kelvin, _s| c[1] * tau.powf(c[3]) * (1.0 + c[2] * tau)
    ),
    formula!(
        "heavy-water",
        [276.95, 643.847],
        &[("Tc", 643.847), ("B", 238.0), ("b", -0.639), ("mu", 1.25)],
        |c, tau, kelvin, _s| c[1] * tau.powf(c[3]) * (1.0 + c[2] * tau)
    ),
    formula!(
        "seawater",
        [274.15, 365.15],
        &[
            ("Tc", TC),
            ("water.B", 235.8),
            ("water.b", -0.625),
            ("water.mu", 1.256),
            ("a1", 3.766e-4),
            ("a2", 2.347e-6)
        ],
        |c, tau, kelvin, s| c[1]
            * tau.powf(c[3])
            * (1.0 + c[2] * tau)
            * (1.0 + c[4] * s + c[5] * s * (kelvin - 273.15))
    ),
    formula!(
        "mulero-2012",
        [233.22, 646.15],
        &[
            ("Tc", TC),
            ("a0", 215.1),
            ("n0", 1.233),
            ("a1", -130.6),
            ("n1", 2.471)
        ],
        |c, tau, kelvin, _s| c[1] * tau.powf(c[2]) + c[3] * tau.powf(c[4])
    ),
    formula!(
        "kalova-mares-2018",
        [247.15, TC],
        &[
            ("Tc", TC),
            ("B", 241.322),
            ("mu", 1.26),
            ("b1", -0.0589),
            ("b2", -0.56917)
        ],
        |c, tau, kelvin, _s| c[1] * tau.powf(c[2]) * (1.0 + c[3] * tau.sqrt() + c[4] * tau)
    ),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Correct,
    OneConstant,
    TwoConstants,
    ThreeConstants,
    SignOrDroppedTerm,
    Unit,
    Offset,
    Single,
    Rounded,
    Interpolated,
    ConstantAndSingle,
    ConstantAndUnit,
    ConstantAndRounded,
    Clamp,
    Switch,
    /// A smooth error that is none of the above, so that `unexplained` is the right answer.
    Foreign,
    /// The same, a few times the size of the rounding that it hides in.
    ForeignAndRounded,
}

const KINDS: [Kind; 17] = {
    use Kind::*;
    [
        Correct,
        OneConstant,
        TwoConstants,
        ThreeConstants,
        SignOrDroppedTerm,
        Unit,
        Offset,
        Single,
        Rounded,
        Interpolated,
        ConstantAndSingle,
        ConstantAndUnit,
        ConstantAndRounded,
        Clamp,
        Switch,
        Foreign,
        ForeignAndRounded,
    ]
};

/// What a finding must say: its code, a text that it holds, and a number under a key, with its tolerance.
#[derive(Debug)]
struct Truth(&'static str, &'static str, Option<(&'static str, f64, f64)>);

struct Trial {
    subject: Box<dyn Fn(f64, f64) -> f64>,
    truths: Vec<Truth>,
}

fn log_uniform(rng: &mut TestRng, low: f64, high: f64) -> f64 {
    10_f64.powf(rng.random_range(low.log10()..high.log10())) * if rng.random() { 1.0 } else { -1.0 }
}

/// The formula's constants, with `kind`'s number of them changed.
fn constants(kind: Kind, formula: &Formula, rng: &mut TestRng) -> (Vec<f64>, Vec<Truth>) {
    let mut values: Vec<f64> = formula.constants.iter().map(|(_, value)| *value).collect();
    let mut slots: Vec<usize> = (0..values.len()).collect();
    let count = match kind {
        Kind::OneConstant
        | Kind::ConstantAndSingle
        | Kind::ConstantAndUnit
        | Kind::ConstantAndRounded => 1,
        Kind::TwoConstants => 2,
        Kind::ThreeConstants => {
            // Three with Tc among them can give the very answers of a shifted temperature and two.
            slots.remove(0);
            3
        }
        Kind::SignOrDroppedTerm => {
            slots.retain(|slot| values[*slot] < 0.01);
            1
        }
        _ => 0,
    };
    let is_coarse = matches!(kind, Kind::ConstantAndSingle | Kind::ConstantAndRounded);
    let change = |_| {
        let slot = slots.swap_remove(rng.random_range(0..slots.len()));
        let (name, right) = formula.constants[slot];
        values[slot] = match kind {
            Kind::SignOrDroppedTerm => {
                if rng.random() {
                    -right
                } else {
                    0.0
                }
            }
            // A slip in the fourth digit of a small term is lost in a coarse answer.
            _ if is_coarse && slot > 0 => right * (1.0 + log_uniform(rng, 1e-3, 0.2)),
            _ => right * (1.0 + log_uniform(rng, 2e-5, if slot == 0 { 0.01 } else { 0.2 })),
        };
        let digits = if is_coarse { 1e-4 } else { 1e-6 };
        Truth(
            "wrong-constant",
            name,
            Some(("actual", values[slot], digits * right.abs())),
        )
    };
    let truths = (0..count).map(change).collect();
    (values, truths)
}

fn trial(kind: Kind, formula: &'static Formula, rng: &mut TestRng) -> Trial {
    let (values, mut truths) = constants(kind, formula, rng);
    let singles: Vec<f32> = values.iter().map(|value| *value as f32).collect();
    let sigma = move |kelvin: f64, s: f64| (formula.double)(&values, kelvin, s);
    let [low, high] = formula.range;
    let place = rng.random_range(low + 5.0..high - 5.0);
    let mut truth = |code, number| truths.push(Truth(code, "", number));
    let subject: Box<dyn Fn(f64, f64) -> f64> = match kind {
        Kind::Unit if rng.random() => {
            truth("temperature-unit", None);
            Box::new(move |number, s| sigma((number + 459.67) / 1.8, s))
        }
        Kind::Unit | Kind::ConstantAndUnit => {
            let factor = [1000.0, 14_593.902_937_206_364][rng.random_range(0..2)];
            truth("sigma-unit", None);
            Box::new(move |kelvin, s| sigma(kelvin, s) / factor)
        }
        Kind::Offset => {
            let offset = log_uniform(rng, 1e-3, 3.0);
            truth("temperature-offset", Some(("actual", offset, 1e-6)));
            Box::new(move |kelvin, s| sigma(kelvin + offset, s))
        }
        Kind::Single | Kind::ConstantAndSingle => {
            truth("single-precision", None);
            Box::new(move |kelvin, s| {
                f64::from((formula.single)(&singles, kelvin as f32, s as f32))
            })
        }
        Kind::Rounded | Kind::ConstantAndRounded => {
            let decimals = rng.random_range(if kind == Kind::Rounded { 1 } else { 4 }..=7);
            truth("rounded", Some(("decimals", decimals as f64, 0.0)));
            Box::new(move |kelvin, s| format!("{:.decimals$}", sigma(kelvin, s)).parse().unwrap())
        }
        Kind::Interpolated => {
            let step = rng.random_range(2.0..20.0);
            truth("interpolated", Some(("step", step, 1e-4)));
            Box::new(move |kelvin, s| {
                let below = place + ((kelvin - place) / step).floor() * step;
                sigma(below, s)
                    + (sigma(below + step, s) - sigma(below, s)) * (kelvin - below) / step
            })
        }
        Kind::Clamp => {
            let is_floor: bool = rng.random();
            truth("partial-range", Some(("temperature", place, 0.01)));
            Box::new(move |kelvin, s| {
                sigma(
                    if is_floor {
                        kelvin.max(place)
                    } else {
                        kelvin.min(place)
                    },
                    s,
                )
            })
        }
        Kind::Switch => {
            let (width, by) = (
                log_uniform(rng, 1.0, 500.0).abs(),
                log_uniform(rng, 1e-5, 0.1),
            );
            truth("partial-range", Some(("temperature", place, 0.01)));
            Box::new(move |kelvin, s| {
                sigma(kelvin, s)
                    * if (place..place + width).contains(&kelvin) {
                        1.0 + by
                    } else {
                        1.0
                    }
            })
        }
        Kind::Foreign => {
            let (period, by) = (rng.random_range(3.0..300.0), log_uniform(rng, 1e-7, 0.01));
            truth("unexplained", None);
            Box::new(move |kelvin, s| {
                sigma(kelvin, s) * (1.0 + by * ((kelvin - place) / period).sin())
            })
        }
        Kind::ForeignAndRounded => {
            let (period, by) = (rng.random_range(3.0..100.0), log_uniform(rng, 1e-3, 1e-2));
            truth("unexplained", None);
            Box::new(move |kelvin, s| {
                (1e3 * (sigma(kelvin, s) + by * ((kelvin - place) / period).sin())).round() / 1e3
            })
        }
        _ => Box::new(sigma),
    };
    Trial { subject, truths }
}

/// 0 for right, 1 for unexplained and 2 for wrong. An incomplete diagnosis is wrong.
fn outcome(json: &Value, truths: &[Truth]) -> usize {
    let is_told = |Truth(code, name, number): &Truth| {
        findings(json).iter().any(|finding| {
            let near = |(key, value, within): (&str, f64, f64)| {
                finding[key]
                    .as_f64()
                    .is_some_and(|found| (found - value).abs() <= within)
            };
            finding["code"] == *code
                && (name.is_empty() || finding["parameter"] == *name)
                && number.is_none_or(near)
        })
    };
    match findings(json) {
        found if found.len() == truths.len() && truths.iter().all(is_told) => 0,
        [only] if only["code"] == "unexplained" => 1,
        _ => 2,
    }
}

/// `TENSIO_FAULT_CASES=200 cargo test --release --test integration random_faults -- --nocapture`
#[test]
fn no_fault_passes_and_no_diagnosis_is_wrong() {
    let cases =
        std::env::var("TENSIO_FAULT_CASES").map_or(FORMULAS.len(), |cases| cases.parse().unwrap());
    let mut totals = [0; 3];
    println!("| Fault | Right | Unexplained | Wrong |");
    for (seed, kind) in (101..).zip(KINDS) {
        let (mut rng, mut counts) = (
            TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
            [0; 3],
        );
        for formula in FORMULAS.iter().cycle().take(cases) {
            let Trial { subject, truths } = trial(kind, formula, &mut rng);
            let json = graded(formula.id, |plain| plain, subject);
            assert_eq!(json["passed"], kind == Kind::Correct, "{truths:?}");
            let outcome = outcome(&json, &truths);
            if outcome > 0 {
                eprintln!("{} {kind:?} {truths:?}: {}", formula.id, json["findings"]);
            }
            counts[outcome] += 1;
            totals[outcome] += 1;
        }
        println!(
            "| {kind:?} | {} | {} | {} |",
            counts[0], counts[1], counts[2]
        );
    }
    let [right, unexplained, wrong] = totals;
    assert!(wrong == 0 && 20 * unexplained <= right, "{totals:?}");
}
