//! `--each`: one model for each row of a table of constants.

use std::sync::Arc;

use super::columns::{self, LibraryColumn, Purpose};
use super::entries::Library;
use crate::catalogue::{Template, Variant};
use crate::check::notes::CheckNote;
use crate::check::options::CheckOptions;
use crate::error::{Error, Result};
use crate::measurements::ReadingNote;
use crate::model::Model;
use crate::notes::Note;
use crate::table::find::{self, TableBounds};
use crate::table::{self, Cell, Content, Filters, Record, Separator, Source, Table, Unit, excerpt};

/// Every model is kept for the report. The largest public libraries have a tenth as many.
const MAX_MODELS: usize = 100_000;

/// A table of constants, and the model whose constants they replace.
struct Rows<'a> {
    template: &'a Template<'a>,
    file: &'a str,
    table: &'a Table,
    columns: Vec<LibraryColumn>,
}

pub fn add(
    library: &mut Library,
    template: &Template<'_>,
    source: &Source,
    options: &CheckOptions,
) -> Result<()> {
    let bytes = source.read()?;
    let sheets = Content::of(&bytes, options.sheet.as_deref())?.into_sheets()?;
    let bounds = TableBounds {
        cells: options.cells.as_ref(),
        keeps_width: options.table.is_none(),
    };
    let tables = find::tables(sheets.into_iter().map(Arc::new), bounds)?;
    let table = &tables[match options.table {
        Some(number) => table::numbered(&tables, number)?,
        None => only_table(&tables, template)?,
    }];
    table.check_is_whole()?;
    let rows = Rows {
        template,
        file: &source.name(),
        table,
        columns: columns::assign(table, template)?,
    };
    let cautions = columns::verify(table, &rows.columns, template);
    let cautions: Vec<CheckNote> = cautions.map_err(|error| error.at_line(table.line()))?;
    let mut notes = Vec::from_iter(cautions.into_iter().map(Note::from));

    let filters = Filters::new(&options.filters, table)?;
    let mut left_out = 0;
    for record in table.records().filter(|record| !record.marks().is_comment) {
        match filters.keeps(record) {
            true => rows.add(record, library)?,
            false => left_out += 1,
        }
    }
    match (library.entries.is_empty(), left_out) {
        (true, 0) => return Err(no_rows()),
        (true, _) => return Err(filters.nothing_matches(table)),
        (false, 0) => {}
        (false, count) => notes.push(ReadingNote::RowsFiltered { count }.into()),
    }
    library
        .warnings
        .extend(notes.into_iter().map(|note| note.at(rows.file)));
    library.inputs.push(source.path.clone().into());
    library.inputs.extend(template.paths.clone());
    Ok(())
}

/// The index of the one table that has a column for some constant.
fn only_table(tables: &[Table], template: &Template<'_>) -> Result<usize> {
    let has_constants = |index: &usize| columns::assign(&tables[*index], template).is_ok();
    let mut usable = Vec::from_iter((0..tables.len()).filter(has_constants));
    // A row that has lost all its numbers looks like a header, and must not hide the rows below it.
    if let [only] = usable[..]
        && let Some(next) = tables.get(only + 1)
        && next.sheet.about.kind == tables[only].sheet.about.kind
        && next.width() == tables[only].width()
    {
        usable.push(only + 1);
    }
    match usable[..] {
        [] => (0..tables.len())
            .max_by_key(|index| tables[*index].row_count)
            .ok_or_else(no_rows),
        [only] => tables[only].check_none_is_included().map(|()| only),
        _ => Err(table::several(tables, &usable)),
    }
}

fn no_rows() -> Error {
    Error::data("the table has no rows")
        .with_remedy("give one row for each model, below the names of the columns")
}

