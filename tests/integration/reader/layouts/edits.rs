//! No bad row can hide: harmless edits of a failing file leave the same rows failing.

use serde_json::Value;
use tensio::{Measurements, Model, Validation};

use super::page::{Cells, Page, Table};
use super::write::{in_some_format, separated};
use super::{Dice, seeds};
use crate::reader::workbooks::workbook;
use crate::support::Sandbox;

/// t in °C, and σ in mN/m from Table 1 of IAPWS R1-76(2014).
const WATER: [(u32, f64); 8] = [
    (10, 74.22),
    (15, 73.49),
    (20, 72.74),
    (25, 71.97),
    (30, 71.19),
    (35, 70.40),
    (40, 69.60),
    (50, 67.94),
];
/// Labels that look like headings, units, totals, numbers, errors and markup.
const LABELS: &str = "A|C|K|F|T|t|S|U|σ|h|°C|mN/m|STD|SD|Mean|Total|max|sum of 3|T (K)|t (°C)|σ (mN/m)|\
    Temperature|Surface tension|set|slope|Table 2|Run 2|Note:|1|3|20|72.5|1,5|-|n/a||#N/A|#12|\
    a, b|a; b|5\" tube|=1+1|<b>|* twice|\\hline|continued|lit.|25 C|温度|+-|±9";
const NOTES: [&[&str]; 9] = [
    &["new needle"],
    &["Day 2", "new needle"],
    &["measured in mN/m", "see log"],
    &["Temperature drifted", "Surface tension too"],
    &["Literature values follow later"],
    &["Table 2"],
    &["# stirred for 20 minutes"],
    &["Mean", "", "71.5"],
    &["checked", "by", "the", "second", "operator"],
];
const OTHER_COLUMNS: [[&str; 2]; 6] = [
    ["pH", "7.0"],
    ["Density (kg/m3)", "997.0"],
    ["p (kPa)", "101.3"],
    ["U_F", "121.0"],
    ["Time (s)", "70"],
    ["Remark", "fine"],
];
const OTHER_TABLES: [[[&str; 2]; 3]; 3] = [
    [
        ["mass (mg)", "force (mN)"],
        ["500", "4.903"],
        ["1000", "9.807"],
    ],
    [
        ["t (°C)", "Viscosity (mPa s)"],
        ["20", "1.002"],
        ["30", "0.797"],
    ],
    [
        ["slope", "intercept"],
        ["-0.155", "75.82"],
        ["-0.156", "75.84"],
    ],
];

/// A table with a column of labels, and the σ of its rows that are far off.
struct Failing {
    rows: Cells,
    bad: Vec<f64>,
}

fn cells(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| (*text).to_owned()).collect()
}

fn any_label(dice: &mut Dice) -> String {
    let letters = Vec::from_iter("abCKTSUσ °/()[]0123456789.,;:-+*'\"|&_#%!".chars());
    match dice.one_in(4) {
        true => (0..dice.below(8)).map(|_| dice.pick(&letters)).collect(),
        false => dice.pick(&Vec::from_iter(LABELS.split('|'))).to_owned(),
    }
}

fn failing(dice: &mut Dice) -> Failing {
    let (count, place) = (2 + dice.below(7), dice.pick(&[0, 0, 1, 3]));
    let (surely_bad, heading) = (
        dice.below(count),
        dice.pick(&["set", "Sample", "Run", "id"]),
    );
    let line = |label: &str, mut line: Vec<String>| {
        line.insert(place, label.to_owned());
        line
    };
    let mut rows = vec![line(heading, cells(&["t (°C)", "σ (mN/m)", "U (mN/m)"]))];
    let mut bad = Vec::new();
    for (index, (t, sigma)) in WATER.into_iter().take(count).enumerate() {
        let is_bad = index == surely_bad || dice.one_in(5);
        let error = if is_bad {
            dice.pick(&[-40.0, -7.0, 2.0])
        } else {
            0.0
        };
        let sigma = format!("{:.2}", sigma + error);
        bad.extend(is_bad.then(|| sigma.parse::<f64>().unwrap()));
        rows.push(line(
            &any_label(dice),
            cells(&[&t.to_string(), &sigma, "0.1"]),
        ));
    }
    Failing { rows, bad }
}

fn add_blank_lines(rows: &mut Cells, dice: &mut Dice) {
    for _ in 0..dice.below(5) {
        rows.insert(dice.below(rows.len() + 1), Vec::new());
    }
}

/// Text with one of the usual separators. Its blank lines are empty, or hold only separators.
fn delimited(rows: &Cells, dice: &mut Dice) -> String {
    let (separator, mark) = dice.pick(&[(",", "."), (";", ","), ("\t", ".")]);
    let text = separated(rows, separator, mark);
    let is_bare = dice.one_in(2);
    let lines = text.lines().map(
        |line| match is_bare && line.replace(separator, "").is_empty() {
            true => "\n".to_owned(),
            false => format!("{line}\n"),
        },
    );
    lines.collect()
}

/// The σ of each failing row, or the refusal.
fn failures(bytes: &[u8], sandbox: &Sandbox, water: &Model) -> Result<Vec<f64>, String> {
    let path = sandbox.write("data", bytes).path("data");
    let result =
        Measurements::read([path], water).and_then(|data| Validation::against(water).run(data));
    let report = serde_json::to_value(result.map_err(|error| error.to_string())?).unwrap();
    let rows = report["rows"].as_array().unwrap().iter();
    let failed = rows.filter(|row| row["verdict"] == "fail");
    Ok(failed.map(|row| row["sigma"].as_f64().unwrap()).collect())
}

