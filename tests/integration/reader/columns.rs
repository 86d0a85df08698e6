//! Which column has which role, in which unit, on which scale and at which coverage.

use super::{assert_standard_rows, column, has_note, read, run, warns};
use crate::support::{Sandbox, assert_near};

#[test]
fn names_and_units_in_the_header() {
    for text in [
        "TEMP_C,Gamma [dyn/cm],unc\n-5.5,76.41,0.2\n25,71.97,0.1",
        "Surface tension (N/m),U (mN/m),T/K\n0.07641,0.2,267.65\n0.07197,0.1,298.15",
        "T (K),σ (N/m),U (N/m)\n267.65,0.07641,0.0002\n298.15,0.07197,0.0001",
        "T (K),σ^эксп (мН/м),Δσ^эксп (мН/м)\n267.65,76.41,0.2\n298.15,71.97,0.1",
        "Temp (°F),σ×10^4 (N/m),U\n22.1,764.1,2\n77,719.7,1",
        "T (K),t (°C),u(T)/K,σ/mN·m-1,u(σ)/mN·m-1\n267.65,-5.5,1,76.41,0.1\n298.15,25,1,71.97,0.05",
        "Temperatur [°C];Oberflächenspannung [mN/m];Messunsicherheit\n-5,5;76,41;0,2\n25;71,97;0,1",
        "t (C),±,sigma (mN/m),±\n-5.5,3,76.41,0.2\n25,3,71.97,0.1",
    ] {
        assert_standard_rows(text, "");
    }
}

#[test]
fn flags_describe_a_table_with_no_header() {
    let text = "9,764.1,-5.5,2\n9,719.7,25,1\n";
    run(text, "").refuses(&["--column temperature=", "--sigma-unit"]);
    let flags = "--column temperature=3 --column sigma=2 --column uncertainty=4 \
                 --temperature-unit C --sigma-unit '1e-4 N/m'";
    assert_standard_rows(text, flags);
}

#[test]
fn a_unit_is_inferred_only_when_one_reading_is_plausible() {
    let result = read("T,sigma\n298.15,0.07197\n", "");
    assert_eq!(column(&result, "sigma"), [71.97]);
    assert!(warns(&result, "read as K") && warns(&result, "read as N/m"));
    // These would pass as °F, but nothing in the file says that they are.
    let result = run("T,sigma\n60,73.4\n70,72.6\n", "").exits(1).json();
    assert_eq!(column(&result, "temperature"), [333.15, 343.15]);
    run("t (C),sigma\n25,720\n", "").refuses(&["--sigma-unit"]);
    run("t (C),S,sigma (mN/m)\n25,35,73\n", "").refuses(&["g/kg or psu", "--salinity-unit"]);
    run("t (C),sigma (mN/m),s\n25,72,0.05\n", "").refuses(&["standard deviation"]);
    for (heading, salinity) in [("Practical salinity", 35.165_04), ("S_R", 35.0)] {
        let result = read(format!("t (C),{heading},sigma (mN/m)\n25,35,73\n"), "");
        assert_eq!(column(&result, "salinity"), [salinity]);
    }
}

#[test]
fn a_flag_may_not_contradict_the_header() {
    let text = "t68 (C),sigma (mN/m)\n25,71.97\n";
    for flag in ["--temperature-unit K", "--sigma-unit N/m", "--scale ITS-90"] {
        run(text, flag).refuses(&["line 1", flag.split(' ').next().unwrap()]);
    }
    run(text, "--sigma-unit dyn/cm").exits(0);
}

