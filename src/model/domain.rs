//! Where a model holds: regions in temperature and salinity.
//!
//! A [`Domain`] is a list of [`Region`]s. Looking a point up in it gives a [`Location`], which has
//! the point's [`RangeStatus`].

use std::fmt;

use serde::Serialize;

use crate::text::significant;
use crate::units::{SNAP, Span, celsius, snap};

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

impl RangeStatus {
    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Valid => "valid",
            Self::Extrapolated => "extrapolated",
            Self::OutOfRange => "out-of-range",
        }
    }
}

impl fmt::Display for RangeStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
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

    pub fn overlaps(&self, other: &Self) -> bool {
        self.temperature.overlaps(other.temperature) && self.salinity.overlaps(other.salinity)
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
    /// One region that is valid throughout, and states no uncertainty.
    pub fn rectangle(temperature: Span, salinity: Span) -> Self {
        let regions = vec![Region {
            name: None,
            temperature,
            salinity,
            status: RangeStatus::Valid,
            uncertainty: None,
            uncertainty_percent: None,
        }];
        Self { regions }
    }

    /// Finds a point. A pure substance has `salinity` 0.
    #[inline]
    pub fn locate(&self, kelvin: f64, salinity: f64) -> Location<'_> {
        // Nearly every point of a pure liquid is far from the ends of its first region.
        if let [first, ..] = &self.regions[..]
            && salinity == 0.0
            && first.salinity.high == 0.0
            && kelvin - first.temperature.low > SNAP
            && first.temperature.high - kelvin > SNAP
        {
            return Location {
                kelvin,
                salinity: 0.0,
                region: Some(first),
            };
        }
        self.locate_with_care(kelvin, salinity)
    }

    fn locate_with_care(&self, kelvin: f64, salinity: f64) -> Location<'_> {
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
    #[inline]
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
        Span::hull(self.valid_regions().map(|r| r.temperature))
    }

    /// From the lowest to the highest temperature, valid or extrapolated.
    pub fn temperatures(&self) -> Span {
        Span::hull(self.regions.iter().map(|r| r.temperature))
    }

    pub fn salinities(&self) -> Span {
        Span::hull(self.regions.iter().map(|r| r.salinity))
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
