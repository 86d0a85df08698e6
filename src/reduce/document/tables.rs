//! The tables of `reduce`: the rows, their replicates, one uncertainty budget, and the corrections.

use itertools::Itertools;
use strum::IntoEnumIterator;

use crate::reduce::budget::COVERAGE_FACTOR;
use crate::reduce::inputs::Input;
use crate::reduce::options::RiseMethod;
use crate::reduce::report::Reduction;
use crate::reduce::row::{Reduced, Worked, correction_sizes};
use crate::report::document::{Document, ShownTable};
use crate::report::parts::{brief, number};
use crate::table::Role;
use crate::text::{shortest, significant};
use crate::units::{Span, celsius};
use crate::validate::{Dates, MOST_UNDATED_ROWS, Replicates, as_in_file};

pub fn add_rows(document: &mut Document, reduction: &Reduction, limit: usize) {
    let (rows, data) = (&reduction.rows, &reduction.sheet.data);
    let written = |row: &Reduced, role, value| as_in_file(data, &data.row(row.index), role, value);
    let diameters = Span::covering(reduction.readings().map(|reading| reading.diameter));
    let table = ShownTable::over(
        rows.iter()
            .take(limit)
            .filter_map(|row| Some((row, reduction.reading(row)?))),
    )
    .number("Line", |(row, _)| row.line.to_string())
    .text("Set", |(row, _)| brief(&data.sets[row.set_index].name))
    .when(data.sets.len() > 1)
    .number("t / °C", |(row, _)| {
        written(row, Role::Temperature, celsius(row.temperature))
    })
    .number("S / (g/kg)", |(row, _)| number(row.salinity, 2))
    .when(reduction.sheet.model.is_saline())
    .number("d / mm", |(_, reading)| significant(reading.diameter, 9))
    .when(diameters.is_some_and(|span| span.width() > 0.0))
    .number("θ / °", |(_, reading)| {
        significant(reading.contact_angle, 9)
    })
    .when(data.column(Role::ContactAngle).any())
    .number("h / mm", |(row, reading)| {
        written(row, Role::Height, reading.zone.height)
    })
    .number("ρ / (kg/m³)", |(_, reading)| {
        number(reading.value(Input::Density, &reduction.sheet.densities), 2)
    })
    .number("σ", |(row, _)| number(row.sigma, 3))
    .number("U", |(row, _)| number(row.uncertainty, 3))
    .when(reduction.has_uncertainty())
    .build();
    document.table(table);
    if rows.len() > limit {
        document.paragraph(format!(
            "These are the first {limit}; --format csv or json gives them all."
        ));
    }
}

/// The mean and standard deviation of σ, for readings that repeat each other.
pub fn add_replicates(document: &mut Document, reduction: &Reduction, limit: usize) {
    let (rows, data) = (&reduction.rows, &reduction.sheet.data);
    if rows.len() > MOST_UNDATED_ROWS {
        return;
    }
    let mut sigmas = vec![f64::NAN; data.len()];
    for row in rows {
        sigmas[row.index] = row.sigma;
    }
    let indices = rows.iter().map(|row| row.index).collect();
    let groups = Replicates::find(data, &Dates::read(data, None), indices);
    if groups.is_empty() {
        return;
    }
    let table = ShownTable::over(groups.iter().take(limit))
        .number("First line", |group| {
            data.row(group.first()).line.to_string()
        })
        .number("n", |group| group.indices.len().to_string())
        .number("Mean t / °C", |group| {
            number(
                celsius(group.sample(|index| data.row(index).temperature).mean()),
                2,
            )
        })
        .number("Mean σ", |group| {
            number(group.sample(|index| sigmas[index]).mean(), 3)
        })
        .number("s", |group| {
            number(group.sample(|index| sigmas[index]).standard_deviation(), 3)
        })
        .build();
    let mut caption = "s is the standard deviation of σ among readings of one set, date and temperature. U does not include it.".to_owned();
    if groups.len() > limit {
        caption += &format!(" These are the first {limit} of {} groups.", groups.len());
    }
    document.heading("Replicates");
    document.paragraph(caption);
    document.table(table);
}

