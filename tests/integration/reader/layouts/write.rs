//! Writes a page in one of the formats that people use.

use super::Dice;
use super::page::{Cells, Page, Table};
use crate::reader::workbooks::workbook;

/// The bytes of the file, and a form of it to show.
pub fn in_some_format(page: &Page, dice: &mut Dice) -> (Vec<u8>, String) {
    let text = match dice.below(8) {
        0 => separated(&sheet(page), ",", "."),
        1 => separated(&sheet(page), ";", ","),
        2 => separated(&sheet(page), "\t", "."),
        3 => page.tables.iter().map(aligned).collect(),
        4 => page.tables.iter().map(markdown).collect(),
        5 => format!(
            "\\documentclass{{article}}\n\\begin{{document}}\n{}\\end{{document}}\n",
            page.tables.iter().map(latex).collect::<String>()
        ),
        6 => format!(
            "<!DOCTYPE html>\n<html><body>\n{}</body></html>\n",
            page.tables.iter().map(html).collect::<String>()
        ),
        _ => {
            // The writer of workbooks splits at commas, and has the columns A to Z.
            let cells = sheet(page);
            let text = separated(&cells, "\t", ".")
                .replace(", ", " / ")
                .replace('\t', ",");
            if cells.iter().all(|row| row.len() <= 26) {
                return (
                    workbook(&[("Data", &text)]),
                    format!("as a workbook:\n{text}"),
                );
            }
            text
        }
    };
    (text.clone().into_bytes(), text)
}

/// All tables on one sheet, with an empty row or column between them.
fn sheet(page: &Page) -> Cells {
    let (mut sheet, mut top) = (Cells::new(), 0);
    for table in &page.tables {
        let [title, footnote] =
            [table.title, table.footnote].map(|text| text.map(|text| vec![text.to_owned()]));
        let rows = title.into_iter().chain(table.rows.clone()).chain(footnote);
        let mut left = 0;
        if table.is_beside && !sheet.is_empty() {
            left = 1 + sheet[top..].iter().map(Vec::len).max().unwrap();
        } else if !sheet.is_empty() {
            top = sheet.len() + 1;
        }
        for (line, row) in (top..).zip(rows) {
            sheet.resize(sheet.len().max(line + 1), Vec::new());
            sheet[line].resize(left, String::new());
            sheet[line].extend(row);
        }
    }
    sheet
}

/// As a spreadsheet exports it: every row has every cell.
pub fn separated(rows: &Cells, separator: &str, mark: &str) -> String {
    let width = rows.iter().map(Vec::len).max().unwrap();
    // Without quotes, a label such as `#a` would make its line a comment.
    let needs_quotes = |text: &str| {
        text.contains(separator)
            || text.contains('"')
            || text.trim().starts_with(['#', '%', '!', '/'])
    };
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => text.replace('.', mark),
        _ if needs_quotes(text) => format!("\"{}\"", text.replace('"', "\"\"")),
        _ if text.contains('±') => text.replace('.', mark),
        _ => text.to_owned(),
    };
    let line = |row: &Vec<String>| {
        let cells: Vec<String> = (0..width)
            .map(|column| cell(row.get(column).map_or("", |text| text)))
            .collect();
        cells.join(separator) + "\n"
    };
    rows.iter().map(line).collect()
}

fn line_of(text: Option<&str>, before: &str, after: &str) -> String {
    text.map_or(String::new(), |text| format!("{before}{text}{after}\n"))
}

fn aligned(table: &Table) -> String {
    let mut text = line_of(table.title, "", "");
    for row in &table.rows {
        for (column, cell) in row.iter().enumerate() {
            let width = table
                .rows
                .iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap();
            text += &format!("{cell:width$}   ");
        }
        text = text.trim_end().to_owned() + "\n";
    }
    text + &line_of(table.footnote, "", "") + "\n"
}

fn markdown(table: &Table) -> String {
    let mut lines: Vec<String> = table
        .rows
        .iter()
        .map(|row| format!("| {} |\n", row.join(" | ")))
        .collect();
    lines.insert(1, "|---".repeat(table.rows[0].len()) + "|\n");
    let prose = "The cell was rinsed 3 times, and left for 20 minutes.\n\n";
    line_of(table.title, "## ", "\n")
        + prose
        + &lines.concat()
        + "\n"
        + &line_of(table.footnote, "", "\n")
}

fn latex(table: &Table) -> String {
    let rows = table.rows.iter().map(|row| {
        let cells = row
            .join(" & ")
            .replace('_', "\\_")
            .replace('σ', "$\\sigma$")
            .replace('±', "$\\pm$")
            .replace('°', "$^\\circ$");
        format!("{cells} \\\\ \\hline\n")
    });
    format!(
        "We waited 20 minutes at 2 points.\n\\begin{{table}}\n{}\\begin{{tabular}}{{{}}}\n{}\\end{{tabular}}\n{}\\end{{table}}\n",
        line_of(table.title, "\\caption{", "}"),
        "c".repeat(table.rows[0].len()),
        rows.collect::<String>(),
        line_of(table.footnote, "", "")
    )
}

fn html(table: &Table) -> String {
    let rows = table.rows.iter().map(|row| {
        format!(
            "<tr><td>{}\n",
            row.join("<td>")
                .replace('σ', "&sigma;")
                .replace('±', "&plusmn;")
        )
    });
    format!(
        "{}<table>\n{}</table>\n{}",
        line_of(table.title, "<h2>", "</h2>"),
        rows.collect::<String>(),
        line_of(table.footnote, "<p>", "")
    )
}
