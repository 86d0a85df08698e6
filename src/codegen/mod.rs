//! A model as source code in another language.
//!
//! A [`CodePlan`] lays the formula out as arguments, constants and named steps. [`program`] writes that as
//! a function, with [`names`] that the language accepts and each [`expression`] in the evaluator's
//! own order of operations. [`latex`] typesets it. Both start with the same [`comment`].

mod comment;
mod expression;
mod latex;
mod names;
mod plan;
mod program;

use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::Model;
use crate::units::{SalinityUnit, SigmaUnit, TemperatureUnit};
use plan::CodePlan;

/// A language that is compiled or run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    Fortran,
    Python,
    Rust,
}

/// The units of a function's arguments and of its result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signature {
    pub temperature: TemperatureUnit,
    pub salinity: SalinityUnit,
    pub sigma: SigmaUnit,
}

/// One function of the temperature, and of the salinity if the model needs it, that gives σ.
pub fn program(
    model: &Model,
    language: Language,
    units: Signature,
    catalogue: &Catalogue,
) -> Result<String> {
    let mut plan = CodePlan::new(model, catalogue)?;
    plan.convert_arguments(model, units.temperature, units.salinity);
    Ok(program::write(model, &plan, language, units))
}

/// The equation, its variables and its constants, for a document that loads amsmath.
pub fn latex(model: &Model, catalogue: &Catalogue) -> Result<String> {
    Ok(latex::write(model, &CodePlan::new(model, catalogue)?))
}

/// The equation and its variables in LaTeX, one to a line, without the values of the constants.
pub fn equations(model: &Model, catalogue: &Catalogue) -> Result<Vec<String>> {
    Ok(latex::equations(model, &CodePlan::new(model, catalogue)?))
}
