//! Tables in any format and direction, and the flags that point to a part of a file.
//!
//! The values are those of the IAPWS table: its calculated σ from 20 to 70 °C.

use serde_json::json;

use super::{audit, brief, findings, run};
use crate::reader::workbooks::{fixture, workbook};
use crate::support::{Sandbox, warns};

const GOOD: &str = "t (°C),σ (mN/m)\n20,72.74\n30,71.19\n40,69.60\n50,67.94\n60,66.24\n70,64.48\n";

fn slipped() -> String {
    GOOD.replace("71.19", "71.91")
}

#[test]
fn a_sideways_table_is_of_water_and_its_faults_have_their_place_in_the_file() {
    let latex = String::from_utf8(fixture("audit-sideways.tex")).unwrap();
    let result = audit(&latex, "");
    assert_eq!(
        json!([
            result["passed"],
            result["model"],
            result["tables"][0]["rows"],
            result["warnings"]
        ]),
        json!([true, "water", 3, []])
    );
    let damaged =
        "Table 1\nt (°C),20,30,40,50,60,70\nσ (mN/m),72.74,71.91,69.60,67.94,66.24,64.48\n";
    assert_eq!(brief(&audit(damaged, "")), ["3 wrong-cell [3] → 71.19"]);
}

#[test]
fn a_damaged_cell_of_an_html_table_is_kept_and_judged() {
    let rows = GOOD
        .replace("71.19", "7l.19")
        .replace(',', "<td>")
        .replace('\n', "\n<tr><td>");
    let page = format!("<html><p>Table 1\n<table><tr><td>{rows}</table>");
    assert_eq!(brief(&audit(&page, "")), ["4 unreadable-cell [2] → 71.19"]);
}

#[test]
fn one_table_or_one_rectangle_can_be_chosen() {
    let two = format!("{GOOD}\n{}", slipped().replace("σ", "Surface tension"));
    assert_eq!(audit(&two, "--table 1")["passed"], true);
    assert_eq!(
        brief(&audit(&two, "--table 2")),
        ["11 wrong-cell [2] → 71.19"]
    );
    run(&two, "--table 3").refuses(&["2 tables", "table 2, lines 9 to 15"]);

    let moved: String = two.lines().map(|line| format!("x,{line}\n")).collect();
    let flags = "--cells B9:C15 --column calculated=2";
    assert_eq!(brief(&audit(&moved, flags)), ["11 wrong-cell [3] → 71.19"]);
}

#[test]
fn tables_side_by_side_are_both_audited() {
    let text = "t (°C),σ (mN/m),,T (K),γ (N/m)\n20,72.74,,293.15,0.07274\n\
                30,71.19,,303.15,0.07191\n40,69.60,,313.15,0.06960\n50,67.94,,323.15,0.06794\n\
                60,66.24,,333.15,0.06624\n70,64.48,,343.15,0.06448\n";
    assert_eq!(brief(&audit(text, "")), ["3 wrong-cell [5] → 0.07119"]);
}

#[test]
fn rows_can_be_chosen_and_given_a_temperature() {
    let liquids = "Liquid,σ (mN/m)\nEthanol,22.39\nWater,72.74\nGlycerol,63.40\n";
    let result = audit(liquids, "--where liquid=water --temperature 20C");
    assert!(
        result["passed"] == true && warns(&result, "leaves out 2 rows"),
        "{result}"
    );
    assert_eq!(
        audit(liquids, "--where liquid=water --temperature 25C")["passed"],
        false
    );
    run(liquids, "--where liquid=oil --temperature 20C").refuses(&["no row"]);
    run(liquids, "--where fluid=water --temperature 20C").refuses(&["no column `fluid`"]);
}

#[test]
fn every_file_of_a_folder_and_every_sheet_is_audited() {
    let sandbox = Sandbox::new();
    let text = slipped();
    let book = workbook(&[("Notes", "Typed twice"), ("First", GOOD), ("Second", &text)]);
    sandbox
        .write("d/a.csv", GOOD)
        .write("d/b.xlsx", book)
        .write("d/scan.png", "");
    let result = sandbox.run("audit d --format json").exits(1).json();
    let [finding] = findings(&result) else {
        panic!("{result}")
    };
    assert_eq!(
        json!([finding["file"], finding["sheet"], finding["line"]]),
        json!(["d/b.xlsx", "Second", 3])
    );
    assert!(warns(&result, "scan.png"));
    assert_eq!(
        result["files"][0]["columns"][1],
        json!({"number": 2, "heading": "σ (mN/m)", "role": "calculated", "unit": "mN/m"})
    );
    sandbox.write("d/c.txt", "1,2\n3,4\n");
    sandbox.run("audit d").refuses(&["c.txt"]);
}

#[test]
fn a_spreadsheet_error_is_a_fault_and_not_a_comment() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.xlsx",
        workbook(&[("Data", &GOOD.replace("70,", "#REF!,"))]),
    );
    let result = sandbox.run("audit a.xlsx --format json").json();
    assert_eq!(brief(&result), ["7 unreadable-cell [1]"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_table_of_too_many_lines_is_refused_in_little_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("a", GOOD.to_owned() + &"1,1\n".repeat(2_000_000));
    sandbox.run_capped("audit a").refuses(&["2 million lines"]);
}

#[test]
fn several_values_of_one_column_are_alternatives() {
    let liquids = "Liquid,t (°C),σ (mN/m)\nEthanol,20,22.39\nWater,20,72.74\nH2O,25,71.97\n";
    let result = audit(liquids, "--where liquid=water --where liquid=h2o");
    assert!(result["passed"] == true && result["tables"][0]["rows"] == 2);
}

#[test]
fn tables_are_headed_and_ended_as_for_measurements() {
    let spanned =
        "t (°C),Surface tension (mN/m),\n,recommended,calculated\n20,72.75,72.74\n25,71.98,71.97\n";
    let result = audit(
        &format!("Table 1, page 3\n{spanned}\np (kPa),m (kg)\n5000,0.001\n6000,0.002\n"),
        "",
    );
    let columns = &result["tables"][0]["columns"];
    assert_eq!(columns[0]["heading"], "t (°C)");
    assert_eq!(columns[2]["heading"], "Surface tension (mN/m) calculated");
    assert!(
        result["passed"] == true && warns(&result, "not audited"),
        "{result}"
    );
}

#[test]
fn a_slip_is_found_in_a_second_unit_and_in_a_spreadsheet_error() {
    let two_units =
        "t (°C),σ (N/m),σ (dyn/cm)\n20,0.07274,72.74\n30,0.07119,77.19\n40,0.06960,69.60\n";
    assert_eq!(findings(&audit(two_units, ""))[0]["suggested"], "71.19");
    let error = "t (°C),σ (mN/m)\n20,72.74\n#REF!,#REF!\n30,71.19\n";
    assert_eq!(findings(&audit(error, ""))[0]["line"], 3);
}

#[test]
fn a_caption_that_names_the_quantities_is_no_header() {
    let text =
        "Surface tension (mN/m) against temperature (°C) for water\nt   σ\n20  72.74\n25  71.97\n";
    assert_eq!(audit(text, "")["tables"][0]["columns"][1]["heading"], "σ");
}
