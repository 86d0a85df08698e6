//! The test between two models, the gate that uses it, and screening before a ranking.

use serde_json::Value;

use super::{json, model, ranking};
use crate::support::{Sandbox, assert_near, shared};

/// `low.toml` and `high.toml` are level at 70 and 71 mN/m below 100 °C, to within rounding, and
/// `sets.csv` has these rows of set, t, σ and U.
fn level_models(rows: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, level) in [("low", 70), ("high", 71)] {
        let formula = format!("{level} * (1 - Tr^50) * (1 - 1e-12 * T)");
        let text = format!("substance = \"water\"\nformula = \"{formula}\"\n");
        sandbox.write(&format!("{name}.toml"), text);
    }
    sandbox.write(
        "sets.csv",
        format!("set,t (°C),sigma (mN/m),U (mN/m)\n{rows}"),
    );
    sandbox
}

const GATE: &str = "high.toml --require-better-than low.toml --data sets.csv";

fn test_of<'a>(json: &'a Value, id: &str) -> &'a Value {
    &model(json, id)["against_baseline"]
}

/// Three sets of one row, each with u = 1 and with residuals too small to show any further error.
/// So λ is the mean σ − 70 = 1.1, and its standard error is 1/√3.
const DOUBTFUL: &str = "A,20,71.0,2\nB,20,71.1,2\nC,20,71.2,2\n";
/// The same with u = 0.5.
const CLEAR: &str = "A,20,71.0,1\nB,20,71.1,1\nC,20,71.2,1\n";

#[test]
fn the_gate_decides_by_the_test() {
    // The normal tails of 0.6 √3 and 1.2 √3.
    for (rows, p, code) in [(DOUBTFUL, 0.149349, 1), (CLEAR, 0.018833, 0)] {
        let sandbox = level_models(rows);
        let found = json(&sandbox, GATE, code);
        let test = test_of(&found, "high");
        assert_eq!((&test["model"], &test["sets"]), (&"low".into(), &3.into()));
        assert_near(&test["p_value"], p, 1e-5);
        assert!(test_of(&found, "low").is_null());
        json(&sandbox, &format!("{GATE} --significance 0.001"), 1);
        json(&sandbox, &format!("{GATE} --significance 1"), 0);
    }
    let clear = level_models(CLEAR);
    for level in ["0", "0.7", "5", "-0.1", "NaN"] {
        let run = clear.run(&format!("compare {GATE} --significance {level}"));
        run.refuses(&["level of significance"]);
    }
    (clear.run("compare water --significance 0.05")).refuses(&["--require-better-than"]);
}

#[test]
fn one_set_gives_a_test_only_if_it_states_an_uncertainty() {
    let sandbox = level_models("A,20,71,0.2\nA,30,71.1,0.2\nA,40,70.9,0.2\n");
    json(&sandbox, GATE, 0);
    let blind = json(&sandbox, &format!("{GATE} --unweighted"), 1);
    assert!(test_of(&blind, "high")["p_value"].is_null());
}

#[test]
fn a_row_counts_by_its_weight() {
    let sandbox = level_models("");
    let rows = "t (°C),sigma (mN/m),weight\n20,70,0\n25,70,0.25\n30,70,0.25\n35,71,1\n";
    sandbox.write("sets.csv", rows);
    let arguments = "low.toml high.toml --data sets.csv";
    assert_eq!(ranking(&json(&sandbox, arguments, 0)), ["high", "low"]);
    let ignored = json(&sandbox, &format!("{arguments} --column weight=none"), 0);
    assert_eq!(ranking(&ignored), ["low", "high"]);
}

#[test]
fn the_headline_cannot_tell_models_apart_only_if_neither_is_significantly_better() {
    let sandbox = level_models(DOUBTFUL);
    sandbox.copy("tests/fixtures/fits");
    for (models, data, words) in [
        (
            "low.toml high.toml",
            "sets.csv",
            "cannot be told apart from low",
        ),
        (
            "@/true.toml @/far.toml",
            "@/one-precise-lab.csv",
            "lead over far is more than chance explains (p = 0.0025",
        ),
        (
            "@/hi.toml water",
            "@/sixteen-sets.csv",
            "0.0001 over 16 sets) significantly better",
        ),
    ] {
        let command = format!("compare {models} --data {data} --format markdown");
        let text = sandbox
            .run(&command.replace('@', "tests/fixtures/fits"))
            .stdout
            .replace('\\', "");
        assert!(text.contains(words), "{text}");
        assert_eq!(text.contains("told apart"), data == "sets.csv");
    }
}

#[test]
fn the_test_allows_for_a_fit_to_the_same_data_under_any_name() {
    let sandbox = level_models(CLEAR);
    let free = "substance = \"water\"\nformula = \"a * (1 - Tr^50)\"\n[parameters]\na = 70\n";
    sandbox.write("free.toml", free);
    (sandbox.run("fit free.toml --data sets.csv --range 10C 30C --save own.toml")).exits(0);
    sandbox.write(
        "resaved.csv",
        sandbox.read("sets.csv").replace('\n', "\r\n"),
    );
    // λ = 1 with se = 0.5/(1.1 √3), so the deviate is 0.5/se − se = 1.64282.
    for data in ["sets.csv", "resaved.csv"] {
        let found = json(
            &sandbox,
            &format!("own.toml --require-better-than low.toml --data {data}"),
            1,
        );
        assert_near(&test_of(&found, "own")["p_value"], 0.05021, 2e-5);
    }
}

