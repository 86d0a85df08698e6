//! A whole run of the command, from its options to its report.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use itertools::Itertools;
use rayon::prelude::*;

use super::baseline::Baseline;
use super::library::{Library, LibraryEntry};
use super::report::{Findings, Settings};
use super::{CheckOptions, CheckReport, examine};
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::progress::Progress;
use crate::proof;
use crate::proof::outcome::{Check, CheckMethod, DEFINITION};
use crate::report::Report;

/// Checks the models that `options` name.
pub fn run(
    options: &CheckOptions,
    catalogue: &Catalogue,
    progress: Progress<'_>,
) -> Result<Report<CheckReport>> {
    let settings = options.settings()?;
    let baseline = options
        .baseline
        .as_deref()
        .map(Baseline::read)
        .transpose()?;
    let library = Library::gather(options, catalogue)?;
    let (started, total) = (AtomicU64::new(0), library.entries.len() as u64);
    let findings: Vec<Findings> = (library.entries.into_par_iter())
        .inspect(|_| progress(started.fetch_add(1, Ordering::Relaxed), total))
        .map(|entry| examine_entry(entry, catalogue, settings))
        .collect::<Result<_>>()?;

    let mut report = CheckReport::new(settings);
    let mut of_models = Vec::new();
    for mut found in findings {
        of_models.extend(std::mem::take(&mut found.warnings));
        report.add(found);
    }
    // Warnings about the run come first, since those of a thousand models would bury them.
    report.warnings.extend(library.warnings);
    if let Some(baseline) = baseline {
        let warnings = baseline.apply(&mut report.checks);
        report.warnings.extend(warnings);
    }
    report.warnings.extend(of_models);

    let mut inputs = report.model_paths();
    inputs.extend(library.inputs);
    inputs.extend(options.baseline.iter().map(Into::into));
    Ok(Report::new(report, inputs))
}

fn examine_entry(
    entry: LibraryEntry,
    catalogue: &Catalogue,
    settings: Settings,
) -> Result<Findings> {
    let examined = |model: Model| -> Result<Findings> {
        let physical = proof::check_up_to(settings.reach, &model, catalogue, settings.properties)?;
        Ok(examine(model, physical, settings))
    };
    match entry {
        LibraryEntry::Named(model) => examined(model),
        LibraryEntry::Member(model) => {
            let readable =
                Check::judged(&model, DEFINITION, CheckMethod::Comparison, 1, Vec::new());
            let mut found = examined(model)?;
            if found.checks.iter().all(|check| check.id != readable.id) {
                found.checks.insert(0, readable);
            }
            Ok(found)
        }
        LibraryEntry::Unusable { id, failure } => Ok(Findings {
            checks: vec![Check::of_id(
                &id,
                DEFINITION,
                CheckMethod::Comparison,
                1,
                vec![failure],
            )],
            id,
            model: None,
            warnings: Default::default(),
        }),
    }
}

impl CheckReport {
    /// The files that the models were read from.
    fn model_paths(&self) -> Vec<PathBuf> {
        let models = self.models.iter().flat_map(|checked| &checked.model);
        let paths = models.flat_map(|model| &model.paths);
        paths.sorted().dedup().cloned().collect()
    }
}

/// Gives the JSON, the summary and the report folder of `tensio check`.
///
/// ```
/// let catalogue = tensio::Catalogue::embedded();
/// let report = tensio::Report::from(catalogue.check(&catalogue.model("water")?)?);
/// assert!(report.to_string().starts_with("PASS"));
/// # Ok::<(), tensio::Error>(())
/// ```
impl From<CheckReport> for Report<CheckReport> {
    fn from(result: CheckReport) -> Self {
        let inputs = result.model_paths();
        Self::new(result, inputs)
    }
}
