//! Where a table starts and ends, and which of several columns is meant.

use super::{assert_standard_rows, column, has_note, read, run};

const TABLE: &str = "t (°C),sigma (mN/m),U\n-5.5,76.41,0.2\n25,71.97,0.1\n";

fn sigmas(text: &str, flags: &str) -> Vec<f64> {
    column(&read(text, flags), "sigma")
}

#[test]
fn a_table_may_be_turned_split_or_headed_by_several_rows() {
    for text in [
        "t,°C,-5.5,25\nsigma,mN/m,76.41,71.97\nU,mN/m,0.2,0.1\n",
        "Run,A,B\nt (°C),-5.5,25\nsigma (mN/m),76.41,71.97\nU,0.2,0.1\n",
        "t (°C)  -5.5  25\nSurface tension (mN/m)  76.41  71.97\nU  0.2  0.1\n",
        "t (°C),sigma (mN/m),U,,t (°C),sigma (mN/m),U\n-5.5,76.41,0.2,,25,71.97,0.1\n",
        "t/°C  σ/(mN/m)  U  t/°C  σ/(mN/m)  U\n-5.5  76.41  0.2  25  71.97  0.1\n",
        "t (°C),Literature,,This work,\n,σ (mN/m),U,σ (mN/m),U\n-5.5,76.4,0.4,76.41,0.2\n25,72,0.4,71.97,0.1\n",
        "t,Surface tension,\n,value,U\n°C,mN/m,mN/m\n-5.5,76.41,0.2\n25,71.97,0.1\n",
        "t (°C),sigma (mN/m),U\n1,2,3\n-5.5,76.41,0.2\n25,71.97,0.1\n",
        "Surface tension of water\nTeplota (°C)   Povrchové napětí (mN/m)   U\n-5.5   76.41   0.2\n25   71.97   0.1\n",
        "t (°C),,sigma (mN/m),,U\n-5.5,,76.41,,0.2\n25,,71.97,,0.1\n",
        "| $t$ / °C | $\\sigma$ / (mN m<sup>-1</sup>) | U |\n|-|-|-|\n| -5.5 | $76.41$ | 0.2 |\n| 25 | 71.97[^1] | 0.1 |\n",
    ] {
        assert_standard_rows(text, "");
    }
}

#[test]
fn a_fault_in_a_turned_or_split_table_is_placed_as_the_file_has_it() {
    run("t (°C),20,25,30\nsigma (mN/m),72.7,7x,71.2\n", "").refuses(&["line 2, column 3"]);
    run(
        "t (C),σ (mN/m),t (C),σ (mN/m)\n10,74.2,30,71.2\n20,72.7,40,6x\n",
        "",
    )
    .refuses(&["line 3, column 4"]);
}

/// Each has a bad row below something that is no header. To cut the table there would pass the file.
#[test]
fn a_gap_or_a_note_does_not_hide_the_rows_below_it() {
    for between in [
        "",
        "\n",
        "Day 2,new needle",
        "\nDay 2,new needle",
        "measured in mN/m,see log",
        "# temperature, surface tension as before",
        "\nRun 2\nt (°C),sigma (mN/m),U",
    ] {
        let text = format!("{TABLE}{between}\n30,60,0.1\n35,0.07,0.1\n");
        assert_eq!(sigmas(&text, ""), [76.41, 71.97, 60.0, 0.07], "{between}");
    }
}

#[test]
fn another_table_is_left_with_a_warning() {
    for other in [
        "t (°C),Viscosity (mPa s)\n10,1.3\n20,1.0",
        "\nslope,intercept\n-0.155,75.82",
        "\nLiterature\nt (°C),sigma lit (mN/m)\n20,72.74",
    ] {
        let result = assert_standard_rows(format!("{TABLE}{other}\n"), "");
        assert!(has_note(&result, "other-tables"), "{other}");
    }
}

#[test]
fn lines_that_are_rows_and_a_sideways_table_alike_are_refused() {
    let rows = "No,t (°C),σ (mN/m)\n1,20,72.7\n\nT (°C),10,20\nDensity (kg/m3),999.7,998.2\n";
    run(rows, "").refuses(&["line 4", "--cells"]);
    assert_eq!(sigmas(rows, "--cells A1:C2"), [72.7]);
    let beside = "t (°C),σ (mN/m),pH\n20,72.7,7\nmass (mg),force (mN),3\n500,4.9,\n";
    run(beside, "").refuses(&["line 3", "mass (mg)"]);
}

