//! A subject that is another built-in model, used past the range of that model.
//!
//! Grading it against that model would leave the points beyond ungraded, and a pin would accept
//! whatever the formula gives there. So neither is offered, and a pin holds only while the formula
//! stays near the model that was asked for.

use super::grade::{GradedAnswer, Grading, stated_uncertainty};
use super::scope::GradedScope;
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::text::significant;
use crate::units::{Point, Window};

/// Correlations end their ranges at slightly different places near Tc. An end of the window that
/// the user left open may lose so many kelvin to that.
pub const OPEN_END_SLACK: f64 = 1.0;
/// A formula has broken down where it is off by this share of σ, besides the stated uncertainty.
/// The built-in correlations differ from the standards by a few per cent at most.
const BREAKDOWN: f64 = 0.1;

/// Whether a graded point is outside the range of `other`.
pub fn overreaches(scope: GradedScope<'_>, other: &Model, grading: &Grading) -> bool {
    (grading.deviations()).any(|each| is_beyond(other, each.point(), scope.window))
}

/// Why a pin of `other` fails, if that formula has broken down outside its range.
pub fn breakdown(scope: GradedScope<'_>, other: &Model, grading: &Grading) -> Option<String> {
    let worst = (grading.deviations())
        .filter(|each| {
            is_beyond(other, each.point(), scope.window) && has_broken_down(scope.model, each)
        })
        .max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs()))?;
    Some(format!(
        "`{}` is used outside its range, and gives {} mN/m at {}",
        other.id,
        significant(worst.sigma, 4),
        worst.describe_place(scope.model)
    ))
}

fn is_beyond(other: &Model, point: Point, window: Window) -> bool {
    let range = other.domain.temperatures();
    let is_open = match point.kelvin < range.low {
        true => window.from.is_none(),
        false => window.to.is_none(),
    };
    let kelvin = match is_open && range.distance(point.kelvin) <= OPEN_END_SLACK {
        true => point.kelvin.clamp(range.low, range.high),
        false => point.kelvin,
    };
    let salinity = if other.is_saline() {
        point.salinity
    } else {
        0.0
    };
    other.domain.locate(kelvin, salinity).status() == RangeStatus::OutOfRange
}

fn has_broken_down(model: &Model, deviation: &GradedAnswer) -> bool {
    let stated = stated_uncertainty(model, deviation.point()).unwrap_or(0.0);
    deviation.residual.abs() > stated + BREAKDOWN * deviation.model_sigma
}
