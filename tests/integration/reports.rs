//! What every report promises: its files, its bytes, its width, and users' text as text.

use std::collections::BTreeMap;
use std::fs;

use crate::support::{Sandbox, note_codes, project, tensio};

fn files(sandbox: &Sandbox, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(sandbox.path(folder))
        .unwrap()
        .map(|entry| entry.unwrap());
    entries
        .map(|e| {
            (
                e.file_name().into_string().unwrap(),
                fs::read(e.path()).unwrap_or_default(),
            )
        })
        .collect()
}

#[test]
fn the_same_input_gives_the_same_bytes_and_other_files_stay() {
    let sandbox = Sandbox::new();
    let json = sandbox
        .write("b/notes.txt", "mine")
        .run("check --out b --format json")
        .exits(0)
        .stdout;
    sandbox.run("check --out a").exits(0);
    let mut second = files(&sandbox, "b");
    assert_eq!(second.remove("notes.txt").unwrap(), b"mine");
    assert!(files(&sandbox, "a") == second);
    assert_eq!(sandbox.read("a/report.json"), json);
    let (markdown, html) = (sandbox.read("a/report.md"), sandbox.read("a/report.html"));
    let plots: Vec<&String> = second
        .keys()
        .filter(|name| name.ends_with(".svg"))
        .collect();
    assert_eq!((plots.len(), html.matches("<svg").count()), (6, 6));
    assert!(
        plots
            .iter()
            .all(|name| markdown.contains(&format!("]({name})")))
    );
    let places = [
        "**PASS**",
        "## Sources",
        "## Method",
        "## Tables",
        "repairs",
    ]
    .map(|text| markdown.find(text).unwrap());
    assert!(places.is_sorted());
    assert!(!html.contains("src=") && !html.contains("href="));
}

#[test]
fn plots_can_be_png() {
    let sandbox = Sandbox::new();
    sandbox
        .run("check heavy-water --out r --plot-format png")
        .exits(0);
    assert!(files(&sandbox, "r")["heavy-water-residuals.png"].starts_with(b"\x89PNG"));
    assert!(
        sandbox
            .read("r/report.md")
            .contains("(heavy-water-residuals.png)")
    );
}

#[test]
fn the_terminal_fits_80_columns_and_a_pipe_gets_no_colour() {
    for arguments in [
        "check",
        "list",
        "list seawater",
        "eval seawater -24.987654321C --salinity 130psu",
    ] {
        let text = tensio(arguments).exits(0).stdout;
        assert!(
            text.lines().all(|line| line.chars().count() <= 80) && !text.contains('\x1b'),
            "{text}"
        );
    }
}

#[test]
fn users_text_stays_text() {
    let sandbox = Sandbox::new();
    let text = r#""<script>&|[a](b)\u001b[31m""#;
    sandbox.write(
        "a<b>.toml",
        format!(
            "name = {text}\nsubstance = 'water'\nformula = 'sigma_w'\nsource.citation = {text}"
        ),
    );
    let run = sandbox
        .run("check 'a<b>.toml' --meta 'lab=<script>' --out r --format junit")
        .exits(0);
    let listed = sandbox.run("list 'a<b>.toml'").exits(0).stdout;
    assert!(run.stdout.contains("a&lt;b&gt;/positive") && !listed.contains('\x1b'));
    for name in ["report.md", "report.html", "a-b-sigma.svg"] {
        let content = sandbox.read(&format!("r/{name}"));
        assert!(
            content.contains("&lt;script&gt;")
                && !content.contains("<script")
                && !content.contains('\x1b'),
            "{name}"
        );
    }
}

