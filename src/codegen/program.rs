//! The function, in each programming language.

use super::expression::Writer;
use super::names::{Names, ascii};
use super::plan::{CodePlan, Meaning, Symbol};
use super::{Language, Signature, comment};
use crate::model::Model;
use crate::model::formula::{Node, Operator};
use crate::units::TemperatureUnit;

/// Fortran allows 132 columns, and 255 continuation lines.
const WIDTH: usize = 100;
/// The most characters of a name that a comment repeats.
const MAX_QUOTED: usize = 40;
const INDENT: &str = "    ";

pub fn write(model: &Model, plan: &CodePlan, language: Language, units: Signature) -> String {
    let function = ascii(&format!("sigma_{}", model.id)).to_lowercase();
    let names = identifiers(plan, language, &function);
    let writer = Writer {
        language,
        plan,
        names,
    };
    let mut result = plan.result.clone().scaled(model.unit.factor());
    if units.sigma.factor() != 1.0 {
        result = result.with(Operator::Divide, Node::Number(units.sigma.factor()));
    }
    let body = body(&writer, &writer.expression(&result));
    let temperature = match units.temperature {
        TemperatureUnit::Kelvin => "T in K".to_owned(),
        unit => format!("the temperature in degrees {unit}"),
    };
    let salinity = match model.is_saline() {
        true => format!(" and {} in {}", plan.symbols[1].name, units.salinity),
        false => String::new(),
    };
    let usage = format!(
        "{function} takes {temperature} (ITS-90){salinity}, and returns {}. It does not check the range.",
        units.sigma
    );
    let definition = match language {
        Language::C => c(&writer, &function, &body),
        Language::Fortran => fortran(&writer, &function, &body),
        Language::Python => python(&writer, &function, &body),
        Language::Rust => rust(&writer, &function, &body),
    };
    format!(
        "{}\n{definition}",
        comment::heading(model, marker(language), &usage)
    )
}

fn marker(language: Language) -> &'static str {
    match language {
        Language::C | Language::Rust => "//",
        Language::Fortran => "!",
        Language::Python => "#",
    }
}

/// A name for each symbol. The variables choose first, so that a user's constant gives way.
fn identifiers(plan: &CodePlan, language: Language, function: &str) -> Vec<String> {
    let mut free = Names::new(language);
    free.claim(function);
    free.claim(&format!("{function}_mod"));
    let mut names = vec![String::new(); plan.symbols.len()];
    let (constants, variables): (Vec<_>, Vec<_>) = (plan.symbols.iter().zip(&mut names))
        .partition(|(symbol, _)| matches!(symbol.meaning, Meaning::Constant(_)));
    for (symbol, name) in variables.into_iter().chain(constants) {
        // Fortran would take `t` for `T`.
        let is_confusable = symbol.leaf == Node::Celsius && language == Language::Fortran;
        *name = free.claim(if is_confusable {
            "t_celsius"
        } else {
            &symbol.name
        });
    }
    names
}

/// The constants, the steps and the result, indented once.
fn body(writer: &Writer, result: &str) -> String {
    let language = writer.language;
    let (mut declarations, mut statements) = (String::new(), String::new());
    for (symbol, name) in writer.plan.symbols.iter().zip(&writer.names) {
        match &symbol.meaning {
            Meaning::Argument => {}
            Meaning::Constant(value) => declarations += &constant(writer, symbol, name, *value),
            Meaning::Step(tree) => {
                if language == Language::Fortran {
                    declarations += &format!("{INDENT}real(dp) :: {name}\n");
                }
                let (opening, closing) = assignment(language, name);
                statements += &statement(language, &opening, &writer.expression(tree), closing);
            }
        }
    }
    let (opening, closing) = match language {
        Language::C => ("return ", ";"),
        Language::Fortran => ("sigma = ", ""),
        Language::Python => ("return ", ""),
        Language::Rust => ("", ""),
    };
    declarations + &statements + &statement(language, opening, result, closing)
}

