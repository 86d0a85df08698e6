//! Small synthetic files that invite a misreading, and what is right for each.

use serde_json::Value;

use super::{column, has_note, read, run};
use crate::support::{Run, Sandbox, assert_near, project, tensio};

/// `arguments` start with the name of a file of the folder.
fn on(command: &str, arguments: &str) -> Run {
    let folder = project("tests/fixtures/reading");
    tensio(&format!(
        "{command} --format json '{}'/{arguments}",
        folder.display()
    ))
}

fn validate(arguments: &str) -> Run {
    on("validate", arguments)
}

fn failed_of(result: &Value) -> [&Value; 2] {
    ["failed", "rows"].map(|key| &result["counts"][key])
}

#[test]
fn every_row_is_judged() {
    for (arguments, failed, rows) in [
        ("blank-line-set-c.csv", 1, 4),
        ("label-std.csv", 1, 2),
        ("commented-row.csv", 0, 2),
        ("unit-guess.csv", 3, 3),
        ("u-f-column.csv", 3, 3),
        ("ten-replicates.csv", 0, 20),
        ("comment-environment.tex", 0, 2),
        ("lookalike-letters.tex", 0, 2),
        ("count-ignored.csv", 2, 2),
        ("count-two.csv --tolerance 1", 2, 2),
        ("heavy-water-label.csv --model heavy-water", 0, 3),
    ] {
        let result = validate(arguments).exits(failed.min(1)).json();
        assert_eq!(failed_of(&result), [failed, rows], "{arguments}");
    }
    assert_eq!(
        validate("nbsp-set.csv").json()["sets"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn a_blank_line_changes_no_verdict_wherever_it_stands() {
    let text = std::fs::read_to_string(project("examples/laboratories.csv")).unwrap();
    for (end, _) in text.match_indices('\n') {
        let result = read(format!("{}\n{}", &text[..end], &text[end..]), "");
        assert_eq!(failed_of(&result), [7, 81], "{}", &text[..end]);
    }
}

#[test]
fn raised_digits_are_exponents_or_footnotes() {
    for (file, sigmas) in [
        ("superscript-heading.xlsx", &[72.74, 71.97][..]),
        ("siunitx-exponent.tex", &[72.74, 71.97]),
        ("superscript-footnote.xlsx", &[72.74, 71.9, 74.94]),
        ("css-superscript.html", &[72.7, 72.0]),
    ] {
        assert_eq!(column(&validate(file).json(), "sigma"), sigmas, "{file}");
    }
}

#[test]
fn an_uncertainty_is_read_as_it_is_written() {
    assert_eq!(
        column(&validate("capital-u.csv").json(), "uncertainty"),
        [0.5]
    );
    // The slope of σ is −0.155 mN/(m K) at 25 °C. The file has U = 0.1 mN/m and U(T) = 2 K.
    let result = validate("thermoml-u-temperature.xml --temperature-uncertainty column").json();
    assert_near(
        &result["rows"][0]["uncertainty"],
        f64::sqrt(0.1 * 0.1 + 0.31 * 0.31),
        2e-3,
    );
}

#[test]
fn what_is_damaged_or_unsettled_is_refused() {
    let by_number =
        "--column temperature=1 --column sigma=2 --temperature-unit C --sigma-unit mN/m";
    let on_tabs = "--column temperature=6 --column sigma=8 --temperature-unit C";
    for (arguments, words) in [
        ("quoted-row.csv", "line 3"),
        (&format!("first-row-typo.csv {by_number}"), "line 1"),
        ("bare-u.csv", "or that of something else"),
        ("bad-u-of-t.csv", "#REF!"),
        ("millikelvin.csv", "`50 mK`"),
        (&format!("tabs-with-gaps.txt {on_tabs}"), "temperature"),
        ("input.tex", "another file"),
        ("thermoml-evaluated.xml", "not a measurement"),
        ("heavy-water-label.csv", "--model heavy-water"),
        ("prose-with-maths.rst", "no table"),
    ] {
        validate(arguments).refuses(&[words]);
    }
    on("reduce", "bad-u-of-h.csv --diameter 0.364mm").refuses(&["line 2, column 3", "0.O5"]);
}

#[test]
fn an_audit_reads_as_validate_does() {
    on("audit", "salinity-percent.csv").exits(0);
    let result = on("audit", "blank-line-audit.csv").exits(1).json();
    assert_eq!(result["tables"][0]["rows"], 4);
    assert_eq!(result["findings"].as_array().unwrap().len(), 1);
}

#[test]
fn a_table_that_is_shown_can_then_be_read_by_flags() {
    for (file, shown, flags, rows) in [
        ("short-names.csv", "72.9", "--column sigma=3", 3),
        (
            "scale-column.csv",
            "0.0719",
            "--temperature 25C --column sigma=gamma",
            2,
        ),
        (
            "pt.csv",
            "72,70",
            "--column sigma=2 --column uncertainty=3",
            2,
        ),
        (
            "preamble-temperature.txt",
            "| SFT [mN/m]",
            "--temperature 22.4C",
            3,
        ),
        (
            "surf.xvg",
            "1391.2",
            "--column sigma=2 --temperature 300K --sigma-unit '5e-5 N/m'",
            3,
        ),
    ] {
        validate(file).refuses(&[shown]);
        let run = validate(&format!("{file} {flags}"));
        assert_eq!(run.json()["counts"]["rows"], rows, "{file}");
    }
}

#[test]
fn a_folder_gives_every_table_once_and_no_report_of_ours() {
    let sandbox = Sandbox::new();
    let table = |sigma: f64| format!("t (C)  sigma (mN/m)\n25  {sigma}\n");
    sandbox
        .write("d/a.csv", table(72.0))
        .write("d/copy.csv", table(72.0));
    sandbox
        .write("d/b.prn", table(60.0))
        .write("d/may/c", table(71.9));
    for arguments in ["d --out d", "d --out d/report --plot-format png", "d"] {
        let result = sandbox
            .run(&format!("validate {arguments} --format json"))
            .exits(1)
            .json();
        assert_eq!(column(&result, "sigma"), [72.0, 60.0, 71.9]);
        assert!(has_note(&result, "same-file"));
    }
    run(sandbox.read("d/report.md"), "").refuses(&["a report of tensio"]);
}
