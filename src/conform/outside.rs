//! What a subject does outside the graded range.
//!
//! A [`OutsideSurvey`] asks in each [`OuterZone`] around the range, and sums up the answers there as a
//! [`Conduct`]: a list of [`ZoneBehaviour`]s. That only describes, unless `--above-critical` is given.

use std::cmp::Ordering;

use serde::Serialize;

use super::examiner::Examiner;
use super::explanation::Hypothesis;
use super::finding::{CodeFault, Finding};
use super::grade::{Grading, PRINTED};
use super::options::AboveCritical;
use super::probes::Density;
use super::reference::GradingReference;
use super::sample::{EXACT, SigmaSample};
use super::subject::{Answer, Intent, Reply, Subject, SubjectUnits};
use crate::model::domain::RangeStatus;
use crate::text::significant;
use crate::units::{Point, Span, describe_temperature, tidy};

/// How far past an end of the range the probes lie, in K or g/kg.
const PAST: [f64; 6] = [1e-3, 0.1, 1.0, 3.0, 10.0, 50.0];
/// The same for two more probes, far above Tc.
const FAR_PAST_CRITICAL: [f64; 2] = [100.0, 400.0];
/// Seawater is probed in the middle of so many g/kg, which is the salinity of the ocean.
const ORDINARY_SALINITIES: f64 = 70.0;
/// An answer is compared with so many neighbours on each side, to see whether it is repeated.
const NEIGHBOURS: usize = 2;
/// A subject that carries on may be so many times further off outside the range than inside it.
const DRIFT: f64 = 3.0;
/// A larger deviation inside the range, in mN/m, widens that allowance no further.
const LARGEST_TRUSTED: f64 = 1.0;
/// A clamp need not be at the very end of the range, so it may differ from σ there by this share.
const CLAMP_SHARE: f64 = 0.2;
/// A mirrored curve matches the formula on |τ| at least to this share.
const MIRROR_SHARE: f64 = 1e-3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum OuterZone {
    Extrapolated,
    BelowRange,
    AboveRange,
    AboveCritical,
    OutsideSalinities,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ZoneBehaviour {
    Refuses,
    Nan,
    Sentinel,
    Zero,
    Clamps,
    CarriesOn,
    /// Gives the formula on |τ|.
    Mirrors,
    /// Gives numbers that are not the formula's.
    Other,
    Aborts,
}

/// What the subject does in one zone.
#[derive(Clone, Debug, Serialize)]
pub struct Conduct {
    pub zone: OuterZone,
    /// In order of temperature.
    pub behaviours: Vec<ZoneBehaviour>,
    pub description: String,
    /// A number that it repeats, in its own unit, and that may stand for an error.
    #[serde(skip)]
    pub error_value: Option<f64>,
    #[serde(skip)]
    answers: Vec<Answer>,
}

impl ZoneBehaviour {
    fn words(self) -> &'static str {
        match self {
            Self::Refuses => "refuses",
            Self::Nan => "gives NaN or infinity",
            Self::Sentinel => "gives a sentinel",
            Self::Zero => "gives 0",
            Self::Clamps => "clamps",
            Self::CarriesOn => "carries on",
            Self::Mirrors => "mirrors the curve, using |τ|",
            Self::Other => "gives other numbers",
            Self::Aborts => "aborts",
        }
    }
}

/// What the subject does in each zone that is not graded. `inside` are the answers of `grading`.
pub fn survey(examiner: Examiner<'_>, inside: &[SigmaSample], grading: &Grading) -> Vec<Conduct> {
    let max_abs = grading.max_abs().unwrap_or(0.0);
    let survey = OutsideSurvey {
        examiner,
        inside,
        max_abs,
    };
    match examiner.subject {
        Subject::Code(_) => survey.ask(),
        Subject::File(_) => survey.describe(
            examiner
                .rows()
                .filter(|row| !examiner.scope.grades(row.point))
                .collect(),
        ),
    }
}

struct OutsideSurvey<'a> {
    examiner: Examiner<'a>,
    /// The graded answers, by which those outside are judged to be the formula's or not.
    inside: &'a [SigmaSample],
    /// Their largest deviation.
    max_abs: f64,
}

