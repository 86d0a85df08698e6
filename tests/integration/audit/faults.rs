//! Each kind of fault by itself: where it is found, and what is suggested.

use super::{
    FIVE_COLUMNS, TWO_COLUMNS, audit, brief, csv, edited, findings, grid, published, run,
    two_columns,
};
use crate::support::Sandbox;

fn release() -> String {
    csv(FIVE_COLUMNS, &published("water"))
}

#[track_caller]
fn assert_finds(table: &str, cases: &[(&str, &str, &[&str])]) {
    assert_eq!(audit(table, "")["passed"], true);
    for (from, to, expected) in cases {
        assert_eq!(
            brief(&audit(&edited(table, from, to), "")),
            *expected,
            "{to}"
        );
    }
}

#[test]
fn cells_of_a_release_are_repaired_where_the_table_determines_them() {
    const ROW: &str = "\n25,71.98,0.36,71.97,-0.01";
    assert_finds(
        &release(),
        &[
            (
                ROW,
                "\n25,71.98,0.36,71.96,-0.01",
                &["7 wrong-cell [4] → 71.97"],
            ),
            (
                ROW,
                "\n25,71.98,0.36,7l.97,-0.01",
                &["7 unreadable-cell [4] → 71.97"],
            ),
            (
                ROW,
                "\n25,71.98,0.36,7197,-0.01",
                &["7 wrong-cell [4] → 71.97"],
            ),
            (
                ROW,
                "\n25,71.98,0.36,72,-0.01",
                &["7 wrong-cell [4] → 71.97"],
            ),
            (
                ROW,
                "\n28,71.98,0.36,71.97,-0.01",
                &["7 wrong-cell [1] → 25"],
            ),
            (
                ROW,
                "\n30,71.98,0.36,71.97,-0.01",
                &["7 wrong-cell [1] → 25"],
            ),
            (
                ROW,
                "\n25,77.98,0.36,71.97,-0.01",
                &["7 wrong-cell [2] → 71.98"],
            ),
            (
                ROW,
                "\n25,,0.36,71.97,-0.01",
                &["7 missing-cell [2] → 71.98"],
            ),
            (
                ROW,
                "\n25,71.98,0.36,71.97,-8.01",
                &["7 wrong-cell [5] → -0.01"],
            ),
            (
                ROW,
                "\n25,71.98,O.36,71.97,-0.01",
                &["7 unreadable-cell [3]"],
            ),
            (ROW, "\n25,71.98,036,71.97,-0.01", &["7 wrong-cell [3]"]),
            (
                ROW,
                "\n25,71.98,0.36,71,97,-0.01",
                &["7 unreadable-cell [4] → 71.97"],
            ),
            (
                "\n0.01,75.64,0.38,75.65",
                "\n0.01,75.64,0.38,75.55",
                &["2 wrong-cell [4] → 75.65"],
            ),
            ("\n370,", "\n870,", &["76 wrong-cell [1] → 370"]),
        ],
    );
}

#[test]
fn where_either_of_two_cells_could_be_wrong_both_are_named() {
    const ROW: &str = "\n25,71.98,0.36,71.97,-0.01";
    assert_finds(
        &release(),
        &[
            (ROW, "\n25,71.93,0.36,71.97,-0.01", &["7 ambiguous [2,5]"]),
            (ROW, "\n25,71.98,0.36,71.97,0.01", &["7 ambiguous [2,5]"]),
        ],
    );
    // A first row has no step to confirm its temperature: 75.35 is the σ of 2.1 °C.
    assert_finds(
        &csv(TWO_COLUMNS, &two_columns()),
        &[
            ("0.01,75.65", "0.01,75.35", &["2 ambiguous [1,2]"]),
            ("0.01,75.65", "0.01,7565", &["2 wrong-cell [2] → 75.65"]),
            ("25,71.97", "25,71.19", &["7 wrong-cell [2] → 71.97"]),
        ],
    );
}

