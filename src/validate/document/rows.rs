//! The tables of single rows: the worst few, and all that a report lists.
//!
//! A column appears only if it says something, which keeps the tables narrow enough for A4.

use super::labels::Labels;
use crate::model::domain::RangeStatus;
use crate::report::columns::ShownColumns;
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::parts::{brief, number};
use crate::table::Role;
use crate::text::{counted, fixed, significant};
use crate::units::{Amount, celsius};
use crate::validate::conformity::{DecisionRule, Statement};
use crate::validate::digits::as_in_file;
use crate::validate::report::ValidationResult;
use crate::validate::rows::{JudgedRow, JudgedRows, RowVerdict};

/// Beyond this many rows, only CSV and JSON have them all.
const MAX_ROWS: usize = 2000;
/// A report of more rows than that lists this many of the worst…
const WORST_OF_MANY: usize = 1000;
/// …and this many of the first that are unjudged.
const UNJUDGED_OF_MANY: usize = 200;
/// The decimals of what is computed: the model's σ, the residual, Eₙ and a combined U.
const DECIMALS: usize = 3;

/// The worst of the rows that fail, `limit` at most, and narrow enough for a terminal.
pub fn add_worst(document: &mut Document, result: &ValidationResult, limit: usize) {
    let (rows, failed) = (&result.rows, result.counts().failed);
    if failed == 0 {
        return;
    }
    let worst = rows.worst(failed.min(limit));
    document.paragraph(match worst.len() {
        shown if shown < failed => format!("The worst {shown} of the {failed} rows that fail:"),
        1 => "The row that fails:".to_owned(),
        shown => format!("The worst {shown} rows, which all fail:"),
    });
    let columns = with_line(
        ShownTable::over(worst.iter().map(|index| rows.get(*index))),
        rows,
    );
    let columns =
        with_measurement(columns, rows).number("Residual", |row| number(row.residual, DECIMALS));
    document.table(with_judgement(columns, rows).build());
    if rows.tolerance.is_some() {
        document.note("U combines data and model. P is the probability that the row conforms.");
    }
}

/// The indices of the rows that a report lists, in the order of the files.
pub fn listed(rows: &JudgedRows) -> Vec<usize> {
    let all = 0..rows.data.len();
    if all.len() <= MAX_ROWS {
        return all.collect();
    }
    let unjudged = all.filter(|index| rows.get(*index).verdict == RowVerdict::Unjudged);
    let mut listed: Vec<usize> = unjudged.take(UNJUDGED_OF_MANY).collect();
    listed.extend(rows.worst(WORST_OF_MANY));
    listed.sort_unstable();
    listed.dedup();
    listed
}

pub fn add_listed(
    document: &mut Document,
    result: &ValidationResult,
    listed: &[usize],
    labels: &Labels<'_>,
) {
    if listed.is_empty() {
        return;
    }
    let (rows, data, dates) = (&result.rows, &result.rows.data, &result.logbook.dates);
    let shared_model_uncertainty = shared_model_uncertainty(rows, listed);
    let mut columns = with_line(
        ShownTable::over(listed.iter().map(|index| rows.get(*index))),
        rows,
    )
    .text("Data set", |row| brief(rows.set_title(row)))
    .when(result.sets.count() > data.files.len())
    .number("Date", |row| brief(&dates.text(data, row.index)))
    .when(dates.any() && !has_one_date(result));
    for label in &labels.in_rows {
        columns = columns.text(&label.heading, |row| {
            label.get(row.index).unwrap_or_default().to_owned()
        });
    }
    let columns = with_measurement(columns, rows)
        .number("n", |row| {
            number(data.column(Role::Count).get(row.index), 0)
        })
        .when(data.column(Role::Count).any())
        .number("U data", |row| {
            as_in_file(data, &row.data, Role::Uncertainty, row.data.uncertainty)
        })
        .when(result.sets.all.without_data_uncertainty < data.len())
        .number("σ model", |row| number(row.model_sigma, DECIMALS))
        .number("U model", |row| number(row.model_uncertainty, DECIMALS))
        .when(shared_model_uncertainty.is_none() && rows.tolerance.is_none())
        .number("Residual", |row| number(row.residual, DECIMALS))
        .text("Range", |row| row.range_status.to_string())
        .when(result.counts().valid() < data.len());
    if !document.is_record {
        document.heading("Rows");
    }
    document.table(with_judgement(columns, rows).build());
    document.note(caption(result, listed.len(), shared_model_uncertainty));
    labels.add_tables(document, data, listed);
}

/// The opening then states it.
fn has_one_date(result: &ValidationResult) -> bool {
    result.logbook.history.day_count() == 1 && result.latest_check().is_some()
}

