//! Small helpers for the wording of messages.

use std::borrow::Cow;

/// `text` on one line, without the characters that could drive a terminal or reorder a page.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let harmless = text.chars().map(|c| match c {
        _ if !is_unsafe(c) => c,
        _ if c.is_whitespace() => ' ',
        _ => char::REPLACEMENT_CHARACTER,
    });
    Cow::Owned(harmless.collect())
}

/// Control characters, line separators, marks that change direction, and what XML forbids.
fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The first `length` characters of `text`, and an ellipsis if there are more.
pub fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// No name is longer, and the distance takes time quadratic in the length.
    const LONGEST_WORD: usize = 64;
    let word = word.to_lowercase();
    let length = word.chars().count();
    if length > LONGEST_WORD {
        return None;
    }
    // One slip in three letters still leaves a word that a reader knows.
    let most_slips = (length / 3).max(1);
    candidates
        .into_iter()
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance < length && distance <= most_slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// A remedy for an unknown `word`: the nearest known one, or else all of them.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(word, known.iter().copied()) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("use one of: {}", known.join(", ")),
    }
}

/// "1 row", "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// The first `limit` of `items`, and then one line from `rest` that counts any others.
pub fn first_few(
    items: impl IntoIterator<Item = String>,
    limit: usize,
    rest: impl FnOnce(usize) -> String,
) -> Vec<String> {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(limit).collect();
    match items.count() {
        0 => {}
        hidden => shown.push(rest(hidden)),
    }
    shown
}

/// The usual `rest` of [`first_few`].
pub fn and_more(count: usize) -> String {
    format!("and {count} more")
}

/// The same, where the JSON has every item.
pub fn and_more_in_json(count: usize) -> String {
    format!("and {count} more; --format json has them all")
}

/// `value` to `decimals` places, with no sign on a zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    match text.strip_prefix('-') {
        Some(digits) if digits.bytes().all(|b| b == b'0' || b == b'.') => digits.to_owned(),
        _ => text,
    }
}

/// `value` to at most `digits` significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let places = digits.saturating_sub(1);
    shortest(format!("{value:.places$e}").parse().unwrap_or(value))
}

/// The shortest text that reads back as `value`, with an exponent when it is very small or large.
pub fn shortest(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if (1e-4..1e9).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// `word` as a POSIX shell reads it back.
pub fn quoted(word: &str) -> String {
    if !word.is_empty()
        && word
            .chars()
            .all(|c| c.is_alphanumeric() || "%+,-./:=@_".contains(c))
    {
        word.to_owned()
    } else if word.contains('\'') && !word.contains(['"', '$', '`', '\\', '!']) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_near_words() {
        assert_eq!(nearest("fromula", ["format", "formula"]), Some("formula"));
        assert_eq!(nearest("x", ["T", "S"]), None);
        assert_eq!(nearest("TC", ["T", "Tc"]), Some("Tc"));
    }

    #[test]
    fn formats_numbers() {
        assert_eq!(fixed(-0.0001, 2), "0.00");
        assert_eq!(fixed(-0.01, 2), "-0.01");
        assert_eq!(significant(647.150_000_1, 6), "647.15");
        assert_eq!(significant(2.347e-6, 6), "2.347e-6");
    }

    #[test]
    fn escape_sequences_are_made_harmless() {
        assert_eq!(printable("a\x1b[31m\nb"), "a\u{fffd}[31m b");
    }
}
