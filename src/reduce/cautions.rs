//! What is doubtful about a reduction, though not wrong.

use std::collections::HashSet;

use super::equation::Setup;
use super::inputs::Input;
use super::options::Method;
use super::readings::Sheet;
use super::report::Reduction;
use super::row::Reduced;
use crate::measurements::ColumnRecord;
use crate::notes::Notes;
use crate::report::parts::degrees;
use crate::table::Role;
use crate::text::{counted, significant};

/// No clean sample is this far from its model, as a fraction; a slip of a unit or of 2 is.
const FAR_FROM_MODEL: f64 = 0.2;
/// Below this ratio of height to diameter, gravity flattens the meniscus.
const LEAST_RISE_IN_DIAMETERS: f64 = 5.0;
/// Over this many kelvin, the density of a liquid changes by less than 0.1 %.
const ONE_TEMPERATURE: f64 = 1.0;
/// In K. Water boils here at 1 atm, so a hotter liquid is under pressure, or under its own vapour.
const BOILING_POINT: f64 = 373.12;
/// The inputs whose uncertainty usually dominates.
const MAJOR_INPUTS: [Input; 3] = [Input::Height, Input::Diameter, Input::ReferenceSigma];

pub fn cautions(reduction: &Reduction) -> Notes {
    let mut warnings = Notes::default();
    let Sheet { model, data, .. } = &reduction.sheet;
    warnings.extend(model.warnings.iter().chain(data.warnings.iter()));
    if let left_out @ 1.. = data.len() - reduction.rows.len() {
        warnings.push(format!(
            "--from and --to leave out {}",
            counted(left_out, "row")
        ));
    }
    warnings.extend(unread_columns(reduction));
    warnings.extend(far_from_model(reduction));
    warnings.extend(wide_capillary(reduction));
    warnings.extend(gas_is_not_air(reduction));
    warnings.extend(overridden_flags(reduction));
    warnings.extend(shared_reference(reduction));
    warnings.extend(constant_density(reduction));
    warnings.extend(incomplete_budget(reduction));
    warnings.extend(uncounted_temperature(reduction));
    warnings
}

/// The rows that a caution is about.
struct Affected<'r> {
    first: &'r Reduced,
    /// "line 4", or "3 rows, the first on line 4".
    place: String,
}

fn affected(rows: &[Reduced], test: impl Fn(&Reduced) -> bool) -> Option<Affected<'_>> {
    let mut chosen = rows.iter().filter(|row| test(row));
    let first = chosen.next()?;
    let place = match 1 + chosen.count() {
        1 => format!("line {}", first.line),
        count => format!(
            "{}, the first on line {}",
            counted(count, "row"),
            first.line
        ),
    };
    Some(Affected { first, place })
}

fn unread_columns(reduction: &Reduction) -> Option<String> {
    let unread = reduction
        .sheet
        .data
        .columns_of(0)
        .iter()
        .filter(|column| column.role.is_none());
    let names: Vec<String> = unread.map(ColumnRecord::name).collect();
    (!names.is_empty()).then(|| {
        format!(
            "σ is computed without {}; if a column bears on it, give its role with --column",
            names.join(", ")
        )
    })
}

fn ratio_to_model(row: &Reduced) -> f64 {
    row.model_sigma.map_or(1.0, |model| row.sigma / model)
}

fn far_from_model(reduction: &Reduction) -> Option<String> {
    let Affected { first, place } = affected(&reduction.rows, |row| {
        (ratio_to_model(row) - 1.0).abs() > FAR_FROM_MODEL
    })?;
    Some(format!(
        "{place}: σ is {} times that of `{}`; check the method, the unit of the height, and that the diameter is not a radius",
        significant(ratio_to_model(first), 3),
        reduction.sheet.model.id
    ))
}

fn wide_capillary(reduction: &Reduction) -> Option<String> {
    let Affected { place, .. } = affected(&reduction.rows, |row| {
        reduction.reading(row).is_some_and(|reading| {
            matches!(reading.setup, Setup::Absolute)
                && reading.zone.height.abs() < LEAST_RISE_IN_DIAMETERS * reading.diameter
        })
    })?;
    Some(format!(
        "{place}: the rise is under {LEAST_RISE_IN_DIAMETERS} diameters, so the meniscus is not the spherical cap that the equations assume"
    ))
}

fn gas_is_not_air(reduction: &Reduction) -> Option<String> {
    let Affected { first, place } = affected(&reduction.rows, |row| {
        reduction.corrections().air && row.temperature > BOILING_POINT
    })?;
    Some(format!(
        "{place}: at {} °C the gas over the liquid is not air at 1 atm, which --air subtracts; in its place, give --density as that of the liquid minus that of the gas",
        degrees(first.temperature)
    ))
}

