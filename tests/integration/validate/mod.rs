//! `validate`: the verdict on each row, and on the run.

mod conformity;
mod findings;
mod logbook;
mod output;
mod record;
mod series;

use serde_json::Value;
use tensio::{Measurements, Model, Validation};

use crate::support::{Run, Sandbox, assert_near, project, tensio};

/// The IAPWS equation, written here apart from the product.
fn water(celsius: f64) -> f64 {
    let tau = 1.0 - (celsius + 273.15) / 647.096;
    235.8 * pxfm::f_pow(tau, 1.256) * (1.0 - 0.625 * tau)
}

/// A file of (t, σ − the equation), with `u` as the U of every row.
fn table(rows: impl IntoIterator<Item = (f64, f64)>, u: &str) -> String {
    let rows = rows
        .into_iter()
        .map(|(t, residual)| format!("{t},{},{u}\n", water(t) + residual));
    "t (C),sigma (mN/m),U (mN/m)\n".to_owned() + &rows.collect::<String>()
}

fn validate(text: &str, flags: &str) -> Run {
    (Sandbox::new().write("a.csv", text)).run(&format!("validate a.csv --format json {flags}"))
}

/// A folder with the synthetic files of a laboratory.
pub fn laboratory() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(project("tests/fixtures/laboratory")).unwrap() {
        let entry = entry.unwrap();
        sandbox.write(
            entry.file_name().to_str().unwrap(),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    sandbox
}

/// The codes of the notes of a JSON result.
pub fn codes(json: &Value) -> Vec<String> {
    texts(&json["notes"], "code")
}

/// Runs a command whose input is in `tests/fixtures/verdicts`, and asks for JSON.
pub fn sample(command: &str, file: &str, flags: &str) -> Run {
    let folder = "tests/fixtures/verdicts";
    (Sandbox::new().copy(folder)).run(&format!("{command} {folder}/{file} {flags} --format json"))
}

fn texts(list: &Value, key: &str) -> Vec<String> {
    let items = list.as_array().unwrap().iter();
    items
        .map(|item| item[key].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn en_combines_both_uncertainties_and_one_is_the_limit() {
    // U_model is 0.36 at 25 °C, so with 0.27 the combined U is 0.45.
    let text = table([(25.0, 0.4499), (25.0, -0.4501), (25.0, 0.09)], "0.27");
    let result = validate(&text, "").exits(1).json();
    assert_eq!(texts(&result["rows"], "verdict"), ["pass", "fail", "pass"]);
    let (row, statistics) = (&result["rows"][2], &result["statistics"]);
    assert_near(&row["model_sigma"], 71.972_205_230, 5e-10);
    assert_near(&row["model_uncertainty"], 0.36, 1e-12);
    assert_near(&row["residual"], 0.09, 1e-9);
    assert_near(&row["en"], 0.2, 1e-9);
    assert_near(&statistics["bias"], 0.0898 / 3.0, 1e-9);
    assert_near(&statistics["max_en"], 0.4501 / 0.45, 1e-9);
    assert_near(&result["expected_outside"], 0.15, 1e-12);
    assert_eq!(statistics["en_basis"], "data-and-model");
    assert_eq!([&statistics["outside"], &result["worst"]["line"]], [1, 3]);
}

#[test]
fn an_allowance_is_a_count_or_a_share() {
    let text = table(
        [0.0, 0.0, 0.0, 1.0, 1.0].map(|residual| (25.0, residual)),
        "",
    );
    for (allowance, code) in [("0", 1), ("1", 1), ("2", 0), ("39%", 1), ("40%", 0)] {
        validate(&text, &format!("--allow-outside {allowance}")).exits(code);
    }
    validate(&text, "--allow-partial").exits(1);
    for allowance in ["-1", "1.5", "101%", "nan%"] {
        validate(&text, &format!("--allow-outside={allowance}")).refuses(&["--allow-outside"]);
    }
}

#[test]
fn extrapolated_and_out_of_range_rows_are_counted_apart() {
    let text = table([(-30.0, 9.0), (-20.0, 0.3), (25.0, 0.1)], "") + "373.95,0,\n373.96,0,\n";
    let run = validate(&text, "").exits(1);
    let result = run.json();
    assert_eq!(
        texts(&result["rows"], "range_status"),
        [
            "out-of-range",
            "extrapolated",
            "valid",
            "valid",
            "out-of-range"
        ]
    );
    let counts =
        ["passed", "unjudged", "extrapolated", "out_of_range"].map(|key| &result["counts"][key]);
    assert_eq!(counts, [3, 2, 1, 2]);
    assert!(result["rows"][0]["model_sigma"].is_null() && result["statistics"]["n"] == 3);
    assert_near(
        &result["ranges"]["extrapolated"]["max_en"],
        0.3 / 0.38,
        1e-9,
    );
    assert_near(&result["ranges"]["valid"]["bias"], 0.05, 1e-9);
    assert_eq!(
        codes(&result),
        ["model-uncertainty-assumed", "out-of-range"]
    );
    assert!(run.stderr.contains("assumed: 0.38") && run.stderr.contains("line 2 and 1 more row"));
    validate(&text, "--allow-outside 100%").exits(1);
    validate(&text, "--allow-partial").exits(0);
    validate(&text, "--from -25C --to 100C").exits(0);
    let run = validate(&text, "--allow-partial --model-uncertainty 0.2").exits(1);
    assert!(!run.stderr.contains("assumed"));
    assert_near(&run.json()["rows"][2]["en"], 0.5, 1e-9);
}

#[test]
fn a_run_that_judges_nothing_does_not_pass() {
    let (text, lenient) = (
        table([(25.0, 0.0)], ""),
        "--allow-partial --allow-outside 100%",
    );
    for flags in ["--model mulero-2012", "--model-uncertainty 0", "--from 30C"] {
        let result = validate(&text, &format!("{flags} {lenient}"))
            .exits(1)
            .json();
        assert_eq!(result["counts"]["passed"], 0, "{flags}");
    }
    validate(&table([(-40.0, 0.0)], "1"), lenient).exits(1);
    validate(&text, "--model mulero-2012 --uncertainty 0.1").exits(0);
}

#[test]
fn a_row_that_agrees_only_through_a_huge_uncertainty_is_unjudged() {
    let result = sample("validate", "huge-u.csv", "").exits(1).json();
    assert_eq!(texts(&result["rows"], "verdict"), ["unjudged"; 3]);
    assert_eq!(codes(&result), ["uncertainty-too-large"]);
    // U_model is 0.36 at 25 °C, and 10 % of σ is about 7.7.
    for (celsius, residual, u, verdict) in [
        (25.0, 5.0, "7.6", "pass"),
        (25.0, 5.0, "7.8", "unjudged"),
        (25.0, 0.35, "30", "pass"),
        (25.0, 0.37, "30", "unjudged"),
        (25.0, 31.0, "30", "fail"),
        (350.0, 0.5, "1", "pass"),
        (350.0, 0.5, "1.01", "unjudged"),
    ] {
        let result = validate(&table([(celsius, residual)], u), "").json();
        assert_eq!(result["rows"][0]["verdict"], verdict, "{residual} ± {u}");
    }
    let mixed = table([(25.0, -20.0), (25.0, 0.1)], "30");
    validate(&mixed, "--allow-outside 1").exits(1);
    validate(&mixed, "--allow-partial").exits(0);
    // Simple acceptance does not rest on U.
    validate(
        &table([(25.0, 0.5)], "30"),
        "--tolerance 1 --decision-rule simple",
    )
    .exits(0);
}

#[test]
fn a_formula_with_no_value_in_its_own_range_fails() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "m.toml",
            "substance = 'water'\nformula = 'sigma_w + 0 * sqrt(30 - t)'",
        )
        .write("a.csv", table([(25.0, 0.0), (35.0, 0.0)], "0.1"));
    let run = sandbox.run("validate a.csv --model m.toml --allow-partial --format json");
    assert!(run.stderr.contains("line 3: failed"));
    assert_eq!(
        texts(&run.exits(1).json()["rows"], "verdict"),
        ["pass", "fail"]
    );
}

#[test]
fn a_salinity_chooses_seawater() {
    let (salted, plain) = (
        "t (C),S (g/kg),sigma (mN/m)\n25,35,73.1\n",
        "t (C),sigma (mN/m)\n25,73.1\n",
    );
    for (text, flags) in [
        (salted, ""),
        (plain, "--salinity 35"),
        (salted, "--salinity 80"),
    ] {
        let result = validate(text, flags).exits(0).json();
        assert_eq!(result["model"], "seawater");
        assert_near(&result["rows"][0]["model_sigma"], 73.068_674_787, 5e-10);
    }
    validate(salted, "--model water").refuses(&["line 2", "seawater"]);
    validate(plain, "--model seawater").refuses(&["--salinity"]);
    validate(plain, "--model water --salinity 35").refuses(&["takes no salinity"]);
    validate(&format!("{salted}25,,73.1\n"), "").refuses(&["line 3", "salinity"]);
}

#[test]
fn a_salinity_column_of_zeros_means_water_in_every_command() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "a.csv",
            "t (C),S (g/kg),sigma (mN/m)\n20,0,72.74\n25,0,71.97\n",
        )
        .write("h.csv", "t (C),S (g/kg),h (mm)\n20,0,81.65\n");
    for command in ["validate a.csv", "reduce h.csv --diameter 0.364mm"] {
        let result = sandbox
            .run(&format!("{command} --format json"))
            .exits(0)
            .json();
        assert_eq!(result["model"], "water", "{command}");
        assert!(result["rows"][0]["salinity"].is_null(), "{command}");
    }
    let ranking = sandbox.run("compare --data a.csv --format json").json();
    let models = texts(&ranking["models"], "id");
    assert!(models.contains(&"water".to_owned()) && !models.contains(&"seawater".to_owned()));
}

