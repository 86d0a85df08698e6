//! A model of surface tension: a formula, its constants, and what its source says about it.
//!
//! A [`Definition`](definition::Definition) is the text of a model file, and a
//! [`ModelFile`](file::ModelFile) is that text as parsed. The catalogue resolves it into a [`Model`],
//! which holds:
//!
//! - a [`formula`], as a tree that refers to each [`Constant`] by its index, called its slot;
//! - a [`Domain`], which says where it is valid and where it may be extrapolated;
//! - a [`StatedUncertainty`], or a [`FitRecord`] from which one follows;
//! - its [`Substance`], and any [`PublishedTable`]s of its own values.
//!
//! [`Model::evaluate`] checks the range. Inside the crate, `sigma` and its relatives do not, and run
//! on any number type, so that one evaluator gives values, slopes and proofs.

pub mod definition;
pub mod domain;
mod evaluation;
pub mod file;
pub mod fit_band;
pub mod fit_record;
pub mod formula;
#[cfg(feature = "cli")]
pub mod points;
mod published;
mod slope;
pub mod stated;
pub mod substance;
mod uncertainty;

pub use evaluation::Evaluation;
pub use published::{PublishedDifference, PublishedRow, PublishedTable};

use std::path::PathBuf;

use crate::notes::Notes;
use crate::numerics::scalar::Scalar;
use crate::units::{SigmaUnit, Temperature};
use domain::Domain;
use file::{Kind, Provenance};
use fit_record::FitRecord;
use formula::{Bindings, Inputs, Node};
use stated::StatedUncertainty;
use substance::Substance;

/// The slot of the model's own critical temperature. It holds infinity in a model that has none.
pub const TC: usize = 0;

/// A correlation for surface tension, built in or read from a file.
///
/// ```
/// use tensio::{Model, Temperature};
///
/// let water = Model::builtin("water")?;
/// let point = water.evaluate(Temperature::from_celsius(25.0))?;
/// assert!((point.sigma - 71.972_205_230).abs() < 5e-10);
/// assert_eq!(point.uncertainty, Some(0.36));
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) id: String,
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) substance: Substance,
    pub(crate) source: Provenance,
    pub(crate) formula_text: String,
    /// In `unit`, with `sigma_w` written out.
    pub(crate) formula: Node,
    pub(crate) unit: SigmaUnit,
    /// The slots: Tc, the file's names in its order, then those inside `sigma_w`.
    pub(crate) constants: Vec<Constant>,
    pub(crate) accepted_tc: Option<AcceptedTc>,
    pub(crate) domain: Domain,
    pub(crate) uncertainty: StatedUncertainty,
    pub(crate) tables: Vec<PublishedTable>,
    pub(crate) fit: Option<FitRecord>,
    /// The files that it was read from, which no output may replace.
    pub(crate) paths: Vec<PathBuf>,
    /// What is odd about the file, though not wrong. Every command passes these on.
    pub(crate) warnings: Notes,
}

/// A named number in a formula.
#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    pub value: f64,
    /// Whether it stands under `[parameters]`.
    pub fitted: bool,
}

/// The key `critical_temperature` of a model file: the accepted Tc of the liquid.
#[derive(Clone, Copy, Debug)]
pub struct AcceptedTc {
    pub kelvin: f64,
    /// Whether the model has a Tc from somewhere else, which can be compared with this one.
    pub model_has_its_own: bool,
}

impl Model {
    /// The built-in id, or the stem of the file.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// How to cite the model, if its file says.
    pub fn citation(&self) -> Option<&str> {
        self.source.citation.as_deref()
    }

    /// Where it comes from, as a report or a comment says it: each label, and its text if it has one.
    pub(crate) fn source_facts(&self) -> [(&'static str, Option<String>); 5] {
        let source = &self.source;
        let secondary = "The constants come from a secondary source, not from the cited document.";
        [
            (
                "Source",
                Some(self.citation().unwrap_or("not given").to_owned()),
            ),
            ("DOI", source.doi.clone()),
            ("Credit", source.attribution.clone()),
            ("Provenance", source.provenance.clone()),
            ("Caution", source.secondary.then(|| secondary.to_owned())),
        ]
    }

    /// The formula, as its file gives it.
    pub fn formula(&self) -> &str {
        &self.formula_text
    }

    /// The name and the value of each constant that `fit` adjusts.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        let fitted = self.constants.iter().filter(|constant| constant.fitted);
        fitted.map(|constant| (constant.name.as_str(), constant.value))
    }

    /// The critical temperature that the formula uses. It is infinite in a model that has none,
    /// such as a straight line for an oil.
    pub fn critical_temperature(&self) -> Temperature {
        Temperature::from_kelvin(self.tc())
    }

    /// In K, and infinite if there is none, so that every temperature is below it.
    pub(crate) fn tc(&self) -> f64 {
        self.constants[TC].value
    }

    /// The same, if the model has one.
    pub(crate) fn known_tc(&self) -> Option<f64> {
        Some(self.tc()).filter(|tc| tc.is_finite())
    }

    /// Whether the model takes a salinity. For one that does not, pass 0.
    pub(crate) fn is_saline(&self) -> bool {
        self.domain
            .regions
            .iter()
            .any(|region| region.salinity.high > 0.0)
    }

    /// The slot of a constant. `water.Tc` is `Tc` unless the two differ.
    pub(crate) fn slot(&self, name: &str) -> Option<usize> {
        let mut names = self.constants.iter().map(|constant| &constant.name);
        match names.clone().position(|known| known == name) {
            None if name == "water.Tc" && names.any(|known| known.starts_with("water.")) => {
                Some(TC)
            }
            listed => listed,
        }
    }

    /// The formula in mN/m, with no regard to range. It is NaN where it is undefined.
    pub(crate) fn sigma(&self, kelvin: f64, salinity: f64) -> f64 {
        self.sigma_of(kelvin, salinity)
    }

    /// The same on any number type.
    pub(crate) fn sigma_of<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        self.sigma_with(kelvin, salinity, |slot| {
            S::constant(self.constants[slot].value)
        })
    }

    /// The same with other constants.
    pub(crate) fn sigma_with<S: Scalar>(
        &self,
        kelvin: S,
        salinity: S,
        slot: impl Fn(usize) -> S,
    ) -> S {
        self.sigma_bound(&Inputs {
            kelvin,
            salinity,
            slot,
        })
    }

    /// The same with any meaning for the variables too.
    pub(crate) fn sigma_bound<S: Scalar>(&self, bindings: &impl Bindings<S>) -> S {
        let value = self.formula.evaluate(bindings);
        match self.unit {
            SigmaUnit::MILLINEWTON_PER_METRE => value,
            unit => value * S::constant(unit.factor()),
        }
    }
}
