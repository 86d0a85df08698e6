//! One cell, and what kind of thing it holds, whatever its column.

use std::borrow::Cow;

use itertools::Itertools;

use super::number::{Number, plain_number};

/// The text that stands for a formula whose value no spreadsheet has saved.
pub const UNSAVED_FORMULA: &str = "#UNSAVED!";
/// What people write where there is no value.
const PLACEHOLDERS: &str =
    "- -- --- – — − . ... … ? na n/a n.a. nd n.d. #n/a null none missing undefined";
/// What a typist or character recognition makes of digits.
const LOOKALIKES: &str = "OoQlIi|!SsZzBGbgq";
/// Longer text is not what is left of one number.
const MAX_DAMAGED_LENGTH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell<'s> {
    Text(&'s str),
    /// As a workbook or a data frame stores it.
    Number(f64),
}

impl<'s> Cell<'s> {
    pub const EMPTY: Self = Self::Text("");

    pub fn text(self) -> Cow<'s, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::Number(value) => value.to_string().into(),
        }
    }

    #[inline(always)]
    pub fn number(self) -> Option<Number> {
        match self {
            Self::Text(text) => Number::parse(text),
            Self::Number(value) => Number::stored(value),
        }
    }

    /// Its number as it is written, in whatever unit.
    pub fn value(self) -> Option<f64> {
        self.number().map(|number| number.value)
    }

    #[inline]
    pub fn is_number(self) -> bool {
        // This is asked of every row of a long file, and a plain decimal need not be parsed for it.
        let is_plain = |text: &str| {
            let mut others = text.bytes().filter(|byte| !byte.is_ascii_digit());
            (1..MAX_DAMAGED_LENGTH).contains(&text.len())
                && others
                    .next()
                    .is_none_or(|other| other == b'.' && text.len() > 1)
                && others.next().is_none()
        };
        match self {
            Self::Text(text) => is_plain(text) || Number::parse(text).is_some(),
            Self::Number(value) => value.is_finite(),
        }
    }

    /// Whether it is a stored number, or starts and ends with a digit. That is quick to see, and no note or heading does.
    #[inline(always)]
    pub fn is_in_digits(self) -> bool {
        match self {
            Self::Text(text) => matches!(text.as_bytes(), [b'0'..=b'9', .., b'0'..=b'9']),
            Self::Number(value) => value.is_finite(),
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    /// Whether it is empty, or says that there is no value.
    #[inline(always)]
    pub fn is_placeholder(self) -> bool {
        let mut known = PLACEHOLDERS.split(' ');
        let may_be_one =
            |text: &str| text.len() < 10 && !text.ends_with(|c: char| c.is_ascii_digit());
        self.is_empty()
            || matches!(self, Self::Text(text) if may_be_one(text) && known.any(|known| known.eq_ignore_ascii_case(text)))
    }

    /// Whether it is a number, or what may be left of one.
    pub fn is_figure(self) -> bool {
        let Self::Text(text) = self else { return true };
        let digits = text.chars().filter(char::is_ascii_digit).count();
        let letters = text.chars().filter(|c| c.is_alphabetic()).count();
        let is_mostly_digits = digits > 0 && letters <= digits && text.len() <= MAX_DAMAGED_LENGTH;
        is_mostly_digits
            || self.is_number()
            || self.is_misspelt_number()
            || self.is_failed_calculation() && !self.is_placeholder()
    }

    /// Whether it is written as a date or a time is, as `2026-01-02` and `10:30:00` are.
    pub fn is_date(self) -> bool {
        let text = self.text();
        let parts = text
            .split(['-', '/', ':'])
            .filter(|part| part.starts_with(|c: char| c.is_ascii_digit()));
        parts.count() > 2
    }

    /// Whether it holds words: neither a value, nor the trace of one, nor the lack of one.
    pub fn is_word(self) -> bool {
        matches!(self, Self::Text(text) if text.contains(char::is_alphabetic))
            && !self.is_placeholder()
            && !self.is_figure()
    }

    /// Whether it would be a decimal number if some of its letters were digits.
    pub fn is_misspelt_number(self) -> bool {
        let Self::Text(text) = self else { return false };
        let has_digit = text.contains(|c: char| c.is_ascii_digit());
        (has_digit || text.trim_matches('.').contains('.'))
            && text.contains(|c| LOOKALIKES.contains(c))
            && plain_number(&text.replace(|c| LOOKALIKES.contains(c), "0")).is_some()
    }

    /// Whether it is a spreadsheet's error, or any spelling of NaN or infinity.
    pub fn is_failed_calculation(self) -> bool {
        let text = match self {
            Self::Text(text) => text.trim_start_matches(['+', '-', '−']),
            Self::Number(value) => return !value.is_finite(),
        };
        let mut names = [
            "nan", "nanq", "nans", "qnan", "snan", "inf", "infinity", "∞",
        ]
        .iter();
        let name = text.split('(').next().unwrap_or_default();
        starts_with_error(text)
            || text.starts_with("1.#")
            || names.any(|known| known.eq_ignore_ascii_case(name))
    }
}

/// Whether `text` starts with a spreadsheet's error in any language, such as `#DIV/0!` or `#WERT!`.
pub fn starts_with_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else {
        return false;
    };
    let after = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0¡¿".contains(c));
    let name = &rest[..rest.len() - after.len()];
    name.chars().count() >= 3 && after.starts_with(['!', '?']) || name == "N/A"
}

/// Whether `text` has two or more numbers, and no more other words, whatever stands between them.
/// `Page 1 of 2` has as many of each, but its numbers are whole and stand apart.
pub fn is_like_a_row(text: &str) -> bool {
    let words = text.split(|c: char| c.is_whitespace() || ",;|&\"".contains(c));
    let words = words.filter(|word| word.contains(char::is_alphanumeric));
    let is_number = |word: &str| Cell::Text(word).is_number();
    let numbers = words.clone().filter(|word| is_number(word));
    let (count, all) = (numbers.clone().count(), words.clone().count());
    let are_values = || {
        numbers
            .clone()
            .any(|number| number.trim_end_matches('.').contains('.'))
            || words
                .clone()
                .tuple_windows()
                .any(|(a, b)| is_number(a) && is_number(b))
    };
    count >= 2 && (2 * count > all || 2 * count == all && are_values())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damage_is_no_number_but_still_a_figure() {
        for text in ["12 70", "7l.97", "O.lO", "7.1.9", "1S", "#DIV/0!", "-inf"] {
            let cell = Cell::Text(text);
            assert!(cell.is_figure() && !cell.is_number(), "{text}");
        }
        for text in ["is", "mN m-1", "Table", "So.", "Day 2"] {
            assert!(Cell::Text(text).is_word(), "{text}");
        }
    }
}
