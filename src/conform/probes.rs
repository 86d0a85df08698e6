//! The points at which a subject is asked, and why at each.
//!
//! A [`Probe`] is a point and its [`ProbeKind`]. The function [`probes`] lists the kinds: the
//! published points, the boundaries, a grid, and a few that look for one fault each.

use serde::Serialize;

use super::sample::GOLDEN_RATIO;
use crate::model::Model;
use crate::model::file::FigureCheck;
use crate::units::{Point, SNAP, Span, Temperature, Window, celsius};

/// The distance of a twin, in K: too small for single precision to see.
const TWIN: f64 = 1e-6;
/// The distance of a second twin, in K, which a cache keyed on a rounded T does not see.
const FAR_TWIN: f64 = 0.01;
/// So many points have twins.
const TWINNED: usize = 8;
/// How far to either side of a boundary there are probes, in K or g/kg.
const BESIDE: f64 = 1e-3;
/// How far below Tc there are probes, in K.
const BELOW_CRITICAL: [f64; 10] = [3.0, 1.0, 0.3, 0.1, 0.03, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
/// The most whole degrees that are asked for, however wide a model's range is.
const MAX_DEGREES: usize = 2000;

// The steps of the grids are not round, so that they keep time with no table.
const DENSE_TEMPERATURES: Grid = Grid::new(0.2473, 200, 80_000);
const DENSE_SALINE_TEMPERATURES: Grid = Grid::new(0.4931, 40, 1500);
const SPARSE_TEMPERATURES: Grid = Grid::new(0.9871, 40, 20_000);
const DENSE_SALINITIES: Grid = Grid::new(1.9713, 10, 200);
const SPARSE_SALINITIES: Grid = Grid::of(2);
/// A sparse grid of seawater has every so many temperatures at each salinity.
const SPARSE_STRIDE: usize = 20;

/// Why a point is asked for. A point with several kinds keeps the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
pub enum ProbeKind {
    Boundary,
    CheckValue,
    TableRow,
    NearCritical,
    BesideBoundary,
    Resolution,
    Grid,
}

#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub point: Point,
    pub kind: ProbeKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Density {
    /// For a subject that is run.
    Dense,
    /// For a file: still a point in every kelvin, but not at every salinity.
    Sparse,
}

/// The valid and extrapolated points inside `window` and `salinities`, in order of salinity and then temperature.
pub fn probes(model: &Model, window: Window, salinities: Span, density: Density) -> Vec<Probe> {
    let Some(span) = window.clip(model.domain.temperatures()) else {
        return Vec::new();
    };
    let mut plan = ProbePlan {
        model,
        span,
        salinity_span: salinities,
        probes: Vec::new(),
    };
    plan.add_published();
    plan.add_boundaries_and_grid(density);
    plan.add_twins();
    plan.add_approach_to_critical();
    plan.add_middles_of_regions();
    if density == Density::Dense {
        plan.add_whole_degrees();
    }

    let mut probes = plan.probes;
    probes.retain_mut(|Probe { point, .. }| {
        let at = model.domain.locate(point.kelvin, point.salinity);
        *point = Point::new(at.kelvin, at.salinity);
        at.region.is_some()
            && window.contains(at.kelvin)
            && salinities.distance(at.salinity) <= SNAP
    });
    probes.sort_by(|a, b| a.point.order(b.point).then(a.kind.cmp(&b.kind)));
    probes.dedup_by_key(|probe| probe.point);
    probes
}

/// The probes as they are collected. Some are still twice there, or out of range.
struct ProbePlan<'a> {
    model: &'a Model,
    /// The temperatures to cover.
    span: Span,
    salinity_span: Span,
    probes: Vec<Probe>,
}

