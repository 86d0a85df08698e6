//! The procedure of Kalová and Mareš, and its steps one at a time.

use proptest::prelude::*;

use super::*;
use crate::support::{seeded, shared};

const EXAMPLE: &str = "wegner --data examples/laboratories.csv";

fn sets(json: &Value) -> impl Iterator<Item = &Value> {
    json["screening"].as_array().unwrap().iter()
}

fn dropped(json: &Value) -> Vec<&str> {
    let dropped = sets(json).filter(|set| set["kept"] == false);
    dropped.map(|set| set["set"].as_str().unwrap()).collect()
}

fn set<'a>(json: &'a Value, name: &str) -> &'a Value {
    sets(json).find(|set| set["set"] == name).unwrap()
}

fn reason<'a>(json: &'a Value, name: &str) -> &'a str {
    set(json, name)["reason"].as_str().unwrap()
}

#[test]
fn the_procedure_finds_what_was_put_into_the_example() {
    let json = fit(&format!("{EXAMPLE} --screen kalova-mares"));
    assert_eq!(dropped(&json), ["C", "F"]);
    assert!(reason(&json, "C").contains("purity") && reason(&json, "F").contains("mN/m off"));
    let weights = Vec::from_iter(sets(&json).map(|set| set["weight"].as_f64().unwrap()));
    assert_eq!(weights, [0.5, 1.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
    // H was 0.3 mN/m low.
    assert_near(&set(&json, "H")["statistics"]["bias"], 0.0, 0.02);

    let steps = "--rescale-to absolute --require-purity --max-residual 1 --weight-before 1920=0.5";
    let by_flags = fit(&format!("{EXAMPLE} {steps} --bins 10,100C,30"));
    for key in ["parameters", "screening", "bins"] {
        assert_eq!(json[key], by_flags[key]);
    }
}

#[test]
fn each_step_can_stand_alone_or_be_skipped() {
    for (options, expected) in [
        ("", &[][..]),
        ("--exclude-set F --exclude-set A", &["A", "F"]),
        ("--require-purity", &["C"]),
        ("--max-residual 1", &["F"]),
        (
            "--screen kalova-mares --skip-step purity,rescale,age",
            &["F"],
        ),
        ("--screen kalova-mares --skip-step outliers", &["C"]),
        ("--screen kalova-mares --max-residual 5", &["C"]),
    ] {
        assert_eq!(dropped(&fit(&format!("{EXAMPLE} {options}"))), expected);
    }
}

/// A fit of σ = c at two nearby temperatures, which is a weighted mean.
fn mean_of(header: &str, rows: &str, options: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", model("c - 1e-12 * t", "c = 1"));
    sandbox.write("d.csv", format!("set,t (°C),sigma (mN/m),{header}\n{rows}"));
    sandbox.fit(&format!("m.toml --data d.csv {options}"))
}

#[test]
fn half_the_weight_is_half_the_term_in_chi_square() {
    let rows = "old,20,73,1919\nnew,21,70,1920\nundated,22,70,\n";
    let json = mean_of(
        "year",
        rows,
        "--weight-before 1920=0.5 --independent-errors",
    )
    .exits(0)
    .json();
    assert_each(&json, "value", &[("c", 70.6)], 1e-11);
    assert_near(&json["chi_square"], 0.5 * 2.4 * 2.4 + 2.0 * 0.6 * 0.6, 1e-9);
    assert!(
        json["steps"]
            .to_string()
            .contains("No year is given for 1 set")
    );
}

#[test]
fn words_for_no_purity_are_no_purity() {
    let rows =
        "a,20,72,99.9 %\nb,21,72,distilled\nc,22,72,not stated\nd,23,72,N/A\ne,24,72,?\nf,25,72,\n";
    let json = mean_of("purity", rows, "--require-purity").exits(0).json();
    assert_eq!(dropped(&json), ["c", "d", "e", "f"]);
    let run = mean_of(
        "year",
        "a,20,72,1990\na,21,72,1990\n",
        "--screen kalova-mares",
    );
    run.refuses(&["purity", "--skip-step purity"]);
}

#[test]
fn relative_rows_are_multiplied_by_the_new_reference_over_the_old() {
    let header = "U (mN/m),reference_temperature (°C),reference_sigma (mN/m)";
    let relative = "r,20,72,0.1,25,71\nr,21,72,0.1,25,71\n";
    let all = format!("{relative}a,24,71.4,0.1,,\na,26,71.6,0.1,,\n");
    for (reference, new) in [
        ("25C=71.71", 71.71),
        ("water", 71.972205230),
        ("absolute", 71.5),
    ] {
        let json = mean_of(header, &all, &format!("--rescale-to {reference}"))
            .exits(0)
            .json();
        assert_near(&json["rows"][0]["sigma"], 72.0 * new / 71.0, 1e-9);
        assert_near(&json["rows"][0]["uncertainty"], 0.1 * new / 71.0, 1e-9);
        assert_eq!(json["rows"][2]["sigma"], 71.4);
    }
    mean_of(header, &all, "--rescale-to 20C=72.8").refuses(&["line 2", "25 °C"]);
    mean_of(header, relative, "--rescale-to absolute").refuses(&["--rescale-to 20C="]);
    mean_of(header, &all, "--rescale-to 25C=22").refuses(&["not of one liquid"]);
    // This is 2.8 % above the 71 that was assumed.
    mean_of(header, &all, "--rescale-to 25C=73").refuses(&["not of one liquid"]);
    mean_of("U (mN/m),x,y", &all, "--rescale-to water").refuses(&["nothing to rescale"]);
    mean_of(header, &all, "--rescale-to water --exclude-set r").exits(0);
    let far = all.replace(",25,71", ",60,66");
    mean_of(header, &far, "--rescale-to absolute").refuses(&["no new reference value at 333.15 K"]);
}

#[test]
fn old_temperatures_are_converted() {
    let json = mean_of("scale", "a,100,59,IPTS-48\na,90,59,ITS-90\n", "")
        .exits(0)
        .json();
    assert_near(&json["rows"][0]["temperature"], 373.15 - 0.026, 1e-9);
}

#[test]
fn bins_are_10_kelvin_wide_up_to_100_celsius_and_30_above() {
    let rows = "a,-5,70,x\na,95,69.9,x\na,100,70.3,x\na,101,69.7,x\na,130,70.1,x\na,131,70,x\n";
    let json = mean_of("purity", rows, "--screen kalova-mares")
        .exits(0)
        .json();
    let bins = json["bins"].as_array().unwrap();
    let ranges = serde_json::json!([
        [263.15, 273.15],
        [363.15, 373.15],
        [373.15, 403.15],
        [403.15, 433.15]
    ]);
    assert_eq!(
        Value::from_iter(bins.iter().map(|bin| bin["range"].clone())),
        ranges
    );
    assert!(bins[0]["standard_deviation"].is_null());
    assert_near(&bins[1]["standard_deviation"], 0.08_f64.sqrt(), 1e-9);
    assert_near(&bins[2]["bias"], -0.1, 1e-9);
}

#[test]
fn screening_that_leaves_nothing_says_so() {
    let run = mean_of("year", "a,20,60,\na,21,70,\na,22,80,\n", "--max-residual 1");
    run.refuses(&["dropped 1 of 1 sets", "--column set="]);
}

proptest! {
    #![proptest_config(seeded(12))]
    /// The bad set has more rows than all the others, and claims to be the most precise.
    #[test]
    fn one_bad_set_drags_no_sound_one_out(
        offsets in prop::collection::vec(-0.2..0.2_f64, 4),
        (error, is_low) in (1.5..15.0_f64, any::<bool>()),
        coldest in 275.0..420.0_f64,
    ) {
        let mut data = "set,T (K),sigma (mN/m),U (mN/m)\n".to_owned();
        for (set, offset) in (0..).zip(offsets) {
            for kelvin in (275 + 10 * set..600).step_by(60).map(f64::from) {
                data += &format!("sound {set},{kelvin},{},0.4\n", iapws(kelvin) + offset);
            }
        }
        for kelvin in (0..40).map(|row| coldest + 2.0 * f64::from(row)) {
            let sigma = iapws(kelvin) + if is_low { -error } else { error };
            data += &format!("bad,{kelvin},{sigma},0.02\n");
        }
        let sandbox = Sandbox::new();
        let run = sandbox.write("d.csv", data).fit("wegner --data d.csv --max-residual 1");
        let json = run.exits(0).json();
        prop_assert_eq!(dropped(&json), ["bad"]);
    }
}

/// The expected figures are from a linear programme for the first pass, and linear least squares.
#[test]
#[ignore = "needs TENSIO_SHARED"]
fn the_procedure_on_55_real_sets() {
    let files = ["vins-2017", "patek-2016", "other-laboratories"].map(|name| {
        format!(
            "'{}'",
            shared(&format!("public/measurements/{name}.csv")).display()
        )
    });
    let arguments = format!(
        "wegner --column set=doi --screen kalova-mares --skip-step purity --unweighted --independent-errors --data {}",
        files.join(" ")
    );
    let expected = [
        "10.1007/s10765-010-0725-9",
        "10.1016/j.fluid.2012.05.007",
        "10.1021/acs.jced.8b00372",
        "10.1021/acs.jced.9b00026",
        "10.1021/je034225b",
        "10.1021/je200659c",
    ];
    for (more, count, rows, values, rms, predicted) in [
        (
            "",
            55,
            313,
            [237.659782, -0.02891254, -0.59278323],
            0.147522,
            0.194743,
        ),
        (
            "@recommended",
            56,
            388,
            [243.544712, -0.08696379, -0.54306631],
            0.136005,
            0.147192,
        ),
    ] {
        let json = fit(&format!("{arguments} {more}"));
        assert_eq!(
            (sets(&json).count(), dropped(&json)),
            (count, expected.to_vec())
        );
        assert_eq!(json["statistics"]["n"], rows);
        assert_each(
            &json,
            "value",
            &Vec::from_iter(["B", "b1", "b2"].into_iter().zip(values)),
            1e-6,
        );
        assert_near(&json["statistics"]["rms"], rms, 1e-6);
        assert_near(&json["cross_validation"]["rms"], predicted, 1e-6);
    }
}

#[test]
fn a_set_whose_points_all_stand_in_another_is_left_out() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "a.csv",
            "t (°C),sigma (mN/m)\n10,74.21\n20,72.75\n30,71.18\n40,69.61\n50,67.93\n",
        )
        .write(
            "copy.csv",
            "T (K),sigma (N/m)\n293.15,0.07275\n303.15,0.07118\n313.15,0.06961\n",
        )
        .write(
            "other.csv",
            "t (°C),sigma (mN/m)\n20,72.75\n30,71.18\n40,69.58\n",
        );
    for command in ["fit water --fix mu", "compare water"] {
        for (files, repeats) in [
            ("copy.csv", true),
            ("other.csv", false),
            ("copy.csv --exclude-set copy.csv", false),
        ] {
            let found = sandbox
                .run(&format!("{command} --format json --data a.csv {files}"))
                .json();
            let is_dropped = found["screening"][1]["reason"] == "it repeats `a.csv`";
            assert_eq!(is_dropped, repeats, "{command} {files}");
        }
    }
}

