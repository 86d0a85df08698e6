//! Model files: their mistakes, their encodings and their ids.

use crate::support::{Sandbox, assert_near};

const WEGNER: &str = r#"format = 1
name = "Wegner refit"
substance = "water"
formula = "B * tau^mu * (1 + b1 * tau^0.5 + b2 * tau)"
range = ["-25 °C", "647.096 K"]

[constants]
mu = 1.26

[parameters]
B = 241.322
b1 = -0.0589
b2 = -0.56917
"#;

fn at_25(text: impl AsRef<[u8]>, options: &str) -> serde_json::Value {
    let run = Sandbox::new()
        .write("m.toml", text)
        .run(&format!("eval m.toml 25C {options} --format json"));
    run.exits(0).json()["points"][0].clone()
}

#[test]
fn a_mistake_in_a_formula_has_its_line_a_caret_and_a_remedy() {
    let run = Sandbox::new()
        .write("m.toml", WEGNER.replace("tau^0.5", "tua^0.5"))
        .run("check m.toml")
        .exits(2);
    assert_eq!(
        run.stderr,
        "error: m.toml, line 4, column 35: unknown name `tua`\n  \
         4 | formula = \"B * tau^mu * (1 + b1 * tua^0.5 + b2 * tau)\"\n    \
         |                                   ^^^\n  \
         help: define it under [constants] or [parameters], or did you mean `tau`?\n"
    );
}

#[test]
fn every_kind_of_mistake_is_located() {
    for (from, to, line, cause) in [
        ("range =", "rnage =", 5, "did you mean `range`?"),
        (
            "[parameters]",
            "[paramters]",
            10,
            "did you mean `parameters`?",
        ),
        ("format = 1", "format = 2\nnovelty = 1", 1, "upgrade"),
        ("substance = \"water\"", "", 1, "`substance` is missing"),
        ("\"water\"", "\"ethanol\"", 3, "`Tc`"),
        ("b2 * tau)", "b2 * tau", 4, "never closed"),
        ("b2 * tau)", "b2 tau)", 4, "operator"),
        ("b2 * tau)", "b2 * log(tau))", 4, "`ln` or `log10`"),
        ("b2 * tau)", "b2 * S)", 4, "no salinity"),
        ("-25 °C", "-25", 5, "no unit"),
        ("-25 °C", "700 K", 5, "reversed"),
        ("\"]", "\", \"1 K\"]", 5, "two ends"),
        ("1.26", "nan", 8, "finite"),
        ("1.26", "\"1.26\"", 8, "no quotes"),
        ("1.26", "1,26", 8, "TOML"),
        (
            "mu = 1.26",
            "mu = 1.26\ntau = 1",
            9,
            "name of the formula language",
        ),
        ("mu = 1.26", "mu = 1.26\nB = 1", 12, "twice"),
        ("mu = 1.26", "mu = 1.26\nTc = -1", 9, "kelvin"),
        ("mu = 1.26", "mu = 1.26\nwater.B = 1", 9, "sigma_w"),
        ("format = 1", "unit = \"Pa\"", 1, "mN/m"),
        (
            "format = 1",
            "uncertainty = { value = -1 }",
            1,
            "above zero",
        ),
        (
            "format = 1",
            "uncertainty = { coverage = \"standard\" }",
            1,
            "`value`",
        ),
        (
            "range = [\"-25 °C\", \"647.096 K\"]",
            "regions = [{ range = ['0 C', '9 C'] }, { range = ['9 C', 'Tc'] }]",
            5,
            "overlaps",
        ),
    ] {
        assert!(WEGNER.contains(from));
        let run = Sandbox::new()
            .write("m.toml", WEGNER.replacen(from, to, 1))
            .run("check m.toml");
        run.refuses(&[&format!("m.toml, line {line},"), cause, "^", "help: "]);
    }
}

#[test]
fn files_as_editors_save_them() {
    let utf16 = |bom: &str, order: fn(u16) -> [u8; 2]| {
        (bom.to_owned() + WEGNER)
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let variants: [Vec<u8>; 7] = [
        WEGNER.replace(" =", "\u{a0}=").into(),
        format!("\u{feff}{WEGNER}").into(),
        WEGNER.replace('\n', "\r\n").into(),
        WEGNER.replace('\n', "\r").into(),
        WEGNER.chars().map(|c| c as u8).collect(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
    ];
    for bytes in variants {
        assert_near(&at_25(bytes, "")["sigma"], 72.018_965, 5e-7);
    }
}

#[test]
fn units_and_coverage_are_converted() {
    let text = WEGNER
        .replace("241.322", "0.241322")
        .replace("format = 1", "unit = 'N/m'");
    let point = at_25(
        text + "[uncertainty]\ncoverage = 'standard'\npoints = [['20 C', 0.1], ['40 C', 0.2]]",
        "",
    );
    assert_near(&point["sigma"], 72.018_965, 5e-7);
    assert_near(&point["uncertainty"], 0.25, 1e-12);
}

#[test]
fn sigma_w_is_waters_whatever_the_files_own_constants() {
    let own = "substance = 'Heavy Water'\nformula = 'sigma_w + 0 * B'\n[constants]\nB = 1\n";
    assert_near(&at_25(own, "")["sigma"], 71.972_205_230, 5e-10);
    assert_near(
        &at_25(format!("{own}water.B = 471.6"), "")["sigma"],
        143.944_410_460,
        1e-9,
    );
}

#[test]
fn a_taken_stem_gives_way_to_the_path() {
    let sandbox = Sandbox::new();
    sandbox
        .write("water.toml", WEGNER)
        .write("a/m.toml", WEGNER)
        .write("b/m.toml", WEGNER);
    let json = sandbox
        .run("check water water.toml a/m.toml b/m.toml --format json")
        .exits(0)
        .json();
    let ids = json["models"]
        .as_array()
        .unwrap()
        .iter()
        .map(|model| &model["id"]);
    assert_eq!(
        Vec::from_iter(ids),
        ["water", "water.toml", "m", "b/m.toml"]
    );
}

#[test]
fn a_misspelt_substance_does_not_spare_a_model_its_comparisons() {
    let text = (WEGNER.replace("\"water\"\n", "\"watr\"\n"))
        .replace("[parameters]", "Tc = 647.096\n[parameters]");
    let run = Sandbox::new()
        .write("m.toml", text)
        .run("check m.toml")
        .exits(1);
    assert!(
        run.stdout.contains("m/definition") && run.stdout.contains("`water`?"),
        "{run:?}"
    );
}

#[test]
fn likely_slips_are_warned_of() {
    for (from, to, warning) in [
        ("mu = 1.26", "mu = 1.26\nspare = 1", "does not use spare"),
        ("647.096 K", "373.95 C", "taken to end at its Tc"),
    ] {
        let text = WEGNER
            .replace(from, to)
            .replace("[parameters]", "Tc = 647.096\n[parameters]");
        let run = Sandbox::new()
            .write("m.toml", text)
            .run("check m.toml")
            .exits(0);
        assert!(run.stderr.contains(warning), "{}", run.stderr);
    }
}
