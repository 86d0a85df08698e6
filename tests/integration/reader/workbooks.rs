//! Workbooks, written here as a spreadsheet would write them.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{assert_standard_rows, column, run};

const TABLE: &str = "t (°C),sigma (mN/m),U\n-5.5,76.41,0.2\n25,71.97,0.1";

/// An `.xlsx` file of (name, comma-separated rows). A cell that ends in `@1` is formatted as a
/// percentage, and in `@2` as a date; one that starts with `#` is an error.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut listed, mut linked) = (String::new(), String::new());
    for (index, (name, rows)) in sheets.iter().enumerate() {
        let id = index + 1;
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        linked += &format!(
            r#"<Relationship Id="r{id}" Type="{kinds}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        add(&format!("xl/worksheets/{id}.xml"), sheet(rows));
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/>"#);
    add(
        "_rels/.rels",
        format!("<Relationships>{root}</Relationships>"),
    );
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>"#),
    );
    add(
        "xl/_rels/workbook.xml.rels",
        format!("<Relationships>{linked}</Relationships>"),
    );
    let formats = r#"<xf numFmtId="0"/><xf numFmtId="10"/><xf numFmtId="14"/>"#;
    add(
        "xl/styles.xml",
        format!("<styleSheet><cellXfs>{formats}</cellXfs></styleSheet>"),
    );
    zip.finish().unwrap().into_inner()
}

fn sheet(rows: &str) -> String {
    let mut xml = String::new();
    for (row, line) in (1..).zip(rows.lines()).filter(|(_, line)| !line.is_empty()) {
        xml += &format!(r#"<row r="{row}">"#);
        for (column, cell) in ('A'..).zip(line.split(',')) {
            let (text, style) = cell.split_once('@').unwrap_or((cell, "0"));
            let content = match text.parse::<f64>() {
                Ok(_) => format!("><v>{text}</v>"),
                _ if text.is_empty() => continue,
                _ if text.starts_with('#') => format!(r#" t="e"><v>{text}</v>"#),
                _ => format!(r#" t="inlineStr"><is><t>{text}</t></is>"#),
            };
            xml += &format!(r#"<c r="{column}{row}" s="{style}"{content}</c>"#);
        }
        xml += "</row>";
    }
    format!("<worksheet><sheetData>{xml}</sheetData></worksheet>")
}

#[test]
fn the_sheet_with_a_table_is_found_and_its_lines_are_the_spreadsheets() {
    let placed = format!("Run 12\n\n,{}", TABLE.replace('\n', "\n,"));
    let book = workbook(&[
        ("Notes", "Measured in March"),
        ("Data", &placed),
        ("Empty", ""),
    ]);
    assert_eq!(column(&assert_standard_rows(book, ""), "line"), [4.0, 5.0]);
}

#[test]
fn several_tables_need_a_choice() {
    let book = workbook(&[("Old", "t (°C),sigma (mN/m)\n20,60"), ("New", TABLE)]);
    run(&book, "").refuses(&["`Old`, `New`", "--sheet"]);
    run(&book, "--sheet Nwe").refuses(&["did you mean `New`"]);
    assert_standard_rows(&book, "--sheet new");
    assert_standard_rows(&book, "--sheet 2");
    run(TABLE, "--sheet 1").refuses(&["not a workbook"]);
}

#[test]
fn a_cell_means_what_the_spreadsheet_shows() {
    let book = |row: &str| workbook(&[("Data", &format!("t (°C),sigma (mN/m),U\n{row}"))]);
    let percent = super::read(book("35,70,0.005@1"), "");
    assert_eq!(column(&percent, "uncertainty"), [0.35]);
    run(book("45316@2,72,0.1"), "").refuses(&["line 2, column 1", "2024-01-25", "`Data`"]);
    run(book("25,#DIV/0!,0.1"), "").refuses(&["line 2, column 2", "#DIV/0!"]);
}
