//! Runs the binary as a user would.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tempfile::TempDir;

/// How a run of `tensio` ended.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(
            self.code, code,
            "stdout:\n{}\nstderr:\n{}",
            self.stdout, self.stderr
        );
        self
    }

    /// Stdout as JSON, after checking the keys that every document has.
    #[track_caller]
    pub fn json(&self) -> Value {
        let json: Value =
            serde_json::from_str(&self.stdout).unwrap_or_else(|e| panic!("{e}: {self:#?}"));
        assert_eq!(json["schema_version"], 1);
        assert_eq!(json["passed"], self.code == 0);
        assert!(json["tool_version"].is_string() && json["command"].is_string());
        assert!(json["warnings"].is_array());
        json
    }

    /// Asserts exit 2, an empty stdout, and each of `words` on stderr.
    #[track_caller]
    pub fn refuses(self, words: &[&str]) {
        let run = self.exits(2);
        assert_eq!(run.stdout, "");
        for word in words {
            assert!(run.stderr.contains(word), "no `{word}` in:\n{}", run.stderr);
        }
    }
}

/// An empty folder to work in, removed at the end of the test.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Copies a folder of the project here, under the same name.
    pub fn copy(&self, folder: &str) -> &Self {
        for entry in fs::read_dir(project(folder)).unwrap() {
            let entry = entry.unwrap();
            let name = format!("{folder}/{}", entry.file_name().to_str().unwrap());
            match entry.path().is_dir() {
                true => self.copy(&name),
                false => self.write(&name, fs::read(entry.path()).unwrap()),
            };
        }
        self
    }

    /// `tensio` with `arguments`, split as a shell would, to be run in this folder.
    pub fn command(&self, arguments: &str) -> assert_cmd::Command {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_tensio"));
        command
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path());
        command
    }

    /// Runs `tensio` from a shell, after `setup` such as a `ulimit` or a redirection.
    #[cfg(target_os = "linux")]
    pub fn run_after(&self, setup: &str, arguments: &str) -> Run {
        let mut command = assert_cmd::Command::new("sh");
        command
            .args(["-c", &format!("{setup} && exec \"$@\""), "sh"])
            .arg(env!("CARGO_BIN_EXE_tensio"))
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path());
        finish(&mut command)
    }

    /// Runs `tensio` with 300 MB of heap and 30 s of processor time. Past either, it is killed.
    #[cfg(target_os = "linux")]
    pub fn run_capped(&self, arguments: &str) -> Run {
        let caps = "export RAYON_NUM_THREADS=2 && ulimit -d 300000 && ulimit -t 30";
        self.run_after(caps, arguments)
    }

    pub fn run(&self, arguments: &str) -> Run {
        finish(&mut self.command(arguments))
    }
}

/// `tensio`, which heeds Ctrl-C even if the tests run in the background, where that is ignored.
#[cfg(target_os = "linux")]
pub fn interruptible() -> std::process::Command {
    let mut command = std::process::Command::new("env");
    command.args(["--default-signal=INT", env!("CARGO_BIN_EXE_tensio")]);
    command
}

/// Runs `tensio` in an empty folder.
pub fn tensio(arguments: &str) -> Run {
    Sandbox::new().run(arguments)
}

pub fn finish(command: &mut assert_cmd::Command) -> Run {
    let output = command.output().unwrap();
    Run {
        code: output
            .status
            .code()
            .unwrap_or_else(|| panic!("killed: {output:?}")),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// A file of the project.
pub fn project(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}

/// A file of other people's, for tests marked `#[ignore = "needs TENSIO_SHARED"]`.
pub fn shared(name: &str) -> PathBuf {
    project(&std::env::var("TENSIO_SHARED").expect("set TENSIO_SHARED")).join(name)
}

/// Asserts that a JSON number is within `tolerance` of `expected`.
#[track_caller]
pub fn assert_near(actual: &Value, expected: f64, tolerance: f64) {
    let near = actual
        .as_f64()
        .is_some_and(|actual| (actual - expected).abs() <= tolerance);
    assert!(near, "{actual} is not within {tolerance} of {expected}");
}

/// Whether a warning of a JSON result holds `words`.
pub fn warns(json: &Value, words: &str) -> bool {
    let mut warnings = json["warnings"].as_array().unwrap().iter();
    warnings.any(|warning| warning.as_str().unwrap().contains(words))
}

/// The codes of the notes of a JSON result, in order.
pub fn note_codes(json: &Value) -> Vec<&str> {
    let notes = json["notes"].as_array().unwrap().iter();
    notes.map(|note| note["code"].as_str().unwrap()).collect()
}

/// Whether a JSON result has a note with this code.
pub fn has_note(json: &Value, code: &str) -> bool {
    note_codes(json).contains(&code)
}

/// Seeded and quick, with no file of regressions.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1976),
        failure_persistence: None,
        ..Default::default()
    }
}
