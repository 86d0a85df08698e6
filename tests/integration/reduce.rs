//! `reduce`. The expected values were computed apart from the product, from the paper's equations.

use serde_json::Value;

use crate::support::{Run, Sandbox, assert_near};
use crate::validate::{codes, laboratory, sample};

const WARM: &str = "t (°C),h (mm)\n20,81.65\n";
const COLD: &str = "t (°C),h (mm)\n-10,26.45\n";
const RELATIVE: &str = "--method relative --reference-temperature 0C --reference-height 24.87mm";
const PAPER: &str = "--meniscus=false --air=false --two-density=false --include-slope=false";
const HEIGHT_ALONE: &str = "--u-height 0.01mm --u-diameter 0mm";

fn run(readings: &str, flags: &str) -> Run {
    Sandbox::new()
        .write("readings.csv", readings)
        .run(&format!("reduce readings.csv {flags}"))
}

/// The first row with every default.
#[track_caller]
fn corrected(readings: &str, flags: &str) -> Value {
    let flags = format!("--diameter 0.364mm --format json {flags}");
    run(readings, &flags).exits(0).json()["rows"][0].clone()
}

/// The first row by the equations of the paper, but for any correction that `flags` names.
#[track_caller]
fn first_row(readings: &str, flags: &str) -> Value {
    let off = PAPER
        .split(' ')
        .filter(|off| !flags.contains(off.trim_end_matches("=false")));
    corrected(
        readings,
        &format!("{flags} {}", Vec::from_iter(off).join(" ")),
    )
}

#[test]
fn the_corrections_are_applied_by_default() {
    let relative = "--diameter 0.364mm --method relative --reference-temperature 20C";
    let hottest = |flags: &str| {
        let run = sample(
            "reduce",
            "relative-rise.csv",
            &format!("{relative} {flags}"),
        );
        run.exits(0).json()["rows"][2]["sigma"].clone()
    };
    // The IAPWS equation gives 62.67 at 80 °C.
    assert_near(&hottest(""), 62.67, 0.05);
    assert_near(&hottest(""), 62.694_835, 1e-6);
    assert_near(&hottest(PAPER), 64.597_118, 1e-6);
    let result = sample("reduce", "true-rise-1mm.csv", "--diameter 1mm").json();
    assert_near(&result["rows"][0]["sigma"], 72.737, 5e-4);
    let applied = serde_json::json!({"meniscus": true, "air": true, "two_density": false});
    assert_eq!(result["corrections"], applied);
    run(WARM, "--diameter 0.364mm --two-density").refuses(&["--method relative"]);
}

#[test]
fn the_gas_is_air_below_the_boiling_point_and_vapour_above_it() {
    let hot = "t (°C),h (mm)\n150,59.73\n";
    assert_near(&corrected(WARM, "")["sigma"], 72.700_264, 1e-6);
    let salty = corrected("t (°C),S (g/kg),h (mm)\n20,35,80\n", "--density 1024.8");
    assert_near(&salty["sigma"], 73.132_396, 1e-6);
    // With 0.3925 m³/kg for the vapour, from steam tables.
    assert_near(&corrected(hot, "")["sigma"], 48.783_77, 1e-4);
    // A density that is given there is already the difference.
    assert_near(
        &corrected(hot, "--density 914.46")["sigma"],
        48.793_298,
        1e-6,
    );
}

#[test]
fn there_is_no_uncertainty_without_those_of_height_and_diameter() {
    for flags in [
        "",
        "--u-temperature 0.05K",
        "--u-height 0.01mm",
        "--u-diameter 0.001mm",
    ] {
        let flags = format!("--diameter 1mm {flags}");
        let result = sample("reduce", "true-rise-1mm.csv", &flags)
            .exits(0)
            .json();
        assert!(result["rows"][0]["uncertainty"].is_null(), "{flags}");
        assert_eq!(codes(&result), ["no-uncertainty"], "{flags}");
    }
    // The model has no slope at −28 °C.
    let cold = "t (°C),h (mm)\n-28,90\n";
    assert!(corrected(cold, HEIGHT_ALONE)["uncertainty"].is_number());
    let flags = format!("{HEIGHT_ALONE} --u-temperature 0.5K");
    assert!(corrected(cold, &flags)["uncertainty"].is_null());
}

