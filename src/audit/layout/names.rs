//! The roles that headings and `--column` give.

use crate::audit::options::Options;
use crate::audit::place::Axis;
use crate::audit::role::Role;
use crate::audit::table::{Column, label};
use crate::error::Result;
use crate::table::roles::{Rank, is_spread};
use crate::table::vocabulary::{COMPUTED, DIFFERENCE, MEASURED, MODELLED, SIGMA, SLOPE, is_among};
use crate::table::{self, Dimension, Field, Heading, LAST_RESORT, Rivals, Unfit, Unit, choice_for};
use crate::units::TemperatureUnit;

/// In a table of a standard, the values that bear its name are those of its equation.
const CALCULATED: [&str; 3] = [COMPUTED, MODELLED, "iapws eq"];
/// The recommended values of a standard stand for the measurements.
const RECOMMENDED: &str = "recommended rec";
/// In the order in which they take their columns.
const FIELDS: [(Role, Rivals); 7] = [
    (Role::Temperature, Rivals::First),
    (Role::Salinity, Rivals::First),
    (Role::Uncertainty, Rivals::First),
    (Role::Difference, Rivals::All),
    (Role::Recommended, Rivals::All),
    (Role::Calculated, Rivals::All),
    (Role::Sigma, Rivals::All),
];

/// Whether `source` is a table of σ with some salinity other than zero.
pub fn has_salt(source: &table::Table, options: &Options) -> bool {
    let columns = columns(source, options).unwrap_or_default();
    let fixed = columns.iter().filter_map(|column| column.fixed.salinity);
    let column = columns.iter().position(|c| c.role == Role::Salinity);
    let stated = column
        .into_iter()
        .flat_map(|c| source.records().filter_map(move |row| row.cell(c).value()));
    columns.iter().any(|column| column.role.is_sigma())
        && fixed.chain(stated).any(|salinity| salinity != 0.0)
}

pub fn columns(source: &table::Table, options: &Options) -> Result<Vec<Column>> {
    // To name one σ is to say that no other column is one.
    let is_sigma_chosen = choice_for(&options.columns, &Role::Sigma).is_some();
    let fields = FIELDS.map(|(role, rivals)| Field {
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
    let column = |(index, heading): (usize, &Heading)| Column {
        position: index + 1,
        heading: heading.clone(),
        role: assigned.role_of(index).copied().unwrap_or_default(),
        unit: heading.unit,
        ..Column::default()
    };
    let mut columns = Vec::from_iter(source.headings.iter().enumerate().map(column));
    if !is_sigma_chosen {
        label_grid(&mut columns, source, options);
    }
    find_second_temperatures(&mut columns);
    let has = |columns: &[Column], role| columns.iter().any(|column| column.role == role);
    let given = options
        .selection
        .temperature
        .filter(|_| !has(&columns, Role::Temperature));
    let has_salinity = options.salinity.is_some() || has(&columns, Role::Salinity);
    for column in columns.iter_mut().filter(|column| column.role.is_sigma()) {
        column.fixed.temperature = column.fixed.temperature.or(given.map(|t| t.kelvin()));
        // A table of seawater may give the σ of pure water beside its own.
        if has_salinity && column.heading.mentions("w water pure") {
            column.role = Role::Calculated;
            column.fixed.salinity = Some(0.0);
        }
    }
    Ok(columns)
}

fn rank(role: &Role, heading: &Heading) -> Option<Rank> {
    let by_name = || {
        role.quantity()
            .rank(heading)
            .filter(|rank| *rank < LAST_RESORT)
    };
    let fits = match role {
        Role::Temperature => return by_name(),
        Role::Salinity => return by_name().filter(|_| label(heading).is_none()),
        Role::Uncertainty => return by_name().filter(|_| !heading.mentions("dev deviation")),
        Role::Difference => is_difference(heading),
        Role::Recommended => is_sigma(heading) && is_measured(heading),
        Role::Calculated => is_sigma(heading) && !is_measured(heading) && is_calculated(heading),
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
fn label_grid(columns: &mut [Column], source: &table::Table, options: &Options) {
    if 2 * columns
        .iter()
        .filter_map(|column| label(&column.heading))
        .count()
        >= columns.len()
        && let Some(corner) = columns
            .get_mut(source.first_column)
            .filter(|c| c.role == Role::Other)
    {
        // A corner such as `t \ S` names both, and the first is that of the rows.
        corner.role = match corner.heading.words.first() {
            Some(word) if is_among(word, "s salinity") => Role::Salinity,
            Some(word) if !is_among(word, "t temp temperature") => Role::Other,
            _ => Role::Temperature,
        };
    }
    let has = |role| columns.iter().any(|column| column.role == role);
    let (axis, dimension, assumed) = match (has(Role::Temperature), has(Role::Salinity)) {
        (true, false) => (
            Axis::Salinity,
            Dimension::Salinity,
            Unit::Salinity(options.units.salinity.unwrap_or_default()),
        ),
        (false, true) => {
            let unit = options
                .units
                .temperature
                .unwrap_or(TemperatureUnit::Celsius);
            (
                Axis::Temperature,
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
            column.role = Role::Calculated;
            column.unit = column.unit.filter(|unit| matches!(unit, Unit::Sigma(_)));
        }
    }
}

/// A second temperature is a conversion of the first only if it states another unit.
fn find_second_temperatures(columns: &mut [Column]) {
    let Some(first) = columns
        .iter()
        .find(|c| c.role == Role::Temperature)
        .map(|c| c.unit)
    else {
        return;
    };
    for column in columns
        .iter_mut()
        .filter(|column| column.role == Role::Other)
    {
        if rank(&Role::Temperature, &column.heading).is_some()
            && column.unit.is_some()
            && column.unit != first
        {
            column.role = Role::SecondTemperature;
        }
    }
}
