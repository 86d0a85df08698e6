//! `audit`: finds the copying errors in a table of a model's values, from its equation alone.
//!
//! The work has four steps:
//!
//! 1. [`input`] reads each file, and keeps the parts that the user points to.
//! 2. [`text`] finds the runs of rows in them, and their headings. Unlike the reader of
//!    measurements it keeps damaged lines and cells, because they are what we are looking for.
//! 3. [`layout`] makes a [`table::Table`] of each run, with a role and a unit for every column.
//! 4. [`judge`] compares each table with the equation, and gives a finding for each fault.
//!
//! The result is an [`Audit`].

mod advice;
mod digits;
mod document;
mod equation;
mod finding;
mod input;
mod judge;
mod layout;
mod options;
mod place;
mod plots;
mod report;
mod role;
mod section;
mod summary;
mod table;
mod tally;
mod text;

pub use options::Options;
pub use report::Audit;

use std::path::Path;

use crate::catalogue::Catalogue;
use crate::error::{Error, Result};
use crate::measurements::{checked_salinity, default_model};
use crate::model::definition::report_name;
use crate::report::Report;
use crate::table::Folder;
use crate::text::first_few;
use input::{File, Section};
use report::{FileSummary, Part};
use section::{Outcome, audit_section};

/// A warning names at most this many files.
const MAX_NAMED: usize = 5;

/// Audits every table of σ in the file or the folder at `path`.
pub fn audit(path: &str, options: Options, catalogue: &Catalogue) -> Result<Report<Audit>> {
    let named = options.model.as_deref().map(|name| catalogue.find(name));
    let named = named.transpose()?;
    let folder = Folder::list(path)?;
    let paths = (folder.as_ref()).map_or(vec![path.to_owned()], |folder| folder.data_files.clone());
    let files: Vec<File> = (paths.iter())
        .map(|path| File::read(path, options.sheet.as_deref(), &options.selection))
        .collect::<Result<_>>()?;
    let sections: Vec<Vec<Section<'_>>> = (files.iter())
        .map(|file| file.sections(&options.selection.filters))
        .collect::<Result<_>>()?;
    let model = match named {
        Some(model) => model,
        None => default_model(catalogue, has_salt(&sections, &options))?,
    };
    checked_salinity(&model, options.salinity)?;

    let inputs = [paths, options.model.iter().cloned().collect()].concat();
    let mut audit = Audit::new(model, options);
    audit.file.clone_from(&files[0].origin.name);
    audit.sha256.clone_from(&files[0].origin.sha256);
    if let Some(folder) = folder {
        audit.describe_folder(path, folder);
    }
    for (file, sections) in files.iter().zip(sections) {
        (audit.add_file(file, sections, catalogue)).map_err(|error| error.in_file(&file.label))?;
    }
    Ok(Report::new(audit, inputs))
}

fn has_salt(sections: &[Vec<Section<'_>>], options: &Options) -> bool {
    let mut blocks = sections
        .iter()
        .flatten()
        .flat_map(|section| &section.blocks);
    options.salinity.is_some() || blocks.any(|block| layout::has_salt(block, options))
}

impl Audit {
    fn describe_folder(&mut self, path: &str, folder: Folder) {
        self.file = report_name(Path::new(path));
        self.sha256 = None;
        self.is_folder = true;
        if !folder.others.is_empty() {
            let names = first_few(folder.others, MAX_NAMED, |more| format!("and {more} more"));
            self.warnings.push(format!(
                "only the data files of the folder are audited, and not {}",
                names.join(", ")
            ));
        }
    }

    /// It is an error if none of the `sections` has a table of σ.
    fn add_file(
        &mut self,
        file: &File,
        sections: Vec<Section<'_>>,
        catalogue: &Catalogue,
    ) -> Result<()> {
        let has_several_sheets = sections.len() > 1;
        let mut summary = FileSummary::new(&file.origin);
        let (first_table, mut refusal) = (self.tables.len(), None);
        for section in sections {
            let part = Part {
                file: self.is_folder.then(|| file.origin.name.clone()),
                sheet: (section.sheet.filter(|_| has_several_sheets)).map(str::to_owned),
            };
            let has_numbers = !section.blocks.is_empty();
            let outcome = audit_section(section, &part, &self.model, &self.options, catalogue);
            match outcome.map_err(|error| in_sheet(error, &part))? {
                Outcome::Audited(audited) => {
                    let warnings = audited.warnings.iter();
                    self.warnings
                        .extend(warnings.map(|text| part.before(&text.to_string())));
                    self.findings.extend(audited.findings);
                    self.tables.extend(audited.tables);
                    summary.skipped_lines.extend(&audited.skipped_lines);
                    self.skipped.push((part, audited.skipped_lines));
                }
                Outcome::NoTable(error) if has_numbers => {
                    let text = "not audited, since no σ is found among its numbers";
                    self.warnings.push(part.before(text));
                    refusal = Some(in_sheet(error, &part));
                }
                Outcome::NoTable(error) => refusal = refusal.or(Some(error)),
            }
        }
        let tables = &self.tables[first_table..];
        if let Some(error) = refusal.filter(|_| tables.is_empty()) {
            return Err(error);
        }
        summary.add_columns(tables);
        self.cells_checked += tables.iter().map(|t| t.cells_checked()).sum::<usize>();
        if !self.is_folder {
            self.skipped_lines.clone_from(&summary.skipped_lines);
        }
        self.files.push(summary);
        Ok(())
    }
}

fn in_sheet(error: Error, part: &Part) -> Error {
    match &part.sheet {
        Some(sheet) => error.with_note(format!("in the sheet `{sheet}`")),
        None => error,
    }
}
