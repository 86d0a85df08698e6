//! A property tried on a grid: the verdict where no proof was found, and the extent of a failure.

use super::claim::{Claim, Property};
use super::field::ScalarField;
use super::patch::{Area, Patch, roundest};
use crate::numerics::scalar::{Interval, Scalar};
use crate::progress::stop_if_cancelled;
use crate::units::{Point, Span};

/// The steps in temperature at one salinity: a fifth of a kelvin over the range of water.
const STEPS: usize = 2000;
/// A range of salinity is tried along several lines, each with fewer steps, at a like cost.
const SALINITY_STEPS: usize = 10;
const STEPS_WITH_SALINITY: usize = 400;
/// More samples close in on Tc: the first this far below it, in K, and each next one half as far.
const FIRST_GAP: f64 = 0.1;
/// The last of them is 2e-10 K below Tc, which leaves τ three digits.
const GAPS: usize = 30;
/// The steps across a violation that find its size, to about two digits.
const SIZE_STEPS: usize = 200;
/// The most stretches that are reported for one area.
const MAX_STRETCHES: usize = 10;
/// A zero that is known to be smaller than this is a value too small for a double, as exp(−1/τ) is.
const UNDERFLOW: f64 = 1e-280;
/// Enough halvings to reach neighbouring doubles.
const HALVINGS: usize = 64;

/// What a grid showed.
pub struct Sampling {
    /// How many were tried.
    pub points: usize,
    pub violations: Vec<Violation>,
}

/// A stretch of temperature, at one salinity, in which a property fails.
pub struct Violation {
    /// The worst of the points tried.
    pub point: Point,
    pub stretch: Span,
    /// Whether rounding is ruled out as the cause.
    pub certain: bool,
}

impl Violation {
    /// How far σ goes below zero or rises in the stretch, in mN/m, if it has a value throughout.
    pub fn size(&self, claim: Claim<'_>) -> Option<f64> {
        let temperatures = self.stretch.grid(SIZE_STEPS).chain([self.point.kelvin]);
        let sigmas: Vec<f64> = temperatures
            .map(|kelvin| claim.model.sigma(kelvin, self.point.salinity))
            .collect();
        if !sigmas.iter().all(|sigma| sigma.is_finite()) {
            return None;
        }
        let values = Span::covering(sigmas)?;
        match claim.property {
            Property::Positive => Some(values.low.min(0.0).abs()),
            Property::Decreasing => Some(values.width()),
            // The stretch runs along the temperature, and says nothing of the fall with salinity.
            Property::IncreasingWithSalinity => None,
        }
    }
}

/// Tries a grid over `area`, and stops at the first salinity that has a violation.
pub fn over(claim: Claim<'_>, area: Area) -> Sampling {
    let (steps, salinity_steps) = match area.salinity.low < area.salinity.high {
        true => (STEPS_WITH_SALINITY, SALINITY_STEPS),
        false => (STEPS, 0),
    };
    let (mut points, mut violations) = (0, Vec::new());
    for salinity in area.salinity.grid(salinity_steps) {
        stop_if_cancelled();
        let line =
            SampledLine::sample(claim, area, salinity, temperatures(area.temperature, steps));
        // A curve such as S² leaves S = 0 with no slope, and rises all the same.
        let may_start_flat = claim.property == Property::IncreasingWithSalinity && salinity == 0.0;
        points += line.samples.len();
        violations = line.violations(may_start_flat);
        if !violations.is_empty() {
            break;
        }
    }
    Sampling { points, violations }
}

/// Tries a grid at the salinity of `known`, a point that is proved to violate the property.
pub fn around(claim: Claim<'_>, area: Area, known: Point) -> Sampling {
    let temperatures = temperatures(area.temperature, STEPS).chain([known.kelvin]);
    let line = SampledLine::sample(claim, area, known.salinity, temperatures);
    Sampling {
        points: line.samples.len(),
        violations: line.violations(true),
    }
}

/// A round temperature in each step of `span`, and its two ends.
fn temperatures(span: Span, steps: usize) -> impl Iterator<Item = f64> {
    (span.grid(steps).zip(span.grid(steps).skip(1)))
        .map(|(low, high)| roundest(Interval::new(low, high)))
        .chain([span.low, span.high])
}

#[derive(Clone, Copy)]
struct SampledPoint {
    point: Point,
    /// Whether it is one of those that close in on Tc, where rounding counts for most.
    is_near_critical: bool,
    seems_violated: bool,
}

