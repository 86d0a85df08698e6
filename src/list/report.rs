//! The result of `list`: each model, as the JSON gives it.

use serde::Serialize;

use crate::model::domain::{RangeStatus, Region};
use crate::model::file::Kind;
use crate::model::{Constant, Model};
use crate::notes::Notes;

#[derive(Debug, Serialize)]
pub struct Listing {
    pub models: Vec<ListedModel>,
    /// Whether one model was asked for by name.
    #[serde(skip)]
    pub detailed: bool,
    #[serde(skip)]
    pub warnings: Notes,
}

#[derive(Debug, Serialize)]
pub struct ListedModel {
    id: String,
    name: String,
    kind: Kind,
    substance: String,
    /// The citation.
    source: Option<String>,
    doi: Option<String>,
    attribution: Option<String>,
    provenance: Option<String>,
    secondary_source: bool,
    formula: String,
    unit: String,
    constants: serde_json::Map<String, serde_json::Value>,
    parameters: serde_json::Map<String, serde_json::Value>,
    /// The accepted Tc of the liquid, where the file gives one.
    #[serde(skip_serializing_if = "Option::is_none")]
    critical_temperature: Option<f64>,
    /// The valid temperatures.
    range: [f64; 2],
    regions: Vec<ListedRegion>,
    uncertainty: String,
    #[serde(skip)]
    pub model: Model,
}

#[derive(Debug, Serialize)]
struct ListedRegion {
    name: Option<String>,
    range_status: RangeStatus,
    range: [f64; 2],
    ends_included: [bool; 2],
    salinity_range: Option<[f64; 2]>,
    uncertainty: Option<f64>,
    uncertainty_percent: Option<f64>,
}

impl Listing {
    pub fn of_all(models: Vec<Model>) -> Self {
        Self {
            warnings: models.iter().flat_map(|model| &model.warnings).collect(),
            models: models.into_iter().map(ListedModel::new).collect(),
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

impl ListedModel {
    fn new(model: Model) -> Self {
        let (valid, source) = (model.domain.valid_temperatures(), model.source.clone());
        let (fitted, fixed): (Vec<_>, _) = model.constants.iter().partition(|c| c.fitted);
        Self {
            id: model.id.clone(),
            name: model.name.clone(),
            kind: model.kind,
            substance: model.substance.id.clone(),
            source: source.citation,
            doi: source.doi,
            attribution: source.attribution,
            provenance: source.provenance,
            secondary_source: source.secondary,
            formula: model.formula_text.clone(),
            unit: model.unit.to_string(),
            constants: by_name(&fixed),
            parameters: by_name(&fitted),
            critical_temperature: model.accepted_tc.map(|accepted| accepted.kelvin),
            range: [valid.low, valid.high],
            regions: (model.domain.regions.iter())
                .map(|region| ListedRegion::new(&model, region))
                .collect(),
            uncertainty: model.describe_uncertainty(),
            model,
        }
    }
}

fn by_name(constants: &[&Constant]) -> serde_json::Map<String, serde_json::Value> {
    (constants.iter())
        // A model without a Tc holds infinity in its place.
        .filter(|constant| constant.value.is_finite())
        .map(|constant| (constant.name.clone(), constant.value.into()))
        .collect()
}

impl ListedRegion {
    fn new(model: &Model, region: &Region) -> Self {
        let (temperature, salinity) = (region.temperature, region.salinity);
        Self {
            name: region.name.clone(),
            range_status: region.status,
            range: [temperature.low, temperature.high],
            ends_included: [temperature.low_closed, temperature.high_closed],
            salinity_range: model.is_saline().then_some([salinity.low, salinity.high]),
            uncertainty: region.uncertainty,
            uncertainty_percent: region.uncertainty_percent,
        }
    }
}
