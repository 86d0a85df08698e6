//! Whether rows that disagree would agree in another unit, or as another substance.
//!
//! Each [`Reinterpretation`] changes the rows, or the model, in one way. Of those under which
//! nearly all rows agree, the one with the least rms is named.

use itertools::iproduct;

use super::finding::Pattern;
use crate::measurements::Row;
use crate::model::domain::RangeStatus;
use crate::numerics::quantile::median;
use crate::numerics::statistics::within_uncertainty;
use crate::units::{SigmaUnit, Span, TemperatureUnit};
use crate::validate::reference::ReferenceModel;
use crate::validate::rows::JudgedRow;

/// A reinterpretation must bring this share of the rows into agreement, which allows a few outliers.
const LEAST_AGREEING: f64 = 0.9;
/// It must also divide the rms by this, where there is one to compare with.
const LEAST_IMPROVEMENT: f64 = 3.0;
/// One or two rows that disagree can match another substance by chance.
const LEAST_ROWS_IF_DISAGREEING: usize = 3;
/// Rows that all agree are likened to another substance only if there are this many…
const LEAST_ROWS_IF_AGREEING: usize = 8;
/// …and they span this many kelvin, since over a short stretch any small offset looks like one.
const LEAST_SPAN_IF_AGREEING: f64 = 40.0;
/// In g/kg. Less salt than this cannot be told from an offset.
const LEAST_SALINITY: f64 = 20.0;
/// Data that differ from the model by more than this share are hardly the same liquid.
const OTHER_LIQUID: f64 = 0.15;
/// With no uncertainty to judge by, a row agrees within this share of σ, as routine methods do.
const ROUTINE_UNCERTAINTY: f64 = 0.01;

/// The factor that undoes each confusion of units.
const SIGMA_SLIPS: [(f64, &str); 11] = [
    (10.0, "another unit"),
    (100.0, "another unit"),
    (1e3, "N/m read as mN/m"),
    (1e4, "another unit"),
    (1e6, "another unit"),
    (POUND_FORCE, "lbf/ft read as mN/m"),
    (POUND_FORCE / 1e3, "lbf/ft read as N/m"),
    (0.1, "another unit"),
    (0.01, "another unit"),
    (1e-3, "mN/m read as N/m"),
    (1e-4, "another unit"),
];
const POUND_FORCE: f64 = SigmaUnit::POUND_FORCE_PER_FOOT.factor();
const SALINITY_SLIPS: [(f64, &str); 3] = [
    (1e3, "kg/kg read as g/kg"),
    (10.0, "per cent read as g/kg"),
    (1e-3, "g/kg read as kg/kg"),
];

/// Another way to read the rows, under which they agree.
struct Reinterpretation {
    pattern: Pattern,
    rms: f64,
}

/// The best other reading of `sample`. `others` are the standards of the other substances.
pub fn explain(
    sample: &[Row],
    reference: &ReferenceModel,
    others: &[ReferenceModel],
) -> Option<Pattern> {
    let judged = judge(sample, reference, |row| row);
    let disagreeing = judged.iter().filter(|row| !agrees(row)).count();
    let mut candidates = Vec::new();
    if is_most(disagreeing, sample.len()) {
        candidates.extend(other_units(sample, reference));
    }
    if can_tell_substances_apart(sample, disagreeing) {
        candidates.extend(
            others
                .iter()
                .filter_map(|other| as_substance(sample, other)),
        );
    }
    let without_residual = judged.iter().filter(|row| row.residual.is_none()).count();
    if !is_most(without_residual, sample.len()) {
        let rms_as_read = rms(&judged);
        candidates.retain(|candidate| LEAST_IMPROVEMENT * candidate.rms < rms_as_read);
    }
    match candidates
        .into_iter()
        .min_by(|a, b| a.rms.total_cmp(&b.rms))
    {
        Some(best) => Some(best.pattern),
        None => unknown_liquid(&judged, reference),
    }
}

fn is_most(count: usize, total: usize) -> bool {
    2 * count > total
}

fn can_tell_substances_apart(sample: &[Row], disagreeing: usize) -> bool {
    let temperatures = Span::covering(sample.iter().map(|row| row.temperature));
    let is_wide = temperatures.is_some_and(|span| span.width() >= LEAST_SPAN_IF_AGREEING);
    (disagreeing > 0 && sample.len() >= LEAST_ROWS_IF_DISAGREEING)
        || (is_wide && sample.len() >= LEAST_ROWS_IF_AGREEING)
}

