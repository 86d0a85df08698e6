//! `eval` on arguments and grids, and `list`.

use serde_json::Value;

use crate::support::{Sandbox, assert_near, tensio};

fn points(arguments: &str, code: i32) -> Vec<Value> {
    let json = tensio(&format!("eval --format json {arguments}"))
        .exits(code)
        .json();
    json["points"].as_array().unwrap().clone()
}

#[test]
fn water_at_25_celsius() {
    for point in points("water 25C 298.15K 77F '25 °C'", 0) {
        assert_near(&point["sigma"], 71.972_205_230, 5e-10);
        assert_near(&point["slope"], -0.154_204, 5e-7);
        assert_eq!(
            (&point["uncertainty"], &point["salinity"]),
            (&0.36.into(), &Value::Null)
        );
    }
    assert_near(&points("heavy-water 25C", 0)[0]["sigma"], 71.857_318, 5e-7);
}

#[test]
fn boundaries_land_in_their_region_however_spelled() {
    for (arguments, kelvin, status, uncertainty) in [
        (
            "water -25C 248.15K -13F -25°C 248.1499999995K",
            248.15,
            "extrapolated",
            None,
        ),
        ("water 0.01C 273.16K 32.018F", 273.16, "valid", Some(0.38)),
        (
            "water 373.946C 647.096K 705.1028F 647.0960000005K",
            647.096,
            "valid",
            Some(0.10),
        ),
        (
            "seawater -25C -13F 248.15K --salinity 38",
            248.15,
            "valid",
            Some(0.46),
        ),
        (
            "seawater -25C --salinity 38.001",
            248.15,
            "extrapolated",
            None,
        ),
        (
            "seawater 1C 33.8F 274.1499999999K --salinity 131",
            274.15,
            "valid",
            Some(0.38),
        ),
        (
            "seawater 0.999C --salinity 35psu",
            274.149,
            "valid",
            Some(0.46),
        ),
        (
            "seawater 50C 122F 323.15K --salinity 35",
            323.15,
            "valid",
            Some(0.43),
        ),
        (
            "seawater 92C 197.6F 365.15K --salinity 0",
            365.15,
            "valid",
            Some(0.43),
        ),
    ] {
        for point in points(arguments, 0) {
            let found = (
                point["temperature"].as_f64(),
                point["range_status"].as_str(),
                point["uncertainty"].as_f64(),
            );
            assert_eq!(
                found,
                (Some(kelvin), Some(status), uncertainty),
                "{arguments}"
            );
        }
    }
}

#[test]
fn uncertainty_is_linear_between_rows() {
    assert_near(&points("water 16C", 0)[0]["uncertainty"], 0.368, 1e-12);
}

#[test]
fn out_of_range_gives_no_value_and_shows_the_range() {
    let run = tensio("eval water 1500K").exits(1);
    assert!(run.stdout.contains("out-of-range") && run.stderr.contains("273.16 to 647.096 K"));
    for arguments in [
        "water -25.000001C",
        "water 647.096001K",
        "heavy-water 3C",
        "seawater 25C --salinity 131.1",
    ] {
        let point = &points(arguments, 1)[0];
        assert_eq!(
            (&point["sigma"], &point["range_status"]),
            (&Value::Null, &"out-of-range".into())
        );
    }
}

#[test]
fn extrapolation_is_asked_for_and_is_never_nan() {
    let point = &points("seawater 100C --salinity 120 --extrapolate", 0)[0];
    assert_near(&point["sigma"], 63.23, 0.005);
    assert_eq!(
        (&point["uncertainty"], &point["range_status"]),
        (&Value::Null, &"out-of-range".into())
    );
    assert_eq!(
        points("water 700K --extrapolate", 1)[0]["sigma"],
        Value::Null
    );
}

#[test]
fn the_slope_at_tc_is_its_limit() {
    for (formula, slope) in [
        ("tau^1.26 * (1 + sqrt(tau))", Some(0.0)),
        ("Tc * sqrt(tau) * sqrt(tau)", Some(-1.0)),
        ("tau^0.5", None),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(
            "m.toml",
            format!("substance = 'water'\nformula = '{formula}'"),
        );
        let json = sandbox
            .run("eval m.toml 647.096K --format json")
            .exits(0)
            .json();
        match slope {
            Some(slope) => assert_near(&json["points"][0]["slope"], slope, 1e-12),
            None => assert_eq!(json["points"][0]["slope"], Value::Null),
        }
    }
}

#[test]
fn a_grid_keeps_its_last_point_and_does_not_drift() {
    let grid = points("water --from -25C --to 0.3C --step 0.1", 0);
    assert_eq!(
        (grid.len(), &grid[253]["temperature"]),
        (254, &273.45.into())
    );
    assert_eq!(grid[250]["temperature"], 273.15);
    assert_eq!(points("water --from 20C --to 29C --step 5", 0).len(), 2);
}

#[test]
fn bad_requests_name_the_remedy() {
    for (arguments, word) in [
        ("water 25", "no unit"),
        ("water -25", "no unit"),
        ("water -300C", "absolute zero"),
        ("water", "25C"),
        ("water 25C --salinity 35", "seawater"),
        ("seawater 25C", "--salinity"),
        ("seawater 25C --salinity -1", "negative"),
        ("water --step 0", "--step"),
        ("water --step nan", "--step"),
        ("water --step 1e-5", "10 million"),
        ("watr 25C", "did you mean `water`"),
    ] {
        tensio(&format!("eval {arguments}")).refuses(&[word]);
    }
}

#[test]
fn list_gives_every_model_a_source() {
    let json = tensio("list --format json").exits(0).json();
    let models = json["models"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(models[..3].iter().map(|model| &model["id"])),
        ["water", "heavy-water", "seawater"]
    );
    assert!(
        models
            .iter()
            .all(|model| model["source"].is_string() && model["provenance"].is_string())
    );
    let text = tensio("list seawater").exits(0).stdout;
    assert!(
        ["G14-19", "2.347e-6", "0.46", "sigma_w"]
            .iter()
            .all(|word| text.contains(word)),
        "{text}"
    );
}

#[test]
fn points_come_from_data_files() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "note;t (°C);sigma\nx;25,0;not read\ny;373,95;\n")
        .write("bare.txt", "298.15\n")
        .write("sea.csv", "t (C),S (g/kg)\n25,35\n25,\n");
    let points = |arguments: &str| {
        let run = sandbox.run(&format!("eval {arguments} --format json"));
        run.exits(0).json()["points"].as_array().unwrap().clone()
    };
    let water = points("water --data a.csv bare.txt --temperature-unit C");
    assert_eq!(water.len(), 3);
    assert_near(&water[0]["sigma"], 71.972_205_230, 5e-10);
    assert_eq!(
        [&water[1]["temperature"], &water[1]["sigma"]],
        [647.096, 0.0]
    );
    assert_eq!(
        points("water --data bare.txt --temperature-unit K")[0],
        water[0]
    );
    assert_eq!(points("water --data a.csv --to 30C").len(), 1);
    for point in points("seawater --data sea.csv --salinity 35") {
        assert_near(&point["sigma"], 73.068_674_787, 5e-10);
    }
    sandbox
        .run("eval seawater --data sea.csv")
        .refuses(&["line 3", "salinity"]);
    sandbox
        .run("eval water --data bare.txt")
        .refuses(&["--temperature-unit"]);
    sandbox
        .run("eval water 25C --data a.csv")
        .refuses(&["--data"]);
    sandbox
        .run("eval water 25C --sigma-unit N/m")
        .refuses(&["always in K, g/kg and mN/m"]);
}
