//! The scatter of the residuals in intervals of temperature.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::numerics::sample::Sample;
use crate::units::{ICE_POINT, SNAP, Temperature, celsius, tidy};

/// The widths in K, and the boundaries in °C, for which the edges can be numbered exactly.
const WIDTHS: RangeInclusive<f64> = 0.01..=1e4;
const MOST_BOUNDARY: f64 = 1e6;

/// Intervals of one width up to a boundary, and of another above it. Each includes its hot end.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bins {
    below: f64,
    /// In °C.
    boundary: f64,
    above: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Bin {
    /// In K.
    pub range: [f64; 2],
    pub n: usize,
    pub bias: f64,
    /// About the bias. One row has none.
    pub standard_deviation: Option<f64>,
}

impl Bins {
    pub(super) fn is_valid(self) -> bool {
        WIDTHS.contains(&self.below)
            && WIDTHS.contains(&self.above)
            && self.boundary.abs() < MOST_BOUNDARY
    }

    /// The bins that hold any residual, from cold to hot. Each residual comes after its T.
    pub(super) fn gather(self, residuals: impl Iterator<Item = (f64, f64)>) -> Vec<Bin> {
        let mut by_hot_edge: BTreeMap<i64, Sample> = BTreeMap::new();
        for (kelvin, residual) in residuals {
            by_hot_edge
                .entry(self.hot_edge(kelvin))
                .or_default()
                .add(residual);
        }
        let bins = by_hot_edge.into_iter().map(|(edge, sample)| Bin {
            range: [self.kelvin_of(edge - 1), self.kelvin_of(edge)],
            n: sample.count(),
            bias: sample.mean(),
            standard_deviation: (sample.count() > 1).then(|| sample.standard_deviation()),
        });
        bins.collect()
    }

    /// The edge that closes the bin of `kelvin`. Edges are numbered from the boundary.
    fn hot_edge(self, kelvin: f64) -> i64 {
        let offset = celsius(kelvin) - self.boundary;
        (offset / self.width_at(offset) - SNAP).ceil() as i64
    }

    fn kelvin_of(self, edge: i64) -> f64 {
        let edge = edge as f64;
        tidy(ICE_POINT + self.boundary + edge * self.width_at(edge))
    }

    fn width_at(self, offset: f64) -> f64 {
        if offset > 0.0 { self.above } else { self.below }
    }

    fn with_widths(below: &str, boundary: f64, above: &str) -> Option<Self> {
        Some(Self {
            below: width(below)?,
            boundary,
            above: width(above)?,
        })
    }
}

fn width(text: &str) -> Option<f64> {
    text.trim().trim_end_matches('K').trim().parse().ok()
}

impl FromStr for Bins {
    type Err = Error;

    /// `10`, or `10,100C,30`.
    fn from_str(text: &str) -> Result<Self> {
        let bins = match Vec::from_iter(text.split(','))[..] {
            [all] => Self::with_widths(all, 0.0, all),
            [below, at, above] => {
                Self::with_widths(below, at.parse::<Temperature>()?.celsius(), above)
            }
            _ => None,
        };
        bins.filter(|bins| bins.is_valid()).ok_or_else(|| {
            Error::usage(format!("cannot read the bins `{text}`")).with_remedy(
                "give a width in K, as in 10, or two and the temperature between them, as in 10,100C,30",
            )
        })
    }
}
