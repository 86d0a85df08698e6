//! The result of `conform`.

use std::fmt;
use std::path::PathBuf;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::coverage::CoverageGap;
use super::finding::{Finding, FoundUnit};
use super::grade::{Grade, GradedAnswer, Grading};
use super::outside::Conduct;
use super::sample::RangePart;
use super::verdict::RunVerdict;
use crate::model::Model;
use crate::notes::{Note, Notes};
use crate::text::{counted, significant};
use crate::units::{Amount, Temperature, Window};

/// How an implementation compares with a model. Its `Display` form suits the message of an
/// `assert!`, and it serialises to the keys of `tensio conform --format json`.
#[derive(Clone, Debug, Serialize)]
pub struct ConformReport {
    pub(crate) subject: String,
    /// A command line that was tried and passes, where the fault is in how the subject was declared.
    pub(crate) passing_command: Option<String>,
    /// The command that prints the model as code, where the subject computes something else.
    pub(crate) replacement_command: Option<String>,
    #[serde(rename = "model")]
    pub(crate) model_id: String,
    pub(crate) grade: Grade,
    /// The grade against the model with the allowed faults in its formula, if there are any.
    pub(crate) grade_as_allowed: Option<Grade>,
    pub(crate) require: Option<Grade>,
    #[serde(flatten, serialize_with = "tolerance_keys")]
    pub(crate) tolerance: Option<Amount>,
    pub(crate) window: Window,
    pub(crate) salinity_range: Option<[f64; 2]>,
    /// The lowest and the highest temperature at which an answer was graded.
    pub(crate) graded_range: Option<[f64; 2]>,
    pub(crate) within_uncertainty: Vec<[f64; 2]>,
    pub(crate) max_abs: Option<f64>,
    pub(crate) worst: Option<GradedAnswer>,
    pub(crate) answered: usize,
    pub(crate) refused: usize,
    pub(crate) findings: Vec<Finding>,
    pub(crate) outside: Vec<Conduct>,
    pub(crate) untested: Vec<CoverageGap>,
    #[serde(flatten)]
    pub(crate) verdict: RunVerdict,
    #[serde(flatten)]
    pub(crate) reading: ValuesReading,
    /// The stretches that are not graded, such as those in which a pin allows any answer.
    #[serde(skip)]
    pub(crate) left_out: Vec<RangePart>,
    /// Whether the answers are near enough only by the pins of precision.
    #[serde(skip)]
    pub(crate) rests_on_precision: bool,
    /// The flags that pin the findings, if the answers were tried with them and are then near enough.
    #[serde(skip)]
    pub(crate) pins_to_offer: Option<String>,
    /// A report that is signed names no options.
    #[serde(skip)]
    pub(crate) gives_advice: bool,
    #[serde(skip)]
    pub(crate) warnings: Notes,
    #[serde(skip)]
    pub(crate) grading: Grading,
    #[serde(skip)]
    pub(crate) model: Model,
}

/// How a file of values was read. It is empty for the JSON of `vectors`, and for other subjects.
#[derive(Clone, Debug, Default, Serialize)]
pub struct ValuesReading {
    /// The name and the columns of each.
    pub files: Vec<serde_json::Value>,
    /// Which columns were read, in words.
    #[serde(skip)]
    pub sentences: Vec<String>,
    /// Each file, also where a folder was named.
    #[serde(skip)]
    pub paths: Vec<PathBuf>,
}

impl ConformReport {
    /// Whether it meets the required grade and tolerance, refuses no valid point, and gives the same
    /// answers in any order. The findings play no part in this.
    pub fn passed(&self) -> bool {
        self.verdict.passed()
    }

    /// The grade against the model itself, whatever faults are allowed.
    pub fn grade(&self) -> Grade {
        self.grade
    }

    /// The largest deviation from the model in mN/m, if any valid point was answered.
    pub fn max_abs(&self) -> Option<f64> {
        self.max_abs
    }

