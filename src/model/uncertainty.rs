//! The uncertainty of a model at a point.
//!
//! A region's own figure comes first, then the stated figures of the valid range, and last the
//! uncertainty that follows from a saved fit.

use super::Model;
use super::domain::{Location, RangeStatus, Region};
use super::file::Coverage;

impl Model {
    /// The expanded uncertainty that the source states at a point, if it states one.
    #[inline]
    pub(crate) fn uncertainty_at(&self, at: Location<'_>) -> Option<f64> {
        let region = at.region?;
        if region.uncertainty.is_some() || region.status != RangeStatus::Valid {
            return region.uncertainty;
        }
        self.valid_uncertainty(at.kelvin, at.salinity)
    }

    /// The same, or in an extrapolated zone that of the nearest valid point, which is an
    /// assumption that a report must state.
    pub(crate) fn nearest_uncertainty(&self, at: Location<'_>) -> Option<f64> {
        if let Some(stated) = self.uncertainty_at(at) {
            return Some(stated);
        }
        if at.status() != RangeStatus::Extrapolated {
            return None;
        }
        let region = (self.domain.valid_regions()).min_by_key(|region| remoteness(region, at))?;
        region.uncertainty.or_else(|| {
            let (temperatures, salinities) = (region.temperature, region.salinity);
            self.valid_uncertainty(
                at.kelvin.clamp(temperatures.low, temperatures.high),
                at.salinity.clamp(salinities.low, salinities.high),
            )
        })
    }

    #[inline]
    fn valid_uncertainty(&self, kelvin: f64, salinity: f64) -> Option<f64> {
        (self.uncertainty.at(kelvin))
            .or_else(|| self.fit.as_ref()?.uncertainty(self, kelvin, salinity))
    }

    /// Where the model's uncertainty comes from and what it means, in words.
    pub fn describe_uncertainty(&self) -> String {
        let is_by_region = self.domain.regions.iter().any(|r| r.uncertainty.is_some());
        let shape = match (&self.uncertainty.points[..], &self.fit) {
            _ if is_by_region => "One figure for each region",
            ([], None) => return "None is stated.".to_owned(),
            ([], Some(fit)) => return fit.describe(),
            ([_], _) => "One figure for the valid range",
            _ => {
                "Linear between the tabulated figures, and constant beyond them in the valid range"
            }
        };
        let meaning = match self.uncertainty.coverage {
            Coverage::Expanded => "They are expanded uncertainties, at about 95 %",
            Coverage::Standard => "The source gives standard uncertainties, which are doubled",
            Coverage::Unstated => {
                "The source states no coverage; it is taken as an expanded uncertainty, at about 95 %"
            }
        };
        format!("{shape}. {meaning}.")
    }
}

/// How far a point is from a region. Kelvin and g/kg do not compare, so temperature decides and
/// salinity breaks ties. The bits of a distance sort as the distance does.
fn remoteness(region: &Region, at: Location<'_>) -> impl Ord + use<> {
    (
        // This tells a point on an open end from one inside, though both are at no distance.
        !region.temperature.contains(at.kelvin),
        region.temperature.distance(at.kelvin).to_bits(),
        region.salinity.distance(at.salinity).to_bits(),
    )
}