fn overridden_flags(reduction: &Reduction) -> Vec<String> {
    let Sheet { options, data, .. } = &reduction.sheet;
    let (ambient, reference) = (options.ambient, options.reference);
    let mut flags = Vec::new();
    if options.diameter.is_some() && data.column(Role::Diameter).any() {
        flags.push("diameter");
    }
    if options.contact_angle.is_some() && data.column(Role::ContactAngle).any() {
        flags.push("contact-angle");
    }
    if options.density.is_some() && data.column(Role::Density).any() {
        flags.push("density");
    }
    if ambient.ambient_height.is_some() && data.column(Role::AmbientHeight).any() {
        flags.push("ambient-height");
    }
    if ambient.ambient_temperature.is_some() && data.column(Role::AmbientTemperature).any() {
        flags.push("ambient-temperature");
    }
    if reference.reference_temperature.is_some()
        && data.rows().any(|row| row.reference_temperature.is_some())
    {
        flags.push("reference-temperature");
    }
    if reference.reference_sigma.is_some() && data.rows().any(|row| row.reference_sigma.is_some()) {
        flags.push("reference-sigma");
    }
    let mut flags: Vec<String> = flags.iter().map(|flag| format!("--{flag}")).collect();
    for input in Input::ALL {
        let is_in_file = input
            .role()
            .is_some_and(|role| data.uncertainty_of(role).any());
        if is_in_file && options.uncertainties.of(input).is_some() {
            flags.push(input.uncertainty_flag());
        }
    }
    flags.iter().map(|flag| overridden_flag(flag)).collect()
}

fn overridden_flag(flag: &str) -> String {
    format!("the file has its own values for {flag}, so the flag counts only where a cell is empty")
}

fn shared_reference(reduction: &Reduction) -> Option<String> {
    reduction.sheet.options.reference.reference_height?;
    let mut capillaries = HashSet::new();
    for row in &reduction.rows {
        capillaries.insert((row.set_index, reduction.reading(row)?.diameter.to_bits()));
    }
    let count = capillaries.len();
    (count > 1).then(|| format!(
        "one --reference-height serves {count} sets or capillaries; without it, each takes its own row at the reference temperature"
    ))
}

fn constant_density(reduction: &Reduction) -> Option<String> {
    reduction.sheet.options.density?;
    let first = reduction.rows.first()?.temperature;
    let mut rows = reduction.rows.iter();
    let varies = rows.any(|row| (row.temperature - first).abs() > ONE_TEMPERATURE);
    let spans_zones = reduction.method() == Method::TwoZone
        && reduction.sheet.options.ambient.ambient_density.is_none();
    (varies || spans_zones).then(|| {
        "--density is one figure, but the liquid is at several temperatures; a `density` column and --ambient-density follow them".to_owned()
    })
}

fn incomplete_budget(reduction: &Reduction) -> Option<String> {
    reduction.rows.first()?;
    if !reduction.has_uncertainty() {
        return Some("σ has no uncertainty, because no input has one; give --u-height, --u-diameter and the like".to_owned());
    }
    let Affected { first, place } = affected(&reduction.rows, |row| {
        !missing_flags(reduction, row).is_empty()
    })?;
    let flags = missing_flags(reduction, first).join(" and ");
    Some(format!("{place}: U is likely too small without {flags}"))
}

fn missing_flags(reduction: &Reduction, row: &Reduced) -> Vec<String> {
    let exact = reduction.exact_among(&MAJOR_INPUTS, row);
    exact.into_iter().map(Input::uncertainty_flag).collect()
}

/// `validate` takes U to include all that an error in temperature does to σ.
fn uncounted_temperature(reduction: &Reduction) -> Option<String> {
    let is_counted = reduction.sheet.options.uncertainties.include_slope;
    let Affected { first, .. } = affected(&reduction.rows, |row| {
        row.uncertainty.is_some()
            && !(is_counted && reduction.temperature_uncertainty(row).is_some())
    })?;
    let remedy = match reduction.temperature_uncertainty(first) {
        Some(_) => {
            "add --include-slope, or give `validate` the CSV with --temperature-uncertainty column"
        }
        None => "count it with --u-temperature and --include-slope",
    };
    Some(format!(
        "U leaves out the effect of the temperature's uncertainty on σ, which `validate` takes it to include; {remedy}"
    ))
}
