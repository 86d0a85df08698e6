//! Values of a fitted model for a paper to print: a table laid out as in the IAPWS releases, and
//! check values by which a reader can test their own program.

use super::precision::Precision;
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::model::substance::Recommended;
use crate::text::fixed;
use crate::units::{ICE_POINT, Point, SNAP, Span, celsius, tidy};

/// As many decimals as the check values of the IAPWS guideline for seawater have.
pub const CHECK_DECIMALS: usize = 9;
/// The steps that a table may have, in K or g/kg. It takes the first that gives few enough rows.
const STEPS: [f64; 11] = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0, 500.0];
const MOST_TEMPERATURES: f64 = 40.0;
/// For seawater, where each temperature has several salinities.
const MOST_SALINE_TEMPERATURES: f64 = 10.0;
const MOST_SALINITIES: f64 = 6.0;
/// The recommended values give the temperatures if the range holds at least this many of them.
const ENOUGH_RECOMMENDED: usize = 5;

pub struct CheckValue {
    pub point: Point,
    /// Rounded to [`CHECK_DECIMALS`].
    pub sigma: f64,
}

pub struct TableRow<'a> {
    pub point: Point,
    pub recommended: Option<&'a Recommended>,
    pub sigma: f64,
    /// There is none beyond the data, or if they cannot show one.
    pub uncertainty: Option<f64>,
}

/// At the ends and the middle of the range. With these, `check` notices a constant that was later
/// mistyped or rounded.
pub fn check_values(model: &Model) -> Vec<CheckValue> {
    let (span, salinity) = (model.domain.temperatures(), model.domain.salinities().high);
    let middle = ((span.low + span.high) * 50.0).round() / 100.0;
    // To hundredths of a kelvin, so that they can be printed, and towards the middle.
    let low = ((span.low - SNAP) * 100.0).ceil() / 100.0;
    let high = ((span.high + SNAP) * 100.0).floor() / 100.0;
    let mut temperatures = match low <= high {
        true => vec![low, middle.clamp(low, high), high],
        false => vec![span.low, span.high],
    };
    temperatures.dedup();
    if span.high == model.tc() {
        temperatures.pop();
    }
    let mut values = Vec::new();
    for kelvin in temperatures {
        if kelvin < model.tc()
            && let Ok(sigma) = fixed(model.sigma(kelvin, salinity), CHECK_DECIMALS).parse::<f64>()
            && sigma.is_finite()
        {
            let point = Point::new(kelvin, salinity);
            values.push(CheckValue { point, sigma });
        }
    }
    values
}

/// The fit at round temperatures of its range, which are those of the IAPWS table where it has any.
pub fn table<'a>(model: &'a Model, precision: Option<&Precision>) -> Vec<TableRow<'a>> {
    let points = points(model);
    let uncertainties = precision.map(|precision| precision.confidence(model, &points));
    let is_measured = |point: Point| {
        model.domain.locate(point.kelvin, point.salinity).status() == RangeStatus::Valid
    };
    (points.into_iter().enumerate())
        .map(|(index, point)| TableRow {
            point,
            recommended: (model.substance.recommended.iter())
                .find(|row| (row.kelvin - point.kelvin).abs() < 1e-6),
            sigma: model.sigma(point.kelvin, point.salinity),
            uncertainty: (uncertainties.as_ref().map(|all| all[index]))
                .filter(|expanded| *expanded > 0.0 && is_measured(point)),
        })
        .collect()
}

fn points(model: &Model) -> Vec<Point> {
    let salinities = round_values(model.domain.salinities(), MOST_SALINITIES);
    let mut points = Vec::new();
    for kelvin in temperatures(model) {
        points.extend(salinities.iter().map(|s| Point::new(kelvin, *s)));
    }
    points
}

fn temperatures(model: &Model) -> Vec<f64> {
    let span = model.domain.temperatures();
    let in_celsius = Span::closed(celsius(span.low), celsius(span.high));
    let most = match model.is_saline() {
        true => MOST_SALINE_TEMPERATURES,
        false => MOST_TEMPERATURES,
    };
    let round = round_values(in_celsius, most).into_iter();
    let mut all = Vec::from_iter(round.map(|t| tidy(ICE_POINT + t).min(span.high)));
    let tabulated = model.substance.recommended.iter().map(|row| row.kelvin);
    let tabulated = Vec::from_iter(tabulated.filter(|kelvin| span.distance(*kelvin) < 1e-6));
    if let Some(covered) = Span::covering(tabulated.iter().copied())
        && tabulated.len() >= ENOUGH_RECOMMENDED
    {
        // Round values continue the table below its triple point and above its last row.
        all.retain(|kelvin| covered.distance(*kelvin) > 1.0);
        all.extend(tabulated);
        all.sort_by(f64::total_cmp);
    }
    all
}

/// The multiples of a round step within `span`, or its low end if there are none.
fn round_values(span: Span, most: f64) -> Vec<f64> {
    let fitting = STEPS.into_iter().find(|step| span.width() / step <= most);
    let step = fitting.unwrap_or(span.width() / most);
    let first = (span.low / step - 1e-9).ceil() as i64;
    let last = (span.high / step + 1e-9).floor() as i64;
    match first <= last {
        true => (first..=last).map(|i| tidy(i as f64 * step)).collect(),
        false => vec![span.low],
    }
}
