//! A document as a summary for the terminal.

use comfy_table::{CellAlignment, ColumnConstraint, ContentArrangement, Width, presets};
use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::document::{Block, ContentKind, Document, Fact, ShownTable};
use crate::text::printable;

/// Fixed, so that the same run prints the same bytes in any terminal.
const WIDTH: usize = 80;
/// A longer label of a fact runs into the column of values.
const WIDEST_LABEL: usize = 24;
/// The spaces around the text of a cell.
const CELL_PADDING: usize = 2;
/// The parameters of ANSI escape sequences.
const BOLD: &str = "1";
const BOLD_GREEN: &str = "1;32";
const BOLD_RED: &str = "1;31";

/// Warnings are left out, since they go to stderr.
pub fn render(document: &Document, colour: bool) -> String {
    let mut parts = Vec::new();
    if let Some(verdict) = &document.verdict {
        let word = paint(
            verdict.word(),
            if verdict.passed { BOLD_GREEN } else { BOLD_RED },
            colour,
        );
        parts.push(format!(
            "{word}  {}",
            wrap(&verdict.summary, "PASS  ".len())
        ));
    }
    if !document.meta.is_empty() {
        parts.push(facts(&document.meta));
    }
    for block in &document.blocks {
        parts.push(match block {
            Block::Heading(text) | Block::Subheading(text) => paint(&wrap(text, 0), BOLD, colour),
            Block::Paragraph(text) | Block::Note(text) => wrap(text, 0),
            Block::Bullets(items) => items
                .iter()
                .map(|item| format!("- {}", wrap(item, 2)))
                .join("\n"),
            Block::Facts(pairs) => facts(pairs),
            Block::Code(code) => code
                .lines()
                .map(|line| format!("    {}", printable(line)))
                .join("\n"),
            Block::Table(content) => table(content, colour),
            Block::Figure(_) => continue,
        });
    }
    parts.join("\n\n") + "\n"
}

/// `text` broken into lines that fit after `indent` columns. The first line is not indented.
pub fn wrap(text: &str, indent: usize) -> String {
    let room = WIDTH - indent;
    let mut wrapped = vec![String::new()];
    for word in printable(text).split(' ').filter(|word| !word.is_empty()) {
        match wrapped.last_mut() {
            Some(line) if line.is_empty() => line.push_str(word),
            Some(line) if line.width() + 1 + word.width() <= room => *line += &format!(" {word}"),
            _ => wrapped.push(word.to_owned()),
        }
    }
    wrapped.join(&format!("\n{}", " ".repeat(indent)))
}

fn paint(text: &str, style: &str, colour: bool) -> String {
    match colour {
        true => format!("\x1b[{style}m{text}\x1b[0m"),
        false => text.to_owned(),
    }
}

fn facts(facts: &[Fact]) -> String {
    let widths = facts.iter().map(|fact| fact.label.width());
    let widest = widths.max().unwrap_or(0).min(WIDEST_LABEL);
    let mut lines = facts.iter().map(|Fact { label, text, .. }| {
        let padding = " ".repeat(widest.saturating_sub(label.width()));
        format!("{}{padding}  {}", printable(label), wrap(text, widest + 2))
    });
    lines.join("\n")
}

fn table(content: &ShownTable, colour: bool) -> String {
    let mut table = comfy_table::Table::new();
    table
        .load_style(presets::UTF8_BORDERS_ONLY)
        .set_content_arrangement(ContentArrangement::Dynamic)
        .set_width(WIDTH as u16)
        .set_header(
            content
                .columns
                .iter()
                .map(|column| printable(&column.title)),
        );
    add_rows(&mut table, content, colour);
    keep_words_whole(&mut table, content);
    table.trim_fmt()
}

/// A number or a name broken over two lines would be misread, so only prose wraps.
fn keep_words_whole(table: &mut comfy_table::Table, content: &ShownTable) {
    let count = content.columns.len();
    let longest: Vec<usize> = (0..count)
        .map(|index| content.longest_word(index))
        .collect();
    // Each column also has a border.
    let fits = longest.iter().sum::<usize>() + count * (CELL_PADDING + 1) < WIDTH;
    for ((column, heading), longest) in table.column_iter_mut().zip(&content.columns).zip(longest) {
        if heading.is_numeric() {
            column.set_cell_alignment(CellAlignment::Right);
        }
        if !fits {
            column.set_padding((0, 0));
        }
        if heading.content == ContentKind::Name {
            column.set_constraint(ColumnConstraint::ContentWidth);
        } else if fits || heading.is_numeric() {
            let least = longest.min(WIDTH) as u16 + column.padding_width();
            column.set_constraint(ColumnConstraint::LowerBoundary(Width::Fixed(least)));
        }
    }
}

#[cfg(not(target_family = "wasm"))]
fn add_rows(table: &mut comfy_table::Table, content: &ShownTable, colour: bool) {
    use super::document::Tone;
    use comfy_table::{Cell, Color};

    table.force_no_tty();
    if colour {
        table.enforce_styling().style_text_only();
    }
    for row in &content.rows {
        table.add_row(row.iter().map(|content| {
            let cell = Cell::new(printable(&content.text));
            match content.tone {
                Tone::Plain => cell,
                Tone::Good => cell.fg(Color::DarkGreen),
                Tone::Bad => cell.fg(Color::Red),
                Tone::Muted => cell.fg(Color::DarkGrey),
            }
        }));
    }
}

/// The crate has no colours where there is no terminal.
#[cfg(target_family = "wasm")]
fn add_rows(table: &mut comfy_table::Table, content: &ShownTable, _colour: bool) {
    for row in &content.rows {
        table.add_row(row.iter().map(|cell| printable(&cell.text)));
    }
}
