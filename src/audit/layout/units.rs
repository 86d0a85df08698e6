//! The unit of each column: from its heading, from a flag, or else the one that fits the equation.

use super::trials::{agreeing, is_most, near};
use crate::audit::notes::AuditNote;
use crate::audit::options::AuditOptions;
use crate::audit::place::Variable;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditColumn, AuditTable};
use crate::error::{Error, Result};
use crate::measurements::{SIGMA_UNITS, TEMPERATURE_UNITS};
use crate::table::Unit;
use crate::units::SalinityUnit;

/// Columns that share a unit which nothing states.
struct Unstated {
    role: AuditRole,
    columns: Vec<usize>,
}

/// How well some units bring a table to the equation. The fields are in order of importance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct UnitMatch {
    is_plausible: bool,
    agreeing_cells: usize,
    near_rows: usize,
}

/// The unit that the heading or a flag gives to a column with `role`, or else all that it can have.
pub fn possible_units(column: &AuditColumn, role: AuditRole, options: &AuditOptions) -> Vec<Unit> {
    let headed = column.heading.unit;
    let headed = headed.and_then(|unit| role.quantity().dimension()?.read(unit));
    match (headed.or(options.units.of(role.quantity())), role) {
        (Some(unit), _) => vec![unit],
        (None, AuditRole::Temperature) => TEMPERATURE_UNITS.to_vec(),
        (None, AuditRole::Salinity) => SalinityUnit::ALL.map(Unit::Salinity).to_vec(),
        (None, _) => SIGMA_UNITS.to_vec(),
    }
}

pub fn infer_units(
    table: &mut AuditTable<'_>,
    options: &AuditOptions,
    notes: &mut Vec<AuditNote>,
) -> Result<()> {
    let unstated = apply_stated_units(table, options)?;
    if unstated.is_empty() {
        return Ok(());
    }
    // Reversed, so that a tie goes to the usual units.
    let trials = combinations(table, &unstated, options).into_iter().rev();
    let best = trials.max_by_key(|units| adopt(table, &unstated, units));
    let best = best.unwrap_or_default();

    let (mut flags, mut readings) = (Vec::new(), Vec::new());
    for (group, unit) in unstated.iter().zip(&best) {
        flags.push(format!("--{}-unit", group.role));
        readings.push(format!("{} is read in {unit}", group.role.describe()));
    }
    let flags = flags.join(" and ");
    if !adopt(table, &unstated, &best).is_plausible {
        let id = &table.model.id;
        return Err(Error::data(format!(
            "a unit is not stated, and none brings the table near `{id}`"
        ))
        .with_remedy(format!("give {flags}; for another liquid, give --model")));
    }
    notes.push(AuditNote::InferredUnit { readings });
    Ok(())
}

/// Takes the units of headings and flags, and returns the columns that are left without one.
fn apply_stated_units(table: &mut AuditTable<'_>, options: &AuditOptions) -> Result<Vec<Unstated>> {
    let mut groups = Vec::new();
    for axis in Variable::BOTH {
        groups.push(Unstated {
            role: AuditRole::of_axis(axis),
            columns: table.axis_column(axis).into_iter().collect(),
        });
    }
    groups.push(Unstated {
        role: AuditRole::Sigma,
        columns: table.sigma_columns().collect(),
    });
    let mut unstated = Vec::new();
    for group in groups.into_iter().filter(|group| !group.columns.is_empty()) {
        for index in &group.columns {
            apply_flag(table, *index, options)?;
        }
        // Columns of σ with no unit of their own share that of another.
        let shared = group.columns.iter().find_map(|c| table.columns[*c].unit);
        for index in &group.columns {
            table.columns[*index].unit = table.columns[*index].unit.or(shared);
        }
        if shared.is_none() {
            unstated.push(group);
        }
    }
    Ok(unstated)
}

fn apply_flag(table: &mut AuditTable<'_>, index: usize, options: &AuditOptions) -> Result<()> {
    let column = &table.columns[index];
    let quantity = column.role.quantity();
    let headed = column
        .unit
        .and_then(|unit| quantity.dimension()?.read(unit));
    table.columns[index].unit =
        (options.units).stated(quantity, &table.describe_column(index), headed)?;
    Ok(())
}

/// Every way to give a unit to each group.
fn combinations(
    table: &AuditTable<'_>,
    groups: &[Unstated],
    options: &AuditOptions,
) -> Vec<Vec<Unit>> {
    let mut combinations = vec![Vec::new()];
    for group in groups {
        let units = possible_units(&table.columns[group.columns[0]], group.role, options);
        let mut longer = Vec::new();
        for start in &combinations {
            for unit in &units {
                longer.push([&start[..], &[*unit]].concat());
            }
        }
        combinations = longer;
    }
    combinations
}

/// Gives each group its unit, and says how the table then fits.
fn adopt(table: &mut AuditTable<'_>, groups: &[Unstated], units: &[Unit]) -> UnitMatch {
    for (group, unit) in groups.iter().zip(units) {
        for index in &group.columns {
            table.columns[*index].unit = Some(*unit);
        }
    }
    let near_rows = table.sigma_columns().map(|sigma| near(table, sigma)).max();
    let near_rows = near_rows.unwrap_or(0);
    UnitMatch {
        is_plausible: is_most(near_rows, table),
        agreeing_cells: table.sigma_columns().map(|c| agreeing(table, c)).sum(),
        near_rows,
    }
}
