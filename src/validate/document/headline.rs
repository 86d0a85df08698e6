//! The sentences that stand beside PASS or FAIL. The first gives the reason for that word.

use itertools::Itertools;

use crate::text::{counted, significant};
use crate::validate::conformity::DecisionRule;
use crate::validate::report::ValidationResult;
use crate::validate::summary::Counts;

pub fn headline(result: &ValidationResult) -> String {
    let (verdict, counts) = (result.verdict, result.counts());
    let mut sentences = Vec::new();
    if counts.rows == 0 {
        sentences.push("No row is left to be judged.".to_owned());
    } else if verdict.nothing_judged {
        let model = &result.rows.model().id;
        sentences.push(format!(
            "No row could be judged against {model}: {}.",
            why_unjudged(counts)
        ));
    } else if verdict.too_many_failed {
        sentences.extend(unsettled(result));
        sentences.extend(failures(result));
        sentences.extend(allowance(result));
        sentences.extend(no_room(result));
        sentences.extend(unjudged(result));
    } else if verdict.has_unaccepted_unjudged {
        sentences.extend(unjudged(result));
        sentences.push(passes(result));
        sentences.extend(allowance(result));
    } else {
        sentences.push(passes(result));
        sentences.extend(allowance(result));
        sentences.extend(unjudged(result));
    }
    sentences.extend(latest(result));
    if let skipped @ 1.. = result.rows.data.skipped {
        sentences.push(format!(
            "{} had no value, and {} skipped.",
            counted(skipped, "line"),
            by_number(skipped, "was", "were")
        ));
    }
    sentences.join(" ")
}

fn passes(result: &ValidationResult) -> String {
    let (counts, model) = (result.counts(), &result.rows.model().id);
    let subject = of_judged(counts.passed, result);
    let Some(tolerance) = result.rule.tolerance else {
        let agree = by_number(counts.passed, "agrees", "agree");
        return format!("{subject} {agree} with {model} within the combined uncertainty.");
    };
    let rule = match tolerance.rule {
        DecisionRule::GuardBand => "with a guard band",
        DecisionRule::Simple => "by simple acceptance",
    };
    format!(
        "{subject} {} to a tolerance of ±{} about {model}, {rule}.",
        by_number(counts.passed, "conforms", "conform"),
        tolerance.amount.describe()
    )
}

/// Its figures are those of the first series that has not settled.
fn unsettled(result: &ValidationResult) -> Option<String> {
    let series = result.series().iter().find(|series| !series.is_settled)?;
    let count = result.counts().unsettled;
    Some(format!(
        "{} {} not settled: σ {} by {} mN/m from {} to {} s.",
        of_judged(count, result),
        by_number(count, "has", "have"),
        if series.change < 0.0 {
            "falls"
        } else {
            "rises"
        },
        significant(series.change.abs(), 2),
        significant(series.period.low, 6),
        significant(series.period.high, 6),
    ))
}

/// Said only of a logbook with several dates.
fn latest(result: &ValidationResult) -> Option<String> {
    let has_several = result.logbook.history.day_count() > 1;
    let (date, passed) = result.latest_check().filter(|_| has_several)?;
    let passes = if passed { "passes" } else { "does not pass" };
    Some(format!("The latest check, of {date}, {passes}."))
}

fn failures(result: &ValidationResult) -> Option<String> {
    let (counts, model) = (result.counts(), &result.rows.model().id);
    let failed = Some(counts.failed - counts.unsettled).filter(|failed| *failed > 0)?;
    let subject = of_judged(failed, result);
    let is = by_number(failed, "is", "are");
    let Some(tolerance) = result.rule.tolerance else {
        let does = by_number(failed, "does", "do");
        return Some(format!(
            "{subject} {does} not agree with {model} within the combined uncertainty."
        ));
    };
    let limit = format!(
        "a tolerance of ±{} about {model}",
        tolerance.amount.describe()
    );
    Some(match tolerance.rule {
        DecisionRule::GuardBand => {
            format!("{subject} {is} outside {limit}, or inside it by less than the uncertainty.")
        }
        DecisionRule::Simple => format!("{subject} {is} outside {limit}."),
    })
}

fn allowance(result: &ValidationResult) -> Option<String> {
    let counts = result.counts();
    result.rule.allow_outside.filter(|_| counts.failed > 0)?;
    let allowed = result.rule.allowed_failures(counts);
    Some(match result.verdict.too_many_failed {
        true => format!("The rule accepts only {allowed}."),
        false => format!(
            "{} {}, and the rule accepts {allowed}.",
            counted(counts.failed, noun(result)),
            by_number(counts.failed, "fails", "fail")
        ),
    })
}

fn no_room(result: &ValidationResult) -> Option<String> {
    result
        .rule
        .tolerance
        .filter(|tolerance| tolerance.rule == DecisionRule::GuardBand)?;
    let count = result
        .rows
        .iter()
        .filter(|row| row.leaves_no_room())
        .count();
    (count > 0).then(|| {
        format!(
            "In {}, the uncertainty is larger than the tolerance, so nothing could pass.",
            counted(count, noun(result))
        )
    })
}

fn unjudged(result: &ValidationResult) -> Option<String> {
    let counts = result.counts();
    let accepted = match result.verdict.has_unaccepted_unjudged {
        _ if counts.unjudged == 0 => return None,
        true => "which the rule does not accept",
        false => "which the rule accepts",
    };
    Some(format!(
        "{} of {} could not be judged ({}), {accepted}.",
        counts.unjudged,
        counted(counts.rows, noun(result)),
        why_unjudged(counts)
    ))
}

/// A series has many rows, and counts once.
fn noun(result: &ValidationResult) -> &'static str {
    if result.series().is_empty() {
        "row"
    } else {
        "measurement"
    }
}

/// "2 of 5 rows", or "2 of 5 judged rows" where there are others.
fn of_judged(count: usize, result: &ValidationResult) -> String {
    let counts = result.counts();
    if let ([only], 1, 1) = (result.series(), counts.rows, count) {
        return format!("The series of {} readings", only.readings.len());
    }
    let judged = if counts.unjudged > 0 { "judged " } else { "" };
    let noun = format!("{judged}{}", noun(result));
    format!("{count} of {}", counted(counts.judged(), &noun))
}

pub fn by_number(count: usize, singular: &'static str, plural: &'static str) -> &'static str {
    if count == 1 { singular } else { plural }
}

/// "2 out of range and 1 with no uncertainty".
pub fn why_unjudged(counts: &Counts) -> String {
    let reasons = [
        (counts.out_of_range, "out of range"),
        (counts.without_uncertainty(), "with no uncertainty"),
        (counts.too_uncertain, "with too large an uncertainty"),
    ];
    let present = reasons.iter().filter(|(count, _)| *count > 0);
    present
        .map(|(count, reason)| format!("{count} {reason}"))
        .join(" and ")
}
