//! One run: grade first, and explain afterwards.

use super::examiner::Examiner;
use super::explanation::with_literals_named;
use super::options::GradingOptions;
use super::report::{ConformReport, ValuesReading};
use super::subject::Subject;
use super::verdict::Examination;
use super::{faults, remarks};
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::units::Span;

/// Grades `subject`, which the report calls `label`.
///
/// A pinned unit is tried as if it had been declared, because only then is the whole range asked
/// for. If the subject fails in that unit and passes in the declared one, the fault is gone.
pub fn conform(
    model: &Model,
    label: &str,
    subject: Subject<'_>,
    options: &GradingOptions,
    catalogue: &Catalogue,
) -> Result<ConformReport> {
    options.check_grading(model, catalogue)?;
    let declared = Examiner {
        subject,
        model: &with_literals_named(model),
        models: &catalogue.models()?,
        options,
        units: options.units,
        scope: options.scope(model),
    };
    let units = options.pinned_units();
    let mut examination = Examination::new(Examiner { units, ..declared })?;
    if units != declared.units && !examination.verdict().passed() {
        let as_declared = Examination::new(declared)?;
        if as_declared.verdict().passed() {
            examination = as_declared;
        }
    }
    Ok(report(model, label, examination))
}

fn report(model: &Model, label: &str, examination: Examination<'_>) -> ConformReport {
    let Examiner { options, scope, .. } = examination.examiner;
    let reference = &examination.reference;
    let graded = Span::covering(reference.grading.deviations().map(|each| each.temperature));
    let findings = faults::findings(&examination);
    ConformReport {
        subject: label.to_owned(),
        passing_command: None,
        replacement_command: None,
        model_id: model.id.clone(),
        grade: examination.grading.grade,
        grade_as_allowed: reference.differs().then_some(reference.grading.grade),
        require: options.requirement().grade,
        tolerance: options.tolerance,
        window: options.window,
        salinity_range: options.salinities.map(|span| [span.low, span.high]),
        graded_range: graded.map(|span| [span.low, span.high]),
        max_abs: examination.grading.max_abs(),
        worst: examination.grading.worst,
        answered: reference.grading.deviations().count(),
        refused: examination.refusals.points.len(),
        verdict: examination.verdict(),
        reading: ValuesReading::default(),
        left_out: reference
            .explanation
            .unknown_stretches()
            .chain(scope.left_out())
            .collect(),
        rests_on_precision: reference.rests_on_precision,
        pins_to_offer: faults::pins_to_offer(&examination, &findings),
        gives_advice: true,
        warnings: remarks::on(&examination, &findings),
        findings,
        within_uncertainty: examination.within_uncertainty,
        outside: examination.outside,
        untested: examination.gaps,
        grading: examination.grading,
        model: model.clone(),
    }
}
