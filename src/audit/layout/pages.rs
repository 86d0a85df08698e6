//! Turns the tables of a sheet into tables of σ. One may go on over page breaks.

use std::cmp::Reverse;

use itertools::Itertools;

use super::infer::{has_roles, infer};
use super::{names, rows};
use crate::audit::cells::AuditCell;
use crate::audit::notes::AuditNote;
use crate::audit::options::AuditOptions;
use crate::audit::place::Variable;
use crate::audit::role::AuditRole;
use crate::audit::table::{AuditRow, AuditTable};
use crate::audit::tally::commonest;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::numerics::quantile::median;
use crate::table::{self, Cell, Filters, Heading, LineKind, Record, RowRule, Separator};

/// About this many rows, spread over a table, decide its roles and units.
const SAMPLE_ROWS: usize = 80;
/// With no header and fewer rows than this, numbers among prose may be anything.
const MIN_UNHEADED_ROWS: usize = 3;
/// This many rows at each end of a page show which way it runs.
const END_ROWS: usize = 3;
/// A page number has at most this many digits.
const MAX_PAGE_DIGITS: usize = 4;

#[derive(Default)]
pub struct FoundPages<'t> {
    pub tables: Vec<AuditTable<'t>>,
    /// The lines of the tables of numbers that are no table of σ.
    pub other_lines: Vec<usize>,
    /// The lines under a header that are no rows, and whether each may once have been one.
    pub skipped: Vec<(usize, bool)>,
    /// The rows that `--where` leaves out.
    pub left_out: usize,
    /// Each with the first line of its table.
    pub notes: Vec<(usize, AuditNote)>,
    /// Why the largest of the other tables is no table of σ.
    pub refusal: Option<Error>,
}

/// The tables of σ among `sources`.
pub fn tables<'t>(
    sources: &'t [table::Table],
    model: &'t Model,
    options: &AuditOptions,
) -> Result<FoundPages<'t>> {
    let mut found = FoundPages::default();
    let mut refusals = Vec::new();
    for source in sources {
        let may_be_stray = sources.len() > 1 && source.row_count < MIN_UNHEADED_ROWS;
        let search = PageSearch {
            source,
            model,
            options,
        };
        if let Some(refusal) = search.add_to(&mut found, may_be_stray)? {
            found.other_lines.extend(source.lines.clone());
            refusals.push((Reverse(source.row_count), refusal));
        }
    }
    found.refusal = refusals
        .into_iter()
        .min_by_key(|(rows, _)| *rows)
        .map(|(_, error)| error);
    found.tables.iter_mut().for_each(rows::align);
    Ok(found)
}

struct PageSearch<'t, 'o> {
    source: &'t table::Table,
    model: &'t Model,
    options: &'o AuditOptions,
}