impl ProbePlan<'_> {
    fn add(&mut self, kelvin: f64, salinity: f64, kind: ProbeKind) {
        let point = Point::new(kelvin, salinity);
        self.probes.push(Probe { point, kind });
    }

    fn add_published(&mut self) {
        for row in &self.model.substance.recommended {
            self.add(row.kelvin, 0.0, ProbeKind::TableRow);
        }
        for table in &self.model.tables {
            let kind = match table.check {
                FigureCheck::Table => ProbeKind::TableRow,
                FigureCheck::CheckValues => ProbeKind::CheckValue,
            };
            for row in &table.rows {
                self.add(row.kelvin, row.salinity, kind);
            }
        }
    }

    /// Crosses each marked temperature with each marked salinity.
    fn add_boundaries_and_grid(&mut self, density: Density) {
        let is_saline = self.model.is_saline();
        let (grid, stride) = match (density, is_saline) {
            (Density::Dense, false) => (DENSE_TEMPERATURES, 1),
            (Density::Dense, true) => (DENSE_SALINE_TEMPERATURES, 1),
            (Density::Sparse, false) => (SPARSE_TEMPERATURES, 1),
            (Density::Sparse, true) => (SPARSE_TEMPERATURES, SPARSE_STRIDE),
        };
        let grid = grid.over(self.span);
        let regions = self.model.domain.regions.iter();
        let mut temperatures =
            boundaries(regions.map(|region| region.temperature), &[TWIN, BESIDE]);
        temperatures.extend([self.span.low, self.span.high].map(on_grid));
        temperatures.extend(grid.iter().copied().step_by(stride).map(on_grid));
        for (salinity, its_kind) in self.salinities(density) {
            for &(kelvin, kind) in &temperatures {
                self.add(kelvin, salinity, kind.min(its_kind));
            }
        }
        if is_saline {
            for (kelvin, index) in grid.into_iter().zip(1..) {
                self.add(kelvin, self.scattered_salinity(index), ProbeKind::Grid);
            }
        }
    }

    fn salinities(&self, density: Density) -> Vec<ProbeMark> {
        if !self.model.is_saline() {
            return vec![on_grid(0.0)];
        }
        let grid = match density {
            Density::Dense => DENSE_SALINITIES,
            Density::Sparse => SPARSE_SALINITIES,
        };
        let domain = &self.model.domain;
        let mut marks = boundaries(
            domain.regions.iter().map(|region| region.salinity),
            &[BESIDE],
        );
        let span = self.salinity_span;
        marks.extend(grid.over(span).into_iter().map(on_grid));
        marks.extend([span.low, span.high].map(on_grid));
        marks
    }

    fn add_twins(&mut self) {
        // The grid has used the first of the scattered salinities.
        for (kelvin, index) in Grid::of(TWINNED).over(self.span).into_iter().zip(1000..) {
            let salinity = self.scattered_salinity(index);
            for step in [0.0, TWIN, FAR_TWIN] {
                self.add(rounded(kelvin + step, 1e6), salinity, ProbeKind::Resolution);
            }
        }
    }

    fn add_approach_to_critical(&mut self) {
        let Some(tc) = self.model.known_tc() else {
            return;
        };
        let salinity = self.salinity_span.low;
        for distance in BELOW_CRITICAL {
            let kelvin = rounded(tc - distance, 1e8);
            self.add(kelvin, salinity, ProbeKind::NearCritical);
        }
    }

    /// A region may be narrower than the grid.
    fn add_middles_of_regions(&mut self) {
        for region in &self.model.domain.regions {
            let [kelvin, salinity] =
                [region.temperature, region.salinity].map(|span| rounded(within(span, 0.5), 1e6));
            self.add(kelvin, salinity, ProbeKind::Grid);
        }
    }

    /// Code branches on whole degrees.
    fn add_whole_degrees(&mut self) {
        let degrees = celsius(self.span.low).ceil() as i64..=celsius(self.span.high) as i64;
        for (index, degree) in degrees.take(MAX_DEGREES).enumerate() {
            let kelvin = Temperature::from_celsius(degree as f64).kelvin();
            self.add(
                kelvin,
                self.scattered_salinity(index).round(),
                ProbeKind::Grid,
            );
        }
    }

    /// One of a sequence of salinities that spreads over the whole range.
    fn scattered_salinity(&self, index: usize) -> f64 {
        let share = (index as f64 * GOLDEN_RATIO).fract();
        rounded(within(self.salinity_span, share), 1e3)
    }
}

/// A temperature or a salinity to ask at, and why.
type ProbeMark = (f64, ProbeKind);

fn on_grid(value: f64) -> ProbeMark {
    (value, ProbeKind::Grid)
}

/// Each end of the spans, and the values at `distances` to either side.
fn boundaries(spans: impl Iterator<Item = Span>, distances: &[f64]) -> Vec<ProbeMark> {
    let mut marks = Vec::new();
    for end in spans.flat_map(|span| [span.low, span.high]) {
        let sides = distances.iter().flat_map(|by| [end - by, end + by]);
        marks.extend(sides.map(|side| (rounded(side, 1e8), ProbeKind::BesideBoundary)));
        marks.push((end, ProbeKind::Boundary));
    }
    marks
}

/// Values about `step` apart, but from `least` to `most` of them.
struct Grid {
    step: f64,
    least: usize,
    most: usize,
}

impl Grid {
    const fn new(step: f64, least: usize, most: usize) -> Self {
        Self { step, least, most }
    }

    const fn of(count: usize) -> Self {
        Self::new(f64::INFINITY, count, count)
    }

    /// Its values inside `span`. None is on an end.
    fn over(&self, span: Span) -> Vec<f64> {
        let count = ((span.width() / self.step).ceil() as usize).clamp(self.least, self.most);
        (0..count)
            .map(|index| {
                rounded(
                    within(span, (index as f64 + GOLDEN_RATIO) / count as f64),
                    1e6,
                )
            })
            .collect()
    }
}

fn within(span: Span, share: f64) -> f64 {
    span.low + share * span.width()
}

/// `value` with few decimals, so that a subject reads exactly the number that is meant.
fn rounded(value: f64, per_unit: f64) -> f64 {
    (value * per_unit).round() / per_unit
}
