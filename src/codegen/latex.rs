//! The equation, typeset.

use super::comment;
use super::expression::{Binding, binding, needs_brackets, starts_with_sign};
use super::names::{GREEK, ascii};
use super::plan::{CodePlan, Meaning};
use crate::model::Model;
use crate::model::formula::{Function, Node, Operator};
use crate::text::shortest;

/// A longer sum is broken over lines.
const TERMS_IN_A_LINE: usize = 4;

pub fn write(model: &Model, plan: &CodePlan) -> String {
    let typesetter = Typesetter::new(plan);
    let unit = unit(model);
    let formula = typesetter.broken_into_lines(&plan.result);
    let mut lines = vec![format!(r"\sigma / ({unit}) &= {formula}")];
    let mut constants = Vec::new();
    for (symbol, name) in plan.symbols.iter().zip(&typesetter.names) {
        match &symbol.meaning {
            Meaning::Argument => {}
            Meaning::Constant(value) => constants.push(format!("{name} &= {}", number(*value))),
            Meaning::Step(tree) => {
                lines.insert(1, format!("{name} &= {}", typesetter.expression(tree)));
            }
        }
    }
    lines.extend(constants);
    let salinity = if model.is_saline() {
        ", and S in g/kg"
    } else {
        ""
    };
    let usage = format!("Needs amsmath. The symbols are plain numbers: T in K (ITS-90){salinity}.");
    format!(
        "{}\\begin{{equation}}\n\\begin{{aligned}}\n  {}\n\\end{{aligned}}\n\\end{{equation}}\n",
        comment::heading(model, "%", &usage),
        lines.join(" \\\\\n  ")
    )
}

/// The equation and then the definition of each variable, for a page that breaks its own lines.
pub fn equations(model: &Model, plan: &CodePlan) -> Vec<String> {
    let typesetter = Typesetter::new(plan);
    let formula = typesetter.expression(&plan.result);
    let mut equations = vec![format!(r"\sigma / ({}) = {formula}", unit(model))];
    for (symbol, name) in plan.symbols.iter().zip(&typesetter.names).rev() {
        if let Meaning::Step(tree) = &symbol.meaning {
            equations.push(format!("{name} = {}", typesetter.expression(tree)));
        }
    }
    equations
}

fn unit(model: &Model) -> String {
    match model.unit.to_string().split_once(' ') {
        Some(_) => format!(r"{}\,\mathrm{{mN/m}}", number(model.unit.factor())),
        None => format!(r"\mathrm{{{}}}", model.unit),
    }
}

struct Typesetter<'a> {
    plan: &'a CodePlan,
    /// One for each symbol of the plan.
    names: Vec<String>,
}

impl<'a> Typesetter<'a> {
    fn new(plan: &'a CodePlan) -> Self {
        let mut names = vec![r"\sigma".to_owned()];
        for entry in &plan.symbols {
            // `a1` and `a_1` would look alike.
            let mut name = symbol(&entry.name);
            while names.contains(&name) {
                name = format!(r"\tilde{{{name}}}");
            }
            names.push(name);
        }
        names.remove(0);
        Self { plan, names }
    }

    /// An expression, on several lines if it is a long sum.
    fn broken_into_lines(&self, node: &Node) -> String {
        if binding(node) != Binding::Sum {
            return self.expression(node);
        }
        let terms = self.terms(node);
        let lines: Vec<String> = terms.chunks(TERMS_IN_A_LINE).map(<[_]>::concat).collect();
        lines.join(" \\\\\n    &\\quad")
    }

