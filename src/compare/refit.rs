//! `--refit`: each form gets its best constants for the data before it is ranked.

use rayon::prelude::*;
use serde::Serialize;

use crate::error::Result;
use crate::fit::{self, CrossValidation, weights::WeightingOptions};
use crate::measurements::Measurements;
use crate::model::Model;
use crate::model::file::Source;
use crate::notes::Notes;

/// A model as it enters the comparison.
pub struct Contender {
    pub model: Model,
    pub refit: Option<Refitted>,
    /// Why it cannot be ranked, if its fit already shows that.
    pub apart: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Refitted {
    pub converged: bool,
    /// The fitted constants, by name.
    pub parameters: serde_json::Map<String, serde_json::Value>,
    pub cross_validation: CrossValidation,
}

impl From<Model> for Contender {
    fn from(model: Model) -> Self {
        Self {
            model,
            refit: None,
            apart: None,
        }
    }
}

/// A form that cannot be fitted is set apart. If none can, the fault is the data's, and an error.
pub fn refit_all(
    models: Vec<Model>,
    data: &Measurements,
    weighting: WeightingOptions,
    set_weights: &[f64],
    warnings: &mut Notes,
) -> Result<Vec<Contender>> {
    let mut fits: Vec<Result<fit::Refit>> = models
        .par_iter()
        .map(|model| fit::refit_with(model, data, weighting, set_weights))
        .collect();
    if fits.iter().all(Result::is_err) && !fits.is_empty() {
        fits.swap_remove(0)?;
    }
    let mut contenders = Vec::new();
    for (model, fit) in models.into_iter().zip(fits) {
        contenders.push(match fit {
            Ok(fit) => {
                warnings.extend(&fit.warnings);
                Contender::fitted(&model, fit)
            }
            Err(error) => Contender {
                apart: Some(format!("it keeps its own constants: {}", error.cause())),
                ..model.into()
            },
        });
    }
    Ok(contenders)
}

impl Contender {
    fn fitted(form: &Model, fit: fit::Refit) -> Self {
        let mut model = fit.model;
        model.source = match fit.parameters {
            0 => form.source.clone(),
            _ => source_of_refit(form),
        };
        let apart = match (fit.converged, fit.cross_validation.error) {
            (true, Some(_)) => None,
            (true, None) => Some("it cannot be fitted with a part of the data left out"),
            (false, _) => Some("the data do not settle its parameters"),
        };
        let fitted = model.constants.iter().filter(|constant| constant.fitted);
        Self {
            refit: Some(Refitted {
                converged: fit.converged,
                parameters: fitted.map(|c| (c.name.clone(), c.value.into())).collect(),
                cross_validation: fit.cross_validation,
            }),
            apart: apart.map(str::to_owned),
            model,
        }
    }
}

/// The authors of a form are not those of its new constants.
fn source_of_refit(form: &Model) -> Source {
    let citation = form.source.citation.as_ref();
    Source {
        citation: citation.map(|cited| format!("For the form: {cited}")),
        provenance: Some("The parameters are fitted to the data of this report.".to_owned()),
        ..Source::default()
    }
}