#[test]
fn screening_may_not_leave_only_the_recommended_values() {
    let sandbox = Sandbox::new();
    let with_purity =
        |purity| format!("t (°C),sigma (mN/m),U (mN/m),purity\n20,72.75,0.1,{purity}\n");
    for command in ["fit water", "compare water"] {
        let command = format!("{command} --data @recommended mine.csv --require-purity");
        sandbox.write("mine.csv", with_purity("distilled"));
        sandbox.run(&command).exits(0);
        sandbox.write("mine.csv", with_purity(""));
        (sandbox.run(&command))
            .refuses(&["none of your own data", "`mine.csv` (no stated purity)"]);
        sandbox
            .run(&format!("{command} --exclude-set mine.csv"))
            .exits(0);
    }
}

#[test]
fn the_sets_that_are_kept_must_be_a_majority() {
    let two = "a,20,70,\na,21,70,\nb,22,70.1,\nb,23,70.1,\n";
    let one_bad = format!("{two}c,24,75,\nc,25,75,\n");
    let json = mean_of("year", &one_bad, "--max-residual 1")
        .exits(0)
        .json();
    assert_eq!(dropped(&json), ["c"]);
    let two_bad = format!("{one_bad}d,26,65,\nd,27,65,\n");
    mean_of("year", &two_bad, "--max-residual 1").refuses(&["no majority", "2 of 4 sets"]);
    mean_of("year", &two_bad, "--max-residual 1 --exclude-set d").exits(0);
}