#[test]
fn each_set_has_its_own_statistics_and_worst_row() {
    let rows = [("A", 0.1), ("B", -0.5), ("A", 0.3), ("B", 0.1)];
    let rows = rows.map(|(set, residual)| format!("{set},25,{}\n", water(25.0) + residual));
    let result = validate(&format!("set,t (C),sigma (mN/m)\n{}", rows.concat()), "").json();
    assert_eq!(texts(&result["sets"], "set"), ["A", "B"]);
    for (set, bias, line, failed) in [(0, 0.2, 4, 0), (1, -0.2, 3, 1)] {
        let set = &result["sets"][set];
        assert_near(&set["statistics"]["bias"], bias, 1e-9);
        assert_eq!(
            [&set["worst"]["line"], &set["counts"]["failed"]],
            [line, failed]
        );
    }
}

#[test]
fn the_recommended_values_have_their_published_rms() {
    for (model, rms) in [("water", 0.026_683), ("heavy-water", 0.047_032)] {
        let run = tensio(&format!(
            "validate @recommended --model {model} --format json"
        ));
        assert_near(&run.exits(0).json()["statistics"]["rms"], rms, 5e-7);
    }
}

#[test]
fn the_worst_row_is_one_with_no_value_and_never_one_out_of_range() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "holed.toml",
        "substance = \"water\"\nformula = \"sigma_w + 0 / (t - 50)\"\n",
    );
    sandbox.write(
        "a.csv",
        table([(-40.0, 9.0), (20.0, 5.0), (50.0, 0.0)], "0.1"),
    );
    let worst = |model: &str| {
        sandbox
            .run(&format!("validate a.csv --model {model} --format json"))
            .exits(1)
            .json()["worst"]["line"]
            .clone()
    };
    assert_eq!([worst("water"), worst("holed.toml")], [3, 4]);
}

