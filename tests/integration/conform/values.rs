//! Files of answers, and the vectors that they start from.

use serde_json::Value;

use super::{Subject, assert_constants, codes, seawater, water, with_tc};
use crate::support::{Run, Sandbox, assert_near, tensio};

fn table(kelvins: impl Iterator<Item = f64>, sigma: impl Fn(f64) -> String) -> String {
    let rows: String = kelvins
        .map(|kelvin| format!("{kelvin},{}\n", sigma(kelvin)))
        .collect();
    format!("T (K),sigma (mN/m)\n{rows}")
}

fn saline_table(kelvins: impl Iterator<Item = f64>, salinities: &[f64]) -> String {
    let row = |kelvin: f64| {
        salinities
            .iter()
            .map(move |s| format!("{kelvin},{s},{}\n", seawater(kelvin, *s)))
    };
    "T (K),S (g/kg),sigma (mN/m)\n".to_owned() + &kelvins.flat_map(row).collect::<String>()
}

fn every(step: u32, from: u32, to: u32) -> impl Iterator<Item = f64> {
    (from..=to).step_by(step as usize).map(f64::from)
}

fn conform(text: &str, arguments: &str) -> Run {
    Sandbox::new().write("answers.csv", text).run(&format!(
        "conform {arguments} --values answers.csv --format json"
    ))
}

/// The CSV of `vectors` with its σ column replaced.
fn filled_in(arguments: &str, sigma: impl Fn(&[f64]) -> f64) -> String {
    let csv = tensio(&format!("vectors {arguments} --format csv"))
        .exits(0)
        .stdout;
    let (header, rows) = csv.split_once('\n').unwrap();
    let column = header
        .split(',')
        .position(|title| title.starts_with("sigma"))
        .unwrap();
    let fill = |row: &str| {
        let mut cells: Vec<String> = row.split(',').map(str::to_owned).collect();
        let inputs: Vec<f64> = cells[..column]
            .iter()
            .map(|cell| cell.parse().unwrap())
            .collect();
        cells[column] = sigma(&inputs).to_string();
        cells.join(",") + "\n"
    };
    format!("{header}\n{}", rows.lines().map(fill).collect::<String>())
}

#[test]
fn vectors_have_the_right_values_and_say_why_each_is_there() {
    let json = tensio("vectors seawater --format json").exits(0).json();
    let points = json["points"].as_array().unwrap();
    let number = |value: &Value| value.as_f64().unwrap();
    for point in points {
        assert_near(
            &point["sigma"],
            seawater(number(&point["temperature"]), number(&point["salinity"])),
            1e-11,
        );
        assert!(point["tolerance"] == 1e-9 && point["range_status"] != "out-of-range");
    }
    for (kelvin, salinity, purpose) in [
        (274.15, 131.0, "boundary"),
        (298.15, 35.0, "check-value"),
        (274.15, 0.001, "boundary"),
        (274.149, 0.001, "beside-boundary"),
    ] {
        let point = points
            .iter()
            .find(|point| point["temperature"] == kelvin && point["salinity"] == salinity);
        assert_eq!(point.unwrap()["purpose"], purpose);
    }
    tensio("vectors water --from 700K").exits(1);
    tensio("vectors water --sigma-unit N/m").refuses(&["--format csv"]);
}

#[test]
fn filled_in_vectors_are_graded_and_diagnosed() {
    assert_eq!(
        conform(&filled_in("water", |x| water(x[0])), "water")
            .exits(0)
            .json()["grade"],
        "exact"
    );
    let faulty = conform(&filled_in("water", |x| with_tc(x[0], 647.3)), "water")
        .exits(1)
        .json();
    assert_constants(&faulty, &[("Tc", 647.3)]);
    let in_si = filled_in(
        "seawater --temperature-unit C --salinity-unit kg/kg --sigma-unit N/m",
        |x| seawater(x[0] + 273.15, 1e3 * x[1]) / 1e3,
    );
    conform(&in_si, "seawater").exits(0);
    let in_wrong_unit = conform(&filled_in("water", |x| water(x[0]) / 1e3), "water")
        .exits(1)
        .json();
    assert_eq!(codes(&in_wrong_unit), ["sigma-unit"]);
}