#[test]
fn rows_are_found_duplicated_missing_split_and_out_of_order() {
    let (row, next) = ("\n25,71.98,0.36,71.97,-0.01", "\n30,71.19,0.36,71.19,0.00");
    let split = [
        "7 split-row [] → 25 71.98 0.36 71.97 -0.01",
        "8 split-row []",
    ];
    assert_finds(
        &release(),
        &[
            (row, &row.repeat(2), &["8 duplicate-row []"]),
            (
                row,
                &format!("\n25,71.98,0.36,71.97,-0.07{row}"),
                &["7 duplicate-row []"],
            ),
            (row, "", &["7 missing-row []"]),
            (row, "\n25,71.98\n0.36,71.97,-0.01", &split),
            (row, "\n,71.98,0.36\n25,,,71.97,-0.01", &split),
            (
                &format!("{row}{next}"),
                &format!("{next}{row}"),
                &["7 out-of-order []", "8 out-of-order []"],
            ),
            (row, &format!("{row}\n71.98"), &["8 malformed-row []"]),
        ],
    );
    let moved = edited(&release(), row, "") + &row[1..];
    assert_eq!(brief(&audit(&moved, "")), ["76 out-of-order []"]);
    assert_eq!(
        audit(&edited(&moved, next, ""), "--irregular")["passed"],
        true
    );
}

#[test]
fn a_row_that_looks_like_prose_is_never_passed_over_in_silence() {
    const LAST: &str = "370,0.45,0.10,0.39,-0.06";
    for garbled in [
        "3TO,O.4S,O.lO,O.3g,-O.O6",
        "abc,def,ghi,0.39,jkl",
        "#70,0.45,0.10,0.39,-0.06",
    ] {
        let json = audit(&edited(&release(), LAST, garbled), "");
        assert!(
            findings(&json).iter().any(|finding| finding["line"] == 76),
            "{garbled}"
        );
    }
    for lost in ["~~ ?? ~~", "# 370,0.45,0.10,0.39,-0.06"] {
        let run = run(&edited(&release(), LAST, lost), "--format json");
        assert!(run.stderr.contains("line 76: read as text"), "{lost}");
        assert_eq!(run.json()["skipped_lines"][0], 76);
    }
    let first = edited(&csv(TWO_COLUMNS, &two_columns()), "0.01,75.65\n5,", "S,");
    assert_eq!(brief(&audit(&first, "")), ["2 unreadable-cell [1] → 5"]);
}

#[test]
fn a_slip_too_small_for_sigma_is_seen_in_the_step() {
    let in_kelvin = |row: &Vec<String>| {
        vec![
            format!("{}.15", 273 + row[0].parse::<u32>().unwrap()),
            row[1].clone(),
        ]
    };
    let table = csv(
        "T (K),σ (mN/m)",
        &two_columns()[1..].iter().map(in_kelvin).collect(),
    );
    assert_finds(
        &table,
        &[("298.15", "298.16", &["6 wrong-cell [1] → 298.15"])],
    );
}

#[test]
fn a_grid_is_checked_in_its_cells_its_rows_and_its_headings() {
    let (header, rows) = grid();
    assert_finds(
        &csv(&header, &rows),
        &[
            ("73.81", "73.31", &["6 wrong-cell [6] → 73.81"]),
            ("73.81", "", &["6 missing-cell [6] → 73.81"]),
            ("\n20,72.74", "\n26,72.74", &["6 wrong-cell [1] → 20"]),
            (",35,", ",38,", &["1 wrong-heading [6]"]),
            (",35,", ",3S,", &["1 wrong-heading [6]"]),
        ],
    );
}

#[test]
fn a_list_of_seawater_points_is_checked_within_and_across_its_groups() {
    let rows = published("seawater");
    let header = "t (°C),S (g/kg),σ (mN/m)";
    assert_finds(
        &csv(header, &rows),
        &[
            (
                "\n20,60,74.58",
                "\n20,60,74.53",
                &["47 wrong-cell [3] → 74.58"],
            ),
            (
                "\n20,60,74.58",
                "\n20,66,74.58",
                &["47 wrong-cell [2] → 60"],
            ),
            (
                "\n20,60,74.58",
                "\n28,60,74.58",
                &["47 wrong-cell [1] → 20"],
            ),
            ("\n20,60,74.58", "", &["47 missing-row []"]),
            ("\n20,120,76.43", "", &["53 missing-row []"]),
        ],
    );
    let without_group = rows.into_iter().filter(|row| row[0] != "20").collect();
    assert_eq!(
        brief(&audit(&csv(header, &without_group), "")),
        ["40 missing-row []"]
    );
}

