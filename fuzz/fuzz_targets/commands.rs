//! Any bytes as a data file, through each command that reads one and on to its report: no panic.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());
const COMMANDS: [&str; 5] = [
    "validate --format markdown",
    "audit --format markdown",
    "reduce --method absolute --diameter 0.364mm",
    "conform water --values",
    "eval water --data",
];

fuzz_target!(|bytes: &[u8]| {
    std::fs::write(FILE.path(), bytes).unwrap();
    let command = COMMANDS[bytes.len() % COMMANDS.len()];
    let words = ["tensio"].into_iter().chain(command.split(' '));
    tensio::cli::main(words.map(Into::into).chain([FILE.path().into()]));
});
