//! The tables that a paper prints: the sources, the values of the fit, and check values.

use crate::fit::FitResult;
use crate::fit::reference_table::{self, CHECK_DECIMALS};
use crate::fit::rows::SetOutcome;
use crate::measurements::Series;
use crate::numerics::quantile::median;
use crate::report::document::{Document, Table};
use crate::report::parts::{brief, degrees, number};
use crate::text::{counted, fixed, shortest, significant};
use crate::units::{Span, celsius};

/// The most sets that the table of sources lists.
const MOST_SOURCES: usize = 2000;

/// A data set, as the table of sources describes it.
struct Source<'a> {
    outcome: &'a SetOutcome,
    series: &'a Series,
    extent: Extent,
}

#[derive(Clone, Copy)]
struct Extent {
    temperatures: Span,
    salinities: Span,
    uncertainties: Span,
}

pub fn add_sources(document: &mut Document, fit: &FitResult) {
    let sources = sources(fit);
    let table = Table::over(&sources)
        .text("Source", |s| brief(s.series.source_name()))
        .number("Year", |s| {
            s.series
                .year
                .map_or_else(String::new, |year| year.to_string())
        })
        .when(sources.iter().any(|s| s.series.year.is_some()))
        .text("Method", |s| {
            brief(s.series.method.as_deref().unwrap_or(""))
        })
        .when(sources.iter().any(|s| s.series.method.is_some()))
        .text("Purity", |s| {
            brief(s.series.purity.as_deref().unwrap_or(""))
        })
        .when(sources.iter().any(|s| s.series.purity.is_some()))
        .number("t / °C", |s| {
            from_to(s.extent.temperatures, |kelvin| {
                significant(celsius(kelvin), 5)
            })
        })
        .number("S / (g/kg)", |s| {
            from_to(s.extent.salinities, |salinity| significant(salinity, 4))
        })
        .when(fit.model.is_saline())
        .number("n", |s| s.outcome.statistics.n.to_string())
        .number("U", |s| {
            from_to(s.extent.uncertainties, |u| significant(u, 2))
        })
        .number("Bias", |s| number(s.outcome.statistics.bias, 3))
        .number("AAD %", |s| number(s.outcome.statistics.aad_percent, 3))
        .text("Used", |s| if s.outcome.kept { "yes" } else { "no" })
        .when(sources.iter().any(|s| !s.outcome.kept));
    document.subheading("The data sets");
    document.paragraph(
        "U is the expanded uncertainty of the rows, and the bias is their mean residual from the \
         fit. Both are in mN/m.",
    );
    document.table(table.build());
    if fit.screening.len() > sources.len() {
        let more = counted(fit.screening.len() - sources.len(), "more set");
        document.paragraph(format!("And {more}; --format json has them all."));
    }
    document.bullets(sources.iter().filter_map(|source| {
        let citation = source.series.citation.as_ref()?;
        Some(format!(
            "{}: {citation}",
            brief(&source.series.short_label())
        ))
    }));
}

fn sources(fit: &FitResult) -> Vec<Source<'_>> {
    let nothing = Span::hull([]);
    let empty = Extent {
        temperatures: nothing,
        salinities: nothing,
        uncertainties: nothing,
    };
    let mut extents = vec![empty; fit.rows.data.sets.len()];
    for row in fit.rows.data.rows() {
        let extent = &mut extents[row.set as usize];
        widen(&mut extent.temperatures, Some(row.temperature));
        widen(&mut extent.salinities, row.salinity);
        widen(&mut extent.uncertainties, row.uncertainty);
    }
    (fit.screening.iter().take(MOST_SOURCES))
        .map(|outcome| Source {
            outcome,
            series: &fit.rows.data.sets[outcome.index],
            extent: extents[outcome.index],
        })
        .collect()
}

fn widen(span: &mut Span, value: Option<f64>) {
    if let Some(value) = value {
        *span = Span::hull([*span, Span::closed(value, value)]);
    }
}

/// "5 to 25", "25", or a dash for a span that holds nothing.
fn from_to(span: Span, text: fn(f64) -> String) -> String {
    if span.low > span.high {
        return "–".to_owned();
    }
    let mut ends = vec![text(span.low), text(span.high)];
    ends.dedup();
    ends.join(" to ")
}

/// The columns are those of Table 1 of the IAPWS releases, and then the uncertainty of the fit.
pub fn add_values(document: &mut Document, fit: &FitResult) {
    if fit.estimate.precision.is_none() {
        return;
    }
    let model = fit.model();
    let rows = reference_table::table(model, fit.estimate.of_curve());
    let has_recommended = rows.iter().any(|row| row.recommended.is_some());
    // Two decimals as in the releases, or as many as the usual uncertainty needs for one digit.
    let mut uncertainties = Vec::from_iter(rows.iter().filter_map(|row| row.uncertainty));
    let decimals = match median(&mut uncertainties) {
        Some(..0.002) => 4,
        Some(..0.02) => 3,
        _ => 2,
    };
    let table = Table::over(&rows)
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

    let table = Table::over(reference_table::check_values(model))
        .number("T / K", |value| shortest(value.point.kelvin))
        .number("S / (g/kg)", |value| shortest(value.point.salinity))
        .when(model.is_saline())
        .number("σ / (mN/m)", |value| fixed(value.sigma, CHECK_DECIMALS));
    let used = (0..model.constants.len()).filter(|slot| model.formula.uses_slot(*slot));
    let constants = used.map(|slot| &model.constants[slot]);
    let constants = constants.map(|c| format!("{} = {}", c.name, shortest(c.value)));
    document.subheading("Check values");
    document.paragraph(format!(
        "A program with {} must give these values. Their digits test the program, and say nothing of the uncertainty.",
        Vec::from_iter(constants).join(", ")
    ));
    document.table(table.build());
}