/// The budget of the row with the largest uncertainty; of equals, the first.
pub fn add_budget(document: &mut Document, reduction: &Reduction) {
    let rows = reduction.rows.iter().rev();
    let uncertain = rows.filter_map(|row| Some((row, row.uncertainty?)));
    let Some((row, expanded)) = uncertain.max_by(|(_, a), (_, b)| a.total_cmp(b)) else {
        return;
    };
    let Some(worked) = reduction.worked(row) else {
        return;
    };
    let combined = expanded / COVERAGE_FACTOR;
    document.heading(format!(
        "Uncertainty budget of line {}, which has the largest U",
        row.line
    ));
    let table = ShownTable::over(&worked.budget)
        .text("Input", |term| term.input.name())
        .number("Value", |term| significant(term.value, 7))
        .number("u", |term| significant(term.standard_uncertainty, 3))
        .text("Unit", |term| term.input.unit())
        .number("∂σ/∂x", |term| significant(term.sensitivity, 4))
        .number("u(σ) / (mN/m)", |term| number(term.contribution, 4))
        .number("Share %", |term| {
            let ratio = term.contribution / combined;
            number(100.0 * ratio * ratio, 1)
        })
        .build();
    document.table(table);
    let mut sentences = vec![format!(
        "u is a standard uncertainty. Combined, u = {} mN/m, and U = {} mN/m at k = {}.",
        number(combined, 4),
        number(expanded, 4),
        shortest(COVERAGE_FACTOR)
    )];
    sentences.extend(exact_inputs(reduction, &worked));
    sentences.extend(uncounted_slope(reduction, &worked));
    document.paragraph(sentences.join(" "));
}

fn exact_inputs(reduction: &Reduction, row: &Worked) -> Option<String> {
    let names: Vec<String> = Input::iter()
        .filter(|input| {
            row.reading
                .value(*input, &reduction.sheet.densities)
                .is_some()
        })
        .filter(|input| row.term(*input).is_none())
        .map(Input::name)
        .collect();
    (!names.is_empty()).then(|| format!("Taken as exact: {}.", names.join(", ")))
}

fn uncounted_slope(reduction: &Reduction, row: &Worked) -> Option<String> {
    if reduction.sheet.options.includes_slope() {
        return None;
    }
    let effect = row.model_slope? * row.term(Input::Temperature)?.standard_uncertainty;
    Some(format!(
        "Since σ varies with temperature, the uncertainty of the temperature adds another {} mN/m to u in quadrature, which was left out on request.",
        significant(effect.abs(), 2)
    ))
}

pub fn add_corrections(document: &mut Document, reduction: &Reduction) {
    // The least and the greatest size of each among the rows.
    let mut spans = [Span::hull([]); 3];
    for row in &reduction.rows {
        let Some(reading) = reduction.reading(row) else {
            continue;
        };
        let sizes = correction_sizes(&reduction.sheet, row.index, &reading);
        for (span, size) in spans
            .iter_mut()
            .zip([sizes.meniscus, sizes.air, sizes.two_density])
        {
            *span = Span::hull(Span::covering(size).into_iter().chain([*span]));
        }
    }
    let (applied, [meniscus, air, two_density]) = (reduction.corrections(), spans);
    let mut corrections = vec![
        ("--meniscus", applied.meniscus, meniscus),
        ("--air", applied.air, air),
    ];
    if reduction.method() == RiseMethod::Relative {
        corrections.push(("--two-density", applied.two_density, two_density));
    }
    let table = ShownTable::over(corrections)
        .text("Correction", |(flag, ..)| *flag)
        .text("In σ", |(_, is_applied, _)| match is_applied {
            true => "applied",
            false => "left out",
        })
        .text("Change of σ / (mN/m)", |(.., span)| {
            match span.width() >= 0.0 {
                true => [span.low, span.high]
                    .iter()
                    .map(|end| number(*end, 4))
                    .dedup()
                    .join(" to "),
                false => "unknown without --reference-density".to_owned(),
            }
        })
        .build();
    document.heading("Corrections");
    document.table(table);
}
