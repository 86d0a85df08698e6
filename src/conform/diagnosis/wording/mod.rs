//! Words the outcome of a diagnosis as [`Finding`]s: those of the model's `departures`, of each
//! piece, and of the `limits` of precision.

mod departures;
mod limits;

pub use departures::wrong_units;

use itertools::Itertools;

use super::acceptance::Acceptance;
use super::digits::shortest_within;
use super::evidence::{AT_SWITCH, FaultEvidence};
use super::plausibility::Objection;
use super::polynomials::PolynomialFit;
use super::search::FaultSearch;
use crate::conform::explanation::{
    Entries, Explanation, Formula, FormulaPiece, Hypothesis, LookupTable, Parameter,
    TypedPolynomial, ValueOrigin,
};
use crate::conform::finding::{CodeFault, Finding};
use crate::conform::sample::{Direction, RangePart, SigmaSample};
use crate::model::Model;
use crate::text::{counted, shortest, significant};
use crate::units::Span;

/// Steps of a table that differ by less than this share are called equal.
const EQUAL_SHARE: f64 = 1e-4;
/// The step is reported to this share of itself: six digits.
const STEP_PRECISION: f64 = 1e-6;

pub fn findings(judgement: Acceptance<'_>, search: &FaultSearch<'_, '_>) -> Vec<Finding> {
    let (model, evidence) = (search.correct.model, search.evidence());
    let message = match judgement {
        Acceptance::Clear { best, equivalents } => {
            let mut findings = match best.as_model() {
                Some(only) => departures::in_full(only, &equivalents, model, evidence),
                None => of_pieces(&best, search),
            };
            findings.extend(limits::of(&best, evidence));
            return findings;
        }
        Acceptance::Doubtful(rivals) => format!(
            "the answers are too few or too coarse to be sure of the fault; they would fit {}",
            departures::alternatives(&rivals, model)
        ),
        Acceptance::Implausible(fit, objection) => {
            format!(
                "no likely mistake reproduces the answers. {}",
                mere_fit(&fit, objection)
            )
        }
    };
    vec![Finding::new(CodeFault::Unexplained, message)]
}

/// What is said of answers that clearly fit a change that nobody is likely to have made.
fn mere_fit(fit: &Hypothesis<'_>, objection: Objection) -> String {
    let values = fit.changed().into_iter().map(|parameter| {
        let value = shortest(fit.get(parameter));
        match parameter {
            Parameter::Offset => format!("a shift of {value} K"),
            _ => format!("{} = {value}", fit.name(parameter)),
        }
    });
    match objection {
        Objection::RareUnit => {
            "Check that the subject works in the units that it is asked in".to_owned()
        }
        Objection::ScaleOrFactor => format!(
            "They are the model in {}, times {}. Check the factor of that unit, and the constant that scales the formula",
            fit.units.sigma,
            significant(
                fit.get(Parameter::UnitFactor) / fit.expected(Parameter::UnitFactor),
                9
            )
        ),
        Objection::TooManyChanges => format!(
            "They fit the model's formula with {}, which looks more like another correlation",
            values.format(", ")
        ),
    }
}

/// The finding for answers that nothing explains.
pub fn unexplained(evidence: &FaultEvidence) -> Finding {
    let sigmas = evidence.samples.iter().map(|sample| sample.sigma);
    let message = if evidence.samples.len() > 1 && sigmas.clone().all_equal() {
        let sigma = significant(evidence.samples[0].sigma, 9);
        format!("the subject gives {sigma} mN/m at every point")
    } else if PolynomialFit::lowest(evidence, &evidence.along(Direction::Temperature)).is_some() {
        "no likely mistake was found. A polynomial fits the answers, but so would any smooth \
         curve; a wider range or more digits may tell them apart"
            .to_owned()
    } else {
        "no likely mistake and no simple formula was found that reproduces the answers; a plot \
         of the deviations may show a pattern"
            .to_owned()
    };
    Finding::new(CodeFault::Unexplained, message)
}

/// The model beside any other piece is right in part of the range.
fn of_pieces(explanation: &Explanation<'_>, search: &FaultSearch<'_, '_>) -> Vec<Finding> {
    let (model, evidence) = (search.correct.model, search.evidence());
    let is_expected = |each: &Hypothesis<'_>| {
        each.origin == ValueOrigin::Pinned || (each.is_about(model) && each.changes.is_empty())
    };
    let is_right = |piece: &FormulaPiece<'_>| piece.formula.as_model().is_some_and(is_expected);
    let pieces = &explanation.pieces;
    let base = (pieces
        .iter()
        .filter_map(|piece| piece.formula.underlying_model()))
    .find(|each| is_expected(each));
    let mut findings = match base {
        Some(base) => departures::of(base, model),
        None => wrong_units(explanation.units, search.correct.declared),
    };
    if let Some(base) = base.filter(|_| pieces.len() > 1) {
        let stretches = pieces.split(is_right).filter(|stretch| !stretch.is_empty());
        findings.extend(
            stretches.map(|stretch| partial_range(stretch, explanation.direction, base, evidence)),
        );
    }
    for piece in pieces.iter().filter(|piece| !is_right(piece)) {
        for finding in of_piece(piece, model, evidence) {
            if !findings.iter().any(|known| known.fault == finding.fault) {
                findings.push(finding);
            }
        }
    }
    findings
}

