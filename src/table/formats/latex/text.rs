//! The text that a piece of LaTeX prints.
//!
//! A command that is not known stays as it is written. A cell with one is then no number, and is
//! reported; if it were dropped, `\sqrt{2}` would be read as 2.

use std::borrow::Cow;

use super::scanner::{Scanner, Token};
use super::symbols::{accented, hidden_arguments, is_style, symbol, unit};
use crate::table::formats::typeset::{
    THIN_SPACE, push_fraction, push_struck, push_subscript, push_superscript, tidy,
};
use crate::table::limits::MAX_DEPTH;

/// What opens and closes mathematics in Markdown and HTML.
const DELIMITERS: [(&str, &str); 3] = [("$$", "$$"), ("$", "$"), ("\\(", "\\)")];

pub fn plain_text(source: &str) -> String {
    tidy(&printed(source, 0))
}

/// `text` with only its `$…$` and `\(…\)` taken for LaTeX.
pub fn with_plain_maths(text: &str) -> Cow<'_, str> {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, maths, after)) = next_maths(rest) {
        plain.push_str(before);
        print(maths, &mut plain, 0);
        rest = after;
    }
    match rest.len() == text.len() {
        true => text.into(),
        false => tidy(&(plain + rest)).into(),
    }
}

fn next_maths(text: &str) -> Option<(&str, &str, &str)> {
    for (start, _) in text.match_indices(['$', '\\']) {
        let (before, from) = text.split_at(start);
        if let Some((open, close)) = DELIMITERS.iter().find(|(open, _)| from.starts_with(open)) {
            let (maths, after) = from[open.len()..].split_once(close)?;
            return Some((before, maths, after));
        }
    }
    None
}

fn printed(source: &str, depth: usize) -> String {
    let mut text = String::new();
    print(source, &mut text, depth + 1);
    text
}

fn print(source: &str, text: &mut String, depth: usize) {
    if depth > MAX_DEPTH {
        return text.push_str(source);
    }
    let scanner = &mut Scanner::new(source, 1);
    while let Some(token) = scanner.token() {
        match token {
            Token::Command(name) => print_command(name, scanner, text, depth),
            Token::Character('$' | '{' | '}') => {}
            Token::Character('~') => text.push(' '),
            Token::Character('^') => push_superscript(text, &script(scanner, depth)),
            Token::Character('_') => push_subscript(text, &script(scanner, depth)),
            Token::Character('-') if scanner.take('-') => {
                text.push(if scanner.take('-') { '—' } else { '–' });
            }
            Token::Character(c) => text.push(c),
        }
    }
}

/// What follows `^` or `_`. In `\sigma_\mathrm{exp}` the style brings its argument with it.
fn script(scanner: &mut Scanner<'_>, depth: usize) -> String {
    let argument = scanner.argument();
    match argument.strip_prefix('\\').is_some_and(is_style) {
        true => printed(scanner.argument(), depth),
        false => printed(argument, depth),
    }
}

fn print_command(name: &str, scanner: &mut Scanner<'_>, text: &mut String, depth: usize) {
    let follows_digit = text.trim_end().ends_with(|c: char| c.is_ascii_digit());
    match name {
        "," if follows_digit && scanner.rest.starts_with(|c: char| c.is_ascii_digit()) => {
            text.push(THIN_SPACE);
        }
        "\\" => {
            scanner.option();
            text.push(' ');
        }
        "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac" | "unitfrac" => {
            let above = printed(scanner.argument(), depth);
            push_fraction(text, &above, &printed(scanner.argument(), depth));
        }
        "textsuperscript" | "tothe" => push_superscript(text, &printed(scanner.argument(), depth)),
        "textsubscript" => push_subscript(text, &printed(scanner.argument(), depth)),
        "sout" | "st" | "cancel" | "xcancel" => {
            push_struck(text, &printed(scanner.argument(), depth));
        }
        "SI" | "qty" => {
            scanner.option();
            // siunitx prints `e-3` as 10⁻³.
            let number = printed(scanner.argument(), depth);
            if number.starts_with(['e', 'E']) {
                text.push('1');
            }
            text.push_str(&number);
            print_unit(scanner.argument(), text, depth);
        }
        "si" | "unit" => {
            // The package `units` gives the number as an option, where siunitx has settings.
            let number = scanner.option().filter(|option| !option.contains('='));
            text.push_str(&printed(number.unwrap_or_default(), depth));
            print_unit(scanner.argument(), text, depth);
        }
        "diagbox" | "backslashbox" => {
            scanner.option();
            let rows = printed(scanner.argument(), depth);
            text.extend([&rows, " \\ ", &printed(scanner.argument(), depth)]);
        }
        // A citation names a source, unless it follows a value.
        "cite" | "citep" | "citet" | "parencite" | "textcite" | "autocite" => {
            while scanner.option().is_some() {}
            let key = scanner.argument();
            if !follows_digit {
                text.extend([" [", key, "]"]);
            }
        }
        "cmidrule" => {
            scanner.option();
            if scanner.take('(') {
                scanner.until(')');
            }
            scanner.argument();
        }
        _ => print_listed(name, scanner, text),
    }
}

fn print_unit(source: &str, text: &mut String, depth: usize) {
    if text.ends_with(char::is_alphanumeric) {
        text.push(' ');
    }
    let source = source.replace("\\square\\met", "\\squaremet");
    text.push_str(&printed(
        &source.replace("\\cubic\\met", "\\cubicmet"),
        depth,
    ));
}

/// A command from one of the lists of symbols.
fn print_listed(name: &str, scanner: &mut Scanner<'_>, text: &mut String) {
    if let Some(symbol) = symbol(name) {
        text.push_str(symbol);
    } else if let Some(unit) = unit(name) {
        text.push_str(unit);
        if scanner.rest.trim_start().starts_with('\\') || name == "mu" {
            scanner.skip_spaces();
        }
    } else if let Some(count) = hidden_arguments(name) {
        scanner.skip_arguments(count);
        scanner.option();
    } else if let Some(letter) = accented(name, scanner) {
        text.push(letter);
    } else if !is_style(name) {
        text.extend(["\\", name, " "]);
    }
}
