//! The warnings of a report: what a pass, or a failure, might otherwise hide.

use super::diagnosis::{Fault, Finding};
use super::examiner::{Answer, Examiner};
use super::other_model::Overreach;
use super::pin::{Digits, Pin, Pinned};
use super::report::ConformReport;
use super::verdict::Basis;
use crate::notes::Notes;
use crate::text::{first_few, shortest};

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
        remarks.push(format!(
            "there was no valid point to judge: `{}` is {}",
            report.model_id, report.model.domain
        ));
    }
    if report.passed() {
        remarks.extend(on_missed_tolerance(report));
        let gaps =
            (report.untested.iter()).map(|gap| format!("nothing was tested {}", gap.describe()));
        remarks.extend(first_few(gaps, GAPS_NAMED, |more| {
            format!("{more} more stretches were not tested")
        }));
    }
    remarks
}

pub fn is_gone(pin: &Pin) -> String {
    format!(
        "the allowed fault `{}` is gone, so it need no longer be allowed",
        pin.text
    )
}

/// The findings that do not fail a run, though they matter.
fn on_finding(finding: &Finding) -> Option<String> {
    match &finding.fault {
        Fault::RefusesEndpoint { .. } if !finding.allowed => Some(finding.message.clone()),
        Fault::PartialRange { extent, .. } if finding.allowed => Some(format!(
            "the answers {extent} are allowed to be wrong, by any amount"
        )),
        Fault::RefusesValidPoint { extent, .. }
            if finding.allowed && extent.range[0] < extent.range[1] =>
        {
            Some(format!(
                "the points that the subject is allowed to refuse, {extent}, were not graded"
            ))
        }
        _ => None,
    }
}

/// A pin that admits more than it seems to.
fn on_loose_pin(
    pin: &Pin,
    report: &ConformReport,
    overreach: Option<&Overreach>,
) -> Option<String> {
    let found = (report.findings.iter()).find(|finding| pin.fault.matches(&finding.fault))?;
    match pin.fault {
        Pinned::Rounded(Some(Digits::Either(_))) => Some(format!(
            "`{}` allows both decimals and significant digits; write `{}` to allow only this fault",
            pin.text,
            found.allow.as_ref()?
        )),
        Pinned::Model(_) => Some(format!(
            "`{}` is allowed, but the subject also uses it outside its range",
            overreach?.id
        )),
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
fn on_unused_pin(pin: &Pin, report: &ConformReport) -> String {
    let has_other_fault = (report.findings.iter())
        .any(|finding| !finding.allowed && !matches!(finding.fault, Fault::RefusesEndpoint { .. }));
    let is_of_refusal = matches!(pin.fault, Pinned::Refusal(_) | Pinned::Endpoint(_));
    match is_of_refusal || (report.passed() && !has_other_fault) {
        true => is_gone(pin),
        false => format!("the allowed fault `{}` is not among those found", pin.text),
    }
}

fn on_negative_sigma(report: &ConformReport, examiner: Examiner<'_>) -> Option<String> {
    let first = report.grading.negative?;
    let mut remark = format!("σ is negative at {}", first.describe_place(&report.model));
    let as_given = first.sigma / examiner.units.sigma.factor();
    if as_given.fract() == 0.0 {
        remark += &format!(
            "; if that stands for a refusal, add --sentinel {}",
            shortest(as_given)
        );
    }
    Some(remark)
}

fn on_missed_tolerance(report: &ConformReport) -> Option<&'static str> {
    report.grading.furthest_past(report.tolerance?)?;
    matches!(report.verdict.basis, Some(Basis::Grade(_)))
        .then_some("a deviation is past --tolerance, but reaching the grade of --require is enough")
}
