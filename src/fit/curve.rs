//! A formula as a function of its fitted constants alone, at fixed points.
//!
//! A fit visits each point many times, so a [`Curve`] computes once whatever no fitted constant
//! enters. A [`FitTerm`] is one of its points with a weight. The fitted constants are its parameters,
//! and a parameter's position among them is its *place*; a *slot* is a position among all the
//! constants of a model.

use std::array;

use rayon::prelude::*;

use crate::model::formula::{Function, Inputs, Node, Operator};
use crate::model::{Model, TC};
use crate::numerics::scalar::{Dual, Lanes, Scalar};
use crate::numerics::solver::Matrix;
use crate::units::Point;

/// The derivatives found in one pass over the formula.
const DIRECTIONS: usize = 4;
/// The rows that share one pass.
const LANES: usize = 8;
/// The rows of a long list that one thread takes at a time.
pub const BLOCK: usize = 4096;
/// The places of T and S among what is known of a point.
const KELVIN: usize = 0;
const SALINITY: usize = 1;
/// Stands for ln 0. It is finite, so that 0^μ has the derivative 0 and not 0·∞.
const LN_ZERO: f64 = -1e150;

/// A row's part in one sum of squares.
#[derive(Clone, Copy, Debug)]
pub struct FitTerm {
    /// The index of the row, and of its point on the curve.
    pub row: usize,
    /// What multiplies its residual: the root of its weight.
    pub factor: f64,
}

impl FitTerm {
    pub fn new(row: usize, weight: f64) -> Self {
        let factor = weight.sqrt();
        Self { row, factor }
    }

    /// One for each row in turn.
    pub fn all(weights: impl Iterator<Item = f64>) -> Vec<Self> {
        Vec::from_iter(
            weights
                .enumerate()
                .map(|(row, weight)| Self::new(row, weight)),
        )
    }

    /// The same row with `weight` times its weight.
    pub fn times(self, weight: f64) -> Self {
        let factor = self.factor * weight.sqrt();
        Self { factor, ..self }
    }
}

/// The slots of the constants that a fit adjusts.
pub fn fitted_slots(model: &Model) -> Vec<usize> {
    let slots = 0..model.constants.len();
    slots.filter(|slot| model.constants[*slot].fitted).collect()
}

pub struct Curve {
    /// Its slots are the parameters, and then the point's part of `known`.
    tree: Node,
    /// For each point in turn, the `width` values that no parameter enters.
    known: Vec<f64>,
    width: usize,
    /// The place of Tc among the parameters, if it is one.
    pub critical: Option<usize>,
    /// The places of the parameters that stand in a power, a function or a divisor.
    pub nonlinear: Vec<usize>,
}

impl Curve {
    pub fn new(model: &Model, points: impl ExactSizeIterator<Item = Point>) -> Self {
        let mut split = Split {
            slots: fitted_slots(model),
            parts: vec![
                (Node::Kelvin, f64::NEG_INFINITY),
                (Node::Salinity, f64::NEG_INFINITY),
            ],
        };
        let mut tree = split.rewrite(&model.formula);
        if model.unit.factor() != 1.0 {
            tree = product(tree, Node::Number(model.unit.factor()));
        }
        let width = split.parts.len();
        let mut known = Vec::with_capacity(points.len() * width);
        for point in points {
            known.extend([point.kelvin, point.salinity]);
            known.resize(known.len() + width - 2, 0.0);
        }
        (known.par_chunks_mut(width).with_min_len(BLOCK))
            .for_each(|cells| split.evaluate_parts(model, cells));
        let places = 0..split.slots.len();
        Self {
            nonlinear: places
                .filter(|place| is_nonlinear_in(&tree, *place))
                .collect(),
            tree,
            known,
            width,
            critical: split.slots.iter().position(|slot| *slot == TC),
        }
    }

    /// σ, and its derivatives by the parameters from the place `first` on.
    fn pass<S: Scalar>(
        &self,
        parameters: &[f64],
        first: usize,
        column: impl Fn(usize) -> S,
    ) -> Dual<S, DIRECTIONS> {
        self.tree.evaluate(&Inputs {
            kelvin: Dual::fixed(column(KELVIN)),
            salinity: Dual::fixed(column(SALINITY)),
            slot: |slot: usize| match parameters.get(slot) {
                Some(&value) => Dual::variable(S::constant(value), slot.wrapping_sub(first)),
                None => Dual::fixed(column(slot - parameters.len())),
            },
        })
    }

