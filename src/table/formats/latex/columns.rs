//! What the column specification of a table prints between its cells.
//!
//! With `r@{.}l`, the cells `72 & 75` are the one number 72.75.

use super::scanner::{Scanner, Token};
use super::text::plain_text;
use crate::table::limits::MAX_COLUMNS;

/// `*{n}{…}` is followed this many levels deep.
const MAX_NESTING: usize = 4;

/// For each column of the source, the text that is printed after its cell.
#[derive(Debug, Default)]
pub struct ColumnSuffixes {
    after: Vec<String>,
}

impl ColumnSuffixes {
    pub fn parse(specification: &str) -> Self {
        let mut after = parse_nested(specification, 0);
        // Most tables have none, and then no column needs to be looked up.
        while after.pop_if(|text| text.is_empty()).is_some() {}
        Self { after }
    }

    pub fn after(&self, column: usize) -> &str {
        self.after.get(column).map_or("", String::as_str)
    }

    /// Whether `column` and the next are two parts of one number.
    pub fn joins_next(&self, column: usize) -> bool {
        matches!(self.after(column), "." | "," | "±")
    }

    /// How many columns the reader of the page sees among these.
    pub fn visible(&self, columns: std::ops::Range<usize>) -> usize {
        let inner = columns.start..(columns.end - 1).min(self.after.len());
        columns.len() - inner.filter(|column| self.joins_next(*column)).count()
    }
}

fn parse_nested(specification: &str, depth: usize) -> Vec<String> {
    let mut after: Vec<String> = Vec::new();
    let mut scanner = Scanner::new(specification, 1);
    while let Some(token) = scanner.token().filter(|_| after.len() < MAX_COLUMNS) {
        match token {
            Token::Character('@' | '!' | '<') => {
                let text = plain_text(scanner.argument());
                // Anything long, or with a command that is not known, is spacing or a rule.
                let is_printed = text.len() <= 16 && !text.contains('\\');
                if let Some(last) = after
                    .last_mut()
                    .filter(|last| is_printed && last.is_empty())
                {
                    *last = text;
                }
            }
            Token::Character('*') if depth < MAX_NESTING => {
                let count: usize = scanner.argument().trim().parse().unwrap_or(1);
                let once = parse_nested(scanner.argument(), depth + 1);
                let length = once.len().saturating_mul(count).min(MAX_COLUMNS);
                after.extend(once.iter().cycle().take(length).cloned());
            }
            Token::Character('{') => _ = scanner.until('}'),
            Token::Character('[') => _ = scanner.until(']'),
            Token::Character(letter) if letter.is_ascii_alphabetic() => after.push(String::new()),
            _ => {}
        }
    }
    after
}
