//! What can be said of a model without any data: its proofs, its shape, and its distance from IAPWS.
//!
//! A [`ModelExaminer`] finds the [`PhysicalBehaviour`] of each model, and [`Soundness`] sums up its checks.

use std::cell::Cell;

use serde::Serialize;

use super::regions::TemperatureRegion;
use crate::catalogue::Catalogue;
use crate::error::Result;
use crate::model::formula::Node;
use crate::model::{Model, TC};
use crate::notes::Notes;
use crate::proof::outcome::{Check, CheckMethod, CheckStatus};
use crate::proof::{self, Distance, ProofOptions};
use crate::units::Span;

/// A whole number or a quarter up to this belongs to the form, as in `1 + tau^0.5`, and is no constant.
const LARGEST_STRUCTURAL_NUMBER: f64 = 12.0;

/// The physical checks of a model, in one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Soundness {
    Proved,
    /// One could only be sampled, and that is accepted.
    Sampled,
    /// One fails for want of a proof, and none is refuted. The JSON has one word for any failure.
    #[serde(rename = "violated")]
    Unproved,
    Violated,
    /// None of the model's range is in these temperatures.
    Unchecked,
}

#[derive(Debug, Serialize)]
pub struct PhysicalBehaviour {
    pub soundness: Soundness,
    pub checks: Vec<Check>,
    /// In the model's range, in K.
    pub inflections: Vec<f64>,
    /// Whether it is proved that there are no others.
    pub inflections_complete: bool,
    pub supercooled: Option<SupercooledShape>,
    /// The μ of σ ∝ τ^μ in the limit at the model's Tc.
    pub critical_exponent: Option<f64>,
    pub distance_from_standard: Option<Distance>,
}

/// The formula below the melting point, as far down as either it or IAPWS goes.
#[derive(Debug, Serialize)]
pub struct SupercooledShape {
    pub range: [f64; 2],
    /// Whether the model's own range covers all of that.
    pub in_range: bool,
    pub inflections: Vec<f64>,
    pub inflections_complete: bool,
}

impl Soundness {
    pub fn of(checks: &[Check]) -> Self {
        let methods = |status| {
            let checks = checks.iter().filter(|check| check.status == status);
            Vec::from_iter(checks.map(|check| check.method))
        };
        let (failed, passed) = (methods(CheckStatus::Fail), methods(CheckStatus::Pass));
        if failed.iter().any(|method| *method != CheckMethod::Sampled) {
            Self::Violated
        } else if !failed.is_empty() {
            Self::Unproved
        } else if passed.is_empty() {
            Self::Unchecked
        } else if passed.contains(&CheckMethod::Sampled) {
            Self::Sampled
        } else {
            Self::Proved
        }
    }

    /// As the JSON has it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Sampled => "sampled",
            Self::Violated | Self::Unproved => "violated",
            Self::Unchecked => "unchecked",
        }
    }
}

pub struct ModelExaminer<'a> {
    pub catalogue: &'a Catalogue,
    pub standard: Option<&'a Model>,
    pub regions: &'a [TemperatureRegion],
    pub options: ProofOptions,
    /// The salinity at which shapes are found.
    pub salinity: f64,
}

impl ModelExaminer<'_> {
    pub fn examine(&self, model: &Model, warnings: &mut Notes) -> Result<PhysicalBehaviour> {
        let window = self.options.window;
        let proofs = proof::check(model, self.catalogue, self.options)?;
        warnings.extend(model.warnings.iter().cloned().chain(proofs.warnings));
        let own = model.domain.temperatures();
        let below_critical = Span::closed(own.low, own.high.min(model.tc()));
        let shape = (window.clip(below_critical))
            .map(|span| proof::inflections(model, span, self.salinity));
        Ok(PhysicalBehaviour {
            soundness: Soundness::of(&proofs.checks),
            checks: proofs.checks,
            inflections_complete: shape.as_ref().is_none_or(|shape| shape.complete),
            inflections: shape.map(|shape| shape.temperatures).unwrap_or_default(),
            supercooled: self.supercooled(model),
            critical_exponent: proof::critical_exponent(model, self.salinity),
            distance_from_standard: (self.standard)
                .and_then(|standard| proof::distance(model, standard, window)),
        })
    }

    /// The physical checks over one region alone. What they warn of, those of the whole range do.
    pub fn checks_in(&self, model: &Model, region: &TemperatureRegion) -> Result<Vec<Check>> {
        let own = model.domain.temperatures();
        let window = region.within(self.options.window);
        let Some(window) = window.filter(|w| w.clip(own).is_some_and(|span| span.width() > 0.0))
        else {
            return Ok(Vec::new());
        };
        let options = ProofOptions {
            window,
            ..self.options
        };
        Ok(proof::check(model, self.catalogue, options)?.checks)
    }

    fn supercooled(&self, model: &Model) -> Option<SupercooledShape> {
        let melting = TemperatureRegion::melting_point(self.regions)?;
        let own = model.domain.temperatures();
        let coldest = own.low.min(self.standard?.domain.temperatures().low);
        let span = (self.options.window.clip(Span::closed(coldest, melting)))
            .filter(|span| span.low < span.high)?;
        let shape = proof::inflections(model, span, self.salinity);
        Some(SupercooledShape {
            range: [span.low, span.high],
            in_range: own.contains(span.low) && own.contains(span.high),
            inflections: shape.temperatures,
            inflections_complete: shape.complete,
        })
    }
}

/// The named constants apart from Tc, and the numbers written into the formula.
pub fn count_constants(model: &Model) -> usize {
    let named = (0..model.constants.len())
        .filter(|&slot| slot != TC && !model.constants[slot].name.ends_with(".Tc"))
        .filter(|&slot| model.formula.uses_slot(slot));
    let written = Cell::new(0);
    // No node satisfies this test, so it visits them all.
    model.formula.any(&|node| {
        if matches!(node, Node::Number(number) if !is_structural(*number)) {
            written.set(written.get() + 1);
        }
        false
    });
    named.count() + written.get()
}

fn is_structural(number: f64) -> bool {
    number.abs() <= LARGEST_STRUCTURAL_NUMBER && (4.0 * number).fract() == 0.0
}
