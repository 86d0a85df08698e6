//! Whether a subject's answers depend on the order of the questions.
//!
//! The first run asks in order of rising temperature, which hides faults such as a table search
//! that never moves back. So a second run asks for every point again, in another order.

use super::examiner::Examiner;
use super::finding::{CodeFault, Finding};
use super::sample::EXACT;
use super::subject::{Answer, Intent, Subject};
use crate::error::Result;
use crate::text::{counted, significant};

/// The two answers of a finding are shown to so many digits, which tell apart any that differ.
const DIGITS: usize = 12;

/// The indices of `count` points, in the order of the second run. Half of them are shuffled, for
/// long jumps both ways. The others follow in falling order, for short steps back. The last is
/// asked twice, for a cache that goes wrong when it is hit.
fn second_order(count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (1..count).step_by(2).collect();
    order.sort_by_key(|index| scrambled(*index));
    order.extend((0..count).step_by(2).rev());
    order.extend(order.last().copied());
    order
}

/// A number that looks random, and is the same on every machine. The factor is 2⁶⁴ divided by the
/// golden ratio.
fn scrambled(index: usize) -> u64 {
    const FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
    let once = (index as u64).wrapping_mul(FACTOR);
    (once ^ (once >> 32)).wrapping_mul(FACTOR)
}

/// Asks for the points of `answers` again, and gives the finding if any answer changes.
///
/// Where two differ, the worse takes the place of the first, so that the grade is true of both.
pub fn check(examiner: Examiner<'_>, answers: &mut [Answer]) -> Result<Option<Finding>> {
    let Examiner {
        model,
        options,
        subject,
        ..
    } = examiner;
    if options.order_is_checked || matches!(subject, Subject::File(_)) {
        return Ok(None);
    }
    let order = second_order(answers.len());
    let points = Vec::from_iter(order.iter().map(|index| answers[*index].point));
    let second = (examiner.ask(&points, Intent::Grading)).map_err(|error| {
        error.with_note("it had answered the same points in order of rising temperature")
    })?;
    let mut changes = Vec::new();
    for (index, again) in order.into_iter().zip(second) {
        let (point, both) = (
            again.point,
            [answers[index].reply.value(), again.reply.value()],
        );
        if difference(both) > EXACT {
            // A refusal counts as no miss: the finding reports it, and the number is graded.
            let sigma = model.sigma(point.kelvin, point.salinity);
            let [before, after] = both.map(|answer| answer.map(|value| (value - sigma).abs()));
            if after > before {
                answers[index] = again;
            }
            changes.push((point, both));
        }
    }
    let largest =
        (changes.iter()).max_by(|(_, a), (_, b)| difference(*a).total_cmp(&difference(*b)));
    Ok(largest.map(|&(point, answers)| {
        let [first, second] = answers.map(|answer| match answer {
            Some(sigma) => format!("{} mN/m", significant(sigma, DIGITS)),
            None => "a refusal".to_owned(),
        });
        let message = format!(
            "the subject changed {} when the points were asked again in another order. At {} it \
             gave {first} and then {second}. Look for state that is kept between calls, such as a \
             cache or the position in a table",
            counted(changes.len(), "answer"),
            model.describe_point(point.kelvin, point.salinity),
        );
        let fault = CodeFault::OrderDependent {
            temperature: point.kelvin,
            salinity: model.is_saline().then_some(point.salinity),
            answers,
        };
        Finding::new(fault, message)
    }))
}

/// In mN/m. A refusal, which is `None`, is infinitely far from any number.
fn difference(answers: [Option<f64>; 2]) -> f64 {
    match answers {
        [Some(first), Some(second)] => (first - second).abs(),
        [None, None] => 0.0,
        _ => f64::INFINITY,
    }
}
