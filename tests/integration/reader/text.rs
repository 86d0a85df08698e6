//! Delimiters, encodings, spellings of numbers, and the lines around a table.

use proptest::prelude::*;

use super::{assert_standard_rows, column, read, warns};
use crate::support::{Sandbox, finish, seeded};

const CLEAN: &str = "t (°C),sigma (mN/m),U (mN/m)\n-5.5,76.41,0.2\n25,71.97,0.1\n";

#[test]
fn every_way_to_part_cells_gives_the_same_rows() {
    for text in [
        CLEAN,
        &CLEAN.replace(',', "\t"),
        &CLEAN.replace(',', " , "),
        &CLEAN.replace(',', "   "),
        &CLEAN.replace(',', " "),
        &CLEAN.replace(',', ";").replace('.', ","),
        &CLEAN.replace(',', "\t").replace('.', ","),
        &CLEAN.replace('\n', ",,\n"),
        &format!("sep=;\n{}", CLEAN.replace(',', ";")),
        &format!("```csv\n{CLEAN}```\n"),
        "\"t (°C)\",\"sigma (mN/m)\",\"U\n(mN/m)\"\n\"-5,5\",\"76,41\",\"0,2\"\n25,\"71,97\",\"0,1\"",
        "| t / °C | **σ** / (mN/m) | U |\n|--:|:-:|---|\n| −5.5 | 76.41 | 0.2 |\n| 25 | 71.97 | 0.1 |\n",
        "# t (C)  Surface tension (mN/m)  U\n  -5.5  76.41  0.2\n  25  71.97  0.1\n",
        // R's write.table, and pandas' to_csv and print.
        "\"t_C\" \"sigma_mN_m\" \"U\"\n\"1\" -5.5 76.41 0.2\n\"2\" 25 71.97 0.1\n",
        ",t_C,sigma_mN_m,U\n0,-5.5,76.41,0.2\n1,25,71.97,0.1\n",
        "    t_C  sigma_mN_m    U\n0  -5.5       76.41  0.2\n1  25.0       71.97  0.1\n",
    ] {
        assert_eq!(assert_standard_rows(text, "")["skipped"], 0, "{text}");
    }
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_rows_and_lines() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = CLEAN.replace('\n', ending);
        let marked = format!("\u{feff}{text}");
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        let encodings: [Vec<u8>; 5] = [
            marked.clone().into_bytes(),
            text.chars().map(|c| c as u8).collect(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            format!("{}\x1a", text.trim_end()).into_bytes(),
        ];
        for bytes in encodings {
            assert_eq!(column(&assert_standard_rows(bytes, ""), "line"), [2.0, 3.0]);
        }
    }
}

#[test]
fn a_russian_header_is_read_from_its_windows_code_page() {
    let text = "Температура, °С;Поверхностное натяжение, мН/м;U\n-5,5;76,41;0,2\n25;71,97;0,1\n";
    assert_standard_rows(encoding_rs::WINDOWS_1251.encode(text).0, "");
}

#[test]
fn the_symbols_of_units_do_not_change_the_code_page() {
    for text in [
        "T (°C),sigma (mN/m),± (mN/m)\n-5.5,76.41,0.2\n25,71.97,0.1\n",
        "T (°C),sigma (mN·m-1),V (µL)\n-5.5,76.41 ± 0.2,5\n25,71.97 ± 0.1,5\n",
    ] {
        assert_standard_rows(encoding_rs::WINDOWS_1252.encode(text).0, "");
    }
}

#[test]
fn prose_and_other_tables_may_follow_the_rows() {
    let markdown =
        "| t (°C) | σ (mN/m) | U |\n|-|-|-|\n| -5.5 | 76.41 | 0.2 |\n| 25 | 71.97 | 0.1 |\n";
    for (table, rest) in [
        (CLEAN, "Page 1 of 2"),
        (CLEAN, "Date,2026-01-02"),
        (markdown, "\n1. Rinse 3 times"),
        (markdown, "\n| a | b |\n|-|-|\n| 1 | 2 |"),
    ] {
        assert_standard_rows(format!("{table}{rest}\n"), "");
    }
}

#[test]
fn every_spelling_of_a_value_and_its_uncertainty() {
    for text in [
        "t (°C),sigma (mN/m)\n−5.5,76.41 ± 0.2\n25.0 ± 0.5,71.97+/-0.10\n",
        "t (°C),sigma (mN/m)\n-5.5,76.41(10)\n25,71.97(5)*\n",
        "t (°C)\tsigma (mN/m)\t\t\n-5.5\t76.41\t±\t0.2\n25\t71.97\t± 0.1\t\n",
        "t,sigma,U\n-5.5 °C,76.41 mN/m,0.2 mN/m\n77 °F,0.07197 N/m,±0.1\n",
        "T (K),sigma (N/m),U\n2.6765E+02,7.641D-2,2e-4\n'298.15,7.197 × 10⁻²,.0001\n",
        "t （°C）,sigma （mN/m）,U （mN/m）\n－５.５,７６.４１,0.2\n25,71.97,0.1\n",
    ] {
        assert_standard_rows(text, "");
    }
}

