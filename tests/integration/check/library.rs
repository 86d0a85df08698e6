//! `check DIR` and `check --each`.

use serde_json::json;

use super::{OIL, SULFUR_DIOXIDE, failing, find};
use crate::support::{Sandbox, assert_near, warns};

/// A form that leaves its Tc and its range to the rows.
const FORM: &str =
    "substance = 'liquid'\nformula = 'B * tau * (tau + c)'\nparameters = { B = 50, c = 1 }";

fn each(rows: &str) -> crate::support::Run {
    let sandbox = Sandbox::new();
    sandbox.write("form.toml", FORM).write("rows.csv", rows);
    sandbox.run("check form.toml --each rows.csv --format json")
}

#[test]
fn a_bad_file_in_a_folder_fails_and_the_rest_still_run() {
    let sandbox = Sandbox::new();
    sandbox
        .write("models/broken.toml", "substance = 'water'\nformula = '1 +'")
        .write("models/oil.TOML", OIL)
        .write("models/so2.toml", SULFUR_DIOXIDE)
        .write("models/.hidden.toml", "x")
        .write("models/notes.txt", "x")
        .write("models/old/a.toml", "x");
    let json = sandbox.run("check models --format json").exits(1).json();
    assert_eq!(
        failing(&json),
        [
            "broken/definition",
            "a/definition",
            "so2/positive",
            "so2/decreasing"
        ]
    );
    assert_eq!(find(&json, "broken/definition")["failures"][0]["line"], 2);
    assert_eq!(find(&json, "oil/positive")["status"], "pass");
    sandbox
        .write("empty/notes.txt", "x")
        .run("check empty")
        .refuses(&["no model file"]);
    // That a file can be read is no pass.
    sandbox
        .write("one/oil.toml", OIL)
        .run("check one --from 500K")
        .exits(1);
}

#[test]
fn several_bad_files_are_all_named() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.toml", "x")
        .write("b.toml", "substance = 'water'");
    let run = sandbox.run("check a.toml water b.toml absent.toml");
    run.refuses(&["a.toml, line 1", "b.toml, line 1", "absent.toml"]);
}

#[test]
fn each_row_replaces_what_it_gives_and_keeps_the_rest() {
    let rows = "id,substance,B,c,Tc,Tmin,Tmax,CAS\n\
                sound,,60,0.5,500,200,,1\n\
                ,negative,100,-0.1,400,200,,2\n\
                short,,100,-0.1,400,200,300,3\n\
                own,,,,450,250,,4\n";
    let json = each(rows).exits(1).json();
    assert_eq!(failing(&json), ["negative/positive", "negative/decreasing"]);
    assert_near(
        &find(&json, "negative/positive")["failures"][0]["size"],
        0.25,
        1e-6,
    );
    assert_eq!(
        find(&json, "short/positive")["range"],
        json!([200.0, 300.0])
    );
    assert_eq!(find(&json, "own/positive")["range"], json!([250.0, 450.0]));
    assert!(warns(&json, "not read: `CAS`"));
}

#[test]
fn a_table_reads_alike_however_it_was_saved() {
    for rows in [
        "ID,B,c,Tc,Tmin\nx y,100,-0.1,400,200\n",
        "\u{feff}My fluids\r\n\r\nid;B;c;Tc (K);Tmin / °C\r\nx y;100;-0,1;400;-73,15\r\n",
        "# a comment\nid\tB\tc\tTc\ttmin_K\tTmax\nx y\t1e2\t−0.1\t400 K\t200\n",
        "| id | B | c | Tc | Tmin |\n|--|--|--|--|--|\n| x y | 100 | -0.1 | 400 | 200 |\n",
    ] {
        let json = each(rows).exits(1).json();
        let check = find(&json, "x y/positive");
        assert_eq!(check["range"], json!([200.0, 400.0]), "{rows}");
        assert_near(&check["failures"][0]["size"], 0.25, 1e-6);
    }
}

