//! The tables of how well each model agrees with the data, overall and by region.

use crate::compare::agreement::Agreement;
use crate::compare::behaviour::Soundness;
use crate::compare::difference::p_text;
use crate::compare::ranking::RankedBy;
use crate::compare::report::ComparisonResult;
use crate::compare::standing::ModelStanding;
use crate::fit::LeftOut;
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::parts::{brief, number};
use crate::text::{counted, significant};

/// With a mark if it fails a physical check.
pub fn name(entry: &ModelStanding) -> ShownCell {
    match entry.is_unsound() {
        true => ShownCell::toned(format!("✗{}", entry.id), Tone::Bad),
        false => entry.id.as_str().into(),
    }
}

pub fn soundness(soundness: Soundness) -> ShownCell {
    let word = soundness.word();
    match soundness {
        Soundness::Proved => ShownCell::toned(word, Tone::Good),
        Soundness::Unproved => ShownCell::toned("UNPROVED", Tone::Bad),
        Soundness::Violated => ShownCell::toned(word.to_uppercase(), Tone::Bad),
        Soundness::Sampled | Soundness::Unchecked => ShownCell::toned(word, Tone::Muted),
    }
}

/// The ranked models, with the test of each against the baseline. One set with no uncertainty gives none.
pub fn add_ranking(document: &mut Document, report: &ComparisonResult) {
    let mut tests = report
        .ranked()
        .filter_map(|entry| entry.against_baseline.as_ref());
    let baseline = tests
        .find(|test| test.p_value.is_some())
        .map(|test| &test.model);
    let level = report.level();
    let score = match report.ranked_by {
        RankedBy::ChiSquare => "χ²",
        RankedBy::Rms => "Weighted rms",
        RankedBy::CrossValidation => "Error",
    };
    let is_plain_rms = report.ranked_by == RankedBy::Rms
        && report
            .ranked()
            .all(|entry| entry.agreement.weighted_rms.is_none());
    let table = ShownTable::over(report.ranked())
        .name("Model", |entry| name(entry))
        .number(score, |entry| significant(entry.score, 4))
        .when(!is_plain_rms)
        .number("Bias", |entry| number(entry.agreement.statistics.bias, 3))
        .number("rms", |entry| number(entry.agreement.statistics.rms, 4))
        .number("p", |entry| entry.p_value().map_or(String::new(), p_text))
        .when(baseline.is_some())
        .name("Test", |entry| match entry.p_value() {
            Some(p) if p < level => "better",
            Some(p) if p > 1.0 - level => "worse",
            Some(_) => "undecided",
            None if Some(&entry.id) == baseline => "baseline",
            None => "",
        })
        .when(baseline.is_some())
        .name("Proofs", |entry| soundness(entry.behaviour.soundness))
        .build();
    if !table.rows.is_empty() {
        document.table(table);
    }
}

/// What a reader of the full report needs to follow the ranking.
pub fn add_details(document: &mut Document, report: &ComparisonResult) {
    // The folds depend on the data alone, so every model has the same.
    if let Some(refit) = report.ranked().find_map(|entry| entry.refit.as_ref()) {
        document.paragraph(format!(
            "Each model is fitted {}, with {} left out in turn. The error is the rms of the \
             residuals{} at the rows left out. The other figures are for a fit to all the rows.",
            counted(refit.cross_validation.folds.len(), "time"),
            match refit.cross_validation.left_out {
                LeftOut::Sets => "whole data sets",
                LeftOut::TemperatureBlocks => "each block of temperature",
            },
            if report.weighted { " over u" } else { "" }
        ));
    }
    let rows = report
        .models
        .iter()
        .map(|entry| (entry, &entry.agreement, entry.behaviour.soundness));
    document.table(statistics(
        rows.filter(|(_, agreement, _)| agreement.statistics.n > 0),
    ));
    let changed = ShownTable::over(report.screening.iter().filter(|set| set.weight < 1.0))
        .text("Set", |set| brief(set.title()))
        .text("Outcome", |set| match set.kept {
            true => format!("kept, × {}", set.weight),
            false => "dropped".to_owned(),
        })
        .text("Reason", |set| set.reason())
        .build();
    if !changed.rows.is_empty() {
        document.subheading("Sets that were dropped or given less weight");
        document.table(changed);
    }
}

/// For each region, the models that have rows or proofs in it.
pub fn add_regions(document: &mut Document, report: &ComparisonResult) {
    for (index, region) in report.regions.iter().enumerate() {
        let parts = report.models.iter().map(|entry| {
            let part = &entry.regions[index];
            (entry, &part.agreement, part.soundness)
        });
        let table = statistics(parts.filter(|(_, agreement, soundness)| {
            agreement.statistics.n > 0 || *soundness != Soundness::Unchecked
        }));
        if !table.rows.is_empty() {
            document.subheading(format!("The {} region, {}", region.id, region.extent()));
            document.table(table);
        }
    }
}

/// It has the columns in which any model has a value.
fn statistics<'a>(
    rows: impl Iterator<Item = (&'a ModelStanding, &'a Agreement, Soundness)>,
) -> ShownTable {
    let figure =
        |value: Option<f64>, decimals| value.map_or(String::new(), |value| number(value, decimals));
    let mut table = ShownTable::over(rows)
        .text("Model", |(entry, ..)| {
            let mut cell = name(entry);
            cell.text += if entry.rank.is_none() { " (apart)" } else { "" };
            cell
        })
        .number("n", |(_, of, _)| of.statistics.n.to_string())
        .number("χ²", |(_, of, _)| {
            of.chi_square
                .map_or(String::new(), |sum| significant(sum, 4))
        })
        .number("Bias", |(_, of, _)| figure(of.statistics.bias, 4))
        .number("rms", |(_, of, _)| figure(of.statistics.rms, 4))
        .number("AAD %", |(_, of, _)| figure(of.statistics.aad_percent, 3))
        .number("Max |Eₙ|", |(_, of, _)| figure(of.statistics.max_en, 3))
        .number("Outside", |(_, of, _)| {
            figure(of.statistics.outside.map(|rows| rows as f64), 0)
        })
        .text("Proofs", |(.., found)| soundness(*found))
        .build();
    table.drop_empty_columns();
    table
}
