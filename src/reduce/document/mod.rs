//! The report of `reduce`: its [`tables`], and the [`method`] by which they can be computed again.

mod method;
mod tables;

use super::options::RiseMethod;
use super::plots;
use super::report::Reduction;
use super::row::Reduced;
use crate::measurements::Series;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::Document;
use crate::report::parts;
use crate::report::task_result::{Detail, TaskResult};
use crate::text::counted;

/// The most rows that a terminal shows, and that a report does.
const ROWS_IN_SUMMARY: usize = 50;
const ROWS_IN_FULL: usize = 5000;

impl TaskResult for Reduction {
    const COMMAND: &'static str = "reduce";

    /// `reduce` judges nothing. It fails only when `--from` and `--to` leave it no reading.
    fn passed(&self) -> bool {
        !self.rows.is_empty()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document = Document::new(format!(
            "Surface tension by capillary rise: {}",
            self.file().name
        ));
        if !self.passed() {
            document.verdict(
                false,
                "No reading lies between --from and --to, so nothing is reduced.",
            );
            return document;
        }
        let limit = match detail {
            Detail::Summary => ROWS_IN_SUMMARY,
            Detail::Full => ROWS_IN_FULL,
        };
        document.paragraph(introduction(self));
        for line in self.sheet.data.columns_read() {
            document.paragraph(line);
        }
        tables::add_rows(&mut document, self, limit);
        tables::add_replicates(&mut document, self, limit);
        tables::add_budget(&mut document, self);
        tables::add_corrections(&mut document, self);
        if detail == Detail::Full {
            add_record(&mut document, self);
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        let rows = &self.rows;
        let is_relative = self.method() == RiseMethod::Relative && !rows.is_empty();
        let mut columns = csv_over(rows)
            .column("temperature (K)", |row| row.temperature)
            .column("salinity (g/kg)", |row| row.salinity)
            .when(rows.iter().any(|row| row.salinity.is_some()))
            .column("sigma (mN/m)", |row| row.sigma)
            .column("uncertainty (mN/m)", |row| row.uncertainty)
            .when(self.has_uncertainty())
            .column("set", |row| series(self, row).name.as_str())
            .column("year", |row| series(self, row).year.map(f64::from))
            .when(rows.iter().any(|row| series(self, row).year.is_some()))
            .column("purity", |row| {
                series(self, row).purity.as_deref().unwrap_or_default()
            })
            .when(rows.iter().any(|row| series(self, row).purity.is_some()))
            .column("reference_temperature (K)", |row| {
                self.reference(row).map(|reference| reference.zone.kelvin)
            })
            .when(is_relative)
            .column("reference_sigma (mN/m)", |row| {
                self.reference(row).map(|reference| reference.sigma)
            })
            .when(is_relative)
            // `validate` adds a U(T) that it reads, so one that is already in U is not written.
            .column("U(T) (K)", |row| self.uncounted_temperature(row))
            .when(
                rows.iter()
                    .any(|row| self.uncounted_temperature(row).is_some()),
            )
            .column("date", |row| {
                self.sheet.data.dates.get(row.index).unwrap_or_default()
            })
            .when(self.sheet.data.dates.any());
        for label in &self.sheet.data.labels {
            columns = columns.column(&label.heading, |row| {
                label.get(row.index).unwrap_or_default()
            });
        }
        columns.finish()
    }
}

fn series<'r>(reduction: &'r Reduction, row: &Reduced) -> &'r Series {
    &reduction.sheet.data.sets[row.set_index]
}

fn introduction(reduction: &Reduction) -> String {
    let units = match reduction.has_uncertainty() {
        true => "σ and its expanded uncertainty U (k = 2) are in mN/m",
        false => "σ is in mN/m",
    };
    format!(
        "{} of {}, by the {} method. {units}.",
        counted(reduction.rows.len(), "reading"),
        reduction.sheet.model.substance.name,
        reduction.method()
    )
}

fn add_record(document: &mut Document, reduction: &Reduction) {
    document.heading("Plots");
    for figure in plots::figures(reduction) {
        document.figure(figure);
    }
    document.heading("Method");
    document.facts(method::facts(reduction));
    document.bullets(method::assumptions(reduction));
    document.heading("Model");
    document.facts(parts::model_facts(&reduction.sheet.model));
    document.paragraph(parts::colophon());
}
