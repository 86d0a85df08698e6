//! A cell as it was printed: its text, however damaged, and its number if it is one.

use std::borrow::Cow;

use crate::table::Cell;

/// A larger number is damage, and could overflow in our arithmetic.
const MAX_VALUE: f64 = 1e100;
/// No table is printed to a place beyond this.
const MAX_DECIMALS: u32 = 300;

/// A number, and the place of its last printed digit.
/// It has no padding, since a table may hold millions.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(Rust, packed(4))]
pub struct PrintedNumber {
    pub value: f64,
    pub decimals: i32,
}

#[derive(Clone, Debug, Default)]
pub struct AuditCell<'t> {
    pub text: Cow<'t, str>,
    pub reading: Option<PrintedNumber>,
}

impl<'t> AuditCell<'t> {
    pub fn new(text: impl Into<Cow<'t, str>>) -> Self {
        let text = text.into();
        // A single letter against the digits is more likely a damaged digit than a unit.
        let is_glued = matches!(text.as_bytes(), [.., b'0'..=b'9', b'A'..=b'z']);
        let number = Cell::Text(&text).number().filter(|_| !is_glued);
        let reading = number.map(|number| PrintedNumber {
            value: number.value,
            decimals: number.decimals(&text),
        });
        let is_sound = |r: &PrintedNumber| {
            r.value.abs() < MAX_VALUE && r.decimals.unsigned_abs() <= MAX_DECIMALS
        };
        Self {
            reading: reading.filter(is_sound),
            text,
        }
    }

    pub fn value(&self) -> Option<f64> {
        self.reading.map(|reading| reading.value)
    }

    pub fn cell(&self) -> Cell<'_> {
        Cell::Text(&self.text)
    }

    /// Whether it is empty, or says that there is no value.
    pub fn is_blank(&self) -> bool {
        self.reading.is_none() && self.cell().is_placeholder()
    }
}