#[test]
fn an_uncertainty_is_brought_to_a_coverage_factor_of_two() {
    for (heading, flags, expanded, is_doubled) in [
        ("U", "", 0.3, false),
        ("u", "", 0.6, true),
        ("Std. dev.", "", 0.6, true),
        ("2u", "", 0.3, false),
        ("sigma_uncertainty_k1", "", 0.6, true),
        ("U (k = 3)", "", 0.2, false),
        ("Uncertainty at 95% confidence (mN/m)", "", 0.3, false),
        ("U (%)", "", 0.21, false),
        ("u", "--coverage-factor 2", 0.3, false),
        ("U", "--coverage-factor 1", 0.6, false),
    ] {
        let result = read(format!("t (C),sigma (mN/m),{heading}\n35,70,0.3\n"), flags);
        assert_eq!(column(&result, "uncertainty"), [expanded], "{heading}");
        assert_eq!(
            has_note(&result, "uncertainty-expanded") && warns(&result, "doubled"),
            is_doubled,
            "{heading}"
        );
    }
    let own_factor = read("t (C),sigma (mN/m),U,k\n25,72,0.3,3\n", "");
    assert_eq!(column(&own_factor, "uncertainty"), [0.2]);
    let gaps = "t (C),sigma (mN/m),U\n35,70,0.3\n35,70,\n";
    assert_eq!(
        column(&read(gaps, "--uncertainty 1%"), "uncertainty"),
        [0.3, 0.7]
    );
}

/// Each of these rows is 2 mN/m too high, and would pass if that column were its uncertainty.
#[test]
fn a_column_that_is_not_the_uncertainty_of_sigma_lets_no_row_pass() {
    for text in [
        "t (C),±,sigma (mN/m)\n25,3,74",
        "t (C),std,sigma (mN/m)\n25,3,74",
        "t (C),sigma (mN/m),density (kg/m3),SD\n25,74,997,3",
    ] {
        run(text, "").exits(1);
    }
    for (text, cause) in [
        ("t (C),sigma (N/m),U\n25,0.074,0.05", "too large"),
        (
            "t (C),sigma (mN/m),U (ppm)\n25,74,3",
            "or that of something else",
        ),
        ("t (C),sigma (mN/m),U (mN/m)\n25,73,97", "too large"),
        (
            "t (C),sigma (mN/m),error\n25,74,2.03",
            "deviation from the model",
        ),
        (
            "t (C),sigma (mN/m),error (%)\n25,74,2.8",
            "deviation from the model",
        ),
    ] {
        run(text, "").refuses(&["column 3", cause, "--column uncertainty=none"]);
    }
}

#[test]
fn calculated_values_are_not_judged_in_place_of_the_measurements_beside_them() {
    for header in [
        "sigma_iapws (mN/m),measured",
        "theory (mN/m),Experiment",
        "sigma theory (mN/m),sigma ring",
        "sigma recommended (mN/m),sigma ours (mN/m)",
        "sigma_ref (mN/m),sigma (mN/m)",
    ] {
        let result = read(format!("t (C),{header}\n25,71.97,65\n"), "");
        assert_eq!(column(&result, "sigma"), [65.0], "{header}");
    }
}

#[test]
fn older_scales_are_converted() {
    let text = "t (C),sigma (mN/m),scale\n100.025647,58.9,IPTS-68\n100,58.9,\n100,58.9,ITS-90\n";
    let result = read(text, "--scale IPTS-48");
    for (row, kelvin) in [373.15, 373.124, 373.15].into_iter().enumerate() {
        assert_near(&result["rows"][row]["temperature"], kelvin, 1e-6);
    }
    run("# on IPTS-68\nt (C),sigma (mN/m)\n25,72\n", "").refuses(&["--scale IPTS-68"]);
    run("# on IPTS-1968\nt (C),sigma (mN/m)\n25,72\n", "").refuses(&["--scale IPTS-68"]);
}

#[test]
fn a_chosen_column_need_only_be_in_one_of_the_files() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "t (C),sigma (mN/m)\n25,72\n")
        .write("b.csv", "t (C),sigma (mN/m),paper\n25,72,X\n");
    let result = sandbox
        .run("validate a.csv b.csv --column set=paper --format json")
        .json();
    assert_eq!(
        [&result["sets"][0]["set"], &result["sets"][1]["set"]],
        ["a.csv", "X"]
    );
    sandbox
        .run("validate a.csv b.csv --column set=papre")
        .refuses(&["set=papre"]);
    sandbox
        .run("validate a.csv --column set=paper")
        .refuses(&["a.csv, line 1", "`paper`"]);
}
