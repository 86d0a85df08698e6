//! The report of `compare`: its order here, its wording in `sentences`, and its tables in
//! `rankings` and `physics`.

mod physics;
mod rankings;
mod sentences;

use super::plots;
use super::report::{ComparisonResult, RankingClaim};
use crate::fit::common_steps;
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Case, CaseResult, Document};
use crate::report::figure::Figure;
use crate::report::parts;
use crate::report::task_result::{Detail, TaskResult};

/// How many places are listed at which one physical check fails.
const MOST_FAILURES: usize = 20;

const TERMS: &str = "A residual is the measurement minus the model, and the bias is their mean. χ² is \
    the sum of (residual/u)², where u is half of the expanded uncertainty U of the measurement. A row \
    is outside when |Eₙ| > 1. ✗ marks a model that fails a physical check.";

const METHOD: [&str; 8] = [
    "The IAPWS tables do not state the coverage of their Δσ. It is taken as U.",
    "Models are ranked on the rows that all of them cover, in their valid or extrapolated range. A \
     model is listed apart if it would remove more than half of those rows, or more than a tenth \
     when no model was named. Its figures are then for its own rows, and cannot be compared with \
     the others.",
    "The rows of one data set share its errors, so in the test a set counts as about one measurement. \
     The data are fitted by σ = baseline + λ (model − baseline), and p is the chance of so large a λ \
     if it is really ½. The test allows for a model whose file says that it was fitted to these data. \
     No test can see an error that all the sets share.",
    "A model is sound if σ is positive and falls with temperature below the critical temperature Tc, \
     and is zero at Tc. For seawater it must also rise with salinity from the value of pure water. \
     A proof covers every point of the range, by interval arithmetic. Soundness does not change the rank.",
    "The distance is the largest |model − IAPWS equation| over the range that both cover. It is \
     bounded by interval arithmetic, and compared with the uncertainty that IAPWS states. Where \
     IAPWS only extrapolates, the nearest stated uncertainty is assumed.",
    "An inflection is a change of sign of ∂²σ/∂T². It is a property of the formula, and no evidence \
     that the liquid has one.",
    "The exponent is the μ of σ ∝ τ^μ in the limit at the model's own Tc, where τ = 1 − T/Tc.",
    "The constants are those that the formula names, apart from Tc, and the numbers written into it, \
     apart from small whole numbers and their quarters.",
];

impl TaskResult for ComparisonResult {
    const COMMAND: &'static str = "compare";

    fn passed(&self) -> bool {
        self.meets_requirements()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let substance = self.models.first().map(|m| &m.model.substance.name);
        let mut document = Document::new(format!(
            "Correlations for the surface tension of {}",
            substance.map_or("a liquid", String::as_str)
        ));
        sentences::add_outcome(&mut document, self);
        document.cases = self.requirements().into_iter().map(test_case).collect();
        let mut figures = (detail == Detail::Full)
            .then(|| plots::figures(self))
            .into_iter()
            .flatten();
        if let Some(main) = figures.next() {
            document.figure(main);
        }
        document.bullets(sentences::reservations(self));
        rankings::add_ranking(&mut document, self);
        let about_rows = [sentences::describe_rows(self)].into_iter();
        document.paragraph(Vec::from_iter(about_rows.chain(self.data.columns_read())).join(" "));
        if detail == Detail::Full {
            add_sections(&mut document, self, figures);
        }
        document
    }

    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        csv_over(&self.models)
            .column("rank", |m| m.rank.map(|rank| rank as f64))
            .column("model", |m| m.id.clone())
            .column("n", |m| m.agreement.statistics.n as f64)
            .column("chi_square", |m| m.agreement.chi_square)
            .column("bias (mN/m)", |m| m.agreement.statistics.bias)
            .column("rms (mN/m)", |m| m.agreement.statistics.rms)
            .column("aad (%)", |m| m.agreement.statistics.aad_percent)
            .column("max_en", |m| m.agreement.statistics.max_en)
            .column("outside", |m| {
                m.agreement.statistics.outside.map(|rows| rows as f64)
            })
            .column("constants", |m| m.constants as f64)
            .column("soundness", |m| m.behaviour.soundness.word())
            .column("distance_from_standard (mN/m)", |m| {
                m.behaviour.distance_from_standard.as_ref()?.bound
            })
            .column("cross_validated_error", |m| {
                m.refit.as_ref()?.cross_validation.error
            })
            .column("p_value", |m| m.p_value())
            .finish()
    }
}

fn add_sections(
    document: &mut Document,
    report: &ComparisonResult,
    figures: impl Iterator<Item = Figure>,
) {
    document.heading("Choosing a correlation");
    document.bullets(sentences::advice(report));
    document.heading("Agreement with the data");
    document.paragraph(TERMS);
    rankings::add_details(document, report);
    document.heading("Physical behaviour");
    physics::add_behaviour(document, report);
    physics::add_shapes(document, report);
    for entry in &report.models {
        parts::add_failures(document, &entry.behaviour.checks, MOST_FAILURES);
    }
    document.heading("More plots");
    figures.for_each(|figure| document.figure(figure));
    document.heading("Regions");
    rankings::add_regions(document, report);
    add_method(document, report);
    document.heading("Sources");
    for entry in &report.models {
        document.subheading(&entry.id);
        document.facts(parts::model_facts(&entry.model));
    }
}

fn add_method(document: &mut Document, report: &ComparisonResult) {
    document.heading("Data and method");
    document.facts(report.rows.files.iter().map(|file| {
        let digest = file.sha256.as_ref();
        let origin = digest.map_or("the IAPWS table".to_owned(), |sha| format!("SHA-256 {sha}"));
        ("Data", format!("{}: {origin}", file.name))
    }));
    document.bullets(common_steps(&report.data));
    let equal = "In the ranking, rows count equally, whatever their uncertainty.";
    let usual = "A row with no U is given the median over the sets of their median U.";
    document.bullets(
        METHOD
            .into_iter()
            .chain([if report.weighted { usual } else { equal }]),
    );
    document.paragraph(parts::colophon());
}

fn test_case(requirement: RankingClaim) -> Case {
    Case {
        suite: "compare".to_owned(),
        name: requirement.claim,
        result: match requirement.failure {
            None => CaseResult::Passed,
            Some(reason) => CaseResult::Failed(vec![reason]),
        },
    }
}
