//! `compare`. The expected figures were computed apart from the product.

mod differences;
mod studies;

use serde_json::Value;

use crate::fit::note;
use crate::support::{Sandbox, assert_near, shared, tensio};

const IAPWS: &str = "235.8 * tau^1.256 * (1 - 0.625 * tau)";
/// The weighted least-squares constants for the recommended values, whose χ² is 5.049421.
const REFITTED: &str = "237.351086 * tau^1.2598217 * (1 - 0.63026389 * tau)";

fn model<'a>(json: &'a Value, id: &str) -> &'a Value {
    let mut models = json["models"].as_array().unwrap().iter();
    models.find(|model| model["id"] == id).unwrap()
}

fn ranking(json: &Value) -> Vec<&str> {
    let models = json["models"].as_array().unwrap().iter();
    let ranked = models.take_while(|model| !model["rank"].is_null());
    (1..)
        .zip(ranked)
        .map(|(rank, model)| {
            assert_eq!(model["rank"], rank);
            model["id"].as_str().unwrap()
        })
        .collect()
}

fn region<'a>(model: &'a Value, name: &str) -> &'a Value {
    let mut regions = model["regions"].as_array().unwrap().iter();
    regions.find(|part| part["region"] == name).unwrap()
}

/// A folder with `mine.toml`.
fn with_model(formula: &str, rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let text = format!("substance = \"water\"\nformula = \"{formula}\"\n{rest}\n");
    sandbox.write("mine.toml", text);
    sandbox
}

fn json(sandbox: &Sandbox, arguments: &str, code: i32) -> Value {
    let run = sandbox.run(&format!("compare {arguments} --format json"));
    run.exits(code).json()
}

#[test]
fn the_catalogue_has_its_known_figures() {
    let json = json(&Sandbox::new(), "", 0);
    for (id, rms, outside, exponent, constants) in [
        ("water", 0.0267, 0, 1.256, 3),
        ("kalova-mares-2018", 0.0417, 0, 1.26, 4),
        ("patek-2016", 0.0663, 0, 1.2527, 3),
        ("mulero-2012", 0.1182, 4, 1.233, 4),
        ("somayajulu-1988", 0.0450, 0, 1.25, 3),
        ("iaps-1976", 0.0311, 0, 1.256, 3),
        ("straub-1980", 0.0295, 0, 1.262, 3),
        ("grigull-bach", 0.1046, 5, 2.0, 6),
        ("dippr-106", 0.5100, 40, 2.567 - 3.3377 + 1.9699, 4),
        ("openfoam", 0.5709, 44, 2.717 - 3.554 + 2.047, 4),
        ("vdi-ppds", 0.5644, 45, 1.16965, 5),
    ] {
        let model = model(&json, id);
        assert_near(&model["statistics"]["rms"], rms, 5e-5);
        assert_eq!(model["statistics"]["n"], 75, "{id}");
        assert_eq!(model["statistics"]["outside"], outside, "{id}");
        assert_eq!(model["soundness"], "proved", "{id}");
        assert_eq!(model["constants"], constants, "{id}");
        assert_near(&model["critical_exponent"], exponent, 1e-9);
    }
    assert_near(&model(&json, "water")["chi_square"], 8.6659, 5e-5);
    let ranking = ranking(&json);
    assert_eq!((ranking.len(), ranking[11]), (12, "brock-bird"));
    let chi_square = |id: &&str| model(&json, id)["chi_square"].as_f64().unwrap();
    assert!(ranking.iter().map(chi_square).is_sorted());
    assert_eq!(json["ranked_by"], "chi-square");

    let apart = model(&json, "pruppacher-klett");
    assert!(apart["rank"].is_null() && apart["apart"].is_string());
    assert_eq!(apart["soundness"], "violated");
    assert_eq!(json["models"].as_array().unwrap().len(), 13);
}

