//! A model that a program holds, and how it is sent to another process.

use std::path::{self, PathBuf};

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::FitResult;
use crate::model::Model;
use crate::model::definition::Definition;

/// All that it takes to make a model again, when its file may have changed or gone.
#[derive(Clone)]
pub struct ModelText {
    /// The id of the model.
    pub id: String,
    /// Its model file.
    pub text: String,
    /// Where that stood. The tables that it names are beside it.
    pub path: PathBuf,
}

impl ModelText {
    /// That of the model that `fit` has found.
    ///
    /// # Errors
    ///
    /// If the fit has not passed, since the text would not say so.
    pub fn of_fit(fit: &FitResult) -> Result<Self> {
        let id = fit.model().id().to_owned();
        Ok(Self {
            text: fit.sound_model_text()?,
            path: format!("{id}.toml").into(),
            id,
        })
    }

    /// The model.
    ///
    /// # Errors
    ///
    /// If the text has a mistake, or a table that it names cannot be read.
    pub fn model(&self) -> Result<Model> {
        let definition = Definition::new(self.path.display().to_string(), &self.text)?;
        Catalogue::embedded().model_kept_at(&self.path, &self.id, &definition)
    }
}

/// The model that a `MODEL` argument names, and its text unless it is built in.
///
/// # Errors
///
/// If there is none, or its file has a mistake.
pub fn open_model(argument: &str) -> Result<(Model, Option<ModelText>)> {
    let catalogue = Catalogue::embedded();
    if !catalogue.names_file(argument)? {
        return Ok((catalogue.model(argument)?, None));
    }
    let path = path::absolute(argument).unwrap_or_else(|_| argument.into());
    let definition = Definition::read(argument.as_ref())?;
    let id = catalogue.id_of_file(argument.as_ref())?;
    let model = catalogue.model_kept_at(&path, &id, &definition)?;
    let text = definition.text;
    Ok((model, Some(ModelText { id, text, path })))
}
