//! Which points are graded: the valid range of the model, as `--from` and `--to` change it.
//!
//! A [`Scope`] gives the [`Demand`] at each point. An end of the window that reaches past the valid
//! temperatures asks for the extrapolated zone too. Past that zone nothing can be graded.

use super::diagnosis::Extent;
use super::examiner::Answer;
use super::notes::ConformNote;
use super::options::Options;
use super::refusals::describe_reply;
use crate::model::Model;
use crate::model::domain::{Domain, RangeStatus};
use crate::notes::Notes;
use crate::units::{Point, SNAP, Span, Window, describe_temperature};

/// What is demanded of a subject at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// The right answer.
    Answer,
    /// The right answer, or a refusal.
    AnswerOrRefusal,
    Nothing,
}

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    model: &'a Model,
    pub window: Window,
    grades_all_extrapolated: bool,
}

impl<'a> Scope<'a> {
    pub fn new(model: &'a Model, options: &Options) -> Self {
        Self {
            model,
            window: options.window(),
            grades_all_extrapolated: options.grade_extrapolated,
        }
    }

    /// A valid point is judged here whatever the window, so that its ends are no ends of the range.
    pub fn demand(&self, point: Point) -> Demand {
        let at = self.model.domain.locate(point.kelvin, point.salinity);
        match at.status() {
            RangeStatus::Valid => Demand::Answer,
            RangeStatus::Extrapolated if self.grades_all_extrapolated => Demand::Answer,
            RangeStatus::Extrapolated if self.reaches(at.kelvin) => Demand::AnswerOrRefusal,
            _ => Demand::Nothing,
        }
    }

    pub fn grades(&self, point: Point) -> bool {
        self.demand(point) != Demand::Nothing
    }

    /// Whether the window asks for `kelvin`, though that is valid at no salinity. A window that is
    /// open at one end stops where the valid range does, unless all of it lies beyond.
    fn reaches(&self, kelvin: f64) -> bool {
        let domain = &self.model.domain;
        let valid = domain.valid_temperatures();
        let Window { from, to } = self.window;
        let is_asked_for = if kelvin < valid.low {
            from.is_some() || to.is_some_and(|to| to < valid.low - SNAP)
        } else if kelvin > valid.high {
            to.is_some() || from.is_some_and(|from| from > valid.high + SNAP)
        } else {
            !self.window.is_everything()
        };
        is_asked_for
            && self.window.contains(kelvin)
            && !(domain.valid_regions()).any(|region| region.temperature.contains(kelvin))
    }

    /// Takes out the answers that cannot be graded, and warns of all that was asked for in vain.
    pub fn keep_gradable(&self, answers: &mut Vec<Answer>, warnings: &mut Notes) {
        let id = &self.model.id;
        for part in self.parts_out_of_range() {
            warnings.push(ConformNote::OutsideRange {
                part,
                model: id.clone(),
            });
        }
        let undefined = answers.extract_if(.., |Answer { point, .. }| {
            !self.model.sigma(point.kelvin, point.salinity).is_finite()
        });
        if let count @ 1.. = undefined.count() {
            warnings.push(ConformNote::UndefinedPoints {
                count,
                model: id.clone(),
            });
        }
        let refused: Vec<Answer> = answers
            .extract_if(.., |answer| {
                answer.is_refusal() && self.demand(answer.point) == Demand::AnswerOrRefusal
            })
            .collect();
        if let Some(first) = refused.first() {
            let points = refused.iter().map(|answer| answer.point);
            warnings.push(ConformNote::RefusesExtrapolated {
                count: refused.len(),
                extent: Extent::covering(points, self.model.is_saline()).to_string(),
                reply: describe_reply(&first.reply),
                model: id.clone(),
            });
        }
    }

    /// "below 248.15 K (-25 °C)", and the like, for each part of the window that has no region.
    fn parts_out_of_range(&self) -> Vec<String> {
        let Window { from, to } = self.window;
        let range = self.model.domain.temperatures();
        let mut parts = Vec::new();
        if from.or(to).is_some_and(|lowest| lowest < range.low - SNAP) {
            parts.push(format!("below {}", describe_temperature(range.low)));
        }
        for hole in holes(&self.model.domain) {
            if !self.window.is_everything()
                && self
                    .window
                    .clip(hole)
                    .is_some_and(|part| part.width() > SNAP)
            {
                let [low, high] = [hole.low, hole.high].map(describe_temperature);
                parts.push(format!("between {low} and {high}"));
            }
        }
        if to
            .or(from)
            .is_some_and(|highest| highest > range.high + SNAP)
        {
            parts.push(format!("above {}", describe_temperature(range.high)));
        }
        parts
    }
}

/// The stretches of temperature between the regions of `domain`.
fn holes(domain: &Domain) -> Vec<Span> {
    let spans = merged(domain.regions.iter().map(|region| region.temperature));
    (spans
        .windows(2)
        .map(|pair| Span::closed(pair[0].high, pair[1].low)))
    .collect()
}

/// `spans` in order, with those that touch joined.
pub fn merged(spans: impl IntoIterator<Item = Span>) -> Vec<Span> {
    let mut spans: Vec<Span> = spans.into_iter().collect();
    spans.sort_by(|a, b| a.low.total_cmp(&b.low));
    let mut joined: Vec<Span> = Vec::new();
    for span in spans {
        match joined.last_mut() {
            Some(last) if span.low <= last.high => *last = Span::hull([*last, span]),
            _ => joined.push(span),
        }
    }
    joined
}
