//! The roles that headings and `--column` give.

use crate::audit::options::AuditOptions;
use crate::audit::place::Variable;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditColumn, label};
use crate::error::Result;
use crate::table::roles::{Rank, is_spread};
use crate::table::vocabulary::{COMPUTED, DIFFERENCE, MEASURED, MODELLED, SIGMA, SLOPE, is_among};
use crate::table::{
    self, Dimension, Heading, LAST_RESORT, Rivals, Unfit, Unit, Wanted, choice_for,
};
use crate::units::TemperatureUnit;

/// In a table of a standard, the values that bear its name are those of its equation.
const CALCULATED: [&str; 3] = [COMPUTED, MODELLED, "iapws eq"];
/// The recommended values of a standard stand for the measurements.
const RECOMMENDED: &str = "recommended rec";
/// In the order in which they take their columns.
const FIELDS: [(AuditRole, Rivals); 7] = [
    (AuditRole::Temperature, Rivals::First),
    (AuditRole::Salinity, Rivals::First),
    (AuditRole::Uncertainty, Rivals::First),
    (AuditRole::Difference, Rivals::All),
    (AuditRole::Recommended, Rivals::All),
    (AuditRole::Calculated, Rivals::All),
    (AuditRole::Sigma, Rivals::All),
];

/// Whether `source` is a table of σ with some salinity other than zero.
pub fn has_salt(source: &table::Table, options: &AuditOptions) -> bool {
    let columns = columns(source, options).unwrap_or_default();
    let fixed = columns.iter().filter_map(|column| column.fixed.salinity);
    let column = columns.iter().position(|c| c.role == AuditRole::Salinity);
    let stated = column
        .into_iter()
        .flat_map(|c| source.records().filter_map(move |row| row.cell(c).value()));
    columns.iter().any(|column| column.role.is_sigma())
        && fixed.chain(stated).any(|salinity| salinity != 0.0)
}

pub fn columns(source: &table::Table, options: &AuditOptions) -> Result<Vec<AuditColumn>> {
    // To name one σ is to say that no other column is one.
    let is_sigma_chosen = choice_for(&options.columns, &AuditRole::Sigma).is_some();
    let fields = FIELDS.map(|(role, rivals)| Wanted {
        role,
        rank: if is_sigma_chosen && role.is_sigma() {
            |_, _| None
        } else {
            rank
        },
        is_required: false,
        rivals,
    });
    let assigned = table::assign(source, &fields, &options.columns).map_err(Unfit::into_error)?;
    if let Some(role) = assigned.unmet.first()
        && let Some(selector) = choice_for(&options.columns, role)
    {
        return Err(table::no_such_column(source, role, selector));
    }
    let column = |(index, heading): (usize, &Heading)| AuditColumn {
        position: index + 1,
        heading: heading.clone(),
        role: assigned.role_of(index).copied().unwrap_or_default(),
        unit: heading.unit,
        ..AuditColumn::default()
    };
    let mut columns = Vec::from_iter(source.headings.iter().enumerate().map(column));
    if !is_sigma_chosen {
        label_grid(&mut columns, source, options);
    }
    find_second_temperatures(&mut columns);
    let has = |columns: &[AuditColumn], role| columns.iter().any(|column| column.role == role);
    let given = options
        .selection
        .temperature
        .filter(|_| !has(&columns, AuditRole::Temperature));
    let has_salinity = options.salinity.is_some() || has(&columns, AuditRole::Salinity);
    for column in columns.iter_mut().filter(|column| column.role.is_sigma()) {
        column.fixed.temperature = column.fixed.temperature.or(given.map(|t| t.kelvin()));
        // A table of seawater may give the σ of pure water beside its own.
        if has_salinity && column.heading.mentions("w water pure") {
            column.role = AuditRole::Calculated;
            column.fixed.salinity = Some(0.0);
        }
    }
    Ok(columns)
}

fn rank(role: &AuditRole, heading: &Heading) -> Option<Rank> {
    let by_name = || {
        role.quantity()
            .rank(heading)
            .filter(|rank| *rank < LAST_RESORT)
    };
    let fits = match role {
        AuditRole::Temperature => return by_name(),
        AuditRole::Salinity => return by_name().filter(|_| label(heading).is_none()),
        AuditRole::Uncertainty => return by_name().filter(|_| !heading.mentions("dev deviation")),
        AuditRole::Difference => is_difference(heading),
        AuditRole::Recommended => is_sigma(heading) && is_measured(heading),
        AuditRole::Calculated => {
            is_sigma(heading) && !is_measured(heading) && is_calculated(heading)
        }
        _ => is_sigma(heading) && !is_measured(heading) && !is_calculated(heading),
    };
    fits.then_some(0)
}