impl<'t> PageSearch<'t, '_> {
    /// Adds its rows to `found`, or else says why it is no table of σ.
    fn add_to(&self, found: &mut FoundPages<'t>, may_be_stray: bool) -> Result<Option<Error>> {
        let source = self.source;
        let filters = match Filters::new(&self.options.selection.filters, source) {
            Ok(filters) => filters,
            Err(error) => return Ok(Some(error)),
        };
        let stride = source.row_count / SAMPLE_ROWS + 1;
        let numeric = source
            .records()
            .filter(|record| record.has_number() && filters.keeps(*record));
        let sample = Vec::from_iter(numeric.step_by(stride));
        if sample.is_empty() && source.row_count > 0 {
            found.left_out += source.row_count;
            return Ok(Some(filters.nothing_matches(source)));
        }
        let headed = self.with_usual_width(&sample);
        let mut notes = Vec::new();
        let is_named = self.is_named(&headed);
        let own = match self.layout(&headed, &sample, &mut notes) {
            Err(error) if is_named => return Err(error.at_line(source.line())),
            // Columns that are chosen by number fit any line with numbers, such as a reference.
            Ok(Some(table)) if is_named || !may_be_stray || confirms_a_row(&table, &sample) => {
                Ok(table)
            }
            Ok(_) => Err(self.no_sigma()),
            Err(error) => Err(error.at_line(source.line())),
        };
        // The header of a further page may be too damaged to name its columns.
        let earlier = found
            .tables
            .last()
            .filter(|last| !is_named && confirms_a_row(last, &sample));
        let layout = match (earlier, own) {
            (Some(earlier), _) => earlier.with_rows(Vec::new()),
            (None, Err(refusal)) => return Ok(Some(refusal)),
            (None, Ok(table)) => {
                found
                    .notes
                    .extend(notes.into_iter().map(|note| (source.line(), note)));
                table.with_rows(Vec::new())
            }
        };
        source.check_is_whole()?;
        self.add_pages(&layout, &filters, found);
        Ok(None)
    }

    /// The table with as many headings as most rows have cells. A header that was split at its spaces
    /// into some other number says nothing.
    fn with_usual_width(&self, sample: &[Record<'_>]) -> table::Table {
        // A tie goes to the larger, since rows lose cells more often than they gain them.
        let widths = sample.iter().map(|row| Reverse(row.filled_width()));
        let usual = commonest(widths).map_or(0, |(Reverse(width), _)| width);
        let mut table = self.source.clone();
        while table
            .headings
            .pop_if(|heading| heading.text.is_empty())
            .is_some()
        {}
        let is_grid = table
            .headings
            .iter()
            .any(|heading| Cell::Text(&heading.text).is_number());
        let is_split_at_spaces = table.sheet.separator() == Some(Separator::Spaces);
        if is_split_at_spaces && !is_grid && sample.iter().all(|row| row.len() != table.width()) {
            table.headings.clear();
        }
        table
            .headings
            .resize_with(table.width().max(usual), Heading::default);
        table
    }

    /// Whether the headings alone make it a table of σ.
    fn is_named(&self, headed: &table::Table) -> bool {
        let mut options = AuditOptions::default();
        options.selection.temperature = self.options.selection.temperature;
        names::columns(headed, &options).is_ok_and(|columns| {
            // A list of symbols names them too, but has no numbers under them.
            let has_numbers = |place: &usize| {
                columns[*place].role != AuditRole::Other && headed.has_numbers_in(*place)
            };
            let is_filled =
                (0..columns.len()).filter(has_numbers).count() > 1 || headed.width() < 3;
            is_filled && has_roles(&AuditTable::new(headed, columns, self.model))
        })
    }

    /// The roles and units of its columns, with `sample` for its rows. None if it has no σ.
    fn layout(
        &self,
        headed: &table::Table,
        sample: &[Record<'t>],
        notes: &mut Vec<AuditNote>,
    ) -> Result<Option<AuditTable<'t>>> {
        let options = self.options;
        let mut table = AuditTable::new(headed, names::columns(headed, options)?, self.model);
        table.rounded_temperatures = options.rounded_temperatures;
        table.rows = sample
            .iter()
            .map(|record| AuditRow::of_width(*record, headed.width()))
            .collect();
        let Some(first) = sample.first() else {
            return Ok(None);
        };
        table.number_columns(*first);
        Ok(infer(&mut table, options, notes)?.then_some(table))
    }

    fn no_sigma(&self) -> Error {
        if self.source.row_count == 0 {
            return self.source.ask(
                "there is no row of numbers to audit",
                "put the rows below the header",
            );
        }
        let id = &self.model.id;
        self.source.ask(
            format!("no heading names a temperature and a σ, and no two columns follow the equation of `{id}`"),
            "point to them, as in --column temperature=N --column sigma=N, with --temperature-unit and \
             --sigma-unit; for another liquid, give --model",
        )
    }

    /// Adds each page, and each panel of a page, as a table or as the next page of the last one.
    fn add_pages(
        &self,
        layout: &AuditTable<'t>,
        filters: &Filters<'_>,
        found: &mut FoundPages<'t>,
    ) {
        let source = self.source;
        let checked =
            (0..layout.columns.len()).filter(|c| layout.columns[*c].role != AuditRole::Other);
        let temperature =
            (layout.axis_column(Variable::Temperature)).or(layout.axis_column(Variable::Salinity));
        let rule = RowRule {
            table: source,
            temperature,
            has_default_temperature: temperature.is_none(),
            values: checked
                .filter(|column| Some(*column) != temperature)
                .collect(),
        };
        for page in &source.pages {
            let mut rows = Vec::with_capacity(page.len());
            for index in page.clone() {
                let record = source.sheet.record(index);
                match is_row(&rule, index) {
                    true if filters.keeps(record) => rows.push(AuditRow::new(record)),
                    true => found.left_out += 1,
                    false => found
                        .skipped
                        .push((record.line(), may_have_been_row(record))),
                }
            }
            let panels = rows
                .iter()
                .dedup_by_with_count(|a, b| a.record.marks().shift == b.record.marks().shift);
            let lengths = Vec::from_iter(panels.map(|(count, _)| count));
            for length in lengths {
                let rest = rows.split_off(length);
                let mut page = layout.with_rows(std::mem::replace(&mut rows, rest));
                page.number_columns(page.rows[0].record);
                match found
                    .tables
                    .last_mut()
                    .filter(|earlier| is_next_page(earlier, &page))
                {
                    Some(earlier) => earlier.rows.append(&mut page.rows),
                    None => found.tables.push(page),
                }
            }
        }
    }
}

