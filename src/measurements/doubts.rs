//! Refuses what a table leaves open, where the wrong answer could let a bad row pass.

use std::collections::BTreeMap;
use std::ops::Range;

use super::need::Need;
use super::plan::{Plan, at_least_half};
use super::rivals::is_similar;
use super::store::{Measurements, Row};
use crate::error::{Error, Result};
use crate::table::names::named_columns;
use crate::table::vocabulary::DOUBTFUL;
use crate::table::{Role, Scale};
use crate::text::significant;

/// In mN/m. A smaller uncertainty is ordinary, even near the critical point, where σ is small.
const ORDINARY: f64 = 1.0;
/// An uncertainty that merely borrows the unit of σ cannot be this share of it.
const HUGE_SHARE: f64 = 0.25;
/// A figure is the row's deviation if they agree to the two decimals that a table prints, in mN/m, plus
/// this share of it. The share allows for a deviation from some other table of the same liquid.
const PRINTED: (f64, f64) = (0.011, 0.1);
/// In mN/m. Smaller figures could agree with the deviations by accident.
const TELLING: f64 = 0.1;
/// A large uncertainty is absurd if it is this many times every other of its data set.
const ABSURD: f64 = 10.0;
/// Besides one row, one in this many may have slipped. More are a second kind of measurement.
const RARE: usize = 10;

/// Fewer rows against time than this are no series.
pub const LEAST_READINGS: usize = 10;

/// What can be seen before the rows are read.
pub(super) fn check_table(plan: &Plan<'_>) -> Result<()> {
    check_unheaded(plan)?;
    check_time(plan)?;
    check_scale(plan)
}

/// Values like those of σ under no heading may be more rows, as in a second panel.
fn check_unheaded(plan: &Plan<'_>) -> Result<()> {
    let (table, value) = (plan.table, plan.rule.values[0]);
    let (named, role) = (
        named_columns(&table.headings),
        plan.job.options.need.value_role(),
    );
    if named.is_empty() || plan.job.choice(role).is_some() {
        return Ok(());
    }
    let known = plan.sample.iter().find_map(|row| row.cell(value).value());
    let width = table.sample().map(|row| row.len()).max().unwrap_or(0);
    let is_unheaded = |column: &usize| {
        *column >= table.width()
            || table.headings[*column].text.is_empty() && plan.unread.contains(column)
    };
    let is_like_a_value = |value: &f64| known.is_some_and(|known| is_similar(*value, known));
    let has_values = |column: &usize| table.values_of(*column).filter(is_like_a_value).count() > 1;
    let Some(column) = (named.start..width).filter(is_unheaded).find(has_values) else {
        return Ok(());
    };
    let (number, value) = (column + 1, value + 1);
    Err(table.ask(
        format!("column {number} has no heading, and its numbers could be more values"),
        format!("give it a heading; to read only column {value}, add --column {role}={value}"),
    ))
}

/// A time with no unit may be a time of day. Its rows are then separate checks, and no series.
fn check_time(plan: &Plan<'_>) -> Result<()> {
    let is_unclear = plan.seconds.is_none() && plan.job.choice(Role::Time).is_none();
    let may_be_series = is_unclear && plan.table.row_count >= LEAST_READINGS;
    let Some(column) = plan.column(Role::Time).filter(|_| may_be_series) else {
        return Ok(());
    };
    Err(plan.table.ask(
        format!(
            "{} has no unit, so it is unclear whether the rows are a series against time",
            plan.table.name_column(column)
        ),
        format!(
            "for elapsed seconds, add --column time={}; to judge each row alone, add --column time=none",
            column + 1
        ),
    ))
}

/// A text that names only an older scale may mean that its temperatures are on that.
fn check_scale(plan: &Plan<'_>) -> Result<()> {
    let table = plan.table;
    if plan.scale.is_some() || plan.column(Role::Scale).is_some() {
        return Ok(());
    }
    let about = table.preface.iter().chain(&table.sheet.about.caption);
    let texts = Vec::from_iter(about.map(String::as_str).chain([table.sheet.all_text()]));
    let after = |name: &str| {
        texts
            .iter()
            .find_map(|text| Some(&text[memchr::memmem::find(text.as_bytes(), name.as_bytes())?..]))
    };
    let older = after("IPTS").and_then(|rest| {
        let as_long_as = |name: &str| String::from_iter(rest.chars().take(name.len()));
        let mut names = ["IPTS-68", "IPTS-1968"].into_iter().map(as_long_as);
        names.find_map(|name| name.parse::<Scale>().ok())
    });
    match older.filter(|_| after("ITS-90").is_none()) {
        Some(scale) => Err(Error::data(format!(
            "the text mentions {scale}, but does not give the scale of these temperatures"
        ))
        .at_line(table.line())
        .with_remedy(format!(
            "add --scale {scale} to convert them, or --scale ITS-90"
        ))),
        None => Ok(()),
    }
}

