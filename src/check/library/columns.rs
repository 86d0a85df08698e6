//! What each column of an `--each` file replaces.

use crate::catalogue::Template;
use crate::check::notes::CheckNote;
use crate::error::{Error, Result};
use crate::table::{Table, excerpt};
use crate::units::TemperatureUnit;

/// The columns that are no constants. Their names match in any letter case.
const KEYS: [Purpose; 5] = [
    Purpose::Id,
    Purpose::Substance,
    Purpose::Lowest,
    Purpose::Highest,
    Purpose::AcceptedTc,
];

#[derive(Clone, Debug, PartialEq, Eq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Purpose {
    Id,
    Substance,
    #[strum(to_string = "Tmin")]
    Lowest,
    #[strum(to_string = "Tmax")]
    Highest,
    #[strum(to_string = "critical_temperature")]
    AcceptedTc,
    #[strum(to_string = "{0}")]
    Constant(String),
}

/// A column that is read.
pub struct LibraryColumn {
    /// From 0.
    pub position: usize,
    pub heading: String,
    pub purpose: Purpose,
    /// For a column of temperatures: kelvin, unless its heading gives another.
    pub unit: Option<TemperatureUnit>,
}

impl Purpose {
    fn all(template: &Template<'_>) -> impl Iterator<Item = Self> {
        let constants = template.constant_names().into_iter();
        constants
            .map(|name| Self::Constant(name.to_owned()))
            .chain(KEYS)
    }

    fn is_temperature(&self) -> bool {
        match self {
            Self::Id | Self::Substance => false,
            Self::Lowest | Self::Highest | Self::AcceptedTc => true,
            Self::Constant(name) => name == "Tc" || name == "water.Tc",
        }
    }

    fn is_called(&self, name: &str) -> bool {
        match self {
            Self::Constant(own) => own == name,
            key => key
                .to_string()
                .eq_ignore_ascii_case(&name.replace([' ', '-'], "_")),
        }
    }

    /// The unit of a `heading` that is its name, or that of a temperature with its unit.
    fn unit_in(&self, heading: &str) -> Option<TemperatureUnit> {
        if self.is_called(heading) {
            return Some(TemperatureUnit::Kelvin);
        }
        let unclosed = heading.trim_end_matches([')', ']']);
        let (name, unit) = unclosed.rsplit_once(['(', '[', '/', '_', ',', ' '])?;
        let is_named =
            self.is_temperature() && self.is_called(name.trim_end_matches(['/', ',', ' ']));
        unit.parse().ok().filter(|_| is_named)
    }
}

/// The columns of `table` that can be read. At least one must be that of a constant.
pub fn assign(table: &Table, template: &Template<'_>) -> Result<Vec<LibraryColumn>> {
    let mut columns = Vec::new();
    for (position, heading) in table.headings.iter().enumerate() {
        columns.extend(Purpose::all(template).find_map(|purpose| {
            let unit = purpose.unit_in(&heading.text)?;
            Some(LibraryColumn {
                position,
                heading: heading.text.clone(),
                unit: purpose.is_temperature().then_some(unit),
                purpose,
            })
        }));
    }
    if (columns.iter()).any(|column| matches!(column.purpose, Purpose::Constant(_))) {
        return Ok(columns);
    }
    let names = template.constant_names().join(", ");
    Err(table.ask(
        "no column is named after a constant of the model",
        format!("head the columns with these names: {names}"),
    ))
}

/// Refuses a header under which the rows would silently keep a value that they mean to replace, and
/// notes the columns and constants that have no partner.
pub fn verify(
    table: &Table,
    columns: &[LibraryColumn],
    template: &Template<'_>,
) -> Result<Vec<CheckNote>> {
    for (index, column) in columns.iter().enumerate() {
        if let Some(twin) = (columns[..index].iter()).find(|twin| twin.purpose == column.purpose) {
            let cause = format!(
                "the columns `{}` and `{}` give the same value",
                twin.heading, column.heading
            );
            return Err(Error::data(cause).with_remedy("remove or rename one"));
        }
    }
    let is_read = |position: &usize| columns.iter().any(|column| column.position == *position);
    let unread = (0..table.width()).filter(|position| !is_read(position));
    let unread = unread.map(|position| table.headings[position].text.as_str());
    let unread = Vec::from_iter(unread.filter(|heading| !heading.is_empty()));
    let absent =
        Purpose::all(template).filter(|purpose| columns.iter().all(|c| c.purpose != *purpose));
    let absent = Vec::from_iter(absent.map(|purpose| purpose.to_string()));
    refuse_near_misses(&unread, &absent)?;

    let mut cautions = Vec::new();
    if !unread.is_empty() {
        cautions.push(CheckNote::ColumnsNotRead(
            unread.into_iter().map(excerpt).collect(),
        ));
    }
    let listed = template.listed_names();
    let kept = Vec::from_iter(
        absent
            .into_iter()
            .filter(|name| listed.contains(&name.as_str())),
    );
    cautions.extend((!kept.is_empty()).then_some(CheckNote::ConstantsKept(kept)));
    Ok(cautions)
}

/// `A0` for `a0`, `T_min` for `Tmin`, and `a0 (N/m)`, whose unit may not be that of the formula.
fn refuse_near_misses(unread: &[&str], absent: &[String]) -> Result<()> {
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
