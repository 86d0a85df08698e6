//! The findings of an examination whose verdict has been decided, and the pins that would allow them.

use std::sync::Arc;

use itertools::Itertools;

use super::diagnosis::{diagnose, wrong_units};
use super::examiner::Examiner;
use super::explanation::Hypothesis;
use super::finding::{CodeFault, Finding};
use super::grade::Grading;
use super::other_model;
use super::pin::{NEAR, Pin};
use super::probes::Density;
use super::reference::GradingReference;
use super::sample::EXACT;
use super::verdict::Examination;

pub fn findings(examination: &Examination<'_>) -> Vec<Finding> {
    let Examination {
        examiner,
        reference,
        grading,
        ..
    } = examination;
    let mut findings = wrong_units(examiner.units, examiner.options.units);
    findings.iter_mut().for_each(|pinned| pinned.allowed = true);
    for mut finding in of_the_answers(examination) {
        let is_excused = |about| {
            reference
                .explanation
                .unknown_stretches()
                .any(|each| each.encloses(about, NEAR))
        };
        finding.allowed = finding.about.is_some_and(is_excused)
            || examiner
                .options
                .allow
                .iter()
                .any(|pin| pin.fault.matches(&finding));
        if let CodeFault::OtherModel { model, range: None } = &finding.fault
            && let Some(other) = examiner.models.iter().find(|other| other.id == *model)
            && other_model::overreaches(examiner.scope, other, grading)
        {
            finding.allow = None;
        }
        findings.push(finding);
    }
    findings.extend(examination.refusals.findings.clone());
    findings.extend(examination.above_critical.clone());
    findings
}

fn of_the_answers(examination: &Examination<'_>) -> Vec<Finding> {
    let Examination {
        examiner,
        reference,
        samples,
        ..
    } = examination;
    match (&examination.order_dependent, examination.grading.max_abs()) {
        // No formula explains answers that change.
        (Some(finding), _) => vec![finding.clone()],
        (_, None) => why_all_is_refused(*examiner).unwrap_or_default(),
        (_, Some(..=EXACT)) => Vec::new(),
        _ => {
            let correct = Hypothesis::new(examiner.model, examiner.units);
            let oracle = &|points: &[_]| examiner.explore(points);
            diagnose(
                &correct,
                reference.pinned(),
                examiner.models,
                samples,
                oracle,
            )
        }
    }
}

/// A subject that checks its range refuses everything that comes in the wrong unit. Another unit
/// is named if most points are answered in it, and the faults that are left are minor.
fn why_all_is_refused(examiner: Examiner<'_>) -> Option<Vec<Finding>> {
    let (model, points) = (examiner.model, examiner.graded_points(Density::Sparse));
    examiner
        .units
        .with_other_inputs(model.is_saline())
        .find_map(|units| {
            let samples = Arc::new(Examiner { units, ..examiner }.explore(&points));
            let left = match Grading::new(model, &samples).max_abs()? {
                ..=EXACT => Vec::new(),
                _ => diagnose(&Hypothesis::new(model, units), None, &[], &samples, &|_| {
                    Vec::new()
                }),
            };
            let are_minor = left.iter().all(|Finding { fault, .. }| {
                matches!(
                    fault,
                    CodeFault::SinglePrecision { .. }
                        | CodeFault::Rounded { .. }
                        | CodeFault::SigmaUnit(_)
                )
            });
            (2 * samples.len() > points.len() && are_minor)
                .then(|| [wrong_units(units, examiner.units), left].concat())
        })
}

/// The flags that pin every fault of a failing subject, if the answers are near enough with them.
/// A unit is better declared than pinned, and no pin is offered that leaves a stretch ungraded.
pub fn pins_to_offer(examination: &Examination<'_>, findings: &[Finding]) -> Option<String> {
    let Examination {
        examiner,
        samples,
        refusals,
        ..
    } = examination;
    let mut new: Vec<Pin> = Vec::new();
    for finding in findings.iter().filter(|finding| !finding.allowed) {
        match &finding.fault {
            fault if fault.unit().is_some() => return None,
            CodeFault::PartialRange { .. } => return None,
            CodeFault::RefusesEndpoint(_) if !refusals.fail => {}
            CodeFault::RefusesValidPoint(run) | CodeFault::RefusesEndpoint(run)
                if run.is_stretch() =>
            {
                return None;
            }
            _ => new.push(finding.allow.as_ref()?.parse().ok()?),
        }
    }
    if new.is_empty() || samples.is_empty() || examination.verdict().passed() {
        return None;
    }
    let all = [&new[..], &examiner.options.allow].concat();
    let would_pass = GradingReference::nearest(*examiner, &all, samples)
        .shortfall
        .is_none();
    would_pass.then(|| {
        new.iter()
            .map(|pin| format!("--allow {}", pin.text))
            .join(" ")
    })
}
