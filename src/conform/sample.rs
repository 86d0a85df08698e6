//! One answer of a subject, and the parts of the range in which answers lie.

use std::fmt;

use serde::Serialize;

use crate::text::{shortest, significant};
use crate::units::{Point, Span, celsius, describe_temperature};

/// The largest deviation, in mN/m, that is put down to double-precision arithmetic.
pub const EXACT: f64 = 1e-9;
/// The fractional part of the golden ratio. Its multiples keep in step with no regular grid.
pub const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// An answer, in K, g/kg and mN/m if the subject works in the units that were declared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SigmaSample {
    pub kelvin: f64,
    pub salinity: f64,
    pub sigma: f64,
}

impl SigmaSample {
    pub fn point(&self) -> Point {
        Point::new(self.kelvin, self.salinity)
    }
}

/// At most `count` of `samples`: one from each of `count` equal parts, at an irregular place in it.
pub fn spread(samples: &[SigmaSample], count: usize) -> Vec<SigmaSample> {
    if samples.len() <= count {
        return samples.to_vec();
    }
    let mut picked = Vec::with_capacity(count);
    for part in 0..count {
        let place = part as f64 + (part as f64 * GOLDEN_RATIO).fract();
        picked.push(samples[(place / count as f64 * samples.len() as f64) as usize]);
    }
    picked
}

/// A place in a direction is a temperature in K, or a salinity in g/kg.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    Temperature,
    Salinity,
}

impl Direction {
    pub fn place(self, point: Point) -> f64 {
        match self {
            Self::Temperature => point.kelvin,
            Self::Salinity => point.salinity,
        }
    }

    /// `point`, moved in this direction to `place`.
    pub fn moved(self, point: Point, place: f64) -> Point {
        match self {
            Self::Temperature => Point::new(place, point.salinity),
            Self::Salinity => Point::new(point.kelvin, place),
        }
    }

    pub fn describe(self, place: f64) -> String {
        match self {
            Self::Temperature => describe_temperature(place),
            Self::Salinity => format!("{} g/kg", significant(place, 7)),
        }
    }
}

/// A part of the range, in K and g/kg.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct RangePart {
    pub range: [f64; 2],
    pub salinity_range: Option<[f64; 2]>,
}

impl RangePart {
    pub fn of_temperatures(range: [f64; 2]) -> Self {
        Self {
            range,
            salinity_range: None,
        }
    }

    /// The smallest extent that holds all of `points`. Of none, it holds nothing.
    pub fn covering(points: impl Iterator<Item = Point> + Clone, saline: bool) -> Self {
        let spans = |direction: Direction| {
            points
                .clone()
                .map(move |point| direction.place(point))
                .map(|at| Span::closed(at, at))
        };
        let [temperatures, salinities] =
            [Direction::Temperature, Direction::Salinity].map(|each| Span::hull(spans(each)));
        Self {
            range: [temperatures.low, temperatures.high],
            salinity_range: saline.then_some([salinities.low, salinities.high]),
        }
    }

    pub fn along(&self, direction: Direction) -> [f64; 2] {
        match direction {
            Direction::Temperature => self.range,
            Direction::Salinity => self.salinity_range.unwrap_or_default(),
        }
    }

    /// The same, with other `ends` in one direction.
    pub fn with(mut self, direction: Direction, ends: [f64; 2]) -> Self {
        match direction {
            Direction::Temperature => self.range = ends,
            Direction::Salinity => self.salinity_range = Some(ends),
        }
        self
    }

    /// Whether all of `other` is inside, with the same `room`.
    pub fn encloses(&self, other: Self, room: f64) -> bool {
        let salinities = other
            .salinity_range
            .or(self.salinity_range)
            .unwrap_or_default();
        [0, 1]
            .iter()
            .all(|&end| self.holds(Point::new(other.range[end], salinities[end]), room))
    }

    /// Whether `point` is inside, when every side is moved outwards by `room`.
    pub fn holds(&self, point: Point, room: f64) -> bool {
        let holds = |[low, high]: [f64; 2], value| (low - room..=high + room).contains(&value);
        holds(self.range, point.kelvin)
            && self
                .salinity_range
                .is_none_or(|range| holds(range, point.salinity))
    }

    /// "1C", "0C..4C" or "0C..4C@0..38", as `--allow` reads it.
    pub fn pin(&self) -> String {
        let temperatures = pin_range(self.range.map(celsius), "C");
        match self.salinity_range {
            Some(salinities) => format!("{temperatures}@{}", pin_range(salinities, "")),
            None => temperatures,
        }
    }
}

fn pin_range([low, high]: [f64; 2], unit: &str) -> String {
    if low == high {
        format!("{}{unit}", shortest(low))
    } else {
        format!("{}{unit}..{}{unit}", shortest(low), shortest(high))
    }
}

/// "at 274.15 K (1 °C)", or "from … to …", with the salinities.
impl fmt::Display for RangePart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.range.map(describe_temperature) {
            [low, high] if low == high => write!(f, "at {low}")?,
            [low, high] => write!(f, "from {low} to {high}")?,
        }
        match self
            .salinity_range
            .map(|range| range.map(|s| significant(s, 7)))
        {
            Some([low, high]) if low == high => write!(f, ", at {low} g/kg"),
            Some([low, high]) => write!(f, ", at {low} to {high} g/kg"),
            None => Ok(()),
        }
    }
}