#[test]
fn a_bad_row_fails_at_its_line_and_the_rest_still_run() {
    for (row, cause) in [
        ("bad,n/a,1,400,200,", "not a finite number"),
        ("bad,50,1,,200,", "critical temperature"),
        ("bad,50,1,400,,", "lowest temperature"),
        ("bad,50,1,400,300,250", "reversed"),
        ("bad,50,1,-4,200,", "not above the lowest"),
        ("bad,50,5,1,400,200,300", "7 cells"),
        ("bad,1,400,200,300", "5 cells"),
    ] {
        let json = each(&format!("id,B,c,Tc,Tmin,Tmax\n{row}\ngood,50,1,400,200,\n"))
            .exits(1)
            .json();
        assert_eq!(failing(&json), ["bad/definition"], "{row}");
        let failure = &find(&json, "bad/definition")["failures"][0];
        assert_eq!(
            (&failure["file"], &failure["line"]),
            (&"rows.csv".into(), &2.into())
        );
        assert!(
            failure["message"].as_str().unwrap().contains(cause),
            "{failure}"
        );
        assert_eq!(find(&json, "good/positive")["status"], "pass");
    }
}

#[test]
fn a_header_that_would_leave_a_constant_unread_is_refused() {
    each("id,B,C,Tc,Tmin\na,50,-0.1,400,200\n").refuses(&["`C` looks like `c`"]);
    each("id,B (N/m),c,Tc,Tmin\na,50,1,400,200\n").refuses(&["looks like `B`"]);
    each("id,B,c,Tc,T_min\na,50,1,400,200\n").refuses(&["looks like `Tmin`"]);
    each("id,B,B,Tc,Tmin\na,50,1,400,200\n").refuses(&["same value"]);
    each("id,x,y\na,50,1\n").refuses(&["no column", "Tc, B, c"]);
    each("id,B,c\n").refuses(&["no rows"]);
    let json = each("id,B,slope,Tc,Tmin\na,50,-0.1,400,200\n")
        .exits(0)
        .json();
    assert!(warns(&json, "no column gives `c`"));
}

#[test]
fn a_range_that_ends_at_tc_follows_the_tc_of_each_row() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.toml", SULFUR_DIOXIDE)
        .write("rows.csv", "id,Tc\na,600\na,300\n");
    let json = sandbox
        .run("check m.toml --each rows.csv --format json")
        .exits(1)
        .json();
    assert_eq!(find(&json, "a/positive")["range"], json!([200.0, 600.0]));
    assert_eq!(find(&json, "a#2/positive")["status"], "fail");
    sandbox.write("m.toml", SULFUR_DIOXIDE.replace("a0 *", "a9 *"));
    sandbox
        .run("check m.toml --each rows.csv")
        .refuses(&["m.toml, line 3", "a9"]);
    sandbox
        .run("check water heavy-water --each rows.csv")
        .refuses(&["exactly one"]);
}

#[test]
fn rows_of_a_known_liquid_meet_its_recommended_values_and_not_the_table_of_the_model() {
    let sandbox = Sandbox::new();
    let rows = "id,substance,B,b,mu\nnear,water,235.9,-0.625,1.256\nfar,water,245,-0.625,1.256\nd2o,D2O,238,-0.639,1.25\nother,ethanol,50,,\n";
    sandbox.write("rows.csv", rows);
    let json = sandbox
        .run("check water --each rows.csv --format json")
        .exits(1)
        .json();
    assert_eq!(failing(&json), ["far/uncertainty", "other/definition"]);
    assert_near(
        &find(&json, "d2o/uncertainty")["statistics"]["rms"],
        0.047032,
        5e-7,
    );
}

#[test]
fn another_liquid_does_not_silently_start_at_the_triple_point_of_water() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "rows.csv",
        "substance,Tc,B,mu\nethanol,514.71,50,1.1\nargon,150.687,37,1.25\n",
    );
    let json = sandbox
        .run("check ferguson --each rows.csv --format json")
        .exits(1)
        .json();
    assert_eq!(failing(&json), ["ethanol/definition", "argon/definition"]);
}

