//! The report of `audit`.

use itertools::Itertools;

use super::finding::AuditFinding;
use super::part::TablePart;
use super::plots;
use super::report::{Audit, AuditVerdict, describe_lines};
use super::role::AuditRole;
use super::summary::{ColumnSummary, TableSummary};
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Case, CaseResult, Document, ShownCell, ShownTable, Tone};
use crate::report::parts;
use crate::report::task_result::{Detail, TaskResult};
use crate::text::counted;

/// With more unchecked columns than this, their headings would crowd the sentence that lists them.
const MAX_HEADINGS_LISTED: usize = 4;

const METHOD: [&str; 5] = [
    "Only the model's equation and the table itself are used, and no other copy of the table.",
    "A calculated σ must equal the equation to half of its last digit, in range or not. A cell with \
     fewer digits than its column is held to those of the column. A difference must equal that of \
     the equation and the recommended σ in the same way.",
    "The rows that the equation confirms give the order and the step of the table. A damaged row is \
     placed by its temperature, its σ, its difference and the gap that it stands in; two of these \
     must agree.",
    "A repair is suggested only where the rest of the table determines it. Where either of two cells \
     could be wrong, both are named, and nothing is suggested.",
    "Errors that cancel cannot be seen, nor can rows that are missing from either end of a table.",
];

impl TaskResult for Audit {
    const COMMAND: &'static str = "audit";

