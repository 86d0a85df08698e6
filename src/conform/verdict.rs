//! Whether a subject passes. This is the only place that decides it.
//!
//! An [`Examination`] is all that the answers show without a diagnosis, so the verdict never depends
//! on whether a fault can be named. Its [`RunVerdict`] is a list of criteria, each of which is met or
//! has the reason why it is not. The exit code, the JSON and the documents all read that list.

use std::sync::Arc;

use serde::Serialize;

use super::coverage::{self, CoverageGap};
use super::examiner::Examiner;
use super::finding::Finding;
use super::grade::Grading;
use super::outside::{self, Conduct};
use super::reference::GradingReference;
use super::refusals::{self, Refusals};
use super::sample::SigmaSample;
use super::subject::{Answer, Subject};
use super::{order, other_model, stretches};
use crate::error::Result;

pub struct Examination<'a> {
    pub examiner: Examiner<'a>,
    pub samples: Arc<Vec<SigmaSample>>,
    /// At so many points the model itself has no value.
    pub undefined: usize,
    /// Against the model itself.
    pub grading: Grading,
    pub reference: GradingReference<'a>,
    pub refusals: Refusals,
    pub order_dependent: Option<Finding>,
    pub above_critical: Option<Finding>,
    /// Only a file has any.
    pub gaps: Vec<CoverageGap>,
    pub within_uncertainty: Vec<[f64; 2]>,
    pub outside: Vec<Conduct>,
}

#[derive(Clone, Debug, Serialize)]
pub struct RunVerdict {
    pub criteria: Vec<PassCriterion>,
}

/// One condition for passing, and how the subject fared.
#[derive(Clone, Debug, Serialize)]
pub struct PassCriterion {
    #[serde(rename = "id")]
    pub condition: PassCondition,
    /// Why it is not met.
    pub failure: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum PassCondition {
    Accuracy,
    Refusals,
    Order,
    Coverage,
    AboveCritical,
}

impl<'a> Examination<'a> {
    pub fn new(examiner: Examiner<'a>) -> Result<Self> {
        let Examiner { model, options, .. } = examiner;
        let mut answers = examiner.answers_to_grade()?;
        let is_undefined = |each: &mut Answer| {
            !model
                .sigma(each.point.kelvin, each.point.salinity)
                .is_finite()
        };
        let undefined = answers.extract_if(.., is_undefined).count();
        let order_dependent = order::check(examiner, &mut answers)?;
        let samples = Arc::new(Vec::from_iter(answers.iter().filter_map(Answer::sample)));

        let reference = GradingReference::nearest(examiner, &options.allow, &samples);
        let grading = match reference.differs() {
            true => Grading::new(model, &samples),
            false => reference.grading.clone(),
        };
        let gaps = match examiner.subject {
            Subject::File(_) => coverage::gaps(examiner.scope, &samples),
            Subject::Code(_) => Vec::new(),
        };
        let outside = outside::survey(examiner, &samples, &grading);
        Ok(Self {
            refusals: refusals::judge(examiner, &answers, &reference),
            above_critical: outside::above_critical(examiner, &outside, &reference),
            within_uncertainty: stretches::within_uncertainty(model, &answers, &gaps),
            examiner,
            samples,
            undefined,
            grading,
            reference,
            order_dependent,
            gaps,
            outside,
        })
    }

    pub fn verdict(&self) -> RunVerdict {
        let Examiner {
            options, subject, ..
        } = self.examiner;
        let reason = |fails: bool, why: &str| fails.then(|| why.to_owned());
        let is_untested = !options.allow_partial && self.gaps.iter().any(|gap| gap.too_wide);
        let mut criteria = vec![
            (PassCondition::Accuracy, self.inaccuracy()),
            (
                PassCondition::Refusals,
                reason(
                    self.refusals.fail,
                    "a point that must be answered is refused",
                ),
            ),
            match subject {
                Subject::File(_) => (
                    PassCondition::Coverage,
                    reason(is_untested, "part of the range is untested"),
                ),
                Subject::Code(_) => {
                    let why = "its answers depend on the order of the questions";
                    (
                        PassCondition::Order,
                        reason(self.order_dependent.is_some(), why),
                    )
                }
            },
        ];
        if options.above_critical.is_some() {
            let why = "it does not do what is required above Tc";
            criteria.push((
                PassCondition::AboveCritical,
                reason(self.above_critical.is_some(), why),
            ));
        }
        let criteria = criteria
            .into_iter()
            .map(|(condition, failure)| PassCriterion { condition, failure });
        RunVerdict {
            criteria: criteria.collect(),
        }
    }

    fn inaccuracy(&self) -> Option<String> {
        let Self {
            examiner,
            reference,
            ..
        } = self;
        if self.samples.is_empty() {
            return Some("no valid point was answered".to_owned());
        }
        if reference.grading.worst.is_none() {
            return Some("the pinned stretches leave no answer to grade".to_owned());
        }
        let against = reference
            .pinned()
            .map_or("", |_| ", measured from the pinned formula");
        let shortfall = reference
            .shortfall
            .as_ref()
            .map(|how| format!("{how}{against}"));
        shortfall.or_else(|| {
            other_model::breakdown(
                examiner.scope,
                reference.other_model(examiner.model)?,
                &self.grading,
            )
        })
    }
}

impl RunVerdict {
    pub fn passed(&self) -> bool {
        self.reasons().next().is_none()
    }

    pub fn fails(&self, condition: PassCondition) -> bool {
        (self.criteria.iter()).any(|each| each.condition == condition && each.failure.is_some())
    }

    /// Why the subject fails.
    pub fn reasons(&self) -> impl Iterator<Item = &str> {
        (self.criteria.iter()).filter_map(|criterion| criterion.failure.as_deref())
    }
}
