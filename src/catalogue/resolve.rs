//! From the text of a model file to a model.

use std::path::Path;

use itertools::Itertools;

use super::Catalogue;
use super::constants::{self, PURE_WATER};
use super::notes::ModelNote;
use super::published;
use super::regions::{RangeContext, temperature};
use crate::error::Result;
use crate::model::definition::Definition;
use crate::model::file::ModelFile;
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
    let mut warnings = Notes::default();
    let substance = catalogue.substance(file.substance.get_ref())?;
    let is_water = folder.is_none() && id == "water";
    let water = (!is_water && mentions_pure_water(file))
        .then(|| catalogue.model("water"))
        .transpose()?;
    let accepted = accepted_tc(definition, file)?;
    let default_tc = substance.critical_temperature.or(accepted);
    let (constants, formula) = constants::resolve(definition, file, default_tc, water.as_ref())?;
    let uses_that_of_substance = substance.critical_temperature.is_some() && formula.uses_slot(TC);
    let ranges = RangeContext {
        definition,
        file,
        substance: &substance,
        tc: constants[TC].value,
    };
    let mut model = Model {
        domain: ranges.domain(&mut warnings)?,
        uncertainty: ranges.uncertainty()?,
        id: id.to_owned(),
        name: file.name.as_deref().unwrap_or(id).to_owned(),
        kind: file.kind,
        substance,
        source: file.source.clone(),
        formula_text: file.formula.get_ref().split_whitespace().join(" "),
        formula,
        unit: unit(definition, file)?,
        constants,
        accepted_tc: accepted.map(|kelvin| AcceptedTc {
            kelvin,
            model_has_its_own: file.lists("Tc") || uses_that_of_substance,
        }),
        tables: Vec::new(),
        fit: None,
        paths: catalogue.paths(),
        warnings: Notes::default(),
    };
    refuse_stray_salinity(definition, file, &model)?;
    published::add(catalogue, definition, file, folder, &mut model)?;
    if let Some(fit) = &file.fit {
        let record = fit.get_ref();
        record
            .verify(&model)
            .map_err(|error| definition.locate(error, fit.span()))?;
        model.fit = Some(record.clone().brought_up_to_date());
    }
    warnings.extend(unused_constants(&model));
    if !model.substance.known
        && let Some(similar) = catalogue.similar_substance(&model.substance.id)?
    {
        let name = model.substance.id.clone();
        warnings.push(ModelNote::UnknownSubstance { name, similar });
    }
    model.warnings = (warnings.into_iter().map(|note| note.at(id)))
        .chain(catalogue.departure.clone().map(Note::from))
        .collect();
    Ok(model)
}

fn mentions_pure_water(file: &ModelFile) -> bool {
    let formula = file.formula.get_ref();
    let mut words = formula.split(|c: char| !c.is_alphanumeric() && c != '_');
    words.any(|word| word == PURE_WATER)
}

fn accepted_tc(definition: &Definition, file: &ModelFile) -> Result<Option<f64>> {
    let Some(text) = &file.critical_temperature else {
        return Ok(None);
    };
    match temperature(definition, text)? {
        kelvin if constants::is_critical_temperature(kelvin) => Ok(Some(kelvin)),
        _ => Err(definition.mistake(
            text.span(),
            "this cannot be a critical temperature",
            "check the number and its unit",
        )),
    }
}

fn unit(definition: &Definition, file: &ModelFile) -> Result<SigmaUnit> {
    let Some(unit) = &file.unit else {
        return Ok(SigmaUnit::default());
    };
    (unit.get_ref().parse()).map_err(|error| definition.locate(error, unit.span()))
}

fn refuse_stray_salinity(definition: &Definition, file: &ModelFile, model: &Model) -> Result<()> {
    if model.is_saline() || !model.formula.any(&|node| *node == Node::Salinity) {
        return Ok(());
    }
    let substance = &model.substance.id;
    Err(definition.mistake(
        file.formula.span(),
        format!("the formula uses `S`, but `{substance}` has no salinity"),
        "write `substance = \"seawater\"`, or for another solution give `salinity_range`",
    ))
}

/// A warning if the file lists constants that its formula does not use.
fn unused_constants(model: &Model) -> Option<ModelNote> {
    let names: Vec<String> = (model.constants.iter().enumerate())
        .filter(|&(slot, _)| slot != TC && !model.formula.uses_slot(slot))
        .map(|(_, constant)| constant.name.clone())
        .collect();
    (!names.is_empty()).then_some(ModelNote::UnusedConstants { names })
}
