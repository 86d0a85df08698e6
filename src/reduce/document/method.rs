//! What a report of `reduce` must say for its figures to be computed again.

use crate::reduce::equation::Gas;
use crate::reduce::inputs::Input;
use crate::reduce::options::RiseMethod;
use crate::reduce::report::Reduction;
use crate::reduce::row::Reduced;
use crate::table::Role;
use crate::text::{shortest, significant};
use crate::units::describe_temperature;

const PAPER: &str = "Mareš and Kalová, EFM 2013, paper 02072";

pub fn facts(reduction: &Reduction) -> Vec<(&'static str, String)> {
    let equation = match (reduction.method(), reduction.corrections().two_density) {
        (RiseMethod::Absolute, _) => "σ = ρ h g d / (4 cos θ): equation 1",
        (RiseMethod::TwoZone, _) => "σ = (ρₐ hₐ + ρ h) g d / (4 cos θ): equations 1 and 4",
        (RiseMethod::Relative, false) => "σ = σ₀ + ρ (h − h₀) g d / (4 cos θ): equation 7",
        (RiseMethod::Relative, true) => {
            "σ = σ₀ + (ρ h − ρ₀ h₀) g d / (4 cos θ): the two-density form of equation 7"
        }
    };
    let mut facts = vec![("Readings", reduction.file().name.clone())];
    facts.extend(
        reduction
            .file()
            .sha256
            .clone()
            .map(|hash| ("SHA-256", hash)),
    );
    facts.push(("Equation", format!("{equation} of {PAPER}")));
    let inputs = [
        ("Diameter d", Input::Diameter),
        ("Contact angle θ", Input::ContactAngle),
        ("Gravity g", Input::Gravity),
        ("Ambient height hₐ", Input::AmbientHeight),
        ("Ambient temperature", Input::AmbientTemperature),
        ("Reference height h₀", Input::ReferenceHeight),
        ("Reference σ₀", Input::ReferenceSigma),
    ];
    for (label, input) in inputs {
        let readings = reduction.readings();
        let values =
            readings.filter_map(|reading| reading.value(input, &reduction.sheet.densities));
        let text = distinct(values, |value| {
            format!("{} {}", significant(value, 8), input.unit())
        });
        facts.extend(text.map(|text| (label, text)));
    }
    let references = reduction
        .readings()
        .filter_map(|reading| Some(reading.reference()?.zone.kelvin));
    if let Some(text) = distinct(references, describe_temperature) {
        facts.push(("Reference temperature", text));
    }
    facts.push(("Density ρ", density(reduction)));
    if reduction.corrections().air {
        facts.push(("Gas", gas(reduction)));
    }
    facts
}

/// Each of the different `values`, or their range if there are more than four.
fn distinct(values: impl Iterator<Item = f64>, text: impl Fn(f64) -> String) -> Option<String> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    match values[..] {
        [] => None,
        [least, _, _, _, .., most] => Some(format!("{} to {}", text(least), text(most))),
        _ => Some(values.into_iter().map(text).collect::<Vec<_>>().join(", ")),
    }
}

/// Where the densities come from.
fn density(reduction: &Reduction) -> String {
    let options = &reduction.sheet.options;
    let mut sources = Vec::new();
    if reduction.sheet.data.column(Role::Density).any() {
        sources.push("from the file".to_owned());
    }
    let flags = [
        (options.density, ", as given"),
        (options.ambient.ambient_density, " in the ambient zone"),
        (options.reference.reference_density, " at the reference"),
    ];
    for (density, scope) in flags {
        sources.extend(density.map(|density| format!("{} kg/m³{scope}", shortest(density))));
    }
    if reduction.zones().any(|zone| zone.density.is_none()) {
        let source = &reduction.sheet.densities.water.source;
        sources.push(format!("pure water at 101.325 kPa, by {source}"));
    }
    sources.join("; ")
}

/// The gases whose densities are subtracted.
fn gas(reduction: &Reduction) -> String {
    let densities = &reduction.sheet.densities;
    let sources = [
        (Gas::Air, densities.air.source.as_str()),
        (Gas::Vapour, densities.vapour.source.as_str()),
        (
            Gas::InDensity,
            "from 100 °C up, the given density is taken as that of the liquid minus that of the gas",
        ),
    ];
    let used = (sources.into_iter())
        .filter(|(gas, _)| reduction.zones().any(|zone| zone.gas(densities) == *gas));
    Vec::from_iter(used.map(|(_, source)| source)).join("; ")
}

pub fn assumptions(reduction: &Reduction) -> Vec<String> {
    let mut notes = vec![
        "The meniscus is taken as a spherical cap, and the height is that of its centre."
            .to_owned(),
    ];
    if reduction.sheet.data.column(Role::Surface).any() {
        notes.push(
            "The height is the reading of the meniscus minus that of the flat surface. Each of the two \
             has its own uncertainty."
                .to_owned(),
        );
    }
    if reduction.sheet.options.gravity.is_none() {
        notes.push("g is standard gravity. The local value differs by up to 0.3 %, and --gravity gives it.".to_owned());
    }
    if reduction.is_anchored_to_model() {
        notes.push(format!(
            "σ₀ is the value of `{}`, so these results can test only how that model varies with temperature.",
            reduction.sheet.model.id
        ));
    }
    if reduction.has_uncertainty() {
        notes.push(
            "The inputs are independent, and their standard uncertainties are propagated to first \
             order, with exact derivatives; the contact angle, to second order. The errors of the \
             diameter, angle, gravity, density and reference are common to the rows, and do not \
             average out."
                .to_owned(),
        );
    }
    let has_uncertain_temperature = |row: &Reduced| {
        reduction
            .sheet
            .uncertainty(row.index, Input::Temperature)
            .is_some()
    };
    if reduction.sheet.options.includes_slope()
        && reduction.rows.iter().any(has_uncertain_temperature)
    {
        notes.push(
            "The uncertainty of the temperature also acts through the model's ∂σ/∂T.".to_owned(),
        );
    }
    notes.extend(reduction.sheet.data.notes.iter().cloned());
    notes
}
