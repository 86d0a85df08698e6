//! The shape of a curve: where it inflects, and how it meets the critical point.

use std::collections::VecDeque;

use super::field::{Negated, ScalarField, Slope, budget};
use super::patch::{Area, Patch, PatchAxis};
use super::sampled::boundary;
use crate::model::Model;
use crate::numerics::scalar::{Interval, Scalar};
use crate::units::{Point, Span};

/// A stretch this short, in K, is not searched for further inflections.
const RESOLUTION: f64 = 1e-6;
/// No sign can be proved this near an inflection, in K, and that is no reason to suspect another.
const NEAR_INFLECTION: f64 = 100.0 * RESOLUTION;
/// A second derivative costs about this many times as much as a first.
const CURVATURE_COST: usize = 4;
/// An exponent whose bounds are wider than this is not one number.
const EXPONENT_WIDTH: f64 = 1e-9;

/// The temperatures at which ∂²σ/∂T² changes sign.
#[derive(Clone, Debug)]
pub struct Inflections {
    pub temperatures: Vec<f64>,
    /// Whether its sign is proved everywhere else, so that there are no others.
    pub complete: bool,
}

pub fn inflections(model: &Model, temperature: Span, salinity: f64) -> Inflections {
    let area = Area {
        temperature,
        salinity: Span::closed(salinity, salinity),
    };
    let curvature = Curvature {
        model,
        whole: area.patch(),
    };
    let pieces = curvature.pieces();
    let temperatures = curvature.sign_changes(&pieces);
    let complete = (pieces.iter())
        .all(|piece| piece.bend.is_some() || curvature.explains(piece.patch, &temperatures));
    Inflections {
        temperatures,
        complete,
    }
}

/// The μ of σ ∝ τ^μ in the limit at the model's Tc, if it vanishes there as a power.
pub fn critical_exponent(model: &Model, salinity: f64) -> Option<f64> {
    let expansion = model.at_critical(model.known_tc()?, Interval::constant(salinity));
    let power = expansion.leading_power()?;
    (power.low() > 0.0 && power.width() < EXPONENT_WIDTH).then(|| power.middle())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bend {
    Convex,
    Concave,
}

/// A stretch, and how the curve bends on all of it, if that is proved.
#[derive(Clone, Copy)]
struct Piece {
    patch: Patch,
    bend: Option<Bend>,
}

/// ∂²σ/∂T² along one line of constant salinity.
struct Curvature<'a> {
    model: &'a Model,
    whole: Patch,
}

impl ScalarField for Curvature<'_> {
    fn at<S: Scalar>(&self, kelvin: S, salinity: S) -> S {
        Slope(
            &Slope(self.model, PatchAxis::Temperature),
            PatchAxis::Temperature,
        )
        .at(kelvin, salinity)
    }
}

impl Curvature<'_> {
    fn piece(&self, patch: Patch) -> Piece {
        let bend = if self.is_positive(patch, self.model.tc()) {
            Some(Bend::Convex)
        } else if Negated(self).is_positive(patch, self.model.tc()) {
            Some(Bend::Concave)
        } else {
            None
        };
        Piece { patch, bend }
    }

    /// The whole line, in order, split until each piece bends one way or is not worth splitting.
    fn pieces(&self) -> Vec<Piece> {
        let budget = budget(self.model) / CURVATURE_COST;
        let (mut waiting, mut pieces) = (VecDeque::from([self.whole]), Vec::<Piece>::new());
        while let Some(patch) = waiting.pop_front() {
            let piece = self.piece(patch);
            let is_worth_splitting = piece.bend.is_none()
                && patch.temperature.width() > RESOLUTION
                && pieces.len() + waiting.len() < budget
                && !self.bounds(patch).is_zero();
            match patch.halves(PatchAxis::Temperature) {
                Some(halves) if is_worth_splitting => waiting.extend(halves),
                _ => pieces.push(piece),
            }
        }
        pieces.sort_by(|a, b| (a.patch.temperature.low()).total_cmp(&b.patch.temperature.low()));
        pieces
    }

    fn sign_changes(&self, pieces: &[Piece]) -> Vec<f64> {
        let signed: Vec<Piece> = (pieces.iter())
            // A wide piece that the budget left open still has a sign at its centre.
            .map(|piece| match piece.bend {
                Some(_) => *piece,
                None => self.piece(Patch::at(piece.patch.centre())),
            })
            .filter(|piece| piece.bend.is_some())
            .collect();
        (signed.iter().zip(signed.iter().skip(1)))
            .filter(|(colder, hotter)| colder.bend != hotter.bend)
            .map(|(colder, hotter)| self.sign_change_between(colder, hotter))
            .filter(|kelvin| !self.is_pole(*kelvin))
            .collect()
    }

    fn sign_change_between(&self, colder: &Piece, hotter: &Piece) -> f64 {
        let (from, to) = (colder.patch.temperature, hotter.patch.temperature);
        let (salinity, is_convex) = (self.whole.salinity.low(), hotter.bend == Some(Bend::Convex));
        boundary(to.low(), from.high(), |kelvin| {
            (self.value(Point::new(kelvin, salinity)) > 0.0) == is_convex
        })
    }

    /// The sign also changes across a pole, which is no inflection.
    fn is_pole(&self, kelvin: f64) -> bool {
        let around = Interval::new(kelvin - RESOLUTION, kelvin + RESOLUTION);
        let patch = (self.whole).with(
            PatchAxis::Temperature,
            around.narrowed(self.whole.temperature),
        );
        !self.model.bounds(patch).is_known()
    }

    /// Whether a patch has no proved sign only because it is next to an inflection, or straight.
    fn explains(&self, patch: Patch, inflections: &[f64]) -> bool {
        let is_near_one = inflections.iter().any(|kelvin| {
            let distance = (patch.temperature - Interval::constant(*kelvin)).abs();
            distance.high() < NEAR_INFLECTION
        });
        is_near_one || self.bounds(patch).is_zero()
    }
}
