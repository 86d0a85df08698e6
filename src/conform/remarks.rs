//! The warnings of a report: what a pass, or a failure, might otherwise hide.

use super::diagnosis::{Fault, Finding};
use super::examiner::{Answer, Examiner};
use super::notes::ConformNote;
use super::other_model::Overreach;
use super::pin::{Digits, Pin, Pinned};
use super::report::ConformReport;
use super::verdict::Basis;
use crate::notes::Notes;

/// A pass names so many of the stretches that it did not test.
const GAPS_NAMED: usize = 5;

pub fn on(
    report: &ConformReport,
    examiner: Examiner<'_>,
    refusals: &[Answer],
    overreach: Option<&Overreach>,
) -> Notes {
    let mut remarks: Notes = report.findings.iter().filter_map(on_finding).collect();
    for pin in &examiner.options.allow {
        remarks.extend(on_loose_pin(pin, report, overreach));
        if !is_used(pin, report, refusals) {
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
        remarks.extend(on_missed_tolerance(report));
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
fn on_finding(finding: &Finding) -> Option<ConformNote> {
    match &finding.fault {
        Fault::RefusesEndpoint { .. } if !finding.allowed => Some(ConformNote::RefusesEndpoint {
            message: finding.message.clone(),
        }),
        Fault::PartialRange { extent, .. } if finding.allowed => {
            Some(ConformNote::AllowedToBeWrong {
                extent: extent.to_string(),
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

/// A pin that admits more than it seems to.
fn on_loose_pin(
    pin: &Pin,
    report: &ConformReport,
    overreach: Option<&Overreach>,
) -> Option<ConformNote> {
    let found = (report.findings.iter()).find(|finding| pin.fault.matches(&finding.fault))?;
    match pin.fault {
        Pinned::Rounded(Some(Digits::Either(_))) => Some(ConformNote::PinTooWide {
            pin: pin.text.clone(),
            narrower: found.allow.clone()?,
        }),
        Pinned::Model(_) => Some(ConformNote::PinnedModelOutOfRange {
            model: overreach?.id.clone(),
        }),
        _ => None,
    }
}

/// Whether a pin of a unit is needed is known only after both units have been tried.
fn is_used(pin: &Pin, report: &ConformReport, refusals: &[Answer]) -> bool {
    pin.fault.is_of_unit()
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

fn on_missed_tolerance(report: &ConformReport) -> Option<ConformNote> {
    report.grading.furthest_past(report.tolerance?)?;
    matches!(report.verdict.basis, Some(Basis::Grade(_))).then_some(ConformNote::PastTolerance)
}