#[test]
fn a_refit_to_noise_is_not_better_than_the_standard() {
    let sandbox = Sandbox::new();
    let data = "--data tests/fixtures/fits/noise.csv";
    sandbox.copy("tests/fixtures/fits");
    (sandbox.run(&format!("fit water --fix mu {data} --save own.toml"))).exits(0);
    json(
        &sandbox,
        &format!("own.toml --require-better-than water {data}"),
        1,
    );
}

#[test]
fn the_baseline_is_iapws_if_that_is_ranked_and_otherwise_the_best() {
    let sandbox = level_models(CLEAR);
    let with = json(&sandbox, "low.toml high.toml water --data sets.csv", 0);
    assert_eq!(test_of(&with, "high")["model"], "water");
    let without = json(&sandbox, "low.toml high.toml --data sets.csv", 0);
    assert_eq!(test_of(&without, "low")["model"], "high");
}

/// Two constants are level models, whose fit to the other sets is the mean of those.
#[test]
fn a_refit_is_tested_on_the_rows_that_it_left_out() {
    let sandbox = level_models("A,20,70,2\nB,20,71,2\nC,20,72,2\nD,20,73,2\nE,20,74,2\n");
    let free = "substance = \"water\"\nformula = \"a * (1 - Tr^50)\"\n[parameters]\na = 70\n";
    sandbox.write("free.toml", free);
    let found = json(
        &sandbox,
        "--refit free.toml --require-better-than low.toml --data sets.csv --independent-errors --significance 1",
        0,
    );
    // Against 70 the squares are 0, 1, 4, 9 and 16. Left out, a residual is 1.25 (σ − 72).
    let gain = 6.0 - 1.25 * 1.25 * 2.0;
    assert_near(&test_of(&found, "free")["mean_difference"], gain, 1e-5);
}

#[test]
fn an_old_set_counts_less_in_the_ranking() {
    let sandbox = level_models("");
    let rows = "set,year,t (°C),sigma (mN/m),U (mN/m)\nold,1900,20,70,2\nold,1900,30,70,2\nnew,2000,20,71,2\n";
    sandbox.write("sets.csv", rows);
    let arguments = "low.toml high.toml --data sets.csv";
    assert_eq!(ranking(&json(&sandbox, arguments, 0)), ["low", "high"]);
    for weights in ["", "--unweighted"] {
        let found = json(
            &sandbox,
            &format!("{arguments} --weight-before 1920=0.25 {weights}"),
            0,
        );
        assert_eq!(ranking(&found), ["high", "low"]);
        assert_near(&model(&found, "high")["chi_square"], 0.5, 1e-6);
        assert_near(
            &model(&found, "high")["weighted_rms"],
            (0.5_f64 / 1.5).sqrt(),
            1e-6,
        );
    }
}

#[test]
fn a_saved_fit_is_ranked_on_the_rows_and_weights_that_it_had() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples");
    let data = "--data examples/laboratories.csv --screen kalova-mares --independent-errors";
    let fit = sandbox.run(&format!(
        "fit wegner {data} --save refit.toml --format json"
    ));
    let fit = fit.exits(0).json();
    let found = json(&sandbox, &format!("refit.toml {data}"), 0);
    assert_eq!(found["rows"]["shared"], fit["statistics"]["n"]);
    assert_near(
        &model(&found, "refit")["chi_square"],
        fit["chi_square"].as_f64().unwrap(),
        1e-6,
    );
    let dropped = found["screening"].as_array().unwrap().iter();
    let dropped = dropped
        .filter(|set| set["kept"] == false)
        .map(|set| set["set"].as_str().unwrap());
    assert_eq!(Vec::from_iter(dropped), ["C", "F"]);
}

#[test]
fn plots_can_be_in_per_cent() {
    let sandbox = Sandbox::new();
    sandbox
        .run("compare water patek-2016 --deviation percent --out report")
        .exits(0);
    for plot in ["deviation", "residuals", "supercooled-deviation"] {
        let svg = sandbox.read(&format!("report/{plot}.svg"));
        assert!(svg.contains("/ %") && !svg.contains("mN/m"), "{plot}");
    }
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn the_test_on_53_real_sets() {
    let files = ["vins-2017", "patek-2016", "other-laboratories"].map(|name| {
        format!(
            "'{}'",
            shared(&format!("public/measurements/{name}.csv")).display()
        )
    });
    let arguments = format!(
        "water patek-2016 kalova-mares-2018 --column set=doi --data {}",
        files.join(" ")
    );
    let found = json(&Sandbox::new(), &arguments, 0);
    // From a separate calculation with dense matrices. Two of the 55 sets are repeats.
    for (id, p) in [("patek-2016", 0.024), ("kalova-mares-2018", 0.97)] {
        assert_eq!(test_of(&found, id)["sets"], 53);
        assert_near(&test_of(&found, id)["p_value"], p, 5e-4);
    }
}
