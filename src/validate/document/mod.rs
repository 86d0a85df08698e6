//! The report of `validate`.
//!
//! The [`headline`] and the [`remarks`] are its sentences. [`rows`], [`groups`] and [`labels`] make
//! its tables, each of a bounded size, and [`cases`] is what JUnit shows.

mod cases;
mod groups;
mod headline;
mod labels;
mod remarks;
mod rows;

use super::plots;
use super::report::ValidationResult;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::Document;
use crate::report::parts;
use crate::report::task_result::{Detail, TaskResult};
use labels::Labels;

/// The most data sets, and the most findings, that a terminal shows.
const LISTED_IN_SUMMARY: usize = 10;
/// The same for the whole report.
const LISTED_IN_FULL: usize = 200;
/// So many rows fit on a page. They then stand in place of the worst few, and not at the end.
const ROWS_ON_A_PAGE: usize = 40;

impl TaskResult for ValidationResult {
    const COMMAND: &'static str = "validate";

    fn passed(&self) -> bool {
        self.verdict.passed()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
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
        let (rows, dates) = (&self.rows, &self.logbook.dates);
        // The uncertainty already has U(T) and the number of readings in it. So neither is written,
        // and neither can be counted again when this is read as a data file.
        let mut columns = csv_over(rows.iter().enumerate())
            .column("file", |(_, row)| rows.file_name(row))
            .column("line", |(_, row)| row.data.line)
            .column("set", |(_, row)| rows.set_name(row))
            .column("temperature (K)", |(_, row)| row.data.temperature)
            .column("salinity (g/kg)", |(_, row)| row.data.salinity)
            .when(rows.model().is_saline())
            .column("sigma (mN/m)", |(_, row)| row.data.sigma)
            .column("uncertainty (mN/m)", |(_, row)| row.data.uncertainty)
            .column("model_sigma (mN/m)", |(_, row)| row.model_sigma)
            .column("model_uncertainty (mN/m)", |(_, row)| row.model_uncertainty)
            .column("residual (mN/m)", |(_, row)| row.residual)
            .column("en", |(_, row)| row.en)
            .column("range_status", |(_, row)| row.range_status.as_str())
            .column("verdict", |(_, row)| <&str>::from(row.verdict))
            .column("conformity", |(_, row)| {
                row.assessment.map_or("", |row| row.statement().into())
            })
            .when(rows.tolerance.is_some())
            .column("conformance_probability", |(_, row)| {
                row.assessment.and_then(|row| row.probability())
            })
            .when(rows.tolerance.is_some())
            .column("date", |(index, _)| dates.text(&rows.data, *index))
            .when(dates.any());
        for label in &rows.data.labels {
            columns = columns.column(&label.heading, |(index, _)| {
                label.get(*index).unwrap_or_default()
            });
        }
        columns.finish()
    }
}

fn add_summary(document: &mut Document, result: &ValidationResult) {
    for line in result.rows.data.columns_read() {
        document.paragraph(line);
    }
    let sets = result.sets.worst(&result.rows, LISTED_IN_SUMMARY);
    groups::add_statistics(document, result, &sets);
    document.bullets(remarks::remarks(result, LISTED_IN_SUMMARY));
    rows::add_worst(document, result);
    document.cases = cases::cases(result);
}

/// The results first, and then all that a reader needs to check them.
fn add_whole_report(document: &mut Document, result: &ValidationResult) {
    let sets = result.sets.worst(&result.rows, LISTED_IN_FULL);
    let listed = rows::listed(&result.rows);
    let labels = Labels::arrange(&result.rows.data, &listed);
    let is_short = listed.len() <= ROWS_ON_A_PAGE;

    if !labels.constant.is_empty() {
        document.facts(labels.constant.clone());
    }
    groups::add_statistics(document, result, &sets);
    document.bullets(remarks::remarks(result, LISTED_IN_FULL));
    match is_short {
        true => rows::add_listed(document, result, &listed, &labels),
        false => rows::add_worst(document, result),
    }
    groups::add_replicates(document, result, LISTED_IN_FULL);
    add_plots(document, result);
    document.heading("Decision rule");
    document.paragraph(result.rule.to_string());
    document.heading("Input and assumptions");
    document.facts(input_facts(result));
    groups::add_sets(document, result, &sets);
    document.bullets(&result.assumptions);
    document.heading("Model");
    // The assumptions have already said which uncertainty of the model was used.
    let facts = parts::model_facts(result.rows.model()).into_iter();
    document.facts(facts.filter(|fact| fact.label != "Uncertainty"));
    document.paragraph(parts::colophon());
    if !is_short {
        rows::add_listed(document, result, &listed, &labels);
    }
}

fn add_plots(document: &mut Document, result: &ValidationResult) {
    let figures = plots::figures(result);
    if !figures.is_empty() {
        document.heading("Plots");
    }
    for figure in figures {
        document.figure(figure);
    }
}

fn input_facts(result: &ValidationResult) -> Vec<(&'static str, String)> {
    let mut facts = Vec::new();
    for file in &result.rows.data.files {
        let described = match &file.sha256 {
            Some(hash) => format!("{}, SHA-256 {hash}", file.name),
            None => file.name.clone(),
        };
        facts.push(("File", described));
    }
    if !result.flags.is_empty() {
        facts.push(("Options", result.flags.join(" ")));
    }
    facts
}
