//! The tables that a paper prints: the sources, the values of the fit, and check values.

use super::summary::{constants, from_to};
use super::tables::MOST_SETS;
use crate::fit::outcome::FitOutcome;
use crate::fit::plots::short_label;
use crate::fit::reference_table::{self, CHECK_DECIMALS};
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::report::document::{Document, ShownTable};
use crate::report::parts::{self, brief, degrees, number};
use crate::text::{counted, fixed, shortest, significant};
use crate::units::{Span, celsius};

pub fn add_sources(document: &mut Document, fit: &FitOutcome) {
    let data = &fit.rows.data;
    // For each set, the spans of its temperatures, salinities and uncertainties.
    let mut spans = vec![[None; 3]; data.sets.len()];
    for row in data.rows() {
        let values = [
            Some(celsius(row.temperature)),
            row.salinity,
            row.uncertainty,
        ];
        for (span, value) in spans[row.set as usize].iter_mut().zip(values) {
            let ends = span.iter().flat_map(|span: &Span| [span.low, span.high]);
            *span = Span::covering(ends.chain(value));
        }
    }
    let span =
        |set: usize, of: usize, digits| from_to(spans[set][of], |end| significant(end, digits));
    let text = |cell: &Option<String>| brief(cell.as_deref().unwrap_or(""));
    let sources = fit
        .sets
        .iter()
        .take(MOST_SETS)
        .map(|set| (set, &data.sets[set.index]));
    let mut table = ShownTable::over(sources.clone())
        .text("Source", |(_, series)| {
            brief(
                series
                    .label
                    .as_ref()
                    .or(series.author.as_ref())
                    .unwrap_or(&series.name),
            )
        })
        .number("Year", |(_, series)| {
            text(&series.year.map(|year| year.to_string()))
        })
        .text("Method", |(_, series)| text(&series.method))
        .text("Purity", |(_, series)| text(&series.purity))
        .number("t / °C", |(set, _)| span(set.index, 0, 5))
        .number("S / (g/kg)", |(set, _)| span(set.index, 1, 4))
        .when(fit.model.is_saline())
        .number("n", |(set, _)| set.statistics.n.to_string())
        .number("U", |(set, _)| span(set.index, 2, 2))
        .number("Bias", |(set, _)| number(set.statistics.bias, 3))
        .number("AAD %", |(set, _)| number(set.statistics.aad_percent, 3))
        .text(
            "Used",
            |(set, _)| if set.decision.kept { "yes" } else { "no" },
        )
        .when(fit.sets.iter().any(|set| !set.decision.kept))
        .build();
    table.drop_empty_columns();
    document.heading("Sources");
    document.subheading("The data sets");
    document.paragraph(
        "U is the expanded uncertainty of the rows, and the bias is their mean residual from the \
         fit. Both are in mN/m.",
    );
    document.table(table);
    if fit.sets.len() > MOST_SETS {
        let more = counted(fit.sets.len() - MOST_SETS, "more set");
        document.paragraph(format!("And {more}; --format json has them all."));
    }
    document.bullets(sources.filter_map(|(_, series)| {
        Some(format!(
            "{}: {}",
            brief(&short_label(series)),
            series.citation.as_ref()?
        ))
    }));
    document.subheading("The model before the fit");
    document.facts(parts::model_facts(&fit.request.model));
    document.subheading("The files");
    let files = ShownTable::over(&data.files)
        .text("File", |file| file.name.clone())
        .text("SHA-256", |file| {
            file.sha256.as_deref().unwrap_or("built in").to_owned()
        });
    document.table(files.build());
}

/// The columns are those of Table 1 of the IAPWS releases, and then the uncertainty of the fit.
pub fn add_values(document: &mut Document, fit: &FitOutcome, model: &Model) {
    if fit.assessment.precision.is_none() {
        return;
    }
    let rows = reference_table::table(model, fit.assessment.of_curve());
    let has_recommended = rows.iter().any(|row| row.recommended.is_some());
    // Two decimals as in the releases, or as many as the usual uncertainty needs for one digit.
    let mut uncertainties = Vec::from_iter(rows.iter().filter_map(|row| row.uncertainty));
    let decimals = match median(&mut uncertainties) {
        Some(..0.002) => 4,
        Some(..0.02) => 3,
        _ => 2,
    };
    let table = ShownTable::over(&rows)
        .number("t / °C", |row| degrees(row.point.kelvin))
        .number("S / (g/kg)", |row| shortest(row.point.salinity))
        .when(model.is_saline())
        .number("IAPWS σ", |row| {
            row.recommended
                .map_or_else(String::new, |r| r.sigma.to_string())
        })
        .when(has_recommended)
        .number("IAPWS Δσ", |row| {
            row.recommended
                .map_or_else(String::new, |r| r.uncertainty.to_string())
        })
        .when(has_recommended)
        .number("Fitted σ", |row| number(row.sigma, decimals))
        .number("Fitted − IAPWS", |row| {
            (row.recommended).map_or_else(String::new, |r| {
                number(row.sigma - r.sigma.value(), decimals)
            })
        })
        .when(has_recommended)
        .number("U of the fit", |row| match row.uncertainty {
            // A figure that would round to zero keeps a digit.
            Some(small) if fixed(small, decimals).parse() == Ok(0.0) => significant(small, 1),
            other => number(other, decimals),
        })
        .when(!uncertainties.is_empty());
    document.heading("Table of values");
    document.paragraph(match has_recommended {
        true => "All values are in mN/m. IAPWS σ is the recommended value, and Δσ its uncertainty. U is the half-width of the 95 % confidence band, which ends with the data.",
        false => "All values are in mN/m. U is the half-width of the 95 % confidence band, which ends with the data.",
    });
    document.table(table.build());

    let table = ShownTable::over(reference_table::check_values(model))
        .number("T / K", |value| shortest(value.point.kelvin))
        .number("S / (g/kg)", |value| shortest(value.point.salinity))
        .when(model.is_saline())
        .number("σ / (mN/m)", |value| fixed(value.sigma, CHECK_DECIMALS));
    document.subheading("Check values");
    document.paragraph(format!(
        "A program with {} must give these values. Their digits test the program, and say nothing of the uncertainty.",
        constants(model, |_| true)
    ));
    document.table(table.build());
}
