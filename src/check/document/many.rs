//! The report on many models: counts, and then only what fails.

use itertools::Itertools;

use super::add_method;
use crate::check::report::{CheckedModel, Standing};
use crate::check::{CheckReport, critical, plots};
use crate::model::Model;
use crate::proof::describe_stretch;
use crate::proof::outcome::{Check, CheckMethod, CheckStatus, Failure};
use crate::report::document::{Document, ShownTable};
use crate::report::parts;
use crate::report::task_result::Detail;
use crate::text::{counted, first_few, printable, significant};
use crate::units::Span;

/// The most failed checks that the terminal lists under one heading.
const LISTED_IN_SUMMARY: usize = 100;

/// The most plots in one report, which keeps its page light.
const MAX_PLOTTED: usize = 30;

/// A failed check, in short.
struct Fault<'a> {
    check: &'a Check,
    /// Its largest failure: where it is, and how large.
    description: String,
}

pub fn add(document: &mut Document, report: &CheckReport, detail: Detail) {
    document.table(counts(report.checks()));
    let (known, new): (Vec<Fault>, Vec<Fault>) =
        faults(report).into_iter().partition(|f| f.check.known);
    add_faults(document, "Failures", &new, detail);
    add_faults(
        document,
        "Known failures, as in the baseline",
        &known,
        detail,
    );
    add_unproved(document, report, detail);
    if detail == Detail::Full {
        add_method(document);
        add_failing_models(document, report);
    }
}

/// How the checks of each name ended, unless all were skipped.
fn counts(checks: &[Check]) -> ShownTable {
    type Test = fn(&Check) -> bool;
    let count = |name: &str, test: Test| {
        let named = checks.iter().filter(|check| check.name() == name);
        named.filter(|check| test(check)).count()
    };
    let cell = |test: Test| move |name: &&str| count(name, test).to_string();
    let names = checks.iter().map(Check::name).unique();
    ShownTable::over(names.filter(|name| count(name, |c| c.status != CheckStatus::Skipped) > 0))
        .text("Check", |name| *name)
        .number(
            "Pass",
            cell(|c| c.status == CheckStatus::Pass && !is_unproved(c)),
        )
        .number("Pass, not proved", cell(is_unproved))
        .when(checks.iter().any(is_unproved))
        .number("Fail", cell(|c| c.status == CheckStatus::Fail && !c.known))
        .number("Known", cell(|c| c.known))
        .when(checks.iter().any(|check| check.known))
        .number("Skipped", cell(|c| c.status == CheckStatus::Skipped))
        .build()
}

fn is_unproved(check: &Check) -> bool {
    check.status == CheckStatus::Pass && check.method == CheckMethod::Sampled
}

fn faults(report: &CheckReport) -> Vec<Fault<'_>> {
    let mut faults = Vec::new();
    for checked in &report.models {
        for check in report.checks_of(checked) {
            let Some(largest) = plots::largest_failure(check) else {
                continue;
            };
            let sized = (checked.model.as_ref()).and_then(|model| describe(model, check, largest));
            let mut description = sized.unwrap_or_else(|| largest.message.clone());
            if check.failures.len() > 1 {
                description += &format!("; the largest of {}", check.failures.len());
            }
            faults.push(Fault { check, description });
        }
    }
    faults
}

/// "σ falls to −0.69 mN/m, from 417.552 K to Tc, 430.64 K", for a failure that has a size.
fn describe(model: &Model, check: &Check, failure: &Failure) -> Option<String> {
    let size = significant(failure.size?, 2);
    if check.name() == critical::NAME {
        let [own, accepted] = [failure.actual?, failure.expected?].map(|tc| significant(tc, 7));
        return Some(format!(
            "its Tc, {own} K, is {size} K from the accepted {accepted} K"
        ));
    }
    let Some([low, high]) = failure.range else {
        let kelvin = significant(failure.temperature, 9);
        return Some(format!("σ is off by {size} mN/m at {kelvin} K"));
    };
    let stretch = describe_stretch(model, Span::closed(low, high));
    let mut text = match check.name() {
        "positive" => format!("σ is negative, by up to {size} mN/m, {stretch}"),
        _ => format!("σ rises by {size} mN/m {stretch}"),
    };
    if low >= model.domain.temperatures().high {
        text += ", which is past its range";
    }
    Some(text)
}

fn add_faults(document: &mut Document, title: &str, faults: &[Fault<'_>], detail: Detail) {
    if faults.is_empty() {
        return;
    }
    document.heading(title);
    if detail == Detail::Full {
        let table = ShownTable::over(faults)
            .text("Check", |fault| fault.check.id())
            .text("Fault", |fault| &fault.description);
        return document.table(table.build());
    }
    let lines = (faults.iter()).map(|f| {
        format!(
            "{}\n    {}",
            printable(f.check.id()),
            printable(&f.description)
        )
    });
    add_lines(document, lines, detail);
}

/// As text that is never wrapped, so that an id can be searched for and copied.
fn add_lines(document: &mut Document, lines: impl Iterator<Item = String>, detail: Detail) {
    let limit = match detail {
        Detail::Summary => LISTED_IN_SUMMARY,
        Detail::Full => usize::MAX,
    };
    let lines = first_few(lines, limit, |rest| {
        format!("and {rest} more; --out and --format json have them all")
    });
    document.code(lines.join("\n"));
}

/// What neither failed nor was proved.
fn add_unproved(document: &mut Document, report: &CheckReport, detail: Detail) {
    let sampled: Vec<String> = (report.checks().iter())
        .filter(|check| is_unproved(check))
        .map(|check| printable(check.id()).into_owned())
        .collect();
    let unjudged: Vec<String> = (report.models.iter())
        .filter(|checked| report.standing(checked) == Standing::Unjudged)
        .map(|checked| printable(&checked.id).into_owned())
        .collect();
    for (title, ids) in [
        ("Passed at every point sampled, but not proved", sampled),
        ("Models for which nothing could be judged", unjudged),
    ] {
        if !ids.is_empty() {
            document.heading(title);
            add_lines(document, ids.into_iter(), detail);
        }
    }
}

/// The source and a plot of each model whose curve fails, new failures first.
fn add_failing_models(document: &mut Document, report: &CheckReport) {
    let mut failing: Vec<&CheckedModel> = (report.models.iter())
        .filter(|checked| checked.model.is_some())
        .filter(|checked| report.checks_of(checked).iter().any(is_fault_of_curve))
        .collect();
    failing.sort_by_key(|checked| report.standing(checked) != Standing::Failed);
    if failing.is_empty() {
        return;
    }
    document.heading("Curves that fail");
    if failing.len() > MAX_PLOTTED {
        document.paragraph(format!(
            "These are the first {MAX_PLOTTED} of {}. To plot another, check it by itself.",
            counted(failing.len(), "model")
        ));
    }
    for checked in failing.into_iter().take(MAX_PLOTTED) {
        if let Some(model) = &checked.model {
            document.subheading(&checked.id);
            document.facts(parts::model_facts(model));
            let checks = report.checks_of(checked);
            if let Some(figure) = plots::most_telling(model, checks, report.window) {
                document.figure(figure);
            }
        }
    }
}

fn is_fault_of_curve(check: &Check) -> bool {
    check.status == CheckStatus::Fail && check.name() != critical::NAME
}
