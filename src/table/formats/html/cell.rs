//! The text that the inline markup of a cell shows.

use html5ever::tokenizer::{Tag, TagKind};

use super::tags::{attribute, has_style, is_hidden};
use crate::table::formats::latex::{plain_text, with_plain_maths};
use crate::table::formats::typeset::{
    push_fraction, push_struck, push_subscript, push_superscript, tidy,
};
use crate::table::limits::MAX_DEPTH;
use crate::table::vocabulary::is_among;

/// These start a new line, which in a cell is a space.
const BREAKS: &str = "br break p div li ul ol hr h1 h2 h3 h4 h5 h6 mspace";
/// These have no end tag.
const VOID: &str = "br img hr wbr input col meta link area source";

/// What an element does to the text inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum TextEffect {
    Plain,
    Hidden,
    Superscript,
    Subscript,
    Struck,
    /// The TeX that MathJax keeps in a script.
    Tex,
    /// An element of MathML, whose children are its parts.
    Maths,
}

#[derive(Debug)]
struct OpenElement {
    name: String,
    effect: TextEffect,
    text: String,
    /// For MathML: the text of each child.
    parts: Vec<String>,
}

/// The text so far, and the open elements that will change what follows.
#[derive(Debug, Default)]
pub struct CellText {
    text: String,
    open: Vec<OpenElement>,
}

impl CellText {
    fn current(&mut self) -> &mut String {
        self.open.last_mut().map_or(&mut self.text, |e| &mut e.text)
    }

    pub fn push(&mut self, characters: &str) {
        self.current().push_str(characters);
    }

    pub fn is_too_deep(&self) -> bool {
        self.open.len() >= MAX_DEPTH
    }

    pub fn tag(&mut self, tag: &Tag) {
        let name = local_name(tag);
        if is_among(name, BREAKS) {
            self.push(" ");
        }
        let same_name = self.open.iter().rposition(|element| element.name == name);
        if tag.kind == TagKind::EndTag {
            // Any element inside it that was left open ends with it.
            self.close_down_to(same_name.unwrap_or(self.open.len()));
        } else if name == "img" {
            // Symbols and formulas are often pictures, with their TeX as the alternative text.
            self.push(&plain_text(attribute(tag, "alt").unwrap_or_default()));
        } else if name == "a" && attribute(tag, "href").is_some() {
            self.hide_raised_link();
        } else if !tag.self_closing && !is_among(name, VOID) && !self.is_too_deep() {
            let effect = effect(tag);
            // A plain element matters only if its end tag could be taken for that of another.
            if effect != TextEffect::Plain || same_name.is_some() {
                self.open.push(OpenElement {
                    name: name.to_owned(),
                    effect,
                    text: String::new(),
                    parts: Vec::new(),
                });
            }
        }
    }

    /// A link in a superscript leads to a footnote, whatever it shows.
    fn hide_raised_link(&mut self) {
        for element in &mut self.open {
            if element.effect == TextEffect::Superscript {
                element.effect = TextEffect::Hidden;
            }
        }
    }

    fn close_down_to(&mut self, depth: usize) {
        while self.open.len() > depth
            && let Some(element) = self.open.pop()
        {
            let text = self.current();
            match element.effect {
                TextEffect::Plain => text.push_str(&element.text),
                TextEffect::Hidden => {}
                TextEffect::Superscript => push_superscript(text, &element.text),
                TextEffect::Subscript => push_subscript(text, &element.text),
                TextEffect::Struck => push_struck(text, &element.text),
                TextEffect::Tex => text.push_str(&plain_text(&element.text)),
                TextEffect::Maths => self.push_maths(maths_text(element)),
            }
        }
    }

    fn push_maths(&mut self, text: String) {
        match self.open.last_mut() {
            Some(parent) if parent.effect == TextEffect::Maths => parent.parts.push(text),
            _ => self.push(&text),
        }
    }

    pub fn finish(mut self) -> String {
        self.close_down_to(0);
        tidy(&with_plain_maths(&self.text))
    }
}

/// Journals write MathML with a prefix, as in `mml:mi`.
fn local_name(tag: &Tag) -> &str {
    tag.name.rsplit(':').next().unwrap_or_default()
}

fn effect(tag: &Tag) -> TextEffect {
    let is_tex = attribute(tag, "type").is_some_and(|kind| kind.starts_with("math/tex"));
    match local_name(tag) {
        "script" if is_tex => TextEffect::Tex,
        // KaTeX and MathJax give a formula twice, and mark the copy that is only for the eye.
        _ if is_hidden(tag) || attribute(tag, "aria-hidden") == Some("true") => TextEffect::Hidden,
        "script" | "style" | "annotation" | "annotation-xml" | "mphantom" | "xref" => {
            TextEffect::Hidden
        }
        "sup" => TextEffect::Superscript,
        "sub" => TextEffect::Subscript,
        "s" | "del" | "strike" => TextEffect::Struck,
        _ if has_style(tag, "vertical-align:super") => TextEffect::Superscript,
        _ if has_style(tag, "vertical-align:sub") => TextEffect::Subscript,
        _ if has_style(tag, "line-through") => TextEffect::Struck,
        "math" | "semantics" | "mrow" | "mstyle" | "mpadded" | "mi" | "mn" | "mo" | "mtext"
        | "msub" | "msup" | "msubsup" | "mfrac" | "mover" | "msqrt" | "mfenced" => {
            TextEffect::Maths
        }
        _ => TextEffect::Plain,
    }
}

fn maths_text(element: OpenElement) -> String {
    let mut text = String::new();
    match (element.name.as_str(), &element.parts[..]) {
        ("msub", [base, lowered]) => text = with_scripts(base, lowered, ""),
        ("msup", [base, raised]) => text = with_scripts(base, "", raised),
        ("msubsup", [base, lowered, raised]) => text = with_scripts(base, lowered, raised),
        ("mfrac", [above, below]) => {
            text.push(' ');
            push_fraction(&mut text, above, below);
        }
        ("mover", [base, _]) => text.push_str(base),
        ("msqrt", parts) => text = format!("√({})", parts.concat()),
        ("mfenced", parts) => text = format!("({})", parts.join(",")),
        ("mtext", []) => text = element.text,
        (_, []) => text.push_str(element.text.trim()),
        (_, parts) => text = parts.concat(),
    }
    text
}

fn with_scripts(base: &str, lowered: &str, raised: &str) -> String {
    let mut text = base.to_owned();
    push_subscript(&mut text, lowered);
    push_superscript(&mut text, raised);
    text
}
