//! The models and procedures that the arguments of a command name.

use std::collections::HashSet;
use std::path::Path;

use super::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::definition::Definition;
use crate::model::file::Kind;
use crate::paths::report_name;
use crate::text::suggest;

impl Catalogue {
    /// Makes each name an argument that finds its model.
    pub(crate) fn with_models(self, held: Vec<(String, Model)>) -> Self {
        Self { held, ..self }
    }

    /// A `MODEL` argument: a built-in id, or else a path.
    pub(crate) fn find(&self, argument: &str) -> Result<Model> {
        if let Some((_, model)) = self.held.iter().find(|(name, _)| name == argument) {
            return Ok(model.clone());
        }
        match self.names_file(argument)? {
            true => self.model_from_file(argument),
            false => self.model(argument),
        }
    }

    pub(crate) fn names_file(&self, argument: &str) -> Result<bool> {
        let looks_like_path = argument == "-" || argument.contains(['/', '\\', '.']);
        Ok(!self.has_model(argument)? && (looks_like_path || Path::new(argument).is_file()))
    }

    /// Several such arguments, each once, with ids that differ. An error names every bad one.
    pub(crate) fn find_all(&self, arguments: &[String]) -> Result<Vec<Model>> {
        let (mut models, mut errors) = (Vec::new(), Vec::new());
        let (mut seen, mut ids) = (HashSet::new(), HashSet::new());
        for argument in arguments.iter().filter(|argument| seen.insert(*argument)) {
            match self.find(argument) {
                Ok(mut model) => {
                    if ids.contains(&model.id) {
                        model.id = report_name(Path::new(argument));
                    }
                    // Files in two folders may have one name, and a report names no absolute path.
                    if ids.contains(&model.id) {
                        model.id = format!("{} ({})", model.id, models.len() + 1);
                    }
                    ids.insert(model.id.clone());
                    models.push(model);
                }
                Err(error) => errors.push(error),
            }
        }
        match errors.len() {
            0 => Ok(models),
            1 => Err(errors.remove(0)),
            count => {
                let all = Error::new(errors[0].kind(), format!("{count} models cannot be used"));
                Err((errors.iter()).fold(all, |all, error| all.with_note(error.to_string())))
            }
        }
    }

    /// The IAPWS models. All must be there, so that a missing file cannot pass for a sound one.
    pub(crate) fn standards(&self) -> Result<Vec<Model>> {
        let ids = Self::embedded().stems("substances")?;
        let mut models = (ids.iter().map(|id| self.model(id))).collect::<Result<Vec<_>>>()?;
        models.sort_by_key(|model| (model.is_saline(), model.id != "water"));
        match models.iter().find(|model| model.kind != Kind::Standard) {
            Some(model) => Err(
                Error::definition(format!("`{}` is not a standard", model.id))
                    .in_file(format!("models/{}.toml", model.id))
                    .with_remedy("write `kind = \"standard\"`"),
            ),
            None => Ok(models),
        }
    }

    /// The file of a screening procedure.
    pub(crate) fn procedure(&self, name: &str) -> Result<Definition> {
        let names = self.stems("procedures")?;
        if !names.iter().any(|known| known == name) {
            return Err(Error::usage(format!("there is no procedure `{name}`"))
                .with_remedy(suggest(name, names.iter().map(String::as_str))));
        }
        self.file(&format!("procedures/{name}.toml"))
    }
}
