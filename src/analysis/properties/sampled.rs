//! Properties tried on a dense grid.

use super::{Area, Property};
use crate::analysis::outcome::Failure;
use crate::base::scalar::Dual;
use crate::base::text::significant;
use crate::engine::model::Model;

/// The number of points tried, and the first and worst violation in each area.
pub fn sample(model: &Model, property: Property, areas: &[Area]) -> (usize, Vec<Failure>) {
    let (mut count, mut failures) = (0, Vec::new());
    let (steps, salinity_steps) = if model.is_saline() {
        (200, 10)
    } else {
        (4000, 0)
    };
    for area in areas {
        let approach = std::iter::successors(Some(0.1), |gap| Some(gap / 2.0))
            .take(30)
            .map(|gap| model.tc() - gap);
        let temperatures = area.temperature.grid(steps).chain(approach);
        let mut violations = Vec::new();
        for kelvin in temperatures.filter(|t| *t < model.tc() && area.temperature.contains(*t)) {
            for salinity in area.salinity.grid(salinity_steps) {
                count += 1;
                let margin = margin(model, property, kelvin, salinity);
                if margin <= 0.0 || !margin.is_finite() {
                    violations.push((kelvin, salinity, margin));
                }
            }
        }
        if let Some(&(kelvin, salinity, margin)) =
            violations.iter().min_by(|a, b| a.2.total_cmp(&b.2))
        {
            let from = violations.iter().map(|v| v.0).fold(f64::INFINITY, f64::min);
            let to = violations
                .iter()
                .map(|v| v.0)
                .fold(f64::NEG_INFINITY, f64::max);
            let [margin, from, to] = [margin, from, to].map(|x| significant(x, 6));
            let what = format!("the margin is {margin}; it fails between {from} K and {to} K");
            failures.push(Failure::at(model, kelvin, salinity, what));
        }
    }
    (count, failures)
}

/// A quantity that is positive where the property holds.
fn margin(model: &Model, property: Property, kelvin: f64, salinity: f64) -> f64 {
    let sigma: Dual<f64, 2> =
        model.sigma_of(Dual::variable(kelvin, 0), Dual::variable(salinity, 1));
    match property {
        _ if !sigma.value.is_finite() => f64::NAN,
        Property::Positive => sigma.value,
        Property::Decreasing => -sigma.derivatives[0],
        Property::IncreasingWithSalinity => sigma.derivatives[1],
    }
}
