//! The options that several commands share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ValueEnum};

use crate::error::Error;
use crate::flags::LESS_USUAL;
use crate::report::task_result::TaskResult;
use crate::report::{PlotFormat, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Markdown,
    Csv,
    Junit,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// What goes to stdout
    #[arg(long, default_value = "table")]
    pub format: Format,
    /// Also write report.md, report.json, report.html and the plots into this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// The format of the plot files
    #[arg(long, default_value = "svg", value_name = "FORMAT")]
    pub plot_format: PlotFormat,
    /// A line for the report's heading, such as laboratory=Plzeň; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    pub meta: Vec<(String, String)>,
    /// The title of the report
    #[arg(long, value_name = "TEXT", value_parser = not_blank)]
    pub title: Option<String>,
    /// End the report with a line for a name, date and signature, as in "Approved by"; may be repeated
    #[arg(long, value_name = "ROLE", value_parser = not_blank)]
    pub sign: Vec<String>,
}

impl OutputArgs {
    /// `report` with the user's title, heading lines, signature lines and format of plots.
    pub fn headed<T: TaskResult>(&self, mut report: Report<T>) -> Report<T> {
        report.plot_format = self.plot_format;
        if let Some(title) = &self.title {
            report = report.with_title(title);
        }
        for (key, value) in &self.meta {
            report = report.with_meta(key, value);
        }
        for role in &self.sign {
            report = report.with_signature(role);
        }
        report
    }
}

fn not_blank(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        "" => Err("give some text, or leave the flag out"),
        text => Ok(text.to_owned()),
    }
}

/// Narrows `--format` to what a command offers: `#[command(mut_arg("format", offer(&[…])))]`.
pub fn offer(formats: &'static [Format]) -> impl FnOnce(Arg) -> Arg {
    let names = formats.iter().filter_map(Format::to_possible_value);
    |arg| {
        arg.value_parser(
            PossibleValuesParser::new(names).try_map(|name| Format::from_str(&name, false)),
        )
    }
}

/// Puts the flags of these names first in `--help`: `#[command(mut_args(usual(&[…])))]`.
pub fn usual(names: &'static [&str]) -> impl FnMut(Arg) -> Arg {
    |arg| match arg.get_long() {
        Some(name) if names.contains(&name) => arg.help_heading(None),
        Some(_) if arg.get_help_heading().is_none() => arg.help_heading(LESS_USUAL),
        _ => arg,
    }
}

/// A clap parser for `KEY=VALUE`.
pub fn key_and_value(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => {
            Ok((key.trim().to_owned(), value.trim().to_owned()))
        }
        _ => Err("write it as KEY=VALUE".to_owned()),
    }
}

/// The error for a data `file` that stands among the models of `fit` or `compare`.
pub fn data_needs_flag(file: &str) -> Error {
    Error::usage(format!("`{file}` stands where a model is expected"))
        .with_remedy("give data files after --data")
}
