//! A subject that is another built-in model, used past the range of that model.
//!
//! Grading it against that model would leave the points beyond ungraded, and a pin would accept
//! whatever the formula gives there. So neither is offered, and a pin holds only while the formula
//! stays near the model that was asked for.

use super::diagnosis::{Fault, Finding};
use super::examiner::Examiner;
use super::grade::{Deviation, Grading};
use crate::error::Result;
use crate::model::Model;
use crate::model::domain::RangeStatus;
use crate::units::{Point, Window};

/// Correlations end their ranges at slightly different places near Tc. An end of the window that
/// the user left open may lose so many kelvin to that.
pub const OPEN_END_SLACK: f64 = 1.0;
/// A formula has broken down where it is off by this share of σ, besides the stated uncertainty.
/// The built-in correlations differ from the standards by a few per cent at most.
const BREAKDOWN: f64 = 0.1;

/// How a subject that is the model `id` fares outside the range of that model.
pub struct Overreach {
    pub id: String,
    /// The largest deviation there, among the points where the formula has broken down.
    pub breakdown: Option<Deviation>,
}

/// The overreach of a subject that is the model `id`, if there is one.
pub fn overreach(examiner: Examiner<'_>, id: &str, grading: &Grading) -> Result<Option<Overreach>> {
    let other = examiner.catalogue.model(id)?;
    let mut beyond = grading
        .deviations()
        .filter(|deviation| is_beyond(&other, deviation.point(), examiner.scope.window))
        .peekable();
    if beyond.peek().is_none() {
        return Ok(None);
    }
    let broken = beyond.filter(|deviation| has_broken_down(examiner.model, deviation));
    Ok(Some(Overreach {
        id: other.id.clone(),
        breakdown: broken.max_by(|a, b| a.residual.abs().total_cmp(&b.residual.abs())),
    }))
}

/// Takes the pin away from the finding of a model that overreaches.
pub fn withdraw_pins(
    examiner: Examiner<'_>,
    findings: &mut [Finding],
    grading: &Grading,
) -> Result<()> {
    for finding in findings {
        if let Fault::OtherModel { model, range: None } = &finding.fault
            && overreach(examiner, model, grading)?.is_some()
        {
            finding.allow = None;
        }
    }
    Ok(())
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

fn has_broken_down(model: &Model, deviation: &Deviation) -> bool {
    let Point { kelvin, salinity } = deviation.point();
    let stated = model.nearest_uncertainty(model.domain.locate(kelvin, salinity));
    deviation.residual.abs() > stated.unwrap_or(0.0) + BREAKDOWN * deviation.model_sigma
}
