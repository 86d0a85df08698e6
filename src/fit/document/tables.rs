//! The figures of merit, and the tables of the residuals.

use crate::fit::cross_validation::{CrossValidation, LeftOut};
use crate::fit::diagnostics::{Criteria, ENTANGLED};
use crate::fit::outcome::FitOutcome;
use crate::model::fit_record::Weights;
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::parts::{self, brief, degrees, number};
use crate::text::{counted, fixed, shortest, significant};

/// The most sets that a table lists. The summary names every one that is dropped or discrepant.
pub const MOST_SETS: usize = 2000;

pub fn add_merit(document: &mut Document, fit: &FitOutcome) {
    let found = &fit.assessment;
    let chi_square = format!(
        "{}{} for {} of freedom; reduced, {}",
        significant(found.chi_square, 6),
        if found.weights == Weights::Equal {
            " (mN/m)²"
        } else {
            ""
        },
        counted(found.degrees_of_freedom, "degree"),
        significant(found.reduced_chi_square, 3)
    );
    let set_errors = found.set_errors.map(|errors| {
        let [offset, scatter] = [errors.offset, errors.scatter].map(|size| significant(size, 3));
        format!(
            "offsets of ω = {offset} mN/m beyond what they state, and a scatter of {scatter} mN/m"
        )
    });
    let coverage = (found
        .precision
        .as_ref()
        .filter(|_| found.bootstrap.is_none()))
    .map(|precision| format!("± {} standard errors", significant(precision.coverage, 4)));
    let Criteria { aicc, bic } = found.criteria;
    let figures = [
        ("Intervals", coverage),
        ("Errors of the sets", set_errors),
        ("χ²", Some(chi_square)),
        (
            "AICc, BIC",
            aicc.or(bic)
                .map(|_| format!("{}, {}", number(aicc, 2), number(bic, 2))),
        ),
        (
            "Cross-validation",
            cross_validation(&found.cross_validation),
        ),
        (
            "Autocorrelation",
            found.autocorrelation.map(|r| number(r, 2)),
        ),
        (
            "Starts",
            Some(format!(
                "{} of {} end here",
                found.starts_agreeing, found.starts
            )),
        ),
    ];
    document.facts(
        figures
            .into_iter()
            .filter_map(|(label, text)| Some((label, text?))),
    );
    if let Some(correlation) = found.correlation.as_ref().filter(|matrix| matrix.len() > 1) {
        document.table(correlations(&found.parameter_names, correlation));
    }
    document.paragraph("Residuals of the fitted rows, in mN/m:");
    let both = [
        ("before", &fit.statistics_before),
        ("fitted", &fit.statistics),
    ];
    let both = both.map(|(name, statistics)| (name.to_owned(), statistics));
    document.table(parts::statistics_table("Constants", both));
    if !fit.checks.is_empty() {
        document.table(parts::checks_table(&fit.checks));
    }
}

fn cross_validation(found: &CrossValidation) -> Option<String> {
    let (error, rms) = (significant(found.error?, 3), significant(found.rms?, 3));
    let left_out = match found.left_out {
        LeftOut::Sets => "folds of whole sets",
        LeftOut::TemperatureBlocks => "blocks of temperature",
    };
    Some(format!(
        "rms {rms} mN/m, weighted {error}; {} {left_out}",
        found.folds.len()
    ))
}

/// The lower triangle of the matrix.
fn correlations(names: &[String], correlation: &[Vec<f64>]) -> ShownTable {
    let mut table = ShownTable::over(1..names.len()).text("Correlation", |row| names[*row].clone());
    for (column, name) in names[..names.len() - 1].iter().enumerate() {
        table = table.number(name, move |row| match correlation[*row][column] {
            _ if column >= *row => String::new(),
            r if r.abs() > ENTANGLED => fixed(r, 7),
            r => fixed(r, 4),
        });
    }
    table.build()
}

pub fn add_sets(document: &mut Document, fit: &FitOutcome) {
    if matches!(&fit.sets[..], [only] if only.decision.reasons.is_empty()) {
        return;
    }
    let table = ShownTable::over(fit.sets.iter().take(MOST_SETS))
        .text("Set", |set| brief(set.decision.title()))
        .number("n", |set| set.statistics.n.to_string())
        .number("Offset", |set| {
            number(set.offset.or(set.statistics.bias), 3)
        })
        .number("Weight %", |set| number(100.0 * set.weight_share, 1))
        .text("Result", |set| match set.decision.weight {
            0.0 => ShownCell::toned("dropped", Tone::Bad),
            _ if set.discrepant => ShownCell::toned("discrepant", Tone::Bad),
            1.0 => "kept".into(),
            weight => format!("kept, × {}", shortest(weight)).into(),
        })
        .text("Reason", |set| set.finding());
    document.subheading("The part of each data set");
    document.paragraph(
        "The offset is a set's mean residual in mN/m, with the weights of the error model if it has any.",
    );
    document.table(table.build());
}

pub fn add_bins(document: &mut Document, fit: &FitOutcome) {
    let Some(bins) = &fit.bins else { return };
    let table = ShownTable::over(bins)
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
