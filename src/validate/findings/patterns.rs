//! How the residuals depart from mere scatter: by a drift, a trend or an offset, or by having none.

use super::finding::Pattern;
use super::weak_evidence;
use crate::validate::logbook::{History, SAME_CONDITIONS};
use crate::validate::regression::{Effect, Regression};
use crate::validate::summary::Summary;

pub fn find(summary: &Summary, history: &History) -> Vec<Pattern> {
    if weak_evidence::is_calculated(summary) {
        return vec![Pattern::Calculated];
    }
    let with_temperature = trend(&summary.against_temperature).map(Pattern::Trend);
    let with_salinity = trend(&summary.against_salinity).map(Pattern::SalinityTrend);
    let has_trend = with_temperature.is_some() || with_salinity.is_some();
    let drift = drift(history, has_trend);
    let offset = summary.against_temperature.offset().map(Pattern::Offset);
    [drift, with_temperature, with_salinity, offset]
        .into_iter()
        .flatten()
        .collect()
}

fn trend(line: &Regression) -> Option<Effect> {
    // The wander of a thermostat is no range over which a trend could show.
    line.trend()
        .filter(|_| line.spread_of_x() > SAME_CONDITIONS)
}

fn drift(history: &History, has_trend: bool) -> Option<Pattern> {
    Some(Pattern::Drift {
        slope: history.slope()?.test()?,
        days: history.day_count(),
        period: history.period()?,
        has_trend,
    })
}
