//! Why the answers are not exact: runs the diagnosis, with the pinned faults taken into account.
//! The verdict has been decided by then.

use std::sync::Arc;

use super::diagnosis::{EXACT, Fault, Finding, Sample, diagnose, explain, other_input_units};
use super::examiner::Examiner;
use super::grade::Grading;
use super::pin::mark_allowed;
use super::probes::Density;
use super::reference::Reference;
use super::source::Source;
use super::subject::Units;
use crate::error::Result;
use crate::model::Model;
use crate::model::file::Kind;
use crate::units::Point;

/// How the answers differ from the model itself.
pub fn explain(
    examiner: Examiner<'_>,
    source: &mut dyn Source,
    samples: &[Sample],
    reference: &Reference<'_>,
) -> Result<Vec<Finding>> {
    let mut beyond_pins = if samples.is_empty() {
        why_all_is_refused(examiner, source)
    } else if reference.explains_every_answer() {
        Vec::new()
    } else if reference.has_pins() {
        against_reference(reference, examiner, source, samples)
    } else {
        against_model(examiner, source, samples)?
    };
    mark_allowed(&mut beyond_pins, &examiner.options.allow);

    let mut findings = if samples.is_empty() || !reference.has_pins() {
        beyond_pins
    } else if (beyond_pins.iter()).all(|finding| finding.allowed || is_of_precision(finding)) {
        [reference.findings(examiner.model), beyond_pins].concat()
    } else {
        // A second fault must not be worded in terms of the pinned numbers, which are wrong too.
        against_model(examiner, source, samples)?
    };
    mark_allowed(&mut findings, &examiner.options.allow);
    Ok(findings)
}

fn is_of_precision(finding: &Finding) -> bool {
    matches!(
        finding.fault,
        Fault::SinglePrecision { .. } | Fault::Rounded { .. }
    )
}

fn against_model(
    examiner: Examiner<'_>,
    source: &mut dyn Source,
    samples: &[Sample],
) -> Result<Vec<Finding>> {
    let others = other_models(examiner)?;
    let mut oracle = |points: &[Point]| source.explore(examiner, points);
    Ok(diagnose(
        examiner.model,
        &others,
        examiner.units,
        samples,
        &mut oracle,
    ))
}

/// The models that the subject may be instead. Forms are left out: their constants are only where
/// a fit starts.
fn other_models(
    Examiner {
        model, catalogue, ..
    }: Examiner<'_>,
) -> Result<Vec<Model>> {
    let mut others = catalogue.models()?;
    others.retain(|other| {
        other.kind != Kind::Form
            && other.id != model.id
            && (model.is_saline() || !other.is_saline())
    });
    Ok(others)
}

/// A pinned shift of the temperature is taken out, so that the diagnosis does not find it again.
fn against_reference(
    reference: &Reference<'_>,
    examiner: Examiner<'_>,
    source: &mut dyn Source,
    samples: &[Sample],
) -> Vec<Finding> {
    let offset = reference.offset;
    let mut oracle = |points: &[Point]| {
        let points: Vec<Point> = (points.iter())
            .map(|point| Point::new(point.kelvin - offset, point.salinity))
            .collect();
        shifted(&source.explore(examiner, &points), offset)
    };
    let samples = shifted(samples, offset);
    diagnose(&reference.model, &[], examiner.units, &samples, &mut oracle)
}

fn shifted(samples: &[Sample], offset: f64) -> Vec<Sample> {
    let mut shifted = samples.to_vec();
    for sample in &mut shifted {
        sample.kelvin += offset;
    }
    shifted
}

/// A subject that checks its range refuses everything that comes in the wrong unit.
fn why_all_is_refused(examiner: Examiner<'_>, source: &mut dyn Source) -> Vec<Finding> {
    for units in other_input_units(examiner.units, examiner.model.is_saline()) {
        if let Some(minor_faults) = try_in_units(units, examiner, source) {
            return [explain::units(units, examiner.units), minor_faults].concat();
        }
    }
    Vec::new()
}

/// The faults that are left in `units`, if most points are then answered and the faults are minor.
fn try_in_units(
    units: Units,
    examiner: Examiner<'_>,
    source: &mut dyn Source,
) -> Option<Vec<Finding>> {
    let examiner = Examiner { units, ..examiner };
    let points = examiner.graded_points(Density::Sparse);
    let samples = Arc::new(source.explore(examiner, &points));
    let mut faults = Vec::new();
    if Grading::new(examiner.model, &samples).max_abs()? > EXACT {
        faults = diagnose(examiner.model, &[], units, &samples, &mut |_| Vec::new());
    }
    let are_minor = (faults.iter()).all(|finding| {
        is_of_precision(finding) || matches!(finding.fault, Fault::SigmaUnit { .. })
    });
    (2 * samples.len() > points.len() && are_minor).then_some(faults)
}

/// Whether the pins of `findings`, beside those that were given, leave no answer that misses.
pub fn would_pass_if_pinned(
    examiner: Examiner<'_>,
    samples: &Arc<Vec<Sample>>,
    findings: &[Finding],
) -> bool {
    let mut options = examiner.options.clone();
    for finding in findings.iter().filter(|finding| !finding.allowed) {
        match finding.allow.as_ref().and_then(|pin| pin.parse().ok()) {
            Some(pin) => options.allow.push(pin),
            None => return false,
        }
    }
    let options = &options;
    Reference::nearest(
        Examiner {
            options,
            ..examiner
        },
        samples,
    )
    .is_ok_and(|reference| reference.misses.is_empty())
}