    /// A free Tc may pass below a row, and there is no surface there.
    fn is_supercritical(&self, point: usize, parameters: &[f64]) -> bool {
        (self.critical).is_some_and(|tc| self.known[point * self.width + KELVIN] >= parameters[tc])
    }

    fn at(&self, point: usize, parameters: &[f64], first: usize) -> Dual<f64, DIRECTIONS> {
        match self.is_supercritical(point, parameters) {
            true => Dual::fixed(0.0),
            false => self.pass(parameters, first, |i| self.known[point * self.width + i]),
        }
    }

    pub fn point(&self, point: usize) -> Point {
        let known = &self.known[point * self.width..];
        Point::new(known[KELVIN], known[SALINITY])
    }

    pub fn value(&self, point: usize, parameters: &[f64]) -> f64 {
        if self.is_supercritical(point, parameters) {
            return 0.0;
        }
        let known = &self.known[point * self.width..];
        self.tree.evaluate(&Inputs {
            kelvin: known[KELVIN],
            salinity: known[SALINITY],
            slot: |slot: usize| match parameters.get(slot) {
                Some(value) => *value,
                None => known[slot - parameters.len()],
            },
        })
    }

    pub fn gradient(&self, point: usize, parameters: &[f64]) -> Vec<f64> {
        let passes = (0..parameters.len()).step_by(DIRECTIONS);
        let slopes = passes.flat_map(|first| self.at(point, parameters, first).derivatives);
        slopes.take(parameters.len()).collect()
    }

    /// The weighted σ of each term, and its derivatives.
    pub fn fill(
        &self,
        terms: &[FitTerm],
        parameters: &[f64],
        values: &mut [f64],
        slopes: &mut Matrix,
    ) {
        for (start, terms) in (0..).step_by(LANES).zip(terms.chunks(LANES)) {
            let padded: [FitTerm; LANES] = array::from_fn(|lane| terms[lane.min(terms.len() - 1)]);
            let factors = Lanes::<LANES>::from_fn(|lane| padded[lane].factor);
            let (points, rows) = (padded.map(|term| term.row), start..start + terms.len());
            for first in (0..parameters.len().max(1)).step_by(DIRECTIONS) {
                let sigma = self.at_each(points, parameters, first);
                values[rows.clone()].copy_from_slice(&(factors * sigma.value).0[..terms.len()]);
                for (place, slope) in (first..parameters.len()).zip(sigma.derivatives) {
                    let column = &mut slopes.column_mut(place)[rows.clone()];
                    column.copy_from_slice(&(factors * slope).0[..terms.len()]);
                }
            }
        }
    }

    /// The same as [`Self::at`] on each point, but faster.
    fn at_each(
        &self,
        points: [usize; LANES],
        parameters: &[f64],
        first: usize,
    ) -> Dual<Lanes<LANES>, DIRECTIONS> {
        let column = |i| Lanes::from_fn(|lane| self.known[points[lane] * self.width + i]);
        let mut sigma = self.pass(parameters, first, column);
        let total = (sigma.derivatives.iter()).fold(sigma.value, |sum, slope| sum + *slope);
        for (lane, point) in points.into_iter().enumerate() {
            if !total.0[lane].is_finite() || self.is_supercritical(point, parameters) {
                let alone = self.at(point, parameters, first);
                sigma.value.0[lane] = alone.value;
                for (all, one) in sigma.derivatives.iter_mut().zip(alone.derivatives) {
                    all.0[lane] = one;
                }
            }
        }
        sigma
    }
}

/// Splits a formula into what the fitted constants enter, and the rest.
struct Split {
    slots: Vec<usize>,
    /// Each part of the rest, and the least value that it may take.
    parts: Vec<(Node, f64)>,
}

impl Split {
    fn varies(&self, node: &Node) -> bool {
        self.slots.iter().any(|slot| node.uses_slot(*slot))
    }

    /// The slot that stands for `part`, which is computed once for each point.
    fn known(&mut self, part: Node, floor: f64) -> Node {
        let part = (part, floor);
        let index = self.parts.iter().position(|other| *other == part);
        let index = index.unwrap_or_else(|| {
            self.parts.push(part);
            self.parts.len() - 1
        });
        Node::Slot(self.slots.len() + index)
    }

    /// Fills in the known parts of one point, whose T and S are there already.
    fn evaluate_parts(&self, model: &Model, cells: &mut [f64]) {
        let inputs = Inputs {
            kelvin: cells[KELVIN],
            salinity: cells[SALINITY],
            slot: |slot: usize| model.constants[slot].value,
        };
        for (cell, (part, floor)) in cells.iter_mut().zip(&self.parts).skip(2) {
            let value = part.evaluate(&inputs);
            *cell = if value < *floor { *floor } else { value };
        }
    }

