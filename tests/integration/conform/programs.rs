//! Subjects that are programs, and the ways in which they misbehave.

use std::process::{Command, Stdio};
use std::time::Duration;

use super::{awk, codes, finding};
use crate::support::{Run, Sandbox, tensio};

const PRINT: &str = r#"printf "%.17g\n", sigma"#;

fn of_awk(flags: &str, action: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("subject.awk", awk(action));
    sandbox.run(&format!("conform water {flags} -- awk -f subject.awk"))
}

/// Runs a shell script, in which `answer` is a correct subject.
fn of_script(sandbox: &Sandbox, flags: &str, script: &str) -> Run {
    write_script(sandbox, script);
    sandbox.run(&format!("conform water {flags} -- sh subject.sh"))
}

fn write_script(sandbox: &Sandbox, script: &str) {
    sandbox.write("subject.awk", awk(PRINT));
    sandbox.write(
        "subject.sh",
        format!("answer() {{ awk -f subject.awk; }}\n{script}\n"),
    );
}

#[track_caller]
fn cannot_run(run: Run, words: &[&str]) {
    let run = run.exits(3);
    assert_eq!(run.stdout, "");
    for word in words {
        assert!(run.stderr.contains(word), "no `{word}` in:\n{}", run.stderr);
    }
}

/// Waits until `is_so` holds. The limit only keeps a failure from hanging.
#[track_caller]
fn eventually(is_so: impl Fn() -> bool) {
    let wait = || std::thread::sleep(Duration::from_millis(20));
    assert!((0..3000).any(|_| is_so() || (wait(), false).1));
}

#[cfg(target_os = "linux")]
fn has_ended(sandbox: &Sandbox) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/stat", sandbox.read("child").trim()));
    status.map_or(true, |status| status.contains(") Z"))
}

#[test]
fn padding_crlf_fortran_exponents_and_stderr_do_no_harm() {
    let action = r#"line = sprintf("%.16E", sigma); sub("E", "D", line); printf "   %s \r\n", line; print "chatter" > "/dev/stderr""#;
    assert_eq!(
        of_awk("--format json", action).exits(0).json()["grade"],
        "exact"
    );
}

#[test]
fn units_are_converted_both_ways() {
    let action = r#"tau = (373.946 - $1) / 647.096; printf "%.17g\n", tau <= 0 ? 0 : 0.2358 * tau ^ 1.256 * (1 - 0.625 * tau)"#;
    of_awk("--temperature-unit C --sigma-unit N/m", action).exits(0);
    let json = of_awk("--format json", action).exits(1).json();
    assert_eq!(codes(&json), ["sigma-unit", "temperature-unit"]);
    assert_eq!(
        json["passing_command"],
        "tensio conform water --temperature-unit C --sigma-unit N/m -- awk -f subject.awk"
    );
}

#[test]
fn another_model_leads_with_the_command_that_passes() {
    let run = of_awk(
        "",
        r#"printf "%.17g\n", tau < 0 ? 0 : 215.1 * tau ^ 1.233 - 130.6 * tau ^ 2.471"#,
    )
    .exits(1);
    let command = run
        .stdout
        .find("tensio conform mulero-2012 -- awk -f subject.awk");
    assert!(
        command.is_some() && command < run.stdout.find("other-model"),
        "{}",
        run.stdout
    );
}