/// Refuses a column of uncertainties that cannot be what it seems. `rows` are those of this table.
pub(super) fn check_uncertainties(
    plan: &Plan<'_>,
    data: &Measurements,
    rows: Range<usize>,
) -> Result<()> {
    let uncertainties = data.column(Role::Uncertainty);
    if plan.job.options.need != Need::Measurements || !uncertainties.exceeds(rows.start, TELLING) {
        return Ok(());
    }
    // A user who names the column has vouched for its values, but not for a unit that is left out.
    let is_named = plan.job.choice(Role::Uncertainty).is_some();
    let stated = rows
        .map(|index| data.row(index))
        .filter_map(|row| Some((row, row.uncertainty?)));
    if let Some(spread) = plan.quantity(Role::Sigma).and_then(|sigma| sigma.spread) {
        // As they are written, before a standard uncertainty is doubled.
        let expansion = plan.job.options.expansion(spread.coverage);
        let sample = stated
            .clone()
            .take(plan.sample.len())
            .map(|(row, u)| (row, u / expansion));
        let ask = |fault: &str, remedy: &str| {
            let cause = format!("{} {fault}", plan.table.name_column(spread.column));
            Err(plan.table.ask(
                cause,
                format!("{remedy}; to leave it out, add --column uncertainty=none"),
            ))
        };
        let share = if spread.is_stated { 1.0 } else { HUGE_SHARE };
        if at_least_half(
            sample
                .clone()
                .map(|(row, u)| u > ORDINARY.max(share * row.sigma.abs())),
        ) {
            return ask(
                "is too large for an uncertainty of σ",
                "put its unit in the heading, and check for unquoted decimal commas",
            );
        }
        let is_deviation = |(row, figure): (Row, f64)| {
            let deviation =
                (row.sigma - plan.job.guide.sigma(row.temperature, row.point().salinity)).abs();
            (figure - deviation).abs() < PRINTED.0 + PRINTED.1 * deviation
        };
        let is_doubtful = !is_named && plan.table.headings[spread.column].mentions(DOUBTFUL);
        if is_doubtful
            && sample.clone().any(|(_, u)| u > TELLING)
            && sample.clone().all(is_deviation)
        {
            return ask(
                "holds the deviation from the model, which is no uncertainty",
                "remove the column",
            );
        }
    }
    let may_have_slipped =
        !is_named && plan.job.options.uncertainty.is_none() && uncertainties.exceeds(0, ORDINARY);
    match may_have_slipped.then(|| absurd(stated)).flatten() {
        Some((row, usual)) => Err(slip(plan, row, usual)),
        None => Ok(()),
    }
}

/// A row whose uncertainty is absurd beside the others of its set, and the largest of those.
fn absurd(stated: impl Iterator<Item = (Row, f64)> + Clone) -> Option<(Row, f64)> {
    let mut sets: BTreeMap<u32, Vec<f64>> = BTreeMap::new();
    for (row, uncertainty) in stated.clone().filter(|(_, u)| *u > 0.0) {
        sets.entry(row.set).or_default().push(uncertainty);
    }
    sets.into_iter().find_map(|(set, mut values)| {
        values.sort_unstable_by(|a, b| b.total_cmp(a));
        let mut steps = values.windows(2).take(1 + values.len() / RARE);
        let usual = steps.find(|pair| pair[0] > ORDINARY && pair[0] >= ABSURD * pair[1])?[1];
        let (row, _) = stated
            .clone()
            .find(|(row, u)| row.set == set && *u > usual)?;
        Some((row, usual))
    })
}

fn slip(plan: &Plan<'_>, row: Row, usual: f64) -> Error {
    let [own, usual] = [row.uncertainty.unwrap_or_default(), usual].map(|u| significant(u, 4));
    let column = plan
        .column(Role::Uncertainty)
        .map_or("none".to_owned(), |c| (c + 1).to_string());
    Error::data(format!(
        "the uncertainty is {own} mN/m, but the other rows have at most {usual} mN/m"
    ))
    .at_line(row.line as usize)
    .with_remedy(format!(
        "correct the row, where a decimal comma may have moved the cells; if it is right, add \
             --column uncertainty={column}"
    ))
}
