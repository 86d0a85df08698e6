//! Real compilers and Python: the example adapters, and `--python`.

use std::process::Command;

use super::{assert_constants, codes, finding};
use crate::support::{Sandbox, tensio};

const WATER: &str = "235.8 * (1 - T/647.096)**1.256 * (1 - 0.625 * (1 - T/647.096))";

/// Builds `source`, whose ending gives its language, and returns the command that runs it.
pub fn build(sandbox: &Sandbox, source: &str) -> String {
    let compiler = match source.rsplit('.').next().unwrap() {
        "py" => return format!("python3 {source}"),
        "c" => "cc -std=c99 -Wall -Wextra -Werror SOURCE -lm",
        "f90" => "gfortran -std=f2008 -Wall -Werror SOURCE",
        _ => "rustc -D warnings SOURCE",
    };
    let line = compiler.replace("SOURCE", source) + " -o subject";
    let words: Vec<&str> = line.split(' ').collect();
    let output = Command::new(words[0])
        .args(&words[1..])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}\n{}",
        String::from_utf8_lossy(&output.stderr),
        sandbox.read(source)
    );
    "./subject".to_owned()
}

#[test]
#[ignore = "needs cc, gfortran and python3"]
fn every_example_adapter_is_exact() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples/adapters");
    for ending in ["c", "f90", "py", "rs"] {
        let command = build(&sandbox, &format!("examples/adapters/water.{ending}"));
        sandbox.run(&format!("conform water -- {command}")).exits(0);
    }
}

#[test]
#[ignore = "needs gfortran"]
fn fortran_literals_and_reals_are_told_apart() {
    let sandbox = Sandbox::new();
    let sound = sandbox
        .copy("examples/adapters")
        .read("examples/adapters/water.f90")
        .replace("d0", "");
    for (source, constants_only) in [
        (sound.clone(), true),
        (sound.replace("double precision", "real"), false),
    ] {
        sandbox.write("faulty.f90", source);
        let json = sandbox
            .run(&format!(
                "conform water --format json -- {}",
                build(&sandbox, "faulty.f90")
            ))
            .exits(1)
            .json();
        assert_eq!(codes(&json), ["single-precision"]);
        assert_eq!(
            finding(&json, "single-precision")["constants_only"],
            constants_only
        );
    }
}

#[test]
#[ignore = "needs python3"]
fn a_python_expression_is_graded_whatever_its_library_prints() {
    let python = |flags: &str| tensio(&format!("conform water --format json {flags}"));
    python(&format!("--python '{WATER}'")).exits(0);
    assert_constants(
        &python(&format!("--python '{}'", WATER.replace("647.096", "647.3")))
            .exits(1)
            .json(),
        &[("Tc", 647.3)],
    );
    python(&format!(
        "--python '{}'",
        WATER.replace('T', "(t + 273.15)")
    ))
    .exits(0);
    let noisy = r#"--import ctypes --setup 'print("banner"); say = ctypes.CDLL(None).puts'"#;
    python(&format!(
        r#"{noisy} --python '(print(1), say(b"2"), {WATER})[2]'"#
    ))
    .exits(0);
    assert_eq!(python("--python None").exits(1).json()["grade"], "fail");
    let raising = python(&format!("--python '{WATER} + 0 / (t - 50)'"))
        .exits(1)
        .json();
    assert_eq!(
        finding(&raising, "refuses-valid-point")["temperature"],
        323.15
    );
    for (flags, word) in [
        ("--python 'sigma(T)'", "NameError"),
        ("--python 'T +'", "SyntaxError"),
        ("--import absent --python T", "absent"),
        ("--interpreter ./absent --python T", "--interpreter"),
    ] {
        assert!(python(flags).exits(3).stderr.contains(word), "{flags}");
    }
}
