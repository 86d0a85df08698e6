//! Fits that could go wrong without a word.

use proptest::prelude::*;

use super::*;
use crate::support::{seeded, tensio};

fn with_files(model: &str, data: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", model).write("d.csv", data);
    sandbox
}

proptest! {
    #![proptest_config(seeded(8))]
    #[test]
    fn any_start_leads_to_the_minimum(scale in -1e4..1e4, b in -50.0..50.0, mu in -10.0..40.0) {
        let json = fit(&format!("water --free B={scale},b={b},mu={mu}"));
        assert_each(&json, "value", &TABLE_FIT, 5e-8);
    }
}

#[test]
fn a_row_at_the_critical_point_changes_no_constant() {
    for row in ["373.946,0,0.1", "373.95,0.00,0.1", "373.946,0,0"] {
        let sandbox = with_files("", &water_table(row));
        // From here the formula has no value at Tc.
        let json = sandbox
            .fit("water --data d.csv --free B=0,b=0,mu=-3")
            .exits(0)
            .json();
        assert_each(&json, "value", &TABLE_FIT, 5e-8);
        let names_line = note(&json, "critical-row").is_some_and(|note| note.contains("line 77"));
        assert_eq!(names_line, row.ends_with(",0"));
    }
}

#[test]
fn a_row_above_the_critical_point_is_an_error() {
    let sandbox = with_files("", &water_table("380,0,0.1"));
    (sandbox.fit("water --data d.csv")).refuses(&["d.csv, line 77", "--free Tc"]);
}

#[test]
fn a_free_tc_is_found_from_any_side() {
    for start in ["Tc", "Tc=300", "Tc=1000C"] {
        let json = fit(&format!("water --independent-errors --free {start}"));
        assert_each(
            &json,
            "value",
            &[("Tc", 647.391474), ("B", 239.188333)],
            2e-8,
        );
        assert_each(&json, "standard_error", &[("Tc", 0.0542034)], 1e-5);
    }
}

#[test]
fn a_free_tc_may_rest_on_a_row_or_pass_below_one() {
    let mut data = "T (K),sigma (mN/m)\n647.096,0\n650,0\n".to_owned();
    for kelvin in (280..=640).step_by(20).map(f64::from) {
        data += &format!("{kelvin},{}\n", iapws(kelvin));
    }
    let run = with_files("", &data).fit("water --data d.csv --free Tc=660");
    assert_each(
        &run.exits(0).json(),
        "value",
        &[("Tc", TC), ("B", 235.8)],
        1e-9,
    );
}

#[test]
fn a_fitted_tc_below_a_measured_surface_fails() {
    let json = Sandbox::new().fit("ferguson --free Tc").exits(1).json();
    assert_eq!(failing(&json), ["ferguson/data-below-critical"]);
}

#[test]
fn parameters_that_cannot_be_separated_are_named() {
    for (formula, parameters, names) in [
        ("A * B * tau^mu", "A = 1, B = 200, mu = 1", &["A", "B"][..]),
        ("B * tau^(m + n)", "B = 200, m = 1, n = 0.2", &["m", "n"]),
        ("B * tau^mu", "B = 200, mu = 1, spare = 3", &["spare"]),
    ] {
        let sandbox = with_files(&model(formula, parameters), "");
        let run = sandbox
            .fit("m.toml --save out.toml --out r --bootstrap 10")
            .exits(1);
        let json = run.json();
        assert_eq!(json["undetermined"], serde_json::json!(names));
        assert!(json["covariance"].is_null() && json["parameters"]["B"]["interval"].is_null());
        assert!(run.stderr.contains(&names.join(", ")) && !sandbox.path("out.toml").exists());
    }
}

#[test]
fn repeats_at_one_temperature_settle_one_parameter_only() {
    let sandbox = with_files(
        "",
        "t (°C),sigma (mN/m)\n25,71.9\n25,72\n25,72.1\n25,72\n25,71.8\n",
    );
    let json = sandbox.fit("water --data d.csv --out r").exits(1).json();
    assert!(note(&json, "inseparable").unwrap().contains("B, b, mu"));
    let json = sandbox
        .fit("water --data d.csv --fix b,mu --out r")
        .exits(0)
        .json();
    assert_each(&json, "value", &[("B", 235.8 * 71.96 / 71.972205230)], 1e-9);
    assert!(json["cross_validation"]["error"].is_null());
    (sandbox.fit("water --data d.csv --fix b,mu --save s.toml")).refuses(&["--range"]);
}

