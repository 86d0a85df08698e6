//! The steps of a comparison, from its models and options to its result.

use std::path::PathBuf;

use itertools::Itertools;
use rayon::prelude::*;

use super::behaviour::ModelExaminer;
use super::contender::Contender;
use super::coverage::{SharedRows, share_rows};
use super::difference::{Tester, USUAL_LEVEL};
use super::gate::Gate;
use super::lineup::Lineup;
use super::options::CompareOptions;
use super::ranking::{RankedBy, Ranking, best_in};
use super::regions::Conventions;
use super::report::ComparisonResult;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::{Observations, Prepared, ScreeningStep, is_critical_point, prepare, standard_for};
use crate::measurements::{Loaded, Loader, Measurements};
use crate::model::Model;
use crate::model::fit_record::Weights;
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::progress::Progress;
use crate::report::Report;

pub struct CompareRequest {
    pub(super) lineup: Lineup,
    pub(super) options: CompareOptions,
    pub(super) catalogue: Catalogue,
}

impl CompareRequest {
    /// The request and the data that these arguments name. With no model named, it is of every
    /// built-in model that suits the data.
    pub fn load(
        models: &[String],
        files: &[String],
        options: CompareOptions,
        loader: &Loader<'_>,
    ) -> Result<(Self, Measurements)> {
        // A mistake in the flags is reported before any file is read.
        options.window.window()?;
        let recommended = [Substance::RECOMMENDED.to_owned()];
        let files = if files.is_empty() {
            &recommended
        } else {
            files
        };
        let catalogue = loader.catalogue;
        let baseline = options.require_better_than.as_ref();
        let named = match (models, baseline, &options.liquid.substance) {
            ([], None, None) => None,
            ([], None, Some(name)) => Some(Lineup::built_in(
                catalogue,
                &catalogue.substance(name)?,
                options.refit,
            )?),
            _ => Some(Lineup::named(catalogue, models, baseline)?),
        };
        let (lineup, data) = match named {
            Some(lineup) => {
                let adapted = lineup.for_liquid(&options.liquid, options.refit, catalogue)?;
                (lineup, loader.read_for(files, adapted.representative()?)?)
            }
            None => {
                let Loaded { data, model } = loader.load(files, None)?;
                (
                    Lineup::built_in(catalogue, &model.substance, options.refit)?,
                    data,
                )
            }
        };
        let request = Self {
            lineup,
            options,
            catalogue: catalogue.clone(),
        };
        Ok((request, data))
    }

    pub fn run(
        self,
        mut data: Measurements,
        progress: Progress<'_>,
    ) -> Result<Report<ComparisonResult>> {
        let (options, catalogue) = (&self.options, &self.catalogue);
        let lineup = (self.lineup).for_liquid(&options.liquid, options.refit, catalogue)?;
        let first = lineup.representative()?;
        let standard = standard_for(first, catalogue)?;
        data.match_salinity(first)?;
        // No output may replace these.
        let references = options.screening.rescale_to.iter().map(PathBuf::from);
        let inputs = Vec::from_iter(data.paths().chain(lineup.paths()).chain(references));
        let form = lineup.screening_form(standard.as_ref(), first);
        let prepared = self.prepare(data, form, standard.as_ref(), progress)?;
        let contenders = match options.refit && !prepared.data.is_empty() {
            true => Contender::refit_all(&lineup.models, &prepared, progress)?,
            false => (lineup.models.par_iter().cloned())
                .map(|model| Contender::new(model, &prepared))
                .collect(),
        };
        Ok(Report::new(
            self.judge(&lineup, contenders, prepared, standard)?,
            inputs,
        ))
    }

    /// The steps that need a fit use the formula of `form`.
    fn prepare(
        &self,
        mut data: Measurements,
        form: &Model,
        standard: Option<&Model>,
        progress: Progress<'_>,
    ) -> Result<Prepared> {
        let plan = (self.options.screening).plan(self.options.weighting, &self.catalogue)?;
        data.restrict(self.options.window.window()?);
        // These rows are no evidence for any model.
        data.retain(|row| row.weight != Some(0.0) && !is_critical_point(row));
        if plan.needs_fit() {
            data.notes
                .push(ScreeningStep::Form { id: &form.id }.to_string());
        }
        prepare(data, &plan, form, standard, progress)
    }

    fn judge(
        &self,
        lineup: &Lineup,
        mut contenders: Vec<Contender>,
        prepared: Prepared,
        standard: Option<Model>,
    ) -> Result<ComparisonResult> {
        let (options, proofs) = (&self.options, self.options.proofs()?);
        let liquid = standard.as_ref().unwrap_or(lineup.representative()?);
        let shared = share_rows(&mut contenders, lineup, &prepared);
        let rows = SharedRows::new(&shared, &contenders, &prepared);
        let mut warnings =
            Notes::from_iter(prepared.data.warnings.iter().chain(&prepared.warnings));
        warnings.extend(rows.warning());
        let shared_rows = prepared.kept_rows().filter(|(index, _)| shared[*index]);
        let set_weight = |set: u32| prepared.sets[set as usize].weight;
        let observations =
            Observations::of(&prepared.data, shared_rows, set_weight, options.weighting)?;
        let weighted = observations.weights == Weights::InverseVariance;
        let ranked_by = match (options.refit, weighted) {
            (true, _) => RankedBy::CrossValidation,
            (false, true) => RankedBy::ChiSquare,
            (false, false) => RankedBy::Rms,
        };

        let conventions = Conventions::load(&self.catalogue)?;
        let mut regions = conventions.regions(liquid);
        let salinity = liquid.is_saline().then_some(conventions.salinity);
        let ranking = Ranking::new(contenders, ranked_by, &prepared, &shared, &regions);
        let tester = Tester::new(&observations, liquid.known_tc());
        let baseline = lineup.baseline().or(standard.as_ref());
        let tests = ranking.test_against(baseline.map(Model::id), &tester);
        let leads = ranking.test_lead(&tester);
        let examiner = ModelExaminer {
            catalogue: &self.catalogue,
            standard: standard.as_ref(),
            regions: &regions,
            options: proofs,
            salinity: salinity.unwrap_or_default(),
        };
        let models = ranking.standings(tests, &examiner, &mut warnings)?;
        for (index, region) in regions.iter_mut().enumerate() {
            region.best = best_in(index, &models, weighted);
        }
        let level = options.significance.unwrap_or(USUAL_LEVEL);
        let gate = (lineup.baseline())
            .map(|baseline| Gate::judge(&baseline.id, level, &models, ranked_by));

        let Prepared {
            mut data,
            sets,
            is_screened,
            ..
        } = prepared;
        let with_rows = data
            .rows()
            .map(|row| row.set as usize)
            .dedup()
            .unique()
            .sorted();
        let screening = with_rows
            .filter(|_| is_screened)
            .map(|set| sets[set].clone())
            .collect();
        data.retain(|row| sets[row.set as usize].kept);
        Ok(ComparisonResult {
            ranked_by,
            weighted,
            models,
            rows,
            screening,
            regions,
            gate,
            theoretical_critical_exponent: conventions.critical_exponent,
            salinity,
            window: proofs.window,
            leads,
            standard,
            data,
            deviation: options.plots.deviation,
            warnings,
        })
    }
}
