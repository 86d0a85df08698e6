//! A formula as a function of its fitted constants alone, at fixed points.

use crate::base::scalar::{Dual, Scalar};
use crate::data::formula::{Function, Inputs, Node, Operator};
use crate::engine::model::{Model, TC};

/// The derivatives found in one pass over the formula.
const DIRECTIONS: usize = 4;
/// Stands for ln 0. It is finite, so that 0^μ has the derivative 0 and not 0·∞.
const LN_ZERO: f64 = -1e150;

/// The slots of the constants that a fit adjusts.
pub fn fitted_slots(model: &Model) -> Vec<usize> {
    let slots = 0..model.constants.len();
    slots.filter(|slot| model.constants[*slot].fitted).collect()
}

/// Whatever no fitted constant enters is computed once, since a fit visits each point many times.
pub struct Curve {
    /// Its slots are the parameters, and then the point's part of `known`.
    tree: Node,
    known: Vec<f64>,
    width: usize,
    points: Vec<[f64; 2]>,
    /// The place of Tc among the parameters, if it is one.
    pub critical: Option<usize>,
    /// The places of the parameters that stand in a power, a function or a divisor.
    pub nonlinear: Vec<usize>,
}

impl Curve {
    /// `points` are pairs of T and S.
    pub fn new(model: &Model, points: Vec<[f64; 2]>) -> Self {
        let mut split = Split {
            slots: fitted_slots(model),
            parts: Vec::new(),
        };
        let mut tree = split.lift(&model.formula);
        if model.unit.factor() != 1.0 {
            tree = product(tree, Node::Number(model.unit.factor()));
        }
        let mut known = Vec::with_capacity(points.len() * split.parts.len());
        for &[kelvin, salinity] in &points {
            let inputs = Inputs {
                kelvin,
                salinity,
                slot: |slot: usize| model.constants[slot].value,
            };
            known.extend(split.parts.iter().map(|(part, floor)| {
                let value = part.evaluate(&inputs);
                if value < *floor { *floor } else { value }
            }));
        }
        let places = 0..split.slots.len();
        Self {
            nonlinear: places.filter(|place| bends(&tree, *place)).collect(),
            tree,
            known,
            width: split.parts.len(),
            points,
            critical: split.slots.iter().position(|slot| *slot == TC),
        }
    }

    /// σ at a point. `derivative` is called with each parameter's place, and ∂σ/∂parameter.
    #[inline]
    pub fn at(
        &self,
        point: usize,
        parameters: &[f64],
        mut derivative: impl FnMut(usize, f64),
    ) -> f64 {
        let ([kelvin, salinity], count) = (self.points[point], parameters.len());
        // A free Tc may pass below a row, and there is no surface there.
        if self.critical.is_some_and(|tc| kelvin >= parameters[tc]) {
            (0..count).for_each(|place| derivative(place, 0.0));
            return 0.0;
        }
        let known = &self.known[point * self.width..][..self.width];
        let mut first = 0;
        loop {
            let sigma: Dual<f64, DIRECTIONS> = self.tree.evaluate(&Inputs {
                kelvin: Dual::constant(kelvin),
                salinity: Dual::constant(salinity),
                slot: |slot: usize| match parameters.get(slot) {
                    Some(&value) => Dual::variable(value, slot.wrapping_sub(first)),
                    None => Dual::fixed(known[slot - count]),
                },
            });
            for (place, slope) in (first..count).zip(sigma.derivatives) {
                derivative(place, slope);
            }
            first += DIRECTIONS;
            if first >= count {
                return sigma.value;
            }
        }
    }

    pub fn value(&self, point: usize, parameters: &[f64]) -> f64 {
        self.at(point, parameters, |_, _| {})
    }

    pub fn gradient(&self, point: usize, parameters: &[f64]) -> Vec<f64> {
        let mut gradient = vec![0.0; parameters.len()];
        self.at(point, parameters, |place, slope| gradient[place] = slope);
        gradient
    }
}

/// Parts a formula into what the fitted constants enter, and the rest.
struct Split {
    slots: Vec<usize>,
    /// Each part of the rest, and the least value that it may take.
    parts: Vec<(Node, f64)>,
}

impl Split {
    fn varies(&self, node: &Node) -> bool {
        self.slots.iter().any(|slot| node.uses_slot(*slot))
    }

    fn known(&mut self, part: Node, floor: f64) -> Node {
        let part = (part, floor);
        let index = self.parts.iter().position(|other| *other == part);
        let index = index.unwrap_or_else(|| {
            self.parts.push(part);
            self.parts.len() - 1
        });
        Node::Slot(self.slots.len() + index)
    }

    fn lift(&mut self, node: &Node) -> Node {
        let place = |slot: &usize| self.slots.partition_point(|other| other < slot);
        match node {
            Node::Number(_) | Node::Kelvin | Node::Celsius | Node::Salinity => node.clone(),
            _ if !self.varies(node) => self.known(node.clone(), f64::NEG_INFINITY),
            Node::Slot(slot) => Node::Slot(place(slot)),
            Node::Tau(slot) => Node::Tau(place(slot)),
            Node::Reduced(slot) => Node::Reduced(place(slot)),
            Node::Negate(operand) => Node::Negate(Box::new(self.lift(operand))),
            Node::Call(function, argument) => Node::Call(*function, Box::new(self.lift(argument))),
            Node::Chain(first, rest) => Node::Chain(
                Box::new(self.lift(first)),
                (rest.iter().map(|(op, node)| (*op, self.lift(node)))).collect(),
            ),
            // One exponential is far cheaper than a power and a logarithm.
            Node::Power(base, exponent) if !self.varies(base) => {
                let logarithm = self.known(Node::Call(Function::Ln, base.clone()), LN_ZERO);
                let exponent = product(self.lift(exponent), logarithm);
                Node::Call(Function::Exp, Box::new(exponent))
            }
            Node::Power(base, exponent) => {
                Node::Power(Box::new(self.lift(base)), Box::new(self.lift(exponent)))
            }
        }
    }
}

fn product(left: Node, right: Node) -> Node {
    Node::Chain(Box::new(left), vec![(Operator::Multiply, right)])
}

fn bends(tree: &Node, slot: usize) -> bool {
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
            let curve = Curve::new(&model, vec![[290.0, 20.0]]);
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
}
