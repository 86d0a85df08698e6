//! The commands that a document defines for itself, which its tables often use for units and symbols.

use std::collections::HashMap;

use super::scanner::{Scanner, Token};
use crate::error::Result;
use crate::table::formats::writer::Budget;

/// Real macros call each other a few levels deep. Past this they are left as they are written.
const MAX_NESTING: usize = 8;

#[derive(Debug)]
struct Macro<'t> {
    parameters: usize,
    /// The value of the first parameter when it is optional and left out.
    default: Option<&'t str>,
    body: &'t str,
}

#[derive(Debug, Default)]
pub struct Macros<'t>(HashMap<&'t str, Macro<'t>>);

impl<'t> Macros<'t> {
    pub fn is_definition(command: &str) -> bool {
        matches!(
            command,
            "newcommand" | "renewcommand" | "providecommand" | "DeclareSIUnit" | "def"
        )
    }

    /// Reads the definition that follows one of those commands.
    pub fn define(&mut self, scanner: &mut Scanner<'t>) {
        scanner.take('*');
        scanner.option();
        let name = scanner.argument().trim().trim_start_matches('\\');
        let mut parameters = scanner.option().and_then(|count| count.trim().parse().ok());
        let default = scanner.option();
        // `\def` lists them, as in `#1#2`.
        while scanner.take('#') {
            scanner.token();
            parameters = Some(parameters.unwrap_or(0) + 1);
        }
        let definition = Macro {
            parameters: parameters.unwrap_or(0_usize).min(9),
            default,
            body: scanner.argument(),
        };
        self.0.insert(name, definition);
    }

    /// `source` with each macro replaced by its body. Every line keeps its number.
    pub fn expand(&self, source: &str, depth: usize, budget: &Budget) -> Result<String> {
        let mut expanded = String::with_capacity(source.len());
        let mut scanner = Scanner::new(source, 0);
        loop {
            let (start, line) = (scanner.rest, scanner.line);
            let definition = match scanner.token() {
                None => return Ok(expanded),
                Some(Token::Command(name)) if depth < MAX_NESTING => self.0.get(name),
                Some(_) => None,
            };
            let Some(definition) = definition else {
                expanded.push_str(scanner.since(start));
                continue;
            };
            let body = definition.call(&mut scanner, budget)?.replace('\n', " ");
            expanded.push_str(&self.expand(&body, depth + 1, budget)?);
            // A command at the end of the body must not run into the letters that follow.
            if scanner.rest.starts_with(|c: char| c.is_ascii_alphabetic()) {
                expanded.push_str("{}");
            }
            expanded.extend(std::iter::repeat_n('\n', scanner.line - line));
        }
    }
}

impl Macro<'_> {
    /// The body, with the arguments that follow in place of its parameters.
    fn call(&self, scanner: &mut Scanner<'_>, budget: &Budget) -> Result<String> {
        let mut arguments: Vec<&str> = Vec::new();
        if let Some(default) = self.default {
            arguments.push(scanner.option().unwrap_or(default));
        }
        while arguments.len() < self.parameters {
            arguments.push(scanner.argument());
        }
        budget.repeat(self.body, 1)?;
        let mut parts = self.body.split('#');
        let mut body = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let number = part.chars().next().and_then(|digit| digit.to_digit(10));
            match number.and_then(|number| arguments.get((number as usize).checked_sub(1)?)) {
                Some(argument) => {
                    budget.repeat(argument, 1)?;
                    body.extend([argument, &part[1..]]);
                }
                None => body.extend(["#", part]),
            }
        }
        Ok(body)
    }
}
