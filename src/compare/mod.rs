//! `compare`: which correlation is better, where, and is it physically sound?
//!
//! A [`Comparison`] takes models of one substance, and gives a [`ComparisonResult`] with one `standing`
//! for each. Its `request` takes these steps:
//!
//! 1. It prepares the data as `fit` does, and makes a `contender` of each model, refitted if that is
//!    asked for.
//! 2. `coverage` finds the rows that all the models cover, and lists apart any that covers too few.
//! 3. `ranking` orders them by their `agreement` with those rows, overall and in each of the `regions`,
//!    and `difference` tests whether one is really better than another.
//! 4. `behaviour` proves the physical properties of each, and bounds its distance from IAPWS.
//! 5. `gate` judges them against a baseline.

mod agreement;
mod behaviour;
mod contender;
mod coverage;
pub(crate) mod difference;
mod document;
mod gate;
mod lineup;
mod notes;
mod options;
mod plots;
mod ranking;
mod regions;
mod report;
mod request;
mod standing;

pub use options::CompareOptions;
pub use report::ComparisonResult;
pub use request::CompareRequest;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::fit::shared_options;
use crate::flags::Flags;
use crate::measurements::Measurements;
use crate::model::Model;
use crate::progress::UNWATCHED;
use crate::report::Report;
use crate::units::Temperature;
use lineup::Lineup;

/// Ranks models of one substance on measurements, as `tensio compare` does.
///
/// ```
/// use tensio::{Comparison, Measurements, Model};
///
/// let water = Model::builtin("water")?;
/// let linear = Model::builtin("openfoam")?;
/// let data = Measurements::read(["@recommended"], &water)?;
///
/// let ranking = Comparison::of([&linear, &water]).run(&data)?;
/// assert_eq!(ranking.best(), Some("water"));
///
/// let gate = Comparison::of([&linear]).require_better_than(&water).run(&data)?;
/// assert!(!gate.passed());
/// # Ok::<(), tensio::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison {
    lineup: Lineup,
    flags: Flags,
}

impl Comparison {
    /// By default they are ranked by χ² if any row has an uncertainty, and otherwise by rms.
    ///
    /// A model that has the id of an earlier one, as a refit has, is listed as `water (2)`.
    pub fn of<'m>(models: impl IntoIterator<Item = &'m Model>) -> Self {
        Self {
            lineup: Lineup::of(models),
            flags: Flags::default(),
        }
    }

    shared_options!();

    /// Fits each model to the data first, and ranks by cross-validated error.
    pub fn refit(self) -> Self {
        self.switch("refit")
    }

    /// Passes only if every other model is better than `baseline`, and physically sound.
    pub fn require_better_than(mut self, baseline: &Model) -> Self {
        self.lineup.set_baseline(baseline);
        self.option("require-better-than", baseline.id())
    }

    /// The same as [`refit`](Self::refit), whose fits allow for the errors of each set by default.
    pub fn set_offsets(self) -> Self {
        self.switch("set-offsets").refit()
    }

    /// The p-value below which [`require_better_than`](Self::require_better_than) calls a model
    /// better. It is 0.05 by default. With 1, the lower score alone decides.
    pub fn significance(self, level: f64) -> Self {
        self.option("significance", level)
    }

    /// Fails a physical property that could only be sampled. This is the default.
    pub fn require_proof(self) -> Self {
        self.option("require-proof", true)
    }

    /// Ranks the models on `data`.
    ///
    /// # Errors
    ///
    /// If the models are not all for one substance, the data is for another, or with
    /// [`refit`](Self::refit) no model can be fitted to it.
    pub fn run(&self, data: impl Into<Measurements>) -> Result<Report<ComparisonResult>> {
        let request = CompareRequest {
            lineup: self.lineup.clone(),
            options: self.flags.parse()?,
            catalogue: Catalogue::embedded(),
        };
        request.run(data.into(), UNWATCHED)
    }
}