#[test]
fn one_figure_does_not_serve_rows_that_it_cannot_be_right_for() {
    let density = "--diameter 0.364mm --density 998.2";
    run("t (°C),h (mm)\n20,81.65\n21,81.5\n", density).exits(0);
    run("t (°C),h (mm)\n20,81.65\n80,72.27\n", density).refuses(&["60 K apart"]);
    let two_zone = "--method two-zone --ambient-height 60mm --ambient-temperature 20C";
    for (method, own) in [
        (RELATIVE, "--reference-density"),
        (two_zone, "--ambient-density"),
    ] {
        run(COLD, &format!("{density} {method}")).refuses(&["K apart", own]);
        run(COLD, &format!("{density} {method} {own} 999")).exits(0);
    }
    let salty = "t (°C),S (g/kg),h (mm),density (kg/m3)\n20,35,22,1024.8\n";
    let relative = format!("--diameter 0.364mm {RELATIVE}");
    run(salty, &relative).refuses(&["--reference-density"]);

    run(
        "t (°C),h (mm),d (mm)\n-10,26.45,0.364\n-10,20,0.5\n",
        RELATIVE,
    )
    .refuses(&["line 3", "--reference-height"]);
    let sets = "set,t (°C),h (mm)\na,-10,26.45\nb,-10,26.44\n";
    run(sets, &relative).exits(0);
    run(&format!("{sets}b,0,24.8\n"), &relative).refuses(&["--reference-height"]);
}

#[test]
fn a_tube_too_wide_for_a_spherical_meniscus_is_refused() {
    let wide = "t (°C),h (mm)\n20,6.8\n";
    run(wide, "--diameter 4mm").refuses(&["line 2", "5 diameters"]);
    run(wide, "--diameter 4mm --meniscus=false").exits(0);
    // A steep angle lowers the rise, but leaves the meniscus spherical.
    run(
        "t (°C),h (mm)\n20,2.6\n",
        "--diameter 1mm --contact-angle 85",
    )
    .exits(0);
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
        &first_row(WARM, "--u-density 0.1% --u-height 0mm --u-diameter 0mm")["uncertainty"],
        0.145_468,
        1e-6,
    );
    // σ ∝ 1 + θ²/2, whose variance for a normal θ about 0 is u⁴/2.
    let angle = 5_f64.to_radians();
    assert_near(
        &first_row(WARM, "--u-contact-angle 5 --u-height 0mm --u-diameter 0mm")["uncertainty"],
        2_f64.sqrt() * 72.734_025 * angle * angle,
        1e-6,
    );
}

#[test]
fn a_row_that_is_the_reference_has_only_the_uncertainty_of_its_sigma() {
    let flags = "--method relative --reference-temperature 0C --u-height 0.01mm --u-diameter 0.001mm --u-reference-sigma 0.05";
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
    let halved = run(WARM, "--diameter 0.182mm --format json")
        .exits(0)
        .json();
    assert_eq!(codes(&halved), ["far-from-model", "no-uncertainty"]);
}

