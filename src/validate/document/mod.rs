//! The report of `validate`.
//!
//! The [`headline`], the [`opening`], the [`remarks`] and the [`method`] are its words. [`rows`],
//! [`groups`] and [`labels`] make its tables, each of a bounded size, and [`cases`] is what JUnit shows.

mod cases;
mod groups;
mod headline;
mod labels;
mod method;
mod opening;
mod remarks;
mod rows;

use super::plots;
use super::report::ValidationResult;
use crate::notes::{Audience, Note};
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::Document;
use crate::report::task_result::{Detail, TaskResult};
use crate::table::Role;
use labels::Labels;

/// The most data sets, findings, series or rows that a terminal shows.
const LISTED_IN_SUMMARY: usize = 5;
/// The same for the whole report.
const LISTED_IN_FULL: usize = 200;
/// So many rows fit on a page. They then stand in place of the worst few, and not at the end.
const ROWS_ON_A_PAGE: usize = 40;
const WORST_IN_FULL: usize = 10;
/// The report of so many measurements of one set is a record, which is kept short.
const ROWS_OF_A_RECORD: usize = 10;

impl TaskResult for ValidationResult {
    const COMMAND: &'static str = "validate";

    fn passed(&self) -> bool {
        self.verdict.passed()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn withhold_advice(&mut self) {
        (self.findings.iter_mut()).for_each(|finding| finding.audience = Audience::Record);
    }

    fn document(&self, detail: Detail) -> Document {
        let model = self.rows.model();
        let mut document = Document::new(format!(
            "Validation of the surface tension of {} against {}",
            model.substance.name, model.name
        ));
        document.verdict(self.passed(), headline::headline(self));
        match detail {
            Detail::Summary => add_summary(&mut document, self),
            Detail::Full => add_whole_report(&mut document, self),
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        let (rows, dates) = self.every_row();
        // The uncertainty already has U(T) and the number of readings in it. So neither is written,
        // and neither can be counted again when this is read as a data file.
        let mut columns = csv_over(rows.iter())
            .column("file", |row| rows.file_name(row))
            .column("line", |row| row.data.line)
            .column("set", |row| rows.set_name(row))
            .column("temperature (K)", |row| row.data.temperature)
            .column("salinity (g/kg)", |row| row.data.salinity)
            .when(rows.model().is_saline())
            .column("sigma (mN/m)", |row| row.data.sigma)
            .column("uncertainty (mN/m)", |row| row.data.uncertainty)
            .column("model_sigma (mN/m)", |row| row.model_sigma)
            .column("model_uncertainty (mN/m)", |row| row.model_uncertainty)
            .column("residual (mN/m)", |row| row.residual)
            .column("en", |row| row.en)
            .column("range_status", |row| row.range_status.as_str())
            .column("verdict", |row| <&str>::from(row.verdict))
            .column("conformity", |row| {
                row.assessment.map_or("", |row| row.statement().into())
            })
            .when(rows.tolerance.is_some())
            .column("conformance_probability", |row| {
                row.assessment.and_then(|row| row.probability())
            })
            .when(rows.tolerance.is_some())
            .column("time (s)", |row| {
                rows.data.column(Role::Time).get(row.index)
            })
            .when(rows.data.column(Role::Time).any())
            .column("date", |row| dates.text(&rows.data, row.index))
            .when(dates.any());
        for label in &rows.data.labels {
            columns = columns.column(&label.heading, |row| {
                label.get(row.index).unwrap_or_default()
            });
        }
        columns.finish()
    }
}

/// The most important comes first.
fn add_summary(document: &mut Document, result: &ValidationResult) {
    remarks::add(document, result, LISTED_IN_SUMMARY);
    document.facts(opening::figures(result));
    let sets = result.sets.worst(&result.rows, LISTED_IN_SUMMARY);
    // One table fits the screen, and rows that fail matter more than statistics.
    let has_groups = result.sets.count() > 1 || result.counts().extrapolated > 0;
    if has_groups && result.counts().failed == 0 {
        groups::add_statistics(document, result, &sets);
    }
    groups::add_series(document, result, LISTED_IN_SUMMARY);
    if result.series().len() < result.counts().rows {
        rows::add_worst(document, result, LISTED_IN_SUMMARY);
    }
    for line in result.rows.data.columns_read() {
        document.paragraph(line);
    }
    document.cases = cases::cases(result);
}

/// The results first, and then all that a reader needs to check them.
fn add_whole_report(document: &mut Document, result: &ValidationResult) {
    let sets = result.sets.worst(&result.rows, LISTED_IN_FULL);
    let listed = rows::listed(&result.rows);
    let labels = Labels::arrange(&result.rows.data, &listed);
    let is_short = listed.len() <= ROWS_ON_A_PAGE;
    document.is_record = listed.len() <= ROWS_OF_A_RECORD && result.sets.count() == 1;
    let mut figures = plots::figures(result).into_iter();

    document.facts([opening::subject(result, &labels), opening::figures(result)].concat());
    if let Some(main) = figures.next() {
        document.figure(main);
    }
    remarks::add(document, result, LISTED_IN_FULL);
    if !document.is_record {
        groups::add_statistics(document, result, &sets);
    }
    groups::add_series(document, result, LISTED_IN_FULL);
    match is_short {
        true => rows::add_listed(document, result, &listed, &labels),
        false => rows::add_worst(document, result, WORST_IN_FULL),
    }
    if !document.is_record {
        groups::add_replicates(document, result, LISTED_IN_FULL);
    }
    figures.for_each(|figure| document.figure(figure));
    method::add(document, result, &sets);
    if !is_short {
        rows::add_listed(document, result, &listed, &labels);
    }
}