#[test]
fn a_title_can_make_the_same_header_another_table() {
    for title in [
        "Literature values",
        "Table 2. Ethanol",
        "## Ethanol",
        "Ethanol:",
    ] {
        run(format!("{TABLE}\n{title}\n{TABLE}"), "").refuses(&[
            "2 tables",
            "--table 1",
            "table 2, ",
        ]);
    }
    assert_eq!(
        sigmas(&format!("{TABLE}\nTable 1, continued\n{TABLE}"), "").len(),
        4
    );
}

#[test]
fn looked_up_values_are_not_judged_while_the_measured_ones_may_be_elsewhere() {
    run("t (C),σ lit (mN/m),Ring\n20,72.74,60\n", "").refuses(&["`σ lit (mN/m)`", "`Ring`"]);
    run("t (C),σ lit (mN/m)\n20,72.74\n\nt (C),Ring\n20,60\n", "").refuses(&["2 tables"]);
    assert!(has_note(
        &read("t (C),σ lit (mN/m)\n20,72.74\n", ""),
        "not-measured"
    ));
}

#[test]
fn a_table_that_may_hold_more_measurements_is_not_left_out() {
    for header in ["\nt (°C),Run 2", "temperature,drifting"] {
        run(format!("{TABLE}{header}\n30,60\n"), "").refuses(&["2 tables", "--table 1"]);
    }
}

#[test]
fn rival_columns_are_refused_unless_their_headings_settle_it() {
    for header in [
        "t (C),σ (mN/m),Ring (mN/m)",
        "t (C),σ (mN/m),σ Vargaftik (mN/m)",
        "t (C),σ (mN/m),σ exp Vargaftik (mN/m)",
        "t (C),σ raw (mN/m),σ corrected (mN/m)",
        "T (C),T cell (C),σ (mN/m)",
    ] {
        run(format!("{header}\n20,72.7,60\n"), "").refuses(&["more than one column", "--column"]);
    }
    run("t (C),σ Vargaftik (mN/m),σ (N/m)\n20,72.74,0.07279\n", "")
        .refuses(&["more than one column"]);
    for (header, row) in [
        ("t (C),σ (mN/m),σ (N/m)", "20,60,0.06"),
        ("t (C),σ (S/m),σ (mN/m)", "20,72,60"),
        ("t (C),σ (mN/m),Tolerance (mN/m)", "20,60,0.5"),
        ("t (C),σ 1 (mN/m),σ 2 (mN/m),σ mean (mN/m)", "20,59,61,60"),
        ("t,T (C),Lab C,σ (mN/m)", "5,20,7,60"),
        ("Bath temperature (C),T (C),σ (mN/m)", "21,20,60"),
    ] {
        let result = read(format!("{header}\n{row}\n"), "");
        assert_eq!(
            [column(&result, "temperature"), column(&result, "sigma")],
            [[293.15], [60.0]],
            "{header}"
        );
    }
}

#[test]
fn an_uncertainty_goes_with_the_column_that_it_follows() {
    for (header, row, expected) in [
        (
            "t (C),σ lit (mN/m),U,σ (mN/m),U",
            "20,72.7,0.4,60,0.1",
            Some(0.1),
        ),
        (
            "t (C),σ lit (mN/m),U (mN/m),σ (mN/m)",
            "20,72.7,0.4,60",
            None,
        ),
        ("t (C),σ (mN/m),s (mN/m)", "20,60,0.4", Some(0.8)),
        (
            "t (C),σ exp (mN/m),σ lit (mN/m),Δσ exp (mN/m)",
            "20,60,72.7,0.4",
            Some(0.4),
        ),
        ("t (C),U,σ (mN/m)", "20,0.4,60", None),
        ("t (C),σ (mN/m),pH,U", "20,60,7,0.4", None),
        ("t (C),σ (mN/m),pH,U (mN/m)", "20,60,7,0.4", Some(0.4)),
    ] {
        let result = read(format!("{header}\n{row}\n"), "--temperature-uncertainty 0");
        assert_eq!(
            result["rows"][0]["uncertainty"].as_f64(),
            expected,
            "{header}"
        );
    }
}

#[test]
fn a_large_uncertainty_is_absurd_only_beside_those_of_its_own_set() {
    let rows = "t (C),σ (mN/m),U,set\n20,72.7,0.05,a\n25,72,0.05,a\n30,70,2,";
    run(format!("{rows}a\n"), "").refuses(&["line 4", "--column uncertainty=3"]);
    run(format!("{rows}a\n"), "--column uncertainty=3").exits(0);
    run(format!("{rows}b\n"), "").exits(0);
}

