//! The one assigner of columns. A task declares its [`Wanted`]s, and [`assign`] gives each its column:
//! the one that `--column` names, or else the one that the headings settle.

use std::fmt::Display;

use super::heading::Heading;
use super::roles::Rank;
use super::selector::{ColumnChoice, Selector};
use super::tables::Table;
use crate::error::Error;

/// A thing that a task reads from a table. `R` is the task's name for it.
pub struct Wanted<R> {
    pub role: R,
    /// How well a heading fits.
    pub rank: fn(&R, &Heading) -> Option<Rank>,
    pub is_required: bool,
    pub rivals: Rivals,
}

/// The columns that are read, or else those that are still rivals.
pub type Settled = Result<Vec<usize>, Vec<usize>>;

/// What happens when several headings fit a field.
#[derive(Clone, Copy)]
pub enum Rivals {
    /// The best has it. A tie is a question for the user.
    BestOrAsk,
    /// The best has it, and of equals the first. A doubt about it is no reason to stop.
    First,
    /// They all have it.
    All,
    /// This takes them, best first. It gives those that have the field, or else those in doubt.
    SettledBy(fn(&Table, Vec<usize>) -> Settled),
}

/// Why a table does not serve.
pub enum Unfit {
    /// It has no column for a required field, so it may be some other table.
    Lacks(Error),
    /// It is the table, but something must be settled.
    Unclear(Error),
}

impl Unfit {
    pub fn into_error(self) -> Error {
        let (Self::Lacks(error) | Self::Unclear(error)) = self;
        error
    }
}

/// The role of each column of a table.
#[derive(Clone, Debug)]
pub struct Columns<R> {
    roles: Vec<Option<R>>,
    /// The roles for which `--column` names a column that this table lacks.
    pub unmet: Vec<R>,
}

impl<R: PartialEq> Columns<R> {
    pub fn role_of(&self, column: usize) -> Option<&R> {
        self.roles.get(column)?.as_ref()
    }

    pub fn all(&self, role: &R) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |column| self.role_of(*column) == Some(role))
    }

    pub fn first(&self, role: &R) -> Option<usize> {
        self.all(role).next()
    }

    /// The columns that have no role.
    pub fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(|column| self.roles[*column].is_none())
    }

    pub fn set(&mut self, column: usize, role: Option<R>) {
        self.roles[column] = role;
    }
}

/// What `--column` says of `role`. The last mention counts.
pub fn choice_for<'c, R: PartialEq>(
    choices: &'c [ColumnChoice<R>],
    role: &R,
) -> Option<&'c Selector> {
    let choice = choices.iter().rfind(|choice| choice.role == *role);
    choice.map(|choice| &choice.selector)
}

/// Gives each of `fields` its columns. The fields that `choices` name go first, and then the others
/// in their order.
pub fn assign<R: Clone + PartialEq + Display>(
    table: &Table,
    fields: &[Wanted<R>],
    choices: &[ColumnChoice<R>],
) -> Result<Columns<R>, Unfit> {
    let mut columns = Columns {
        roles: vec![None; table.width()],
        unmet: Vec::new(),
    };
    // A table that lacks a column is some other table, whatever else is unclear in it.
    let mut doubt = None;
    let mut unchosen = Vec::new();
    for field in fields {
        match choice_for(choices, &field.role) {
            None => unchosen.push(field),
            Some(Selector::Nothing) if !field.is_required => {}
            Some(selector) => match chosen(table, &field.role, selector, &columns) {
                Ok(found) => give(&mut columns, &field.role, found),
                Err(Unfit::Lacks(_)) if !field.is_required => {
                    columns.unmet.push(field.role.clone());
                    unchosen.push(field);
                }
                Err(Unfit::Unclear(error)) => doubt = doubt.or(Some(error)),
                Err(lack) => return Err(lack),
            },
        }
    }
    for field in unchosen {
        match recognised(table, field, &columns) {
            Ok(found) if found.is_empty() && field.is_required => {
                return Err(Unfit::Lacks(no_column(table, &field.role)));
            }
            Ok(found) => give(&mut columns, &field.role, found),
            Err(rivals) => doubt = doubt.or_else(|| Some(ambiguous(table, &field.role, &rivals))),
        }
    }
    doubt.map_or(Ok(columns), |error| Err(Unfit::Unclear(error)))
}

fn give<R: Clone + PartialEq>(columns: &mut Columns<R>, role: &R, found: Vec<usize>) {
    for column in found {
        columns.set(column, Some(role.clone()));
    }
}

/// The columns that `--column` names: one, or a list of replicates.
fn chosen<R: PartialEq + Display>(
    table: &Table,
    role: &R,
    selector: &Selector,
    columns: &Columns<R>,
) -> Result<Vec<usize>, Unfit> {
    let list = (selector.listed()).filter(|_| selector.find(&table.headings).is_empty());
    let mut found = Vec::new();
    for selector in list.unwrap_or_else(|| vec![selector.clone()]) {
        let mut named = selector.find(&table.headings);
        named.retain(|column| *column >= table.first_column);
        match named[..] {
            [] => return Err(Unfit::Lacks(no_such_column(table, role, &selector))),
            [column] if columns.role_of(column).is_some() || found.contains(&column) => {
                let cause = format!("{} is given two roles", table.name_column(column));
                let error =
                    Error::usage(cause).with_remedy("give each --column a column of its own");
                return Err(Unfit::Unclear(error));
            }
            [column] => found.push(column),
            _ => return Err(Unfit::Unclear(ambiguous(table, role, &named))),
        }
    }
    Ok(found)
}

/// The free columns that the headings give to `field`, or else those among which they leave a doubt.
fn recognised<R: PartialEq>(table: &Table, field: &Wanted<R>, columns: &Columns<R>) -> Settled {
    let rank = |column: usize| Some(((field.rank)(&field.role, &table.headings[column])?, column));
    let mut ranked = Vec::from_iter(columns.free().filter_map(rank));
    ranked.sort_unstable();
    let tied = ranked.partition_point(|(rank, _)| *rank == ranked[0].0);
    let mut found = Vec::from_iter(ranked.into_iter().map(|(_, column)| column));
    match field.rivals {
        _ if found.is_empty() => {}
        Rivals::All => {}
        Rivals::SettledBy(settle) => return settle(table, found),
        Rivals::BestOrAsk if tied > 1 => return Err(found[..tied].to_vec()),
        Rivals::BestOrAsk | Rivals::First => found.truncate(1),
    }
    Ok(found)
}

fn no_column(table: &Table, role: impl Display) -> Error {
    let cause = match table.has_header() {
        true => format!("the header has no column for {role}"),
        false => "no header names the columns that are needed".to_owned(),
    };
    table.ask(cause, format!("give its number, as in --column {role}=N"))
}

pub fn no_such_column(table: &Table, role: impl Display, selector: &Selector) -> Error {
    table.ask(
        format!("the table has no column `{selector}` for {role}"),
        "spell the name as in the header, or give the column's number",
    )
}

pub fn ambiguous(table: &Table, role: impl Display, rivals: &[usize]) -> Error {
    let names = table.name_columns(rivals);
    table.ask(
        format!("more than one column could be {role}: {names}"),
        format!("choose one, as in --column {role}={}", rivals[0] + 1),
    )
}
