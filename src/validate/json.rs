//! The JSON of a validation. Sets and rows are written as they are computed, and take no memory.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::conformity::{DecisionRule, Statement};
use super::findings::ValidationFinding;
use super::logbook::{Dates, Replicates, residuals_of};
use super::report::ValidationResult;
use super::rows::{JudgedRows, RowVerdict};
use super::series::TimeSeries;
use super::sets::SetSummary;
use super::summary::{Counts, Summary};
use crate::measurements::ColumnRecord;
use crate::model::domain::RangeStatus;
use crate::numerics::statistics::Statistics;
use crate::table::Role;
use crate::units::Amount;

#[derive(Serialize)]
struct ValidationJson<'r> {
    model: &'r str,
    source: Option<&'r str>,
    files: Vec<FileJson<'r>>,
    options: &'r [String],
    rule: String,
    assumptions: &'r [String],
    #[serde(flatten)]
    all: Group<'r>,
    skipped: usize,
    allowed_outside: usize,
    expected_outside: Option<f64>,
    conformity: Option<Conformity>,
    bias_uncertainty: Option<f64>,
    latest: Option<LatestCheck>,
    series: Vec<SeriesEntry<'r>>,
    repeatability: Option<f64>,
    replicates: Vec<ReplicateGroup<'r>>,
    ranges: RangesJson<'r>,
    findings: &'r [ValidationFinding],
    sets: AllSets<'r>,
    rows: AllJudgedRows<'r>,
}

#[derive(Serialize)]
struct FileJson<'r> {
    name: &'r str,
    sha256: Option<&'r str>,
    columns: &'r [ColumnRecord],
}

/// The tolerance is in one of its two keys. The counts are of the four-way statements.
#[derive(Serialize)]
struct Conformity {
    tolerance: Option<f64>,
    tolerance_percent: Option<f64>,
    decision_rule: DecisionRule,
    pass: usize,
    conditional_pass: usize,
    conditional_fail: usize,
    fail: usize,
}

#[derive(Serialize)]
struct LatestCheck {
    date: String,
    passed: bool,
}

/// `n` counts all its readings. The figures after that are of those that are judged.
#[derive(Serialize)]
struct SeriesEntry<'r> {
    set: &'r str,
    line: u32,
    n: usize,
    n_judged: usize,
    from: f64,
    to: f64,
    temperature: f64,
    sigma: f64,
    residual: Option<f64>,
    uncertainty: Option<f64>,
    change: f64,
    settled: bool,
    verdict: RowVerdict,
}

#[derive(Serialize)]
struct ReplicateGroup<'r> {
    set: &'r str,
    date: Option<String>,
    lines: Vec<u32>,
    n: usize,
    temperature: f64,
    mean: f64,
    mean_residual: f64,
    standard_deviation: f64,
}

/// The keys that the whole run and each set have in common.
#[derive(Serialize)]
struct Group<'r> {
    statistics: Statistics,
    counts: Counts,
    worst: Option<JudgedRowJson<'r>>,
}

#[derive(Serialize)]
struct RangesJson<'r> {
    valid: &'r Statistics,
    extrapolated: &'r Statistics,
}

#[derive(Serialize)]
struct Set<'r> {
    set: &'r str,
    label: Option<&'r str>,
    year: Option<i32>,
    purity: Option<&'r str>,
    citation: Option<&'r str>,
    repeatability: Option<f64>,
    #[serde(flatten)]
    group: Group<'r>,
}

/// The keys after `verdict` are written only where they apply, which keeps a long file small.
#[derive(Serialize)]
struct JudgedRowJson<'r> {
    file: &'r str,
    line: u32,
    set: &'r str,
    temperature: f64,
    salinity: Option<f64>,
    sigma: f64,
    uncertainty: Option<f64>,
    model_sigma: Option<f64>,
    model_uncertainty: Option<f64>,
    residual: Option<f64>,
    en: Option<f64>,
    range_status: RangeStatus,
    verdict: RowVerdict,
    #[serde(skip_serializing_if = "Option::is_none")]
    conformity: Option<Option<Statement>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conformance_probability: Option<Option<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    temperature_uncertainty: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    date: Option<Option<String>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    labels: BTreeMap<&'r str, &'r str>,
}

struct AllSets<'r>(&'r ValidationResult);

struct AllJudgedRows<'r>(&'r ValidationResult);

