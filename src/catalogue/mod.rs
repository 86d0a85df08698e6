//! The reference data, embedded or from a folder, and the reading of model files against it.
//!
//! A [`Catalogue`] gives the files of `reference-data/` by name. [`resolve`] turns the text of a model
//! file into a [`Model`], with one module for each part: [`substances`], [`constants`] and the
//! formula, [`regions`] and uncertainties, and [`published`] values. `arguments` finds the models
//! that a command line names, and `liquid` turns one into a form for another liquid.
//! `template` makes many models of one file.

#[cfg(feature = "cli")]
mod arguments;
mod constants;
#[cfg(feature = "cli")]
mod liquid;
mod notes;
mod published;
mod reference_table;
mod regions;
mod resolve;
mod substances;
#[cfg(feature = "cli")]
mod template;

#[cfg(feature = "cli")]
pub(crate) use {
    constants::MAX_PARAMETERS,
    liquid::LiquidOptions,
    template::{Template, Variant},
};

use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::definition::Definition;
use crate::paths::report_name;
use crate::text::nearest;
use notes::ModelNote;

/// The name and the text of each file of `reference-data/`, as `build.rs` lists them.
const EMBEDDED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/reference_data.rs"));

/// The substances, models and tables that everything is checked against.
#[derive(Clone, Debug, Default)]
pub struct Catalogue {
    folder: Option<PathBuf>,
    /// Says where that folder departs from the embedded copy, so that a report discloses it.
    departure: Option<ModelNote>,
    /// Models that a binding holds in memory, each with the argument that names it.
    held: Vec<(String, Model)>,
}

impl Catalogue {
    /// The copy of `reference-data/` that is compiled in.
    pub fn embedded() -> Self {
        Self::default()
    }

    /// A folder laid out like `reference-data/`, which replaces the embedded copy as a whole.
    ///
    /// # Errors
    ///
    /// If it has no `models` or no `substances` folder.
    pub fn from_folder(folder: impl Into<PathBuf>) -> Result<Self> {
        let mut catalogue = Self {
            folder: Some(folder.into()),
            ..Self::default()
        };
        catalogue.stems("models")?;
        catalogue.stems("substances")?;
        catalogue.departure = catalogue.find_departure();
        Ok(catalogue)
    }

    fn find_departure(&self) -> Option<ModelNote> {
        let text = |catalogue: &Self, name| catalogue.file(name).ok().map(|file| file.text);
        let files: Vec<&str> = (EMBEDDED.iter().map(|(name, _)| *name))
            .filter(|name| text(self, *name) != text(&Self::embedded(), *name))
            .collect();
        (!files.is_empty()).then_some(ModelNote::ReferenceDataDiffers { files })
    }

    /// The model with this id.
    ///
    /// # Errors
    ///
    /// If there is none, or its files have a mistake.
    pub fn model(&self, id: &str) -> Result<Model> {
        resolve::resolve(self, id, &self.model_file(id)?, None)
    }

    fn model_file(&self, id: &str) -> Result<Definition> {
        let ids = self.stems("models")?;
        if !ids.iter().any(|known| known == id) {
            let remedy = match nearest(id, ids.iter().map(String::as_str)) {
                Some(known) => format!("did you mean `{known}`?"),
                None => {
                    "give an id that `tensio list` shows, or the path of a model file".to_owned()
                }
            };
            return Err(Error::usage(format!("there is no model `{id}`")).with_remedy(remedy));
        }
        self.file(&format!("models/{id}.toml"))
    }

    /// Reads a model file. Its id is its stem, or its file name as given when a built-in model has that stem.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a mistake.
    pub fn model_from_file(&self, path: impl AsRef<Path>) -> Result<Model> {
        let path = path.as_ref();
        self.model_kept_at(path, &self.id_of_file(path)?, &Definition::read(path)?)
    }

