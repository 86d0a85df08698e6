//! From the text of a model file to a model.

use std::path::Path;

use super::Catalogue;
use super::constants::{self, PURE_WATER};
use super::notes::ModelNote;
use super::published;
use super::regions::{RangeContext, temperature};
use crate::error::Result;
use crate::model::definition::Definition;
use crate::model::file::{Kind, ModelFile};
use crate::model::formula::Node;
use crate::model::{AcceptedTc, Model, TC};
use crate::notes::{Note, Notes};
use crate::units::SigmaUnit;

/// `folder` is where the file's own tables are. A built-in model has none.
pub fn resolve(
    catalogue: &Catalogue,
    id: &str,
    definition: &Definition,
    folder: Option<&Path>,
) -> Result<Model> {
    resolve_parsed(catalogue, id, definition, &definition.parse()?, folder)
}

/// The same for a file that has been parsed, and perhaps changed since.
pub fn resolve_parsed(
    catalogue: &Catalogue,
    id: &str,
    definition: &Definition,
    file: &ModelFile,
    folder: Option<&Path>,
) -> Result<Model> {
    let resolver = Resolver {
        catalogue,
        id,
        definition,
        file,
        folder,
    };
    let mut warnings = Notes::default();
    let mut model = resolver.equation(&mut warnings)?;
    resolver.refuse_stray_salinity(&model)?;
    resolver.add_published_values(&mut model)?;
    resolver.add_fit(&mut model)?;
    warnings.extend(unused_constants(&model));
    warnings.extend(resolver.misspelt_substance(&model)?);
    model.warnings = (warnings.into_iter().map(|note| note.at(id)))
        .chain(catalogue.departure.clone().map(Note::from))
        .collect();
    Ok(model)
}

/// A parsed file, and what it is read against.
struct Resolver<'a> {
    catalogue: &'a Catalogue,
    id: &'a str,
    definition: &'a Definition,
    file: &'a ModelFile,
    folder: Option<&'a Path>,
}

impl Resolver<'_> {
    /// The model without its published values or its fit.
    fn equation(&self, warnings: &mut Notes) -> Result<Model> {
        let (definition, file) = (self.definition, self.file);
        let substance = self.catalogue.substance(file.substance.get_ref())?;
        let water = self.pure_water()?;
        let accepted = self.accepted_tc()?;
        let default_tc = substance.critical_temperature.or(accepted);
        let (constants, formula) =
            constants::resolve(definition, file, default_tc, water.as_ref())?;
        let uses_that_of_substance =
            substance.critical_temperature.is_some() && formula.uses_slot(TC);
        let accepted_tc = accepted.map(|kelvin| AcceptedTc {
            kelvin,
            model_has_its_own: file.lists("Tc") || uses_that_of_substance,
        });
        let ranges = RangeContext {
            definition,
            file,
            substance: &substance,
            tc: constants[TC].value,
        };
        let (domain, uncertainty) = (ranges.domain(warnings)?, ranges.uncertainty()?);
        let words: Vec<&str> = file.formula.get_ref().split_whitespace().collect();
        Ok(Model {
            id: self.id.to_owned(),
            name: file.name.as_deref().unwrap_or(self.id).to_owned(),
            kind: file.kind,
            substance,
            source: file.source.clone(),
            formula_text: words.join(" "),
            formula,
            unit: self.unit()?,
            constants,
            accepted_tc,
            domain,
            uncertainty,
            tables: Vec::new(),
            fit: None,
            paths: self.catalogue.paths(),
            warnings: Notes::default(),
        })
    }

    /// The model that `sigma_w` stands for, if the formula has that name and is not water's own.
    fn pure_water(&self) -> Result<Option<Model>> {
        let is_water = self.folder.is_none() && self.id == "water";
        let formula = self.file.formula.get_ref();
        let mut words = formula.split(|c: char| !c.is_alphanumeric() && c != '_');
        (!is_water && words.any(|word| word == PURE_WATER))
            .then(|| self.catalogue.model("water"))
            .transpose()
    }

    fn accepted_tc(&self) -> Result<Option<f64>> {
        let Some(text) = &self.file.critical_temperature else {
            return Ok(None);
        };
        match temperature(self.definition, text)? {
            kelvin if constants::is_critical_temperature(kelvin) => Ok(Some(kelvin)),
            _ => Err(self.definition.mistake(
                text.span(),
                "this cannot be a critical temperature",
                "check the number and its unit",
            )),
        }
    }

    fn unit(&self) -> Result<SigmaUnit> {
        let Some(unit) = &self.file.unit else {
            return Ok(SigmaUnit::default());
        };
        (unit.get_ref().parse()).map_err(|error| self.definition.locate(error, unit.span()))
    }

    fn refuse_stray_salinity(&self, model: &Model) -> Result<()> {
        if model.is_saline() || !model.formula.any(&|node| *node == Node::Salinity) {
            return Ok(());
        }
        let substance = &model.substance.id;
        Err(self.definition.mistake(
            self.file.formula.span(),
            format!("the formula uses `S`, but `{substance}` has no salinity"),
            "write `substance = \"seawater\"`, or for another solution give `salinity_range`",
        ))
    }

    fn add_published_values(&self, model: &mut Model) -> Result<()> {
        for entry in &self.file.tables {
            let table = published::table(self.catalogue, entry, self.folder, model)?;
            model.tables.push(table);
            if let Some(folder) = self.folder {
                model.paths.push(folder.join(entry.file.get_ref()));
            }
        }
        for entry in &self.file.check_values {
            let table = published::check_value(self.definition, entry, model)?;
            model.tables.push(table);
        }
        if model.kind == Kind::Standard && model.tables.is_empty() {
            let cause = "a standard needs its published values";
            let remedy = "name its table under [[tables]], or remove `kind`";
            return Err(self.definition.mistake(0..0, cause, remedy));
        }
        Ok(())
    }

    fn add_fit(&self, model: &mut Model) -> Result<()> {
        if let Some(fit) = &self.file.fit {
            let record = fit.get_ref();
            (record.verify(model)).map_err(|error| self.definition.locate(error, fit.span()))?;
            model.fit = Some(record.clone().brought_up_to_date());
        }
        Ok(())
    }

    /// A warning if the substance is unknown, but its name is close to that of a known one.
    fn misspelt_substance(&self, model: &Model) -> Result<Option<ModelNote>> {
        if model.substance.known {
            return Ok(None);
        }
        let name = &model.substance.id;
        let similar = self.catalogue.similar_substance(name)?;
        Ok(similar.map(|similar| ModelNote::UnknownSubstance {
            name: name.clone(),
            similar,
        }))
    }
}

/// A warning if the file lists constants that its formula does not use.
fn unused_constants(model: &Model) -> Option<ModelNote> {
    let names: Vec<String> = (model.constants.iter().enumerate())
        .filter(|&(slot, _)| slot != TC && !model.formula.uses_slot(slot))
        .map(|(_, constant)| constant.name.clone())
        .collect();
    (!names.is_empty()).then_some(ModelNote::UnusedConstants { names })
}
