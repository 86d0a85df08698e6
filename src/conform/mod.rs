//! `conform`: whether someone's code implements a model, and if not, what its fault is.
//!
//! The code under test is the *subject*. Its answers come from a [`Source`]: a Rust closure, a
//! `program`, or a file of `values`. [`Options`] say how to read them and what passes. The
//! function [`examine`] lists the steps: get the answers at the `probes` that are in `scope`, ask
//! again in another `order`, `grade` the answers against the `reference`, see what happens
//! `outside` the range, decide the `verdict`, and only then name the faults by `diagnosis`.
//! The result is a [`ConformReport`].
//!
//! A Rust user starts from [`Conformance`]. The command line starts from the `description`
//! of a `job`, or from a `suite` of them. Both then call [`conform`].

mod accuracy;
mod allowance;
mod builder;
mod coverage;
pub mod diagnosis;
mod examiner;
mod grade;
mod notes;
mod options;
mod order;
mod other_model;
mod outside;
mod pin;
mod probes;
mod reference;
mod refusals;
mod remarks;
mod report;
mod scope;
mod source;
mod stretches;
pub mod subject;
mod verdict;

#[cfg(feature = "cli")]
mod description;
#[cfg(feature = "cli")]
mod document;
#[cfg(feature = "cli")]
pub mod job;
#[cfg(feature = "cli")]
pub mod program;
#[cfg(feature = "cli")]
pub mod suite;
#[cfg(feature = "cli")]
mod values;
#[cfg(feature = "cli")]
pub mod vectors;

#[cfg(feature = "cli")]
pub use description::Description;

pub use builder::Conformance;
pub use grade::Grade;
pub use options::AboveCritical;
pub use report::ConformReport;

use std::sync::Arc;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::notes::Notes;
use crate::units::Span;
use diagnosis::{Sample, explain, with_literals_named};
use examiner::{Answer, Examiner};
use notes::ConformNote;
use options::Options;
use outside::Survey;
use reference::Reference;
use report::Reading;
use source::Source;
use subject::Units;
use verdict::{Grounds, Verdict};

/// Examines the answers of `source`.
///
/// A pinned unit is tried as if it had been declared, because only then is the whole range asked
/// for. If the subject fails in that unit and passes in the declared one, the fault is gone.
fn conform(
    model: &Model,
    source: &mut dyn Source,
    options: &Options,
    catalogue: &Catalogue,
) -> Result<ConformReport> {
    options.check_grading(model, catalogue)?;
    let (declared, pinned) = (options.units, options.pinned_units());
    let mut report = examine(model, source, options, pinned, catalogue)?;
    let mut wrong_units = explain::units(pinned, declared);
    if !wrong_units.is_empty() && !report.passed() {
        let as_declared = examine(model, source, options, declared, catalogue)?;
        if as_declared.passed() {
            report = as_declared;
            wrong_units.clear();
        }
    }
    if wrong_units.is_empty() {
        let stale = options.allow.iter().filter(|pin| pin.fault.is_of_unit());
        report.warnings.extend(stale.map(remarks::is_gone));
    }
    for finding in &mut wrong_units {
        finding.allowed = true;
    }
    report.findings.splice(0..0, wrong_units);
    Ok(report)
}

/// Examines the answers of `source`, taking it to work in `units`.
fn examine(
    model: &Model,
    source: &mut dyn Source,
    options: &Options,
    units: Units,
    catalogue: &Catalogue,
) -> Result<ConformReport> {
    let examiner = Examiner {
        model: &with_literals_named(model),
        options,
        units,
        scope: options.scope(model),
        catalogue,
    };
    let mut warnings: Notes = model.warnings.iter().collect();
    let mut answers = source.answers_to_grade(examiner)?;
    let undefined = answers.extract_if(.., |Answer { point, .. }| {
        !model.sigma(point.kelvin, point.salinity).is_finite()
    });
    if let count @ 1.. = undefined.count() {
        let model = model.id.clone();
        warnings.push(ConformNote::UndefinedPoints { count, model });
    }
    let order_dependent = match options.order_is_checked {
        true => None,
        false => source.check_order(examiner, &mut answers)?,
    };
    let samples: Arc<Vec<Sample>> = Arc::new(answers.iter().filter_map(Answer::sample).collect());

    let mut reference = Reference::nearest(examiner, &samples)?;
    let grading = reference.grading_without_pins(examiner.model, &samples);
    let refused = refusals::judge(examiner, &answers, &reference);
    let gaps = (source.is_file()).then(|| coverage::gaps(examiner, &samples));
    let within_uncertainty =
        stretches::within_uncertainty(model, &answers, gaps.as_deref().unwrap_or_default());
    // The diagnosis of a long file needs the memory, and `samples` has the other answers.
    let mut refusals = answers;
    refusals.retain(Answer::is_refusal);
    refusals.shrink_to_fit();

    let outside = source.conduct_outside(&Survey::new(examiner, &samples, &grading));
    let above_critical = outside::above_critical(examiner, &outside, &reference);
    let overreach = match reference.other_model() {
        Some(id) => other_model::overreach(examiner, id, &grading)?,
        None => None,
    };
    let verdict = Verdict::decide(&Grounds {
        examiner,
        reference: &reference,
        overreach: overreach.as_ref(),
        refuses_required_point: refused.fail,
        depends_on_order: order_dependent.is_some(),
        breaks_duty_above_critical: above_critical.is_some(),
        gaps: gaps.as_deref(),
    });
    // A long file may have millions of them.
    reference.misses = Vec::new();

    let mut findings = match order_dependent {
        // No formula explains answers that change.
        Some(finding) => vec![finding],
        None => accuracy::explain(examiner, source, &samples, &reference)?,
    };
    other_model::withdraw_pins(examiner, &mut findings, &grading)?;
    let offers_pins =
        !verdict.passed() && accuracy::would_pass_if_pinned(examiner, &samples, &findings);
    findings.extend(refused.findings);
    findings.extend(above_critical);

    let graded = Span::covering(reference.grading.deviations().map(|each| each.temperature));
    let mut report = ConformReport {
        subject: source.label(),
        passing_command: None,
        replacement_command: None,
        model_id: model.id.clone(),
        grade: grading.grade,
        grade_as_allowed: reference.differs().then_some(reference.grading.grade),
        require: options.requirement().grade,
        tolerance: options.tolerance,
        window: options.window(),
        salinity_range: options.salinities.map(|span| [span.low, span.high]),
        graded_range: graded.map(|span| [span.low, span.high]),
        within_uncertainty,
        max_abs: grading.max_abs(),
        worst: grading.worst,
        answered: reference.grading.deviations().count(),
        refused: refusals.len(),
        findings,
        outside,
        untested: gaps.unwrap_or_default(),
        verdict,
        reading: Reading::default(),
        left_out: (reference.excused.iter().map(|(_, stretch)| stretch.extent))
            .chain(examiner.scope.left_out())
            .collect(),
        offers_pins,
        gives_advice: true,
        warnings,
        grading,
        model: model.clone(),
    };
    let remarks = remarks::on(&report, examiner, &reference, &refusals, overreach.as_ref());
    report.warnings.extend(remarks);
    Ok(report)
}
