//! The result of `check`, and its verdict.

use std::ops::Range;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::critical;
use crate::model::Model;
use crate::notes::Notes;
use crate::proof::outcome::{Check, CheckStatus, DEFINITION};
use crate::proof::{self, Reach};
use crate::units::Window;

/// How each model is checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    pub properties: proof::ProofOptions,
    pub reach: Reach,
}

/// The checks of one or more models.
#[derive(Clone, Debug, Serialize)]
pub struct CheckReport {
    pub(super) checks: Vec<Check>,
    pub(super) models: Vec<CheckedModel>,
    pub(super) window: Window,
    /// Whether the physical properties were checked on to Tc, past the end of each range.
    pub(super) extrapolate: bool,
    #[serde(skip)]
    pub(super) warnings: Notes,
}

/// What was found about one model, before it joins a report.
pub struct Findings {
    pub id: String,
    /// Absent for a file or row that cannot be used.
    pub model: Option<Model>,
    pub checks: Vec<Check>,
    pub warnings: Notes,
}

/// A model in a report.
#[derive(Clone, Debug)]
pub struct CheckedModel {
    pub id: String,
    pub model: Option<Model>,
    /// Its part of [`CheckReport::checks`].
    checks: Range<usize>,
}

/// The verdict on one model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Sound,
    /// It fails, but only as it did in the baseline.
    Known,
    Failed,
    /// No check of its curve could be made.
    Unjudged,
}

impl CheckReport {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            checks: Vec::new(),
            models: Vec::new(),
            window: settings.properties.window,
            extrapolate: settings.reach == Reach::Critical,
            warnings: Notes::default(),
        }
    }

    pub(super) fn add(&mut self, found: Findings) {
        let first = self.checks.len();
        self.checks.extend(found.checks);
        self.warnings.extend(found.warnings);
        self.models.push(CheckedModel {
            id: found.id,
            model: found.model,
            checks: first..self.checks.len(),
        });
    }

    /// Whether something was judged for every model, and no check failed but as in the baseline.
    pub fn passed(&self) -> bool {
        !self.models.is_empty()
            && (self.models.iter())
                .all(|model| matches!(self.standing(model), Standing::Sound | Standing::Known))
    }

    pub(super) fn standing(&self, model: &CheckedModel) -> Standing {
        let checks = self.checks_of(model);
        if (checks.iter()).any(|check| check.status == CheckStatus::Fail && !check.known) {
            Standing::Failed
        } else if model.model.is_some() && !checks.iter().any(judges_the_curve) {
            Standing::Unjudged
        } else if checks.iter().any(|check| check.known) {
            Standing::Known
        } else {
            Standing::Sound
        }
    }

    /// Every check, those that were skipped included.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    pub(super) fn checks_of(&self, model: &CheckedModel) -> &[Check] {
        &self.checks[model.checks.clone()]
    }

    /// What did not fail, but deserves a look.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.sentences()
    }
}

/// That a file can be read, or has the right Tc, says nothing yet about its σ.
fn judges_the_curve(check: &Check) -> bool {
    check.status != CheckStatus::Skipped && ![DEFINITION, critical::NAME].contains(&check.name())
}

impl Serialize for CheckedModel {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let model = self.model.as_ref();
        let repairs = model.map_or(&[][..], |model| &model.substance.repairs);
        let mut entry = serializer.serialize_struct("CheckedModel", 3)?;
        entry.serialize_field("id", &self.id)?;
        entry.serialize_field("citation", &model.and_then(Model::citation))?;
        entry.serialize_field("repairs", repairs)?;
        entry.end()
    }
}