#[test]
#[cfg(unix)]
fn no_report_holds_an_absolute_path() {
    let home = Sandbox::new();
    let model =
        "substance = 'water'\nformula = 'k*sigma_w'\nparameters.k = 1.0\nconstants.spare = 1.0";
    let rows = "t (C),sigma (mN/m),reference_temperature (C),reference_sigma (mN/m)\n\
        20,72.74,20,72.74\n30,71.19,20,72.74\n40,69.60,20,72.74\n50,67.94,20,72.74\n";
    let in_newtons =
        "awk '{ x = 1 - $1/647.096; printf \"%.17g\\n\", 0.2358 * x^1.256 * (1 - 0.625*x) }'";
    home.write("a/water.toml", model)
        .write("b/water.toml", model)
        .write("bad/broken.toml", "formula = ")
        .write("data/rows.csv", rows)
        .write("rise.csv", "t (C),h (mm)\n20,29.7\n")
        .write("study.toml", "data = 'data'\nrescale-to = 'a/water.toml'")
        .write("newtons.sh", in_newtons)
        .write("crash.sh", "echo \"File \\\"$0\\\", line 1\" >&2; exit 1")
        .write(
            "refuse.sh",
            "while read line; do echo \"error: no $0\"; done",
        )
        .write(
            "suite.toml",
            "[[subject]]\nmodel = 'a/water.toml'\ncommand = ['./absent']\n\
            [[subject]]\nmodel = 'water'\nvalues = 'data/rows.csv'",
        );
    let folder = home.path("").display().to_string();
    for arguments in [
        "check ~a/water.toml ~b/water.toml",
        "check ~a ~b ~bad",
        "list ~a/water.toml",
        "eval ~a/water.toml --data ~data",
        "vectors ~a/water.toml",
        "validate ~data --model ~a/water.toml",
        "validate --study ~study.toml",
        "audit ~data --model ~a/water.toml",
        "reduce ~rise.csv --diameter 1mm",
        "fit ~a/water.toml --data ~data --save ~saved.toml",
        "fit ~a/water.toml --study ~study.toml",
        "compare ~a/water.toml ~b/water.toml --data ~data --require-better-than ~b/water.toml",
        "conform ~a/water.toml --values ~data/rows.csv",
        "conform ~a/water.toml -- sh ~newtons.sh --table=~data/rows.csv",
        "conform water -- sh ~crash.sh",
        "conform water -- sh ~refuse.sh",
        "conform water -- ~absent",
        "conform --suite ~suite.toml",
    ] {
        let sandbox = Sandbox::new();
        let arguments = arguments
            .replacen(' ', " --out r ", 1)
            .replace('~', &folder);
        let run = sandbox.run(&arguments);
        assert_ne!(run.code, 2, "{arguments}: {}", run.stderr);
        for (name, bytes) in files(&sandbox, "r") {
            let text = String::from_utf8_lossy(&bytes);
            let leak = text.lines().find(|line| line.contains(&folder));
            assert_eq!(leak, None, "{name} of {arguments}");
        }
    }
}

#[test]
fn a_name_that_the_user_has_taken_is_refused_and_nothing_is_written() {
    for (name, content, options) in [
        ("report.md", "# My report\n\nI used tensio 0.2.0.\n", ""),
        ("report.json", "{\"schema_version\": 1}", ""),
        ("report.html", "<!DOCTYPE html>\n<p>Mine</p>", ""),
        (
            "water-sigma.svg",
            "<svg xmlns=\"http://www.w3.org/2000/svg\"/>",
            "",
        ),
        ("water-sigma.png", "a photograph", "--plot-format png"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("r/{name}"), content);
        let before = files(&sandbox, "r");
        sandbox
            .run(&format!("check water --out r {options}"))
            .refuses(&[name, "not written by tensio"]);
        assert_eq!(files(&sandbox, "r"), before);
    }
}

#[test]
fn every_kind_of_report_can_be_replaced_by_the_next() {
    let sandbox = Sandbox::new();
    sandbox.copy("tests/fixtures/release-0.2/report");
    let folder = "tests/fixtures/release-0.2/report";
    for (arguments, code) in [
        ("list --title Mine", 0),
        ("list water", 0),
        ("conform water -- ./absent", 3),
        ("check water --plot-format png", 0),
        ("check water --plot-format png", 0),
        ("eval water 25C --sign Me", 0),
    ] {
        sandbox
            .run(&arguments.replacen(' ', &format!(" --out {folder} "), 1))
            .exits(code);
    }
    let left = Vec::from_iter(files(&sandbox, folder).into_keys());
    assert_eq!(
        left,
        ["report.html", "report.json", "report.md", "sigma.svg"]
    );
}

#[test]
fn what_the_user_has_linked_from_our_report_is_kept() {
    let plot = fs::read(project("reports/iapws/water-sigma.svg")).unwrap();
    for (name, content) in [("photo.png", &b"a photograph"[..]), ("before.svg", &plot)] {
        let sandbox = Sandbox::new();
        sandbox.run("check water --out r").exits(0);
        let report = sandbox.read("r/report.md") + &format!("\n![Mine]({name})\n");
        sandbox
            .write("r/report.md", report)
            .write(&format!("r/{name}"), content);
        sandbox.run("check water --out r").exits(0);
        assert_eq!(files(&sandbox, "r")[name], content);
    }
}

#[test]
fn a_signed_record_gives_no_advice_but_the_terminal_does() {
    let sandbox = Sandbox::new();
    sandbox.run("eval water 500C --out plain").exits(1);
    let run = sandbox.run("eval water 500C --out signed --sign Me --format json");
    assert_eq!(note_codes(&run.json()), ["out-of-range"]);
    assert!(run.stderr.contains("--extrapolate"));
    for name in ["report.md", "report.html", "report.json"] {
        assert!(
            sandbox
                .read(&format!("plain/{name}"))
                .contains("--extrapolate")
        );
        assert!(
            !sandbox
                .read(&format!("signed/{name}"))
                .contains("--extrapolate")
        );
    }
}

