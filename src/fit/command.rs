//! The command that repeats a fit, for its report and its saved file.

use std::path::Path;

use super::Fit;
use crate::measurements::ReadOptions;
use crate::text::quoted;

impl Fit {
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
        let mut options = self.options.clone();
        for reference in &mut options.screening.rescale_to {
            *reference = without_folder(reference);
        }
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
        words.extend(options.flags().and(reading.flags()).into_vec());
        words.join(" ")
    }
}

fn without_folder(path: &str) -> String {
    match Path::new(path).file_name() {
        Some(name) => name.to_string_lossy().into_owned(),
        None => path.to_owned(),
    }
}
