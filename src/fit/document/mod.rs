//! The report of `fit`.

mod method;
mod paper;
mod tables;

pub use method::common_steps;

use crate::fit::diagnostics::Criteria;
use crate::fit::estimate::Estimate;
use crate::fit::notes::Trouble;
use crate::fit::plots;
use crate::fit::{FitResult, LeftOut};
use crate::model::fit_record::{ErrorBasis, Scaling, Weights};
use crate::notes::Note;
use crate::report::columns::{RowSet, csv_over};
use crate::report::document::{Case, CaseResult, Document, Fact};
use crate::report::parts::{self, number};
use crate::report::task_result::{Detail, TaskResult};
use crate::text::{counted, first_few, shortest, significant};
use crate::units::{Point, Span};

impl TaskResult for FitResult {
    const COMMAND: &'static str = "fit";

    fn passed(&self) -> bool {
        self.trouble().is_none()
    }

    fn notes(&self) -> &[Note] {
        &self.warnings
    }

    fn document(&self, detail: Detail) -> Document {
        let mut document = Document::new(format!("Fit of surface tension: {}", self.model.id));
        document.verdict(self.passed(), summary(self));
        document.facts(setting(self));
        document.table(tables::parameters(self));
        document.facts(merit(self));
        add_uncertainty(&mut document, self);
        tables::add_correlations(&mut document, self, detail);
        document.paragraph("Residuals of the fitted rows, in mN/m:");
        document.table(tables::statistics(self));
        add_checks(&mut document, self, detail);
        tables::add_sets(&mut document, self, detail);
        tables::add_bins(&mut document, self);
        if detail == Detail::Summary {
            return document;
        }
        document.heading("Plots");
        for figure in plots::figures(self) {
            document.figure(figure);
        }
        paper::add_values(&mut document, self);
        document.heading("Method");
        document.bullets(method::method(self));
        document.paragraph("This command repeats the fit, in a folder that holds its files:");
        document.code(&self.command);
        document.paragraph(parts::colophon());
        tables::add_folds(&mut document, self);
        tables::add_weights(&mut document, self);
        document.heading("Sources");
        paper::add_sources(&mut document, self);
        document.subheading("The model before the fit");
        document.facts(parts::model_facts(self.original()));
        document.subheading("The files");
        document.table(tables::files(self));
        document
    }

