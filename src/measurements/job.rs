//! What is the same for every file of one command.

use super::options::ReadOptions;
use super::scales::Scales;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::progress::Progress;
use crate::table::{Role, Scale, Selector, choice_for};
use crate::text::significant;
use crate::units::describe_temperature;

#[derive(Clone, Copy)]
pub(super) struct Job<'j> {
    pub options: &'j ReadOptions,
    /// The model by which units are plausible or not.
    pub guide: &'j Model,
    pub catalogue: &'j Catalogue,
    pub scales: &'j Scales,
    /// Whether there are several files, so that a flag need not apply to each.
    pub is_lenient: bool,
    pub progress: Progress<'j>,
}

impl Job<'_> {
    /// What `--column` says of `role`.
    pub fn choice(&self, role: Role) -> Option<&Selector> {
        choice_for(&self.options.columns, &role)
    }

    /// Whether a table must have a column of temperatures.
    pub fn needs_temperature(&self) -> bool {
        let choice = self.choice(Role::Temperature);
        self.options.selection.temperature.is_none()
            || choice.is_some_and(|choice| *choice != Selector::Nothing)
    }

    /// The roles without which a table cannot be read.
    pub fn required(&self) -> impl Iterator<Item = Role> {
        let fields = self.options.need.fields(self.needs_temperature());
        (fields.into_iter()).filter_map(|field| field.is_required.then_some(field.role))
    }

    #[inline]
    pub fn on_its90(&self, kelvin: f64, scale: Scale) -> Result<f64> {
        if kelvin < 0.0 {
            let cause = format!("{} K is below absolute zero", significant(kelvin, 9));
            return Err(
                Error::data(cause).with_remedy("check the cell, and the unit of its column")
            );
        }
        self.scales.to_its90(kelvin, scale).ok_or_else(|| {
            let at = describe_temperature(kelvin);
            Error::data(format!("there is no conversion from {scale} at {at}"))
                .with_remedy("check the cell and its unit, or give this row on ITS-90")
        })
    }
}
