//! The tables of how well each model agrees with the data, overall and by region.

use super::cells::{UNSOUND, add_filled, chi_square, name, soundness, with_statistics};
use crate::compare::behaviour::Soundness;
use crate::compare::difference::p_text;
use crate::compare::report::{ComparisonResult, Entry};
use crate::fit::LeftOut;
use crate::report::document::{Cell, Document, Table};
use crate::report::parts::{brief, number};
use crate::report::task_result::Detail;
use crate::text::{counted, significant};

pub fn add_ranking(document: &mut Document, report: &ComparisonResult, detail: Detail) {
    add_refits(document, report);
    // Every ranked model has the same n. A terminal has no room for the rank, which the order shows.
    let columns = Table::over(report.ranked())
        .number("#", |entry| entry.rank.unwrap_or_default().to_string())
        .when(detail == Detail::Full)
        .text("Model", |entry| name(entry))
        .number("χ²", |entry| chi_square(&entry.agreement))
        .number("Weighted rms", |entry| {
            number(entry.agreement.weighted_rms, 4)
        })
        .when(!report.weighted);
    let table = with_statistics(columns, |entry| &entry.agreement.statistics);
    add_filled(document, table.build());
    add_listed_apart(document, report);
    if report.models.iter().any(Entry::is_unsound) {
        document.paragraph(format!(
            "{UNSOUND} marks a model that fails a physical check."
        ));
    }
}

/// The test of each model against the baseline. One set with no uncertainty gives none.
pub fn add_differences(document: &mut Document, report: &ComparisonResult) {
    let tested = Vec::from_iter(
        report
            .ranked()
            .filter_map(|entry| Some((entry, entry.against_baseline.as_ref()?))),
    );
    let Some((_, first)) = tested
        .first()
        .filter(|(_, difference)| difference.p_value.is_some())
    else {
        return;
    };
    let level = report.level();
    document.subheading(format!("Is each model better than {}?", first.model));
    document.paragraph(format!(
        "The gain is the fall in the mean squared residual{}, averaged over {}. p is the chance that \
         a model which is only as good would look so much better, and \"yes\" means p < {level}.",
        if report.weighted {
            " (in units of u)"
        } else {
            ""
        },
        counted(first.sets, "data set")
    ));
    let table = Table::over(tested)
        .text("Model", |(entry, _)| name(entry))
        .number("Gain", |(_, difference)| {
            significant(difference.mean_difference, 3)
        })
        .number("p", |(_, difference)| {
            difference.p_value.map_or(number(None, 0), p_text)
        })
        .text("Better?", |(_, difference)| match difference.p_value {
            Some(p) if p < level => "yes",
            Some(p) if p > 1.0 - level => "no, worse",
            _ => "not shown",
        });
    document.table(table.build());
}

/// The sets that screening dropped or gave less weight.
pub fn add_screening(document: &mut Document, report: &ComparisonResult) {
    let table = Table::over(report.screening.iter().filter(|set| set.weight < 1.0))
        .text("Set", |set| brief(set.label.as_ref().unwrap_or(&set.set)))
        .text("Outcome", |set| match set.kept {
            true => format!("kept, × {}", set.weight),
            false => "dropped".to_owned(),
        })
        .text("Reason", |set| set.reason.clone())
        .build();
    if !table.rows.is_empty() {
        document.subheading("Sets that were dropped or given less weight");
        document.table(table);
    }
}

fn add_listed_apart(document: &mut Document, report: &ComparisonResult) {
    let apart = report.models.iter().filter(|entry| entry.apart.is_some());
    if apart.clone().next().is_none() {
        return;
    }
    document.subheading("Listed apart");
    let reasons = apart.clone();
    document.bullets(
        reasons.filter_map(|entry| Some(format!("{}: {}", entry.id, entry.apart.as_ref()?))),
    );
    let with_figures =
        apart.filter(|entry| entry.agreement.statistics.rms.is_some_and(f64::is_finite));
    let columns = Table::over(with_figures)
        .text("Model", |entry| name(entry))
        .number("n", |entry| entry.agreement.statistics.n.to_string());
    let table = with_statistics(columns, |entry| &entry.agreement.statistics);
    add_filled(document, table.build());
}

