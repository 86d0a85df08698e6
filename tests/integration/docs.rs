//! The documentation is true: its commands run, its output is real, and its links lead somewhere.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Sandbox, project, tensio};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(project("docs")).unwrap();
    let mut pages: Vec<PathBuf> = docs.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|kind| kind == "md"));
    pages.sort();
    pages.extend(["README.md", "CHANGELOG.md", "reference-data/README.md"].map(project));
    pages
}

/// The language and text of each fenced block, and the text around them.
fn split(page: &Path) -> (Vec<(String, String)>, String) {
    let text = fs::read_to_string(page).unwrap();
    let (mut blocks, mut prose) = (Vec::new(), String::new());
    for (index, part) in text.split("\n```").enumerate() {
        match part.split_once('\n').filter(|_| index % 2 == 1) {
            Some((language, code)) => blocks.push((language.to_owned(), code.to_owned())),
            None => prose += part,
        }
    }
    (blocks, prose)
}

/// Runs a line of the form `tensio ARGUMENTS [> FILE] [# exit CODE]`, and gives what it printed.
fn run_line(sandbox: &Sandbox, arguments: &str) -> String {
    let (arguments, code) = match arguments.split_once("# exit ") {
        Some((arguments, code)) => (arguments, code[..1].parse().unwrap()),
        None => (arguments.split(" # ").next().unwrap(), 0),
    };
    let (arguments, file) = match arguments.rsplit_once(" > ") {
        Some((arguments, file)) => (arguments, Some(file.trim())),
        None => (arguments, None),
    };
    let run = sandbox.run(arguments);
    assert_eq!(
        run.code, code,
        "tensio {arguments}\n{}{}",
        run.stdout, run.stderr
    );
    if let Some(file) = file {
        sandbox.write(file, &run.stdout);
    }
    run.stderr + &run.stdout
}

#[test]
fn the_first_examples_fit_one_screen_and_need_no_warning() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples");
    let pages = ["README.md", "docs/tutorial.md"].map(|page| split(&project(page)).0);
    let blocks = (pages.iter().flatten()).filter(|(language, _)| language == "sh");
    let lines = blocks.flat_map(|(_, code)| code.lines());
    let commands = lines.filter_map(|line| line.strip_prefix("tensio "));
    let commands = Vec::from_iter(commands.filter(|words| !words.starts_with("conform ")));
    assert!(commands.len() >= 10);
    for command in commands.into_iter().chain(["compare"]) {
        let printed = run_line(&sandbox, command);
        assert!(
            (5..=30).contains(&printed.lines().count()) && !printed.contains("warning:"),
            "{command}:\n{printed}"
        );
    }
    let failing = "validate examples/measurements.csv --tolerance 0.5 # exit 1";
    assert!(run_line(&sandbox, failing).lines().count() <= 30);
}

fn needs_python(page: &Path) -> bool {
    let blocks = split(page).0;
    blocks
        .iter()
        .any(|(language, code)| language == "sh" && code.contains("--python"))
}

#[test]
fn the_commands_of_every_page_run_and_print_what_it_shows() {
    let commands = run_pages(pages().into_iter().filter(|page| !needs_python(page)));
    assert!(commands > 20, "only {commands} commands were found");
}

#[test]
#[ignore = "needs Python"]
fn so_do_those_of_the_pages_that_grade_python() {
    let commands = run_pages(pages().into_iter().filter(|page| needs_python(page)));
    assert!(commands > 5, "only {commands} commands were found");
}

