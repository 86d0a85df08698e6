//! The sentences that stand beside PASS or FAIL. The first gives the reason for that word.

use crate::text::counted;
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
        sentences.push(failures(result));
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
    let subject = of_judged(counts.passed, counts);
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

fn failures(result: &ValidationResult) -> String {
    let (counts, model) = (result.counts(), &result.rows.model().id);
    let subject = of_judged(counts.failed, counts);
    let is = by_number(counts.failed, "is", "are");
    let Some(tolerance) = result.rule.tolerance else {
        let does = by_number(counts.failed, "does", "do");
        return format!("{subject} {does} not agree with {model} within the combined uncertainty.");
    };
    let limit = format!(
        "a tolerance of ±{} about {model}",
        tolerance.amount.describe()
    );
    match tolerance.rule {
        DecisionRule::GuardBand => {
            format!("{subject} {is} outside {limit}, or inside it by less than the uncertainty.")
        }
        DecisionRule::Simple => format!("{subject} {is} outside {limit}."),
    }
}

fn allowance(result: &ValidationResult) -> Option<String> {
    let counts = result.counts();
    result.rule.allow_outside.filter(|_| counts.failed > 0)?;
    let allowed = result.rule.allowed_failures(counts);
    Some(match result.verdict.too_many_failed {
        true => format!("--allow-outside accepts only {allowed}."),
        false => format!(
            "{} {}, and --allow-outside accepts {allowed}.",
            counted(counts.failed, "row"),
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
            counted(count, "row")
        )
    })
}

fn unjudged(result: &ValidationResult) -> Option<String> {
    let counts = result.counts();
    let accepted = match result.verdict.has_unaccepted_unjudged {
        _ if counts.unjudged == 0 => return None,
        true => "which only --allow-partial would accept",
        false => "which --allow-partial accepts",
    };
    Some(format!(
        "{} of {} could not be judged ({}), {accepted}.",
        counts.unjudged,
        counted(counts.rows, "row"),
        why_unjudged(counts)
    ))
}

/// "2 of 5 rows", or "2 of 5 judged rows" where there are others.
fn of_judged(count: usize, counts: &Counts) -> String {
    let noun = if counts.unjudged > 0 {
        "judged row"
    } else {
        "row"
    };
    format!("{count} of {}", counted(counts.judged(), noun))
}

pub fn by_number(count: usize, singular: &'static str, plural: &'static str) -> &'static str {
    if count == 1 { singular } else { plural }
}

/// "2 out of range and 1 with no uncertainty".
pub fn why_unjudged(counts: &Counts) -> String {
    let mut reasons = Vec::new();
    if counts.out_of_range > 0 {
        reasons.push(format!("{} out of range", counts.out_of_range));
    }
    if counts.without_uncertainty() > 0 {
        reasons.push(format!(
            "{} with no uncertainty",
            counts.without_uncertainty()
        ));
    }
    if counts.too_uncertain > 0 {
        reasons.push(format!(
            "{} with too large an uncertainty",
            counts.too_uncertain
        ));
    }
    reasons.join(" and ")
}
