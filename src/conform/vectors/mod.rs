//! `vectors`: points and expected values, for a test suite that does not depend on tensio.
//!
//! They are the sparse `probes` of `conform`, each with the value that the model has there.

mod document;

use serde::Serialize;

use super::notes::ConformNote;
use super::probes::{Density, Probe, ProbeKind, probes};
use super::sample::EXACT;
use super::subject::SubjectUnits;
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::notes::Notes;
use crate::report::Report;
use crate::units::Window;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Vector {
    pub temperature: f64,
    pub salinity: Option<f64>,
    pub sigma: f64,
    /// For the grade `exact`.
    pub tolerance: f64,
    pub uncertainty: Option<f64>,
    pub slope: Option<f64>,
    pub range_status: RangeStatus,
    pub purpose: ProbeKind,
}

#[derive(Debug, Serialize)]
pub struct Vectors {
    #[serde(rename = "model")]
    id: String,
    citation: Option<String>,
    pub points: Vec<Vector>,
    #[serde(skip)]
    pub model: Model,
    /// Those of the CSV.
    #[serde(skip)]
    pub units: SubjectUnits,
    #[serde(skip)]
    pub warnings: Notes,
}

/// The vectors of `model` inside `window`. Only their CSV is in `units`.
pub fn vectors(model: Model, window: Window, units: SubjectUnits) -> Report<Vectors> {
    let points: Vec<Vector> = (probes(&model, window, model.domain.salinities(), Density::Sparse)
        .into_iter())
    .filter_map(|probe| Vector::at(probe, &model))
    .collect();
    let mut warnings: Notes = model.warnings.iter().collect();
    if points.is_empty() {
        warnings.push(ConformNote::NoVectors {
            model: model.id.clone(),
            range: model.domain.to_string(),
        });
    }
    let inputs = model.paths.clone();
    let vectors = Vectors {
        id: model.id.clone(),
        citation: model.source.citation.clone(),
        points,
        model,
        units,
        warnings,
    };
    Report::new(vectors, inputs)
}

impl Vector {
    /// `None` where the formula has no value.
    fn at(Probe { point, kind }: Probe, model: &Model) -> Option<Self> {
        let location = model.domain.locate(point.kelvin, point.salinity);
        let value = model.evaluate_in_range(location).ok()?;
        Some(Self {
            temperature: point.kelvin,
            salinity: model.is_saline().then_some(point.salinity),
            sigma: value.sigma,
            tolerance: EXACT,
            uncertainty: value.uncertainty,
            slope: value.slope,
            range_status: value.range_status,
            purpose: kind,
        })
    }
}
