//! How the answers of a subject are read, and what they must do to pass.

use serde::{Deserialize, Serialize};

use super::explanation::with_literals_named;
use super::grade::{Demand, Grade};
use super::pin::{Pin, check_pins};
use super::scope::GradedScope;
use super::subject::SubjectUnits;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::units::{Amount, Span, Window};

/// The builder fills these in, or else a `Description` gives them.
#[derive(Clone, Debug, Default)]
pub struct GradingOptions {
    /// The units in which the subject is said to work.
    pub units: SubjectUnits,
    /// The numbers that stand for a refusal.
    pub sentinel: Vec<f64>,
    pub require: Option<Grade>,
    pub tolerance: Option<Amount>,
    pub allow: Vec<Pin>,
    pub window: Window,
    /// In g/kg.
    pub salinities: Option<Span>,
    pub allow_partial: bool,
    pub grade_extrapolated: bool,
    pub above_critical: Option<AboveCritical>,
    /// Whether an earlier run of the same subject has shown that the order of the questions does
    /// not matter. It spares the trial of a suggested command a second pass.
    pub order_is_checked: bool,
}

/// What a subject must do above the critical temperature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AboveCritical {
    /// Give no number.
    Refuse,
    /// Give σ = 0.
    Zero,
}

impl GradingOptions {
    /// The declared units, with each that a pin names in its place.
    pub(super) fn pinned_units(&self) -> SubjectUnits {
        (self.allow.iter()).fold(self.units, |units, pin| pin.fault.change(units))
    }

    /// A tolerance replaces the default grade, so that one below 1e-9 is not passed over.
    pub(super) fn requirement(&self) -> Demand {
        Demand {
            grade: (self.require).or(self.tolerance.is_none().then_some(Grade::Exact)),
            tolerance: self.tolerance,
        }
    }

    pub(super) fn scope<'a>(&self, model: &'a Model) -> GradedScope<'a> {
        GradedScope {
            model,
            window: self.window,
            salinities: self.salinities,
            grades_all_extrapolated: self.grade_extrapolated,
        }
    }

    /// Refuses requirements that make no sense, and pins that name nothing in `model`.
    pub(super) fn check_grading(&self, model: &Model, catalogue: &Catalogue) -> Result<()> {
        if self.require == Some(Grade::Fail) {
            return Err(Error::usage("the grade `fail` cannot be required")
                .with_remedy("require exact, printed or uncertainty"));
        }
        if let Some(Amount::Absolute(size) | Amount::Percent(size)) = self.tolerance
            && !(0.0..f64::INFINITY).contains(&size)
        {
            return Err(
                Error::usage("the tolerance must be a finite number, 0 or more")
                    .with_remedy("give it in mN/m, as in 1e-4, or as a share of σ, as in 2%"),
            );
        }
        if self.above_critical.is_some() && model.known_tc().is_none() {
            return Err(
                Error::usage(format!("`{}` has no critical temperature", model.id))
                    .with_remedy("leave out --above-critical"),
            );
        }
        self.scope(model).check()?;
        check_pins(
            &self.allow,
            &with_literals_named(model),
            self.pinned_units(),
            catalogue,
        )
    }
}
