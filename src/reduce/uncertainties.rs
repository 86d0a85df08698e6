//! The standard uncertainty of each input of one row. A cell overrides its flag.

use super::budget::COVERAGE_FACTOR;
use super::inputs::{Input, InputUncertainty};
use super::options::UncertaintyOptions;
use crate::measurements::Measurements;
use crate::table::Role;

/// The uncertainties that the file and the flags state for the row `index`.
pub struct RowUncertainties<'a> {
    pub data: &'a Measurements,
    pub flags: &'a UncertaintyOptions,
    pub index: usize,
}

impl RowUncertainties<'_> {
    /// The same cathetometer reads every height, unless a cell or a flag says otherwise.
    pub fn of(&self, input: Input) -> Option<InputUncertainty> {
        let cell = input.role().and_then(|role| self.cell(role));
        let own = cell
            .map(InputUncertainty::Absolute)
            .or(self.flags.of(input));
        match input {
            Input::Height if self.data.column(Role::Surface).any() => self.of_difference().or(own),
            Input::AmbientHeight => own
                .or(self.flags.u_height)
                .or_else(|| self.of(Input::Height)),
            Input::ReferenceHeight => own.or_else(|| self.of(Input::Height)),
            _ => own,
        }
    }

    /// The reader gives expanded uncertainties.
    fn cell(&self, role: Role) -> Option<f64> {
        Some(self.data.uncertainty_of(role).get(self.index)? / COVERAGE_FACTOR)
    }

    /// Each of the two readings has an error of its own. One that states none is like the other.
    fn of_difference(&self) -> Option<InputUncertainty> {
        let flag = match self.flags.u_height {
            Some(InputUncertainty::Absolute(uncertainty)) => Some(uncertainty),
            Some(InputUncertainty::Share(_)) | None => None,
        };
        let (upper, lower) = (self.cell(Role::Height), self.cell(Role::Surface));
        let (upper, lower) = (upper.or(flag).or(lower)?, lower.or(flag).or(upper)?);
        Some(InputUncertainty::Absolute(
            (upper * upper + lower * lower).sqrt(),
        ))
    }
}
