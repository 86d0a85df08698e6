//! Infers the roles that the headings leave open, from how the numbers fit the equation.

use std::cmp::Reverse;

use super::difference::infer_difference;
use super::trials::{MAX_TRIED, MIN_ROWS, agreeing, is_most, near, rows_where};
use super::units::{infer_units, possible_units};
use crate::audit::cells::AuditCell;
use crate::audit::notes::AuditNote;
use crate::audit::options::AuditOptions;
use crate::audit::place::Variable;
use crate::audit::role::AuditRole;
use crate::audit::table::AuditTable;
use crate::error::{Error, Result};
use crate::units::Salinity;

/// Completes the layout of `table`, which holds a sample of its rows. False if it is no table of σ.
pub fn infer(
    table: &mut AuditTable<'_>,
    options: &AuditOptions,
    notes: &mut Vec<AuditNote>,
) -> Result<bool> {
    table.measure_digits();
    if table.model.is_saline() {
        let given = options.salinity.map(Salinity::grams_per_kilogram);
        for column in &mut table.columns {
            column.fixed.salinity = column.fixed.salinity.or(given);
        }
    }
    if table.has(AuditRole::Salinity) && options.salinity.is_some() && has_roles(table) {
        return Err(
            Error::usage("the table has its own salinities").with_remedy("remove --salinity")
        );
    }
    if !has_roles(table) && !find_roles(table, options, notes) {
        return Ok(false);
    }
    if table.has(AuditRole::Temperature) && options.selection.temperature.is_some() {
        notes.push(AuditNote::OwnTemperatures);
    }
    check_salinity(table)?;
    infer_units(table, options, notes)?;
    prefer_exact_temperature(table);
    classify_sigmas(table);
    infer_difference(table, options, notes);
    Ok(true)
}

/// Whether a table has a temperature and a σ.
pub fn has_roles(table: &AuditTable<'_>) -> bool {
    let has_temperature = table.has(AuditRole::Temperature)
        || table.columns.iter().any(|c| c.fixed.temperature.is_some());
    has_temperature && table.sigma_columns().next().is_some()
}

/// Finds, with no help from the headings, two columns that the equation links to their last digit.
fn find_roles(
    table: &mut AuditTable<'_>,
    options: &AuditOptions,
    notes: &mut Vec<AuditNote>,
) -> bool {
    let sigmas = candidates(table, AuditRole::is_sigma);
    let mut links = Vec::new();
    for temperature in candidates(table, |role| role == AuditRole::Temperature) {
        let mut trial = table.clone();
        trial.set_role(temperature, AuditRole::Temperature);
        for &sigma in sigmas.iter().filter(|sigma| **sigma != temperature) {
            let rows = most_linked_rows(&mut trial, temperature, sigma, options);
            if rows >= MIN_ROWS && is_most(rows, table) {
                links.push((Reverse(rows), temperature, sigma));
            }
        }
    }
    let Some((_, temperature, sigma)) = links.into_iter().min() else {
        return false;
    };
    table.set_role(temperature, AuditRole::Temperature);
    table.set_role(sigma, AuditRole::Calculated);
    notes.push(AuditNote::ColumnsByEquation {
        temperature: table.name_column(temperature),
        sigma: table.name_column(sigma),
    });
    true
}

/// The columns whose role `is_wanted`, or else those that have no role.
fn candidates(table: &AuditTable<'_>, is_wanted: fn(AuditRole) -> bool) -> Vec<usize> {
    let tried = 0..table.columns.len().min(MAX_TRIED);
    let named: Vec<usize> = (tried.clone())
        .filter(|index| is_wanted(table.columns[*index].role))
        .collect();
    if !named.is_empty() {
        return named;
    }
    tried
        .filter(|index| table.columns[*index].role == AuditRole::Other)
        .collect()
}

/// How many rows the equation links in two columns, in the units that suit them best.
fn most_linked_rows(
    trial: &mut AuditTable<'_>,
    temperature: usize,
    sigma: usize,
    options: &AuditOptions,
) -> usize {
    let mut most = 0;
    for unit in possible_units(&trial.columns[temperature], AuditRole::Temperature, options) {
        trial.columns[temperature].unit = Some(unit);
        for unit in possible_units(&trial.columns[sigma], AuditRole::Sigma, options) {
            trial.columns[sigma].unit = Some(unit);
            most = most.max(rows_where(trial, |cells, place| {
                Some(has_two_digits(&cells[sigma]) && trial.agrees(sigma, cells, place)?)
            }));
        }
    }
    most
}

