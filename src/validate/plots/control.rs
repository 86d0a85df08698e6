//! The control chart: the residuals against the date.

use jiff::ToSpan;
use jiff::civil::Date;

use super::limits::Limits;
use super::rows::Plots;
use crate::report::figure::{Axis, Figure, Ink};
use crate::units::Span;
use crate::validate::logbook::{History, day_number};

/// The axis reaches this share of the period past each end, and at least so many days.
const MARGIN_SHARE: f64 = 0.06;
const LEAST_MARGIN: f64 = 0.5;
/// More dates than this would run into each other on the axis.
const MOST_TICKS: usize = 6;
/// The steps between ticks that are tried, in this order.
const STEPS_IN_DAYS: [i32; 4] = [1, 2, 7, 14];
const STEPS_IN_MONTHS: [i32; 11] = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];
const CONTROL_LIMITS: Ink = Ink::Series(2);

/// There is none unless the rows have two dates or more.
pub fn chart(plots: &Plots<'_>) -> Option<Figure> {
    let logbook = &plots.result.logbook;
    let (first, last) = logbook
        .history
        .period()
        .filter(|(first, last)| first < last)?;
    let period = Span::closed(day_number(first), day_number(last));
    let margin = (MARGIN_SHARE * period.width()).max(LEAST_MARGIN);
    let across = Span::closed(period.low - margin, period.high + margin);
    let mut x = Axis::new("Date").between(across.low, across.high);
    x.ticks = ticks(first, last);

    let title = format!(
        "Control chart: deviation from {}",
        plots.result.rows.model().name
    );
    let y = plots.result.deviation.axis("Data − model");
    let mut figure = Figure::new("control-chart", title, x, y);
    let mut caption =
        vec!["Each measurement minus the model, with its expanded uncertainty.".to_owned()];
    if let Some(kelvin) = plots.one_temperature() {
        let limits = Limits::new(plots);
        limits.draw_level(&mut figure, kelvin, across);
        caption.push(limits.caption());
    }
    figure.zero_line();
    // The residuals in the unit of the plot, which may be per cent.
    let history = History::of(plots.result.rows.iter(), &logbook.dates, |row| {
        plots
            .residual_point(0.0, row)
            .map(|[_, residual, _]| residual)
    });
    caption.extend(add_daily_means(&mut figure, &history, across));
    plots.add_rows(&mut figure, |row| {
        plots.residual_point(day_number(logbook.dates.date(row.index)?), &row)
    });
    figure.caption = caption.join(" ");
    Some(figure)
}

/// Draws the means and their control limits, and returns what the caption must say of the limits.
fn add_daily_means(figure: &mut Figure, history: &History, across: Span) -> Option<String> {
    let means = history.means().map(|(date, mean)| [day_number(date), mean]);
    figure.line("mean of each date", Ink::Series(0), means);
    let limits = history.control_limits()?;
    let mut lines = Vec::new();
    for sign in [-1.0, 0.0, 1.0] {
        let y = limits.centre + sign * limits.half_width;
        lines.extend([[across.low, y], [across.high, y], [f64::NAN; 2]]);
    }
    figure.line("centre line and control limits", CONTROL_LIMITS, lines);
    let means = history.means();
    let outside = means.filter(|(_, mean)| (mean - limits.centre).abs() > limits.half_width);
    Some(format!(
        "The control limits are 2.66 mean moving ranges from the centre. A drift widens them, and they \
         decide nothing. Dates outside them: {} of {}.",
        outside.count(),
        history.day_count()
    ))
}

/// Ticks at whole days for a short period, and at the starts of months or years for a long one.
fn ticks(first: Date, last: Date) -> Vec<(f64, String)> {
    let by_days = STEPS_IN_DAYS.map(|days| first.series(days.days()));
    let by_months = STEPS_IN_MONTHS.map(|months| first.first_of_year().series(months.months()));
    for series in by_days.into_iter().chain(by_months) {
        let shown = series
            .skip_while(|date| *date < first)
            .take_while(|date| *date <= last);
        let dates: Vec<Date> = shown.take(MOST_TICKS + 1).collect();
        if dates.len() <= MOST_TICKS {
            return dates
                .iter()
                .map(|date| (day_number(*date), date.to_string()))
                .collect();
        }
    }
    Vec::new()
}