/// Each `tensio` line of an `sh` block runs, and a `text` block that follows is part of its output.
/// Gives the number of commands.
fn run_pages(pages: impl Iterator<Item = PathBuf>) -> usize {
    let mut commands = 0;
    for page in pages {
        let sandbox = Sandbox::new();
        sandbox.copy("examples");
        let mut printed = String::new();
        for (language, code) in split(&page).0 {
            if language == "text" && !printed.is_empty() {
                for line in code.lines().map(str::trim).filter(|line| *line != "…") {
                    assert!(
                        printed.contains(line),
                        "{page:?}: no `{line}` in:\n{printed}"
                    );
                }
            }
            printed.clear();
            for line in code
                .replace("\\\n", " ")
                .lines()
                .filter(|_| language == "sh")
            {
                let prefixes = ["tensio ", "cargo run --release -- "];
                if let Some(arguments) = prefixes.iter().find_map(|p| line.strip_prefix(p)) {
                    printed += &run_line(&sandbox, arguments);
                    commands += 1;
                }
            }
        }
        if page.ends_with("tutorial.md") {
            assert_pictures_are_those_written(&sandbox);
        }
    }
    commands
}

fn assert_pictures_are_those_written(sandbox: &Sandbox) {
    for (picture, written) in [
        ("conform", "code/deviation.svg"),
        ("validate", "lab/control-chart.svg"),
        ("fit", "fit/against-iapws.svg"),
    ] {
        let shown = fs::read_to_string(project(&format!("docs/images/{picture}.svg"))).unwrap();
        assert!(
            shown == sandbox.read(written),
            "copy {written} to docs/images/{picture}.svg"
        );
    }
}

#[test]
#[ignore = "needs Python"]
fn the_console_examples_of_the_readme_print_what_it_shows() {
    let sandbox = Sandbox::new();
    sandbox.copy("examples");
    let blocks = split(&project("README.md")).0;
    let sessions = blocks.iter().filter(|(language, _)| language == "console");
    let examples: Vec<&str> = sessions
        .flat_map(|(_, code)| code.split("$ tensio ").skip(1))
        .collect();
    assert!(examples.len() >= 2);
    for example in examples {
        let (arguments, shown) = example.split_once('\n').unwrap();
        let code = i32::from(shown.starts_with("FAIL"));
        let printed = sandbox.run(arguments).exits(code).stdout;
        for line in shown.lines().map(|line| line.trim_end_matches([' ', '…'])) {
            assert!(printed.contains(line), "no `{line}` in:\n{printed}");
        }
    }
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words
            .chars()
            .filter(kept)
            .collect::<String>()
            .replace(' ', "-")
    };
    for page in pages() {
        let prose = split(&page).1;
        let links = prose.split("](").skip(1);
        for link in links.map(|rest| rest.split(')').next().unwrap()) {
            if link.starts_with("http") {
                continue;
            }
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                file => page.parent().unwrap().join(file),
            };
            assert!(target.exists(), "{page:?} links to {link}");
            let has_heading = || {
                let text = split(&target).1;
                (text.lines()).any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(
                heading.is_empty() || has_heading(),
                "{page:?} links to {link}"
            );
        }
    }
}

#[test]
fn every_help_has_an_example() {
    let help = tensio("--help").exits(0).stdout;
    let commands = help.split_once("Commands:\n").unwrap().1;
    let commands = commands.lines().take_while(|line| !line.is_empty());
    let names: Vec<&str> = (commands.filter(|line| !line.starts_with("   ")))
        .filter_map(|line| line.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(names.len() >= 10, "{names:?}");
    for name in names {
        let help = tensio(&format!("{name} --help")).exits(0).stdout;
        let examples = help.split_once("\nExample").map_or("", |(_, rest)| rest);
        assert!(examples.contains(&format!("tensio {name}")), "{name}");
    }
}

#[test]
fn completions_and_schemas_know_the_product() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = tensio(&format!("completions {shell}")).exits(0).stdout;
        assert!(script.contains("require-better-than"), "{shell}");
    }
    let schema = tensio("schema model").exits(0).stdout;
    let schema: serde_json::Value = serde_json::from_str(&schema).unwrap();
    assert_eq!(
        schema["required"],
        serde_json::json!(["substance", "formula"])
    );
}
