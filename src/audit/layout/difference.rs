//! Finds how the difference is defined and, where no heading names them, the two columns it links.

use super::trials::{MAX_TRIED, MIN_ROWS, is_most, near, rows_where};
use crate::audit::notes::AuditNote;
use crate::audit::options::AuditOptions;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditTable, Convention};
use crate::table::Unit;

pub fn infer_difference(
    table: &mut AuditTable<'_>,
    options: &AuditOptions,
    notes: &mut Vec<AuditNote>,
) {
    let is_named = table.pair().is_some();
    let sigma_unit = (table.sigma_columns().next()).and_then(|column| table.columns[column].unit);
    let differences = candidates(table, AuditRole::Difference, options);
    let plain = without_difference(table, sigma_unit);
    let mut best: Option<(usize, AuditTable<'_>)> = None;
    for recommended in candidates(table, AuditRole::Recommended, options) {
        let mut base = plain.clone();
        give_role(&mut base, recommended, AuditRole::Recommended, sigma_unit);
        if !is_named && !is_most(near(&base, recommended), table) {
            continue;
        }
        for &difference in differences.iter().filter(|column| **column != recommended) {
            let mut trial = base.clone();
            give_role(&mut trial, difference, AuditRole::Difference, sigma_unit);
            trial.measure_digits();
            for convention in conventions() {
                trial.convention = convention;
                let rows = rows_where(&trial, |cells, place| trial.balances(cells, Some(place)));
                let is_best = best.as_ref().is_none_or(|(most, _)| rows > *most);
                if is_best && (is_named || is_proved(&trial, difference, rows)) {
                    best = Some((rows, trial.clone()));
                }
            }
        }
    }
    *table = best.map_or(plain, |(_, trial)| trial);
    if let Some(pair) = table.pair().filter(|_| !is_named) {
        notes.push(AuditNote::DifferenceByValues {
            recommended: table.name_column(pair.recommended),
            difference: table.name_column(pair.difference),
        });
    }
}

/// The usual one comes first.
fn conventions() -> impl Iterator<Item = Convention> {
    [false, true].into_iter().flat_map(|of_recommended| {
        [false, true].map(|reversed| Convention {
            reversed,
            of_recommended,
        })
    })
}

/// The columns that have `role`; or else, unless `--column` has spoken, those that might.
fn candidates(table: &AuditTable<'_>, role: AuditRole, options: &AuditOptions) -> Vec<usize> {
    if table.has(role) || options.columns.iter().any(|choice| choice.role == role) {
        return table.with_role(role).collect();
    }
    // `Δσ` heads uncertainties and differences alike.
    (0..table.columns.len().min(MAX_TRIED))
        .filter(|index| {
            matches!(
                table.columns[*index].role,
                AuditRole::Other | AuditRole::Uncertainty
            )
        })
        .collect()
}

fn without_difference<'t>(table: &AuditTable<'t>, sigma_unit: Option<Unit>) -> AuditTable<'t> {
    let mut plain = table.clone();
    for index in table.with_role(AuditRole::Difference) {
        plain.set_role(index, AuditRole::Other);
    }
    for index in table.with_role(AuditRole::Uncertainty) {
        plain.columns[index].unit = table.columns[index].unit.or(sigma_unit);
    }
    plain
}

/// The column keeps its own unit if that suits the role, and otherwise takes that of σ.
fn give_role(table: &mut AuditTable<'_>, index: usize, role: AuditRole, sigma_unit: Option<Unit>) {
    table.set_role(index, role);
    let column = &mut table.columns[index];
    column.unit = match column.unit {
        Some(Unit::Sigma(_)) => column.unit,
        Some(Unit::Percent) if role == AuditRole::Difference => column.unit,
        _ => sigma_unit,
    };
}

/// Whether the rows that balance are enough to show that an unnamed column is the difference. A
/// difference of zero shows nothing.
fn is_proved(trial: &AuditTable<'_>, difference: usize, balanced_rows: usize) -> bool {
    is_most(balanced_rows, trial)
        && MIN_ROWS
            <= rows_where(trial, |cells, place| {
                Some(cells[difference].value()? != 0.0 && trial.balances(cells, Some(place))?)
            })
}
