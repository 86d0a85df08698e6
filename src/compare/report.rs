//! The result of a comparison, and its verdict.

use serde::Serialize;

use super::behaviour::Soundness;
use super::coverage::SharedRows;
use super::difference::{PairTest, USUAL_LEVEL};
use super::gate::Gate;
use super::ranking::RankedBy;
use super::regions::TemperatureRegion;
use super::standing::ModelStanding;
use crate::fit::SetDecision;
use crate::measurements::Measurements;
use crate::model::Model;
use crate::model::file::Kind;
use crate::notes::Notes;
use crate::report::deviation::Deviation;
use crate::units::Window;

pub const NOTHING_RANKED: &str = "No model could be ranked on these rows.";

/// Models of one substance, ranked on one set of data. [`Comparison`](crate::Comparison) makes one.
#[derive(Debug, Serialize)]
pub struct ComparisonResult {
    pub(crate) ranked_by: RankedBy,
    /// Whether rows count by their uncertainties, and not equally.
    pub(crate) weighted: bool,
    /// Best first, and then those that are listed apart.
    pub(crate) models: Vec<ModelStanding>,
    pub(crate) rows: SharedRows,
    /// What became of each set. It is empty if nothing was screened.
    pub(crate) screening: Vec<SetDecision>,
    pub(crate) regions: Vec<TemperatureRegion>,
    pub(crate) gate: Option<Gate>,
    pub(crate) theoretical_critical_exponent: f64,
    /// The salinity of the inflections and the exponent, for seawater.
    pub(crate) salinity: Option<f64>,
    pub(crate) window: Window,
    /// The test of the best model against each of the others.
    #[serde(skip)]
    pub(crate) leads: Vec<PairTest>,
    /// The IAPWS equation, if the substance has one.
    #[serde(skip)]
    pub(crate) standard: Option<Model>,
    /// The rows that screening keeps.
    #[serde(skip)]
    pub(crate) data: Measurements,
    #[serde(skip)]
    pub(crate) deviation: Deviation,
    #[serde(skip)]
    pub(crate) warnings: Notes,
}

/// One thing that must hold for the comparison to pass.
pub struct RankingClaim {
    pub claim: String,
    /// Why it does not hold, if it does not.
    pub failure: Option<String>,
}

impl ComparisonResult {
    /// The id of the model that agrees best with the data, whether it is physically sound or not.
    pub fn best(&self) -> Option<&str> {
        self.ranking().next()
    }

    /// The ids of the ranked models, best first. One that covers too few rows has no rank.
    pub fn ranking(&self) -> impl Iterator<Item = &str> {
        self.ranked().map(|entry| entry.id.as_str())
    }

    /// What a ranked model is ranked by: its χ², rms or cross-validated error. Lower is better.
    pub fn score(&self, id: &str) -> Option<f64> {
        Some(self.ranked().find(|entry| entry.id == id)?.score)
    }

    /// The root mean square of a ranked model's residuals, in mN/m.
    pub fn rms(&self, id: &str) -> Option<f64> {
        let entry = self.ranked().find(|entry| entry.id == id)?;
        entry.agreement.statistics.rms
    }

    /// The p-value of the test that a model is better than the baseline: that of the
    /// gate, or else the IAPWS equation if it is ranked, or else the best model. One data set with
    /// no uncertainty gives no test.
    pub fn p_value(&self, id: &str) -> Option<f64> {
        self.ranked().find(|entry| entry.id == id)?.p_value()
    }

    /// Whether the physical checks of a model were run, and none failed.
    pub fn is_sound(&self, id: &str) -> Option<bool> {
        let entry = self.models.iter().find(|entry| entry.id == id)?;
        Some(matches!(
            entry.behaviour.soundness,
            Soundness::Proved | Soundness::Sampled
        ))
    }

    /// The verdict, which the exit code, JUnit and the documents all read: with a gate, each
    /// candidate must pass it. Without one, any ranking passes.
    pub(crate) fn requirements(&self) -> Vec<RankingClaim> {
        let Some(gate) = &self.gate else {
            return vec![RankingClaim {
                claim: "the models are ranked".to_owned(),
                failure: self.best().is_none().then(|| NOTHING_RANKED.to_owned()),
            }];
        };
        if gate.candidates.is_empty() {
            return vec![RankingClaim {
                claim: format!("a model is better than {}", gate.baseline),
                failure: Some("there is no other model to judge".to_owned()),
            }];
        }
        let requirements = gate.candidates.iter().map(|candidate| RankingClaim {
            claim: format!("{} is better than {}", candidate.id, gate.baseline),
            failure: (!candidate.passed).then(|| candidate.reason.clone()),
        });
        requirements.collect()
    }

    pub(crate) fn meets_requirements(&self) -> bool {
        let requirements = self.requirements();
        requirements.iter().all(|each| each.failure.is_none())
    }

    /// The p-value below which a difference is called real.
    pub(crate) fn level(&self) -> f64 {
        let required = self.gate.as_ref().and_then(|gate| gate.significance);
        required.unwrap_or(USUAL_LEVEL)
    }

    /// Whether `entry` is the IAPWS equation with its own constants.
    pub(crate) fn is_standard(&self, entry: &ModelStanding) -> bool {
        let has_its_id = self.standard.as_ref().is_some_and(|s| s.id == entry.id);
        has_its_id && entry.model.kind == Kind::Standard
    }

    pub(crate) fn ranked(&self) -> impl Iterator<Item = &ModelStanding> + Clone {
        self.models.iter().filter(|entry| entry.rank.is_some())
    }
}
