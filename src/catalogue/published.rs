//! Reads the tables and check values that a model file names.

use std::collections::HashSet;
use std::path::Path;

use super::Catalogue;
use super::reference_table::{ReferenceRow, ReferenceTable};
use super::regions::temperature;
use crate::error::Result;
use crate::model::definition::Definition;
use crate::model::file::{CheckValueEntry, FigureCheck, Kind, ModelFile, TableEntry};
use crate::model::{Model, PublishedDifference, PublishedRow, PublishedTable};
use crate::paths::report_name;
use crate::units::printed::Printed;

/// `folder` is where the file's own tables are. A built-in model has none.
pub fn add(
    catalogue: &Catalogue,
    definition: &Definition,
    file: &ModelFile,
    folder: Option<&Path>,
    model: &mut Model,
) -> Result<()> {
    for entry in &file.tables {
        model.tables.push(table(catalogue, entry, folder, model)?);
        model
            .paths
            .extend(folder.map(|folder| folder.join(entry.file.get_ref())));
    }
    for entry in &file.check_values {
        model.tables.push(check_value(definition, entry, model)?);
    }
    if model.kind == Kind::Standard && model.tables.is_empty() {
        let cause = "a standard needs its published values";
        let remedy = "name its table under [[tables]], or remove `kind`";
        return Err(definition.mistake(0..0, cause, remedy));
    }
    Ok(())
}

fn table(
    catalogue: &Catalogue,
    entry: &TableEntry,
    folder: Option<&Path>,
    model: &Model,
) -> Result<PublishedTable> {
    let name = entry.file.get_ref();
    let table = ReferenceTable::parse(match (name.strip_prefix('@'), folder) {
        (None, Some(folder)) => Definition::read(&folder.join(name))?,
        (built_in, _) => catalogue.file(built_in.unwrap_or(name))?,
    })?;
    // With recommended values in the table, a lost difference column must not go unnoticed.
    let has_differences = table.has("difference_mN_m") || table.has("uncertainty_mN_m");
    let (mut rows, mut seen) = (Vec::new(), HashSet::new());
    for row in table.rows() {
        let kelvin = row.kelvin()?;
        let salinity = match model.is_saline() || table.has("S_g_kg") {
            true => row.number("S_g_kg")?.value(),
            false => 0.0,
        };
        if !seen.insert([kelvin, salinity].map(f64::to_bits)) {
            return Err(row.mistake("this point is in the table twice"));
        }
        rows.push(PublishedRow {
            line: row.line(),
            kelvin,
            // Pure water's check values stand in the table of seawater, beside salinities.
            salinity: if model.is_saline() { salinity } else { 0.0 },
            difference: has_differences.then(|| difference(row)).transpose()?,
            calculated: row.number(entry.column.as_deref().unwrap_or("calculated_mN_m"))?,
        });
    }
    let file = report_name(Path::new(name.trim_start_matches('@')));
    Ok(PublishedTable {
        check: entry.check,
        citation: entry.citation.clone().unwrap_or_else(|| file.clone()),
        file,
        rows,
    })
}

fn difference(row: ReferenceRow<'_>) -> Result<PublishedDifference> {
    Ok(PublishedDifference {
        recommended: row.number("sigma_mN_m")?,
        printed: row.number("difference_mN_m")?,
    })
}

/// One entry of `[[check_values]]`, as a table of one row.
fn check_value(
    definition: &Definition,
    entry: &CheckValueEntry,
    model: &Model,
) -> Result<PublishedTable> {
    // The digits as written set the tolerance, so the text is read and not the parsed number.
    let span = entry.sigma.span();
    let Some(calculated) = Printed::parse(&definition.text[span.clone()].replace('_', "")) else {
        let remedy = "write it like 71.9722";
        return Err(definition.mistake(span, "this is not a finite decimal", remedy));
    };
    if entry.salinity.is_some_and(f64::is_finite) != model.is_saline() {
        let cause = "this check value does not fit the substance";
        let remedy = "give `salinity` in g/kg for seawater, and for nothing else";
        return Err(definition.mistake(span, cause, remedy));
    }
    Ok(PublishedTable {
        check: FigureCheck::CheckValues,
        citation: (entry.citation.clone()).unwrap_or_else(|| "the model file".to_owned()),
        file: report_name(Path::new(&definition.name)),
        rows: vec![PublishedRow {
            line: definition.line_of(span.start),
            kelvin: temperature(definition, &entry.temperature)?,
            salinity: entry.salinity.unwrap_or(0.0),
            calculated,
            difference: None,
        }],
    })
}