#[test]
fn blank_lines_and_labels_change_nothing() {
    let (sandbox, water) = (Sandbox::new(), Model::builtin("water").unwrap());
    let mut faults = Vec::new();
    for seed in seeds() {
        let dice = &mut Dice(seed);
        let Failing { mut rows, bad } = failing(dice);
        add_blank_lines(&mut rows, dice);
        let text = delimited(&rows, dice);
        // The writer of workbooks knows no quotes and no escapes.
        let is_plain = !rows.concat().concat().contains([',', '&', '<', '#']);
        let bytes = match is_plain && dice.one_in(3) {
            true => workbook(&[(
                "Data",
                &Vec::from_iter(rows.iter().map(|row| row.join(","))).join("\n"),
            )]),
            false => text.clone().into_bytes(),
        };
        let found = failures(&bytes, &sandbox, &water);
        if found.as_ref() != Ok(&bad) {
            faults.push(format!("seed {seed}:\n{text}{found:?} for {bad:?}"));
        }
    }
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults.join("\n\n")
    );
}

#[test]
fn nor_do_they_under_headings_that_are_not_known() {
    let sandbox = Sandbox::new();
    for seed in seeds().step_by(5) {
        let dice = &mut Dice(seed);
        let Failing { mut rows, bad } = failing(dice);
        for (known, unknown) in [("t (°C)", "ph"), ("σ (mN/m)", "jy"), ("U (mN/m)", "dz")] {
            rows[0]
                .iter_mut()
                .for_each(|cell| *cell = cell.replace(known, unknown));
        }
        add_blank_lines(&mut rows, dice);
        let text = delimited(&rows, dice);
        let flags =
            "--column temperature=ph --column sigma=jy --temperature-unit C --sigma-unit mN/m";
        let run = sandbox
            .write("a", &text)
            .run(&format!("validate a --format json {flags}"));
        assert_eq!(run.code, 1, "{text}{}", run.stderr);
        assert_eq!(run.json()["counts"]["failed"], bad.len(), "{text}");
    }
}

fn edited(mut rows: Cells, dice: &mut Dice) -> Page {
    // The writers of the other formats escape nothing, and a leading mark would make a comment.
    for row in &mut rows {
        row.iter_mut()
            .for_each(|cell| cell.retain(|c| !",%&|<\\\"".contains(c)));
        row[0] = row[0].trim_start_matches(['#', '!', '/', ' ']).to_owned();
    }
    for _ in 0..dice.below(3) {
        let ([heading, value], place) = (dice.pick(&OTHER_COLUMNS), dice.below(rows[0].len() + 1));
        for (index, row) in rows.iter_mut().enumerate() {
            row.insert(place, if index == 0 { heading } else { value }.to_owned());
        }
    }
    for _ in 0..dice.below(3) {
        rows.insert(dice.below(rows.len() + 1), cells(dice.pick(&NOTES)));
    }
    add_blank_lines(&mut rows, dice);
    let width = rows.iter().map(Vec::len).max().unwrap();
    rows.iter_mut()
        .for_each(|row| row.resize(width, String::new()));
    let mut tables = vec![Table {
        rows,
        ..Table::default()
    }];
    for _ in 0..dice.below(3) {
        let other = Table {
            rows: dice.pick(&OTHER_TABLES).map(|row| cells(&row)).into(),
            is_beside: dice.one_in(4),
            ..Table::default()
        };
        tables.insert(dice.below(tables.len() + 1), other);
    }
    Page {
        tables,
        known: Vec::new(),
        is_ambiguous: false,
    }
}

#[test]
fn notes_columns_tables_and_formats_hide_no_bad_row() {
    let (sandbox, water) = (Sandbox::new(), Model::builtin("water").unwrap());
    let (mut refused, mut faults) = (0, Vec::new());
    for seed in seeds() {
        let dice = &mut Dice(seed);
        let Failing { rows, bad } = failing(dice);
        let (bytes, shown) = in_some_format(&edited(rows, dice), dice);
        match failures(&bytes, &sandbox, &water) {
            Ok(found) if found == bad => {}
            Ok(found) => faults.push(format!("seed {seed}:\n{shown}{found:?} for {bad:?}")),
            Err(_) => refused += 1,
        }
    }
    println!(
        "{} files: {refused} refused, {} wrong",
        seeds().count(),
        faults.len()
    );
    assert!(
        faults.is_empty(),
        "{} faults\n{}",
        faults.len(),
        faults.join("\n\n")
    );
    // A reader that refused every file would never be wrong.
    assert!(refused < seeds().count() / 2, "{refused} refused");
}

#[test]
fn every_command_gets_the_same_rows() {
    let sandbox = Sandbox::new();
    for seed in 0..12 {
        let dice = &mut Dice(seed);
        let mut rows = failing(dice).rows;
        let count = rows.len() - 1;
        add_blank_lines(&mut rows, dice);
        rows.insert(1 + dice.below(rows.len()), cells(&["new needle"]));
        let text = delimited(&rows, dice).replacen("set", "Sample", 1);
        sandbox.write("a", &text).write(
            "rise",
            text.replacen("σ (mN/m)", "h (mm)", 1)
                .replacen("U (mN/m)", "U(h) (mm)", 1),
        );
        for (command, pointer) in [
            ("validate a", "/rows"),
            ("eval water --data a", "/points"),
            ("audit a", "/tables/0/rows"),
            ("conform water --values a", "/answered"),
            ("compare water ferguson --data a", "/rows/total"),
            ("fit ferguson --fix mu --data a", "/rows"),
            ("reduce rise --diameter 0.4mm", "/rows"),
        ] {
            let result = sandbox.run(&format!("{command} --format json")).json();
            let found = result.pointer(pointer).unwrap();
            let length = found
                .as_array()
                .map_or(found.clone(), |rows| Value::from(rows.len()));
            assert_eq!(length, count, "{command}\n{text}");
        }
    }
}
