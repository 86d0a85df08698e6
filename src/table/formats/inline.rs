//! The text that a cell of Markdown, or of copied text, shows.

use std::borrow::Cow;

use super::{html, latex};

/// A cell of Markdown or of copied text, without its tags, entities, emphasis and `$maths$`.
pub fn plain(cell: &str) -> Cow<'_, str> {
    let has_tag = cell.contains('<') && cell.contains('>');
    let has_entity = cell.contains('&') && cell.contains(';');
    let mut text: Cow<'_, str> = if has_tag || has_entity {
        html::inline_text(cell).into()
    } else {
        latex::with_plain_maths(cell)
    };
    if let Some((before, note)) = text.split_once("[^")
        && let Some((_, after)) = note.split_once(']')
    {
        text = format!("{before}{after}").into();
    }
    for mark in ["**", "__", "*", "_"] {
        if let Some(inside) = text.strip_prefix(mark).and_then(|t| t.strip_suffix(mark)) {
            text = inside.to_owned().into();
        }
    }
    text
}
