//! One subject as the command line or a suite describes it. Each flag is also a key of a suite.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::grade::Grade;
use super::options::{AboveCritical, GradingOptions};
use super::pin::Pin;
use super::subject::SubjectUnits;
use crate::error::{Error, Result};
use crate::flags::{Flags, Given, LESS_USUAL, WindowFlags, parsed};
use crate::measurements::{ColumnChoice, Units as UnitFlags};
use crate::paths::{argument_in_report, report_name};
use crate::table::Selection;
use crate::text::quoted;
use crate::units::{Amount, Salinity, Span, Temperature, Window};

/// In seconds. A longer time would overflow the clock.
const LONGEST_TIMEOUT: f64 = 1e9;
// The headings of `--help`. The few usual flags come first, under the first two.
const SUBJECT: &str = "Subject";
const GRADING: &str = "Grading";
const FILE: &str = "A file of values";
const GRADES: [(&str, Grade, &str); 3] = [
    ("exact", Grade::Exact, "Within 1e-9 mN/m"),
    (
        "printed",
        Grade::Printed,
        "Within 0.005 mN/m, half the last digit of the tables",
    ),
    (
        "uncertainty",
        Grade::Uncertainty,
        "Within the stated uncertainty",
    ),
];
const DUTIES: [(&str, AboveCritical, &str); 2] = [
    ("refuse", AboveCritical::Refuse, "Give no number"),
    ("zero", AboveCritical::Zero, "Give σ = 0"),
];

// A doc comment here would become a line of `--help`.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = SUBJECT)]
pub struct Description {
    #[command(flatten)]
    pub given: Given<Self>,
    /// A built-in id or a model file
    #[arg(index = 1, help_heading = None::<&str>)]
    pub model: Option<String>,
    /// The program to grade, and its arguments. No shell reads them
    #[arg(index = 2, last = true, help_heading = None::<&str>)]
    pub command: Vec<OsString>,
    /// Grade a Python expression in T (K), t (°C) and S
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub python: Option<String>,
    /// A module to import first; may be repeated
    #[arg(long, value_name = "MODULE")]
    pub import: Vec<String>,
    /// Grade a file of answers, such as a filled-in `tensio vectors` file or a lookup table
    #[arg(long, value_name = "FILE")]
    pub values: Option<String>,
    #[command(flatten)]
    pub units: UnitFlags,

