//! The models that the arguments of `check` name: one by one, by the folder, or by the row.
//!
//! A model that is named by itself must be readable. In a library, which is a folder or the rows of
//! `--each`, a file or row that cannot be used becomes a failed check, and the rest still run.

mod columns;
mod entries;
mod rows;

use std::path::Path;

use super::options::CheckOptions;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::table::Source;
pub use entries::{Library, LibraryEntry};

impl Library {
    pub fn gather(options: &CheckOptions, catalogue: &Catalogue) -> Result<Self> {
        let mut library = Self::default();
        match (&options.models[..], &options.each) {
            ([model], Some(path)) => {
                let template = catalogue.template(model)?;
                let source = Source::named(path);
                rows::add(&mut library, &template, &source, options)
                    .map_err(|error| error.in_file(source.label()))?;
            }
            (_, Some(_)) => {
                return Err(Error::usage("--each needs exactly one model")
                    .with_remedy("write it as `tensio check MODEL --each FILE`"));
            }
            ([], None) => library.add_named(catalogue.standards()?),
            (arguments, None) => library.add_arguments(arguments, catalogue)?,
        }
        Ok(library)
    }

    fn add_arguments(&mut self, arguments: &[String], catalogue: &Catalogue) -> Result<()> {
        let (mut folders, mut others) = (Vec::new(), Vec::new());
        for argument in arguments {
            let path = Path::new(argument);
            if !path.is_dir() || catalogue.has_model(argument)? {
                others.push(argument.clone());
            } else if !folders.contains(&path) {
                folders.push(path);
            }
        }
        self.add_named(catalogue.find_all(&others)?);
        (folders.into_iter()).try_for_each(|folder| self.add_folder(folder, catalogue))
    }

    fn add_folder(&mut self, folder: &Path, catalogue: &Catalogue) -> Result<()> {
        let mut files = Source::named(&folder.to_string_lossy()).files()?;
        files.retain(|file| is_model_file(file.path.as_ref()));
        if files.is_empty() {
            return Err(Error::usage("this folder has no model file")
                .in_file(folder.display())
                .with_remedy("name a folder that holds .toml files"));
        }
        for file in files {
            let path = Path::new(&file.path);
            let own = catalogue.id_of_file(path)?;
            let id = match self.has(&own) {
                true => self.claim(&file.name()),
                false => self.claim(&own),
            };
            self.add_member(id, catalogue.model_from_file(path), path);
            self.inputs.push(path.into());
        }
        Ok(())
    }
}

fn is_model_file(path: &Path) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}
