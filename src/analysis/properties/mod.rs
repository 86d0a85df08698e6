//! The physical behaviour that every model of surface tension must have.

mod sampled;

use super::outcome::{Check, Failure, Method};
use crate::base::error::Result;
use crate::base::text::significant;
use crate::base::units::describe_temperature;
use crate::catalogue::Catalogue;
use crate::data::domain::{Span, Window};
use crate::engine::model::Model;

/// A range that ends this near Tc, in K, is checked on to Tc.
const NEAR_CRITICAL: f64 = 10.0;
/// Two values of σ this close, in mN/m, are equal.
const EQUAL: f64 = 1e-9;

/// How the properties are checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub window: Window,
    /// Whether a property that is only sampled fails.
    pub require_proof: bool,
}

/// The physical checks of one model.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub checks: Vec<Check>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Property {
    Positive,
    Decreasing,
    IncreasingWithSalinity,
}

impl Property {
    fn name(self) -> &'static str {
        match self {
            Self::Positive => "positive",
            Self::Decreasing => "decreasing",
            Self::IncreasingWithSalinity => "increasing-with-salinity",
        }
    }
}

/// A rectangle in T and S over which a property must hold.
#[derive(Clone, Copy, Debug)]
struct Area {
    temperature: Span,
    salinity: Span,
}

/// Runs every physical check that applies to `model`.
pub fn check(model: &Model, catalogue: &Catalogue, options: Options) -> Result<Properties> {
    let (within, beyond) = areas(model, options.window);
    let mut result = Properties::default();
    let run = |property: Property, result: &mut Properties| {
        let (count, failures) = sampled::sample(model, property, &within);
        let mut check = Check::judged(model, property.name(), Method::Sampled, count, failures);
        check.range = extent(&within);
        result.checks.push(check);
        if let Some(failure) = sampled::sample(model, property, &beyond).1.first() {
            result.warnings.push(format!(
                "{}: between the end of its range and Tc, `{}` fails {}",
                model.id,
                property.name(),
                failure.message
            ));
        }
    };
    run(Property::Positive, &mut result);
    run(Property::Decreasing, &mut result);
    result.checks.push(zero_at_critical(model, &within));
    if model.is_saline() {
        run(Property::IncreasingWithSalinity, &mut result);
    }
    if let Some(solvent) = &model.substance.solvent {
        result
            .checks
            .push(pure_water_limit(model, &catalogue.model(solvent)?, &within));
    }
    Ok(result)
}

/// Where the properties must hold, and the stretch from a short range's end on to Tc.
fn areas(model: &Model, window: Window) -> (Vec<Area>, Vec<Area>) {
    let (end, tc) = (model.domain.temperatures().high, model.tc());
    let (mut within, mut beyond) = (Vec::new(), Vec::new());
    for region in &model.domain.regions {
        let area = |low, high| {
            let temperature = window.clip(Span::closed(low, high))?;
            Some(Area {
                temperature,
                salinity: region.salinity,
            })
        };
        let Span { low, high, .. } = region.temperature;
        let (last, near) = (high == end, tc - end <= NEAR_CRITICAL);
        within.extend(area(low, if last && near { tc } else { high }));
        beyond.extend(area(high, tc).filter(|_| last && !near));
    }
    (within, beyond)
}

fn extent(areas: &[Area]) -> Option<[f64; 2]> {
    let ends = areas
        .iter()
        .map(|area| [area.temperature.low, area.temperature.high]);
    ends.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

fn zero_at_critical(model: &Model, areas: &[Area]) -> Check {
    const NAME: &str = "zero-at-critical";
    let tc = model.tc();
    let reaching = areas.iter().filter(|area| area.temperature.high == tc);
    let steps = if model.is_saline() { 8 } else { 0 };
    let salinities: Vec<f64> = reaching
        .flat_map(|area| area.salinity.grid(steps))
        .collect();
    let mut check = match salinities.is_empty() {
        true => Check::skipped(
            model,
            NAME,
            Method::Comparison,
            "the range ends short of Tc",
        ),
        false => equalities(
            model,
            NAME,
            Method::Comparison,
            salinities.iter().map(|&s| (tc, s, 0.0)),
        ),
    };
    if let Some(true_tc) = model
        .substance
        .critical_temperature
        .filter(|other| *other != tc)
    {
        let (own, true_tc) = (describe_temperature(tc), significant(true_tc, 9));
        let note = format!(
            "its Tc is {own}, and that of {} is {true_tc} K",
            model.substance.name
        );
        check.note = Some(
            check
                .note
                .map_or(note.clone(), |reason| format!("{reason}; {note}")),
        );
    }
    check
}

fn pure_water_limit(model: &Model, pure: &Model, areas: &[Area]) -> Check {
    const NAME: &str = "pure-water-limit";
    let points = areas.iter().flat_map(|area| area.temperature.grid(500));
    let mut check = equalities(
        model,
        NAME,
        Method::Sampled,
        points.map(|t| (t, 0.0, pure.sigma(t, 0.0))),
    );
    check.range = extent(areas);
    check
}

/// Checks σ against (T, S, expected), and keeps the worst point that differs.
fn equalities(
    model: &Model,
    name: &str,
    method: Method,
    points: impl Iterator<Item = (f64, f64, f64)>,
) -> Check {
    let compared: Vec<_> = points
        .map(|(t, s, expected)| (t, s, expected, model.sigma(t, s)))
        .collect();
    let gap = |&(.., expected, actual): &(f64, f64, f64, f64)| (actual - expected).abs();
    let worst = compared.iter().max_by(|a, b| gap(a).total_cmp(&gap(b)));
    let failure = worst
        .filter(|point| gap(point) > EQUAL || gap(point).is_nan())
        .map(|&(t, s, expected, actual)| {
            let (wanted, found) = (significant(expected, 12), significant(actual, 12));
            Failure {
                expected: Some(expected),
                actual: Some(actual),
                tolerance: Some(EQUAL),
                ..Failure::at(
                    model,
                    t,
                    s,
                    format!("expected {wanted}, actual {found}, tolerance {EQUAL:e} mN/m"),
                )
            }
        });
    Check::judged(
        model,
        name,
        method,
        compared.len(),
        failure.into_iter().collect(),
    )
}