    /// Every deviation must be within this many mN/m, or a share of σ such as 2%
    #[arg(long, value_name = "VALUE", value_parser = tolerance, allow_negative_numbers = true, help_heading = GRADING)]
    pub tolerance: Option<Amount>,
    /// The grade that passes [default: exact]
    #[arg(long, value_name = "GRADE", value_parser = one_of(&GRADES), help_heading = GRADING)]
    pub require: Option<Grade>,
    /// The lowest temperature to grade, with its unit, as in -25C
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>, allow_negative_numbers = true, help_heading = GRADING)]
    pub from: Option<Temperature>,
    /// The highest temperature to grade
    #[arg(long, value_name = "T", value_parser = parsed::<Temperature>, allow_negative_numbers = true, help_heading = GRADING)]
    pub to: Option<Temperature>,
    /// Grade only these salinities, in g/kg
    #[arg(long, value_names = ["FROM", "TO"], num_args = 1..=2, value_delimiter = ',', value_parser = parsed::<Salinity>, help_heading = GRADING)]
    pub salinity_range: Vec<Salinity>,
    /// Pin one known fault, as in wrong-constant:Tc=647.15; may be repeated
    #[arg(long, value_name = "FAULT", value_parser = parsed::<Pin>, help_heading = GRADING)]
    pub allow: Vec<Pin>,

    /// Python code to run after the imports; may be repeated
    #[arg(long, value_name = "CODE", help_heading = LESS_USUAL)]
    pub setup: Vec<String>,
    /// The Python to run [default: that of the wheel, or else python3 or python]
    #[arg(long, value_name = "PROGRAM", help_heading = LESS_USUAL)]
    pub interpreter: Option<PathBuf>,
    /// How long one run of the subject may take, in seconds [default: 60]
    #[arg(long, value_name = "SECONDS", allow_negative_numbers = true, help_heading = LESS_USUAL)]
    pub timeout: Option<f64>,
    /// Only lines of the command's output that start with this are answers
    #[arg(long, value_name = "TEXT", help_heading = LESS_USUAL)]
    pub answer_prefix: Option<String>,
    /// A number that stands for a refusal, such as -9999; may be repeated
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, help_heading = LESS_USUAL)]
    pub sentinel: Vec<f64>,
    /// Also grade where the source allows extrapolation, as for supercooled water
    #[arg(long, help_heading = LESS_USUAL)]
    pub grade_extrapolated: bool,
    /// What the subject must do above the critical temperature
    #[arg(long, value_name = "DUTY", value_parser = one_of(&DUTIES), help_heading = LESS_USUAL)]
    pub above_critical: Option<AboveCritical>,

    /// Accept a file of values that leaves part of the range untested
    #[arg(long, help_heading = FILE)]
    pub allow_partial: bool,
    /// Give a column of the file its role, as in sigma=gamma; may be repeated
    #[arg(long, value_name = "ROLE=NAME_OR_NUMBER", value_parser = parsed::<ColumnChoice>, help_heading = FILE)]
    pub column: Vec<ColumnChoice>,
    /// The sheet of the file, if it is a workbook
    #[arg(long, value_name = "SHEET", help_heading = FILE)]
    pub sheet: Option<String>,
    #[command(flatten, next_help_heading = FILE)]
    pub selection: Selection,
}

impl Description {
    /// How its answers are read and graded.
    pub(super) fn options(&self) -> GradingOptions {
        // An expression has T in K and t in °C to choose from.
        let temperature = self.units.temperature.filter(|_| self.python.is_none());
        GradingOptions {
            units: SubjectUnits {
                temperature: temperature.unwrap_or_default(),
                salinity: self.units.salinity.unwrap_or_default(),
                sigma: self.units.sigma.unwrap_or_default(),
            },
            sentinel: self.sentinel.clone(),
            require: self.require,
            tolerance: self.tolerance,
            allow: self.allow.clone(),
            window: Window {
                from: self.from.map(Temperature::kelvin),
                to: self.to.map(Temperature::kelvin),
            },
            salinities: match self.salinity_range[..] {
                [from, to] => Some(Span::closed(
                    from.grams_per_kilogram(),
                    to.grams_per_kilogram(),
                )),
                _ => None,
            },
            allow_partial: self.allow_partial,
            grade_extrapolated: self.grade_extrapolated,
            above_critical: self.above_critical,
            order_is_checked: false,
        }
    }

