//! Refuses data whose unit must be wrong. A formula with free constants follows data in any unit, so
//! the fit itself would not show it.

use crate::error::{Error, Result};
use crate::fit::observations::locate;
use crate::measurements::{Measurements, Row};
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::report::parts::brief;
use crate::text::significant;
use crate::units::describe_temperature;

/// The rows of a long set that are looked at.
const SAMPLED_ROWS: usize = 100;
/// Even a contaminated sample is within this factor of the standard.
const PLAUSIBLE_FACTOR: f64 = 3.0;
/// Nearer Tc than this share of it, σ is too small to judge a unit by.
const NEAR_CRITICAL: f64 = 0.95;
/// Away from its Tc, no ordinary liquid has a σ below the first, and no molten metal has one above
/// the second. In mN/m.
const LEAST_SIGMA: f64 = 0.5;
const MOST_SIGMA: f64 = 4000.0;
/// Helium, hydrogen and neon can have a smaller σ, and are liquid only below this, in K.
const CRYOGENIC: f64 = 50.0;

/// Judges each set by those of its `rows` that are in use. `standard` is the IAPWS equation for the
/// substance of `model`, if there is one.
pub fn check(
    data: &Measurements,
    rows: impl Iterator<Item = Row>,
    model: &Model,
    standard: Option<&Model>,
) -> Result<()> {
    let hottest = NEAR_CRITICAL * standard.unwrap_or(model).tc();
    let frozen = standard.map_or(0.0, |standard| standard.domain.temperatures().low / 2.0);
    let mut samples = vec![Vec::new(); data.sets.len()];
    for row in rows {
        if row.temperature < frozen {
            return Err(locate(too_cold(&row, model), data, &row));
        }
        let sample = &mut samples[row.set as usize];
        if sample.len() < SAMPLED_ROWS && (CRYOGENIC..hottest).contains(&row.temperature) {
            sample.push(row);
        }
    }
    for (set, sample) in data.sets.iter().zip(&samples) {
        let doubt = match standard {
            Some(standard) => beside_standard(sample, standard),
            None => beside_any_liquid(sample),
        };
        if let Some(doubt) = doubt {
            let error = Error::data(format!("σ of the set `{}` is {doubt}", brief(&set.name)))
                .with_remedy(
                    "check the unit in the heading, or give it with --sigma-unit; another liquid \
                     needs --substance and --critical-temperature",
                );
            return Err(locate(error, data, &sample[0]));
        }
    }
    Ok(())
}

fn too_cold(row: &Row, model: &Model) -> Error {
    Error::data(format!(
        "{} cannot be liquid at {}",
        model.substance.name,
        describe_temperature(row.temperature)
    ))
    .with_remedy("check the cell and the unit in the heading, or give it with --temperature-unit")
}

fn beside_standard(rows: &[Row], standard: &Model) -> Option<String> {
    let ratio = |row: &Row| row.sigma / standard.sigma(row.temperature, row.point().salinity);
    let ratio = median(&mut Vec::from_iter(rows.iter().map(ratio)))?;
    (!(1.0 / PLAUSIBLE_FACTOR..=PLAUSIBLE_FACTOR).contains(&ratio)).then(|| {
        format!(
            "about {} times that of {}, which is implausible",
            significant(ratio, 2),
            standard.substance.name
        )
    })
}

fn beside_any_liquid(rows: &[Row]) -> Option<String> {
    let sigma = median(&mut Vec::from_iter(rows.iter().map(|row| row.sigma)))?;
    (!(LEAST_SIGMA..=MOST_SIGMA).contains(&sigma)).then(|| {
        format!(
            "about {} mN/m, which is implausible for a liquid",
            significant(sigma, 2)
        )
    })
}
