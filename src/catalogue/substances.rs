//! Reads `substances/*.toml` and the tables that they name.

use serde::Deserialize;
use toml::Spanned;

use super::Catalogue;
use super::reference_table::ReferenceTable;
use super::regions::temperature;
use crate::error::Result;
use crate::model::substance::{Recommended, Repair, Substance};
use crate::text::nearest;
use crate::units::Span;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SubstanceFile {
    name: String,
    #[serde(default)]
    aliases: Vec<String>,
    solvent: Option<String>,
    #[serde(rename = "Tc")]
    critical_temperature: Option<f64>,
    triple_point: Option<Spanned<String>>,
    salinity_range: Option<[f64; 2]>,
    recommended: Option<String>,
    repairs: Option<String>,
}

impl Catalogue {
    /// The substance called `name`, in any letter case. An unknown one has only that name.
    pub(crate) fn substance(&self, name: &str) -> Result<Substance> {
        let wanted = as_id(name);
        if self.stems("substances")?.contains(&wanted) {
            return self.known_substance(&wanted);
        }
        for (id, names) in self.substance_names()? {
            if names.iter().any(|name| as_id(name) == wanted) {
                return self.known_substance(&id);
            }
        }
        let name = name.trim().to_owned();
        Ok(Substance {
            id: name.clone(),
            name,
            ..Substance::default()
        })
    }

    /// The id of each built-in substance, with every name that it goes by.
    pub(crate) fn substance_names(&self) -> Result<Vec<(String, Vec<String>)>> {
        let names = |id: String| {
            let file: SubstanceFile = self.file(&format!("substances/{id}.toml"))?.parse()?;
            Ok((id.clone(), [vec![id], file.aliases].concat()))
        };
        self.stems("substances")?.into_iter().map(names).collect()
    }

    /// The known substance that `name` may be a misspelling of.
    pub(super) fn similar_substance(&self, name: &str) -> Result<Option<String>> {
        let ids = self.stems("substances")?;
        Ok(nearest(name, ids.iter().map(String::as_str)).map(str::to_owned))
    }

    fn known_substance(&self, id: &str) -> Result<Substance> {
        let mut substance = self.read_substance(id)?;
        if let Some(solvent) = &substance.solvent {
            let solvent = self.read_substance(solvent)?;
            substance.critical_temperature = substance
                .critical_temperature
                .or(solvent.critical_temperature);
            substance.triple_point = substance.triple_point.or(solvent.triple_point);
        }
        Ok(substance)
    }

    fn read_substance(&self, id: &str) -> Result<Substance> {
        let definition = self.file(&format!("substances/{id}.toml"))?;
        let file: SubstanceFile = definition.parse()?;
        if file.recommended.is_none() && file.solvent.is_none() {
            let remedy = "name its table, as in `recommended = \"water.csv\"`";
            return Err(definition.mistake(
                0..0,
                "the substance has no recommended values",
                remedy,
            ));
        }
        let recommended = match &file.recommended {
            Some(name) => recommended(&self.table(name)?)?,
            None => Vec::new(),
        };
        let repairs = match &file.repairs {
            Some(name) => repairs(&self.table(name)?)?,
            None => Vec::new(),
        };
        Ok(Substance {
            id: id.to_owned(),
            name: file.name,
            known: true,
            solvent: file.solvent,
            critical_temperature: file.critical_temperature,
            triple_point: file
                .triple_point
                .map(|text| temperature(&definition, &text))
                .transpose()?,
            salinities: file
                .salinity_range
                .map(|[low, high]| Span::closed(low, high)),
            recommended,
            repairs,
        })
    }

    fn table(&self, name: &str) -> Result<ReferenceTable> {
        ReferenceTable::parse(self.file(&format!("tables/{name}"))?)
    }
}

/// `Heavy water` as `heavy-water`.
fn as_id(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '_'], "-")
}

fn recommended(table: &ReferenceTable) -> Result<Vec<Recommended>> {
    let mut values: Vec<Recommended> = Vec::new();
    for row in table.rows() {
        let kelvin = row.kelvin()?;
        if values.last().is_some_and(|last| kelvin <= last.kelvin) {
            return Err(row.mistake("this row is repeated or out of order"));
        }
        let uncertainty = row.number("uncertainty_mN_m")?;
        if uncertainty.value() <= 0.0 {
            return Err(row.mistake("the uncertainty is not above zero"));
        }
        values.push(Recommended {
            line: row.line(),
            kelvin,
            sigma: row.number("sigma_mN_m")?,
            uncertainty,
        });
    }
    Ok(values)
}

fn repairs(table: &ReferenceTable) -> Result<Vec<Repair>> {
    let mut repairs = Vec::new();
    for row in table.rows() {
        repairs.push(Repair {
            temperature: row.kelvin()?,
            column: row.text("column")?.to_owned(),
            our_copy: row.text("our_copy")?.to_owned(),
            adopted: row.text("adopted")?.to_owned(),
            confirmed: row.text("confirmed")? == "yes",
            basis: row.text("basis")?.to_owned(),
        });
    }
    Ok(repairs)
}
