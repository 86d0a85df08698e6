//! What each column of an `--each` file replaces.

use crate::catalogue::Template;
use crate::error::{Error, Result};
use crate::notes::Notes;
use crate::table::{Record, excerpt};
use crate::units::TemperatureUnit;

/// The columns that are no constants. Their names match in any letter case.
const KEYS: [(&str, Purpose); 5] = [
    ("id", Purpose::Id),
    ("substance", Purpose::Substance),
    ("Tmin", Purpose::Lowest),
    ("Tmax", Purpose::Highest),
    ("critical_temperature", Purpose::AcceptedTc),
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    Id,
    Substance,
    Lowest,
    Highest,
    AcceptedTc,
    Constant(String),
}

/// A column that is read.
pub struct Column {
    /// From 0.
    pub position: usize,
    pub heading: String,
    pub purpose: Purpose,
    /// For a column of temperatures: kelvin, unless its heading gives another.
    pub unit: Option<TemperatureUnit>,
}

impl Purpose {
    fn named(name: &str, constants: &[&str]) -> Option<Self> {
        if constants.contains(&name) {
            return Some(Self::Constant(name.to_owned()));
        }
        let name = name.replace([' ', '-'], "_");
        (KEYS
            .into_iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(&name)))
        .map(|(_, key)| key)
    }

    fn is_temperature(&self) -> bool {
        match self {
            Self::Id | Self::Substance => false,
            Self::Lowest | Self::Highest | Self::AcceptedTc => true,
            Self::Constant(name) => name == "Tc" || name == "water.Tc",
        }
    }
}

impl Column {
    /// The column under `heading`, which is a name, or that of a temperature with its unit.
    fn new(position: usize, heading: &str, constants: &[&str]) -> Option<Self> {
        let (purpose, unit) = match Purpose::named(heading, constants) {
            Some(purpose) => (purpose, TemperatureUnit::Kelvin),
            None => {
                let unclosed = heading.trim_end_matches([')', ']']);
                let (name, unit) = unclosed.rsplit_once(['(', '[', '/', '_', ',', ' '])?;
                let name = name.trim_end_matches(['/', ',', ' ']);
                let purpose = Purpose::named(name, constants).filter(Purpose::is_temperature)?;
                (purpose, unit.parse().ok()?)
            }
        };
        Some(Self {
            position,
            heading: heading.to_owned(),
            unit: purpose.is_temperature().then_some(unit),
            purpose,
        })
    }
}

/// The columns of `header` that can be read.
pub fn recognise(header: &Record<'_>, template: &Template<'_>) -> Vec<Column> {
    let constants = template.constant_names();
    (header.cells.iter().enumerate())
        .filter_map(|(position, heading)| Column::new(position, heading, &constants))
        .collect()
}

/// Refuses a header under which the rows would silently keep a value that they mean to replace,
/// and warns of the columns and constants that have no partner.
pub fn verify(header: &Record<'_>, columns: &[Column], template: &Template<'_>) -> Result<Notes> {
    for (index, column) in columns.iter().enumerate() {
        if let Some(twin) = (columns[..index].iter()).find(|twin| twin.purpose == column.purpose) {
            let (first, second) = (&twin.heading, &column.heading);
            return Err(Error::data(format!(
                "the columns `{first}` and `{second}` give the same value"
            ))
            .with_remedy("remove or rename one"));
        }
    }
    let unread: Vec<&str> = (header.cells.iter().enumerate())
        .filter(|(position, _)| columns.iter().all(|column| column.position != *position))
        .map(|(_, heading)| heading.as_ref())
        .filter(|heading| !heading.is_empty())
        .collect();
    let constants = template.constant_names();
    let mut absent = [&constants[..], &KEYS.map(|(key, _)| key)].concat();
    absent.retain(|name| {
        let purpose = Purpose::named(name, &constants);
        (columns.iter()).all(|column| Some(&column.purpose) != purpose.as_ref())
    });
    refuse_near_misses(&unread, &absent)?;

    let mut warnings = Notes::default();
    if !unread.is_empty() {
        let mut headings: Vec<String> = unread.iter().map(|heading| excerpt(heading)).collect();
        headings.dedup();
        let headings = headings.join("`, `");
        warnings.push(format!("these columns are not read: `{headings}`"));
    }
    let mut kept = template.listed_names();
    kept.retain(|name| absent.contains(name));
    if !kept.is_empty() {
        let kept = kept.join("`, `");
        warnings.push(format!(
            "no column gives `{kept}`, so every row keeps the model's own value"
        ));
    }
    Ok(warnings)
}

/// `A0` for `a0`, `T_min` for `Tmin`, and `a0 (N/m)`, whose unit may not be that of the formula.
fn refuse_near_misses(unread: &[&str], absent: &[&str]) -> Result<()> {
    for heading in unread {
        let stem = heading
            .split(['(', '[', '/', ','])
            .next()
            .unwrap_or(heading);
        if let Some(name) = absent.iter().find(|name| plain(name) == plain(stem)) {
            let heading = excerpt(heading);
            let cause = format!("the column `{heading}` looks like `{name}`, but is not spelt so");
            return Err(Error::data(cause).with_remedy(format!(
                "head it `{name}` to use it, or give it quite another name to leave it out"
            )));
        }
    }
    Ok(())
}

fn plain(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}
