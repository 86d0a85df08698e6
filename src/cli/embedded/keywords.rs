//! Between the keywords of Python and the flags that they stand for, in both directions.

use std::sync::LazyLock;

use clap::{Command, CommandFactory};
use serde_json::json;
use toml::Value;

use crate::cli::Cli;
use crate::error::{Error, Result};
use crate::flags::{Flags, is_switch};
use crate::keys::Key;
use crate::notes::{as_keyword, keyword_for};
use crate::text::nearest;

/// What may follow a flag, or its value, in a sentence.
const PUNCTUATION: [char; 5] = [',', ';', '.', ')', ':'];

static COMMANDS: LazyLock<Command> = LazyLock::new(|| {
    let mut root = Cli::command();
    // This gives each command the global flags.
    root.build();
    root
});

/// The value of a keyword.
pub enum Keyword {
    /// For a switch.
    Switch(bool),
    /// What would follow the flag, once for each use of it.
    Words(Vec<String>),
}

fn command_called(name: &str) -> &'static Command {
    COMMANDS.find_subcommand(name).unwrap_or(&COMMANDS)
}

/// The arguments that give `command` these keywords.
pub(super) fn as_arguments(command: &str, keywords: &[(String, Keyword)]) -> Result<Vec<String>> {
    let mut arguments = Vec::new();
    for (keyword, value) in keywords {
        arguments.extend(as_flags(command_called(command), keyword, value)?.arguments());
    }
    Ok(arguments)
}

fn as_flags(command: &Command, keyword: &str, value: &Keyword) -> Result<Flags> {
    let name = keyword.trim_end_matches('_').replace('_', "-");
    let Some(key) = Key::find(command, &name) else {
        let remedy = match nearest(&name, Key::all(command).map(|key| key.name)) {
            Some(near) => format!("did you mean `{}`?", keyword_for(near)),
            None => "keywords are the flags of the command, with underscores".to_owned(),
        };
        return Err(Error::usage(format!("unknown keyword `{keyword}`")).with_remedy(remedy));
    };
    let flags = match value {
        // As with `None`, an option that takes a value is then left out.
        Keyword::Switch(false) if !is_switch(key.flag) => Ok(Flags::default()),
        Keyword::Switch(on) => key.flags(&Value::Boolean(*on)),
        Keyword::Words(words) => words.iter().try_fold(Flags::default(), |flags, word| {
            Ok(flags.and(key.flags(&Value::from(word.as_str()))?))
        }),
    };
    let as_written = |text: &str| text.replace(&format!("`{name}"), &format!("`{keyword}"));
    flags.map_err(|error| error.reworded(|text| as_written(text).replace(" = true`", "=True`")))
}

/// The keywords of `command` as JSON, from which the stubs are made. Each has the schema of its key.
pub fn describe_keywords(command: &str) -> String {
    let shown = Key::all(command_called(command)).filter(|key| !key.flag.is_hide_set());
    let described = shown.map(|key| {
        let mut schema = key.schema();
        let value_names = key.flag.get_value_names().unwrap_or_default();
        schema["description"] = reworded(schema["description"].as_str().unwrap_or_default()).into();
        schema["value_name"] = json!(value_names.first().map(|name| name.as_str()));
        (keyword_for(key.name), schema)
    });
    serde_json::Value::from_iter(described).to_string()
}

/// `error`, with a keyword wherever it names a flag.
pub fn in_keywords(error: Error) -> Error {
    error.reworded(reworded)
}

/// `text`, with a keyword wherever it names a flag. What stands between backticks is left as it is,
/// since that is the user's own text, or a command for a shell.
pub(super) fn reworded(text: &str) -> String {
    let parts = text
        .split('`')
        .enumerate()
        .map(|(index, part)| match index % 2 {
            0 => reworded_prose(part),
            _ => part.to_owned(),
        });
    Vec::from_iter(parts).join("`")
}

fn reworded_prose(mut text: &str) -> String {
    let mut result = String::new();
    while let Some(start) = text.find("--") {
        let (before, rest) = (&text[..start], &text[start + 2..]);
        let end = rest.find(|c: char| !c.is_ascii_lowercase() && c != '-');
        let (name, after) = rest.split_at(end.unwrap_or(rest.len()));
        let key = (COMMANDS.get_subcommands()).find_map(|command| Key::find(command, name));
        let starts_a_word = !before.ends_with(char::is_alphanumeric);
        let (keyword, length) = match key.filter(|_| starts_a_word) {
            Some(key) => keyword_and_value(key, after),
            None => (format!("--{name}"), 0),
        };
        result = result + before + &keyword;
        text = &after[length..];
    }
    result + text
}

/// What replaces a flag, and how many bytes of the text `after` it are its value.
fn keyword_and_value(key: Key<'_>, after: &str) -> (String, usize) {
    if after.starts_with("=false") {
        return (as_keyword(key.name, "false"), "=false".len());
    }
    if is_switch(key.flag) {
        return (as_keyword(key.name, "true"), 0);
    }
    let next = after.strip_prefix(' ').unwrap_or_default();
    let word = next.split(' ').next().unwrap_or_default();
    let value = word.trim_end_matches(PUNCTUATION);
    // A plain word in the midst of a clause goes on with the sentence, as in "--tolerance tests that".
    let ends_clause = value != word || word == next;
    let is_plain = value.chars().all(|c| c.is_ascii_lowercase());
    match (key.name, value) {
        ("format", "json") => ("`to_dict()`".to_owned(), 1 + value.len()),
        ("format", "csv") => ("`rows`".to_owned(), 1 + value.len()),
        _ if value.is_empty() || value.starts_with(['<', '\'']) || is_plain && !ends_clause => {
            (format!("`{}`", keyword_for(key.name)), 0)
        }
        _ => with_repeats(key.name, value, &next[value.len()..]),
    }
}

/// The same for a flag with its `first` value. Python takes no keyword twice, so repeats of the flag
/// in the text `after` that make one list.
fn with_repeats(name: &str, first: &str, after: &str) -> (String, usize) {
    let (mut values, mut rest) = (vec![first], after);
    while let Some(next) = rest.strip_prefix(&format!(" --{name} ")) {
        let word = next.split(' ').next().unwrap_or_default();
        let value = word.trim_end_matches(PUNCTUATION);
        values.push(value);
        rest = &next[value.len()..];
    }
    let keyword = match values[..] {
        [only] => as_keyword(name, only),
        _ => format!("{}={values:?}", keyword_for(name)),
    };
    (keyword, 1 + first.len() + after.len() - rest.len())
}

#[cfg(test)]
mod tests {
    use super::reworded;

    #[test]
    fn a_flag_becomes_a_keyword_and_other_text_stays() {
        for (shell, python) in [
            (
                "add --column salinity=none",
                r#"add column="salinity=none""#,
            ),
            (
                "--column temperature=N --column sigma=N; or",
                r#"column=["temperature=N", "sigma=N"]; or"#,
            ),
            ("as in --tolerance 0.5.", "as in tolerance=0.5."),
            ("use --model seawater; or", r#"use model="seawater"; or"#),
            ("--tolerance tests that", "`tolerance` tests that"),
            ("widen --from and --to", "widen `from_` and `to`"),
            ("give --meniscus=false", "give meniscus=False"),
            ("add --allow-partial, or", "add allow_partial=True, or"),
            ("--format json has them", "`to_dict()` has them"),
            ("the set `a --to 5`", "the set `a --to 5`"),
            ("run--to, --nonsense and ---", "run--to, --nonsense and ---"),
        ] {
            assert_eq!(reworded(shell), python);
        }
    }
}
