//! Refuses a flag or a column that the method would ignore, and a flag that cannot be right for all
//! the rows that it serves.

use super::equation::{Reading, Setup};
use super::options::{ReduceOptions, RiseMethod};
use super::readings::ReadingSheet;
use super::row::Reduced;
use crate::error::{Error, Result};
use crate::measurements::Measurements;
use crate::table::Role;
use crate::text::significant;
use crate::units::{SNAP, Span};

/// Over this many kelvin, the density of a liquid changes by less than 0.1 %.
const ONE_TEMPERATURE: f64 = 1.0;

pub fn check(options: &ReduceOptions, data: &Measurements) -> Result<()> {
    let method = options.method();
    for flag in options.given() {
        if let Some(other) = only_method_of(&flag).filter(|other| *other != method) {
            return Err(
                Error::usage(format!("the {method} method does not use --{flag}"))
                    .with_remedy(format!("give --method {other}, or remove it")),
            );
        }
    }
    let is_stated = options.uncertainties.u_temperature.is_some()
        || data.uncertainty_of(Role::Temperature).any();
    if options.uncertainties.include_slope == Some(true) && !is_stated {
        return Err(
            Error::usage("--include-slope needs the uncertainty of the temperature")
                .with_remedy("add --u-temperature, as in 0.02K, or a column `u(T) (K)`"),
        );
    }
    match method {
        RiseMethod::Absolute if data.column(Role::AmbientHeight).any() => {
            Err(ignored_column(data, "ambient_height", RiseMethod::TwoZone))
        }
        RiseMethod::Absolute if data.rows().any(|row| row.reference_temperature.is_some()) => Err(
            ignored_column(data, "reference_temperature", RiseMethod::Relative),
        ),
        _ => Ok(()),
    }
}

/// The method that uses `flag`, if only one does.
fn only_method_of(flag: &str) -> Option<RiseMethod> {
    match flag.trim_start_matches("u-").split_once('-')? {
        ("ambient", _) => Some(RiseMethod::TwoZone),
        ("reference", _) | ("two", "density") => Some(RiseMethod::Relative),
        _ => None,
    }
}

fn ignored_column(data: &Measurements, column: &str, used_by: RiseMethod) -> Error {
    Error::data(format!(
        "the absolute method would ignore the column {column}"
    ))
    .in_file(&data.files[0].name)
    .with_remedy(format!(
        "give --method {used_by}; or, to ignore it, --column {column}=none"
    ))
}

/// `--density` is one figure, and so holds at one temperature.
pub fn check_one_density(sheet: &ReadingSheet, rows: &[Reduced]) -> Result<()> {
    let options = &sheet.options;
    if options.density.is_none() {
        return Ok(());
    }
    let mut served = Vec::new();
    for row in rows {
        let Reading { zone, setup, .. } = sheet.reading(row.index)?;
        if sheet.data.column(Role::Density).get(row.index).is_none() {
            served.push(zone.kelvin);
        }
        match setup {
            Setup::TwoZone(ambient) if options.ambient.ambient_density.is_none() => {
                served.push(ambient.kelvin);
            }
            Setup::Relative(reference)
                if options.applied().two_density
                    && options.reference.reference_density.is_none()
                    && reference.zone.density == options.density =>
            {
                served.push(reference.zone.kelvin);
            }
            _ => {}
        }
    }
    let width = Span::covering(served).map_or(0.0, Span::width);
    if width <= ONE_TEMPERATURE + SNAP {
        return Ok(());
    }
    let width = significant(width, 4);
    let cause = format!("--density is one figure, but it would serve temperatures {width} K apart");
    Err(Error::usage(cause).with_remedy(
        "give each row its own in a column `density (kg/m3)`, and the other zone its own with \
         --ambient-density or --reference-density",
    ))
}

/// `--reference-height` is one reading, of one liquid in one capillary. Several sets may share it
/// only if none has a reference reading of its own.
pub fn check_one_reference(sheet: &ReadingSheet, rows: &[Reduced]) -> Result<()> {
    let (Some(_), Some(first)) = (sheet.options.reference.reference_height, rows.first()) else {
        return Ok(());
    };
    let conditions = |row: &Reduced| {
        let set = sheet.has_reference_rows().then_some(row.set_index);
        let kelvin = sheet.reference_temperature(row.index);
        (set, sheet.diameter(row.index), row.salinity, kelvin)
    };
    let Some(other) = rows.iter().find(|row| conditions(row) != conditions(first)) else {
        return Ok(());
    };
    let cause = "--reference-height is one reading, but this row has another set, capillary, \
                 salinity or reference temperature than the first";
    let error = Error::data(cause).in_file(&sheet.data.files[0].name);
    Err(error.at_line(other.line as usize).with_remedy(
        "give each its own row at the reference temperature, and remove --reference-height; or \
         choose the rows of one with --where",
    ))
}
