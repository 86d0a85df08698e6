//! A document as GitHub-flavoured Markdown.

use itertools::Itertools;

use super::document::{Block, Document, Fact, ShownCell, ShownTable, Tone};
use super::inline::{InlinePiece, pieces};
use crate::text::printable;

/// `plot_extension` is that of the plot files beside the text. Without it, figures are left out.
pub fn render(document: &Document, plot_extension: Option<&str>) -> String {
    let mut parts = match &document.user_title {
        Some(title) => vec![
            format!("# {}", escape(title)),
            escape_block(&document.title),
        ],
        None => vec![format!("# {}", escape(&document.title))],
    };
    if let Some(verdict) = &document.verdict {
        parts.push(format!(
            "**{}**: {}",
            verdict.word(),
            escape(&verdict.summary)
        ));
    }
    if !document.meta.is_empty() {
        parts.push(facts(&document.meta));
    }
    if !document.warnings.is_empty() {
        parts.push(list(
            document
                .warnings
                .iter()
                .map(|text| format!("**Warning**: {}", escape(text))),
        ));
    }
    let mut stems = document.figure_stems().into_iter();
    for block in &document.blocks {
        parts.push(match block {
            Block::Heading(text) => format!("## {}", escape(text)),
            Block::Subheading(text) => format!("### {}", escape(text)),
            Block::Paragraph(text) | Block::Note(text) => escape_block(text),
            Block::Bullets(items) => list(items.iter().map(|item| escape_block(item))),
            Block::Facts(pairs) => facts(pairs),
            Block::Code(text) => code(text),
            Block::Table(content) => table(content),
            Block::Figure(figure) => {
                let (Some(stem), Some(extension)) = (stems.next(), plot_extension) else {
                    continue;
                };
                let (title, caption) = (escape(&figure.title), escape_block(&figure.caption));
                format!("![{title}]({stem}.{extension})\n\n{caption}")
                    .trim_end()
                    .to_owned()
            }
        });
    }
    if !document.signatures.is_empty() {
        parts.push(table(&document.signature_table()));
    }
    parts.join("\n\n") + "\n"
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.map(|item| format!("- {item}")).join("\n")
}

fn facts(facts: &[Fact]) -> String {
    list(facts.iter().map(|fact| {
        let value = match &fact.equations[..] {
            [] => escape(&fact.text),
            all => all.iter().map(|latex| format!("$`{latex}`$")).join(", "),
        };
        format!("**{}**: {value}", escape(&fact.label))
    }))
}

fn code(text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let body: String = text.lines().map(|line| printable(line) + "\n").collect();
    format!("{fence}text\n{body}{fence}")
}

fn table(content: &ShownTable) -> String {
    let titles = content.columns.iter().map(|column| escape(&column.title));
    let rules = content
        .columns
        .iter()
        .map(|column| if column.is_numeric() { "--:" } else { "---" }.to_owned());
    let mut lines = vec![table_line(titles), table_line(rules)];
    for row in &content.rows {
        lines.push(table_line(row.iter().map(cell)));
    }
    lines.join("\n")
}

fn table_line(mut cells: impl Iterator<Item = String>) -> String {
    format!("| {} |", cells.join(" | "))
}

fn cell(cell: &ShownCell) -> String {
    match cell.tone {
        Tone::Bad if !cell.text.is_empty() => format!("**{}**", escape(&cell.text)),
        _ => escape(&cell.text),
    }
}

/// Text that no Markdown reader will take for markup, HTML, mathematics or a table's edge.
fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for piece in pieces(printable(text).trim()) {
        escaped += &match piece {
            // Readers differ on what these mean inside a code span, and on two spans that touch.
            InlinePiece::Code(code)
                if code.contains(['<', '>', '&', '|', '\\']) || escaped.ends_with('`') =>
            {
                format!("“{}”", escape_plain(code))
            }
            InlinePiece::Code(code) => format!("`{code}`"),
            InlinePiece::Plain(plain) => escape_plain(plain),
        };
    }
    escaped
}

fn escape_plain(text: &str) -> String {
    let text: Vec<char> = text.chars().collect();
    let mut escaped = String::new();
    for (index, &c) in text.iter().enumerate() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '_' if is_inside_word(&text, index) => escaped.push(c),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Between two letters or digits, an underscore is not emphasis.
fn is_inside_word(text: &[char], index: usize) -> bool {
    let neighbours = [text[..index].last(), text.get(index + 1)];
    neighbours
        .iter()
        .all(|c| c.is_some_and(|c| c.is_alphanumeric()))
}

/// The same at the start of a line, where `-` or `1.` would open a list.
fn escape_block(text: &str) -> String {
    let mut escaped = escape(text);
    let rest = escaped.trim_start_matches(|c: char| c.is_ascii_digit());
    let digits = escaped.len() - rest.len();
    let numbered = rest.starts_with(['.', ')']) && !rest[1..].starts_with(|c: char| c != ' ');
    if (digits > 0 && numbered) || (digits == 0 && rest.starts_with(['-', '+', '='])) {
        escaped.insert(digits, '\\');
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_in_text_is_escaped() {
        assert_eq!(
            escape("a|b <i>[x](y) *c*\n_d_ e_f"),
            r"a\|b &lt;i&gt;\[x\](y) \*c\* \_d\_ e_f"
        );
        assert_eq!(escape_block("1. one"), r"1\. one");
        assert_eq!(escape_block("1.5 K"), "1.5 K");
        assert_eq!(code("```"), "````text\n```\n````");
    }
}
