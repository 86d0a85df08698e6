//! Walks down the lines of a sheet, and decides where each table starts.
//!
//! A table ends only at another header. Blank lines, labels and odd values do not end it: a row that is
//! wrongly kept fails loudly, and one that is wrongly cut off is not judged.

use std::ops::Range;
use std::sync::Arc;

use super::header::{Header, is_numbering};
use super::sideways::{self, RowShape};
use crate::error::{Error, Result};
use crate::table::cell::{Cell, is_like_a_row};
use crate::table::heading::Heading;
use crate::table::names::{is_name, is_unmistakable};
use crate::table::roles::is_not_measured;
use crate::table::sheet::{Record, Separator, Sheet};
use crate::table::tables::Table;

/// More tables than this in one sheet are no document, and would take long to list.
const MAX_TABLES: usize = 1000;
/// So many lines above a header are kept as its preface.
const PREFACE_LINES: usize = 40;
/// A title with one of these words heads more rows of the same kind.
const SEQUELS: &str = "continued cont contd page run day series trial batch part";

/// The tables of `sheet`. Where it `is_cropped`, the user has said that titles do not divide it.
pub fn sweep(sheet: &Arc<Sheet>, first_column: usize, is_cropped: bool) -> Result<Vec<Table>> {
    let mut sweep = Sweep {
        sheet,
        is_cropped,
        drafts: Vec::new(),
    };
    // The lines from `floor` up to `index` have no number.
    let (mut floor, mut index) = (0, 0);
    while index < sheet.len() {
        if !sheet.record(index).has_number() {
            index += 1;
            continue;
        }
        index = sweep.take(floor, index)?;
        floor = index;
        if sweep.drafts.len() > MAX_TABLES {
            let cause = format!("the file is past the limit of {MAX_TABLES} tables");
            return Err(
                Error::limit(cause).with_remedy("choose the rows with --cells, or split it")
            );
        }
    }
    // With no row in sight, a header still explains what is wrong below it.
    if !sweep.drafts.iter().any(|draft| draft.is_known)
        && let Some(header) = Header::above(sheet, floor..sheet.len(), None, |header| {
            is_unmistakable(&header.headings)
        })
    {
        sweep.start(header, true);
    }
    sweep.finish(first_column)
}

/// A table that is being found. Its numbers are indices into the sheet.
#[derive(Default)]
struct Draft {
    /// Its first line, not counting a title.
    start: usize,
    header: Option<Header>,
    /// Whether its header says what it is about.
    is_known: bool,
    /// The lines of each repeat of its header.
    repeats: Vec<Range<usize>>,
    last_row: Option<usize>,
    row_count: usize,
    /// Whether it is more than a number or two in a preamble.
    is_table: bool,
    /// For a table that runs sideways: the line after it.
    sideways_end: Option<usize>,
}

struct Sweep<'s> {
    sheet: &'s Arc<Sheet>,
    is_cropped: bool,
    drafts: Vec<Draft>,
}

