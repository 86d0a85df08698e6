//! The paired test by data sets, the gate that uses it, and screening before a ranking.

use serde_json::Value;

use super::{json, model, ranking};
use crate::fit::note;
use crate::support::{Sandbox, assert_near, has_note, shared};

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

/// For two degrees of freedom, the tail of Student's t has this closed form.
fn tail(t: f64) -> f64 {
    0.5 - t / (2.0 * (2.0 + t * t).sqrt())
}

/// A row's gain is (σ − 70)² − (σ − 71)² = 2σ − 141, so these sets gain 1, 2 and −0.6.
const DOUBTFUL: &str = "A,20,70.9,2\nA,30,71.1,2\nB,20,71.5,2\nC,20,70.2,2\n";
/// These gain 1, 1.2 and 1.4.
const CLEAR: &str = "A,20,71.0,2\nB,20,71.1,2\nC,20,71.2,2\n";

#[test]
fn each_set_counts_once_in_the_test() {
    let found = json(&level_models(DOUBTFUL), GATE, 0);
    let test = test_of(&found, "high");
    assert_eq!((&test["model"], &test["sets"]), (&"low".into(), &3.into()));
    assert_near(&test["mean_difference"], 0.8, 1e-6);
    // The squares about the mean are 0.04, 1.44 and 1.96.
    assert_near(&test["p_value"], tail(0.8 / (3.44_f64 / 6.0).sqrt()), 1e-6);
    assert!(test_of(&found, "low").is_null());
}

#[test]
fn the_test_has_the_weights_of_the_ranking() {
    let sandbox = level_models("A,20,71,1\nB,20,71,2\nC,20,71,4\n");
    let weighted = json(&sandbox, GATE, 0);
    assert_near(
        &test_of(&weighted, "high")["mean_difference"],
        5.25 / 3.0,
        1e-6,
    );
    // Sets that all gain the same are copies, and no evidence of anything.
    let equal = json(
        &sandbox,
        &format!("{GATE} --unweighted --significance 0.05"),
        1,
    );
    assert_near(&test_of(&equal, "high")["mean_difference"], 1.0, 1e-6);
    assert!(test_of(&equal, "high")["p_value"].is_null());
}

#[test]
fn the_gate_warns_of_chance_and_significance_makes_it_decide() {
    let strict = format!("{GATE} --significance 0.05");
    let doubtful = level_models(DOUBTFUL);
    assert!(has_note(&json(&doubtful, GATE, 0), "not-significant"));
    let failed = json(&doubtful, &strict, 1);
    let reason = failed["gate"]["candidates"][0]["reason"].as_str().unwrap();
    assert!(reason.contains("not significant"), "{reason}");

    let clear = level_models(CLEAR);
    assert!(!has_note(&json(&clear, GATE, 0), "not-significant"));
    json(&clear, &strict, 0);
    json(&clear, &format!("{GATE} --significance 0.001"), 1);

    let one_set = level_models("A,20,71,2\nA,30,71.1,2\nA,40,70.9,2\n");
    assert!(test_of(&json(&one_set, &strict, 1), "high")["p_value"].is_null());
    assert!(has_note(&json(&one_set, GATE, 0), "not-significant"));

    for level in ["0", "5", "-0.1", "NaN"] {
        let run = clear.run(&format!("compare {GATE} --significance {level}"));
        run.refuses(&["level of significance"]);
    }
    clear
        .run("compare water --significance 0.05")
        .refuses(&["--require-better-than"]);
}

#[test]
fn the_headline_says_when_the_leaders_cannot_be_told_apart() {
    for (rows, words) in [
        (DOUBTFUL, "cannot be told apart from low"),
        (CLEAR, "more than chance explains"),
    ] {
        let run =
            level_models(rows).run("compare low.toml high.toml --data sets.csv --format markdown");
        assert!(run.stdout.contains(words), "{}", run.stdout);
    }
}

#[test]
fn the_headline_claims_no_real_lead_for_a_model_on_its_own_data() {
    let sandbox = level_models(CLEAR);
    let free = "substance = \"water\"\nformula = \"a * (1 - Tr^50)\"\n[parameters]\na = 70\n";
    sandbox
        .write("free.toml", free)
        .run("fit free.toml --data sets.csv --range 10C 30C --save own.toml");
    let run = sandbox.run("compare own.toml low.toml --data sets.csv --format markdown");
    assert!(
        run.stdout.contains("cannot show that its lead is real"),
        "{run:?}"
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

#[test]
fn a_row_or_set_that_makes_up_most_of_chi_square_is_named() {
    let even = "A,20,71.1,2\nA,30,70.9,2\nB,20,71.1,2\nB,30,70.9,2\n";
    for (more, words) in [
        ("C,20,71.1,0.1\n", Some("one row (sets.csv, line 6)")),
        (
            "C,20,71.1,1\nC,30,71.1,1\nC,40,71.1,1\n",
            Some("one set (`C`) makes up 75 %"),
        ),
        ("C,20,71.1,2\n", None),
    ] {
        let found = json(
            &level_models(&format!("{even}{more}")),
            "high.toml low.toml --data sets.csv",
            0,
        );
        match (note(&found, "dominant-data"), words) {
            (Some(note), Some(words)) => assert!(note.contains(words), "{note}"),
            (note, words) => assert_eq!(note, words),
        }
    }
}

/// Two constants are level models, whose fit to the other sets is the mean of those.
#[test]
fn a_refit_is_tested_on_the_rows_that_it_left_out() {
    let sandbox = level_models("A,20,70,2\nB,20,71,2\nC,20,72,2\nD,20,73,2\nE,20,74,2\n");
    let free = "substance = \"water\"\nformula = \"a * (1 - Tr^50)\"\n[parameters]\na = 70\n";
    sandbox.write("free.toml", free);
    let found = json(
        &sandbox,
        "--refit free.toml --require-better-than low.toml --data sets.csv",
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
    let data = "--data examples/laboratories.csv --screen kalova-mares";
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
fn the_test_on_55_real_sets() {
    let files = ["vins-2017", "patek-2016", "other-laboratories"].map(|name| {
        format!(
            "'{}'",
            shared(&format!("public/measurements/{name}.csv")).display()
        )
    });
    let arguments = format!(
        "water patek-2016 kalova-mares-2018 --unweighted --column set=doi --data {}",
        files.join(" ")
    );
    let found = json(&Sandbox::new(), &arguments, 0);
    for (id, mean, p) in [
        ("patek-2016", 0.0048342, 0.0405),
        ("kalova-mares-2018", -0.0097258, 0.9450),
    ] {
        assert_eq!(test_of(&found, id)["sets"], 55);
        assert_near(&test_of(&found, id)["mean_difference"], mean, 1e-7);
        assert_near(&test_of(&found, id)["p_value"], p, 1e-4);
    }
}
