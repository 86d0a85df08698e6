//! Readings against time, of which each series is one measurement.
//!
//! [`combine`] puts one row in place of each [`TimeSeries`], so that all later steps see measurements.
//! [`Readings`] keeps every row, for the JSON, the CSV and the plot against time.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::logbook::{DateOrder, Dates, SAME_CONDITIONS};
use super::regression::Regression;
use super::rows::{JudgedRow, JudgedRows};
use crate::error::Result;
use crate::measurements::{LEAST_READINGS, Measurements, Row, TextColumn};
use crate::numerics::quantile::median;
use crate::numerics::sample::Sample;
use crate::numerics::student::coverage_factor;
use crate::table::vocabulary::SPECIMEN;
use crate::table::{Heading, Role};
use crate::units::{SNAP, Span};

/// In K. The temperatures of a series differ by no more.
const ONE_TEMPERATURE: f64 = 1.0;
/// Neighbouring readings share their errors, and so the scatter is that of the means of a few blocks.
const BLOCKS: usize = 5;
/// In mN/m. A smaller change over the judged part is no reason to fail.
pub const LARGEST_CHANGE: f64 = 0.1;

/// Readings of one sample at one temperature. σ and its relatives are in mN/m.
#[derive(Clone, Debug)]
pub struct TimeSeries {
    /// The indices of its readings, in the order of time.
    pub readings: Vec<usize>,
    /// How many of the last of those are judged.
    pub judged: usize,
    /// The times of those, in s.
    pub period: Span,
    /// The index of the measurement that stands for it.
    pub measurement: usize,
    /// The part of its expanded uncertainty that the blocks give.
    scatter: f64,
    pub change: f64,
    pub is_settled: bool,
}

/// All the rows of the files, where some of them are series.
#[derive(Clone, Debug)]
pub struct Readings {
    /// Each reading of a series has the verdict of that series.
    pub rows: JudgedRows,
    pub dates: Dates,
    pub series: Vec<TimeSeries>,
}

/// The measurements that `rows` hold, as `judge` judges them.
pub fn combine(
    mut rows: JudgedRows,
    date_order: Option<DateOrder>,
    judge: impl FnOnce(Measurements) -> Result<JudgedRows>,
) -> Result<(JudgedRows, Option<Readings>)> {
    if !rows.data.column(Role::Time).any() {
        return Ok((rows, None));
    }
    let dates = Dates::read(&rows.data, date_order);
    let runs = find_runs(&rows, &dates);
    if runs.is_empty() {
        return Ok((rows, None));
    }

    // The row of a series that comes first in its file stays, and takes the result.
    let (mut data, mut is_kept) = (rows.data.clone(), vec![true; rows.data.len()]);
    let mut series = Vec::new();
    for run in runs {
        let first = run.iter().copied().min().unwrap_or_default();
        run.iter()
            .for_each(|index| is_kept[*index] = *index == first);
        let (result, of_run) = measure(run, first, &rows);
        data.set_row(first, result);
        series.push(of_run);
    }
    series.sort_by_key(|series| series.measurement);
    let kept = Vec::from_iter(is_kept.iter().positions(|is_kept| *is_kept));
    data.retain_marked(&is_kept);

    let mut measurements = judge(data)?;
    for series in &mut series {
        series.measurement = kept.partition_point(|index| *index < series.measurement);
        measurements.rule_on_series(series.measurement, series.is_settled, series.scatter);
        rows.adopt_verdict(&series.readings, &measurements.get(series.measurement));
    }
    Ok((
        measurements,
        Some(Readings {
            rows,
            dates,
            series,
        }),
    ))
}

pub fn time_of(data: &Measurements, index: usize) -> f64 {
    data.column(Role::Time).get(index).unwrap_or(f64::NAN)
}

/// The indices of the readings of each series, in the order of time.
fn find_runs(rows: &JudgedRows, dates: &Dates) -> Vec<Vec<usize>> {
    let data = &rows.data;
    let names_specimen = |label: &&TextColumn| Heading::parse(&label.heading).mentions(SPECIMEN);
    let specimens = Vec::from_iter(data.labels.iter().filter(names_specimen));
    let mut occasions: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for row @ JudgedRow { index, .. } in rows.iter() {
        if row.residual.is_some() && time_of(data, index).is_finite() {
            let specimen = Vec::from_iter(specimens.iter().map(|label| label.get(index)));
            let occasion = (row.data.file, row.data.set, dates.day(index), specimen);
            occasions.entry(occasion).or_default().push(index);
        }
    }
    let are_alike = |a: &usize, b: &usize| has_one_condition(data, &[*a, *b]);
    let steps = (occasions.values()).flat_map(|indices| indices.chunk_by(are_alike));
    let runs = steps.flat_map(|step| runs_of_clock(data, step));
    runs.filter(|run| has_one_condition(data, run)).collect()
}

