//! `--save`: writes the model of a fit that has passed, and never over another kind of file.

use std::fs;
use std::path::{Path, PathBuf};

use super::model_text::model_text;
use super::notes::FitNote;
use super::report::FitResult;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::definition::Definition;
use crate::notes::Note;
use crate::paths::report_name;
use crate::report::Report;
use crate::report::files::Staged;

/// The steps across the range at which the saved uncertainty is tried out.
const TRIAL_STEPS: usize = 50;
/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

impl Report<FitResult> {
    /// Writes the fitted model as a model file, as `--save` does.
    ///
    /// # Errors
    ///
    /// If the fit has not passed, or the file cannot be written. A file that the fit
    /// read is never replaced, and nor is one that holds something other than a model.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let text = self.sound_model_text()?;
        let mut staged = self.staging();
        stage(&mut staged, path.as_ref(), &text)?;
        staged.commit()
    }

    /// Prepares the file that `--save` asks for, if the fit has passed, and notes that in the report.
    pub(crate) fn stage_model(&mut self) -> Result<Staged<'static>> {
        let mut staged = self.staging();
        let result = self.result_mut();
        let Some(path) = result.outcome.request.options.result.save.clone() else {
            return Ok(staged);
        };
        if let Some(note) = result
            .outcome
            .trouble()
            .map(FitNote::NotSaved)
            .map(Note::from)
        {
            result.warnings.push(note);
            return Ok(staged);
        }
        let (text, saved) = result.model_file()?;
        stage(&mut staged, &path, &text)?;
        if result.outcome.assessment.of_curve().is_some() && loses_uncertainty(&saved) {
            result.warnings.push(FitNote::UncertaintyLost);
        }
        result.saved = Some(report_name(&path));
        Ok(staged)
    }
}

fn stage(staged: &mut Staged, path: &Path, text: &str) -> Result<()> {
    staged.write_bytes(&target(staged, path)?, text)
}

/// The end of the links that start at `path`, if a model may be written there.
pub(super) fn target(staged: &Staged, path: &Path) -> Result<PathBuf> {
    let target = end_of_links(path)?;
    staged.check(&target)?;
    if !target.exists() || is_model_or_empty(&target) {
        return Ok(target);
    }
    Err(Error::usage(format!(
        "`{}` holds something other than a model, and would be overwritten",
        path.display()
    ))
    .with_remedy("choose another name for the model, or remove that file first"))
}

/// The target of the last link need not exist yet.
fn end_of_links(path: &Path) -> Result<PathBuf> {
    let mut end = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&end) {
            Ok(target) => end = end.parent().unwrap_or(Path::new("")).join(target),
            Err(_) => return Ok(end),
        }
    }
    Err(Error::usage(format!(
        "the symbolic link `{}` never leads to a file",
        path.display()
    ))
    .with_remedy("mend the link, or choose another name"))
}

/// A model need not be free of mistakes, but it is TOML with a formula.
fn is_model_or_empty(path: &Path) -> bool {
    Definition::read(path).is_ok_and(|file| {
        let table = file.text.parse::<toml::Table>();
        file.text.trim().is_empty() || table.is_ok_and(|table| table.contains_key("formula"))
    })
}

impl FitResult {
    /// The text of the model file. A fit that has not passed has none.
    pub(crate) fn sound_model_text(&self) -> Result<String> {
        if let Some(trouble) = self.outcome.trouble() {
            return Err(Error::data(FitNote::NotSaved(trouble).to_string())
                .with_remedy("the report of the fit says more"));
        }
        Ok(self.model_file()?.0)
    }

    /// The text of the model file, and the model that any command will read from it.
    fn model_file(&self) -> Result<(String, Model)> {
        if self.model().domain.temperatures().width() == 0.0 {
            return Err(Error::usage(
                "the data have one temperature, and a model file needs a range",
            )
            .with_remedy("give one, as in --range 20C 30C"));
        }
        let text = model_text(self.model());
        let saved = (self.outcome.request.catalogue)
            .model_from_toml("the fitted model", &text)
            .map_err(|error| error.with_note("so it cannot be saved"))?;
        Ok((text, saved))
    }
}

/// Whether the covariance, once written as text, fails to give an uncertainty somewhere.
fn loses_uncertainty(saved: &Model) -> bool {
    let measured = &saved.domain.regions[0];
    let salinity = measured.salinity.high;
    let trials = measured.temperature.grid(TRIAL_STEPS);
    trials.filter(|kelvin| *kelvin < saved.tc()).any(|kelvin| {
        let at = saved.domain.locate(kelvin, salinity);
        saved.uncertainty_at(at).is_none()
    })
}
