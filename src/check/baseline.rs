//! `--baseline`: the failures of an earlier run, which are known and no longer fail this one.

use std::collections::HashMap;

use serde::Deserialize;

use super::notes::CheckNote;
use crate::error::{Error, Result};
use crate::notes::Notes;
use crate::paths::report_name;
use crate::proof::outcome::{Check, CheckStatus, Failure};
use crate::table::read_verbatim;
use crate::units::SNAP;

/// A fault may grow by this share, which is rounding, and still be the same one.
const ROUNDING: f64 = 1e-9;
const REMEDY: &str = "give a file that `tensio check --format json` wrote";

/// An earlier JSON result of `check`, of which only these keys are read.
#[derive(Deserialize)]
pub struct Baseline {
    schema_version: u32,
    command: String,
    #[serde(default)]
    checks: Vec<StoredCheck>,
}

#[derive(Deserialize)]
struct StoredCheck {
    id: String,
    status: String,
    failures: Vec<StoredFailure>,
}

#[derive(Deserialize)]
struct StoredFailure {
    temperature: Option<f64>,
    salinity: Option<f64>,
    range: Option<[f64; 2]>,
    expected: Option<f64>,
    actual: Option<f64>,
    size: Option<f64>,
    message: String,
}

impl Baseline {
    pub fn read(path: &str) -> Result<Self> {
        let baseline = read_verbatim(path).and_then(|text| parse(&text));
        let mut baseline = baseline.map_err(|error| error.in_file(path))?;
        baseline.checks.retain(|check| check.status == "fail");
        baseline.checks.iter_mut().for_each(StoredCheck::upgrade);
        Ok(baseline)
    }

    /// Marks the checks that fail as they did, and warns of those that no longer do.
    pub fn apply(&self, checks: &mut [Check]) -> Notes {
        let mut by_id: HashMap<String, &mut Check> =
            checks.iter_mut().map(|c| (c.id.clone(), c)).collect();
        let (mut warnings, mut not_run) = (Notes::default(), Vec::new());
        for earlier in &self.checks {
            match by_id.get_mut(&earlier.id) {
                Some(check) if check.status == CheckStatus::Fail => earlier.compare(check),
                Some(check) if check.status == CheckStatus::Pass => {
                    let check = earlier.id.clone();
                    warnings.push(CheckNote::KnownFailureGone { check });
                }
                _ => not_run.push(earlier.id.clone()),
            }
        }
        if !not_run.is_empty() {
            warnings.push(CheckNote::KnownFailuresNotRun { checks: not_run });
        }
        warnings
    }
}

fn parse(text: &str) -> Result<Baseline> {
    let stored: Baseline = serde_json::from_str(text).map_err(|error| {
        Error::data(format!("this is not a JSON result of `check`: {error}")).with_remedy(REMEDY)
    })?;
    if stored.command != "check" {
        let cause = format!("this is a result of `{}`, not of `check`", stored.command);
        return Err(Error::data(cause).with_remedy(REMEDY));
    }
    if stored.schema_version != 1 {
        let version = stored.schema_version;
        let cause = format!("schema version {version} is not one that this version reads");
        return Err(Error::data(cause).with_remedy("upgrade tensio, or write the baseline again"));
    }
    Ok(stored)
}

impl StoredCheck {
    /// Brings it to today's form. Up to 0.2, the id of a model could be an absolute path.
    fn upgrade(&mut self) {
        if let Some((model, check)) = self.id.rsplit_once('/') {
            self.id = format!("{}/{check}", report_name(model.as_ref()));
        }
        self.failures.iter_mut().for_each(StoredFailure::upgrade);
    }

    fn compare(&self, check: &mut Check) {
        check.known =
            (check.failures.iter()).all(|now| self.failures.iter().any(|was| was.covers(now)));
        let remark = match check.known {
            true => "it fails as in the baseline",
            false => "it fails more than in the baseline, or elsewhere",
        };
        check.note = Some(match check.note.take() {
            Some(note) => format!("{note}; {remark}"),
            None => remark.to_owned(),
        });
    }
}

impl StoredFailure {
    /// Brings a failure of release 0.1 to today's form. That wrote no `size`, which follows from
    /// the figures of a comparison, and no `range`, so that its failures stand for one point.
    fn upgrade(&mut self) {
        if let (None, Some(actual), Some(expected)) = (self.size, self.actual, self.expected) {
            self.size = Some((actual - expected).abs());
        }
    }

    /// Whether `now` is this failure, or a smaller one within the same stretch.
    fn covers(&self, now: &Failure) -> bool {
        let is_within = match (self.range, now.range) {
            (Some([from, to]), Some([low, high])) => from - SNAP <= low && high <= to + SNAP,
            _ => self.temperature == Some(now.temperature).filter(|t| t.is_finite()),
        };
        let is_no_larger = match (self.size, now.size) {
            (Some(was), Some(size)) => size <= was * (1.0 + ROUNDING),
            _ if self.temperature.is_none() => cause(&self.message) == cause(&now.message),
            _ => after_place(&self.message) == after_place(&now.message),
        };
        is_within && self.salinity == now.salinity && is_no_larger
    }
}

/// What a message says after its point or its line. A row that has only moved is the same row.
fn after_place(message: &str) -> &str {
    message.split_once(": ").map_or(message, |(_, what)| what)
}

/// Why a file or row cannot be used, without the remedy, which a later release may word anew.
fn cause(message: &str) -> &str {
    let what = after_place(message);
    what.split_once("; ").map_or(what, |(cause, _)| cause)
}
