//! The report on one subject, in words and as JUnit cases. A suite shows the same parts.

pub mod plots;

use super::ConformReport;
use super::finding::{CodeFault, Finding};
use super::grade::{Grade, stated_uncertainty};
use super::job::{JobOutcome, NotRun};
use super::outside::OuterZone;
use super::sample::{EXACT, RangePart};
use super::verdict::PassCondition;
use crate::notes::Note;
use crate::report::document::{Case, CaseResult, Document};
use crate::report::task_result::{Detail, TaskResult};
use crate::report::{Report, parts};
use crate::text::{first_few, significant};
use crate::units::{Temperature, celsius, tidy};

/// So many stretches of one kind are listed.
const STRETCHES_LISTED: usize = 4;

const METHOD: [&str; 6] = [
    "A subject that can be run is asked at the published rows and check values, on and beside \
     every boundary, on the approach to Tc, and on a grid with steps under 0.5 K. A second run asks \
     for the same points in another order, and must give the same answers. A file of values is \
     judged at its own rows. A deviation is the subject's σ minus the model's.",
    "The grade exact means that every answer is within 1e-9 mN/m of the model. The grade printed \
     means within 0.005 mN/m, which is half the last digit of the tables. The grade uncertainty \
     means within the stated uncertainty of the model, and of each recommended value. Anything \
     else, a negative σ included, has the grade fail.",
    "A fault is named only when it reproduces every answer to the precision that the answers \
     show, and no other explanation is as simple. Otherwise it is unexplained. The verdict does \
     not depend on this.",
    "A refusal at a graded point fails the run. At the very end of the model's range it is a \
     warning, unless the options ask for that end.",
    "Where the model is extrapolated, answers are graded only if the options ask for those \
     temperatures. The uncertainty there is assumed to be that of the nearest valid point.",
    "What the subject does outside the range of the model is described. It is not graded, except \
     where the options say what it must do above Tc.",
];

impl ConformReport {
    /// The result with all that `tensio conform` can print or write.
    ///
    /// ```
    /// use tensio::{Conformance, Model};
    ///
    /// let water = Model::builtin("water")?;
    /// let report = Conformance::to(&water).grade(|_| 72.0)?.into_report();
    /// assert!(report.to_string().starts_with("FAIL"));
    /// // report.write("report")? would write the page, the plots and the JSON.
    /// # Ok::<(), tensio::Error>(())
    /// ```
    pub fn into_report(self) -> Report<Self> {
        let inputs = self.model.paths.clone();
        Report::new(self, inputs)
    }
}

impl TaskResult for ConformReport {
    const COMMAND: &'static str = "conform";

    fn passed(&self) -> bool {
        Self::passed(self)
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn withhold_advice(&mut self) {
        self.gives_advice = false;
        self.passing_command = None;
        self.replacement_command = None;
        self.findings.iter_mut().for_each(Finding::withhold_advice);
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document = Document::new(format!("Conformance to {}", self.model_id));
        document.verdict(self.passed(), self.summary());
        let mut figures = (detail == Detail::Full)
            .then(|| plots::figures(self))
            .into_iter()
            .flatten();
        if let Some(main) = figures.next() {
            document.figure(main);
        }
        add_details(&mut document, self);
        add_cases(&mut document, &format!("conform {}", self.model_id), self);
        if detail == Detail::Full {
            for figure in figures {
                document.figure(figure);
            }
            document.heading("Source");
            document.facts(parts::model_facts(&self.model));
            add_method(&mut document);
        }
        document
    }
}

impl TaskResult for JobOutcome {
    const COMMAND: &'static str = "conform";

    fn passed(&self) -> bool {
        self.report().is_some_and(ConformReport::passed)
    }

    fn notes(&self) -> &[Note] {
        self.report().map_or(&[], |report| &report.warnings)
    }

    fn withhold_advice(&mut self) {
        if let Self::Graded(report) = self {
            report.withhold_advice();
        }
    }