#[test]
fn every_spelling_of_a_refusal_is_one() {
    for (refusal, flags) in [
        ("inf", ""),
        ("-NaN", ""),
        ("error: too warm", ""),
        ("*******", ""),
        ("-9999", "--sentinel -9999"),
    ] {
        let action = format!(r#"if (T > 299.8 && T < 300.2) print "{refusal}"; else {PRINT}"#);
        let json = of_awk(&format!("--format json {flags}"), &action)
            .exits(1)
            .json();
        assert_eq!(
            (codes(&json), &json["grade"]),
            (vec!["refuses-valid-point"], &"exact".into())
        );
    }
}

#[test]
fn an_abort_is_graded_out_of_range_and_named_inside_it() {
    let json = of_awk(
        "--format json",
        &format!("if (T > 647.096 || T < 273.16) exit 9; {PRINT}"),
    )
    .exits(0)
    .json();
    assert!(json["outside"].to_string().contains("aborts"));
    let run = of_awk(
        "",
        &format!(r#"if (T == 373.15) {{ print "boiled" > "/dev/stderr"; exit 9 }} {PRINT}"#),
    );
    cannot_run(run, &["373.15 K", "boiled"]);
    let json = of_awk(
        "--format json --above-critical refuse",
        &format!("if (T > 647.096) exit 9; {PRINT}"),
    )
    .exits(1)
    .json();
    assert!(
        finding(&json, "above-critical")["message"]
            .as_str()
            .unwrap()
            .contains("aborts")
    );
}

#[test]
fn a_breach_of_the_protocol_shows_the_line_and_stderr() {
    let sandbox = Sandbox::new();
    let cases: [(&str, &[&str]); 8] = [
        (
            "echo 'SteamLib v2'; answer",
            &["line 1", "SteamLib v2", "--answer-prefix"],
        ),
        ("answer | sed 1d", &["gave only"]),
        ("answer; echo 1.5", &["more answers"]),
        ("yes 1.5", &["more answers"]),
        ("yes 1 | tr -d '\\n'", &["4 KiB"]),
        ("echo 'no licence' >&2; exit 7", &["no licence", "7"]),
        ("answer; exit 1", &["failed"]),
        ("kill -SEGV $$", &["SIGSEGV"]),
    ];
    for (script, words) in cases {
        cannot_run(of_script(&sandbox, "--format json", script), words);
    }
    cannot_run(of_script(&sandbox, "--answer-prefix =", "yes"), &["limit"]);
    cannot_run(tensio("conform water -- ./absent"), &["./absent"]);
    of_script(
        &sandbox,
        "--answer-prefix 'σ ='",
        "echo 'SteamLib v2'; answer | sed 's/^/σ = /'",
    )
    .exits(0);
}

#[test]
fn arguments_pass_through_no_shell() {
    let sandbox = Sandbox::new();
    write_script(&sandbox, r#"printf %s "$1" > argument; answer"#);
    sandbox
        .run("conform water -- sh subject.sh '$(touch x); * -25C'")
        .exits(0);
    assert_eq!(sandbox.read("argument"), "$(touch x); * -25C");
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_outlives_a_time_out_or_a_finished_run() {
    let sandbox = Sandbox::new();
    let run = of_script(&sandbox, "--timeout 2", "sleep 600 & echo $! > child; wait");
    cannot_run(run, &["limit of 2 s", "--timeout"]);
    eventually(|| has_ended(&sandbox));
    of_script(&sandbox, "", "sleep 600 & echo $! > child; answer").exits(0);
    eventually(|| has_ended(&sandbox));
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_outlives_an_interrupt() {
    for (signal, code) in [("INT", 130), ("TERM", 143)] {
        let sandbox = Sandbox::new();
        write_script(
            &sandbox,
            "sleep 600 & echo $! > started; mv started child; wait",
        );
        let mut command = crate::support::interruptible();
        command
            .args(["conform", "water", "--", "sh", "subject.sh"])
            .current_dir(sandbox.path(""));
        let mut running = command.stderr(Stdio::null()).spawn().unwrap();
        eventually(|| sandbox.path("child").exists());
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", running.id())])
            .status()
            .unwrap();
        assert_eq!(running.wait().unwrap().code(), Some(code));
        eventually(|| has_ended(&sandbox));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_ignored_signal_stays_ignored() {
    let sandbox = Sandbox::new();
    // The subject signals tensio, and gives a handler time to act. It is then a failed subject.
    write_script(
        &sandbox,
        "kill -HUP $PPID; kill -INT $PPID; sleep 0.2; exit 1",
    );
    let arguments = "conform water --timeout 0.5 -- sh subject.sh";
    sandbox.run_after("trap '' HUP INT", arguments).exits(3);
}

#[test]
fn reports_hold_the_fault_and_the_plots() {
    let sandbox = Sandbox::new();
    sandbox.write("subject.awk", awk(PRINT).replace("647.096", "647.15"));
    let junit = sandbox
        .run("conform water --format junit --out report -- awk -f subject.awk")
        .exits(1)
        .stdout;
    assert!(junit.contains("<failure") && junit.contains("Tc is 647.15, should be 647.096"));
    let plot = sandbox.read("report/grades.svg");
    assert!(
        ["exact", "printed", "uncertainty"]
            .iter()
            .all(|grade| plot.contains(grade))
    );
    assert!(
        sandbox
            .read("report/report.html")
            .contains("--allow wrong-constant:Tc=647.15")
    );
}

#[test]
fn a_subject_must_be_described_in_one_way() {
    tensio("conform water").refuses(&["no subject", "--python"]);
    tensio("conform water --python T -- cat").refuses(&["more than one"]);
    tensio("conform water --import iapws -- cat").refuses(&["--python"]);
    tensio("conform water --timeout 0 -- cat").refuses(&["--timeout"]);
    tensio("conform water --allow unexplained -- cat").refuses(&["cannot be allowed"]);
    tensio("conform water --from 700K --to 800K -- cat").refuses(&["above 647.096 K"]);
}

#[test]
fn a_library_may_have_two_error_values() {
    let action = format!("if (T < 260) print -9999; else if (T < 273) print -1000; else {PRINT}");
    let cold = "--from -20C --allow refuses-valid-point:-20C..0C";
    of_awk(&format!("{cold} --sentinel -9999"), &action).exits(1);
    of_awk(
        &format!("{cold} --sentinel -9999 --sentinel -1000"),
        &action,
    )
    .exits(0);
}

#[test]
fn state_is_found_across_runs_and_within_one() {
    let first_answer = format!("if (NR == 1) kept = sigma; sigma = kept; {PRINT}");
    let cursor = format!("if (NR == 1 || sigma < kept) kept = sigma; sigma = kept; {PRINT}");
    for action in [first_answer, cursor] {
        assert_eq!(
            codes(&of_awk("--format json", &action).exits(1).json()),
            ["order-dependent"]
        );
    }
    let sorted_only = format!("if (T < last) exit 4; last = T; {PRINT}");
    cannot_run(
        of_awk("", &sorted_only),
        &["in order of rising temperature"],
    );
}

#[test]
fn a_crash_still_writes_junit_and_the_report() {
    let sandbox = Sandbox::new();
    let run = of_script(
        &sandbox,
        "--format junit --out report",
        "echo 'no licence' >&2; exit 7",
    )
    .exits(3);
    assert!(run.stdout.contains("<failure") && run.stdout.contains("no licence"));
    assert!(sandbox.read("report/report.html").contains("no licence"));
    cannot_run(
        sandbox.run("conform water --out other -- false"),
        &["failed"],
    );
    let json: serde_json::Value = serde_json::from_str(&sandbox.read("other/report.json")).unwrap();
    assert!(json["passed"] == false && json["error"].as_str().unwrap().contains("failed"));
}

#[test]
fn no_command_or_pin_is_offered_that_leaves_points_ungraded() {
    let polynomial = r#"t = T - 273.15; printf "%.17g\n", 75.93 + t * (0.115 + t * (6.818e-2 + t * (6.511e-3 + t * (2.933e-4 + t * (6.283e-6 + t * 5.285e-8)))))"#;
    let beyond = of_awk("--to 40C", polynomial).exits(1).stdout;
    assert!(beyond.contains("pruppacher-klett") && beyond.contains("tensio list water --code c"));
    assert!(
        !beyond.contains("tensio conform") && !beyond.contains("--allow"),
        "{beyond}"
    );
    let inside = of_awk("--from -20C --to 0C", polynomial).exits(1).stdout;
    assert!(
        inside.contains("tensio conform pruppacher-klett"),
        "{inside}"
    );

    for action in [
        r#"if (T > 400) print "nan"; else"#,
        "if (T > 400) print 50; else",
    ] {
        let report = of_awk("", &format!("{action} {PRINT}")).exits(1).stdout;
        assert!(!report.contains("--allow"), "{report}");
    }
}
