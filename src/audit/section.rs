//! Audits the tables of one sheet or document, and accounts for the lines that are in none.

use super::advice::advice;
use super::finding::Finding;
use super::input::Section;
use super::judge::judge;
use super::layout;
use super::options::Options;
use super::report::{Part, describe_lines};
use super::summary::TableSummary;
use super::text::Line;
use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::notes::Notes;

pub enum Outcome {
    Audited(Audited),
    /// Why it has no table of σ. That is an error only if no other sheet has one.
    NoTable(Error),
}

#[derive(Default)]
pub struct Audited {
    pub findings: Vec<Finding>,
    pub tables: Vec<TableSummary>,
    pub skipped_lines: Vec<usize>,
    pub warnings: Notes,
}

/// `part` says where the section is, for its findings and tables.
pub fn audit_section(
    section: Section<'_>,
    part: &Part,
    model: &Model,
    options: &Options,
    catalogue: &Catalogue,
) -> Result<Outcome> {
    let found = layout::tables(&section.blocks, model, options)?;
    if let Some(error) = found.no_table {
        return Ok(Outcome::NoTable(error));
    }
    drop(section.blocks);
    let mut audited = Audited {
        warnings: section.warnings,
        ..Audited::default()
    };
    audited.warnings.extend(found.warnings);
    for table in &found.tables {
        let judgement = judge(table, !options.irregular);
        (audited.warnings).extend(advice(table, &judgement, options, catalogue));
        (audited.tables).push(TableSummary::new(table, &judgement, part));
        let findings = judgement.findings.into_iter();
        (audited.findings).extend(findings.map(|finding| finding.placed(table, part)));
    }
    (audited.findings).sort_by_key(|finding| (finding.line, finding.columns.first().copied()));
    audited.account_for(&section.prose, found.other_lines);
    audited.warn_of_hidden(section.hidden);
    Ok(Outcome::Audited(audited))
}

impl Audited {
    /// Lists the lines of prose that touch a table, and the `other_lines` of numbers that are in
    /// none. Those that may have been rows get a warning.
    fn account_for(&mut self, prose: &[Line<'_>], mut other_lines: Vec<usize>) {
        let mut doubtful = Vec::new();
        for line in prose {
            if self.is_within(1, line.number) {
                self.skipped_lines.push(line.number);
                doubtful.extend(line.may_have_been_row().then_some(line.number));
            }
        }
        for (lines, what) in [
            (&mut doubtful, "read as text, and not as a row"),
            (
                &mut other_lines,
                "not audited, since no σ is found among the numbers there",
            ),
        ] {
            in_order(lines);
            if !lines.is_empty() {
                (self.warnings).push(format!("{}: {what}", describe_lines(lines)));
            }
        }
        self.skipped_lines.extend(other_lines);
        in_order(&mut self.skipped_lines);
    }

    fn warn_of_hidden(&mut self, mut hidden: Vec<usize>) {
        hidden.retain(|line| self.is_within(0, *line));
        in_order(&mut hidden);
        if !hidden.is_empty() {
            let lines = describe_lines(&hidden);
            (self.warnings).push(format!(
                "{lines}: hidden from view, and audited all the same"
            ));
        }
    }

    /// Whether `line` is in one of the tables, or at most `distance` lines from it.
    fn is_within(&self, distance: usize, line: usize) -> bool {
        let started = (self.tables).partition_point(|table| table.first_line <= line + distance);
        let last = self.tables[..started].last();
        last.is_some_and(|table| line <= table.last_line + distance)
    }
}

fn in_order(lines: &mut Vec<usize>) {
    lines.sort_unstable();
    lines.dedup();
}
