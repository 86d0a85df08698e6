//! The one parser of a number as people write it in a cell.

use std::borrow::Cow;

use super::unit::{Unit, narrowed};
use crate::units::split_exponent;

const MINUS: &str = "-−–‐‑‒";
/// Typesetters group digits with these.
const THIN_SPACES: [char; 2] = ['\u{2009}', '\u{202f}'];
const PLUS_MINUS: [&str; 4] = ["±", "+/-", "+/−", "+-"];
const FOOTNOTE_MARKS: &str = "*†‡§ᵃᵇᶜᵈᵉ ";

/// A finite number, with what may follow it in a cell. Any other text after it makes it no number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Number {
    pub value: f64,
    pub spread: Option<Spread>,
    pub unit: Option<Unit>,
    /// None for a plain number, whose text shows them.
    written_decimals: Option<i32>,
}

/// An uncertainty written beside its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    pub size: f64,
    /// Whether it is written as in `71.97(5)`, which by convention is a standard uncertainty.
    pub is_concise: bool,
}

impl Number {
    /// A number of a workbook or a data frame.
    #[inline]
    pub fn stored(value: f64) -> Option<Self> {
        value.is_finite().then_some(Self {
            value,
            spread: None,
            unit: None,
            written_decimals: None,
        })
    }

    #[inline(always)]
    pub fn parse(text: &str) -> Option<Self> {
        match fast_float2::parse(text) {
            Ok(value) => Self::stored(value),
            // Most text is told from a number by this alone.
            Err(_) if text.is_empty() || text.starts_with(char::is_alphabetic) => None,
            Err(_) => Self::parse_decorated(&narrowed(text)),
        }
    }

    /// The place of its last digit, given the `text` of its cell: 2 for `71.90`, and 5 for `7.190e-2`.
    pub fn decimals(self, text: &str) -> i32 {
        (self.written_decimals).unwrap_or_else(|| decimals_of(text))
    }

    fn parse_decorated(text: &str) -> Option<Self> {
        // Spreadsheets keep a number as text with an apostrophe, or as ="25".
        let formula = text.strip_prefix("=\"").and_then(|t| t.strip_suffix('"'));
        let text = formula.unwrap_or(text).trim_matches('\'');
        let text = text.split_once(" #").map_or(text, |(before, _)| before);
        let text = closed_up(text.trim_end_matches(|c| FOOTNOTE_MARKS.contains(c)));
        let bracketed = (text.strip_prefix('(')).filter(|rest| rest.contains(['±', '+']));

        let (digits, rest) = leading_number(bracketed.unwrap_or(&text))?;
        let value = plain_number(digits)?;
        let (mut spread, mut rest) = leading_spread(digits, value, rest)?;
        if bracketed.is_some() {
            rest = rest.strip_prefix(')')?.trim_start();
        }
        let (exponent, rest) = power_of_ten(rest).unwrap_or((0, rest));
        if let Some(spread) = &mut spread {
            spread.size = shifted(spread.size, exponent)?;
        }
        let unit = match rest {
            "" => None,
            "°" | "deg" => Some(Unit::Angle(1.0)),
            _ => Some(Unit::parse(rest)?),
        };
        Some(Self {
            value: shifted(value, exponent)?,
            spread,
            unit,
            written_decimals: Some(decimals_of(&respelled(digits)?).saturating_sub(exponent)),
        })
    }
}

/// The finite number that is the whole of `text`, with nothing after it. A comma is a decimal mark.
#[inline]
pub fn plain_number(text: &str) -> Option<f64> {
    let value = fast_float2::parse(text).ok();
    let value = value.or_else(|| respelled(text)?.parse().ok());
    value.filter(|value: &f64| value.is_finite())
}

/// `text` without the `±` that it starts with, if it has one.
pub fn after_plus_minus(text: &str) -> Option<&str> {
    let rest = PLUS_MINUS.iter().find_map(|sign| text.strip_prefix(sign));
    rest.map(str::trim_start)
}

