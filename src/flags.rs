//! What the options of every task share, as flags.
//!
//! A task has one struct of options. It derives `clap::Args` with the parsers here, and prints
//! itself back as [`Flags`], for the record of a report or for a command to suggest.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::text::quoted;
use crate::units::{Amount, SNAP, Temperature, Window};

/// Flags as they could be typed into a shell, each with its value.
#[derive(Clone, Debug, Default)]
pub struct Flags(Vec<String>);

impl Flags {
    /// Adds `--name value` for each value: none or one of an `Option`, or all of a list.
    pub fn value(mut self, name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        for value in values {
            let value = value.to_string();
            // After a space, a word such as `-x` would be read as a flag of its own.
            let looks_like_a_flag = value
                .strip_prefix('-')
                .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()));
            let separator = if looks_like_a_flag { '=' } else { ' ' };
            self.0
                .push(format!("--{name}{separator}{}", quoted(&value)));
        }
        self
    }

    /// Adds `--name` if it is on.
    pub fn switch(mut self, name: &str, on: bool) -> Self {
        if on {
            self.0.push(format!("--{name}"));
        }
        self
    }

    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub fn into_vec(self) -> Vec<String> {
        self.0
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join(" "))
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
    pub fn flags(&self) -> Flags {
        Flags::default()
            .value("from", self.from)
            .value("to", self.to)
    }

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
