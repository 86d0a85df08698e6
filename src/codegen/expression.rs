//! A syntax tree as an expression that does the same operations in the same order.

use super::Language;
use super::plan::CodePlan;
use crate::model::formula::{Function, Node, Operator};

/// How tightly an expression holds together, from the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Binding {
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

pub fn binding(node: &Node) -> Binding {
    match node {
        Node::Chain(_, rest) => match rest.first() {
            Some((Operator::Multiply | Operator::Divide, _)) => Binding::Product,
            _ => Binding::Sum,
        },
        Node::Negate(_) => Binding::Sign,
        Node::Power(..) => Binding::Power,
        _ => Binding::Atom,
    }
}

/// Whether `operand` needs brackets in `chain`. Fortran forbids `a * -b` and `a + -b * c`.
pub fn needs_brackets(operand: &Node, chain: &Node, first: bool) -> bool {
    binding(operand) <= binding(chain) || (!first && starts_with_sign(operand))
}

pub fn starts_with_sign(node: &Node) -> bool {
    match node {
        Node::Negate(_) => true,
        Node::Chain(first, _) => !needs_brackets(first, node, true) && starts_with_sign(first),
        _ => false,
    }
}

/// Writes the trees of one plan in one language.
pub struct Writer<'a> {
    pub language: Language,
    pub plan: &'a CodePlan,
    /// One for each symbol of the plan.
    pub names: Vec<String>,
}

impl Writer<'_> {
    /// The shortest literal that reads back as `value`, and never an integer or single precision.
    pub fn literal(&self, value: f64) -> String {
        match self.language {
            Language::Fortran => format!("{value:?}_dp"),
            _ => format!("{value:?}"),
        }
    }

    pub fn expression(&self, node: &Node) -> String {
        match node {
            Node::Number(value) => self.literal(*value),
            Node::Negate(operand) => {
                format!(
                    "-{}",
                    self.bracketed(operand, binding(operand) <= Binding::Sign)
                )
            }
            Node::Chain(first, rest) => {
                let mut text = self.bracketed(first, needs_brackets(first, node, true));
                for (operator, operand) in rest {
                    text += match operator {
                        Operator::Add => " + ",
                        Operator::Subtract => " - ",
                        Operator::Multiply => " * ",
                        Operator::Divide => " / ",
                    };
                    text += &self.bracketed(operand, needs_brackets(operand, node, false));
                }
                text
            }
            Node::Power(base, exponent) => self.power(base, exponent),
            Node::Call(function, argument) => self.call(*function, argument),
            leaf => (self.plan.find(leaf)).map_or_else(String::new, |i| self.names[i].clone()),
        }
    }

    fn bracketed(&self, node: &Node, needed: bool) -> String {
        match needed {
            true => format!("({})", self.expression(node)),
            false => self.expression(node),
        }
    }

    fn power(&self, base: &Node, exponent: &Node) -> String {
        let function = match (self.language, exponent, self.plan.whole_number(exponent)) {
            (Language::Fortran | Language::Python, Node::Number(_), Some(whole)) => {
                return format!("{}**{whole}", self.atom(base));
            }
            // Fortran forbids a negative base with a real exponent, even a whole one.
            (Language::Fortran, _, Some(_)) => {
                return format!("{}**nint({})", self.atom(base), self.expression(exponent));
            }
            (Language::Fortran, ..) => {
                return format!("{}**{}", self.atom(base), self.atom(exponent));
            }
            // Above Tc, `**` would quietly give a complex number.
            (Language::Python, ..) => "math.pow",
            (Language::C, ..) => "pow",
            (Language::Rust, ..) => "f64::powf",
        };
        let (base, exponent) = (self.expression(base), self.expression(exponent));
        format!("{function}({base}, {exponent})")
    }

    /// In brackets, unless it is a number, a name or a call.
    fn atom(&self, node: &Node) -> String {
        self.bracketed(node, binding(node) < Binding::Atom)
    }

    fn call(&self, function: Function, argument: &Node) -> String {
        let name = match (function, self.language) {
            (Function::Ln, Language::Rust) => "ln",
            (Function::Ln, _) => "log",
            (Function::Abs, Language::C | Language::Python) => "fabs",
            (Function::Abs, _) => "abs",
            (Function::Exp, _) => "exp",
            (Function::Log10, _) => "log10",
            (Function::Sqrt, _) => "sqrt",
            (Function::Tanh, _) => "tanh",
        };
        let home = match self.language {
            Language::Python => "math.",
            Language::Rust => "f64::",
            Language::C | Language::Fortran => "",
        };
        format!("{home}{name}({})", self.expression(argument))
    }
}
