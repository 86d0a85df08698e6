//! Where a report shows the columns of text, such as the operator and the instrument.
//!
//! One that is the same in every row is stated once. Of the others, as many as fit stand in the
//! table of the rows, and the rest get a table of their own, so that no page is too narrow.

use itertools::Itertools;

use crate::measurements::{Measurements, TextColumn};
use crate::report::document::{Document, ShownTable};
use crate::report::parts::brief;
use crate::text::shortened;

/// The characters that the table of the rows has room for on A4, beside its numbers.
const ROOM_IN_ROWS: usize = 14;
/// The most columns of text in a table of their own.
const COLUMNS_PER_TABLE: usize = 4;
/// In characters. A remark is cut off after this, and only JSON and CSV have all of it.
const LONGEST_TEXT: usize = 400;

#[derive(Default)]
pub struct Labels<'d> {
    /// Headings and their one value.
    pub constant: Vec<(String, String)>,
    pub in_rows: Vec<&'d TextColumn>,
    apart: Vec<&'d TextColumn>,
}

impl<'d> Labels<'d> {
    /// `listed` are the indices of the rows that the report shows.
    pub fn arrange(data: &'d Measurements, listed: &[usize]) -> Self {
        let (mut labels, mut room) = (Self::default(), ROOM_IN_ROWS);
        for column in &data.labels {
            if (0..data.len()).all(|index| column.get(index) == column.get(0)) {
                let value = column.get(0).map(|text| shortened(text, LONGEST_TEXT));
                labels
                    .constant
                    .extend(value.map(|value| (brief(&column.heading), value)));
                continue;
            }
            let texts = listed.iter().filter_map(|index| column.get(*index));
            let widths = texts
                .chain([column.heading.as_str()])
                .map(|text| text.chars().count());
            match room.checked_sub(widths.max().unwrap_or(0)) {
                Some(left) => {
                    room = left;
                    labels.in_rows.push(column);
                }
                None => labels.apart.push(column),
            }
        }
        labels
    }

    /// Neighbouring rows with the same texts share a line.
    pub fn add_tables(&self, document: &mut Document, data: &Measurements, listed: &[usize]) {
        for columns in self.apart.chunks(COLUMNS_PER_TABLE) {
            let runs = listed
                .chunk_by(|&a, &b| {
                    a + 1 == b
                        && data.row(a).file == data.row(b).file
                        && columns.iter().all(|column| column.get(a) == column.get(b))
                })
                .filter(|run| columns.iter().any(|column| column.get(run[0]).is_some()));
            let mut table = ShownTable::over(runs)
                .text("File", |run| {
                    brief(&data.files[data.row(run[0]).file as usize].name)
                })
                .when(data.files.len() > 1)
                .number("Lines", |run| lines(data, run));
            for column in columns {
                table = table.text(brief(&column.heading), |run| {
                    shortened(column.get(run[0]).unwrap_or_default(), LONGEST_TEXT)
                });
            }
            document.table(table.build());
        }
    }
}

/// "4", or "4–6".
fn lines(data: &Measurements, run: &[usize]) -> String {
    let ends = [run[0], run[run.len() - 1]].map(|index| data.row(index).line);
    ends.iter().dedup().join("–")
}
