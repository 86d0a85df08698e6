//! The tables of what each formula does, whatever the data: proofs, distance from IAPWS and shape.

use super::rankings::{name, soundness};
use crate::compare::report::ComparisonResult;
use crate::compare::standing::ModelStanding;
use crate::proof::Distance;
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::parts::number;
use crate::text::{first_few, shortest, significant};
use crate::units::{Span, celsius};

/// Interval arithmetic bounds the distance of a formula from itself by less than this, in mN/m.
const SELF_DISTANCE: f64 = 1e-4;
const MOST_INFLECTIONS: usize = 6;

pub fn add_behaviour(document: &mut Document, report: &ComparisonResult) {
    if let Some(standard) = &report.standard {
        document.paragraph(format!(
            "The distance is a bound on |model − {}|, in mN/m, and U is the uncertainty stated there.",
            standard.name
        ));
    }
    let distances = report
        .models
        .iter()
        .map(|entry| (entry, entry.behaviour.distance_from_standard.as_ref()));
    let table = ShownTable::over(distances)
        .text("Model", |(entry, _)| name(entry))
        .number("Constants", |(entry, _)| entry.constants.to_string())
        .text("Proofs", |(entry, _)| soundness(entry.behaviour.soundness))
        .number("Distance", |(_, distance)| {
            distance.map_or(number(None, 0), bound)
        })
        .when(report.standard.is_some())
        .text("Beyond U?", |(_, distance)| {
            distance.map_or("no shared range".into(), beyond_uncertainty)
        })
        .when(report.standard.is_some())
        .text("Range / °C", |(entry, _)| {
            in_celsius(entry.model.domain.temperatures())
        });
    document.table(table.build());
}

fn bound(distance: &Distance) -> String {
    let place = number(celsius(distance.temperature), 1);
    match distance.bound {
        Some(..SELF_DISTANCE) if distance.difference == 0.0 => "0".to_owned(),
        // A bound is rounded up.
        Some(bound) => format!("{} at {place} °C", number((bound * 1e3).ceil() / 1e3, 3)),
        None => "unbounded".to_owned(),
    }
}

fn beyond_uncertainty(distance: &Distance) -> ShownCell {
    let mut cell = match distance.exceeds_uncertainty {
        Some(true) => ShownCell::toned("yes", Tone::Bad),
        Some(false) => "no".into(),
        None => ShownCell::toned("not settled", Tone::Muted),
    };
    if let (Some(ratio), Some(kelvin)) = (distance.max_ratio, distance.max_ratio_temperature)
        && ratio > 0.0
    {
        cell.text += &format!(
            ": {} U at {} °C",
            number(ratio, 2),
            number(celsius(kelvin), 1)
        );
    }
    cell
}

pub fn add_shapes(document: &mut Document, report: &ComparisonResult) {
    let salinity = (report.salinity).map(|s| {
        format!(
            " Exponents and inflections are given at {} g/kg.",
            shortest(s)
        )
    });
    document.paragraph(format!(
        "Theory gives an exponent of {} at the critical point, where σ falls as a power of τ = 1 − T/Tc.{}",
        shortest(report.theoretical_critical_exponent),
        salinity.unwrap_or_default()
    ));
    let table = ShownTable::over(&report.models)
        .text("Model", |entry| name(entry))
        .number("Exponent", |entry| {
            number(entry.behaviour.critical_exponent, 4)
        })
        .text("Inflections in range / °C", |entry| {
            inflections(
                &entry.behaviour.inflections,
                entry.behaviour.inflections_complete,
            )
        })
        .text("Inflections when supercooled / °C", |entry| {
            supercooled_inflections(entry)
        })
        .when((report.models.iter()).any(|entry| entry.behaviour.supercooled.is_some()));
    document.table(table.build());
}

fn supercooled_inflections(entry: &ModelStanding) -> String {
    let Some(part) = &entry.behaviour.supercooled else {
        return String::new();
    };
    let [low, high] = part.range;
    format!(
        "{} ({}{})",
        inflections(&part.inflections, part.inflections_complete),
        in_celsius(Span::closed(low, high)),
        if part.in_range {
            ""
        } else {
            ", past its range"
        }
    )
}

fn inflections(temperatures: &[f64], complete: bool) -> String {
    let places = temperatures
        .iter()
        .map(|kelvin| number(celsius(*kelvin), 2));
    let places = first_few(places, MOST_INFLECTIONS, |rest| format!("{rest} more"));
    match (places.is_empty(), complete) {
        (true, true) => "none".to_owned(),
        (true, false) => "none found, not proved".to_owned(),
        (false, true) => places.join(", "),
        (false, false) => places.join(", ") + ", perhaps others",
    }
}

fn in_celsius(span: Span) -> String {
    let [low, high] = [span.low, span.high].map(|kelvin| significant(celsius(kelvin), 6));
    format!("{low} to {high}")
}
