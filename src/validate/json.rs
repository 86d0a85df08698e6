//! The JSON of a validation. Its lists are written as they are computed, and take no memory.
//!
//! What a file may have a million of is a struct, which is faster to write than a [`Value`].

use std::collections::BTreeMap;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::conformity::Statement;
use super::logbook::{Dates, Replicates, residuals_of};
use super::report::ValidationResult;
use super::rows::{JudgedRows, RowVerdict};
use super::series::TimeSeries;
use super::sets::SetSummary;
use super::summary::{Counts, Summary};
use crate::model::domain::RangeStatus;
use crate::numerics::statistics::Statistics;
use crate::table::Role;
use crate::units::Amount;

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

#[derive(Serialize)]
struct Set<'r> {
    set: &'r str,
    label: Option<&'r str>,
    year: Option<i32>,
    purity: Option<&'r str>,
    citation: Option<&'r str>,
    repeatability: Option<f64>,
    statistics: Statistics,
    counts: Counts,
    worst: Option<JudgedRowJson<'r>>,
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
            counts: entry.summary.counts,
            worst: worst(result, &entry.summary),
            statistics: entry.summary.statistics,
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

fn worst<'r>(result: &'r ValidationResult, summary: &Summary) -> Option<JudgedRowJson<'r>> {
    Some(JudgedRowJson::new(
        (&result.rows, &result.logbook.dates),
        summary.worst?,
    ))
}

/// The tolerance is in one of its two keys. The counts are of the four-way statements.
fn conformity(result: &ValidationResult) -> Option<Value> {
    let given = result.rule.tolerance?;
    let (tolerance, tolerance_percent) = match given.amount {
        Amount::Absolute(value) => (Some(value), None),
        Amount::Percent(percent) => (None, Some(percent)),
    };
    Some(json!({
        "tolerance": tolerance,
        "tolerance_percent": tolerance_percent,
        "decision_rule": given.rule,
        "pass": result.count_of(Statement::Pass),
        "conditional_pass": result.count_of(Statement::ConditionalPass),
        "conditional_fail": result.count_of(Statement::ConditionalFail),
        "fail": result.count_of(Statement::Fail),
    }))
}

/// `n` counts all its readings. The figures after that are of those that are judged.
fn series(rows: &JudgedRows, series: &TimeSeries) -> Value {
    let row = rows.get(series.measurement);
    json!({
        "set": rows.set_name(&row),
        "line": row.data.line,
        "n": series.readings.len(),
        "n_judged": series.judged,
        "from": series.period.low,
        "to": series.period.high,
        "temperature": row.data.temperature,
        "sigma": row.data.sigma,
        "residual": row.residual,
        "uncertainty": row.data.uncertainty,
        "change": series.change,
        "settled": series.is_settled,
        "verdict": row.verdict,
    })
}

/// A list whose items the function gives one at a time.
struct Streamed<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Streamed<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

impl Serialize for ValidationResult {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (rows, data, all) = (&self.rows, &self.rows.data, &self.sets.all);
        let files = Value::from_iter(data.files.iter().enumerate().map(|(index, file)| {
            json!({ "name": file.name, "sha256": file.sha256, "columns": data.columns_of(index) })
        }));
        let latest = (self.latest_check())
            .map(|(date, passed)| json!({ "date": date.to_string(), "passed": passed }));
        let ranges = json!({
            "valid": self.valid.statistics,
            "extrapolated": self.extrapolated.statistics,
        });
        let series = || self.series().iter().map(|one| series(rows, one));
        let groups = || (self.logbook.replicates.iter()).map(|one| ReplicateGroup::new(self, one));
        let sets = || self.sets.summaries(rows).map(|one| Set::new(self, one));
        let every @ (readings, _) = self.every_row();
        let every_row = || (0..readings.data.len()).map(|index| JudgedRowJson::new(every, index));

        let mut json = serializer.serialize_map(None)?;
        json.serialize_entry("model", &rows.model().id)?;
        json.serialize_entry("source", &rows.model().citation())?;
        json.serialize_entry("files", &files)?;
        json.serialize_entry("options", &self.flags)?;
        json.serialize_entry("rule", &self.rule.to_string())?;
        json.serialize_entry("assumptions", &self.assumptions)?;
        json.serialize_entry("statistics", &all.statistics)?;
        json.serialize_entry("counts", &all.counts)?;
        json.serialize_entry("worst", &worst(self, all))?;
        json.serialize_entry("skipped", &data.skipped)?;
        json.serialize_entry("allowed_outside", &self.rule.allowed_failures(&all.counts))?;
        json.serialize_entry("expected_outside", &self.expected_outside())?;
        json.serialize_entry("conformity", &conformity(self))?;
        json.serialize_entry("bias_uncertainty", &self.bias_uncertainty())?;
        json.serialize_entry("latest", &latest)?;
        json.serialize_entry("series", &Streamed(series))?;
        json.serialize_entry("repeatability", &self.repeatability())?;
        json.serialize_entry("replicates", &Streamed(groups))?;
        json.serialize_entry("ranges", &ranges)?;
        json.serialize_entry("findings", &self.findings)?;
        json.serialize_entry("sets", &Streamed(sets))?;
        json.serialize_entry("rows", &Streamed(every_row))?;
        json.end()
    }
}
