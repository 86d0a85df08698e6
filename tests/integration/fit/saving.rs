//! `fit --save`.

use super::*;

fn point(sandbox: &Sandbox, arguments: &str) -> Value {
    let run = sandbox.run(&format!("eval s.toml {arguments} --format json"));
    run.json()["points"][0].clone()
}

#[test]
fn every_command_takes_a_saved_model() {
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", water_table(""));
    let run = sandbox.fit("water --independent-errors --save s.toml");
    let json = run.exits(0).json();
    let at_25 = point(&sandbox, "25C");
    assert_near(
        &at_25["sigma"],
        json["rows"][5]["model_sigma"].as_f64().unwrap(),
        1e-12,
    );
    assert_near(&at_25["uncertainty"], 0.024652167, 2e-9);
    assert_eq!(point(&sandbox, "372C")["range_status"], "out-of-range");
    let vectors = sandbox.run("vectors s.toml --format csv").exits(0).stdout;
    sandbox.write("v.csv", vectors);
    for command in [
        "check s.toml",
        "list s.toml --code c",
        "validate d.csv --model s.toml",
        "compare water s.toml",
        "conform s.toml --values v.csv",
    ] {
        sandbox.run(command).exits(0);
    }
    assert_ne!(sandbox.run("audit d.csv --model s.toml").code, 2);
    assert_each(
        &sandbox.fit("s.toml").exits(0).json(),
        "value",
        &TABLE_FIT,
        5e-8,
    );
    assert!(sandbox.run("list s.toml").stdout.contains("independent"));
}

#[test]
fn a_constant_that_is_later_rounded_fails_the_check() {
    let sandbox = Sandbox::new();
    sandbox.fit("water --save s.toml").exits(0);
    let text = sandbox.read("s.toml");
    let line = text.lines().find(|line| line.starts_with("mu = ")).unwrap();
    sandbox.write("s.toml", text.replace(line, "mu = 1.2598"));
    let json = sandbox.run("check s.toml --format json").exits(1).json();
    assert_eq!(failing(&json), ["s/check-values"]);
}

#[test]
fn few_rows_widen_the_uncertainty_by_students_t() {
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", "t (°C),sigma (mN/m)\n10,74\n20,73\n30,71\n");
    sandbox.write("m.toml", model("a + b * t", "a = 1, b = 1"));
    sandbox
        .fit("m.toml --data d.csv --independent-errors --save s.toml")
        .exits(0);
    // s² = 1/6 with one degree of freedom, and 20 °C is the centre.
    assert_near(
        &point(&sandbox, "20C")["uncertainty"],
        12.7062047 / 18_f64.sqrt(),
        1e-7,
    );
}

#[test]
fn the_range_can_be_given_and_is_then_checked() {
    let sandbox = Sandbox::new();
    for range in ["-25C Tc", "248.15K,700K"] {
        sandbox
            .fit(&format!("water --range {range} --save s.toml"))
            .exits(0);
        for beyond in ["-25C", "373C"].map(|at| point(&sandbox, at)) {
            assert!(beyond["range_status"] == "extrapolated" && beyond["uncertainty"].is_null());
        }
        assert_eq!(point(&sandbox, "0.01C")["range_status"], "valid");
        sandbox.run("check s.toml").exits(0);
    }
    sandbox
        .fit("water --range -25C -5C")
        .refuses(&["none of the data"]);
    sandbox.fit("cubic --to 100C").exits(0);
    sandbox.fit("cubic --to 100C --range 0C Tc").exits(1);
}

#[test]
fn a_saved_model_keeps_a_changed_tc_inside_sigma_w() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", model("a * sigma_w", "a = 1"));
    let run = sandbox.fit("m.toml --fix Tc=648 --to 100C --save s.toml");
    let fitted = run.exits(0).json()["rows"][5]["model_sigma"].as_f64();
    assert_near(&point(&sandbox, "25C")["sigma"], fitted.unwrap(), 1e-12);
}

#[test]
fn a_saved_seawater_model_has_the_salinities_of_its_data() {
    let sandbox = Sandbox::new();
    sandbox.write("d.csv", seawater_table());
    sandbox
        .fit("seawater --data d.csv --uncertainty 0.1 --save s.toml")
        .exits(0);
    assert!(point(&sandbox, "25C --salinity 35")["uncertainty"].is_number());
    assert_eq!(
        point(&sandbox, "25C --salinity 5")["range_status"],
        "out-of-range"
    );
}