    /// The same model and command, with these values in place of those of `--name`.
    pub(super) fn with(
        &self,
        name: &str,
        values: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Self> {
        let flags: Flags = self.given.to_flags().without(&[name]).value(name, values);
        Ok(Self {
            model: self.model.clone(),
            command: self.command.clone(),
            ..flags.parse()?
        })
    }

    /// The command that has this description, as it could be typed, with no absolute path.
    pub(super) fn command_line(&self) -> String {
        let typed = |word: &str| quoted(&argument_in_report(word));
        let mut words = vec!["tensio conform".to_owned()];
        words.extend(self.model.as_deref().map(typed));
        let flags = ["interpreter", "setup", "python", "values"]
            .into_iter()
            .fold(self.given.to_flags(), |flags, name| {
                flags.map(name, argument_in_report)
            });
        words.extend(flags.into_vec());
        if !self.command.is_empty() {
            words.push("--".to_owned());
            words.extend(
                self.command
                    .iter()
                    .map(|word| typed(&word.to_string_lossy())),
            );
        }
        words.join(" ")
    }

    /// The subject in a few words, with no absolute path.
    pub(super) fn label(&self) -> String {
        match (&self.python, &self.values) {
            (Some(expression), _) => argument_in_report(expression),
            (_, Some(file)) => report_name(file.as_ref()),
            _ => {
                let words = self.command.iter().map(|word| report_name(word.as_ref()));
                Vec::from_iter(words.map(|word| argument_in_report(&word))).join(" ")
            }
        }
    }

    pub(super) fn has_json_values(&self) -> bool {
        let ending = self
            .values
            .as_ref()
            .and_then(|file| Path::new(file).extension());
        ending.is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
    }

    /// Refuses a description that names no one subject, or that cannot be followed.
    pub(super) fn check_subject(&self) -> Result<()> {
        let remedy = "give one of: a command after --, --python EXPR and --values FILE";
        match self.count_subjects() {
            0 => Err(Error::usage("there is no subject").with_remedy(remedy)),
            1 => self.check_flags(),
            _ => Err(Error::usage("there is more than one subject").with_remedy(remedy)),
        }
    }

    pub(super) fn count_subjects(&self) -> usize {
        let kinds = [
            !self.command.is_empty(),
            self.python.is_some(),
            self.values.is_some(),
        ];
        kinds.into_iter().filter(|is_given| *is_given).count()
    }

    pub(super) fn check_flags(&self) -> Result<()> {
        let (from, to) = (self.from, self.to);
        WindowFlags { from, to }.window()?;
        self.check_flags_suit_subject()?;
        if !matches!(self.salinity_range.len(), 0 | 2) {
            return Err(Error::usage("--salinity-range needs two salinities")
                .with_remedy("give the lowest and the highest, as in --salinity-range 0 40"));
        }
        if (self.timeout).is_some_and(|seconds| !(seconds > 0.0 && seconds <= LONGEST_TIMEOUT)) {
            return Err(Error::usage("--timeout must be above zero")
                .with_remedy("give it in seconds, as in --timeout 120"));
        }
        if self.sentinel.iter().any(|sentinel| !sentinel.is_finite()) {
            return Err(Error::usage("--sentinel must be a finite number")
                .with_remedy("leave it out: NaN and infinity are always refusals"));
        }
        Ok(())
    }

    /// A flag that the subject would ignore is refused, since the user expects something of it.
    fn check_flags_suit_subject(&self) -> Result<()> {
        if self.command.is_empty() {
            self.refuse(&["answer-prefix"], "a command")?;
        }
        if self.python.is_none() {
            self.refuse(&["import", "setup", "interpreter"], "--python")?;
        }
        if self.values.is_none() {
            self.refuse(&["column", "sheet"], "--values")?;
        }
        if self.values.is_none() || self.has_json_values() {
            let flags = ["table", "cells", "where", "temperature"];
            self.refuse(&flags, "--values, and a file that is not JSON")?;
        }
        Ok(())
    }

    fn refuse(&self, flags: &[&str], subject: &str) -> Result<()> {
        match flags.iter().find(|flag| self.given.has(flag)) {
            Some(flag) => Err(Error::usage(format!("--{flag} goes only with {subject}"))
                .with_remedy("leave it out")),
            None => Ok(()),
        }
    }
}

/// Parses the name of one of `choices`, each of which has a value and a line of help.
fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T, &str)],
) -> impl TypedValueParser<Value = T> {
    let names = choices
        .iter()
        .map(|(name, _, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|given| {
        let chosen = choices.iter().find(|(name, ..)| *name == given);
        chosen
            .map(|(_, value, _)| *value)
            .ok_or("there is no such value")
    })
}

fn tolerance(text: &str) -> Result<Amount, String> {
    Amount::parse(text).ok_or_else(|| {
        format!(
            "`{text}` is not a tolerance; give 0 or more: in mN/m, as in 1e-4, with a unit, as in \
             \"1e-7 N/m\", or as a share of σ, as in 2%"
        )
    })
}