#[test]
fn json_vectors_go_back_in_and_an_untouched_file_is_noticed() {
    let sandbox = Sandbox::new();
    let mut json = tensio("vectors water --format json").json();
    let run = sandbox
        .write("v.json", json.to_string())
        .run("conform water --values v.json")
        .exits(0);
    assert!(run.stderr.contains("was replaced"));
    json["points"][200]["sigma"] = Value::Null;
    let run = sandbox
        .write("v.json", json.to_string())
        .run("conform water --values v.json --format json");
    assert_eq!(codes(&run.exits(1).json()), ["refuses-valid-point"]);
}

#[test]
fn a_gap_over_ten_kelvin_fails_unless_it_is_excused() {
    let exact = |kelvin| water(kelvin).to_string();
    conform(&table(every(10, 280, 640), exact), "water").exits(0);
    conform(&table(every(11, 280, 646), exact), "water").exits(1);
    let short = table(every(1, 274, 373), exact);
    let json = conform(&short, "water").exits(1).json();
    assert_eq!(
        (&json["grade"], &json["untested"][0]["range"]),
        (&"exact".into(), &serde_json::json!([373.0, 647.096]))
    );
    conform(&short, "water --to 100C").exits(0);
    assert!(
        conform(&short, "water --allow-partial")
            .exits(0)
            .stderr
            .contains("nothing was tested")
    );
    conform(
        &table(every(1, 700, 710), |_| "0".to_owned()),
        "water --allow-partial",
    )
    .exits(1);
}

#[test]
fn fresh_water_alone_does_not_test_seawater() {
    let rows = |salinities: &[f64]| saline_table(every(2, 275, 365), salinities);
    conform(&rows(&[0.0]), "seawater --from 1C").exits(1);
    conform(&rows(&[0.0, 35.0]), "seawater --from 1C").exits(1);
    conform(&rows(&[0.0, 35.0, 80.0, 130.0]), "seawater --from 1C").exits(0);
    let salty_only_when_warm: String = (rows(&[0.0, 35.0, 80.0, 130.0]).lines())
        .filter(|row| !row.starts_with('2') || row.contains(",0,"))
        .map(|row| format!("{row}\n"))
        .collect();
    conform(&salty_only_when_warm, "seawater --from 1C").exits(1);
}

#[test]
fn a_lookup_table_is_judged_at_its_printed_digits() {
    let rounded = table(every(5, 275, 645), |kelvin| format!("{:.3}", water(kelvin)));
    assert_eq!(
        codes(&conform(&rounded, "water").exits(1).json()),
        ["rounded"]
    );
    conform(&rounded, "water --require printed").exits(0);
    let old = table(every(5, 275, 645), |kelvin| {
        format!("{:.4}", with_tc(kelvin, 647.1))
    });
    assert!(
        codes(&conform(&old, "water --require printed").exits(0).json())
            .contains(&"wrong-constant")
    );
}

#[test]
fn a_missing_answer_never_passes() {
    for refusal in ["NaN", "inf", "", "error", "*****"] {
        let text = table(every(5, 275, 645), |kelvin| {
            if kelvin == 300.0 {
                refusal.to_owned()
            } else {
                water(kelvin).to_string()
            }
        });
        assert_eq!(
            codes(&conform(&text, "water").exits(1).json()),
            ["refuses-valid-point"],
            "{refusal}"
        );
    }
}

#[test]
fn a_report_is_never_written_over_the_file_of_values() {
    let sandbox = Sandbox::new();
    let vectors = tensio("vectors water --format json").stdout;
    sandbox
        .write("out/report.json", &vectors)
        .run("conform water --values out/report.json --out out")
        .refuses(&["report.json"]);
    assert_eq!(sandbox.read("out/report.json"), vectors);
}