#[test]
fn lines_around_the_rows_are_passed_over_and_none_that_matters_in_silence() {
    let text = "Surface tension of water, run 12\nOperator:,AB\n\nt,sigma,U\n°C,mN/m,mN/m\n\
                -5.5,76.41,0.2\n# stirred\n\n10,,\n15,n/a,\n#20,72.7,0.1\nt,sigma,U\n25,71.97,0.1\n\
                Mean,74.19,\n* measured twice\n";
    let result = assert_standard_rows(text, "");
    assert_eq!(column(&result, "line"), [6.0, 13.0]);
    assert_eq!(result["skipped"], 5);
    for lines in ["lines 9 and 10", "line 11", "lines 14 and 15"] {
        assert!(warns(&result, &format!("{lines}: skipped")), "{lines}");
    }
}

#[test]
fn a_line_with_a_temperature_is_a_row_whatever_its_label() {
    let rows = "t (C),sigma (mN/m)\nmin,20,72.7\nmax,22,72.5\nMean,21,72.6\nSD,1,0.1\n";
    for heading in ["run", "set"] {
        assert_eq!(read(format!("{heading},{rows}"), "")["counts"]["rows"], 4);
    }
}

#[test]
fn a_row_with_no_set_is_pointed_out() {
    let result = read(
        "set,t (C),sigma (mN/m)\nA,20,72.74\n,25,71.97\n,30,71.19\n",
        "",
    );
    assert!(warns(&result, "lines 3 and 4: no data set"));
}

#[test]
fn standard_input_is_a_file() {
    let sandbox = Sandbox::new();
    let run = finish(
        sandbox
            .command("validate - --format json")
            .write_stdin(CLEAN),
    );
    assert_eq!(column(&run.exits(0).json(), "sigma"), [76.41, 71.97]);
    sandbox.run("validate - -").refuses(&["only once"]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_order_of_columns_and_any_delimiter_keep_every_digit(
        rows in prop::collection::vec((250.0..640.0, 1.0..80.0, 0.001..0.9), 1..6),
        order in Just(vec![0, 1, 2, 3]).prop_shuffle(),
        (delimiter, mark) in prop::sample::select(vec![(",", "."), (";", ","), ("\t", ","), ("  ", "."), (" | ", ".")]),
    ) {
        let line = |cells: [String; 4]| order.iter().map(|i| &*cells[*i]).collect::<Vec<_>>().join(delimiter) + "\n";
        let mut text = line(["T (K)", "gamma [mN/m]", "Uncertainty [mN/m]", "note"].map(str::to_owned));
        for (t, sigma, u) in &rows {
            let [t, sigma, u] = [t, sigma, u].map(|value: &f64| value.to_string().replace('.', mark));
            text += &line([t, sigma, u, "ok".to_owned()]);
        }
        let result = read(&text, "");
        let found = result["rows"].as_array().unwrap().iter().map(|row| {
            ["temperature", "sigma", "uncertainty"].map(|key| row[key].as_f64().unwrap()).into()
        });
        prop_assert_eq!(found.collect::<Vec<(f64, f64, f64)>>(), rows);
    }
}

#[test]
fn a_line_break_in_a_quoted_cell_is_text_in_any_column() {
    let header = "set,t (C),sigma (mN/m),U (mN/m),note";
    let text = format!("{header}\n\"run\none\",-5.5,76.41,0.2,\nb,25,71.97,0.1,\"two\nlines\"\n");
    let result = assert_standard_rows(text, "");
    assert_eq!(column(&result, "line"), [2.0, 4.0]);
    super::run(format!("{header}\n\"a,20,60,0.1,\nb\",25,71.97,0.1,\n"), "").refuses(&["quote"]);
}

#[test]
fn ditto_marks_in_any_column_swallow_no_row() {
    for place in 0..=5 {
        let line = |cells: [&str; 5], note: &str| {
            let (before, after) = cells.split_at(place);
            [before, &[note], after].concat().join(",") + "\n"
        };
        // The second mark may stand in a row that has no numbers.
        for last in [["A", "z", "c", "25", "71.97"], ["A", "z", "c", "", ""]] {
            let text = line(["lab", "run", "cell", "t (C)", "sigma (mN/m)"], "note")
                + &line(["A", "x", "c", "10", "74.22"], "clean")
                + &line(["A", "y", "c", "20", "60.00"], "\"")
                + &line(last, "\"");
            let run = super::run(text, "");
            match (place, last[3]) {
                // Here the marks hold no cell of the row with them, so it is read, and fails.
                (5, "") => drop(run.exits(1)),
                _ => run.refuses(&["line 3", "quote"]),
            }
        }
    }
}

#[test]
fn a_row_of_units_may_be_shorter_or_longer_than_the_header() {
    for units in ["°C,mN/m,mN/m", "°C,mN/m,mN/m,,,"] {
        assert_standard_rows(
            format!("t,sigma,U,note\n{units}\n-5.5,76.41,0.2,a\n25,71.97,0.1,b\n"),
            "",
        );
    }
}
