//! Signs that the data do not mean what a fit takes them to mean. A formula with free constants
//! follows data in any unit, so the fit itself would not show it.

use crate::measurements::{ColumnRecord, Measurements, Row};
use crate::model::Model;
use crate::notes::Notes;
use crate::numerics::quantile::median;
use crate::report::parts::brief;
use crate::text::{counted, significant};

/// The rows of a long file that are looked at.
const SAMPLED_ROWS: usize = 1000;
/// Even a contaminated sample is within this factor of the standard.
const PLAUSIBLE_FACTOR: f64 = 3.0;
/// Nearer Tc than this share of it, σ is too small to judge a unit by.
const NEAR_CRITICAL: f64 = 0.95;
/// Away from its Tc, no liquid but helium has a σ below the first, and no molten metal has one above
/// the second. In mN/m.
const LEAST_SIGMA: f64 = 0.5;
const MOST_SIGMA: f64 = 4000.0;
/// Helium is liquid only below this, in K.
const HELIUM: f64 = 6.0;

const NAME_THE_UNIT: &str = "check the unit in the heading, or give it with --sigma-unit";

/// Warnings about `data`, to which `model` is to be fitted. `standard` is the IAPWS equation for its
/// substance, if there is one.
pub fn about(data: &Measurements, model: &Model, standard: Option<&Model>) -> Notes {
    let mut warnings = Notes::default();
    for (index, file) in data.files.iter().enumerate() {
        let sampled = data.rows_of_file(index).take(SAMPLED_ROWS);
        let rows = &Vec::from_iter(sampled.map(|row| data.row(row)));
        let doubt = match standard {
            Some(standard) => unit_beside_standard(rows, standard),
            None => unit_of_any_liquid(rows, model),
        };
        let doubts = unused_weights(data.columns_of(index))
            .into_iter()
            .chain(doubt);
        warnings.extend(doubts.map(|doubt| format!("{}: {doubt}", file.name)));
    }
    warnings
}

fn unused_weights(columns: &[ColumnRecord]) -> Option<String> {
    let mut unread = columns.iter().filter(|column| column.role.is_none());
    let column = unread.find(|column| is_weight(&column.heading))?;
    Some(format!(
        "the column `{}` is not used, since weights come from uncertainties; give each row a U in proportion to 1/√weight, in a column `U (mN/m)`",
        brief(&column.heading)
    ))
}

/// Whether a heading is that of a statistical weight, and not of a mass or a weight fraction.
fn is_weight(heading: &str) -> bool {
    const NAMES: [&str; 7] = ["w", "wt", "wi", "wgt", "weight", "weights", "weighting"];
    const QUALIFIERS: [&str; 12] = [
        "statistical",
        "stat",
        "fit",
        "relative",
        "row",
        "point",
        "set",
        "factor",
        "i",
        "u",
        "1",
        "2",
    ];
    let heading = heading.to_lowercase();
    let words = heading.split(|c: char| !(c.is_ascii_alphanumeric() || c == '%'));
    let words = Vec::from_iter(words.filter(|word| !word.is_empty() && !QUALIFIERS.contains(word)));
    matches!(words[..], [word] if NAMES.contains(&word))
}

fn unit_beside_standard(rows: &[Row], standard: &Model) -> Option<String> {
    let range = standard.domain.temperatures();
    let too_cold = rows.iter().filter(|row| row.temperature < range.low / 2.0);
    let too_cold = too_cold.count();
    if too_cold > 0 {
        return Some(format!(
            "{} cannot be liquid at the temperature of {}; check the unit in the heading, or give it with --temperature-unit",
            standard.substance.name,
            counted(too_cold, "row"),
        ));
    }
    let mut ratios: Vec<f64> = (rows.iter())
        .filter(|row| row.temperature < NEAR_CRITICAL * standard.tc())
        .map(|row| row.sigma / standard.sigma(row.temperature, row.point().salinity))
        .collect();
    let ratio = median(&mut ratios)?;
    (!(1.0 / PLAUSIBLE_FACTOR..=PLAUSIBLE_FACTOR).contains(&ratio)).then(|| {
        format!(
            "σ is about {} times that of {}, which is implausible; {NAME_THE_UNIT}",
            significant(ratio, 2),
            standard.substance.name
        )
    })
}

fn unit_of_any_liquid(rows: &[Row], model: &Model) -> Option<String> {
    let mut sigmas: Vec<f64> = (rows.iter())
        .filter(|row| row.temperature > HELIUM && row.temperature < NEAR_CRITICAL * model.tc())
        .map(|row| row.sigma)
        .collect();
    let sigma = median(&mut sigmas)?;
    (!(LEAST_SIGMA..=MOST_SIGMA).contains(&sigma)).then(|| {
        format!(
            "σ is about {} mN/m, which is implausible for a liquid; {NAME_THE_UNIT}",
            significant(sigma, 2)
        )
    })
}