#[test]
fn the_file_is_the_same_wherever_its_inputs_are() {
    let saved = |absolute: bool| {
        let sandbox = Sandbox::new();
        sandbox.write("private/d.csv", water_table(""));
        sandbox.write(
            "private/water.toml",
            model("B * tau^1.26 * (1 + b * tau)", "B = 1, b = 0"),
        );
        let folder = if absolute {
            sandbox.path("private")
        } else {
            "./private".into()
        };
        let folder = folder.display();
        let naming = r#"--name 'My "fit" \n' --citation 'Plzeň'"#;
        sandbox
            .fit(&format!(
                "'{folder}/water.toml' --data '{folder}/d.csv' --save s.toml {naming}"
            ))
            .exits(0);
        let listed = sandbox.run("list s.toml --format json").exits(0).json();
        assert_eq!(listed["models"][0]["name"], r#"My "fit" \n"#);
        sandbox.read("s.toml")
    };
    let text = saved(true);
    assert_eq!(text, saved(false));
    assert!(!text.contains("private") && text.contains("sha256"));
}

#[test]
fn no_input_is_overwritten() {
    let sandbox = Sandbox::new();
    let (data, model) = (water_table(""), model("B * tau^1.26", "B = 1"));
    sandbox.copy("reference-data").write("m.toml", &model);
    sandbox.write("d.csv", &data).write("r/report.md", &data);
    let mut attempts = vec![
        "--save m.toml",
        "--data d.csv --save ./new/../d.csv",
        "--data r/report.md --out r --save s.toml",
        "--reference-data reference-data --save reference-data/tables/water.csv",
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("d.csv", sandbox.path("soft.csv")).unwrap();
        std::fs::hard_link(sandbox.path("d.csv"), sandbox.path("hard.csv")).unwrap();
        attempts.extend([
            "--data soft.csv --save d.csv",
            "--data d.csv --save hard.csv",
        ]);
    }
    for options in attempts {
        (sandbox.fit(&format!("m.toml {options}"))).refuses(&["is an input"]);
    }
    sandbox
        .fit("m.toml --out o --save o/report.json")
        .refuses(&["twice"]);
    assert!(sandbox.read("d.csv") == data && sandbox.read("r/report.md") == data);
    assert!(sandbox.read("m.toml") == model && !sandbox.path("s.toml").exists());
}

#[test]
fn a_covariance_that_cannot_be_one_is_refused() {
    for (names, matrix, word) in [
        ("'a', 'c'", "[1, 0], [0, 1]", "does not match"),
        ("'a', 'a'", "[1, 0], [0, 1]", "does not match"),
        ("'a', 'b'", "[1, 0], [0]", "does not match"),
        ("'a', 'b'", "[1, 0.5], [0, 1]", "symmetric"),
        ("'a', 'b'", "[1, 2], [2, 1]", "within ±1"),
        ("'a', 'b'", "[-1, 0], [0, 1]", "variances"),
        ("'a', 'b'", "[inf, 0], [0, 1]", "variances"),
    ] {
        let fit = format!("\n[fit]\nparameters = [{names}]\ncovariance = [{matrix}]");
        let sandbox = Sandbox::new();
        sandbox.write("s.toml", model("a + b * t", "a = 75, b = -0.1") + &fit);
        sandbox
            .run("eval s.toml 25C")
            .refuses(&["s.toml, line 4", word]);
    }
}

#[test]
fn a_covariance_lost_to_rounding_gives_no_uncertainty() {
    let terms = Vec::from_iter((0..7).map(|i| format!("a{i} * T^{i}"))).join(" + ");
    let zeros = Vec::from_iter((0..7).map(|i| format!("a{i} = 0"))).join(", ");
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", model(&terms, &zeros));
    let json = sandbox
        .fit("m.toml --to 100C --independent-errors --save s.toml")
        .exits(0)
        .json();
    assert!(has_note(&json, "uncertainty-lost"));
    assert!(point(&sandbox, "50C")["uncertainty"].is_null());
}

#[test]
fn the_recorded_command_makes_the_same_file_again() {
    let sandbox = Sandbox::new();
    let data = std::fs::read(project("examples/laboratories.csv")).unwrap();
    sandbox
        .write("my labs.csv", &data)
        .write("raw/my labs.csv", &data);
    let options = "--fix mu=1.26 --set-offsets --screen kalova-mares --skip-step purity \
                   --exclude-set A --from -5C --round --range -25C Tc --bootstrap 20 --seed 3 \
                   --coverage-factor 2 --name \"Our 'best' fit\"";
    let first = sandbox.fit(&format!(
        "water --data 'raw/my labs.csv' {options} --save a.toml"
    ));
    let json = first.exits(0).json();
    let command = json["command_line"].as_str().unwrap();
    let again = command.strip_prefix("tensio ").unwrap();
    sandbox.run(&format!("{again} --save b.toml")).exits(0);
    let text = sandbox.read("a.toml");
    assert_eq!(text, sandbox.read("b.toml"));
    assert!(text.contains("command = \"tensio fit water --data 'my labs.csv' --fix mu=1.26"));
}

#[test]
fn eval_says_where_the_data_end() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "d.csv",
        "t (°C),sigma (mN/m)\n10,74.2\n20,72.8\n30,71.2\n40,69.6\n",
    );
    sandbox
        .fit("guggenheim --data d.csv --range 0C 60C --save s.toml")
        .exits(0);
    let eval = |points| {
        sandbox
            .run(&format!("eval s.toml {points} --format json"))
            .json()
    };
    let inside = eval("10C 25C 40C");
    assert!(inside["points"][1]["uncertainty"].is_null() && !warns(&inside, "lies beyond"));
    let beyond = eval("25C 5C 50C");
    assert_eq!(beyond["passed"], true);
    assert!(warns(&beyond, "(5 °C) lies beyond the data") && warns(&beyond, "1 more point"));
    assert!(warns(
        &eval("70C --extrapolate"),
        "(70 °C) lies beyond the data"
    ));

    sandbox.write("d.csv", seawater_table());
    sandbox.fit("seawater --data d.csv --salinity-range 0 120 --save s.toml");
    assert!(warns(&eval("25C --salinity 5"), "lies beyond"));
    assert_eq!(
        eval("25C --salinity 5")["points"][0]["range_status"],
        "extrapolated"
    );
    assert!(!warns(&eval("25C --salinity 35"), "lies beyond"));
}

