//! A suite file. Besides a few keys of its own, each `[[subject]]` has the flags of `conform`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::ops::Range;

use schemars::JsonSchema;
use serde::Deserialize;
use toml::{Spanned, Value};

use crate::conform::Description;
use crate::error::{Error, Result};
use crate::flags::{Flags, command_of};
use crate::keys::{self, Key};
use crate::model::definition::Definition;
use crate::text::suggest;

/// The keys of a subject that are not flags.
const OWN_KEYS: [&str; 4] = ["name", "note", "model", "command"];

/// Subjects for `tensio conform --suite`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SuiteFile {
    /// The version of this format: 1.
    #[expect(dead_code, reason = "`Definition::parse` checks it")]
    format: Option<i64>,
    /// A title for the report.
    name: Option<String>,
    /// At least one.
    #[serde(default)]
    subject: Vec<SubjectEntry>,
}

/// One subject, which has one of `command`, `python` and `values`. The other keys are the flags of
/// the same name. Paths start from the folder of this file, and programs run there.
#[derive(Debug, Deserialize, JsonSchema)]
struct SubjectEntry {
    /// Its name in the report.
    name: Option<String>,
    /// A remark for the report.
    note: Option<String>,
    /// A built-in id, or the path of a model file.
    model: String,
    /// The program and each of its arguments. No shell reads them.
    #[serde(default)]
    command: Vec<String>,
}

type SubjectKeys = BTreeMap<Spanned<String>, Value>;

/// The same file, with the place of each key.
#[derive(Deserialize)]
struct Tables {
    #[serde(default)]
    subject: Vec<Spanned<SubjectKeys>>,
}

pub struct ListedSubject {
    pub name: String,
    pub note: Option<String>,
    pub description: Description,
    /// Where it stands in the file.
    pub span: Range<usize>,
}

/// The name of the suite, and its subjects.
pub fn read(file: &Definition) -> Result<(Option<String>, Vec<ListedSubject>)> {
    // The keys come first, so that a misspelt `model` is not only said to be missing.
    let tables = file.parse::<Tables>()?.subject;
    let flags = tables.iter().map(|table| as_flags(table.get_ref(), file));
    let flags = flags.collect::<Result<Vec<_>>>()?;
    let SuiteFile { name, subject, .. } = file.parse()?;
    let mut subjects: Vec<ListedSubject> = Vec::new();
    for ((entry, flags), table) in subject.into_iter().zip(flags).zip(&tables) {
        let parsed = flags
            .parse()
            .map_err(|error| file.locate(error, table.span()))?;
        let description = Description {
            model: Some(entry.model),
            command: entry.command.into_iter().map(OsString::from).collect(),
            ..parsed
        };
        let numbered = || format!("{} ({})", description.label(), subjects.len() + 1);
        let (name, note, span) = (
            entry.name.unwrap_or_else(numbered),
            entry.note,
            table.span(),
        );
        if subjects.iter().any(|earlier| earlier.name == name) {
            let cause = format!("two subjects are named `{name}`");
            return Err(file.mistake(span, cause, "give each its own name"));
        }
        subjects.push(ListedSubject {
            name,
            note,
            description,
            span,
        });
    }
    if subjects.is_empty() {
        let error = Error::definition("the suite has no subjects").in_file(&file.name);
        let remedy =
            "add a [[subject]] table with `model` and one of `command`, `python` and `values`";
        return Err(error.with_remedy(remedy));
    }
    Ok((name, subjects))
}

fn as_flags(table: &SubjectKeys, file: &Definition) -> Result<Flags> {
    let command = command_of::<Description>();
    let mut flags = Flags::default();
    for (key, value) in table {
        // Stored suites may have underscores in their keys.
        let name = key.get_ref().replace('_', "-");
        let more = match Key::find(&command, &name) {
            None if OWN_KEYS.contains(&name.as_str()) => continue,
            None => {
                let known = OWN_KEYS
                    .into_iter()
                    .chain(Key::all(&command).map(|key| key.name));
                Err(
                    Error::definition(format!("unknown key `{}`", key.get_ref()))
                        .with_remedy(suggest(&name, known)),
                )
            }
            Some(_) if name != *key.get_ref() && table.contains_key(name.as_str()) => {
                Err(Error::definition(format!("`{name}` is given twice"))
                    .with_remedy("keep only one"))
            }
            Some(flag) => flag.flags(value),
        };
        flags = flags.and(more.map_err(|error| file.locate(error, key.span()))?);
    }
    Ok(flags)
}

/// The JSON Schema of a suite file.
pub fn schema() -> serde_json::Value {
    let mut schema = schemars::schema_for!(SuiteFile).to_value();
    let command = command_of::<Description>();
    keys::add_to_schema(&mut schema["$defs"]["SubjectEntry"], Key::all(&command));
    schema
}