/// What goes before and after a value to give it to `name`.
fn assignment(language: Language, name: &str) -> (String, &'static str) {
    match language {
        Language::C => (format!("const double {name} = "), ";"),
        Language::Rust => (format!("let {name}: f64 = "), ";"),
        Language::Fortran | Language::Python => (format!("{name} = "), ""),
    }
}

/// The line that defines a constant, with a comment if its name had to change.
fn constant(writer: &Writer, symbol: &Symbol, name: &str, value: f64) -> String {
    let language = writer.language;
    let kind = match language {
        Language::Fortran => "real(dp), parameter :: ",
        _ => "",
    };
    let (opening, closing) = assignment(language, name);
    let mut line = format!("{INDENT}{kind}{opening}{}{closing}", writer.literal(value));
    if name != symbol.name.replace('.', "_") {
        let original: String = symbol.name.chars().take(MAX_QUOTED).collect();
        line += &format!("  {} {original} in the formula", marker(language));
    }
    line + "\n"
}

/// One statement, on as many lines as it needs.
fn statement(language: Language, opening: &str, expression: &str, closing: &str) -> String {
    let whole = format!("{INDENT}{opening}{expression}{closing}\n");
    if whole.len() <= WIDTH {
        return whole;
    }
    let (first, last, continuation) = match language {
        Language::Python => ("(", ")", ""),
        Language::Fortran => ("", "", " &"),
        Language::C | Language::Rust => ("", "", ""),
    };
    // Deep nesting makes long words, which can be broken at any bracket.
    let pieces = (expression.split_inclusive(' '))
        .flat_map(|word| word.split_inclusive(move |c| word.len() > WIDTH / 2 && "()".contains(c)));
    let mut text = String::new();
    let mut line = format!("{INDENT}{opening}{first}");
    for piece in pieces {
        if line.len() + piece.len() > WIDTH - 2 && !line.trim().is_empty() {
            text += &format!("{}{continuation}\n", line.trim_end());
            line = INDENT.repeat(2);
        }
        line += piece;
    }
    format!("{text}{line}{last}{closing}\n")
}

/// The arguments' names, each between `before` and `after`.
fn arguments(writer: &Writer, before: &str, after: &str) -> String {
    let arguments: Vec<String> = (writer.plan.symbols.iter())
        .filter(|symbol| matches!(symbol.meaning, Meaning::Argument))
        .map(|symbol| format!("{before}{}{after}", symbol.name))
        .collect();
    arguments.join(", ")
}

/// A line for each argument that the formula ignores, to keep the compiler quiet.
fn discard_unused(writer: &Writer, before: &str) -> String {
    (writer.plan.symbols.iter())
        .filter(|s| matches!(s.meaning, Meaning::Argument) && !writer.plan.uses(&s.leaf))
        .map(|symbol| format!("{INDENT}{before}{};\n", symbol.name))
        .collect()
}

fn c(writer: &Writer, function: &str, body: &str) -> String {
    let (arguments, unused) = (
        arguments(writer, "double ", ""),
        discard_unused(writer, "(void)"),
    );
    format!("#include <math.h>\n\ndouble {function}({arguments})\n{{\n{unused}{body}}}\n")
}

fn fortran(writer: &Writer, function: &str, body: &str) -> String {
    let arguments = arguments(writer, "", "");
    format!(
        "module {function}_mod
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private
  public :: {function}
contains
  elemental function {function}({arguments}) result(sigma)
    real(dp), intent(in) :: {arguments}
    real(dp) :: sigma
{body}  end function {function}
end module {function}_mod
"
    )
}

fn python(writer: &Writer, function: &str, body: &str) -> String {
    let import = if body.contains("math.") {
        "import math\n\n"
    } else {
        ""
    };
    let arguments = arguments(writer, "", ": float");
    format!("{import}\ndef {function}({arguments}) -> float:\n{body}")
}

fn rust(writer: &Writer, function: &str, body: &str) -> String {
    let (arguments, unused) = (
        arguments(writer, "", ": f64"),
        discard_unused(writer, "let _ = "),
    );
    format!(
        "#[allow(non_snake_case)]\npub fn {function}({arguments}) -> f64 {{\n{unused}{body}}}\n"
    )
}
