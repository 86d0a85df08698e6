//! Tells the names of columns from notes and values.

use std::ops::Range;

use super::cell::Cell;
use super::heading::Heading;
use super::roles::{LOOSE, Role, is_not_measured, is_spread};
use super::vocabulary::{DIFFERENCE, MEAN, MEASURED, OWN, REGRESSION, REPLICATE, SURROUNDINGS};

/// A heading has at most this many words. A longer cell is a note.
const MAX_WORDS: usize = 5;
/// The columns without which no command can use a table.
pub const MAIN_ROLES: [Role; 3] = [Role::Temperature, Role::Sigma, Role::Height];

/// Whether it heads the temperature of the liquid: by its name, or by a unit that is marked as one.
pub fn heads_temperature(heading: &Heading) -> bool {
    let is_named = Role::Temperature.is_named_by(heading)
        || Role::Temperature.fits(heading) && heading.text.contains(['(', '[', '°']);
    is_named && !heading.mentions(SURROUNDINGS)
}

pub fn names_exactly(role: Role, heading: &Heading) -> bool {
    role.rank(heading).is_some_and(|rank| rank < LOOSE)
}

pub fn has_main_role(heading: &Heading) -> bool {
    MAIN_ROLES.iter().any(|role| role.fits(heading))
}

/// Whether any of `headings` could be that of a value: σ, or a height.
pub fn has_value(headings: &[Heading]) -> bool {
    Role::Sigma.is_among(headings) || Role::Height.is_among(headings)
}

/// How many of the main roles some heading `fits`.
pub fn count_main_roles(headings: &[Heading], fits: fn(Role, &Heading) -> bool) -> usize {
    let is_met = |role: &Role| headings.iter().any(|heading| fits(*role, heading));
    MAIN_ROLES.into_iter().filter(is_met).count()
}

/// From the first heading that is not blank to the last.
pub fn named_columns(headings: &[Heading]) -> Range<usize> {
    let is_named = |heading: &Heading| !heading.text.is_empty();
    let end = headings.iter().rposition(is_named);
    headings.iter().position(is_named).unwrap_or(0)..end.map_or(0, |last| last + 1)
}

pub fn has_role(heading: &Heading) -> bool {
    !Cell::Text(&heading.text).is_number() && Role::all().any(|role| role.fits(heading))
}

/// Whether it could be the name of anything.
pub fn is_name(heading: &Heading) -> bool {
    Cell::Text(&heading.text).is_word() || has_role(heading)
}

/// Whether it is short, and has a unit or a word that headings use.
pub fn is_like_a_heading(heading: &Heading) -> bool {
    let has_known_word = is_spread(heading)
        || is_not_measured(heading)
        || [MEAN, MEASURED, OWN, DIFFERENCE, REGRESSION, "value"]
            .iter()
            .any(|words| heading.says(words))
        || heading.mentions(REPLICATE) && heading.words.len() == 2;
    (1..=MAX_WORDS + 3).contains(&heading.text.split(' ').count())
        && heading.words.len() <= MAX_WORDS
        && (has_known_word || heading.has_some_unit() || has_role(heading))
}

/// Whether `headings` say so plainly that they are a header, that no note among rows would.
pub fn is_unmistakable(headings: &[Heading]) -> bool {
    let names = Vec::from_iter(headings.iter().filter(|heading| is_name(heading)));
    let count = |test: fn(&Heading) -> bool| names.iter().filter(|name| test(name)).count();
    let main = count(|name| MAIN_ROLES.iter().any(|role| names_exactly(*role, name)));
    let with_unit = count(|name| name.has_some_unit() && is_like_a_heading(name));
    let is_mostly_headings = with_unit > 0 || 2 * count(is_like_a_heading) >= names.len();
    names.len() >= 2
        && is_mostly_headings
        && (main > 0 || with_unit >= 2 || count(|name| name.consists_of(&[REGRESSION])) > 0)
}