/// A printed table has no row without a value, and `#70` in it may be what is left of 370.
fn is_row(rule: &RowRule<'_>, index: usize) -> bool {
    let (sheet, record) = (&rule.table.sheet, rule.table.sheet.record(index));
    match rule.kind(record) {
        LineKind::Row => true,
        LineKind::Comment => rule.is_commented_figure(record),
        LineKind::Note => rule.temperature.is_some_and(|column| {
            let cell = record.cell(column);
            cell.is_misspelt_number() || cell.is_failed_calculation()
        }),
        LineKind::Empty => {
            let text = record.words();
            let digits = text.trim_matches([' ', '-', '–', '—']);
            let is_page_number = digits.len() <= MAX_PAGE_DIGITS
                && digits.bytes().all(|byte| byte.is_ascii_digit())
                && record.follows_gap()
                && sheet
                    .records(index + 1..sheet.len())
                    .next()
                    .is_none_or(Record::follows_gap);
            !is_page_number
                && rule
                    .temperature
                    .is_some_and(|column| record.cell(column).is_number())
        }
    }
}

/// Whether a line of text is anything but words or a page number.
fn may_have_been_row(record: Record<'_>) -> bool {
    match record.marks().is_comment {
        true => table::is_like_a_row(&record.text()),
        false => !record.cells().any(Cell::is_word) && !record.has_number(),
    }
}

/// Whether the equation confirms some of `rows`, when they are read with the columns of `table`.
fn confirms_a_row(table: &AuditTable<'_>, rows: &[Record<'_>]) -> bool {
    (rows.iter())
        .any(|record| table.is_confirmed(&AuditRow::of_width(*record, table.columns.len()).cells))
}

/// Whether `next` has the columns of `earlier`, and takes up where that leaves off.
fn is_next_page(earlier: &AuditTable<'_>, next: &AuditTable<'_>) -> bool {
    let mut pairs = earlier.columns.iter().zip(&next.columns);
    let has_same_columns = earlier.columns.len() == next.columns.len()
        && earlier.lines().end() < next.lines().start()
        && pairs.all(|(a, b)| {
            (a.number, a.role, a.unit, a.fixed) == (b.number, b.role, b.unit, b.fixed)
        });
    if !has_same_columns {
        return false;
    }
    // With both axes, either may start again on a new page.
    let ([Some(column), None] | [None, Some(column)]) =
        Variable::BOTH.map(|axis| earlier.axis_column(axis))
    else {
        return true;
    };
    let rows = &earlier.rows;
    let count = rows.len().div_ceil(2).min(END_ROWS);
    let start = typical_value(&rows[..count], column);
    let end = typical_value(&rows[rows.len() - count..], column);
    (typical_value(&next.rows, column) - end) * (end - start) >= 0.0
}

/// The median, because any one cell may be damaged. NaN if there is no number.
fn typical_value(rows: &[AuditRow<'_>], column: usize) -> f64 {
    let values = rows
        .iter()
        .filter_map(|row| row.cells.get(column).and_then(AuditCell::value));
    median(&mut values.collect::<Vec<_>>()).unwrap_or(f64::NAN)
}
