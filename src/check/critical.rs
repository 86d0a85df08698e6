//! The check `critical-temperature`: the model's own Tc against the accepted one of its liquid.

use crate::model::Model;
use crate::proof::outcome::{Check, CheckMethod, Failure};
use crate::text::significant;
use crate::units::SNAP;

pub const NAME: &str = "critical-temperature";
/// In K. It allows the 647.15 K of older work on water, where 647.096 K is accepted today.
const TOLERANCE: f64 = 0.1;

/// There is none unless the model file gives `critical_temperature`.
pub fn check(model: &Model) -> Option<Check> {
    let accepted = model.accepted_tc?;
    if !accepted.model_has_its_own {
        let reason = "the formula has no Tc of its own";
        return Some(Check::skipped(model, NAME, CheckMethod::Comparison, reason));
    }
    let gap = model.tc() - accepted.kelvin;
    let mut failures = Vec::new();
    if gap.abs() > TOLERANCE + SNAP {
        let what = format!(
            "this is the accepted Tc, and the formula's own, {} K, is {} K {} it; the tolerance is {TOLERANCE} K",
            significant(model.tc(), 9),
            significant(gap.abs(), 4),
            if gap > 0.0 { "above" } else { "below" },
        );
        let failure = Failure::at(model, accepted.kelvin, 0.0, what);
        failures.push(failure.comparing(accepted.kelvin, model.tc(), TOLERANCE));
    }
    Some(Check::judged(
        model,
        NAME,
        CheckMethod::Comparison,
        1,
        failures,
    ))
}