#[test]
fn inflections_are_found_in_range_and_in_the_supercooled_liquid() {
    let json = json(&Sandbox::new(), "", 0);
    let water = model(&json, "water");
    assert_eq!(water["inflections"].as_array().unwrap().len(), 1);
    assert_near(&water["inflections"][0], 529.61, 0.005);
    assert_eq!(water["inflections_complete"], true);
    assert_eq!(water["supercooled"]["inflections"], Value::Array(vec![]));
    assert_eq!(water["supercooled"]["in_range"], true);
    for id in ["dippr-106", "openfoam", "vdi-ppds"] {
        assert_eq!(model(&json, id)["inflections"].as_array().unwrap().len(), 2);
        assert_near(&model(&json, id)["inflections"][0], 346.0, 6.0);
        assert_eq!(model(&json, id)["supercooled"]["in_range"], false);
    }
    // The real roots of the sextic's second derivative, by numpy.
    let cold = &model(&json, "pruppacher-klett")["supercooled"]["inflections"];
    assert_near(&cold[0], 257.648034, 1e-5);
    assert_near(&cold[1], 266.721692, 1e-5);
}

#[test]
fn regions_share_out_the_rows_and_the_proofs() {
    // A bump at 200 °C.
    let sandbox = with_model(&format!("{IAPWS} + exp(-((t - 202) / 0.5)^2)"), "");
    let json = json(&sandbox, "water mine.toml", 0);
    for (name, rows, mine) in [
        ("supercooled", 0, "unchecked"),
        ("ambient", 21, "proved"),
        ("high-temperature", 49, "violated"),
    ] {
        let part = region(model(&json, "mine"), name);
        assert_eq!(part["statistics"]["n"], rows, "{name}");
        assert_eq!(part["soundness"], mine, "{name}");
        assert_eq!(region(model(&json, "water"), name)["soundness"], "proved");
    }
    let critical = region(model(&json, "water"), "near-critical");
    assert_eq!(critical["statistics"]["n"], 5);
    assert_near(&critical["statistics"]["max_en"], 0.618, 5e-4);
    assert_eq!(json["regions"][1]["best"], "water");

    sandbox.write(
        "d.csv",
        "t (C),sigma (mN/m)\n-0.001,75.6\n0,75.6\n100,58.9\n100.001,58.9\n",
    );
    let json = self::json(&sandbox, "water --data d.csv", 0);
    let rows = |name| region(model(&json, "water"), name)["statistics"]["n"].clone();
    assert_eq!(
        ["supercooled", "ambient", "high-temperature"].map(rows),
        [1, 2, 1]
    );
}

#[test]
fn the_distance_from_iapws_is_bounded_between_the_rows() {
    // 0.001 K wide, between two rows of the table, where U is 0.22.
    for (height, exceeds) in [(0.21, false), (0.23, true)] {
        let bump = format!("{IAPWS} + {height} * exp(-((t - 202.3) / 0.001)^2)");
        let json = json(&with_model(&bump, ""), "mine.toml", 0);
        let distance = &model(&json, "mine")["distance_from_standard"];
        assert_eq!(distance["exceeds_uncertainty"], exceeds);
        assert_near(&distance["temperature"], 475.45, 1e-4);
        assert_near(&distance["bound"], height + 1e-4, 1e-4);
    }
}

#[test]
fn a_narrow_model_is_listed_apart_and_a_wide_one_limits_the_rows() {
    // 185 °C is row 38 of 75.
    for (end, rows, ranked) in [(180, 75, 1), (185, 38, 2)] {
        let sandbox = with_model(REFITTED, &format!("range = [\"0 C\", \"{end} C\"]"));
        let json = json(&sandbox, "mine.toml water", 0);
        assert_eq!(ranking(&json).len(), ranked);
        assert_eq!(model(&json, "water")["statistics"]["n"], rows);
        assert_eq!(model(&json, "mine")["statistics"]["n"], end / 5 + 1);
        assert_eq!(json["rows"]["shared"], rows);
        assert_eq!(
            note(&json, "rows-left-out").is_some_and(|note| note.contains("37 of 75")),
            rows < 75
        );
        assert_eq!(json["rows"]["limited_by"][0] == "mine", rows < 75);
    }
}

