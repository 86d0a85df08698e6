//! [`Options`] to and from text: how a flag or a key of a suite is read, and how all are printed.

use std::ffi::OsString;
use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::{EnumValueParser, TypedValueParser};
use schemars::{JsonSchema, Schema};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_json::Value;

use super::{Grade, Options};
use crate::error::Error;
use crate::flags::{Flags, one_line};
use crate::table::Selection;
use crate::text::quoted;
use crate::text::shortest;
use crate::units::Amount;

/// The second heading of `--help`.
pub const GRADING: &str = "Grading";

impl Options {
    /// The command that has these options, as it could be typed into a shell.
    pub(in crate::conform) fn command_line(&self) -> String {
        let mut words = vec!["tensio conform".to_owned()];
        words.extend(self.model.as_deref().map(quoted));
        words.extend(self.flags().into_vec());
        if !self.command.is_empty() {
            words.push("--".to_owned());
            words.extend((self.command.iter()).map(|word| quoted(&word.to_string_lossy())));
        }
        words.join(" ")
    }

    fn flags(&self) -> Flags {
        let kelvin = |kelvin: f64| format!("{}K", shortest(kelvin));
        let duty = (self.above_critical).and_then(|duty| duty.to_possible_value());
        Flags::default()
            .value("sigma-unit", self.sigma_unit)
            .value("temperature-unit", self.temperature_unit)
            .value("salinity-unit", self.salinity_unit)
            .value("from", self.window().from.map(kelvin))
            .value("to", self.window().to.map(kelvin))
            .value("require", self.require)
            .value("tolerance", self.tolerance)
            .value("allow", self.allow.iter().map(|pin| &pin.text))
            .switch("allow-partial", self.allow_partial)
            .switch("grade-extrapolated", self.grade_extrapolated)
            .value("above-critical", duty.iter().map(|duty| duty.get_name()))
            .value("sentinel", self.sentinel.iter().copied().map(shortest))
            .value("timeout", self.timeout.map(shortest))
            .value("answer-prefix", &self.answer_prefix)
            .value(
                "interpreter",
                self.interpreter.iter().map(|path| path.display()),
            )
            .value("import", &self.import)
            .value("setup", &self.setup)
            .value("python", &self.python)
            .value("values", &self.values)
            .value("column", &self.column)
            .value("sheet", &self.sheet)
            .and(self.selection().flags())
    }

    /// The flags that point into a file of values.
    pub(in crate::conform) fn selection(&self) -> Selection {
        Selection {
            table: self.table.map(usize::from),
            cells: self.cells.clone(),
            filters: self.filters.clone(),
            temperature: self.temperature,
        }
    }
}

/// A grade that can be required.
#[derive(Clone, Copy, Debug, ValueEnum, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Required {
    /// Within 1e-9 mN/m
    Exact,
    /// Within 0.005 mN/m, half the last digit of the tables
    Printed,
    /// Within the stated uncertainty; a wrong constant may then pass
    Uncertainty,
}

impl Required {
    fn grade(self) -> Grade {
        match self {
            Self::Exact => Grade::Exact,
            Self::Printed => Grade::Printed,
            Self::Uncertainty => Grade::Uncertainty,
        }
    }
}

pub fn grade_parser() -> impl TypedValueParser<Value = Grade> {
    EnumValueParser::<Required>::new().map(Required::grade)
}

pub fn tolerance_flag(text: &str) -> Result<Amount, String> {
    read_tolerance(text).map_err(one_line)
}

fn read_tolerance(text: &str) -> Result<Amount, Error> {
    Amount::parse(text).ok_or_else(|| {
        Error::usage(format!("`{text}` is not a tolerance")).with_remedy(
            "give 0 or more: in mN/m, as in 1e-4, with a unit, as in \"1e-7 N/m\", or as a share of σ, as in 2%",
        )
    })
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "this must be a number, or text such as \"2%\"")]
pub enum NumberOrText {
    Number(f64),
    Text(String),
}

pub fn tolerance<'de, D: Deserializer<'de>>(key: D) -> Result<Option<Amount>, D::Error> {
    match NumberOrText::deserialize(key)? {
        NumberOrText::Number(tolerance) => Ok(Some(Amount::Absolute(tolerance))),
        NumberOrText::Text(text) => read_tolerance(&text).map(Some).map_err(D::Error::custom),
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "this must be a number, or a list of numbers")]
pub enum Numbers {
    One(f64),
    Several(Vec<f64>),
}

pub fn numbers<'de, D: Deserializer<'de>>(key: D) -> Result<Vec<f64>, D::Error> {
    Ok(match Numbers::deserialize(key)? {
        Numbers::One(number) => vec![number],
        Numbers::Several(numbers) => numbers,
    })
}

// A key whose flag may be repeated.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "this must be text, or a list of texts")]
pub enum Texts {
    One(String),
    Several(Vec<String>),
}

pub fn texts<'de, D: Deserializer<'de>>(key: D) -> Result<Vec<String>, D::Error> {
    Ok(match Texts::deserialize(key)? {
        Texts::One(text) => vec![text],
        Texts::Several(texts) => texts,
    })
}

/// A key whose text is read as that of its flag is.
pub fn one<'de, D, T>(key: D) -> Result<Option<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err = Error>,
{
    let value = String::deserialize(key)?.parse();
    value.map(Some).map_err(D::Error::custom)
}

/// The same for a flag that may be repeated.
pub fn list<'de, D, T>(key: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: FromStr<Err = Error>,
{
    (texts(key)?.iter())
        .map(|text| text.parse().map_err(D::Error::custom))
        .collect()
}

/// A key that a suite must give, though the command line may leave it out.
pub fn required<'de, D: Deserializer<'de>>(key: D) -> Result<Option<String>, D::Error> {
    String::deserialize(key).map(Some)
}

pub fn words<'de, D: Deserializer<'de>>(key: D) -> Result<Vec<OsString>, D::Error> {
    let words = Vec::<String>::deserialize(key)?;
    Ok(words.into_iter().map(OsString::from).collect())
}

pub fn grade<'de, D: Deserializer<'de>>(key: D) -> Result<Option<Grade>, D::Error> {
    Ok(Some(Required::deserialize(key)?.grade()))
}

/// A key that may be absent needs no default in the schema: an editor would offer to write it.
pub fn without_empty_defaults(schema: &mut Schema) {
    let Some(Value::Object(keys)) = schema.get_mut("properties") else {
        return;
    };
    for key in keys.values_mut().filter_map(Value::as_object_mut) {
        if key.contains_key("anyOf") {
            key.shift_remove("default");
        }
    }
}
