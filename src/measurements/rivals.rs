//! Settles which of several columns is the temperature, σ or the height.
//!
//! To judge the wrong one can pass a bad measurement. So a column wins only when the headings say
//! that it is the one, and never because its name is closer to the usual one.

use super::elapsed;
use crate::table::roles::{is_not_measured, says_nothing};
use crate::table::vocabulary::*;
use crate::table::{Cell, Heading, LAST_RESORT, Role, Scale, Settled, Table, Unit};

/// One temperature in two units agrees this well, in K, since tables round 273.15 to 273.2.
const SAME_TEMPERATURE: f64 = 0.06;
/// One σ in two units agrees to this share, which allows for printing three digits.
const SAME_SIGMA: f64 = 1e-3;

/// How strongly a heading claims to be the wanted column, strongest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum HeadingClaim {
    /// `This work`
    Own,
    /// `σ measured`, `Water temperature`
    Stated,
    Silent,
    /// `σ literature`, `Air temperature`
    Denied,
}

pub fn of_temperature(table: &Table, mut rivals: Vec<usize>) -> Settled {
    // A stray letter as in `Lab C` is no unit, and a bare `t` or `θ` is as often a time or an angle.
    let rank = |column: usize| Role::Temperature.rank(&table.headings[column]);
    let has_best = rank(rivals[0]) == Some(0);
    prefer(&mut rivals, |column| {
        let text = &table.headings[column].text;
        match rank(column) {
            Some(LAST_RESORT) => text.contains(['(', '[', '/', ',', '°', '℃', '_']),
            _ => !(has_best && is_among(text, "t θ theta")),
        }
    });
    let strongest = strongest(table, Role::Temperature, rivals, |heading| {
        if heading.mentions(SURROUNDINGS) || is_not_measured(heading) {
            HeadingClaim::Denied
        } else if heading.says(SAMPLE) || heading.says(MEASURED) {
            HeadingClaim::Stated
        } else {
            HeadingClaim::Silent
        }
    });
    only(strongest)
}

pub fn of_sigma(table: &Table, rivals: Vec<usize>) -> Settled {
    of_value(table, rivals, |heading| {
        // `σ exp, Vargaftik` was measured, but by someone else.
        let says_no_more = heading.words.iter().all(|word| {
            let lists = [SIGMA, SURFACE, MEASURED];
            lists.iter().any(|list| is_among(word, list)) || word.parse::<u8>().is_ok()
        });
        if is_not_measured(heading) || heading.mentions("min max minimum maximum") {
            HeadingClaim::Denied
        } else if heading.mentions(OWN) {
            HeadingClaim::Own
        } else if heading.says(MEASURED) && says_no_more && !heading.mentions(REPLICATE) {
            HeadingClaim::Stated
        } else {
            HeadingClaim::Silent
        }
    })
}

/// `model` may be the user's code or the standard, so it claims nothing.
pub fn of_answer(table: &Table, rivals: Vec<usize>) -> Settled {
    of_value(table, rivals, |heading| {
        if heading.says(PUBLISHED) || heading.says(MEASURED) {
            HeadingClaim::Denied
        } else if heading.mentions(OWN) {
            HeadingClaim::Own
        } else if heading.says(COMPUTED) || heading.mentions("actual result output") {
            HeadingClaim::Stated
        } else {
            HeadingClaim::Silent
        }
    })
}

pub fn of_height(table: &Table, rivals: Vec<usize>) -> Settled {
    let strongest = strongest(table, Role::Height, rivals, |heading| {
        if heading.mentions(LOWER_LEVEL) && !heading.mentions(UPPER_LEVEL) {
            HeadingClaim::Denied
        } else if heading.consists_of(&[HEIGHT]) {
            // Beside the two readings, the height itself is their difference.
            HeadingClaim::Stated
        } else {
            HeadingClaim::Silent
        }
    });
    only_or_replicates(table, strongest)
}

/// The scale of a picture or a balance is a number, and that of a temperature is a name.
pub fn of_scale(table: &Table, mut rivals: Vec<usize>) -> Settled {
    let is_other = |cell: Cell<'_>| cell.is_number() && cell.text().parse::<Scale>().is_err();
    rivals.retain(|column| !table.sample_of(*column).all(is_other));
    only(rivals)
}

/// A time of day is no elapsed time. Beside a date, a number with no unit is taken for one.
pub fn of_time(table: &Table, mut rivals: Vec<usize>) -> Settled {
    let has_dates = Role::Date.is_among(&table.headings);
    rivals.retain(|column| {
        elapsed::fills(table, *column) && (!has_dates || elapsed::unit_of(table, *column).is_some())
    });
    rivals.truncate(1);
    Ok(rivals)
}

