//! `reduce`. The expected values were computed apart from the product, from the paper's equations.

use serde_json::Value;

use crate::support::{Run, Sandbox, assert_near};

const WARM: &str = "t (°C),h (mm)\n20,81.65\n";
const COLD: &str = "t (°C),h (mm)\n-10,26.45\n";
const RELATIVE: &str = "--method relative --reference-temperature 0C --reference-height 24.87mm";

fn run(readings: &str, flags: &str) -> Run {
    Sandbox::new()
        .write("readings.csv", readings)
        .run(&format!("reduce readings.csv {flags}"))
}

#[track_caller]
fn first_row(readings: &str, flags: &str) -> Value {
    run(
        readings,
        &format!("--diameter 0.364mm --format json {flags}"),
    )
    .exits(0)
    .json()["rows"][0]
        .clone()
}

#[test]
fn each_method_gives_its_worked_example() {
    let two_zone = "--method two-zone --ambient-height 60mm --ambient-temperature 20C";
    let in_columns =
        "t (°C),height (mm),ambient height (mm),ambient temperature (°C)\n-10,26.45,60,20\n";
    let cases = [
        (WARM, "--method absolute", 72.734_025),
        (COLD, two_zone, 77.007_819),
        (in_columns, "--method two-zone", 77.007_819),
        (COLD, RELATIVE, 77.055_013),
        (
            COLD,
            &format!("{RELATIVE} --reference-sigma 75.747668"),
            77.155_013,
        ),
        (COLD, &format!("{RELATIVE} --two-density"), 77.016_782),
        (
            &format!("{COLD}0,24.86\n0,24.88\n"),
            "--method relative --reference-temperature 0C",
            77.055_013,
        ),
        ("T (K);height (cm)\n293,15;8,165\n", "", 72.734_025),
        ("t (°C),h\n20,81.65\n", "", 72.734_025),
        (WARM, "--contact-angle 30", 83.986_018),
        (WARM, "--gravity 9.81", 72.758_871),
    ];
    for (readings, flags, sigma) in cases {
        assert_near(&first_row(readings, flags)["sigma"], sigma, 1e-6);
    }
}

#[test]
fn uncertainties_are_propagated_to_a_budget() {
    let row = first_row(WARM, "--u-height 0.01mm --u-diameter 0.001mm");
    assert_near(&row["uncertainty"], 0.400_034, 1e-6);
    assert_near(
        &row["budget"][1]["contribution"],
        72.734_025 * 0.001 / 0.364,
        1e-6,
    );
    let relative = first_row(
        COLD,
        &format!("{RELATIVE} --u-height 0.01mm --u-diameter 0.001mm --u-reference-sigma 0.05"),
    );
    assert_near(&relative["uncertainty"], 0.103_414, 1e-6);
    assert_near(
        &first_row(WARM, "--u-density 0.1%")["uncertainty"],
        0.145_468,
        1e-6,
    );
    // σ ∝ 1 + θ²/2, whose variance for a normal θ about 0 is u⁴/2.
    let angle = 5_f64.to_radians();
    assert_near(
        &first_row(WARM, "--u-contact-angle 5")["uncertainty"],
        2_f64.sqrt() * 72.734_025 * angle * angle,
        1e-6,
    );
    assert!(first_row(WARM, "")["uncertainty"].is_null());
    assert!(
        run(WARM, "--diameter 0.364mm --u-height 0.01mm")
            .stderr
            .contains("--u-diameter")
    );
}

#[test]
fn a_row_that_is_the_reference_has_only_the_uncertainty_of_its_sigma() {
    let flags =
        "--method relative --reference-temperature 0C --u-height 0.01mm --u-reference-sigma 0.05";
    assert_near(
        &first_row("t (°C),h (mm)\n0,24.87\n", flags)["uncertainty"],
        0.1,
        1e-12,
    );
}

#[test]
fn corrections_are_sized_when_left_out_and_added_on_request() {
    let corrections = &first_row(WARM, "")["corrections"];
    assert_near(&corrections["meniscus"], 0.054_042, 1e-6);
    assert_near(&corrections["air"], -0.087_74, 1e-5);
    assert_near(&first_row(WARM, "--meniscus")["sigma"], 72.788_067, 1e-6);
    assert_near(&first_row(WARM, "--air")["sigma"], 72.646_29, 1e-5);
    assert_near(
        &first_row(COLD, RELATIVE)["corrections"]["two_density"],
        77.016_782 - 77.055_013,
        1e-6,
    );
}

#[test]
fn only_pure_water_has_a_density_by_default() {
    let salty = "t (°C),S (g/kg),h (mm)\n20,35,80\n";
    run(salty, "--diameter 0.364mm").refuses(&["density", "--density"]);
    run(WARM, "--diameter 0.364mm --model heavy-water").refuses(&["--density"]);
    run("t (°C),h (mm)\n200,50\n", "--diameter 0.364mm")
        .refuses(&["readings.csv, line 2", "--density"]);
    assert_near(
        &first_row(salty, "--density 1.0248g/cm3")["sigma"],
        73.162_944,
        1e-6,
    );
}

#[test]
fn what_would_give_a_wrong_sigma_is_refused_or_remarked() {
    run(WARM, "").refuses(&["--diameter"]);
    run(WARM, "--diameter 0.364").refuses(&["unit"]);
    run(WARM, "--diameter 0.364mm --contact-angle 90").refuses(&["90"]);
    run(WARM, "--diameter 0.364mm --u-height -1mm").exits(2);
    run(WARM, "--diameter 0.364mm --density 0.998").refuses(&["kg/m³"]);
    run(COLD, "--diameter 0.364mm --method two-zone").refuses(&["--ambient-height"]);
    run(
        COLD,
        "--diameter 0.364mm --method relative --reference-temperature 0C",
    )
    .refuses(&["--reference-height"]);
    run("t (°C),h (mm)\n20,-81.65\n", "--diameter 0.364mm").refuses(&["readings.csv, line 2"]);
    assert!(
        run(WARM, "--diameter 0.182mm")
            .exits(0)
            .stderr
            .contains("radius")
    );
}

#[test]
fn the_csv_goes_into_validate_and_fit_with_its_sets_and_reference() {
    let sandbox = Sandbox::new();
    let readings = "set,t (°C),S (g/kg),h (mm),density (kg/m3)\n=a,20,35,80.6,1024.8\n=a,10,35,82.1,1027\nb,20,35,80.7,1024.8\nb,30,35,79.2,1021.7\n";
    let flags = "--method relative --reference-temperature 20C --diameter 0.364mm --u-height 0.02mm --u-reference-sigma 0.1";
    sandbox.write("readings.csv", readings);
    let reduced = sandbox
        .run(&format!("reduce readings.csv {flags} --format json"))
        .json();
    sandbox.write(
        "sigma.csv",
        sandbox
            .run(&format!(
                "reduce readings.csv {flags} --format csv --out report"
            ))
            .exits(0)
            .stdout,
    );
    let json = sandbox
        .run("validate sigma.csv --format json")
        .exits(0)
        .json();
    for (index, row) in json["rows"].as_array().unwrap().iter().enumerate() {
        for key in ["set", "temperature", "salinity", "sigma", "uncertainty"] {
            assert_eq!(row[key], reduced["rows"][index][key], "{key}");
        }
    }
    assert!(json["model"] == "seawater" && json["findings"].to_string().contains("relative"));
    sandbox
        .run("fit seawater --data sigma.csv --fix a2")
        .exits(0);
    assert!(sandbox.read("report/report.md").contains("equation 7"));
}