impl<'r> JudgedRowJson<'r> {
    fn new((rows, dates): (&'r JudgedRows, &Dates), index: usize) -> Self {
        let (row, data) = (rows.get(index), &rows.data);
        let labels = data.labels.iter();
        Self {
            file: rows.file_name(&row),
            line: row.data.line,
            set: rows.set_name(&row),
            temperature: row.data.temperature,
            salinity: row.data.salinity,
            sigma: row.data.sigma,
            uncertainty: row.data.uncertainty,
            model_sigma: row.model_sigma,
            model_uncertainty: row.model_uncertainty,
            residual: row.residual,
            en: row.en,
            range_status: row.range_status,
            verdict: row.verdict,
            conformity: rows.tolerance.map(|_| Some(row.assessment?.statement())),
            conformance_probability: rows.tolerance.map(|_| row.assessment?.probability()),
            temperature_uncertainty: rows.temperature_uncertainty.of_row(data, index),
            count: data
                .column(Role::Count)
                .get(index)
                .map(|count| count as u64),
            time: data.column(Role::Time).get(index),
            date: dates.any().then(|| Some(dates.date(index)?.to_string())),
            labels: labels
                .filter_map(|label| Some((label.heading.as_str(), label.get(index)?)))
                .collect(),
        }
    }
}

impl<'r> Group<'r> {
    fn new(result: &'r ValidationResult, summary: Summary) -> Self {
        Self {
            statistics: summary.statistics,
            counts: summary.counts,
            worst: summary
                .worst
                .map(|index| JudgedRowJson::new((&result.rows, &result.logbook.dates), index)),
        }
    }
}

impl<'r> Set<'r> {
    fn new(result: &'r ValidationResult, entry: SetSummary) -> Self {
        let series = &result.rows.data.sets[entry.set];
        let repeatability = result.logbook.repeatability_of_sets.get(&entry.set);
        Self {
            set: &series.name,
            label: series.label.as_deref(),
            year: series.year,
            purity: series.purity.as_deref(),
            citation: series.citation.as_deref(),
            repeatability: repeatability.and_then(|pooled| pooled.value()),
            group: Group::new(result, entry.summary),
        }
    }
}

impl Conformity {
    fn new(result: &ValidationResult) -> Option<Self> {
        let given = result.rule.tolerance?;
        let (tolerance, tolerance_percent) = match given.amount {
            Amount::Absolute(value) => (Some(value), None),
            Amount::Percent(percent) => (None, Some(percent)),
        };
        Some(Self {
            tolerance,
            tolerance_percent,
            decision_rule: given.rule,
            pass: result.count_of(Statement::Pass),
            conditional_pass: result.count_of(Statement::ConditionalPass),
            conditional_fail: result.count_of(Statement::ConditionalFail),
            fail: result.count_of(Statement::Fail),
        })
    }
}

impl<'r> SeriesEntry<'r> {
    fn new(rows: &'r JudgedRows, series: &TimeSeries) -> Self {
        let row = rows.get(series.measurement);
        Self {
            set: rows.set_name(&row),
            line: row.data.line,
            n: series.readings.len(),
            n_judged: series.judged,
            from: series.period.low,
            to: series.period.high,
            temperature: row.data.temperature,
            sigma: row.data.sigma,
            residual: row.residual,
            uncertainty: row.data.uncertainty,
            change: series.change,
            settled: series.is_settled,
            verdict: row.verdict,
        }
    }
}

impl<'r> ReplicateGroup<'r> {
    fn new(result: &'r ValidationResult, group: &Replicates) -> Self {
        let (rows, data) = (&result.rows, &result.rows.data);
        let residuals = residuals_of(group, rows);
        Self {
            set: rows.set_name(&rows.get(group.first())),
            date: result
                .logbook
                .dates
                .date(group.first())
                .map(|date| date.to_string()),
            lines: group
                .indices
                .iter()
                .map(|index| data.row(*index).line)
                .collect(),
            n: residuals.count(),
            temperature: group.sample(|index| data.row(index).temperature).mean(),
            mean: group.sample(|index| data.row(index).sigma).mean(),
            mean_residual: residuals.mean(),
            standard_deviation: residuals.standard_deviation(),
        }
    }
}

impl Serialize for AllSets<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ValidationResult { rows, sets, .. } = self.0;
        serializer.collect_seq(sets.summaries(rows).map(|entry| Set::new(self.0, entry)))
    }
}

impl Serialize for AllJudgedRows<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let every @ (rows, _) = self.0.every_row();
        serializer.collect_seq((0..rows.data.len()).map(|index| JudgedRowJson::new(every, index)))
    }
}

impl Serialize for ValidationResult {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (model, data) = (self.rows.model(), &self.rows.data);
        let files = data.files.iter().enumerate().map(|(index, file)| FileJson {
            name: &file.name,
            sha256: file.sha256.as_deref(),
            columns: data.columns_of(index),
        });
        let replicates = self.logbook.replicates.iter();
        let json = ValidationJson {
            model: &model.id,
            source: model.citation(),
            files: files.collect(),
            options: &self.flags,
            rule: self.rule.to_string(),
            assumptions: &self.assumptions,
            all: Group::new(self, self.sets.all.clone()),
            skipped: data.skipped,
            allowed_outside: self.rule.allowed_failures(self.counts()),
            expected_outside: self.expected_outside(),
            conformity: Conformity::new(self),
            bias_uncertainty: self.bias_uncertainty(),
            latest: self.latest_check().map(|(date, passed)| LatestCheck {
                date: date.to_string(),
                passed,
            }),
            series: (self.series().iter())
                .map(|series| SeriesEntry::new(&self.rows, series))
                .collect(),
            repeatability: self.repeatability(),
            replicates: replicates
                .map(|group| ReplicateGroup::new(self, group))
                .collect(),
            ranges: RangesJson {
                valid: &self.valid.statistics,
                extrapolated: &self.extrapolated.statistics,
            },
            findings: &self.findings,
            sets: AllSets(self),
            rows: AllJudgedRows(self),
        };
        json.serialize(serializer)
    }
}
