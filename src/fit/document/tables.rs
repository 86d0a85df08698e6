//! The tables of `fit`.

use crate::fit::FitResult;
use crate::fit::diagnostics::ENTANGLED;
use crate::fit::estimate::Parameter;
use crate::fit::rows::SetOutcome;
use crate::report::document::{Cell, Document, Table, Tone};
use crate::report::parts::{brief, degrees, number};
use crate::report::task_result::Detail;
use crate::text::{counted, fixed, shortest, significant};

/// The most parameters whose correlations fit a terminal.
const NARROW: usize = 7;
/// The most sets that a terminal shows, and that a full report shows.
const SETS_IN_SUMMARY: usize = 20;
const SETS_IN_FULL: usize = 2000;
/// The most rows whose weights a full report lists.
const WEIGHTS_IN_FULL: usize = 1000;

pub fn parameters(fit: &FitResult) -> Table {
    Table::over(&fit.estimate.parameters)
        .text("Parameter", |p| p.name.clone())
        .number("Value", |p| match fit.estimate.rounded {
            true => shortest(p.value),
            false => significant(p.value, 10),
        })
        .number("Standard error", |p| {
            or_dash(p.standard_error.map(|error| significant(error, 3)))
        })
        .number("95 % from", |p| interval_end(p, |[low, _]| low))
        .number("to", |p| interval_end(p, |[_, high]| high))
        .build()
}

fn or_dash(text: Option<String>) -> String {
    text.unwrap_or_else(|| "–".to_owned())
}

/// An end of an interval, with two more digits than its width leaves certain.
fn interval_end(parameter: &Parameter, end_of: fn([f64; 2]) -> f64) -> String {
    or_dash(parameter.interval.map(|[low, high]| {
        let end = end_of([low, high]);
        let widths = (end / (high - low)).abs().min(1e7) as u32;
        let certain = widths.checked_ilog10().map_or(0, |log| log as usize + 1);
        significant(end, certain + 3)
    }))
}

/// The lower triangle of the correlation matrix.
pub fn add_correlations(document: &mut Document, fit: &FitResult, detail: Detail) {
    let names = &fit.estimate.parameter_names;
    let shown = names.len() > 1 && (detail == Detail::Full || names.len() <= NARROW);
    let Some(correlation) = fit.estimate.correlation.as_ref().filter(|_| shown) else {
        return;
    };
    let mut table = Table::over(1..names.len()).text("Correlation", |row| names[*row].clone());
    for (column, name) in names[..names.len() - 1].iter().enumerate() {
        table = table.number(name, move |row| match correlation[*row][column] {
            _ if column >= *row => String::new(),
            r if r.abs() > ENTANGLED => fixed(r, 7),
            r => fixed(r, 4),
        });
    }
    document.table(table.build());
}

pub fn statistics(fit: &FitResult) -> Table {
    let rows = [
        ("before", &fit.statistics_before),
        ("fitted", &fit.statistics),
    ];
    Table::over(rows)
        .text("Constants", |(label, _)| *label)
        .number("n", |(_, of)| of.n.to_string())
        .number("Bias", |(_, of)| number(of.bias, 4))
        .number("rms", |(_, of)| number(of.rms, 4))
        .number("AAD %", |(_, of)| number(of.aad_percent, 3))
        .number("Max |Eₙ|", |(_, of)| number(of.max_en, 3))
        .number("Outside", |(_, of)| number(of.outside.map(|n| n as f64), 0))
        .build()
}

pub fn add_sets(document: &mut Document, fit: &FitResult, detail: Detail) {
    let sets = &fit.screening;
    if sets.len() == 1 && fit.bins.is_none() && sets[0].weight == 1.0 {
        return;
    }
    let limit = match detail {
        Detail::Summary => SETS_IN_SUMMARY,
        Detail::Full => SETS_IN_FULL,
    };
    let shown = most_notable(sets, limit);
    let has_findings = sets.iter().any(|set| set.is_screened || set.discrepant);
    let has_offsets = fit.estimate.set_errors.is_some();
    let table = Table::over(shown.iter().copied())
        .text("Set", |set| title(fit, set))
        .number("n", |set| set.statistics.n.to_string())
        .number("Bias", |set| number(set.statistics.bias, 3))
        .number("Offset", |set| number(set.offset, 3))
        .when(has_offsets)
        .number("Weight %", |set| number(100.0 * set.weight_share, 1))
        .when(has_offsets)
        .text("Result", |set| match set.weight {
            0.0 => Cell::toned("dropped", Tone::Bad),
            _ if set.discrepant => Cell::toned("discrepant", Tone::Bad),
            1.0 => "kept".into(),
            weight => format!("kept, × {}", shortest(weight)).into(),
        })
        .when(has_findings)
        .text("Reason", |set| set.finding())
        .when(has_findings && detail == Detail::Full);
    document.subheading("Data sets");
    document.paragraph(match has_offsets {
        true => "The bias is a set's mean residual, and the offset is that mean with the weights of the fit. Both are in mN/m.",
        false => "The bias is a set's mean residual, in mN/m.",
    });
    document.table(table.build());
    if detail == Detail::Summary {
        // A terminal has no room for the reasons beside the names.
        let changed = shown.iter().filter(|set| is_changed(set));
        document.bullets(changed.map(|set| format!("{}: {}", title(fit, set), set.finding())));
    }
    if sets.len() > shown.len() {
        let more = counted(sets.len() - shown.len(), "more set");
        document.paragraph(format!("And {more}, all kept; --format json has them all."));
    }
}

