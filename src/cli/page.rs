//! `validate` for the page in a browser, which has the bytes of a file and no file system.
//!
//! The flags are parsed exactly as on the command line. This module is no part of the promised API.

use clap::Parser;
use serde::{Deserialize, Serialize};

use super::{Cli, Command, validate};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::flags::{Flags, usage_error};
use crate::measurements::{MemoryTable, Survey, TableView};
use crate::report::Report;
use crate::text::quoted;
use crate::validate::ValidationResult;

#[derive(Default, Deserialize)]
struct PageRequest {
    /// That of the file.
    name: String,
    /// Each has a name without its dashes, and a value.
    flags: Vec<(String, String)>,
}

#[derive(Serialize)]
struct PageAnswer {
    command: String,
    tables: Vec<TableView>,
    /// The number of the table that was read, or else of the likeliest.
    table: usize,
    report: Option<Rendered>,
    problem: Option<PageProblem>,
}

#[derive(Serialize)]
struct Rendered {
    passed: bool,
    /// What `--format json` prints.
    json: String,
    /// The `report.html` of `--out`.
    page: String,
    /// The same as a part of another page.
    fragment: String,
}

#[derive(Serialize)]
struct PageProblem {
    cause: String,
    line: Option<usize>,
    remedy: Option<String>,
}

/// Validates `file` as `request` says. The request and the answer are JSON.
pub fn answer(request: &[u8], file: &[u8]) -> String {
    let PageRequest { mut name, flags } = serde_json::from_slice(request).unwrap_or_default();
    // Such a name would be taken for a flag, or for the recommended values.
    if name.starts_with(['-', '@']) {
        name.insert_str(0, "./");
    }
    let chosen = flags.iter().find(|(flag, _)| flag == "table");
    let mut survey = Survey::of(file, chosen.and_then(|(_, number)| number.parse().ok()));
    let add = |all: Flags, (flag, value): &(String, String)| all.value(flag, [value]);
    let flags = flags.iter().fold(Flags::default(), add);
    let rendered = run(&name, &flags, file).and_then(|report| {
        survey.mark_as_read(report.data());
        render(&report)
    });
    let answer = PageAnswer {
        command: format!("tensio validate {} {flags}", quoted(&name))
            .trim_end()
            .to_owned(),
        tables: survey.tables,
        table: survey.chosen + 1,
        problem: rendered.as_ref().err().map(|error| PageProblem {
            cause: error.cause().to_owned(),
            line: error.line(),
            remedy: error.remedy().map(str::to_owned),
        }),
        report: rendered.ok(),
    };
    serde_json::json!(answer).to_string()
}

fn run(name: &str, flags: &Flags, file: &[u8]) -> Result<Report<ValidationResult>> {
    let words = ["tensio", "validate", name].map(str::to_owned);
    let cli = Cli::try_parse_from(words.into_iter().chain(flags.arguments()));
    let Command::Validate(mut args) = cli.map_err(usage_error)?.command else {
        return Err(Error::usage("the page does only `validate`"));
    };
    args.options.reading.tables = vec![MemoryTable::of_file(name, file)];
    let report = validate::report(&mut args, &Catalogue::embedded())?;
    Ok(args.output.headed(report))
}

fn render(report: &Report<ValidationResult>) -> Result<Rendered> {
    let mut json = Vec::new();
    (report.write_json(&mut json)).map_err(|error| Error::io("write", "JSON", &error))?;
    let [page, fragment] = report.html_page_and_fragment()?;
    Ok(Rendered {
        passed: report.passed(),
        json: String::from_utf8_lossy(&json).into_owned(),
        page,
        fragment,
    })
}
