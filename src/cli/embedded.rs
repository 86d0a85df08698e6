//! A command that is run for another language's binding, and gives its report back unprinted.
//!
//! The arguments are parsed exactly as on the command line, so that every flag is a keyword of the
//! binding without being listed again. This module is no part of the promised API.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use clap::{CommandFactory, Parser};
use toml::Value;

use super::options::OutputArgs;
use super::output::commit;
use super::progress::stop_if_cancelled;
use super::{Cli, Command, check, compare, conform, fit, open_catalogue, prepared, validate};
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::fit::FitResult;
use crate::flags::{Flags, is_switch, usage_error};
use crate::keys::Key;
use crate::measurements::MemoryTable;
use crate::model::Model;
use crate::notes::{Audience, keyword_for};
use crate::report::Report;
use crate::report::files::Staged;
use crate::report::task_result::TaskResult;
use crate::text::nearest;

pub use super::progress::{Cancelled, cancellable};
pub use crate::conform::job::Function;
pub use crate::conform::program::set_host_interpreter;

/// The heading and the cells of each column.
pub type Columns = Vec<(String, Vec<String>)>;

/// The value of a keyword.
pub enum Keyword {
    /// For a switch.
    Switch(bool),
    /// What would follow the flag, once for each use of it.
    Words(Vec<String>),
}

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
    /// Tables, each with the file name that names it.
    pub tables: Vec<(String, Columns)>,
}

/// The report of any task.
pub trait AnyReport: Send + Sync {
    /// Whether the command would exit with 0.
    fn passed(&self) -> bool;
    /// What the command would write to stderr.
    fn warnings(&self) -> Vec<String>;
    /// What `--format json` would print.
    fn json(&self) -> Result<String>;
    /// What the command would print.
    fn summary(&self) -> String;
    /// The whole report, as a part of another page.
    fn html(&self) -> Result<String>;
    /// Writes what `--out` would write.
    fn write(&self, folder: &Path) -> Result<()>;
}

/// What a call gives.
pub struct Finished {
    /// The result.
    pub report: Arc<dyn AnyReport>,
    /// The same, if it is that of `fit`.
    pub fit: Option<Arc<Report<FitResult>>>,
}

/// The model that a `MODEL` argument names.
pub fn model(argument: &str) -> Result<Model> {
    Catalogue::embedded().find(argument)
}

impl Call {
    /// Runs `check`, `validate`, `fit` or `compare`.
    pub fn run(self) -> Result<Finished> {
        let (command, catalogue) = self.parse()?;
        let tables = self
            .tables
            .iter()
            .map(|(name, columns)| MemoryTable::new(name, columns));
        let tables = tables.collect::<Result<Vec<_>>>()?;
        match command {
            Command::Check(args) => finish(check::report(&args, &catalogue)?, &args.output),
            Command::Validate(mut args) => {
                args.options.reading.tables = tables;
                let output = args.output.clone();
                finish(validate::report(*args, &catalogue)?, &output)
            }
            Command::Compare(mut args) => {
                args.reading.tables = tables;
                let output = args.output.clone();
                finish(compare::report(*args, &catalogue)?, &output)
            }
            Command::Fit(mut args) => {
                args.reading.tables = tables;
                let output = args.output.clone();
                let mut report = fit::report(*args, &catalogue)?;
                let model_file = report.stage_model()?;
                let report = written(report, &output, model_file)?;
                Ok(Finished {
                    fit: Some(Arc::clone(&report)),
                    report,
                })
            }
            _ => Err(Error::usage("this command has no binding")),
        }
    }

    /// Runs `conform` on a function of this process.
    pub fn grade(self, name: &str, function: Function<'_>) -> Result<Finished> {
        let (Command::Conform(args), catalogue) = self.parse()? else {
            return Err(Error::usage("only `conform` grades a function"));
        };
        let conform::Args {
            options,
            suite,
            output,
        } = *args;
        if suite.is_some() {
            return Err(Error::usage("there is more than one subject")
                .with_remedy("give the function alone, without `suite`"));
        }
        let report = crate::conform::job::run_function(options, name, function, &catalogue)?;
        finish(report, &output)
    }

    fn parse(&self) -> Result<(Command, Catalogue)> {
        let mut words = vec!["tensio".to_owned(), self.command.clone()];
        words.extend(self.arguments.iter().cloned());
        let mut root = Cli::command();
        // This gives each command the global flags.
        root.build();
        let command = root.find_subcommand(&self.command).unwrap_or(&root);
        for (keyword, value) in &self.keywords {
            words.extend(as_flags(command, keyword, value)?.arguments());
        }
        let arguments = prepared(words.into_iter().map(OsString::from))?;
        let cli = Cli::try_parse_from(arguments).map_err(usage_error)?;
        let catalogue = open_catalogue(cli.reference_data)?.with_models(self.models.clone());
        Ok((cli.command, catalogue))
    }
}

fn as_flags(command: &clap::Command, keyword: &str, value: &Keyword) -> Result<Flags> {
    let name = keyword.trim_end_matches('_').replace('_', "-");
    let Some(key) = Key::find(command, &name) else {
        let remedy = match nearest(&name, Key::all(command).map(|key| key.name)) {
            Some(near) => format!("did you mean `{}`?", keyword_for(near)),
            None => "keywords are the flags of the command, with underscores".to_owned(),
        };
        return Err(Error::usage(format!("unknown keyword `{keyword}`")).with_remedy(remedy));
    };
    match value {
        // As with `None`, an option that takes a value is then left out.
        Keyword::Switch(false) if !is_switch(key.flag) => Ok(Flags::default()),
        Keyword::Switch(on) => key.flags(&Value::Boolean(*on)),
        Keyword::Words(words) => words.iter().try_fold(Flags::default(), |flags, word| {
            Ok(flags.and(key.flags(&Value::from(word.as_str()))?))
        }),
    }
}

fn finish<T: TaskResult + Send + Sync + 'static>(
    report: Report<T>,
    output: &OutputArgs,
) -> Result<Finished> {
    let staged = report.staging();
    Ok(Finished {
        report: written(report, output, staged)?,
        fit: None,
    })
}

/// `report`, once its files and those in `staged` are in place.
fn written<T: TaskResult>(
    report: Report<T>,
    output: &OutputArgs,
    staged: Staged<'static>,
) -> Result<Arc<Report<T>>> {
    stop_if_cancelled();
    commit(report.read_by(Audience::Python), output, staged).map(Arc::new)
}

impl<T: TaskResult + Send + Sync> AnyReport for Report<T> {
    fn passed(&self) -> bool {
        Report::passed(self)
    }

    fn warnings(&self) -> Vec<String> {
        Report::warnings(self)
    }

    fn json(&self) -> Result<String> {
        serde_json::to_string(self).map_err(|error| Error::io("write", "JSON", &error.into()))
    }

    fn summary(&self) -> String {
        self.to_string()
    }

    fn html(&self) -> Result<String> {
        self.html_fragment()
    }

    fn write(&self, folder: &Path) -> Result<()> {
        Report::write(self, folder)
    }
}
