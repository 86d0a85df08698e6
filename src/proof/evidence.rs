//! What the searches over a model's areas found out about one property.

use std::collections::VecDeque;

use super::bisection::{Search, SearchOutcome};
use super::claim::Claim;
use super::field::{ScalarField, budget};
use super::outcome::{CheckMethod, Failure};
use super::patch::{Area, Patch};
use super::sampled::{self, Sampling};
use super::wording::{self, Obstacle};
use crate::units::Span;

/// In K. A proof goes on from this far outside a fault. At its very edge, rounding hides the sign.
const MARGIN: f64 = 1e-6;
/// After this many faults the search ends, and what remains is left open.
const MAX_FAULTS: usize = 20;

/// The proved, refuted and open parts of one property.
#[derive(Default)]
pub struct Evidence {
    /// The patches proved and the points sampled.
    pub count: usize,
    pub failures: Vec<Failure>,
    /// Whether a failure is beyond any doubt from rounding.
    pub refuted: bool,
    /// What was neither proved nor refuted.
    pub open: Vec<Patch>,
    /// Why it was not, where that is known.
    pub obstacle: Option<Obstacle>,
}

impl Evidence {
    /// Searches the part of each area that is below Tc. It goes on past each fault, so that the
    /// property is proved wherever it is not said to fail or to be open. A baseline relies on that.
    pub fn gather(claim: Claim<'_>, areas: &[Area]) -> Self {
        let mut evidence = Self::default();
        let mut waiting = VecDeque::from_iter(areas.iter().copied());
        while let Some(area) = waiting.pop_front() {
            if area.temperature.low >= claim.model.tc() {
                continue;
            }
            if evidence.failures.len() >= MAX_FAULTS {
                evidence.open.push(area.patch());
                continue;
            }
            let budget = budget(claim.model) / areas.len();
            let faults = evidence.search(Search {
                claim,
                area,
                budget,
            });
            if !faults.is_empty() {
                waiting.extend(area.outside(&faults, MARGIN));
            }
        }
        evidence.obstacle = obstacle(claim, &evidence.open);
        evidence
    }

    /// Gives the stretches of the faults that it finds, in order. With none, the area is done.
    fn search(&mut self, search: Search<'_>) -> Vec<Span> {
        let Search { claim, area, .. } = search;
        let (sampling, unproved) = match search.run() {
            SearchOutcome::Proved { patches } => {
                self.count += patches;
                return Vec::new();
            }
            SearchOutcome::Jumps(ends) => {
                self.count += ends.len();
                self.refuted = true;
                self.failures.push(wording::jump(claim.model, ends));
                return vec![Span::closed(ends[0].kelvin, ends[1].kelvin)];
            }
            SearchOutcome::Violated(point) => {
                (sampled::around(claim, area, point), vec![area.patch()])
            }
            SearchOutcome::Open(patches) => (sampled::over(claim, area), patches),
        };
        let Sampling { points, violations } = sampling;
        self.count += points;
        if violations.is_empty() {
            self.open.extend(unproved);
        }
        for violation in &violations {
            self.refuted |= violation.certain;
            self.failures.push(wording::violation(claim, violation));
        }
        violations
            .iter()
            .map(|violation| violation.stretch)
            .collect()
    }

    pub fn method(&self) -> CheckMethod {
        match self.refuted || (self.open.is_empty() && self.failures.is_empty()) {
            true => CheckMethod::Proof,
            false => CheckMethod::Sampled,
        }
    }
}

fn obstacle(claim: Claim<'_>, open: &[Patch]) -> Option<Obstacle> {
    let (at_critical, others): (Vec<Patch>, Vec<Patch>) =
        (open.iter()).partition(|patch| patch.temperature.high() == claim.model.tc());
    if (at_critical.iter()).any(|patch| claim.is_violated_in_the_limit(patch.salinity)) {
        Some(Obstacle::ViolatedInTheLimit)
    } else if (others.iter()).any(|patch| !claim.model.bounds(*patch).is_known()) {
        Some(Obstacle::Unbounded)
    } else {
        None
    }
}