#[test]
fn rows_that_no_model_covers_are_named_and_none_at_all_does_not_pass() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        "T (K),sigma (mN/m)\n700,0\n701,0\n300,71.7\n702,0\n",
    );
    let run = sandbox.run("compare water --data d.csv").exits(0);
    assert!(
        run.stdout
            .replace('\n', " ")
            .contains("lines 2–3 and line 5")
    );
    let json = json(&sandbox, "water --data d.csv --from 650K", 1);
    assert!(ranking(&json).is_empty());
    tensio("compare --from 371C --to 372C").exits(1);
}

#[test]
fn weights_decide_the_order_and_a_row_without_one_gets_the_usual() {
    // At 25 °C water gives 71.9722 and kalova-mares-2018 72.0190.
    let sandbox = Sandbox::new();
    let rows = "t (C),sigma (mN/m),U (mN/m)\n25,71.97,0.01\n25,72.02,1\n25,72.02,1\n";
    sandbox.write("all.csv", rows);
    sandbox.write("some.csv", format!("{rows}25,72.02,\n"));
    for (arguments, criterion, best) in [
        ("all.csv", "chi-square", "water"),
        ("all.csv --unweighted", "rms", "kalova-mares-2018"),
        ("some.csv", "chi-square", "water"),
        ("some.csv --uncertainty 1", "chi-square", "water"),
    ] {
        let arguments = format!("water kalova-mares-2018 --data {arguments}");
        let json = json(&sandbox, &arguments, 0);
        assert_eq!(
            (&json["ranked_by"], ranking(&json)[0]),
            (&criterion.into(), best)
        );
    }
}

#[test]
fn the_gate_passes_only_a_better_and_sound_model() {
    let dip = format!("{REFITTED} - exp(-((t - 202.3) / 0.001)^2)");
    let hole = format!("{REFITTED} + 0 * sqrt(abs(t - 200) - 1)");
    let open = format!("{REFITTED} - 1e-30 * tau");
    for (formula, rest, flags, code, reason) in [
        (REFITTED, "", "", 0, "proved sound"),
        (IAPWS, "", "", 1, "no better"),
        (
            "235.8 * (tau^1.256 - 0.625 * tau^2.256)",
            "",
            "",
            1,
            "no better",
        ),
        (&dip, "", "", 1, "fails `decreasing`"),
        (&hole, "", "", 1, "no value at"),
        (REFITTED, "range = [\"300 C\", \"Tc\"]", "", 1, "not ranked"),
        (&open, "", "--require-proof=false", 0, "sampled"),
        (&open, "", "", 1, "could only be sampled"),
        (&open, "", "--require-proof", 1, "fails `positive`"),
    ] {
        let arguments = format!("mine.toml --require-better-than water --significance 1 {flags}");
        let json = json(&with_model(formula, rest), &arguments, code);
        let given = json["gate"]["candidates"][0]["reason"].as_str().unwrap();
        assert!(given.contains(reason), "{formula}: {given}");
    }
}

#[test]
fn a_model_without_a_proof_is_marked_but_is_not_called_unsound() {
    let sandbox = with_model(&format!("{REFITTED} - 1e-30 * tau"), "");
    for (flag, word) in [("", "violated"), ("--require-proof=false", "sampled")] {
        let json = json(&sandbox, &format!("mine.toml water {flag}"), 0);
        assert_eq!(model(&json, "mine")["soundness"], word);
    }
    let text = sandbox.run("compare mine.toml water").exits(0).stdout;
    assert!(text.contains("✗mine") && text.contains("UNPROVED"));
    assert!(!text.replace('\n', " ").contains("not physically sound"));
}

