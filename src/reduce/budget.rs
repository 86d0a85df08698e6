//! The uncertainty of one σ, by the law of propagation, with exact derivatives.

use serde::Serialize;
use strum::IntoEnumIterator;

use super::density::Densities;
use super::equation::{Corrections, Reading};
use super::inputs::{Input, InputUncertainty, PerInput};
use crate::numerics::scalar::{Dual, Scalar};

pub const COVERAGE_FACTOR: f64 = 2.0;

/// One line of a budget. The input is in its own unit, and the contribution in mN/m.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct BudgetTerm {
    pub input: Input,
    pub value: f64,
    pub standard_uncertainty: f64,
    pub sensitivity: f64,
    pub contribution: f64,
}

/// Carries the uncertainties of the inputs of one reading to its σ.
pub struct Propagation<'a> {
    pub reading: &'a Reading,
    pub applied: Corrections<bool>,
    pub densities: &'a Densities,
    /// With the liquid's ∂σ/∂T, the budget is that of σ at the stated temperature, and not at the
    /// true one.
    pub slope: Option<f64>,
}

/// Of σ, with respect to one input.
struct Derivatives {
    first: f64,
    second: f64,
}

impl Propagation<'_> {
    /// A line for each input of the method that has a `stated` uncertainty above zero.
    pub fn budget(&self, stated: impl Fn(Input) -> Option<InputUncertainty>) -> Vec<BudgetTerm> {
        let inputs = Input::iter();
        inputs
            .filter_map(|input| self.term(input, stated(input).filter(|u| !u.is_zero())?))
            .collect()
    }

    fn term(&self, input: Input, stated: InputUncertainty) -> Option<BudgetTerm> {
        let value = self.reading.value(input, self.densities)?;
        let uncertainty = match (input, self.reading.reference()) {
            (Input::ReferenceHeight, Some(reference)) => stated.of(value) * reference.rest_scale,
            _ => stated.of(value),
        };
        let derivatives = self.derivatives(input);
        let slope = self.slope.filter(|_| input == Input::Temperature);
        // Adding zero turns −0 into 0.
        let sensitivity = derivatives.first - slope.unwrap_or(0.0) + 0.0;
        let first_order = sensitivity * uncertainty;
        // At θ = 0 the first order vanishes, and would claim that the angle does not matter.
        let second_order = match input {
            Input::ContactAngle => derivatives.second * uncertainty * uncertainty,
            _ => 0.0,
        };
        Some(BudgetTerm {
            input,
            value,
            standard_uncertainty: uncertainty,
            sensitivity,
            contribution: (first_order * first_order + 0.5 * second_order * second_order).sqrt(),
        })
    }

    /// A dual number of dual numbers carries both derivatives.
    fn derivatives(&self, input: Input) -> Derivatives {
        let mut errors = PerInput::<Dual<Dual<f64>>>::all(Scalar::constant(0.0));
        errors[input] = Dual::variable(Dual::variable(0.0, 0), 0);
        let sigma = self
            .reading
            .perturbed_sigma(&errors, self.applied, self.densities);
        Derivatives {
            first: sigma.derivatives[0].value,
            second: sigma.derivatives[0].derivatives[0],
        }
    }
}

pub fn expanded(budget: &[BudgetTerm]) -> f64 {
    let variance =
        (budget.iter()).fold(0.0, |sum, term| sum + term.contribution * term.contribution);
    COVERAGE_FACTOR * variance.sqrt()
}
