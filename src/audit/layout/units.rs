//! The unit of each column: from its heading, from a flag, or else the one that fits the equation.

use std::cmp::Reverse;

use itertools::Itertools;

use super::trials::{agreeing, is_most, near};
use crate::audit::notes::AuditNote;
use crate::audit::options::AuditOptions;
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
    let choices = unstated
        .iter()
        .map(|group| possible_units(&table.columns[group.columns[0]], group.role, options));
    // A tie goes to the first, which has the usual units.
    let trials = choices.multi_cartesian_product();
    let best = trials.min_by_key(|units| Reverse(adopt(table, &unstated, units)));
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
    let mut unstated = Vec::new();
    for role in [
        AuditRole::Temperature,
        AuditRole::Salinity,
        AuditRole::Sigma,
    ] {
        let columns: Vec<usize> = match role {
            AuditRole::Sigma => table.sigma_columns().collect(),
            _ => table.column(role).into_iter().collect(),
        };
        let quantity = role.quantity();
        for &index in &columns {
            let headed = table.columns[index]
                .unit
                .and_then(|unit| quantity.dimension()?.read(unit));
            table.columns[index].unit =
                options
                    .units
                    .stated(quantity, &table.describe_column(index), headed)?;
        }
        // Columns of σ with no unit of their own share that of another.
        let shared = columns.iter().find_map(|c| table.columns[*c].unit);
        for &index in &columns {
            table.columns[index].unit = table.columns[index].unit.or(shared);
        }
        if shared.is_none() && !columns.is_empty() {
            unstated.push(Unstated { role, columns });
        }
    }
    Ok(unstated)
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
