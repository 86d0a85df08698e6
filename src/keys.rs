//! The keys of a study, a suite or a Python call, as flags.
//!
//! A key has exactly the meaning and the checks of its flag, so a new flag is a new key with no more
//! code. Its help describes it in the schema of the file.

use std::error::Error as _;

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, Command};
use serde_json::json;
use toml::Value;

use crate::error::{Error, Result};
use crate::flags::{Flags, is_on_by_default, is_switch};
use crate::text::suggest;

/// A flag, and the command that has it.
#[derive(Clone, Copy)]
pub struct Key<'c> {
    pub name: &'c str,
    pub flag: &'c Arg,
    command: &'c Command,
}

impl<'c> Key<'c> {
    pub fn all(command: &'c Command) -> impl Iterator<Item = Self> {
        command.get_arguments().filter_map(move |flag| {
            Some(Self {
                name: flag.get_long()?,
                flag,
                command,
            })
        })
    }

    pub fn find(command: &'c Command, name: &str) -> Option<Self> {
        Self::all(command).find(|key| key.name == name)
    }

    /// The flags that `value` stands for, each checked by the parser of the flag.
    pub fn flags(&self, value: &Value) -> Result<Flags> {
        let name = self.name;
        let values = match value {
            Value::Boolean(false) if is_on_by_default(self.flag) => {
                return Ok(Flags::default().value(name, [false]));
            }
            Value::Boolean(on) if is_switch(self.flag) => {
                return Ok(Flags::default().switch(name, *on));
            }
            _ if is_switch(self.flag) => {
                return Err(Error::definition(format!("`{name}` is either on or off"))
                    .with_remedy(format!("write `{name} = true`, without quotes")));
            }
            Value::Array(values) if self.may_be_repeated() => &values[..],
            value => std::slice::from_ref(value),
        };
        let texts = values.iter().map(|value| self.checked(value));
        Ok(Flags::default().value(name, texts.collect::<Result<Vec<_>>>()?))
    }

    /// Its entry in the `properties` of a JSON Schema.
    pub fn schema(&self) -> serde_json::Value {
        let choices = self.flag.get_possible_values();
        let one_value = json!(["string", "number"]);
        let mut property = if is_switch(self.flag) {
            json!({ "type": "boolean" })
        } else if self.may_be_repeated() {
            json!({ "type": ["string", "number", "array"], "items": { "type": one_value } })
        } else if choices.is_empty() {
            json!({ "type": one_value })
        } else {
            json!({ "enum": Vec::from_iter(choices.iter().map(|choice| choice.get_name())) })
        };
        property["description"] = self.flag.get_help().map(ToString::to_string).into();
        property
    }

    fn may_be_repeated(&self) -> bool {
        matches!(self.flag.get_action(), ArgAction::Append)
    }

    /// The text of one value, if the flag takes it.
    fn checked(&self, value: &Value) -> Result<String> {
        let name = self.name;
        let text = match value {
            Value::String(text) => text.clone(),
            Value::Integer(_) | Value::Float(_) => value.to_string(),
            _ => {
                let remedy = format!("write what would follow --{name}, as a number or in quotes");
                return Err(
                    Error::definition(format!("`{name}` cannot take this kind of value"))
                        .with_remedy(remedy),
                );
            }
        };
        let trial = ["tensio".to_owned(), format!("--{name}={text}")];
        let remedy = match self.command.clone().try_get_matches_from(trial) {
            Err(error) if is_about_the_value(&error) => match error.source() {
                Some(reason) => reason.to_string(),
                None => {
                    let choices = self.flag.get_possible_values();
                    suggest(&text, choices.iter().map(|choice| choice.get_name()))
                }
            },
            _ => return Ok(text),
        };
        Err(Error::definition(format!("`{text}` is not a value of `{name}`")).with_remedy(remedy))
    }
}

/// Any other complaint is of arguments that a trial of one flag lacks.
fn is_about_the_value(error: &clap::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::ValueValidation | ErrorKind::InvalidValue
    )
}

/// Adds `keys` to the schema of a table, which may then have no others.
pub fn add_to_schema<'c>(table: &mut serde_json::Value, keys: impl IntoIterator<Item = Key<'c>>) {
    for key in keys {
        table["properties"][key.name] = key.schema();
    }
    table["additionalProperties"] = false.into();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flags::OnByDefault;

    #[test]
    fn false_turns_off_a_switch_whatever_its_default() {
        let command = Command::new("tensio")
            .arg(Arg::new("air").long("air").on_by_default())
            .arg(Arg::new("round").long("round").action(ArgAction::SetTrue));
        let flags = |name, on| {
            Key::find(&command, name)
                .unwrap()
                .flags(&Value::Boolean(on))
        };
        assert_eq!(flags("air", false).unwrap().to_string(), "--air=false");
        assert_eq!(flags("air", true).unwrap().to_string(), "--air");
        assert_eq!(flags("round", false).unwrap().to_string(), "");
        assert_eq!(flags("round", true).unwrap().to_string(), "--round");
    }
}
