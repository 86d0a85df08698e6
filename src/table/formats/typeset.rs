//! Superscripts, subscripts and fractions as plain text, in the same way for every format.

/// What typesetters put between groups of digits. The reader of numbers knows it.
pub const THIN_SPACE: char = '\u{2009}';

/// Where a run of text stands, if not on the line.
#[derive(Clone, Copy, Debug)]
pub enum Raised {
    Above,
    Below,
}

impl Raised {
    /// From a word such as `superscript`, or a shift such as `-33%`.
    pub fn named(position: &str) -> Option<Self> {
        match position.as_bytes() {
            [b's', b'u', b'p', ..] | [b'1'..=b'9', ..] => Some(Self::Above),
            [b's', b'u', b'b', ..] | [b'-', ..] => Some(Self::Below),
            _ => None,
        }
    }
}

pub fn push_run(text: &mut String, run: &str, raised: Option<Raised>) {
    match raised {
        Some(Raised::Above) => push_superscript(text, run),
        Some(Raised::Below) => push_subscript(text, run),
        None => text.push_str(run),
    }
}

/// Adds a superscript, which is a degree sign, an exponent, a word or a footnote mark. A mark is
/// left out, so that it never becomes a digit of the number before it.
pub fn push_superscript(text: &mut String, raised: &str) {
    let raised = raised.trim();
    let base = text.trim_end();
    let is_mark = if base.ends_with(|c: char| c.is_ascii_digit()) {
        is_footnote_mark(raised) || is_count(raised) && !ends_with_ten(base)
    } else {
        // On a symbol, a letter may be all that tells two columns apart.
        is_footnote_mark(raised) && !base.ends_with(['σ', 'γ'])
    };
    if let Some(unit) = raised.strip_prefix(['°', '∘', 'º']) {
        text.extend(["°", unit]);
    } else if ["o", "о"].contains(&raised) {
        text.push('°');
    } else if !is_mark && !raised.is_empty() {
        if base.ends_with(char::is_alphanumeric) && raised != "0" {
            text.truncate(base.len());
        }
        text.extend(["^", raised]);
    }
}

pub fn push_subscript(text: &mut String, lowered: &str) {
    if !lowered.trim().is_empty() {
        text.extend(["_", lowered.trim()]);
    }
}

/// Adds `above/below`, with brackets where they are needed.
pub fn push_fraction(text: &mut String, above: &str, below: &str) {
    if text.ends_with(char::is_alphanumeric) {
        text.push(' ');
    }
    let (above, below) = (above.trim(), below.trim());
    match above.contains(['+', '±']) || above.contains(" - ") {
        true => text.extend(["(", above, ")/"]),
        false => text.extend([above, "/"]),
    }
    match below.contains([' ', '·', '×', '/', '+']) {
        true => text.extend(["(", below, ")"]),
        false => text.push_str(below),
    }
}

/// Adds text that is struck out. It is marked as in Markdown, so that it is not read as a value.
pub fn push_struck(text: &mut String, struck: &str) {
    text.extend(["~~", struck.trim(), "~~"]);
}

/// As in `a`, `b,c`, `a)`, `**` or `[12]`.
fn is_footnote_mark(raised: &str) -> bool {
    let is_bracketed = raised.starts_with('[') && raised.ends_with(']');
    let mut marks = raised
        .split(',')
        .map(|mark| mark.trim_matches(['(', ')', ' ']));
    is_bracketed
        || raised.strip_suffix(')').is_some_and(is_count)
        || marks.all(|mark| {
            matches!(mark.as_bytes(), [b'a'..=b'n']) || mark.chars().all(|c| "*∗†‡§¶".contains(c))
        })
}

/// As in `2` or `3,4`.
fn is_count(raised: &str) -> bool {
    raised.chars().all(|c| c.is_ascii_digit() || c == ',')
}

/// Whether the last number of `text` is 10, the base of a power.
fn ends_with_ten(text: &str) -> bool {
    let before = text.strip_suffix("10");
    before.is_some_and(|before| {
        let whole = before.strip_suffix(['.', ',']).unwrap_or(before);
        !whole.ends_with(|c: char| c.is_ascii_digit())
    })
}

/// `text` on one line, with single spaces, and none where typesetting only seemed to have one.
pub fn tidy(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() && c != THIN_SPACE && c != '\u{202f}');
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    let mut text = words.join(" ");
    // Invisible: soft hyphens, joiners, and MathML's function application and times.
    text.retain(|c| !matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}'..='\u{2063}'));
    if let Some((sign @ ("-" | "−" | "–" | "+"), rest)) = text.split_once(' ')
        && rest.starts_with(|c: char| c.is_ascii_digit())
    {
        text = format!("{sign}{rest}");
    }
    if text.contains(['°', '^']) {
        // A raised zero is a common way to type a degree sign.
        for (typed, meant) in [("^0 C", "°C"), ("^0C", "°C"), ("° ", "°"), (" )", ")")] {
            text = text.replace(typed, meant);
        }
    }
    text.trim().to_owned()
}
