//! Workbooks, written here as a spreadsheet would write them.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{assert_standard_rows, column, read, run};
use crate::support::warns;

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
    run(&book, "").refuses(&["`Old`", "`New`", "--sheet"]);
    run(&book, "--sheet Nwe").refuses(&["did you mean `New`"]);
    assert_standard_rows(&book, "--sheet new");
    assert_standard_rows(&book, "--sheet 2");
    run(TABLE, "--sheet 1").refuses(&["not a workbook"]);
}

#[test]
fn a_cell_means_what_the_spreadsheet_shows() {
    let book = |row: &str| workbook(&[("Data", &format!("t (°C),sigma (mN/m),U\n{row}"))]);
    let percent = read(book("35,70,0.005@1"), "");
    assert_eq!(column(&percent, "uncertainty"), [0.35]);
    run(book("45316@2,72,0.1"), "").refuses(&["line 2, column 1", "2024-01-25", "`Data`"]);
    run(book("25,#DIV/0!,0.1"), "").refuses(&["line 2, column 2", "#DIV/0!"]);
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(crate::support::project(&format!(
        "tests/fixtures/formats/{name}"
    )))
    .unwrap()
}

/// A flat OpenDocument spreadsheet, whose second sheet has a header and then `rows`.
fn open_document(rows: &str) -> String {
    let header = ["t (°C)", "sigma (mN/m)", "U"]
        .map(|text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"));
    let header = format!("<table:table-row>{}</table:table-row>", header.concat());
    format!(
        "<office:document><style:style style:name='h'>\
         <style:table-properties table:display='false'/></style:style>\
         <table:table table:name='Old' table:style-name='h'>{header}{rows}</table:table>\
         <table:table table:name='Data'>{header}{rows}</table:table></office:document>"
    )
}

fn open_row(attributes: &str, t: f64, sigma: f64, last_cell: &str) -> String {
    let numbers = [t, sigma].map(|value| {
        format!("<table:table-cell office:value-type='float' office:value='{value}'/>")
    });
    format!(
        "<table:table-row {attributes}>{}{last_cell}</table:table-row>",
        numbers.concat()
    )
}

#[test]
fn a_per_cent_cell_is_a_share_of_sigma_in_every_format() {
    for name in ["pct.ods", "pct.xls"] {
        assert_eq!(
            column(&read(fixture(name), ""), "uncertainty"),
            [0.714, 0.706]
        );
    }
    let padded = read(fixture("pad-percent.xlsx"), "");
    assert_eq!(column(&padded, "uncertainty"), [0.1, 0.1]);
}

/// Each has 0.7 % merged over two rows, of which the second is hidden, and then 1 %. The files were
/// written by SheetJS (xlsx, xlsb), xlwt (xls) and LibreOffice Calc.
#[test]
fn formats_merged_cells_and_hidden_rows_are_seen_in_every_format() {
    let merged = "<table:table-cell table:number-rows-spanned='2' office:value-type='percentage' \
                  office:value='0.007'><office:annotation><text:p>9</text:p></office:annotation>\
                  </table:table-cell>";
    let styled = "<table:table-cell office:value-type='float' office:value='0.01'>\
                  <text:p>1 %</text:p></table:table-cell>";
    let rows = [
        open_row("", 20.0, 72.7, merged),
        open_row(
            "table:visibility='filter'",
            25.0,
            72.0,
            "<table:covered-table-cell/>",
        ),
        open_row("", 30.0, 71.2, styled),
    ];
    for (book, hidden) in [
        (fixture("details.xlsx"), "line 4: hidden"),
        (fixture("details.xlsb"), "line 4: hidden"),
        (fixture("details.xls"), "line 3: hidden"),
        (fixture("libreoffice.xlsx"), "line 4: hidden"),
        (fixture("libreoffice.xls"), "line 4: hidden"),
        (fixture("libreoffice.ods"), "line 4: hidden"),
        (open_document(&rows.concat()).into_bytes(), "line 3: hidden"),
    ] {
        let result = read(book, "");
        assert_eq!(column(&result, "uncertainty"), [0.5089, 0.504, 0.712]);
        assert!(warns(&result, hidden), "{}", result["warnings"]);
    }
    assert_eq!(
        column(&read(fixture("merged-u.xlsx"), ""), "uncertainty"),
        [0.8, 0.8]
    );
    let result = read(fixture("hidden-row.xlsx"), "");
    assert!(result["passed"] == false && warns(&result, "line 4: hidden"));
}

#[test]
fn a_formula_with_no_saved_value_is_refused() {
    let formula = open_row("", 20.0, 72.7, "<table:table-cell table:formula='of:=1'/>");
    for (book, place) in [
        (fixture("uncached-u.xlsx"), "line 2, column 3"),
        (fixture("unsaved-formulas.xlsx"), "line 3, column 1"),
        (fixture("placeholder-zero.xlsx"), "line 2, column 3"),
        (fixture("unsaved-u.xls"), "line 2, column 3"),
        (open_document(&formula).into_bytes(), "line 2, column 3"),
    ] {
        run(book, "").refuses(&[place, "no saved value"]);
    }
}

#[test]
fn a_repeated_row_is_read_as_often_as_it_stands() {
    let twice = open_row("table:number-rows-repeated='2'", 20.0, 72.7, "");
    assert_eq!(column(&read(open_document(&twice), ""), "line"), [2.0, 3.0]);
    let endless = open_row("table:number-rows-repeated='999999999'", 20.0, 72.7, "");
    run(open_document(&endless), "").refuses(&["past the limit", "32 MiB"]);
}

#[test]
fn a_workbook_that_is_cut_short_or_too_deep_is_refused() {
    let whole = open_document(&open_row("", 20.0, 72.7, ""));
    run(whole.replace("</office:document>", ""), "").refuses(&["cut short"]);
    run(open_document(&"<a>".repeat(300)), "").refuses(&["256 levels"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_distant_cell_takes_no_memory() {
    for name in ["far.ods", "far.xls"] {
        let sandbox = crate::support::Sandbox::new();
        let run = sandbox
            .write("far", fixture(name))
            .run_capped("validate far --format json");
        assert_eq!(column(&run.json(), "sigma"), [71.97, 71.19]);
        assert_eq!(column(&run.json(), "line"), [2.0, 3.0]);
    }
}

#[test]
fn an_archive_that_is_no_workbook_is_named() {
    for (entry, words) in [
        ("word/document.xml", "a Word document"),
        ("a.csv", "unpack it"),
    ] {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        zip.start_file(entry, SimpleFileOptions::default()).unwrap();
        run(zip.finish().unwrap().into_inner(), "").refuses(&[words]);
    }
}

#[test]
fn damaged_records_of_an_xls_file_are_refused() {
    let mut book = fixture("details.xls");
    // The record of several numbers on the fourth row. Its first column follows its row.
    let is_run = |bytes: &[u8]| bytes[..2] == [0xbd, 0] && bytes[3..] == [0, 3, 0];
    let start = book.windows(6).position(is_run).unwrap();
    book[start + 6] = 200;
    run(book, "").refuses(&["cannot read this"]);

    let mut book = fixture("details.xls");
    // The record of one merged area, which starts with their count.
    let is_merged = |bytes: &[u8]| bytes == [0xe5, 0, 10, 0, 1, 0];
    let start = book.windows(6).position(is_merged).unwrap();
    book[start + 4] = 2;
    run(book, "").refuses(&["cannot read this"]);
}