#[test]
fn a_narrow_range_draws_a_warning_with_names() {
    let json = fit("water --to 15C");
    assert!(note(&json, "entangled").unwrap().contains("B, b"));
}

#[test]
fn a_minimum_at_infinity_is_not_convergence() {
    // The table bends the other way, so the best exponential is a straight line.
    let sandbox = with_files(
        &model("A * exp(-k^2 * Tr) + c", "A = 100, k = 1, c = 0"),
        "",
    );
    let json = sandbox.fit("m.toml --to 100C --out r").exits(1).json();
    assert!(json["converged"] == false || json["undetermined"][0].is_string());
    assert!(json["parameters"]["A"]["standard_error"].is_null());
}

#[test]
fn a_curve_that_goes_negative_or_rises_fails() {
    let terms = Vec::from_iter((0..7).map(|i| format!("a{i} * t^{i}"))).join(" + ");
    let zeros = Vec::from_iter((0..7).map(|i| format!("a{i} = 0"))).join(", ");
    let json = with_files(&model(&terms, &zeros), "")
        .fit("m.toml")
        .exits(1)
        .json();
    assert!(json["converged"] == true && json["statistics"]["outside"] == 0);
    assert!(failing(&json).contains(&"m/positive"));

    let rising = "t (°C),sigma (mN/m)\n0,70\n10,70.6\n20,70.9\n30,71.5\n";
    let sandbox = with_files(&model("a + b * t", "a = 75, b = -0.1"), rising);
    assert_eq!(
        failing(&sandbox.fit("m.toml --data d.csv").exits(1).json()),
        ["m/decreasing"]
    );
}

#[test]
fn too_few_rows_are_refused_and_a_zero_at_tc_is_no_row() {
    let three = "t (°C),sigma (mN/m)\n20,72.7\n100,58.9\n200,37.7\n";
    for data in [three.to_owned(), format!("{three}373.946,0\n")] {
        let run = with_files("", &data).fit("water --data d.csv");
        run.refuses(&["too few rows", "B, b, mu", "--fix"]);
    }
}

#[test]
fn a_row_with_no_uncertainty_gets_the_usual_one_and_zero_is_refused() {
    let sandbox = with_files(
        "",
        "t (°C),sigma (mN/m)\n20,72.7\n30,71.2\n40,69.6\n50,67.9\n",
    );
    let both = "water --data @recommended d.csv --independent-errors";
    for (option, weights) in [("", "inverse-variance"), ("--unweighted", "equal")] {
        let json = sandbox.fit(&format!("{both} {option}")).exits(0).json();
        assert!(json["weights"] == weights && json["degrees_of_freedom"] == 76);
    }
    (sandbox.fit("guggenheim --data d.csv --absolute-sigma")).refuses(&["--uncertainty"]);
    let zero = with_files("", &water_table("22,72.4,0"));
    zero.fit("water --data d.csv").refuses(&["line 77", "zero"]);
}

#[test]
fn seawater_and_the_water_inside_it() {
    let sandbox = with_files("", &seawater_table());
    let run = sandbox.fit("seawater --data d.csv --free a1=0,a2=1 --out r");
    assert_each(
        &run.exits(0).json(),
        "value",
        &[("a1", 3.766e-4), ("a2", 2.347e-6)],
        1e-9,
    );
    assert!(sandbox.path("r/residuals-salinity.svg").exists());
    let run = sandbox.fit("seawater --data d.csv --free water.B=100");
    assert_each(&run.json(), "value", &[("water.B", 235.8)], 1e-11);
    sandbox.fit("seawater").refuses(&["--data"]);
}

#[test]
fn another_liquid_in_another_unit() {
    let model = "substance = 'ethanol'\nformula = 'B * tau^μ'\nunit = 'N/m'\nrange = ['250 K', 'Tc']\n\
                 constants.Tc = 513.9\nparameters = { B = 0.06, 'μ' = 1.2 }";
    let mut data = "T (K),sigma (mN/m)\n".to_owned();
    for kelvin in (260..500).step_by(20).map(f64::from) {
        data += &format!(
            "{kelvin},{}\n",
            50.0 * pxfm::f_pow((513.9 - kelvin) / 513.9, 0.952)
        );
    }
    let sandbox = with_files(model, &data);
    let json = sandbox
        .fit("m.toml --data d.csv --free Tc=600 --save s.toml")
        .exits(0)
        .json();
    assert_each(
        &json,
        "value",
        &[("B", 0.05), ("μ", 0.952), ("Tc", 513.9)],
        1e-10,
    );
    sandbox.run("check s.toml").exits(0);
    sandbox.fit("m.toml").refuses(&["ethanol", "--data"]);
}