fn of_value(table: &Table, rivals: Vec<usize>, claim: fn(&Heading) -> HeadingClaim) -> Settled {
    let mut columns = strongest(table, Role::Sigma, rivals, claim);
    let known = columns[0];
    if claim(&table.headings[known]) == HeadingClaim::Denied {
        // What was measured may stand beside what was looked up, under a name that we do not know.
        let is_twin = |column: &usize| {
            let mut pairs = value_pairs(table, *column, known).peekable();
            says_nothing(&table.headings[*column])
                && pairs.peek().is_some()
                && pairs.all(|(value, known)| is_similar(value, known))
        };
        columns.extend((0..table.width()).filter(is_twin));
        columns.sort_unstable();
    }
    only_or_replicates(table, columns)
}

/// Whether `value` is near enough to a `known` σ to be one too.
pub fn is_similar(value: f64, known: f64) -> bool {
    (0.5..2.0).contains(&(value / known))
}

/// Those of `rivals`, which come best first, whose headings claim most. They go out in their order.
fn strongest(
    table: &Table,
    role: Role,
    mut rivals: Vec<usize>,
    claim: fn(&Heading) -> HeadingClaim,
) -> Vec<usize> {
    let heading = |column: usize| &table.headings[column];
    prefer(&mut rivals, |column| {
        let has_words = table.sample_of(column).any(Cell::is_word) && !table.has_numbers_in(column);
        !has_words || heading(column).says(MEASURED) || heading(column).says(OWN)
    });
    let most = rivals.iter().map(|column| claim(heading(*column))).min();
    rivals.retain(|column| Some(claim(heading(*column))) == most);
    // As the conductivity `σ (S/m)` has, or the error of a pressure, `σ_P, Pa`.
    prefer(&mut rivals, |column| match heading(column).unit {
        Some(unit) => role.accepts(unit),
        None => !heading(column).text.contains('/') && !heading(column).mentions("pa па"),
    });
    let best = rivals[0];
    rivals.retain(|column| *column == best || !is_same_quantity(table, best, *column));
    rivals.sort_unstable();
    rivals
}

/// Keeps the `columns` that pass `test`, if any does.
pub fn prefer(columns: &mut Vec<usize>, test: impl Fn(usize) -> bool) {
    if columns.len() > 1 && columns.iter().any(|column| test(*column)) {
        columns.retain(|column| test(*column));
    }
}

fn only(columns: Vec<usize>) -> Settled {
    if columns.len() > 1 {
        Err(columns)
    } else {
        Ok(columns)
    }
}

/// If `columns` are numbered 1, 2, 3 and are otherwise alike, those columns; or their mean, if the
/// table gives it.
fn only_or_replicates(table: &Table, columns: Vec<usize>) -> Settled {
    let is_mean = |column: &&usize| table.headings[**column].says(MEAN);
    let (means, numbered): (Vec<usize>, Vec<usize>) = columns.iter().partition(is_mean);
    let are_replicates = numbered.iter().zip(1_usize..).all(|(column, number)| {
        let (first, heading) = (&table.headings[numbered[0]], &table.headings[*column]);
        let name = first.words.split_last().map_or(&[][..], |(_, name)| name);
        heading.unit == first.unit
            && heading.words.split_last() == Some((&number.to_string(), name))
    });
    match means.len() {
        0 if are_replicates => Ok(numbered),
        1 if are_replicates => Ok(means),
        _ => only(columns),
    }
}

/// Whether two columns give the same values in different units, as many tables do.
fn is_same_quantity(table: &Table, ours: usize, theirs: usize) -> bool {
    let [first, second] = [ours, theirs].map(|column| &table.headings[column]);
    // `σ Vargaftik` and `σ 1` are two sources, however near their values are.
    let source = |heading: &Heading| {
        let is_name = |word: &&String| {
            [SIGMA, SURFACE, TENSION]
                .iter()
                .any(|list| is_among(word, list))
        };
        Vec::from_iter(heading.words.iter().filter(|word| !is_name(word)).cloned())
    };
    if matches!(first.unit, Some(Unit::Sigma(_))) && source(first) != source(second) {
        return false;
    }
    let agree = |(a, b): (f64, f64)| match first.unit.zip(second.unit) {
        Some((x @ Unit::Temperature(_), y @ Unit::Temperature(_))) => {
            x != y && (x.convert(a) - y.convert(b)).abs() < SAME_TEMPERATURE
        }
        // mN/m and dyn/cm are one unit, and then the values must be equal.
        Some((x @ Unit::Sigma(_), y)) if x == y => a == b,
        Some(
            (x @ Unit::Sigma(_), y @ Unit::Sigma(_)) | (x @ Unit::Length(_), y @ Unit::Length(_)),
        ) => x != y && (x.convert(a) - y.convert(b)).abs() <= SAME_SIGMA * x.convert(a).abs(),
        _ => false,
    };
    let mut pairs = value_pairs(table, ours, theirs).peekable();
    pairs.peek().is_some() && pairs.all(agree)
}

fn value_pairs(table: &Table, first: usize, second: usize) -> impl Iterator<Item = (f64, f64)> {
    (table.sample()).filter_map(move |row| row.cell(first).value().zip(row.cell(second).value()))
}
