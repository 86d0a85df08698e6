//! Equations 1, 4 and 7 of Mareš and Kalová (2013), on any number type.
//!
//! A [`Reading`] has all that one σ is computed from: the [`Zone`] of liquid under the meniscus, the
//! capillary, and the [`Setup`] of the method. Dual numbers give the derivatives for the budget.

use serde::Serialize;

use super::density::Densities;
use super::inputs::{Input, PerInput};
use crate::numerics::scalar::Scalar;

/// The 4 of the equations, times the 1000 that two lengths in mm and σ in mN/m leave over.
const DIVISOR: f64 = 4000.0;

/// One `T` for each term that the paper's equations leave out.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Corrections<T> {
    pub meniscus: T,
    pub air: T,
    pub two_density: T,
}

/// A column of liquid at one temperature, in mm, K and kg/m³.
#[derive(Clone, Copy, Debug)]
pub struct Zone {
    pub height: f64,
    pub kelvin: f64,
    /// None for pure water.
    pub density: Option<f64>,
}

/// The gas beside a zone, whose density is subtracted from that of the liquid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gas {
    Air,
    /// That of pure water, above its boiling point.
    Vapour,
    /// A density that is given for such a temperature is already that of the liquid minus the gas.
    InDensity,
}

impl Zone {
    /// Its density if it were warmer by `warming`. A density that is given does not change.
    fn liquid_density<S: Scalar>(self, warming: S, densities: &Densities) -> S {
        match self.density {
            Some(density) => S::constant(density),
            None => densities.water.at(S::constant(self.kelvin) + warming),
        }
    }

    fn gas_density<S: Scalar>(self, warming: S, densities: &Densities) -> S {
        let kelvin = S::constant(self.kelvin) + warming;
        match self.gas(densities) {
            Gas::Air => densities.air.at(kelvin),
            Gas::Vapour => densities.vapour.at(kelvin),
            Gas::InDensity => S::constant(0.0),
        }
    }

    pub fn gas(self, densities: &Densities) -> Gas {
        match self.density {
            _ if self.kelvin <= densities.vapour.boiling_point => Gas::Air,
            None => Gas::Vapour,
            Some(_) => Gas::InDensity,
        }
    }
}

/// The reading that a relative measurement is tied to.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub zone: Zone,
    pub sigma: f64,
    /// The share of its height that is this row's own reading, and so has the same error.
    pub own_share: f64,
    /// The uncertainty of the rest of its height, as a multiple of that of one reading.
    pub rest_scale: f64,
}

/// What a method needs besides the column under the meniscus.
#[derive(Clone, Copy, Debug)]
pub enum Setup {
    Absolute,
    TwoZone(Zone),
    Relative(Reference),
}

/// All that one σ is computed from.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub zone: Zone,
    pub setup: Setup,
    pub diameter: f64,
    /// In degrees.
    pub contact_angle: f64,
    pub gravity: f64,
}

impl Reading {
    /// The value of an input, if the method has it.
    pub fn value(&self, input: Input, densities: &Densities) -> Option<f64> {
        match (input, self.setup) {
            (Input::Height, _) => Some(self.zone.height),
            (Input::Diameter, _) => Some(self.diameter),
            (Input::ContactAngle, _) => Some(self.contact_angle),
            (Input::Gravity, _) => Some(self.gravity),
            (Input::Density, _) => Some(self.zone.liquid_density(0.0, densities)),
            (Input::Temperature, _) => Some(self.zone.kelvin),
            (Input::AmbientHeight, Setup::TwoZone(ambient)) => Some(ambient.height),
            (Input::AmbientTemperature, Setup::TwoZone(ambient)) => Some(ambient.kelvin),
            (Input::ReferenceHeight, Setup::Relative(reference)) => Some(reference.zone.height),
            (Input::ReferenceSigma, Setup::Relative(reference)) => Some(reference.sigma),
            _ => None,
        }
    }

    pub fn reference(&self) -> Option<Reference> {
        match self.setup {
            Setup::Relative(reference) => Some(reference),
            Setup::Absolute | Setup::TwoZone(_) => None,
        }
    }

    /// The zones whose densities enter σ.
    pub fn zones(&self, applied: Corrections<bool>) -> impl Iterator<Item = Zone> + use<> {
        let other = match self.setup {
            Setup::TwoZone(ambient) => Some(ambient),
            Setup::Relative(reference) if applied.two_density => Some(reference.zone),
            Setup::Absolute | Setup::Relative(_) => None,
        };
        [self.zone].into_iter().chain(other)
    }

