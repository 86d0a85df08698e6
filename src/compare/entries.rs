//! Gathers all that is known of each model, apart from its rank, into its [`Entry`].

use super::agreement::{Agreements, residual};
use super::behaviour::{Examiner, Soundness, count_constants};
use super::coverage::Coverage;
use super::difference::{Predictions, parameters_fitted_to};
use super::refit::Contender;
use super::report::{Entry, RegionEntry};
use crate::error::Result;
use crate::fit::weights::Stated;
use crate::measurements::Measurements;
use crate::notes::Notes;

pub struct Scorer<'a> {
    pub data: &'a Measurements,
    pub coverage: &'a Coverage<'a>,
    /// By the index of the set.
    pub set_weights: &'a [f64],
    /// For χ², which is given even if the ranking is not by it.
    pub stated: Stated,
    pub examiner: Examiner<'a>,
}

impl Scorer<'_> {
    /// `contenders` are those of the coverage, in its order.
    pub fn entries(&self, contenders: Vec<Contender>, warnings: &mut Notes) -> Result<Vec<Entry>> {
        let numbered = contenders.into_iter().enumerate();
        numbered
            .map(|(index, contender)| self.entry(contender, index, warnings))
            .collect()
    }

    fn entry(&self, contender: Contender, index: usize, warnings: &mut Notes) -> Result<Entry> {
        let apart = self.coverage.why_apart(index);
        let predictions = match apart {
            None => self.predictions(&contender),
            Some(_) => Predictions::default(),
        };
        let Contender { model, refit, .. } = contender;
        let (examiner, rows) = (&self.examiner, self.coverage.judged_rows(index));
        let agreements = Agreements::of(
            &model,
            rows,
            self.set_weights,
            self.stated,
            examiner.regions,
        );
        let behaviour = examiner.examine(&model, warnings)?;
        let mut regions = Vec::new();
        for (region, agreement) in examiner.regions.iter().zip(agreements.by_region) {
            let checks = examiner.checks_in(&model, region)?;
            regions.push(RegionEntry {
                region: region.id,
                agreement,
                soundness: Soundness::of(&checks),
                checks,
            });
        }
        Ok(Entry {
            id: model.id.clone(),
            rank: None,
            apart,
            constants: count_constants(&model),
            refit,
            agreement: agreements.overall,
            against_baseline: None,
            behaviour,
            regions,
            source: model.source.clone(),
            predictions,
            model,
        })
    }

    /// On the shared rows. A refitted model is judged at each by the fit that left that row out.
    fn predictions(&self, contender: &Contender) -> Predictions {
        let rows = self.data.rows().enumerate();
        let shared = rows.filter(|(index, _)| self.coverage.is_shared(*index));
        let residuals = shared.map(|(index, row)| match &contender.refit {
            Some(refit) => refit.cross_validation.residuals[index],
            None => residual(&contender.model, &row).unwrap_or(f64::NAN),
        });
        Predictions {
            residuals: residuals.collect(),
            fitted: parameters_fitted_to(&contender.model, self.data),
        }
    }
}