#[test]
fn a_run_that_checked_nothing_does_not_pass() {
    let rows = published("water")
        .into_iter()
        .map(|row| row[..3].to_vec())
        .collect();
    let measured = csv("t (°C),σ experimental (mN/m),Δσ (mN/m)", &rows);
    let json = audit(&measured, "");
    assert_eq!(
        (
            &json["passed"],
            &json["cells_checked"],
            findings(&json).len()
        ),
        (&false.into(), &0.into(), 0)
    );
    assert_eq!(
        brief(&audit(&edited(&measured, "71.98", "77.98"), "")),
        ["7 wrong-cell [2]"]
    );
    for text in ["", "Only prose here.\n", "t (°C),σ (mN/m)\n"] {
        run(text, "").refuses(&["table.txt", "no row"]);
    }
    run("p (kPa),rho\n1,2\n3,4\n", "").refuses(&["line 1", "--column temperature="]);
}

#[test]
fn a_table_of_another_model_gets_its_name_and_no_repairs() {
    let heavy = csv(FIVE_COLUMNS, &published("heavy-water"));
    let run = run(&heavy, "--format json").exits(1);
    assert!(run.stderr.contains("--model heavy-water"));
    assert!(
        findings(&run.json())
            .iter()
            .all(|finding| finding["suggested"].is_null())
    );
    assert_eq!(audit(&heavy, "--model heavy-water")["cells_checked"], 300);
}

#[test]
fn any_model_file_will_do() {
    let model = "substance = \"oil\"\nformula = \"30 - 0.125 * t\"\nrange = [\"0 C\", \"100 C\"]\n[constants]\nTc = 600\n";
    let table = "t (°C),σ (mN/m)\n0,30.00\n10,28.75\n20,27.60\n30,26.25\n40,25.00\n";
    let run = Sandbox::new()
        .write("oil.toml", model)
        .write("oil.csv", table)
        .run("audit oil.csv --model oil.toml --format json");
    assert_eq!(brief(&run.exits(1).json()), ["4 wrong-cell [2] → 27.50"]);
}

#[test]
fn our_own_copy_of_the_table_plays_no_part() {
    let sandbox = Sandbox::new();
    let ours = sandbox
        .copy("reference-data")
        .read("reference-data/tables/water.csv");
    let altered = edited(
        &ours,
        "\n25,71.98,0.36,71.97,-0.01",
        "\n25,70.00,0.01,70.50,0.50",
    );
    sandbox
        .write("reference-data/tables/water.csv", altered)
        .write("table.txt", edited(&release(), "71.98", "77.98"));
    let json = sandbox
        .run("audit table.txt --reference-data reference-data --format json")
        .json();
    assert_eq!(brief(&json), ["7 wrong-cell [2] → 71.98"]);
}

#[test]
fn every_output_has_the_fault_and_keeps_text_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("t.csv", edited(&release(), "71.97", "=1<script>"));
    let output = |format: &str| {
        sandbox
            .run(&format!("audit t.csv --out report --format {format}"))
            .exits(1)
            .stdout
    };
    assert!(output("csv").contains("7,4,'=1<script>,71.97,"));
    assert!(output("junit").contains("name=\"line 7\""));
    assert!(output("table").contains("no means to check column 3"));
    let html = sandbox.read("report/report.html");
    assert!(
        html.contains("&lt;script&gt;") && !html.contains("<script>") && html.contains("SHA-256")
    );
    assert!(
        sandbox.read("report/cells.svg").contains("rounding")
            && sandbox.path("report/rows.svg").exists()
    );
    sandbox.run("audit report/report.md --out report").exits(2);
}
