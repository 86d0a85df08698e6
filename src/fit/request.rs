//! What is to be fitted and how, and the command that repeats it.

use std::path::Path;

use super::options::FitOptions;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::measurements::ReadOptions;
use crate::model::Model;
use crate::text::quoted;

#[derive(Clone, Debug)]
pub struct FitRequest {
    /// As a form for the liquid that the options name.
    pub(super) model: Model,
    pub(super) options: FitOptions,
    pub(super) catalogue: Catalogue,
}

impl FitRequest {
    pub fn new(model: Model, options: FitOptions, catalogue: &Catalogue) -> Result<Self> {
        Ok(Self {
            model: options.liquid.apply(model, catalogue)?,
            options,
            catalogue: catalogue.clone(),
        })
    }

    /// It names `files` and the model without their folders, so that it is the same on any machine.
    pub(super) fn command(
        &self,
        files: &[String],
        reading: &ReadOptions,
        study: Option<&Path>,
    ) -> String {
        // The id of a model file is its stem or its path.
        let id = Path::new(&self.model.id);
        let model = match self.model.paths.last() {
            Some(path) if path == id || path.file_stem() == Some(id.as_os_str()) => {
                without_folder(&path.to_string_lossy())
            }
            _ => self.model.id.clone(),
        };
        let flags = (self.options.given.to_flags())
            .without(&["deviation", "save"])
            .map("rescale-to", without_folder);
        let mut words = vec![format!("tensio fit {}", quoted(&model))];
        if let Some(study) = study {
            words.push(format!(
                "--study {}",
                quoted(&without_folder(&study.to_string_lossy()))
            ));
        }
        // With a folder to open them from, the files are those of the study.
        if reading.folder.is_none() {
            words.push("--data".to_owned());
            words.extend(files.iter().map(|file| quoted(&without_folder(file))));
        }
        words.extend(flags.and(reading.given.to_flags()).into_vec());
        words.join(" ")
    }
}

fn without_folder(path: &str) -> String {
    match Path::new(path).file_name() {
        Some(name) => name.to_string_lossy().into_owned(),
        None => path.to_owned(),
    }
}

/// The IAPWS equation for the substance of `model`, if there is one.
pub fn standard_for(model: &Model, catalogue: &Catalogue) -> Result<Option<Model>> {
    let substance = &model.substance;
    (substance.known.then(|| catalogue.model(&substance.id))).transpose()
}
