//! What the attributes of a tag say.

use html5ever::tokenizer::Tag;

pub fn attribute<'t>(tag: &'t Tag, name: &str) -> Option<&'t str> {
    let found = tag.attrs.iter().find(|attr| &*attr.name.local == name);
    found.map(|attr| &*attr.value)
}

/// Whether its own style has `declaration`, which is written without spaces.
pub fn has_style(tag: &Tag, declaration: &str) -> bool {
    attribute(tag, "style").is_some_and(|style| style.replace(' ', "").contains(declaration))
}

/// Whether an element is not shown, like the sort keys that some pages keep in their cells.
pub fn is_hidden(tag: &Tag) -> bool {
    attribute(tag, "hidden").is_some()
        || has_style(tag, "display:none")
        || has_style(tag, "visibility:hidden")
}
