//! What the options of every task share.
//!
//! A task has one struct of options, which derives `clap::Args`, and clap is its only parser. A
//! builder or a file collects [`Flags`] and parses them. What was parsed is kept as [`Given`], for the
//! record of a report.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::str::FromStr;

use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::error::{Error, Result};
use crate::text::quoted;
use crate::units::{Amount, SNAP, Temperature, Window};

/// The heading in `--help` of flags that are neither usual nor in a group of their own.
pub const LESS_USUAL: &str = "Less usual";

/// Flags with their values. They display as they could be typed into a shell.
#[derive(Clone, Debug, Default)]
pub struct Flags(Vec<Flag>);

#[derive(Clone, Debug)]
struct Flag {
    name: String,
    /// A switch that is on has none.
    value: Option<String>,
}

impl Flags {
    /// Adds `--name value` for each value: none or one of an `Option`, or all of a list.
    pub fn value(mut self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        self.0.extend(values.into_iter().map(|value| Flag {
            name: name.to_owned(),
            value: Some(value.to_string()),
        }));
        self
    }

    /// Adds `--name` if it is on.
    pub fn switch(mut self, name: &str, on: bool) -> Self {
        self.0.extend(on.then(|| Flag {
            name: name.to_owned(),
            value: None,
        }));
        self
    }

    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.iter().any(|flag| flag.name == name)
    }

    pub fn without(mut self, names: &[&str]) -> Self {
        self.0.retain(|flag| !names.contains(&flag.name.as_str()));
        self
    }

    /// Changes each value of `--name`, as a path is changed into a name for a report.
    pub fn map(mut self, name: &str, change: impl Fn(&str) -> String) -> Self {
        for flag in self.0.iter_mut().filter(|flag| flag.name == name) {
            flag.value = flag.value.as_deref().map(&change);
        }
        self
    }

    /// The options that these flags give. Of two values for one option, the later holds.
    pub fn parse<O: Args>(&self) -> Result<O> {
        let matches = command_of::<O>()
            .no_binary_name(true)
            .args_override_self(true)
            .try_get_matches_from(self.arguments());
        (matches.and_then(|matches| O::from_arg_matches(&matches))).map_err(usage_error)
    }

    /// One argument of a process for each flag.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|Flag { name, value }| match value {
            Some(value) => format!("--{name}={value}"),
            None => format!("--{name}"),
        })
    }

    pub fn into_vec(self) -> Vec<String> {
        self.0.iter().map(Flag::to_string).collect()
    }
}

impl fmt::Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(value) = &self.value else {
            return write!(f, "--{}", self.name);
        };
        // After a space, a word such as `-x` would be a flag of its own, and `false` a file.
        let looks_like_a_flag = value
            .strip_prefix('-')
            .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
        let is_joined = looks_like_a_flag || value == "false";
        let separator = if is_joined { '=' } else { ' ' };
        write!(f, "--{}{separator}{}", self.name, quoted(value))
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.clone().into_vec().join(" "))
    }
}

/// A command that has the flags of `O` and no others.
pub fn command_of<O: Args>() -> Command {
    O::augment_args(Command::new("tensio").disable_help_flag(true))
}

/// clap's message, without the usage of a shell command that follows it.
pub fn usage_error(error: clap::Error) -> Error {
    let text = error.to_string();
    let cause = text.split("\n\n").next().unwrap_or_default();
    let words = cause.trim_start_matches("error: ").split_whitespace();
    Error::usage(Vec::from_iter(words).join(" "))
}

/// The flags of `O` that were given, in the order in which `O` declares them.
///
/// Flatten it into `O` as the first field. clap takes each value away as it fills a field, so a
/// later place would find nothing.
#[derive(Clone, Debug, Default)]
pub struct Given<O>(Flags, PhantomData<fn() -> O>);

impl<O> Deref for Given<O> {
    type Target = Flags;

    fn deref(&self) -> &Flags {
        &self.0
    }
}

impl<O> Given<O> {
    pub fn to_flags(&self) -> Flags {
        self.0.clone()
    }
}