fn title(fit: &FitResult, set: &SetOutcome) -> String {
    brief(fit.rows.data.sets[set.index].title())
}

/// Whether screening or the fit did more to `set` than to find it within the limit.
fn is_changed(set: &SetOutcome) -> bool {
    set.discrepant || set.is_screened && !set.reason.starts_with("within ")
}

/// In the order of the files: every set that is dropped or discrepant, and then up to `limit` in all,
/// of which the changed and the heaviest come first.
fn most_notable(sets: &[SetOutcome], limit: usize) -> Vec<&SetOutcome> {
    let (mut shown, mut others): (Vec<_>, Vec<_>) =
        sets.iter().partition(|set| set.discrepant || !set.kept);
    others.sort_by(|a, b| {
        (is_changed(b).cmp(&is_changed(a))).then(b.weight_share.total_cmp(&a.weight_share))
    });
    others.truncate(limit.saturating_sub(shown.len()).max(limit / 4));
    shown.extend(others);
    shown.sort_by_key(|set| set.index);
    shown
}

/// With these, any program for weighted least squares gives the same constants.
pub fn add_weights(document: &mut Document, fit: &FitResult) {
    document.subheading("The weights");
    if fit.statistics.n > WEIGHTS_IN_FULL {
        return document.paragraph("--format csv gives the weight of each row.");
    }
    document.paragraph(
        "Weighted least squares with these rows and weights gives the constants of this fit.",
    );
    let table = Table::over(fit.rows.used())
        .text("Set", |used| {
            brief(fit.rows.data.sets[used.row.set as usize].title())
        })
        .when(fit.screening.len() > 1)
        .number("T / K", |used| significant(used.row.temperature, 9))
        .number("S / (g/kg)", |used| {
            significant(used.row.point().salinity, 7)
        })
        .when(fit.model.is_saline())
        .number("σ / (mN/m)", |used| significant(used.row.sigma, 8))
        .number("Weight", |used| significant(used.weight, 6));
    document.table(table.build());
}

pub fn add_bins(document: &mut Document, fit: &FitResult) {
    let Some(bins) = &fit.bins else { return };
    let table = Table::over(bins)
        .number("t / °C, above", |bin| degrees(bin.range[0]))
        .number("up to", |bin| degrees(bin.range[1]))
        .number("n", |bin| bin.n.to_string())
        .number("Bias", |bin| number(bin.bias, 3))
        .number("Standard deviation", |bin| {
            number(bin.standard_deviation, 3)
        });
    document.subheading("Scatter of the residuals, in mN/m");
    document.table(table.build());
}

pub fn add_folds(document: &mut Document, fit: &FitResult) {
    let Some(found) = &fit.cross_validation else {
        return;
    };
    let table = Table::over(&found.folds)
        .text("Set", |fold| brief(fold.set.as_deref().unwrap_or("")))
        .when(found.folds.iter().any(|fold| fold.set.is_some()))
        .number("From t / °C", |fold| degrees(fold.range[0]))
        .number("to", |fold| degrees(fold.range[1]))
        .number("n", |fold| fold.n.to_string())
        .number("rms / (mN/m)", |fold| number(fold.rms, 4))
        .number("Weighted", |fold| number(fold.error, 3));
    document.subheading("Cross-validation: the error of each fold when it is left out");
    document.table(table.build());
}

pub fn files(fit: &FitResult) -> Table {
    Table::over(fit.files.iter().map(|file| &file.origin))
        .text("File", |file| file.file.clone())
        .text("SHA-256", |file| {
            file.sha256.as_deref().unwrap_or("built in").to_owned()
        })
        .build()
}
