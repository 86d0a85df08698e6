//! Joins the rows of a header: names, their parts, and their units.

use crate::table::cell::Cell;
use crate::table::heading::Heading;
use crate::table::names::{MAIN_ROLES, is_like_a_heading, names_exactly};
use crate::table::roles::{Role, is_spread};
use crate::table::unit::Unit;
use crate::table::vocabulary::{SIGMA, SURFACE, TEMPERATURE};

pub fn is_line_of_units(cells: &[Heading]) -> bool {
    let has_unit = cells
        .iter()
        .any(|cell| cell.unit.is_some() && cell.words.is_empty());
    has_unit
        && !cells
            .iter()
            .any(|cell| cell.consists_of(&[TEMPERATURE, SIGMA, SURFACE, "height"]))
}

/// Gives each of `headings` the unit that stands below it.
pub fn add_units(headings: &mut [Heading], units: &[Heading]) {
    let mut spanning = String::new();
    for (heading, unit) in headings.iter_mut().zip(units) {
        // A name may span the columns of its units, as `T` does above K and °C.
        if !heading.text.is_empty() || !matches!(unit.unit, Some(Unit::Temperature(_))) {
            spanning.clone_from(&heading.text);
        }
        if !unit.text.trim_matches(['-', '–', '[', ']']).is_empty() {
            let condition = heading.condition;
            let unit = unit.text.trim_matches(['(', ')', '[', ']']);
            *heading = Heading::parse(format!("{spanning} [{unit}]").trim_start());
            heading.condition = heading.condition.or(condition);
        }
    }
}

/// Whether `lower` is the next row of the header `upper`, and neither a note nor a row with no values.
pub fn is_lower_row(upper: &[Heading], lower: &[Heading]) -> bool {
    let mut above = upper
        .iter()
        .enumerate()
        .filter(|(_, heading)| !heading.text.is_empty());
    let is_title = match above.next() {
        Some((column, first)) => column == 0 && above.all(|(_, other)| other.text == first.text),
        None => true,
    };
    let filled: Vec<usize> = (0..lower.len())
        .filter(|column| !lower[*column].text.trim_matches(['-', '–']).is_empty())
        .collect();
    let is_missing_value = |column: &usize| {
        let cell = Cell::Text(&lower[*column].text);
        cell.is_placeholder() || cell.is_failed_calculation()
    };
    if is_title
        || filled.last().is_none_or(|last| *last == 0)
        || filled.iter().any(is_missing_value)
    {
        return false;
    }
    let divides_a_heading = filled.windows(2).any(|pair| {
        let [left, right] =
            [pair[0], pair[1]].map(|column| upper.get(column).map_or("", |heading| &heading.text));
        pair[1] == pair[0] + 1 && !left.is_empty() && (right.is_empty() || right == left)
    });
    divides_a_heading
        || filled
            .iter()
            .all(|column| is_like_a_heading(&lower[*column]))
}

/// The headings of two rows. A blank in the upper row is spanned by the heading to its left.
pub fn stack(upper: &[Heading], mut lower: Vec<Heading>) -> Vec<Heading> {
    let blank = Heading::default();
    lower.resize_with(lower.len().max(upper.len()), Heading::default);
    let mut spanning = &blank;
    let mut stacked = Vec::new();
    for (column, heading) in lower.into_iter().enumerate() {
        let own = upper.get(column).unwrap_or(&blank);
        if !own.text.is_empty() || heading.text.is_empty() || is_other_quantity(&heading, spanning)
        {
            spanning = own;
        }
        // An uncertainty that follows its quantity is known by its place, whatever the group is called.
        let follows_quantity = is_spread(&heading)
            && column > 0
            && (own.text.is_empty() || upper[column - 1].text == own.text);
        let words = follows_quantity.then(|| heading.words.clone());
        let mut joined = heading.under(spanning);
        joined.words = words.unwrap_or(joined.words);
        stacked.push(joined);
    }
    stacked
}

/// Whether `lower` has a unit or a role of its own, so that `upper` cannot span it.
fn is_other_quantity(lower: &Heading, upper: &Heading) -> bool {
    let Some(spanning) = MAIN_ROLES.into_iter().find(|role| role.fits(upper)) else {
        return false;
    };
    let has_other_unit = match lower.unit {
        Some(unit) => !spanning.accepts(unit) && !is_spread(lower),
        None => lower.text.contains('/'),
    };
    has_other_unit
        || Role::all()
            .any(|role| role != spanning && role != Role::Uncertainty && names_exactly(role, lower))
}