    /// The height in diameters to which the liquid would rise at a contact angle of 0. The smaller
    /// it is, the more gravity flattens the meniscus. The heights of the relative method have no zero.
    pub fn rise_in_diameters(&self) -> Option<f64> {
        let rise = match self.setup {
            Setup::Absolute => self.zone.height,
            Setup::TwoZone(ambient) => self.zone.height + ambient.height,
            Setup::Relative(_) => return None,
        };
        let (_, cosine) = sine_and_cosine(self.contact_angle, 0.0);
        Some(rise / (self.diameter * cosine))
    }

    /// σ in mN/m.
    pub fn sigma(&self, applied: Corrections<bool>, densities: &Densities) -> f64 {
        self.perturbed_sigma(&PerInput::all(0.0), applied, densities)
    }

    /// σ with each input moved by its error.
    pub fn perturbed_sigma<S: Scalar>(
        &self,
        errors: &PerInput<S>,
        applied: Corrections<bool>,
        densities: &Densities,
    ) -> S {
        let value = |value: f64, input: Input| S::constant(value) + errors[input];
        let diameter = value(self.diameter, Input::Diameter);
        let gravity = value(self.gravity, Input::Gravity);
        let (sine, cosine) = sine_and_cosine(self.contact_angle, errors[Input::ContactAngle]);
        let meniscus = match applied.meniscus {
            true => meniscus_height(diameter, sine, cosine),
            false => S::constant(0.0),
        };
        let reference_sigma = match self.reference() {
            Some(reference) => value(reference.sigma, Input::ReferenceSigma),
            None => S::constant(0.0),
        };
        let mass = self.lifted_mass(errors, applied, densities, meniscus);
        reference_sigma + mass * gravity * diameter / (S::constant(DIVISOR) * cosine)
    }

    /// The mass per area that the meniscus holds up, ρ h summed over the zones. In the relative
    /// method, it is the excess over that of the reference.
    fn lifted_mass<S: Scalar>(
        &self,
        errors: &PerInput<S>,
        applied: Corrections<bool>,
        densities: &Densities,
        meniscus: S,
    ) -> S {
        let value = |value: f64, input: Input| S::constant(value) + errors[input];
        // One source gives the density of every zone, so they share its error.
        let density_of = |zone: Zone, warming: S| {
            let gas = match applied.air {
                true => zone.gas_density(warming, densities),
                false => S::constant(0.0),
            };
            zone.liquid_density(warming, densities) + errors[Input::Density] - gas
        };
        let height = value(self.zone.height, Input::Height) + meniscus;
        let density = density_of(self.zone, errors[Input::Temperature]);
        match self.setup {
            Setup::Absolute => density * height,
            Setup::TwoZone(ambient) => {
                let ambient_density = density_of(ambient, errors[Input::AmbientTemperature]);
                let ambient_height = value(ambient.height, Input::AmbientHeight);
                density * height + ambient_density * ambient_height
            }
            Setup::Relative(reference) => {
                // A row that is the reference shares its readings of height and temperature with it.
                let shared = S::constant(reference.own_share);
                let reference_height = value(reference.zone.height, Input::ReferenceHeight)
                    + shared * errors[Input::Height]
                    + meniscus;
                let reference_density = match applied.two_density {
                    true => density_of(reference.zone, shared * errors[Input::Temperature]),
                    false => density,
                };
                density * height - reference_density * reference_height
            }
        }
    }
}

/// Of `degrees` + `error`, to second order in the error, which is as far as a budget goes.
fn sine_and_cosine<S: Scalar>(degrees: f64, error: S) -> (S, S) {
    let turns = degrees / 180.0;
    let (sine, cosine) = (
        S::constant(pxfm::f_sinpi(turns)),
        S::constant(pxfm::f_cospi(turns)),
    );
    let step = error * S::constant(std::f64::consts::PI / 180.0);
    let kept = S::constant(1.0) - step * step * S::constant(0.5);
    (sine * kept + cosine * step, cosine * kept - sine * step)
}

/// The liquid above the lowest point of a spherical meniscus, as a height. It is d/6 at θ = 0.
fn meniscus_height<S: Scalar>(diameter: S, sine: S, cosine: S) -> S {
    let one = S::constant(1.0);
    diameter * (one - sine) * (one + sine + sine) / (S::constant(6.0) * cosine * (one + sine))
}
