//! `compare`: which correlation is better, where, and is it physically sound?
//!
//! A [`Comparison`] takes models of one substance, and gives a [`ComparisonResult`] with one [`Entry`]
//! for each. The steps are:
//!
//! 1. `screened` drops and weights data sets as `fit` does, and `refit` fits each model to what is
//!    left, if these are asked for.
//! 2. `coverage` finds the rows that all the models cover, and lists apart any that covers too few.
//! 3. `agreement` measures each model against those rows, overall and in each of the `regions`.
//! 4. `behaviour` proves its physical properties, and bounds its distance from IAPWS.
//! 5. `ranking` orders the entries, and `difference` tests whether one is really better than another.
//! 6. `gate` judges them against a baseline.

mod agreement;
mod behaviour;
mod coverage;
mod difference;
mod document;
mod entries;
mod gate;
mod lineup;
mod options;
mod plots;
mod ranking;
mod refit;
mod regions;
mod report;
mod screened;

pub use options::CompareOptions;
pub use report::ComparisonResult;

use std::path::PathBuf;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::{RefitOptions, doubts};
use crate::measurements::{Loaded, Loader, Measurements};
use crate::model::Model;
use crate::model::substance::Substance;
use crate::notes::Notes;
use crate::report::Report;
use crate::units::Temperature;
use agreement::can_weight;
use behaviour::Examiner;
use coverage::Coverage;
use difference::fitted_to_same_data;
use entries::Scorer;
use gate::Gate;
use lineup::Lineup;
use ranking::Criterion;
use refit::{Contender, refit_all};
use regions::Conventions;
use report::Entry;
use screened::Screened;

/// Ranks models of one substance on measurements, as `tensio compare` does.
///
/// ```
/// use tensio::{Comparison, Measurements, Model};
///
/// let water = Model::builtin("water")?;
/// let linear = Model::builtin("openfoam")?;
/// let data = Measurements::read(["@recommended"], &water)?;
///
/// let ranking = Comparison::of([&linear, &water]).run(&data)?;
/// assert_eq!(ranking.best(), Some("water"));
///
/// let gate = Comparison::of([&linear]).require_better_than(&water).run(&data)?;
/// assert!(!gate.passed());
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison {
    lineup: Lineup,
    options: CompareOptions,
    catalogue: Catalogue,
}