#[test]
fn eval_warns_of_a_fit_to_several_sets_that_the_first_release_saved() {
    let record = "\n[fit]\nparameters = ['a']\ncovariance = [[0.01]]\n\
                  sets = [{ set = 'A', rows = 5, weight = 1 }, { set = 'B', rows = 5, weight = 1 }]";
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", model("a - 0.15 * t", "a = 75") + record);
    let json = sandbox.run("eval s.toml 25C --format json").exits(0).json();
    assert_near(&json["points"][0]["uncertainty"], 0.2, 1e-12);
    assert!(warns(&json, "rows of 2 data sets as independent"));
}

#[test]
fn a_formula_without_a_critical_point_is_fitted_and_saved() {
    let sandbox = Sandbox::new();
    let oil = "substance = 'oil'\nformula = 'a + b * t'\nrange = ['10 C', '80 C']\n\
               parameters = { a = 1, b = 1 }";
    sandbox.write("m.toml", oil);
    sandbox.write(
        "d.csv",
        "t (°C),sigma (mN/m)\n20,30.7\n40,29.1\n60,27.7\n80,26.5\n",
    );
    sandbox
        .fit("m.toml --data d.csv --round --save s.toml --out r")
        .exits(0);
    assert_near(&point(&sandbox, "50C")["sigma"], 28.5, 1e-9);
    sandbox.run("check s.toml").exits(0);
    (sandbox.fit("m.toml --data d.csv --range 0C Tc")).refuses(&["no Tc"]);
}

#[test]
fn only_a_model_or_an_empty_file_is_replaced() {
    let sandbox = Sandbox::new();
    for (name, content) in [
        ("data.csv", water_table("").into_bytes()),
        ("study.toml", b"format = 1\ndata = ['formula.csv']".to_vec()),
        ("notes.toml", b"# formula = 'a'".to_vec()),
        ("book.xlsx", b"PK\x03\x04\xff\x00".to_vec()),
    ] {
        let run = sandbox
            .write(name, &content)
            .fit(&format!("guggenheim --save {name} --out r"));
        run.refuses(&[name, "other than a model"]);
        assert_eq!(std::fs::read(sandbox.path(name)).unwrap(), content);
    }
    assert!(!sandbox.path("r/report.md").exists());
    for content in [String::new(), model("a * tau", "a = 1")] {
        sandbox
            .write("s.toml", content)
            .fit("guggenheim --save s.toml")
            .exits(0);
        assert!(sandbox.read("s.toml").contains("Refit of guggenheim"));
    }
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_followed_and_stays() {
    use std::os::unix::fs::symlink;
    let sandbox = Sandbox::new();
    sandbox.write("models/notes.txt", "kept");
    symlink("v2.toml", sandbox.path("models/latest.toml")).unwrap();
    symlink("models/latest.toml", sandbox.path("s.toml")).unwrap();
    // First the target does not exist, and then it holds a model.
    for form in ["guggenheim", "ferguson"] {
        sandbox.fit(&format!("{form} --save s.toml")).exits(0);
        assert!(sandbox.read("models/v2.toml").contains(form));
        assert!(
            sandbox.path("s.toml").is_symlink() && sandbox.path("models/latest.toml").is_symlink()
        );
    }
    symlink("models/notes.txt", sandbox.path("notes.toml")).unwrap();
    (sandbox.fit("guggenheim --save notes.toml")).refuses(&["other than a model"]);
    symlink("loop.toml", sandbox.path("loop.toml")).unwrap();
    (sandbox.fit("guggenheim --save loop.toml")).refuses(&["symbolic link"]);
}

/// The figures are from the constants and the `[fit]` section of the file, computed with Python.
#[test]
fn a_model_saved_by_release_0_2_keeps_its_uncertainty() {
    let sandbox = Sandbox::new();
    let stored = std::fs::read(project("tests/fixtures/release-0.2/fit.toml")).unwrap();
    sandbox.write("s.toml", stored).run("check s.toml").exits(0);
    assert_near(&point(&sandbox, "25C")["uncertainty"], 0.0626330, 1e-6);
}