fn is_measured(heading: &Heading) -> bool {
    heading.says(MEASURED) || heading.says(RECOMMENDED)
}

fn is_calculated(heading: &Heading) -> bool {
    CALCULATED.iter().any(|words| heading.mentions(words))
}

fn is_difference(heading: &Heading) -> bool {
    (heading.mentions(DIFFERENCE) || is_subtraction(heading))
        && matches!(heading.unit, None | Some(Unit::Sigma(_) | Unit::Percent))
        && !heading.mentions("std standard")
}

/// As in `σ_calc − σ_exp`.
fn is_subtraction(heading: &Heading) -> bool {
    let text = heading.text.to_lowercase();
    let without_powers = text.replace("-1", "").replace("−1", "");
    is_calculated(heading)
        && without_powers.contains(['-', '−', '–'])
        && (is_measured(heading) || text.matches(['σ', 'γ']).count() > 1)
}

/// Whether a column holds σ itself. Its slopes and its uncertainty are headed by σ too.
fn is_sigma(heading: &Heading) -> bool {
    let is_about_sigma = match heading.unit {
        Some(unit) => matches!(unit, Unit::Sigma(_)),
        None => heading.mentions(SIGMA) || heading.consists_of(&CALCULATED),
    };
    let is_slope =
        heading.mentions(SLOPE) || heading.mentions("derivative") || heading.text.contains('∂');
    is_about_sigma
        && !is_slope
        && !is_spread(heading)
        && !is_difference(heading)
        && !heading.mentions("ref reference")
}

/// In a grid, each column of σ is headed by its salinity, or by its temperature.
fn label_grid(columns: &mut [AuditColumn], source: &table::Table, options: &AuditOptions) {
    if 2 * columns
        .iter()
        .filter_map(|column| label(&column.heading))
        .count()
        >= columns.len()
        && let Some(corner) = columns
            .get_mut(source.first_column)
            .filter(|c| c.role == AuditRole::Other)
    {
        // A corner such as `t \ S` names both, and the first is that of the rows.
        corner.role = match corner.heading.words.first() {
            Some(word) if is_among(word, "s salinity") => AuditRole::Salinity,
            Some(word) if !is_among(word, "t temp temperature") => AuditRole::Other,
            _ => AuditRole::Temperature,
        };
    }
    let has = |role| columns.iter().any(|column| column.role == role);
    let (axis, dimension, assumed) = match (has(AuditRole::Temperature), has(AuditRole::Salinity)) {
        (true, false) => (
            Variable::Salinity,
            Dimension::Salinity,
            Unit::Salinity(options.units.salinity.unwrap_or_default()),
        ),
        (false, true) => {
            let unit = options
                .units
                .temperature
                .unwrap_or(TemperatureUnit::Celsius);
            (
                Variable::Temperature,
                Dimension::Temperature,
                Unit::Temperature(unit),
            )
        }
        _ => return,
    };
    // A line such as `S / (g/kg)` may stand above the labels. One with more words is a caption.
    let title = source
        .title()
        .map(Heading::parse)
        .filter(|title| title.words.len() <= 2);
    let above = title.and_then(|title| dimension.read(title.unit?));
    for column in columns {
        if let Some(label) = label(&column.heading)
            && let Some(unit) = dimension.read(label.unit.or(above).unwrap_or(assumed))
        {
            column.fixed[axis] = Some(unit.convert(label.value));
            column.role = AuditRole::Calculated;
            column.unit = column.unit.filter(|unit| matches!(unit, Unit::Sigma(_)));
        }
    }
}

/// A second temperature is a conversion of the first only if it states another unit.
fn find_second_temperatures(columns: &mut [AuditColumn]) {
    let Some(first) = columns
        .iter()
        .find(|c| c.role == AuditRole::Temperature)
        .map(|c| c.unit)
    else {
        return;
    };
    for column in columns
        .iter_mut()
        .filter(|column| column.role == AuditRole::Other)
    {
        if rank(&AuditRole::Temperature, &column.heading).is_some()
            && column.unit.is_some()
            && column.unit != first
        {
            column.role = AuditRole::SecondTemperature;
        }
    }
}