fn caption(result: &ValidationResult, listed: usize, model_uncertainty: Option<String>) -> String {
    let rows = &result.rows;
    let salinity = if rows.model().is_saline() {
        ", S is in g/kg"
    } else {
        ""
    };
    let mut sentences = vec![format!(
        "σ, U and the residual are in mN/m{salinity}, and t is on ITS-90. Each U is an expanded \
         uncertainty, at about 95 %."
    )];
    sentences.extend(model_uncertainty.map(|u| format!("That of the model is {u} in every row.")));
    if rows.tolerance.is_some() {
        sentences.push(
"The column U combines data and model. P is the probability that the true error is within the \
             tolerance, for a normal error with a standard deviation of U/2.".to_owned());
    }
    if listed < rows.data.len() {
        sentences.push(format!(
            "Of {}, these are {listed}: the worst, and the first of any that are unjudged. The JSON and CSV have them all.",
            counted(rows.data.len(), "row"),
        ));
    }
    sentences.join(" ")
}

/// The model's U as it would be shown, if that is the same in all the `listed` rows.
fn shared_model_uncertainty(rows: &JudgedRows, listed: &[usize]) -> Option<String> {
    let mut texts = listed
        .iter()
        .map(|index| Some(significant(rows.get(*index).model_uncertainty?, 3)));
    let first = texts.next()??;
    texts
        .all(|text| text.as_ref() == Some(&first))
        .then_some(first)
}

fn with_line<'r, Rows: Iterator<Item = JudgedRow>>(
    columns: ShownColumns<'r, Rows, ShownCell>,
    rows: &'r JudgedRows,
) -> ShownColumns<'r, Rows, ShownCell> {
    columns
        .text("File", |row| brief(rows.file_name(row)))
        .when(rows.data.files.len() > 1)
        .number("Line", |row| row.data.line.to_string())
}

fn with_measurement<'r, Rows: Iterator<Item = JudgedRow>>(
    columns: ShownColumns<'r, Rows, ShownCell>,
    rows: &'r JudgedRows,
) -> ShownColumns<'r, Rows, ShownCell> {
    let data = &rows.data;
    columns
        .number("t / °C", |row| {
            as_in_file(
                data,
                &row.data,
                Role::Temperature,
                celsius(row.data.temperature),
            )
        })
        .number("S", |row| significant(row.data.point().salinity, 5))
        .when(rows.model().is_saline())
        .number("σ", |row| {
            as_in_file(data, &row.data, Role::Sigma, row.data.sigma)
        })
}

fn with_judgement<'r, Rows: Iterator<Item = JudgedRow>>(
    columns: ShownColumns<'r, Rows, ShownCell>,
    rows: &'r JudgedRows,
) -> ShownColumns<'r, Rows, ShownCell> {
    let columns = match rows.tolerance {
        None => columns.number("Eₙ", |row| number(row.en, DECIMALS)),
        Some(tolerance) => columns
            .number("Tolerance", |row| {
                number(row.assessment.map(|it| it.tolerance), DECIMALS)
            })
            .when(matches!(tolerance.amount, Amount::Percent(_)))
            .number("U", |row| {
                number(row.assessment.map(|it| it.uncertainty), DECIMALS)
            })
            .number("P / %", probability),
    };
    columns.text("Result", verdict_cell)
}

/// No measurement gives certainty, so the per cent is never rounded to 100 or to 0.
fn probability(row: &JudgedRow) -> String {
    let chance = row.assessment.and_then(|it| it.probability());
    match chance.map(|chance| 100.0 * chance) {
        None => number(None, 0),
        Some(99.9..) => ">99.9".to_owned(),
        Some(..0.1) => "<0.1".to_owned(),
        Some(percent) => fixed(percent, 1),
    }
}

/// One result, in the words of the rule that was chosen.
pub fn verdict_cell(row: &JudgedRow) -> ShownCell {
    let statement = row.assessment.map(|row| (row.rule, row.statement()));
    match (row.verdict, statement) {
        _ if row.is_unsettled => ShownCell::toned("FAIL: not settled", Tone::Bad),
        (RowVerdict::Unjudged, _) if row.range_status == RangeStatus::OutOfRange => {
            ShownCell::toned("unjudged", Tone::Bad)
        }
        (RowVerdict::Unjudged, _) => ShownCell::toned("unjudged", Tone::Muted),
        (RowVerdict::Pass, Some((_, Statement::ConditionalPass))) => {
            ShownCell::toned("conditional pass", Tone::Good)
        }
        (_, Some((_, Statement::ConditionalPass))) => {
            ShownCell::toned("FAIL: in guard band", Tone::Bad)
        }
        (_, Some((DecisionRule::Simple, Statement::ConditionalFail))) => {
            ShownCell::toned("conditional FAIL", Tone::Bad)
        }
        (verdict, _) => ShownCell::verdict(verdict == RowVerdict::Pass),
    }
}