#[test]
fn a_file_that_is_summed_in_chunks_counts_every_row() {
    // The IAPWS equation gives 71.972205230 mN/m at 25 °C.
    let mut text = "t (C),sigma (mN/m)\n".to_owned() + &"25,72.072205230\n".repeat(39_998);
    text += "25,73.972205230\n500,1\n";
    let json = Sandbox::new()
        .write("long.csv", text)
        .run("validate long.csv --format json")
        .exits(1)
        .json();
    let statistics = &json["statistics"];
    assert_eq!(
        (&statistics["n"], &statistics["outside"]),
        (&39_999.into(), &1.into())
    );
    assert_near(&statistics["bias"], (39_998.0 * 0.1 + 2.0) / 39_999.0, 1e-9);
    assert_near(
        &statistics["rms"],
        f64::sqrt((39_998.0 * 0.01 + 4.0) / 39_999.0),
        1e-9,
    );
    assert_near(&statistics["max_en"], 2.0 / 0.36, 1e-8);
    let counts = ["passed", "failed", "unjudged"].map(|key| json["counts"][key].as_u64());
    assert_eq!(counts, [39_998, 1, 1].map(Some));
}

#[test]
fn the_accessors_of_the_library_give_the_figures_of_a_worked_example() {
    // The residuals rise by 0.1 a year, and the last row is above Tc.
    let celsius = [20.0_f64, 20.0, 20.0, 20.0, 20.0, 400.0];
    let residuals = [0.0, 0.1001, 0.2, 0.2999, 0.4, 0.0];
    let sigmas = celsius.iter().zip(residuals);
    let sigmas = sigmas.map(|(t, residual)| (water(t.min(300.0)) + residual).to_string());
    let columns = [
        (
            "date",
            Vec::from_iter((2020..2026).map(|year| format!("{year}-01-01"))),
        ),
        ("t (°C)", celsius.map(|t| t.to_string()).to_vec()),
        ("σ (mN/m)", sigmas.collect()),
    ];
    let model = Model::builtin("water").unwrap();
    let data = Measurements::from_columns(columns, &model).unwrap();
    let report = Validation::against(&model)
        .model_uncertainty(0.25)
        .run(data)
        .unwrap();
    let counts = [
        report.passed_rows(),
        report.failed_rows(),
        report.unjudged_rows(),
    ];
    assert_eq!(counts, [3, 2, 1]);
    let figures = [
        report.bias(),
        report.rms(),
        report.max_en(),
        report.drift_per_year(),
    ];
    for (found, expected) in figures.into_iter().zip([0.2, 0.06_f64.sqrt(), 1.6, 0.1]) {
        assert_near(&found.into(), expected, 2e-4);
    }
}