impl Comparison {
    /// By default they are ranked by χ² if every row has an uncertainty, and otherwise by rms.
    ///
    /// A model that has the id of an earlier one, as a refit has, is listed as `water (2)`.
    pub fn of<'m>(models: impl IntoIterator<Item = &'m Model>) -> Self {
        Self {
            lineup: Lineup::of(models),
            options: CompareOptions::default(),
            catalogue: Catalogue::embedded(),
        }
    }

    /// Fits each model to the data first, and ranks by cross-validated error.
    pub fn refit(mut self) -> Self {
        self.options.refit = true;
        self
    }

    /// Passes only if every other model is better than `baseline`, and physically sound.
    pub fn require_better_than(mut self, baseline: &Model) -> Self {
        self.lineup.set_baseline(baseline);
        self
    }

    /// With [`refit`](Self::refit), which it implies, fits with an offset and a slope for each set.
    pub fn set_offsets(mut self) -> Self {
        self.options.set_offsets = true;
        self.refit()
    }

    /// Makes [`require_better_than`](Self::require_better_than) also require a p-value below `level`
    /// in the test by data sets.
    pub fn significance(mut self, level: f64) -> Self {
        self.options.significance = Some(level);
        self
    }

    /// Screens the data sets by a published procedure, as a fit does: `"kalova-mares"`.
    pub fn screen(mut self, procedure: &str) -> Self {
        self.options.screening.screen = Some(procedure.to_owned());
        self
    }

    /// Uses the formulas as forms for another liquid, which takes [`refit`](Self::refit).
    pub fn substance(mut self, name: &str) -> Self {
        self.options.liquid.substance = Some(name.to_owned());
        self
    }

    /// The critical temperature of that liquid, if it is not built in.
    pub fn critical_temperature(mut self, temperature: Temperature) -> Self {
        self.options.liquid.critical_temperature = Some(temperature);
        self
    }

    /// Gives every row the same weight, even where they have uncertainties.
    pub fn unweighted(mut self) -> Self {
        self.options.unweighted = true;
        self
    }

    /// Counts a physical property that could only be sampled, and not proved, as violated.
    pub fn require_proof(mut self) -> Self {
        self.options.require_proof = true;
        self
    }

    /// Ranks and proves only between these temperatures.
    pub fn between(mut self, from: Temperature, to: Temperature) -> Self {
        self.options.window.from = Some(from);
        self.options.window.to = Some(to);
        self
    }

    /// The comparison and the data that these arguments name. With no model named, it is of every
    /// built-in model that suits the data.
    pub(crate) fn load(
        models: &[String],
        files: &[String],
        options: CompareOptions,
        loader: &Loader<'_>,
    ) -> Result<(Self, Measurements)> {
        // A mistake in the flags is reported before any file is read.
        options.check(options.require_better_than.is_some())?;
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
        let comparison = Self {
            lineup,
            options,
            catalogue: catalogue.clone(),
        };
        Ok((comparison, data))
    }

    /// Ranks the models on `data`.
    ///
    /// # Errors
    ///
    /// If the models are not all for one substance, the data is for another, or with
    /// [`refit`](Self::refit) no model can be fitted to it.
    pub fn run(&self, data: impl Into<Measurements>) -> Result<Report<ComparisonResult>> {
        let options = &self.options;
        options.check(self.lineup.baseline().is_some())?;
        let for_liquid = Self {
            lineup: (self.lineup).for_liquid(&options.liquid, options.refit, &self.catalogue)?,
            ..self.clone()
        };
        for_liquid.compare(data.into())
    }

    fn compare(&self, mut data: Measurements) -> Result<Report<ComparisonResult>> {
        let first = self.lineup.representative()?;
        data.match_salinity(first)?;
        let inputs = self.inputs(&data);
        let proofs = self.options.proofs()?;
        data.restrict(proofs.window);
        let mut warnings = Notes::from_iter(std::mem::take(&mut data.warnings));

        let standard = self.standard_for(first)?;
        warnings.extend(doubts::about(&data, first, standard.as_ref()));
        let form = self.lineup.screening_form(standard.as_ref(), first);
        let screened = self.screen_sets(form, &mut data, &mut warnings)?;
        let (contenders, refit_weighted) = self.contenders(&data, &screened, &mut warnings)?;
        let coverage = Coverage::of(&contenders, &data, self.lineup.is_named);
        let rows = coverage.describe(&contenders);
        warnings.extend(rows.warning());
        let weighted = refit_weighted.unwrap_or_else(|| {
            !self.options.unweighted && can_weight(coverage.shared_rows(), &mut warnings)
        });

        let conventions = Conventions::load(&self.catalogue)?;
        let mut regions = conventions.regions(standard.as_ref().unwrap_or(first));
        let salinity = first.is_saline().then_some(conventions.salinity);
        let scorer = Scorer {
            data: &data,
            coverage: &coverage,
            set_weights: &screened.set_weights,
            weighted,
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
        let gate = self.test_differences(&mut entries, ranked_by, standard.as_ref(), &mut warnings);

        let mut result = ComparisonResult {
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
        result.warn_of_dominant_data();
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
        Screened::apply(&plan, form, self.options.unweighted, data, warnings)
    }

    /// Tests each model against the baseline, and judges the gate if there is one.
    fn test_differences(
        &self,
        entries: &mut [Entry],
        ranked_by: Criterion,
        standard: Option<&Model>,
        warnings: &mut Notes,
    ) -> Option<Gate> {
        let baseline = self.lineup.baseline();
        ranking::test_against_baseline(entries, baseline.or(standard).map(Model::id));
        let level = self.options.significance;
        Some(Gate::judge(
            &baseline?.id,
            level,
            entries,
            ranked_by,
            warnings,
        ))
    }

    /// The IAPWS equation for the substance of `model`, if there is one.
    fn standard_for(&self, model: &Model) -> Result<Option<Model>> {
        let substance = &model.substance;
        (substance.known.then(|| self.catalogue.model(&substance.id))).transpose()
    }

    /// The models as they are to be ranked, and whether their refits were weighted, if they had any.
    fn contenders(
        &self,
        data: &Measurements,
        screened: &Screened,
        warnings: &mut Notes,
    ) -> Result<(Vec<Contender>, Option<bool>)> {
        let models = self.lineup.models.clone();
        if !self.options.refit {
            warnings.extend(models.iter().filter_map(|m| fitted_to_same_data(m, data)));
        } else if !data.is_empty() {
            let weighted = !self.options.unweighted && can_weight(data.rows(), warnings);
            let options = RefitOptions {
                unweighted: !weighted,
                set_offsets: self.options.set_offsets,
                rescaled: screened.rescaled,
                set_weights: &screened.set_weights,
            };
            return Ok((refit_all(models, data, options, warnings)?, Some(weighted)));
        }
        Ok((models.into_iter().map(Contender::from).collect(), None))
    }
}
