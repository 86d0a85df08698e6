//! What a laboratory's record says, and what it leaves out.

use serde_json::{Value, json};

use super::{laboratory, validate};
use crate::support::{Sandbox, assert_near};

fn markdown(text: &str, flags: &str) -> String {
    let sandbox = Sandbox::new();
    (sandbox
        .write("a.csv", text)
        .run(&format!("validate a.csv --format markdown {flags}")))
    .stdout
}

#[test]
fn a_logbook_says_whether_its_latest_check_passes() {
    let run = laboratory().run("validate old-failure.csv --tolerance 1 --format json");
    assert_eq!(
        run.exits(1).json()["latest"],
        json!({"date": "2026-09-07", "passed": true})
    );
    let header = "Date,t (C),sigma (mN/m)\n";
    let latest_first = format!("{header}2026-05-01,20,70.0\n2026-01-01,20,72.7\n");
    let json = validate(&latest_first, "--allow-outside 1").exits(0).json();
    assert_eq!(
        json["latest"],
        json!({"date": "2026-05-01", "passed": false})
    );
    let undated = format!("{header}2026-01-01,20,72.7\n,20,70.0\n");
    assert_eq!(validate(&undated, "").json()["latest"], Value::Null);
}

#[test]
fn the_text_of_a_file_reaches_its_record_but_no_path_does() {
    let text = "Instrument: K-9\nFile: C:\\Users\\someone\\a.csv\n\n\
        Water lot,Plate,Shelf,t (C),sigma (mN/m)\n240093,17,3-4/1,20,72.7\n240093,P2,3-4/1,20,72.8\n";
    let record = markdown(text, "");
    for words in ["K-9", "240093", "P2", "3-4/1"] {
        assert!(record.contains(words), "{words}: {record}");
    }
    assert!(!record.contains("someone"));
}

#[test]
fn a_record_gives_no_advice_and_each_row_one_result() {
    let text = "t (C),sigma (mN/m),U (mN/m)\n20,73.5,0.1\n20,72.7,\n500,1,0.1\n";
    let record = markdown(text, "--tolerance 1 --allow-partial");
    assert!(record.contains("FAIL: in guard band") && record.contains("SHA-256"));
    for words in ["conditional", "give --", "Vinš"] {
        assert!(!record.contains(words), "{words}: {record}");
    }
}

#[test]
fn only_the_scatter_averages_out_in_the_mean_deviation() {
    let text = "t (C),sigma (mN/m),U (mN/m)\n25,71.9,0.2\n25,72.0,0.2\n25,72.1,0.2\n";
    // Tables give t = 4.303 for two degrees of freedom, and s is 0.1.
    let expected = (0.2_f64 * 0.2 + 0.36 * 0.36 + 4.303 * 4.303 * 0.01 / 3.0).sqrt();
    assert_near(
        &validate(text, "").json()["bias_uncertainty"],
        expected,
        1e-4,
    );
}
