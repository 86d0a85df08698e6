//! The flags that point into a file, folders, and what a result says of the columns.

use serde_json::json;
use tensio::{Measurements, Model};

use super::{assert_standard_rows, column, has_note, read, run, warns};
use crate::support::{Sandbox, assert_near};

const TWO: &str =
    "Run 4\nt (°C),σ (mN/m),,t (°C),γ (mN/m),U\n20,60,,-5.5,76.41,0.2\n,,,25,71.97,0.1\n";

#[test]
fn a_table_is_chosen_by_its_number_its_cells_or_its_columns() {
    run(TWO, "").refuses(&["2 tables"]);
    for flags in [
        "--table 2",
        "--cells D2:F4",
        "--cells D:F",
        "--cells D3:F4 --column temperature=1 --column sigma=2 --column uncertainty=3 --temperature-unit C",
        "--column temperature=4 --column sigma=5",
    ] {
        assert_eq!(
            column(&assert_standard_rows(TWO, flags), "line"),
            [3.0, 4.0],
            "{flags}"
        );
    }
    run(TWO, "--table 3").refuses(&["no table 3", "table 2, "]);
    run(TWO, "--cells H1:K9").refuses(&["H1:K9"]);
    run(TWO.replace("71.97", "7x"), "--cells D2:F4").refuses(&["line 4, column 5"]);
}

#[test]
fn conditions_on_one_column_are_alternatives_and_on_two_must_both_hold() {
    let text = "Liquid,Run,T (K),σ (mN/m)\nWater,1,300,71\nWATER,2.0,300,72\nWater,3,300,73\nOil,2,300,n.b.\n";
    assert_eq!(
        column(
            &read(text, "--where liquid=water --where Run=2 --where 2=3"),
            "sigma"
        ),
        [72.0, 73.0]
    );
    run(text, "--where Liquid=milk").refuses(&["no row has", "`Oil`"]);
    run(text, "--where Fluid=water").refuses(&["no column `Fluid`", "| Liquid |"]);
}

#[test]
fn a_given_temperature_serves_only_rows_that_have_none() {
    let result = read(
        "t (C),σ (mN/m)\n20,72.7\n,72\nMean,72.35\n",
        "--temperature 25C",
    );
    assert_eq!(column(&result, "temperature"), [293.15, 298.15]);
    run("Run,σ (mN/m)\n1,72\n2,7x.1\n", "--temperature 25C").refuses(&["line 3, column 2"]);
}

#[test]
fn replicates_are_listed_by_number_or_by_name() {
    let text = "t (C),a,b,c\n20,72.7,72.8,\n25,71.9,72,72.1\n";
    for list in ["2,3,4", "a,b,c"] {
        let result = read(text, &format!("--column sigma={list}"));
        assert_eq!(column(&result, "sigma"), [72.7, 72.8, 71.9, 72.0, 72.1]);
    }
    run(
        "t (C),a (mN/m),b (N/m)\n20,72.7,0.0727\n",
        "--column sigma=2,3",
    )
    .refuses(&["one unit"]);
}

/// t for 95 % and 24 degrees of freedom is 2.0639, as in any table of it.
#[test]
fn a_count_turns_a_standard_deviation_into_the_uncertainty_of_the_mean() {
    let text =
        |heading: &str, count: &str| format!("t (C),σ (mN/m),{heading},n\n20,72.7,0.5,{count}\n");
    for (heading, expected) in [("SD", 0.206_39), ("SEM", 1.031_95)] {
        let result = read(text(heading, "25"), "");
        assert_near(&result["rows"][0]["uncertainty"], expected, 1e-5);
    }
    let numbered = read("n,t (C),σ (mN/m),SD\n4,20,72.7,0.5\n5,25,72,0.5\n", "");
    assert_eq!(column(&numbered, "uncertainty"), [1.0, 1.0]);
    let single = read(text("SD", "25"), "--column count=none");
    assert_eq!(column(&single, "uncertainty"), [1.0]);
    run(text("SD", "1"), "").refuses(&["line 2, column 4"]);
    run(text("U", "25"), "--column count=n").refuses(&["standard deviation"]);
}

