//! The report of `fit`. Its `summary` is all that a terminal shows.

mod method;
mod paper;
mod summary;
mod tables;

pub use method::common_steps;

use crate::fit::notes::FitTrouble;
use crate::fit::plots;
use crate::fit::report::FitResult;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Case, CaseResult, Document};
use crate::report::parts;
use crate::report::task_result::{Detail, TaskResult};

/// How many places are listed at which one physical check fails.
const FAILURES_IN_SUMMARY: usize = 1;
const FAILURES_IN_FULL: usize = 200;

impl TaskResult for FitResult {
    const COMMAND: &'static str = "fit";

    fn passed(&self) -> bool {
        self.outcome.trouble().is_none()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let (fit, is_full) = (&self.outcome, detail == Detail::Full);
        let mut document = Document::new(format!("Fit of surface tension: {}", fit.model.id));
        document.verdict(self.passed(), summary::headline(fit));
        document.cases.push(Case {
            suite: fit.model.id.clone(),
            name: format!("{}/converged", fit.model.id),
            result: match fit.trouble() {
                // Each failed check is a case of its own.
                None | Some(FitTrouble::Unphysical(_)) => CaseResult::Passed,
                Some(trouble) => CaseResult::Failed(vec![format!("the fit {trouble}")]),
            },
        });
        parts::add_cases(&mut document, &fit.checks);
        let mut figures = is_full.then(|| plots::figures(fit)).into_iter().flatten();
        if let Some(main) = figures.next() {
            document.figure(main);
        }
        let limit = if is_full {
            FAILURES_IN_FULL
        } else {
            FAILURES_IN_SUMMARY
        };
        parts::add_failures(&mut document, &fit.checks, limit);
        document.bullets(summary::doubtful_sets(fit));
        document.table(summary::parameters(fit));
        document.facts(summary::facts(fit, self.saved.as_deref()));
        if is_full || fit.request.options.screening.bins.is_some() {
            tables::add_bins(&mut document, fit);
        }
        if !is_full {
            return document;
        }
        document.heading("How good the fit is");
        tables::add_merit(&mut document, fit);
        tables::add_sets(&mut document, fit);
        document.heading("More plots");
        figures.for_each(|figure| document.figure(figure));
        paper::add_values(&mut document, fit, self.model());
        method::add_method(&mut document, fit);
        paper::add_sources(&mut document, fit);
        document
    }

    /// Each row beside the fit.
    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        csv_over(self.outcome.rows.records())
            .column("file", |row| row.file)
            .column("line", |row| f64::from(row.line))
            .column("set", |row| row.set)
            .column("T (K)", |row| row.temperature)
            .column("S (g/kg)", |row| row.salinity)
            .column("sigma (mN/m)", |row| row.sigma)
            .column("U (mN/m)", |row| row.uncertainty)
            .column("weight", |row| row.weight)
            .column("fitted (mN/m)", |row| row.model_sigma)
            .column("residual (mN/m)", |row| row.residual)
            .column("residual before (mN/m)", |row| row.residual_before)
            .column("confidence band (mN/m)", |row| row.confidence)
            .column("prediction band (mN/m)", |row| row.prediction)
            .finish()
    }
}