#[test]
fn no_candidate_passes_by_leaving_out_rows_of_the_baseline() {
    // The two cold rows are 0.1 % above `water`, and the hot one is on it, where `mine` sags.
    let higher = format!("1.001 * {IAPWS}");
    let sandbox = with_model(
        &format!("{higher} * (1 - 0.3 * exp(-((t - 330) / 20)^2))"),
        "",
    );
    let short = format!("substance = 'water'\nformula = '{higher}'\nrange = ['0 C', '250 C']");
    sandbox.write("short.toml", short);
    sandbox.write(
        "d.csv",
        "t (C),sigma (mN/m)\n25,72.04\n50,68.01\n330,7.70\n",
    );
    let gate = "mine.toml short.toml --require-better-than water --data d.csv --significance 1";
    let json = json(&sandbox, gate, 1);
    assert_eq!(json["rows"]["shared"], 3);
    assert!(
        model(&json, "short")["apart"]
            .as_str()
            .unwrap()
            .contains("1 row")
    );
    let candidates = json["gate"]["candidates"].as_array().unwrap();
    assert!(candidates.iter().all(|each| each["passed"] == false));
    self::json(&sandbox, &format!("{gate} --to 250C"), 0);
}

#[test]
fn the_gate_judges_every_candidate_and_needs_a_ranked_baseline() {
    let run = tensio(
        "compare straub-1980 openfoam --require-better-than water --significance 1 --format junit",
    );
    let junit = run.exits(1).stdout;
    assert!(junit.contains("tests=\"2\"") && junit.contains("failures=\"1\""));
    tensio("compare water straub-1980 --require-better-than water --significance 1").exits(0);
    tensio("compare water --require-better-than pruppacher-klett").exits(1);
    tensio("compare --require-better-than water").refuses(&["no other model"]);
    tensio("compare water --require-better-than water").refuses(&["no other model"]);
}

#[test]
fn rounding_noise_does_not_beat_a_perfect_baseline() {
    let sandbox = with_model("235.8 * (tau^1.256 - 0.625 * tau^2.256)", "");
    let grid = sandbox
        .run("eval mine.toml --step 10 --format csv")
        .exits(0);
    sandbox.write("own.csv", grid.stdout);
    let gate = "compare mine.toml --data own.csv --require-better-than water";
    sandbox.run(&format!("{gate} --uncertainty 0.1")).exits(1);
    let run = sandbox.run(&format!("{gate} --significance 1"));
    assert!(run.exits(1).stdout.contains("no better"));
}

#[test]
fn an_unsound_model_keeps_its_rank_and_is_marked() {
    let sandbox = with_model(&format!("{REFITTED} - exp(-((t - 202.3) / 0.001)^2)"), "");
    let json = json(&sandbox, "water mine.toml", 0);
    assert_eq!(ranking(&json), ["mine", "water"]);
    assert_near(&model(&json, "mine")["chi_square"], 5.049421, 1e-5);
    assert_eq!(model(&json, "mine")["constants"], 5);
    let text = sandbox.run("compare water mine.toml").exits(0).stdout;
    assert!(text.contains("✗mine") && text.replace('\n', " ").contains("not physically sound"));
}

