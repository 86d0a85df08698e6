//! The result of `list`: each model, as the JSON gives it.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::model::Model;
use crate::model::domain::Region;
use crate::notes::Notes;

#[derive(Debug)]
pub struct Listing {
    pub models: Vec<Model>,
    /// Whether one model was asked for by name.
    pub detailed: bool,
    pub warnings: Notes,
}

impl Listing {
    pub fn of_all(models: Vec<Model>) -> Self {
        Self {
            warnings: models.iter().flat_map(|model| &model.warnings).collect(),
            models,
            detailed: false,
        }
    }

    pub fn of_one(model: Model) -> Self {
        Self {
            detailed: true,
            ..Self::of_all(vec![model])
        }
    }
}

impl Serialize for Listing {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([("models", Value::from_iter(self.models.iter().map(entry)))])
    }
}

fn entry(model: &Model) -> Value {
    let mut entry = json!({
        "id": model.id,
        "name": model.name,
        "kind": model.kind,
        "substance": model.substance.id,
        "source": model.source.citation,
        "doi": model.source.doi,
        "attribution": model.source.attribution,
        "provenance": model.source.provenance,
        "secondary_source": model.source.secondary,
        "formula": model.formula_text,
        "unit": model.unit.to_string(),
        "constants": constants(model, false),
        "parameters": constants(model, true),
    });
    if let Some(accepted) = model.accepted_tc {
        entry["critical_temperature"] = accepted.kelvin.into();
    }
    let valid = model.domain.valid_temperatures();
    entry["range"] = json!([valid.low, valid.high]);
    entry["regions"] = (model.domain.regions.iter())
        .map(|one| region(model, one))
        .collect();
    entry["uncertainty"] = model.describe_uncertainty().into();
    entry
}

fn constants(model: &Model, fitted: bool) -> Map<String, Value> {
    (model.constants.iter())
        // A model without a Tc holds infinity in its place.
        .filter(|constant| constant.fitted == fitted && constant.value.is_finite())
        .map(|constant| (constant.name.clone(), constant.value.into()))
        .collect()
}

fn region(model: &Model, region: &Region) -> Value {
    let (temperature, salinity) = (region.temperature, region.salinity);
    json!({
        "name": region.name,
        "range_status": region.status,
        "range": [temperature.low, temperature.high],
        "ends_included": [temperature.low_closed, temperature.high_closed],
        "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
        "uncertainty": region.uncertainty,
        "uncertainty_percent": region.uncertainty_percent,
    })
}
