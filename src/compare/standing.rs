//! One model's part in a comparison.

use std::slice;

use itertools::Itertools;
use serde::Serialize;

use super::agreement::Agreement;
use super::behaviour::{PhysicalBehaviour, Soundness};
use super::contender::Refitted;
use super::difference::PairTest;
use crate::model::Model;
use crate::model::file::Provenance;
use crate::proof::outcome::Check;

#[derive(Debug, Serialize)]
pub struct ModelStanding {
    pub id: String,
    /// From 1. Absent for a model that is listed apart.
    pub rank: Option<usize>,
    /// Why it is listed apart.
    pub apart: Option<String>,
    pub constants: usize,
    pub refit: Option<Refitted>,
    /// On the shared rows, or on its own if it is listed apart.
    #[serde(flatten)]
    pub agreement: Agreement,
    /// Absent for the baseline itself, and for a model that is listed apart.
    pub against_baseline: Option<PairTest>,
    #[serde(flatten)]
    pub behaviour: PhysicalBehaviour,
    /// One for each region of the report.
    pub regions: Vec<RegionStanding>,
    pub source: Provenance,
    /// What it is ranked by.
    #[serde(skip)]
    pub score: f64,
    #[serde(skip)]
    pub model: Model,
}

/// One model's part in one region of temperature.
#[derive(Debug, Serialize)]
pub struct RegionStanding {
    pub region: &'static str,
    #[serde(flatten)]
    pub agreement: Agreement,
    pub soundness: Soundness,
    pub checks: Vec<Check>,
}

impl ModelStanding {
    /// Whether it fails a physical check.
    pub fn is_unsound(&self) -> bool {
        matches!(
            self.behaviour.soundness,
            Soundness::Violated | Soundness::Unproved
        )
    }

    /// The checks that make it unsound, in backticks. A violation is named before the lack of a proof.
    pub fn failed_checks(&self) -> String {
        let is_decisive =
            |check: &&Check| Soundness::of(slice::from_ref(check)) == self.behaviour.soundness;
        let checks = self.behaviour.checks.iter().filter(is_decisive);
        checks.map(|check| format!("`{}`", check.name())).join(", ")
    }

    pub fn p_value(&self) -> Option<f64> {
        self.against_baseline.as_ref()?.p_value
    }
}
