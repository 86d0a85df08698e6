//! Each model as it enters the comparison: refitted if that is asked for, and set beside the rows.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use serde::Serialize;

use crate::error::Result;
use crate::fit::{CrossValidation, Extras, Prepared, assess, constants_of};
use crate::measurements::Row;
use crate::model::Model;
use crate::model::domain::Location;
use crate::model::file::Provenance;
use crate::notes::Notes;
use crate::progress::Progress;

pub struct Contender {
    pub model: Model,
    pub refit: Option<Refitted>,
    /// Why it cannot be ranked, if it cannot.
    pub apart: Option<String>,
    /// For each row of the data: whether it is kept and in the model's range, and if so its residual.
    pub covers: Vec<bool>,
    pub residuals: Vec<f64>,
}

#[derive(Debug, Serialize)]
pub struct Refitted {
    /// Whether it is a minimum at which the data determine every parameter.
    pub converged: bool,
    /// The fitted constants, by name.
    pub parameters: serde_json::Map<String, serde_json::Value>,
    pub cross_validation: CrossValidation,
    #[serde(skip)]
    pub warnings: Notes,
}

impl Contender {
    /// With its own constants.
    pub fn new(model: Model, prepared: &Prepared) -> Self {
        let data = &prepared.data;
        let (mut covers, mut residuals) = (vec![false; data.len()], vec![f64::NAN; data.len()]);
        let mut apart = None;
        for (index, row) in prepared.kept_rows() {
            let Some(residual) = residual(&model, &row) else {
                continue;
            };
            (covers[index], residuals[index]) = (true, residual);
            if !residual.is_finite() && apart.is_none() {
                apart = Some(format!(
                    "its formula has no value at {} ({}, line {})",
                    model.describe_point(row.temperature, row.point().salinity),
                    data.files[row.file as usize].name,
                    row.line
                ));
            }
        }
        if !covers.contains(&true) {
            apart = Some("its range covers no row".to_owned());
        }
        Self {
            model,
            refit: None,
            apart,
            covers,
            residuals,
        }
    }

    /// With the best constants of `form` for the data.
    fn refitted(form: &Model, prepared: &Prepared, progress: Progress<'_>) -> Result<Self> {
        let found = assess(&prepared.fit(form, progress)?, Extras::default())?;
        // A ranking does not depend on what the constants mean apart.
        let caveats = found
            .caveats
            .iter()
            .filter(|note| note.code() != "entangled");
        let warnings = caveats.cloned().chain(found.warnings());
        let refit = Refitted {
            converged: found.precision.is_some(),
            parameters: constants_of(&found.model, true),
            warnings: warnings.map(|note| note.at(&form.id)).collect(),
            cross_validation: found.cross_validation,
        };
        let unsettled = match (refit.converged, refit.cross_validation.error) {
            (true, Some(_)) => None,
            (true, None) => Some("it cannot be fitted with a part of the data left out"),
            (false, _) => Some("the data do not settle its parameters"),
        };
        let source = match refit.parameters.is_empty() {
            true => form.source.clone(),
            false => source_of_refit(form),
        };
        let own = Self::new(
            Model {
                source,
                ..found.model
            },
            prepared,
        );
        Ok(Self {
            refit: Some(refit),
            apart: unsettled.map(str::to_owned).or(own.apart),
            ..own
        })
    }

    /// A form that cannot be fitted is set apart. If none can, the fault is the data's, and an error.
    pub fn refit_all(
        forms: &[Model],
        prepared: &Prepared,
        progress: Progress<'_>,
    ) -> Result<Vec<Self>> {
        let done = AtomicU64::new(0);
        // The loops inside a fit report too, so that it can be cancelled there.
        let report = |more| {
            progress(
                done.fetch_add(more, Ordering::Relaxed) + more,
                forms.len() as u64,
            )
        };
        let refit = |form| Self::refitted(form, prepared, &|_, _| report(0)).inspect(|_| report(1));
        let refits: Vec<Result<Self>> = forms.par_iter().map(refit).collect();
        if refits.iter().all(Result::is_err) {
            return refits.into_iter().collect();
        }
        let contenders = forms.iter().zip(refits).map(|(form, refit)| {
            refit.unwrap_or_else(|error| Self {
                apart: Some(format!("it keeps its own constants: {}", error.cause())),
                ..Self::new(form.clone(), prepared)
            })
        });
        Ok(contenders.collect())
    }
}

/// The authors of a form are not those of its new constants.
fn source_of_refit(form: &Model) -> Provenance {
    let citation = form.source.citation.as_ref();
    Provenance {
        citation: citation.map(|cited| format!("For the form: {cited}")),
        provenance: Some("The parameters are fitted to the data of this report.".to_owned()),
        ..Provenance::default()
    }
}

/// Where `row` lies in the range of `model`.
pub fn locate<'m>(model: &'m Model, row: &Row) -> Location<'m> {
    let point = row.point();
    model.domain.locate_row(point.kelvin, point.salinity)
}

/// Measurement minus model, for a row in the model's range.
pub fn residual(model: &Model, row: &Row) -> Option<f64> {
    let at = locate(model, row);
    at.region
        .map(|_| row.sigma - model.sigma(at.kelvin, at.salinity))
}
