//! `audit`: finds the copying errors in a table of a model's values, from its equation alone.
//!
//! The work has three steps:
//!
//! 1. [`input`] finds the tables of each file, as for any other command.
//! 2. [`layout`] makes a [`table::AuditTable`] of each that holds σ, with a role and a unit for every
//!    column. It keeps damaged cells, because they are what we are looking for.
//! 3. [`judge`] compares each table with the equation, and gives a finding for each fault.
//!
//! The result is an [`Audit`].

mod advice;
mod cells;
mod digits;
mod document;
mod equation;
mod finding;
mod input;
mod judge;
mod layout;
mod notes;
mod options;
mod part;
mod place;
mod plots;
mod report;
mod role;
mod summary;
mod table;
mod tally;

pub use options::AuditOptions;
pub use report::Audit;

use itertools::Itertools;

use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::measurements::{ReadingNote, checked_salinity, default_model};
use crate::notes::Note;
use crate::report::Report;
use crate::table::{Source, no_data_in_folder};
use input::AuditFile;
use layout::FoundPages;
use notes::AuditNote;
use part::TablePart;
use report::{FileSummary, describe_lines};
use summary::TableSummary;

/// Audits every table of σ in the file or the folder at `path`.
pub fn audit(path: &str, options: AuditOptions, catalogue: &Catalogue) -> Result<Report<Audit>> {
    let named = options.model.as_deref().map(|name| catalogue.find(name));
    let named = named.transpose()?;
    let (mut files, mut foreign) = (Vec::new(), Vec::new());
    for source in Source::named(path).files()? {
        match AuditFile::read(source.clone(), &options)
            .map_err(|error| error.in_file(source.label()))?
        {
            Some(file) => files.push(file),
            None => foreign.push(source.name()),
        }
    }
    let Some(first) = files.first() else {
        return Err(no_data_in_folder(path));
    };
    let mut tables = files.iter().flat_map(|file| &file.tables);
    let mut has_salt =
        || options.salinity.is_some() || tables.any(|table| layout::has_salt(table, &options));
    let model = named.map_or_else(|| default_model(catalogue, has_salt()), Ok)?;
    checked_salinity(&model, options.salinity)?;

    let paths = files.iter().map(|file| file.source.path.clone());
    let inputs = Vec::from_iter(paths.chain(options.model.clone()));
    let mut audit = Audit::new(model, options);
    audit.file = Source::named(path).name();
    audit.is_folder = first.source.is_in_folder;
    audit.sha256 = first.origin.sha256.clone().filter(|_| !audit.is_folder);
    if !foreign.is_empty() {
        audit
            .warnings
            .push(ReadingNote::NotDataFiles { names: foreign });
    }
    for file in &files {
        (audit.add_file(file, catalogue)).map_err(|error| error.in_file(file.source.label()))?;
    }
    Ok(Report::new(audit, inputs))
}

impl Audit {
    /// It is an error if no sheet of `file` has a table of σ.
    fn add_file(&mut self, file: &AuditFile, catalogue: &Catalogue) -> Result<()> {
        let mut skipped_lines = Vec::new();
        let (first_table, mut refusal) = (self.tables.len(), None);
        let (model, options) = (self.model.clone(), self.options.clone());
        // Only inside one sheet, or one document, can a table go on from page to page.
        for sources in file
            .tables
            .chunk_by(|a, b| a.sheet.name() == b.sheet.name())
        {
            let part = TablePart {
                file: self.is_folder.then(|| file.origin.name.clone()),
                sheet: (sources[0].sheet.name().filter(|_| file.has_several_sheets))
                    .map(str::to_owned),
            };
            let in_place = |error| sources[0].in_place(error);
            let mut found = layout::tables(sources, &model, &options).map_err(in_place)?;
            refusal = refusal.or(found.refusal.take().map(in_place));
            self.judge_tables(&found, &part, catalogue);
            let hidden = sources.iter().flat_map(|source| &source.sheet.about.hidden);
            let skipped = self.account_for(found, hidden.copied().collect(), &part);
            skipped_lines.extend(&skipped);
            self.skipped.push((part, skipped));
        }
        let tables = &self.tables[first_table..];
        if tables.is_empty() {
            return Err(refusal.unwrap_or_else(|| {
                Error::data("there is no row of numbers to audit")
                    .with_remedy("give a table as text, CSV, Markdown, LaTeX, HTML or a workbook")
            }));
        }
        self.cells_checked += tables.iter().map(|t| t.cells_checked()).sum::<usize>();
        if !self.is_folder {
            self.skipped_lines.clone_from(&skipped_lines);
        }
        self.files
            .push(FileSummary::new(&file.origin, tables, skipped_lines));
        Ok(())
    }

    fn judge_tables(&mut self, found: &FoundPages<'_>, part: &TablePart, catalogue: &Catalogue) {
        let first = self.findings.len();
        for table in &found.tables {
            let judgement = judge::judge(table, !self.options.irregular);
            for (place, note) in advice::advice(table, &judgement, &self.options, catalogue) {
                self.warnings.push(Note::from(note).at(part.before(&place)));
            }
            self.tables.push(TableSummary::new(table, &judgement, part));
            let findings = judgement.findings.into_iter();
            self.findings
                .extend(findings.map(|finding| finding.placed(table, part)));
        }
        self.findings[first..]
            .sort_by_key(|finding| (finding.line, finding.columns.first().copied()));
    }

    /// Notes what was not audited as a row, and returns its lines.
    fn account_for(
        &mut self,
        found: FoundPages<'_>,
        mut hidden: Vec<usize>,
        part: &TablePart,
    ) -> Vec<usize> {
        for (line, note) in found.notes {
            let place = part.before(&format!("the table at line {line}"));
            self.warnings.push(Note::from(note).at(place));
        }
        if found.left_out > 0 {
            self.warnings.push(ReadingNote::RowsFiltered {
                count: found.left_out,
            });
        }
        hidden.retain(|line| {
            found
                .tables
                .iter()
                .any(|table| table.lines().contains(line))
        });
        let doubtful = found.skipped.iter().filter(|(_, may_be_row)| *may_be_row);
        for (lines, note) in [
            (
                doubtful.map(|(line, _)| *line).collect(),
                Note::from(AuditNote::LinesNotRows),
            ),
            (found.other_lines.clone(), AuditNote::NoSigma.into()),
            (hidden, ReadingNote::HiddenRows.into()),
        ] {
            if !lines.is_empty() {
                self.warnings
                    .push(note.at(part.before(&describe_lines(&in_order(lines)))));
            }
        }
        let skipped = found.skipped.iter().map(|(line, _)| *line);
        in_order(skipped.chain(found.other_lines))
    }
}

fn in_order(lines: impl IntoIterator<Item = usize>) -> Vec<usize> {
    lines.into_iter().sorted_unstable().dedup().collect()
}
