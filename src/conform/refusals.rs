//! The graded points that a subject does not answer, as one finding for each run of them.

use super::diagnosis::{Extent, Fault, Finding};
use super::examiner::{Answer, Examiner};
use super::reference::Reference;
use super::subject::Reply;
use crate::model::domain::RangeStatus;
use crate::paths::without_folders;
use crate::text::{counted, shortened};
use crate::units::Point;

/// So near an end of the range, in K or g/kg, single precision cannot tell a point from it.
const END: f64 = 1.5e-4;
/// Refusals this far apart, in K, with an answer between them, are two faults.
const APART: f64 = 0.6;
/// Past so many runs, the last finding covers all the rest.
const MAX_FINDINGS: usize = 8;
/// So many characters of the subject's own error are quoted.
const QUOTED: usize = 120;

#[derive(Default)]
pub struct Refusals {
    pub findings: Vec<Finding>,
    /// Whether a point that must be answered is refused, and no pin allows that.
    pub fail: bool,
}

pub fn judge(examiner: Examiner<'_>, answers: &[Answer], reference: &Reference<'_>) -> Refusals {
    if !answers.iter().any(Answer::is_refusal) {
        return Refusals::default();
    }
    let pins = &examiner.options.allow;
    let mut in_order: Vec<&Answer> = answers.iter().collect();
    in_order.sort_by(|a, b| a.point.kelvin.total_cmp(&b.point.kelvin));
    let (refused, answered): (Vec<&Answer>, Vec<&Answer>) =
        in_order.into_iter().partition(|answer| answer.is_refusal());
    let (excused, unexcused): (Vec<&Answer>, Vec<&Answer>) =
        refused.into_iter().partition(|answer| {
            reference.excuses_refusal(answer.point)
                || pins
                    .iter()
                    .any(|pin| pin.fault.excuses_refusal(answer.point))
        });

    let mut refusals = Refusals::default();
    for (refused, allowed) in [(unexcused, false), (excused, true)] {
        for run in runs(&refused, &answered) {
            let finding = finding(examiner, run);
            let allowed = allowed || pins.iter().any(|pin| pin.fault.matches(&finding.fault));
            // Code may leave out the very end of a model's range, unless that was asked for by name.
            let is_required = matches!(finding.fault, Fault::RefusesValidPoint { .. })
                || (run.iter()).any(|answer| examiner.scope.names(answer.point, END));
            refusals.fail |= is_required && !allowed;
            refusals.findings.push(finding.allowed_if(allowed));
        }
    }
    refusals
}

/// Both lists are in order of temperature.
fn runs<'a>(refused: &'a [&'a Answer], answered: &[&Answer]) -> Vec<&'a [&'a Answer]> {
    let mut runs: Vec<&[&Answer]> = refused
        .chunk_by(|a, b| are_one_run(a.point.kelvin, b.point.kelvin, answered))
        .collect();
    if runs.len() > MAX_FINDINGS {
        runs.truncate(MAX_FINDINGS - 1);
        let taken: usize = runs.iter().map(|run| run.len()).sum();
        runs.push(&refused[taken..]);
    }
    runs
}

fn are_one_run(lower: f64, higher: f64, answered: &[&Answer]) -> bool {
    let next = answered.get(answered.partition_point(|answer| answer.point.kelvin <= lower));
    higher - lower <= APART || next.is_none_or(|next| next.point.kelvin >= higher)
}

fn is_end_of_range(examiner: Examiner<'_>, Point { kelvin, salinity }: Point) -> bool {
    let mut beside = vec![
        Point::new(kelvin - END, salinity),
        Point::new(kelvin + END, salinity),
    ];
    if examiner.model.is_saline() {
        beside.extend([
            Point::new(kelvin, salinity - END),
            Point::new(kelvin, salinity + END),
        ]);
    }
    (beside.into_iter()).any(|point| !examiner.scope.grades(point))
}

fn finding(examiner: Examiner<'_>, run: &[&Answer]) -> Finding {
    let points = run.iter().map(|answer| answer.point);
    let extent = Extent::covering(points, examiner.model.is_saline());
    let inside = run
        .iter()
        .find(|answer| !is_end_of_range(examiner, answer.point));
    let first = inside.unwrap_or(&run[0]);
    let (temperature, count) = (first.point.kelvin, run.len());
    let is_valid = run.iter().all(|Answer { point, .. }| {
        examiner
            .model
            .domain
            .locate(point.kelvin, point.salinity)
            .status()
            == RangeStatus::Valid
    });
    let (fault, what) = match inside {
        Some(_) => (
            Fault::RefusesValidPoint {
                temperature,
                count,
                extent,
            },
            counted(count, if is_valid { "valid point" } else { "point" }),
        ),
        None => (
            Fault::RefusesEndpoint {
                temperature,
                count,
                extent,
            },
            "the end of the range".to_owned(),
        ),
    };
    let how = describe_reply(&first.reply);
    Finding::new(
        fault,
        format!("the subject refuses {what} {extent}, and gives {how}"),
    )
}

/// What a subject gives in place of a number.
fn describe_reply(refusal: &Reply) -> String {
    match refusal {
        Reply::Error(text) => format!("`{}`", shortened(&without_folders(text), QUOTED)),
        Reply::Sentinel => "the sentinel".to_owned(),
        _ => "no finite number".to_owned(),
    }
}