#[test]
fn each_of_several_tables_beside_a_sideways_one_stands_alone() {
    let text = "Density (kg/m3),999.0,997.0,995.0,,mass (mg),force (mN),,mass (mg),force (mN)\n\
                t (C),5,15,25,,500,4.903,,500,4.903\n\
                sigma (mN/m),74.95,73.58,72.02,,1000,9.807,,1000,9.807\n";
    assert_eq!(sigmas(text, ""), [74.95, 73.58, 72.02]);
}

#[test]
fn a_long_file_is_read_as_a_short_one_is() {
    let row = format!("300.{0},71.7{0},0.1\n", "0".repeat(250));
    let start = format!("T (K),sigma (mN/m),U\n{}", row.repeat(2200));
    let result = read(format!("{start}T (K),Viscosity (mPa s)\n300,0.85\n"), "");
    assert_eq!(result["counts"]["rows"], 2200);
    assert!(has_note(&result, "other-tables"));
    assert_eq!(
        sigmas(&format!("{start}# lunch\n300,60,0.1\n"), "")[2200],
        60.0
    );
    run(format!("{start}300,60,-1\n"), "").refuses(&["line 2202"]);
}

/// Such a file is split in pieces, on several threads.
#[test]
fn a_file_of_megabytes_keeps_its_lines() {
    let mut text = "set,T (K),sigma (mN/m)\n\"a\nb\",300,71.7\n".to_owned();
    let (mut lines, mut line) = (vec![2.0], 3.0);
    for index in 0..3000 {
        let blanks = index % 3;
        text += &format!("{}a,300.{},71.7\n", "\n".repeat(blanks), "0".repeat(900));
        line += 1.0 + blanks as f64;
        lines.push(line);
    }
    assert_eq!(column(&read(&text, ""), "line"), lines);
    // A spreadsheet counts the cell of two lines as one row.
    let last = format!("--cells A1:C{}", line - 2.0);
    assert_eq!(column(&read(&text, &last), "line"), lines[..3000]);
}

#[test]
fn a_short_row_keeps_its_sigma_unless_its_gaps_say_otherwise() {
    assert_eq!(
        sigmas("t σ U\n5 74.9 0.1\n10 94.2\n20 72.7 0.1\n", ""),
        [74.9, 94.2, 72.7]
    );
    let aligned = "t/°C  σ     U\n5     74.9  0.1\n10          0.1\n20    72.7  0.1\n";
    assert_eq!(sigmas(aligned, ""), [74.9, 72.7]);
    let unclear = "T(K) p(kPa) sigma(mN/m) U\n293.15 2.3 72.74 0.1\n298.15 71.97 0.1\n";
    run(unclear, "").refuses(&["line 3", "3 cells under 4 headings"]);
}

#[test]
fn a_sideways_table_may_have_lines_with_no_heading() {
    assert_eq!(
        sigmas("t (°C),20,30\n,P1,P2\n,138,172\nσ (mN/m),72.8,71.2\n", ""),
        [72.8, 71.2]
    );
}

#[test]
fn an_error_names_what_is_really_missing() {
    let labelled = "Liquid,σ (N/m)\nWater at 0 °C,0.0756\nWater at 20 °C,0.0728\n";
    run(labelled, "").refuses(&["line 1", "no column for temperature"]);
    run("#> t (°C) σ (mN/m)\n#> 20 72.7\n#> 30 71.2\n", "").refuses(&["commented out"]);
    let garbled = "t (°C);N, marks;σ, 10^-2 \\w{N}/\\w{m}\n20;197;7.3\n30;195;7.1\n";
    run(garbled, "").refuses(&["column 3", "not in a known unit"]);
}

#[test]
fn czech_and_polish_headings_are_read_in_their_code_page() {
    for text in [
        &b"Teplota (\xb0C);Povrchov\xe9 nap\xect\xed\n20;72,7\n"[..],
        b"Temperatura (\xb0C);Napi\xeacie powierzchniowe\n20;72,7\n",
    ] {
        assert_eq!(column(&read(text, ""), "sigma"), [72.7]);
    }
}

#[test]
fn a_table_that_latex_includes_is_not_passed_over_in_silence() {
    let table = "\\begin{tabular}{cc} t (C) & $\\sigma$ (mN/m) \\\\ 20 & 72.8 \\end{tabular}";
    let warning = |preamble: &str, body: &str| {
        let text = format!("{preamble}\\begin{{document}}\n{body}\n{table}\\end{{document}}");
        has_note(&read(text, ""), "includes-file")
    };
    assert!(warning("", "\\input{ours}") && !warning("\\input{macros}", "% \\input{old}"));
}
