//! Rows whose agreement with the model says less than it seems to.

use super::finding::{Pattern, TABLE_ROUNDING};
use crate::measurements::Row;
use crate::units::Point;
use crate::validate::reference::ReferenceModel;
use crate::validate::summary::Summary;

/// Fewer measurements than this could all be that close to the model by luck.
const LEAST_CALCULATED_ROWS: usize = 10;

pub fn is_calculated(summary: &Summary) -> bool {
    let statistics = &summary.statistics;
    statistics.n >= LEAST_CALCULATED_ROWS
        && statistics
            .max_abs
            .is_some_and(|largest| largest <= TABLE_ROUNDING)
}

pub fn large_uncertainty(summary: &Summary) -> Option<Pattern> {
    let beside_sigma = summary.with_large_uncertainty;
    let beside_model = summary.agreeing_by_own_uncertainty;
    (beside_sigma + beside_model > 0).then_some(Pattern::LargeUncertainty {
        beside_sigma,
        beside_model,
    })
}

/// Whether the `rows` of a set were measured against a calibration point.
pub fn relative(
    rows: impl Iterator<Item = Row>,
    summary: &Summary,
    reference: &ReferenceModel,
) -> Option<Pattern> {
    if summary.relative == 0 {
        return None;
    }
    let mut rows = rows.filter(Row::is_relative);
    let first = rows.next()?;
    // With no temperature, a reference that changes by the row is a value from the literature.
    if first.reference_temperature.is_none()
        && rows.any(|row| row.reference_sigma != first.reference_sigma)
    {
        return None;
    }
    Some(Pattern::Relative {
        rows: summary.relative,
        gap: anchor_minus_model(first, reference),
        kelvin: first.reference_temperature,
    })
}

fn anchor_minus_model(row: Row, reference: &ReferenceModel) -> Option<f64> {
    let anchor = Point::new(row.reference_temperature?, row.point().salinity);
    Some(row.reference_sigma? - reference.at(anchor).sigma).filter(|gap| gap.is_finite())
}
