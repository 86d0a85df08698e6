//! All that a reader needs to check a verdict: the rule, the standard, the files and the assumptions.

use super::groups;
use crate::model::file::Kind;
use crate::report::document::{Document, Fact};
use crate::report::parts;
use crate::validate::report::ValidationResult;
use crate::validate::sets::SetSummary;

pub fn add(document: &mut Document, result: &ValidationResult, sets: &[SetSummary]) {
    document.heading("Method");
    let mut facts = vec![Fact::from(("Decision rule", result.rule.to_string()))];
    facts.extend(model_facts(result, document.is_record));
    for file in &result.rows.data.files {
        facts.push(Fact::from(match &file.sha256 {
            Some(hash) => ("File", format!("{}, SHA-256 {hash}", file.name)),
            None => ("File", file.name.clone()),
        }));
    }
    if !result.flags.is_empty() {
        facts.push(Fact::from(("Options", result.flags.join(" "))));
    }
    document.facts(facts);
    groups::add_sets(document, result, sets);
    document.note(result.assumptions.join(" "));
    document.note(parts::colophon());
}

/// A record cites a standard, whose equation anyone can look up. Any other model is given whole.
fn model_facts(result: &ValidationResult, is_record: bool) -> Vec<Fact> {
    let model = result.rows.model();
    let is_standard = model.kind == Kind::Standard && model.paths.is_empty();
    let mut facts = parts::model_facts(model);
    facts.retain(|fact| match fact.label.as_str() {
        // The assumptions say which uncertainty was used.
        "Uncertainty" => false,
        // What is doubtful in a standard lies outside its valid range, or in a table that was repaired.
        "Provenance" if is_standard => {
            result.counts().extrapolated > 0 || !is_record && model.id != "water"
        }
        "Source" | "Credit" | "Caution" => true,
        _ => !(is_record && is_standard),
    });
    for fact in facts
        .iter_mut()
        .filter(|fact| is_standard && fact.label == "Source")
    {
        "Standard".clone_into(&mut fact.label);
    }
    facts
}