/// Whether the word `right` goes on with the figure `left`, as its uncertainty.
pub fn continues_with_spread(left: &str, right: &str) -> bool {
    let mut signs = PLUS_MINUS.iter();
    signs.any(|sign| left.ends_with(sign) || right.starts_with(sign))
}

pub fn is_sign(text: &str) -> bool {
    text.strip_prefix(|c| c == '+' || MINUS.contains(c)) == Some("")
}

/// Whether `word` is the next group of three decimals of `start`, as in `78.321 498`.
pub fn continues_groups(start: &str, word: &str) -> bool {
    let tail = start.rsplit_once(['.', ',']).map_or("", |(_, tail)| tail);
    let decimals = tail.chars().filter(|c| !c.is_whitespace()).count();
    decimals > 0
        && decimals % 3 == 0
        && word.len() <= 3
        && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Closes up `- 0.05` and `78.321 498 330`. Any other space between digits is damage.
fn closed_up(text: &str) -> Cow<'_, str> {
    if !text.contains(' ') {
        return text.into();
    }
    let mut closed = String::new();
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        let is_inside = is_sign(&closed)
            || closed.ends_with(|c: char| c.is_ascii_digit()) && continues_groups(&closed, word);
        if !closed.is_empty() && !is_inside {
            closed.push(' ');
        }
        closed.push_str(word);
    }
    closed.into()
}

/// `text` in the one spelling that Rust parses, if it has only the characters of a number.
fn respelled(text: &str) -> Option<String> {
    let mut plain = String::with_capacity(text.len());
    for c in narrowed(text.trim()).chars() {
        match c {
            '0'..='9' | '.' | ',' | '+' => plain.push(c),
            'e' | 'E' | 'D' | 'd' => plain.push('e'),
            _ if MINUS.contains(c) => plain.push('-'),
            _ if THIN_SPACES.contains(&c) => {}
            _ => return None,
        }
    }
    // With both marks, the first groups thousands: 1,024.8 or 1.024,8.
    if let (Some(comma), Some(point)) = (plain.find(','), plain.find('.')) {
        if comma.abs_diff(point) != 4 || !(1..=3).contains(&comma.min(point)) {
            return None;
        }
        plain.remove(comma.min(point));
    }
    Some(plain.replace(',', "."))
}

/// The place of the last digit of a number that Rust parses.
#[inline]
fn decimals_of(plain: &str) -> i32 {
    let bytes = plain.as_bytes();
    let end = bytes.iter().position(|byte| matches!(byte, b'e' | b'E'));
    let exponent = end.map_or(0, |end| plain[end + 1..].parse().unwrap_or(0));
    let end = end.unwrap_or(bytes.len());
    let point = bytes[..end].iter().position(|byte| *byte == b'.');
    (point.map_or(0, |point| end - point - 1) as i32).saturating_sub(exponent)
}

/// Splits the characters of a number from what follows them.
fn leading_number(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    let mantissa = digits_end(text, 0)?;
    let exponent = text[mantissa..]
        .starts_with(['e', 'E', 'd', 'D'])
        .then(|| digits_end(text, mantissa + 1));
    let (number, rest) = text.split_at(exponent.flatten().unwrap_or(mantissa));
    Some((number.trim_end(), rest.trim_start()))
}

/// Where the sign, digits and decimal marks that start at `from` end.
fn digits_end(text: &str, from: usize) -> Option<usize> {
    let signed = &text[from..];
    let rest = (signed.strip_prefix(|c| c == '+' || MINUS.contains(c))).unwrap_or(signed);
    let after = rest.trim_start_matches(|c: char| {
        c.is_ascii_digit() || c == '.' || c == ',' || THIN_SPACES.contains(&c)
    });
    (after.len() < rest.len()).then_some(text.len() - after.len())
}

