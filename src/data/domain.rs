//! Where a model holds: regions in temperature and salinity.

use std::fmt;

use serde::Serialize;

use crate::base::text::significant;
use crate::base::units::{celsius, describe_temperature};

/// A value this close to a boundary, in K or g/kg, is that boundary.
pub const SNAP: f64 = 1e-9;
/// In a file, a temperature this far past the range is its end: tables print Tc as 373.95 °C.
const FILE_SLACK: f64 = 0.01;

/// Whether a model's source vouches for a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RangeStatus {
    /// Inside the range of validity.
    Valid,
    /// Outside it, but where the source allows extrapolation.
    Extrapolated,
    /// Anywhere else.
    OutOfRange,
}

impl fmt::Display for RangeStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Valid => "valid",
            Self::Extrapolated => "extrapolated",
            Self::OutOfRange => "out-of-range",
        })
    }
}

/// A stretch of temperature or salinity, each end of which is in it or not.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub low: f64,
    pub high: f64,
    pub low_closed: bool,
    pub high_closed: bool,
}

impl Span {
    pub fn closed(low: f64, high: f64) -> Self {
        Self {
            low,
            high,
            low_closed: true,
            high_closed: true,
        }
    }

    pub fn contains(self, x: f64) -> bool {
        (x > self.low || (self.low_closed && x == self.low))
            && (x < self.high || (self.high_closed && x == self.high))
    }

    /// How far `x` is from the span: 0 inside it and on its ends.
    pub fn distance(self, x: f64) -> f64 {
        (self.low - x).max(x - self.high).max(0.0)
    }

    /// `steps + 1` evenly spaced values, the first and last exactly on the ends.
    pub fn grid(self, steps: usize) -> impl Iterator<Item = f64> + Clone {
        (0..=steps).map(move |i| match i == steps {
            true => self.high,
            false => self.low + (self.high - self.low) * (i as f64 / steps as f64),
        })
    }

    pub fn overlaps(self, other: Self) -> bool {
        let (low, high) = (self.low.max(other.low), self.high.min(other.high));
        low < high || (low == high && self.contains(low) && other.contains(low))
    }

    fn describe(self, symbol: &str, unit: &str, convert: fn(f64) -> f64) -> String {
        let sign = |closed: bool| if closed { "≤" } else { "<" };
        let (low, high) = (convert(self.low), convert(self.high));
        format!(
            "{} {} {symbol} {} {} {unit}",
            significant(low, 10),
            sign(self.low_closed),
            sign(self.high_closed),
            significant(high, 10),
        )
    }
}

/// A rectangle in T and S that is valid or extrapolated as a whole.
#[derive(Clone, Debug, PartialEq)]
pub struct Region {
    pub name: Option<String>,
    pub temperature: Span,
    /// Zero alone, for a pure substance.
    pub salinity: Span,
    pub status: RangeStatus,
    /// The expanded uncertainty in mN/m, where the source gives one for the region.
    pub uncertainty: Option<f64>,
    /// The same in per cent, which is shown but never judged by.
    pub uncertainty_percent: Option<f64>,
}

impl Region {
    pub fn contains(&self, kelvin: f64, salinity: f64) -> bool {
        self.temperature.contains(kelvin) && self.salinity.contains(salinity)
    }
}

impl fmt::Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.temperature.describe("t", "°C", celsius))?;
        if self.salinity.high > 0.0 {
            write!(f, ", {}", self.salinity.describe("S", "g/kg", |s| s))?;
        }
        Ok(())
    }
}

/// A point, moved onto any boundary that it was within rounding of, and its region.
#[derive(Clone, Copy, Debug)]
pub struct Location<'a> {
    pub kelvin: f64,
    pub salinity: f64,
    pub region: Option<&'a Region>,
}

impl Location<'_> {
    pub fn status(&self) -> RangeStatus {
        self.region
            .map_or(RangeStatus::OutOfRange, |region| region.status)
    }
}