#[test]
fn a_refit_is_ranked_by_what_it_predicts_and_not_by_how_it_fits() {
    // Five sets on B τ^1.5, each with an offset of its own, which a cubic is free to follow.
    let x = |kelvin: f64| {
        let tau = (647.096 - kelvin) / 647.096;
        tau * tau.sqrt()
    };
    let offsets = [0.1, -0.1, 0.2, -0.2, 0.3];
    let rows: Vec<(usize, f64, f64)> = (0..15)
        .map(|row| (row / 3, 280.0 + 5.0 * row as f64))
        .map(|(set, kelvin)| (set, kelvin, 180.0 * x(kelvin) + offsets[set]))
        .collect();
    let squares = rows.iter().map(|&(left_out, kelvin, sigma)| {
        let others = rows.iter().filter(|row| row.0 != left_out);
        let scale = others.clone().map(|row| x(row.1) * row.2).sum::<f64>()
            / others.map(|row| x(row.1) * x(row.1)).sum::<f64>();
        (sigma - scale * x(kelvin)) * (sigma - scale * x(kelvin))
    });
    let expected = (squares.sum::<f64>() / 15.0).sqrt();

    let lines = rows
        .iter()
        .map(|(set, kelvin, sigma)| format!("s{set},{kelvin},{sigma}\n"));
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        format!("set,T (K),sigma (mN/m)\n{}", lines.collect::<String>()),
    );
    let json = json(&sandbox, "--refit cubic van-der-waals --data d.csv", 0);
    assert_eq!(ranking(&json), ["van-der-waals", "cubic"]);
    assert_near(
        &json["models"][0]["refit"]["cross_validation"]["error"],
        expected,
        1e-6,
    );
    let rms = |index: usize| json["models"][index]["statistics"]["rms"].as_f64().unwrap();
    assert!(rms(1) < rms(0));
}

#[test]
#[ignore = "a long trial"]
fn a_refit_takes_the_forms_and_sets_apart_what_cannot_be_fitted() {
    let sandbox = Sandbox::new();
    let json = json(&sandbox, "--refit --out r", 0);
    assert_near(
        &model(&json, "water")["refit"]["parameters"]["B"],
        237.351086,
        1e-5,
    );
    assert_near(&model(&json, "water")["chi_square"], 5.049421, 1e-6);
    assert_eq!(model(&json, "cubic")["soundness"], "violated");
    assert_eq!(ranking(&json).last(), Some(&"van-der-waals"));

    sandbox.write("d.csv", "t (C),sigma (mN/m)\n10,74.2\n30,71.2\n50,67.9\n");
    let json = self::json(&sandbox, "--refit cubic guggenheim --data d.csv", 0);
    assert_eq!(ranking(&json), ["guggenheim"]);
    sandbox
        .run("compare --refit cubic --data d.csv")
        .refuses(&["too few rows"]);
    // One form under two names.
    tensio("compare --refit wegner --require-better-than kalova-mares-2018").exits(1);
    tensio("compare --refit kalova-mares-2018 --require-better-than wegner").exits(1);
    tensio("compare --refit wegner --require-better-than ferguson").exits(0);
}

#[test]
fn other_substances_are_compared_among_themselves() {
    let sandbox = Sandbox::new();
    let json = json(&sandbox, "mulero-2012-heavy-water heavy-water", 0);
    assert_eq!(ranking(&json), ["heavy-water", "mulero-2012-heavy-water"]);
    assert_near(&json["models"][1]["statistics"]["rms"], 0.3963, 5e-5);
    tensio("compare water heavy-water").refuses(&["one substance"]);
    tensio("compare seawater sharqawy-2010").refuses(&["no recommended values"]);

    sandbox.write("sea.csv", "t (C),S (g/kg),sigma (mN/m)\n25,35,72.8\n");
    let json = self::json(&sandbox, "--data sea.csv --out sea", 0);
    assert_eq!(ranking(&json), ["sharqawy-2010", "seawater"]);
    assert_near(
        &json["models"][0]["statistics"]["bias"],
        72.8 - 72.809433,
        1e-6,
    );

    let ethanol = "substance = \"ethanol\"\nformula = \"50 * tau^0.95\"\n\
                   range = [\"200 K\", \"Tc\"]\n[constants]\nTc = 513.9\n";
    sandbox.write("ethanol.toml", ethanol);
    sandbox.write("e.csv", "T (K),sigma (mN/m)\n298.15,21.9\n");
    let json = self::json(&sandbox, "ethanol.toml --data e.csv --out ethanol", 0);
    assert!(json["models"][0]["distance_from_standard"].is_null());
    assert_eq!(json["regions"][0]["id"], "liquid");
}

