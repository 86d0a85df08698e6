//! The comment that heads the code. A model file's text must never get out of it.

use crate::model::Model;
use crate::text::printable;

/// With its marker and indent, a line then fits 81 columns.
const WIDTH: usize = 76;

/// What the model is and where it comes from, then `usage`, on lines that start with `marker`.
pub fn heading(model: &Model, marker: &str, usage: &str) -> String {
    let facts = [
        ("Model", Some(format!("{} ({})", model.id, model.name))),
        ("Substance", Some(model.substance.name.clone())),
        (
            "Formula",
            Some(format!("{}, in {}", model.formula_text, model.unit)),
        ),
        ("Range", Some(model.domain.to_string())),
    ];
    // The first two lines are ours alone: Python takes its encoding from a comment there.
    let version = env!("CARGO_PKG_VERSION");
    let mut lines = vec![
        format!("Surface tension, written by tensio {version}."),
        String::new(),
    ];
    for (label, text) in facts.into_iter().chain(model.source_facts()) {
        lines.extend(
            text.iter()
                .flat_map(|text| wrap(&format!("{label}: {text}"))),
        );
    }
    lines.push(String::new());
    lines.extend(wrap(usage));
    (lines.iter())
        .map(|text| format!("{marker} {text}").trim_end().to_owned() + "\n")
        .collect()
}

/// Short lines, all but the first indented, that no preprocessor will join or act on.
fn wrap(text: &str) -> Vec<String> {
    let text = printable(text).replace("/*", "/ *").replace("??/", "?? /");
    let mut lines = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() {
        let limit = rest.floor_char_boundary(WIDTH);
        let end = match limit < rest.len() {
            true => rest[..limit].rfind(' ').unwrap_or(limit),
            false => limit,
        };
        let line = rest[..end].trim_end();
        let indent = if lines.is_empty() { "" } else { "  " };
        let stop = if line.ends_with('\\') { "." } else { "" };
        lines.push(format!("{indent}{line}{stop}"));
        rest = rest[end..].trim_start();
    }
    lines
}
