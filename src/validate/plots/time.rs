//! σ against time, for a series of readings.

use super::rows::Plots;
use crate::report::figure::{Axis, Figure, Ink, Shape};
use crate::report::parts::brief;
use crate::text::significant;
use crate::units::celsius;
use crate::validate::rows::RowVerdict;
use crate::validate::series::{Readings, TimeSeries, time_of};

/// So many series have a plot, and first those that do not pass.
const MOST_PLOTS: usize = 4;

pub fn figures(plots: &Plots<'_>) -> Vec<Figure> {
    let Some(readings) = &plots.result.readings else {
        return Vec::new();
    };
    let mut series = Vec::from_iter(&readings.series);
    series.sort_by_key(|one| plots.result.rows.get(one.measurement).verdict == RowVerdict::Pass);
    let chosen = series.into_iter().take(MOST_PLOTS);
    chosen.map(|one| figure(plots, readings, one)).collect()
}

fn figure(plots: &Plots<'_>, readings: &Readings, series: &TimeSeries) -> Figure {
    let (data, rows) = (&readings.rows.data, &plots.result.rows);
    let result = rows.get(series.measurement);
    let degrees = significant(celsius(result.data.temperature), 4);
    let mut title = format!("Surface tension against time, at {degrees} °C");
    if rows.data.len() > 1 {
        let set = brief(rows.set_title(&result));
        title += &format!(": {set}, from line {}", result.data.line);
    }
    let mut figure = Figure::new("series", title, Axis::new("Time / s"), Axis::sigma());

    let across = [time_of(data, series.readings[0]), series.period.high];
    let expected = result.model_sigma.unwrap_or(f64::NAN);
    let (label, limit) = match rows.tolerance {
        Some(tolerance) => ("tolerance", Some(tolerance.amount.of(expected))),
        None => ("U of the model", result.model_uncertainty),
    };
    let band = limit.map(|limit| across.map(|time| [time, expected - limit, expected + limit]));
    figure.band(label, Ink::Series(5), band.into_iter().flatten());
    figure.line(
        &rows.model().name,
        Ink::Black,
        across.map(|time| [time, expected]),
    );
    figure.layer("", Ink::Grey, Shape::Vertical(series.period.low));

    let point = |index: &usize| [time_of(data, *index), data.row(*index).sigma, 0.0];
    let (earlier, judged) = series
        .readings
        .split_at(series.readings.len() - series.judged);
    figure.points("not judged", Ink::Hollow, earlier.iter().map(point));
    figure.points("judged", Ink::Series(0), judged.iter().map(point));
    let mean = [series.period.low, series.period.high].map(|time| [time, result.data.sigma]);
    figure.line("their mean", Ink::Series(1), mean);
    figure.caption = "The readings of the series. Those from the upright line on are judged, as one measurement.".to_owned();
    figure
}
