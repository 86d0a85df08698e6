//! The report of a suite: a table of all subjects, and then each of them.

use super::report::{Member, SuiteReport};
use crate::conform::ConformReport;
use crate::conform::document::{add_cases, add_crash, add_details, add_method, marked_code, plots};
use crate::conform::job::JobOutcome;
use crate::conform::sample::EXACT;
use crate::notes::Note;
use crate::report::document::{Document, ShownCell, ShownTable, Tone};
use crate::report::task_result::{Detail, TaskResult};
use crate::text::{counted, significant};

impl TaskResult for SuiteReport {
    const COMMAND: &'static str = "conform";

    fn passed(&self) -> bool {
        Self::passed(self)
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn withhold_advice(&mut self) {
        for member in &mut self.subjects {
            member.outcome.withhold_advice();
        }
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document = Document::new(&self.name);
        let passes = self.subjects.iter().filter(|member| member.passed).count();
        let subjects = counted(self.subjects.len(), "subject");
        document.verdict(self.passed(), format!("{passes} of {subjects} passed."));
        document.table(overview(&self.subjects, detail));
        for member in &self.subjects {
            add_member(&mut document, member, detail);
        }
        if detail == Detail::Full {
            add_method(&mut document);
        }
        document
    }
}

fn overview(members: &[Member], detail: Detail) -> ShownTable {
    ShownTable::over(members)
        .text("Subject", |member| member.name.clone())
        .text("Model", |member| member.outcome.model_id().to_owned())
        .text("Result", |member| match member.outcome {
            JobOutcome::Graded(_) => ShownCell::verdict(member.passed),
            JobOutcome::NotRun(_) => ShownCell::toned("not run", Tone::Bad),
        })
        .text("Grade", |member| if_graded(member, grades))
        .number("Largest deviation / (mN/m)", |member| {
            if_graded(member, largest_deviation)
        })
        .when(detail == Detail::Full)
        .text("Findings", |member| if_graded(member, codes))
        .when(detail == Detail::Full)
        .build()
}

fn if_graded(member: &Member, text: fn(&ConformReport) -> String) -> String {
    member.outcome.report().map(text).unwrap_or_default()
}

fn grades(report: &ConformReport) -> String {
    match report.grade_as_allowed {
        Some(allowed) => format!("{}; {allowed} as allowed", report.grade),
        None => report.grade.to_string(),
    }
}

fn largest_deviation(report: &ConformReport) -> String {
    (report.max_abs).map_or("–".to_owned(), |largest| significant(largest, 2))
}

fn codes(report: &ConformReport) -> String {
    let mut codes: Vec<String> = report.findings.iter().map(marked_code).collect();
    codes.dedup();
    codes.join(", ")
}

fn add_member(document: &mut Document, member: &Member, detail: Detail) {
    let is_shown = detail == Detail::Full || !member.passed;
    if is_shown {
        document.heading(&member.name);
        if let Some(note) = &member.note {
            document.paragraph(note);
        }
    }
    let report = match &member.outcome {
        JobOutcome::Graded(report) => report,
        JobOutcome::NotRun(not_run) => return add_crash(document, &member.name, not_run),
    };
    add_cases(document, &member.name, report);
    if is_shown {
        document.paragraph(report.summary());
        add_details(document, report);
    }
    // Of an exact subject there is only rounding noise to draw.
    if detail == Detail::Full && report.max_abs > Some(EXACT) {
        for mut figure in plots::figures(report) {
            figure.name = format!("{} {}", member.name, figure.name);
            document.figure(figure);
        }
    }
}
