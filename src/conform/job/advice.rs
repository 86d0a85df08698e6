//! What to type next: the flag that mends a unit, a command line that passes, and one that prints
//! the model as code.

use std::path::Path;

use super::Job;
use crate::catalogue::Catalogue;
use crate::conform::diagnosis::Fault;
use crate::conform::other_model::OPEN_END_SLACK;
use crate::conform::program::Interpreters;
use crate::conform::subject::Units;
use crate::conform::{ConformReport, Description, Grade};
use crate::flags::Flags;
use crate::paths::argument_in_report;
use crate::text::{quoted, shortest};
use crate::units::SNAP;

/// Ends the message of each wrong unit with the way to declare it.
pub fn add_remedies(report: &mut ConformReport, description: &Description) {
    for finding in report
        .findings
        .iter_mut()
        .filter(|finding| !finding.allowed)
    {
        if let Some(remedy) = remedy(&finding.fault, description) {
            finding.advise(&remedy);
        }
    }
}

fn remedy(fault: &Fault, description: &Description) -> Option<String> {
    if let (Fault::TemperatureUnit { unit, .. }, Some(_)) = (fault, &description.python) {
        let temperature = if unit == "C" { "t" } else { "t * 1.8 + 32" };
        return Some(format!("in the expression, write {temperature} for T"));
    }
    let flag = fault.flag()?;
    Some(match description.values {
        Some(_) => {
            format!("say so in the heading of the column, or if that names no unit, with {flag}")
        }
        None => format!("if that is meant, use {flag}"),
    })
}

/// Where the subject is another model or works in other units, declares that and tries again.
/// The grade gives way as far as the subject's precision needs, but no graded point is given up.
pub fn passing_command(
    job: &Job,
    report: &ConformReport,
    interpreters: &mut Interpreters,
    catalogue: &Catalogue,
) -> Option<String> {
    // Standard input cannot be read a second time.
    if report.passed() || job.description.values.as_deref() == Some("-") {
        return None;
    }
    let mut trial = redeclared(job, report, catalogue)?;
    let is_ordered = is_order_checked(job, report, &trial);
    let is_other_model = trial.model != job.description.model;
    let mut model = job.model.clone();
    if is_other_model {
        model = catalogue.model(trial.model.as_ref()?).ok()?;
        let pins = trial.allow.iter().filter(|pin| !pin.fault.is_of_formula());
        trial = trial.with("allow", pins.map(|pin| &pin.text)).ok()?;
    }
    let first = job
        .attempt(&model, &trial, is_ordered, interpreters, catalogue)
        .ok();
    if first
        .as_ref()
        .is_some_and(|first| passes_in_place_of(first, report))
    {
        return Some(trial.command_line());
    }
    // The other model's range may be wider than the subject can bear.
    let is_too_wide =
        (first.as_ref()).is_none_or(|first| first.refused > 0 || !first.untested.is_empty());
    if is_other_model && is_too_wide && trial.from.is_none() {
        let lowest = job.model.domain.valid_temperatures().low;
        trial = trial
            .with("from", [format!("{}K", shortest(lowest))])
            .ok()?;
    }
    if first.is_some_and(|first| first.grade == Grade::Printed) {
        trial = trial.with("require", [Grade::Printed]).ok()?;
    }
    let second = job
        .attempt(&model, &trial, is_ordered, interpreters, catalogue)
        .ok()?;
    passes_in_place_of(&second, report).then(|| trial.command_line())
}

/// Whether `report` found no dependence on order, for numbers sent in the units of `description`.
fn is_order_checked(job: &Job, report: &ConformReport, description: &Description) -> bool {
    let mut faults = report.findings.iter().map(|finding| &finding.fault);
    description.units.temperature == job.description.units.temperature
        && description.units.salinity == job.description.units.salinity
        && !faults.any(|fault| matches!(fault, Fault::OrderDependent { .. }))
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

/// The description with the model and the units that the findings name, if they name any.
fn redeclared(job: &Job, report: &ConformReport, catalogue: &Catalogue) -> Option<Description> {
    let mut description = job.description.clone();
    let mut is_changed = false;
    for finding in &report.findings {
        match &finding.fault {
            // A model that cannot be pinned is only a piece, or is used outside its range. And a
            // seawater subject that is pure water has lost a term; it is not misdeclared.
            Fault::OtherModel { model, .. }
                if finding.allow.is_some()
                    && catalogue.model(model).ok()?.is_saline() == job.model.is_saline() =>
            {
                description.model = Some(model.clone());
            }
            Fault::SigmaUnit { unit, .. } => {
                description = description.with("sigma-unit", [unit]).ok()?
            }
            Fault::TemperatureUnit { unit, .. } if description.python.is_none() => {
                description = description.with("temperature-unit", [unit]).ok()?;
            }
            Fault::SalinityUnit { unit, .. } => {
                description = description.with("salinity-unit", [unit]).ok()?
            }
            _ => continue,
        }
        is_changed = true;
    }
    is_changed.then_some(description)
}

/// The command that prints the model as code, if the subject computes something else.
pub fn replacement_command(report: &ConformReport, description: &Description) -> Option<String> {
    let is_other = report.findings.iter().any(|finding| {
        !finding.allowed
            && matches!(
                finding.fault,
                Fault::OtherFormula { .. } | Fault::OtherModel { .. } | Fault::Unexplained
            )
    });
    let model = quoted(&argument_in_report(
        description.model.as_ref().filter(|_| is_other)?,
    ));
    let units = subject_units(report, description)?;
    let usual = Units::default();
    let flags = Flags::default()
        .value(
            "sigma-unit",
            Some(units.sigma).filter(|unit| *unit != usual.sigma),
        )
        .value(
            "temperature-unit",
            Some(units.temperature).filter(|unit| *unit != usual.temperature),
        )
        .value(
            "salinity-unit",
            Some(units.salinity).filter(|unit| *unit != usual.salinity),
        );
    let mut words = vec![format!(
        "tensio list {model} --code {}",
        language(description)
    )];
    words.extend(flags.into_vec());
    Some(words.join(" "))
}

/// The declared units, with each that the subject was found to work in instead.
fn subject_units(report: &ConformReport, description: &Description) -> Option<Units> {
    let mut units = description.options().units;
    for finding in &report.findings {
        match &finding.fault {
            Fault::SigmaUnit { unit, .. } => units.sigma = unit.parse().ok()?,
            Fault::TemperatureUnit { unit, .. } => units.temperature = unit.parse().ok()?,
            Fault::SalinityUnit { unit, .. } => units.salinity = unit.parse().ok()?,
            _ => {}
        }
    }
    Some(units)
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
