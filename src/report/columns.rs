//! Tables and CSV files, declared one column at a time.
//!
//! A [`ShownColumn`] keeps a title beside the value under it and the condition for showing it, so the
//! three cannot fall out of step:
//!
//! ```text
//! ShownTable::over(&sets)
//!     .text("Set", |set| set.name.clone())
//!     .number("Year", |set| set.year.to_string()).when(has_years)
//!     .build()
//! ```

use std::io::{self, Write};

use rayon::prelude::*;

use super::csv::{Field, push_row};
use super::document::{ColumnTitle, ContentKind, ShownCell, ShownTable};

/// The rows of a CSV file that one thread formats at a time. Fewer than this start no thread.
const BLOCK: usize = 1024;
/// The blocks that are in memory together.
const WAVE: usize = 16;
/// The units of all results, as they end a title.
const UNITS: [&str; 4] = [" (K)", " (s)", " (g/kg)", " (mN/m)"];

/// A column over rows of type `Row`, whose cells are of type `Value`.
struct ShownColumn<'a, Row, Value> {
    heading: ColumnTitle,
    value: Box<dyn Fn(&Row) -> Value + Sync + 'a>,
}

/// Rows, and the columns to show of them.
pub struct ShownColumns<'a, Rows: Iterator, Value> {
    rows: Rows,
    columns: Vec<ShownColumn<'a, Rows::Item, Value>>,
}

impl<'a, Rows: Iterator, Value> ShownColumns<'a, Rows, Value> {
    fn new(rows: Rows) -> Self {
        Self {
            rows,
            columns: Vec::new(),
        }
    }

    /// Leaves out the column that was just added, unless `condition` holds. Call it once at most
    /// for a column.
    pub fn when(mut self, condition: bool) -> Self {
        if !condition {
            self.columns.pop();
        }
        self
    }

    fn add<V: Into<Value>>(
        mut self,
        title: impl Into<String>,
        content: ContentKind,
        value: impl Fn(&Rows::Item) -> V + Sync + 'a,
    ) -> Self {
        self.columns.push(ShownColumn {
            heading: ColumnTitle {
                title: title.into(),
                content,
            },
            value: Box::new(move |row| value(row).into()),
        });
        self
    }
}

impl ShownTable {
    /// Starts a table with one row for each of `rows`.
    pub fn over<'a, Rows: IntoIterator>(rows: Rows) -> ShownColumns<'a, Rows::IntoIter, ShownCell> {
        ShownColumns::new(rows.into_iter())
    }
}

impl<'a, Rows: Iterator> ShownColumns<'a, Rows, ShownCell> {
    /// Adds a column that is aligned to the left.
    pub fn text<V: Into<ShownCell>>(
        self,
        title: impl Into<String>,
        value: impl Fn(&Rows::Item) -> V + Sync + 'a,
    ) -> Self {
        self.add(title, ContentKind::Text, value)
    }

    /// Adds a column of ids, which the terminal never breaks over lines.
    pub fn name<V: Into<ShownCell>>(
        self,
        title: impl Into<String>,
        value: impl Fn(&Rows::Item) -> V + Sync + 'a,
    ) -> Self {
        self.add(title, ContentKind::Name, value)
    }

    /// Adds a column that is aligned to the right.
    pub fn number<V: Into<ShownCell>>(
        self,
        title: impl Into<String>,
        value: impl Fn(&Rows::Item) -> V + Sync + 'a,
    ) -> Self {
        self.add(title, ContentKind::Number, value)
    }

    pub fn build(self) -> ShownTable {
        let mut rows = Vec::new();
        for row in self.rows {
            rows.push(
                self.columns
                    .iter()
                    .map(|column| (column.value)(&row))
                    .collect(),
            );
        }
        let columns = self.columns.into_iter().map(|column| column.heading);
        ShownTable {
            columns: columns.collect(),
            rows,
        }
    }
}

/// Starts a CSV file with one line for each of `rows`.
pub fn csv_over<'a, Rows: IntoIterator>(rows: Rows) -> ShownColumns<'a, Rows::IntoIter, Field<'a>> {
    ShownColumns::new(rows.into_iter())
}

impl<'a, Rows: Iterator> ShownColumns<'a, Rows, Field<'a>> {
    pub fn column<V: Into<Field<'a>>>(
        self,
        title: impl Into<String>,
        value: impl Fn(&Rows::Item) -> V + Sync + 'a,
    ) -> Self {
        self.add(title, ContentKind::Text, value)
    }

    pub fn finish(self) -> Option<Box<dyn RowSet<'a> + 'a>>
    where
        Rows: Iterator<Item: Sync> + 'a,
    {
        Some(Box::new(self))
    }
}

/// The rows of a result, whatever their type.
pub trait RowSet<'a> {
    /// Writes the header and then each row, in order, without holding them all.
    fn write_csv(self: Box<Self>, out: &mut dyn Write) -> io::Result<()>;

    /// Each column, under its title without the unit.
    fn into_columns(self: Box<Self>) -> Vec<(String, Vec<Field<'a>>)>;
}

impl<'a, Rows: Iterator<Item: Sync>> RowSet<'a> for ShownColumns<'a, Rows, Field<'a>> {
    fn into_columns(self: Box<Self>) -> Vec<(String, Vec<Field<'a>>)> {
        let mut filled = Vec::from_iter(self.columns.iter().map(|column| {
            let title = &column.heading.title;
            let bare = UNITS.iter().find_map(|unit| title.strip_suffix(unit));
            (bare.unwrap_or(title).to_owned(), Vec::new())
        }));
        for row in self.rows {
            for (column, (_, fields)) in self.columns.iter().zip(&mut filled) {
                fields.push((column.value)(&row));
            }
        }
        filled
    }

    fn write_csv(mut self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        let columns = &self.columns;
        let mut text = Vec::new();
        push_row(
            &mut text,
            columns.iter().map(|column| &*column.heading.title),
        );
        let mut rows = Vec::from_iter(self.rows.by_ref().take(BLOCK));
        push_rows(&mut text, columns, &rows);
        out.write_all(&text)?;

        // While one wave of blocks is formatted, the one before is written and the next is taken.
        let (mut formatted, mut ready) = (vec![Vec::new(); WAVE], vec![Vec::new(); WAVE]);
        let mut next = Vec::from_iter(self.rows.by_ref().take(WAVE * BLOCK));
        while !next.is_empty() {
            std::mem::swap(&mut rows, &mut next);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| {
                    let blocks = formatted.par_iter_mut().zip(rows.par_chunks(BLOCK));
                    blocks.for_each(|(text, block)| push_rows(text, columns, block));
                });
                next.clear();
                next.extend(self.rows.by_ref().take(WAVE * BLOCK));
                write_and_clear(out, &mut ready)
            })?;
            std::mem::swap(&mut formatted, &mut ready);
        }
        write_and_clear(out, &mut ready)
    }
}

fn push_rows<'a, Row>(
    text: &mut Vec<u8>,
    columns: &[ShownColumn<'a, Row, Field<'a>>],
    rows: &[Row],
) {
    // Neighbouring threads must not write to one line of the cache, as the lengths of their texts would.
    let mut own = std::mem::take(text);
    for row in rows {
        push_row(&mut own, columns.iter().map(|column| (column.value)(row)));
    }
    *text = own;
}

fn write_and_clear(out: &mut dyn Write, blocks: &mut [Vec<u8>]) -> io::Result<()> {
    for block in blocks {
        out.write_all(block)?;
        block.clear();
    }
    Ok(())
}
