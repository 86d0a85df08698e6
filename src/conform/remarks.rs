//! The warnings of a report: what a pass, or a failure, might otherwise hide.

use super::diagnosis::{Fault, Finding};
use super::examiner::{Answer, Examiner};
use super::notes::ConformNote;
use super::other_model::Overreach;
use super::pin::{Pin, Pinned};
use super::reference::Reference;
use super::report::ConformReport;
use crate::notes::Notes;

/// A pass names so many of the stretches that it did not test.
const GAPS_NAMED: usize = 5;

pub fn on(
    report: &ConformReport,
    examiner: Examiner<'_>,
    reference: &Reference<'_>,
    refusals: &[Answer],
    overreach: Option<&Overreach>,
) -> Notes {
    let findings = report.findings.iter();
    let mut remarks: Notes = findings
        .filter_map(|finding| on_finding(finding, report))
        .collect();
    for (_, stretch) in &reference.excused {
        let extent = stretch.extent.to_string();
        remarks.push(ConformNote::AllowedToBeWrong { extent });
    }
    remarks.extend(
        overreach.map(|overreach| ConformNote::PinnedModelOutOfRange {
            model: overreach.id.clone(),
        }),
    );
    for pin in &examiner.options.allow {
        if !is_used(pin, report, reference, refusals) {
            remarks.push(on_unused_pin(pin, report));
        }
    }
    remarks.extend(on_negative_sigma(report, examiner));
    if report.answered + report.refused == 0 {
        remarks.push(ConformNote::NoValidPoint {
            model: report.model_id.clone(),
            range: report.model.domain.to_string(),
        });
    }
    if report.passed() {
        let named = report.untested.iter().take(GAPS_NAMED);
        remarks.extend(named.map(|gap| ConformNote::Untested {
            extent: gap.describe(),
        }));
        if let count @ 1.. = report.untested.len().saturating_sub(GAPS_NAMED) {
            remarks.push(ConformNote::MoreUntested { count });
        }
    }
    remarks
}

pub fn is_gone(pin: &Pin) -> ConformNote {
    ConformNote::PinGone {
        pin: pin.text.clone(),
    }
}

/// The findings that do not fail a run, though they matter.
fn on_finding(finding: &Finding, report: &ConformReport) -> Option<ConformNote> {
    match &finding.fault {
        Fault::RefusesEndpoint { .. } if !finding.allowed && report.passed() => {
            Some(ConformNote::RefusesEndpoint {
                message: finding.message.clone(),
            })
        }
        Fault::RefusesValidPoint { extent, .. }
            if finding.allowed && extent.range[0] < extent.range[1] =>
        {
            Some(ConformNote::AllowedToRefuse {
                extent: extent.to_string(),
            })
        }
        _ => None,
    }
}

/// Whether a pin of a unit is needed is known only after both units have been tried.
fn is_used(
    pin: &Pin,
    report: &ConformReport,
    reference: &Reference<'_>,
    refusals: &[Answer],
) -> bool {
    pin.fault.is_of_unit()
        || (pin.fault.is_of_precision() && report.rests_on_pins())
        || reference
            .excused
            .iter()
            .any(|(used, _)| used.text == pin.text)
        || (refusals.iter()).any(|refusal| pin.fault.excuses_refusal(refusal.point))
        || (report.findings.iter()).any(|finding| pin.fault.matches(&finding.fault))
}

/// A fault of the formula may still be there, hidden behind another.
fn on_unused_pin(pin: &Pin, report: &ConformReport) -> ConformNote {
    let has_other_fault = (report.findings.iter())
        .any(|finding| !finding.allowed && !matches!(finding.fault, Fault::RefusesEndpoint { .. }));
    let is_of_refusal = matches!(pin.fault, Pinned::Refusal(_) | Pinned::Endpoint(_));
    match is_of_refusal || (report.passed() && !has_other_fault) {
        true => is_gone(pin),
        false => ConformNote::PinNotFound {
            pin: pin.text.clone(),
        },
    }
}

fn on_negative_sigma(report: &ConformReport, examiner: Examiner<'_>) -> Option<ConformNote> {
    let first = report.grading.negative?;
    let as_given = first.sigma / examiner.units.sigma.factor();
    Some(ConformNote::NegativeSigma {
        place: first.describe_place(&report.model),
        sentinel: (as_given.fract() == 0.0).then_some(as_given),
    })
}
