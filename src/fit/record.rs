//! The fitted model under a name of its own, with its uncertainty and the record of how it was found.

use std::path::PathBuf;

use itertools::Itertools;

use super::notes::FitNote;
use super::outcome::FitOutcome;
use super::range::zoned;
use crate::model::Model;
use crate::model::file::Provenance;
use crate::model::fit_record::{DataFile, FitRecord, SetRecord};
use crate::notes::Note;
use crate::text::counted;

/// The most entries of a list, and the most characters of a set's name. These keep the file well
/// within the size limit of a model file.
const LISTED: usize = 500;
const NAME_LENGTH: usize = 200;

/// `inputs` are the files that the fit read.
pub fn published(fit: &FitOutcome, inputs: &[PathBuf]) -> Model {
    let name = fit.request.options.result.name.clone();
    let mut model = Model {
        id: format!("{}-refit", fit.model.id),
        name: name.unwrap_or_else(|| format!("Refit of {}", fit.model.id)),
        source: source(fit),
        fit: record(fit),
        domain: zoned(&fit.model.domain, &fit.assessment.model.domain),
        paths: inputs.to_vec(),
        ..fit.model.clone()
    };
    let no_result = fit
        .trouble()
        .map(|trouble| Note::from(FitNote::NoResult(trouble)).at(&model.id));
    model.warnings.extend(no_result);
    model
}

fn listed_files(fit: &FitOutcome) -> impl Iterator<Item = &DataFile> {
    fit.files.iter().take(LISTED).map(|file| &file.origin)
}

fn source(fit: &FitOutcome) -> Provenance {
    let original = &fit.request.model;
    let form = match original.citation() {
        Some(citation) => format!("{} ({citation})", original.id),
        None => original.id.clone(),
    };
    let files = listed_files(fit).map(|origin| &origin.file).join(", ");
    let rows = counted(fit.statistics.n, "row");
    let method = match fit.assessment.set_offsets {
        true => "least squares, with the errors that the rows of each data set share,",
        false => "least squares",
    };
    let citation = fit.request.options.result.citation.clone();
    Provenance {
        citation: citation.or_else(|| Some(format!("Unpublished fit to {files}"))),
        provenance: Some(format!(
            "Fitted by {method} to {rows} of {files}. Only the formula and the held constants are those of {form}."
        )),
        ..Provenance::default()
    }
}

/// The `[fit]` section. There is none for a fit that did not settle.
fn record(fit: &FitOutcome) -> Option<FitRecord> {
    let found = &fit.assessment;
    let precision = found.precision.as_ref()?;
    let (kelvin, salinity) = (
        found.model.domain.temperatures(),
        found.model.domain.salinities(),
    );
    // The last steps matter most: they are those of the screening.
    let mut steps = fit.steps[fit.steps.len().saturating_sub(LISTED)..].to_vec();
    if fit.sets.len().max(fit.steps.len()).max(fit.files.len()) > LISTED {
        steps.push(format!(
            "Each list here is cut to {LISTED} entries; the report has all."
        ));
    }
    let sets = fit.sets.iter().take(LISTED).map(|set| SetRecord {
        set: set.decision.set.chars().take(NAME_LENGTH).collect(),
        rows: set.statistics.n,
        weight: set.decision.weight,
        reason: Some(set.finding()),
        citation: fit.rows.data.sets[set.index].citation.clone(),
    });
    Some(FitRecord {
        parameters: found.parameter_names.clone(),
        covariance: precision.covariance(),
        // Never below the usual k = 2, and above it where few rows leave the scatter in doubt.
        coverage_factor: Some(precision.coverage.max(2.0)),
        least_uncertainty: None,
        band_floor: precision.floor.clone(),
        states_uncertainty: found.of_curve().is_none().then_some(false),
        error_basis: found.error_basis,
        set_errors: found.set_errors,
        data_range: Some([kelvin.low, kelvin.high]),
        data_salinity_range: (fit.model.is_saline()).then_some([salinity.low, salinity.high]),
        covariance_scaling: Some(found.covariance_scaling),
        weights: Some(found.weights),
        chi_square: Some(found.chi_square),
        degrees_of_freedom: Some(found.degrees_of_freedom),
        rms: fit.statistics.rms,
        tool: Some(format!("tensio {}", env!("CARGO_PKG_VERSION"))),
        command: Some(fit.command_line.clone()),
        data: listed_files(fit).cloned().collect(),
        steps,
        sets: sets.collect(),
        caveats: found.caveats.sentences(),
    })
}