fn of_piece(piece: &FormulaPiece<'_>, model: &Model, evidence: &FaultEvidence) -> Vec<Finding> {
    let extent = RangePart::of_temperatures(piece.extent.range);
    let findings = match &piece.formula {
        Formula::Table(table) => return vec![interpolated(table, evidence)],
        Formula::Model(hypothesis) => departures::within(extent, hypothesis, model),
        Formula::Polynomial(polynomial) => other_formula(polynomial, extent),
        Formula::Unknown => Vec::new(),
    };
    Vec::from_iter(findings.into_iter().map(|finding| finding.about(extent)))
}

/// The finding for neighbouring pieces that are not `base`.
fn partial_range(
    stretch: &[FormulaPiece<'_>],
    direction: Direction,
    base: &Hypothesis<'_>,
    evidence: &FaultEvidence,
) -> Finding {
    let low = stretch[0].extent.along(direction)[0];
    let high = stretch[stretch.len() - 1].extent.along(direction)[1];
    let bounds = evidence.extent.with(direction, [low, high]);
    let wrong = (evidence.samples.iter())
        .filter(|each| bounds.holds(each.point(), AT_SWITCH) && !evidence.agrees(base, each))
        .collect_vec();
    // Across the direction, a stretch reaches only as far as its wrong answers.
    let points = wrong.iter().map(|each| each.point());
    let extent = RangePart::covering(points, base.model.is_saline()).with(direction, [low, high]);
    let [first, last] = evidence.extent.along(direction);
    let (start, place) = match (first < low, high < last) {
        (true, false) => (
            low,
            format!(
                "is right only up to {}; above that it",
                direction.describe(low)
            ),
        ),
        (false, true) => (
            high,
            format!(
                "is right only down to {}; below that it",
                direction.describe(high)
            ),
        ),
        _ => (low, format!("is wrong only {extent}, where it")),
    };
    let fault = CodeFault::PartialRange {
        temperature: (direction == Direction::Temperature).then_some(start),
        salinity: (direction == Direction::Salinity).then_some(start),
        one_sided: first >= low || high >= last,
        extent,
    };
    Finding::new(
        fault,
        format!("the subject {place} {}", conduct(&wrong, base)),
    )
    .about(extent)
}

/// What the subject does where it is `wrong`, such as "stays at 58.9 mN/m".
fn conduct(wrong: &[&SigmaSample], base: &Hypothesis<'_>) -> String {
    let shown = |sigma: f64, digits| significant(sigma / base.sigma_scale(), digits);
    match wrong {
        [only] => format!("gives {} mN/m", shown(only.sigma, 6)),
        [first, rest @ ..] if rest.iter().all(|sample| sample.sigma == first.sigma) => {
            format!("stays at {} mN/m", shown(first.sigma, 6))
        }
        _ => {
            let misses = wrong
                .iter()
                .map(|each| (each.sigma - base.predict(each)).abs());
            format!(
                "is off by up to {} mN/m",
                shown(misses.fold(0.0, f64::max), 3)
            )
        }
    }
}

fn other_formula(polynomial: &TypedPolynomial, extent: RangePart) -> Vec<Finding> {
    let coefficients = polynomial.as_typed.clone();
    let mut sum = shortest(coefficients[0]);
    if let Some(size) = sum.strip_prefix('-') {
        sum = format!("−{size}");
    }
    for (coefficient, power) in coefficients[1..]
        .iter()
        .zip(["t", "t²", "t³", "t⁴", "t⁵", "t⁶"])
    {
        if *coefficient != 0.0 {
            let sign = if *coefficient < 0.0 { '−' } else { '+' };
            sum += &format!(" {sign} {}·{power}", shortest(coefficient.abs()));
        }
    }
    let formula = match coefficients.len() {
        1 => format!("the constant σ = {sum} mN/m"),
        2 => format!("the straight line σ = {sum} mN/m, with t in °C"),
        _ => format!("the polynomial σ = {sum} mN/m, with t in °C"),
    };
    let fault = CodeFault::OtherFormula {
        coefficients,
        range: extent.range,
    };
    let mut findings = vec![Finding::new(
        fault,
        format!("{extent} the subject computes {formula}"),
    )];
    findings.extend(polynomial.is_single.then(|| limits::single_constants(&[])));
    findings
}

fn interpolated(table: &LookupTable<'_>, evidence: &FaultEvidence) -> Finding {
    let steps = evidence
        .samples
        .iter()
        .map(|sample| table.step_at(sample.kelvin));
    let steps = Span::covering(steps).unwrap_or(Span::closed(0.0, 0.0));
    let up_to = if steps.width() <= EQUAL_SHARE * steps.high {
        ""
    } else {
        "up to "
    };
    let entries = match table.entries {
        Entries::Exact => "the model".to_owned(),
        Entries::Rounded(decimals) => {
            format!("the model, to {}", counted(decimals as usize, "decimal"))
        }
        Entries::Recommended => "the recommended values".to_owned(),
    };
    let step = shortest_within(steps.high, STEP_PRECISION * steps.high);
    let message = format!(
        "σ is interpolated linearly in a table of {entries}, with rows {up_to}{} K apart",
        significant(step, 6)
    );
    Finding::new(CodeFault::Interpolated { step }, message)
}
