//! `--study`: the settings of a study file, as flags.
//!
//! They are added to the arguments before those are parsed, so that a flag which is typed overrides
//! its key.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, Command, CommandFactory};
use itertools::Itertools;

use super::Cli;
use crate::error::{Error, Result};
use crate::fit::ScreeningOptions;
use crate::flags::{Flags, command_of};
use crate::keys::{self, Key};
use crate::measurements::ReadOptions;
use crate::study::{OWN_KEYS, Setting, Study, StudyFile};
use crate::text::suggest;

const COMMANDS: [&str; 3] = ["fit", "compare", "validate"];
/// The keys besides the flags for reading and for screening.
const MORE_KEYS: [&str; 6] = [
    "from",
    "to",
    "substance",
    "critical-temperature",
    "salinity",
    "temperature-uncertainty",
];
/// Those that change no row, so that a command which lacks one can pass over it in silence.
const WEIGHTING_KEYS: [&str; 5] = [
    "unweighted",
    "set-offsets",
    "independent-errors",
    "absolute-sigma",
    "bins",
];

/// Two ways to choose the method, so that either one on the command line overrides both.
const METHOD_KEYS: [&str; 2] = ["set-offsets", "independent-errors"];

// A doc comment here would replace the description of the command in `--help`.
#[derive(Debug, Args)]
pub struct StudyFlag {
    /// A file that holds the data and their treatment; a flag given here overrides it
    #[arg(long, value_name = "FILE")]
    study: Option<PathBuf>,
}

impl StudyFlag {
    /// The study of the subcommand `command`, if it has one. It supplies `files` if there are none.
    pub fn open(
        &self,
        command: &str,
        files: &mut Vec<String>,
        reading: &mut ReadOptions,
    ) -> Result<Option<Study>> {
        let Some(path) = &self.study else {
            return Ok(None);
        };
        let mut study = Study::read(path)?;
        study.supply_data(files, reading)?;
        let root = Cli::command();
        let command = root.find_subcommand(command);
        for Setting { key, value, .. } in &study.settings {
            let is_taken = command.is_some_and(|command| flag(command, key).is_some());
            if !is_taken
                && !WEIGHTING_KEYS.contains(&key.as_str())
                && value.as_bool() != Some(false)
            {
                study.unused.push(key.clone());
            }
        }
        Ok(Some(study))
    }
}

/// `arguments`, with the settings of the study that they name, except where they have their own.
pub fn with_settings(mut arguments: Vec<OsString>) -> Result<Vec<OsString>> {
    let end = arguments
        .iter()
        .position(|each| each == "--")
        .unwrap_or(arguments.len());
    if !(arguments[..end].iter()).any(|each| each.as_encoded_bytes().starts_with(b"--study")) {
        return Ok(arguments);
    }
    // A flag may need one that only the study gives. Real mistakes are reported by the second parse.
    let root = Cli::command();
    let matches = root
        .clone()
        .ignore_errors(true)
        .try_get_matches_from(&arguments);
    let Some((name, given)) = matches.as_ref().ok().and_then(ArgMatches::subcommand) else {
        return Ok(arguments);
    };
    let (Some(command), Ok(Some(path))) = (
        root.find_subcommand(name),
        given.try_get_one::<PathBuf>("study"),
    ) else {
        return Ok(arguments);
    };
    let study = Study::read(path)?;
    let mut added = Vec::new();
    for setting in &study.settings {
        let flags = as_flags(setting, &study, &root)
            .map_err(|error| study.definition.locate(error, setting.span.clone()))?;
        if applies(&setting.key, command, given) {
            added.extend(flags.arguments().map(OsString::from));
        }
    }
    arguments.splice(end..end, added);
    Ok(arguments)
}

/// Whether `command` has this flag, and the arguments that were `given` leave room for it.
fn applies(key: &str, command: &Command, given: &ArgMatches) -> bool {
    let Some(own) = flag(command, key) else {
        return false;
    };
    let is_typed = |key| flag(command, key).is_some_and(|flag| is_given(flag, given));
    if METHOD_KEYS.contains(&key) && METHOD_KEYS.into_iter().any(is_typed) {
        return false;
    }
    let mut typed = command
        .get_arguments()
        .filter(|other| is_given(other, given));
    !typed.any(|other| {
        other == own
            || command.get_arg_conflicts_with(own).contains(&other)
            || command.get_arg_conflicts_with(other).contains(&own)
    })
}

fn is_given(flag: &Arg, given: &ArgMatches) -> bool {
    given.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine)
}

fn flag<'c>(command: &'c Command, key: &str) -> Option<&'c Arg> {
    Key::find(command, key).map(|key| key.flag)
}

/// The flags that a study may hold, each from the first command that has it.
fn keys(root: &Command) -> Vec<Key<'_>> {
    let shared = ScreeningOptions::augment_args(command_of::<ReadOptions>());
    let is_key = |name: &str| {
        flag(&shared, name).is_some() || MORE_KEYS.contains(&name) || WEIGHTING_KEYS.contains(&name)
    };
    (COMMANDS.iter())
        .filter_map(|name| root.find_subcommand(name))
        .flat_map(Key::all)
        .filter(|key| is_key(key.name))
        .unique_by(|key| key.name)
        .collect()
}

fn as_flags(setting: &Setting, study: &Study, root: &Command) -> Result<Flags> {
    let keys = keys(root);
    let Some(key) = keys.iter().find(|key| key.name == setting.key) else {
        return Err(unknown_key(&setting.key, &keys, root));
    };
    let flags = key.flags(&setting.value)?;
    Ok(flags.map("rescale-to", |argument| model_path(argument, study)))
}

/// A model file is found from the study's folder, as its data are.
fn model_path(argument: &str, study: &Study) -> String {
    let path = study.folder().join(argument);
    match path.is_file() {
        true => path.display().to_string(),
        false => argument.to_owned(),
    }
}

fn unknown_key(name: &str, keys: &[Key<'_>], root: &Command) -> Error {
    let mut commands = COMMANDS
        .iter()
        .filter_map(|name| root.find_subcommand(name));
    let remedy = match commands.any(|command| flag(command, name).is_some()) {
        true => format!(
            "a study holds only the data and their treatment; give --{name} on the command line"
        ),
        false => suggest(
            name,
            OWN_KEYS.into_iter().chain(keys.iter().map(|key| key.name)),
        ),
    };
    Error::definition(format!("unknown key `{name}`")).with_remedy(remedy)
}

/// The JSON Schema of a study file. Each setting is described by the help of its flag.
pub fn schema() -> serde_json::Value {
    let mut schema = schemars::schema_for!(StudyFile).to_value();
    keys::add_to_schema(&mut schema, keys(&Cli::command()));
    schema
}
