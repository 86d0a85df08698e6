//! The fields of a CSV file, as bytes. A file may have millions, so the usual ones allocate nothing.

use std::borrow::Cow;

use crate::text::{printable, shortest};

/// [`shortest`] writes these sizes with no exponent, and so does `zmij`.
const PLAIN_SIZES: std::ops::Range<f64> = 1e-4..1e9;
/// Two shortest texts can be equally near a value only if they are at least this long, and the value
/// has at most 22 binary places. `zmij` and the standard library break such a tie differently.
const SHORTEST_TIE: usize = 16;
const TIE_SCALE: f64 = (1 << 22) as f64;
const MILLION: f64 = 1e6;

/// One value in [the rows of a report](crate::Report::rows).
#[derive(Clone, Debug, PartialEq)]
pub enum Field<'a> {
    /// A count, or the number of a line.
    Whole(u32),
    /// In a CSV file it has full precision, and is empty if it is absent or not finite.
    Number(Option<f64>),
    /// In a CSV file, it is so written that a spreadsheet will not run it as a formula.
    Text(Cow<'a, str>),
}

impl From<u32> for Field<'_> {
    fn from(value: u32) -> Self {
        Self::Whole(value)
    }
}

impl From<f64> for Field<'_> {
    fn from(value: f64) -> Self {
        Self::Number(Some(value))
    }
}

impl From<Option<f64>> for Field<'_> {
    fn from(value: Option<f64>) -> Self {
        Self::Number(value)
    }
}

impl<'a> From<&'a str> for Field<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Field<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

/// Adds one line to `out`.
#[inline]
pub fn push_row<'a>(out: &mut Vec<u8>, fields: impl IntoIterator<Item = impl Into<Field<'a>>>) {
    for (index, field) in fields.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        match field.into() {
            Field::Number(Some(value)) if value.is_finite() => push_number(out, value),
            Field::Number(_) => {}
            Field::Whole(value) => push_number(out, value.into()),
            Field::Text(text) if is_plain(&text) => out.extend_from_slice(text.as_bytes()),
            Field::Text(text) => out.extend_from_slice(guarded(&text).as_bytes()),
        }
    }
    out.push(b'\n');
}

/// The same text as [`shortest`] gives, several times faster.
fn push_number(out: &mut Vec<u8>, value: f64) {
    if PLAIN_SIZES.contains(&value.abs()) {
        // A measurement seldom has more than six decimals.
        let millionths = (value.abs() * MILLION + 0.5) as i64;
        if millionths as f64 / MILLION == value.abs() {
            return push_millionths(out, value < 0.0, millionths as u64);
        }
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(value);
        let scaled = value * TIE_SCALE;
        if text.len() < SHORTEST_TIE || scaled != scaled as i64 as f64 {
            return out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
        }
    }
    out.extend_from_slice(shortest(value).as_bytes());
}

/// A plain size then has at most 15 digits, and no other text that short gives the same double.
#[inline]
fn push_millionths(out: &mut Vec<u8>, is_negative: bool, millionths: u64) {
    if is_negative {
        out.push(b'-');
    }
    let (whole, mut fraction) = (
        (millionths / 1_000_000) as u32,
        (millionths % 1_000_000) as u32,
    );
    let start = out.len();
    let mut rest = whole;
    loop {
        out.push(b'0' + (rest % 10) as u8);
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    out[start..].reverse();
    if fraction > 0 {
        out.push(b'.');
    }
    while fraction > 0 {
        out.push(b'0' + (fraction / 100_000) as u8);
        fraction = fraction % 100_000 * 10;
    }
}

/// A quick test for text that [`guarded`] would leave as it is.
#[inline]
fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    !matches!(bytes.first(), Some(b' ' | b'=' | b'+' | b'-' | b'@'))
        && bytes
            .iter()
            .all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b',' | b'"' | b';' | b'#'))
}

fn guarded(text: &str) -> String {
    let text = printable(text);
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if is_formula { "'" } else { "" };
    // Some locales split on the semicolon, and `#` would open a comment.
    match text.contains([',', '"', ';', '#']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_the_standard_library_writes_them() {
        let mut values = vec![0.0, 1e-4, 9.9e-5, 1e9, 999_999_999.0, 0.1 + 0.2, 1e300];
        for step in 1..3000_u32 {
            let x = f64::from(step);
            values.extend([x, x / 1000.0, 1.0 / x, x.sqrt() * 1e-4, x * x * x / 7.0]);
            values.extend([x / 1e6, 999_999_999.0 + x / 1e6, x * 333_333.3, x / 1e7]);
            // Among these are values that lie halfway between two shortest texts.
            let fraction = x / f64::from(1 << (step % 28));
            values.extend([fraction, 1.0 + fraction, 72.0 + fraction, 9e8 + fraction]);
        }
        for value in values.into_iter().flat_map(|value| [value, -value]) {
            let mut out = Vec::new();
            push_number(&mut out, value);
            assert_eq!(String::from_utf8(out).unwrap(), shortest(value));
        }
    }

    #[test]
    fn text_cannot_become_a_formula_but_numbers_keep_their_sign() {
        let mut out = Vec::new();
        let row: [Field; 4] = [
            "=1+1".into(),
            (-0.5).into(),
            None.into(),
            "a,\"b\";=c".into(),
        ];
        push_row(&mut out, row);
        assert_eq!(
            String::from_utf8(out).unwrap(),
            "'=1+1,-0.5,,\"a,\"\"b\"\";=c\"\n"
        );
    }
}
