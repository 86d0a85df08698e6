//! Constants that can be printed: those of `--round`, and those that the table of a report shows.

use itertools::Itertools;

use super::curve::Curve;
use super::precision::Precision;
use super::set_errors::with_digits;
use crate::model::Model;
use crate::model::domain::Domain;
use crate::units::Point;

/// Rounding may move the curve by less than this share of its uncertainty.
const ALLOWED_SHARE: f64 = 0.01;
/// This many digits give back any number exactly.
const ALL_DIGITS: usize = 17;
/// The steps across the range at which the curves are compared.
const TEMPERATURE_STEPS: usize = 400;
const SALINITY_STEPS: usize = 8;

/// The parameters of the fitted `model`, with the fewest digits with which the curve moves less than
/// is allowed, everywhere in its range.
pub fn rounded(model: &Model, precision: &Precision) -> Vec<f64> {
    let values = Vec::from_iter(model.constants.iter().filter(|c| c.fitted).map(|c| c.value));
    let points = grid(model, &model.domain);
    let curve = Curve::new(model, points.iter().copied());
    let uncertainties = precision.confidence(model, &points);
    let with = |digits: &[usize]| {
        Vec::from_iter(
            values
                .iter()
                .zip(digits)
                .map(|(value, digits)| with_digits(*value, *digits)),
        )
    };
    let keeps_the_curve = |digits: &Vec<usize>| {
        let trial = with(digits);
        uncertainties
            .iter()
            .enumerate()
            .all(|(point, uncertainty)| {
                let moved = (curve.value(point, &trial) - curve.value(point, &values)).abs();
                moved == 0.0 || moved < ALLOWED_SHARE * uncertainty
            })
    };
    // First the same number of digits for all, and then fewer for each in turn while that works.
    let alike = (1..ALL_DIGITS)
        .map(|digits| vec![digits; values.len()])
        .find(keeps_the_curve);
    let mut digits = alike.unwrap_or(vec![ALL_DIGITS; values.len()]);
    while let Some(fewer) = with_one_lowered(digits.clone()).find(keeps_the_curve) {
        digits = fewer;
    }
    with(&digits)
}

fn with_one_lowered(digits: Vec<usize>) -> impl Iterator<Item = Vec<usize>> {
    let changes = (0..digits.len()).cartesian_product(1..ALL_DIGITS);
    changes.filter_map(move |(place, fewer)| {
        let mut trial = digits.clone();
        (std::mem::replace(&mut trial[place], fewer) > fewer).then_some(trial)
    })
}

/// Points across `range`. At Tc itself there is no surface, and no uncertainty of one.
pub fn grid(model: &Model, range: &Domain) -> Vec<Point> {
    let liquid =
        (range.temperatures().grid(TEMPERATURE_STEPS)).filter(|kelvin| *kelvin < model.tc());
    let salinities = range.salinities().grid(SALINITY_STEPS).dedup();
    let pairs = salinities.cartesian_product(liquid);
    pairs
        .map(|(salinity, kelvin)| Point::new(kelvin, salinity))
        .collect()
}
