//! Any text as a model file: no panic, in reading it or in showing its mistake.
#![no_main]

use libfuzzer_sys::fuzz_target;
use tensio::{Catalogue, Salinity, Temperature};

fuzz_target!(|text: &str| {
    match Catalogue::embedded().model_from_toml("fuzzed", text) {
        Ok(model) => {
            let temperature = Temperature::from_celsius(25.0);
            let saline =
                model.evaluate_saline(temperature, Salinity::from_grams_per_kilogram(35.0));
            for point in [model.evaluate(temperature), saline].into_iter().flatten() {
                assert!(point.sigma.is_finite() && point.uncertainty.is_none_or(f64::is_finite));
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
});