impl OutsideSurvey<'_> {
    /// Asks in one run, and if that fails, in one for each zone.
    fn ask(&self) -> Vec<Conduct> {
        let points = self.points();
        if let Ok(answers) = self.examiner.ask(&points, Intent::Exploring) {
            return self.describe(answers);
        }
        let mut conducts = Vec::new();
        for points in points.chunk_by(|a, b| self.zone(*a) == self.zone(*b)) {
            match self.examiner.ask(points, Intent::Exploring) {
                Ok(answers) => conducts.extend(self.describe(answers)),
                Err(error) => conducts.push(Conduct {
                    zone: self.zone(points[0]),
                    behaviours: vec![ZoneBehaviour::Aborts],
                    description: format!("aborts: {}", error.cause()),
                    error_value: None,
                    answers: Vec::new(),
                }),
            }
        }
        conducts
    }

    /// The points to ask at, zone by zone.
    fn points(&self) -> Vec<Point> {
        let Examiner { options, scope, .. } = self.examiner;
        let mut points = self.past_each_end();
        points.extend(self.examiner.points(Density::Dense));
        points.retain(|point| {
            let has_duty =
                options.above_critical.is_some() && self.zone(*point) == OuterZone::AboveCritical;
            point.kelvin > 0.0
                && !scope.grades(*point)
                && (has_duty || scope.window.contains(point.kelvin))
        });
        points.sort_by(|a, b| self.order(*a, *b));
        points.dedup();
        points
    }

    fn past_each_end(&self) -> Vec<Point> {
        let model = self.examiner.model;
        let (span, salinities) = (model.domain.temperatures(), model.domain.salinities());
        let mut temperatures = Vec::new();
        if let Some(tc) = model.known_tc() {
            temperatures.extend(PAST.iter().chain(&FAR_PAST_CRITICAL).map(|by| tc + by));
        }
        let mut points = Vec::new();
        for by in PAST {
            temperatures.extend([span.low - by, span.high + by]);
            if model.is_saline() {
                points.push(Point::new(round_middle(span), salinities.low - by));
                points.push(Point::new(round_middle(span), salinities.high + by));
            }
        }
        let asked = self.examiner.scope.salinity_span();
        let highest = asked.high.min(asked.low + ORDINARY_SALINITIES);
        let salinity = round_middle(Span::closed(asked.low, highest));
        for kelvin in temperatures {
            points.push(Point::new(tidy(kelvin), salinity));
        }
        points
    }

    fn order(&self, a: Point, b: Point) -> Ordering {
        (self.zone(a).cmp(&self.zone(b)))
            .then(a.kelvin.total_cmp(&b.kelvin))
            .then(a.order(b))
    }

    fn zone(&self, Point { kelvin, salinity }: Point) -> OuterZone {
        let model = self.examiner.model;
        let span = model.domain.temperatures();
        match model.domain.locate(kelvin, salinity).status() {
            RangeStatus::Extrapolated => OuterZone::Extrapolated,
            _ if kelvin > model.tc() => OuterZone::AboveCritical,
            _ if kelvin < span.low => OuterZone::BelowRange,
            _ if kelvin > span.high || !model.is_saline() => OuterZone::AboveRange,
            _ => OuterZone::OutsideSalinities,
        }
    }

    /// The conduct in each zone for which there are answers.
    fn describe(&self, mut answers: Vec<Answer>) -> Vec<Conduct> {
        answers.sort_by(|a, b| self.order(a.point, b.point));
        (answers.chunk_by(|a, b| self.zone(a.point) == self.zone(b.point)))
            .map(|answers| self.conduct(answers))
            .collect()
    }

    fn conduct(&self, answers: &[Answer]) -> Conduct {
        let (mut behaviours, mut error_value) = (Vec::new(), None);
        for (index, answer) in answers.iter().enumerate() {
            let around =
                index.saturating_sub(NEIGHBOURS)..answers.len().min(index + NEIGHBOURS + 1);
            let behaviour = self.behaviour(answer, &answers[around]);
            if !behaviours.contains(&behaviour) {
                behaviours.push(behaviour);
                if let (ZoneBehaviour::Sentinel, Some(sigma)) = (behaviour, answer.reply.value()) {
                    error_value = Some(sigma / self.examiner.units.sigma.factor());
                }
            }
        }
        let words = Vec::from_iter(behaviours.iter().map(|each| match (each, error_value) {
            (ZoneBehaviour::Sentinel, Some(value)) => {
                format!("gives {}, which may be a sentinel", significant(value, 9))
            }
            _ => each.words().to_owned(),
        }));
        Conduct {
            zone: self.zone(answers[0].point),
            behaviours,
            description: match &words[..] {
                [only] => only.clone(),
                _ => format!("varies with the point: {}", words.join(", ")),
            },
            error_value,
            answers: answers.to_vec(),
        }
    }

    fn behaviour(&self, answer: &Answer, neighbours: &[Answer]) -> ZoneBehaviour {
        let sigma = match answer.reply {
            Reply::Error(_) => return ZoneBehaviour::Refuses,
            Reply::NotANumber => return ZoneBehaviour::Nan,
            Reply::Sentinel => return ZoneBehaviour::Sentinel,
            Reply::Value(sigma) => sigma,
        };
        let formula = self.formula(answer.point);
        let miss = (sigma - formula).abs();
        let is_repeated = neighbours.iter().any(|other| self.repeats(answer, other));
        match sigma {
            0.0 => ZoneBehaviour::Zero,
            _ if miss <= EXACT => ZoneBehaviour::CarriesOn,
            _ if formula.is_nan() && self.is_mirrored(answer) => ZoneBehaviour::Mirrors,
            ..0.0 if is_repeated => ZoneBehaviour::Sentinel,
            _ if is_repeated && self.could_be_clamped(answer.point, sigma) => ZoneBehaviour::Clamps,
            _ if miss <= DRIFT * self.max_abs.min(LARGEST_TRUSTED) => ZoneBehaviour::CarriesOn,
            _ if self.inside.iter().any(|sample| sample.sigma == sigma) => ZoneBehaviour::Clamps,
            _ if is_repeated => ZoneBehaviour::Sentinel,
            _ => ZoneBehaviour::Other,
        }
    }

    /// Whether `sigma` is about what the subject would give at the nearest end of the range.
    fn could_be_clamped(&self, point: Point, sigma: f64) -> bool {
        let domain = &self.examiner.model.domain;
        let (temperatures, salinities) = (domain.temperatures(), domain.salinities());
        let at_end = self.formula(Point::new(
            point.kelvin.clamp(temperatures.low, temperatures.high),
            point.salinity.clamp(salinities.low, salinities.high),
        ));
        (sigma - at_end).abs() <= CLAMP_SHARE * at_end + LARGEST_TRUSTED + self.max_abs
    }

    fn formula(&self, point: Point) -> f64 {
        self.examiner.model.sigma(point.kelvin, point.salinity)
    }

    /// Whether two answers are the same, though even rounded values of the formula would differ.
    fn repeats(&self, answer: &Answer, other: &Answer) -> bool {
        let (here, there) = (self.formula(answer.point), self.formula(other.point));
        other.point != answer.point
            && other.reply == answer.reply
            && (there.is_nan() || (there - here).abs() > 2.0 * PRINTED)
    }

    /// Past Tc, a hypothesis predicts the formula on |τ|.
    fn is_mirrored(&self, answer: &Answer) -> bool {
        answer.sample().is_some_and(|sample| {
            let mirrored =
                Hypothesis::new(self.examiner.model, SubjectUnits::default()).predict(&sample);
            (mirrored - sample.sigma).abs() <= EXACT + self.max_abs.min(MIRROR_SHARE * sample.sigma)
        })
    }
}