#[test]
fn a_formula_with_no_value_is_an_error_that_says_where() {
    let sandbox = with_files(&model("A * sqrt(tau - 0.1)", "A = 1"), "");
    sandbox
        .fit("m.toml")
        .refuses(&["no finite value", "583.15 K"]);
}

#[test]
fn bad_options_are_refused() {
    for (options, word) in [
        ("--fix nu", "`mu`"),
        ("--fix mu=x", "finite number"),
        ("--fix mu=nan", "finite number"),
        ("--fix mu --free mu", "twice"),
        ("--fix B,b,mu", "no parameter"),
        ("--fix Tc=-1", "kelvin"),
        ("--bootstrap 1000001", "1 million"),
        ("--bootstrap 0", "from 1"),
        ("--seed 1", "--bootstrap"),
        ("--unweighted --absolute-sigma", "--unweighted"),
        ("--from 372C", "no row"),
        ("--range 50C 20C", "reversed"),
        ("--range 50C", "two ends"),
        ("--salinity-range 0 40", "no salinity"),
        ("--screen kalova", "kalova-mares"),
        ("--exclude-set other", "@recommended"),
        ("--exclude-set @recommended", "no rows"),
        ("--max-residual -1", "above 0"),
        ("--weight-before 1920", "1920=0.5"),
        ("--bins 0", "width"),
        ("--save -", "file"),
    ] {
        tensio(&format!("fit water {options}")).refuses(&[word]);
    }
}

#[test]
fn without_uncertainties_a_row_above_tc_may_hold_twice_the_scatter() {
    let with_last = |sigma: f64| {
        let mut data = format!("T (K),sigma (mN/m)\n700,{sigma}\n");
        for (index, kelvin) in (280..=640).step_by(20).map(f64::from).enumerate() {
            data += &format!("{kelvin},{}\n", iapws(kelvin) + [0.1, -0.1][index % 2]);
        }
        with_files("", &data).fit("water --data d.csv --free Tc")
    };
    with_last(0.15).exits(0);
    let json = with_last(0.3).exits(1).json();
    let failure = &json["checks"].as_array().unwrap().last().unwrap()["failures"][0];
    assert!(
        failure["file"] == "d.csv" && failure["line"] == 2,
        "{failure}"
    );
}

#[test]
fn the_old_range_leaves_out_nothing() {
    let too_cold = with_files("", &water_table("-30,79.5,0.4\n")).fit("water --data d.csv");
    assert_eq!(too_cold.json()["statistics"]["n"], 76);
}

#[test]
fn a_built_in_form_serves_another_liquid() {
    let mut data = "T (K),sigma (mN/m)\n".to_owned();
    for kelvin in (200..500).step_by(10).map(f64::from) {
        let tau = 1.0 - kelvin / 513.9;
        let sigma = 80.0 * pxfm::f_pow(tau, 1.2) - 35.0 * pxfm::f_pow(tau, 2.1);
        data += &format!("{kelvin},{sigma}\n");
    }
    let sandbox = with_files("", &data);
    let liquid = "--data d.csv --substance ethanol --critical-temperature 513.9K";
    let run = sandbox.fit(&format!("mulero-two-term {liquid} --save s.toml --out r"));
    let expected = [("a0", 80.0), ("n0", 1.2), ("a1", -35.0), ("n1", 2.1)];
    assert_each(&run.exits(0).json(), "value", &expected, 1e-7);
    sandbox.run("check s.toml").exits(0);
    assert!(sandbox.read("s.toml").contains("substance = \"ethanol\""));
    assert!(!sandbox.path("r/against-iapws.svg").exists());
}

#[test]
fn a_column_of_weights_is_used_and_one_of_masses_is_not() {
    for (heading, is_weight) in [
        ("weight", true),
        ("Statistical weight", true),
        ("w", false),
        ("weight (g)", false),
        ("weight fraction", false),
        ("weight loss", false),
    ] {
        let data = format!("t (°C),sigma (mN/m),{heading}\n20,72.7,1\n40,69.6,2\n60,66.2,1\n");
        let json = with_files("", &data).fit("guggenheim --data d.csv").json();
        assert_eq!(
            json["rows"][1]["weight"].as_f64().unwrap() > 1.5,
            is_weight,
            "{heading}"
        );
    }
}
