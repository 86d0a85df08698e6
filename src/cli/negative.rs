//! Arguments such as `-25C`, which clap would take for flags.

use std::ffi::OsString;

use clap::{Arg, Command};

use crate::keys::Key;
use crate::units::{TemperatureUnit, split_quantity};

/// The command whose own arguments are temperatures, and the flag that takes two of them.
const TEMPERATURES_COMMAND: &str = "eval";
const TEMPERATURES_FLAG: &str = "range";

/// Joins such a word to its flag, unchanged. Where it is one of several temperatures, it is given a
/// true minus sign. What follows `--` belongs to a subject, and is left alone.
pub fn protected(raw: impl Iterator<Item = OsString>, root: &Command) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = Vec::new();
    let mut command = root;
    // The last flag, and how many words have followed it.
    let (mut flag, mut followers): (Option<&Arg>, usize) = (None, 0);
    let mut raw = raw.peekable();
    while let Some(argument) = raw.next_if(|argument| argument != "--") {
        let text = argument.to_str().unwrap_or_default();
        followers += 1;
        if let Some(name) = text.strip_prefix("--") {
            (flag, followers) = (Key::find(command, name).map(|key| key.flag), 0);
        }
        command = command.find_subcommand(text).unwrap_or(command);
        let is_in_range = followers <= 2 && flag.and_then(Arg::get_long) == Some(TEMPERATURES_FLAG);
        let is_value = followers == 1 && flag.is_some_and(takes_next_word);
        let is_among_temperatures =
            is_in_range || (command.get_name() == TEMPERATURES_COMMAND && !is_value);
        match (magnitude(text), arguments.last_mut()) {
            (Some(magnitude), _) if is_among_temperatures && is_temperature(magnitude) => {
                arguments.push(format!("−{magnitude}").into());
            }
            // clap takes a plain number as it stands, where its flag allows one.
            (Some(magnitude), Some(last)) if is_value && magnitude.parse::<f64>().is_err() => {
                last.push(format!("={text}"));
            }
            _ => arguments.push(argument),
        }
    }
    arguments.extend(raw);
    arguments
}

fn takes_next_word(flag: &Arg) -> bool {
    flag.get_action().takes_values() && !flag.is_require_equals_set()
}

/// What follows the hyphen, if `word` starts as a negative number does.
fn magnitude(word: &str) -> Option<&str> {
    let rest = word.strip_prefix('-')?;
    rest.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        .then_some(rest)
}

fn is_temperature(text: &str) -> bool {
    split_quantity(text).is_some_and(|(_, unit)| unit.parse::<TemperatureUnit>().is_ok())
}
