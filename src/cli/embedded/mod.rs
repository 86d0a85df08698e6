//! A command that is run for the Python package, and gives its report back unprinted.
//!
//! The arguments are parsed exactly as on the command line, so that every flag is a keyword without
//! being listed again. This module is no part of the promised API.

mod finished;
mod keywords;
mod models;
mod threads;

use std::ffi::OsString;

use clap::Parser;

use super::{Cli, Command, audit, check, compare, conform, fit, reduce, validate};
use super::{open_catalogue, prepared};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::flags::usage_error;
use crate::model::Model;

pub use crate::conform::job::GradedFunction;
pub use crate::conform::program::set_host_interpreter;
pub use crate::measurements::{FrameCells, FrameColumn, MemoryTable};
pub use crate::model::points::Points;
pub use crate::progress::Cancelled;
pub use finished::{AnyReport, Finished};
pub use keywords::{Keyword, describe_keywords, in_keywords};
pub use models::{ModelText, open_model};
pub use threads::own_threads;

/// One command, and the objects that some of its arguments stand for.
pub struct Call {
    /// Such as `fit`.
    pub command: String,
    /// The arguments that take no flag.
    pub arguments: Vec<String>,
    /// The keywords as they were written, such as `allow_outside` and `from_`.
    pub keywords: Vec<(String, Keyword)>,
    /// Models, each with the argument that names it.
    pub models: Vec<(String, Model)>,
    /// Tables, each with the file name that stands for it.
    pub tables: Vec<MemoryTable>,
}

impl Call {
    /// Runs any task but `conform`.
    pub fn run(self) -> Result<Finished> {
        let (command, catalogue) = self.parse()?;
        let catalogue = &catalogue;
        match command {
            Command::Check(args) => Finished::new(check::report(&args, catalogue)?, &args.output),
            Command::Audit(args) => {
                let report = audit::report(&args, catalogue)?;
                let findings = serde_json::json!(report.findings);
                Ok(Finished::new(report, &args.output)?.with_findings(findings))
            }
            Command::Validate(mut args) => {
                args.options.reading.tables = self.tables;
                let report = validate::report(&mut args, catalogue)?;
                let findings = serde_json::json!(report.findings());
                Ok(Finished::new(report, &args.output)?.with_findings(findings))
            }
            Command::Reduce(mut args) => {
                args.options.reading.tables = self.tables;
                Finished::new(reduce::report(&args, catalogue)?, &args.output)
            }
            Command::Compare(mut args) => {
                let output = args.output.clone();
                args.reading.tables = self.tables;
                Finished::new(compare::report(*args, catalogue)?, &output)
            }
            Command::Fit(mut args) => {
                let output = args.output.clone();
                args.reading.tables = self.tables;
                Finished::of_fit(fit::report(*args, catalogue)?, &output)
            }
            _ => Err(Error::usage("this command has no binding")),
        }
    }

    /// Runs `conform` on a function of this process.
    pub fn grade(self, name: &str, function: GradedFunction<'_>) -> Result<Finished> {
        let (Command::Conform(args), catalogue) = self.parse()? else {
            return Err(Error::usage("only `conform` grades a function"));
        };
        let conform::ConformArgs {
            options,
            suite,
            output,
        } = *args;
        if suite.is_some() {
            return Err(Error::usage("there is more than one subject")
                .with_remedy("give the function alone, without `suite`"));
        }
        let report = crate::conform::job::run_function(options, name, function, &catalogue)?;
        let findings = serde_json::json!(report.findings());
        Ok(Finished::new(report, &output)?.with_findings(findings))
    }

    fn parse(&self) -> Result<(Command, Catalogue)> {
        let mut words = vec!["tensio".to_owned(), self.command.clone()];
        words.extend(self.arguments.iter().cloned());
        words.extend(keywords::as_arguments(&self.command, &self.keywords)?);
        let arguments = prepared(words.into_iter().map(OsString::from))?;
        let cli = Cli::try_parse_from(arguments).map_err(usage_error)?;
        let catalogue = open_catalogue(cli.reference_data)?.with_models(self.models.clone());
        Ok((cli.command, catalogue))
    }
}