    /// The lowest and the highest temperature at which an answer was graded, if any was.
    pub fn graded_range(&self) -> Option<[Temperature; 2]> {
        Some(self.graded_range?.map(Temperature::from_kelvin))
    }

    /// What is wrong. A correct implementation has no findings.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// What does not fail the run but should be known, such as that an allowed fault is gone.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.sentences()
    }

    /// The same, each with its code.
    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.warnings.iter()
    }

    /// The reason for the verdict, and what was graded.
    pub(crate) fn summary(&self) -> String {
        let id = &self.model_id;
        let reasons = self.verdict.reasons().join(", and ");
        let Some(range) = self.graded_range else {
            return format!("The subject fails against `{id}`, because {reasons}.");
        };
        let graded = self.describe_graded(range);
        // What a subject computes in a pinned stretch is no further fault.
        let allowed = (self.findings.iter())
            .filter(|each| each.allowed && (each.about.is_none() || each.allow.is_some()));
        let apart = match allowed.count() {
            0 if self.grade_as_allowed.is_none() && !self.rests_on_precision => String::new(),
            0 => ", apart from what its pins allow".to_owned(),
            count => format!(", apart from {}", counted(count, "known fault")),
        };
        let grade = self.grade;
        if !self.passed() {
            return format!(
                "The subject fails because {reasons}. Its grade against `{id}` is `{grade}`, {graded}."
            );
        }
        if self.rests_on_precision {
            return format!("The subject matches `{id}` {graded}{apart}.");
        }
        let reached = self.grade_as_allowed.unwrap_or(grade);
        let claims = [
            (self.require).map(|_| format!("has the grade `{reached}` against `{id}`")),
            (self.tolerance)
                .map(|most| format!("differs from `{id}` by at most {}", most.describe())),
        ];
        format!(
            "The subject {} {graded}{apart}.",
            claims.iter().flatten().join(" and ")
        )
    }

    /// Ends the message of each wrong unit with the way to declare it. `remedy` gets the finding's code.
    pub(crate) fn advise_on_units(&mut self, remedy: impl Fn(&str, &FoundUnit) -> String) {
        for finding in self.findings.iter_mut().filter(|finding| !finding.allowed) {
            if let Some(advice) = finding
                .fault
                .unit()
                .map(|found| remedy(finding.code(), found))
            {
                finding.advise(&advice);
            }
        }
    }

    /// "at 220 points from … to …", with the salinities and the stretches that were left out.
    fn describe_graded(&self, [low, high]: [f64; 2]) -> String {
        let extent = RangePart {
            range: [low, high],
            salinity_range: self.salinity_range,
        };
        let mut text = format!("at {} {extent}", counted(self.answered, "point"));
        for stretch in &self.left_out {
            if stretch.range[0] < high && stretch.range[1] > low {
                text += &format!(", but not {stretch}");
            }
        }
        text
    }

    /// "0.00876 mN/m at 529.6 K (256.45 °C)".
    pub(crate) fn describe_worst(&self) -> Option<String> {
        let worst = self.worst?;
        let place = worst.describe_place(&self.model);
        Some(match worst.residual {
            0.0 => "none".to_owned(),
            residual => format!("{} mN/m at {place}", significant(residual, 3)),
        })
    }
}

/// Each key has one unit, so a share has a key of its own.
fn tolerance_keys<S: Serializer>(
    tolerance: &Option<Amount>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let (absolute, percent) = match *tolerance {
        Some(Amount::Absolute(absolute)) => (Some(absolute), None),
        Some(Amount::Percent(percent)) => (None, Some(percent)),
        None => (None, None),
    };
    let mut keys = serializer.serialize_map(None)?;
    keys.serialize_entry("tolerance", &absolute)?;
    keys.serialize_entry("tolerance_percent", &percent)?;
    keys.end()
}

impl fmt::Display for ConformReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary())?;
        if let Some(worst) = self.describe_worst() {
            write!(f, "\nlargest deviation: {worst}")?;
        }
        for finding in &self.findings {
            write!(f, "\n{}: {}", finding.code(), finding.message)?;
        }
        (self.warnings.iter()).try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