#[test]
fn another_liquid_keeps_no_constant_of_a_built_in_model() {
    for (rows, code) in [
        ("B,mu\nx,500,200,50,1.2", 0),
        ("B,mu\nx,500,200,,", 1),
        ("B,exponent\nx,500,200,50,-1.2", 1),
    ] {
        (Sandbox::new().write("rows.csv", format!("substance,Tc,Tmin,{rows}\n")))
            .run("check ferguson --each rows.csv")
            .exits(code);
    }
}

#[test]
fn many_models_give_a_summary_and_only_the_failures() {
    let long = "1,1,2,2-tetrafluoroethyl 2,2,2-trifluoroethyl ether, as measured by the second of two methods";
    let mut rows = format!("id,B,c,Tc,Tmin\n\"{long}\",100,-0.1,400,200\n");
    rows.extend((0..60).map(|i| format!("sound-{i},50,1,{},200\n", 400 + i)));
    let sandbox = Sandbox::new();
    sandbox.write("form.toml", FORM).write("rows.csv", rows);
    let text = sandbox
        .run("check form.toml --each rows.csv --out out")
        .exits(1)
        .stdout;
    assert!(
        text.contains(&format!("{long}/positive")) && text.contains("0.25 mN/m"),
        "{text}"
    );
    assert!(
        text.lines().count() < 30 && !text.contains("sound-"),
        "{text}"
    );
    assert!(!sandbox.read("out/report.md").contains("sound-"));
    let files = std::fs::read_dir(sandbox.path("out")).unwrap();
    let plots = files.filter(|file| file.as_ref().unwrap().path().extension().unwrap() == "svg");
    assert_eq!(plots.count(), 1);
    let junit = sandbox
        .run("check form.toml --each rows.csv --format junit")
        .stdout;
    assert!(junit.contains("sound-59/positive"));
}

#[test]
fn the_rows_of_each_can_be_pointed_to() {
    let sandbox = Sandbox::new();
    let constants = "id,kind,Tc,B\nsound,a,500,50\nnegative,b,500,-50\n";
    sandbox
        .write("form.toml", FORM)
        .write("rows.csv", constants);
    sandbox.write(
        "two.csv",
        format!("T (K),p (kPa)\n300,3.5\n310,6.2\n\n{constants}"),
    );
    let page = constants.replace(',', "<td>").replace('\n', "\n<tr><td>");
    sandbox.write("rows.html", format!("<table><tr><td>{page}</table>"));
    let ids = |arguments: &str| {
        let json = sandbox
            .run(&format!("check form.toml --each {arguments} --format json"))
            .json();
        let checks = json["checks"].as_array().unwrap().iter();
        let ids = checks.filter_map(|check| check["id"].as_str()?.strip_suffix("/definition"));
        Vec::from_iter(ids).join(" ")
    };
    assert_eq!(ids("rows.html"), "sound negative");
    assert_eq!(ids("two.csv --table 2"), "sound negative");
    assert_eq!(ids("rows.csv --cells A1:D2"), "sound");
    assert_eq!(ids("rows.csv --where kind=B"), "negative");
    sandbox
        .run("check form.toml --each rows.csv --where kind=c")
        .refuses(&["no row has `kind=c`"]);
    sandbox
        .run("check form.toml --each two.csv --table 1")
        .refuses(&["no column is named"]);
}

#[test]
fn a_row_that_lost_a_cell_fails_however_the_table_is_chosen() {
    let sandbox = Sandbox::new();
    let rows = "id,Tmin,Tc,B,c\nsound,200,500,50,1\nempty,200,500,60,\nshort,200,500,1\nlast,200,500,50,1\n";
    sandbox.write("form.toml", FORM).write("rows.csv", rows);
    for flags in ["", "--table 1", "--cells A1:E5"] {
        let json = sandbox
            .run(&format!(
                "check form.toml --each rows.csv --format json {flags}"
            ))
            .exits(1)
            .json();
        assert_eq!(failing(&json), ["short/definition"], "{flags}");
    }
}
