//! Proofs that a model behaves like a surface tension over its whole continuous range.
//!
//! [`check`] is the way in. For each [`Property`] it takes these steps:
//!
//! 1. [`scope`] finds the [`Area`](patch::Area)s of temperature and salinity where it must hold.
//! 2. A [`Claim`] restates the property as "this function is positive", and [`bisection`] splits
//!    each area into [`Patch`](patch::Patch)es until interval arithmetic proves or refutes that.
//! 3. [`sampled`] tries a grid where neither succeeds, and finds how far a violation reaches.
//!    Steps 2 and 3 are then repeated outside each violation.
//! 4. [`Evidence`] gathers what was found, [`wording`] puts it into sentences, and the result is
//!    one [`Check`].
//!
//! [`limits`] checks the values at Tc and at zero salinity. `distance` and `shape` use the same
//! arithmetic to describe a model for `compare`. `docs/proofs.md` gives the method.

mod bisection;
mod claim;
#[cfg(feature = "cli")]
mod distance;
mod evidence;
mod field;
mod limits;
pub mod outcome;
mod patch;
mod peak;
mod sampled;
mod scope;
#[cfg(feature = "cli")]
mod shape;
mod wording;

pub use scope::Reach;
#[cfg(feature = "cli")]
pub use {
    distance::{Distance, distance},
    shape::{critical_exponent, inflections},
    wording::describe_stretch,
};

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::notes::{Note, Notes};
use crate::units::{Span, Window};
use claim::{Claim, Property};
use evidence::Evidence;
use outcome::{Check, CheckMethod, CheckStatus};
use patch::Area;
use scope::Scope;
use wording::ProofNote;

/// How the properties are checked.
#[derive(Clone, Copy, Debug)]
pub struct ProofOptions {
    pub window: Window,
    /// Whether a property that is only sampled fails.
    pub require_proof: bool,
}

impl Default for ProofOptions {
    fn default() -> Self {
        Self {
            window: Window::default(),
            require_proof: true,
        }
    }
}

/// The physical checks of one model.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub checks: Vec<Check>,
    /// The temperatures over which they were made, if there were any.
    pub checked: Option<Span>,
    pub warnings: Notes,
}

/// Runs every physical check that applies to `model`.
pub fn check(model: &Model, catalogue: &Catalogue, options: ProofOptions) -> Result<Properties> {
    check_up_to(Reach::Range, model, catalogue, options)
}

/// The same, as far up as `reach`.
pub fn check_up_to(
    reach: Reach,
    model: &Model,
    catalogue: &Catalogue,
    options: ProofOptions,
) -> Result<Properties> {
    let mut prover = Prover {
        model,
        require_proof: options.require_proof,
        scope: Scope::of(model, options.window, reach),
        found: Properties::default(),
    };
    prover.prove(Property::Positive);
    prover.prove(Property::Decreasing);
    prover.check_zero_at_critical();
    if model.is_saline() {
        prover.prove(Property::IncreasingWithSalinity);
    }
    if let Some(solvent) = &model.substance.solvent {
        prover.prove_pure_water_limit(&catalogue.model(solvent)?);
    }
    prover.found.checked = Area::temperatures(&prover.scope.required);
    Ok(prover.found)
}

/// The checks of one model, while they are being made.
struct Prover<'a> {
    model: &'a Model,
    require_proof: bool,
    scope: Scope,
    found: Properties,
}

impl Prover<'_> {
    fn prove(&mut self, property: Property) {
        let claim = Claim {
            model: self.model,
            property,
        };
        let evidence = Evidence::gather(claim, &self.scope.required);
        let mut check = self.conclude(property.name(), evidence);
        if check.status != CheckStatus::Fail {
            self.look_beyond_range(claim, &mut check);
        }
        self.found.checks.push(check);
    }

    /// Between the end of a short range and Tc, a violation is a warning and a proof is a note.
    fn look_beyond_range(&mut self, claim: Claim<'_>, check: &mut Check) {
        let beyond = Evidence::gather(claim, &self.scope.beyond);
        if let Some(failure) = beyond.failures.first() {
            let check = claim.property.name();
            return self.warn(ProofNote::ViolatedPastRange { check, failure });
        }
        let is_proved = check.status == CheckStatus::Pass && check.method == CheckMethod::Proof;
        let reaches_critical =
            Area::temperatures(&self.scope.beyond).is_some_and(|span| span.high == self.model.tc());
        if is_proved && reaches_critical && beyond.open.is_empty() {
            check.note = Some("holds on to Tc".to_owned());
        }
    }

    fn check_zero_at_critical(&mut self) {
        let check = limits::zero_at_critical(self.model, &self.scope.required);
        self.found.checks.push(check);
    }

    fn prove_pure_water_limit(&mut self, pure: &Model) {
        let evidence = limits::pure_water_limit(self.model, pure, &self.scope.required);
        let check = self.conclude("pure-water-limit", evidence);
        self.found.checks.push(check);
    }

    fn warn(&mut self, caution: ProofNote<'_>) {
        self.found
            .warnings
            .push(Note::from(caution).at(&self.model.id));
    }

    /// The check that follows from the evidence. A part that is not proved fails it, unless
    /// sampling is accepted.
    fn conclude(&mut self, name: &str, mut evidence: Evidence) -> Check {
        let (model, method) = (self.model, evidence.method());
        let has_faults = !evidence.failures.is_empty();
        let unproved = wording::unproved(model, &evidence.open, evidence.obstacle);
        match &unproved {
            Some(place) if self.require_proof => {
                let point = evidence.open[0].corners()[0];
                let failure = wording::no_proof(model, name, place, point, has_faults);
                evidence.failures.push(failure);
            }
            Some(place) if !has_faults => self.warn(ProofNote::NotProved { check: name, place }),
            _ => {}
        }
        let mut check = Check::judged(model, name, method, evidence.count, evidence.failures);
        check.range = Area::temperatures(&self.scope.required).map(|span| [span.low, span.high]);
        check.note = match check.status {
            CheckStatus::Skipped => {
                Some("none of its range below Tc is in these temperatures".to_owned())
            }
            _ => unproved.map(|unproved| format!("not proved {unproved}")),
        };
        check
    }
}