#[test]
fn the_csv_goes_into_validate_and_fit_with_its_sets_and_reference() {
    let sandbox = Sandbox::new();
    let readings = "set,t (°C),S (g/kg),h (mm),density (kg/m3)\n=a,20,35,80.6,1024.8\n=a,10,35,82.1,1027\nb,20,35,80.7,1024.8\nb,30,35,79.2,1021.7\n";
    let flags = "--method relative --reference-temperature 20C --diameter 0.364mm --u-height 0.02mm --u-diameter 0.001mm --u-reference-sigma 0.1";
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

#[test]
fn the_whole_sheet_is_used() {
    let sandbox = laboratory();
    let rows = |arguments: &str| {
        sandbox
            .run(&format!("reduce {arguments} {PAPER} --format json"))
            .exits(0)
            .json()["rows"]
            .clone()
    };
    let with_spread = rows("rise-pm.csv --diameter 0.5mm --u-diameter 0mm");
    assert_near(
        &with_spread[0]["uncertainty"],
        72.659_136 * 0.5 / 59.38,
        1e-5,
    );
    let by_radius = rows("rise-radius.csv");
    for (index, sigma) in [72.683_609, 72.438_883, 72.438_883].into_iter().enumerate() {
        assert_near(&by_radius[index]["sigma"], sigma, 1e-5);
    }
    let tilted = rows("reduce-angle.csv --diameter 0.364mm");
    assert_near(&tilted[0]["sigma"], 83.986_018 * 81.66 / 81.65, 1e-5);
    let difference = rows("rise-cathetometer.csv --diameter 0.5mm --u-height 0.01mm");
    assert_near(&difference[0]["sigma"], 72.659_136, 1e-5);
    assert_near(&difference[1]["height"], 58.85, 1e-9);
    assert_near(
        &difference[0]["budget"][0]["standard_uncertainty"],
        0.01 * 2_f64.sqrt(),
        1e-12,
    );
    sandbox.run("reduce ring.csv").refuses(&["capillary"]);
}

#[test]
fn a_cell_overrides_its_flag_and_an_empty_one_is_not_taken_for_zero() {
    let uncertain = "t (°C),h (mm),u(h) (mm)\n20,81.65,0.05\n20,81.65,\n";
    let result = run(
        uncertain,
        &format!("--diameter 0.364mm {HEIGHT_ALONE} {PAPER} --format json"),
    )
    .json();
    for (index, u) in [0.05, 0.01].into_iter().enumerate() {
        assert_near(
            &result["rows"][index]["uncertainty"],
            2.0 * 72.734_025 * u / 81.65,
            1e-6,
        );
    }
    assert!(codes(&result).contains(&"cells-override-option".to_owned()));
    let partial = run(
        uncertain,
        "--diameter 0.364mm --u-diameter 0.001mm --format json",
    )
    .json();
    assert!(
        partial["rows"][0]["uncertainty"].is_number()
            && partial["rows"][1]["uncertainty"].is_null()
    );
    for (readings, words) in [
        (
            "t (°C),h (mm),contact angle (deg)\n20,70,30\n20,70,\n",
            "--contact-angle",
        ),
        (
            "t (°C),h (mm),contact angle (deg)\n20,70,30\n20,70,90\n",
            "90",
        ),
        (
            "t (°C),h_top (mm),h_surface (mm)\n20,181,100\n20,181,\n",
            "surface",
        ),
    ] {
        run(readings, "--diameter 0.364mm").refuses(&["line 3", words]);
    }
}

#[test]
fn the_reference_height_has_the_uncertainty_of_its_own_rows() {
    let readings = "t (°C),h (mm),u(h) (mm)\n-10,26.45,0.01\n0,24.86,0.03\n0,24.88,0.04\n";
    let row = first_row(readings, "--method relative --reference-temperature 0C");
    assert_eq!(row["budget"][1]["input"], "reference_height");
    assert_near(&row["budget"][1]["standard_uncertainty"], 0.05 / 2.0, 1e-12);
}

#[test]
fn replicate_heights_each_give_a_row_and_together_a_mean() {
    let readings = "t (°C),h1 (mm),h2 (mm),h3 (mm)\n20,81.55,81.65,81.75\n";
    let shown = run(
        readings,
        &format!("--diameter 0.364mm --column height=2,3,4 {PAPER}"),
    )
    .exits(0)
    .stdout;
    let replicates = shown.split("Replicates").nth(1).unwrap();
    // σ is 72.734 for 81.65 mm, and so changes by 0.089 for 0.1 mm.
    assert!(
        replicates.contains("72.734") && replicates.contains("0.089"),
        "{shown}"
    );
}

#[test]
fn a_column_that_is_not_used_is_named() {
    let extra = "t (°C),h (mm),p (kPa),tilt\n20,81.65,99,0.1\n";
    let result = run(
        extra,
        &format!("--diameter 0.364mm {HEIGHT_ALONE} --format json"),
    )
    .json();
    assert_eq!(codes(&result), ["columns-not-used"]);
    assert!(result["notes"].to_string().contains("`p (kPa)`, `tilt`"));
}

#[test]
fn the_uncertainty_of_the_temperature_is_counted_once_on_the_way_into_validate() {
    let sandbox = Sandbox::new();
    sandbox.write("h.csv", "date,t (°C),h (mm)\n2026-03-09,20,81.65\n");
    // In mN/m: u(h) gives 0.008897, and 0.5 K acts through the density and the model's slope.
    let (height, density, slope) = (0.008_897_f64, 0.5 * -0.014_752_f64, 0.5 * -0.151_365_f64);
    let reduce = format!("reduce h.csv --diameter 0.364mm {HEIGHT_ALONE} --u-temperature 0.5K");
    for (flag, variance) in [
        ("", (density - slope) * (density - slope)),
        ("--include-slope=false", density * density + slope * slope),
    ] {
        let reduced = sandbox
            .run(&format!("{reduce} {flag} --format csv"))
            .exits(0);
        assert_eq!(reduced.stdout.contains("U(T)"), !flag.is_empty());
        sandbox.write("s.csv", reduced.stdout);
        let row = &sandbox.run("validate s.csv --format json").json()["rows"][0];
        assert_near(
            &row["uncertainty"],
            2.0 * (height * height + variance).sqrt(),
            2e-6,
        );
        assert_eq!(row["date"], "2026-03-09");
    }
}
