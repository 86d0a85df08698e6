//! The options of every command that reads a data file.

use super::options::parsed;
use super::progress::with_progress;
use crate::analysis::import::{self, ColumnChoice, Need, Options, Scale, Uncertainty, Units};
use crate::base::error::{Error, Result};
use crate::base::units::{Salinity, SalinityUnit, SigmaUnit, TemperatureUnit};
use crate::catalogue::Catalogue;
use crate::data::dataset::Dataset;
use crate::engine::model::Model;

#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct UnitArgs {
    /// K, C or F
    #[arg(long, value_name = "UNIT", value_parser = parsed::<TemperatureUnit>)]
    pub temperature_unit: Option<TemperatureUnit>,
    /// mN/m, N/m, dyn/cm, mJ/m2 or lbf/ft, with an optional scale, as in "1e-4 N/m"
    #[arg(long, value_name = "UNIT", value_parser = parsed::<SigmaUnit>)]
    pub sigma_unit: Option<SigmaUnit>,
    /// g/kg (Reference Salinity), kg/kg or psu (Practical Salinity)
    #[arg(long, value_name = "UNIT", value_parser = parsed::<SalinityUnit>)]
    pub salinity_unit: Option<SalinityUnit>,
}

impl UnitArgs {
    pub fn units(&self) -> Units {
        Units {
            temperature: self.temperature_unit,
            sigma: self.sigma_unit,
            salinity: self.salinity_unit,
        }
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Data files")]
pub struct DataArgs {
    #[command(flatten)]
    pub units: UnitArgs,
    /// Give a column its role, as in sigma=gamma, temperature=1 or salinity=none; may be repeated
    #[arg(long, value_name = "ROLE=NAME_OR_NUMBER", value_parser = parsed::<ColumnChoice>)]
    column: Vec<ColumnChoice>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,
    /// The temperature scale of rows that state none: ITS-90 (default), IPTS-68 or IPTS-48
    #[arg(long, value_parser = parsed::<Scale>)]
    scale: Option<Scale>,
    /// The expanded uncertainty of rows that state none: 0.1 (mN/m) or 0.5%
    #[arg(long, value_name = "VALUE", value_parser = parsed::<Uncertainty>, allow_negative_numbers = true)]
    uncertainty: Option<Uncertainty>,
    /// The coverage factor of the uncertainties as given: 1 if standard, 2 if expanded
    #[arg(long, value_name = "K", value_parser = coverage_factor, allow_negative_numbers = true)]
    coverage_factor: Option<f64>,
}

impl DataArgs {
    pub fn options(&self, need: Need) -> Options {
        Options {
            need,
            units: self.units.units(),
            columns: self.column.clone(),
            sheet: self.sheet.clone(),
            scale: self.scale,
            uncertainty: self.uncertainty,
            coverage_factor: self.coverage_factor,
            ..Options::default()
        }
    }

    /// The flags that were given, each as it could be typed, for the record of a report.
    pub fn flags(&self) -> Vec<String> {
        let flags = [
            flag("temperature-unit", self.units.temperature_unit),
            flag("sigma-unit", self.units.sigma_unit),
            flag("salinity-unit", self.units.salinity_unit),
            flag("sheet", self.sheet.as_ref()),
            flag("scale", self.scale),
            flag("uncertainty", self.uncertainty),
            flag("coverage-factor", self.coverage_factor),
        ];
        let columns = self
            .column
            .iter()
            .map(|choice| flag("column", Some(choice)));
        columns.chain(flags).flatten().collect()
    }

    /// Reads measurements that are to be set against `model`.
    pub fn read(&self, files: &[String], model: &Model, catalogue: &Catalogue) -> Result<Dataset> {
        self.read_for(Need::Measurements, files, model, catalogue)
    }

    pub fn read_for(
        &self,
        need: Need,
        files: &[String],
        model: &Model,
        catalogue: &Catalogue,
    ) -> Result<Dataset> {
        read_with(&self.options(need), files, model, catalogue)
    }
}

/// Reads data files, with a progress bar if that takes long.
pub fn read_with(
    options: &Options,
    files: &[String],
    model: &Model,
    catalogue: &Catalogue,
) -> Result<Dataset> {
    with_progress("reading", |progress| {
        import::read(files, options, model, catalogue, progress)
    })
}

/// `--name value`, if there is a value.
pub fn flag(name: &str, value: Option<impl ToString>) -> Option<String> {
    let value = value?.to_string();
    let is_plain = |c: char| c.is_alphanumeric() || "%+-./=_".contains(c);
    Some(match value.chars().all(is_plain) {
        true => format!("--{name} {value}"),
        false => format!("--{name} '{}'", value.replace('\'', r"'\''")),
    })
}

/// `--salinity` in g/kg, if it was given and `model` takes one.
pub fn checked_salinity(model: &Model, given: Option<Salinity>) -> Result<Option<f64>> {
    match (model.is_saline(), given.map(Salinity::grams_per_kilogram)) {
        (true, Some(..0.0)) => {
            Err(Error::usage("--salinity is negative").with_remedy("give 0 or more"))
        }
        (true, salinity) => Ok(salinity),
        (false, None | Some(0.0)) => Ok(None),
        (false, Some(_)) => Err(Error::usage(format!("`{}` takes no salinity", model.id))
            .with_remedy("remove --salinity, or use the model `seawater`")),
    }
}

fn coverage_factor(text: &str) -> Result<f64, &'static str> {
    let factor = text
        .trim()
        .parse()
        .ok()
        .filter(|factor| (0.5..=20.0).contains(factor));
    factor
        .ok_or("give a number from 0.5 to 20: 1 for a standard uncertainty, 2 for an expanded one")
}