    fn expression(&self, node: &Node) -> String {
        match node {
            Node::Number(value) => number(*value),
            Node::Negate(operand) => {
                let loose = binding(operand) == Binding::Sum || starts_with_sign(operand);
                format!("-{}", self.bracketed(operand, loose))
            }
            Node::Chain(..) if binding(node) == Binding::Sum => self.terms(node).concat(),
            Node::Chain(first, rest) => self.product(node, first, rest),
            Node::Power(base, exponent) => {
                let plain = self.plan.find(base).is_some()
                    || matches!(**base, Node::Number(value) if !shortest(value).contains('e'));
                format!(
                    "{}^{{{}}}",
                    self.bracketed(base, !plain),
                    self.expression(exponent)
                )
            }
            Node::Call(function, argument) => {
                let argument = self.expression(argument);
                let name = match function {
                    Function::Sqrt => return format!(r"\sqrt{{{argument}}}"),
                    Function::Abs => return format!(r"\left|{argument}\right|"),
                    Function::Exp => r"\exp",
                    Function::Ln => r"\ln",
                    Function::Log10 => r"\log_{10}",
                    Function::Tanh => r"\tanh",
                };
                format!(r"{name}\left({argument}\right)")
            }
            leaf => (self.plan.find(leaf)).map_or_else(String::new, |i| self.names[i].clone()),
        }
    }

    fn bracketed(&self, node: &Node, needed: bool) -> String {
        match needed {
            true => format!(r"\left({}\right)", self.expression(node)),
            false => self.expression(node),
        }
    }

    /// The terms of a sum, each after the first with its sign.
    fn terms(&self, sum: &Node) -> Vec<String> {
        let Node::Chain(first, rest) = sum else {
            return vec![self.expression(sum)];
        };
        let signed = rest.iter().map(|(operator, term)| {
            let sign = if *operator == Operator::Add { '+' } else { '-' };
            format!(
                " {sign} {}",
                self.bracketed(term, needs_brackets(term, sum, false))
            )
        });
        let first = self.bracketed(first, needs_brackets(first, sum, true));
        [first].into_iter().chain(signed).collect()
    }

    /// The factors side by side, over the divisors.
    fn product(&self, chain: &Node, first: &Node, rest: &[(Operator, Node)]) -> String {
        let (mut above, mut below) = (vec![first], Vec::new());
        for (operator, factor) in rest {
            match operator {
                Operator::Divide => below.push(factor),
                _ => above.push(factor),
            }
        }
        let numerator = self.side_by_side(&above, chain);
        match below.is_empty() {
            true => numerator,
            false => format!(
                r"\frac{{{numerator}}}{{{}}}",
                self.side_by_side(&below, chain)
            ),
        }
    }

    fn side_by_side(&self, factors: &[&Node], chain: &Node) -> String {
        let mut text = String::new();
        for (index, factor) in factors.iter().enumerate() {
            let needed = factors.len() > 1 && needs_brackets(factor, chain, index == 0);
            let factor = self.bracketed(factor, needed);
            // Without a dot, 2·3 would read as 23.
            let is_numeral = factor.starts_with(|c: char| c.is_ascii_digit());
            text += match (index, is_numeral) {
                (0, _) => "",
                (_, true) => r" \cdot ",
                (_, false) => r" \, ",
            };
            text += &factor;
        }
        text
    }
}

fn number(value: f64) -> String {
    let text = shortest(value);
    match text.split_once('e') {
        Some((mantissa, exponent)) => format!(r"{mantissa} \times 10^{{{exponent}}}"),
        None => text,
    }
}

/// `mu` as μ, `a1` as a₁, `Tc` with its subscript, and `water.B` with a subscript w.
fn symbol(name: &str) -> String {
    let (name, water) = match name.strip_prefix("water.") {
        Some(name) => (name, Some("w")),
        None => (name, None),
    };
    let name = match name {
        "Tc" => "T_c".to_owned(),
        "Tr" => "T_r".to_owned(),
        name => ascii(name),
    };
    let letters = name.find(|c: char| !c.is_ascii_alphabetic());
    let (stem, index) = name.split_at(letters.unwrap_or(name.len()));
    let greek =
        (GREEK.split_whitespace()).any(|e| e.trim_start_matches(|c: char| !c.is_ascii()) == stem);
    let stem = match stem.len() {
        1 => stem.to_owned(),
        _ if greek => format!(r"\{stem}"),
        _ => format!(r"\mathit{{{stem}}}"),
    };
    let indices: Vec<&str> = index
        .split('_')
        .filter(|i| !i.is_empty())
        .chain(water)
        .collect();
    match indices.is_empty() {
        true => stem,
        false => format!(r"{stem}_{{\mathrm{{{}}}}}", indices.join(",")),
    }
}
