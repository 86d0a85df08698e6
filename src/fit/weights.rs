//! The weight of a row in χ²: 1/u² with u = U/2, or the same for all.

use super::notes::FitNote;
use crate::error::{Error, Result};
use crate::measurements::{Measurements, Row};
use crate::model::fit_record::{Scaling, Weights};
use crate::notes::{Note, Notes};

/// The weight of a smaller uncertainty could overflow, so it counts as zero.
const LEAST_UNCERTAINTY: f64 = 1e-100;

/// Rows are weighted if any states an uncertainty.
pub fn choose(mut rows: impl Iterator<Item = Row>, unweighted: bool) -> Weights {
    match !unweighted && rows.any(|row| row.uncertainty.is_some()) {
        true => Weights::InverseVariance,
        false => Weights::Equal,
    }
}

/// Where the size of the covariance comes from.
pub fn scaling(weights: Weights, absolute_sigma: bool) -> Result<Scaling> {
    match (absolute_sigma, weights) {
        (false, _) => Ok(Scaling::ReducedChiSquare),
        (true, Weights::InverseVariance) => Ok(Scaling::Absolute),
        (true, Weights::Equal) => Err(Error::usage(
            "--absolute-sigma takes the standard errors from the rows' uncertainties, and they have none",
        )
        .with_remedy("give them with --uncertainty VALUE, or leave out --absolute-sigma")),
    }
}

/// The root of the weight, or none for a row that only marks the critical point.
#[inline]
pub fn factor(row: &Row, weights: Weights) -> Result<Option<f64>> {
    match (weights, row.uncertainty) {
        (Weights::Equal, _) => Ok(Some(1.0)),
        (_, Some(0.0)) if row.sigma == 0.0 => Ok(None),
        (_, Some(expanded)) if expanded > LEAST_UNCERTAINTY => Ok(Some(2.0 / expanded)),
        (_, stated) => Err(cannot_be_weighted(stated)),
    }
}

#[cold]
fn cannot_be_weighted(uncertainty: Option<f64>) -> Error {
    match uncertainty {
        Some(_) => Error::data("the uncertainty is zero, which would give this row all the weight")
            .with_remedy("give its real uncertainty, or weight all rows alike with --unweighted"),
        None => Error::data(
            "this row has no uncertainty while others have, so they cannot be weighted together",
        )
        .with_remedy(
            "give one to such rows with --uncertainty VALUE, or weight all rows alike with --unweighted",
        ),
    }
}

/// 1/u² or 1; or 0 for a row that cannot be weighted so.
#[inline]
pub fn weight(row: &Row, weights: Weights) -> f64 {
    let factor = factor(row, weights).ok().flatten().unwrap_or(0.0);
    factor * factor
}

/// Names each file's column of weights, if it has one.
pub fn unused_columns(data: &Measurements) -> Notes {
    let unused = data.files.iter().enumerate().filter_map(|(index, file)| {
        let mut unread = (data.columns_of(index).iter()).filter(|column| column.role.is_none());
        let heading = &unread.find(|column| is_weight(&column.heading))?.heading;
        Some(Note::from(FitNote::UnusedWeights { heading }).at(&file.name))
    });
    unused.collect()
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