    /// Each row beside the fit.
    fn rows(&self) -> Option<Box<dyn RowSet<'_> + '_>> {
        csv_over(self.rows.records())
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

fn summary(fit: &FitResult) -> String {
    let kept = fit.screening.iter().filter(|set| set.kept).count();
    let sets = match fit.screening.len() {
        1 => String::new(),
        all if all == kept => format!(" of {all} sets"),
        all => format!(" of {} out of {all}", counted(kept, "set")),
    };
    let subject = format!(
        "{} to {}{sets}",
        counted(fit.estimate.parameters.len(), "parameter"),
        counted(fit.statistics.n, "row"),
    );
    let physics = match fit.trouble() {
        None => "The curve passes the physical checks".to_owned(),
        Some(Trouble::Unchecked) => "No physical check could be made".to_owned(),
        Some(Trouble::Unphysical(failed)) => format!("The curve fails {}", failed.join(", ")),
        Some(unsettled) => {
            return format!("The fit of {subject} {unsettled}. These values are no result.");
        }
    };
    let rms = significant(fit.rms(), 3);
    format!(
        "Fitted {subject}, with an rms of {rms} mN/m.{}{} {physics}.",
        discrepant(fit),
        misses(fit)
    )
}

fn discrepant(fit: &FitResult) -> String {
    match fit.screening.iter().filter(|set| set.discrepant).count() {
        0 => String::new(),
        1 => " 1 set is discrepant, and has less weight.".to_owned(),
        sets => format!(" {sets} sets are discrepant, and have less weight."),
    }
}

fn misses(fit: &FitResult) -> String {
    const MOST_PLACES: usize = 4;
    let misses = &fit.estimate.misses;
    let Some(largest) = misses.iter().map(|miss| miss.size).reduce(f64::max) else {
        return String::new();
    };
    let places = misses
        .iter()
        .map(|miss| match miss.range.map(parts::degrees) {
            [low, high] if low == high => format!("at {low} °C"),
            [low, high] => format!("from {low} to {high} °C"),
        });
    format!(
        " The curve misses the data by more than their uncertainty {}, by up to {} mN/m.",
        first_few(places, MOST_PLACES, |rest| format!(
            "and in {}",
            counted(rest, "more place")
        ))
        .join(", "),
        significant(largest, 2)
    )
}

fn setting(fit: &FitResult) -> Vec<Fact> {
    let model = &fit.model;
    let held = (model.constants.iter().enumerate())
        .filter(|(slot, constant)| !constant.fitted && model.formula.uses_slot(*slot))
        .map(|(_, constant)| format!("{} = {}", constant.name, shortest(constant.value)));
    let mut facts = vec![
        ("Held", Vec::from_iter(held).join(", ")),
        ("Range", model.domain.regions[0].to_string()),
        ("Weights", weights(fit)),
        ("Columns", fit.rows.data.columns_read().join(" ")),
        ("Saved as", fit.saved.clone().unwrap_or_default()),
    ];
    facts.retain(|(_, text)| !text.is_empty());
    let facts = facts.into_iter().map(Fact::from);
    [parts::formula(model)].into_iter().chain(facts).collect()
}

fn weights(fit: &FitResult) -> String {
    let mut text = match fit.estimate.weights {
        Weights::InverseVariance => "1/u², with u = U/2",
        Weights::Equal => "equal",
        Weights::BySet => "such that each set counts as about one measurement",
    }
    .to_owned();
    if (fit.screening.iter()).any(|set| set.kept && set.weight != 1.0) {
        text += ", times the weight of the set";
    }
    if fit.rows.data.rows().any(|row| row.weight.is_some()) {
        text += ", times the column of weights";
    }
    text
}

/// The figures of merit, each of which is left out if the fit has none.
fn merit(fit: &FitResult) -> Vec<(&'static str, String)> {
    let estimate = &fit.estimate;
    let Criteria { aicc, bic } = estimate.criteria;
    let criteria = format!("{}, {}", number(aicc, 2), number(bic, 2));
    let autocorrelation = estimate.autocorrelation.map(|r| number(r, 2));
    let starts = format!(
        "{} of {} end here",
        estimate.starts_agreeing, estimate.starts
    );
    [
        ("Standard errors", standard_errors(estimate)),
        ("Intervals", intervals(fit)),
        ("Errors of the sets", set_errors(estimate)),
        ("χ²", Some(chi_square(estimate))),
        ("AICc, BIC", aicc.or(bic).map(|_| criteria)),
        ("Cross-validation", cross_validation(fit)),
        ("Autocorrelation", autocorrelation),
        ("Starts", Some(starts)),
    ]
    .into_iter()
    .filter_map(|(label, text)| Some((label, text?)))
    .collect()
}

fn standard_errors(estimate: &Estimate) -> Option<String> {
    let text = match (estimate.error_basis?, estimate.covariance_scaling) {
        (ErrorBasis::Sets, _) => "they allow for the errors of the sets",
        (ErrorBasis::StatedUncertainty, _) => {
            "they allow for the stated uncertainty as a shared error"
        }
        (_, Scaling::ReducedChiSquare) => "scaled by the reduced χ²",
        (_, Scaling::Absolute) => "absolute: from the stated uncertainties, not scaled",
    };
    Some(text.to_owned())
}

fn intervals(fit: &FitResult) -> Option<String> {
    if let Some(bootstrap) = &fit.bootstrap {
        return Some(format!(
            "bootstrap of {} {}: {}, seed {}, {} failed",
            bootstrap.units,
            bootstrap.unit_name(),
            counted(bootstrap.request.samples, "sample"),
            bootstrap.request.seed,
            bootstrap.failed
        ));
    }
    let coverage = significant(fit.estimate.precision.as_ref()?.coverage, 4);
    Some(format!("± {coverage} standard errors"))
}

fn chi_square(estimate: &Estimate) -> String {
    let unit = match estimate.weights {
        Weights::Equal => " (mN/m)²",
        Weights::InverseVariance | Weights::BySet => "",
    };
    format!(
        "{}{unit} for {} of freedom; reduced, {}",
        significant(estimate.chi_square, 6),
        counted(estimate.degrees_of_freedom, "degree"),
        significant(estimate.reduced_chi_square, 3)
    )
}

fn set_errors(estimate: &Estimate) -> Option<String> {
    let errors = estimate.set_errors?;
    Some(format!(
        "standard deviations: offset beyond what they state {} mN/m, scatter {} mN/m",
        significant(errors.offset, 3),
        significant(errors.scatter, 3)
    ))
}

/// How wide the confidence band is over the range of the data, and what it stands for.
fn add_uncertainty(document: &mut Document, fit: &FitResult) {
    const STEPS: usize = 200;
    let Some(precision) = fit.estimate.of_curve() else {
        if fit.estimate.precision.is_some() {
            document.paragraph(
                "The curve has no uncertainty, since one data set that states none cannot show how far \
                 off it is. The standard errors come from its scatter alone.",
            );
        }
        return;
    };
    let mut points = Vec::new();
    for salinity in fit.data_domain.salinities().grid(2) {
        let temperatures = fit.data_domain.temperatures().grid(STEPS);
        points.extend(temperatures.map(|kelvin| Point::new(kelvin, salinity)));
    }
    let widths = precision.confidence(&fit.model, &points);
    if let (Some(basis), Some(widths)) = (fit.estimate.error_basis, Span::covering(widths)) {
        let mut ends = vec![significant(widths.low, 2), significant(widths.high, 2)];
        ends.dedup();
        document.paragraph(format!(
            "Over the range of the data, the uncertainty of the curve is {} mN/m (95 % confidence). It allows for {}. {}",
            ends.join(" to "),
            basis.describe(),
            basis.limit()
        ));
    }
}

fn cross_validation(fit: &FitResult) -> Option<String> {
    let found = fit.cross_validation.as_ref()?;
    let (error, rms) = (significant(found.error?, 3), significant(found.rms?, 3));
    let weighted = match error == rms {
        true => String::new(),
        false => format!(", weighted {error}"),
    };
    let left_out = match found.left_out {
        LeftOut::Sets => "folds of whole sets",
        LeftOut::TemperatureBlocks => "blocks of temperature",
    };
    Some(format!(
        "rms {rms} mN/m{weighted}; {} {left_out}",
        found.folds.len()
    ))
}

fn add_checks(document: &mut Document, fit: &FitResult, detail: Detail) {
    document.cases.push(Case {
        suite: fit.model.id.clone(),
        name: format!("{}/converged", fit.model.id),
        result: match fit.trouble() {
            // Each failed check is a case of its own.
            None | Some(Trouble::Unphysical(_)) => CaseResult::Passed,
            Some(trouble) => CaseResult::Failed(vec![format!("the fit {trouble}")]),
        },
    });
    if !fit.checks.is_empty() {
        document.table(parts::checks_table(&fit.checks));
        parts::add_cases(document, &fit.checks);
        let limit = if detail == Detail::Full { 200 } else { 5 };
        parts::add_failures(document, &fit.checks, limit);
    }
}
