//! The steps of a fit, from the rows to the report.

use std::path::PathBuf;

use super::estimate::Estimate;
use super::options::Settings;
use super::problem::{Problem, rectangle};
use super::report::FitResult;
use super::request::FitRequest;
use super::rows::{Parts, Rows};
use super::screening::Screening;
use super::solve::Solved;
use super::{
    bootstrap, constants, cross_validation, plausibility, range, refit, rounding, save, weights,
};
use crate::error::{Error, Result};
use crate::measurements::{Loader, Measurements, ReadOptions};
use crate::model::Model;
use crate::model::fit_record::Scaling;
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::progress::{Progress, UNWATCHED};
use crate::report::Report;
use crate::report::files::Staged;
use crate::study::Study;
use crate::units::Window;

impl FitRequest {
    pub(super) fn run(&self, mut data: Measurements) -> Result<Report<FitResult>> {
        let settings = self.options.settings(&self.catalogue)?;
        data.match_salinity(&self.model)?;
        let files = Vec::from_iter(data.files.iter().map(|file| file.name.clone()));
        let command = self.command(&files, &ReadOptions::default(), None);
        self.fit(&settings, data, command, UNWATCHED)
    }

    /// Reads `files`, or else the recommended values, and fits to them.
    pub fn run_on_files(
        &self,
        files: &[String],
        reading: &ReadOptions,
        study: Option<&Study>,
        progress: Progress<'_>,
    ) -> Result<Report<FitResult>> {
        // A mistake in the options is found before a long file is read.
        let settings = self.options.settings(&self.catalogue)?;
        let files = match files {
            [] => vec![self.default_data()?],
            files => files.to_vec(),
        };
        let loader = Loader {
            options: reading,
            catalogue: &self.catalogue,
            progress,
        };
        let mut data = loader.read_for(&files, &self.model)?;
        if let Some(study) = study {
            study.apply(&mut data)?;
        }
        let command = self.command(&files, reading, data.study.as_deref());
        self.fit(&settings, data, command, progress)
    }

    fn default_data(&self) -> Result<String> {
        let substance = &self.model.substance;
        if substance.recommended.is_empty() {
            return Err(Error::usage(format!(
                "there are no recommended values for {} to fit to",
                substance.name
            ))
            .with_remedy("give measurements with --data FILE"));
        }
        Ok(Substance::RECOMMENDED.to_owned())
    }

    /// `command` is the one that repeats the fit. `progress` follows the bootstrap.
    fn fit(
        &self,
        settings: &Settings,
        data: Measurements,
        command: String,
        progress: Progress<'_>,
    ) -> Result<Report<FitResult>> {
        let inputs = self.inputs(&data);
        if let Some(path) = &self.options.result.save {
            save::target(&Staged::protecting(&inputs), path)?;
        }
        let mut result = self.fit_curve(settings, data, command, progress)?;
        if result.estimate.converged {
            let (temperatures, salinities) = range::chosen(&result.model, settings)?;
            result.model.domain = rectangle(temperatures, salinities);
            result.check_physics()?;
        }
        result.finish(&inputs);
        Ok(Report::new(result, inputs))
    }

    /// The IAPWS equation for the substance, if there is one.
    fn standard(&self) -> Result<Option<Model>> {
        let substance = &self.model.substance;
        (substance.known.then(|| self.catalogue.model(&substance.id))).transpose()
    }

    /// The files that the fit reads, which no output may replace.
    fn inputs(&self, data: &Measurements) -> Vec<PathBuf> {
        let references = self.options.screening.rescale_to.iter().map(PathBuf::from);
        let models = self.model.paths.iter().cloned().chain(references);
        models.chain(data.paths()).collect()
    }

    /// Everything that depends on the rows: the constants, their uncertainty, and the residuals.
    fn fit_curve(
        &self,
        settings: &Settings,
        mut data: Measurements,
        command: String,
        progress: Progress<'_>,
    ) -> Result<FitResult> {
        let options = &self.options;
        let start = constants::with_settings(&self.model, &options.fix, &options.free)?;
        restrict(&mut data, settings.window)?;
        let standard = self.standard()?;
        let mut warnings = Notes::default();
        warnings.extend(self.model.warnings.iter().chain(data.warnings.iter()));

        let mut screening = Screening::new(&start, &data, &settings.plan, options.weighting);
        let (problem, terms) = screening.run()?;
        let kept = data
            .rows()
            .filter(|row| screening.is_kept(row) && row.weight != Some(0.0));
        plausibility::check(&data, kept, &start, standard.as_ref())?;
        warnings.extend(screening.warnings.iter().chain(&problem.warnings));
        let scaling = weights::scaling(problem.weights, options.absolute_sigma)?;
        let solved = Solved::find(&problem, &terms)?;
        let mut estimate = Estimate::new(&problem, &solved, scaling);
        let parts = Parts::of(&problem, &solved, data.len());

        let (mut cross_validation, mut bootstrap) = (None, None);
        if estimate.precision.is_some() {
            let folds = cross_validation::cross_validate(&problem, &data, &terms, &solved);
            warnings.extend(folds.warning());
            cross_validation = Some(folds);
            if let Some(request) = settings.bootstrap {
                let found = bootstrap::bootstrap(&problem, &solved, request, progress);
                estimate.take_intervals_from(&found);
                warnings.extend(found.warnings());
                bootstrap = Some(found);
            }
            if options.result.round {
                round(&mut estimate, &problem, &solved, scaling, settings)?;
            }
        }

        let model = refit::fitted_model(&problem, &terms, &estimate.values());
        let steps = [&data.notes[..], &screening.steps].concat();
        let (decisions, rescaled) = (screening.decisions, screening.rescaled);
        drop((problem, terms, solved));
        for (index, row) in rescaled {
            data.set_row(index, row);
        }
        let rows = Rows::new(data, parts, &estimate, &self.model, &model);
        let ((statistics, statistics_before), screening) =
            rayon::join(|| rows.statistics(), || rows.sets(&decisions));
        Ok(FitResult {
            data_domain: model.domain.clone(),
            model,
            estimate,
            statistics,
            statistics_before,
            cross_validation,
            bootstrap,
            checks: Vec::new(),
            files: rows.files(),
            steps,
            screening,
            bins: settings.plan.bins.map(|bins| bins.gather(rows.residuals())),
            command,
            saved: None,
            rows,
            request: self.clone(),
            standard: standard.map(Box::new),
            published: None,
            warnings,
        })
    }
}

/// Rounds the constants of a settled fit, for the range that the result will have.
fn round(
    estimate: &mut Estimate,
    problem: &Problem,
    solved: &Solved,
    scaling: Scaling,
    settings: &Settings,
) -> Result<()> {
    let values = estimate.values();
    let model = refit::fitted_model(problem, &solved.terms, &values);
    let (temperatures, salinities) = range::chosen(&model, settings)?;
    if let Some(precision) = &estimate.precision {
        let rounded = rounding::rounded(&model, &values, precision, temperatures, salinities);
        estimate.round_to(&rounded, problem, solved, scaling);
    }
    Ok(())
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
        data.notes
            .push(format!("Only the rows {window} are taken."));
    }
    Ok(())
}
