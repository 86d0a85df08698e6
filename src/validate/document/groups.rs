//! The tables of groups of rows: the statistics, the data sets and the replicates.

use super::rows::verdict_cell;
use crate::report::document::{Document, ShownTable};
use crate::report::parts::{brief, number, statistics_table};
use crate::text::significant;
use crate::units::{Span, celsius};
use crate::validate::logbook::{SAME_CONDITIONS, residuals_of};
use crate::validate::report::ValidationResult;
use crate::validate::rows::RowVerdict;
use crate::validate::sets::SetSummary;

/// In characters. A longer citation is a paragraph in the wrong place.
const LONGEST_CITATION: usize = 1000;

pub fn add_statistics(document: &mut Document, result: &ValidationResult, sets: &[SetSummary]) {
    if result.sets.all.statistics.n == 0 {
        return;
    }
    let mut groups = vec![("all in range".to_owned(), &result.sets.all)];
    if result.counts().extrapolated > 0 {
        groups.push(("valid".to_owned(), &result.valid));
        groups.push(("extrapolated".to_owned(), &result.extrapolated));
    }
    let set_count = result.sets.count();
    if set_count > 1 {
        for entry in sets {
            groups.push((
                brief(result.rows.data.sets[entry.set].title()),
                &entry.summary,
            ));
        }
    }
    document.paragraph(match sets.len() {
        shown if shown < set_count => {
            format!(
                "Measurement minus model, in mN/m, with the worst {shown} of {set_count} data sets:"
            )
        }
        _ => "Measurement minus model, in mN/m:".to_owned(),
    });
    let mut groups: Vec<_> = groups
        .into_iter()
        .map(|(name, group)| (name, group.statistics.clone()))
        .collect();
    if result.rule.tolerance.is_some() {
        // Eₙ decides nothing here, and a count of the rows outside it would mislead.
        for (_, statistics) in &mut groups {
            (statistics.max_en, statistics.outside) = (None, None);
        }
    }
    let mut table = statistics_table(
        "Rows",
        groups.iter().map(|(name, figures)| (name.clone(), figures)),
    );
    drop_blank_columns(&mut table);
    document.table(table);
}

/// Removes each column that has only the dash of a missing number.
fn drop_blank_columns(table: &mut ShownTable) {
    let blank = number(None, 0);
    for column in 0..table.columns.len() {
        if table.rows.iter().all(|row| row[column].text == blank) {
            table
                .rows
                .iter_mut()
                .for_each(|row| row[column].text.clear());
        }
    }
    table.drop_empty_columns();
}

/// What the files say of each set, and its worst row. One set of which nothing is said needs no table.
pub fn add_sets(document: &mut Document, result: &ValidationResult, sets: &[SetSummary]) {
    let data = &result.rows.data;
    let is_described = data
        .sets
        .iter()
        .any(|set| set.year.is_some() || set.purity.is_some() || set.citation.is_some());
    if sets.is_empty() || (sets.len() == 1 && !is_described) {
        return;
    }
    let entries = sets
        .iter()
        .map(|entry| (&data.sets[entry.set], &entry.summary));
    let mut table = ShownTable::over(entries)
        .text("Data set", |(series, _)| brief(series.title()))
        .number("Rows", |(_, summary)| summary.counts.rows.to_string())
        .number("Failed", |(_, summary)| summary.counts.failed.to_string())
        .number("Unjudged", |(_, summary)| {
            summary.counts.unjudged.to_string()
        })
        .number("Worst line", |(_, summary)| {
            or_blank(summary.worst.map(|index| data.row(index).line))
        })
        .number("Year", |(series, _)| or_blank(series.year))
        .text("Purity", |(series, _)| {
            or_blank(series.purity.as_deref().map(brief))
        })
        .text("Citation", |(series, _)| {
            let citation = series.citation.as_deref().unwrap_or_default();
            citation.chars().take(LONGEST_CITATION).collect::<String>()
        })
        .build();
    table.drop_empty_columns();
    document.table(table);
}

/// At most `limit` series, and first those that do not pass.
pub fn add_series(document: &mut Document, result: &ValidationResult, limit: usize) {
    let (rows, all) = (&result.rows, result.series());
    if all.is_empty() {
        return;
    }
    let mut entries = Vec::from_iter(
        all.iter()
            .map(|series| (series, rows.get(series.measurement))),
    );
    entries.sort_by_key(|(_, row)| row.verdict == RowVerdict::Pass);
    let table = ShownTable::over(entries.into_iter().take(limit))
        .text("Data set", |(_, row)| brief(rows.set_title(row)))
        .when(result.sets.count() > 1)
        .number("Line", |(_, row)| row.data.line.to_string())
        .number("Readings", |(series, _)| {
            format!("{} of {}", series.judged, series.readings.len())
        })
        .number("Time / s", |(series, _)| {
            let Span { low, high, .. } = series.period;
            format!("{}–{}", significant(low, 5), significant(high, 5))
        })
        .number("σ", |(_, row)| number(row.data.sigma, 3))
        .number("U", |(_, row)| number(row.data.uncertainty, 3))
        .number("Change", |(series, _)| number(series.change, 3))
        .text("Result", |(_, row)| verdict_cell(row))
        .build();
    document.paragraph(match all.len() {
        1 => "The judged part of the series, in mN/m:".to_owned(),
        count if count > limit => {
            format!("The judged part of {limit} of the {count} series, in mN/m:")
        }
        _ => "The judged part of each series, in mN/m:".to_owned(),
    });
    document.table(table);
}

pub fn add_replicates(document: &mut Document, result: &ValidationResult, limit: usize) {
    let (rows, data) = (&result.rows, &result.rows.data);
    let (groups, dates) = (&result.logbook.replicates, &result.logbook.dates);
    if groups.is_empty() {
        return;
    }
    let table = ShownTable::over(groups.iter().take(limit))
        .text("Data set", |group| {
            brief(rows.set_title(&rows.get(group.first())))
        })
        .when(result.sets.count() > 1)
        .number("First line", |group| {
            data.row(group.first()).line.to_string()
        })
        .number("Date", |group| brief(&dates.text(data, group.first())))
        .when(dates.any())
        .number("n", |group| group.indices.len().to_string())
        .number("Mean t / °C", |group| {
            number(
                celsius(group.sample(|index| data.row(index).temperature).mean()),
                2,
            )
        })
        .number("S", |group| {
            significant(data.row(group.first()).point().salinity, 5)
        })
        .when(rows.model().is_saline())
        .number("Mean σ", |group| {
            number(group.sample(|index| data.row(index).sigma).mean(), 3)
        })
        .number("Mean residual", |group| {
            number(residuals_of(group, rows).mean(), 3)
        })
        .number("s", |group| {
            number(residuals_of(group, rows).standard_deviation(), 4)
        })
        .build();
    let same = if dates.any() { "set and date" } else { "set" };
    let mut caption = format!(
        "Replicates are rows of one {same}, within {SAME_CONDITIONS} K. s is the standard deviation of their residuals."
    );
    if groups.len() > limit {
        caption += &format!(
            " These are the first {limit} of {} groups; the JSON has them all.",
            groups.len()
        );
    }
    document.heading("Replicates");
    document.paragraph(caption);
    document.table(table);
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
