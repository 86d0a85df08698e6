//! The steps of a comparison, from its models and options to its result.

use std::path::PathBuf;

use super::behaviour::Examiner;
use super::coverage::Coverage;
use super::difference::{Tester, USUAL_LEVEL};
use super::entries::Scorer;
use super::gate::Gate;
use super::lineup::Lineup;
use super::options::CompareOptions;
use super::ranking::{self, Criterion};
use super::refit::{Contender, refit_all};
use super::regions::Conventions;
use super::report::ComparisonResult;
use super::screened::Screened;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::weights::{Stated, is_critical_point};
use crate::fit::{locate, plausibility};
use crate::measurements::{Loaded, Loader, Measurements};
use crate::model::Model;
use crate::model::fit_record::Weights;
use crate::model::substance::Substance;
use crate::notes::Notes;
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

    pub fn run(mut self, data: Measurements) -> Result<Report<ComparisonResult>> {
        let options = &self.options;
        self.lineup = (self.lineup).for_liquid(&options.liquid, options.refit, &self.catalogue)?;
        self.compare(data)
    }

    fn compare(&self, mut data: Measurements) -> Result<Report<ComparisonResult>> {
        let first = self.lineup.representative()?;
        data.match_salinity(first)?;
        let inputs = self.inputs(&data);
        let proofs = self.options.proofs()?;
        data.restrict(proofs.window);
        let mut warnings = Notes::from_iter(std::mem::take(&mut data.warnings));

        let standard = self.standard_for(first)?;
        // These rows are no evidence for any model.
        data.retain(|row| row.weight != Some(0.0) && !is_critical_point(row));
        let form = self.lineup.screening_form(standard.as_ref(), first);
        let screened = self.screen_sets(form, &mut data, &mut warnings)?;
        plausibility::check(&data, data.rows(), first, standard.as_ref())?;
        let contenders = self.contenders(&data, &screened, &mut warnings)?;
        let coverage = Coverage::of(&contenders, &data, &self.lineup);
        let rows = coverage.describe(&contenders);
        warnings.extend(rows.warning());
        let stated = Stated::of(coverage.shared_rows(), self.options.weighting.unweighted);
        for row in coverage.shared_rows() {
            stated
                .factor(&row)
                .map_err(|error| locate(error, &data, &row))?;
        }
        let weighted = stated.weights() == Weights::InverseVariance;

        let conventions = Conventions::load(&self.catalogue)?;
        let mut regions = conventions.regions(standard.as_ref().unwrap_or(first));
        let salinity = first.is_saline().then_some(conventions.salinity);
        let scorer = Scorer {
            data: &data,
            coverage: &coverage,
            set_weights: &screened.set_weights,
            stated: Stated::of(coverage.shared_rows(), false),
            examiner: Examiner {
                catalogue: &self.catalogue,
                standard: standard.as_ref(),
                regions: &regions,
                options: proofs,
                salinity: salinity.unwrap_or_default(),
            },
        };
        let mut entries = scorer.entries(contenders, &mut warnings)?;
        let ranked_by = Criterion::choose(self.options.refit, weighted);
        ranking::rank(&mut entries, ranked_by);
        ranking::name_best_in_each(&mut regions, &entries, weighted);
        let critical = standard.as_ref().unwrap_or(first).known_tc();
        let tester = Tester::new(
            coverage.shared_rows(),
            &screened.set_weights,
            stated,
            critical,
        );
        let baseline = self.lineup.baseline();
        ranking::test_against_baseline(
            &mut entries,
            baseline.or(standard.as_ref()).map(Model::id),
            &tester,
        );
        let level = self.options.significance.unwrap_or(USUAL_LEVEL);
        let gate = baseline.map(|baseline| Gate::judge(&baseline.id, level, &entries, ranked_by));

        let result = ComparisonResult {
            leads: ranking::test_lead(&entries, &tester),
            ranked_by,
            weighted,
            models: entries,
            rows,
            screening: screened.outcomes,
            regions,
            gate,
            theoretical_critical_exponent: conventions.critical_exponent,
            salinity,
            window: proofs.window,
            standard,
            data,
            deviation: self.options.plots.deviation,
            warnings,
        };
        Ok(Report::new(result, inputs))
    }

    /// The files that the comparison reads, which no output may replace.
    fn inputs(&self, data: &Measurements) -> Vec<PathBuf> {
        let references = self.options.screening.rescale_to.iter().map(PathBuf::from);
        data.paths()
            .chain(self.lineup.paths())
            .chain(references)
            .collect()
    }

    fn screen_sets(
        &self,
        form: &Model,
        data: &mut Measurements,
        warnings: &mut Notes,
    ) -> Result<Screened> {
        let plan = self.options.screening.plan(&self.catalogue)?;
        Screened::apply(&plan, form, self.options.weighting, data, warnings)
    }

    /// The IAPWS equation for the substance of `model`, if there is one.
    fn standard_for(&self, model: &Model) -> Result<Option<Model>> {
        let substance = &model.substance;
        (substance.known.then(|| self.catalogue.model(&substance.id))).transpose()
    }

    /// The models as they are to be ranked.
    fn contenders(
        &self,
        data: &Measurements,
        screened: &Screened,
        warnings: &mut Notes,
    ) -> Result<Vec<Contender>> {
        let models = self.lineup.models.clone();
        if self.options.refit && !data.is_empty() {
            return refit_all(
                models,
                data,
                self.options.weighting,
                &screened.set_weights,
                warnings,
            );
        }
        Ok(models.into_iter().map(Contender::from).collect())
    }
}
