//! Rectangles in temperature and salinity: those of a range, and those that bisection makes.

use crate::numerics::scalar::{Interval, Scalar};
use crate::units::{Point, Span};

/// A side this short, in K or g/kg, is not split. Only near zero are doubles any closer.
const FINEST: f64 = 1e-14;
/// The most decimals that a round temperature or salinity may have.
const MAX_DECIMALS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatchAxis {
    Temperature,
    Salinity,
}

/// A part of a model's range, each end of which is in it or not.
#[derive(Clone, Copy, Debug)]
pub struct Area {
    pub temperature: Span,
    pub salinity: Span,
}

impl Area {
    pub fn contains(self, point: Point) -> bool {
        self.temperature.contains(point.kelvin) && self.salinity.contains(point.salinity)
    }

    /// The area with all its edges.
    pub fn patch(self) -> Patch {
        Patch {
            temperature: Interval::new(self.temperature.low, self.temperature.high),
            salinity: Interval::new(self.salinity.low, self.salinity.high),
        }
    }

    /// From the lowest to the highest temperature of `areas`, if there are any.
    pub fn temperatures(areas: &[Self]) -> Option<Span> {
        (!areas.is_empty()).then(|| Span::hull(areas.iter().map(|area| area.temperature)))
    }

    /// Joins those that meet or overlap in temperature and have the same salinities.
    pub fn joined(mut areas: Vec<Self>) -> Vec<Self> {
        areas.sort_by(|a, b| a.temperature.low.total_cmp(&b.temperature.low));
        let mut joined: Vec<Self> = Vec::new();
        for area in areas {
            let next = area.temperature;
            match joined.iter_mut().find(|colder| colder.meets(area)) {
                Some(Self { temperature, .. }) if next.high > temperature.high => {
                    (temperature.high, temperature.high_closed) = (next.high, next.high_closed);
                }
                Some(_) => {}
                None => joined.push(area),
            }
        }
        joined
    }

    /// Its parts that are more than `margin` from each of `stretches`, which are in order.
    pub fn outside(self, stretches: &[Span], margin: f64) -> Vec<Self> {
        let (mut parts, mut rest) = (Vec::new(), self.temperature);
        for stretch in stretches {
            parts.push(Span {
                high: stretch.low - margin,
                high_closed: true,
                ..rest
            });
            (rest.low, rest.low_closed) = (stretch.high + margin, true);
        }
        parts.push(rest);
        (parts.into_iter())
            .filter(|part| part.low < part.high)
            .map(|temperature| Self {
                temperature,
                ..self
            })
            .collect()
    }

    /// Whether `next`, which starts no lower, continues this area without a gap.
    fn meets(self, next: Self) -> bool {
        self.salinity == next.salinity
            && (self.temperature.contains(next.temperature.low)
                || next.temperature.contains(self.temperature.high))
    }
}

/// A closed rectangle, which the docs call a box.
#[derive(Clone, Copy, Debug)]
pub struct Patch {
    pub temperature: Interval,
    pub salinity: Interval,
}

impl Patch {
    pub fn at(point: Point) -> Self {
        Self {
            temperature: Interval::constant(point.kelvin),
            salinity: Interval::constant(point.salinity),
        }
    }

    pub fn side(self, axis: PatchAxis) -> Interval {
        match axis {
            PatchAxis::Temperature => self.temperature,
            PatchAxis::Salinity => self.salinity,
        }
    }

    pub fn with(self, axis: PatchAxis, side: Interval) -> Self {
        match axis {
            PatchAxis::Temperature => Self {
                temperature: side,
                ..self
            },
            PatchAxis::Salinity => Self {
                salinity: side,
                ..self
            },
        }
    }

    /// The axes along which it is more than a point.
    pub fn wide_axes(self) -> impl Iterator<Item = PatchAxis> {
        [PatchAxis::Temperature, PatchAxis::Salinity]
            .into_iter()
            .filter(move |axis| !self.side(*axis).is_point())
    }

    pub fn is_wide_both_ways(self) -> bool {
        !self.temperature.is_point() && !self.salinity.is_point()
    }

    fn point(self, choose: fn(Interval) -> f64) -> Point {
        Point {
            kelvin: choose(self.temperature),
            salinity: choose(self.salinity),
        }
    }

    pub fn centre(self) -> Point {
        self.point(Interval::middle)
    }

    /// The point inside with the fewest decimals. It reads well, and is where people put poles.
    pub fn roundest(self) -> Point {
        self.point(roundest)
    }

    pub fn corners(self) -> [Point; 4] {
        let (t, s) = (self.temperature, self.salinity);
        [
            (t.low(), s.low()),
            (t.low(), s.high()),
            (t.high(), s.low()),
            (t.high(), s.high()),
        ]
        .map(|(kelvin, salinity)| Point { kelvin, salinity })
    }

    /// The line through its centre, on which `axis` has one value.
    pub fn flattened(self, axis: PatchAxis) -> Self {
        self.with(axis, Interval::constant(self.side(axis).middle()))
    }

    /// With at least the width of one double along `axis`.
    pub fn widened(self, axis: PatchAxis) -> Self {
        match self.side(axis) {
            side if side.is_point() => {
                self.with(axis, Interval::new(side.low(), side.low().next_up()))
            }
            _ => self,
        }
    }

    /// Its two halves, unless it is as narrow as it can be.
    pub fn halves(self, axis: PatchAxis) -> Option<[Self; 2]> {
        let side = self.side(axis);
        let (low, middle, high) = (side.low(), side.middle(), side.high());
        (low < middle && middle < high && side.width() > FINEST).then(|| {
            [Interval::new(low, middle), Interval::new(middle, high)]
                .map(|half| self.with(axis, half))
        })
    }

    /// The axis along which it covers more of `whole`.
    pub fn longer_axis(self, whole: Self) -> PatchAxis {
        self.wide_axes()
            .map(|axis| (axis, self.side(axis).width() / whole.side(axis).width()))
            .max_by(|(_, a), (_, b)| a.total_cmp(b))
            .map_or(PatchAxis::Temperature, |(axis, _)| axis)
    }
}

/// The number strictly inside `side` that has the fewest decimals, or else its middle.
pub fn roundest(side: Interval) -> f64 {
    let (middle, mut scale) = (side.middle(), 1.0);
    for _ in 0..=MAX_DECIMALS {
        let rounded = (middle * scale).round() / scale;
        if side.low() < rounded && rounded < side.high() {
            return rounded;
        }
        scale *= 10.0;
    }
    middle
}