/// A clock that starts again starts another series, such as the next drop.
fn runs_of_clock(data: &Measurements, indices: &[usize]) -> Vec<Vec<usize>> {
    let time = |index: &usize| time_of(data, *index);
    let count_times = |run: &[usize]| run.iter().map(time).dedup().count();
    let rising = indices.chunk_by(|a, b| time(a) <= time(b));
    let long = rising.filter(|run| count_times(run) >= LEAST_READINGS);
    let runs = Vec::from_iter(long.map(<[usize]>::to_vec));
    if !runs.is_empty() {
        return runs;
    }
    // The rows may be in another order, as when the latest comes first.
    let mut sorted = indices.to_vec();
    sorted.sort_by(|a, b| time(a).total_cmp(&time(b)));
    let is_one_run = count_times(&sorted) >= sorted.len().max(LEAST_READINGS);
    Vec::from_iter(is_one_run.then_some(sorted))
}

fn has_one_condition(data: &Measurements, indices: &[usize]) -> bool {
    let points = indices.iter().map(|index| data.row(*index).point());
    let is_within =
        |span: Option<Span>, limit| span.is_some_and(|span| span.width() <= limit + SNAP);
    is_within(
        Span::covering(points.clone().map(|point| point.kelvin)),
        ONE_TEMPERATURE,
    ) && is_within(
        Span::covering(points.map(|point| point.salinity)),
        SAME_CONDITIONS,
    )
}

/// The one measurement that `readings` give, in place of the row `first`.
fn measure(readings: Vec<usize>, first: usize, rows: &JudgedRows) -> (Row, TimeSeries) {
    let data = &rows.data;
    let time = |index: usize| time_of(data, index);
    let residual = |index: usize| rows.get(index).residual.unwrap_or(f64::NAN);
    let last = time(readings[readings.len() - 1]);
    let middle = time(readings[0]).midpoint(last);
    // Times in growing steps may leave too few readings in the later half to fill the blocks.
    let start = readings.partition_point(|index| time(*index) < middle - SNAP);
    let judged = &readings[start.min(readings.len() - BLOCKS)..];
    let period = Span::closed(time(judged[0]), last);

    let (mut means, mut line) = (Sample::default(), Regression::default());
    for block in blocks(judged) {
        means.add(mean(block, residual));
        line.add(mean(block, time), mean(block, residual));
    }
    let scatter = coverage_factor(BLOCKS - 1) * means.standard_deviation() / (BLOCKS as f64).sqrt();
    let stated = judged
        .iter()
        .filter_map(|index| data.row(*index).uncertainty);
    let stated = median(&mut Vec::from_iter(stated)).unwrap_or(0.0);
    let change = line.slope().estimate().size * period.width();

    let mut result = Row {
        temperature: mean(judged, |index| data.row(index).temperature),
        uncertainty: Some((stated * stated + scatter * scatter).sqrt()),
        ..data.row(first)
    };
    // σ is brought to the mean temperature, so that its residual is the mean residual.
    result.sigma = rows.reference.at(result.point()).sigma + mean(judged, residual);
    let series = TimeSeries {
        judged: judged.len(),
        period,
        measurement: first,
        scatter,
        change,
        is_settled: change.abs() <= LARGEST_CHANGE || line.trend().is_none(),
        readings,
    };
    (result, series)
}

/// Consecutive, and of nearly equal size, with the larger first.
fn blocks(indices: &[usize]) -> impl Iterator<Item = &[usize]> {
    let (size, larger) = (indices.len() / BLOCKS, indices.len() % BLOCKS);
    let start = move |block: usize| block * size + block.min(larger);
    (0..BLOCKS).map(move |block| &indices[start(block)..start(block + 1)])
}

fn mean(indices: &[usize], value: impl Fn(usize) -> f64) -> f64 {
    Sample::from_iter(indices.iter().map(|index| value(*index))).mean()
}
