//! One fault in a table.

use serde::Serialize;

use super::part::TablePart;
use super::table::{AuditRow, AuditTable};
use crate::text::{first_few, shortened};

/// A message quotes at most this many characters of the file.
const MAX_QUOTED: usize = 200;
/// A message names at most this many suspect cells.
const MAX_NAMED: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FaultCode {
    WrongCell,
    UnreadableCell,
    MissingCell,
    /// Several cells contradict each other, and the table does not say which is wrong.
    Ambiguous,
    WrongHeading,
    DuplicateRow,
    MissingRow,
    SplitRow,
    OutOfOrder,
    /// A line among the rows that cannot be read as one.
    MalformedRow,
}

#[derive(Clone, Debug, Serialize)]
pub struct AuditFinding {
    #[serde(flatten)]
    pub part: TablePart,
    pub code: FaultCode,
    pub line: usize,
    /// From 1. None if the fault is the row's, or may be in any of several `columns`.
    pub column: Option<usize>,
    pub columns: Vec<usize>,
    /// The text as it stands in the file.
    pub found: Option<String>,
    /// What should stand in its place, if the table determines that.
    pub suggested: Option<String>,
    pub message: String,
}

impl AuditFinding {
    pub fn of_row(code: FaultCode, row: &AuditRow<'_>, message: impl Into<String>) -> Self {
        Self {
            part: TablePart::default(),
            code,
            line: row.number(),
            column: None,
            columns: Vec::new(),
            found: Some(excerpt(&row.record.text())),
            suggested: None,
            message: message.into(),
        }
    }

    /// Rows are missing before `row`, which is not at fault itself.
    pub fn missing_before(row: &AuditRow<'_>, message: String) -> Self {
        Self {
            found: None,
            ..Self::of_row(FaultCode::MissingRow, row, message)
        }
    }

    /// The message names the cell, says so if it is empty or not a number, and ends with `fault`.
    pub fn of_cell(table: &AuditTable<'_>, row: &AuditRow<'_>, column: usize, fault: &str) -> Self {
        let (cell, own) = (&row.cells[column], &table.columns[column]);
        let (code, state) = match cell.reading {
            Some(_) => (FaultCode::WrongCell, ""),
            None if cell.is_blank() => (FaultCode::MissingCell, " is missing"),
            None => (FaultCode::UnreadableCell, " is not a number"),
        };
        let link = if state.is_empty() || fault.is_empty() {
            " "
        } else {
            ", and "
        };
        Self {
            column: Some(own.number),
            columns: vec![own.number],
            found: Some(excerpt(&cell.text)),
            ..Self::of_row(
                code,
                row,
                format!("{}{state}{link}{fault}", table.describe_column(column)).trim_end(),
            )
        }
    }

    /// One of the `columns` is at fault, or more than one.
    pub fn of_either(
        table: &AuditTable<'_>,
        row: &AuditRow<'_>,
        columns: &[usize],
        reason: &str,
    ) -> Self {
        let names = columns.iter().map(|c| table.describe_column(*c));
        let names = first_few(names, MAX_NAMED, |_| "another cell".to_owned());
        let texts: Vec<&str> = columns.iter().map(|c| &*row.cells[*c].text).collect();
        Self {
            columns: columns.iter().map(|c| table.columns[*c].number).collect(),
            found: Some(excerpt(&texts.join(" / "))),
            ..Self::of_row(
                FaultCode::Ambiguous,
                row,
                format!("{} is wrong: {reason}", names.join(" or ")),
            )
        }
    }

    /// The finding as it stands in the file. In a table that runs sideways, a row is a column there.
    pub fn placed(mut self, table: &AuditTable<'_>, part: &TablePart) -> Self {
        self.part = part.clone();
        if table.is_turned {
            let column = self.line;
            self.line = (self.columns.first().copied()).unwrap_or(table.columns[0].number);
            (self.column, self.columns) = (Some(column), vec![column]);
            self.message = format!("in column {column}, {}", self.message);
        }
        self
    }

    /// Nothing is suggested for a row whose cells may have slipped.
    pub fn suggest(self, row: &AuditRow<'_>, suggested: Option<String>) -> Self {
        let suggested = suggested.filter(|_| !row.is_doubtful);
        Self { suggested, ..self }
    }
}

/// `text` on one line, and no longer than a message can bear.
pub fn excerpt(text: &str) -> String {
    shortened(&text.trim().replace('\t', " "), MAX_QUOTED)
}