    fn passed(&self) -> bool {
        self.verdict() == AuditVerdict::Clean
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document =
            Document::new(format!("Audit of {} against {}", self.file, self.model_id));
        document.verdict(self.passed(), headline(self));
        add_findings(&mut document, &self.findings, findings_shown(self, detail));
        add_cases(&mut document, self);
        let shown = tables_shown(detail);
        for table in self.tables.iter().take(shown) {
            add_coverage(&mut document, table, detail);
        }
        if self.tables.len() > shown {
            let tables = self.tables.len();
            document.paragraph(format!(
                "These are the first {shown} of {tables} tables; --format json describes them all."
            ));
        }
        for (part, lines) in self.skipped.iter().filter(|(_, lines)| !lines.is_empty()) {
            let lines = describe_lines(lines);
            document.paragraph(part.before(&format!("Not read as rows: {lines}.")));
        }
        if detail == Detail::Full {
            add_plots(&mut document, self);
            add_method(&mut document, self);
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        csv_over(&self.findings)
            .column("line", |finding| finding.line as u32)
            .column("column", |finding| columns(finding))
            .column("found", |finding| finding.found.as_deref().unwrap_or(""))
            .column("suggested", |finding| {
                finding.suggested.as_deref().unwrap_or("")
            })
            .column("message", |finding| finding.message.as_str())
            .column("file", |finding| finding.part.file.as_deref().unwrap_or(""))
            .when(self.is_folder)
            .column("sheet", |finding| {
                finding.part.sheet.as_deref().unwrap_or("")
            })
            .when(
                self.findings
                    .iter()
                    .any(|finding| finding.part.sheet.is_some()),
            )
            .finish()
    }
}

fn findings_shown(audit: &Audit, detail: Detail) -> usize {
    match detail {
        Detail::Full => 5000,
        // In a table of some other equation, one fault is like the next.
        Detail::Summary if audit.tables.iter().all(|table| !table.follows_equation) => 5,
        Detail::Summary => 40,
    }
}

fn tables_shown(detail: Detail) -> usize {
    match detail {
        Detail::Full => 200,
        Detail::Summary => 10,
    }
}

fn headline(audit: &Audit) -> String {
    let rows = counted(audit.tables.iter().map(|table| table.rows).sum(), "row");
    let cells = counted(audit.cells_checked, "cell");
    let scope = format!("{cells} in {rows} checked against {}", audit.model_id);
    match audit.verdict() {
        AuditVerdict::Clean => format!("No fault found; {scope}."),
        AuditVerdict::NothingChecked => {
            format!("No cell of {rows} could be checked to its digits.")
        }
        AuditVerdict::TableUnchecked => {
            let unchecked = audit.tables.iter().filter(|t| t.cells_checked() == 0);
            let tables = counted(unchecked.count(), "table");
            format!("In {tables}, no cell could be checked to its digits; {scope}.")
        }
        AuditVerdict::Faults => {
            let faults = counted(audit.findings.len(), "fault");
            let lines = counted(findings_by_line(audit).count(), "line");
            format!("{faults} on {lines}; {scope}.")
        }
    }
}

fn findings_by_line(audit: &Audit) -> impl Iterator<Item = &[AuditFinding]> {
    audit
        .findings
        .chunk_by(|a, b| a.line == b.line && a.part == b.part)
}

/// "2", or "2 or 5".
fn columns(finding: &AuditFinding) -> String {
    finding.columns.iter().join(" or ")
}

fn add_findings(document: &mut Document, findings: &[AuditFinding], limit: usize) {
    if findings.is_empty() {
        return;
    }
    document.table(
        ShownTable::over(findings.iter().take(limit))
            .text("In", |finding| finding.part.name())
            .when(
                findings
                    .iter()
                    .any(|finding| finding.part != TablePart::default()),
            )
            .number("Line", |finding| finding.line.to_string())
            .text("Found", |finding| {
                cell_text(finding, &finding.found, Tone::Bad)
            })
            .text("Repair", |finding| {
                cell_text(finding, &finding.suggested, Tone::Good)
            })
            .text("Fault", |finding| finding.message.clone())
            .build(),
    );
    if findings.len() > limit {
        document.paragraph(format!(
            "These are the first {limit}; --format csv or json gives them all."
        ));
    }
}

/// Only the text of a faulty cell is shown. A whole line would crowd out the fault.
fn cell_text(finding: &AuditFinding, text: &Option<String>, tone: Tone) -> ShownCell {
    let shown = text.as_deref().filter(|_| !finding.columns.is_empty());
    ShownCell::toned(shown.unwrap_or_default(), tone)
}

fn add_cases(document: &mut Document, audit: &Audit) {
    for findings in findings_by_line(audit) {
        let messages = findings.iter().map(|finding| finding.message.clone());
        document.cases.push(Case {
            suite: audit.file.clone(),
            name: findings[0]
                .part
                .before(&format!("line {}", findings[0].line)),
            result: CaseResult::Failed(messages.collect()),
        });
    }
}

fn add_coverage(document: &mut Document, table: &TableSummary, detail: Detail) {
    let order = match (&table.step, table.ordered) {
        (Some(step), true) => format!("mostly {step} apart"),
        (None, true) => {
            "in order, but the correct ones have no regular step that would show a missing one"
                .to_owned()
        }
        (_, false) => "whose order is not checked".to_owned(),
    };
    let lines = match (table.first_line, table.last_line) {
        (first, last) if first == last => format!("Line {first}"),
        (first, last) => format!("Lines {first} to {last}"),
    };
    let direction = if table.sideways {
        ", read sideways"
    } else {
        ""
    };
    document.paragraph(table.part.before(&format!(
        "{lines}{direction}: {}, {order}. {}",
        counted(table.rows, "row"),
        unchecked_columns(table)
    )));
    if detail == Detail::Full {
        document.table(
            ShownTable::over(&table.columns)
                .number(if table.sideways { "Line" } else { "Column" }, |column| {
                    column.column.to_string()
                })
                .text("Heading", |column| column.heading.clone())
                .text("Read as", |column| column.role.describe())
                .text("Unit", |column| column.unit.clone().unwrap_or_default())
                .number("Cells checked", |column| column.cells.to_string())
                .build(),
        );
    }
}

fn unchecked_columns(table: &TableSummary) -> String {
    let (columns, word) = (
        &table.columns,
        if table.sideways { "line" } else { "column" },
    );
    let unchecked: Vec<&ColumnSummary> = columns.iter().filter(|column| !column.checked).collect();
    let are_many = unchecked.len() > MAX_HEADINGS_LISTED;
    let names = unchecked.iter().map(|column| match column.role {
        AuditRole::Other if are_many || column.heading.is_empty() => column.column.to_string(),
        AuditRole::Other => format!("{} ({})", column.column, column.heading),
        role => format!("{} ({})", column.column, role.describe()),
    });
    let names = names.collect::<Vec<_>>().join(", ");
    match unchecked.len() {
        0 => format!("Every {word} was checked."),
        1 => format!("There was no means to check {word} {names}."),
        _ => format!("There was no means to check {word}s {names}."),
    }
}

fn add_plots(document: &mut Document, audit: &Audit) {
    let figures = plots::figures(audit);
    if !figures.is_empty() {
        document.heading("Plots");
    }
    for figure in figures {
        document.figure(figure);
    }
}

fn add_method(document: &mut Document, audit: &Audit) {
    let mut facts = Vec::new();
    for file in &audit.files {
        facts.push(("File", file.name.clone()));
        facts.extend(file.sha256.clone().map(|hash| ("SHA-256", hash)));
    }
    let flags = audit
        .options
        .given
        .to_flags()
        .without(&["model"])
        .to_string();
    if !flags.is_empty() {
        facts.push(("Options", flags));
    }
    document.heading("Method");
    document.facts(facts);
    document.bullets(METHOD);
    document.heading("Model");
    document.facts(parts::model_facts(&audit.model));
    document.paragraph(parts::colophon());
}