/// The uncertainty at the start of `rest`, which follows the number written as `digits`.
fn leading_spread<'t>(
    digits: &str,
    value: f64,
    rest: &'t str,
) -> Option<(Option<Spread>, &'t str)> {
    let unsigned = |text| plain_number(text).filter(|value| value.is_sign_positive());
    let (size, is_concise, rest) = if let Some(rest) = after_plus_minus(rest) {
        let (figure, rest) = leading_number(rest)?;
        match rest.strip_prefix('%') {
            Some(rest) => (unsigned(figure)? * value.abs() / 100.0, false, rest),
            None => (unsigned(figure)?, false, rest),
        }
    } else if let Some((inside, rest)) = rest.strip_prefix('(').and_then(|r| r.split_once(')')) {
        if digits.contains(char::is_alphabetic) {
            return None;
        }
        // In 71.97(5) the figure counts last digits; in 71.97(0.05) it has its own decimal mark.
        let places = match inside.contains(['.', ',']) {
            true => 0,
            false => decimals_of(&respelled(digits)?),
        };
        (shifted(unsigned(inside)?, -places)?, true, rest)
    } else {
        return Some((None, rest));
    };
    Some((Some(Spread { size, is_concise }), rest.trim_start()))
}

/// The exponent of a leading `e-3`, `× 10^-3` or `·10⁻³`, and the text after it.
fn power_of_ten(text: &str) -> Option<(i32, &str)> {
    let rest = match text.strip_prefix(['e', 'E']) {
        Some(rest) => rest,
        None => (text.strip_prefix(['×', 'x', '·', '*'])?.trim_start()).strip_prefix("10")?,
    };
    let (exponent, rest) = split_exponent(rest)?;
    Some((exponent, rest.trim_start()))
}

/// `value` × 10^`exponent`, rounded once, as if it had been written that way.
pub fn shifted(value: f64, exponent: i32) -> Option<f64> {
    match exponent {
        0 => Some(value),
        _ => plain_number(&format!("{value}e{exponent}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number() {
        for text in [
            "-1024.5",
            "−1024,5",
            "–1.0245D3",
            "-1\u{202f}024.5",
            "-10245E−1",
            "- 1024.5",
            "－１０２４.５",
        ] {
            assert_eq!(Number::parse(text).unwrap().value, -1024.5, "{text}");
        }
        assert_eq!(["1,024.5", "1.024,5"].map(plain_number), [Some(1024.5); 2]);
    }

    #[test]
    fn unknown_text_makes_it_no_number() {
        let texts = "|nan|inf|1e999|1,2,3|71.9,5|7 1|1-2|0x10|1_0|0.O5|7l.97|72 apples|(25)|<0.1|\
                     71.97 ± -0.05|71.97(x)|71.97 ± nan|7e1(5)|255 260|2026-11-09";
        for text in texts.split('|') {
            assert_eq!(Number::parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_value_has_its_decimals_its_spread_and_its_unit() {
        for (text, value, decimals, spread, unit) in [
            ("71.90 ± 0.05", 71.9, 2, Some((0.05, false)), ""),
            ("(71,97+/-0,05) mN/m", 71.97, 2, Some((0.05, false)), "mN/m"),
            ("50 ± 1 %", 50.0, 0, Some((0.5, false)), ""),
            ("71.97(5)", 71.97, 2, Some((0.05, true)), ""),
            ("71.970 (120)*", 71.97, 3, Some((0.12, true)), ""),
            ("71.97(1.2)", 71.97, 2, Some((1.2, true)), ""),
            ("7.197(5)e-2", 0.07197, 5, Some((0.00005, true)), ""),
            ("7.190 × 10⁻² N/m", 0.0719, 5, None, "N/m"),
            ("7.190E-02", 0.0719, 5, None, ""),
            ("78.321 498 330", 78.321_498_33, 9, None, ""),
            ("−5 °C", -5.0, 0, None, "°C"),
            ("50 mK", 50.0, 0, None, "mK"),
        ] {
            let number = Number::parse(text).unwrap();
            let found = (
                number.value,
                number.decimals(text),
                number.spread.map(|spread| (spread.size, spread.is_concise)),
                number.unit.map(|unit| unit.to_string()).unwrap_or_default(),
            );
            assert_eq!(found, (value, decimals, spread, unit.to_owned()), "{text}");
        }
    }
}