    fn place(&self, slot: usize) -> usize {
        self.slots.partition_point(|other| *other < slot)
    }

    /// `node` in terms of the parameters and the known parts.
    fn rewrite(&mut self, node: &Node) -> Node {
        match node {
            Node::Number(_) | Node::Kelvin | Node::Celsius | Node::Salinity => node.clone(),
            _ if !self.varies(node) => self.known(node.clone(), f64::NEG_INFINITY),
            Node::Slot(slot) => Node::Slot(self.place(*slot)),
            Node::Tau(slot) => Node::Tau(self.place(*slot)),
            Node::Reduced(slot) => Node::Reduced(self.place(*slot)),
            Node::Negate(operand) => Node::Negate(Box::new(self.rewrite(operand))),
            Node::Call(function, argument) => {
                Node::Call(*function, Box::new(self.rewrite(argument)))
            }
            Node::Chain(first, rest) => Node::Chain(
                Box::new(self.rewrite(first)),
                (rest.iter().map(|(op, node)| (*op, self.rewrite(node)))).collect(),
            ),
            // One exponential is far cheaper than a power and a logarithm.
            Node::Power(base, exponent) if !self.varies(base) => {
                let logarithm = self.known(Node::Call(Function::Ln, base.clone()), LN_ZERO);
                let exponent = product(self.rewrite(exponent), logarithm);
                Node::Call(Function::Exp, Box::new(exponent))
            }
            Node::Power(base, exponent) => Node::Power(
                Box::new(self.rewrite(base)),
                Box::new(self.rewrite(exponent)),
            ),
        }
    }
}

fn product(left: Node, right: Node) -> Node {
    Node::Chain(Box::new(left), vec![(Operator::Multiply, right)])
}

fn is_nonlinear_in(tree: &Node, slot: usize) -> bool {
    tree.any(&|node| match node {
        Node::Power(..) | Node::Call(..) | Node::Tau(_) | Node::Reduced(_) => node.uses_slot(slot),
        Node::Chain(_, rest) => {
            (rest.iter()).any(|(op, node)| *op == Operator::Divide && node.uses_slot(slot))
        }
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::catalogue::Catalogue;

    #[test]
    fn agrees_with_the_plain_evaluator_whatever_is_fitted() {
        let models = Catalogue::embedded().models().unwrap();
        for (mut model, all) in (models.into_iter()).flat_map(|m| [(m.clone(), false), (m, true)]) {
            (model.constants.iter_mut()).for_each(|constant| constant.fitted |= all);
            let slots = fitted_slots(&model);
            let values: Vec<f64> = slots.iter().map(|s| model.constants[*s].value).collect();
            let curve = Curve::new(&model, [Point::new(290.0, 20.0)].into_iter());
            for (slot, actual) in slots.iter().zip(curve.gradient(0, &values)) {
                let plain = model.sensitivity(*slot, 290.0, 20.0);
                assert!(
                    (actual - plain).abs() <= 1e-13 * plain.abs(),
                    "{}",
                    model.id
                );
            }
            assert!((curve.value(0, &values) - model.sigma(290.0, 20.0)).abs() < 1e-12);
        }
    }

    #[test]
    fn rows_in_lanes_get_what_they_get_alone_even_at_tc() {
        let text = "substance = 'water'\nformula = '(a * tau)^mu + sqrt(b * tau) + c * t + d'\n\
                    parameters = { a = 70, mu = 1.2, b = 0.5, c = 0.01, d = 1 }";
        let model = Catalogue::embedded().model_from_toml("m", text).unwrap();
        let points = (0..11).map(|i| Point::new(647.096 - 30.0 * f64::from(i), 0.0));
        let (curve, parameters) = (Curve::new(&model, points), [70.0, 1.2, 0.5, 0.01, 1.0]);
        let terms = Vec::from_iter((0..11).map(|row| FitTerm { row, factor: 2.0 }));
        let (mut values, mut slopes) = ([0.0; 11], Matrix::zeros(11, 5));
        curve.fill(&terms, &parameters, &mut values, &mut slopes);
        for (row, value) in values.into_iter().enumerate() {
            assert_eq!(value, 2.0 * curve.value(row, &parameters));
            for (place, slope) in curve.gradient(row, &parameters).into_iter().enumerate() {
                assert_eq!(slopes[(row, place)], 2.0 * slope);
            }
        }
    }
}
