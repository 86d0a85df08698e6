//! Which points are graded: the valid range of the model, as the options change it.
//!
//! An end of the window that reaches past the valid temperatures asks for the extrapolated zone too.
//! Past that zone nothing can be graded, so to ask for it is an error.

use itertools::Itertools;

use super::sample::RangePart;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::domain::{RangeStatus, Region};
use crate::text::shortest;
use crate::units::{Point, SNAP, Span, Window, describe_temperature};

#[derive(Clone, Copy)]
pub struct GradedScope<'a> {
    pub model: &'a Model,
    pub window: Window,
    /// In g/kg, if only some were asked for.
    pub salinities: Option<Span>,
    pub grades_all_extrapolated: bool,
}

impl GradedScope<'_> {
    /// Whether `point` is of a kind that is graded. A valid point is, whatever the window, so that
    /// the ends of the window are no ends of the range.
    pub fn grades(&self, point: Point) -> bool {
        let at = self.model.domain.locate(point.kelvin, point.salinity);
        match at.status() {
            RangeStatus::Valid => true,
            RangeStatus::Extrapolated => self.grades_all_extrapolated || self.reaches(at.kelvin),
            _ => false,
        }
    }

    /// Whether `point` is among the temperatures and salinities that were asked for.
    pub fn contains(&self, point: Point) -> bool {
        self.window.contains(point.kelvin)
            && self
                .salinities
                .is_none_or(|span| span.distance(point.salinity) <= SNAP)
    }

    /// The salinities that were asked for, or else all of the model's.
    pub fn salinity_span(&self) -> Span {
        (self.salinities).unwrap_or_else(|| self.model.domain.salinities())
    }

    /// The parts of the model's regions that were asked for, and that are `graded` or are not.
    pub fn regions(&self, graded: bool) -> Vec<Region> {
        let asked = self.salinity_span();
        let salinities = Window {
            from: Some(asked.low),
            to: Some(asked.high),
        };
        let parts = self.model.domain.regions.iter().filter_map(|region| {
            let temperature = self.window.clip(region.temperature)?;
            let salinity = salinities.clip(region.salinity)?;
            let [kelvin, middle] = [temperature, salinity].map(|span| span.low.midpoint(span.high));
            (self.grades(Point::new(kelvin, middle)) == graded).then(|| Region {
                temperature,
                salinity,
                ..region.clone()
            })
        });
        parts.collect()
    }

    /// The parts of a range of salinities that was named, where the model is only extrapolated.
    pub fn left_out(&self) -> impl Iterator<Item = RangePart> {
        (self.regions(false).into_iter())
            .filter(|part| self.salinities.is_some() && part.salinity.width() > 0.0)
            .map(|part| RangePart {
                range: [part.temperature.low, part.temperature.high],
                salinity_range: Some([part.salinity.low, part.salinity.high]),
            })
    }

    /// Whether the options themselves name `point`: it lies between two given temperatures, or within
    /// `room` of a given end.
    pub fn names(&self, point: Point, room: f64) -> bool {
        let Window { from, to } = self.window;
        let is_at = |end: f64, place: f64| (end - place).abs() <= room;
        (from.is_some() && to.is_some())
            || from.or(to).is_some_and(|end| is_at(end, point.kelvin))
            || (self.salinities).is_some_and(|span| {
                is_at(span.low, point.salinity) || is_at(span.high, point.salinity)
            })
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

    /// Refuses a window or salinities that could not all be graded.
    pub fn check(&self) -> Result<()> {
        let Model { id, domain, .. } = self.model;
        if let Some(part) = self.part_out_of_range() {
            let cause = format!(
                "nothing {part} can be graded, because that is outside the range of `{id}`"
            );
            return Err(Error::usage(cause)
                .with_remedy(format!("ask for a narrower window; `{id}` is {domain}")));
        }
        let Some(asked) = self.salinities else {
            return Ok(());
        };
        if !self.model.is_saline() {
            return Err(Error::usage(format!("`{id}` has no salinity"))
                .with_remedy("leave out the range of salinities"));
        }
        let all = domain.salinities();
        let is_inside = [asked.low, asked.high]
            .iter()
            .all(|end| all.distance(*end) <= SNAP);
        if !(is_inside && asked.low <= asked.high) {
            let [from, to, low, high] = [asked.low, asked.high, all.low, all.high].map(shortest);
            let cause =
                format!("the salinities from {from} to {to} g/kg cannot be graded against `{id}`");
            return Err(Error::usage(cause).with_remedy(format!(
                "give two from {low} to {high} g/kg, the lower first"
            )));
        }
        Ok(())
    }

    /// "below 248.15 K (-25 °C)", or the like, if a part of the window has no region.
    fn part_out_of_range(&self) -> Option<String> {
        let (Window { from, to }, domain) = (self.window, &self.model.domain);
        let range = domain.temperatures();
        if from.or(to)? < range.low - SNAP {
            return Some(format!("below {}", describe_temperature(range.low)));
        }
        if to.or(from)? > range.high + SNAP {
            return Some(format!("above {}", describe_temperature(range.high)));
        }
        let spans = merged(domain.regions.iter().map(|region| region.temperature));
        let mut holes = spans
            .iter()
            .tuple_windows()
            .map(|(a, b)| Span::closed(a.high, b.low));
        let hole = holes.find(|hole| {
            self.window
                .clip(*hole)
                .is_some_and(|part| part.width() > SNAP)
        })?;
        let [low, high] = [hole.low, hole.high].map(describe_temperature);
        Some(format!("between {low} and {high}"))
    }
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