impl Rows<'_> {
    fn add(&self, record: Record<'_>, library: &mut Library) -> Result<()> {
        if library.entries.len() == MAX_MODELS {
            let cause = format!("the table is past the limit of {MAX_MODELS} models");
            return Err(Error::limit(cause).with_remedy("split it"));
        }
        let id = library.claim(&self.id(record));
        let model = (self.model(&id, record)).map_err(|error| self.at_row(&error, record));
        library.add_member(id, model, self.file.as_ref());
        Ok(())
    }

    fn id(&self, record: Record<'_>) -> String {
        let text = |purpose: Purpose| {
            let column = self
                .columns
                .iter()
                .find(|column| column.purpose == purpose)?;
            Some(record.cell(column.position).text()).filter(|text| !text.is_empty())
        };
        let named = text(Purpose::Id).or_else(|| text(Purpose::Substance));
        named.map_or_else(|| format!("line-{}", record.line()), Into::into)
    }

    fn model(&self, id: &str, record: Record<'_>) -> Result<Model> {
        self.refuse_slipped_cells(record)?;
        let (file, line) = (self.file, record.line());
        let mut variant = Variant {
            provenance: format!("The values of this model are those of {file}, line {line}."),
            ..Variant::default()
        };
        for column in &self.columns {
            let cell = record.cell(column.position);
            match &column.purpose {
                Purpose::Id => {}
                _ if cell.is_empty() && self.template.is_built_in => return Err(empty(column)),
                _ if cell.is_empty() => {}
                Purpose::Substance => variant.substance = Some(cell.text().into()),
                Purpose::Lowest => variant.lowest = Some(value(cell, column)?),
                Purpose::Highest => variant.highest = Some(value(cell, column)?),
                Purpose::AcceptedTc => variant.accepted_tc = Some(value(cell, column)?),
                Purpose::Constant(name) => {
                    variant.constants.push((name.clone(), value(cell, column)?))
                }
            }
        }
        self.template.model(id, &variant)
    }

    /// A lost or extra separator moves values under other names. A spreadsheet leaves out the last
    /// empty cells of a row that is copied from it, with tabs.
    fn refuse_slipped_cells(&self, record: Record<'_>) -> Result<()> {
        let (found, expected) = (record.len(), self.table.width());
        let is_long = record.filled().any(|column| column >= expected);
        let is_short = self
            .table
            .sheet
            .separator()
            .is_some_and(|each| each != Separator::Tabs)
            && (self.table.headings.iter().skip(found)).any(|heading| !heading.text.is_empty());
        if !is_long && !is_short {
            return self.table.check_cells(record);
        }
        Err(Error::data(format!(
            "this row has {found} cells, and the header has {expected}"
        ))
        .with_remedy("give every row the same cells, and quote a name that holds a comma"))
    }

    /// The same cause and remedy, at the row and not at some line of the model file.
    fn at_row(&self, error: &Error, record: Record<'_>) -> Error {
        (Error::data(error.cause()).in_file(self.file))
            .at_line(record.line())
            .with_remedy(error.remedy().unwrap_or("correct the row"))
    }
}

fn empty(column: &LibraryColumn) -> Error {
    Error::data(format!("`{}` is empty", column.heading)).with_remedy(
        "fill it in; only a model file of your own can give a value for the rows that have none",
    )
}

/// The number in a cell. A temperature comes out in K, and may bring its own unit.
fn value(cell: Cell<'_>, column: &LibraryColumn) -> Result<f64> {
    let number = cell.number().filter(|number| number.spread.is_none());
    let value = number.and_then(|number| match (number.unit, column.unit) {
        (Some(Unit::Temperature(unit)), Some(_)) | (None, Some(unit)) => {
            Some(unit.to_kelvin(number.value))
        }
        (None, None) => Some(number.value),
        (Some(_), _) => None,
    });
    value.ok_or_else(|| {
        let (heading, cell) = (&column.heading, excerpt(&cell.text()));
        Error::data(format!(
            "`{heading}` is `{cell}`, which is not a finite number"
        ))
        .with_remedy("write a number")
    })
}
