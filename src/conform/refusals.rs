//! The graded points that a subject does not answer, as one finding for each run of them.

use itertools::Itertools;

use super::examiner::Examiner;
use super::finding::{CodeFault, Finding, RefusedRun};
use super::reference::GradingReference;
use super::sample::RangePart;
use super::subject::{Answer, Reply};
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
    pub points: Vec<Point>,
    pub findings: Vec<Finding>,
    /// Whether a point that must be answered is refused, and no pin allows that.
    pub fail: bool,
}

pub fn judge(
    examiner: Examiner<'_>,
    answers: &[Answer],
    reference: &GradingReference<'_>,
) -> Refusals {
    if !answers.iter().any(Answer::is_refusal) {
        return Refusals::default();
    }
    let pins = &examiner.options.allow;
    let in_order = answers
        .iter()
        .sorted_by(|a, b| a.point.kelvin.total_cmp(&b.point.kelvin));
    let (refused, answered): (Vec<&Answer>, Vec<&Answer>) =
        in_order.partition(|answer| answer.is_refusal());
    let (excused, unexcused): (Vec<&Answer>, Vec<&Answer>) =
        refused.into_iter().partition(|answer| {
            reference.excuses_refusal(examiner.model, answer.point)
                || pins
                    .iter()
                    .any(|pin| pin.fault.excuses_refusal(answer.point))
        });

    let mut refusals = Refusals::default();
    for (refused, allowed) in [(unexcused, false), (excused, true)] {
        for run in runs(&refused, &answered) {
            let finding = finding(examiner, run);
            let allowed = allowed || pins.iter().any(|pin| pin.fault.matches(&finding));
            // Code may leave out the very end of a model's range, unless that was asked for by name.
            let is_required = matches!(finding.fault, CodeFault::RefusesValidPoint(_))
                || (run.iter()).any(|answer| examiner.scope.names(answer.point, END));
            refusals
                .points
                .extend(run.iter().map(|answer| answer.point));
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
    let is_graded = |kelvin, salinity| examiner.scope.grades(Point::new(kelvin, salinity));
    [-END, END].into_iter().any(|by| {
        !is_graded(kelvin + by, salinity)
            || (examiner.model.is_saline() && !is_graded(kelvin, salinity + by))
    })
}

fn finding(examiner: Examiner<'_>, run: &[&Answer]) -> Finding {
    let (model, mut points) = (examiner.model, run.iter().map(|answer| answer.point));
    let extent = RangePart::covering(points.clone(), model.is_saline());
    let inside = run
        .iter()
        .find(|answer| !is_end_of_range(examiner, answer.point));
    let first = inside.unwrap_or(&run[0]);
    let (temperature, count) = (first.point.kelvin, run.len());
    let refused = RefusedRun {
        temperature,
        count,
        extent,
    };
    let is_valid =
        points.all(|at| model.domain.locate(at.kelvin, at.salinity).status() == RangeStatus::Valid);
    let noun = if is_valid { "valid point" } else { "point" };
    let (fault, what) = match inside {
        Some(_) => (CodeFault::RefusesValidPoint(refused), counted(count, noun)),
        None => (
            CodeFault::RefusesEndpoint(refused),
            "the end of the range".to_owned(),
        ),
    };
    let how = match &first.reply {
        Reply::Error(text) => format!("`{}`", shortened(&without_folders(text), QUOTED)),
        Reply::Sentinel => "the sentinel".to_owned(),
        _ => "no finite number".to_owned(),
    };
    Finding::new(
        fault,
        format!("the subject refuses {what} {extent}, and gives {how}"),
    )
}
