//! The one number by which models are ranked, the order that it gives, and the tests between them.

use rayon::prelude::*;
use serde::Serialize;

use super::agreement::Agreements;
use super::behaviour::{ModelExaminer, Soundness, count_constants};
use super::contender::Contender;
use super::difference::{PairTest, Predictions, Tester, parameters_fitted_to};
use super::regions::TemperatureRegion;
use super::standing::{ModelStanding, RegionStanding};
use crate::error::Result;
use crate::fit::{Prepared, UsualUncertainty};
use crate::notes::Notes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum RankedBy {
    ChiSquare,
    Rms,
    CrossValidation,
}

impl RankedBy {
    pub fn name(self) -> &'static str {
        match self {
            Self::ChiSquare => "χ²",
            Self::Rms => "rms",
            Self::CrossValidation => "cross-validated error",
        }
    }
}

/// Best first, and those listed apart last. Of equals, the one named first stays first.
pub struct Ranking(Vec<Scored>);

struct Scored {
    contender: Contender,
    agreements: Agreements,
    /// The lower the better. It is infinite for a model that has none.
    score: f64,
    /// How many of its parameters were fitted to these data before.
    fitted: usize,
}

impl Ranking {
    /// A model that is listed apart is judged on its own rows, and the others on the `shared` ones.
    pub fn new(
        contenders: Vec<Contender>,
        by: RankedBy,
        prepared: &Prepared,
        shared: &[bool],
        regions: &[TemperatureRegion],
    ) -> Self {
        // For χ², which is given even if the ranking is not by it.
        let rows = prepared
            .kept_rows()
            .filter_map(|(index, row)| shared[index].then_some(row));
        let usual = UsualUncertainty::of(rows, false);
        let scored = contenders.into_par_iter().map(|contender| {
            let judged = if contender.apart.is_some() {
                &contender.covers
            } else {
                shared
            };
            let rows = (prepared.kept_rows().filter(|(index, _)| judged[*index]))
                .map(|(index, row)| (row, contender.residuals[index]));
            let agreements = Agreements::of(rows, &prepared.sets, usual, regions);
            let score = match by {
                RankedBy::CrossValidation => {
                    (contender.refit.as_ref()).and_then(|refit| refit.cross_validation.error)
                }
                _ => agreements.overall.misfit(by == RankedBy::ChiSquare),
            };
            Scored {
                score: score
                    .filter(|score| !score.is_nan())
                    .unwrap_or(f64::INFINITY),
                fitted: parameters_fitted_to(&contender.model, prepared),
                contender,
                agreements,
            }
        });
        let (mut ranked, apart): (Vec<_>, Vec<_>) =
            scored.partition(|each| each.contender.apart.is_none());
        ranked.sort_by(|a, b| a.score.total_cmp(&b.score));
        ranked.extend(apart);
        Self(ranked)
    }

    /// The test of each model against the one called `id` if that is ranked, or else against the best.
    /// There is none for that one itself, or for one that is listed apart.
    pub fn test_against(&self, id: Option<&str>, tester: &Tester) -> Vec<Option<PairTest>> {
        let is_ranked = |each: &Scored| each.contender.apart.is_none();
        let is_named = |each: &Scored| is_ranked(each) && Some(each.contender.model.id()) == id;
        let baseline = self.0.iter().position(is_named).unwrap_or(0);
        let tests = self.0.par_iter().enumerate().map(|(place, own)| {
            let other = &self.0[baseline];
            (place != baseline && is_ranked(own)).then(|| {
                tester.test(
                    own.predictions(),
                    other.predictions(),
                    other.contender.model.id(),
                )
            })
        });
        tests.collect()
    }

    /// The test of the best model against each of the other ranked ones.
    pub fn test_lead(&self, tester: &Tester) -> Vec<PairTest> {
        let others = self
            .0
            .par_iter()
            .skip(1)
            .filter(|other| other.contender.apart.is_none());
        let test = |other: &Scored| {
            tester.test(
                self.0[0].predictions(),
                other.predictions(),
                other.contender.model.id(),
            )
        };
        others.map(test).collect()
    }

    /// Adds the proofs, and the `tests` against the baseline.
    pub fn standings(
        self,
        tests: Vec<Option<PairTest>>,
        examiner: &ModelExaminer,
        warnings: &mut Notes,
    ) -> Result<Vec<ModelStanding>> {
        let mut standings = Vec::new();
        for (scored, against_baseline) in self.0.into_iter().zip(tests) {
            let Contender {
                model,
                refit,
                apart,
                ..
            } = scored.contender;
            warnings.extend(refit.iter().flat_map(|refit| &refit.warnings));
            let mut regions = Vec::new();
            for (region, agreement) in examiner.regions.iter().zip(scored.agreements.by_region) {
                let checks = examiner.checks_in(&model, region)?;
                regions.push(RegionStanding {
                    region: region.id,
                    agreement,
                    soundness: Soundness::of(&checks),
                    checks,
                });
            }
            standings.push(ModelStanding {
                id: model.id.clone(),
                rank: apart.is_none().then_some(standings.len() + 1),
                apart,
                constants: count_constants(&model),
                refit,
                agreement: scored.agreements.overall,
                against_baseline,
                behaviour: examiner.examine(&model, warnings)?,
                regions,
                source: model.source.clone(),
                score: scored.score,
                model,
            });
        }
        Ok(standings)
    }
}

impl Scored {
    /// A refitted model is judged at each row by the fit that left that row out.
    fn predictions(&self) -> Predictions<'_> {
        let refit = self.contender.refit.as_ref();
        Predictions {
            residuals: refit.map_or(&self.contender.residuals, |refit| {
                &refit.cross_validation.residuals
            }),
            fitted: self.fitted,
        }
    }
}

/// The sound model that agrees best with the shared rows of the region with this index.
pub fn best_in(region: usize, standings: &[ModelStanding], weighted: bool) -> Option<String> {
    let sound = standings
        .iter()
        .filter(|each| each.rank.is_some() && !each.is_unsound());
    let scored =
        sound.filter_map(|each| Some((each.regions[region].agreement.misfit(weighted)?, each)));
    Some(scored.min_by(|(a, _), (b, _)| a.total_cmp(b))?.1.id.clone())
}
