//! The result of a validation, and the one place where the verdict of the run is decided.

use jiff::civil::Date;

use super::conformity::Statement;
use super::findings::ValidationFinding;
use super::logbook::{Dates, Logbook};
use super::options::ValidateOptions;
use super::rows::{JudgedRow, JudgedRows, RowVerdict};
use super::rule::Rule;
use super::series::{Readings, TimeSeries};
use super::sets::Sets;
use super::summary::{Counts, Summary};
use crate::measurements::Measurements;
use crate::model::domain::RangeStatus;
use crate::notes::Notes;
use crate::report::deviation::Deviation;

/// One sound row in this many lies outside an interval of 95 %.
const ROWS_PER_CHANCE_FAILURE: f64 = 20.0;

/// The figures of a [`Validation`](crate::Validation). Residuals are measurement minus model, in mN/m.
#[derive(Clone, Debug)]
pub struct ValidationResult {
    /// The measurements. A series of readings is one of them.
    pub(super) rows: JudgedRows,
    /// Present only if there is a series.
    pub(super) readings: Option<Readings>,
    pub(super) sets: Sets,
    pub(super) valid: Summary,
    pub(super) extrapolated: Summary,
    pub(super) logbook: Logbook,
    /// How the plots show residuals.
    pub(super) deviation: Deviation,
    pub(super) rule: Rule,
    pub(super) verdict: FailureReasons,
    pub(super) findings: Vec<ValidationFinding>,
    /// The flags that bear on the result, for the record.
    pub(super) flags: Vec<String>,
    /// All that was taken for granted, apart from what the warnings say.
    pub(super) assumptions: Vec<String>,
    pub(super) warnings: Notes,
}

/// The reasons for which a run fails. With none of them, it passes.
#[derive(Clone, Copy, Debug)]
pub struct FailureReasons {
    pub nothing_judged: bool,
    pub too_many_failed: bool,
    pub has_unaccepted_unjudged: bool,
}

impl FailureReasons {
    fn decide(rule: &Rule, counts: &Counts) -> Self {
        Self {
            nothing_judged: counts.judged() == 0,
            too_many_failed: counts.failed > rule.allowed_failures(counts),
            has_unaccepted_unjudged: counts.unjudged > 0 && !rule.allow_partial,
        }
    }

    pub fn passed(self) -> bool {
        !(self.nothing_judged || self.too_many_failed || self.has_unaccepted_unjudged)
    }

    /// Whether `row` is among the reasons why the run fails.
    pub fn blames(self, row: &JudgedRow) -> bool {
        match row.verdict {
            RowVerdict::Pass => false,
            RowVerdict::Fail => self.too_many_failed,
            RowVerdict::Unjudged => self.has_unaccepted_unjudged,
        }
    }

    /// How many rows of a group with these `counts` it [blames](Self::blames).
    pub fn blamed_among(self, counts: &Counts) -> usize {
        usize::from(self.too_many_failed) * counts.failed
            + usize::from(self.has_unaccepted_unjudged) * counts.unjudged
    }
}

impl ValidationResult {
    /// Summarises `rows` and decides the verdict. The findings and cautions are still to be added.
    pub(super) fn new(
        rows: JudgedRows,
        readings: Option<Readings>,
        options: &ValidateOptions,
    ) -> Self {
        let (sets, rule) = (Sets::of(&rows), options.rule(readings.is_some()));
        Self {
            valid: sets.all.part(&rows, RangeStatus::Valid),
            extrapolated: sets.all.part(&rows, RangeStatus::Extrapolated),
            logbook: Logbook::of(&rows, options.date_order),
            deviation: options.plots.deviation,
            verdict: FailureReasons::decide(&rule, &sets.all.counts),
            flags: options.recorded(rows.model()).into_vec(),
            rows,
            readings,
            sets,
            rule,
            findings: Vec::new(),
            assumptions: Vec::new(),
            warnings: Notes::default(),
        }
    }

    /// The number of rows that pass.
    pub fn passed_rows(&self) -> usize {
        self.counts().passed
    }

    /// The number of rows that fail.
    pub fn failed_rows(&self) -> usize {
        self.counts().failed
    }

    /// The number of rows that are out of range, or have no uncertainty or too large a one to be judged by.
    pub fn unjudged_rows(&self) -> usize {
        self.counts().unjudged
    }

    /// The mean residual, unless no row is in range.
    pub fn bias(&self) -> Option<f64> {
        self.sets.all.statistics.bias
    }

    /// The expanded uncertainty of the mean residual, unless nothing gives it one.
    pub fn bias_uncertainty(&self) -> Option<f64> {
        self.sets.all.bias_uncertainty()
    }

    /// The root mean square of the residuals, unless no row is in range.
    pub fn rms(&self) -> Option<f64> {
        self.sets.all.statistics.rms
    }

    /// The largest |Eₙ|, unless no row has one.
    pub fn max_en(&self) -> Option<f64> {
        self.sets.all.statistics.max_en
    }

    /// The pooled standard deviation of the residuals of replicates, if there are any.
    pub fn repeatability(&self) -> Option<f64> {
        self.logbook.repeatability.value()
    }

    /// What the residuals show beyond the verdict.
    pub fn findings(&self) -> &[ValidationFinding] {
        &self.findings
    }

    /// The drift of all the rows together, per year, if the dates show one.
    pub fn drift_per_year(&self) -> Option<f64> {
        let mut overall = self.findings.iter().filter(|finding| finding.set.is_none());
        overall.find_map(|finding| finding.per_year())
    }

    /// How many rows get this statement of conformity.
    pub(super) fn count_of(&self, statement: Statement) -> usize {
        let assessments = self.rows.iter().filter_map(|row| row.assessment);
        assessments
            .filter(|row| row.statement() == statement)
            .count()
    }

    /// Every row of the files, and its date.
    pub(super) fn every_row(&self) -> (&JudgedRows, &Dates) {
        match &self.readings {
            Some(readings) => (&readings.rows, &readings.dates),
            None => (&self.rows, &self.logbook.dates),
        }
    }

    pub(super) fn series(&self) -> &[TimeSeries] {
        (self.readings.as_ref()).map_or(&[], |readings| &readings.series)
    }

    /// The last date, and whether its rows pass by themselves. It is unknown if any row has no date.
    pub(super) fn latest_check(&self) -> Option<(Date, bool)> {
        let (dates, all) = (&self.logbook.dates, 0..self.rows.data.len());
        let last =
            (all.clone()).try_fold(Date::MIN, |last, index| Some(last.max(dates.date(index)?)))?;
        let counts = Summary::of(
            &self.rows,
            all.filter(|index| dates.date(*index) == Some(last)),
        )
        .counts;
        // The failures that a whole logbook may have are not granted again to one check.
        let rule = Rule {
            allow_outside: None,
            ..self.rule
        };
        (counts.rows > 0).then(|| (last, FailureReasons::decide(&rule, &counts).passed()))
    }

    pub(crate) fn data(&self) -> &Measurements {
        &self.rows.data
    }

    pub(super) fn counts(&self) -> &Counts {
        &self.sets.all.counts
    }

    /// How many rows would fail if every U were an exact 95 % interval. A tolerance has no such rate.
    pub(super) fn expected_outside(&self) -> Option<f64> {
        let expected = self.counts().judged() as f64 / ROWS_PER_CHANCE_FAILURE;
        self.rule.tolerance.is_none().then_some(expected)
    }
}
