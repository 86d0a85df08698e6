//! What to type next: the flag that mends a unit, a command line that passes, and one that prints
//! the model as code.

use std::path::Path;

use itertools::Itertools;

use crate::catalogue::Catalogue;
use crate::conform::description::Description;
use crate::conform::diagnosis::wrong_units;
use crate::conform::finding::{CodeFault, FoundUnit};
use crate::conform::grade::Grade;
use crate::conform::other_model::OPEN_END_SLACK;
use crate::conform::pin::Pin;
use crate::conform::report::ConformReport;
use crate::conform::subject::SubjectUnits;
use crate::model::Model;
use crate::paths::argument_in_report;
use crate::text::{quoted, shortest};
use crate::units::SNAP;

/// The way to declare the unit that was `found`, where `code` is that of its finding.
pub fn remedy(code: &str, found: &FoundUnit, description: &Description) -> String {
    let FoundUnit { unit, flag } = found;
    if description.python.is_some() && code == "temperature-unit" {
        let temperature = if unit == "C" { "t" } else { "t * 1.8 + 32" };
        format!("in the expression, write {temperature} for T")
    } else if description.values.is_some() {
        format!("say so in the heading of the column, or if that names no unit, with {flag}")
    } else {
        format!("if that is meant, use {flag}")
    }
}

/// Where the subject is another model or works in other units, declares that and tries again.
/// The grade gives way as far as the subject's precision needs, but no graded point is given up.
pub fn passing_command(
    report: &ConformReport,
    description: &Description,
    catalogue: &Catalogue,
    mut attempt: impl FnMut(&Model, &Description) -> Option<ConformReport>,
) -> Option<String> {
    // Standard input cannot be read a second time.
    if report.passed() || description.values.as_deref() == Some("-") {
        return None;
    }
    let mut changes = Vec::new();
    let mut other = None;
    for finding in &report.findings {
        match (&finding.fault, finding.fault.unit()) {
            // A model that cannot be pinned is only a piece, or is used outside its range. And a
            // seawater subject that is pure water has lost a term; it is not misdeclared.
            (CodeFault::OtherModel { model, .. }, _) if finding.allow.is_some() => {
                other = (catalogue.model(model).ok())
                    .filter(|other| other.is_saline() == report.model.is_saline());
            }
            (CodeFault::TemperatureUnit(_), _) if description.python.is_some() => {}
            (_, Some(found)) => changes.push((finding.code(), &found.unit)),
            _ => {}
        }
    }
    if changes.is_empty() && other.is_none() {
        return None;
    }
    let mut trial = (changes.into_iter())
        .try_fold(description.clone(), |trial, (flag, unit)| {
            trial.with(flag, [unit]).ok()
        })?;
    if let Some(other) = &other {
        let pins = trial.allow.iter().filter(|pin| !pin.fault.is_of_formula());
        trial = trial.with("allow", pins.map(|pin| &pin.text)).ok()?;
        trial.model = Some(other.id.clone());
    }
    let model = other.as_ref().unwrap_or(&report.model);
    let first = attempt(model, &trial);
    if first
        .as_ref()
        .is_some_and(|first| passes_in_place_of(first, report))
    {
        return Some(trial.command_line());
    }
    // The other model's range may be wider than the subject can bear.
    let is_too_wide =
        (first.as_ref()).is_none_or(|first| first.refused > 0 || !first.untested.is_empty());
    if other.is_some() && is_too_wide && trial.from.is_none() {
        let lowest = shortest(report.model.domain.valid_temperatures().low);
        trial = trial.with("from", [format!("{lowest}K")]).ok()?;
    }
    if first.is_some_and(|first| first.grade == Grade::Printed) {
        trial = trial.with("require", [Grade::Printed]).ok()?;
    }
    passes_in_place_of(&attempt(model, &trial)?, report).then(|| trial.command_line())
}

/// Whether `attempt` passes, and grades the temperatures that `original` graded.
fn passes_in_place_of(attempt: &ConformReport, original: &ConformReport) -> bool {
    let slack = |end: Option<f64>| if end.is_some() { SNAP } else { OPEN_END_SLACK };
    let is_as_wide = match (attempt.graded_range, original.graded_range) {
        (Some([low, high]), Some([asked_low, asked_high]))
            if attempt.model_id != original.model_id =>
        {
            low <= asked_low + slack(original.window.from)
                && high >= asked_high - slack(original.window.to)
        }
        _ => true,
    };
    attempt.passed() && is_as_wide
}

/// The command that prints the model as code in the subject's units, if it computes something else.
pub fn replacement_command(report: &ConformReport, description: &Description) -> Option<String> {
    report.findings.iter().find(|finding| {
        !finding.allowed
            && matches!(
                finding.fault,
                CodeFault::OtherFormula { .. }
                    | CodeFault::OtherModel { .. }
                    | CodeFault::Unexplained
            )
    })?;
    let pins = report
        .findings
        .iter()
        .filter_map(|finding| finding.allow.as_ref()?.parse::<Pin>().ok());
    // A salinity in ppm is likelier a fault than a choice, and the replacement must not repeat it.
    let pins = pins.filter(|pin| pin.text != "salinity-unit:ppm");
    let units = pins.fold(description.options().units, |units, pin| {
        pin.fault.change(units)
    });
    let unusual = wrong_units(units, SubjectUnits::default());
    let flags = unusual
        .iter()
        .filter_map(|finding| Some(format!(" {}", finding.fault.unit()?.flag)));
    let model = quoted(&argument_in_report(description.model.as_ref()?));
    Some(format!(
        "tensio list {model} --code {}{}",
        language(description),
        flags.format("")
    ))
}

/// The subject's language, as far as its command shows it. Otherwise C, which most can read.
fn language(description: &Description) -> &'static str {
    if description.python.is_some() {
        return "python";
    }
    for word in description.command.iter().map(Path::new) {
        let ending = word.extension().or(word.file_name()).unwrap_or_default();
        match ending.to_string_lossy().to_lowercase().as_str() {
            "py" | "python" | "python3" => return "python",
            "f" | "f90" | "f95" | "f03" | "f08" | "fpm" => return "fortran",
            "rs" | "cargo" => return "rust",
            _ => {}
        }
    }
    "c"
}