/// The samples at one salinity, in order of temperature.
struct SampledLine<'a> {
    claim: Claim<'a>,
    span: Span,
    samples: Vec<SampledPoint>,
}

impl<'a> SampledLine<'a> {
    fn sample(
        claim: Claim<'a>,
        area: Area,
        salinity: f64,
        temperatures: impl Iterator<Item = f64>,
    ) -> Self {
        let tc = claim.model.tc();
        let gaps = std::iter::successors(Some(FIRST_GAP), |gap| Some(gap / 2.0)).take(GAPS);
        let ordinary = temperatures.map(|kelvin| (kelvin, false));
        let mut samples = Vec::new();
        for (kelvin, is_near_critical) in ordinary.chain(gaps.map(|gap| (tc - gap, true))) {
            let point = Point::new(kelvin, salinity);
            if kelvin < tc && area.contains(point) {
                samples.push(SampledPoint {
                    point,
                    is_near_critical,
                    seems_violated: claim.seems_violated_at(point),
                });
            }
        }
        samples.sort_by(|a, b| a.point.kelvin.total_cmp(&b.point.kelvin));
        samples.dedup_by_key(|sample| sample.point.kelvin);
        Self {
            claim,
            span: area.temperature,
            samples,
        }
    }

    /// One for each run of neighbouring samples that seem violated.
    fn violations(&self, certain_only: bool) -> Vec<Violation> {
        let mut runs = (self.samples)
            .chunk_by(|a, b| a.seems_violated == b.seems_violated)
            .peekable();
        let (mut found, mut before) = (Vec::new(), None);
        while let Some(run) = runs.next().filter(|_| found.len() < MAX_STRETCHES) {
            if run[0].seems_violated {
                let after = runs.peek().and_then(|next| next.first());
                let violation = self.violation(before, run, after);
                found.extend(violation.filter(|violation| violation.certain || !certain_only));
            }
            before = run.last();
        }
        found
    }

    /// The violation that `run` shows, between the sound samples `before` and `after`.
    fn violation(
        &self,
        before: Option<&SampledPoint>,
        run: &[SampledPoint],
        after: Option<&SampledPoint>,
    ) -> Option<Violation> {
        let ranked = self.worst_first(run);
        let certain = (ranked.iter().copied()).find(|point| self.claim.is_violated_at(*point));
        if certain.is_none() && !self.is_too_long_for_rounding(run) {
            return None;
        }
        let (first, last) = (run.first()?, run.last()?);
        let from = before.map_or(self.span.low, |sound| self.edge(first, sound));
        let to = after.map_or(self.span.high, |sound| self.edge(last, sound));
        Some(Violation {
            point: certain.unwrap_or(ranked[0]),
            stretch: Span::closed(from, to),
            certain: certain.is_some(),
        })
    }

    fn worst_first(&self, run: &[SampledPoint]) -> Vec<Point> {
        let mut ranked: Vec<(f64, Point)> = (run.iter())
            .map(|sample| (self.rank(sample), sample.point))
            .collect();
        ranked.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        ranked.into_iter().map(|(_, point)| point).collect()
    }

    /// Lower is worse. Samples next to Tc rank after all others, the furthest from Tc first.
    fn rank(&self, sample: &SampledPoint) -> f64 {
        if sample.is_near_critical {
            sample.point.kelvin
        } else if self.claim.is_undefined_at(sample.point) {
            f64::NEG_INFINITY
        } else {
            self.claim.value(sample.point)
        }
    }

    /// Rounding can explain one ordinary sample. Two or more count as a violation even when none is
    /// certain, as for a formula that is zero throughout.
    fn is_too_long_for_rounding(&self, run: &[SampledPoint]) -> bool {
        let mut ordinary = (run.iter())
            .filter(|sample| !sample.is_near_critical && !self.underflows(sample.point));
        ordinary.nth(1).is_some()
    }

    fn underflows(&self, point: Point) -> bool {
        self.claim.bounds(Patch::at(point)).abs().high() < UNDERFLOW
    }

    /// The last temperature that fails on the way from `bad` to `sound`.
    fn edge(&self, bad: &SampledPoint, sound: &SampledPoint) -> f64 {
        boundary(bad.point.kelvin, sound.point.kelvin, |kelvin| {
            (self.claim).seems_violated_at(Point::new(kelvin, bad.point.salinity))
        })
    }
}

/// The last value at which `test` holds, between one where it does and one where it does not.
pub fn boundary(mut inside: f64, mut outside: f64, test: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = inside + (outside - inside) / 2.0;
        if test(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    inside
}