#[test]
fn a_question_shows_the_table_and_fits_on_a_screen() {
    let wide = |cell: fn(usize) -> String| Vec::from_iter((0..60).map(cell)).join(",") + "\n";
    let wide = wide(|i| format!("channel {i}")) + &wide(|i| format!("{i}.5")).repeat(50);
    for (text, cell, flag) in [
        (
            "9,764.1,-5.5,2\n9,719.7,25,1\n",
            "764.1",
            "--column temperature=N",
        ),
        ("t (C),sigma\n25,720\n", "720", "--sigma-unit"),
        ("t (C),S,sigma (mN/m)\n25,35,73\n", "35", "--salinity-unit"),
        ("t (C),sigma (mN/m),s\n25,72,0.05\n", "0.05", "--column"),
        ("t (C),pH,Ring\n20,7000,72.7\n", "Ring", "--column sigma=N"),
        (
            "Run,σ at 20 °C (mN/m)\n1,72.7\n",
            "72.7",
            "--temperature 20C",
        ),
        (&wide, "channel 1", "--column sigma=N"),
    ] {
        let stderr = run(text, "").exits(2).stderr;
        let mut rows = stderr.lines().filter(|line| line.contains(" | "));
        assert!(
            rows.any(|row| row.contains(cell)) && stderr.contains(flag),
            "{stderr}"
        );
        assert!(stderr.lines().count() < 24, "{stderr}");
    }
}

#[test]
fn a_folder_gives_its_data_files_in_name_order_and_like_warnings_are_gathered() {
    let sandbox = Sandbox::new();
    for (name, sigma) in [("c.txt", 73), ("a.csv", 71), ("b.CSV", 72)] {
        sandbox.write(
            &format!("runs/{name}"),
            format!("t (C),σ (mN/m),SD\n25,{sigma},1\n"),
        );
    }
    sandbox
        .write("runs/photo.png", b"\x89PNG\r\n\x1a\n")
        .write("runs/.DS_Store", "")
        .write("runs/~$a.xlsx", "");
    let result = sandbox.run("validate runs/ --format json").json();
    assert_eq!(column(&result, "sigma"), [71.0, 72.0, 73.0]);
    assert_eq!(result["files"][0]["name"], "runs/a.csv");
    let warnings = result["warnings"].as_array().unwrap();
    assert!(has_note(&result, "not-data-files") && warns(&result, "photo.png"));
    let doubled = warnings
        .iter()
        .filter(|warning| warning.as_str().unwrap().contains("doubled"));
    assert_eq!(doubled.count(), 1);
    assert!(warns(&result, "likewise runs/b.CSV, runs/c.txt"));
}

#[test]
fn every_column_is_listed_as_read_or_not() {
    let text = "t (°C),pH,γ (N/m)\n25,7,0.072\n";
    let columns = json!([
        {"number": 1, "heading": "t (°C)", "role": "temperature", "unit": "°C"},
        {"number": 2, "heading": "pH", "role": null, "unit": null},
        {"number": 3, "heading": "γ (N/m)", "role": "sigma", "unit": "N/m"},
    ]);
    assert_eq!(read(text, "")["files"][0]["columns"], columns);
    let shown = Sandbox::new()
        .write("a.csv", text)
        .run("validate a.csv")
        .stdout;
    assert!(
        shown.contains("γ (N/m)") && shown.contains("Not read"),
        "{shown}"
    );
}

#[test]
fn columns_in_memory_are_read_as_those_of_a_file() {
    let water = Model::builtin("water").unwrap();
    let columns = [
        ("Temp (°F)", ["77", "86"]),
        ("σ lit (mN/m)", ["72", "71"]),
        ("σ (dyn/cm)", ["60", ""]),
    ];
    let data = Measurements::from_columns(columns, &water).unwrap();
    assert_eq!(
        (data.temperatures(), data.sigmas()),
        (&[298.15][..], &[60.0][..])
    );
    assert!(data.warnings()[0].contains("line 3: skipped"));
    let ragged = [("T (K)", vec![300.0, 310.0]), ("σ (mN/m)", vec![71.7])];
    assert!(Measurements::from_columns(ragged, &water).is_err());
}

#[test]
fn a_salinity_is_not_ignored_for_a_model_that_takes_none() {
    let salty = "t (C),S (g/kg),σ (mN/m)\n25,35,73\n";
    run(salty, "--model water").refuses(&["line 2", "--column salinity=none"]);
}

#[test]
fn eval_says_which_column_it_read() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .write("a.csv", "t (°C),pH\n25,7\n")
        .run("eval water --data a.csv");
    assert!(
        run.stdout
            .contains("temperature is `t (°C)`. Not read: `pH`."),
        "{run:?}"
    );
}
