//! The warnings of a report: what a pass, or a failure, might otherwise hide.

use super::finding::{CodeFault, Finding};
use super::notes::ConformNote;
use super::other_model;
use super::pin::{Pin, Pinned};
use super::verdict::Examination;
use crate::notes::Notes;

/// A pass names so many of the stretches that it did not test.
const GAPS_NAMED: usize = 5;

pub fn on(examination: &Examination<'_>, findings: &[Finding]) -> Notes {
    let Examination {
        examiner,
        reference,
        grading,
        gaps,
        ..
    } = examination;
    let (model, passed) = (examiner.model, examination.verdict().passed());
    let mut remarks: Notes = model.warnings.iter().collect();
    if let count @ 1.. = examination.undefined {
        let model = model.id.clone();
        remarks.push(ConformNote::UndefinedPoints { count, model });
    }
    remarks.extend(
        findings
            .iter()
            .filter_map(|finding| on_finding(finding, passed)),
    );
    for stretch in reference.explanation.unknown_stretches() {
        let extent = stretch.to_string();
        remarks.push(ConformNote::AllowedToBeWrong { extent });
    }
    if let Some(other) = reference.other_model(model)
        && other_model::overreaches(examiner.scope, other, grading)
    {
        let model = other.id.clone();
        remarks.push(ConformNote::PinnedModelOutOfRange { model });
    }
    let unused = (examiner.options.allow.iter()).filter(|pin| !is_used(pin, examination, findings));
    remarks.extend(unused.map(|pin| on_unused_pin(pin, findings, passed)));
    if let Some(first) = grading.deviations().find(|each| each.is_negative()) {
        let as_given = first.sigma / examiner.units.sigma.factor();
        remarks.push(ConformNote::NegativeSigma {
            place: first.describe_place(model),
            sentinel: (as_given.fract() == 0.0).then_some(as_given),
        });
    }
    if examination.samples.is_empty() && examination.refusals.points.is_empty() {
        let (model, range) = (model.id.clone(), model.domain.to_string());
        remarks.push(ConformNote::NoValidPoint { model, range });
    }
    if passed {
        let named = gaps.iter().take(GAPS_NAMED).map(|gap| gap.describe());
        remarks.extend(named.map(|extent| ConformNote::Untested { extent }));
        if let count @ 1.. = gaps.len().saturating_sub(GAPS_NAMED) {
            remarks.push(ConformNote::MoreUntested { count });
        }
    }
    remarks
}

/// The findings that do not fail a run, though they matter.
fn on_finding(finding: &Finding, passed: bool) -> Option<ConformNote> {
    match &finding.fault {
        CodeFault::RefusesEndpoint(_) if !finding.allowed && passed => {
            let message = finding.message.clone();
            Some(ConformNote::RefusesEndpoint { message })
        }
        CodeFault::RefusesValidPoint(run) if finding.allowed && run.is_stretch() => {
            let extent = run.extent.to_string();
            Some(ConformNote::AllowedToRefuse { extent })
        }
        _ => None,
    }
}

fn is_used(pin: &Pin, examination: &Examination<'_>, findings: &[Finding]) -> bool {
    let Examination {
        examiner,
        reference,
        refusals,
        ..
    } = examination;
    let has_effect = match &pin.fault {
        Pinned::Constant(..) => reference.other_model(examiner.model).is_some(),
        Pinned::Single | Pinned::Rounded(_) | Pinned::Interpolated(_) => {
            reference.rests_on_precision
        }
        Pinned::Partial(_) => reference
            .stretch_pins
            .iter()
            .any(|used| used.text == pin.text),
        Pinned::Refusal(_) => refusals
            .points
            .iter()
            .any(|point| pin.fault.excuses_refusal(*point)),
        _ => false,
    };
    has_effect || findings.iter().any(|finding| pin.fault.matches(finding))
}

/// A fault of the formula may still be there, hidden behind another.
fn on_unused_pin(pin: &Pin, findings: &[Finding], passed: bool) -> ConformNote {
    let has_other_fault = (findings.iter())
        .any(|finding| !finding.allowed && !matches!(finding.fault, CodeFault::RefusesEndpoint(_)));
    let is_of_refusal = matches!(pin.fault, Pinned::Refusal(_) | Pinned::Endpoint(_));
    let pin = pin.text.clone();
    match is_of_refusal || (passed && !has_other_fault) {
        true => ConformNote::PinGone { pin },
        false => ConformNote::PinNotFound { pin },
    }
}