#[test]
fn a_gap_counts_whole_across_the_boundary_of_two_regions() {
    let without = |hole: std::ops::RangeInclusive<f64>| {
        let kelvins = every(1, 275, 365).filter(|kelvin| !hole.contains(kelvin));
        conform(
            &saline_table(kelvins, &[20.0, 70.0, 120.0]),
            "seawater --from 1C",
        )
    };
    without(319.0..=327.0).exits(0);
    without(318.0..=328.0).exits(1);
}

#[test]
fn a_gap_in_salinity_is_noted_past_a_fifth_of_the_range_and_fails_past_half() {
    let model = "substance = \"seawater\"\nformula = \"sigma_w * (1 + 3.766e-4 * S + 2.347e-6 * S * t)\"\n\
                 range = [\"280 K\", \"290 K\"]\nsalinity_range = [20, 70]\n";
    let cases: [(&[f64], _, _); 4] = [
        (&[30.0, 40.0, 50.0, 60.0], 0, 0),
        (&[31.0, 40.0, 50.0, 60.0], 1, 0),
        (&[45.0], 2, 0),
        (&[46.0], 2, 1),
    ];
    for (salinities, gaps, code) in cases {
        let sandbox = Sandbox::new();
        sandbox
            .write("brine.toml", model)
            .write("answers.csv", saline_table(every(5, 280, 290), salinities));
        let json = sandbox
            .run("conform brine.toml --values answers.csv --format json")
            .exits(code)
            .json();
        assert_eq!(
            json["untested"].as_array().unwrap().len(),
            gaps,
            "{salinities:?}"
        );
    }
}

#[test]
fn every_salinity_must_be_tested_near_every_temperature() {
    let rows = |table: String| table.split_once('\n').unwrap().1.to_owned();
    let salinities: Vec<f64> = every(10, 0, 130).collect();
    let cross = saline_table(every(5, 249, 364), &[0.001])
        + &rows(saline_table([298.15].into_iter(), &salinities));
    let json = conform(&cross, "seawater").exits(1).json();
    let hot = json["untested"].as_array().unwrap().last().unwrap();
    assert_eq!(hot["range"], serde_json::json!([0.001, 131.0]));
    assert_near(&hot["temperatures"][0], 308.65, 0.51);
    assert_eq!(hot["temperatures"][1], 365.15);
    conform(&cross, "seawater --to 0C").exits(1);
    conform(&cross, "seawater --from 20C --to 30C").exits(0);
    conform(
        &saline_table(every(5, 249, 364), &[0.0, 35.0, 80.0, 130.0]),
        "seawater",
    )
    .exits(0);
}

