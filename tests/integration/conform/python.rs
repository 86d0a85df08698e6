//! `--python`: one import, a fresh state for each run, and the choice of interpreter.

use std::os::unix::fs::symlink;
use std::process::Command;

use super::codes;
use crate::support::{Sandbox, finish};

/// It notes each time that it is imported.
const LIBRARY: &str = r#"
import os
with open("imports.log", "a") as log:
    log.write("x")
kept = []

def sigma(kelvin, critical=647.096):
    tau = 1 - kelvin / critical
    return 235.8 * tau**1.256 * (1 - 0.625 * tau)

def aborting(kelvin, low, high):
    return os._exit(9) if low <= kelvin <= high else sigma(kelvin)

def cached(kelvin):
    kept.append(sigma(kelvin))
    return kept[0]
"#;

fn with_library() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("steam.py", LIBRARY);
    sandbox
}

fn imports(sandbox: &Sandbox) -> usize {
    sandbox.read("imports.log").len()
}

#[test]
#[ignore = "needs python3"]
fn a_library_is_imported_once_whatever_the_subject_does() {
    for (expression, code, words) in [
        ("steam.sigma(T)", 0, "exact"),
        ("steam.sigma(T) / 1000", 1, "This command passes"),
        ("steam.sigma(min(T, 500))", 1, "partial-range"),
        ("steam.cached(T)", 1, "order-dependent"),
        ("steam.aborting(T, 650, 2000)", 0, "aborts"),
        ("steam.aborting(T, 373.15, 373.15)", 3, "aborts at 373.15 K"),
    ] {
        let sandbox = with_library();
        let run = sandbox
            .run(&format!(
                "conform water --import steam --python '{expression}'"
            ))
            .exits(code);
        assert!((run.stdout + &run.stderr).contains(words), "{expression}");
        assert_eq!(imports(&sandbox), 1, "{expression}");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_library_that_cannot_be_copied_is_started_again_for_a_fresh_run() {
    let worker = "from concurrent.futures import ThreadPoolExecutor as Pool; pool = Pool(1); pool.submit(int).result()";
    let run = |sandbox: &Sandbox, setup: &str, expression: &str| {
        sandbox.run(&format!(
            "conform water --format json --timeout 20 --import steam --setup '{setup}' --python '{expression}'"
        ))
    };
    let sandbox = with_library();
    run(&sandbox, worker, "pool.submit(steam.sigma, T).result()").exits(0);
    assert_eq!(imports(&sandbox), 2);
    run(&sandbox, worker, "steam.aborting(T, 650, 2000)").exits(0);
    assert_eq!(
        codes(&run(&sandbox, worker, "steam.cached(T)").exits(1).json()),
        ["order-dependent"]
    );
    // Copies would share the place in the file, and the second run would find it at its end.
    let reading = "steam.sigma(T) + 0 * file.read(1)[0]";
    sandbox.write("bytes", [b'x'; 3000]);
    run(
        &sandbox,
        r#"file = open("bytes", "rb", buffering=0)"#,
        reading,
    )
    .exits(0);
}

#[test]
#[ignore = "needs python3"]
fn the_subjects_of_a_suite_share_an_import_and_nothing_else() {
    let subject = |setup: &str, expression: &str| {
        format!(
            "[[subject]]\nmodel = 'water'\nimport = 'steam'\nsetup = '{setup}'\npython = '{expression}'\n"
        )
    };
    let suite = [
        subject("steam.sigma = lambda kelvin: 72.0", "steam.sigma(T)"),
        subject("", "steam.sigma(T)"),
        subject("Tc = 647.3", "steam.sigma(T, Tc)"),
    ];
    let sandbox = with_library();
    sandbox.write("suite.toml", suite.concat());
    let json = sandbox
        .run("conform --suite suite.toml --format json")
        .exits(1)
        .json();
    let found: Vec<Vec<&str>> = json["subjects"]
        .as_array()
        .unwrap()
        .iter()
        .map(codes)
        .collect();
    assert_eq!(
        found,
        [vec!["other-formula"], vec![], vec!["wrong-constant"]]
    );
    assert_eq!(
        json["subjects"][0]["replacement_command"],
        "tensio list water --code python"
    );
    assert_eq!(imports(&sandbox), 1);
}

#[test]
#[ignore = "needs python3"]
fn python_is_used_where_there_is_no_python3() {
    let found = Command::new("python3")
        .args(["-c", "import sys; print(sys.executable, end='')"])
        .output();
    let sandbox = with_library();
    let run = || {
        finish(
            sandbox
                .command("conform water --import steam --python 'steam.sigma(T)'")
                .env("PATH", sandbox.path("")),
        )
    };
    assert!(run().exits(3).stderr.contains("install Python 3"));
    symlink(
        String::from_utf8(found.unwrap().stdout).unwrap(),
        sandbox.path("python"),
    )
    .unwrap();
    run().exits(0);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs python3"]
fn a_helper_that_is_left_running_does_no_harm_when_we_reap_orphans() {
    // 36 is PR_SET_CHILD_SUBREAPER, which outlasts `exec`.
    let as_reaper = "import ctypes, os, sys; assert ctypes.CDLL(None).prctl(36, 1, 0, 0, 0) == 0; os.execv(sys.argv[1], sys.argv[1:])";
    let sandbox = Sandbox::new();
    sandbox.write("subject.awk", super::awk(r#"printf "%.17g\n", sigma"#));
    let mut command = assert_cmd::Command::new("python3");
    command
        .args([
            "-c",
            as_reaper,
            env!("CARGO_BIN_EXE_tensio"),
            "conform",
            "water",
        ])
        .args(["--", "sh", "-c", "sleep 600 & awk -f subject.awk"])
        .current_dir(sandbox.path(""));
    finish(&mut command).exits(0);
}

#[test]
#[ignore = "needs python3"]
fn a_module_that_was_not_imported_is_named() {
    let run = Sandbox::new()
        .run("conform water --python 'mine.sigma(T)'")
        .exits(3);
    assert!(run.stderr.contains("add --import mine"), "{}", run.stderr);
}

#[test]
#[ignore = "needs python3"]
fn a_sequence_of_one_is_its_value() {
    let run = |expression: &str| {
        with_library().run(&format!(
            "conform water --import steam --python '{expression}'"
        ))
    };
    run("[steam.sigma(T)]").exits(0);
    run("[steam.sigma(T)] * 2").exits(3);
}

#[test]
#[ignore = "needs python3"]
fn the_driver_imports_none_of_the_users_files() {
    let sandbox = with_library();
    for name in ["json", "traceback", "numbers", "typing", "ast", "linecache"] {
        sandbox.write(&format!("{name}.py"), "import os; os._exit(7)");
    }
    let subject = "steam.sigma(T) if T < 650 else 1 / 0 + 1";
    let run = sandbox
        .run(&format!(
            "conform water --import steam --python '{subject}'"
        ))
        .exits(0);
    assert!(!run.stdout.contains("aborts"), "{}", run.stdout);
}

#[test]
#[ignore = "needs python3"]
fn a_library_may_print_what_its_code_page_lacks() {
    let sandbox = with_library();
    let mut command =
        sandbox.command(r#"conform water --import steam --python 'print("σ") or steam.sigma(T)'"#);
    finish(command.env("PYTHONIOENCODING", "cp1252")).exits(0);
}

#[test]
#[ignore = "needs python3"]
fn replacement_code_works_in_the_units_of_the_subject() {
    let sandbox = Sandbox::new();
    for declared in ["--sigma-unit N/m", ""] {
        let run = sandbox.run(&format!(
            "conform water --python '0.0761 - 1.55e-4*t' {declared} --format json"
        ));
        assert_eq!(
            run.json()["replacement_command"],
            "tensio list water --code python --sigma-unit N/m"
        );
    }
    // A salinity that is 1000 times too small is a fault, which the replacement must not have.
    let small = "235.8 * (1 - T/647.096)**1.256 * (1 - 0.625 * (1 - T/647.096)) \
        * (1 + (0.000226*t + 0.00946) * math.log(1 + 0.0331*S/1000))";
    let run = sandbox.run(&format!(
        "conform seawater --from 20C --to 30C --python '{small}' --format json"
    ));
    assert!(codes(&run.json()).contains(&"salinity-unit"));
    assert_eq!(
        run.json()["replacement_command"],
        "tensio list seawater --code python"
    );
    for units in [
        "--temperature-unit C --sigma-unit N/m --salinity-unit kg/kg",
        "--temperature-unit F --sigma-unit lbf/ft --salinity-unit psu",
    ] {
        let code = sandbox
            .run(&format!("list seawater --code python {units}"))
            .exits(0)
            .stdout;
        let main = "import sys\nfor line in sys.stdin:\n    print(sigma_seawater(*map(float, line.split())))\n";
        sandbox.write("printed.py", code + main);
        sandbox
            .run(&format!("conform seawater {units} -- python3 printed.py"))
            .exits(0);
    }
    sandbox
        .run("list water --code latex --sigma-unit N/m")
        .refuses(&["other units"]);
}
