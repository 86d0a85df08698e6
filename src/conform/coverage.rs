//! The parts of the range that a file of values leaves untested.
//!
//! A [`CoverageGap`] is a stretch of temperature or salinity with no row. For seawater it is not enough
//! that every temperature and every salinity occurs: the salinities must be covered near each
//! temperature.

use itertools::Itertools;
use serde::Serialize;

use super::sample::{Direction, SigmaSample};
use super::scope::{GradedScope, merged};
use crate::model::domain::Region;
use crate::units::{SNAP, Span, describe_temperature, tidy};

/// The widest gap in temperature that passes, in K. A row tests its salinity so far to each side.
const MAX_GAP: f64 = 10.0;
/// A gap in salinity is worth a mention past this share of the range.
const NOTABLE_SHARE: f64 = 0.2;
/// It fails past this share.
const FAILING_SHARE: f64 = 0.5;
/// The salinities are checked at about every kelvin, but at no more temperatures than this.
const MAX_STEPS: f64 = 1000.0;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct CoverageGap {
    pub quantity: Direction,
    pub range: [f64; 2],
    /// For a gap in salinity that only some temperatures have.
    pub temperatures: Option<[f64; 2]>,
    /// Whether it fails a run that does not allow for it.
    pub too_wide: bool,
}

impl CoverageGap {
    fn new(quantity: Direction, span: Span, too_wide: bool) -> Self {
        Self {
            quantity,
            range: [span.low, span.high],
            temperatures: None,
            too_wide,
        }
    }

    pub fn describe(&self) -> String {
        let [low, high] = self.range.map(|end| self.quantity.describe(end));
        match self.temperatures.map(|ends| ends.map(describe_temperature)) {
            Some([from, to]) => format!("between {low} and {high}, from {from} to {to}"),
            None => format!("between {low} and {high}"),
        }
    }

    /// The temperatures that it leaves untested, wholly or in part.
    pub fn temperature_span(&self) -> Option<Span> {
        let [low, high] = match self.quantity {
            Direction::Temperature => self.range,
            Direction::Salinity => self.temperatures?,
        };
        Some(Span::closed(low, high))
    }
}

pub fn gaps(scope: GradedScope<'_>, samples: &[SigmaSample]) -> Vec<CoverageGap> {
    let model = scope.model;
    // At zero salinity the salinity term, which is all that such a model adds, goes untested.
    let telling = samples
        .iter()
        .filter(|sample| !model.is_saline() || sample.salinity > 0.0);
    let tested = sorted(telling.map(|sample| sample.kelvin));
    let required = scope.regions(true);

    let mut gaps = temperature_gaps(&required, &tested);
    if model.is_saline() {
        let whole = scope.salinity_span().width();
        let overall = salinity_gaps(&required, samples, whole);
        let mut local = local_salinity_gaps(&required, samples, whole);
        local.retain(|gap| {
            !overall
                .iter()
                .any(|known| known.too_wide && known.range == gap.range)
        });
        gaps.extend(overall.into_iter().chain(local));
    }
    gaps
}

fn temperature_gaps(regions: &[Region], tested: &[f64]) -> Vec<CoverageGap> {
    let spans = merged(regions.iter().map(|region| region.temperature));
    (spans.into_iter().flat_map(|span| spaces(span, tested)))
        .filter(|space| space.width() > MAX_GAP + SNAP)
        .map(|space| CoverageGap::new(Direction::Temperature, space, true))
        .collect()
}

/// The salinities that no row has, out of a range that is `whole` g/kg wide.
fn salinity_gaps(regions: &[Region], samples: &[SigmaSample], whole: f64) -> Vec<CoverageGap> {
    let tested = sorted(samples.iter().map(|sample| sample.salinity));
    let spans = merged(regions.iter().map(|region| region.salinity));
    (spans.into_iter().flat_map(|span| spaces(span, &tested)))
        .filter(|space| space.width() > NOTABLE_SHARE * whole)
        .map(|space| {
            CoverageGap::new(
                Direction::Salinity,
                space,
                space.width() > FAILING_SHARE * whole,
            )
        })
        .collect()
}

/// The salinities that no row has near some temperatures, with neighbouring gaps joined.
fn local_salinity_gaps(
    regions: &[Region],
    samples: &[SigmaSample],
    whole: f64,
) -> Vec<CoverageGap> {
    let mut gaps: Vec<CoverageGap> = Vec::new();
    for span in merged(regions.iter().map(|region| region.temperature)) {
        let mut previous = None;
        for kelvin in span.grid(span.width().ceil().clamp(1.0, MAX_STEPS) as usize) {
            let space = failing_space_near(kelvin, regions, samples, whole);
            let kelvin = tidy((kelvin * 100.0).round() / 100.0).clamp(span.low, span.high);
            match (space, gaps.last_mut()) {
                (
                    Some(_),
                    Some(CoverageGap {
                        temperatures: Some([_, to]),
                        ..
                    }),
                ) if space == previous => *to = kelvin,
                (Some(space), _) => gaps.push(CoverageGap {
                    temperatures: Some([kelvin; 2]),
                    ..CoverageGap::new(Direction::Salinity, space, true)
                }),
                (None, _) => {}
            }
            previous = space;
        }
    }
    gaps
}

/// A gap in salinity that fails, among the rows within [`MAX_GAP`] of `kelvin`.
///
/// Where the range is narrower than `whole`, as for cold seawater, its saltier half must have a row.
fn failing_space_near(
    kelvin: f64,
    regions: &[Region],
    samples: &[SigmaSample],
    whole: f64,
) -> Option<Span> {
    let near = samples
        .iter()
        .filter(|sample| (sample.kelvin - kelvin).abs() <= MAX_GAP + SNAP);
    let tested = sorted(near.map(|sample| sample.salinity));
    // With no salty row at all, this is a gap in temperature.
    tested.last().filter(|saltiest| **saltiest > 0.0)?;
    let here = regions
        .iter()
        .filter(|region| region.temperature.contains(kelvin));
    merged(here.map(|region| region.salinity))
        .into_iter()
        .find_map(|span| {
            let is_salty_half_tested = tested
                .iter()
                .any(|salinity| *salinity >= span.low.midpoint(span.high));
            spaces(span, &tested).into_iter().find(|space| {
                space.width() > FAILING_SHARE * whole
                    || (space.high == span.high && !is_salty_half_tested)
            })
        })
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    values.sorted_by(f64::total_cmp).dedup().collect()
}

/// The stretches of `span` between neighbouring `values`, which are in order.
fn spaces(span: Span, values: &[f64]) -> Vec<Span> {
    let inside = values
        .iter()
        .copied()
        .filter(|value| span.distance(*value) == 0.0);
    let ends = [span.low].into_iter().chain(inside).chain([span.high]);
    ends.tuple_windows()
        .map(|(low, high)| Span::closed(low, high))
        .collect()
}