impl Sweep<'_> {
    /// The table that the next row would go on.
    fn open(&self) -> Option<&Draft> {
        (self.drafts.last()).filter(|draft| draft.is_table && draft.sideways_end.is_none())
    }

    /// Takes the line `index`, which has a number, and the text above it. Returns the next line.
    #[inline]
    fn take(&mut self, floor: usize, index: usize) -> Result<usize> {
        let record = self.sheet.record(index);
        // Nearly every line of a long file is a row that starts as the one above it does.
        if floor == index
            && let Some(row) = self.open().and_then(|draft| draft.last_row)
            && (record.cell(0).is_in_digits()
                || record.cell(0).is_number()
                || !record.follows_gap() && self.sheet.record(row).cell(0).is_word())
        {
            self.add_row(floor, index);
            return Ok(index + 1);
        }
        self.take_with_care(floor, index)
    }

    fn take_with_care(&mut self, floor: usize, index: usize) -> Result<usize> {
        let (sheet, record) = (self.sheet, self.sheet.record(index));
        // A line such as `1, 2, 3` belongs to the header above it, unless the rows count too.
        let numbering = sheet.get(index + 1).filter(|below| {
            floor < index && is_numbering(record) && below.has_number() && !is_numbering(*below)
        });
        let is_sure = |header: &Header| self.can_start(header, record);
        let header = match numbering {
            Some(row) => Header::above(sheet, floor..index + 1, Some(row), is_sure),
            None => Header::above(sheet, floor..index, Some(record), is_sure),
        };

        let open = self.open().filter(|_| header.is_none());
        let current = header
            .as_ref()
            .or(open.and_then(|draft| draft.header.as_ref()));
        let row_above = open.and_then(|draft| Some(sheet.record(draft.last_row?)));
        let shape = RowShape::of(current, row_above);
        // Names that we do not know head the rows below them too, unless those plainly run sideways.
        let is_named = header
            .as_ref()
            .is_some_and(|header| header.names_all(record) && !header.names_an_axis_or_value());
        let is_row =
            shape.fits(record) || is_named && !sideways::starts_with_headings(sheet, index);
        if !is_row {
            let is_under_header =
                current.is_some_and(|header| open.is_some() || header.spans(record));
            if sideways::heads_grid(sheet, index, is_under_header) {
                self.start(Header::of_grid(sheet, index), false);
                return Ok(index + 1);
            }
            let is_first_row = is_under_header && row_above.is_none();
            if let Some(end) =
                sideways::end_of_table(sheet, index, &shape).filter(|_| !is_first_row)
            {
                self.drafts.push(Draft {
                    start: index,
                    is_table: true,
                    is_known: true,
                    sideways_end: Some(end),
                    ..Draft::default()
                });
                return Ok(end);
            }
        } else if !self.is_cropped {
            sideways::refuse_if_both(sheet, index)?;
        }
        let is_in_header = header
            .as_ref()
            .is_some_and(|header| header.lines.end > index);
        if let Some(header) = header {
            self.start(header, is_named);
        }
        if !is_in_header {
            self.add_row(floor, index);
        }
        Ok(index + 1)
    }

    /// Whether `header` is sure enough to end the table above it. A note among rows is not.
    fn can_start(&self, header: &Header, row: Record<'_>) -> bool {
        let Some(open) = self.open() else { return true };
        let first = self.sheet.record(header.lines.start);
        let has_unit = header.headings.iter().any(Heading::has_some_unit);
        match (&open.header, open.is_known) {
            (Some(own), _) if own.is_repeated_by(header, self.sheet) => true,
            _ if first.is_set_as_header() => true,
            // Whatever its words, a note does not have a name for each cell of rows of a new width.
            (Some(own), true)
                if first.follows_gap()
                    && row.len() > own.headings.len()
                    && row.len() == header.headings.len()
                    && header.headings.iter().all(is_name) =>
            {
                true
            }
            (_, true) => {
                is_unmistakable(&header.headings) && (has_unit || !first.marks().is_comment)
            }
            (_, false) => header.is_known() || first.follows_gap(),
        }
    }

    /// Starts a table under `header`, or the next page of the open one.
    fn start(&mut self, header: Header, is_table: bool) {
        let is_next_page = self.open().is_some_and(|open| {
            let is_repeat =
                (open.header.as_ref()).is_some_and(|own| own.is_repeated_by(&header, self.sheet));
            is_repeat && (self.is_cropped || self.has_only_sequel_above(&header, open))
        });
        match self.drafts.last_mut().filter(|_| is_next_page) {
            Some(open) => open.repeats.push(header.lines),
            None => self.drafts.push(Draft {
                start: header.lines.start,
                is_known: header.is_known(),
                is_table: is_table || header.is_known(),
                header: Some(header),
                ..Draft::default()
            }),
        }
    }

    /// Whether the titles above a repeated header let the rows below it be more of the same.
    fn has_only_sequel_above(&self, header: &Header, open: &Draft) -> bool {
        let between = open.last_row.map_or(header.lines.start, |row| row + 1)..header.lines.start;
        // The lines before a gap are notes on the rows above.
        let first_title = self.first_gap(between.start..between.end + 1);
        let mut titles = (self.sheet).records(first_title.unwrap_or(between.start)..between.end);
        titles.all(|title| announces_more_rows(&title.words()))
    }

    #[inline]
    fn add_row(&mut self, floor: usize, index: usize) {
        if (self.drafts.last()).is_none_or(|draft| draft.sideways_end.is_some()) {
            self.start_without_header(floor, index);
        }
        if let Some(draft) = self.drafts.last_mut() {
            (draft.last_row, draft.row_count) = (Some(index), draft.row_count + 1);
            draft.is_table =
                draft.is_table || shows_a_table(self.sheet.record(index), draft.row_count);
        }
    }

    /// Damaged rows above the first numbers of a table with no header must not go unseen.
    fn start_without_header(&mut self, floor: usize, index: usize) {
        let above = self.sheet.records(floor..index).rev();
        let damaged =
            above.take_while(|line| line.cells().any(Cell::is_figure) && !line.marks().is_comment);
        self.drafts.push(Draft {
            start: index - damaged.count(),
            ..Draft::default()
        });
    }

    /// The first of `indices` that has a blank line before it.
    fn first_gap(&self, mut indices: Range<usize>) -> Option<usize> {
        indices.find(|index| self.sheet.record(*index).follows_gap())
    }

    fn finish(mut self, first_column: usize) -> Result<Vec<Table>> {
        self.drafts.retain(|draft| draft.is_table);
        let (mut tables, mut done) = (Vec::new(), 0);
        for (place, draft) in self.drafts.iter().enumerate() {
            let above = done.max(draft.start.saturating_sub(PREFACE_LINES))..draft.start;
            let preface = Vec::from_iter(self.sheet.records(above).map(Record::words));
            if let Some(end) = draft.sideways_end {
                let turned = Arc::new(self.sheet.turned(draft.start..end));
                let lines =
                    self.sheet.record(draft.start).line()..=self.sheet.record(end - 1).line();
                tables.extend(sweep(&turned, 0, true)?.into_iter().map(|table| Table {
                    preface: preface.clone(),
                    lines: lines.clone(),
                    ..table
                }));
                done = end;
                continue;
            }
            let next = (self.drafts.get(place + 1)).map_or(self.sheet.len(), |next| next.start);
            done = self.end_of_notes(draft, next);
            tables.push(self.table(draft, done, preface, first_column));
        }
        Ok(tables)
    }

    /// Where the text below a table ends that belongs to it: at the first gap after its last figure.
    fn end_of_notes(&self, draft: &Draft, next: usize) -> usize {
        let may_be_row = |index: &usize| {
            let mut cells = self.sheet.record(*index).cells();
            cells.any(|cell| cell.is_figure() || is_like_a_row(&cell.text()))
        };
        let last_header = draft
            .repeats
            .last()
            .or(draft.header.as_ref().map(|header| &header.lines));
        let body = last_header.map_or(draft.start, |lines| lines.end);
        let after_rows = (body..next).rfind(may_be_row).map_or(body, |last| last + 1);
        self.first_gap(after_rows..next).unwrap_or(next)
    }

    fn table(&self, draft: &Draft, end: usize, preface: Vec<String>, first_column: usize) -> Table {
        let (sheet, header) = (self.sheet, draft.header.as_ref());
        let body = header.map_or(draft.start, |header| header.lines.end);
        let starts = [body]
            .into_iter()
            .chain(draft.repeats.iter().map(|lines| lines.end));
        let ends = draft.repeats.iter().map(|lines| lines.start).chain([end]);
        let line = |index: usize| sheet.record(index).line();
        Table {
            sheet: Arc::clone(sheet),
            headings: match header {
                Some(header) => header.headings.clone(),
                None => vec![Heading::default(); width(sheet, body..end)],
            },
            header_line: header.map(|header| line(header.lines.end - 1)),
            preface,
            lines: line(draft.start)..=line(draft.last_row.unwrap_or(draft.start)),
            pages: starts.zip(ends).map(|(start, end)| start..end).collect(),
            row_count: draft.row_count,
            first_column,
            panel_offsets: Vec::new(),
        }
    }
}

/// Whether a line that no known header claims is more than a setting, such as `Year: 2020`.
fn shows_a_table(record: Record<'_>, row_count: usize) -> bool {
    let is_setting = record.cell(0).text().ends_with(':');
    let (numbers, cells) = (record.numeric().count(), record.filled().count());
    !is_setting && (numbers > 1 || numbers == cells || row_count > 1)
}

/// The number of columns of a table with no header.
fn width(sheet: &Sheet, rows: Range<usize>) -> usize {
    let mut widths = (sheet.records(rows))
        .filter(|row| row.has_number())
        .map(Record::len);
    // An extra comma may be a decimal mark, and must not widen the table.
    let width = match sheet.separator() {
        Some(Separator::Commas) => widths.next(),
        _ => widths.max(),
    };
    width.unwrap_or(0)
}

/// Whether a title has no words, as a page number, or speaks of a further page or run.
fn announces_more_rows(line: &str) -> bool {
    let mut words = line.split(|c: char| !c.is_alphabetic());
    let mut title = Heading::parse(line);
    // In a caption, this word does not mean that the values were looked up.
    title.words.retain(|word| word != "table");
    words.all(|word| word.chars().count() < 3)
        || title.mentions(SEQUELS) && !is_not_measured(&title)
}
