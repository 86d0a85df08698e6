//! Whether a subject passes. This is the only place that decides it.
//!
//! A [`Verdict`] is a list of criteria, each of which is met or has the reason why it is not. The
//! exit code, the JSON, the JUnit cases and the documents all read that list. Its [`Grounds`]
//! hold no diagnosis, so the verdict never depends on whether a fault can be named.

use serde::Serialize;

use super::coverage::Gap;
use super::examiner::Examiner;
use super::grade::{Deviation, Requirement};
use super::other_model::Overreach;
use super::reference::Reference;
use crate::text::significant;

/// All that the verdict rests on.
pub struct Grounds<'a> {
    pub examiner: Examiner<'a>,
    pub reference: &'a Reference<'a>,
    /// Of the other model that a pin names.
    pub overreach: Option<&'a Overreach>,
    pub refuses_required_point: bool,
    pub depends_on_order: bool,
    pub breaks_duty_above_critical: bool,
    /// The gaps, if the answers come from a file.
    pub gaps: Option<&'a [Gap]>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Verdict {
    pub criteria: Vec<Criterion>,
    /// Why the answers are near enough, if they are.
    #[serde(skip)]
    pub basis: Option<Basis>,
}

#[derive(Clone, Copy, Debug)]
pub enum Basis {
    /// They meet this. Its grade is the one that they reach.
    Met(Requirement),
    /// Pins such as `rounded:6-decimals` account for every deviation.
    Pins,
}

/// One condition for passing, and how the subject fared.
#[derive(Clone, Debug, Serialize)]
pub struct Criterion {
    #[serde(rename = "id")]
    pub condition: Condition,
    /// Why it is not met.
    pub failure: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::IntoStaticStr)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum Condition {
    Accuracy,
    Refusals,
    Order,
    Coverage,
    AboveCritical,
}

impl Verdict {
    pub fn decide(grounds: &Grounds<'_>) -> Self {
        let accuracy = grounds.accuracy();
        let mut verdict = Self {
            criteria: Vec::new(),
            basis: accuracy.as_ref().ok().copied(),
        };
        verdict.add(Condition::Accuracy, accuracy.err());
        let refusal = grounds.refuses_required_point;
        verdict.add(
            Condition::Refusals,
            refusal.then_some("a point that must be answered is refused"),
        );
        let options = grounds.examiner.options;
        if let Some(gaps) = grounds.gaps {
            let is_untested = !options.allow_partial && gaps.iter().any(|gap| gap.too_wide);
            verdict.add(
                Condition::Coverage,
                is_untested.then_some("part of the range is untested"),
            );
        } else {
            let reason = "its answers depend on the order of the questions";
            verdict.add(Condition::Order, grounds.depends_on_order.then_some(reason));
        }
        if options.above_critical.is_some() {
            let reason = "it does not do what is required above Tc";
            verdict.add(
                Condition::AboveCritical,
                grounds.breaks_duty_above_critical.then_some(reason),
            );
        }
        verdict
    }

    fn add(&mut self, condition: Condition, failure: Option<impl Into<String>>) {
        let failure = failure.map(Into::into);
        self.criteria.push(Criterion { condition, failure });
    }

    pub fn passed(&self) -> bool {
        self.reasons().is_empty()
    }

    /// Why the subject fails.
    pub fn reasons(&self) -> Vec<&str> {
        (self.criteria.iter())
            .filter_map(|criterion| criterion.failure.as_deref())
            .collect()
    }
}

impl Grounds<'_> {
    fn accuracy(&self) -> Result<Basis, String> {
        let (model, grading) = (self.examiner.model, &self.reference.grading);
        if grading.worst.is_none() {
            return Err(match self.reference.excused.is_empty() {
                true => "no valid point was answered".to_owned(),
                false => "the pinned stretches leave no answer to grade".to_owned(),
            });
        }
        let requirement = self.examiner.options.requirement();
        if !self.reference.misses.is_empty() {
            let reasons = [
                self.missed_grade(requirement),
                self.missed_tolerance(requirement),
            ];
            return Err(Vec::from_iter(reasons.into_iter().flatten()).join(", and "));
        }
        // A pin of another model does not cover the points where that model has broken down.
        if let Some(Overreach {
            id,
            breakdown: Some(worst),
        }) = self.overreach
        {
            return Err(format!(
                "`{id}` is used outside its range, and gives {} mN/m at {}",
                significant(worst.sigma, 4),
                worst.describe_place(model)
            ));
        }
        Ok(
            match grading
                .deviations()
                .all(|each| requirement.is_met(&each, model))
            {
                true => Basis::Met(Requirement {
                    grade: requirement.grade.and(Some(grading.grade)),
                    ..requirement
                }),
                false => Basis::Pins,
            },
        )
    }

    fn missed_grade(&self, requirement: Requirement) -> Option<String> {
        let required = requirement.grade?;
        let mut misses = (self.reference.misses.iter())
            .filter(|miss| miss.grade(self.examiner.model) < required);
        let largest = misses
            .clone()
            .map(|miss| miss.residual.abs())
            .reduce(f64::max)?;
        Some(match misses.any(Deviation::is_negative) {
            true => "σ is negative".to_owned(),
            false => format!(
                "it deviates by up to {} mN/m where the grade `{required}` is required",
                significant(largest, 3)
            ),
        })
    }

    fn missed_tolerance(&self, requirement: Requirement) -> Option<String> {
        let tolerance = requirement.tolerance?;
        let furthest = (self.reference.misses.iter().rev())
            .filter(|miss| miss.excess(tolerance) > 0.0)
            .max_by(|a, b| a.excess(tolerance).total_cmp(&b.excess(tolerance)))?;
        Some(format!(
            "a deviation of {} mN/m at {} is past the tolerance of {}",
            significant(furthest.residual.abs(), 3),
            furthest.describe_place(self.examiner.model),
            tolerance.describe()
        ))
    }
}