/// The whole number nearest to the middle of `span`, if that is inside it.
fn round_middle(Span { low, high, .. }: Span) -> f64 {
    (0.5 * (low + high)).round().clamp(low, high)
}

/// The finding, if `--above-critical` is given and the subject does not do as it says.
pub fn above_critical(
    examiner: Examiner<'_>,
    conducts: &[Conduct],
    reference: &GradingReference<'_>,
) -> Option<Finding> {
    let duty = examiner.options.above_critical?;
    let tc = reference.tc().unwrap_or(0.0).max(examiner.model.tc());
    let mut answers = Vec::new();
    for conduct in conducts
        .iter()
        .filter(|conduct| conduct.zone == OuterZone::AboveCritical)
    {
        if conduct.behaviours == [ZoneBehaviour::Aborts] {
            return Some(breach(duty, tc, &format!("it {}", conduct.description)));
        }
        answers.extend((conduct.answers.iter()).filter(|answer| answer.point.kelvin > tc));
    }
    if answers.is_empty() {
        return Some(breach(duty, tc, "there is no answer there to judge"));
    }
    let Answer { point, reply } = answers.into_iter().find(|answer| match duty {
        AboveCritical::Refuse => !answer.is_refusal(),
        AboveCritical::Zero => answer.reply.value().is_none_or(|sigma| sigma.abs() > EXACT),
    })?;
    let place = describe_temperature(point.kelvin);
    let what = match reply.value() {
        Some(sigma) => format!("it gives {} mN/m at {place}", significant(sigma, 6)),
        None => format!("it refuses at {place}"),
    };
    Some(breach(duty, point.kelvin, &what))
}

fn breach(duty: AboveCritical, temperature: f64, what: &str) -> Finding {
    let duty = match duty {
        AboveCritical::Refuse => "refuse",
        AboveCritical::Zero => "give 0",
    };
    Finding::new(
        CodeFault::AboveCritical { temperature },
        format!("above Tc the subject must {duty}, but {what}"),
    )
}