impl<O: Args> FromArgMatches for Given<O> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let command = command_of::<O>();
        let each = command
            .get_arguments()
            .filter_map(|arg| given(arg, matches));
        Ok(Self(each.fold(Flags::default(), Flags::and), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

impl<O: Args> Args for Given<O> {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

/// Each use of the flag `arg`, with its value as it was written.
fn given(arg: &Arg, matches: &ArgMatches) -> Option<Flags> {
    let (id, name) = (arg.get_id().as_str(), arg.get_long()?);
    if matches.value_source(id) != Some(ValueSource::CommandLine) {
        return None;
    }
    let mut flags = Flags::default();
    for values in matches.get_raw_occurrences(id)? {
        let values = Vec::from_iter(values.map(|value| value.to_string_lossy()));
        flags = match arg.get_value_delimiter() {
            _ if is_switch(arg) && values == ["true"] => flags.switch(name, true),
            Some(comma) => flags.value(name, [values.join(&comma.to_string()).replace('−', "-")]),
            None => flags.value(name, values),
        };
    }
    Some(flags)
}

/// Whether `arg` is either on or off.
pub fn is_switch(arg: &Arg) -> bool {
    matches!(arg.get_action(), ArgAction::SetTrue) || is_on_by_default(arg)
}

/// Whether `arg` was declared with [`OnByDefault`].
pub fn is_on_by_default(arg: &Arg) -> bool {
    arg.is_require_equals_set()
}

/// For `#[arg(long, on_by_default())]` on an `Option<bool>`: a switch that `=false` turns off.
/// The field is `None` unless the switch was given.
pub trait OnByDefault {
    fn on_by_default(self) -> Self;
}

impl OnByDefault for Arg {
    fn on_by_default(self) -> Self {
        self.num_args(0..=1)
            .require_equals(true)
            .default_missing_value("true")
            .value_name("false")
            .hide_possible_values(true)
    }
}

// `--from` and `--to`. A doc comment here would become a heading of `--help`.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct WindowFlags {
    /// The lowest temperature to work on, with its unit, as in -25C
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>, allow_negative_numbers = true)]
    pub from: Option<Temperature>,
    /// The highest temperature to work on
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>, allow_negative_numbers = true)]
    pub to: Option<Temperature>,
}

impl WindowFlags {
    pub fn window(&self) -> Result<Window> {
        if let (Some(from), Some(to)) = (self.from, self.to)
            && from.kelvin() > to.kelvin() + SNAP
        {
            return Err(
                Error::usage(format!("--from {from} is above --to {to}")).with_remedy("swap them")
            );
        }
        Ok(Window {
            from: self.from.map(Temperature::kelvin),
            to: self.to.map(Temperature::kelvin),
        })
    }
}

/// A clap parser for any of our quantities, with the remedy in its message.
pub fn parsed<T: FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(one_line)
}

/// A clap parser for an uncertainty: `0.1` or `0.5%`.
pub fn uncertainty(text: &str) -> Result<Amount, String> {
    Amount::parse(text).ok_or_else(|| {
        format!("`{text}` is not an uncertainty; give a finite number, 0 or more, like 0.1 (mN/m) or 0.5%")
    })
}

/// An error with its remedy, as clap shows it.
pub fn one_line(error: Error) -> String {
    match error.remedy() {
        Some(remedy) => format!("{}; {remedy}", error.cause()),
        None => error.cause().to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Clone, Debug, Default, Args)]
    struct FlagsOnly {
        #[command(flatten)]
        given: Given<Self>,
        #[arg(long, on_by_default())]
        air: Option<bool>,
        #[arg(long)]
        round: bool,
        #[arg(long, default_value = "1")]
        seed: u64,
        #[arg(long)]
        set: Vec<String>,
        #[arg(long, num_args = 1..=2, value_delimiter = ',')]
        range: Vec<String>,
        #[command(flatten)]
        window: WindowFlags,
        file: Option<String>,
    }

    fn options(line: &str) -> FlagsOnly {
        let command = command_of::<FlagsOnly>().no_binary_name(true);
        FlagsOnly::from_arg_matches(&command.get_matches_from(shlex::split(line).unwrap())).unwrap()
    }

    #[test]
    fn the_record_has_what_was_given_and_parses_to_the_same() {
        let typed =
            options("x.csv --to 30C --set 'a b' --set=-c --range 0C Tc --round --air=false");
        let record = "--air=false --round --set 'a b' --set=-c --range 0C,Tc --to 30C";
        assert_eq!(typed.given.to_string(), record);
        let again: FlagsOnly = typed.given.parse().unwrap();
        assert_eq!(again.set, ["a b", "-c"]);
        assert_eq!(again.range, ["0C", "Tc"]);
        assert_eq!(options(record).given.to_string(), record);
    }

    #[test]
    fn a_switch_that_is_on_by_default_takes_no_word_after_it() {
        assert_eq!(options("").air, None);
        assert_eq!(options("--air=false").air, Some(false));
        let on = options("--air x.csv");
        assert_eq!((on.air, on.file.as_deref()), (Some(true), Some("x.csv")));
        assert_eq!(on.given.to_string(), "--air");
    }
}
