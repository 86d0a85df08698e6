//! Seeded synthetic subjects, and how often each kind is diagnosed rightly. docs/evidence.md has
//! the rates.

mod formulas;
mod subjects;

use proptest::prelude::prop::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;
use tensio::Temperature;

use super::{findings, graded};
use formulas::FORMULAS;
use subjects::{KINDS, Kind, Trial, Truth};

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Right,
    Unexplained,
    /// An incomplete diagnosis is wrong too.
    Wrong,
}

fn is_told(truth: &Truth, finding: &Value) -> bool {
    let is_near = |(pointer, value, within): &(String, f64, f64)| {
        let found = finding.pointer(pointer).and_then(Value::as_f64);
        let margin = finding["margin"]
            .as_f64()
            .filter(|_| truth.within_its_margin);
        found.is_some_and(|found| (found - value).abs() <= within + margin.unwrap_or(0.0))
    };
    let count = finding["coefficients"].as_array().map(Vec::len);
    finding["code"] == truth.code
        && finding["message"].to_string().contains(truth.words)
        && count == truth.coefficients
        && truth.texts.iter().all(|(key, text)| finding[key] == *text)
        && truth.numbers.iter().all(is_near)
}

fn outcome(json: &Value, truths: &[Truth]) -> Outcome {
    let found = findings(json);
    let are_told = (truths.iter()).all(|truth| found.iter().any(|finding| is_told(truth, finding)));
    match found {
        _ if found.len() == truths.len() && are_told => Outcome::Right,
        [only] if only["code"] == "unexplained" => Outcome::Unexplained,
        _ => Outcome::Wrong,
    }
}

fn run(trial: &Trial) -> Value {
    graded(
        trial.model,
        |plain| match trial.window.map(|ends| ends.map(Temperature::from_kelvin)) {
            Some([from, to]) => plain.between(from, to),
            None => plain,
        },
        &trial.subject,
    )
}

fn setting(name: &str, default: usize) -> usize {
    std::env::var(name).map_or(default, |number| number.parse().unwrap())
}

/// `TENSIO_FAULT_CASES` is the number of trials of each kind. `TENSIO_FAULT_SEED` gives others.
#[test]
#[ignore = "a long trial"]
fn no_fault_passes_and_no_diagnosis_is_wrong() {
    let cases = setting("TENSIO_FAULT_CASES", 3);
    let mut seed = [0; 32];
    seed[..8].copy_from_slice(&(setting("TENSIO_FAULT_SEED", 0) as u64).to_le_bytes());
    let (mut wrong, mut missed) = (0, 0);
    println!("| Subject | Right | Unexplained | Wrong |");
    for (index, kind) in KINDS.into_iter().enumerate() {
        seed[8] = index as u8;
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        let mut outcomes = Vec::new();
        for formula in FORMULAS.iter().cycle().skip(index).take(cases) {
            let trial = Trial::new(kind, formula, &mut rng);
            let (json, truths) = (run(&trial), &trial.truths);
            assert_eq!(
                json["passed"],
                matches!(kind, Kind::Correct | Kind::ErrorValue),
                "{truths:?}"
            );
            let outcome = match kind {
                Kind::ErrorValue if !json["outside"].to_string().contains("may be a sentinel") => {
                    Outcome::Wrong
                }
                _ => outcome(&json, truths),
            };
            if outcome != Outcome::Right {
                let (model, window, found) = (trial.model, trial.window, &json["findings"]);
                eprintln!("{model} {kind:?} {window:?} {truths:?}: {found}");
            }
            outcomes.push(outcome);
        }
        let counts = [Outcome::Right, Outcome::Unexplained, Outcome::Wrong]
            .map(|wanted| outcomes.iter().filter(|found| **found == wanted).count());
        println!(
            "| {kind:?} | {} | {} | {} |",
            counts[0], counts[1], counts[2]
        );
        wrong += counts[2];
        missed += counts[1];
    }
    assert!(
        wrong == 0 && 20 * missed <= cases * KINDS.len(),
        "{wrong} wrong, {missed} missed"
    );
}