/// All the regions of a model. They do not overlap, and at least one is valid.
#[derive(Clone, Debug, PartialEq)]
pub struct Domain {
    pub regions: Vec<Region>,
}

impl Domain {
    /// Finds a point. A pure substance has `salinity` 0.
    pub fn locate(&self, kelvin: f64, salinity: f64) -> Location<'_> {
        let kelvin = snap(kelvin, self.regions.iter().map(|r| r.temperature));
        let salinity = snap(salinity, self.regions.iter().map(|r| r.salinity));
        let region = self.regions.iter().find(|r| r.contains(kelvin, salinity));
        Location {
            kelvin,
            salinity,
            region,
        }
    }

    /// Finds a row of a data file, where a temperature just past the range counts as its end.
    pub fn locate_row(&self, kelvin: f64, salinity: f64) -> Location<'_> {
        let exact = self.locate(kelvin, salinity);
        if exact.region.is_some() {
            return exact;
        }
        self.regions
            .iter()
            .flat_map(|region| [region.temperature.low, region.temperature.high])
            .filter(|end| (kelvin - end).abs() <= FILE_SLACK + SNAP)
            .map(|end| self.locate(end, salinity))
            .find(|location| location.region.is_some())
            .unwrap_or(exact)
    }

    pub fn valid_regions(&self) -> impl Iterator<Item = &Region> {
        self.regions
            .iter()
            .filter(|r| r.status == RangeStatus::Valid)
    }

    /// From the lowest to the highest valid temperature.
    pub fn valid_temperatures(&self) -> Span {
        hull(self.valid_regions().map(|r| r.temperature))
    }

    /// From the lowest to the highest temperature, valid or extrapolated.
    pub fn temperatures(&self) -> Span {
        hull(self.regions.iter().map(|r| r.temperature))
    }

    pub fn salinities(&self) -> Span {
        hull(self.regions.iter().map(|r| r.salinity))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, region) in self.regions.iter().enumerate() {
            let separator = if index == 0 { "" } else { "; " };
            write!(f, "{separator}{} for {region}", region.status)?;
            if region.salinity.high == 0.0 {
                let Span { low, high, .. } = region.temperature;
                write!(
                    f,
                    " ({} to {} K)",
                    significant(low, 10),
                    significant(high, 10)
                )?;
            }
        }
        Ok(())
    }
}

fn snap(value: f64, spans: impl Iterator<Item = Span>) -> f64 {
    spans
        .flat_map(|span| [span.low, span.high])
        .find(|end| (value - end).abs() <= SNAP)
        .unwrap_or(value)
}

fn hull(spans: impl Iterator<Item = Span>) -> Span {
    spans.fold(
        Span::closed(f64::INFINITY, f64::NEG_INFINITY),
        |hull, span| Span::closed(hull.low.min(span.low), hull.high.max(span.high)),
    )
}

/// The temperatures to which `--from` and `--to` restrict the work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Window {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

impl Window {
    pub fn is_everything(self) -> bool {
        self == Self::default()
    }

    pub fn contains(self, kelvin: f64) -> bool {
        self.from.is_none_or(|from| kelvin >= from - SNAP)
            && self.to.is_none_or(|to| kelvin <= to + SNAP)
    }

    /// The part of `span` inside the window, if any.
    pub fn clip(self, mut span: Span) -> Option<Span> {
        if let Some(from) = self.from.filter(|from| *from > span.low + SNAP) {
            (span.low, span.low_closed) = (snap(from, [span].into_iter()), true);
        }
        if let Some(to) = self.to.filter(|to| *to < span.high - SNAP) {
            (span.high, span.high_closed) = (snap(to, [span].into_iter()), true);
        }
        (span.low < span.high || span.contains(span.low)).then_some(span)
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (
            self.from.map(describe_temperature),
            self.to.map(describe_temperature),
        ) {
            (Some(from), Some(to)) => write!(f, "from {from} to {to}"),
            (Some(from), None) => write!(f, "from {from}"),
            (None, Some(to)) => write!(f, "up to {to}"),
            (None, None) => f.write_str("all temperatures"),
        }
    }
}
