//! What a subject computes: an [`Explanation`] has pieces, each with a [`Formula`], and their units
//! and precision.
//!
//! The pins of a run build one, against which the answers are graded. The diagnosis proposes others.

mod hypothesis;
mod precision;
mod roundoff;
mod table;

pub use hypothesis::{
    Change, Hypothesis, Parameter, USUAL_SIGMA_UNITS, ValueOrigin, is_near_unit_factor,
    pound_force_units, with_literals_named,
};
pub use precision::{AnswerPrecision, Arithmetic, Rounding};
pub use roundoff::{SINGLE, single};
pub use table::{Entries, LookupTable};

use super::sample::{Direction, RangePart, SigmaSample};
use super::subject::SubjectUnits;
use crate::units::ICE_POINT;

#[derive(Clone, Debug)]
pub struct Explanation<'m> {
    pub pieces: Vec<FormulaPiece<'m>>,
    /// In which the pieces follow one another.
    pub direction: Direction,
    /// The units in which the subject really works.
    pub units: SubjectUnits,
    pub precision: AnswerPrecision,
}

#[derive(Clone, Debug)]
pub struct FormulaPiece<'m> {
    pub extent: RangePart,
    pub formula: Formula<'m>,
}

#[derive(Clone, Debug)]
pub enum Formula<'m> {
    Model(Hypothesis<'m>),
    Table(LookupTable<'m>),
    Polynomial(TypedPolynomial),
    /// Any answers at all. It stands only beside a model.
    Unknown,
}

#[derive(Clone, Debug)]
pub struct TypedPolynomial {
    /// Gives the answers as they were read, from the t in °C that was asked for.
    pub as_read: Vec<f64>,
    /// The figures in the subject's code, for t in °C and σ in mN/m.
    pub as_typed: Vec<f64>,
    /// Whether the subject holds those figures in single precision.
    pub is_single: bool,
}

impl<'m> Explanation<'m> {
    /// One `formula` in all of `extent`.
    pub fn whole(
        formula: Formula<'m>,
        extent: RangePart,
        units: SubjectUnits,
        precision: AnswerPrecision,
    ) -> Self {
        Self {
            pieces: vec![FormulaPiece { extent, formula }],
            direction: Direction::Temperature,
            units,
            precision,
        }
    }

    /// The hypothesis, if the subject is one model everywhere.
    pub fn as_model(&self) -> Option<&Hypothesis<'m>> {
        match &self.pieces[..] {
            [only] => only.formula.as_model(),
            _ => None,
        }
    }

    /// Where nothing is said of the answers.
    pub fn unknown_stretches(&self) -> impl Iterator<Item = RangePart> {
        (self.pieces.iter())
            .filter(|piece| matches!(piece.formula, Formula::Unknown))
            .map(|piece| piece.extent)
    }
}

impl<'m> Formula<'m> {
    /// The subject's answer, as it would be read in the declared unit.
    pub fn predict(&self, sample: &SigmaSample) -> f64 {
        match self {
            Self::Model(hypothesis) => hypothesis.predict(sample),
            Self::Table(table) => table.predict(sample),
            Self::Polynomial(polynomial) => polynomial_at(&polynomial.as_read, sample.kelvin),
            Self::Unknown => f64::NAN,
        }
    }

    pub fn as_model(&self) -> Option<&Hypothesis<'m>> {
        match self {
            Self::Model(hypothesis) => Some(hypothesis),
            _ => None,
        }
    }

    /// The model that it is, or that it tabulates.
    pub fn underlying_model(&self) -> Option<&Hypothesis<'m>> {
        match self {
            Self::Table(table) => Some(&table.model),
            _ => self.as_model(),
        }
    }
}

/// The `coefficients` are those of t in °C, lowest power first.
pub fn polynomial_at(coefficients: &[f64], kelvin: f64) -> f64 {
    let t = kelvin - ICE_POINT;
    (coefficients.iter().rev()).fold(0.0, |sum, coefficient| sum * t + coefficient)
}