/// With `--refit`: what the ranking is by, and the constants that the other tables are for.
fn add_refits(document: &mut Document, report: &ComparisonResult) {
    // The folds depend on the data alone, so every model has the same.
    let Some(refit) = report.ranked().find_map(|entry| entry.refit.as_ref()) else {
        return;
    };
    document.paragraph(format!(
        "Each model is fitted {} times, with {} left out in turn. The error is the rms of the \
         residuals{} at the rows left out.",
        refit.cross_validation.folds.len(),
        match refit.cross_validation.left_out {
            LeftOut::Sets => "whole data sets",
            LeftOut::TemperatureBlocks => "each block of temperature",
        },
        if report.weighted { " over u" } else { "" }
    ));
    let table = Table::over(report.ranked())
        .text("Model", |entry| name(entry))
        .number("Cross-validated error", |entry| {
            number(entry.cross_validated_error(), 4)
        })
        .number("As rms", |entry| {
            number(
                entry
                    .refit
                    .as_ref()
                    .and_then(|refit| refit.cross_validation.rms),
                4,
            )
        })
        .when(report.weighted)
        .text("Fitted parameters", |entry| fitted_parameters(entry));
    add_filled(document, table.build());
    document.paragraph("Fitted to all the rows:");
}

fn fitted_parameters(entry: &Entry) -> String {
    let fitted = entry.model.constants.iter().filter(|c| c.fitted);
    Vec::from_iter(fitted.map(|c| format!("{}={}", c.name, significant(c.value, 6)))).join(" ")
}

/// Whether the ranked models have rows in the region of this index.
fn has_shared_rows(report: &ComparisonResult, region: usize) -> bool {
    report
        .ranked()
        .any(|entry| entry.regions[region].agreement.statistics.n > 0)
}

pub fn add_rms_by_region(document: &mut Document, report: &ComparisonResult) {
    let mut regions = Vec::from_iter(0..report.regions.len());
    regions.retain(|&region| has_shared_rows(report, region));
    if regions.len() < 2 {
        return;
    }
    let mut table = Table::over(report.ranked()).text("Model", |entry| name(entry));
    for region in regions {
        table = table.number(report.regions[region].extent(), move |entry| {
            number(entry.regions[region].agreement.statistics.rms, 4)
        });
    }
    document.subheading("rms by region");
    document.table(table.build());
}

pub fn add_regions(document: &mut Document, report: &ComparisonResult) {
    for (index, region) in report.regions.iter().enumerate() {
        let table = region_table(report, index);
        if table.rows.is_empty() {
            continue;
        }
        document.subheading(format!("The {} region, {}", region.id, region.extent()));
        if !has_shared_rows(report, index) {
            document.paragraph("No shared row is in this region.");
        }
        add_filled(document, table);
    }
}

/// The models that have rows or proofs in the region of this index.
fn region_table(report: &ComparisonResult, region: usize) -> Table {
    let present = report.models.iter().filter(|entry| {
        let part = &entry.regions[region];
        part.agreement.statistics.n > 0 || part.soundness != Soundness::Unchecked
    });
    let columns = Table::over(present)
        .text("Model", |entry| name_and_standing(entry))
        .number("χ²", |entry| chi_square(&entry.regions[region].agreement))
        .number("n", |entry| {
            entry.regions[region].agreement.statistics.n.to_string()
        });
    with_statistics(columns, move |entry| {
        &entry.regions[region].agreement.statistics
    })
    .text("Proofs", |entry| soundness(entry.regions[region].soundness))
    .build()
}

fn name_and_standing(entry: &Entry) -> Cell {
    let mut cell = name(entry);
    if entry.rank.is_none() {
        cell.text += " (apart)";
    }
    cell
}
