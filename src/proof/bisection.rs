//! Proves or refutes one claim on one area, by bisection.

use std::collections::VecDeque;

use super::claim::Claim;
use super::field::ScalarField;
use super::patch::{Area, Patch, PatchAxis};
use crate::numerics::scalar::{Interval, Scalar};
use crate::progress::stop_if_cancelled;
use crate::units::Point;

/// How a search over one area ended.
pub enum SearchOutcome {
    Proved {
        patches: usize,
    },
    Violated(Point),
    /// σ steps the wrong way between two neighbouring doubles, as it does across a pole.
    Jumps([Point; 2]),
    /// These patches were neither proved nor refuted.
    Open(Vec<Patch>),
}

/// One claim on one area, and the most patches that a pass over it may examine.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub claim: Claim<'a>,
    pub area: Area,
    pub budget: usize,
}

impl Search<'_> {
    pub fn run(self) -> SearchOutcome {
        let outcome = self.bisect(|patch| self.claim.holds_on(patch));
        if !matches!(outcome, SearchOutcome::Open(_)) {
            return outcome;
        }
        // The approach to a pole can use up the budget, so go straight for any that there are.
        match self.bisect(|patch| self.claim.model.bounds(patch).is_known()) {
            SearchOutcome::Proved { .. } | SearchOutcome::Open(_) => outcome,
            violation => violation,
        }
    }

    /// Splits the area until `is_done` accepts every patch. The widest is examined first, so that
    /// one hard spot cannot hide a fault elsewhere.
    fn bisect(self, is_done: impl Fn(Patch) -> bool) -> SearchOutcome {
        let mut waiting = VecDeque::from([self.area.patch()]);
        let (mut open, mut patches) = (Vec::new(), 0);
        for _ in 0..self.budget {
            stop_if_cancelled();
            let Some(patch) = waiting.pop_front() else {
                break;
            };
            if is_done(patch) {
                patches += 1;
            } else if let Some(point) = self.violation_among([patch.roundest()]) {
                return SearchOutcome::Violated(point);
            } else if let Some(halves) = patch.halves(self.axis_to_split(patch, &is_done)) {
                waiting.extend(halves);
            } else if let Some(corner) = self.violation_among(patch.corners()) {
                return SearchOutcome::Violated(corner);
            } else if let Some(ends) = self.jump_across(patch) {
                return SearchOutcome::Jumps(ends);
            } else {
                open.push(patch);
            }
        }
        open.extend(waiting);
        match open.is_empty() {
            true => SearchOutcome::Proved { patches },
            false => SearchOutcome::Open(open),
        }
    }

    fn violation_among(self, points: impl IntoIterator<Item = Point>) -> Option<Point> {
        (points.into_iter())
            .find(|point| self.area.contains(*point) && self.claim.is_violated_at(*point))
    }

    /// The two ends of a patch that cannot be split, if σ steps the wrong way between them.
    fn jump_across(self, patch: Patch) -> Option<[Point; 2]> {
        let (model, axis) = (self.claim.model, self.claim.property.axis()?);
        let side = patch.side(axis);
        let ends =
            [side.low(), side.high()].map(|x| patch.with(axis, Interval::constant(x)).roundest());
        let [before, after] = ends.map(|end| model.bounds(Patch::at(end)));
        let is_wrong_way = match axis {
            PatchAxis::Temperature => after.low() > before.high(),
            PatchAxis::Salinity => after.high() < before.low(),
        };
        let is_inside =
            (ends.iter()).all(|end| self.area.contains(*end) && end.kelvin < model.tc());
        (is_wrong_way && is_inside).then_some(ends)
    }

    /// The axis whose width is what stands in the way, if it is only one, or else the longer.
    fn axis_to_split(self, patch: Patch, is_done: impl Fn(Patch) -> bool) -> PatchAxis {
        if patch.is_wide_both_ways() {
            let without_temperature = is_done(patch.flattened(PatchAxis::Temperature));
            let without_salinity = is_done(patch.flattened(PatchAxis::Salinity));
            match (without_temperature, without_salinity) {
                (true, false) => return PatchAxis::Temperature,
                (false, true) => return PatchAxis::Salinity,
                _ => {}
            }
        }
        patch.longer_axis(self.area.patch())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::Catalogue;
    use crate::model::Model;
    use crate::proof::claim::Property;
    use crate::units::Span;

    fn search(model: &Model) -> Search<'_> {
        Search {
            claim: Claim {
                model,
                property: Property::Decreasing,
            },
            area: Area {
                temperature: Span::closed(300.0, model.tc()),
                salinity: Span::closed(0.0, 100.0),
            },
            budget: 1,
        }
    }

    #[test]
    fn the_axis_in_the_way_is_split_even_if_it_is_the_shorter() {
        let model = Model::builtin("seawater").unwrap();
        let search = search(&model);
        for (axis, short) in [
            (PatchAxis::Temperature, [300.0, 301.0]),
            (PatchAxis::Salinity, [0.0, 1.0]),
        ] {
            let patch = search
                .area
                .patch()
                .with(axis, Interval::new(short[0], short[1]));
            assert_eq!(
                search.axis_to_split(patch, |part| part.side(axis).is_point()),
                axis
            );
        }
    }

    #[test]
    fn two_equal_values_are_no_jump() {
        let text = "substance = 'seawater'\nformula = '70 + 0 * S'";
        let model = Catalogue::embedded().model_from_toml("m", text).unwrap();
        let mut search = search(&model);
        let patch = Patch {
            temperature: Interval::new(310.0, 310.0_f64.next_up()),
            salinity: Interval::new(35.0, 35.0_f64.next_up()),
        };
        for property in [Property::Decreasing, Property::IncreasingWithSalinity] {
            search.claim.property = property;
            assert!(search.jump_across(patch).is_none());
        }
    }

    /// The claims are about σ below Tc, and the value at Tc has a check of its own.
    #[test]
    fn a_step_is_a_jump_below_tc_but_not_onto_it() {
        let text = "substance = 'water'\nformula = 'exp(1e13 * (T - at))'\nconstants = { at = 0 }";
        for (kelvin, is_jump) in [(600.0_f64, true), (647.096, false)] {
            let text = text.replace("at = 0", &format!("at = {kelvin}"));
            let model = Catalogue::embedded().model_from_toml("m", &text).unwrap();
            let patch = Patch {
                temperature: Interval::new(kelvin.next_down(), kelvin),
                salinity: Interval::constant(0.0),
            };
            assert_eq!(search(&model).jump_across(patch).is_some(), is_jump);
        }
    }
}