/// A column of zeros would agree with anything that is small in its unit.
fn has_two_digits(cell: &AuditCell<'_>) -> bool {
    let digits = cell.text.bytes().filter(u8::is_ascii_digit);
    digits.skip_while(|digit| *digit == b'0').count() >= 2
}

/// A table has salt only for a model of seawater, which in turn needs a salinity.
fn check_salinity(table: &AuditTable<'_>) -> Result<()> {
    let id = &table.model.id;
    let fixed: Vec<f64> = (table.sigma_columns())
        .filter_map(|column| table.columns[column].fixed.salinity)
        .collect();
    let column = table.axis_column(Variable::Salinity);
    if table.model.is_saline() {
        if column.is_some() || !fixed.is_empty() {
            return Ok(());
        }
        return Err(
            Error::data(format!("`{id}` needs a salinity, and this table has none")).with_remedy(
                "add --salinity, as in --salinity 35, or --column salinity=NAME_OR_NUMBER",
            ),
        );
    }
    let stated = (table.rows.iter()).filter_map(|row| row.cells.get(column?)?.value());
    if stated.chain(fixed).any(|salinity| salinity != 0.0) {
        let error = Error::data(format!("the table has salinities, but `{id}` takes none"));
        return Err(error.with_remedy(match column {
            Some(_) => "use --model seawater; or, if the column is something else, add --column salinity=none",
            None => "use --model seawater",
        }));
    }
    Ok(())
}

/// Of two columns of temperature, σ was computed at the one that is not a rounded conversion.
fn prefer_exact_temperature(table: &mut AuditTable<'_>) {
    let Some(mut first) = table.axis_column(Variable::Temperature) else {
        return;
    };
    for second in Vec::from_iter(table.with_role(AuditRole::SecondTemperature)) {
        let mut trial = table.clone();
        trial.set_role(first, AuditRole::SecondTemperature);
        trial.set_role(second, AuditRole::Temperature);
        if agreeing_cells(&trial) > agreeing_cells(table) {
            *table = trial;
            first = second;
        }
    }
    // One that seldom agrees is some other temperature.
    for second in Vec::from_iter(table.with_role(AuditRole::SecondTemperature)) {
        if !is_most(agreeing(table, second), table) {
            table.set_role(second, AuditRole::Other);
        }
    }
}

fn agreeing_cells(table: &AuditTable<'_>) -> usize {
    let columns = (table.sigma_columns()).chain(table.with_role(AuditRole::SecondTemperature));
    columns.map(|column| agreeing(table, column)).sum()
}

/// Decides of each σ with no qualifier whether it is calculated or recommended. Only the first
/// recommended one is kept.
fn classify_sigmas(table: &mut AuditTable<'_>) {
    let mut plain: Vec<usize> = table.with_role(AuditRole::Sigma).collect();
    plain.sort_by_cached_key(|column| Reverse(agreeing(table, *column)));
    for column in plain {
        let role = role_of_plain_sigma(table, column);
        table.set_role(column, role);
    }
    let surplus: Vec<usize> = table.with_role(AuditRole::Recommended).skip(1).collect();
    for column in surplus {
        table.set_role(column, AuditRole::Other);
    }
}

/// It is the equation's, unless another column is, or a difference needs a recommended σ.
fn role_of_plain_sigma(table: &AuditTable<'_>, column: usize) -> AuditRole {
    let lacks_recommended = !table.has(AuditRole::Recommended);
    let is_last_open = table.with_role(AuditRole::Sigma).nth(1).is_none();
    // A column for pure water beside it does not count as another.
    let lacks_calculated = table
        .with_role(AuditRole::Calculated)
        .all(|other| table.columns[other].fixed.salinity == Some(0.0));
    let nine_in_ten_agree = 10 * agreeing(table, column) >= 9 * table.rows.len();
    let heading = &table.columns[column].heading;
    let is_in_other_unit = table.column(AuditRole::Calculated).is_some_and(|other| {
        let other = &table.columns[other].heading;
        other.words == heading.words
            && other.fillers == heading.fillers
            && other.unit != heading.unit
    });
    if lacks_recommended && is_last_open && table.has(AuditRole::Difference) {
        AuditRole::Recommended
    } else if lacks_calculated || nine_in_ten_agree || is_in_other_unit {
        AuditRole::Calculated
    } else if lacks_recommended && is_most(near(table, column), table) {
        AuditRole::Recommended
    } else {
        AuditRole::Other
    }
}