    /// The model of `definition`, which was read from `path`.
    pub(crate) fn model_kept_at(
        &self,
        path: &Path,
        id: &str,
        definition: &Definition,
    ) -> Result<Model> {
        let folder = path.parent().unwrap_or(path);
        let mut model = resolve::resolve(self, id, definition, Some(folder))?;
        model.paths.push(path.to_owned());
        Ok(model)
    }

    /// Reads the text of a model file. Any tables that it names are sought in the current folder.
    ///
    /// # Errors
    ///
    /// If the text has a mistake.
    pub fn model_from_toml(&self, id: &str, text: &str) -> Result<Model> {
        resolve::resolve(self, id, &Definition::new(id, text)?, Some(Path::new("")))
    }

    pub(crate) fn id_of_file(&self, path: &Path) -> Result<String> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(match self.has_model(&stem)? {
            true => report_name(path),
            false => stem.into_owned(),
        })
    }

    pub(crate) fn has_model(&self, id: &str) -> Result<bool> {
        Ok(self.stems("models")?.iter().any(|known| known == id))
    }

    /// Every built-in model: the standards, the correlations and then the forms.
    pub(crate) fn models(&self) -> Result<Vec<Model>> {
        let ids = self.stems("models")?;
        let mut models = ids
            .iter()
            .map(|id| self.model(id))
            .collect::<Result<Vec<_>>>()?;
        models.sort_by_key(|model| {
            let substance = &model.substance;
            (
                model.kind,
                substance.solvent.is_some(),
                substance.id != "water",
            )
        });
        Ok(models)
    }

    /// The files of the folder that replaces the embedded data, which no output may overwrite.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        let top: Vec<PathBuf> = self.folder.iter().flat_map(entries).collect();
        let mut paths: Vec<PathBuf> = top.iter().flat_map(entries).collect();
        paths.extend(top);
        paths
    }

    /// A file of the reference data, such as `tables/water.csv`.
    pub(crate) fn file(&self, name: &str) -> Result<Definition> {
        if let Some(folder) = &self.folder {
            return Definition::read(&folder.join(name));
        }
        match EMBEDDED.iter().find(|(known, _)| *known == name) {
            Some((_, text)) => Definition::new(format!("reference-data/{name}"), text),
            None => Err(
                Error::definition(format!("the reference data has no file `{name}`"))
                    .with_remedy("check the name against the folder reference-data"),
            ),
        }
    }

    /// The stems of the TOML files in one folder of the reference data, in order.
    fn stems(&self, part: &str) -> Result<Vec<String>> {
        let names = self.file_names(part)?;
        let mut stems: Vec<String> = (names.iter())
            .filter(|name| !name.starts_with('.'))
            .filter_map(|name| Some(name.strip_suffix(".toml")?.to_owned()))
            .collect();
        stems.sort();
        Ok(stems)
    }

    fn file_names(&self, part: &str) -> Result<Vec<String>> {
        let Some(folder) = &self.folder else {
            let names = (EMBEDDED.iter())
                .filter_map(|(name, _)| name.strip_prefix(part)?.strip_prefix('/'));
            return Ok(names.map(str::to_owned).collect());
        };
        let folder = folder.join(part);
        names_in(&folder).map_err(|error| {
            Error::io("read", folder.display(), &error).with_remedy(
                "give a folder that holds models/, substances/, tables/ and procedures/",
            )
        })
    }
}

fn names_in(folder: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(folder)?
        .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
        .collect()
}

/// The paths of what is in `folder`: none if it is a file, or cannot be read.
fn entries(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let folder = folder.as_ref();
    let names = names_in(folder).unwrap_or_default();
    names.iter().map(|name| folder.join(name)).collect()
}

impl Model {
    /// A built-in model, such as `water`, `heavy-water` or `seawater`.
    ///
    /// # Errors
    ///
    /// If there is none with this id.
    pub fn builtin(id: &str) -> Result<Self> {
        Catalogue::embedded().model(id)
    }

    /// Reads a model file against the embedded reference data.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or has a mistake.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Catalogue::embedded().model_from_file(path)
    }
}
