//! The steps from the bytes of one file to its rows. They need no file system.

use std::sync::Arc;

use super::gathered::Gathered;
use super::job::Job;
use super::notes::{LineList, ReadingNote};
use super::plan::Plan;
use super::record::TableRecord;
use super::tally::RowTally;
use super::{choice, doubts, rows, thermoml};
use crate::error::{Error, Result};
use crate::table::find::{self, TableBounds};
use crate::table::vocabulary::{SUBSTANCE, is_among};
use crate::table::{Content, Origin, Role, Selector, Sheet, Source, Table};
use crate::text::counted;

/// A longer file is hashed on another thread.
const LONG: usize = 1 << 20;

/// Adds the rows of `source`, which holds `bytes`.
pub(super) fn read(
    source: &Source,
    bytes: Vec<u8>,
    job: Job<'_>,
    into: &mut Gathered,
) -> Result<()> {
    let open = || Content::of(&bytes, job.options.sheet.as_deref());
    let (origin, content) = match bytes.len() > LONG {
        true => rayon::join(|| source.origin(&bytes), open),
        false => (source.origin(&bytes), open()),
    };
    drop(bytes);
    into.begin(&origin.name);
    let mut known = into.data.files.iter();
    let twin = known.find(|file| file.sha256 == origin.sha256);
    let record = match (twin.map(|twin| twin.name.clone()), content?) {
        (Some(twin), _) => {
            into.note(ReadingNote::SameFile { twin }, None);
            None
        }
        (None, Content::ThermoMl(text)) => thermoml::read(&text, job, into)?,
        (None, Content::Foreign(error)) if !source.is_in_folder => return Err(error),
        (None, Content::Foreign(_)) => {
            into.foreign.push(origin.name);
            return Ok(());
        }
        (None, Content::Sheets(sheets)) => {
            let tables = tables(sheets, &job)?;
            if source.is_in_folder && !tables.iter().any(Table::may_be_data) {
                into.foreign.push(origin.name);
                return Ok(());
            }
            Some(read_one_of(&tables, job, into)?)
        }
    };
    match record {
        Some(record) => into.end(origin, record),
        None => into.data.unused_files.extend(origin.path),
    }
    Ok(())
}

/// Adds the rows of a data frame.
pub(super) fn read_frame(
    name: &str,
    sheet: &Arc<Sheet>,
    job: Job<'_>,
    into: &mut Gathered,
) -> Result<()> {
    into.begin(name);
    let record = read_one_of(&tables([Arc::clone(sheet)], &job)?, job, into)?;
    into.end(Origin::default(), record);
    Ok(())
}

fn tables(
    sheets: impl IntoIterator<Item = impl Into<Arc<Sheet>>>,
    job: &Job<'_>,
) -> Result<Vec<Table>> {
    let selection = &job.options.selection;
    let is_numbered = |role| job.choice(role).is_some_and(Selector::is_numbered);
    let bounds = TableBounds {
        cells: selection.cells.as_ref(),
        keeps_width: selection.table.is_none() && job.required().all(is_numbered),
    };
    find::tables(sheets, bounds)
}

fn read_one_of(tables: &[Table], job: Job<'_>, into: &mut Gathered) -> Result<TableRecord> {
    let (index, columns) = choice::choose(tables, &job)?;
    let table = &tables[index];
    if job.options.selection.table.is_none() {
        note_what_is_left(tables, index, into)?;
    }
    into.met
        .extend(Role::all().filter(|role| !columns.unmet.contains(role)));
    for role in &columns.unmet {
        into.describe(&format!(
            "it lacks the column that --column names for {role}."
        ));
    }
    let record = Plan::new(table, columns, job).and_then(|plan| {
        doubts::check_table(&plan)?;
        into.describe(&plan.describe());
        read_rows(&plan, into)?;
        Ok(plan.record(index))
    });
    record.map_err(|error| table.in_place(error))
}

fn note_what_is_left(tables: &[Table], chosen: usize, into: &mut Gathered) -> Result<()> {
    tables[chosen].check_none_is_included()?;
    if let Some((line, _)) = tables[chosen].sheet.about.inclusion {
        into.note(
            ReadingNote::IncludesFile,
            Some(&LineList::from_iter([line])),
        );
    }
    let others = (0..tables.len()).filter(|index| *index != chosen);
    let others = Vec::from_iter(
        others.map(|index| format!("table {} ({})", index + 1, tables[index].describe())),
    );
    if !others.is_empty() {
        let chosen = format!("table {} ({})", chosen + 1, tables[chosen].place());
        into.note(ReadingNote::OtherTables { chosen, others }, None);
    }
    Ok(())
}

fn read_rows(plan: &Plan<'_>, into: &mut Gathered) -> Result<()> {
    let (table, options) = (plan.table, plan.job.options);
    let first = into.data.len();
    into.data.reserve(table.row_count);
    rows::read(plan, into.file_index(), |part| into.add(part))?;
    let rows = first..into.data.len();
    if rows.is_empty() {
        return Err(no_rows(plan, &into.tally));
    }
    doubts::check_uncertainties(plan, &into.data, rows.clone())?;

    for note in plan.notes.iter().cloned().chain(several_liquids(plan)) {
        into.note(note, None);
    }
    for (role, is_given) in [
        (Role::Temperature, options.selection.temperature.is_some()),
        (Role::Salinity, options.salinity.is_some()),
    ] {
        if is_given && plan.column(role).is_some() {
            into.note(ReadingNote::FlagServesEmptyCells { role }, None);
        }
    }
    let hidden = &table.sheet.about.hidden;
    let lines = rows
        .take_while(|_| !hidden.is_empty())
        .map(|index| into.data.row(index).line as usize);
    let hidden = LineList::from_iter(lines.filter(|line| hidden.binary_search(line).is_ok()));
    if hidden.count > 0 {
        into.note(ReadingNote::HiddenRows, Some(&hidden));
    }
    into.report(options);
    Ok(())
}

fn no_rows(plan: &Plan<'_>, tally: &RowTally) -> Error {
    if tally.left_out.count > 0 {
        return plan.filters.nothing_matches(plan.table);
    }
    let skipped = match tally.skipped() {
        0 => String::new(),
        lines => format!(" ({} skipped)", counted(lines, "line")),
    };
    let remedy = match tally.comments.count {
        0 => "put the rows below the header",
        _ => "its rows are commented out; remove the marks at the start of the lines",
    };
    plan.table.ask(
        format!("the table has no row with a value{skipped}"),
        remedy,
    )
}

fn several_liquids(plan: &Plan<'_>) -> Option<ReadingNote> {
    let (headings, liquid) = (&plan.table.headings, &plan.job.guide.substance.id);
    let column = (headings.iter()).position(|h| is_among(&h.text.to_lowercase(), SUBSTANCE))?;
    let cells = plan.sample.iter().map(|row| row.cell(column).text());
    let mut names = cells.filter(|name| !name.is_empty());
    let own = names.clone().find(|name| name.eq_ignore_ascii_case(liquid));
    let first = own.or(names.clone().next())?;
    let other = names.find(|name| !name.eq_ignore_ascii_case(&first))?;
    let is_unfiltered = plan.job.options.selection.filters.is_empty();
    is_unfiltered.then(|| ReadingNote::SeveralLiquids {
        column: plan.table.name_column(column),
        heading: headings[column].text.clone(),
        names: [first.into(), other.into()],
    })
}
