//! The result of `audit`, and its verdict.

use serde::Serialize;

use super::finding::AuditFinding;
use super::options::AuditOptions;
use super::part::TablePart;
use super::role::AuditRole;
use super::summary::TableSummary;
use crate::measurements::ColumnRecord;
use crate::model::Model;
use crate::notes::Notes;
use crate::table::Origin;
use crate::text::first_few;

/// A message lists at most this many runs of lines.
const MAX_LISTED: usize = 20;

#[derive(Debug, Serialize)]
pub struct Audit {
    /// The name of the file or the folder.
    pub(super) file: String,
    pub(super) sha256: Option<String>,
    #[serde(rename = "model")]
    pub(super) model_id: String,
    pub(super) cells_checked: usize,
    pub(crate) findings: Vec<AuditFinding>,
    pub(super) tables: Vec<TableSummary>,
    /// Lines that were not read as rows, though they are in a table, touch one, or hold numbers.
    /// Those of a folder are under `files`.
    pub(super) skipped_lines: Vec<usize>,
    pub(super) files: Vec<FileSummary>,
    /// The skipped lines of each sheet or document.
    #[serde(skip)]
    pub(super) skipped: Vec<(TablePart, Vec<usize>)>,
    #[serde(skip)]
    pub(super) is_folder: bool,
    #[serde(skip)]
    pub(super) model: Model,
    #[serde(skip)]
    pub(super) options: AuditOptions,
    #[serde(skip)]
    pub(super) warnings: Notes,
}

#[derive(Debug, Serialize)]
pub struct FileSummary {
    pub name: String,
    pub sha256: Option<String>,
    /// Those of each of its tables, in turn.
    pub columns: Vec<ColumnRecord>,
    pub skipped_lines: Vec<usize>,
}

impl FileSummary {
    pub fn new(origin: &Origin, tables: &[TableSummary], skipped_lines: Vec<usize>) -> Self {
        let columns = tables.iter().flat_map(|table| &table.columns);
        let records = columns.map(|column| ColumnRecord {
            number: column.position,
            heading: column.heading.clone(),
            role: (column.role != AuditRole::Other).then(|| column.role.to_string()),
            unit: column.unit.clone(),
        });
        Self {
            name: origin.name.clone(),
            sha256: origin.sha256.clone(),
            columns: records.collect(),
            skipped_lines,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AuditVerdict {
    /// Every table had something to check, and no fault was found. Only this passes.
    Clean,
    Faults,
    NothingChecked,
    /// Some tables are clean, but another had nothing to check.
    TableUnchecked,
}

impl Audit {
    /// An audit of nothing yet.
    pub(super) fn new(model: Model, options: AuditOptions) -> Self {
        Self {
            file: String::new(),
            sha256: None,
            model_id: model.id.clone(),
            cells_checked: 0,
            findings: Vec::new(),
            tables: Vec::new(),
            skipped_lines: Vec::new(),
            files: Vec::new(),
            skipped: Vec::new(),
            is_folder: false,
            warnings: model.warnings.iter().collect(),
            model,
            options,
        }
    }

    pub(super) fn verdict(&self) -> AuditVerdict {
        if !self.findings.is_empty() {
            AuditVerdict::Faults
        } else if self.cells_checked == 0 {
            AuditVerdict::NothingChecked
        } else if self.tables.iter().any(|table| table.cells_checked() == 0) {
            AuditVerdict::TableUnchecked
        } else {
            AuditVerdict::Clean
        }
    }
}

/// "lines 3, 7–9", for lines in order.
pub fn describe_lines(lines: &[usize]) -> String {
    let runs = lines.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    });
    let listed = first_few(runs, MAX_LISTED, |_| "…".to_owned());
    let noun = if lines.len() == 1 { "line" } else { "lines" };
    format!("{noun} {}", listed.join(", "))
}
