//! Converts temperatures on earlier scales to ITS-90, by the published differences.

use serde::Deserialize;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::table::Scale;
use crate::units::ICE_POINT;

/// `scales.toml` of the reference data.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scales {
    #[serde(rename = "ipts-68")]
    polynomial: Polynomial,
    #[serde(rename = "ipts-48")]
    table: ScaleTable,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Polynomial {
    range: [f64; 2],
    divisor: f64,
    coefficients: Vec<f64>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct ScaleTable {
    first: f64,
    step: f64,
    millikelvin: Vec<f64>,
}

impl Scales {
    pub fn load(catalogue: &Catalogue) -> Result<Self> {
        catalogue.file("scales.toml")?.parse()
    }

    /// `kelvin` on ITS-90, unless it lies beyond the published differences.
    pub fn to_its90(&self, kelvin: f64, scale: Scale) -> Option<f64> {
        let t = kelvin - ICE_POINT;
        let difference = match scale {
            Scale::Its90 => return Some(kelvin),
            Scale::Ipts68 => self.polynomial.difference(t)?,
            Scale::Ipts48 => self.table.difference(t)?,
        };
        Some(kelvin + difference).filter(|kelvin| kelvin.is_finite())
    }
}

impl Polynomial {
    /// t90 − t68 at `t90`, in °C. The polynomial has no constant term.
    fn at(&self, t90: f64) -> f64 {
        let x = t90 / self.divisor;
        self.coefficients.iter().rfold(0.0, |sum, b| (sum + b) * x)
    }

    fn difference(&self, t68: f64) -> Option<f64> {
        // The polynomial takes t90, which is not known yet. Each pass gains more than three digits.
        let mut solved = 0.0;
        for _ in 0..4 {
            solved = self.at(t68 + solved);
        }
        (self.range[0]..=self.range[1])
            .contains(&t68)
            .then_some(solved)
    }
}

impl ScaleTable {
    /// t90 − t48, by linear interpolation.
    fn difference(&self, t48: f64) -> Option<f64> {
        let place = (t48 - self.first) / self.step;
        let last = self.millikelvin.len().checked_sub(2)?;
        let index = (place as usize).min(last);
        let (below, above) = (self.millikelvin[index], self.millikelvin[index + 1]);
        (-1e-9..=last as f64 + 1.0 + 1e-9)
            .contains(&place)
            .then(|| (below + (above - below) * (place - index as f64)) / 1000.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn differences_are_the_published_ones() {
        let scales = Scales::load(&Catalogue::embedded()).unwrap();
        for (scale, t90, difference, tolerance) in [
            (Scale::Ipts68, 25.0, -0.006254, 5e-7),
            (Scale::Ipts68, 100.0, -0.025647, 5e-7),
            (Scale::Ipts68, 300.0, -0.039525, 5e-7),
            (Scale::Ipts48, -39.968, 0.032, 1e-9),
            (Scale::Ipts48, 24.986, -0.014, 1e-9),
            (Scale::Ipts48, 380.032, 0.032, 1e-9),
        ] {
            let converted = scales
                .to_its90(t90 - difference + ICE_POINT, scale)
                .unwrap();
            assert!(
                (converted - ICE_POINT - t90).abs() < tolerance,
                "{scale} at {t90}"
            );
        }
        assert_eq!(scales.to_its90(230.0, Scale::Ipts48), None);
        assert_eq!(scales.to_its90(1000.0, Scale::Ipts68), None);
    }
}
