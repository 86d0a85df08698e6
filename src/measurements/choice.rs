//! Chooses the one table of a file that is read. Where that is not settled, it asks.

use super::job::Job;
use super::need::Need;
use super::rivals::{is_similar, prefer};
use crate::error::{Error, Result};
use crate::table::names::{count_main_roles, has_role, is_like_a_heading};
use crate::table::roles::{is_not_measured, says_nothing};
use crate::table::{self, ColumnChoice, Columns, Role, Selector, Table, Unfit};
use crate::text::significant;
use crate::units::celsius;

/// The index of the table to read, and the roles of its columns.
pub(super) fn choose(tables: &[Table], job: &Job<'_>) -> Result<(usize, Columns<Role>)> {
    let mut assigned = Vec::from_iter(tables.iter().map(|table| assign(table, job)));
    let index = match job.options.selection.table {
        _ if tables.is_empty() => return Err(no_table(job)),
        Some(number) => table::numbered(tables, number)?,
        None => only_usable(tables, &assigned, job)?,
    };
    let table = &tables[index];
    let is_stray_number = table.row_count == 1
        && table.width() == 1
        && !table
            .headings
            .iter()
            .any(|h| h.unit.is_some() && has_role(h));
    let error = match assigned.swap_remove(index) {
        Ok(columns) => return Ok((index, columns)),
        Err(Unfit::Unclear(error)) => error,
        Err(Unfit::Lacks(_)) if is_stray_number => return Err(no_table(job)),
        Err(Unfit::Lacks(error)) => with_flags_for(error, table, job),
    };
    Err(table.in_place(match tables.len() {
        count @ 2.. if job.options.selection.table.is_none() => error.with_note(format!(
            "this is table {} of {count}, and --table N chooses another",
            index + 1
        )),
        _ => error,
    }))
}

fn assign(table: &Table, job: &Job<'_>) -> Result<Columns<Role>, Unfit> {
    let (need, mut choices) = (job.options.need, job.options.columns.clone());
    // A bare list of numbers can only be the temperatures.
    if need == Need::Temperatures && !table.has_header() && table.width() == 1 {
        let (role, selector) = (Role::Temperature, Selector::Index(0));
        choices.insert(0, ColumnChoice { role, selector });
    }
    table::assign(table, &need.fields(job.needs_temperature()), &choices)
}

/// The only table that has the required columns. If none has, the one that comes nearest.
fn only_usable(
    tables: &[Table],
    assigned: &[Result<Columns<Role>, Unfit>],
    job: &Job<'_>,
) -> Result<usize> {
    let value_column = |index: usize| {
        let columns = assigned[index].as_ref().ok()?;
        columns.first(&job.options.need.value_role())
    };
    let is_second_hand = |index: usize| {
        let heading = value_column(index).map(|column| &tables[index].headings[column]);
        job.options.need == Need::Measurements
            && job.choice(Role::Sigma).is_none()
            && heading.is_some_and(is_not_measured)
    };
    let all = 0..tables.len();
    let has_columns = |index: &usize| !matches!(assigned[*index], Err(Unfit::Lacks(_)));
    let mut usable = Vec::from_iter(all.clone().filter(has_columns));
    prefer(&mut usable, |index| tables[index].row_count > 0);
    prefer(&mut usable, |index| !is_second_hand(index));
    if let [only] = usable[..]
        && let Some(column) = value_column(only)
    {
        // Beside looked-up values, the measurements may be under any heading that we do not know.
        let is_rival = |other: &Table| {
            is_second_hand(only) && has_temperature(other)
                || may_hold_more(other, &tables[only], column)
        };
        usable = Vec::from_iter(
            all.clone()
                .filter(|index| *index == only || is_rival(&tables[*index])),
        );
    }
    match usable[..] {
        [] => Ok(likeliest(tables)),
        [only] => Ok(only),
        _ => Err(table::several(tables, &usable)),
    }
}

/// Whether `other` may hold more of the values that `chosen` has in `column`, under a heading such as
/// `Run 2` that does not say what they are. To leave those out could pass a bad measurement.
fn may_hold_more(other: &Table, chosen: &Table, column: usize) -> bool {
    let is_on_same_sheet = other.sheet.about.kind == chosen.sheet.about.kind;
    let is_in_line = is_on_same_sheet && other.first_column == chosen.first_column;
    let above = other.pages[0].start.checked_sub(1);
    let is_unexplained = !other.headings.iter().any(is_like_a_heading)
        && !above.is_some_and(|index| other.sheet.record(index).is_set_as_header());
    if is_in_line && is_unexplained && other.line() > chosen.line() && other.has_numbers_in(column)
    {
        return true;
    }
    let known = Vec::from_iter(chosen.values_of(column));
    let mut candidates = (0..other.width()).filter(|place| {
        let heading = &other.headings[*place];
        (has_temperature(other) || is_in_line && *place == column)
            && says_nothing(heading)
            && !heading.has_some_unit()
    });
    candidates.any(|place| {
        let values = Vec::from_iter(other.values_of(place));
        let similar = values
            .iter()
            .filter(|value| known.iter().any(|known| is_similar(**value, *known)));
        values.len() < 2 * similar.count()
            && (has_temperature(other) || other.sample().any(|row| row.numeric().count() > 1))
    })
}

fn has_temperature(table: &Table) -> bool {
    Role::Temperature.is_among(&table.headings)
}

/// The index of the table that comes nearest to being the one that is wanted.
pub(super) fn likeliest(tables: &[Table]) -> usize {
    let promise = |index: &usize| {
        let table = &tables[*index];
        (
            count_main_roles(&table.headings, Role::fits),
            table.row_count,
        )
    };
    (0..tables.len()).rev().max_by_key(promise).unwrap_or(0)
}

fn no_table(job: &Job<'_>) -> Error {
    let cause = match &job.options.selection.cells {
        Some(cells) => format!("the cells {cells} hold no table of numbers"),
        None => "the file is empty, or holds no table of numbers".to_owned(),
    };
    Error::data(cause).with_remedy(
        "give a table with a header, such as `T (K),sigma (mN/m)`, and at least one row",
    )
}

/// `error`, with one example of the flags for the required columns that no heading names.
fn with_flags_for(error: Error, table: &Table, job: &Job<'_>) -> Error {
    let is_missing = |role: &Role| job.choice(*role).is_none() && !role.is_among(&table.headings);
    let missing = Vec::from_iter(job.required().filter(is_missing));
    if missing.is_empty() {
        return error;
    }
    let flags = Vec::from_iter(missing.iter().map(|role| format!("--column {role}=N")));
    let mut remedy = format!("point to it by its number, as in {}", flags.join(" "));
    if !table.has_header() {
        remedy += match job.options.need.value_role() {
            Role::Sigma => ", with --temperature-unit and --sigma-unit",
            _ => ", with --temperature-unit",
        };
    } else if missing.contains(&Role::Temperature) && job.options.need != Need::Temperatures {
        let stated = table.headings.iter().find_map(|heading| heading.condition);
        let value = stated.map(|t| significant(celsius(t.kelvin()), 9) + "C");
        remedy += &format!(
            "; if all rows have one temperature, give --temperature {}",
            value.as_deref().unwrap_or("with its value and unit")
        );
    }
    let error = error.with_remedy(remedy);
    match missing.contains(&Role::Height) {
        true => error.with_note(
            "`reduce` handles only capillary rise, and so needs the height of the liquid. The \
             results of other methods go to `validate`",
        ),
        false => error,
    }
}
