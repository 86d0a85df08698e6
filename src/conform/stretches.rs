//! The stretches of temperature where a subject is within the model's stated uncertainty.

use super::coverage::CoverageGap;
use super::grade::stated_uncertainty;
use super::sample::EXACT;
use super::scope::merged;
use super::subject::Answer;
use crate::model::Model;
use crate::units::{Point, Span};

/// Seawater is asked at every salinity only about this often, in K. The single points between say
/// nothing of the other salinities, so a miss counts this far to each side.
const SALINE_STEP: f64 = 0.5;

/// `[low, high]` of each. A stretch starts and ends at an answer, and holds no answer that misses,
/// no refusal, no untested gap, and no temperature that is out of range.
pub fn within_uncertainty(
    model: &Model,
    answers: &[Answer],
    gaps: &[CoverageGap],
) -> Vec<[f64; 2]> {
    let reach = if model.is_saline() { SALINE_STEP } else { 0.0 };
    let (hits, misses): (Vec<&Answer>, Vec<&Answer>) =
        answers.iter().partition(|answer| is_within(model, answer));
    let missed = merged(
        misses
            .iter()
            .map(|Answer { point, .. }| Span::closed(point.kelvin - reach, point.kelvin + reach)),
    );
    let mut temperatures: Vec<f64> = hits.iter().map(|answer| answer.point.kelvin).collect();
    temperatures.retain(|kelvin| !meets(&missed, *kelvin, *kelvin));
    temperatures.sort_by(f64::total_cmp);

    let untested = merged(gaps.iter().filter_map(CoverageGap::temperature_span));
    let range = merged(model.domain.regions.iter().map(|region| region.temperature));
    let stretches = temperatures.chunk_by(|&low, &high| {
        let middle = low.midpoint(high);
        low == high
            || (!meets(&missed, low, high)
                && !meets(&untested, middle, middle)
                && meets(&range, middle, middle))
    });
    stretches.map(|run| [run[0], run[run.len() - 1]]).collect()
}

/// Where the model states no uncertainty, nothing is within it.
fn is_within(model: &Model, answer: &Answer) -> bool {
    let Point { kelvin, salinity } = answer.point;
    let stated = stated_uncertainty(model, answer.point);
    (answer.reply.value().zip(stated)).is_some_and(|(sigma, stated)| {
        sigma >= -EXACT && (sigma - model.sigma(kelvin, salinity)).abs() <= stated + EXACT
    })
}

/// Whether one of `spans`, which are in order and apart, has a value from `low` to `high`.
fn meets(spans: &[Span], low: f64, high: f64) -> bool {
    let first = spans.partition_point(|span| span.high < low);
    spans.get(first).is_some_and(|span| span.low <= high)
}
