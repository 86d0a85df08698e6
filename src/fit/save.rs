//! A fit as a model file: the constants, the `[fit]` record of how they were found, and check values.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::notes::FitNote;
use super::reference_table::check_values;
use super::report::{FitResult, values};
use super::toml_text::toml_text;
use crate::error::{Error, Result};
use crate::model::definition::Definition;
use crate::model::file::Source;
use crate::model::fit_record::{FitRecord, SetRecord};
use crate::model::{Model, TC};
use crate::notes::Note;
use crate::paths::report_name;
use crate::report::Report;
use crate::report::files::Staged;
use crate::text::{counted, shortest};
use crate::units::Span;

/// The most entries of a list, and the most characters of a set's name. These keep the file well
/// within the size limit of a model file.
const LISTED: usize = 500;
const NAME_LENGTH: usize = 200;
/// The steps across the range at which the saved uncertainty is tried out.
const TRIAL_STEPS: usize = 50;
/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// The text of a model file.
struct ModelFile {
    text: String,
    /// Whether it fails to give an uncertainty somewhere in its range.
    loses_uncertainty: bool,
}

impl Report<FitResult> {
    /// Writes the fitted model as a model file, as `--save` does.
    ///
    /// # Errors
    ///
    /// If the fit has not passed, or the file cannot be written. A file that the fit
    /// read is never replaced, and nor is one that holds something other than a model.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        if let Some(trouble) = self.trouble() {
            return Err(Error::data(FitNote::NotSaved(trouble).to_string())
                .with_remedy("the report of the fit says more"));
        }
        let file = self.model_file()?;
        let mut staged = self.staging();
        stage(&mut staged, path.as_ref(), &file.text)?;
        staged.commit()
    }

    /// Prepares the file that `--save` asks for, if the fit has passed, and notes that in the report.
    pub(crate) fn stage_model(&mut self) -> Result<Staged<'static>> {
        let mut staged = self.staging();
        let result = self.result_mut();
        let Some(path) = result.request.options.result.save.clone() else {
            return Ok(staged);
        };
        if let Some(note) = result.trouble().map(FitNote::NotSaved).map(Note::from) {
            result.warnings.push(note);
            return Ok(staged);
        }
        let file = result.model_file()?;
        stage(&mut staged, &path, &file.text)?;
        result
            .warnings
            .extend(file.loses_uncertainty.then_some(FitNote::UncertaintyLost));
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
    /// The text has been read back, as every command will read it.
    fn model_file(&self) -> Result<ModelFile> {
        let model = self.model();
        if model.domain.temperatures().width() == 0.0 {
            return Err(Error::usage(
                "the data have one temperature, and a model file needs a range",
            )
            .with_remedy("give one, as in --range 20C 30C"));
        }
        let text = toml_text(&content(model));
        let saved = (self.request.catalogue)
            .model_from_toml("the fitted model", &text)
            .map_err(|error| error.with_note("so it cannot be saved"))?;
        Ok(ModelFile {
            text,
            loses_uncertainty: self.estimate.of_curve().is_some() && loses_uncertainty(&saved),
        })
    }

    pub(super) fn name(&self) -> String {
        let given = self.request.options.result.name.clone();
        given.unwrap_or_else(|| format!("Refit of {}", self.original().id))
    }

    pub(super) fn source(&self) -> Source {
        let original = self.original();
        let form = match original.citation() {
            Some(citation) => format!("{} ({citation})", original.id),
            None => original.id.clone(),
        };
        let listed = self.files.iter().take(LISTED);
        let files = Vec::from_iter(listed.map(|data| data.origin.file.as_str())).join(", ");
        let rows = counted(self.statistics.n, "row");
        let method = match self.estimate.set_offsets {
            true => "least squares, with the errors that the rows of each data set share,",
            false => "least squares",
        };
        let citation = self.request.options.result.citation.clone();
        Source {
            citation: citation.or_else(|| Some(format!("Unpublished fit to {files}"))),
            provenance: Some(format!(
                "Fitted by {method} to {rows} of {files}. Only the formula and the held constants are those of {form}."
            )),
            ..Source::default()
        }
    }

    /// The `[fit]` section. There is none for a fit that did not settle.
    pub(super) fn record(&self) -> Option<FitRecord> {
        let estimate = &self.estimate;
        let precision = estimate.precision.as_ref()?;
        let (kelvin, salinity) = (
            self.data_domain.temperatures(),
            self.data_domain.salinities(),
        );
        Some(FitRecord {
            parameters: estimate.parameter_names.clone(),
            covariance: precision.covariance(),
            // Never below the usual k = 2, and above it where few rows leave the scatter in doubt.
            coverage_factor: Some(precision.coverage.max(2.0)),
            least_uncertainty: None,
            band_floor: precision.floor.clone(),
            states_uncertainty: estimate.of_curve().is_none().then_some(false),
            error_basis: estimate.error_basis,
            set_errors: estimate.set_errors,
            data_range: Some([kelvin.low, kelvin.high]),
            data_salinity_range: (self.model.is_saline()).then_some([salinity.low, salinity.high]),
            covariance_scaling: Some(estimate.covariance_scaling),
            weights: Some(estimate.weights),
            chi_square: Some(estimate.chi_square),
            degrees_of_freedom: Some(estimate.degrees_of_freedom),
            rms: self.statistics.rms,
            tool: Some(format!("tensio {}", env!("CARGO_PKG_VERSION"))),
            command: Some(self.command.clone()),
            data: (self.files.iter().take(LISTED))
                .map(|file| file.origin.clone())
                .collect(),
            steps: self.recorded_steps(),
            sets: self.recorded_sets(),
            caveats: estimate.caveats.sentences(),
        })
    }

    /// The last steps matter most: they are those of the screening.
    fn recorded_steps(&self) -> Vec<String> {
        let mut steps = self.steps[self.steps.len().saturating_sub(LISTED)..].to_vec();
        let lengths = [self.screening.len(), self.steps.len(), self.files.len()];
        if lengths.iter().any(|length| *length > LISTED) {
            steps.push(format!(
                "Each list here is cut to {LISTED} entries; the report has all."
            ));
        }
        steps
    }

    fn recorded_sets(&self) -> Vec<SetRecord> {
        let listed = self.screening.iter().take(LISTED);
        listed
            .map(|set| SetRecord {
                set: set.set.chars().take(NAME_LENGTH).collect(),
                rows: set.statistics.n,
                weight: set.weight,
                reason: Some(set.finding()),
                citation: self.rows.data.sets[set.index].citation.clone(),
            })
            .collect()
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

/// The keys of the file, in order.
fn content(model: &Model) -> Value {
    let (kelvin, salinity) = (model.domain.temperatures(), model.domain.salinities());
    let is_zoned = model.domain.regions.len() > 1;
    let mut constants = values(model, false);
    if model.slot("water.Tc") == Some(TC) {
        // Or else `sigma_w` would go back to water's own Tc.
        constants.insert("water.Tc".to_owned(), model.tc().into());
    }
    let mut content = json!({
        "format": 1,
        "name": model.name,
        "substance": model.substance.id,
        "formula": model.formula_text,
        "unit": model.unit.to_string(),
        "range": (!is_zoned).then(|| range_text(model, kelvin)),
        "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
        "critical_temperature": model.accepted_tc.map(|tc| format!("{} K", shortest(tc.kelvin))),
        "source": {
            "citation": model.source.citation,
            "provenance": model.source.provenance,
        },
        "constants": constants,
        "parameters": values(model, true),
        "regions": is_zoned.then(|| region_entries(model)),
        "fit": model.fit,
        "check_values": check_value_entries(model),
    });
    let mut paths = model.paths.clone();
    // One path may be the end of another.
    paths.sort_by_key(|path| Reverse(path.as_os_str().len()));
    for key in ["name", "source", "fit"] {
        remove_folders(&mut content[key], &paths);
    }
    content
}

fn region_entries(model: &Model) -> Vec<Value> {
    let ends = |span: Span| match (span.low_closed, span.high_closed) {
        (false, _) => Some("(]"),
        (_, false) => Some("[)"),
        _ => None,
    };
    (model.domain.regions.iter())
        .map(|region| {
            let salinity = region.salinity;
            json!({
                "range": range_text(model, region.temperature),
                "ends": ends(region.temperature),
                "salinity_range": model.is_saline().then_some([salinity.low, salinity.high]),
                "salinity_ends": ends(salinity),
                "status": region.status,
            })
        })
        .collect()
}

fn range_text(model: &Model, span: Span) -> [String; 2] {
    [span.low, span.high].map(|kelvin| temperature_text(model, kelvin))
}

fn temperature_text(model: &Model, kelvin: f64) -> String {
    match kelvin == model.tc() {
        true => "Tc".to_owned(),
        false => format!("{} K", shortest(kelvin)),
    }
}

fn check_value_entries(model: &Model) -> Vec<Value> {
    (check_values(model).iter())
        .map(|value| {
            json!({
                "temperature": temperature_text(model, value.point.kelvin),
                "salinity": model.is_saline().then_some(value.point.salinity),
                "sigma": value.sigma,
                "citation": "Computed from these constants when they were saved",
            })
        })
        .collect()
}

/// Cuts each of `paths` to its last part, wherever it stands in a text of `value`.
fn remove_folders(value: &mut Value, paths: &[PathBuf]) {
    match value {
        Value::String(text) => {
            for path in paths {
                let name = path.file_name().unwrap_or(path.as_os_str());
                *text = text.replace(&*path.to_string_lossy(), &name.to_string_lossy());
            }
        }
        Value::Array(items) => (items.iter_mut()).for_each(|item| remove_folders(item, paths)),
        Value::Object(map) => (map.values_mut()).for_each(|item| remove_folders(item, paths)),
        _ => {}
    }
}
