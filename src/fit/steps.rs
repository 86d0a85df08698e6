//! The way from the rows to the report: prepare, fit, assess.

use std::path::PathBuf;

use super::assess::assess;
use super::notes::ScreeningStep;
use super::options::FitSettings;
use super::outcome::{FileRead, FitOutcome};
use super::prepare::{Prepared, prepare};
use super::report::FitResult;
use super::request::{FitRequest, standard_for};
use super::rows::FittedRows;
use super::{constants, physics, save};
use crate::error::{Error, Result};
use crate::measurements::{Loader, Measurements, ReadOptions};
use crate::model::fit_record::DataFile;
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::progress::{Progress, UNWATCHED};
use crate::report::Report;
use crate::report::files::Staged;
use crate::study::Study;
use crate::units::Window;

impl FitRequest {
    pub(super) fn run(self, mut data: Measurements) -> Result<Report<FitResult>> {
        let settings = self.options.settings(&self.catalogue)?;
        data.match_salinity(&self.model)?;
        let files = Vec::from_iter(data.files.iter().map(|file| file.name.clone()));
        let command = self.command(&files, &ReadOptions::default(), None);
        self.fit(&settings, data, command, UNWATCHED)
    }

    /// Reads `files`, or else the recommended values, and fits to them.
    pub fn run_on_files(
        self,
        files: &[String],
        reading: &ReadOptions,
        study: Option<&Study>,
        progress: Progress<'_>,
    ) -> Result<Report<FitResult>> {
        // A mistake in the options is found before a long file is read.
        let settings = self.options.settings(&self.catalogue)?;
        let substance = &self.model.substance;
        let files = match files {
            [] if substance.recommended.is_empty() => {
                let cause = format!(
                    "there are no recommended values for {} to fit to",
                    substance.name
                );
                return Err(Error::usage(cause).with_remedy("give measurements with --data FILE"));
            }
            [] => &[Substance::RECOMMENDED.to_owned()],
            files => files,
        };
        let loader = Loader {
            options: reading,
            catalogue: &self.catalogue,
            progress,
        };
        let mut data = loader.read_for(files, &self.model)?;
        if let Some(study) = study {
            study.apply(&mut data)?;
        }
        let command = self.command(files, reading, data.study.as_deref());
        self.fit(&settings, data, command, progress)
    }

    /// `command_line` is the one that repeats the fit.
    fn fit(
        self,
        settings: &FitSettings,
        mut data: Measurements,
        command_line: String,
        progress: Progress<'_>,
    ) -> Result<Report<FitResult>> {
        // No output may replace these.
        let references = self.options.screening.rescale_to.iter().map(PathBuf::from);
        let inputs = Vec::from_iter(
            self.model
                .paths
                .iter()
                .cloned()
                .chain(references)
                .chain(data.paths()),
        );
        if let Some(path) = &self.options.result.save {
            save::target(&Staged::protecting(&inputs), path)?;
        }
        let start = constants::with_settings(&self.model, &self.options.fix, &self.options.free)?;
        let standard = standard_for(&start, &self.catalogue)?;
        restrict(&mut data, settings.window)?;

        let prepared = prepare(data, &settings.plan, &start, standard.as_ref(), progress)?;
        let fitted = prepared.fit(&start, progress)?;
        let assessment = assess(&fitted, settings.extras)?;

        let weights = fitted.weights_by_row();
        let offsets = { fitted }
            .shared
            .map(|errors| errors.offsets)
            .unwrap_or_default();
        let Prepared {
            data,
            sets,
            warnings: of_screening,
            ..
        } = { prepared };
        let mut warnings = Notes::from_iter(self.model.warnings.iter().chain(&data.warnings));
        warnings.extend(of_screening.into_iter().chain(assessment.warnings()));
        let rows = FittedRows::new(data, weights, &self.model, &assessment);
        let ((statistics, statistics_before), sets) =
            rayon::join(|| rows.statistics(), || rows.sets(sets, &offsets));
        let (mut model, mut checks) = (assessment.model.clone(), Vec::new());
        if assessment.converged {
            model.domain = settings.range.for_model(&model)?;
            let rms = statistics.rms.unwrap_or(0.0);
            checks = physics::check(&self, &model, &rows, rms, &mut warnings)?;
        }
        warnings.extend(&assessment.caveats);
        let residuals = rows
            .used()
            .map(|used| (used.row.temperature, used.residual));
        let outcome = FitOutcome {
            model,
            assessment,
            statistics,
            statistics_before,
            checks,
            files: files_read(&rows.data),
            steps: rows.data.notes.clone(),
            sets,
            bins: settings.plan.bins.map(|bins| bins.gather(residuals)),
            command_line,
            rows,
            request: self,
            standard,
        };
        Ok(Report::new(
            FitResult::new(outcome, warnings, &inputs),
            inputs,
        ))
    }
}

/// Leaves out the rows outside `--from` and `--to`.
fn restrict(data: &mut Measurements, window: Window) -> Result<()> {
    data.restrict(window);
    if data.is_empty() {
        return Err(
            Error::usage(format!("there is no row {window}")).with_remedy("widen --from and --to")
        );
    }
    if !window.is_everything() {
        data.notes.push(ScreeningStep::Window(window).to_string());
    }
    Ok(())
}

fn files_read(data: &Measurements) -> Vec<FileRead> {
    let files = data.files.iter().enumerate().map(|(index, file)| FileRead {
        origin: DataFile {
            file: file.name.clone(),
            sha256: file.sha256.clone(),
        },
        columns: data.columns_of(index).to_vec(),
    });
    files.collect()
}
