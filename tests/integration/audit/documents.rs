//! The IAPWS documents as character recognition left them, and tables as their owners saved them.

use serde_json::Value;

use super::{brief, findings};
use crate::support::{Run, shared, tensio};

fn run(name: &str, flags: &str) -> Run {
    tensio(&format!(
        "audit '{}' --format json {flags}",
        shared(name).display()
    ))
}

fn rows(json: &Value) -> Vec<&Value> {
    json["tables"]
        .as_array()
        .unwrap()
        .iter()
        .map(|table| &table["rows"])
        .collect()
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn the_water_release_is_sound() {
    let json = run("sources/iapws-r1-76-water.txt", "").exits(0).json();
    assert_eq!(rows(&json), [75]);
    assert_eq!(json["cells_checked"], 300);
    assert_eq!(json["tables"][0]["columns"][2]["checked"], false);
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn the_heavy_water_release_is_flagged_on_its_damaged_lines_and_no_others() {
    let json = run("sources/iapws-r5-85-heavy-water.txt", "--model heavy-water")
        .exits(1)
        .json();
    let mut lines: Vec<u64> = findings(&json)
        .iter()
        .map(|f| f["line"].as_u64().unwrap())
        .collect();
    lines.dedup();
    assert_eq!(
        lines,
        [
            82, 83, 84, 101, 102, 126, 127, 128, 130, 137, 138, 139, 140, 147, 148, 158
        ]
    );
    let brief = brief(&json);
    assert_eq!(brief[0], "82 ambiguous [2,5]");
    let repairs: Vec<&String> = brief
        .iter()
        .filter(|finding| finding.contains('→'))
        .collect();
    assert_eq!(
        repairs,
        [
            "83 unreadable-cell [1] → 50",
            "101 split-row [] → 135 51.90 0.37 51.92 0.02",
            "126 wrong-cell [1] → 210",
            "127 wrong-cell [1] → 215",
            "128 wrong-cell [1] → 220",
            "137 unreadable-cell [1] → 260",
            "138 unreadable-cell [1] → 265",
            "140 missing-cell [2] → 21.01",
            "148 missing-cell [1] → 305",
        ]
    );
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn both_tables_of_the_seawater_guideline_are_sound() {
    let json = run("sources/iapws-g14-19-seawater.txt", "").exits(0).json();
    assert_eq!(json["model"], "seawater");
    assert_eq!(rows(&json), [7, 13]);
    assert_eq!(json["cells_checked"], 4 * 7 + 13 + 164);
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn tables_as_found_agree_with_water() {
    for (name, count) in [
        ("nist-webbook", 38),
        ("us-units", 70),
        ("crc-handbook", 189),
    ] {
        let json = run(&format!("public/as-found/{name}.csv"), "")
            .exits(0)
            .json();
        assert_eq!(rows(&json), [count], "{name}");
        assert_eq!(json["cells_checked"], 2 * count, "{name}");
    }
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn an_older_table_with_no_header_needs_flags_and_is_not_repaired() {
    const NAME: &str = "public/as-found/no-header.csv";
    run(NAME, "").refuses(&[
        "--column temperature=",
        "--column sigma=",
        "--temperature-unit",
        "--sigma-unit",
    ]);
    let flags =
        "--column temperature=1 --column sigma=10 --temperature-unit C --sigma-unit '1e-4 N/m'";
    let json = run(NAME, flags).exits(1).json();
    assert_eq!(rows(&json), [38]);
    assert_eq!(json["tables"][0]["follows_equation"], false);
    assert!(
        findings(&json)
            .iter()
            .all(|finding| finding["suggested"].is_null())
    );
}