#[test]
fn rows_in_the_extrapolated_zone_are_graded_when_the_window_reaches_it() {
    let zero_when_cold = table(every(1, 250, 320), |kelvin| {
        (if kelvin < 273.0 { 0.0 } else { water(kelvin) }).to_string()
    });
    conform(&zero_when_cold, "water --to 40C").exits(0);
    conform(&zero_when_cold, "water --from -20C --to 40C").exits(1);
    let warm = table(every(1, 274, 320), |kelvin| water(kelvin).to_string());
    conform(&warm, "water --from -20C --to 40C").exits(1);
    let run = conform(&warm, "water --from -20C --to 40C --allow-partial").exits(0);
    assert!(
        run.stderr.contains("nothing was tested between 253.15 K"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_file_may_have_several_sentinels() {
    let text = table(every(1, 260, 320), |kelvin| match kelvin {
        ..265.0 => "-9999".to_owned(),
        ..273.0 => "-1000".to_owned(),
        _ => water(kelvin).to_string(),
    });
    let window =
        "water --from 260K --to 320K --allow-partial --allow refuses-valid-point:260K..273K";
    conform(&text, &format!("{window} --sentinel -9999")).exits(1);
    conform(
        &text,
        &format!("{window} --sentinel -9999 --sentinel -1000"),
    )
    .exits(0);
}

#[test]
fn the_flags_that_point_into_a_file_are_also_keys_of_a_suite() {
    let rows: String = every(5, 275, 645)
        .map(|kelvin| format!("water,{kelvin},{},9\noil,{kelvin},30,9\n", water(kelvin)))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write(
        "answers.csv",
        format!("Liquid,T (K),sigma (mN/m),sigma (N/m)\n{rows}"),
    );
    sandbox
        .run("conform water --values answers.csv --cells A:C")
        .exits(1);
    sandbox
        .run("conform water --values answers.csv --cells A:C --where Liquid=water")
        .exits(0);
    let one = format!("Name,sigma (mN/m)\nours,{}\n", water(298.15));
    let suite = "[[subject]]\nmodel = 'water'\nvalues = 'answers.csv'\ncells = 'A:C'\nwhere = 'Liquid=water'\ntable = 1\n\
                 [[subject]]\nmodel = 'water'\nvalues = 'one.csv'\ntemperature = '25C'\nallow-partial = true\n";
    sandbox
        .write("one.csv", one)
        .write("suite.toml", suite)
        .run("conform --suite suite.toml")
        .exits(0);
    tensio("conform water --cells A:C -- cat").refuses(&["--cells", "--values"]);
}

#[test]
fn a_measured_column_is_never_graded_in_place_of_the_calculated_one() {
    let rows: String = every(5, 275, 645)
        .map(|kelvin| format!("{kelvin},{},{}\n", water(kelvin), with_tc(kelvin, 647.3)))
        .collect();
    let text = format!("T (K),sigma_exp (mN/m),sigma_calc (mN/m)\n{rows}");
    let json = conform(&text, "water").exits(1).json();
    assert_constants(&json, &[("Tc", 647.3)]);
    assert_eq!(json["files"][0]["columns"][2]["role"], "sigma");
}

#[test]
fn salty_rows_alone_leave_a_gap_at_their_temperatures() {
    let cold = saline_table(every(5, 275, 320), &[0.0, 40.0, 80.0, 120.0]);
    let hot = saline_table(every(5, 325, 360), &[120.0]);
    let text = cold + hot.split_once('\n').unwrap().1;
    let json = conform(&text, "seawater --from 275K --to 360K")
        .exits(1)
        .json();
    let gap = json["untested"].as_array().unwrap().last().unwrap();
    assert_eq!(
        gap["range"],
        serde_json::json!([0.0, 120.0]),
        "{}",
        json["untested"]
    );
    // The last rows with little salt are at 320 K, and vouch for 10 K more.
    assert_near(&gap["temperatures"][0], 330.5, 0.5);
}

#[test]
fn junit_carries_the_warnings() {
    let short = table(every(1, 274, 373), |kelvin| water(kelvin).to_string());
    let sandbox = Sandbox::new();
    let run = (sandbox.write("a.csv", short))
        .run("conform water --values a.csv --allow-partial --format junit");
    let xml = run.exits(0).stdout;
    assert!(
        xml.split_once("<system-err>")
            .unwrap()
            .1
            .contains("nothing was tested"),
        "{xml}"
    );
}

#[test]
fn a_signed_report_names_no_flag() {
    let subjects: [(u32, Subject); 4] = [
        (645, |kelvin| water(kelvin) / 1000.0),
        (645, |kelvin| with_tc(kelvin, 647.3)),
        (645, |kelvin| water(kelvin) + kelvin.sin()),
        (370, water),
    ];
    for (last, sigma) in subjects {
        let sandbox = Sandbox::new();
        sandbox.write(
            "a.csv",
            table(every(5, 275, last), |kelvin| sigma(kelvin).to_string()),
        );
        sandbox.write(
            "suite.toml",
            "[[subject]]\nmodel = 'water'\nvalues = 'a.csv'\n",
        );
        let names_flag = |arguments: &str| {
            sandbox
                .run(&format!("conform {arguments} --out out"))
                .exits(1);
            let report = sandbox.read("out/report.md");
            report
                .split("--")
                .skip(1)
                .any(|rest| rest.starts_with(char::is_alphabetic))
        };
        assert!(names_flag("water --values a.csv"));
        assert!(!names_flag("water --values a.csv --sign Author"));
        assert!(!names_flag("--suite suite.toml --sign Author"));
    }
}
