//! The report of `check`. On a few models it shows every figure; [`many`] is for a library.

mod many;
mod tables;

use super::report::Standing;
use super::{CheckReport, plots};
use crate::model::Model;
use crate::notes::Note;
use crate::proof::outcome::{Check, CheckStatus};
use crate::report::document::Document;
use crate::report::parts;
use crate::report::task_result::{Detail, TaskResult};
use crate::text::counted;
use crate::units::Window;

/// The most models whose every check is listed. Theirs fill about two screens.
const FEW_MODELS: usize = 8;
/// The most failures of one check that the terminal lists, and that the full report does.
const FAILURES_IN_SUMMARY: usize = 5;
const FAILURES_IN_FULL: usize = 200;

const METHOD: [&str; 7] = [
    "`table` and `check-values`: the formula must give each published figure to half a unit of its \
     last printed digit. A printed difference is compared with the formula minus the recommended \
     value. Figures outside the range of validity are compared too.",
    "`uncertainty`: each recommended value in range must lie within its Δσ of the formula. A \
     residual is the recommended value minus the model, and Eₙ is the residual divided by Δσ. IAPWS \
     states no coverage for Δσ, so it is taken as an expanded uncertainty, at about 95 %.",
    "`positive`, `decreasing` and `increasing-with-salinity`: these must hold below Tc over the \
     valid and the extrapolated range, and on to Tc if the range ends within 10 K of it. A proof \
     covers every point of that range, by interval arithmetic. A sampled verdict covers only a \
     dense grid, and is a pass only if that was asked for.",
    "`zero-at-critical`: σ must be zero at the model's own Tc, within 1e-9 mN/m.",
    "`pure-water-limit`: at zero salinity, σ must equal that of pure water within 1e-9 mN/m.",
    "`critical-temperature`: where the accepted Tc of the liquid is given, the model's own must be \
     within 0.1 K of it.",
    "A skipped check counts neither way, and a model for which nothing was judged does not pass.",
];

impl TaskResult for CheckReport {
    const COMMAND: &'static str = "check";
    /// A library may have one for every model.
    const MAX_WARNINGS_SHOWN: usize = 20;

    fn passed(&self) -> bool {
        Self::passed(self)
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let is_few = self.models.len() <= FEW_MODELS;
        let subject = match is_few {
            true => Vec::from_iter(self.models.iter().map(|m| m.id.as_str())).join(", "),
            false => counted(self.models.len(), "model"),
        };
        let mut document = Document::new(format!("Verification of surface tension: {subject}"));
        document.verdict(self.passed(), headline(self));
        parts::add_cases(&mut document, self.checks());
        if self.extrapolate {
            document.paragraph(
                "With `--extrapolate`, the physical properties of a model that has a Tc must also \
                 hold past the end of its range.",
            );
        }
        match is_few {
            true => add_every_check(&mut document, self, detail),
            false => many::add(&mut document, self, detail),
        }
        document
    }
}

fn headline(report: &CheckReport) -> String {
    let checks = report.checks();
    let [passed, failed, skipped] = [CheckStatus::Pass, CheckStatus::Fail, CheckStatus::Skipped]
        .map(|status| {
            checks
                .iter()
                .filter(|c| c.status == status && !c.known)
                .count()
        });
    let mut sentences = vec![format!(
        "{} passed, {failed} failed and {skipped} skipped, on {}{}.",
        counted(passed, "check"),
        counted(report.models.len(), "model"),
        describe_window(report)
    )];
    let [failing, unjudged] = [Standing::Failed, Standing::Unjudged].map(|standing| {
        (report
            .models
            .iter()
            .filter(|m| report.standing(m) == standing))
        .count()
    });
    if failing > 0 && report.models.len() > FEW_MODELS {
        sentences.push(format!(
            "The failures are in {}.",
            counted(failing, "model")
        ));
    }
    match checks.iter().filter(|check| check.known).count() {
        0 => {}
        known => sentences.push(format!(
            "This leaves out {} from the baseline.",
            counted(known, "known failure")
        )),
    }
    if unjudged > 0 {
        let models = counted(unjudged, "model");
        sentences.push(format!("For {models}, nothing could be judged."));
    }
    sentences.join(" ")
}

/// With `--from` or `--to`, the temperatures that were really checked, which may be fewer.
fn describe_window(report: &CheckReport) -> String {
    if report.window.is_everything() {
        return String::new();
    }
    let mut ranges: Vec<Option<[f64; 2]>> = (report.models.iter())
        .map(|model| report.checks_of(model).iter().find_map(|check| check.range))
        .collect();
    ranges.dedup();
    match ranges[..] {
        [Some([low, high])] => {
            let (from, to) = (Some(low), Some(high));
            format!(", only {}", Window { from, to })
        }
        _ => ", only where the temperatures asked for are in range".to_owned(),
    }
}

fn add_every_check(document: &mut Document, report: &CheckReport, detail: Detail) {
    document.table(parts::checks_table(report.checks()));
    let limit = match detail {
        Detail::Summary => FAILURES_IN_SUMMARY,
        Detail::Full => FAILURES_IN_FULL,
    };
    parts::add_failures(document, report.checks(), limit);
    add_statistics(document, report);
    if detail == Detail::Summary {
        return;
    }
    let models: Vec<(&Model, &[Check])> = (report.models.iter())
        .filter_map(|checked| Some((checked.model.as_ref()?, report.checks_of(checked))))
        .collect();
    document.heading("Sources");
    for (model, _) in &models {
        document.subheading(model.id());
        document.facts(parts::model_facts(model));
    }
    add_method(document);
    document.heading("Plots");
    for (model, checks) in &models {
        for figure in plots::figures(model, checks, report.window) {
            document.figure(figure);
        }
    }
    document.heading("Tables");
    document
        .paragraph("Surface tensions are in mN/m. Published figures have their printed digits.");
    for (model, _) in &models {
        tables::add_published(document, model, report.window);
        tables::add_recommended(document, model, report.window);
        tables::add_repairs(document, model);
    }
}

fn add_statistics(document: &mut Document, report: &CheckReport) {
    let mut rows = Vec::new();
    for checked in &report.models {
        let statistics = report.checks_of(checked).iter().flat_map(|c| &c.statistics);
        rows.extend(statistics.map(|statistics| (checked.id.clone(), statistics)));
    }
    if !rows.is_empty() {
        document.paragraph("Recommended values minus the equation, in mN/m:");
        document.table(parts::statistics_table("Model", rows));
    }
}

fn add_method(document: &mut Document) {
    document.heading("Method");
    document.bullets(METHOD);
    document.paragraph(parts::colophon());
}
