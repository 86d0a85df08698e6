//! The regions of temperature for which results are given one by one.
//!
//! The reference data holds their boundaries, as [`Conventions`].

use serde::{Deserialize, Serialize};

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::text::significant;
use crate::units::{ICE_POINT, SNAP, Window, celsius};

/// `comparison.toml` of the reference data.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Conventions {
    #[expect(dead_code, reason = "`Definition::parse` checks it")]
    format: i64,
    pub critical_exponent: f64,
    ambient_end_celsius: f64,
    near_critical_tau: f64,
    pub salinity: f64,
}

#[derive(Clone, Debug, Serialize)]
pub struct TemperatureRegion {
    pub id: &'static str,
    /// In K. An absent end is open.
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// The sound model that agrees best with the shared rows here.
    pub best: Option<String>,
}

impl Conventions {
    pub fn load(catalogue: &Catalogue) -> Result<Self> {
        catalogue.file("comparison.toml")?.parse()
    }

    /// In order of temperature. A liquid that the reference data does not know has only two,
    /// or one if it has no critical temperature.
    pub fn regions(&self, model: &Model) -> Vec<TemperatureRegion> {
        let Some(tc) = model.known_tc() else {
            return vec![TemperatureRegion::new("liquid", None, None)];
        };
        let near_critical = Some(tc * (1.0 - self.near_critical_tau));
        let last = TemperatureRegion::new("near-critical", near_critical, None);
        let Some(triple_point) = model.substance.triple_point else {
            return vec![TemperatureRegion::new("liquid", None, near_critical), last];
        };
        // To a tenth of a kelvin, so that water's is the ice point and not 0.01 °C.
        let melting = Some(ICE_POINT + (celsius(triple_point) * 10.0).round() / 10.0);
        let boiling = Some(ICE_POINT + self.ambient_end_celsius);
        vec![
            TemperatureRegion::new(TemperatureRegion::SUPERCOOLED, None, melting),
            TemperatureRegion::new("ambient", melting, boiling),
            TemperatureRegion::new("high-temperature", boiling, near_critical),
            last,
        ]
    }
}

impl TemperatureRegion {
    const SUPERCOOLED: &str = "supercooled";

    fn new(id: &'static str, from: Option<f64>, to: Option<f64>) -> Self {
        Self {
            id,
            from,
            to,
            best: None,
        }
    }

    /// Where the supercooled region ends, if there is one among `regions`.
    pub fn melting_point(regions: &[Self]) -> Option<f64> {
        regions
            .iter()
            .find(|region| region.id == Self::SUPERCOOLED)?
            .to
    }

    /// The index of the one region that holds a row.
    pub fn index_of(regions: &[Self], kelvin: f64) -> usize {
        regions
            .iter()
            .take_while(|region| region.is_below(kelvin))
            .count()
    }

    /// Both 0 °C and 100 °C are ambient.
    fn is_below(&self, kelvin: f64) -> bool {
        match self.to {
            Some(to) if self.id == Self::SUPERCOOLED => kelvin >= to - SNAP,
            Some(to) => kelvin > to + SNAP,
            None => false,
        }
    }

    /// The part of `window` in this region, if that is more than a point.
    pub fn within(&self, window: Window) -> Option<Window> {
        let from = self.from.into_iter().chain(window.from).reduce(f64::max);
        let to = self.to.into_iter().chain(window.to).reduce(f64::min);
        let is_empty = from.zip(to).is_some_and(|(from, to)| from >= to);
        (!is_empty).then_some(Window { from, to })
    }

    /// "0 to 100 °C".
    pub fn extent(&self) -> String {
        let [from, to] = [self.from, self.to].map(|end| Some(significant(celsius(end?), 3)));
        match (from, to) {
            (Some(from), Some(to)) => format!("{from} to {to} °C"),
            (Some(from), None) => format!("above {from} °C"),
            (None, Some(to)) => format!("below {to} °C"),
            (None, None) => "all temperatures".to_owned(),
        }
    }
}