#[test]
fn a_name_that_looks_like_a_temperature_stays_as_it_was_typed() {
    let json = tensio("eval water -20C --from -25C -10C --title -20C --format json")
        .exits(0)
        .json();
    assert_eq!(json["title"], "-20C");
    assert_eq!(json["points"].as_array().unwrap().len(), 2);

    let sandbox = Sandbox::new();
    let rows = "20,72.74,a\n30,71.19,a\n40,69.60,a\n50,67.94,a\n25,60,-20C\n";
    sandbox.write("sets.csv", format!("t (C),sigma (mN/m),set\n{rows}"));
    let fit =
        "fit water --fix mu,b --data sets.csv --exclude-set -20C --range -20C 30C --format json";
    let json = sandbox.run(fit).exits(0).json();
    let command = json["command_line"].as_str().unwrap();
    assert!(command.contains("--exclude-set -20C"), "{command}");
}

#[test]
fn a_file_that_cannot_be_written_leaves_the_old_report_whole() {
    let sandbox = Sandbox::new();
    sandbox.run("list --out r").exits(0);
    fs::remove_file(sandbox.path("r/report.json")).unwrap();
    sandbox.write("r/report.json/in-the-way", "");
    let before = files(&sandbox, "r");
    sandbox
        .run("check water --out r")
        .refuses(&["report.json", "cannot write"]);
    assert_eq!(files(&sandbox, "r"), before);
    sandbox
        .run("check water --out r/report.md")
        .refuses(&["cannot write"]);
}

#[test]
fn a_plot_of_an_earlier_report_goes_and_the_users_own_stays() {
    let sandbox = Sandbox::new();
    sandbox
        .write("r/mine.svg", "mine")
        .run("check --out r")
        .exits(0);
    sandbox
        .run("check water --out r --plot-format png")
        .exits(0);
    sandbox
        .run("check water --out fresh --plot-format png")
        .exits(0);
    let mut left = files(&sandbox, "r");
    assert_eq!(left.remove("mine.svg").unwrap(), b"mine");
    assert!(left == files(&sandbox, "fresh"), "{:?}", left.keys());
}

#[cfg(target_os = "linux")]
mod beside_another_process {
    use std::process::{Child, Command, Stdio};
    use std::time::Duration;

    use super::*;

    /// Starts `check MODEL --out r`, and waits until `r` holds this many temporary files.
    fn start_writing(sandbox: &Sandbox, model: &str, temporary_files: usize) -> Child {
        let mut child = crate::support::interruptible()
            .args(["check", model, "--out", "r"])
            .current_dir(sandbox.path(""))
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        while files(sandbox, "r")
            .keys()
            .filter(|name| name.starts_with(".tensio-"))
            .count()
            < temporary_files
        {
            assert!(
                child.try_wait().unwrap().is_none(),
                "it did not wait for the folder"
            );
            std::thread::sleep(Duration::from_millis(5));
        }
        child
    }

    /// Locks the folder `r`, as a run does while it renames its files.
    fn locked_folder(sandbox: &Sandbox) -> fs::File {
        fs::create_dir(sandbox.path("r")).unwrap();
        let folder = fs::File::open(sandbox.path("r")).unwrap();
        folder.lock().unwrap();
        folder
    }

    #[test]
    fn ctrl_c_leaves_no_temporary_file() {
        let sandbox = Sandbox::new();
        let _lock = locked_folder(&sandbox);
        let mut child = start_writing(&sandbox, "water", 1);
        let interrupt = format!("kill -INT {}", child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &interrupt])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(130));
        assert!(files(&sandbox, "r").is_empty());
    }

    #[test]
    fn two_runs_into_one_folder_leave_one_whole_report() {
        let sandbox = Sandbox::new();
        let models = ["water", "heavy-water"];
        let alone = models.map(|model| {
            sandbox
                .run(&format!("check {model} --out {model}"))
                .exits(0);
            files(&sandbox, model)
        });
        let lock = locked_folder(&sandbox);
        let first = start_writing(&sandbox, models[0], alone[0].len());
        let second = start_writing(&sandbox, models[1], alone[0].len() + alone[1].len());
        lock.unlock().unwrap();
        for mut child in [first, second] {
            assert!(child.wait().unwrap().success());
        }
        assert!(alone.contains(&files(&sandbox, "r")));
    }
}
