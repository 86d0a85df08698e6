//! Bounds on how far one model is from another, over the whole of their common range.

use serde::Serialize;

use super::field::{ScalarField, budget};
use super::patch::{Area, Patch};
use super::peak::{Difference, Peak, PeakSearch};
use crate::model::Model;
use crate::model::domain::{Location, Region};
use crate::units::{Span, Window};

/// A search ends when its bound is this near a value that it has seen. Reports print four decimals.
const TOLERANCE: f64 = 1e-5;

/// The largest distance of a model from a reference equation, in mN/m.
#[derive(Clone, Debug, Serialize)]
pub struct Distance {
    /// The temperatures that both cover, in K.
    pub range: [f64; 2],
    /// No point is further. Absent if the formula has a pole or is undefined somewhere.
    pub bound: Option<f64>,
    /// Model − reference at the furthest point found.
    pub difference: f64,
    pub temperature: f64,
    pub salinity: Option<f64>,
    /// Whether the distance is anywhere larger than the reference's uncertainty. Absent if that
    /// could be neither shown nor ruled out.
    pub exceeds_uncertainty: Option<bool>,
    /// The largest distance as a multiple of that uncertainty, and where it is.
    pub max_ratio: Option<f64>,
    pub max_ratio_temperature: Option<f64>,
}

/// An area that both models cover, and the region of the reference that it lies in.
struct Overlap<'a> {
    area: Area,
    region: &'a Region,
}

/// Absent if the two have no point in common inside `window`.
pub fn distance(model: &Model, reference: &Model, window: Window) -> Option<Distance> {
    let difference = Difference { model, reference };
    let overlaps = overlaps(model, reference, window);
    let areas: Vec<Area> = overlaps.iter().map(|overlap| overlap.area).collect();
    let temperatures = Area::temperatures(&areas)?;
    let largest = highest_peak(difference, &overlaps, |_, _| 1.0)?;
    let ratio = largest_ratio(difference, &overlaps);
    Some(Distance {
        range: [temperatures.low, temperatures.high],
        bound: Some(largest.bound).filter(|bound| bound.is_finite()),
        difference: difference.value(largest.point),
        temperature: largest.point.kelvin,
        salinity: model.is_saline().then_some(largest.point.salinity),
        exceeds_uncertainty: ratio.and_then(exceeds_one),
        max_ratio: ratio.map(|peak| peak.found),
        max_ratio_temperature: ratio.map(|peak| peak.point.kelvin),
    })
}

fn overlaps<'a>(model: &Model, reference: &'a Model, window: Window) -> Vec<Overlap<'a>> {
    let mut overlaps = Vec::new();
    for own in &model.domain.regions {
        for region in &reference.domain.regions {
            if let Some(temperature) = intersection(own.temperature, region.temperature)
                && let Some(temperature) = window.clip(temperature)
                && let Some(salinity) = intersection(own.salinity, region.salinity)
            {
                let area = Area {
                    temperature,
                    salinity,
                };
                overlaps.push(Overlap { area, region });
            }
        }
    }
    overlaps
}

fn intersection(a: Span, b: Span) -> Option<Span> {
    let (low, high) = (a.low.max(b.low), a.high.min(b.high));
    a.overlaps(b).then(|| Span {
        low,
        high,
        low_closed: a.contains(low) && b.contains(low),
        high_closed: a.contains(high) && b.contains(high),
    })
}

/// The largest |difference| / scale over all the overlaps.
fn highest_peak(
    difference: Difference<'_>,
    overlaps: &[Overlap<'_>],
    scale: impl Fn(&Region, Patch) -> f64,
) -> Option<Peak> {
    let peaks = overlaps.iter().map(|overlap| {
        let search = PeakSearch {
            difference,
            scale: |patch| scale(overlap.region, patch),
            tolerance: TOLERANCE,
            // The distance and its ratio to the uncertainty share one budget.
            budget: budget(difference.model) / (2 * overlaps.len()),
        };
        search.run(overlap.area)
    });
    peaks.reduce(higher)
}

/// The peak of the union of two areas.
fn higher(a: Peak, b: Peak) -> Peak {
    Peak {
        bound: a.bound.max(b.bound),
        patches: a.patches + b.patches,
        ..if b.found > a.found { b } else { a }
    }
}

/// The largest distance as a multiple of the reference's uncertainty, if it states one throughout.
fn largest_ratio(difference: Difference<'_>, overlaps: &[Overlap<'_>]) -> Option<Peak> {
    let reference = difference.reference;
    for overlap in overlaps {
        least_uncertainty(reference, overlap.region, overlap.area.patch())?;
    }
    highest_peak(difference, overlaps, |region, patch| {
        least_uncertainty(reference, region, patch).unwrap_or(0.0)
    })
}

/// Absent if that was neither seen nor ruled out.
fn exceeds_one(ratio: Peak) -> Option<bool> {
    (ratio.found > 1.0 || ratio.bound <= 1.0).then_some(ratio.found > 1.0)
}

/// The uncertainty is linear between its tabulated points, so it is least at one or at an end.
fn least_uncertainty(model: &Model, region: &Region, patch: Patch) -> Option<f64> {
    let (low, high) = (patch.temperature.low(), patch.temperature.high());
    let tabulated = model.uncertainty.points.iter().map(|point| point.kelvin);
    let inside = tabulated.filter(|kelvin| low < *kelvin && *kelvin < high);
    let mut least = f64::INFINITY;
    for kelvin in inside.chain([low, high]) {
        least = least.min(model.nearest_uncertainty(Location {
            kelvin,
            salinity: patch.salinity.low(),
            region: Some(region),
        })?);
    }
    Some(least)
}
