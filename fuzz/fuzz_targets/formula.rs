//! Any text as a formula: no panic, no NaN from `evaluate`, and no proof that a sample refutes.
#![no_main]

use libfuzzer_sys::fuzz_target;
use tensio::{Catalogue, CheckStatus, Temperature};

/// Longer formulas are parsed and evaluated, but would spend the run in proofs.
const PROVED_UP_TO: usize = 40;

fuzz_target!(|formula: &str| {
    let catalogue = Catalogue::embedded();
    let text = format!("substance = 'water'\nformula = '''{formula}'''");
    let Ok(model) = catalogue
        .model_from_toml("fuzzed", &text)
        .map_err(|error| error.to_string())
    else {
        return;
    };
    let samples = [273.16, 298.15, 400.0, 512.0, 647.0]
        .map(|kelvin| model.evaluate(Temperature::from_kelvin(kelvin)));
    for point in samples.iter().flatten() {
        assert!(point.sigma.is_finite());
    }
    if formula.len() > PROVED_UP_TO {
        return;
    }
    let report = catalogue.check(&model).unwrap();
    let is_proved = report.warnings().is_empty()
        && (report.checks().iter())
            .any(|check| (check.id(), check.status()) == ("fuzzed/positive", CheckStatus::Pass));
    if is_proved {
        assert!(samples.into_iter().all(|point| point.unwrap().sigma >= 0.0));
    }
});