    fn document(&self, detail: Detail) -> Document {
        let not_run = match self {
            Self::Graded(report) => return report.document(detail),
            Self::NotRun(not_run) => not_run,
        };
        let mut document = Document::new(format!("Conformance to {}", not_run.model));
        document.verdict(
            false,
            "The subject could not be run, so nothing was graded.",
        );
        document.facts([("Subject", &not_run.subject)]);
        add_crash(
            &mut document,
            &format!("conform {}", not_run.model),
            not_run,
        );
        document
    }
}

/// Why a subject could not be run, in the text and as a failed JUnit case.
pub fn add_crash(document: &mut Document, suite: &str, not_run: &NotRun) {
    let error = &not_run.reason;
    document.cases.push(Case {
        suite: suite.to_owned(),
        name: "runs".to_owned(),
        result: CaseResult::Failed(error.lines().map(str::to_owned).collect()),
    });
    document.code(error);
}

pub fn add_method(document: &mut Document) {
    document.heading("Method");
    document.bullets(METHOD);
    document.paragraph(parts::colophon());
}

/// The findings and the figures.
pub fn add_details(document: &mut Document, report: &ConformReport) {
    if let Some(command) = &report.passing_command {
        document.paragraph("This command passes:");
        document.code(command);
    }
    document.bullets(report.findings.iter().map(describe));
    document.facts(facts(report));
    for sentence in &report.reading.sentences {
        document.paragraph(sentence);
    }
    if let Some(command) = &report.replacement_command {
        document.paragraph(format!(
            "This command prints `{}` as code that can replace the subject:",
            report.model_id
        ));
        document.code(command);
    }
}

/// "rounded", or "rounded (allowed)".
pub fn marked_code(finding: &Finding) -> String {
    let allowed = if finding.allowed { " (allowed)" } else { "" };
    format!("{}{allowed}", finding.code())
}

fn describe(finding: &Finding) -> String {
    format!("{}: {}", marked_code(finding), finding.message)
}

fn facts(report: &ConformReport) -> Vec<(&'static str, String)> {
    let mut facts = vec![("Subject", report.subject.clone())];
    if let Some(worst) = report.describe_worst() {
        facts.push(("Largest deviation", worst));
    }
    if let Some(worst) = report.worst.filter(|worst| worst.residual.abs() > EXACT) {
        let [given, due] = [worst.sigma, worst.model_sigma].map(|sigma| significant(sigma, 10));
        facts.push(("σ there", format!("{given} mN/m, should be {due}")));
    }
    if let Some(grade) = report.grade_as_allowed {
        facts.push(("Grade as allowed", grade.to_string()));
    }
    if let Some(stretches) = within_uncertainty(report) {
        facts.push(("Within uncertainty", stretches));
    }
    for gap in listed(report.untested.iter().map(|gap| gap.describe())) {
        facts.push(("Untested", gap));
    }
    for conduct in &report.outside {
        facts.push((title(conduct.zone), conduct.description.clone()));
    }
    if report.gives_advice {
        facts.extend(advice(report));
    }
    facts
}

/// The facts that name options.
fn advice(report: &ConformReport) -> Vec<(&'static str, String)> {
    let mut facts = Vec::new();
    // No pin mends a file that leaves part of the range untested.
    if report.verdict.fails(PassCondition::Coverage) {
        let options = "narrow the range with --from and --to, or add --allow-partial";
        facts.push(("To accept gaps", options.to_owned()));
    } else if let Some(pins) = report.pins_to_offer.clone() {
        facts.push(("To pin as known", pins));
    }
    if let Some(value) = report
        .outside
        .iter()
        .find_map(|conduct| conduct.error_value)
    {
        facts.push((
            "As a refusal",
            format!("--sentinel {}", significant(value, 9)),
        ));
    }
    facts
}

/// Worth saying only of a subject that is not within it everywhere, and whose answers stay the same
/// and are in the declared units.
fn within_uncertainty(report: &ConformReport) -> Option<String> {
    let is_stated = (report.grading.deviations())
        .any(|each| stated_uncertainty(&report.model, each.point()).is_some());
    let would_mislead = report.findings.iter().any(|finding| {
        matches!(finding.fault, CodeFault::OrderDependent { .. })
            || (finding.fault.unit().is_some() && !finding.allowed)
    });
    if report.grade > Grade::Fail || !is_stated || would_mislead {
        return None;
    }
    let stretches = (report.within_uncertainty.iter())
        .map(|stretch| RangePart::of_temperatures(rounded_inwards(*stretch)).to_string());
    Some(match &listed(stretches)[..] {
        [] => "nowhere".to_owned(),
        stretches => stretches.join("; "),
    })
}

/// The ends of a stretch are points of a fine grid, whose digits mean nothing to a reader.
fn rounded_inwards(stretch: [f64; 2]) -> [f64; 2] {
    let [low, high] = stretch.map(|kelvin| tidy(100.0 * celsius(kelvin)));
    match [low.ceil(), high.floor()] {
        [low, high] if low < high => {
            [low, high].map(|end| Temperature::from_celsius(end / 100.0).kelvin())
        }
        _ => stretch,
    }
}

fn listed(stretches: impl Iterator<Item = String>) -> Vec<String> {
    first_few(stretches, STRETCHES_LISTED, |more| {
        format!("{more} more stretches; the JSON has them all")
    })
}

fn title(zone: OuterZone) -> &'static str {
    match zone {
        OuterZone::Extrapolated => "Extrapolated",
        OuterZone::BelowRange => "Below the range",
        OuterZone::AboveRange => "Above the range",
        OuterZone::AboveCritical => "Above Tc",
        OuterZone::OutsideSalinities => "Other salinities",
    }
}

/// One JUnit case for each condition of passing.
pub fn add_cases(document: &mut Document, suite: &str, report: &ConformReport) {
    for criterion in &report.verdict.criteria {
        let result = match &criterion.failure {
            None => CaseResult::Passed,
            Some(reason) => {
                // The findings come first, as a CI page shows only the first line.
                let mut lines = evidence(criterion.condition, report);
                lines.push(reason.clone());
                CaseResult::Failed(lines)
            }
        };
        document.cases.push(Case {
            suite: suite.to_owned(),
            name: <&str>::from(criterion.condition).to_owned(),
            result,
        });
    }
}

/// The findings or gaps that bear on `condition`.
fn evidence(condition: PassCondition, report: &ConformReport) -> Vec<String> {
    if condition == PassCondition::Coverage {
        let gaps = report.untested.iter();
        return gaps
            .map(|gap| format!("untested {}", gap.describe()))
            .collect();
    }
    (report.findings.iter())
        .filter(|finding| !finding.allowed && bears_on(&finding.fault, condition))
        .map(describe)
        .collect()
}

fn bears_on(fault: &CodeFault, condition: PassCondition) -> bool {
    match fault {
        CodeFault::RefusesValidPoint(_) | CodeFault::RefusesEndpoint(_) => {
            condition == PassCondition::Refusals
        }
        CodeFault::OrderDependent { .. } => {
            matches!(condition, PassCondition::Order | PassCondition::Accuracy)
        }
        CodeFault::AboveCritical { .. } => condition == PassCondition::AboveCritical,
        _ => condition == PassCondition::Accuracy,
    }
}
