//! A fitted model as the text of a model file, with check values.

use std::cmp::Reverse;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::outcome::constants_of;
use super::reference_table::check_values;
use super::toml_text::toml_text;
use crate::model::{Model, TC};
use crate::text::shortest;
use crate::units::Span;

pub fn model_text(model: &Model) -> String {
    let (kelvin, salinity) = (model.domain.temperatures(), model.domain.salinities());
    let is_zoned = model.domain.regions.len() > 1;
    let mut constants = constants_of(model, false);
    if model.slot("water.Tc") == Some(TC) {
        // Or else `sigma_w` would go back to water's own Tc.
        constants.insert("water.Tc".to_owned(), model.tc().into());
    }
    let mut content = json!({
        "format": 1,
        "name": model.name,
        "substance": model.substance.id,
        "formula": model.formula_text,
        "unit": model.unit.to_string(),
        "range": (!is_zoned).then(|| range_text(model, kelvin)),
        "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
        "critical_temperature": model.accepted_tc.map(|tc| format!("{} K", shortest(tc.kelvin))),
        "source": {
            "citation": model.source.citation,
            "provenance": model.source.provenance,
        },
        "constants": constants,
        "parameters": constants_of(model, true),
        "regions": is_zoned.then(|| region_entries(model)),
        "fit": model.fit,
        "check_values": check_value_entries(model),
    });
    let mut paths = model.paths.clone();
    // One path may be the end of another.
    paths.sort_by_key(|path| Reverse(path.as_os_str().len()));
    for key in ["name", "source", "fit"] {
        remove_folders(&mut content[key], &paths);
    }
    toml_text(&content)
}

fn region_entries(model: &Model) -> Vec<Value> {
    let ends = |span: Span| match (span.low_closed, span.high_closed) {
        (false, _) => Some("(]"),
        (_, false) => Some("[)"),
        _ => None,
    };
    (model.domain.regions.iter())
        .map(|region| {
            let salinity = region.salinity;
            json!({
                "range": range_text(model, region.temperature),
                "ends": ends(region.temperature),
                "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
                "salinity_ends": ends(salinity),
                "status": region.status,
            })
        })
        .collect()
}

fn range_text(model: &Model, span: Span) -> [String; 2] {
    [span.low, span.high].map(|kelvin| temperature_text(model, kelvin))
}

fn temperature_text(model: &Model, kelvin: f64) -> String {
    match kelvin == model.tc() {
        true => "Tc".to_owned(),
        false => format!("{} K", shortest(kelvin)),
    }
}

fn check_value_entries(model: &Model) -> Vec<Value> {
    (check_values(model).iter())
        .map(|value| {
            json!({
                "temperature": temperature_text(model, value.point.kelvin),
                "salinity": model.is_saline().then_some(value.point.salinity),
                "sigma": value.sigma,
                "citation": "Computed from these constants when they were saved",
            })
        })
        .collect()
}

/// Cuts each of `paths` to its last part, wherever it stands in a text of `value`.
fn remove_folders(value: &mut Value, paths: &[PathBuf]) {
    match value {
        Value::String(text) => {
            for path in paths {
                let name = path.file_name().unwrap_or(path.as_os_str());
                *text = text.replace(&*path.to_string_lossy(), &name.to_string_lossy());
            }
        }
        Value::Array(items) => (items.iter_mut()).for_each(|item| remove_folders(item, paths)),
        Value::Object(map) => (map.values_mut()).for_each(|item| remove_folders(item, paths)),
        _ => {}
    }
}