fn judge(
    sample: &[Row],
    reference: &ReferenceModel,
    change: impl Fn(Row) -> Row,
) -> Vec<JudgedRow> {
    let judged = |(index, row): (usize, &Row)| JudgedRow::against(reference, index, change(*row));
    sample.iter().enumerate().map(judged).collect()
}

fn agrees(row: &JudgedRow) -> bool {
    match (row.en, row.residual) {
        (Some(en), _) => within_uncertainty(en),
        (None, Some(residual)) => residual.abs() <= ROUTINE_UNCERTAINTY * row.data.sigma.abs(),
        (None, None) => false,
    }
}

fn rms(rows: &[JudgedRow]) -> f64 {
    let squares = rows.iter().filter_map(|row| row.residual).map(|r| r * r);
    (squares.clone().sum::<f64>() / squares.count() as f64).sqrt()
}

impl Reinterpretation {
    /// `None` unless nearly all of the `changed` rows agree. `pattern` is given their rms.
    fn of(changed: &[JudgedRow], pattern: impl FnOnce(f64) -> Pattern) -> Option<Self> {
        let rms = rms(changed);
        let agreeing = changed.iter().filter(|row| agrees(row)).count();
        (agreeing as f64 >= LEAST_AGREEING * changed.len() as f64).then(|| Self {
            pattern: pattern(rms),
            rms,
        })
    }
}

fn other_units(sample: &[Row], reference: &ReferenceModel) -> Vec<Reinterpretation> {
    let mut candidates = Vec::new();
    for (factor, slip) in SIGMA_SLIPS {
        let changed = judge(sample, reference, |row| Row {
            sigma: row.sigma * factor,
            // The uncertainty may or may not share the slip, so it is never widened.
            uncertainty: row.uncertainty.map(|u| u * factor.min(1.0)),
            ..row
        });
        let pattern = |rms| Pattern::SigmaUnit { slip, factor, rms };
        candidates.extend(Reinterpretation::of(&changed, pattern));
    }
    let pairs = iproduct!(TemperatureUnit::ALL, TemperatureUnit::ALL);
    for (read, meant) in pairs.filter(|(read, meant)| read != meant) {
        let changed = judge(sample, reference, |row| Row {
            temperature: meant.to_kelvin(read.express(row.temperature)),
            ..row
        });
        let pattern = |rms| Pattern::TemperatureUnit { read, meant, rms };
        candidates.extend(Reinterpretation::of(&changed, pattern));
    }
    if reference.model.is_saline() {
        for (factor, slip) in SALINITY_SLIPS {
            let changed = judge(sample, reference, |row| Row {
                salinity: row.salinity.map(|salinity| salinity * factor),
                ..row
            });
            let pattern = |rms| Pattern::SalinityUnit { slip, rms };
            candidates.extend(Reinterpretation::of(&changed, pattern));
        }
    }
    candidates
}

fn as_substance(sample: &[Row], other: &ReferenceModel) -> Option<Reinterpretation> {
    let salinity = match other.model.is_saline() {
        true => Some(best_salinity(sample, other)?),
        false => None,
    };
    let changed = judge(sample, other, |row| Row { salinity, ..row });
    Reinterpretation::of(&changed, |rms| Pattern::OtherSubstance {
        name: other.model.substance.name.clone(),
        model: other.model.id.clone(),
        salinity,
        rms,
    })
}

/// The whole g/kg at which the mean residual vanishes, taking σ to be linear in the salinity.
fn best_salinity(sample: &[Row], solution: &ReferenceModel) -> Option<f64> {
    let (mut measured, mut fresh, mut salted) = (0.0, 0.0, 0.0);
    for row in sample {
        measured += row.sigma;
        fresh += solution.model.sigma(row.temperature, 0.0);
        salted += solution.model.sigma(row.temperature, LEAST_SALINITY);
    }
    let salinity = LEAST_SALINITY * (measured - fresh) / (salted - fresh);
    (salinity >= LEAST_SALINITY).then(|| salinity.round())
}

/// Most rows are far from the model, and nothing that we know explains them.
fn unknown_liquid(judged: &[JudgedRow], reference: &ReferenceModel) -> Option<Pattern> {
    let mut ratios: Vec<f64> = judged
        .iter()
        .filter(|row| !agrees(row) && row.range_status != RangeStatus::OutOfRange)
        .filter_map(|row| Some(row.data.sigma / row.model_sigma?))
        .filter(|ratio| ratio.is_finite() && (ratio - 1.0).abs() > OTHER_LIQUID)
        .collect();
    if !is_most(ratios.len(), judged.len()) {
        return None;
    }
    Some(Pattern::UnknownLiquid {
        ratio: median(&mut ratios)?,
        expected: reference.model.substance.name.clone(),
    })
}