#[test]
fn the_report_has_its_plots_and_the_terminal_fits() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("compare --out r").exits(0);
    assert!(run.stdout.lines().all(|line| line.chars().count() <= 80));
    for (plot, shows) in [
        ("deviation", "kalova-mares-2018"),
        ("deviation-2", "brock-bird"),
        ("supercooled-deviation", "pruppacher-klett"),
        ("residuals", "straub-1980"),
        ("slope", "water (IAPWS)"),
    ] {
        assert!(
            sandbox.read(&format!("r/{plot}.svg")).contains(shows),
            "{plot}"
        );
    }
    let csv = sandbox.run("compare water --format csv").exits(0).stdout;
    assert!(csv.lines().nth(1).unwrap().starts_with("1,water,75,8.665"));
}

#[test]
#[ignore = "needs TENSIO_SHARED"]
fn real_supercooled_measurements_are_all_ranked_on() {
    let data = shared("public/measurements/vins-2017.csv");
    let json = json(&Sandbox::new(), &format!("--data {}", data.display()), 0);
    assert_eq!(
        (&json["ranked_by"], ranking(&json).len()),
        (&"rms".into(), 4)
    );
    let water = &model(&json, "water")["statistics"];
    assert_eq!(water["n"], 127);
    assert_near(&water["bias"], 0.040868, 5e-7);
    assert_near(&water["rms"], 0.076739, 5e-7);
}

#[test]
fn the_builder_ranks_a_refit_beside_the_model_that_it_came_from() {
    use tensio::{Comparison, Fit, Measurements, Model};
    let water = Model::builtin("water").unwrap();
    let data = Measurements::read(["@recommended"], &water).unwrap();
    let fit = Fit::of(&water).run(&data).unwrap();

    let both = Comparison::of([&water, fit.model()]);
    let gate = both.clone().require_better_than(&water);
    assert!(!gate.run(&data).unwrap().passed());
    let report = gate.significance(1.0).run(&data).unwrap();
    let ids: Vec<&str> = report.ranking().collect();
    assert!(report.passed() && ids.len() == 2 && ids[1] == "water");
    assert!((report.score(ids[0]).unwrap() - 5.049421).abs() < 1e-6);
    assert!((report.rms("water").unwrap() - 0.026683).abs() < 1e-6);
    assert_eq!(report.is_sound(ids[0]), Some(true));

    let reversed = both.require_better_than(fit.model()).run(&data).unwrap();
    assert!(!reversed.passed());
    let alone = Comparison::of([&water]).require_better_than(&water);
    assert!(!alone.run(&data).unwrap().passed());
}

/// The data are synthetic: 50 τ^1.1 mN/m, with Tc = 514 K.
#[test]
fn forms_are_compared_for_any_liquid_but_only_when_refitted() {
    let sandbox = Sandbox::new();
    let rows = (0..20).map(|step| 250.0 + 12.0 * f64::from(step));
    let rows = rows.map(|kelvin| {
        format!(
            "{kelvin},{:.4}\n",
            50.0 * pxfm::f_pow(1.0 - kelvin / 514.0, 1.1)
        )
    });
    sandbox.write(
        "liquid.csv",
        format!("T (K),sigma (mN/m)\n{}", String::from_iter(rows)),
    );
    let liquid = "--substance spirit --critical-temperature 514K --data liquid.csv";
    let found = json(&sandbox, &format!("--refit wegner ferguson {liquid}"), 0);
    assert_eq!(ranking(&found), ["ferguson", "wegner"]);
    assert!(
        model(&found, "ferguson")["statistics"]["rms"]
            .as_f64()
            .unwrap()
            < 1e-4
    );
    for models in ["", "wegner"] {
        sandbox
            .run(&format!("compare {models} {liquid}"))
            .refuses(&["--refit"]);
    }
}

#[test]
fn a_data_file_among_the_models_is_told_its_flag() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "t (C),sigma (mN/m)\n20,72.7\n");
    for command in ["compare water a.csv", "fit water a.csv"] {
        sandbox.run(command).refuses(&["`a.csv`", "after --data"]);
    }
}
